"""What the tests share: the runner, small notebooks, and checks on a page."""

import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat import v4
from playwright.sync_api import Locator, Page, expect

CHECKOUT = Path(__file__).resolve().parents[2]
NOTEBOOKS = CHECKOUT / "notebooks"
RUNNER = [sys.executable, str(CHECKOUT / "docker" / "runner")]

CHART_TYPE = "application/vnd.fixedpoints.chart"
LINKS_TO_FILES = 'a[href]:not([href^="#"], [href^="https:"], [href^="data:"])'

IMPORTS = """import (
    "github.com/fixedpoints/fixedpoints/fpca"
    "github.com/fixedpoints/fixedpoints/widgets"
)

const scale = fpca.Quick
"""

# Text that would show if it were read as markup, a formula or ECharts' own syntax.
AWKWARD = "</script><u>$a$ {sub|b}</u>"

CHART = f"""%%
const name = `{AWKWARD}`
line := widgets.Series{{Name: name, Y: []float64{{1, 4, 42, math.NaN(), math.Inf(1)}}}}
(&widgets.Chart{{Title: name, X: widgets.Axis{{Label: name}}, Series: []widgets.Series{{line}}}}).Show()
"""


def runner(*args: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*RUNNER, *map(str, args)], capture_output=True, text=True, timeout=1200, check=False)


def write_notebook(path: Path, *cells: str, prose: str = "# Sample") -> Path:
    notebook = v4.new_notebook(metadata={"kernelspec": {"name": "gonb", "display_name": "Go (gonb)", "language": "go"}})
    notebook.cells = [v4.new_markdown_cell(prose), *map(v4.new_code_cell, [IMPORTS, *cells])]
    nbformat.write(notebook, path)
    return path


def check_sample_chart(page: Page) -> None:
    """Checks that CHART is drawn by ECharts, keeps its text as text, and answers the mouse."""
    chart = page.locator(".fp-chart")
    expect(chart.locator(".fp-panel svg")).to_be_visible()
    expect(chart.locator("img")).to_have_count(0)
    expect(chart.get_by_role("button")).to_have_text(AWKWARD)
    expect(chart.locator(".fp-panel svg")).to_contain_text(AWKWARD)
    point_at(chart.locator(".fp-panel"), 0.9)
    expect(chart.locator(".fp-tooltip")).to_have_text(f"{AWKWARD} 2, 42")
    expect(chart.locator("u, mjx-container")).to_have_count(0)


def point_at(panel: Locator, share: float) -> None:
    """Moves the mouse to a share of a panel's width."""
    box = panel.bounding_box()
    assert box
    panel.hover(position={"x": share * box["width"], "y": box["height"] / 2})
