"""Walking the tree that a method grows, and refusing one that is too large before it is grown."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import TypeVar

from symrel.base.limits import current_limits, require
from symrel.base.watch import Watch

T = TypeVar("T")

USE_RELIABILITY = "Use reliability(), which lists nothing."
_SAMPLE = 100
_MARGIN = 2  # an estimate refuses only what is this many times too large


def require_room(
    roots: Sequence[T],
    children: Callable[[T], Sequence[T]],
    what: str,
    advice: str = USE_RELIABILITY,
    limit: str = "steps",
    size: Callable[[T], float] = lambda _: 1,
) -> None:
    """Raise TooLarge if a sample shows that the tree would pass a limit by far.

    Each level is thinned to a few members that stand for the rest (Rubinstein's stochastic
    enumeration). A tree that slips through is stopped by its own count.
    """
    random, allowed = Random(0), getattr(current_limits(), limit)
    level, weight, total = list(roots), 1.0, 0.0
    with Watch("estimating the size", advice=advice) as watch:
        while level:
            total += weight * sum(map(size, level))
            if total > _MARGIN * allowed:
                require(limit, total, f"{what}, judged by a sample,", advice)
            if len(level) > _SAMPLE:
                weight *= len(level) / _SAMPLE
                level = random.sample(level, _SAMPLE)
            parents, level = level, []
            for parent in parents:
                level += children(parent)
                watch.tick()


def walk(roots: Sequence[T], children: Callable[[T], Sequence[T]]) -> Iterator[T]:
    """Yield the members of a tree depth first, each before its children."""
    stack = list(reversed(roots))
    while stack:
        member = stack.pop()
        yield member
        stack += reversed(children(member))
