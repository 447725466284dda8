"""What a node does with a message: the rule of Tang, Ai, Shao and Zhang, and its repair."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symrel.derivations.arcs import Arc, leaving
from symrel.derivations.connection import ends_of, node_numbers
from symrel.model.connectivity import Connectivity


class Packet(NamedTuple):
    """A message bound for a node.

    Its marks number the components from 1, and are negative for those that are down. `travelled`
    lists the arcs that it has gone forward along. It came by `link`, unless it is the first.
    """

    node: int
    marks: tuple[int, ...] = ()
    travelled: tuple[Arc, ...] = ()
    link: int | None = None


class Rule(ABC):
    """Sending forward, which both rules do alike."""

    def __init__(self, question: Connectivity) -> None:
        self.source, self.sink = ends_of(question)
        self._leaving = leaving(question.network)

    @abstractmethod
    def replies(self, message: Packet) -> list[Packet]:
        """Return what a message's node sends on. The sink sends nothing."""

    def kept(self, message: Packet) -> Packet:
        """Return a message as the sink keeps it."""
        return message

    def _unmentioned(self, message: Packet) -> list[Arc]:
        mentioned = set(map(abs, message.marks))
        return [arc for arc in self._leaving[message.node] if arc.link + 1 not in mentioned]

    def _forward(self, message: Packet, arcs: Sequence[Arc]) -> Iterator[Packet]:
        """Send a copy down each arc, with that arc up and the earlier ones down."""
        for i, arc in enumerate(arcs):
            marks = (*message.marks, *_down(arcs[:i]), arc.link + 1)
            yield Packet(arc.head, marks, (*message.travelled, arc), arc.link)

    def _back(self, message: Packet, marks: Sequence[int]) -> Iterator[Packet]:
        """Send a copy, with these marks added, back along each arc that it came in by."""
        for arc in message.travelled:
            if arc.head == message.node:
                yield Packet(arc.tail, message.marks + tuple(marks), message.travelled, arc.link)


class Printed(Rule):
    """A message goes back only if this node has just added to it. Otherwise it is lost."""

    def replies(self, message: Packet) -> list[Packet]:
        """Return the copies that go forward, and then those that go back."""
        arcs = [] if message.node == self.sink else self._unmentioned(message)
        return [*self._forward(message, arcs), *self._back(message, _down(arcs))] if arcs else []


class Repaired(Rule):
    """A message always steps back, and never enters a node that it has reached before.

    A node that can fail marks itself up, and returns one more copy with itself down.
    """

    def __init__(self, question: Connectivity) -> None:
        super().__init__(question)
        self._own_mark = {node: i + 1 for node, i in node_numbers(question).items()}

    def replies(self, message: Packet) -> list[Packet]:
        """Return the copies that go forward, and then those that go back."""
        if message.node == self.sink:
            return []
        signed = self.kept(message)
        refused = [] if signed is message else [*self._back(message, [-signed.marks[-1]])]
        reached = {self.source, *(arc.head for arc in message.travelled)}
        arcs = [arc for arc in self._unmentioned(message) if arc.head not in reached]
        return [*self._forward(signed, arcs), *self._back(signed, _down(arcs)), *refused]

    def kept(self, message: Packet) -> Packet:
        """Return a message with its node marked up, if that node can fail."""
        mark = self._own_mark.get(message.node)
        if mark is None or mark in message.marks:
            return message
        return message._replace(marks=(*message.marks, mark))


def _down(arcs: Sequence[Arc]) -> list[int]:
    return [-(arc.link + 1) for arc in arcs]
