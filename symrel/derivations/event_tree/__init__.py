"""Success and failure events by De Morgan's law, with failing nodes and with bounds."""

from symrel.derivations.event_tree.events import Event
from symrel.derivations.event_tree.result import EventTree
from symrel.derivations.event_tree.run import event_tree

__all__ = ["Event", "EventTree", "event_tree"]
