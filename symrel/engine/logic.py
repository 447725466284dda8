"""The diagram of a Boolean function that is given by its ands and ors, built in OxiDD."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from symrel.base.limits import require
from symrel.base.watch import Watch
from symrel.engine.diagram import Builder, Diagram
from symrel.engine.solver import Solver

_FIRST_CAPACITY = 2**20  # nodes; OxiDD cannot grow, so a full table means starting again
_NODE_BYTES = 32


@dataclass(frozen=True)
class LogicSolver(Solver):
    """A function of two-state components. `order` lists them all, from the top of the diagram."""

    order: tuple[int, ...]

    @abstractmethod
    def function(self, works: Sequence[Any], true: Any) -> Any:
        """Combine ``works[component]`` and `true` with ``&``, ``|``, ``^``, ``~`` and ``ite``."""

    def build(self) -> Diagram:
        """Compute the function, and copy its nodes."""
        from oxidd.bdd import BDDManager
        from oxidd.util import DDMemoryError

        capacity = _FIRST_CAPACITY
        while True:
            manager = BDDManager(capacity, capacity // 16, 1)
            try:
                levels = dict(zip(self.order, manager.add_vars(len(self.order)), strict=True))
                works = [manager.var(levels[component]) for component in range(len(levels))]
                return self._copied(self.function(works, manager.true()), manager)
            except DDMemoryError:
                capacity *= 4
                require("memory", capacity * _NODE_BYTES, "the diagram", "Use reliability().")

    def _copied(self, root: Any, manager: Any) -> Diagram:
        builder = Builder((0, 1))
        nodes = {manager.false(): builder.leaf(0), manager.true(): builder.leaf(1)}
        levels: list[dict[Any, Any]] = [{} for _ in self.order]
        waiting = [root]
        with Watch("copying the diagram") as watch:
            while waiting:
                function = waiting.pop()
                if function not in nodes and function not in levels[function.node_level()]:
                    levels[function.node_level()][function] = function.cofactors()
                    waiting += function.cofactors()
                watch.tick()
        for component, level in zip(reversed(self.order), reversed(levels), strict=True):
            rows = [(nodes[low], nodes[high]) for high, low in level.values()]
            nodes.update(zip(level, builder.layer(component, rows), strict=True))
        return builder.finish(nodes[root])


def combined(operation: Callable[[Any, Any], Any], operands: Iterable[Any], empty: Any) -> Any:
    """Combine neighbours, then pairs of neighbours, and so on, so that few results are large."""
    partial: list[Any] = []
    for count, operand in enumerate(operands, 1):
        while count % 2 == 0:
            operand, count = operation(partial.pop(), operand), count // 2
        partial.append(operand)
    for operand in reversed(partial):
        empty = operation(operand, empty)
    return empty
