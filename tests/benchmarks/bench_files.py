"""Reading a ladder from a file and solving it, at two sizes, and refusing files past a limit."""

import json
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import symrel as sr
from tests.benchmarks.harness import Case, refusing

P = 0.9999
SIZES = (10_000, 100_000)

# A file's start, a node, what comes between, a link, and the end.
LAYOUTS = {
    "CSV": ("source,target,p\n", "", "", "{u},{v},{p}\n", ""),
    "edge list": ("", "", "", "{u} {v} {p}\n", ""),
    "GraphML": (
        '<graphml><key id="p" for="edge" attr.name="p"/><graph edgedefault="undirected">\n',
        '<node id="{u}"/>\n',
        "",
        '<edge source="{u}" target="{v}"><data key="p">{p}</data></edge>\n',
        "</graph></graphml>",
    ),
    "GML": ("graph [\n", "node [ id {u} ]\n", "", "edge [ source {u} target {v} p {p} ]\n", "]"),
    "DOT": ("graph {\n", "", "", "{u} -- {v} [p={p}];\n", "}"),
    "Pajek": ("*Vertices NODES\n", "", "*Edges\n", "{u} {v} 1 p {p}\n", ""),
}


def ladder_text(kind, size):
    """A ladder of `size` links, in a random order."""
    nodes = 2 * (size + 2) // 3
    links = [(u, u + 1) for u in range(1, nodes, 2)] + [(u, u + 2) for u in range(1, nodes - 1)]
    Random(1).shuffle(links)
    if kind == "JSON":
        return json.dumps({"links": [{"source": u, "target": v, "p": P} for u, v in links]})
    start, node, between, link, end = LAYOUTS[kind]
    return "".join(
        [
            start.replace("NODES", str(nodes)),
            *(node.format(u=u) for u in range(1, nodes + 1)),
            between,
            *(link.format(u=u, v=v, p=P) for u, v in links),
            end,
        ]
    )


def ladder_value(size):
    """All-terminal reliability, by the chances that the last rung's ends are joined or apart."""
    q = 1 - P
    joined, apart = P, q
    for _ in range((size - 1) // 3):
        joined, apart = (
            joined * (P**2 + 2 * P**2 * q) + apart * P**3,
            joined * 2 * P * q**2 + apart * P**2 * q,
        )
    return joined


def read_and_solve(kind, size):
    folder = TemporaryDirectory()
    Path(folder.name, "ladder").write_text(ladder_text(kind, size))
    return lambda: sr.reliability(sr.read_network(Path(folder.name, "ladder"))).evaluate()


def refusal(size, piece):
    folder = TemporaryDirectory()
    with Path(folder.name, "large").open("w") as file:
        file.writelines([piece * (1_000_000 // len(piece))] * (size // 1_000_000))
    return refusing(lambda: sr.read_network(Path(folder.name, "large")))


CASES = [
    *(
        Case(
            f"Read and solve a ladder of {size:,} links, {kind}",
            partial(read_and_solve, kind, size),
            ladder_value(size),
        )
        for kind in [*LAYOUTS, "JSON"]
        for size in SIZES
    ),
    *(
        Case(f"Refuse {name}", partial(refusal, size, piece), "refused", seconds=5, megabytes=most)
        for name, size, piece, most in [
            ("a file of 201 MB", 201_000_000, "1 2\n", 100),
            ("10 MB of nested brackets", 10_000_000, "[", 100),
            ("25 million links in 100 MB", 100_000_000, "1 2\n", 500),
        ]
    ),
]
