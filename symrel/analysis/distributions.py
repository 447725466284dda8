"""The lifetime of one component: exponential, Weibull, or from SymPy or SciPy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from symrel.algebra.expressions import to_sympy
from symrel.base.errors import SymrelError, listed, quoted
from symrel.model.quantities import exact, is_symbolic, rational


def time_symbol() -> Any:
    """Return the t of the work. Results have a plain t, like every other symbol of symrel."""
    import sympy

    return sympy.Symbol("t", positive=True)


def amount(value: Any, keyword: str, place: str = "") -> Any:
    """Return a rate or a time as a Fraction, an expression or an array, and never negative."""
    where = f" ({place})" if place else ""
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0):
        try:
            array = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise SymrelError(f"{keyword} must hold only numbers{where}") from None
        bad = ~(np.isfinite(array) & (array >= 0))
        if bad.any():
            raise SymrelError(f"{keyword} = {array[bad][0]} is not a number from 0 up{where}")
        return array
    if is_symbolic(value):
        if keyword != "t" and any(symbol.name == "t" for symbol in value.free_symbols):
            raise SymrelError(f"{keyword} depends on t{where}; give R(t) as the lifetime instead")
        number, negative = exact(value), value.is_nonnegative is False
    else:
        number = rational(value.item() if isinstance(value, np.ndarray) else value, keyword, place)
        negative = number < 0
    if negative:
        raise SymrelError(f"{keyword} = {value} is negative{where}")
    return number


def as_floats(quantity: Any) -> Any:
    """Return a checked quantity as a float or an array."""
    if is_symbolic(quantity) and quantity.free_symbols:
        names = listed(sorted(map(str, quantity.free_symbols)))
        raise SymrelError(f"arrays and SciPy lifetimes need numbers throughout, not {names}")
    return quantity if isinstance(quantity, np.ndarray) else float(quantity)


def as_expression(quantity: Any) -> Any:
    """Return a checked quantity in SymPy."""
    if isinstance(quantity, np.ndarray):
        raise SymrelError("exact and symbolic results take single numbers, not arrays")
    return to_sympy(quantity)


class Lifetime(ABC):
    """When a component fails. Any chance of a negative lifetime counts as failure at the start."""

    @abstractmethod
    def chances(self, times: Any) -> tuple[Any, Any]:
        """Return the chances of having failed and of working, each to full precision."""

    @abstractmethod
    def density(self, times: Any) -> Any:
        """Return the density of the time of failure."""

    @abstractmethod
    def survival(self) -> Any:
        """Return the chance of working, in terms of `time_symbol`."""


@dataclass(frozen=True, eq=False)
class Weibull(Lifetime):
    """Works with the chance ``exp(-(rate * t)**shape)``. With shape 1 it is exponential."""

    rate: Any
    shape: Any = Fraction(1)

    def chances(self, times: Any) -> tuple[Any, Any]:
        """Return the chances of having failed and of working."""
        wear = (as_floats(self.rate) * times) ** as_floats(self.shape)
        return -np.expm1(-wear), np.exp(-wear)

    def density(self, times: Any) -> Any:
        """Return the density of the time of failure."""
        rate, shape, works = as_floats(self.rate), as_floats(self.shape), self.chances(times)[1]
        return np.where(works * rate > 0, shape * rate * (rate * times) ** (shape - 1) * works, 0)

    def survival(self) -> Any:
        """Return the chance of working."""
        import sympy

        rate, shape = as_expression(self.rate), as_expression(self.shape)
        return sympy.exp(-(rate**shape) * time_symbol() ** shape) if rate != 0 else sympy.S.One


@dataclass(frozen=True, eq=False)
class FromSciPy(Lifetime):
    """A continuous distribution of scipy.stats, in its old style or its new."""

    distribution: Any

    def chances(self, times: Any) -> tuple[Any, Any]:
        """Return the chances of having failed and of working."""
        works = getattr(self.distribution, "sf", None) or self.distribution.ccdf
        return self.distribution.cdf(times), works(times)

    def density(self, times: Any) -> Any:
        """Return the density. Far out in a tail SciPy can give NaN where 0 is meant."""
        return np.where(self.chances(times)[1] > 0, self.distribution.pdf(times), 0)

    def survival(self) -> Any:
        """Refuse: SciPy gives only numbers."""
        raise SymrelError(
            "a SciPy lifetime gives floats only: give t, and leave out exact=True and symbols. "
            "For a formula, give a sympy.stats variable or an expression in t"
        )


@dataclass(frozen=True, eq=False)
class Written(Lifetime):
    """A survival function in SymPy. It is evaluated by SymPy, so no code is generated from it."""

    expression: Any

    def chances(self, times: Any) -> tuple[Any, Any]:
        """Return the chances of having failed and of working."""
        failed, works = self._table((1 - self.expression, self.expression), times, (1.0, 0.0))
        return failed, works

    def density(self, times: Any) -> Any:
        """Return the density of the time of failure."""
        return self._table((self._density, self.expression), times, (0.0, 0.0))[0]

    def survival(self) -> Any:
        """Return the chance of working."""
        return self.expression

    @cached_property
    def _density(self) -> Any:
        return -self.expression.diff(time_symbol())

    def _table(self, expressions: tuple[Any, Any], times: Any, last: tuple[float, float]) -> Any:
        """Evaluate up to the time when the second is 0; past it, exp(-exp(t)) would never end."""
        import sympy

        t = time_symbol()
        as_floats(self.expression.xreplace({t: 1}))
        distinct, places = np.unique(times, return_inverse=True)
        table = np.tile(last, (len(distinct), 1))
        for row, time in zip(table, distinct, strict=True):
            # With this many digits, 1 - R(t) keeps its own while it is above 1e-100.
            point = {t: sympy.Float(float(time) or 1e-300, 120)}
            values = [x.xreplace(point).evalf(120) for x in expressions]
            if not all(x.is_Number and x.is_finite and x > -1e-100 for x in values):
                raise SymrelError(
                    f"the lifetime {self.expression} is no survival function at t = {time:g}; "
                    "it must fall from at most 1 and stay at or above 0"
                )
            row[:] = [max(float(x), 0.0) for x in values]
            if row[1] == 0:
                break
        return [column[places].reshape(np.shape(times)) for column in table.T]


def lifetime_of(given: Any, keyword: str, place: str) -> Lifetime:
    """Read a SciPy distribution, a SymPy random variable, or R(t) as a SymPy expression."""
    if is_symbolic(given):
        return _written(given, keyword, place)
    if hasattr(given, "pdf") and (hasattr(given, "sf") or hasattr(given, "ccdf")):
        try:
            usable = np.shape(chance := given.cdf(1.0)) == () and 0 <= chance <= 1
        except TypeError:
            usable = False
        if not usable:
            raise SymrelError(f"{keyword} needs one valid value for each parameter ({place})")
        return FromSciPy(given)
    raise SymrelError(
        f"{keyword} = {quoted(given)} is neither a continuous distribution of scipy.stats or "
        f"sympy.stats nor an expression in t ({place}); for a constant failure rate, give rate"
    )


def _written(given: Any, keyword: str, place: str) -> Written:
    import sympy
    from sympy.stats import cdf
    from sympy.stats.rv import is_random, pspace

    t = time_symbol()
    if is_random(given):
        if not pspace(given).is_Continuous:
            raise SymrelError(f"{keyword} must be a continuous random variable ({place})")
        return Written(_spread(1 - cdf(given)(t)))
    times = {symbol: t for symbol in given.free_symbols if symbol.name == "t"}
    if not times:
        raise SymrelError(f"{keyword} = {given} has no symbol t ({place}); give R(t)")
    written = Written(_spread(given.xreplace(times)))
    if written.expression.subs(t, 0) == 0:
        raise SymrelError(f"{keyword} = {given} is 0 at t = 0 ({place}); give R(t), not 1 - R(t)")
    if written.expression.free_symbols == {t} and not written.expression.has(sympy.Integral):
        trials = np.logspace(-9, 9, 19)
        written.chances(trials)
        written.density(trials)
    return written


def _spread(expression: Any) -> Any:
    """Return an expression free of floats, with (rate * t)**k as rate**k * t**k."""
    import sympy

    return sympy.expand_power_base(to_sympy(exact(expression)))
