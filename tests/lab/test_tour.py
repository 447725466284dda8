"""The tour, run as a user runs it."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from tests.lab import jupyterlab
from tests.published import ROOT

TOUR = "01-tour.ipynb"


@pytest.fixture
def tour(tmp_path):
    """The page with the tour open. The stored outputs are gone, so all that shows is new."""
    notebook = nbformat.read(ROOT / "notebooks" / TOUR, as_version=4)
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    (folder := tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, folder / TOUR)
    with jupyterlab.browser_page() as page, jupyterlab.server(folder, tmp_path) as (url, token):
        jupyterlab.open_notebook(page, url, token, TOUR)
        yield page


def test_the_tour_runs_and_its_slider_changes_the_number(tour):
    assert jupyterlab.run_all(tour) == []

    cells = tour.locator(".jp-CodeCell")
    expect(cells.nth(1).locator(".symrel mjx-container").first).to_be_attached()
    explorer = tour.locator(".jp-OutputArea-output", has=tour.locator(".symrel-value"))
    expect(explorer.locator(".symrel mjx-container").first).to_be_attached()
    outputs = tour.locator(".jp-OutputArea-output")
    expect(outputs.filter(has_text=re.compile(r"\\\(|\\displaystyle"))).to_have_count(0)
    # MathJax shows an unknown command in red, and does not count it as an error.
    assert tour.locator("mjx-merror, mjx-mtext[style*='color: red']").all_inner_texts() == []
    expect(cells.first.locator(".jp-OutputArea-output img")).to_have_count(1)

    number, slider = explorer.locator(".symrel-value"), explorer.locator(".noUi-target").first
    expect(number).to_contain_text("R = 0.97848")
    slider.click()  # in the middle of the track
    readout = explorer.locator(".widget-readout").first
    expect(readout).to_have_text(re.compile(r"0\.(4[5-9]|5[0-4])\d"))
    p = float(readout.inner_text())
    expect(number).to_contain_text(f"R = {2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5:.10g}")

    explorer.get_by_label("links off").select_option(label="3:\xa02\xa0-\xa03")
    expect(number).to_contain_text(f"R = {2 * p**2 - p**4:.10g}")
    expect(explorer.locator(".symrel")).to_contain_text("(4 links)")
