"""Renumber the statements, figures and tables, and the references to them, by the order of chapters in _toc.yml.

Run it after you move a chapter or add an item. Give a new item any number that its chapter does not use, such as 4.99.
"""

import argparse
import sys
from pathlib import Path

from mpcarc_book.numbering import renumber, right_numbers
from mpcarc_book.pages import ROOT, contents

from mpcarc.files import write


def changes(root: Path = ROOT) -> dict[Path, str]:
    """The new text of each file that has a wrong number."""
    pages = [page for _, pages in contents(root / "_toc.yml") for page in pages]
    chapters = [root / f"{page}.ipynb" for page in pages if page.startswith("notebooks/")]
    others = ("notebooks/*/*.ipynb", "book/*.ipynb", "book/**/*.md", "*.md")
    files = [*chapters, *(file for pattern in others for file in root.glob(pattern))]
    sources = {file: file.read_text(encoding="utf-8") for file in files}
    book = {file.stem: right_numbers(sources[file], number) for number, file in enumerate(chapters, 1)}
    right = {file: renumber(source, file.stem if file in chapters else "", book) for file, source in sources.items()}
    return {file: text for file, text in right.items() if text != sources[file]}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if a number is wrong")
    args = parser.parse_args(argv)
    wrong = changes()
    for file, text in wrong.items():
        print(f"{'would renumber' if args.check else 'renumbered'} {file.relative_to(ROOT)}")
        if not args.check:
            write(file, text)
    return int(args.check and bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
