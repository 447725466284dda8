"""The published circuits, read from their files, with gates that flip with probability 0.05."""

from fractions import Fraction
from functools import partial
from io import StringIO
from pathlib import PurePath

import symrel as sr
from tests.benchmarks.harness import Case, refusing
from tests.published import DATA, FILES

Q = Fraction(1, 20)
Z4ML = "circuits/variants/z4ml_resynthesised.blif"
C432, C499, C880 = (f"circuits/iscas85/{name}.bench" for name in ("c432", "c499", "c880"))
# No outside value is known for most of the large cases, so each is set against another method:
# samples against a plain simulation, and a first-order term against the mean effect of one flip.
TRIALS = 2**20


def formula(path):
    return sr.circuit_reliability(sr.read_circuit(DATA / path))


def value(path):
    return lambda: formula(path).evaluate(q=Q)


def polynomial(path):
    return lambda: float(formula(path).polynomial().eval(Q))


def refusal(path):
    return refusing(value(path))


def samples(path):
    return lambda: sr.sample_circuit(sr.read_circuit(DATA / path), q=Q, samples=10**7).value


def first_order(path):
    return lambda: float(sr.observability(sr.read_circuit(DATA / path)).total)


def simulated(path, one_flip):
    """Return the share of right runs, or with `one_flip` the gates times that of wrong ones."""
    import numpy as np

    circuit, random = sr.read_circuit(DATA / path), np.random.default_rng(1)

    def run():
        right = {x: random.random(TRIALS) < 0.5 for x in circuit.inputs}
        actual, victims = dict(right), random.integers(len(circuit.gates), size=TRIALS)
        for number, gate in enumerate(circuit.gates):
            flips = victims == number if one_flip else random.random(TRIALS) < float(Q)
            right[gate.name] = gate.logic.run([right[x] for x in gate.inputs])
            actual[gate.name] = gate.logic.run([actual[x] for x in gate.inputs]) ^ flips
        wrong = float(np.any([right[x] ^ actual[x] for x in circuit.outputs], axis=0).mean())
        return len(circuit.gates) * wrong if one_flip else 1 - wrong

    return run


def chain(format, gates):
    head, line, tail = {
        "bench": ("INPUT(w0)\nINPUT(b)\nOUTPUT(w{0})\n", "w{1} = NAND(w{0}, b)\n", ""),
        "BLIF": (".inputs w0 b\n.outputs w{0}\n", ".names w{0} b w{1}\n11 0\n", ""),
        "Verilog": ("module m(input w0, b, output w{0});\n", "nand(w{1}, w{0}, b);\n", "endmodule"),
    }[format]
    text = head.format(gates) + "".join(line.format(n, n + 1) for n in range(gates)) + tail
    return lambda: len(sr.read_circuit(StringIO(text)).gates)


def case(what, prepare, path, expected=None, seconds=10, **keywords):
    name, prepared = f"{PurePath(path).stem}, {what}", partial(prepare, path)
    return Case(
        name, prepared, expected, seconds=seconds, megabytes=2000, needs_data=True, **keywords
    )


def against_simulation(path, one_flip, tolerance):
    """The tolerances are about five standard errors of the simulation."""
    peer = partial(simulated, path, one_flip)
    return {"peer": peer, "peer_name": "a plain simulation of 2^20 runs", "tolerance": tolerance}


CASES = [
    *(
        case(what, prepare, path, known["reliability"], tolerance=1e-12)
        for path, known in FILES["circuits"].items()
        for what, prepare in [("exact value", value), ("polynomial in q", polynomial)]
    ),
    case("exact value", value, Z4ML, FILES["circuits_sampled"][Z4ML], tolerance=0.01),
    *(
        case("ten million samples", samples, path, **against_simulation(path, False, tolerance))
        for path, tolerance in [(C432, 0.012), (C499, 0.035), (C880, 0.15)]
    ),
    *(
        case("first-order term", first_order, x, seconds=60, **against_simulation(x, True, 0.008))
        for x in (C432, C499, C880)
    ),
    case("exact value refused", refusal, C432, "refused", seconds=5),
    *(
        Case(f"Reading {gates:,} gates of {format}", partial(chain, format, gates), gates)
        for format in ("bench", "BLIF", "Verilog")
        for gates in (10_000, 100_000)
    ),
]
