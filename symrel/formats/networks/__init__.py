"""Network files: one module a format."""

from typing import Any

from symrel.formats.text import read_text
from symrel.model.network import Network


def read_network(source: Any, **options: Any) -> Network:
    """Return the network in a CSV file whose header starts with source and target."""
    header, *rows = (line.split(",") for line in read_text(source).splitlines() if line)
    links = [(*row[:2], dict(zip(header[2:], row[2:], strict=True))) for row in rows]
    return Network(links, options.get("directed"))
