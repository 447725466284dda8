"""A document as plain text."""

from collections.abc import Sequence
from unicodedata import east_asian_width

from symrel.display.document import (
    Block,
    Cell,
    Document,
    Equation,
    Heading,
    Notice,
    Picture,
    Table,
    pieces_of,
)
from symrel.display.tex import printable

_WIDTH = 100


def render(document: Document) -> str:
    """Return the blocks with a blank line between them."""
    return "\n\n".join(map(_block, document.blocks))


def plain(cell: Cell) -> str:
    """Return a cell as text on one line."""
    return printable("".join(x if isinstance(x, str) else x.text for x in pieces_of(cell)))


def _block(block: Block) -> str:
    match block:
        case Table():
            return _table(block)
        case Picture():
            return plain(block.description)
        case Equation():
            return _wrapped([plain(piece) for piece in block.pieces])
        case Heading():
            return f"{plain(block.pieces)}\n{'-' * _width(plain(block.pieces))}"
        case Notice():
            return f"! {plain(block.pieces)}"
    return plain(block.pieces)


def _wrapped(pieces: Sequence[str]) -> str:
    lines = [" "]
    for piece in pieces:
        if len(lines[-1]) + len(piece) >= _WIDTH and len(lines[-1]) > 12:
            lines.append("     ")
        lines[-1] += " " + piece
    return "\n".join(lines)


def _table(table: Table) -> str:
    rows = [[plain(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(x + " " * (n - _width(x)) for x, n in zip(row, widths, strict=True)).rstrip()
        for row in rows
    )


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (east_asian_width(c) in "WF") for c in text)
