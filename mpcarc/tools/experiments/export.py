"""A table as text for a page, as CSV or as LaTeX, with the notes that must stand beside it."""

import os
import re

import pandas as pd

from mpcarc.errors import InputError
from mpcarc.files import suffix_of, write
from mpcarc.io.text import guard
from mpcarc.tools.experiments.store import holds_runs

_MATHS = {"n": "$n$", "p_a": "$p_a$", "p_a'": "$p_{a'}$", "t(s)": "$t$ (s)", "t_sep(s)": r"$t_\mathrm{sep}$ (s)"}
_MATHS["#opt_0"] = r"\#opt$_0$"
_UNESCAPED = str.maketrans({"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"})  # by pandas
WORDS = {
    **{"n": "nodes", "p_a": "density", "p_a'": "marked"},
    **{"#inst": "instances", "#opt": "proven", "#full": "covered in full", "%covered": "nodes covered (%)"},
    **{"#opt_0": "at root", "#null-obj": "no cover", "#failed": "failed", "#stopped": "stopped", "#bs": "best cover"},
    **{"#cuts": "cuts", "nodes": "tree nodes", "t(s)": "seconds", "t_sep(s)": "cut time"},
    **{"%best-gap": "cover gap (%)", "%bound-gap": "bound gap (%)", "%gap": "own gap (%)", "%obj": "summed gap (%)"},
}


def readable(table: pd.DataFrame, *, words: bool = False) -> pd.DataFrame:
    """The table as short text for a page: whole counts, fewer decimals for larger numbers, a dash where undefined.

    With ``words``, the columns' short names are spelt out.

    >>> readable(pd.DataFrame({"t(s)": [0.033, 3600.7]}), words=True)["seconds"].tolist()
    ['0.033', '3,601']
    """

    def number(value: float, whole: bool) -> str:
        size = abs(value)
        decimals = 0 if whole or size == 0 or size >= 100 else 1 if size >= 10 else 2 if size >= 0.1 else 3
        return "–" if pd.isna(value) else "<0.001" if 0 < value < 0.0005 else f"{value:,.{decimals}f}"

    def column_text(column: pd.Series) -> pd.Series:
        if not pd.api.types.is_numeric_dtype(column.infer_objects()):
            return column.fillna("–")
        return column.astype(float).apply(number, whole=(column.dropna() % 1 == 0).all())

    names = WORDS if words else {}
    text = table.apply(column_text).rename(columns=names)
    return text.rename_axis([names.get(name, name) for name in table.index.names])


def to_latex(table: pd.DataFrame) -> str:
    r"""The table as a ``tabular`` for the ``booktabs`` package, with its notes as comments.

    >>> print(to_latex(pd.DataFrame({"set": ["B"], "#opt": [28]}).set_index("set")).splitlines()[2])
    set & \#opt \\
    """
    flat = table.reset_index()
    style = flat.style.hide().format(precision=3, thousands=",", na_rep="--", escape="latex")
    style.format_index(lambda name: _MATHS.get(name) or re.sub("[#$%&_{}]", r"\\\g<0>", str(name)), axis="columns")
    notes = "".join(f"% {note}\n" for note in table.attrs.get("notes", ()))
    return notes + style.to_latex(hrules=True).translate(_UNESCAPED)


def export(table: pd.DataFrame, file: str | os.PathLike[str]) -> None:
    """Write a table as ``.csv`` or ``.tex``."""
    suffix = suffix_of(file, (".csv", ".tex"), "a table")
    if holds_runs(file):
        raise InputError(f"{file} holds stored runs; read them with --results, and write the table to another file")
    text = to_latex(table) if suffix == ".tex" else table.round(6).reset_index().map(guard).to_csv(index=False)
    write(file, text)
