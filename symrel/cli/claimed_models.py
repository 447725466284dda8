"""The subject of a claim, from settings that were typed or that stand in a file of claims."""

import re
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any

import symrel as sr
from symrel.base.errors import SymrelError, listed, quoted
from symrel.cli import network_file, options
from symrel.model.circuit import Circuit
from symrel.model.network import Network

_NETWORKS = ("network", "links")
_SOURCES = (*_NETWORKS, "circuit", "system", "example")
# The settings that each measure takes, beside its source.
_OF_NETWORKS = {
    "reliability": ("terminals", "failing_nodes", "complement"),
    "flow_reliability": ("terminals", "failing_nodes", "complement", "demand"),
    "expected_capacity": ("terminals", "failing_nodes"),
    "capacity_index": ("terminals", "failing_nodes"),
    "routes": (),
}
_OF_CIRCUITS = {
    "reliability": ("fault", "outputs", "perfect", "inputs", "complement"),
    "functions": ("fault", "outputs", "perfect"),
}
MEASURES = tuple({**_OF_NETWORKS, **_OF_CIRCUITS})
_ASKED = tuple(
    dict.fromkeys(x for of in (*_OF_NETWORKS.values(), *_OF_CIRCUITS.values()) for x in of)
)
KEYS = (*_SOURCES, "directed", "reading", "measure", *_ASKED)
_EXAMPLE = re.compile(r"(\w+)(?:\(([\w/ ,]*)\))?")


def model_of(settings: Mapping[str, Any], folder: Path) -> Any:
    """Return the network, circuit or structure that settings name, or None if they name none."""
    sources = [key for key in _SOURCES if key in settings]
    if len(sources) > 1:
        raise SymrelError(f"give only one of {listed(sources)}")
    source = sources[0] if sources else None
    for key, takers in ("directed", _NETWORKS), ("reading", ("network", "circuit")):
        if key in settings and source not in takers:
            raise SymrelError(f"{key} goes with one of {listed(takers)}")
    if source is None:
        return None
    given, reading = settings[source], dict(_typed(settings, "reading", dict, {}))
    if "directed" in settings:
        reading["directed"] = _typed(settings, "directed", bool)
    if source == "links":
        return sr.Network(_typed(settings, "links", list), **reading)
    _typed(settings, source, str)
    if source in ("system", "example"):
        return sr.system(given) if source == "system" else _example(given)
    if isinstance(reading.get("nodes"), str):
        reading["nodes"] = folder / reading["nodes"]
    reader: Any = sr.read_network if source == "network" else sr.read_circuit
    return _called(reader, "reading", folder / given, **reading)


def subject_of(model: Any, settings: Mapping[str, Any]) -> Any:
    """Return what a claim speaks of: the measure of a model that the settings ask for."""
    measure = _typed(
        settings, "measure", str, "flow_reliability" if "demand" in settings else "reliability"
    )
    if isinstance(model, Network | Circuit):
        takes = _OF_NETWORKS if isinstance(model, Network) else _OF_CIRCUITS
    else:
        takes = {"reliability": () if model is None else ("complement",)}
    if measure not in takes:
        raise SymrelError(
            f"there is no measure {quoted(measure)} here; choose from {listed(takes)}"
        )
    if unused := [key for key in _ASKED if key in settings and key not in takes[measure]]:
        what = "a claim with no model" if model is None else f"{measure} of this model"
        raise SymrelError(f"{what} takes no {listed(unused)}")
    subject = model
    if isinstance(model, Network):
        subject = _of_network(model, measure, settings)
    elif isinstance(model, Circuit):
        keywords = {key: settings[key] for key in ("fault", "perfect", "inputs") if key in settings}
        ask: Any = sr.function_distribution if measure == "functions" else sr.circuit_reliability
        keywords["output" if measure == "functions" else "outputs"] = settings.get("outputs")
        subject = ask(model, **keywords)
    return subject.complement() if _typed(settings, "complement", bool, False) else subject


def _of_network(net: Network, measure: str, settings: Mapping[str, Any]) -> Any:
    if measure == "routes":
        return sr.route_matrix(net)
    failing = settings.get("failing_nodes")
    if not isinstance(failing, bool | None):
        failing = _nodes(net, _typed(settings, "failing_nodes", list))
    terminals = (
        _nodes(net, _typed(settings, "terminals", list)) if "terminals" in settings else None
    )
    if measure == "reliability":
        return sr.reliability(net, terminals, failing)
    if measure == "capacity_index" and terminals is None:
        return sr.capacity_index(net, None, failing)
    ends: Any = network_file.named_ends(net) if terminals is None else terminals
    if len(ends) != 2 or [] in ends:
        raise SymrelError(f"{measure} needs two terminals, the source and the sink")
    source, sink = ends
    if measure == "capacity_index":
        return sr.capacity_index(net, [(source, sink)], failing)
    if measure == "expected_capacity":
        return sr.expected_capacity(net, source, sink, failing)
    if "demand" not in settings:
        raise SymrelError("flow_reliability needs a demand")
    return sr.flow_reliability(net, source, sink, settings["demand"], failing)


def _nodes(net: Network, names: list[Any]) -> list[Hashable]:
    return [options.nodes(net, [x])[0] if isinstance(x, str) else net.node(x) for x in names]


def _example(call: str) -> Any:
    """Return the example that such a text as ``grid(3, 4)`` names."""
    match, names = _EXAMPLE.fullmatch(call.strip()), vars(sr.examples)["__all__"]
    if match is None or match[1] not in names:
        raise SymrelError(f"there is no example {quoted(call)}; try {listed(names, 20)}")
    words = [word.strip() for word in match[2].split(",")] if match[2] else []
    meanings = {"true": True, "false": False}
    arguments = [int(x) if re.fullmatch("[0-9]{1,3}", x) else meanings.get(x, x) for x in words]
    return _called(getattr(sr.examples, match[1]), f"example {quoted(call)}", *arguments)


def _called(function: Callable[..., Any], what: str, *arguments: Any, **keywords: Any) -> Any:
    """Call a function with the user's arguments, which may not be ones that it takes."""
    try:
        return function(*arguments, **keywords)
    except TypeError as error:
        raise SymrelError(f"{what}: {error}") from None


def _typed(settings: Mapping[str, Any], key: str, kind: type, default: Any = None) -> Any:
    value = settings.get(key, default)
    if not isinstance(value, kind):
        words = {str: "text", list: "a list", dict: "a table", bool: "true or false"}[kind]
        raise SymrelError(f"{key} must be {words}, not {quoted(value)}")
    return value
