"""Connectivity of a network: reduce, order, then sweep."""
