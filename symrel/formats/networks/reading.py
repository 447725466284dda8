"""What every reader is given, and what it hands back."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from symrel.base.errors import SymrelError, listed, quoted
from symrel.base.limits import require
from symrel.base.watch import Watch

FORMATS = ("edges", "matrix", "graphml", "gml", "sndlib", "dimacs", "dot", "pajek", "json")
ENTRIES = ("p", "q", "capacity", "count", "weight")
CELL_ERROR = re.compile(r"#(?:N/A|NV|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|BEZUG|WERT)!|NAME\?)")

Nodes = dict[Hashable, dict[str, Any]]
Links = list[tuple[Hashable, Hashable, dict[str, Any]]]

_BYTES_EACH = 2000  # what a node or a link costs by the time it is solved


@dataclass(frozen=True)
class Options:
    """The keywords of `read_network` that say how to read."""

    format: str | None = None
    directed: bool | None = None
    columns: Sequence[str | None] | Mapping[str, str] | None = None
    ignore: Sequence[str] = ()
    header: bool | None = None
    skip: int = 0
    separator: str | None = None
    decimal: str | None = None
    entries: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        choices: dict[str, Sequence[object]] = {
            "format": FORMATS,
            "entries": ENTRIES,
            "decimal": (".", ","),
            "directed": (True, False),
            "header": (True, False),
        }
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise SymrelError(f"{name} = {quoted(value)} is none of {listed(allowed, 20)}")
        if not isinstance(self.skip, int) or self.skip < 0:
            raise SymrelError(f"skip = {quoted(self.skip)} is not a number of lines")
        if not isinstance(self.columns, list | tuple | Mapping | None):
            raise SymrelError('columns is a list such as ["source", "target"], or {"p": "uptime"}')
        if not isinstance(self.separator, str | None):
            raise SymrelError(f"separator = {quoted(self.separator)} is not a character")
        if not isinstance(self.ignore, list | tuple | set):
            raise SymrelError(f"ignore must be a list of columns, such as [{quoted(self.ignore)}]")


@dataclass(frozen=True)
class Reading:
    """One source being read. `notes` gathers what the user is told once it has been read."""

    name: str
    options: Options
    watch: Watch
    notes: dict[object, str] = field(default_factory=dict)
    unit: str = "line"

    def place(self, line: int | None) -> str:
        """Return the source and the line, as a message starts."""
        return self.name if line is None else f"{self.name}, {self.unit} {line}"

    def error(self, line: int | None, cause: str) -> SymrelError:
        """Return the error for a fault at a line, or in the whole source."""
        return SymrelError(f"{self.place(line)}: {cause}")

    @contextmanager
    def at(self, line: int | None) -> Iterator[None]:
        """Put the source and the line before any error of the model."""
        try:
            yield
        except SymrelError as error:
            raise type(error)(f"{self.place(line)}: {error}") from None

    def note(self, line: int | None, remark: str) -> None:
        """Report a guess, or something that was ignored, at the first line where it happens."""
        self.notes.setdefault((self.name, remark), f"{self.place(line)}: {remark}")

    def require_room(self, count: float, things: str) -> None:
        """Refuse the millions of nodes or links that a few bytes can ask for."""
        require("memory", count * _BYTES_EACH, f"{self.name}: {count:,} {things}")


class Typed(str):
    """The text of a value whose type the source states, so that it is not worked out anew."""

    value: Any

    def __new__(cls, value: Any) -> "Typed":
        """Wrap a value."""
        cell = super().__new__(cls, value)
        cell.value = value
        return cell


class ErrorValue(str):
    """What a spreadsheet shows in place of a formula's result, such as #REF!."""


class Row(NamedTuple):
    """A row of a table, less its trailing empty cells."""

    line: int
    cells: list[str]


def trimmed(cells: list[str]) -> list[str]:
    """Drop the empty cells at the end of a row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


@dataclass(frozen=True)
class Table:
    """The rows that are not empty. `separator` is " " for runs of blanks, and "" for a sheet.

    `is_bare` says that the rows come from an array, and so have no counts above them.
    """

    rows: Sequence[Row]
    separator: str = ""
    is_bare: bool = False


class LinkEntry(NamedTuple):
    """A link as the file has it. `directed` is None where the file's default holds."""

    line: int | None
    source: Any
    target: Any
    data: dict[str, Any]
    directed: bool | None = None


class NodeEntry(NamedTuple):
    """A node as the file has it."""

    line: int | None
    name: Any
    data: dict[str, Any]


@dataclass(frozen=True)
class Listing:
    """What a file lists, before its names, numbers and attributes are given their meanings.

    `directed` is None if the file does not say. `routine` are the attributes, as `plain_key`
    spells them, that are kept without a report. `declared` says that `nodes` must be complete,
    and `implicit_nodes` that they were only gathered from the links.
    `semicolons` says that the cells were parted so, which hints at decimal commas.
    """

    links: Sequence[LinkEntry]
    nodes: Sequence[NodeEntry] = ()
    directed: bool | None = None
    routine: frozenset[str] = frozenset()
    declared: bool = False
    implicit_nodes: bool = False
    semicolons: bool = False


def option(name: str, value: Any) -> str:
    """Return an option as it is typed in Python and on the command line.

    >>> print(option("header", False), option("columns", {"p": "up"}))
    header=False (--no-header) columns={"p": "up"} (--columns p=up)
    """
    if isinstance(value, bool):
        return f"{name}={value} (--{'' if value else 'no-'}{name})"
    if isinstance(value, dict):
        code = "{" + ", ".join(f'"{key}": {quoted(x)}' for key, x in value.items()) + "}"
        word = ",".join(f"{key}={x}" for key, x in value.items())
    elif isinstance(value, list):
        code, word = f"[{listed(value, 12)}]", ",".join(value[:12])
    else:
        code, word = quoted(value), str(value)
    return f"{name}={code} (--{name} {quoted(word) if set(word) & set(' ;()|') else word})"
