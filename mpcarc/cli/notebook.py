"""``mpcarc notebook``: list the book's notebooks, or run one with new parameters."""

import argparse
import os
from itertools import count, product
from pathlib import Path
from typing import Any

from mpcarc.errors import InputError
from mpcarc.files import make_folder, require
from mpcarc.tools.notebooks.catalog import Notebook, chapters, find
from mpcarc.tools.notebooks.parameters import read_yaml


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    pairs: dict[str, Any] = {"nargs": 2, "action": "append", "default": []}
    add("name", nargs="?", metavar="NAME", help="a chapter's name or a notebook's file; without it, list the chapters")
    add("-p", "--parameter", metavar=("KEY", "VALUE"), help="set a parameter; a list is written 10,20,30", **pairs)
    add("-f", "--parameters", type=Path, metavar="FILE", help="read 'KEY: VALUE' lines from a YAML file; -p wins")
    add("--sweep", metavar=("KEY", "VALUES"), help="run once for each of 1,2,3 or 1..3, into one table", **pairs)
    add("-o", "--output", type=Path, metavar="PATH", help="the .ipynb or .html file, or a sweep's folder, to write")
    add("--html", action="store_true", help="also write each run as one HTML file that reads offline")
    add("--list", action="store_true", help="show the parameters and run nothing")


def run(args: argparse.Namespace) -> int:
    require("book", "papermill", "ipykernel", "nbconvert", "sphinx-mathjax-offline")
    if args.list or not args.name:
        if args.parameter or args.parameters or args.sweep or args.output or args.html:
            raise InputError("to run a notebook, give its name and leave out --list; 'mpcarc notebook' shows the names")
        print("\n\n".join(_describe(find(name)) for name in ([args.name] if args.name else chapters())))
        return 0
    notebook = find(args.name)
    given = [key for key, _ in args.parameter + args.sweep]
    if twice := [key for key in given if given.count(key) > 1]:
        raise InputError(f"{twice[0]} is given twice; to run several values, use --sweep {twice[0]} A,B alone")
    values = {**(read_yaml(args.parameters) if args.parameters else {}), **dict(args.parameter)}
    return (_sweep if args.sweep else _once)(notebook, notebook.check(values), args)


def _describe(notebook: Notebook) -> str:
    lines = [f"  {p.name}: {p.kind} = {p.default!r}".ljust(38) + f"  {p.comment}" for p in notebook.parameters.values()]
    return "\n".join([f"{notebook.name}: {notebook.title}", *map(str.rstrip, lines)])


def _once(notebook: Notebook, values: dict[str, Any], args: argparse.Namespace) -> int:
    from mpcarc.tools.notebooks import execute, export

    target = args.output or _unused(f"{notebook.name}-run", ".ipynb")
    if target.suffix not in (".ipynb", ".html") or target.is_dir():
        raise InputError(f"cannot write a run to {target}; give --output a file that ends in .ipynb or .html")
    files = [target.with_suffix(".ipynb"), target.with_suffix(".html")] if args.html else [target]
    if any(file.exists() and file.samefile(notebook.path) for file in files):
        raise InputError(f"the run would replace the notebook {notebook.path} itself; give --output another name")
    if not target.parent.is_dir() or not os.access(target.parent, os.W_OK):  # say so now, not after a long run
        raise InputError(f"cannot write {target}; choose a file in a folder that exists and that you can write to")
    content, findings, error = execute.execute(notebook, values)
    export.save(content, notebook.title, files)
    if error:
        raise InputError(f"{notebook.name} stopped: {error}\nThe run up to there is in {files[0]}")
    for name, value in findings.items():
        print(f"{name}: {value}")
    print("Wrote " + " and ".join(map(str, files)))
    return 0


def _sweep(notebook: Notebook, fixed: dict[str, Any], args: argparse.Namespace) -> int:
    from mpcarc.tools.notebooks.sweep import sweep

    swept = [[(key, value) for value in notebook.parameter(key).convert_each(text)] for key, text in args.sweep]
    plan = [notebook.check(fixed | dict(choice)) for choice in product(*swept)]
    folder = args.output or _unused(f"{notebook.name}-sweep", "")
    make_folder(folder)
    if any(folder.iterdir()):
        raise InputError(f"the folder {folder} is not empty; give --output a new one")
    table = sweep(notebook, plan, folder, args.html)
    print(f"{table.to_string(index=False)}\nWrote {folder / 'findings.csv'}, and each run beside it")
    if failed := sum(map(bool, table.get("error", ()))):
        raise InputError(f"{failed} of {len(plan)} runs stopped early; the column 'error' says why")
    return 0


def _unused(stem: str, suffix: str) -> Path:
    """The first of ``stem``, ``stem-2``, ... that replaces no earlier run, in any of its forms."""
    stems = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(Path(s + suffix) for s in stems if not Path(s + suffix).exists() and not Path(s + ".html").exists())
