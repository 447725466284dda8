"""Questions put to the formula of germany50. Each timed run starts from a new formula."""

import numpy as np

import symrel as sr
from symrel.engine.rings import FLOATS
from tests.benchmarks.harness import Case


def germany50():
    """Return the network, with everything that the work on it imports already loaded."""
    net = sr.examples.backbone("germany50")
    sr.importance(sr.reliability(net), p=0.5)
    sr.reliability(net).evaluate(p=np.linspace(0, 1, 3))
    return net


def slope(net, q):
    """The sum of the Birnbaum importances, from the polynomial and not from the two passes."""
    import sympy

    return float(-sr.reliability(net).polynomial("q").diff().eval(sympy.Rational(str(q))))


def importance(q):
    def prepare():
        net = germany50()
        right = slope(net, q)
        return lambda: sum(sr.importance(sr.reliability(net), q=q).values()) / right

    return prepare


def solve_with_diagram(q):
    def prepare():
        net = germany50()
        right, weights = sr.reliability(net).evaluate(q=q), [(q, 1 - q)] * len(net.links)
        return lambda: sr.reliability(net).diagram.fold(weights, FLOATS) / right

    return prepare


def many_values():
    net, p = germany50(), np.linspace(0, 1, 10_000)
    right = sr.reliability(net).evaluate(p=p[9000])
    return lambda: float(sr.reliability(net).evaluate(p=p)[9000] / right)


def mean_life():
    net = germany50()
    right = float(sr.mttf(sr.reliability(net), rate=1))
    return lambda: sr.mttf(sr.reliability(net), rate=1.0) / right


# Each case returns its result over one found in another way, so each must give 1.
CASES = [
    *(
        Case(
            f"germany50, importance of all 88 links at q = {q:g}",
            importance(q),
            expected=1.0,
            peer=solve_with_diagram(q),
            peer_name="one solve that keeps its diagram",
            speedup=0.2,
        )
        for q in (0.1, 1e-9)
    ),
    Case("germany50, 10,000 values of p", many_values, expected=1.0, seconds=1),
    Case("germany50, mean time to failure by quadrature", mean_life, expected=1.0),
]
