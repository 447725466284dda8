"""Every loop-free route between every two nodes, by n pivots of one matrix."""

from symrel.derivations.route_matrix.result import RouteMatrix, route_matrix

__all__ = ["RouteMatrix", "route_matrix"]
