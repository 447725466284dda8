"""What a sampler is asked for, and the estimate that its count gives."""

import secrets
from dataclasses import dataclass
from typing import Any

from symrel.algebra.intervals import Estimate
from symrel.base.errors import SymrelError, quoted
from symrel.base.limits import require
from symrel.model.quantities import rational


@dataclass(frozen=True)
class Sampling:
    """The number of samples, the seed and the confidence, all checked."""

    samples: int
    seed: int
    confidence: float

    @classmethod
    def of(cls, samples: Any, seed: Any, confidence: Any) -> "Sampling":
        """Check a sampler's arguments. With no seed, one is drawn, for the estimate to show."""
        level = rational(confidence, "confidence")
        if not 0 < level < 1:
            raise SymrelError(f"confidence = {confidence} must lie between 0 and 1, as 0.95 does")
        chosen = secrets.randbits(32) if seed is None else _whole(seed, "seed", 0)
        return cls(_whole(samples, "samples", 1), chosen, float(level))

    def batches(self, size: int) -> list[tuple[tuple[int, int], int]]:
        """Return each batch's seed and number of samples. They do not depend on who runs them."""
        require("steps", self.samples // size, "the batches of samples", "Take fewer samples.")
        starts = enumerate(range(0, self.samples, size))
        return [((self.seed, i), min(size, self.samples - start)) for i, start in starts]

    def estimate(self, hits: int) -> Estimate:
        """Return the share of hits with Clopper and Pearson's interval, which holds at 0 and 1."""
        from scipy.special import betaincinv

        misses, tail = self.samples - hits, (1 - self.confidence) / 2
        lower = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
        upper = float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0
        return Estimate(hits / self.samples, lower, upper, self.confidence, self.samples, self.seed)


def _whole(value: Any, what: str, least: int) -> int:
    number = rational(value, what)
    if number.denominator != 1 or number < least:
        raise SymrelError(f"{what} = {quoted(value)} is not a whole number from {least} up")
    return number.numerator
