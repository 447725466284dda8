"""Whether a question can be answered while a slider moves."""

from typing import cast

from symrel.algebra.formula import Formula
from symrel.engine.connectivity.forecast import Forecast
from symrel.engine.connectivity.solver import ConnectivitySolver

_CYCLES = 100  # with more, even the search for an order of the links can take seconds
_WORK = 150_000  # states of the sweep


def is_quick(formula: Formula) -> bool:
    """Tell whether a connectivity formula's value comes within a fraction of a second."""
    solver = cast(ConnectivitySolver, formula.solver)
    net = solver.question.network
    pairs = {frozenset((link.source, link.target)) for link in net.links}
    linked = {node for pair in pairs for node in pair}
    if len(pairs) - len(linked) > _CYCLES:
        return False
    return sum(Forecast(block.graph).work for block in solver.plan.blocks) <= _WORK
