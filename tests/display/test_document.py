import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from symrel.display import tex
from symrel.display.document import Document, Equation, Heading, Math, Notice, Table
from tests.strategies import AWKWARD_NAMES

NAMES = [*AWKWARD_NAMES, "a^b~c#|`'", r"\input{x}", "<script>", "[1]"]


def document(names):
    symbols = [Math(tex.subscripted("p", name), name) for name in names]
    rows = [[name, symbol] for name, symbol in zip(names, symbols, strict=True)]
    return Document(Heading(*names), Notice(*names), Equation(*symbols), Table(["a", "b"], rows))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("standalone", [False, True])
def test_names_stay_text_in_html(standalone):
    page = Page(document(NAMES).html(standalone))
    assert not page.tags & {"i", "script"}
    assert "".join(NAMES) in page.text


def test_names_stay_in_their_markdown_cells():
    rows = [line for line in document(NAMES).markdown().splitlines() if line.startswith("|")]
    assert [row.replace(r"\|", "").count("|") for row in rows] == [3] * (len(NAMES) + 2)


def test_names_stay_text_in_latex(tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    names = [name for name in NAMES if name.isascii()]
    source = document([*names, "λ-α", "Łódź", "Dąbrowa"]).latex(standalone=True)
    (tmp_path / "a.tex").write_text(source)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_long_mathematics_can_break_inside_brackets_but_not_inside_names():
    name = r"p_{\text{a + b}\}}"
    pieces = tex.breakable(r"x \left(" + " + ".join([name] * 12) + r"\right)")
    assert pieces == [f"x ({name}", *[f"+ {name}"] * 10, f"+ {name})"]


def test_a_wide_table_breaks_its_sums_between_terms():
    long = " + ".join(f"x_{i} x_{i + 1}" for i in range(20))
    lines = Document(Table(["name", "a", "b"], [["R&D", long, long]])).text().splitlines()
    assert max(map(len, lines)) <= 120
    assert " ".join(line[6:].split("  ")[0] for line in lines[2:]) == long
