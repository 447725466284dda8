"""Flows by brute force over all states and all cuts, and random networks to try it on."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from hypothesis import strategies as st

import symrel as sr
from tests.oracle import chance, subsets
from tests.strategies import networks


def exact(number):
    return Fraction(str(number))


def law(link):
    """Each (capacity, probability) of a link."""
    if isinstance(link.capacity, Mapping):
        return [(exact(level), exact(p)) for level, p in link.capacity.items()]
    return [(0, 1 - exact(link.p)), (exact(link.capacity), exact(link.p))]


def cuts(net, sources, sinks):
    """For each way to part the sources from the sinks, the positions of the links that cross."""
    return [
        [
            i
            for i, x in enumerate(net.links)
            if (x.source in near) != (x.target in near) and (x.source in near or not x.directed)
        ]
        for inner in subsets(set(net.nodes) - {*sources, *sinks})
        for near in [inner | set(sources)]
    ]


def least_cut(every_cut, capacities):
    return min(sum(capacities[i] for i in cut) for cut in every_cut)


def full_capacity(net, sources, sinks):
    return least_cut(cuts(net, sources, sinks), [law(link)[-1][0] for link in net.links])


def distribution(net, sources, sinks):
    """The probability of each maximum flow. The nodes that fail are those with a probability."""
    node_p = {node: exact(p) for node, p in net.node_p.items()}
    every_cut, found = cuts(net, sources, sinks), {}
    for up in subsets(node_p):
        down = set(node_p) - up
        laws = [[(0, 1)] if {x.source, x.target} & down else law(x) for x in net.links]
        for state in product(*laws):
            flow = least_cut(every_cut, [capacity for capacity, _ in state])
            found[flow] = found.get(flow, 0) + chance(up, node_p) * prod(p for _, p in state)
    return found


def mean(flows):
    return sum(flow * p for flow, p in flows.items())


def at_least(flows, demand):
    return sum(p for flow, p in flows.items() if flow >= demand)


def with_capacity(net, capacity, **attributes):
    """The network with one capacity, or one table of levels, on every link."""
    return net.with_links(
        (x.source, x.target, {**x.data(), "capacity": capacity, **attributes}) for x in net.links
    )


class FlowCase(NamedTuple):
    net: object
    sources: list
    sinks: list
    flows: dict
    demand: Fraction


AMOUNTS = [
    [0, 1, 2, 3],
    [0, 1, 2, 3, 5, 8, 90],
    [0, 0.1, 0.2, 0.3, Fraction(1, 3), 2.5],
    [0, 1, 30_000, 10**9 + 7],
    [0, 1, 10**30, 10**30 + 1],
]


@st.composite
def flow_cases(draw, max_links=8, max_states=300, max_failing=2):
    """A network with capacities and probabilities, its terminals, its flows, and a demand."""
    shape = draw(networks(max_nodes=5, max_links=max_links))
    random = draw(st.randoms(use_true_random=True))
    amounts = random.choice(AMOUNTS)
    failing = random.sample(shape.nodes, random.randint(0, max_failing))
    states, links = 2 ** len(failing), []
    for x in shape.links:
        count = random.choice([n for n in (1, 2, 2, 2, 3, 4) if n == 1 or n * states <= max_states])
        states *= count
        if count == 2 and random.random() < 0.7:
            data = {"capacity": random.choice(amounts[1:]), "p": Fraction(random.randint(1, 6), 7)}
        else:
            shares = {level: random.randint(1, 5) for level in random.sample(amounts, count)}
            data = {"capacity": {c: Fraction(n, sum(shares.values())) for c, n in shares.items()}}
        links.append((x.source, x.target, {"directed": x.directed, **data}))
    nodes = {
        x: {"p": Fraction(random.randint(1, 4), 5)} if x in failing else {} for x in shape.nodes
    }
    net = sr.Network(links, nodes=nodes)
    ends = random.sample(net.nodes, min(len(net.nodes), random.choice([2, 2, 2, 3, 4])))
    split = random.randint(1, len(ends) - 1)
    flows = distribution(net, ends[:split], ends[split:])
    demand = random.choice(sorted(flows)) + random.choice([0, 0, 0, Fraction(1, 100)])
    return FlowCase(net, ends[:split], ends[split:], flows, demand)
