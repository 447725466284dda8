from itertools import product

import pytest
from hypothesis import given

import symrel as sr
from tests import circuit_oracle as oracle


@given(oracle.cases(max_inputs=4, max_gates=8))
def test_fault_free_values(case):
    circuit = sr.Circuit(case.inputs, case.gates[::-1], case.outputs)
    vectors = list(product((0, 1), repeat=len(case.inputs)))
    rows = [oracle.run(case, vector) for vector in vectors]
    assert [tuple(circuit.simulate(vector).values()) for vector in vectors] == rows
    tables = ["".join(map(str, column)) for column in zip(*rows, strict=True)]
    assert list(circuit.truth_tables().values()) == tables
    assert sr.tmr(circuit).truth_tables() == circuit.truth_tables()
    assert circuit == case.circuit


@pytest.mark.parametrize(
    ("gates", "outputs", "message"),
    [
        ([("x", "and", ["a", "y"]), ("y", "not", ["x"])], ["y"], 'loop through "[xy]", "[xy]"'),
        ([("x", "not", ["x"])], ["x"], 'loop through "x"'),
        ([("x", "not", ["b"])], None, 'wire "b", which gate "x" reads, is not driven'),
        ([("x", "not", ["a"])] * 2, None, 'wire "x" is driven 2 times'),
        ([("a", "true", [])], None, "it is an input"),
        ([("x", "not", ["a"])], ["z"], 'output "z" is not driven'),
        ([("x", "dff", ["a"])], None, 'gate "x" is a flip-flop'),
        ([("x", "nandy", ["a"])], None, 'gate "x" is of the unknown kind "nandy"'),
        ([("x", "not", ["a", "a"])], None, 'gate "x" has 2 inputs'),
        ([("x", "and", [])], None, "at least 1"),
        ([("x", "0110", ["a"])], None, "its function takes 2"),
        ([("x", "and", "a", "a")], None, "gate number 1"),
        ([], None, "no outputs"),
    ],
)
def test_bad_circuits(gates, outputs, message):
    with pytest.raises(sr.SymrelError, match=message):
        sr.Circuit(["a"], gates, outputs)


def test_copies_never_take_a_name_that_is_in_use():
    circuit = sr.Circuit(["y.1"], [("y", "not", ["y.1"]), ("y.2", "not", ["y"])], ["y", "y.2"])
    assert sr.tmr(circuit).truth_tables() == {"y": "10", "y.2": "01"}
