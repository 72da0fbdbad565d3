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
from playwright.sync_api import Page, expect
from support import CHART, NOTEBOOKS, RUNNER, check_sample_chart, runner, write_notebook

PROGRESS = """%%
p := widgets.NewProgress("Waiting to be seen")
p.Update(1, 4)
for _, err := os.Stat("seen"); err != nil; _, err = os.Stat("seen") {
    time.Sleep(100 * time.Millisecond)
}
p.Close()
"""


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


def test_controls_change_the_explorer(lab: Lab, page: Page) -> None:
    lab.open(page, Path(shutil.copy(NOTEBOOKS / "09-explorer.ipynb", lab.folder)))
    choose(page, "Run", "Run All Cells")
    controls, table = page.locator(".fp-controls"), page.locator(".fp-table").first
    controls.get_by_label("rule").select_option(label="++++")
    expect(table).to_contain_text("0.6931")  # ln 2
    controls.get_by_label("μ").fill("30")
    expect(table).to_contain_text("1.3133")  # ln(1 + e), at μ = 1
    controls.get_by_label("degree").select_option(label="2")
    controls.get_by_label("rule").select_option(label="+++")
    expect(table.locator("code").first).to_have_text("+++")
    expect(page.locator(".fp-panel svg").first).to_be_visible()
    controls.get_by_role("button", name="Stop").click()
    expect(page.locator(".fp-choices")).to_contain_text("rule = +++, μ = 1,")
    expect(page.get_by_text("Go (gonb) | Idle")).to_be_visible()
