"""Run a notebook for each of several sets of values, and gather what the runs found in one table."""

import sys
from pathlib import Path
from typing import Any

import pandas as pd

from mpcarc.files import write
from mpcarc.io.text import guard
from mpcarc.tools.notebooks.catalog import Notebook
from mpcarc.tools.notebooks.execute import execute
from mpcarc.tools.notebooks.export import save


def sweep(notebook: Notebook, plan: list[dict[str, Any]], folder: Path, html: bool) -> pd.DataFrame:
    """Write each run into the folder, and after each the table so far, so that Ctrl-C loses only one."""
    rows = []
    for number, values in enumerate(plan, 1):
        print(f"Run {number} of {len(plan)}: " + ", ".join(f"{key} = {values[key]}" for key in values), file=sys.stderr)
        content, findings, error = execute(notebook, values)
        file = folder / f"{notebook.name}-{number:0{len(str(len(plan)))}}.ipynb"
        save(content, notebook.title, [file, file.with_suffix(".html")] if html else [file])
        found = {f"{name} (found)" if name in values else name: value for name, value in findings.items()}
        rows.append({**values, **found, "notebook": file.name, **({"error": error} if error else {})})
        table = pd.DataFrame(rows, dtype=object).fillna("")  # as objects, a failed run's gaps turn no count to a float
        table = table[sorted(table.columns, key=lambda name: name in ("notebook", "error"))]
        write(folder / "findings.csv", table.map(guard).to_csv(index=False, lineterminator="\n"))
    return table
