"""Samaniego's signature: which failure, in order of time, brings the system down."""

from itertools import pairwise
from math import comb
from typing import Any

from symrel.algebra.formula import Formula
from symrel.analysis.ageing import with_own_laws
from symrel.analysis.premises import require_coherent, system_of
from symrel.base.errors import SymrelError
from symrel.model.components import TwoState


def signature(formula: Formula) -> list[Any]:
    """Return s, where ``s[k - 1]`` is the chance that the k-th failure ends the system's life.

    All orders of failure are equally likely, as with alike lifetimes. Failing nodes count as
    components. Those fixed by `Formula.given` do not, and the sum falls short of 1 by the chance
    that they settle the outcome alone.

    >>> import symrel as sr
    >>> sr.signature(sr.reliability(sr.examples.bridge(), [1, 4]))
    [0, 1/5, 3/5, 1/5, 0]
    """
    import sympy

    system = system_of(formula, "signature")
    numbers = [i for i, x in enumerate(system.components) if isinstance(x, TwoState)]
    if others := with_own_laws(system):
        raise SymrelError(f"the signature needs components that are up or down, unlike {others[0]}")
    require_coherent(system, numbers, "the signature")
    counts = system.counts()
    chances = [sympy.Rational(count, comb(len(numbers), k)) for k, count in enumerate(counts)]
    if chances[0] == chances[-1]:
        raise SymrelError("no failure changes whether this system works, so it has no signature")
    return [before - after for before, after in pairwise(reversed(chances))]
