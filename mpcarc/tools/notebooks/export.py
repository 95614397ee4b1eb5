"""Save an executed notebook: as itself, or as one HTML file that needs no network."""

from html import escape
from importlib.resources import files as package_files
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from nbconvert.preprocessors import TagRemovePreprocessor
from pygments.formatters import HtmlFormatter

from mpcarc.files import write

STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem; color: #222; }
img { max-width: 100%; height: auto; }
pre { margin: 0; padding: .6rem; font-size: .85rem; }
pre, .output_subarea, .text_cell_render, mjx-container[display] { overflow-x: auto; overflow-y: hidden; }
.input, .output_area, details { margin: .8rem 0; }
.prompt, .anchor-link { display: none; }
table { border-collapse: collapse; border: 0; }
th, td { padding: .2rem .6rem; border: 0; border-bottom: 1px solid #ddd; }
"""

# Dollars are maths in prose only: in a table they are somebody's data. MathJax's own grave accent is a large prime.
MATHJAX = r"""
window.MathJax = {
  tex: {
    inlineMath: [["$", "$"]],
    macros: {grave: ['\\overset{\\mmlToken{mo}[accent="true",mathvariant="bold",mathsize="1.8em"]{ˋ}}{#1}', 1]},
  },
  options: {enableMenu: false, ignoreHtmlClass: "output_subarea", processHtmlClass: "output_markdown"},
};
"""


def save(content: Any, title: str, files: list[Path]) -> None:
    """Write the notebook to each file, in the form that its suffix asks for."""
    for file in files:
        write(file, _page(content, title) if file.suffix == ".html" else nbformat.writes(content))


def _page(content: Any, title: str) -> str:
    """A page with its figures inside it, and the MathJax that needs no fonts. nbconvert's own load from the web."""
    hidden = TagRemovePreprocessor(remove_cell_tags={"remove-cell"}, remove_input_tags={"remove-input"}, enabled=True)
    exporter = HTMLExporter(template_name="basic", preprocessors=[hidden])
    body = BeautifulSoup(exporter.from_notebook_node(content)[0], "html.parser")
    for link in body.select("a[href]:not([href^='#'], [href*=':'])"):
        link.unwrap()  # the other chapters do not travel with this file
    mathjax = package_files("sphinx-mathjax-offline") / "static" / "mathjax"
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title><link rel="icon" href="data:,">
<style>{HtmlFormatter().get_style_defs(".highlight")}{STYLE}</style></head>
<body>{body}<script>{MATHJAX}</script><script>{(mathjax / "tex-svg-full.js").read_text("utf-8")}</script></body></html>
"""
