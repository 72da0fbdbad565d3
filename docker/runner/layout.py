"""What all pages share: their frame, style and scripts, the paper's citation, and the versions."""

import functools
import re
import subprocess
from html import escape
from importlib.metadata import version
from pathlib import Path

from kernel import CHECKOUT, MATHJAX
from pygments.formatters import HtmlFormatter

HERE = Path(__file__).parent
TITLE = "Counting and Hardness-of-Finding Fixed Points in Cellular Automata on Random Graphs"
AUTHORS = "Cédric Koller, Freya Behrens and Lenka Zdeborová"
ARXIV = '<a href="https://arxiv.org/abs/2406.01710">arXiv:2406.01710</a>'
CITATION = rf"""<p><b>How to cite.</b> The model and its theory are from the paper: {AUTHORS}, <i>{TITLE}</i>,
{ARXIV} (2024). For a number computed here, also give the version of fixedpoints, the settings and the seed.</p>
<details><summary>BibTeX</summary><pre>@misc{{koller2024counting,
  author        = {{Koller, C{{\'e}}dric and Behrens, Freya and Zdeborov{{\'a}}, Lenka}},
  title         = {{{TITLE}}},
  year          = {{2024}},
  eprint        = {{2406.01710}},
  archivePrefix = {{arXiv}}
}}</pre></details>"""

MATHJAX_SETTINGS = r"""window.MathJax = {
  tex: {inlineMath: [["$", "$"], ["\\(", "\\)"]], processEscapes: true, tags: "ams"},
  options: {enableMenu: false, ignoreHtmlClass: "mathjax_ignore|output_text"},
};"""


def text(path: Path) -> str:
    """Returns what a file holds."""
    return path.read_text(encoding="utf-8")


def mathjax() -> list[str]:
    """Returns the scripts that set formulas. They add two megabytes."""
    return [MATHJAX_SETTINGS, text(MATHJAX)]


def printed_by(*command: str) -> str:
    """Returns what a command prints in the checkout, or nothing if it fails."""
    try:
        return subprocess.check_output(command, cwd=CHECKOUT, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


@functools.cache
def versions() -> str:
    """Names the versions of the project and of what it runs on."""
    commit = printed_by("git", "describe", "--always", "--dirty") if (CHECKOUT / ".git").exists() else ""
    pins = dict(re.findall(r"(\S+) v(\S+)", text(CHECKOUT / "go.mod")))
    go = printed_by("go", "env", "GOVERSION").removeprefix("go")
    return (
        f"fixedpoints {commit or '(no commit is known)'}, Go {go}, "
        f"gonum {pins['gonum.org/v1/gonum']}, GoNB {pins['github.com/janpfeifer/gonb']} "
        f"and nbconvert {version('nbconvert')}"
    )


@functools.cache
def style() -> str:
    """Returns the style sheet."""
    light, dark = (
        "\n".join(HtmlFormatter(style=name).get_token_style_defs(".highlight")) for name in ("friendly", "github-dark")
    )
    return f"""@media not (prefers-color-scheme: dark) {{{light}}}
@media (prefers-color-scheme: dark) {{{dark}}}
{text(CHECKOUT / "widgets" / "table.css")}
{text(HERE / "page.css")}"""


def script(source: str) -> str:
    """Returns the element that runs a script."""
    return "<script>" + source.replace("</script", r"<\/script") + "</script>\n"


def document(title: str, body: str, *, header: str, footer: str, scripts: list[str]) -> str:
    """Returns a whole page."""
    own = "\n".join(map(text, [CHECKOUT / "widgets" / "chart.js", CHECKOUT / "widgets" / "table.js", HERE / "page.js"]))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>{escape(title)}</title>
<style>{style()}</style>
{"".join(map(script, scripts))}</head>
<body><header>{header}</header>
<main>{body}</main>
<footer class="mathjax_ignore">{footer}</footer>
{script("{" + own + "}")}</body></html>
"""
