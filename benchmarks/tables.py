"""Write the manual's tables of measurements from the stored runs.

    python benchmarks/tables.py

A page asks for a table with the line `<!-- table: NAME -->`. The table follows it, after a blank line.
"""

import re
from pathlib import Path
from statistics import geometric_mean

import best_known
import certificates
import pandas as pd
import speed
from clocked import CONTENDERS

from mpcarc.files import write

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "book" / "reference" / f"{name}.md" for name in ("benchmarks", "set-d", "certificates", "rerunning")]
RIVALS = [name for name in CONTENDERS if name != "auto"]
SET_NAMES = {"A1": "A.1", "A2": "A.2", "A1L": "A.1, large", "months": "Months of 2,000 to 20,000 tasks"}
Table = list[list[str]]


def stored(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "data" / "benchmarks" / f"{name}.csv")


def hard_runs() -> pd.DataFrame:
    return pd.concat([stored("set-d"), stored("new-draws")], ignore_index=True)


def ratio(compared: pd.DataFrame) -> str:
    return f"{geometric_mean(compared['ratio']):,.1f}" if len(compared) else "–"


def proofs(compared: pd.DataFrame) -> str:
    return f"{compared['auto proves'].sum()} : {compared['rival proves'].sum()}"


def totals() -> Table:
    comparisons = {
        ("Set D", "HiGHS"): speed.compare(stored("set-d"), ["highs"]),
        ("New draws", "HiGHS"): speed.compare(stored("new-draws"), ["highs"]),
        ("Set D", "best"): speed.compare(stored("set-d"), RIVALS),
    }
    for name, compared in speed.compare(stored("paper-sets"), RIVALS).groupby("set"):
        comparisons[SET_NAMES.get(str(name), str(name)), "best"] = compared
    lines = [["Instances", "Rival", "Count", "Proofs", "Behind", "Ratio", "Ratio over 1 s"]]
    for names, compared in comparisons.items():
        slow = compared[compared["rival seconds"] > 1]
        counts = [str(len(compared)), proofs(compared), str(compared["behind"].sum())]
        lines.append([*names, *counts, ratio(compared), f"{ratio(slow)} on {len(slow)}"])
    return lines


def kinds() -> Table:
    against_best = speed.compare(stored("set-d"), RIVALS)
    lines = [["Kind", "Count", "Proofs", "Behind", "Ratio to HiGHS", "Ratio to the best"]]
    for kind, compared in speed.compare(hard_runs(), ["highs"]).groupby("kind", sort=False):
        counts = [str(len(compared)), proofs(compared), str(compared["behind"].sum())]
        lines.append([str(kind), *counts, ratio(compared), ratio(against_best[against_best["kind"] == kind])])
    return lines


def outcome(run: pd.Series) -> str:
    return f"Proof in {run['seconds']:.1f} s" if run["proven"] else f"{run['covered']:,} / {run['paths']:,}"


def misses() -> Table:
    runs = hard_runs().set_index(["instance", "contender"])
    compared = speed.compare(hard_runs(), ["highs"])
    lines = [["Instance", "`auto`", "From its bound", "HiGHS"]]
    for name in compared.index[compared["behind"] | ~compared["auto proves"]]:
        auto, whole = runs.loc[name, "auto"], runs.loc[name, "highs"]
        lines.append([f"`{name}`", outcome(auto), f"{1 - auto['objective'] / auto['bound']:.2%}", outcome(whole)])
    return lines


def steps() -> Table:
    runs = stored("steps").set_index("instance")
    lines = [["Without", "Graphs", "Time", "At worst", "Proofs lost", "Covers worse", "Covers better"]]
    for step, without in runs[runs["without"] != "nothing"].groupby("without"):
        whole = runs[runs["without"] == "nothing"].loc[without.index]
        times = without["seconds"] / whole["seconds"]
        change = without["objective"] - whole["objective"]
        counts = (whole["proven"] & ~without["proven"]).sum(), (change > 0).sum(), (change < 0).sum()
        factors = f"× {geometric_mean(times):.1f}", f"× {times.max():.1f}"
        lines.append([f"`{step}`", str(len(without)), *factors, *map(str, counts)])
    return lines


def planning() -> Table:
    questions = {
        "bases": ("Three bases", "One base"),
        "airports": ("50 airports", "No airports"),
        "cap": ("Four fifths of the crew", "No cap"),
        "cap-at-bases": ("The same, at three bases", "No cap"),
        "cancellation": ("One task cancelled", "No start"),
        "delay": ("One task delayed", "No start"),
        "new-task": ("One task added", "No start"),
    }
    runs = stored("planning").set_index(["case", "side"])
    lines = [["Question", "Baseline", "Tasks", "Seconds", "Tasks moved"]]
    for case, names in questions.items():
        asked, baseline = runs.loc[case, "asked"], runs.loc[case, "baseline"]
        moved = "" if pd.isna(asked["moved"]) else f"{asked['moved']:.0f} : {baseline['moved']:.0f}"
        lines.append([*names, f"{asked['tasks']:,}", f"{asked['seconds']:.2f} : {baseline['seconds']:.2f}", moved])
    return lines


def certifying() -> Table:
    lines = [["Set", "Instances", "Leaves", "Solve (s)", "Certify (s)", "Check (s)"]]
    for name, row in certificates.summary(stored("certificates")).iterrows():
        lines.append([SET_NAMES.get(str(name), str(name)), *(f"{value:g}" for value in row)])
    return lines


def page() -> Table:
    lines = [["Page", "Download (MB)", "Memory (MB)", "First result (s)", "To the end (s)", "Again (s)"]]
    for run in stored("page").itertuples():
        sizes = f"{run.mb_downloaded:.0f}", f"{run.mb_memory:.0f}"
        times = f"{run.seconds_to_first:.1f}", f"{run.seconds_to_end:.1f}", f"{run.seconds_again:.2f}"
        lines.append([f"`{run.page}`", *sizes, *times])
    return lines


def instances() -> Table:
    manifest = pd.read_csv(best_known.FOLDER / "manifest.csv").set_index("name")
    lines = [["Instance", "Arcs", "Marked", "Covered", "Paths", "Bound"]]
    for name, row in best_known.stored().items():
        n, arcs, marked = manifest.loc[name, ["n", "arcs", "marked_arcs"]]
        most_covered = (min(n // 2, marked) - row["bound"]) // n
        if row["bound"] == row["objective"]:
            bound = "Certified" if (ROOT / "data" / "certificates" / f"{name}.json.gz").exists() else "Proven"
        elif most_covered > row["covered"]:
            bound = f"**Open**, ≤ {most_covered:,} nodes"
        else:
            bound = f"**Open**, ≥ {max(row['bound'] + n * most_covered, 1):,} paths"
        lines.append([f"`{name}`", f"{arcs:,}", f"{marked:,}", f"{row['covered']:,}", f"{row['paths']:,}", bound])
    return lines


TABLES = {table.__name__: table for table in (totals, kinds, misses, steps, planning, certifying, page, instances)}


def filled(page: str) -> str:
    """The page's text with every table as the stored runs give it."""

    def table(match: re.Match[str]) -> str:
        head, *rows = TABLES[match[1]]()
        lines = [f"| {' | '.join(cells)} |\n" for cells in (head, *rows)]
        return "".join([f"<!-- table: {match[1]} -->\n\n", lines[0], "|---" * len(head) + "|\n", *lines[1:]])

    return re.sub(r"<!-- table: (\w+) -->\n\n(?:\|.*\n)+", table, page)


if __name__ == "__main__":
    for file in PAGES:
        text = filled(file.read_text(encoding="utf-8"))
        write(file, text)
