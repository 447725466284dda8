"""Small dense networks of two-way links: a recursion over sets of nodes, in about 3**n steps.

The textbook form, 1 minus a sum over smaller sets, loses all precision when a set is seldom
connected. This form only adds and multiplies. Take the highest node v out of a connected set: the
rest falls into connected pieces, each with a link up to v and none to another piece. With T the
piece that holds the highest remaining node, and U the other pieces together,

    connected(v + T + U) = sum of connected(T) * touches(v, T) * apart(T, U) * connected(v + U).

Sets of nodes are bit masks.
"""

from math import prod
from typing import Any

import numpy as np

from symrel.base.watch import Watch
from symrel.engine.compiled import kernel
from symrel.engine.connectivity.graph import Graph
from symrel.engine.rings import Weights

_SETS_A_CALL = 2048  # so that Ctrl-C is heard


def solve(graph: Graph, weights: Weights) -> tuple[float, float]:
    """Return the masses that fail and that work, for a graph with no parallel edges."""
    nodes = sorted({x for edge in graph.edges for x in edge[:2]}, key=graph.terminals[0].__eq__)
    index = {node: i for i, node in enumerate(nodes)}
    scale = prod(sum(weights[edge.part]) for edge in graph.edges)
    if not scale:
        return 0.0, 0.0
    down, up = np.ones((len(nodes), len(nodes))), np.zeros((len(nodes), len(nodes)))
    for tail, head, _, part in graph.edges:
        both_ways = [index[tail], index[head]], [index[head], index[tail]]
        down[both_ways], up[both_ways] = (x / sum(weights[part]) for x in weights[part])
    connected = np.zeros(1 << len(nodes))
    with Watch("the recursion over sets of nodes", sum(2**v for v in range(len(nodes)))) as watch:
        for v in range(len(nodes)):
            connected[1 << v] = 1
            for first in range(1, 1 << v, _SETS_A_CALL):
                last = min(first + _SETS_A_CALL, 1 << v)
                _add_pieces(connected, down, up, v, first, last)
                watch.tick(last - first)
    node_chances = [weights[graph.failing[x]] if x in graph.failing else (0, 1) for x in nodes]
    terminals = sum(1 << index[node] for node in graph.terminals)
    fails, works = _by_reach(connected, down, np.array(node_chances, float), terminals)
    return scale * fails, scale * works


@kernel
def _add_pieces(connected: Any, down: Any, up: Any, v: int, first: int, last: int) -> None:
    """Add the terms whose piece T is one of first..last - 1. U lies below T's highest node."""
    others, apart = np.empty(1 << v, np.int64), np.empty(1 << v)
    for piece in range(first, last):
        touches, misses, highest = 0.0, 1.0, 0
        for t in range(v):
            if piece >> t & 1:
                touches, misses, highest = touches + misses * up[v, t], misses * down[v, t], t
        others[0], apart[0], count = 1 << v, connected[piece] * touches, 1
        if apart[0] == 0:
            continue
        for u in range(highest):
            if not piece >> u & 1:
                factor = _no_link(down, piece, u)
                for k in range(count):
                    others[count + k], apart[count + k] = others[k] | 1 << u, apart[k] * factor
                count *= 2
        for k in range(count):
            connected[others[k] | piece] += apart[k] * connected[others[k]]


@kernel
def _no_link(down: Any, nodes: int, u: int) -> float:
    chance = 1.0
    for t in range(len(down)):
        chance *= down[u, t] if nodes >> t & 1 else 1.0
    return chance


@kernel
def _by_reach(connected: Any, down: Any, node_chances: Any, terminals: int) -> tuple[float, float]:
    """Sum over the sets that the source, which is the highest node, may reach."""
    fails = works = 0.0
    for reached in range(len(connected) // 2, len(connected)):
        chance = connected[reached]
        for u in range(len(down)):
            node_down, node_up = node_chances[u]
            chance *= (
                node_up if reached >> u & 1 else node_down + node_up * _no_link(down, reached, u)
            )
        if reached & terminals == terminals:
            works += chance
        else:
            fails += chance
    return fails, works
