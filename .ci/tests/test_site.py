"""The site that make paper writes, here from the committed notebooks and a new one."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import Page, expect
from support import CHART, LINKS_TO_FILES, NOTEBOOKS, runner, write_notebook

NAMES = [*sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb")), "99-new"]
PHONE = 375  # pixels across


@pytest.fixture(scope="module")
def site(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = shutil.copytree(NOTEBOOKS, tmp_path_factory.mktemp("site") / "n", ignore=shutil.ignore_patterns("site"))
    prose = "# New & <mine>\n\nOne *sentence*.\n\nSee [the tour](00-tour.ipynb) and [a file](../docs/files.md)."
    write_notebook(folder / "99-new.ipynb", CHART, "%%\n_ = fpca.ClassifySettings{Seed: 7}", prose=prose)
    result = runner("paper", "--notebooks", folder, "99")
    assert result.returncode == 0, result.stderr
    return folder / "site"


@pytest.fixture(scope="module")
def soups(site: Path) -> dict[str, BeautifulSoup]:
    """Each page by its name, without its head."""
    texts = {path.name: path.read_text(encoding="utf-8") for path in site.glob("*.html")}
    return {name: BeautifulSoup(text[text.index("<body><header>") :], "html.parser") for name, text in texts.items()}


def test_gallery_has_every_notebook_in_order(soups: dict[str, BeautifulSoup]) -> None:
    paper, beyond = ([str(a["href"]) for a in part.select("h3 a")] for part in soups["index.html"].select(".cards"))
    assert paper + beyond == [f"{name}.html" for name in NAMES]
    assert paper[-1] == "08-occupation.html"
    cards = soups["index.html"].select(".card")
    for card in cards:
        assert card.select('.thumbnail img[src^="data:image/png"]'), card.h3
        assert 10 < len(card.select("p")[0].get_text()) < 200, card.h3
    assert cards[-1].select("p")[0].decode_contents() == "One <em>sentence</em>."


def test_verdict_counts_the_tables(soups: dict[str, BeautifulSoup]) -> None:
    tallies = {
        tally.select(".b")[0].text[2:]: int(tally.select("b")[0].text)
        for tally in soups["index.html"].select(".tallies div")
    }
    assert tallies.pop("agrees") > 136
    assert sum(tallies.values()) == len(soups["index.html"].select(".differences li")) > 0


def test_every_link_leads_somewhere(soups: dict[str, BeautifulSoup]) -> None:
    anchors = {name: {"", *(unquote(str(tag["id"])) for tag in soup.select("[id]"))} for name, soup in soups.items()}
    for name, soup in soups.items():
        assert soup.select('footer a[href="https://arxiv.org/abs/2406.01710"]'), name
        for url in (urlsplit(str(link["href"])) for link in soup.select("a[href]")):
            assert url.scheme or unquote(url.fragment) in anchors.get(unquote(url.path) or name, ()), (name, url)


def test_page_leads_on(site: Path, page: Page, tmp_path: Path) -> None:
    page.goto((site / "99-new.html").as_uri())
    expect(page.locator(".provenance")).to_contain_text(re.compile(r"Computed with fixedpoints .* Go 1\.\d+.*Seed: 7"))
    with page.expect_download() as download:
        page.get_by_text("Download the notebook").click()
    download.value.save_as(tmp_path / "mine.ipynb")
    assert nbformat.read(tmp_path / "mine.ipynb", as_version=4).cells[2].source == CHART

    name = page.get_by_role("link", name="fpca.ClassifySettings")
    expect(name).to_be_hidden()
    page.get_by_text("Show all code").click()
    name.click()
    expect(page.locator(":target + pre")).to_contain_text("Seed")
    expect(page.locator('[id="fpca.Set"] + pre + p')).to_contain_text("nil, not zero")
    page.go_back()
    page.locator("[rel=prev]").click()
    page.locator("[rel=next]").click()
    page.get_by_role("link", name="fixedpoints", exact=True).click()
    expect(page.locator(".card")).to_have_count(len(NAMES))


def test_page_sent_alone_drops_its_links(site: Path, page: Page, tmp_path: Path) -> None:
    page.goto((site / "99-new.html").as_uri())
    expect(page.locator("object")).to_have_count(0)
    expect(page.get_by_role("link", name="the tour")).to_have_count(1)
    page.goto(Path(shutil.copy(site / "99-new.html", tmp_path)).as_uri())
    expect(page.locator(LINKS_TO_FILES)).to_have_count(0)
    expect(page.locator("main")).to_contain_text("See the tour and a file.")


@pytest.mark.parametrize("name", ["index", "reference", "00-tour"])
def test_reads_on_a_phone(site: Path, page: Page, name: str) -> None:
    page.set_viewport_size({"width": PHONE, "height": 700})
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup.promise")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
    heights = page.locator(".fp-table tbody tr:not(:has(.p))").evaluate_all("rows => rows.map(r => r.offsetHeight)")
    assert max(heights, default=0) < 40, "a row wraps"
