"""Every notebook, as it is committed and as it runs from a cold result cache."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat import NotebookNode, v4
from playwright.sync_api import Page, expect
from support import CHART_TYPE, CHECKOUT, LINKS_TO_FILES, NOTEBOOKS, runner

ALL = sorted(NOTEBOOKS.glob("*.ipynb"))
MACHINE_PATH = re.compile(r"(?<![\w/+.])(/(home|root|Users|tmp|work|private|var/folders)/|[A-Z]:\\\\Users)")
UNEXPLAINED = re.compile(r'<span class="b"><span[^>]*>.</span>[^<]*unexplained', re.IGNORECASE)
INTENDED_WARNING = "the sweep is unfinished"  # The atlas notebook opens one on purpose.


def check_outputs(path: Path) -> None:
    text = path.read_text(encoding="utf-8")
    assert len(text.encode()) < 1_000_000
    assert MACHINE_PATH.findall(text) == []
    assert f"{CHECKOUT}/" not in re.sub(r"base64,[^\"]*", "", text)
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert sum("\nconst scale = fpca.Quick" in "\n" + cell.source for cell in cells) == 1
    assert all(cell.execution_count for cell in cells), "store the outputs with make paper UPDATE=1"
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs
    for output in outputs:
        assert output.output_type != "error"
        assert output.get("name") != "stderr", output.text
        markup = output.get("data", {}).get("text/html", "")
        assert 'class="fp-warning' not in markup or INTENDED_WARNING in markup, markup
        assert not UNEXPLAINED.search(markup), output.data.get("text/plain")
        data = output.get("data", {})
        assert CHART_TYPE not in data or {"image/png", "text/plain"} <= data.keys(), "a code host needs the picture"


def suggestions(notebook: NotebookNode) -> list[str]:
    """Returns the cells under "Try this", of which every item must have one."""
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    section = prose.partition("## Try this")[2].partition("\n## ")[0]
    cells = []
    for item in re.split(r"^- ", section, flags=re.MULTILINE)[1:]:
        code = re.search(r"^  ```go\n(  %%\n.*?)^  ```", item, re.MULTILINE | re.DOTALL)
        assert code, f"this suggestion has no code: {item}"
        cells.append(re.sub(r"^  ", "", code[1], flags=re.MULTILINE))
    return cells


@pytest.mark.parametrize("path", ALL, ids=lambda path: path.stem)
def test_committed(path: Path) -> None:
    check_outputs(path)
    prose = "\n".join(c.source for c in nbformat.read(path, as_version=4).cells if c.cell_type == "markdown")
    for target in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md))[#)]", prose):
        assert (NOTEBOOKS / target).exists()


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    copy = tmp_path_factory.mktemp("run") / "notebooks"
    return shutil.copytree(NOTEBOOKS, copy, ignore=shutil.ignore_patterns("site", ".*"))


@pytest.fixture(scope="module", params=ALL, ids=lambda path: path.stem)
def executed(request: pytest.FixtureRequest, folder: Path) -> Path:
    before = {*folder.iterdir(), folder / "site"}
    result = runner("paper", "--notebooks", folder, "--update", request.param.name)
    assert result.returncode == 0, result.stderr
    assert set(folder.iterdir()) == before, "the notebook left files in its folder"
    return folder / request.param.name


def test_runs(executed: Path) -> None:
    check_outputs(executed)
    assert f'href="{executed.stem}.html"' in (executed.parent / "site" / "index.html").read_text(encoding="utf-8")


def test_try_this(executed: Path, tmp_path: Path) -> None:
    """Runs each suggestion's code as a reader does, after the notebook's declarations and with its stored results."""
    notebook = nbformat.read(executed, as_version=4)
    tries = suggestions(notebook)
    assert len(tries) >= 3
    heads = [cell.source.partition("%%")[0] for cell in notebook.cells if cell.cell_type == "code"]
    notebook.cells = [v4.new_code_cell(source) for source in (*heads, *tries)]
    path = tmp_path / executed.name
    nbformat.write(notebook, path)
    result = runner("paper", "--notebooks", tmp_path, "--update", "--no-site")
    assert result.returncode == 0, result.stderr
    check_outputs(path)
    for cell in nbformat.read(path, as_version=4).cells[-len(tries) :]:
        assert cell.outputs or "Save(" in cell.source, cell.source


def test_page_works_alone_and_offline(executed: Path, page: Page, tmp_path: Path) -> None:
    alone = Path(shutil.copy(executed.parent / "site" / f"{executed.stem}.html", tmp_path))
    page.context.set_offline(True)
    page.goto(alone.as_uri())
    expect(page.locator("h1")).to_have_count(1)
    expect(page.locator(LINKS_TO_FILES)).to_have_count(0)
    expect(page.locator(".fp-chart img, .fp-panel:not(:has(svg))")).to_have_count(0)
    page.evaluate("window.MathJax?.startup.promise")
    expect(page.locator("[data-mjx-error], mjx-container [fill=red]")).to_have_count(0)
    assert not re.search(r"\$|\\[a-z]{2,}", " ".join(page.locator(".text_cell p").all_inner_texts()))
