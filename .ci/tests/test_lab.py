"""Charts and controls in a live JupyterLab."""

import json
import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import Download, Page, expect
from support import CHART, LINKS_TO_FILES, NOTEBOOKS, RUNNER, check_sample_chart, runner, write_notebook

PROGRESS = """%%
p := widgets.NewProgress("Waiting to be seen")
p.Update(1, 4)
for _, err := os.Stat("seen"); err != nil; _, err = os.Stat("seen") {
    time.Sleep(100 * time.Millisecond)
}
p.Close()
"""

GROWING = """%%
widgets.NewProgress("Growing")
live := widgets.NewLiveChart()
live.Update(&widgets.Chart{Title: "1 points", Series: []widgets.Series{{Y: []float64{1}}}})
for _, err := os.Stat("grow"); err != nil; _, err = os.Stat("grow") {
    time.Sleep(100 * time.Millisecond)
}
live.Update(&widgets.Chart{Title: "2 points", Series: []widgets.Series{{Y: []float64{1, 2}}}})
time.Sleep(time.Hour)
"""

# Cells, and what each must be told.
MISTAKES = {
    "%%\ncurve.Show()": "ends with its cell. If curve comes",
    "%%\n_ = fpca.ComplexitySettings{Damping: 0.5}": "write fpca.Set(0.5)",
    "%%\n_ = fpca.ComplexitySettings{Dampening: 0.5}": "!go doc fpca.ComplexitySettings",
    "%%\nrules := fpca.Rules(3)\nfmt.Println(rules)": "fpca.Must(fpca.Rules(",
    "%%\nfmt.Println(ctx)": "first code cell",
    "%%\nrule := 1": "rule.Show()",
    "fmt.Println(1)": "after a line with %%",
    "%%\nfpca.Must(fpca.Rules(-7))": "Error: ",
    '%%\n(&widgets.Chart{}).Save("nowhere/a.pdf")': "saving failed",
    '%%\nfpca.Save("nowhere/a.json", new(int))': "saving failed",
}


@dataclass
class Lab:
    folder: Path
    url: str
    token: str

    def open(self, page: Page, notebook: Path) -> None:
        page.goto(f"{self.url}lab/workspaces/{notebook.stem}/tree/{notebook.name}?token={self.token}")
        # GoNB's status can stay unknown until it has run a cell.
        expect(page.get_by_text(re.compile(r"Go \(gonb\) \| (Idle|Unknown)"))).to_be_visible()


@pytest.fixture(scope="module")
def lab(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Lab]:
    folder, state = tmp_path_factory.mktemp("lab"), tmp_path_factory.mktemp("jupyter")
    env = os.environ | {f"JUPYTER_{kind}_DIR": str(state) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [*RUNNER, "lab", "--notebooks", str(folder), "--no-browser", "--ip=127.0.0.1", "--port=0"]
    with subprocess.Popen(command, env=env) as server:
        try:
            deadline = time.monotonic() + 120
            while not list(state.glob("jpserver-*-open.html")):  # Written after the JSON file.
                assert server.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.2)
            info = json.loads(next(state.glob("jpserver-*.json")).read_text())
            yield Lab(folder, info["url"], info["token"])
        finally:
            server.terminate()


def choose(page: Page, menu: str, *path: str) -> None:
    page.get_by_role("menuitem", name=menu, exact=True).click()
    for label in path:
        page.locator(".lm-Menu").get_by_text(label, exact=True).click()


def outputs(page: Page) -> list[str]:
    """Returns the text under each cell that has any."""
    return [text.strip() for text in page.locator(".jp-OutputArea").all_inner_texts() if text.strip()]


def export(page: Page, label: str, target: Path) -> Path:
    """Exports the open notebook from the File menu, accepting what Lab proposes."""
    downloads: list[Download] = []
    page.on("download", lambda download: downloads.append(download))
    page.context.on("page", lambda popup: popup.on("download", lambda download: downloads.append(download)))
    choose(page, "File", "Save and Export Notebook As", label)
    if label == "HTML":
        page.locator(".jp-Dialog .jp-mod-accept").click()
    deadline = time.monotonic() + 120
    while not downloads:
        assert time.monotonic() < deadline
        page.wait_for_timeout(100)
    downloads[0].save_as(target)
    return target


def test_chart_draws_live_and_after_a_reload(lab: Lab, page: Page) -> None:
    notebook = write_notebook(lab.folder / "live.ipynb", PROGRESS, CHART)
    lab.open(page, notebook)
    choose(page, "Run", "Run All Cells")
    expect(page.locator(".fp-progress")).to_contain_text("25%, about")
    (lab.folder / "seen").touch()
    check_sample_chart(page)
    expect(page.locator(".fp-progress")).to_have_count(0)
    with page.expect_response(lambda r: r.request.method == "PUT" and "/api/contents/" in r.url):
        choose(page, "File", "Save Notebook")
    page.reload()
    check_sample_chart(page)
    assert notebook.stat().st_size < 100_000, "ECharts must not be saved with the outputs"
    choose(page, "Settings", "Theme", "JupyterLab Dark")
    expect(page.locator(".fp-panel svg text").first).to_have_css("fill", "rgb(255, 255, 255)")


def test_untrusted_notebook_shows_the_picture(lab: Lab, page: Page) -> None:
    notebook = write_notebook(lab.folder / "untrusted.ipynb", CHART)
    assert runner("paper", "--notebooks", lab.folder, "--update", notebook.name).returncode == 0
    lab.open(page, notebook)
    picture = page.locator(".jp-OutputArea img")
    expect(picture).to_be_visible()
    assert picture.evaluate("img => img.naturalWidth") > 500


def test_file_menu_exports(lab: Lab, page: Page, tmp_path: Path) -> None:
    table = '%%\nfpca.Must(fpca.Count(context.Background(), "+000", fpca.CountSettings{Nodes: 30})).Table().Show()'
    script = '%%\ngonbui.DisplayHTML("<script>window.ran = true</script>")\ngonbui.Sync()'
    script = 'import "github.com/janpfeifer/gonb/gonbui"\n' + script
    prose = "# Mine\n\nSee [the tour](00-tour.ipynb) for $\\phi$."
    lab.open(page, write_notebook(lab.folder / "mine.ipynb", script, table, CHART, prose=prose))
    choose(page, "Run", "Run All Cells")
    check_sample_chart(page)
    expect(page.get_by_text("Go (gonb) | Idle")).to_be_visible()
    html, pdf = export(page, "HTML", tmp_path / "mine.html"), export(page, "PDF", tmp_path / "mine.pdf")

    page.goto(html.as_uri())
    check_sample_chart(page)
    expect(page.locator("mjx-container svg")).to_have_count(1)
    expect(page.get_by_role("columnheader", name="Solutions")).to_have_css("text-align", "right")
    expect(page.get_by_label("Filter rows")).to_be_visible()
    expect(page.locator(LINKS_TO_FILES)).to_have_count(0)
    assert "fp-table" not in page.locator("main").inner_text()
    assert page.evaluate("window.ran") is None, "Lab proposes to sanitize"

    if not shutil.which("pdftotext"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdftotext is missing: install poppler-utils")
    text = subprocess.check_output(["pdftotext", pdf, "-"], text=True)
    assert all(words in text for words in ("Occupied nodes", "fpca.Count", "arXiv:2406.01710"))
    assert "phi" not in text
    assert " image " in subprocess.check_output(["pdfimages", "-list", pdf], text=True)


def test_interrupt_leaves_one_line(lab: Lab, page: Page) -> None:
    lab.open(page, write_notebook(lab.folder / "interrupt.ipynb", GROWING, '%%\nfmt.Println("next cell")'))
    choose(page, "Run", "Run All Cells")
    for points in (1, 2):
        expect(page.locator(".fp-chart")).to_contain_text(f"{points} points")
        (lab.folder / "grow").touch()
    expect(page.locator(".fp-progress")).to_be_visible()
    choose(page, "Kernel", "Interrupt Kernel")
    expect(page.get_by_text("Go (gonb) | Idle")).to_be_visible()
    expect(page.locator(".fp-chart, .fp-progress")).to_have_count(0)
    assert outputs(page) == ["Interrupted. Finished results are kept: run the cell again to go on."]


def test_hints_help_and_completion(lab: Lab, page: Page) -> None:
    lab.open(page, write_notebook(lab.folder / "mistakes.ipynb", *MISTAKES, "!go doc fpca.Set"))
    choose(page, "Run", "Run All Cells")
    expect(page.locator(".jp-OutputArea").last).to_contain_text("func Set(")
    for shown, advice in zip(outputs(page)[:-1], MISTAKES.values(), strict=True):
        assert advice in shown
        assert "exit status" not in shown

    page.locator(".cm-line").last.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text("%%\nfpca.Class")

    def offered() -> bool:  # On a cold machine, gopls may need several tries to read the module.
        page.keyboard.press("Tab")
        expect(page.get_by_text("Go (gonb) | Idle")).to_be_visible()
        page.wait_for_timeout(1000)
        return page.locator(".jp-Completer").get_by_text("ClassifySettings").is_visible()

    assert any(offered() for _ in range(60))


def test_controls_change_the_explorer(lab: Lab, page: Page) -> None:
    lab.open(page, Path(shutil.copy(NOTEBOOKS / "09-explorer.ipynb", lab.folder)))
    choose(page, "Run", "Run All Cells")
    controls, table = page.locator(".fp-controls"), page.locator(".fp-table").first
    controls.get_by_label("start from").select_option(label="++++")
    expect(table).to_contain_text("0.6931")  # ln 2
    controls.get_by_label("μ").fill("30")
    expect(table).to_contain_text("1.3133")  # ln(1 + e), at μ = 1
    controls.get_by_label("degree").select_option(label="2")
    expect(table.locator("code").first).to_have_text("100")
    symbols = controls.locator("label", has_text="rule").locator("select")
    expect(symbols).to_have_count(3)
    symbols.last.select_option(label="+")
    expect(table.locator("code").first).to_have_text("10+")
    expect(page.locator(".fp-panel svg").first).to_be_visible()
    controls.get_by_role("button", name="Stop").click()
    expect(page.locator(".fp-choices")).to_contain_text("rule = 10+, μ = 1,")
    expect(page.get_by_text("Go (gonb) | Idle")).to_be_visible()
