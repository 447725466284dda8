"""What a formula can be folded over: anything with + and *, and a way to make constants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

Value: TypeAlias = int | Fraction
Weights: TypeAlias = Sequence[Sequence[Any]]  # [component][state]: a probability, in some ring


@dataclass(frozen=True)
class Ring:
    """A ring. A solver may pick a faster way by `name`; any solver must work without it.

    The elements are floats, NumPy arrays, FLINT's fmpq, fmpq_poly and fmpq_mpoly, in the order
    of the names. `check` sees partial results, and raises if one has grown too large. In a
    ring of `series` that are cut short, a product may vanish; such an element is false.
    """

    name: Literal["float", "array", "rational", "polynomial", "multivariate", "series", "other"]
    constant: Callable[[Value], Any]
    check: Callable[[Any], None] | None = None


def _rational(value: Value) -> Any:
    from flint import fmpq

    return fmpq(value.numerator, value.denominator)


def _polynomial(value: Value) -> Any:
    from flint import fmpq_poly

    return fmpq_poly([_rational(value)])


FLOATS = Ring("float", float)
ARRAYS = Ring("array", float)
RATIONALS = Ring("rational", _rational)
POLYNOMIALS = Ring("polynomial", _polynomial)
