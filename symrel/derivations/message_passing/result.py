"""Message passing as users meet it: each node's messages by tick, and the terms at the sink."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from symrel.algebra.terms import Term, component_names, terms_solver
from symrel.base.errors import SymrelError
from symrel.derivations.connection import Connection, label_of, require_choice
from symrel.derivations.growth import require_room
from symrel.derivations.message_passing.rules import Packet, Printed, Repaired, Rule
from symrel.derivations.notation import counted, sum_of, symbol, times
from symrel.display.document import Block, Cell, Math, Paragraph, Table
from symrel.engine.solver import Solver
from symrel.model.connectivity import Connectivity, FailingNodes

RULES = {"repaired": Repaired, "printed": Printed}
_TABLE_NODES = 6
_TABLE_MESSAGES = 8  # at one tick


def message_passing(
    network: Any,
    source: Any,
    sink: Any,
    failing_nodes: FailingNodes = None,
    *,
    rule: Literal["repaired", "printed"] = "repaired",
) -> "MessagePassing":
    """Simulate messages that spread from the source, and reach the sink as disjoint terms.

    The method is that of Tang, Ai, Shao and Zhang, "Generate network's disjoint MPs based on
    SimEvents simulation" (2016). Their ``"printed"`` rule can lose terms, so its result has only a
    `partial_formula`. The ``"repaired"`` rule is exact.

    >>> import symrel as sr
    >>> run = sr.message_passing(sr.examples.bridge(directed=True), 1, 4)
    >>> [term.marks for term in run.terms]
    [(1, -3, 4), (-1, 2, 5), (1, 3, 5), (1, 3, -5, 4), (1, -3, -4, 2, 5)]
    >>> run.formula.evaluate(p=0.9, exact=True)
    97119/100000
    """
    from symrel.derivations.message_passing.simulation import Simulation

    require_choice("rule", rule, RULES)
    question = Connectivity.of(network, [source, sink], failing_nodes)
    if rule == "printed" and question.failing:
        raise SymrelError("the printed rule has no failing nodes; pass failing_nodes=False")
    chosen = RULES[rule](question)
    require_room([Packet(chosen.source)], chosen.replies, "the messages")
    ticks = Simulation(chosen, len(question.network.nodes)).ticks()
    reader = _Reader(question, chosen, component_names(question))
    return MessagePassing(question, rule, tuple(Tick(i, x, reader) for i, x in enumerate(ticks)))


@dataclass(frozen=True, kw_only=True)
class Message(Term):
    """A term, with its `marks` as the paper writes them: in order, and negative for down.

    A mark counts the links from 1 in the network's order, and the failing nodes after them.
    """

    marks: tuple[int, ...]


@dataclass(frozen=True)
class _Reader:
    question: Connectivity
    rule: Rule
    names: tuple[Hashable, ...]

    def message(self, packet: Packet) -> Message:
        marks = (self.rule.kept(packet) if packet.node == self.rule.sink else packet).marks
        up = frozenset(self.names[mark - 1] for mark in marks if mark > 0)
        return Message(up, frozenset(self.names[-x - 1] for x in marks if x < 0), marks=marks)


@dataclass(frozen=True, eq=False)
class Tick:
    """One tick of the clock."""

    number: int
    packets: Sequence[Packet] = field(repr=False)
    reader: _Reader = field(repr=False)

    @property
    def messages(self) -> dict[Hashable, list[Message]]:
        """The messages that have just reached each node, for the nodes that have any."""
        found: dict[Hashable, list[Message]] = {}
        nodes = self.reader.question.network.nodes
        for packet in sorted(self.packets, key=lambda packet: packet.node):
            found.setdefault(nodes[packet.node], []).append(self.reader.message(packet))
        return found

    @property
    def terms(self) -> list[Message]:
        """The messages that have just reached the sink."""
        return [self.reader.message(x) for x in self.packets if x.node == self.reader.rule.sink]


class MessagePassing(Connection[Tick]):
    """The ticks of `message_passing`."""

    method = "Message passing"
    shown = 12

    def __init__(self, question: Connectivity, rule: str, steps: Sequence[Tick]) -> None:
        self.question, self.rule, self.steps = question, rule, steps

    @cached_property
    def terms(self) -> list[Message]:
        """The messages that the sink keeps, in the order of their arrival."""
        return [term for tick in self.steps for term in tick.terms]

    def _solver(self) -> Solver:
        return terms_solver(self.question, self.terms)

    def _shortfall(self) -> str | None:
        if self.rule == "repaired":
            return None
        return (
            "the printed rule drops messages, so its terms are possibly incomplete "
            "(and can overlap if the network has cycles)"
        )

    def _opening(self) -> Iterator[Block]:
        yield from self._title()
        back = "It sends one more back the way it came, with all those arcs down"
        repair = "A message never enters a node twice. " * (self.rule == "repaired")
        yield Paragraph(
            "At each tick a node sends a copy of each message down each arc that the message does "
            f"not mention, with that arc up and the earlier such arcs down. {back}"
            f"{'' if repair else ', unless there are none'}. {repair}The sink keeps what arrives."
        )

    def _working(self, numbers: range) -> Iterator[Block]:
        ticks, net = [self.steps[i] for i in numbers], self.question.network
        if len(net.nodes) > _TABLE_NODES or any(len(x.packets) > _TABLE_MESSAGES for x in ticks):
            yield Table(
                ["tick", "node", "message"], [x for tick in ticks for x in self._rows(tick)]
            )
            return
        rows: list[list[Cell]] = [
            [str(tick.number), *(self._cell(tick.messages.get(node, [])) for node in net.nodes)]
            for tick in ticks
        ]
        yield Table(["tick", *(f"node {label_of(net, node)}" for node in net.nodes)], rows)

    def _rows(self, tick: Tick) -> Iterator[list[Cell]]:
        net, most = self.question.network, self.widest // 3
        for packet in sorted(tick.packets, key=lambda packet: packet.node)[:most]:
            message = self._written(tick.reader.message(packet))
            yield [str(tick.number), label_of(net, net.nodes[packet.node]), message]
        if len(tick.packets) > most:
            yield [str(tick.number), "", f"... ({len(tick.packets) - most:,} more)"]

    def _cell(self, messages: Sequence[Message]) -> Cell:
        return [x for message in messages for x in (", ", self._written(message))][1:]

    def _written(self, message: Message) -> Math:
        return times(self._write.state(self._names[abs(x) - 1], x > 0) for x in message.marks)

    def _closing(self) -> Iterator[Block]:
        sink = self.steps[0].reader.rule.sink
        count = sum(packet.node == sink for tick in self.steps for packet in tick.packets)
        terms = (term for tick in self.steps for term in tick.terms)
        if self.complete:
            yield Paragraph(f"The sink holds {counted(count, 'disjoint term')}.")
            yield sum_of(symbol("R"), map(self._write.term_chance, terms), count, self.widest)
        else:
            yield Paragraph(f"The sink holds {counted(count, 'term')}, possibly incomplete.")
            yield sum_of(symbol("S"), map(self._written, terms), count, self.widest)

    def __repr__(self) -> str:
        note = ", printed rule: possibly incomplete" * (not self.complete)
        return f"<MessagePassing: {counted(len(self), 'tick')}{note}>"
