"""``mpcarc slides``: list the lectures, copy one to edit, or build one."""

import argparse
import shutil
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from mpcarc import __version__
from mpcarc.errors import InputError
from mpcarc.files import require, shipped, write
from mpcarc.tools.notebooks.catalog import load
from mpcarc.tools.notebooks.parameters import nearest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    pairs: dict[str, Any] = {"nargs": 2, "action": "append", "default": []}
    add("name", nargs="?", metavar="NAME", help="a deck's name or a notebook's file; without it, list the decks")
    add("--copy", type=Path, metavar="FILE", help="only copy the deck's notebook to this new file, to edit")
    add("-p", "--parameter", metavar=("KEY", "VALUE"), help="set a parameter of the deck", **pairs)
    add("-o", "--output", type=Path, default=Path("lectures"), metavar="FOLDER", help="where to build (lectures)")
    add("--pdf", action="store_true", help="also print the deck, with a page for each step")
    add("--check", action="store_true", help="report slides that overflow or are hard to read, and picture them all")
    add("--check-demos", action="store_true", help="run each demonstration with its controls at their ends")


def decks() -> dict[str, Path]:
    """The shipped decks by name."""
    return {path.stem: path for path in sorted(shipped("notebooks", "slides").glob("*.ipynb"))}


def run(args: argparse.Namespace) -> int:
    require("book", "papermill", "sphinx", "playwright", "platformdirs", "sphinx-mathjax-offline")
    if not args.name:
        print("\n".join(f"{name}: {load(path).title}" for name, path in decks().items()))
        return 0
    file = decks().get(args.name, Path(args.name))
    if not file.is_file():
        raise InputError(f"there is no deck or file {args.name!r}; {nearest(args.name, decks())}")
    deck = load(file)
    if args.copy:
        if args.copy.exists() or args.copy.suffix != ".ipynb":
            raise InputError(f"cannot copy the deck to {args.copy}; give --copy a new file that ends in .ipynb")
        write(args.copy, deck.path.read_bytes())
        print(f"Wrote {args.copy}")
        return 0
    values = deck.check(dict(args.parameter))
    try:
        sys.path.insert(0, str(_builder()))
        page = import_module("mpcarc_book.slides").build_alone(deck, values, args.output)
        print(f"Wrote {page}", flush=True)
        review = import_module("mpcarc_book.slides.review")
        return review.review(page, pdf=args.pdf, slides=args.check, demos=args.check_demos)
    except OSError as error:
        raise InputError(f"cannot build the deck: {error}") from None


def _builder() -> Path:
    """The folder of the book's builder. npm writes beside it, so an installed package works from a copy."""
    if shipped("pyproject.toml").exists():
        return shipped("book")
    cache = import_module("platformdirs").user_cache_path("mpcarc", version=__version__)
    shutil.copytree(shipped("book"), cache / "book", copy_function=shutil.copyfile, dirs_exist_ok=True)
    for name in ("package.json", "package-lock.json"):
        shutil.copyfile(shipped(name), cache / name)
    return cache / "book"
