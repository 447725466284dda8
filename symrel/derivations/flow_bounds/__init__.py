"""Dynamic bounds on a multi-state flow, by bringing in one capacity level at a time."""

from symrel.derivations.flow_bounds.result import FlowBounds, flow_bounds

__all__ = ["FlowBounds", "flow_bounds"]
