"""Published backbones, read and solved in a new process, with no kernel loaded beforehand."""

from functools import partial

import symrel as sr
from tests.benchmarks.harness import Case
from tests.published import DATA, FILES


def solved(path):
    return lambda: sr.reliability(sr.read_network(DATA / path)).evaluate(p=0.9)


CASES = [
    Case(
        f"{path.rpartition('/')[2]}, {known['nodes']} nodes",
        partial(solved, path),
        known["all_terminal"],
        seconds=10 if "Kdl" in path else 5,
        megabytes=None if "Kdl" in path else 500,
        needs_data=True,
    )
    for path, known in FILES["networks"].items()
]
