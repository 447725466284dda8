"""Circuits with faulty gates: diagrams, tensor contraction, sampling and observability."""
