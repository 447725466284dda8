from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel as sr
from symrel.engine.rings import Ring
from tests import oracle
from tests.published import PAPERS, PUBLISHED
from tests.strategies import cases

p, q = sympy.symbols("p q")


def coefficients(formula):
    return formula.polynomial().all_coeffs()[::-1]


@settings(max_examples=300)
@given(cases())
def test_value_and_diagram_agree_with_brute_force(case):
    R = sr.reliability(case.net, case.terminals, failing_nodes=list(case.node_p))
    right = oracle.reliability(*case)
    values = {"p": case.p, "node_p": case.node_p}
    assert R.evaluate(**values, exact=True) == right
    assert R.complement().evaluate(**values, exact=True) == 1 - right
    assert R.evaluate(**values) == pytest.approx(float(right), rel=1e-12)
    point = {sympy.Symbol(f"p_{k}"): x for k, x in case.p.items()}
    point |= {sympy.Symbol(f"alpha_{k}"): x for k, x in case.node_p.items()}
    assert R.expr().subs(point) == right


@given(cases(max_nodes=12, max_links=18))
def test_reduced_sweep_agrees_with_the_unreduced_diagram(case):
    R = sr.reliability(case.net, case.terminals, failing_nodes=list(case.node_p))
    weights = [
        (1 - x, x)
        for x in [*case.p.values(), *(case.node_p[c.name] for c in R.components[len(case.p) :])]
    ]
    folded = R.diagram.fold(weights, Ring("other", Fraction))
    assert R.evaluate(p=case.p, node_p=case.node_p, exact=True) == folded


@given(cases())
def test_order_of_links_changes_not_even_the_last_digit(case):
    backwards = case.net.with_links(case.net.links[::-1])
    one, other = (sr.reliability(net, case.terminals) for net in (case.net, backwards))
    assert one.evaluate(p=0.9) == other.evaluate(p=0.9)
    assert one.evaluate(p=case.p, exact=True) == other.evaluate(p=case.p, exact=True)


def test_bridge():
    case, net = PAPERS["bridge"], sr.examples.bridge()
    assert coefficients(sr.reliability(net, [1, 4])) == case["polynomial"]
    assert coefficients(sr.reliability(net)) == case["all_terminal_polynomial"]
    with_nodes = sr.reliability(net, [1, 4], failing_nodes=True)
    assert with_nodes.evaluate(p=0.9, node_p=0.9, exact=True) == Fraction("0.760078728")
    assert with_nodes.polynomial().gens == sympy.symbols("p alpha")


def test_bridge_with_only_its_middle_link_one_way():
    net = sr.Network([(1, 2), (1, 3), (2, 3, {"directed": True}), (2, 4), (3, 4)])
    assert sr.reliability(net, [1, 4]).evaluate(p=0.9, exact=True) == Fraction("0.97119")


def test_eight_nodes():
    R = sr.reliability(sr.examples.eight_nodes(), [1, 8])
    assert coefficients(R) == PAPERS["eight_nodes"]["polynomial"]


@pytest.mark.parametrize(("key", "printed"), PAPERS["ring_and_clique"]["printed"].items())
def test_ring_and_clique(key, printed):
    i, j = map(int, key.split(","))
    R = sr.reliability(sr.examples.ring_and_clique(i, j), [1, i // 2], failing_nodes=True)
    assert R.evaluate(p=0.9, node_p=0.9) == pytest.approx(printed, abs=1e-10)


@pytest.mark.parametrize(
    ("key", "net", "terminals"),
    [
        ("K6_all_terminal", sr.examples.complete(6), None),
        ("grid_3x3_corners", sr.examples.grid(3), [1, 9]),
    ],
)
def test_published_counts(key, net, terminals):
    case = PUBLISHED[key]
    assert sr.reliability(net, terminals).counts() == [0] * case["first_k"] + case["counts"]


def test_petersen():
    right = (1 - q) ** 9 * sympy.Poly([704, 696, 390, 155, 45, 9, 1], q)
    assert sr.reliability(nx.petersen_graph()).polynomial("q") == right


@pytest.mark.parametrize("size", [3, 4, 5, 6, 8])
def test_connected_subgraphs_of_grids(size):
    net = sr.examples.grid(size)
    count = sr.reliability(net).evaluate(p=0.5, exact=True) * 2 ** len(net.links)
    assert count == PUBLISHED["square_grid_connected_subgraphs"][str(size)]


def test_connected_subgraphs_of_ladders():
    counts = [sum(sr.reliability(sr.examples.grid(2, n)).counts()) for n in range(1, 9)]
    assert counts == PUBLISHED["ladder_connected_subgraphs"]["values"]


@pytest.mark.parametrize("size", [6, 8])
def test_corners_of_grids(size):
    value = sr.reliability(sr.examples.grid(size), [1, size**2]).evaluate(p=0.9)
    assert value == pytest.approx(PUBLISHED["square_grid_corners_at_0.9"][str(size)], rel=1e-12)


@pytest.mark.parametrize("chance", ["0.3", "0.5", "0.9"])
def test_three_terminals(chance):
    case = PUBLISHED["hardy_2007_figure_5"]
    value = sr.reliability(case["links"], case["terminals"]).evaluate(p=chance)
    assert str(value)[:6] == case[chance]


def test_disconnected_terminals_give_zero():
    net = sr.Network([("a", "b"), ("c", "d")])
    assert sr.reliability(net).evaluate(p=0.9) == 0
    assert sr.reliability(net).polynomial().is_zero
    assert sr.reliability(net, ["a", "b"]).polynomial().as_expr() == p


def test_parallel_links_stay_apart():
    assert sr.reliability([(1, 2)] * 3).evaluate(p=0.5) == 0.875


def test_a_long_network_needs_no_recursion():
    ring = sr.reliability(nx.cycle_graph(3000))
    right = 0.999**3000 + 3000 * 0.999**2999 * 0.001
    assert ring.evaluate(p=0.999) == pytest.approx(right, rel=1e-10)
    assert ring.series(2) == 1 - 3000 * 2999 // 2 * q**2
    assert len(next(ring.minimal_cuts())) == 2


def test_nodes_with_a_probability_fail_unless_told_otherwise():
    net = sr.Network([(1, 2, {"p": 0.5})], nodes={1: {"p": 0.5}})
    assert sr.reliability(net).evaluate() == 0.25
    assert sr.reliability(net, failing_nodes=False).evaluate() == 0.5


@pytest.mark.parametrize(
    ("terminals", "message"),
    [([1, 9], 'no node "9"'), ([], "empty"), ("14", "list of nodes"), ([1, [4]], "no node")],
)
def test_bad_terminals(terminals, message):
    with pytest.raises(sr.SymrelError, match=message):
        sr.reliability(sr.examples.bridge(), terminals)
