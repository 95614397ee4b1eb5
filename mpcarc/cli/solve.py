"""``mpcarc solve``: read a problem, solve it, and print or write the cover."""

import argparse
import gc
import math
import os
import sys
from collections.abc import Sequence
from concurrent.futures import Future, wait
from dataclasses import replace
from importlib import import_module
from threading import Thread
from time import monotonic, thread_time
from typing import Any

import mpcarc
from mpcarc.backends import PACKAGES
from mpcarc.cli.progress import show_progress
from mpcarc.cli.rules import add_problem_arguments, read_problem
from mpcarc.cli.streams import complain
from mpcarc.cli.targets import check_targets
from mpcarc.cuts.separator import FAMILIES
from mpcarc.errors import InputError, NoCertificate
from mpcarc.files import PICTURES
from mpcarc.io import read_solution
from mpcarc.io.rosters import SUFFIXES, result_json, write_result
from mpcarc.methods import plugins
from mpcarc.methods.branch_and_cut_options import BRANCHING_RULES, NODE_SELECTIONS
from mpcarc.methods.choose import write_model
from mpcarc.methods.table import METHODS
from mpcarc.problem import Problem, Result
from mpcarc.problem.verifier import checked_limit

_PASSED_ON = "method solver cover_all max_paths plugin in_process".split()
_F2_OPTIONS = "cuts sets root_only node_selection branching heuristic".split()
_PER_NODE = 2e-4  # about the seconds that a node takes in a workbook or a picture
_GRACE = 1.0  # seconds that reading may run over: a tiny limit on a small file should still give an answer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument_group("planning").add_argument
    add("--max-paths", type=int, metavar="N", help="use at most N paths, or crew members, and cover the most with them")
    add("--start", metavar="SOLUTION", help="plan again from this earlier cover: keep its numbers, and move few nodes")
    add = parser.add_argument_group("solving").add_argument
    add("--time-limit", type=_seconds, metavar="SECONDS", help="stop then with the best cover; reading counts too")
    methods = "; ".join(f"{name}: {method.summary}" for name, method in METHODS.items())
    add("--method", metavar="NAME", help=f"{methods}; or one of a plug-in (default: auto)")
    add("--solver", choices=["auto", *PACKAGES], help="auto, the default, is HiGHS; for f2, Gurobi or else SCIP")
    add("--plugin", metavar="FILE.py", action="append", help="a file with cuts or formulations of your own; repeatable")
    add("--in-process", action="store_true", help="start no child process, for debugging; the limit may be overrun")
    add = parser.add_argument_group("branch-and-cut", "For --method f2 alone.").add_argument
    families = "; ".join(f"{name}: {family.summary}" for name, family in FAMILIES.items())
    add("--cuts", metavar="NAME,...", help=f"what f2 separates at fractional points. {families}; or a plug-in's")
    add("--heuristic", action="store_true", help="look for covers near the LP's points, which the paper does not")
    add("--sets", choices=["greedy", "exact"], help="how separation chooses its sets of nodes (default: greedy)")
    add("--root-only", action="store_true", help="stop after the root node")
    add("--node-selection", metavar="RULE", help=f"which open node comes next: {_with_default(NODE_SELECTIONS)}")
    add("--branching", metavar="RULE", help=f"which variable to branch on: {_with_default(BRANCHING_RULES)}")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add("--output", metavar="FILE", help=f"write the cover as {', '.join(SUFFIXES)}")
    add("--plot", metavar="FILE", help=f"draw the cover or the Gantt chart as {', '.join(PICTURES)}")
    add("--certificate", metavar="FILE.json", help="write a proof of optimality that verify checks with no solver")
    add("--write-model", metavar="FILE", help="write the method's model as .lp or .mps, and then solve")


def _with_default(names: Sequence[str]) -> str:
    return f"{', '.join(names)} (the first unless you choose)"


def run(args: argparse.Namespace) -> int:
    # When this command is the whole process, all that the process has done so far was start-up
    began = monotonic() - (thread_time() if sys.argv[1:2] == ["solve"] else 0)
    deadline = began + (math.inf if args.time_limit is None else args.time_limit)
    check_targets(args)
    options = {name: getattr(args, name) for name in _PASSED_ON + _F2_OPTIONS if getattr(args, name) is not None}
    checked_limit(args.max_paths)
    if args.start is not None:
        options["start"] = read_solution(args.start, encoding=args.encoding)
    problem = _read_until(args, deadline + _GRACE)
    options["plugin"] = plugins.load(args.plugin)
    if args.write_model:
        write_model(problem, args.method or "auto", options["plugin"], args.write_model, args.max_paths)
    deadline -= _time_to_write(args, problem, deadline)

    with show_progress(problem.n, began) as progress:
        result = mpcarc.solve(problem, time_limit=_left(deadline), progress=progress, **options)
        if args.certificate and result.status == "infeasible" and result.gap:
            result = _best_partial_cover(result, _left(deadline), options)
    if result.status == "failed":
        complain(f"{result.stats['failure']}; this is the best cover so far. A smaller problem may help")
    try:
        if args.output:
            write_result(result, args.output)
        if args.plot:
            import_module("mpcarc.plots").save(result, args.plot)
        if args.certificate:
            _write_certificate(result, args, _left(deadline))
    finally:  # a full disk must not lose the answer
        print(result_json(result) if args.json else _summary(result))
    return 130 if result.status == "interrupted" else 0


def _left(deadline: float) -> float | None:
    return None if deadline == math.inf else max(deadline - monotonic(), 0.0)


def _time_to_write(args: argparse.Namespace, problem: Problem, deadline: float) -> float:
    """What follows the solve is on the clock too: load its libraries now, and set time aside for the slow formats."""
    libraries = ["xlsxwriter"] * str(args.output).lower().endswith(".xlsx") + ["mpcarc.plots"] * bool(args.plot)
    for library in libraries:
        import_module(library)
    return min(max(deadline - monotonic(), 0.0) / 2, _PER_NODE * problem.n * len(libraries))


def _best_partial_cover(result: Result, seconds: float | None, options: dict[str, Any]) -> Result:
    """A certificate proves a cover optimal, so look for the best one once a full cover is ruled out."""
    options["cover_all"] = False
    best = mpcarc.solve(result.problem, time_limit=seconds, **options)
    if best.objective > result.objective:  # it was stopped
        return result
    status = best.status if best.status == "interrupted" else "infeasible"
    return replace(best, status=status, bound=max(best.bound, result.bound), seconds=result.seconds + best.seconds)


def _write_certificate(result: Result, args: argparse.Namespace, seconds: float | None) -> None:
    try:
        if result.gap:
            raise NoCertificate("the cover is not proven optimal")
        mpcarc.certify(result, args.certificate, time_limit=seconds, in_process=args.in_process)
    except NoCertificate as reason:
        older = f" {args.certificate} is from an earlier run." if os.path.exists(args.certificate) else ""
        complain(f"no certificate was written: {reason}. The answer stands.{older}")


def _summary(result: Result) -> str:
    """The summary, with plain arrows where the output is not Unicode, as a pipe on Windows is not."""
    is_unicode = (sys.stdout.encoding or "utf").lower().startswith("utf")
    return repr(result) if is_unicode else repr(result).replace(" → ", " -> ").replace("…", "...")


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) >= 0:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a number of seconds that is not negative, not {text!r}")


def _read_until(args: argparse.Namespace, deadline: float) -> Problem:
    """Read in a thread, which can be left behind: a library's parser has no way to stop early."""
    reading: Future[Problem] = Future()

    def work() -> None:
        try:
            reading.set_result(read_problem(args))
        except BaseException as error:
            reading.set_exception(error)

    Thread(target=work, daemon=True).start()
    try:
        while not wait([reading], timeout=0.05).done:  # in short waits, as Windows delivers Ctrl-C only between them
            if monotonic() > deadline:
                raise InputError(
                    f"the time limit of {args.time_limit:g} s ran out while reading {args.file}; "
                    "raise --time-limit, which counts reading too"
                )
    finally:
        if not reading.done():
            gc.freeze()  # or Python would sweep all that was read before it exits
    return reading.result()
