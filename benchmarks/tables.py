"""Write the tables of the pages on benchmarks and on set D from the stored runs.

    python benchmarks/tables.py

A page asks for a table with the line `<!-- table: NAME -->`. The table follows it, after a blank line.
"""

import re
from pathlib import Path

import best_known
import hard
import pandas as pd

from mpcarc.files import atomic

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "book" / "reference" / name for name in ("benchmarks.md", "set-d.md")]
#: The stored runs on the kinds of set D.
DRAWS = {"hard": "Set D", "new-draws": "New draws"}


def stored(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / "data" / "benchmarks" / f"{name}.csv")


def verdicts(runs: str) -> pd.DataFrame:
    return hard.verdicts(stored(runs), {name: row["covered"] for name, row in best_known.stored().items()})


def met(is_met: bool) -> str:
    return "Yes" if is_met else "**No**"


def targets() -> list[list[str]]:
    def column(runs: str) -> list[str]:
        total = hard.summary(verdicts(runs)).loc["all"]
        count, level, good = total["instances"], total["never behind"], total["good early"]
        return [
            f"{met(level == count)}, {level} of {count}",
            f"{met(total['speed'] >= 3)}, {total['speed']} times",
            f"{met(good == count)}, {good} of {count}",
            f"{total['auto proves']} : {total['whole proves']}",
        ]

    names = [
        "Never behind the whole model",
        "3 times as fast, in the geometric mean",
        "Within 3% of the best known nodes after 2 s",
        "Proofs, `auto` : whole model",
    ]
    return [["Target", *DRAWS.values()], *map(list, zip(names, *map(column, DRAWS), strict=True))]


def other_targets() -> list[list[str]]:
    months = stored("scaling").query("tasks == 100_000")
    proven = (months["status"] == "optimal").sum()
    seconds, megabytes = months["seconds"].max(), months["megabytes"].max()
    versions = stored("versions")
    ratios = versions["other"] / versions["this"]
    by_set = ", ".join(f"{name} {ratio:.2f}" for name, ratio in zip(versions["set"], ratios, strict=True))
    nothing_lost = "Level on some" if 0.98 <= ratios.min() < 1 else met(ratios.min() >= 1)
    return [
        ["Target", "Measured", "Met"],
        [
            "Months of 100,000 tasks proven in a minute, under 1 GB",
            f"{proven} of {len(months)} proven; at most {seconds:.0f} s and {megabytes} MB",
            met(proven == len(months) and seconds <= 60 and megabytes < 1000),
        ],
        ["Nothing lost on the paper's sets", f"Speed against version 0.1.0: {by_set}", nothing_lost],
    ]


def kinds() -> list[list[str]]:
    lines = [["Kind", "Instances", "Proofs, `auto` : whole", "Never behind", "3 times as fast", "Within 3% after 2 s"]]
    for kind, row in hard.summary(pd.concat(map(verdicts, DRAWS))).drop("all").iterrows():
        count = row["instances"]
        speed = "No proofs" if pd.isna(row["speed"]) else f"{met(row['speed'] >= 3)}, {row['speed']}"
        early = f"{met(row['good early'] == count)}, {row['worst early']}"
        proofs = f"{row['auto proves']} : {row['whole proves']}"
        lines.append([str(kind), str(count), proofs, met(row["never behind"] == count), speed, early])
    return lines


def misses() -> list[list[str]]:
    runs = pd.concat(map(stored, DRAWS)).set_index(["instance", "contender"])
    lines = [["Instance", "`auto`", "Whole model", "After 2 s"]]
    for name, row in pd.concat(map(verdicts, DRAWS)).iterrows():
        if not row["never behind"] or row["early"] < 0.97:
            both = [runs.loc[name, contender] for contender in ("auto", "whole")]
            ends = [f"Proof in {run.seconds:.1f} s" if run.proven else f"{run.covered} / {run.paths}" for run in both]
            lines.append([f"`{name}`", *ends, f"{row['early']:.1%}"])
    return lines


def orders() -> list[list[str]]:
    lines = [["Seconds to a proof", "Fastest order", "Median", "Slowest order"]]
    for contender, runs in stored("orders").groupby("contender"):
        seconds = runs["seconds"].where(runs["proven"], runs["limit"]).agg(["min", "median", "max"])
        lines.append(["Fast path" if contender == "auto" else "Whole model", *(f"{value:.1f}" for value in seconds)])
    return lines


def settings() -> list[list[str]]:
    runs = stored("settings")
    runs["set"] = runs["instance"].str.split("-").str[0]
    runs["seconds"] = runs["cpu_seconds"].where(runs["proven"])
    lines = [["Set", "Instances", "Proofs with the defaults", "With branch-and-cut's settings", "Ratio"]]
    for name, found in runs.groupby("set"):
        seconds = found.pivot(index="instance", columns="settings", values="seconds")
        usual, stripped = seconds["default"], seconds["branch-and-cut"]
        counts = len(seconds), usual.count(), stripped.count()
        lines.append([str(name), *map(str, counts), f"{(usual / stripped).median():.1f}"])
    return lines


def instances() -> list[list[str]]:
    manifest = pd.read_csv(best_known.FOLDER / "manifest.csv").set_index("name")
    lines = [["Instance", "Arcs", "Marked", "Covered", "Paths", "Bound"]]
    for name, row in best_known.stored().items():
        n, arcs, marked = manifest.loc[name, ["n", "arcs", "marked_arcs"]]
        most_covered = (min(n // 2, marked) - row["bound"]) // n
        if row["bound"] == row["objective"]:
            bound = "Proven"
        elif most_covered > row["covered"]:
            bound = f"**Open**, ≤ {most_covered:,} nodes"
        else:
            bound = f"**Open**, ≥ {max(row['bound'] + n * most_covered, 1):,} paths"
        lines.append([f"`{name}`", f"{arcs:,}", f"{marked:,}", f"{row['covered']:,}", f"{row['paths']:,}", bound])
    return lines


TABLES = {table.__name__: table for table in (targets, other_targets, kinds, misses, orders, settings, instances)}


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
        with atomic(file) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")
