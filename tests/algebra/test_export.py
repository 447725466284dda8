import ctypes
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from hypothesis import given, settings

import symrel as sr
from tests import oracle
from tests.strategies import AWKWARD_NAMES, cases

NAMES = ["a-b", "a b", "*/", "x\ny", "(*", "??/", *AWKWARD_NAMES[:2], *AWKWARD_NAMES[-3:-2], "北京"]
AWKWARD = sr.Network([(i // 2, i // 2 + 1, {"name": name}) for i, name in enumerate(NAMES)])
CHANCES = [Fraction(i + 1, 16) for i in range(len(NAMES))]
RIGHT = oracle.reliability(AWKWARD, AWKWARD.nodes, dict(zip(NAMES, CHANCES, strict=True)))


def function_in(source):
    scope = {}
    exec(source, scope)
    return scope["reliability"]


@settings(max_examples=25)
@given(cases())
def test_python_agrees_with_brute_force(case):
    R = sr.reliability(case.net, case.terminals, list(case.node_p))
    arguments = {f"p_{name}": x for name, x in case.p.items()}
    arguments |= {f"alpha_{name}": x for name, x in case.node_p.items()}
    assert function_in(R.export("python"))(**arguments) == oracle.reliability(*case)


def test_python_with_awkward_names_and_alike_links():
    assert function_in(sr.reliability(AWKWARD).export("python"))(*CHANCES) == RIGHT
    Q = sr.reliability(sr.examples.bridge(), [1, 4]).complement()
    assert function_in(Q.export("python", variable="q", alike=True))(q=Fraction(1, 10)) == Fraction(
        "0.02152"
    )


def test_c_compiles_and_runs(tmp_path):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    R = sr.reliability(AWKWARD).given(p={NAMES[0]: CHANCES[0]})
    (tmp_path / "r.c").write_text(R.export("c"), encoding="utf-8")
    command = ["cc", "-std=c99", "-Wall", "-Werror", "-shared", "-fPIC", "r.c", "-o", "r.so"]
    subprocess.run(command, cwd=tmp_path, check=True)
    function = ctypes.CDLL(str(tmp_path / "r.so")).reliability
    function.restype = ctypes.c_double
    assert function(*map(ctypes.c_double, CHANCES[1:])) == pytest.approx(float(RIGHT))


@pytest.mark.parametrize(
    ("language", "head"),
    [
        ("matlab", r"function value = reliability\((.*)\)"),
        ("mathematica", r"reliability\[(.*)\] :="),
    ],
)
def test_matlab_and_mathematica_hold_the_right_arithmetic(language, head):
    source = sr.reliability(AWKWARD).export(language)
    arguments = [x.rstrip("_") for x in re.search(head, source)[1].split(", ")]
    assert language == "matlab" or not any("_" in name for name in arguments)
    scope = dict(zip(arguments, CHANCES, strict=True))
    for name, value in re.findall(r"^    (t\d+) = (.*);$", source, re.MULTILINE):
        exec(f"{name} = last = {value.replace('.*', '*')}", scope)
    assert scope["last"] == RIGHT


@pytest.mark.parametrize("arguments", [("fortran",), ("python", "a b"), ("python", "def")])
def test_bad_arguments(arguments):
    with pytest.raises(sr.SymrelError):
        sr.reliability(AWKWARD).export(*arguments)
