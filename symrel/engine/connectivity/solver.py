"""Connectivity from end to end: split into blocks, reduce each, order its edges, and sweep."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from symrel.engine.connectivity.blocks import split
from symrel.engine.connectivity.frontier import problem
from symrel.engine.connectivity.graph import Graph, numbered
from symrel.engine.connectivity.partitions import Partitions
from symrel.engine.connectivity.reach import Reachability
from symrel.engine.connectivity.reductions import Reduced, reduce
from symrel.engine.diagram import Diagram, conjunction, constant, literal
from symrel.engine.ordering import order_links
from symrel.engine.rings import Ring, Weights
from symrel.engine.solver import Solver
from symrel.engine.sweep import Problem, build, distribution
from symrel.model.connectivity import Connectivity


@dataclass(frozen=True)
class ConnectivitySolver(Solver):
    """Components are numbered as in `Connectivity.components`."""

    question: Connectivity
    monotone = True

    @cached_property
    def plan(self) -> tuple[list[int], list[Reduced]] | None:
        """The nodes that must work and the blocks, ready to sweep; None if nothing can work."""
        found = split(numbered(self.question))
        return found and (found[0], [_ordered(reduce(block)) for block in found[1]])

    def build(self) -> Diagram:
        """Sweep the original links, in the order that their merged edges were given."""
        if self.plan is None:
            return constant(0)
        nodes, blocks = self.plan
        diagrams = [literal(node) for node in nodes]
        for block in blocks:
            links = [link for edge in block.graph.edges for link in block.members(edge.part)]
            diagrams.append(build(sweep_of(replace(block.original, edges=links))))
        return conjunction(diagrams)

    def expectation(
        self, weights: Weights, ring: Ring, complement: bool, executor: Executor | None = None
    ) -> Any:
        """Sweep each reduced block, keeping no diagram."""
        if executor is not None:
            return super().expectation(weights, ring, complement, executor)
        if self.plan is None:
            return ring.constant(int(complement))
        nodes, blocks = self.plan
        parts = [weights[node] for node in nodes] + [_solve(x, weights, ring) for x in blocks]
        return _in_series(parts, ring)[not complement]


def sweep_of(graph: Graph) -> Problem:
    """Return the plain sweep of a graph, in the order of its edges."""
    return problem(graph, Reachability() if graph.directed else Partitions())


def _ordered(block: Reduced) -> Reduced:
    edges = block.graph.edges
    if len(edges) < 3:
        return block
    order = order_links([(edge.tail, edge.head) for edge in edges])
    return replace(block, graph=replace(block.graph, edges=[edges[i] for i in order]))


def _solve(block: Reduced, weights: Weights, ring: Ring) -> tuple[Any, Any]:
    """Return the probabilities that a block fails and that it works."""
    zero = ring.constant(0)
    parts = block.outcomes(weights, zero)
    outcomes = [parts[edge.part] for edge in block.graph.edges]
    broken, _ = _in_series(((b, apart + joined) for apart, joined, b in outcomes), ring)
    graph = Graph(
        [edge._replace(part=i) for i, edge in enumerate(block.graph.edges)],
        block.graph.terminals,
        {node: i for i, node in enumerate(block.graph.failing, len(outcomes))},
    )
    own = [x[:2] for x in outcomes] + [weights[node] for node in block.graph.failing.values()]
    found = distribution(sweep_of(graph), own, ring)
    return broken + found.get(0, zero), found.get(1, zero)


def _in_series(parts: Iterable[Any], ring: Ring) -> tuple[Any, Any]:
    """Return the chances that some part fails and that all work, from each part's two chances."""
    fails, works = ring.constant(0), ring.constant(1)
    for down, up in parts:
        fails, works = fails + works * down, works * up
    return fails, works
