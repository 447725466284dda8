"""The sizes past which symrel refuses work, and how to move them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from numbers import Real

from symrel.base.errors import SymrelError, TooLarge, listed


@dataclass(frozen=True)
class Limits:
    """The limits in force."""

    file_bytes: float = 200_000_000
    claim_bytes: float = 10_000_000
    nesting: float = 200
    exponent: float = 100_000
    terms: float = 1_000_000
    steps: float = 1_000_000
    memory: float = 4_000_000_000


_DEFAULTS = Limits()
_in_force = ContextVar("limits", default=_DEFAULTS)


def current_limits() -> Limits:
    """Return the limits in force."""
    return _in_force.get()


@contextmanager
def limits(**changes: float) -> Iterator[Limits]:
    """Move some limits for the length of a ``with`` block.

    The limits are ``file_bytes``, ``claim_bytes``, ``nesting`` (depth of brackets), ``exponent``,
    ``terms`` (in one written-out form), ``steps`` (stored by one derivation) and ``memory``
    (bytes that one computation may add to the process).

    >>> import symrel as sr
    >>> with sr.limits(memory=16e9) as in_force:
    ...     in_force.memory, in_force.nesting
    (16000000000.0, 200)
    """
    known = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in known:
            raise SymrelError(f'there is no limit "{name}"; the limits are {listed(known)}')
        if not isinstance(value, Real) or not float(value) > 0:
            raise SymrelError(f"the limit {name} must be a positive number, not {value!r}")
    token = _in_force.set(replace(current_limits(), **changes))
    try:
        yield current_limits()
    finally:
        _in_force.reset(token)


def require(limit: str, amount: float, what: str, advice: str = "") -> None:
    """Raise TooLarge if `amount` passes the named limit. `what` starts the sentence."""
    allowed = getattr(current_limits(), limit)
    if amount > allowed:
        raise TooLarge(
            f"{what} would pass the limit {limit} = {allowed:,.0f}. {advice}{' ' if advice else ''}"
            f"To raise the limit, use `with symrel.limits({limit}=...)` or `--limit {limit}=...`."
        )
