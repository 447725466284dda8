"""``python -m symrel.examples``: the bridge's closed form, then a real backbone."""

from symrel.algebra.typeset import equation
from symrel.display.document import Document, Heading, Math, Paragraph
from symrel.examples.networks import backbone, bridge
from symrel.measures.connectivity import reliability


def demonstration() -> Document:
    """Solve both networks, and describe the results."""
    small, real = reliability(bridge(), [1, 4]), reliability(backbone("germany50"))
    return Document(
        Heading("The bridge"),
        *small.document().blocks,
        Paragraph(f"At p = 0.9, R = {small.evaluate(p=0.9, exact=True)}."),
        Heading("germany50, an SNDlib backbone with 50 nodes and 88 links"),
        Paragraph("All-terminal reliability polynomial:"),
        equation(Math("R", "R"), real.polynomial()),
        Paragraph(f"At p = 0.9, R = {real.evaluate(p=0.9):.12f}."),
    )


if __name__ == "__main__":
    print(demonstration())
