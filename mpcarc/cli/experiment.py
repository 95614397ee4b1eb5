"""``mpcarc experiment``: make runs and store them, or turn stored runs into one of the paper's tables."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import Any

import pandas as pd

from mpcarc.cli.rules import add_rules, reading_options
from mpcarc.errors import InputError, positive
from mpcarc.files import PICTURES, suffix_of
from mpcarc.generators.benchmark import PAPER_SETS, SETS
from mpcarc.methods.table import METHODS
from mpcarc.plots.experiments import cactus_and_profile
from mpcarc.plots.output import save_figure
from mpcarc.tools import experiments
from mpcarc.tools.experiments import export, measures, planning, profiles, store, tables, verdicts

TABLES = "summary instances root branch-and-cut f1 sets comparison root-comparison rules proofs verdicts".split()
_FILTERS = ("sets", "methods", "solvers", "time_limit", "clock", "files", "plugin")
_GRID = (*_FILTERS, "instances", "first", "max_nodes")
_RUNNING = ("profile", "workers", "scheduler", "memory_limit", "retry", "dry_run", "instances", "first", "max_nodes")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--output", "-o", metavar="FILE", help="the results (default runs.csv); with --table, a .csv or .tex")
    add("--plot", metavar="FILE", help="draw a cactus plot and a performance profile, as .png, .svg or .pdf")
    add = parser.add_argument_group("what to run").add_argument
    add("--profile", choices=profiles.PROFILES, help="a ready-made choice of sets, methods and limits")
    add("--sets", metavar="NAMES", help=f"any of {', '.join(SETS)} (default: the paper's four)")
    add("--instances", metavar="NAMES", help="single instances in place of sets, such as B-85-1,B-150-1")
    add("--files", nargs="+", action="extend", metavar="PATH", help="your own instances, as files or folders")
    add("--plugin", action="append", metavar="FILE.py", help="a Python file with your own cuts or formulations")
    add("--methods", metavar="NAMES", help=f"{', '.join(METHODS)}, lp, or a variant: f2+rc:exact (default auto)")
    add("--solvers", metavar="NAMES", help="auto (default), highs, scip or gurobi; a profile takes scip and highs")
    add("--time-limit", type=float, metavar="SECONDS", help="for each run (default 60)")
    add("--clock", choices=planning.CLOCKS, help="what the limit counts (default wall)")
    add("--first", action="store_true", default=None, help="only the first instance of each group")
    add("--max-nodes", type=int, metavar="N", help="leave out larger instances")
    add = parser.add_argument_group("how to run it").add_argument
    add("--workers", type=int, metavar="N", help="runs at once on this machine (default 1)")
    add("--scheduler", metavar="ADDRESS", help="use a Dask cluster, such as tcp://127.0.0.1:8786")
    add("--memory-limit", type=float, metavar="MB", help="for each run (default: its share of 80%% of the memory)")
    add("--retry", action="store_true", default=None, help="also repeat stored runs that failed")
    add("--dry-run", action="store_true", default=None, help="count the runs, and make none")
    add = parser.add_argument_group("tables, in place of running").add_argument
    add("--table", choices=TABLES, metavar="NAME", help=f"one of {', '.join(TABLES)}")
    add("--results", metavar="FILE", help="the stored runs: a file, or the book's full (default) or follow-up")
    add("--by", choices=("group", "set", "method"), help="the table's rows")
    add_rules(parser)


def run(args: argparse.Namespace) -> int:
    if args.plot:  # refuse before the runs what would fail after them
        suffix_of(args.plot, PICTURES, "a picture")
        if not Path(args.plot).parent.is_dir():
            raise InputError(f"cannot write {args.plot}: there is no such folder; choose another --plot")
    rules = reading_options(args) | {"cover_all": args.cover_all}
    if args.table or (args.plot and args.results):
        _refuse(args, _RUNNING, f"{'--table' if args.table else '--results'}, which only reads stored runs")
        _refuse(args, () if args.table else ("output", "by"), "a plot alone; add --table")
        shown = measures.matching(experiments.load(args.results or "full"), _given(args, _FILTERS), rules)
        status = _print_table(args, shown) if args.table else 0
    else:
        _refuse(args, ("results", "by"), "making runs; add --table, or name the file to write with --output")
        runs = _planned(args, rules)
        if args.dry_run:
            return _count(runs)
        shown, status = _make(runs, args)
    if args.plot:
        save_figure(cactus_and_profile(measures.scored(shown[shown["shuffle"] == 0])), args.plot)
    return status


def _planned(args: argparse.Namespace, rules: dict[str, Any]) -> list[experiments.Run]:
    _refuse(args, ["sets"] if args.instances else [], "--instances")
    _refuse(args, set(_GRID) - {"solvers"} if args.profile else [], "--profile, which makes that choice itself")
    runs = experiments.plan(**_given(args, _GRID), **rules)  # it also refuses a rule that has no file
    runs = experiments.profile(args.profile, args.solvers) if args.profile else runs
    limit = None if args.memory_limit is None else positive("the memory limit", args.memory_limit)
    return [replace(item, memory_limit_mb=limit) for item in runs]


def _count(runs: list[experiments.Run]) -> int:
    for (method, limit), count in Counter((item.method, item.time_limit) for item in runs).items():
        print(f"{count:5} runs of {method}, " + (f"{limit:g} s each" if isfinite(limit) else "with no limit"))
    hours = sum(item.time_limit for item in runs if isfinite(item.time_limit)) / 3600
    print(f"{len(runs):5} runs, whose limits add up to {hours:.1f} hours")
    return 0


def _make(runs: list[experiments.Run], args: argparse.Namespace) -> tuple[pd.DataFrame, int]:
    """Make the runs, and say how they ended. The status is 1 if two stored runs disagree, or a plug-in is at fault."""
    file = args.output or "runs.csv"
    if Path(file).suffix.lower() != ".csv":
        raise InputError(f"the results are a CSV table, so end {file} in .csv; --table exports LaTeX")
    experiments.run(runs, file, **_given(args, ("workers", "scheduler", "retry")), progress=_show)
    stored = experiments.load(file)
    wanted = {store.settings(planning.describe(item)) for item in runs}
    planned = stored[[store.settings(row) in wanted for row in stored.fillna(0).to_dict("records")]]
    counts = ", ".join(f"{count} {status}" for status, count in planned["status"].value_counts().items())
    print(f"{len(runs)} runs in {file}: {counts}." + ("" if all(item.file for item in runs) else f"\n{tables.CAUTION}"))
    faults = [f"contradiction on {text}" for text in tables.contradictions(stored)]
    refused = planned[(planned["source"] != "") & (planned["status"] == "refused")].drop_duplicates("method")
    faults += [f"{row.method} was refused on {row.instance}: {row.message}" for row in refused.itertuples()]
    sys.stderr.writelines(f"mpcarc: {text}\n" for text in faults)
    return planned, 1 if faults else 0


def _show(done: int, total: int, row: dict[str, Any] | None) -> None:
    text = f"{total} runs, of which {done} are stored already; after Ctrl-C the same command goes on"
    if row:
        text = f"[{done:{len(str(total))}}/{total}] {row['instance']:20} {row['method']:22} {row['status']:13}"
        text += f" {row.get('cpu_seconds' if row['clock'] == 'cpu' else 'seconds', 0):7.2f} s {row.get('message', '')}"
    print(text.rstrip(), file=sys.stderr, flush=True)


def _print_table(args: argparse.Namespace, runs: pd.DataFrame) -> int:
    if args.table == "instances":
        _refuse(args, ("results", "plot", *_FILTERS[1:]), "the table of instances, which reads no runs")
        table = tables.instance_table(args.sets or PAPER_SETS, **_given(args, ["by"]))
    elif args.table == "verdicts":
        _refuse(args, ("by", *_FILTERS), "the verdicts, which choose their own runs")
        table = verdicts.verdicts(args.results or "full")
    elif args.table == "root-comparison":
        table = tables.comparison_table(runs, root=True, **_given(args, ["by"]))
    else:
        table = getattr(tables, f"{args.table.replace('-', '_')}_table")(runs, **_given(args, ["by"]))
    if table.empty:
        raise InputError(f"no stored run belongs in the {args.table} table; `--table summary` shows what is stored")
    if args.output:
        export.export(table, args.output)
    else:
        print(table.to_string(float_format="{:,.3f}".format, na_rep="-"))
    print(*table.attrs["notes"], sep="\n")
    return 0


def _given(args: argparse.Namespace, keys: Iterable[str]) -> dict[str, Any]:
    return {key: getattr(args, key) for key in keys if getattr(args, key) is not None}


def _refuse(args: argparse.Namespace, keys: Iterable[str], reason: str) -> None:
    if given := _given(args, keys):
        raise InputError(f"--{min(given).replace('_', '-')} does not go with {reason}")
