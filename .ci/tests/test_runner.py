"""Executing and exporting a user's own notebooks."""

from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import Browser, Page, expect
from support import CHART, check_sample_chart, runner, write_notebook
from test_notebooks import check_outputs

TABLE = """%%
t := &widgets.Table{Columns: []widgets.Column{{Key: "rule"}, {Key: "n"}}}
for i, r := range fpca.Must(fpca.Rules(2)) {
    t.Add(widgets.Code(string(r)), widgets.Number(float64(i*i)-50, 0))
}
t.Add(widgets.Code("last"), widgets.Number(math.Inf(-1), 0))
t.Show()
"""


@pytest.fixture(scope="module")
def exported(tmp_path_factory: pytest.TempPathFactory) -> str:
    path = tmp_path_factory.mktemp("my work") / "first try.ipynb"
    write_notebook(path, CHART, TABLE, prose=r"# Mine" + "\n\n" + r"The entropy is $\frac{1}{N}\ln Z$.")
    before = path.read_bytes()
    result = runner("export", path)
    assert result.returncode == 0, result.stderr
    assert path.read_bytes() == before
    return path.with_suffix(".html").as_uri()


def test_exported_page_needs_no_network(exported: str, page: Page) -> None:
    page.context.set_offline(True)
    page.goto(exported)
    expect(page.locator("mjx-container svg")).to_have_count(1)
    check_sample_chart(page)


def test_chart_follows_the_theme_and_the_legend(exported: str, page: Page) -> None:
    page.goto(exported)
    label = page.locator(".fp-panel svg text").first
    expect(label).to_have_css("fill", "rgb(0, 0, 0)")
    page.emulate_media(color_scheme="dark")
    expect(label).to_have_css("fill", "rgb(255, 255, 255)")
    line = page.locator('.fp-panel path[stroke="#2b7bc8"][d*="L"]')
    expect(line).to_have_count(1)
    page.locator(".fp-chart button").click()
    expect(line).to_have_count(0)


def test_long_table_sorts_and_filters(exported: str, page: Page) -> None:
    page.goto(exported)
    rows = page.locator(".fp-table tbody tr:visible")
    page.get_by_role("columnheader", name="n").click()
    expect(rows.first).to_contain_text("−∞")
    page.get_by_role("columnheader", name="n").click()
    expect(rows.first).to_contain_text("1175")
    page.get_by_label("Filter rows").fill("-4")
    assert rows.locator("td.n").all_inner_texts() == ["−41", "−46", "−49"]


def test_picture_shows_without_scripts(exported: str, browser: Browser) -> None:
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(exported)
        assert page.locator(".fp-chart img").evaluate("img => img.naturalWidth") > 500


def test_failed_cells_fail_the_run(tmp_path: Path) -> None:
    write_notebook(tmp_path / "1-must.ipynb", "%%\nfpca.Must(fpca.Rules(-7))")
    write_notebook(tmp_path / "2-typo.ipynb", "%%\nfpca.Rulez(3)")
    write_notebook(tmp_path / "3-good.ipynb", '%%\nfmt.Println("fine")')
    result = runner("paper", "--notebooks", tmp_path)
    assert result.returncode == 1
    assert "Error: " in result.stderr
    assert "undefined: fpca.Rulez" in result.stderr
    assert "%%\nfpca.Must(fpca.Rules(-7))" in result.stderr
    assert [path.name for path in (tmp_path / "site").glob("?-*.html")] == ["3-good.html"]


@pytest.mark.parametrize(
    ("cells", "printed"),
    [
        pytest.param(["var n = 1", "%%\nn++\nfmt.Print(n)", "%%\nfmt.Print(n)"], ["2", "1"], id="a process each"),
        pytest.param(["const n = 1\n%%\nfmt.Print(n)", "const n = 2\n%%\nfmt.Print(n)"], ["1", "2"], id="redeclared"),
        pytest.param(["%%\nfmt.Print(n())", "func n() int { return 1 }"], None, id="used too early"),
        pytest.param(["!echo -n 1", "%% 2\nfmt.Print(flag.Arg(0))"], ["1", "2"], id="special commands"),
    ],
)
def test_cells_behave_as_one_by_one(tmp_path: Path, cells: list[str], printed: list[str] | None) -> None:
    path = write_notebook(tmp_path / "a.ipynb", *cells)
    result = runner("paper", "--notebooks", tmp_path, "--update")
    assert result.returncode == (0 if printed else 1), result.stderr
    ran = nbformat.read(path, as_version=4).cells[2:]
    assert [cell.source for cell in ran] == cells
    assert [output.text for cell in ran for output in cell.outputs] == (printed or [])


def test_unexplained_verdict_is_noticed(tmp_path: Path) -> None:
    cell = """%%
t := &widgets.Table{Columns: []widgets.Column{{Key: "verdict"}}}
t.Add(widgets.Badge("unexplained", widgets.Red, widgets.Cross))
t.Show()"""
    path = write_notebook(tmp_path / "a.ipynb", cell)
    assert runner("paper", "--notebooks", tmp_path, "--update").returncode == 0
    with pytest.raises(AssertionError, match="verdict"):
        check_outputs(path)


def test_scale_turns_the_switch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    write_notebook(tmp_path / "a.ipynb", '%%\nfmt.Println("ran at", scale)')
    monkeypatch.setenv("FPCA_SCALE", "paper")
    assert runner("paper", "--notebooks", tmp_path).returncode == 0
    assert "ran at paper" in (tmp_path / "site" / "a.html").read_text(encoding="utf-8")
    monkeypatch.setenv("FPCA_SCALE", "huge")
    assert "'huge' is unknown" in runner("paper", "--notebooks", tmp_path).stderr
    assert (tmp_path / "site" / "a.html").exists()


@pytest.mark.parametrize("content", [None, "", "[]", "{}", '{"nbformat": 4}', '{"nbformat": 4, "cells": 3}'])
def test_unreadable_notebook_gets_one_line(tmp_path: Path, content: str | None) -> None:
    path = tmp_path / "a.ipynb"
    if content is not None:
        path.write_text(content)
    result = runner("export", path)
    assert result.returncode == 1
    assert result.stderr.count("\n") == 1
    assert "a.ipynb is not a readable notebook" in result.stderr
