"""From a claim that is text, SymPy or a number to its verdict."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from symrel.base.errors import SymrelError
from symrel.checking import tree
from symrel.checking.chains import Manner, complements, judge_reading
from symrel.checking.comparison import Side
from symrel.checking.grammar import Reading
from symrel.checking.model_scope import ModelScope
from symrel.checking.scope import Scope
from symrel.checking.tree import Node
from symrel.checking.verdict import Verdict, remarked
from symrel.model.quantities import rational

_LOWERED_POWER = re.compile(r"(?<=[pq])(?=[0-9])")
_SHORT = 10_000  # characters of a claim that is read a second way, to explain it


def judge_expressions(scope: Scope, truth: Side | None, claim: Any, manner: Manner) -> Verdict:
    """Return the verdict on a formula, a number, a series, a bound or a chain of them."""
    manner = replace(manner, is_float=isinstance(claim, float))
    reading = scope.read(claim)
    scope, truth, remarks = _as_labelled(scope, truth, reading)
    verdict = remarked(judge_reading(scope, truth, reading, manner), *remarks)
    if not verdict.ok and isinstance(claim, str) and len(claim) < _SHORT and "^" not in claim:
        raised = _LOWERED_POWER.sub("^", claim)
        with suppress(SymrelError):
            if raised != claim and judge_reading(scope, truth, scope.read(raised), manner).ok:
                words = (
                    "the claim is right if each digit after p or q is an exponent, not a "
                    "subscript. Copying from a PDF often lowers them; write p^2."
                )
                return replace(verdict, diagnoses={"lowered exponents": words})
    return verdict


def _as_labelled(
    scope: Scope, truth: Side | None, reading: Reading
) -> tuple[Scope, Side | None, list[str]]:
    """Return the scope and the truth that the labels speak of, as Q does of the complement."""
    labels = [member.label for member in reading.members if member.label]
    values, remarks = dict(scope.values), []
    for at in {label.at_p for label in labels} - {None}:
        given = values.setdefault("p", at)
        if not isinstance(given, str | int | float) or rational(given, "p") != rational(at):
            raise SymrelError(f"the claim is at p = {at}, and at another value of p as well")
    formula = scope.formula
    senses = {complements(x, formula) if formula else x.less for x in labels}
    if len(senses) > 1 and truth is not None:
        raise SymrelError("the claim speaks of a quantity and of its complement; check each alone")
    if senses == {True} and truth is not None:
        truth = tree.apply("not", [truth]) if isinstance(truth, Node) else truth.complement()
        remarks.append(f"{labels[0].math.text} was taken as the complement of the subject.")
    if (
        formula
        and not isinstance(truth, Node | None)
        and (truth is not formula or values != scope.values)
    ):
        return ModelScope(truth, scope.symbols, values), truth, remarks
    scope.values = values
    return scope, truth, remarks
