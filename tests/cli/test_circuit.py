import json
from fractions import Fraction

import pytest
import sympy

import symrel as sr
from symrel.cli.main import main
from tests.published import FILES, PAPERS

RELIABILITY = FILES["circuits"]["circuits/lgsynth91/C17.blif"]["reliability"]


@pytest.fixture
def c17(tmp_path):
    circuit = sr.examples.c17()
    lines = [*(f"INPUT({x})" for x in circuit.inputs), "OUTPUT(22)", "OUTPUT(23)"]
    lines += [f"{x.name} = NAND({', '.join(x.inputs)})" for x in circuit.gates]
    (tmp_path / "c17.bench").write_text("\n".join(lines))
    return str(tmp_path / "c17.bench")


@pytest.fixture
def answer(c17, capsys):
    def run(words):
        assert main(["circuit", c17, *words.split()]) == 0
        assert capsys.readouterr().out.startswith("5 inputs")
        assert main(["circuit", c17, *words.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_value_and_the_polynomial(answer):
    result = answer("--q 0.05 --polynomial")
    assert result["reliability"] == pytest.approx(RELIABILITY)
    assert result["polynomial"] == [1, "-79/16", "423/32", "-75/4", "61/4", -7, "3/2"]
    assert answer("--outputs 22")["polynomial"] == [1, "-11/4", "11/2", "-19/4", "3/2"]
    assert Fraction(answer("--p 95% --exact")["reliability"]) == Fraction(str(RELIABILITY))
    assert answer("--q 1e-30")["unreliability"] == pytest.approx(79e-30 / 16, rel=1e-12, abs=0)


def test_fault_models_inputs_and_rules(answer):
    words = "--fault stuck --q0 0.1 --q-1 0.2 --outputs 10 --inputs"
    assert answer(f"{words} 1=1 3=0.9")["unreliability"] == pytest.approx(0.9 * 0.2 + 0.1 * 0.1)
    assert answer(f"{words} 0")["unreliability"] == pytest.approx(0.1)
    assert answer("--tmr --perfect nand")["polynomial"] == [1, -2, 1]
    assert "share gate" in answer("--rule product")["warning"]


def test_the_other_questions(answer):
    alone = sympy.sympify(PAPERS["c17"]["output_22"])
    assert sympy.sympify(answer("--each")["alone"]["22"]) == alone
    each = answer("--each --q 0.05")["conditional"]
    assert each["22"] * each["23"] == pytest.approx(RELIABILITY)
    vectors = answer("--vectors --q 0.05")["vectors"]
    assert sum(vectors.values()) / 32 == pytest.approx(RELIABILITY)
    assert answer("--worst --q 0.05")["reliability"] == pytest.approx(min(vectors.values()))
    assert answer("--observability --exact")["slope"] == "-79/16"
    assert sorted(answer("--distribution --outputs 10")["probabilities"].values()) == ["1 - q", "q"]
    estimate = answer("--samples 1e5 --seed 0 --q 0.05")["estimate"]
    assert estimate["lower"] < RELIABILITY < estimate["upper"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--q 2", "not a probability"),
        ("--fault diode", 'does not fit gate "10"'),
        ("--fault stuck --q 0.1", '"q_0", "q_1"'),
        ("--triplet", "two-input OR or AND"),
        ("--seed 1", "takes no --seed"),
        ("--observability --q 0.1", "--observability takes no --q"),
        ("--inputs 1=0.5 0.5", "name each input once"),
        ("--distribution", "choose one of"),
        ("--samples 0 --q 0.1", "whole number"),
    ],
)
def test_bad_input(c17, capsys, words, message):
    assert main(["circuit", c17, *words.split()]) == 2
    assert message in capsys.readouterr().err
