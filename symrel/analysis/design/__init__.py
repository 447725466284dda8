"""Questions of design: how good the parts must be, which design is better, and what to add."""

from symrel.analysis.design.added_link import best_added_link
from symrel.analysis.design.comparison import compare
from symrel.analysis.design.requirement import required_p

__all__ = ["best_added_link", "compare", "required_p"]
