import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from symrel.cli import options
from symrel.cli.main import main
from tests.published import PAPERS, PUBLISHED

FILES = {
    "bridge.csv": "source,target,capacity\n1,2,10\n1,3,4\n2,3,5\n2,4,3\n3,4,4\n",
    "bare.csv": "source,target\n1,2\n1,3\n2,3\n2,4\n3,4\n",
    "pipes.max": "p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 3\n",
    "levels.csv": "source,target,capacity\n"
    + "".join(
        f"{tail},{head},{' '.join(f'{level}:{p}' for level, p in enumerate(chances))}\n"
        for (tail, head), chances in zip(
            PAPERS["multi_state"]["arcs"],
            PAPERS["multi_state"]["probability_of_capacity_0_1_2_3"],
            strict=True,
        )
    ),
}
DEMAND = "levels.csv --directed --terminals s t --demand 4"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)

    def command(line, status=0):
        assert main(["capacity", *line.split()]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in line else out

    return command


def test_the_index(run):
    result = run("bridge.csv --p 0.9 --exact --json")
    assert result["exact"] == PAPERS["capacity"]["index_right"]
    assert result["reliability"] == result["capacity_index"] == 5092947 / 5900000
    assert run("bridge.csv --q 0.1") == "Capacity index over 6 pairs: 0.8632113559322\n"
    chosen = run("bridge.csv --p 0.9 --pair 1 4 --pair 2 3 --json")
    assert chosen["capacity_index"] == pytest.approx((5.98347 + 10.17) / 19)


def test_one_flow(run):
    result = run("bare.csv --capacity 1 --terminals 1 4 --p 0.9 --json")
    right = PUBLISHED["unit_bridge_flow"]["probability_of_flow_0_1_2"]
    assert {x["flow"]: x["probability"] for x in result["distribution"]} == pytest.approx(
        dict(enumerate(right))
    )
    assert result["expected_capacity"] == pytest.approx(right[1] + 2 * right[2])
    assert "1     0.32238      0.97848" in run("bare.csv --capacity 1 --terminals 1 4 --p 0.9")


def test_a_demand(run):
    assert run(f"{DEMAND} --json") == pytest.approx(
        {"reliability": 0.28902, "unreliability": 0.71098}
    )
    several = run("bridge.csv --source 2 3 --sink 4 --demand 7 --p 0.5 --node-p 0.5 --json")
    assert several["reliability"] == 0.5**5
    assert run("bridge.csv --terminals 1 4 --demand 0 --p 0.5 --json")["reliability"] == 1


def test_a_polynomial_needs_no_probabilities(run):
    result = run("bridge.csv --terminals 1 4 --demand 1 --polynomial --json")
    assert result == {"polynomial": PAPERS["bridge"]["polynomial"]}


def test_a_file_may_name_the_ends(run):
    assert run("pipes.max --p 0.5 --json")["expected_capacity"] == 0.75
    assert run("pipes.max --p 0.5 --all-pairs --json")["capacity_index"] == pytest.approx(4.75 / 11)


def test_the_derivations(run):
    result = run("bridge.csv --table --p 0.9 --json")
    right = [(x["working_states"], x["right"]) for x in PAPERS["capacity"]["pairs"].values()]
    assert [(x["working_states"], x["expected_capacity"]) for x in result["pairs"]] == right
    assert run("bridge.csv --table --greedy --as latex").startswith(r"\documentclass")
    result = run(f"{DEMAND} --bounds --json")
    assert (result["reliability"], result["evaluated"], len(result["steps"])) == (0.28902, 155, 10)
    assert "reliability" not in run(f"{DEMAND} --bounds --tolerance 0.1 --json")
    assert "155 states evaluated" in run(f"{DEMAND} --bounds")


def test_the_scheduler_gets_the_pairs(run, monkeypatch):
    tasks = []

    @contextmanager
    def cluster(arguments):
        with ThreadPoolExecutor(1) as pool:
            submit = pool.submit
            pool.submit = lambda task: tasks.append(arguments.scheduler) or submit(task)
            yield pool

    monkeypatch.setattr(options, "executor", cluster)
    result = run("bridge.csv --p 0.9 --scheduler cluster --json")
    assert result["capacity_index"] == pytest.approx(5092947 / 5900000)
    assert tasks == ["cluster"] * 6


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bare.csv --p 0.9", "no capacity is given for links 1, 2, 3, 4, 5"),
        ("bridge.csv", "no probability is given"),
        ("bare.csv --capacity -1", "negative"),
        ("bridge.csv --capacity 1", "the file gives each one"),
        ("bridge.csv --demand 3", "--demand needs --terminals"),
        ("bridge.csv --terminals 1 4 --demand lots", 'demand = "lots" is not a number'),
        ("bridge.csv --terminals 1 1", "both a source and a sink"),
        ("bridge.csv --source 1", "go together"),
        ("bridge.csv --terminals 1 4 --bounds", "--bounds needs --demand"),
        ("bridge.csv --greedy", "goes with --table"),
        ("bridge.csv --tolerance 0", "goes with --bounds"),
        (f"{DEMAND} --table", "--table takes no --demand"),
    ],
)
def test_bad_input_is_named(run, line, message):
    assert message in run(line, status=2)
