"""``mpcarc certificates``: check the stored proof of each optimum of the benchmark, with no solver."""

import argparse
from pathlib import Path

import mpcarc
from mpcarc.cli.streams import complain
from mpcarc.errors import InputError, InvalidCover, NoCertificate
from mpcarc.files import make_folder, shipped
from mpcarc.generators import benchmark
from mpcarc.problem.covers import objective_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="single instances, in place of whole sets")
    add("--sets", default="A1,A2,B,C", metavar="A1,A2,B,C", help="the sets to check (default: the paper's 351)")
    add("--folder", metavar="FOLDER", help="where the files NAME.json.gz are (default: those that come with mpcarc)")
    add("--write", action="store_true", help="first certify each stored cover that has no file in --folder")
    add("--time-limit", type=float, metavar="SECONDS", help="with --write, the time for each instance")


def run(args: argparse.Namespace) -> int:
    if args.write and not args.folder:
        raise InputError("--write needs a --folder to write to")
    folder = Path(args.folder) if args.folder else shipped("data", "certificates")
    if args.write:
        make_folder(folder)
    entries = [benchmark.entry(name) for name in args.names] or benchmark.entries(args.sets)
    leaves = {}
    faults = 0
    for entry in entries:
        file = folder / f"{entry.name}.json.gz"
        try:
            if args.write and not file.exists():
                mpcarc.certify(_stored_result(entry.name), file, time_limit=args.time_limit)
            if not file.exists():
                raise NoCertificate(f"there is no file {file.name}")
            result = _stored_result(entry.name)
            leaves[entry.name] = mpcarc.check_certificate(result.problem, result.paths, file)
        except NoCertificate as reason:
            complain(f"{entry.name} has no certificate: {reason}")
            faults += entry.set != "D"  # some of which are open
        except InvalidCover as error:
            complain(f"the certificate of {entry.name} is rejected: {error}")
            faults += 1
    print(f"{len(leaves)} of {len(entries)} optima are proven.")
    for name, count in leaves.items():
        if count > 1:
            print(f"{name} needs {count} leaves.")
    return 1 if faults or not leaves else 0


def _stored_result(name: str) -> mpcarc.Result:
    problem = benchmark.instance(name)
    paths = benchmark.solution(name)
    objective, bound = benchmark.best_known(name)
    if objective != objective_of(problem.n, paths):
        raise InvalidCover(f"the stored cover does not have the stored objective, {objective}")
    if bound < objective:
        raise NoCertificate("it is open")
    return mpcarc.Result(problem, "optimal", paths, bound, method="stored", solver="none", seconds=0.0)
