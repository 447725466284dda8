"""A document as LaTeX."""

from symrel.display import tex
from symrel.display.as_text import plain
from symrel.display.document import (
    Block,
    Cell,
    Document,
    Equation,
    Heading,
    Math,
    Notice,
    Picture,
    Table,
    pieces_of,
)

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,array,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
"""
_CHINESE = "% The names need XeLaTeX.\n\\usepackage{xeCJK}\n"
_LINE = 90  # characters that fit across the page


def render(document: Document, standalone: bool) -> str:
    """Return the blocks, inside a whole file if `standalone`."""
    body = "\n\n".join(map(_block, document.blocks)) + "\n"
    if not standalone:
        return body
    fonts = _CHINESE if any(c >= "\u2e80" for c in body) else ""
    return f"{_PREAMBLE}{fonts}\\begin{{document}}\n{body}\\end{{document}}\n"


def _block(block: Block) -> str:
    match block:
        case Table():
            return _table(block)
        case Picture():
            return _cell(block.description)
        case Equation():
            pieces = "\n".join(
                "\n".join(map(_math, tex.breakable(x.latex))) if isinstance(x, Math) else _cell(x)
                for x in block.pieces
            )
            return f"\\begin{{quote}}\\raggedright\n{pieces}\n\\end{{quote}}"
        case Heading():
            return rf"\subsection*{{{_cell(block.pieces)}}}"
        case Notice():
            return rf"\textbf{{{_cell(block.pieces)}}}"
    return _cell(block.pieces)


def _cell(cell: Cell) -> str:
    return "".join(tex.text(x) if isinstance(x, str) else _math(x.latex) for x in pieces_of(cell))


def _math(latex: str) -> str:
    return f"${{}}{latex}$" if latex.startswith(("+ ", "- ")) else f"${latex or '{}'}$"


def _table(table: Table) -> str:
    """A table too wide for the page gets columns that wrap, wider for the longer entries."""
    rows = [table.header, *table.rows]
    lengths = [max(len(plain(x)) for x in column) + 3 for column in zip(*rows, strict=True)]
    columns = "l" * len(lengths)
    if sum(lengths) > _LINE:
        shares = [min(length, _LINE / 2) for length in lengths]
        columns = "".join(
            rf">{{\raggedright\arraybackslash}}"
            rf"p{{\dimexpr{share / sum(shares):.3f}\linewidth-2\tabcolsep\relax}}"
            for share in shares
        )
    head, *body = (" & ".join(map(_cell, row)) + r" \\" for row in rows)
    lines = [r"\hline", head, r"\hline\endhead", *body, r"\hline"]
    return "\n".join([rf"\begin{{longtable}}{{{columns}}}", *lines, r"\end{longtable}"])
