"""Turns a notebook into a page that needs no other file and no network."""

import base64
import functools
import json
import re
from copy import deepcopy
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import layout
import nbformat
from bs4 import BeautifulSoup, Tag
from execute import SWITCH, is_blank
from kernel import ECHARTS
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from turbohtml.clean import OnDisallowed, Policy, Sanitizer

CHART = "application/vnd.fixedpoints.chart"
QUALIFIED_NAME = re.compile(r'<span class="nx">(\w+)</span><span class="p">\.</span><span class="\w+">(\w+)</span>')

# Keeps what prose, tables and pictures are made of, and nothing that runs.
SANITIZER = Sanitizer(
    Policy(
        tags=frozenset(
            re.findall(
                r"\w+",
                """a b blockquote br code dd del details div dl dt em h1 h2 h3 h4 h5 h6 hr i img li ol p pre span
                strong sub summary sup table tbody td th thead tr ul""",
            )
        ),
        attributes={
            "*": frozenset({"class", "id", "style", "data-v"}),
            "a": frozenset({"href"}),
            "img": frozenset({"src", "alt", "width"}),
        },
        url_schemes=frozenset({"https", "http", "mailto", "data"}),
        on_disallowed_tag=OnDisallowed.STRIP,
        remove_with_content=frozenset({"script", "style"}),
    )
)


@dataclass
class Site:
    """What a page of the site may link."""

    titles: dict[str, str]  # Of the pages in their order, by the stem of each notebook.
    names: set[str]  # The anchors of the reference.

    def neighbours(self, stem: str) -> str:
        """Returns links to the pages before and after one."""
        stems = list(self.titles)
        at = stems.index(stem)
        links = [
            f'<a rel="{rel}" href="{quote(stems[i])}.html">{form.format(escape(self.titles[stems[i]]))}</a>'
            for i, rel, form in ((at - 1, "prev", "← {}"), (at + 1, "next", "{} →"))
            if 0 <= i < len(stems)
        ]
        return f'<nav class="neighbours site">{"".join(links)}</nav>'


def page(
    notebook: NotebookNode,
    source: Path,
    *,
    site: Site | None = None,
    executed: bool = False,
    sanitize: bool = False,
    printed: bool = False,
) -> str:
    """Returns the notebook as a page. Images are looked for beside source.

    A sanitized page runs no script of the notebook's, and draws only the charts of trusted cells.
    A printed one has pictures for charts, and its code unfolded.
    """
    download = download_link(notebook, source.name)
    notebook = deepcopy(notebook)
    charts = take_charts(notebook, trusted_only=sanitize)
    markup = convert(notebook, source)
    if sanitize:
        markup = SANITIZER.sanitize(markup)
    if site:
        markup = QUALIFIED_NAME.sub(lambda name: link_name(name, site), markup)
    body = BeautifulSoup(markup, "html.parser")
    resolve_links(body, site)
    fold_code(body, unfolded=printed)
    for code in body.select(".text_cell code"):
        if len(code.get_text()) > 24:  # It may wrap, as a rule must not.
            code["class"] = "long"

    scripts = layout.mathjax() if has_formulas(notebook) else []
    if not printed and body.select_one(".fp-chart"):
        specs = ",".join(f'"{name}":"{spec}"' for name, spec in charts.items())
        scripts += [layout.text(ECHARTS), f"window.fpcaCharts = {{{specs}}}"]
    header = '<a class="home" href="index.html">fixedpoints</a>' if site else '<b class="home">fixedpoints</b>'
    if site:
        header += '<a class="site" href="reference.html">API reference</a>'
    header += f'{layout.ARXIV}{download}<button id="unfold" hidden>Show all code</button>'
    footer = (site.neighbours(source.stem) if site else "") + layout.CITATION + provenance(notebook, executed=executed)
    title = body.h1.get_text() if body.h1 else source.stem
    return layout.document(title, str(body), header=header, footer=footer, scripts=scripts)


def picture(output: NotebookNode) -> str:
    """Returns an output's PNG as an element."""
    width = output.metadata.get("image/png", {}).get("width", "")
    alt, data = output.data.get("text/plain", ""), "".join(output.data["image/png"].split())
    return f'<img alt="{escape(alt)}" width="{escape(str(width))}" src="data:image/png;base64,{escape(data)}">'


def take_charts(notebook: NotebookNode, *, trusted_only: bool) -> dict[str, str]:
    """Leaves a picture for each chart, and returns by the picture's id what page.js draws in its place.

    That is the inside of a JavaScript string, escaped so that it can end neither the string nor the script.
    """
    charts: dict[str, str] = {}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.outputs = [output for output in cell.outputs if not is_blank(output)]
        for output in cell.outputs:
            if not {CHART, "image/png"} <= output.get("data", {}).keys():
                continue
            name = ""
            if cell.metadata.get("trusted") or not trusted_only:
                name = f"fp-chart-{len(charts)}"
                charts[name] = json.dumps(output.data[CHART], ensure_ascii=False)[1:-1].replace("<", r"\u003c")
            output.data = {"text/html": f'<div class="fp-chart mathjax_ignore" id="{name}">{picture(output)}</div>'}
    return charts


def convert(notebook: NotebookNode, source: Path) -> str:
    """Returns the cells as HTML."""
    notebook.metadata.language_info = {"name": "go", "pygments_lexer": "go"}  # GoNB names no lexer.
    markup: str = exporter().from_notebook_node(notebook, {"metadata": {"path": str(source.parent)}})[0]
    return markup


@functools.cache
def exporter() -> HTMLExporter:
    """Returns the one exporter, whose templates take long to compile."""
    return HTMLExporter(
        template_name="basic",
        embed_images=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )


def link_name(name: re.Match[str], site: Site) -> str:
    """Links a name in highlighted code, such as fpca.Classify, to the reference."""
    anchor = f"{name[1]}.{name[2]}"
    return f'<a href="reference.html#{anchor}">{name[0]}</a>' if anchor in site.names else name[0]


def resolve_links(body: BeautifulSoup, site: Site | None) -> None:
    """Points links at the site's pages in place of notebooks, and turns those to any other file into text."""
    for link in body.select("a[href]"):
        try:
            url = urlsplit(str(link["href"]))
        except ValueError:
            link.unwrap()
            continue
        if url.scheme or url.netloc or not url.path or (site and url.path == "reference.html"):
            continue
        stem = unquote(url.path).removeprefix("./").removesuffix(".ipynb")
        if site and stem in site.titles:
            link["href"] = url._replace(path=f"{quote(stem)}.html").geturl()
        else:
            link.unwrap()


def fold_code(body: BeautifulSoup, *, unfolded: bool) -> None:
    """Puts each cell's code, and that under each item of a list, behind a line that names its calls."""
    code: Tag
    for code in body.select(".code_cell > .input, .text_cell li .highlight"):
        calls = dict.fromkeys(re.findall(r"\b(?:fpca|paper|figure|atlas)\.(?!Must|Set\b)(\w+)\(", code.get_text()))
        summary = body.new_tag("summary", string=f"Code: {', '.join(calls)}" if calls else "Code")
        code.wrap(body.new_tag("details", attrs={"class": "code", **({"open": ""} if unfolded else {})}))
        code.insert_before(summary)


def has_formulas(notebook: NotebookNode) -> bool:
    """Reports whether the page needs MathJax."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            texts += [output.get("data", {}).get(kind, "") for kind in ("text/markdown", "text/latex")]
    return any(re.search(r"\$|\\[(\[]|\\begin", text) for text in texts)


def download_link(notebook: NotebookNode, name: str) -> str:
    """Returns a link that holds the notebook without its outputs, and so works wherever the page goes."""
    bare = deepcopy(notebook)
    for cell in bare.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    data = base64.b64encode(nbformat.v4.writes(bare).encode()).decode()
    return f'<a download="{escape(name)}" href="data:application/x-ipynb+json;base64,{data}">Download the notebook</a>'


def provenance(notebook: NotebookNode, *, executed: bool) -> str:
    """Says with which versions, scale and seeds the page was made."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    made = "Computed" if executed else "Exported from the notebook's saved outputs"
    scale = f" The scale is {found[0]}." if (found := SWITCH.search(code)) else ""
    seeds = dict.fromkeys(re.findall(r"\bSeed(?::| =) *([\w.]+)", code))
    others = f", except where a cell sets {', '.join(f'Seed: {seed}' for seed in seeds)}" if seeds else ""
    return f'<p class="provenance">{made} with {escape(layout.versions())}.{scale} The seed is 0{others}.</p>'
