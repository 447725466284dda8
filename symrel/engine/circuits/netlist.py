"""A circuit as the engine sees it: wires and components by number."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from symrel.model.logic import Logic


@dataclass(frozen=True)
class Cell:
    """A gate. It computes `logic`, or with a `component`, the variant for that one's state.

    A variant is a function of the gate's sound output, or of its inputs if `replaces` is set.
    """

    logic: Logic
    operands: tuple[int, ...]
    component: int | None = None
    variants: tuple[Logic, ...] = ()
    replaces: bool = False

    def outcomes(self, operands: Sequence[Any], false: Any) -> list[Any]:
        """Return the gate's output in each state."""
        read = operands if self.replaces else [self.logic.run(operands, false)]
        if self.component is None:
            return list(read)
        return [variant.run(read, false) for variant in self.variants]


@dataclass(frozen=True)
class Netlist:
    """Wires are numbered: first the inputs, then the cells, each after its operands.

    `inputs` has each input's component, whose state is its value. With a joint table, they share
    one component, and `columns` has each input's value in each of its states. Cells that share a
    component fail independently all the same.
    """

    inputs: tuple[int, ...]
    cells: tuple[Cell, ...]
    outputs: tuple[int, ...]
    columns: tuple[tuple[int, ...], ...] | None = None

    @property
    def vector_count(self) -> int:
        """How many input vectors can occur."""
        return len(self.columns[0]) if self.columns else 2 ** len(self.inputs)

    def cell(self, wire: int) -> Cell:
        """Return the cell that drives a wire."""
        return self.cells[wire - len(self.inputs)]

    def draw(self, wire: int) -> tuple[int, int]:
        """Return the component of an input or a faulty cell, and its number of states."""
        if wire < len(self.inputs):
            return self.inputs[wire], self.vector_count if self.columns else 2
        cell = self.cell(wire)
        assert cell.component is not None
        return cell.component, len(cell.variants)

    def compare(
        self,
        inputs: Sequence[Any],
        false: Any,
        choose: Callable[[int, list[Any]], Any],
        keep: Callable[[Any], Any] = lambda value: value,
    ) -> Iterator[Any]:
        """Run the sound and the faulty circuit side by side, and yield where each output is wrong.

        `choose` takes a wire and its cell's outcomes, and returns its actual value. `keep` sees
        each sound value. A value is dropped once nothing more reads it.
        """
        right, actual = dict(enumerate(inputs)), dict(enumerate(inputs))
        for wire, cell in enumerate(self.cells, len(self.inputs)):
            right[wire] = keep(cell.logic.run([right[x] for x in cell.operands], false))
            if cell.component is None and all(actual[x] is right[x] for x in cell.operands):
                actual[wire] = right[wire]
            else:
                actual[wire] = choose(
                    wire, cell.outcomes([actual[x] for x in cell.operands], false)
                )
                if wire in self.output_set:
                    yield right[wire] ^ actual[wire]
            for spent in {wire, *cell.operands}:
                if self.readers[spent][-1:] in ([], [wire]):
                    del right[spent], actual[spent]

    @cached_property
    def output_set(self) -> frozenset[int]:
        """The outputs, for looking up."""
        return frozenset(self.outputs)

    @cached_property
    def depths(self) -> list[int]:
        """For each wire, the most cells on a path to it."""
        depths = [0] * len(self.inputs)
        for cell in self.cells:
            depths.append(1 + max((depths[x] for x in cell.operands), default=0))
        return depths

    @cached_property
    def readers(self) -> list[list[int]]:
        """For each wire, the wires of the cells that read it, in rising order."""
        readers: list[list[int]] = [[] for _ in range(len(self.inputs) + len(self.cells))]
        for wire, cell in enumerate(self.cells, len(self.inputs)):
            for operand in set(cell.operands):
                readers[operand].append(wire)
        return readers

    def depth_first(self) -> list[int]:
        """Return the wires, each as soon after its operands as a search from the outputs has it."""
        operands = [()] * len(self.inputs) + [cell.operands for cell in self.cells]

        def to_visit(wires: Sequence[int]) -> list[int]:
            return sorted(wires, key=self.depths.__getitem__, reverse=True)[::-1]

        order, seen, stack = [], set(), to_visit(self.outputs)
        while stack:
            wire = stack.pop()
            if wire < 0:
                order.append(~wire)
            elif wire not in seen:
                seen.add(wire)
                stack += [~wire, *to_visit(operands[wire])]
        return order
