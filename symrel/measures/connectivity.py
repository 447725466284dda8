"""The probability that terminals are connected."""

from collections.abc import Iterable
from typing import Any

from symrel.algebra.formula import Formula
from symrel.engine.connectivity.solver import ConnectivitySolver
from symrel.model.connectivity import Connectivity, FailingNodes, node_components


def reliability(
    network: Any, terminals: Iterable[Any] | None = None, failing_nodes: FailingNodes = None
) -> Formula:
    """Return the probability that the terminals work and the first reaches all the others.

    With no `terminals`, all nodes are terminals. `failing_nodes` is True, False or a list; by
    default the nodes that fail are those that the network gives a probability.

    >>> import symrel as sr
    >>> net = sr.Network([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
    >>> sr.reliability(net).polynomial().as_expr()
    4*p**5 - 11*p**4 + 8*p**3
    >>> round(sr.reliability(net, [1, 4], failing_nodes=True).evaluate(p=0.9, node_p=0.9), 12)
    0.760078728
    """
    question = Connectivity.of(network, terminals, failing_nodes)
    return Formula(
        question.components(),
        ConnectivitySolver(question),
        title=str(question),
        subject=question,
        idle=node_components(question.network, question.perfect),
    )
