"""Random circuits, and brute force over their inputs and faults. It shares no code with symrel."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from hypothesis import strategies as st

import symrel as sr

FUNCTIONS = {
    "and": all,
    "or": any,
    "nand": lambda bits: not all(bits),
    "nor": lambda bits: not any(bits),
    "xor": lambda bits: sum(bits) % 2,
    "xnor": lambda bits: sum(bits) % 2 == 0,
    "not": lambda bits: not bits[0],
    "buf": lambda bits: bits[0],
    "majority": lambda bits: sum(bits) >= 2,
}
VALUES = {"q": Fraction(2, 23), "q_0": Fraction(1, 7), "q_1": Fraction(1, 11)}


def computed(kind, bits):
    if kind in FUNCTIONS:
        return int(FUNCTIONS[kind](bits))
    return int(kind[int("0" + "".join(map(str, bits)), 2)])


class Case(NamedTuple):
    """`faults` has "flip", "stuck", None, or a list of (truth table, probability) for each gate."""

    inputs: list
    gates: list
    outputs: list
    faults: dict
    chances: dict
    keywords: dict

    @property
    def circuit(self):
        return sr.Circuit(self.inputs, self.gates, self.outputs)

    @property
    def fault(self):
        return {x: sr.RandomSwitch(y) if isinstance(y, list) else y for x, y in self.faults.items()}

    @property
    def values(self):
        names = {"flip": ["q"], "stuck": ["q_0", "q_1"]}
        return {
            x: VALUES[x] for model in names if model in self.faults.values() for x in names[model]
        }


def _states(model, values):
    """Each state of a gate, as a function of its sound output and its inputs, with its chance."""
    if model == "flip":
        return [(lambda y, _: y, 1 - values["q"]), (lambda y, _: 1 - y, values["q"])]
    if model == "stuck":
        sound = (lambda y, _: y, 1 - values["q_0"] - values["q_1"])
        return [sound, (lambda *_: 0, values["q_0"]), (lambda *_: 1, values["q_1"])]
    if model is None:
        return [(lambda y, _: y, 1)]
    return [(lambda _, bits, table=table: computed(table, bits), p) for table, p in model]


def run(case, vector, behaviours=None):
    wires = dict(zip(case.inputs, vector, strict=True))
    for i, (name, kind, inputs) in enumerate(case.gates):
        bits = [wires[wire] for wire in inputs]
        sound = computed(kind, bits)
        wires[name] = behaviours[i](sound, bits) if behaviours else sound
    return tuple(wires[wire] for wire in case.outputs)


def fault_patterns(case, values=VALUES):
    for choice in product(*(_states(case.faults[name], values) for name, _, _ in case.gates)):
        yield (
            [behaviour for behaviour, _ in choice],
            prod((p for _, p in choice), start=Fraction(1)),
        )


def on_vector(case, vector, values=VALUES):
    right = run(case, vector)
    return sum(p for each, p in fault_patterns(case, values) if run(case, vector, each) == right)


def reliability(case, values=VALUES):
    return sum(r * on_vector(case, vector, values) for vector, r in case.chances.items())


def by_signal_probabilities(case):
    """The independence rule: on each vector, a gate's inputs are taken to be independent."""
    total = 0
    for vector, r in case.chances.items():
        one = dict(zip(case.inputs, vector, strict=True))
        for name, kind, inputs in case.gates:
            one[name] = sum(
                p
                * behaviour(computed(kind, bits), bits)
                * prod(one[x] if bit else 1 - one[x] for x, bit in zip(inputs, bits, strict=True))
                for bits in product((0, 1), repeat=len(inputs))
                for behaviour, p in _states(case.faults[name], VALUES)
            )
        right = zip(case.outputs, run(case, vector), strict=True)
        total += r * prod(one[wire] if bit else 1 - one[wire] for wire, bit in right)
    return total


@st.composite
def cases(draw, max_inputs=3, max_gates=5, max_outputs=3, models=("flip", "stuck", "switch", None)):
    """Circuits with fan-out, repeated wires and constants, and an input law of either sort."""
    random = draw(st.randoms(use_true_random=True))
    inputs = [f"i{n}" for n in range(random.randint(1, max_inputs))]
    wires, gates, faults = list(inputs), [], {}

    def table(arity):
        return "".join(random.choices("01", k=2**arity))

    for n in range(random.randint(1, max_gates)):
        kind = random.choice([*FUNCTIONS, "table", "table"])
        arity = {"not": 1, "buf": 1, "majority": 3}.get(kind, random.choice([1, 2, 2, 2, 3, 5]))
        if kind == "table":
            arity = random.choice([0, arity, arity, arity])
            kind = table(arity)
        gates.append((f"g{n}", kind, random.choices(wires[-5:], k=arity)))
        wires.append(f"g{n}")
        faults[f"g{n}"] = random.choice(models)
        if faults[f"g{n}"] == "switch":
            sound = "".join(str(computed(kind, x)) for x in product((0, 1), repeat=arity))
            chances = [Fraction(7, 10), Fraction(2, 10), Fraction(1, 10)]
            faults[f"g{n}"] = list(zip([sound, table(arity), table(arity)], chances, strict=True))
    outputs = list(
        dict.fromkeys([wires[-1], *random.choices(wires, k=random.randrange(max_outputs))])
    )
    vectors = list(product((0, 1), repeat=len(inputs)))
    if random.random() < 0.3:
        counts = {
            x: random.randint(1, 9) for x in random.sample(vectors, random.randint(1, len(vectors)))
        }
        chances = {x: Fraction(count, sum(counts.values())) for x, count in counts.items()}
        return Case(inputs, gates, outputs, faults, chances, {"joint": chances})
    ones = [Fraction(random.randint(0, 5), 5) for _ in inputs]
    ones = ones if random.random() < 0.7 else [Fraction(1, 2)] * len(inputs)
    chances = {
        x: prod(r if bit else 1 - r for r, bit in zip(ones, x, strict=True)) for x in vectors
    }
    return Case(inputs, gates, outputs, faults, chances, {"inputs": ones})
