"""Writes the site: a page for each notebook, the gallery in front of them, and the API reference."""

import contextlib
import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import quote

import layout
import pages
from bs4 import BeautifulSoup
from execute import NotebookError, read
from kernel import CHECKOUT
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import NotebookNode

PAPER = re.compile(r"0[0-8]-")  # The notebooks that follow the paper; the others go beyond it.
NO_VERDICT = "not in the paper"

# page.js looks for this file, to tell a page in the site from one that was sent alone.
MARKER = "fixedpoints.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>\n'


@dataclass(frozen=True)
class Verdict:
    """A row of a table that sets a result beside the paper's."""

    subject: str
    word: str
    badge: str  # The word with its sign, as HTML.


@dataclass
class Entry:
    """A notebook in the gallery."""

    source: Path
    notebook: NotebookNode
    executed: bool  # Or else its outputs are the saved ones.

    def __post_init__(self) -> None:
        first = next((cell.source for cell in self.notebook.cells if cell.cell_type == "markdown"), "")
        opening = BeautifulSoup(markdown2html_mistune(first), "html.parser")
        self.title = opening.h1.get_text().removesuffix("¶") if opening.h1 else self.source.stem
        for link in opening.select("a"):
            link.unwrap()
        self.sentence = opening.p.decode_contents() if opening.p else ""
        self.href = f"{quote(self.source.stem)}.html"

    def thumbnail(self) -> str:
        """Returns the first picture of the cell tagged "thumbnail", or else of the notebook."""
        cells = sorted(self.notebook.cells, key=lambda cell: "thumbnail" not in cell.metadata.get("tags", []))
        outputs = (output for cell in cells for output in cell.get("outputs", []))
        return next((pages.picture(output) for output in outputs if "image/png" in output.get("data", {})), "")

    def verdicts(self) -> list[Verdict]:
        """Returns the rows of the tables that have a column of verdicts."""
        found = []
        for output in (output for cell in self.notebook.cells for output in cell.get("outputs", [])):
            markup = output.get("data", {}).get("text/html", "")
            if not re.search("<th>verdict</th>", markup, re.IGNORECASE):
                continue
            table = BeautifulSoup(markup, "html.parser")
            column = [head.get_text().lower() for head in table.select("th")].index("verdict")
            for cells in (row.select("td") for row in table.select("tbody tr")):
                if badge := cells[column].select_one(".b"):
                    found.append(Verdict(cells[0].decode_contents(), badge.get_text()[2:], str(badge)))
        return [verdict for verdict in found if verdict.word != NO_VERDICT]

    def card(self) -> str:
        """Returns the notebook's place on the wall."""
        number = f"{int(found[0])}. " if (found := re.match(r"\d+", self.source.name)) else ""
        return (
            f'<article class="card"><div class="thumbnail">{self.thumbnail()}</div>'
            f'<h3><a href="{self.href}">{number}{escape(self.title)}</a></h3><p>{self.sentence}</p></article>'
        )


def write(site: Path, notebooks: list[Path], *, fresh: list[Path], failed: list[Path]) -> None:
    """Writes the gallery, the reference, the pages of the fresh notebooks, and any page that is missing.

    A notebook's outputs are those of its copy in site, if it has been executed, and else the saved ones.
    """
    entries = []
    for path in notebooks:
        copy = site / path.name
        if path in failed:
            copy.unlink(missing_ok=True)
            copy.with_suffix(".html").unlink(missing_ok=True)
            continue
        with contextlib.suppress(NotebookError):  # An unreadable notebook that was not asked for.
            entries.append(Entry(path, read(copy if copy.exists() else path), executed=copy.exists()))
    api = reference()
    links = pages.Site({entry.source.stem: entry.title for entry in entries}, set(re.findall(r' id="([^"]+)"', api)))
    header = f"""<a class="home" href="index.html">fixedpoints</a>
<a class="site" href="reference.html">API reference</a>{layout.ARXIV}"""
    footer = f'{layout.CITATION}<p class="provenance">Made with {escape(layout.versions())}.</p>'
    wall = index(entries)
    files = {
        MARKER[0]: MARKER[1],
        "index.html": layout.document(
            "fixedpoints", wall, header=header, footer=footer, scripts=layout.mathjax() if "$" in wall else []
        ),
        "reference.html": layout.document("API reference", api, header=header, footer=footer, scripts=[]),
    }
    for name, content in files.items():
        (site / name).write_text(content, encoding="utf-8")
    for entry in entries:
        target = site / f"{entry.source.stem}.html"
        if entry.source in fresh or not target.exists():
            content = pages.page(entry.notebook, entry.source, site=links, executed=entry.executed)
            target.write_text(content, encoding="utf-8")


def reference() -> str:
    """Returns the body of the API reference."""
    command = ["go", "run", "./docker/reference", "fpca", "widgets"]
    result = subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8", check=False)
    if result.returncode:
        raise NotebookError(f"the API reference cannot be made: {result.stderr}")
    return f"""<div class="reference"><h1>API reference</h1>
<p>From the doc comments. Notebooks need little but <a href="#fpca">fpca</a>; in a cell,
<code>!go doc fpca.Classify</code> shows the same.</p>{result.stdout}</div>"""


def index(entries: list[Entry]) -> str:
    """Returns the body of the gallery."""
    paper = [entry for entry in entries if PAPER.match(entry.source.name)]
    beyond = [entry for entry in entries if not PAPER.match(entry.source.name)]
    body = f"""<h1>Fixed points of cellular automata on random graphs</h1>
<p class="lead">How many are there, how are they arranged, and can a computer find one? These notebooks compute the
results of <i>{layout.TITLE}</i> by {layout.AUTHORS} ({layout.ARXIV}), and then go further.</p>{glance(paper)}"""
    for heading, part in (("The paper, section by section", paper), ("Beyond the paper", beyond)):
        if part:
            body += f'<h2>{heading}</h2><div class="cards">{"".join(entry.card() for entry in part)}</div>'
    return body


def glance(entries: list[Entry]) -> str:
    """Counts the verdicts on the paper, and lists those that differ. A row that is shown twice counts once."""
    places = {verdict: entry for entry in entries for verdict in entry.verdicts()}
    if not places:
        return ""
    counts = Counter(verdict.badge for verdict in places)
    tallies = "".join(f"<div><b>{count}</b> {badge}</div>" for badge, count in counts.most_common())
    differences = "".join(
        f'<li>{verdict.subject}: {verdict.badge}, in <a href="{entry.href}">{escape(entry.title)}</a></li>'
        for verdict, entry in places.items()
        if verdict.word != "agrees"
    )
    if differences:
        differences = f'<details class="differences"><summary>Where we differ</summary><ul>{differences}</ul></details>'
    return f"""<section id="verdict"><p>Of {len(places)} rules, figures and claims set beside the paper's:</p>
<div class="tallies">{tallies}</div>{differences}</section>"""
