"""The network in SimPy: a store for each node, and a channel each way for each link."""

from collections.abc import Generator, Iterator
from typing import Any, TypeAlias

import simpy

from symrel.base.limits import require
from symrel.base.watch import Watch
from symrel.derivations.growth import USE_RELIABILITY
from symrel.derivations.message_passing.rules import Packet, Rule

Process: TypeAlias = Generator[simpy.Event, Any, None]
Held: TypeAlias = tuple[int, tuple[int, ...]]  # a node, and the marks of a message in its store


class Channel:
    """One direction of a link. It holds any number of messages, each for one tick."""

    def __init__(self, clock: simpy.Environment, end: simpy.Store) -> None:
        self._clock, self._end = clock, end

    def send(self, message: Packet) -> None:
        """Put a message into the store at the far end, one tick from now."""
        self._clock.timeout(1, message).callbacks.append(self._deliver)

    def _deliver(self, arrival: simpy.Event) -> None:
        self._end.put(arrival.value)


class Simulation:
    """Each node is a process that takes messages from its store and answers them by the rule."""

    def __init__(self, rule: Rule, nodes: int) -> None:
        self._rule, self._clock = rule, simpy.Environment()
        self._stores = [simpy.Store(self._clock) for _ in range(nodes)]
        self._channels: dict[tuple[int | None, int], Channel] = {}
        self._held: list[Held] = []

    def ticks(self) -> Iterator[list[Held]]:
        """Yield the messages that the nodes hold at each tick, until none is on its way."""
        for store in self._stores:
            self._clock.process(self._node(store))
        self._stores[self._rule.source].put(Packet(self._rule.source))
        earlier = 0
        with Watch("passing messages", advice=USE_RELIABILITY) as watch:
            while (now := self._clock.peek()) != simpy.core.Infinity:
                self._held = []
                while self._clock.peek() == now:
                    before = len(self._held)
                    self._clock.step()
                    if len(self._held) > before:
                        require("steps", earlier + before + 1, "the messages", USE_RELIABILITY)
                        watch.tick()
                earlier += len(self._held)
                yield self._held

    def _node(self, store: simpy.Store) -> Process:
        while True:
            message = yield store.get()
            at_sink = message.node == self._rule.sink
            self._held.append(
                (message.node, self._rule.kept(message) if at_sink else message.marks)
            )
            for reply in self._rule.replies(message):
                self._channel(reply).send(reply)

    def _channel(self, message: Packet) -> Channel:
        key = message.link, message.node
        if key not in self._channels:
            self._channels[key] = Channel(self._clock, self._stores[message.node])
        return self._channels[key]
