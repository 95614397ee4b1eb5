"""Weigh each conclusion of the paper against stored runs. The conclusions stand in ``data/paper/claims.toml``."""

import os
import tomllib
from math import inf
from typing import Any

import pandas as pd
from scipy.stats import binomtest, kendalltau, mannwhitneyu

from mpcarc.files import shipped
from mpcarc.generators.benchmark import SETS, entries
from mpcarc.tools.experiments.measures import scored
from mpcarc.tools.experiments.store import FAILURES, OWN_SET, load

Claim = dict[str, Any]
Verdict = tuple[str, dict[str, Any]]  # a verdict, and the figures for its evidence
CLAIMS: list[Claim] = tomllib.loads(shipped("data", "paper", "claims.toml").read_text(encoding="utf-8"))["claim"]
#: Bonferroni's correction: the chance of any false verdict from a statistical test is one in twenty at most.
RISK = 0.05 / sum(claim["test"] in ("duel", "harder", "trend") for claim in CLAIMS)
_TOO_MANY = 3  # exceptions to a claim about every instance


def verdicts(file: str | os.PathLike[str] = "full") -> pd.DataFrame:
    """A row for each claim: its ``evidence`` and its ``verdict``.

    ``full`` stands for all the book's runs. A claim is untested unless its runs reach every group of its sets.
    """
    is_book = file in ("", "full")
    files: list[Any] = ["full", shipped("data", "results", "minute.csv"), "follow-up"] if is_book else [file]
    stored = pd.concat(map(load, files), ignore_index=True)
    runs = _measured(stored[stored["set"] != OWN_SET])
    commonest_limit = runs["time_limit"][runs["time_limit"] < inf].mode().min()
    rows = {}
    for claim in CLAIMS:
        found = _bearing(runs, claim, commonest_limit)
        verdict, figures = _TESTS[claim["test"]](found, claim) if len(found) else ("untested", {})
        unreached = {line.group for line in entries(claim["sets"])} - set(found["group"])
        if unreached:
            verdict = "untested"
        evidence = claim["evidence"].format(**figures) if figures or not claim["sets"] else "Not run"
        rows[claim["text"]] = evidence, verdict
    table = pd.DataFrame.from_dict(rows, "index", columns=["evidence", "verdict"]).rename_axis("claim")
    table.attrs["notes"] = ["From all the book's runs." if is_book else f"From the runs in {os.fspath(file)!r}."]
    return table


def _bearing(runs: pd.DataFrame, claim: Claim, limit: float) -> pd.DataFrame:
    """The runs that bear on a claim. Only a count may mix in those under another limit."""
    runs = runs[runs["set"].isin(claim["sets"]) & runs["method"].isin(claim["methods"])]
    runs = runs if claim.get("all_orders") else runs[runs["shuffle"] == 0]
    return runs if claim["test"] == "enough" else runs[runs["time_limit"].isin([limit, inf])]


def _measured(stored: pd.DataFrame) -> pd.DataFrame:
    """``gap`` is the share of its bound that a run's cover lacks. ``effort`` adds to it the share of the limit used."""
    lines = pd.DataFrame(entries(SETS)).set_index("name")[["arcs", "marked_arcs", "density", "marked"]]
    runs = scored(stored.assign(drawn=stored["instance"]).join(lines, on="instance"))
    runs = runs.assign(instance=runs["drawn"], method=runs["asked"], proven=runs["#opt"])
    gap = (1 - runs["objective"] / runs["bound"]).fillna(1)
    used = (runs["cpu_seconds"] / runs["time_limit"]).clip(upper=1).where(runs["proven"], 1)
    variables = runs["arcs"] * runs["marked_arcs"].clip(upper=runs["n"] // 2)  # of F1, at most
    return runs.assign(gap=gap, effort=used + gap, variables=variables, began=~runs["status"].isin(FAILURES))


def _signed(holds: bool, chance: float) -> str:
    return ("confirmed" if holds else "contradicted") if chance < RISK else "too close to call"


def _counted(exceptions: int) -> str:
    return "confirmed" if exceptions == 0 else "contradicted" if exceptions >= _TOO_MANY else "too close to call"


def _every(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """It holds on every instance. A second method is the first with the heuristic, and the two must agree."""
    holds = runs.eval(claim["holds"]).groupby([runs["method"], runs["instance"]]).all().groupby("method")
    words = set(map(_counted, holds.size() - holds.sum()))
    counts = {method: f"{column.sum()} of {len(column)}" for method, column in holds}
    verdict = words.pop() if len(words) == 1 else "depends on the heuristic"
    return verdict, {"counts": [counts.get(method, "–") for method in claim["methods"]]}


def _enough(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """It holds in some run on so many instances. Fewer contradict nothing, since a longer run might add to them."""
    count = runs.query(claim["holds"])["instance"].nunique()
    figures = {"count": count, "of": runs["instance"].nunique(), "limit": runs["time_limit"].max()}
    return "confirmed" if count >= claim["least"] else "untested", figures


def _no_gain(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """The second method's bound is never the higher. Only a first bound below the optimum puts that to the test."""
    first, second = _paired(runs, claim)
    room = (first["bound"] < first["optimum"]).sum()
    gains = (second["bound"] > first["bound"]).sum()
    verdict = _counted(gains) if room or first.empty else "cannot fail here"
    return verdict, {"of": len(first), "room": room, "gains": gains}


def _duel(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """The first method has the smaller measure on more instances, by the sign test. An instance counts once."""
    first, second = _paired(runs, claim)
    lead = (second[claim["measure"]] - first[claim["measure"]]).groupby("instance").mean()
    wins = (lead > 0).sum()
    losses = (lead < 0).sum()
    chance = binomtest(wins, wins + losses).pvalue if wins + losses else 1
    proofs = [first["proven"].sum(), second["proven"].sum()]
    verdict = _signed(wins > losses, chance)
    if chance < RISK and (wins - losses) * (proofs[0] - proofs[1]) < 0:
        verdict = "depends on the measure"  # the winner has the fewer proofs
    return verdict, {"wins": wins, "losses": losses, "proofs": proofs}


def _paired(runs: pd.DataFrame, claim: Claim) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two methods' runs under the same settings, where neither was refused or failed."""
    same = ["instance", "shuffle", "solver", "time_limit"]
    began = runs[runs["began"]].drop_duplicates([*same, "method"], keep="last").set_index(same)
    first, second = (began[began["method"] == name] for name in claim["methods"])
    return first.align(second, join="inner", axis=0)


def _harder(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """Some instances take more effort than the others, by the Mann-Whitney test."""
    runs = runs.drop_duplicates("instance", keep="last")
    hard = runs.query(claim["hard"])
    easy = runs.drop(hard.index)
    counts = [f"{part['proven'].sum()} of {len(part)}" for part in (hard, easy)]
    if hard.empty or easy.empty:
        return "untested", {"counts": counts}
    test = mannwhitneyu(hard["effort"], easy["effort"])
    return _signed(test.statistic > len(hard) * len(easy) / 2, test.pvalue), {"counts": counts}


def _trend(runs: pd.DataFrame, claim: Claim) -> Verdict:
    """The measure falls, or ``rises``, as each factor grows, by Kendall's test on the instances' means."""
    began = runs[runs["began"]]
    means = began.assign(y=began.eval(claim["measure"])).groupby("instance")[["y", "proven", *claim["factors"]]].mean()
    if means["y"].nunique() < 2 or len(means) < 3:
        return "untested", {}
    tests = [kendalltau(means[factor], means["y"]) for factor in claim["factors"]]
    words = {_signed((test.statistic > 0) == claim.get("rises", False), test.pvalue) for test in tests}
    thirds = [means.groupby(pd.qcut(means[name].rank(method="first"), 3, labels=False)) for name in claim["factors"]]
    figures = {"of": len(means), "means": [list(third["y"].mean()) for third in thirds]}
    figures["proofs"] = list(thirds[0]["proven"].sum())
    weakest = min(words, key=["contradicted", "too close to call", "confirmed"].index)
    return weakest, figures


_TESTS = {"every": _every, "enough": _enough, "no gain": _no_gain, "duel": _duel, "harder": _harder, "trend": _trend}
