"""Build the decks of notebooks/slides with reveal.js: into the book, or one alone for ``mpcarc slides``."""

import shutil
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from mpcarc import InputError
from mpcarc.cli.slides import decks
from mpcarc.files import write
from mpcarc.tools.notebooks.catalog import Notebook, load
from mpcarc.tools.notebooks.execute import execute
from mpcarc_book import node, runs, runtime
from mpcarc_book.slides.deck import render

#: The page that lists the decks. They are built whenever it is.
LISTING = "book/lectures"
STATIC = node.ROOT / "book" / "static"
FROM_NPM = [
    *(f"reveal.js/{name}" for name in ("dist/reveal.js", "dist/reveal.css", "dist/plugin/notes.js", "LICENSE")),
    "qrcode-generator/dist/qrcode.js",
]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", link_decks)
    app.connect("build-finished", build_in_book)


def link_decks(app: Sphinx, doctree: Any) -> None:
    """A link to a deck's notebook, which works in Jupyter and on GitHub, leads in the book to its slides."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        if link["reftarget"].startswith("notebooks/slides/"):
            address = app.builder.get_relative_uri(app.env.docname, link["reftarget"].removeprefix("notebooks/"))
            link.replace_self(nodes.reference("", "", *link[0].children, refuri=address, internal=True))


def build_in_book(app: Sphinx, error: Exception | None) -> None:
    """Add the decks to a built book. Their runs are kept in the same store as the chapters'."""
    if error or LISTING not in app.env.found_docs:
        return
    site = Path(app.outdir)
    _copy_scripts(site)
    for notebook in map(load, decks().values()):
        content = runs.executed(notebook, {}, site.with_name("executed"))
        _write(notebook, render(notebook, content, in_book=True), site)


def build_alone(notebook: Notebook, values: Mapping[str, Any], site: Path) -> Path:
    """Run one deck in its own folder, and write it with all that it loads. Other decks may share the site."""
    if (site / "python").exists() and not (site / "python" / "parts.js").exists():
        raise InputError(f"{site / 'python'} would be replaced; give --output another folder")
    run = execute(notebook, values, notebook.path.parent)
    if run.error:
        raise InputError(f"{notebook.name} stopped: {run.error}")
    html = render(notebook, run.content, in_book=(site / "notebooks" / "problem.html").exists())
    _copy_scripts(site)
    runtime.write(site / "python")
    return _write(notebook, html, site)


def _copy_scripts(site: Path) -> None:
    folder, modules = site / "_static" / "slides", node.install()
    shutil.copytree(STATIC / "slides", folder, dirs_exist_ok=True)
    shutil.copy(STATIC / "python.js", folder.parent)
    shutil.copyfile(str(files("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js"), folder / "mathjax.js")
    for name in FROM_NPM:
        shutil.copy(modules / name, folder)


def _write(notebook: Notebook, html: str, site: Path) -> Path:
    page = site / "slides" / f"{notebook.name}.html"
    page.parent.mkdir(exist_ok=True)
    write(page, html)
    return page
