"""On random models, against brute force: what is true is accepted, and what is not is refused."""

import re
from fractions import Fraction
from itertools import combinations

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel as sr
from tests import oracle
from tests.strategies import cases

randoms = st.randoms(use_true_random=True)
LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# How a working link, a failed one, a product and a sum are written.
STYLES = [
    ("p_{}".format, "q_{}".format, "*", " + "),
    ("p{}".format, "(1-p{})".format, "", "+"),
    ("p_{{{}}}".format, r"\left(1 - p_{{{}}}\right)".format, r" \cdot ", " \\\\\n &+ "),
    (lambda k: f"p{k}".translate(LOWERED), lambda k: f"[1 − p{k}]".replace("1 −", "1−"), "·", "+"),
    ("X_{}".format, r"\bar{{X}}_{}".format, " ", " + "),
    ("x{}".format, "x{}'".format, "", " + "),
    ("x{}".format, "~x{}".format, " & ", " | "),
]


def printed(states, names, style):
    up, down, times, plus = style
    terms = (times.join((up if x in state else down)(x) for x in names) for state in states)
    return plus.join(terms) or "0"


def link_states(case):
    return [links for links, _ in oracle.working_states(case.net, case.terminals)]


@settings(max_examples=20)
@given(cases(max_links=6), randoms)
def test_the_working_states_are_accepted_in_each_print_and_no_others(case, random):
    R, names, states = sr.reliability(case.net, case.terminals), list(case.p), link_states(case)
    changed = set(states) ^ {random.choice(list(oracle.subsets(names)))}
    for style in STYLES:
        assert sr.check(R, printed(states, names, style)).ok
    assert not sr.check(R, printed(changed, names, random.choice(STYLES))).ok
    assert sr.check(R, [[x if x in state else -x for x in names] for state in states]).ok


@settings(max_examples=20)
@given(cases(max_links=6, max_failing=2), st.booleans())
def test_each_form_that_symrel_prints_is_accepted(case, complemented):
    R = sr.reliability(case.net, case.terminals, list(case.node_p))
    R = R.complement() if complemented else R
    mixed = R.expr("expanded", "mixed")
    forms = [R.expr(), str(R.expr("expanded")), R.latex("factored", "q"), sympy.latex(mixed)]
    forms += [R.polynomial(), R.latex("polynomial", "q"), R.structure_function()]
    for form in forms:
        assert sr.check(R, form).ok, form
    value = oracle.reliability(case.net, case.terminals, case.p, case.node_p)
    values = {"p": case.p, "node_p": case.node_p or None}
    assert sr.check(R, 1 - value if complemented else value, **values).ok


def changes(text, symbols, random):
    """Yield texts that differ in one sign, number, symbol or power, or by a tiny term."""
    tokens = re.findall(r"\w+|\*\*|\W", text)
    for i in random.sample(range(len(tokens)), len(tokens)):
        token = tokens[i]
        if token in "+-":
            new = "+-"[token == "+"]
        elif token.isdigit():
            new = str(int(token) + 1)
        elif token[0].isalpha():
            tiny = f"({token} + 1/10**40)"
            new = random.choice([*random.choices(symbols, k=3), f"({token}**2)", tiny])
        else:
            continue
        yield "".join([*tokens[:i], new, *tokens[i + 1 :]])


def value_of(text, point):
    exact = re.sub(r"(?<![\w])(\d+)", r"Fraction(\1)", text)
    return eval(exact, {"Fraction": Fraction}, point)  # noqa: S307


@settings(max_examples=40)
@given(cases(max_links=7, max_failing=2), st.sampled_from(["nested", "expanded"]), randoms)
def test_a_change_in_one_place_is_refused_just_when_it_alters_the_value(case, form, random):
    R = sr.reliability(case.net, case.terminals, list(case.node_p))
    p, nodes = (
        {x: Fraction(random.getrandbits(40), 2**40) for x in names}
        for names in (case.p, case.node_p)
    )
    point = {}
    for up, down, table in ("p", "q", p), ("alpha", "beta", nodes):
        for name, chance in table.items():
            point |= {f"{up}_{name}": chance, f"{down}_{name}": 1 - chance}
    truth = oracle.reliability(case.net, case.terminals, p, nodes)
    text = str(R.expr(form, "mixed" if form == "nested" else "p"))
    for changed, _ in zip(changes(text, list(point), random), range(4), strict=False):
        if re.search("[a-z]", changed):
            assert sr.check(R, changed).ok == (value_of(changed, point) == truth), changed


@given(cases(max_links=6), randoms)
def test_the_evidence_on_terms_is_that_of_brute_force(case, random):
    R, names, working = sr.reliability(case.net, case.terminals), list(case.p), link_states(case)
    terms = [
        [x * random.choice([1, 1, -1]) for x in random.sample(names, random.randint(1, len(names)))]
        for _ in range(random.randint(1, 4))
    ]
    covers = [
        {
            state
            for state in oracle.subsets(names)
            if all((abs(x) in state) == (x > 0) for x in term)
        }
        for term in terms
    ]
    pairs = combinations(enumerate(covers, 1), 2)
    overlaps = [(i, j) for (i, one), (j, other) in pairs if one & other]
    failing = [i for i, states in enumerate(covers, 1) if states - set(working)]
    missed = set(working).difference(*covers)
    verdict = sr.check(R, terms, p=case.p)
    found = verdict.evidence
    assert verdict.ok == (not (overlaps or failing or missed))
    if not verdict.ok:
        assert (found["overlaps"], found["failing"]) == (overlaps, failing)
        assert found["missed"] == len(missed)
    if missed:
        assert found["missed_probability"] == sum(oracle.chance(x, case.p) for x in missed)
        for state in oracle.subsets(names):
            assert sum(term.holds(state) for term in found["completion"]) == (state in missed)
        assert failing or len(found["state"]) == min(map(len, missed))


@settings(max_examples=20)
@given(cases(max_links=6), randoms)
def test_the_state_shown_is_a_smallest_in_which_the_sides_part(case, random):
    R, names = sr.reliability(case.net, case.terminals), list(case.p)
    parted = random.sample(list(oracle.subsets(names)), 2)
    claim = printed(set(link_states(case)) ^ set(parted), names, STYLES[1]) + " + 0 p1"
    state = sr.check(R, claim).evidence["state"]
    assert state in parted and len(state) == min(map(len, parted))


@settings(max_examples=20)
@given(cases(max_links=6), randoms)
def test_minimal_paths_and_cuts(case, random):
    R, every, working = sr.reliability(case.net, case.terminals), {*case.p}, link_states(case)
    cutting = [frozenset(every - x) for x in oracle.subsets(every) if x not in working]
    for kind, sets in ("paths", working), ("cuts", cutting):
        minimal = {x for x in sets if not any(y < x for y in sets)}
        assert sr.check(R, list(minimal), kind=kind).ok
        other = random.choice(list(oracle.subsets(every)))
        found = sr.check(R, list(minimal ^ {other}), kind=kind)
        assert not found.ok and found.evidence["missing"] == [other] * (other in minimal)


@given(cases(max_links=6), st.integers(1, 12), st.integers(-2, 2))
def test_a_number_is_right_just_when_it_is_rounded_or_cut_off(case, places, offset):
    R = sr.reliability(case.net, case.terminals)
    scaled = oracle.reliability(case.net, case.terminals, case.p) * 10**places
    digits = max(int(scaled) + offset, 0)
    right = digits == int(scaled) or abs(digits - scaled) <= Fraction(1, 2)
    text = f"{digits // 10**places}.{digits % 10**places:0{places}}"
    assert sr.check(R, text, p=case.p).ok == right


@settings(max_examples=20)
@given(cases(max_links=6, terminals=2), randoms)
def test_flows_and_routes(case, random):
    links = [
        (x.source, x.target, x.data() | {"capacity": random.randint(1, 4)}) for x in case.net.links
    ]
    net, (s, t) = case.net.with_links(links), case.terminals
    for F in sr.expected_capacity(net, s, t), sr.flow_reliability(net, s, t, 2):
        assert sr.check(F, F.latex()).ok and sr.check(F, F.polynomial()).ok
        assert not sr.check(F, F.latex() + r" + 10^{-30} p_1").ok
    working = link_states(case)
    routes = {x for x in working if not any(y < x for y in working)}
    changed = routes ^ {random.choice(list(oracle.subsets(case.p)))}
    matrix = sr.route_matrix(net)
    assert sr.check(matrix, {(s, t): list(routes)}).ok
    assert not sr.check(matrix, {(s, t): list(changed)}).ok


@settings(max_examples=15)
@given(randoms, st.sampled_from(["flip", "stuck"]))
def test_circuits_and_their_switches(random, fault):
    wires, gates = ["a", "b"], []
    for name in "ghk"[: random.randint(1, 3)]:
        gates.append((name, random.choice(["and", "or", "xor", "nand"]), random.sample(wires, 2)))
        wires.append(name)
    circuit = sr.Circuit(["a", "b"], gates)
    C = sr.circuit_reliability(circuit, fault)
    tiny = C.polynomial().gens[0] ** 3 / 10**30
    for form in C.expr(), C.latex(), C.polynomial(), C.latex("polynomial"):
        assert sr.check(C, form).ok
    assert not sr.check(C, C.polynomial().as_expr() + tiny).ok
    switch = sr.function_distribution(circuit, wires[-1], fault)
    table = {function: sympy.latex(x) for function, x in switch.probabilities.items()}
    assert sr.check(switch, table).ok
    function = random.choice(list(table))
    assert not sr.check(switch, table | {function: switch.probabilities[function] + tiny}).ok
