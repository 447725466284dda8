"""Printing a derivation as text, Markdown or LaTeX."""

import argparse

from symrel.base.errors import SymrelError
from symrel.cli.options import add_json
from symrel.display.document import Document


def add_page_options(parser: argparse.ArgumentParser) -> None:
    """Add --as, --fragment and --json."""
    parser.add_argument(
        "--as", dest="style", choices=("text", "markdown", "latex"), help="text by default"
    )
    parser.add_argument(
        "--fragment", action="store_true", help="LaTeX to paste, in place of a whole file"
    )
    add_json(parser)


def require_one_style(arguments: argparse.Namespace) -> None:
    """Refuse options that ask for two kinds of output."""
    if arguments.json and arguments.style:
        raise SymrelError("give --json or --as, not both")
    if arguments.fragment and arguments.style != "latex":
        raise SymrelError("--fragment goes with --as latex")


def print_page(document: Document, arguments: argparse.Namespace) -> None:
    """Print a document in the style asked for."""
    if arguments.style == "latex":
        print(document.latex(standalone=not arguments.fragment), end="")
    elif arguments.style == "markdown":
        print(document.markdown(), end="")
    else:
        print(document.text())
