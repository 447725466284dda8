"""The printed results of the five papers: each error is found, and each right one accepted."""

import pytest
import sympy

import symrel as sr
from tests import oracle
from tests.published import PAPERS

BRIDGE = sr.examples.bridge()


def test_dai_and_mao_expected_capacities_and_index():
    net, case = sr.examples.capacity_bridge(), PAPERS["capacity"]
    means = {x: sr.expected_capacity(net, *map(int, x.split("-"))) for x in case["pairs"]}
    printed, right = ({x: y[key] for x, y in case["pairs"].items()} for key in ("printed", "right"))
    assert sr.check(means, printed).evidence["wrong"] == ["1-2", "1-3", "2-3"]
    assert sr.check(means, right).ok
    assert sr.check(means["1-4"], "E[C_{ij}(s_{ij})]=E[C_{14}(s_{14})]=5.98347").ok
    index = sr.capacity_index(net)
    assert sr.check(index, "PI = 0.868763").evidence["truth"] == sympy.Rational(case["index_right"])
    assert not sr.check(index, "86.8763%").ok and sr.check(index, "86.3211%").ok


def test_dai_and_mao_counts_of_states():
    printed = {(1, 2): 21, (1, 3): 20, (1, 4): 16, (2, 3): 24, (2, 4): 21, (3, 4): 21}
    counts = {pair: sum(sr.reliability(BRIDGE, pair).counts()) for pair in printed}
    assert sr.check(counts, printed).evidence["wrong"] == ["(1, 3)", "(2, 3)"]


def test_dai_and_mao_route_matrices():
    matrix = sr.route_matrix(BRIDGE)
    margin = (
        r"\begin{matrix} \textcircled{1} \\ \textcircled{2} \\ \text{③} \\ \text{④} \end{matrix}"
    )
    first = (
        r"\begin{bmatrix} 1 & X_1 & X_2 & 0 \\ X_1 & 1 & X_1X_2 + X_3 & X_4 \\ "
        r"X_2 & X_2X_1 + X_3 & 1 & X_5 \\ 0 & X_4 & X_5 & 1 \end{bmatrix}"
    )
    assert sr.check(matrix, f"$$M^1 = {margin} {first} {margin}$$").ok
    assert sr.check(matrix, first, step=0).evidence["wrong"] == ["entry (2, 3)", "entry (3, 2)"]
    last = {(1, 2): "X_2X_3X_4 + X_2X_3 + X_1", (2, 1): "X_4X_5X_2 + X_3X_2 + X_1"}
    wrong, right = sr.check(matrix, last).parts
    assert right.ok and wrong.evidence == {"extra": [{2, 3, 4}], "missing": [{2, 4, 5}]}
    assert "subscript" in wrong.diagnoses
    with pytest.raises(sr.SymrelError, match="4 rows of 4"):
        sr.check(matrix, [["1", "x1"], ["x1", "1"]])


def test_zhong_hu_and_chen():
    values = {"p": 0.9, "node_p": 0.9}
    R = sr.reliability(BRIDGE, [1, 4], failing_nodes=True)
    assert sr.check(R, "R_{lower} = R_{upper} = 0.760078728", **values).ok
    for name, value in PAPERS["ring_and_clique"]["printed"].items():
        ring, clique = map(int, name.split(","))
        if clique <= 8:
            G = sr.reliability(sr.examples.ring_and_clique(ring, clique), [1, ring // 2], True)
            assert sr.check(G, f"{value:.10f}", **values).ok
            assert not sr.check(G, f"{value + 2e-10:.10f}", **values).ok


def test_tang_ai_shao_and_zhang():
    directed = sr.reliability(sr.examples.bridge(directed=True), [1, 4])
    terms = PAPERS["bridge"]["directed_printed_terms"]
    assert sr.check(directed, terms).ok and sr.check(directed, "0.97119", p=0.9).ok
    assert "one-way" in sr.check(sr.reliability(BRIDGE, [1, 4]), terms).diagnoses
    net, case = sr.examples.eight_nodes(), PAPERS["eight_nodes"]
    R = sr.reliability(net, [1, 8])
    verdict = sr.check(R, case["printed_terms"])
    found = verdict.evidence
    assert verdict.summary == "Wrong: the terms miss 411 working states."
    assert found["overlaps"] == found["failing"] == []
    gap = case["right_at_0.9"] - case["printed_terms_sum_at_0.9"]
    assert float(found["missed_probability"]) == pytest.approx(gap)
    assert oracle.works(net, [1, 8], found["state"])
    assert any(term.holds({1, 4, 5, 7, 8, 12}) for term in found["completion"])
    assert sr.check(R, [*case["printed_terms"], *found["completion"]]).ok
    assert sr.check(None, case["printed_terms"]).ok


def test_lei_sun_and_li():
    for demand, value in PAPERS["multi_state"]["at_least"].items():
        R = sr.flow_reliability(sr.examples.multi_state(), "s", "t", int(demand))
        assert sr.check(R, value).ok and not sr.check(R, f"{value + 1e-6:.6f}").ok


SINGLE = {
    "p_{01}": "(1 - p_s - p_0)^2",
    "p_{02}": "p_s^2",
    "p_{03}": "(p_0 + p_s) - (p_0 + p_s)^2 + p_0 p_s",
    "p_{04}": "p_{03}",
    "p_{05}": "p_0^2",
}
TRIPLET = {
    r"a \vee b": "p_1 = p_{01}(p_{01} + 2p_{01}p_{03} + 2p_{03}^2 + 2p_{03} + p_{01}p_{02})",
    r"a \wedge b": "p_2 = p_{02}(p_{01}p_{02} + p_{01}p_{05} + 2p_{03} + 2p_{03}^2 + 4p_{02}p_{03}"
    " + p_{02}^2)",
    "a": "p_3 = p_{03}(p_{01}p_{03} + 2p_{01}p_{02} + 2p_{01}p_{05} + 2p_{03} + p_{02}p_{03})",
    "0": "p_5 = p_{05}(p_{01}p_{05} + 2p_{02} + 2p_{03} - p_{02}p_{05} + 1) = p_0^2 - p_0^4 + \\\\"
    " + 2p_0^3 + 2p_0^2p_s - 2p_0^3p_s - 2p_0^4p_s - 2p_0^5 + p_0^6 + 2p_0^5p_s.",
}


def test_liu_one_gate():
    gate = sr.Circuit(["a", "b"], [("f", "or", ["a", "b"])])
    matrix = (
        r"\mathbf{F}_V = \begin{vmatrix} a \vee b & a \wedge b & a & b & 0 \\ "
        r"p_{01} & p_{02} & p_{03} & p_{04} & p_{05} \end{vmatrix},"
    )
    assert sr.check(sr.function_distribution(gate, fault="diode"), matrix, symbols=SINGLE).ok
    q, r_1, r_2 = sympy.symbols("q r_1 r_2")
    fault = sr.RandomSwitch({"a | b": 1 - q, "a": q})
    R = sr.circuit_reliability(gate, fault, inputs={"a": r_1, "b": r_2})
    assert sr.check(R, "1 - (1 - r_1)r_2q").ok and not sr.check(R, "1 - q").ok


def test_liu_triplet():
    case = PAPERS["diode_or"]
    switch = sr.function_distribution(sr.examples.triplet(), fault="diode")
    verdict = sr.check(switch, TRIPLET | {"b": TRIPLET["a"]}, symbols=SINGLE)
    assert verdict.evidence["wrong"] == ["a | b", "a & b", "a", "b"]
    assert "do not sum to 1" in str(verdict)
    right = {{"or": "a | b", "and": "a & b"}.get(x, x): y for x, y in case["triplet"].items()}
    assert sr.check(switch, right).ok
    del right["0"]
    assert "left out" in sr.check(switch, right).parts[-1].summary
    for subject in switch, sr.circuit_reliability(sr.examples.triplet(), "diode"):
        series = sr.check(subject, case["printed_triplet_reliability_to_order_3"], order=3)
        assert not series.ok and "fails at order 2" in series.summary
        assert sr.check(subject, "1 - 9/4 p_0^2 - 3 p_0 p_s - 3/2 p_s^2", order=2).ok
        assert sr.check(subject, case["triplet_reliability"]).ok
