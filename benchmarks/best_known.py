"""Keep the best known covers and bounds of set D, in data/set-d.

    python benchmarks/best_known.py D-grid-2500-1 cover.json  check a cover, and store it if it is better
    python benchmarks/best_known.py --open --limit 60         run `auto` on each open instance

A cover is stored only after the verifier has passed it. A file's own bound is never taken on trust.
"""

import argparse
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import pandas as pd

import mpcarc
from mpcarc.files import write
from mpcarc.generators import hard
from mpcarc.generators.benchmark import checksum
from mpcarc.io import read_solution
from mpcarc.problem import Problem

FOLDER = Path(__file__).parents[1] / "data" / "set-d"


def stored(folder: Path = FOLDER) -> dict[str, dict[str, Any]]:
    file = folder / "solutions.csv.gz"
    return {row["name"]: row for row in pd.read_csv(file).to_dict("records")} if file.exists() else {}


def keep(
    name: str, problem: Problem, paths: list[list[Hashable]], bound: int | None = None, folder: Path = FOLDER
) -> bool:
    """Store the cover and the bound, each if it is the best so far, and say whether either was."""
    mpcarc.verify(problem, paths)
    covered = sum(map(len, paths))
    number = {label: k for k, path in enumerate(paths, 1) for label in path}
    new = {"objective": len(paths) - problem.n * covered, "covered": covered, "paths": len(paths)}
    new["path_of_node"] = " ".join(str(number.get(label, 0)) for label in problem.labels)

    rows = stored(folder)
    old = rows.get(name, {"format": 1, "name": name, **new, "bound": -(problem.n**2)})
    best = old | new if new["objective"] < old["objective"] else dict(old)
    if bound is not None:
        best["bound"] = max(old["bound"], bound)
    if best["bound"] > best["objective"]:
        raise SystemExit(f"{name}: a valid cover beats the bound {best['bound']}. Please report this fault")
    if best == rows.get(name):
        return False
    rows[name] = best
    text = pd.DataFrame([rows[key] for key in hard.NAMES if key in rows]).to_csv(index=False, lineterminator="\n")
    write(folder / "solutions.csv.gz", text)
    return True


def write_manifest() -> None:
    rows = []
    for name in hard.NAMES:
        problem = hard.draw(name)
        row = {"format": 1, "name": name, "set": "D", "group": name.removesuffix("-1"), "number": 1, "n": problem.n}
        row |= {"density": None, "marked": None, "seed": hard.SEED, "arcs": problem.arc_count}
        rows.append(row | {"marked_arcs": problem.marked_count, "checksum": checksum(problem)})
    write(FOLDER / "manifest.csv", pd.DataFrame(rows).to_csv(index=False, lineterminator="\n"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", nargs="?", choices=hard.NAMES, metavar="NAME")
    parser.add_argument("cover", nargs="?", type=Path, metavar="FILE", help="a solution, as `mpcarc verify` takes it")
    parser.add_argument("--open", action="store_true", help="run `auto` on each open instance, or on NAME")
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--manifest", action="store_true", help="write the manifest again, after a change to the set")
    parser.add_argument("--folder", type=Path, default=FOLDER, help="where the covers are kept")
    args = parser.parse_args()
    if args.manifest:
        write_manifest()
    elif args.open:
        for name in [args.name] if args.name else hard.NAMES:
            row = stored(args.folder).get(name)
            if not row or row["bound"] < row["objective"]:
                result = mpcarc.solve(hard.draw(name), time_limit=args.limit)
                is_better = keep(name, result.problem, result.paths, result.bound, args.folder)
                print(f"{name:20} {result.status:10} {'better' if is_better else 'no better'}", flush=True)
    elif args.cover:
        problem = hard.draw(args.name)
        try:
            is_better = keep(args.name, problem, read_solution(args.cover).paths, folder=args.folder)
        except (mpcarc.InputError, mpcarc.InvalidCover) as fault:
            raise SystemExit(f"{args.cover}: {fault}") from None
        print("The cover is valid, and " + ("stored as the best known." if is_better else "no better than the best."))
    else:
        parser.error("name an instance and a cover, or give --open")


if __name__ == "__main__":
    main()
