"""Networks made by repeating a cell, and their reliability as a function of the number of cells."""

from symrel.analysis.families.family import Family

__all__ = ["Family"]
