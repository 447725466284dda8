"""Circuits made redundant."""

from collections.abc import Hashable

from symrel.model.circuit import Circuit, Gate, require_circuit

_COPIES = (1, 2, 3)


def tmr(circuit: Circuit, perfect_voters: bool = False) -> Circuit:
    """Return the circuit with triple modular redundancy: three copies, and a vote on each output.

    The copies of gate g are ``g.1``, ``g.2`` and ``g.3``. Each voter is one majority gate with
    the name of its output, and fails like any other gate unless `perfect_voters` is set.

    >>> import symrel as sr
    >>> tripled = sr.tmr(sr.Circuit(["a"], [("y", "not", ["a"])]), perfect_voters=True)
    >>> sr.circuit_reliability(tripled).polynomial().as_expr()
    2*q**3 - 3*q**2 + 1
    """
    inputs = set(require_circuit(circuit).inputs)
    taken = set(map(str, circuit.levels))
    copies: dict[tuple[Hashable, int], Hashable] = {(x, k): x for x in inputs for k in _COPIES}
    gates = []
    for k in _COPIES:
        for gate in circuit.gates:
            name = f"{gate.name}.{k}"
            while name in taken:
                name += "'"
            taken.add(name)
            copies[gate.name, k] = name
            gates.append(gate.rewired(name, [copies[wire, k] for wire in gate.inputs]))
    voters = [
        Gate(wire, "majority", [copies[wire, k] for k in _COPIES], perfect=perfect_voters)
        for wire in circuit.outputs
        if wire not in inputs
    ]
    return Circuit(circuit.inputs, gates + voters, circuit.outputs)
