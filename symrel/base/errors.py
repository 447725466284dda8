"""The errors and warnings that are meant for users."""

from collections.abc import Iterable
from itertools import islice


class SymrelError(Exception):
    """Bad input, or work that symrel refuses. The message names the cause and the place.

    >>> import symrel as sr
    >>> sr.Network([("a", "b", {"p": 1.2})])
    Traceback (most recent call last):
    symrel.base.errors.SymrelError: p = 1.2 is not a probability (link 1)
    """


class TooLarge(SymrelError):
    """Work that would pass a limit. The message names the limit and says what to call instead.

    >>> import symrel as sr
    >>> with sr.limits(terms=3):
    ...     sr.reliability(sr.examples.bridge(), [1, 4]).expr("expanded")
    Traceback (most recent call last):
    symrel.base.errors.TooLarge: the expanded form ... limit terms = 3...
    """


class SymrelWarning(UserWarning):
    """Input that was ignored, or a guess that changes what it means."""


def quoted(name: object) -> str:
    """Return a name as messages show it: text in quotes, so that 7 and "7" differ."""
    text = str(name)
    if len(text) > 60:
        text = text[:57] + "..."
    return f'"{text}"' if isinstance(name, str) else text


def listed(names: Iterable[object], most: int = 8) -> str:
    """Return the first few names, quoted and joined by commas."""
    first = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def counted(count: int, noun: str) -> str:
    """Return a number with its noun."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
