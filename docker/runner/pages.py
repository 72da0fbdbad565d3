"""Turns notebooks into pages that need no other file and no network."""

import re
from copy import deepcopy
from html import escape
from pathlib import Path
from urllib.parse import quote

from bs4 import BeautifulSoup
from kernel import ECHARTS, MATHJAX
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

MATHJAX_SETTINGS = r"""window.MathJax = {
  tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]], processEscapes: true, tags: "ams"},
  options: {enableMenu: false, ignoreHtmlClass: "mathjax_ignore|output_text"},
};"""

INTRODUCTION = """<h1>fixedpoints</h1>
<p>Notebooks for <i>Counting and Hardness-of-Finding Fixed Points in Cellular Automata on Random Graphs</i>
by Cédric Koller, Freya Behrens and Lenka Zdeborová. Each page is a single file that needs no network.</p>"""


def page(notebook: NotebookNode, source: Path) -> str:
    """Returns the notebook as a page. Images are looked for beside source."""
    notebook = deepcopy(notebook)
    notebook.metadata.language_info = {"name": "go", "pygments_lexer": "go"}  # GoNB names no lexer.
    exporter = HTMLExporter(
        template_name="basic",
        embed_images=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        exclude_anchor_links=True,
    )
    body, _ = exporter.from_notebook_node(notebook, {"metadata": {"path": str(source.parent)}})
    body = re.sub(r'(<a href="[^":#]*)\.ipynb(?=["#])', r"\1.html", body)
    scripts = []
    if "fp-chart" in body:
        scripts.append(ECHARTS.read_text(encoding="utf-8"))
    if has_formulas(notebook):
        scripts += [MATHJAX_SETTINGS, MATHJAX.read_text(encoding="utf-8")]
    heading = BeautifulSoup(body, "html.parser").h1
    return document(heading.get_text() if heading else source.stem, body, scripts)


def has_formulas(notebook: NotebookNode) -> bool:
    """Reports whether the page needs MathJax, which adds two megabytes."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            texts += [output.get("data", {}).get(kind, "") for kind in ("text/markdown", "text/latex")]
    return any(re.search(r"\$|\\[(\[]|\\begin", text) for text in texts)


def index(pages: list[Path]) -> str:
    """Returns a page that lists the others, each by its title and first sentence."""
    entries = []
    for path in pages:
        text = path.read_text(encoding="utf-8")
        soup = BeautifulSoup(text[text.rfind("<main>") :], "html.parser")
        title = soup.h1.get_text() if soup.h1 else path.stem
        opening = re.split(r"(?<=[.?!])\s+(?=[A-Z])", soup.p.get_text())[0] if soup.p else ""
        entries.append(f'<dt><a href="{quote(path.name)}">{escape(title)}</a></dt><dd>{escape(opening)}</dd>')
    body = INTRODUCTION + "<dl>" + "\n".join(entries) + "</dl>"
    scripts = [MATHJAX_SETTINGS, MATHJAX.read_text(encoding="utf-8")] if "$" in body else []
    return document("fixedpoints", body, scripts)


def document(title: str, body: str, scripts: list[str]) -> str:
    """Wraps body with its style and scripts."""
    light, dark = (
        "\n".join(HtmlFormatter(style=name).get_token_style_defs(".highlight")) for name in ("friendly", "github-dark")
    )
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    inlined = "".join("<script>" + script.replace("</script", r"<\/script") + "</script>\n" for script in scripts)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>{escape(title)}</title>
<style>@media not (prefers-color-scheme: dark) {{{light}}}
@media (prefers-color-scheme: dark) {{{dark}}}
{style}</style>
{inlined}</head>
<body><main>{body}</main></body></html>
"""
