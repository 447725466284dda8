from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel as sr
from tests import oracle
from tests.strategies import cases

BRIDGE = sr.reliability(sr.examples.bridge(), [1, 4])


@settings(max_examples=40)
@given(cases(max_nodes=5, max_links=6, max_failing=2), st.randoms(use_true_random=True))
def test_overlapping_groups_agree_with_brute_force(case, random):
    R = sr.reliability(case.net, case.terminals, failing_nodes=list(case.node_p))
    groups = {x: random.choices(R.names, k=3) for x in "uvwxy"[: random.choice([1, 2, 3, 5])]}
    spared = {x: Fraction(random.randint(1, 6), 7) for x in groups}
    right = 0
    for quiet in oracle.subsets(groups):
        down = {name for x in groups.keys() - quiet for name in groups[x]}
        p = {name: x * (name not in down) for name, x in case.p.items()}
        node_p = {v: x * (("node", v) not in down) for v, x in case.node_p.items()}
        right += oracle.chance(quiet, spared) * oracle.reliability(*case[:2], p, node_p)
    S, values = sr.shared_risk(R, groups), {"p": case.p, "node_p": case.node_p, "risk_p": spared}
    assert S.evaluate(**values, exact=True) == right
    assert S.diagram.ordered
    assert S.complement().evaluate(**values, exact=True) == 1 - right


def test_a_risk_is_a_component_like_any_other():
    S = sr.shared_risk(BRIDGE, {"duct": {"members": [1, 2], "q": 0.01}})
    assert S.evaluate(p=[0.9, 1]) == pytest.approx([0.99 * 0.97848, 0.99])
    assert next(S.minimal_cuts()) == {("risk", "duct")}
    assert sr.importance(S, p=0.9)["risk", "duct"] == pytest.approx(0.97848)
    assert sr.mttf(S, rate=0, risk_rate=2) == Fraction(1, 2)


def test_flows_and_mixtures():
    index = sr.capacity_index(sr.examples.capacity_bridge())
    right = (index.evaluate(exact=True) + index.evaluate(p={1: 0, 5: 0}, exact=True)) / 2
    S = sr.shared_risk(index, {"flood": {"members": [1, 5], "q": 0.5}})
    assert S.evaluate(exact=True) == right
    assert not S.diagram.ordered
    assert S.evaluate(exact=True) == right
    levels = sr.Network([("s", "t", {"capacity": {0: 0.25, 1: 0.25, 3: 0.5}})])
    S = sr.shared_risk(sr.expected_capacity(levels, "s", "t"), {"fire": [1]})
    assert S.evaluate(risk_q=0.5) == 0.875


@pytest.mark.parametrize(
    ("formula", "groups", "message"),
    [
        (sr.examples.bridge(), {"duct": [1]}, "takes a Formula"),
        (BRIDGE, [[1, 2]], "must be a table"),
        (BRIDGE, {"duct": [9]}, 'no component "9".*risk "duct"'),
        (BRIDGE, {"duct": "12"}, "needs a list"),
        (BRIDGE, {"duct": {"links": [1]}}, 'not "links"'),
        (BRIDGE, {"duct": [("node", 2)]}, "failing_nodes"),
        (sr.shared_risk(BRIDGE, {"duct": [1]}), {"duct": [2]}, "already"),
        (sr.circuit_reliability(sr.examples.c17(), "stuck"), {"heat": ["10"]}, "no state"),
    ],
)
def test_refusals(formula, groups, message):
    with pytest.raises(sr.SymrelError, match=message):
        sr.shared_risk(formula, groups)
