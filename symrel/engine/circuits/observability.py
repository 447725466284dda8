"""The input vectors on which one gate's flip, with no other fault, reaches an output."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from math import inf
from typing import Any, TypeVar

from symrel.base.limits import current_limits, require
from symrel.base.watch import Watch
from symrel.engine.circuits.bdds import Space
from symrel.engine.circuits.netlist import Netlist

T = TypeVar("T")

_NODE_BYTES = 200
_ROOM = 40  # the nodes to allow at first, against those of the sound circuit
_ADVICE = "sample_circuit() or --samples estimates the reliability."


def observabilities(netlist: Netlist, measure: Callable[[Space, Any], T]) -> dict[int, T]:
    """Return, by component, the `measure` of the inputs on which each faulty cell is observed."""
    most = int(min(current_limits().memory / _NODE_BYTES, 2**30))
    order, size = _best_order(netlist, most // 8)
    budget = min(_ROOM * size + 2**12, most)
    while True:
        try:
            return _Observer(netlist, order, budget).measured(measure)
        except MemoryError:
            if budget == most:
                require("memory", inf, "the gates' observabilities", _ADVICE)
            budget = min(4 * budget, most)


def _best_order(netlist: Netlist, most: int) -> tuple[Sequence[int], int]:
    """Return the order of the inputs that makes the sound circuit in the fewest nodes."""
    budget = 2**12 + 8 * len(netlist.cells)
    orders = list(dict.fromkeys(_orders(netlist)))
    with Watch("ordering the inputs") as watch:
        while True:
            sizes = {}
            for order in orders:
                watch.tick()
                try:
                    sizes[order] = _Observer(netlist, order, budget).space.size
                except MemoryError:
                    continue
            if sizes:
                return min(sizes.items(), key=lambda item: item[1])
            if budget >= most:
                require("memory", inf, "the diagrams of the circuit's functions", _ADVICE)
            budget = min(6 * budget, most)


def _orders(netlist: Netlist) -> Iterator[tuple[int, ...]]:
    count = len(netlist.inputs)
    searches = [] if netlist.columns else [netlist.depth_first(x) for x in (True, False)]
    for wires in [*searches, range(count)]:
        order = tuple(wire for wire in wires if wire < count)
        yield order
        yield order[::-1]


class _Observer:
    """Holds each wire's sound value, as a function of the inputs."""

    def __init__(self, netlist: Netlist, order: Sequence[int], budget: int) -> None:
        self.netlist, self.outputs = netlist, set(netlist.outputs)
        wires = order[:1] if netlist.columns else order
        self.space = space = Space([netlist.draw(wire) for wire in wires], budget)
        self.values = space.inputs(netlist, {wire: draw for draw, wire in enumerate(wires)})
        for cell in netlist.cells:
            value = cell.logic.run([self.values[x] for x in cell.operands], space.false)
            self.values.append(space.within_budget(value))

    def measured(self, measure: Callable[[Space, Any], T]) -> dict[int, T]:
        """Work back from the outputs. A cell with one reader is observed through that reader."""
        netlist, found = self.netlist, {}
        first = len(netlist.inputs)
        with Watch("following each flip", len(netlist.cells), _ADVICE) as watch:
            for root in range(first, len(self.values)):
                if self._is_inner(root):
                    continue
                waiting = [(root, self._observed(root, watch))]
                while waiting:
                    wire, observed = waiting.pop()
                    cell = netlist.cell(wire)
                    if cell.component is not None:
                        found[cell.component] = measure(self.space, observed)
                    for x in set(cell.operands):
                        if x >= first and self._is_inner(x):
                            changed = self._value(wire, {x: ~self.values[x]}) ^ self.values[wire]
                            waiting.append((x, observed & changed))
                    self.space.tidy()
                    watch.tick()
        return found

    def _is_inner(self, wire: int) -> bool:
        return wire not in self.outputs and len(self.netlist.readers[wire]) == 1

    def _observed(self, start: int, watch: Watch) -> Any:
        """Flip one wire, and follow the change for as long as there is any."""
        if start in self.outputs:
            return ~self.space.false
        observed, flipped = self.space.false, {start: ~self.values[start]}
        waiting, last = list(self.netlist.readers[start]), start
        while waiting:
            if (wire := heappop(waiting)) == last:
                continue
            value, last = self._value(wire, flipped), wire
            if wire in self.outputs:
                # Where this output differs the flip is observed, whatever its readers then do.
                observed |= value ^ self.values[wire]
            elif value != self.values[wire]:
                flipped[wire] = value
                for reader in self.netlist.readers[wire]:
                    heappush(waiting, reader)
            self.space.tidy()
            watch.tick(0)
        return observed

    def _value(self, wire: int, flipped: dict[int, Any]) -> Any:
        cell = self.netlist.cell(wire)
        operands = [flipped.get(x, self.values[x]) for x in cell.operands]
        return cell.logic.run(operands, self.space.false)
