"""``mpcarc generate``: write a benchmark instance, a whole set, or a new instance from parameters."""

import argparse
from collections import Counter
from json import dumps
from pathlib import Path

from mpcarc.errors import InputError
from mpcarc.files import make_folder, write
from mpcarc.generators.benchmark import PAPER_SETS, SETS, draw, entries, instance
from mpcarc.io import write_problem
from mpcarc.problem import Problem, Schedule
from mpcarc.tools.experiments.own import RESTS, read_rests

_NEW = ("n", "density", "marked", "seed")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "name",
        nargs="?",
        metavar="NAME",
        help=f"an instance such as C-100-0.2-0.5-1, a set ({', '.join(SETS)}), or all",
    )
    add("--output", "-o", metavar="PATH", help="the file to write (default NAME.csv), or the folder for a whole set")
    add("--list", action="store_true", help="list the groups, or the instances of the set NAME")
    add = parser.add_argument_group("a new instance of the kind in the set NAME").add_argument
    add("--n", "--nodes", type=int, metavar="N", help="the number of nodes")
    add("--density", type=float, metavar="SHARE", help="the share of pairs that have an arc (not for B)")
    add("--marked", type=float, metavar="SHARE", help="the share of arcs that are marked (not for B)")
    add("--seed", type=int, help="default 0")


def run(args: argparse.Namespace) -> int:
    new = any(getattr(args, key) is not None for key in _NEW)
    if args.list:
        if new or args.output:
            raise InputError("--list takes a set's name and no other option")
        _list(args.name)
    elif args.name is None:
        raise InputError("name an instance or a set, as in `mpcarc generate B-85-1`; --list shows them")
    elif new:
        if args.n is None:
            raise InputError("a new instance needs its number of nodes; add --n")
        parameters = args.n, args.density, args.marked, args.seed or 0
        name = "-".join(str(part) for part in (args.name, *parameters[:3], f"seed{parameters[3]}") if part is not None)
        _write(draw(args.name, *parameters), args.output or f"{name}.csv")
    elif "-" in args.name:
        _write(instance(args.name), args.output or f"{args.name}.csv")
    else:
        lines, folder = entries(PAPER_SETS if args.name == "all" else args.name), Path(args.output or args.name)
        make_folder(folder)
        rests = read_rests(folder)  # those of other sets in this folder stay
        for line in lines:
            if rest := _write(instance(line.name), folder / f"{line.name}.csv"):
                rests[f"{line.name}.csv"] = rest
                write(folder / RESTS, "".join(f"{dumps(name)} = {dumps(rests[name])}\n" for name in rests))
    return 0


def _list(name: str | None) -> None:
    if name is None:
        for group, count in Counter(line.group for line in entries(SETS)).items():
            print(f"{group}-1" + (f" to {group}-{count}" if count > 1 else ""))
        return
    for line in entries(PAPER_SETS if name == "all" else name):
        print(f"{line.name:21} seed {line.seed:5} {line.arcs:10,} arcs {line.marked_arcs:10,} marked")


def _write(problem: Problem, file: str | Path) -> str:
    """Returns a schedule's rest, which its file does not hold."""
    write_problem(problem, file)
    rest = ""
    if isinstance(problem, Schedule):
        days, minutes = divmod(problem.rest // 60_000_000, 24 * 60)
        rest = f"{days}d{minutes // 60}h{minutes % 60}m"
    advice = f"; solve it with --rest {rest}" if rest else ""
    print(f"{file}: {problem.n} nodes, {problem.arc_count} arcs, {problem.marked_count} marked{advice}")
    return rest
