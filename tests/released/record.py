"""``python -m tests.released.record`` stores this version's surface, and pickles of its objects."""

import inspect
import json
import pickle
from pathlib import Path

import sympy

import symrel as sr
from symrel.cli.main import _COMMANDS, _parser

FOLDER = Path(__file__).parent
MADE_BY_SYMREL = (sr.Formula, sr.Verdict)  # their constructors are not for users


def public():
    """Yield (name, object) for each public function, class and member."""
    for prefix, module in [("", sr), ("examples.", sr.examples)]:
        for name in sorted(set(module.__all__) - {"examples"}):
            found = getattr(module, name)
            yield prefix + name, found
            for member in vars(found) if inspect.isclass(found) else ():
                if not member.startswith("_"):
                    yield f"{name}.{member}", getattr(found, member)


def arguments(found):
    """Return each argument as ``name``, ``name=default``, ``*name`` or ``**name``.

    One that can be given by position starts with its position.
    """
    is_class = inspect.isclass(found) and not issubclass(found, (BaseException, *MADE_BY_SYMREL))
    if not (is_class or inspect.isroutine(found)) or inspect.ismethoddescriptor(found):
        return []
    return [
        f"{i}: " * (x.kind < x.VAR_POSITIONAL) + str(x.replace(annotation=x.empty))
        for i, x in enumerate(inspect.signature(found).parameters.values())
    ]


def flags(command):
    (commands,) = _parser(command)._subparsers._group_actions
    return sorted(commands.choices[command]._option_string_actions)


def surface():
    names = {name: arguments(found) for name, found in public()}
    return names | {f"symrel {command}": flags(command) for command in _COMMANDS}


def objects():
    net, c17, q = sr.examples.capacity_bridge(), sr.examples.c17(), sympy.Symbol("q")
    R = sr.reliability(net, [1, 4])
    return {
        "network": net,
        "circuit": c17,
        "switch": sr.RandomSwitch({"a | b": 1 - q, "a": q}),
        "reliability": R,
        "unreliability": sr.reliability(net, [1, 4], True).given(node_p=0.9).complement(),
        "derived": sr.disjoint_products(net, 1, 4).formula,
        "capacity": sr.expected_capacity(net, 1, 4),
        "index": sr.capacity_index(net),
        "flow": sr.flow_reliability(sr.examples.multi_state(), "s", "t", 4),
        "one flow": sr.flow_distribution(net, 1, 4)[7],
        "gates": sr.circuit_reliability(c17).given(q=0.05),
        "system": sr.system("(Z & A) | (Z & B)", p={"Z": 0.9, "A": 0.8, "B": 0.7}),
        "series": sr.series(R, "power", p={"power": 0.5}),
        "risk": sr.shared_risk(R, {"duct": {"members": [1, 2], "q": 0.01}}),
    }


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(words)}" for name, words in surface().items())
    with open(FOLDER / f"{sr.__version__}.json", "x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
    with open(FOLDER / f"{sr.__version__}.pickle", "xb") as file:
        pickle.dump(objects(), file, protocol=4)
