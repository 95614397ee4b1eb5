"""What is measured on each stored run, and which runs may be counted together."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from mpcarc.errors import InputError
from mpcarc.files import paths_of
from mpcarc.generators.benchmark import SETS, best_known, set_name
from mpcarc.methods import plugins
from mpcarc.tools.experiments.own import pack, read_instances, source_of
from mpcarc.tools.experiments.planning import split
from mpcarc.tools.experiments.store import FAILURES, OWN_SET
from mpcarc.tools.experiments.variants import canonical, edition, is_bound

GROUP = ["set", "n", "p_a", "p_a'"]
NAMED_SETS = ("D", OWN_SET)  # their groups have a name in place of the two shares
_LABELS = {"source": " #{:.6}", "solver": " on {}", "time_limit": " in {:g} s", "clock": " of {} time"}
_LABELS |= {"memory_limit_mb": " in {:g} MB", "edition": " v{}"}


def scored(runs: pd.DataFrame, methods: Iterable[str] | None = None) -> pd.DataFrame:
    """The runs of these methods, in that order, each with the paper's measures as further columns.

    ``%best-gap`` is the paper's ``100 |(z* - z) / z|``, where z is the run's best cover, and z* the proven optimum or,
    where none is stored, the best cover known. It is undefined for the empty cover, which ``#null-obj`` counts.
    ``%bound-gap`` has the run's bound as z, and for a root variant the bound of its root.
    Runs under different limits or solvers are never pooled: their method's name then says which is which.
    """
    runs = with_best(runs)
    place = {name: k for k, name in enumerate(runs["method"].unique() if methods is None else methods)}
    runs = runs[runs["method"].isin(place)].sort_values("method", key=lambda names: names.map(place), kind="stable")
    labels = _method_labels(runs)
    proven = runs["status"] == "optimal"
    # A result's bound also counts the nodes that lie on no feasible path, which is not the work of the root's cuts.
    bound = runs["root_bound"].where(runs["method"].map(is_bound).astype(bool), runs["bound"])
    measures = {
        "method": pd.Categorical(labels, labels.unique()),
        "asked": runs["method"].astype(str),
        "#inst": 1,
        "#opt": proven,
        "#opt_0": proven & (runs["tree_nodes"] <= 1),
        "#null-obj": runs["objective"] == 0,
        "#failed": runs["status"].isin(FAILURES),
        "#stopped": runs["status"] == "time_limit",
        "#cuts": runs["cuts"],
        "nodes": runs["tree_nodes"],
        "t_sep(s)": runs["cpu_seconds"] * runs["separation_seconds"] / runs["seconds"],  # stored as wall time
        "t(s)": runs["cpu_seconds"],
        "%best-gap": gap(runs["optimum"], runs["objective"]),
        "%bound-gap": gap(runs["optimum"], bound),
        "%gap": gap(runs["bound"], runs["objective"]),
    }
    return with_group(runs.assign(**measures))


def with_best(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with the column ``optimum``: the stored one, or else the best cover that is stored or that a run found.

    Two problems under one name, as after an edit to a file, get a name each. So does each order of the nodes.
    """
    if "optimum" in runs:
        return runs
    runs = runs.reset_index(drop=True)
    names = runs["instance"]
    own = runs["set"] == OWN_SET
    stored = names[~own].map(lambda name: best_known(name)[0]).astype(float).reindex(runs.index)
    for column, form in [("rules", " with {}"), ("checksum", " #{:.6}")]:
        differs = runs[column].groupby(names).transform("nunique") > 1
        names = names + runs[column].map(form.format).where(differs & own & (runs[column] != ""), "")
    optimum = np.fmin(stored, runs["objective"].groupby(names).transform("min"))
    orders = runs["shuffle"].map(", order {:.0f}".format).where(runs["shuffle"] > 0, "")
    return runs.assign(instance=names + orders, group=runs["group"].mask(own, names), optimum=optimum)


def _method_labels(runs: pd.DataFrame) -> pd.Series:
    labels = runs["method"].astype(str)
    runs = runs.assign(edition=list(map(edition, labels, runs["solver"], runs["mpcarc"])))
    runs["time_limit"] = runs["time_limit"].replace(np.inf, np.nan)
    for key, form in _LABELS.items():
        in_method = runs.groupby("method")[key].transform("nunique", dropna=False)
        kinds = runs[key].nunique() if key == "time_limit" else in_method  # two methods' limits must match too
        labels = labels.mask(runs[key].notna() & (kinds > 1), labels + runs[key].map(form.format).astype(str))
    return labels


def matching(runs: pd.DataFrame, asked: dict[str, Any], rules: dict[str, Any]) -> pd.DataFrame:
    """The runs that match these keywords of ``plan``. Their gaps are to the best cover of any run, matching or not."""
    plugins.load(asked.get("plugin"))  # refuses a file that is no plug-in
    codes = [pack(file) for file in paths_of(asked.get("plugin"))]
    wanted: dict[str, list[Any]] = {
        "set": [name if name == OWN_SET else set_name(name) for name in split(asked.get("sets", ""))],
        "method": [canonical(name) for name in split(asked.get("methods", ""))],
        "solver": split(asked.get("solvers", "")),
        **{key: [asked[key]] for key in ("clock", "time_limit") if key in asked},
        "checksum": [file.checksum for file in read_instances(asked.get("files"), **rules)],
        "source": [source_of(some) for k in range(len(codes) + 1) for some in combinations(codes, k) if codes],
    }
    if unknown := set(wanted["method"]) - set(runs["method"]):
        raise InputError(f"no stored run is of {min(unknown)}; the methods are {', '.join(runs['method'].unique())}")
    runs = with_best(runs)
    for column, values in wanted.items():
        runs = runs[runs[column].isin(values)] if values else runs
    return runs


def common(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs on those instances that every method in the frame ran."""
    return runs[runs.groupby("instance")["method"].transform("nunique") == runs["method"].nunique()].copy()


def gap(target: pd.Series, value: pd.Series) -> pd.Series:
    return 100 * ((target - value) / value.where(value != 0)).abs()


def with_group(frame: pd.DataFrame) -> pd.DataFrame:
    """Spell out each group's name as the paper's columns. A group that is not of its kind goes by ``name``."""
    sets = frame["set"] if "set" in frame else frame["group"].str.split("-").str[0]
    named = sets.isin(NAMED_SETS)
    words = [[*name.split("-"), "", "", ""][:4] for name in frame["group"].mask(named, "")]
    columns = pd.DataFrame(words, frame.index, GROUP)
    columns["set"] = pd.Categorical(sets, dict.fromkeys([*SETS, OWN_SET, *sets]).keys())
    columns["n"] = (frame["n"] if "n" in frame else columns["n"]).astype(int)
    return frame.assign(**columns, **({"name": frame["group"].where(named, "")} if named.any() else {}))
