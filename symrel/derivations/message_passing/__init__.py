"""Disjoint terms in one pass, by a discrete-event simulation of messages."""

from symrel.derivations.message_passing.result import MessagePassing, message_passing

__all__ = ["MessagePassing", "message_passing"]
