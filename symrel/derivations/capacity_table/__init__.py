"""Every working state of every pair, with its routes, its capacity and its probability."""

from symrel.derivations.capacity_table.result import CapacityTable, capacity_table

__all__ = ["CapacityTable", "capacity_table"]
