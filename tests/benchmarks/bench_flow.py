"""Multi-state flow and the capacity index, with the links in a random order."""

from functools import partial

import symrel as sr
from tests.benchmarks.harness import Case, shuffled
from tests.flow_oracle import with_capacity
from tests.published import PAPERS, PUBLISHED

LEVELS = {int(level): p for level, p in PUBLISHED["grid_flow"]["levels"].items()}


def grid(seed, exact=False):
    net, names = shuffled(with_capacity(sr.examples.grid(4), LEVELS), seed)
    return lambda: float(sr.flow_reliability(net, names[1], names[16], 3).evaluate(exact=exact))


def backbone(name):
    net, _ = shuffled(with_capacity(sr.examples.backbone(name), 1))
    return lambda: sr.capacity_index(net).evaluate(p=0.9)


def evaluated():
    return lambda: sr.flow_bounds(sr.examples.multi_state(), "s", "t", demand=4).evaluated


def targeted(name, prepare, expected):
    return Case(name, prepare, expected, tolerance=1e-12, seconds=5, megabytes=500)


GRID, GRID_VALUE = "4 x 4 grid, four levels a link", PUBLISHED["grid_flow"]["4x4_demand_3"]
CASES = [
    *(targeted(f"{GRID}, shuffle {seed}", partial(grid, seed), GRID_VALUE) for seed in (1, 2)),
    targeted(f"{GRID}, as a fraction", partial(grid, 3, exact=True), GRID_VALUE),
    *(
        targeted(f"All-pairs index of {x}", partial(backbone, x), PUBLISHED["capacity_index"][x])
        for x in ("polska", "nobel-us")
    ),
    Case(
        "Dynamic bounds on the paper's example, in its 155 flow computations",
        evaluated,
        PAPERS["multi_state"]["printed_states_evaluated_at_demand_4"],
    ),
]
