"""Answers that are not exact. Each shows its interval, and neither passes for a float."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Bounds:
    """An interval that is sure to hold the exact value.

    >>> Bounds(0.25, 0.5).width, 0.3 in Bounds(0.25, 0.5)
    (0.25, True)
    """

    lower: float
    upper: float

    @property
    def width(self) -> float:
        """The distance between the ends."""
        return self.upper - self.lower

    def __contains__(self, value: float) -> bool:
        return self.lower <= value <= self.upper


@dataclass(frozen=True)
class Estimate:
    """A sampled value, with an interval that holds the exact one with about this `confidence`.

    >>> print(Estimate(0.5, 0.47, 0.53, confidence=0.95, samples=1000, seed=1))
    about 0.5 (95% confidence interval 0.47 to 0.53; 1,000 samples, seed 1)
    """

    value: float
    lower: float
    upper: float
    confidence: float
    samples: int
    seed: int

    def __contains__(self, value: float) -> bool:
        return self.lower <= value <= self.upper

    def __str__(self) -> str:
        digits = 6
        while digits < 17 and f"{self.lower:.{digits - 2}g}" == f"{self.upper:.{digits - 2}g}":
            digits += 1
        value, lower, upper = (f"{x:.{digits}g}" for x in (self.value, self.lower, self.upper))
        return (
            f"about {value} ({100 * self.confidence:g}% confidence interval {lower} to {upper}; "
            f"{self.samples:,} samples, seed {self.seed})"
        )
