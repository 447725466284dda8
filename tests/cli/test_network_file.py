import argparse
import io

import pytest

import symrel as sr
from symrel.cli import network_file


def read(text, words, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    parser = argparse.ArgumentParser()
    network_file.add_network_file(parser)
    return network_file.read(parser.parse_args(["-", *words.split()]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x a b 0.9\n", "--columns=-,source,target,p --directed"),
        ("from,to,up,km\na,b,0.9,3\n", "--columns p=up --ignore km --directed"),
        (
            "junk\na/b/0.1\n",
            "--skip 1 --separator / --no-header --columns source,target,q --directed",
        ),
        (",a,b\na,0,0.9\nb,0,0\n", "--entries p --format matrix --directed"),
    ],
)
def test_options(text, words, monkeypatch):
    assert read(text, words, monkeypatch) == sr.Network([("a", "b", {"p": 0.9})], directed=True)


def test_columns_are_all_by_position_or_all_by_name(monkeypatch):
    with pytest.raises(sr.SymrelError, match="write it as in"):
        read("a b\n", "--columns source,p=up", monkeypatch)


def test_the_ends_that_a_file_names(monkeypatch):
    net = read("p max 3 1\nn 3 s\nn 2 t\na 3 2 5\n", "", monkeypatch)
    assert network_file.named_ends(net) == ([3], [2])
    assert network_file.named_ends(sr.examples.bridge()) == ([], [])
