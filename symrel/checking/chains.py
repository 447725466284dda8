"""Judging what was read: one expression, or a chain of them, step by step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from symrel.algebra.formula import Formula
from symrel.base.errors import SymrelError
from symrel.checking import bounds, tree, writing
from symrel.checking.comparison import Side
from symrel.checking.formulas import judge_formula, judge_series
from symrel.checking.grammar import Member, Reading
from symrel.checking.labels import Label
from symrel.checking.lists import Roster
from symrel.checking.scope import Scope
from symrel.checking.sets import judge_boolean
from symrel.checking.terms import judge_terms
from symrel.checking.tree import Node
from symrel.checking.values import NoValue, Number, judge_number
from symrel.checking.verdict import Verdict, inside, remarked
from symrel.display.document import Block, Equation, Heading, Math, Table

_RELATIONS = {"~": Math(r"\approx", "~="), "<=": Math(r"\le", "<="), ">=": Math(r"\ge", ">=")}
_RELATIONS |= {"<": Math("{<}", "<"), ">": Math("{>}", ">"), "=": Math("=", "=")}
_SHOWN_LINES = 40
_SHOWN_BREAKS = 3


@dataclass(frozen=True)
class Manner:
    """How expressions are to be taken: the arguments of `check`, and whether a float was given."""

    kind: str | None = None
    order: int | None = None
    is_float: bool = False


def complements(label: Label, formula: Formula) -> bool:
    """Tell whether a label names 1 minus a formula: Q is the complement of R."""
    sense = {"R": False, formula.letter[0]: False, "Q": True}.get(label.key.stem)
    differs = formula.is_probability and sense is not None and sense != formula.complemented
    return differs != label.less


def judge_reading(scope: Scope, truth: Side | None, reading: Reading, manner: Manner) -> Verdict:
    """Return the verdict on statements about `truth`, or with no truth, on their own steps."""
    if not reading.expressions:
        raise SymrelError("the claim gives a name, but no value or formula for it")
    statements = [
        _anchored(x, truth is not None, len(reading.statements)) for x in reading.statements
    ]
    lines = [line for members in statements for line in _lines(scope, truth, members, manner)]
    if not lines:
        lines = [_alone(scope, node, manner) for node in reading.expressions]
    verdict = lines[0] if len(lines) == 1 else _of_chain(lines)
    shown = verdict._reading if len(lines) == 1 else ()
    return remarked(replace(verdict, _reading=shown or _as_read(reading)), *reading.remarks)


def _anchored(members: Sequence[Member], has_truth: bool, statements: int) -> list[Member]:
    """Return a statement with a member that has no node, to stand for the truth, if there is one."""
    if not has_truth:
        return [member for member in members if member.node is not None]
    equalities = all(member.relation in ("", "=", "~") for member in members)
    if members[0].relation:
        return [Member(), *members]
    if members[0].node is None:
        return list(members)
    named = any(member.node is None for member in members)
    if equalities and (named or statements == 1):
        lines = [x for x in members if x.node is not None]
        about = len(members) == 2 and members[1].relation == "~" and named
        return [Member(), replace(lines[0], relation="~" if about else "="), *lines[1:]]
    if not named:
        raise SymrelError(
            "say which side is the quantity, as in R >= p^2; and check unrelated claims one by one"
        )
    return list(members)


def _lines(
    scope: Scope, truth: Side | None, members: Sequence[Member], manner: Manner
) -> Iterator[Verdict]:
    """Yield the verdict on each step. A line that is the truth hands the truth on to the next."""
    known = False
    for before, member in zip(members, members[1:], strict=False):
        relation = member.relation
        if before.node is None and member.node is None:
            if relation != "=":
                raise SymrelError("the claim relates two names, and no value or formula")
            continue
        if member.node is None:
            before, member, relation = member, before, bounds.OPPOSITES[relation]
        both_series = before.rest is not None and member.rest is not None
        inexact = before.rest is not None or (before.relation == "~" and not _is_number(before))
        anchored = before.node is None or (known and (both_series or not inexact))
        reference = truth if anchored else before.node
        assert reference is not None
        if not anchored and _is_number(before) and not _is_number(member):
            reference, member, relation = member.node, before, bounds.OPPOSITES[relation]
        verdict = _step(scope, reference, member, relation, manner)
        known = anchored and verdict.ok and relation in ("=", "~")
        yield replace(verdict, name="the truth" if anchored else "the line before")


def _is_number(member: Member) -> bool:
    return member.node is not None and not tree.names(member.node)


def _step(scope: Scope, reference: Side, member: Member, relation: str, manner: Manner) -> Verdict:
    claim = member.node
    assert claim is not None
    is_series = member.rest is not None or manner.order is not None
    if relation not in ("=", "~") and member.rest is not None:
        raise SymrelError("a series cannot be judged as a bound")
    number = Number.of(claim, about=relation == "~" or member.cut)
    if number and manner.kind in (None, "number") and member.rest is None:
        try:
            if relation in ("=", "~"):
                return judge_number(scope, number, reference, manner.is_float)
            return bounds.judge_number_bound(scope, number, reference, relation)
        except NoValue:
            if relation in ("=", "~") and scope.formula and number.value not in (0, 1):
                raise
    if relation not in ("=", "~"):
        return bounds.judge_bound(scope, claim, reference, relation)
    if manner.kind == "number":
        raise SymrelError('kind="number" needs a number, and a value for every probability')
    if is_series or relation == "~" or member.cut:
        return judge_series(scope, member, reference, manner.order)
    return _expression(scope, claim, reference, manner.kind)


def _expression(scope: Scope, claim: Node, reference: Side, kind: str | None) -> Verdict:
    """Judge an expression as a formula, as disjoint terms or as a Boolean function."""
    sides = [x for x in (claim, reference) if isinstance(x, Node)]
    has_or = any(node.operation == "or" for side in sides for node in tree.walk(side))
    names = tree.names(claim)
    events = bool(names) and all(name.event for name in names)
    if kind is None and reference is scope.formula and (events or has_or):
        roster = Roster(scope)
        terms = roster.of_tree(claim)
        if (
            terms is not None
            and _says_yes_or_no(scope)
            and (not has_or or any(x.down for x in terms))
        ):
            return judge_terms(scope, roster, terms)
    if kind == "boolean" or (kind is None and has_or):
        verdict = judge_boolean(scope, claim, reference)
        return verdict if kind else remarked(verdict, "Disjointness was not judged.")
    return judge_formula(scope, claim, reference)


def _says_yes_or_no(scope: Scope) -> bool:
    formula = scope.formula
    two_states = formula is not None and all(len(x.states) == 2 for x in formula.components)
    return formula is not None and two_states and set(formula.diagram.leaves) <= {0, 1}


def _alone(scope: Scope, claim: Node, manner: Manner) -> Verdict:
    """Judge one expression with no model: terms are disjoint, and anything else is in 0..1."""
    names, roster = tree.names(claim), Roster(scope)
    if names and all(name.event for name in names) and (terms := roster.of_tree(claim)):
        return judge_terms(scope, roster, terms)
    return bounds.judge_range(scope, claim)


def _of_chain(steps: Sequence[Verdict]) -> Verdict:
    """Return the verdict on a chain. With no truth to start from, its first line is given."""
    start = 1 if steps[0].name == "the truth" else 2
    lines = [replace(step, name=f"line {n}") for n, step in enumerate(steps, start)]
    wrong = [line for line in lines if not line.ok]
    rows = [[x.name, step.name, x.summary] for x, step in zip(lines, steps, strict=True)]
    details: list = [Table(["", "set against", "verdict"], rows[:_SHOWN_LINES])]
    for line in wrong[:_SHOWN_BREAKS]:
        details += [
            Heading(line.name.capitalize()),
            *inside(replace(line, diagnoses={}) if line is wrong[0] else line),
        ]
    remarks = tuple(dict.fromkeys(remark for line in lines if line.ok for remark in line.remarks))
    chance = sum(line.chance for line in lines)
    if not wrong:
        summary = "Right: each line follows" + (
            " from the one before." if start == 2 else ", and the chain holds for the model."
        )
        return Verdict(True, summary, chance, remarks, parts=tuple(lines), _details=tuple(details))
    first = wrong[0]
    number = lines.index(first) + start
    fault = "does not hold for the model" if number == 1 else "is the first that does not follow"
    return Verdict(
        False,
        f"Wrong: {first.name} {fault}.",
        remarks=remarks,
        diagnoses=first.diagnoses,
        evidence={**first.evidence, "line": number},
        parts=tuple(lines),
        _details=tuple(details),
    )


def _as_read(reading: Reading) -> tuple[Block, ...]:
    """Return the claim as it was understood, with a row for each line of a chain."""
    rows: list[list[Math | str]] = [["Read as:"]]
    chain, count = len(reading.expressions) > 1, 0
    for member in reading.members:
        if member.node is not None and chain:
            count += 1
            if count > _SHOWN_LINES:
                break
            rows.append([f"({count})"])
        rows[-1] += [_RELATIONS[member.relation]] if member.relation else []
        rows[-1] += _pieces(member)
    return tuple(Equation(*row) for row in rows)


def _pieces(member: Member) -> list[Math]:
    if member.node is None:
        return [member.label.math] if member.label else []
    pieces = writing.pieces(member.node)
    if isinstance(member.rest, Node):
        size, letter = writing.bracketed(writing.written(member.rest)), "Oo"[member.little]
        return [*pieces, Math(f"+ {letter}{size.latex}", f"+ {letter}{size.text}")]
    dots = [Math(r"+ \cdots", "+ ...")] if member.rest else [writing.DOTS] if member.cut else []
    return pieces + dots
