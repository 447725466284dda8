"""The reliability of one member of a family as a number, by powers of the transfer matrix."""

from collections.abc import Mapping, Sequence
from typing import Any

import flint
import sympy

from symrel.algebra.assignment import Law
from symrel.algebra.expressions import to_sympy
from symrel.analysis.families.transfer import Transfer
from symrel.base.errors import SymrelError, listed, quoted
from symrel.base.limits import require
from symrel.model.components import LINK, NODE
from symrel.model.quantities import opposite, probability, rational


def point(laws: Sequence[Law], values: Mapping[str, Any]) -> dict[sympy.Symbol, sympy.Expr]:
    """Return the values that the keywords of `evaluate` give to symbols of the laws."""
    symbols = {x.name: x for law in laws for x in law[-1].free_symbols}
    found: dict[sympy.Symbol, sympy.Expr] = {}
    for keyword, value in values.items():
        if value is None:
            continue
        name, number = _meaning(keyword, value, symbols)
        if name not in symbols:
            takes = f"its symbols are {listed(sorted(symbols))}" if symbols else "it has no symbols"
            raise SymrelError(f"this family has no probability called {quoted(keyword)}; {takes}")
        if symbols[name] in found:
            raise SymrelError(f"{name} is given twice, the second time by {keyword}")
        found[symbols[name]] = to_sympy(rational(number, keyword))
    for works in dict.fromkeys(law[-1] for law in laws):
        probability(works.xreplace(found), str(works))
    return found


def _meaning(keyword: str, value: Any, symbols: Mapping[str, Any]) -> tuple[str, Any]:
    if hasattr(value, "__len__") and not isinstance(value, str):
        raise SymrelError(
            f"{keyword} must be one number here; reliability(n).evaluate takes arrays and tables"
        )
    for kind in () if keyword in symbols else (LINK, NODE):
        if keyword == kind.up_keyword:
            return kind.up, probability(value, keyword)
        if keyword == kind.down_keyword:
            return kind.up, opposite(probability(value, keyword))
    return keyword, value


def value_at(transfer: Transfer, cells: int, at: Mapping[Any, Any], exact: bool) -> Any:
    """Return R with so many cells. Rounding errors grow with the power, so the precision does."""
    generators = [x.xreplace(at) for x in transfer.over.generators]
    generators = [sympy.S.Zero if x.free_symbols else x for x in generators]  # unused ones
    if exact:
        require("exponent", cells, "the exact value", "Leave out exact=True.")
        if not all(x.is_Rational for x in generators):
            polynomial = transfer.values(cells + 1, every=False)[0]
            return transfer.over.expansion(polynomial).expr().xreplace(at)
    bits = 128 + 2 * cells.bit_length()
    rationals = (x if x.is_Rational else sympy.Rational(x.evalf(bits)) for x in generators)
    arguments = [flint.fmpq(x.p, x.q) for x in rationals]
    size = max(len(transfer.rows), 1)

    def matrix(rows: Sequence[Mapping[int, Any]]) -> Any:
        entries = [[row[j](*arguments) if j in row else 0 for j in range(size)] for row in rows]
        return flint.fmpq_mat(entries) if exact else flint.arb_mat(flint.fmpq_mat(entries))

    with flint.ctx.workprec(bits):
        product, square = matrix([transfer.initial]), matrix(transfer.rows or [{}])
        for place in range(cells.bit_length()):
            square = square * square if place else square
            product = product * square if cells >> place & 1 else product
        value = (product * matrix([transfer.final]).transpose())[0, 0]
    return to_sympy(value) if exact else float(value)
