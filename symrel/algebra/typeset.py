"""SymPy results as the pieces of a document, and a Formula's own display."""

from collections import Counter
from collections.abc import Mapping
from math import prod
from typing import TYPE_CHECKING, Any

import sympy

from symrel.algebra.assignment import keywords
from symrel.algebra.nested import written_size
from symrel.base.errors import TooLarge, counted
from symrel.display import tex
from symrel.display.document import Block, Document, Equation, Math, Paragraph

if TYPE_CHECKING:
    from symrel.algebra.formula import Formula

_INSTANT_STATES = 2**14  # a formula with no more states than this is solved just to be shown
_SHORT = 60  # factors or terms


def math_of(expression: Any, names: Mapping[Any, str] | None = None) -> Math:
    """Return an expression as LaTeX and as text. `names` gives the LaTeX of some symbols."""
    if isinstance(expression, sympy.Poly):
        terms = terms_of(expression, names)
        return Math(" ".join(x.latex for x in terms), " ".join(x.text for x in terms))
    known = names or {}
    safe = {x: known.get(x) or tex.symbol(x.name) for x in expression.atoms(sympy.Symbol)}
    return Math(sympy.latex(expression, symbol_names=safe), str(expression).replace("**", "^"))


def terms_of(expression: Any, names: Mapping[Any, str] | None = None) -> list[Math]:
    """Return the signed terms of a sum, between which a line may break.

    A polynomial starts with its lowest degree, as reliability polynomials are printed.
    """
    if isinstance(expression, sympy.Poly):
        terms = [
            sympy.Mul(c, *(x**n for x, n in zip(expression.gens, powers, strict=True)))
            for powers, c in sorted(expression.terms(), key=lambda term: sum(term[0]))
        ]
    else:
        terms = expression.as_ordered_terms()
    found: list[Math] = []
    for term in terms:
        negative = term.could_extract_minus_sign()
        sign = "- " if negative else "+ " if found else ""
        size = -term if negative else term
        math = math_of(size, names)
        if size.is_Add:
            math = Math(rf"\left({math.latex}\right)", f"({math.text})")
        found.append(Math(sign + math.latex, sign + math.text))
    return found


def equation(left: Math, expression: Any, names: Mapping[Any, str] | None = None) -> Equation:
    """Return ``left = expression``, able to run over several lines."""
    return Equation(Math(f"{left.latex} =", f"{left.text} ="), *terms_of(expression, names))


def describe(formula: "Formula") -> Document:
    """Return a formula's title and, if they come at once and are short, its closed forms."""
    kinds = Counter(component.kind.noun for component in formula.components)
    parts = ", ".join(counted(n, noun) for noun, n in kinds.items())
    title = f"one minus the {formula.title}" if formula.complemented else formula.title
    blocks: list[Block] = [Paragraph(title[0].upper() + title[1:] + (f" ({parts})" * bool(parts)))]
    sizes = [len(component.states) for component in formula.components[:64]]
    instant = prod(sizes) <= _INSTANT_STATES or formula.solver.is_instant()
    forms = _closed_forms(formula) if instant else []
    hint = Paragraph("Too long to show. Call .evaluate(), .polynomial(), .expr() or .export().")
    return Document(*blocks, *(forms or [hint]))


def _closed_forms(formula: "Formula") -> list[Block]:
    letter = formula.letter
    if formula.complemented:
        letter = "Q" if letter == "R" else f"1 - {letter}"
    left = Math(letter, letter)
    blocks: list[Block] = []
    free = {keyword for component in formula.components for keyword in keywords(component)}
    try:
        if not free or written_size(formula.diagram)[0] <= _SHORT:
            closed = formula.expr(variable="mixed") if free else formula.evaluate(exact=True)
            blocks.append(equation(left, closed, formula._symbols.latex_names))
        if 0 < len(free) <= 6:
            polynomial = formula.polynomial()
            if len(polynomial.terms()) <= _SHORT:
                blocks += [Paragraph("With alike components:"), equation(left, polynomial)]
    except TooLarge:
        pass  # limits that the user has lowered must not break the display
    return blocks
