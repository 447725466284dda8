"""Brute force over all states. It shares no code with symrel."""

from fractions import Fraction
from itertools import product
from math import prod


def works(net, terminals, up, down_nodes=()):
    """Whether the first terminal reaches the others over the links named in `up`."""
    arcs = [(x.source, x.target) for x in net.links if x.name in up]
    arcs += [(x.target, x.source) for x in net.links if x.name in up and not x.directed]
    reached = {terminals[0]} - set(down_nodes)
    while more := {v for u, v in arcs if u in reached and v not in down_nodes} - reached:
        reached |= more
    return reached >= set(terminals)


def subsets(items):
    items = list(items)
    for bits in product((False, True), repeat=len(items)):
        yield frozenset(item for item, bit in zip(items, bits, strict=True) if bit)


def working_states(net, terminals, failing=()):
    """Every (links up, failing nodes up) in which the network works."""
    return [
        (links, nodes)
        for nodes in subsets(failing)
        for links in subsets(x.name for x in net.links)
        if works(net, terminals, links, set(failing) - nodes)
    ]


def chance(up, p):
    return prod((p[x] if x in up else 1 - p[x] for x in p), start=Fraction(1))


def reliability(net, terminals, p, node_p=None):
    """`p` has an entry for every link, and `node_p` one for every failing node."""
    node_p = node_p or {}
    states = working_states(net, terminals, node_p)
    return sum((chance(links, p) * chance(nodes, node_p) for links, nodes in states), Fraction(0))
