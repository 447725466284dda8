"""The independent random parts of a system, as a Formula sees them."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeAlias

from symrel.base.errors import quoted
from symrel.model.quantities import Quantity


@dataclass(frozen=True)
class Kind:
    """A sort of component, and what its probabilities of working and of failing are called.

    `up` and `down` are the stems of its symbols, and the keywords are those of `evaluate`.
    Formulas are written in the `down` symbol by default if `by_failure` is set.
    """

    noun: str
    up: str = "p"
    down: str = "q"
    up_keyword: str = "p"
    down_keyword: str = "q"
    by_failure: bool = False


LINK = Kind("link")
NODE = Kind("node", "alpha", "beta", "node_p", "node_q")
BLOCK = Kind("component")
GATE = Kind("gate", by_failure=True)


@dataclass(frozen=True)
class _Named:
    kind: Kind
    name: Hashable

    def __str__(self) -> str:
        return f"{self.kind.noun} {quoted(self.name)}"


@dataclass(frozen=True)
class TwoState(_Named):
    """A component that has failed (state 0) or works (state 1). `p` is the model's own value."""

    p: Quantity | None = None
    label: str | None = None

    @property
    def states(self) -> tuple[Hashable, ...]:
        """What each state is called."""
        return ("down", "up")

    @property
    def working(self) -> int | None:
        """The number of the state in which the component is sound."""
        return 1


@dataclass(frozen=True)
class MultiState(_Named):
    """A component with a law of its own: state i has probability ``weights[i]``.

    The weights are Fractions or SymPy expressions, and sum to 1. Their symbols are keywords of
    `evaluate`. With `own_symbols`, as for a gate's fault model, each component has its own copy
    of them in the closed form. `working` is None for what cannot be said to fail, such as the
    input of a circuit.
    """

    states: tuple[Hashable, ...]
    weights: tuple[Quantity, ...]
    working: int | None = None
    own_symbols: bool = False


Component: TypeAlias = TwoState | MultiState
