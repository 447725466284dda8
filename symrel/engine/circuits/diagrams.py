"""The diagram that is 1 when every output of a circuit is right."""

from collections.abc import Iterator, Sequence
from typing import Any

from symrel.base.watch import Watch
from symrel.engine.circuits.bdds import Space
from symrel.engine.circuits.netlist import Netlist
from symrel.engine.diagram import Diagram

_FIRST_BUDGET = 2**12
_GROWTH = 6


def diagram_within(netlist: Netlist, budget: int) -> Diagram | None:
    """Return the diagram, or None if no order that is tried makes it within this many nodes.

    All orders get a small budget before any gets a large one, so a bad order costs little.
    """
    orders = list(dict.fromkeys(_orders(netlist)))
    budgets = [budget]
    while budgets[0] > _GROWTH * (_FIRST_BUDGET + 4 * len(netlist.cells)):
        budgets.insert(0, budgets[0] // _GROWTH)
    with Watch("building the diagram", sum(budgets) * len(orders)) as watch:
        for allowed in budgets:
            for order in orders:
                try:
                    space, function = _all_right(netlist, order, allowed, watch)
                except MemoryError:
                    watch.tick(allowed)
                else:
                    return space.diagram(function)
    return None


def _orders(netlist: Netlist) -> Iterator[tuple[int, ...]]:
    """Yield orders of the wires that draw a state. A joint table goes first, as wire 0."""
    count = len(netlist.inputs)
    wires = [x for x in netlist.depth_first() if x < count or netlist.cell(x).component is not None]
    inputs, cells = [x for x in wires if x < count], [x for x in wires if x >= count]
    if netlist.columns:
        inputs = [0]
    else:
        yield tuple(wires)
        yield tuple(wires[::-1])
    # With the inputs on top, each input vector has a part of the diagram to itself.
    if netlist.columns or count <= 20:
        yield (*inputs, *cells[::-1])
        yield (*inputs, *cells)


def _all_right(
    netlist: Netlist, order: Sequence[int], budget: int, watch: Watch
) -> tuple[Space, Any]:
    space = Space([_draw(netlist, wire) for wire in order], budget)
    draws = {wire: draw for draw, wire in enumerate(order)}
    constants = [space.false, ~space.false]
    if netlist.columns:
        inputs = [space.select(0, [constants[x] for x in column]) for column in netlist.columns]
    else:
        inputs = [space.select(draws[wire], constants) for wire in range(len(netlist.inputs))]

    def choose(wire: int, outcomes: list[Any]) -> Any:
        watch.tick(0)
        return space.select(draws[wire], outcomes) if wire in draws else outcomes[0]

    wrong = space.false
    for difference in netlist.compare(inputs, space.false, choose, space.within_budget):
        wrong = space.within_budget(wrong | difference)
    return space, ~wrong


def _draw(netlist: Netlist, wire: int) -> tuple[int, int]:
    if wire < len(netlist.inputs):
        return netlist.inputs[wire], netlist.vector_count if netlist.columns else 2
    cell = netlist.cell(wire)
    assert cell.component is not None
    return cell.component, len(cell.variants)
