"""The loop of every benchmark: measure one case after another, and lose nothing when it is stopped."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from mpcarc.files import write

Record = dict[str, Any]


def measure_each(
    plan: Iterable[Record], measure: Callable[..., Record], output: Path | None, **settings: Any
) -> pd.DataFrame:
    """A row for each case of the plan: its own columns, those of ``measure(**case)``, and the ``settings``.

    ``output`` is written after each case. The cases that it has already are not measured again.
    """
    rows = pd.read_csv(output).to_dict("records") if output and output.exists() else []
    for setting, value in settings.items():
        if any(row.get(setting) != value for row in rows):
            raise SystemExit(f"{output} was measured with another {setting}; remove it or choose another name")
    for case in plan:
        if any(case.items() <= row.items() for row in rows):
            continue
        rows.append({"format": 1, **case, **measure(**case), **settings})
        print(*rows[-1].values(), flush=True)
        if output:
            write(output, pd.DataFrame(rows).round(4).to_csv(index=False, lineterminator="\n"))
    return pd.DataFrame(rows)
