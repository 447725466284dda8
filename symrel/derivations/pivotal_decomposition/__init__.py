"""Pivotal decomposition, or factoring, with series and parallel steps."""

from symrel.derivations.pivotal_decomposition.result import Decomposition, pivotal_decomposition

__all__ = ["Decomposition", "pivotal_decomposition"]
