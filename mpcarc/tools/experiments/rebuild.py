"""Rebuild ``data/benchmark``: ``python -m mpcarc.tools.experiments.rebuild selection|manifest|solutions``."""

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from itertools import count, islice, product
from typing import Any

import pandas as pd

import mpcarc
from mpcarc.files import shipped, write
from mpcarc.formulations.f2 import F2
from mpcarc.generators import Entry, entries, instance, random_graph
from mpcarc.generators.benchmark import FORMAT, checksum, draw

SHARES = (0.2, 0.5, 0.8)
FEW_MARKS = {100: (0.01, 0.005, 0.001), 300: (0.001, 0.0003, 0.0001), 500: (0.0003, 0.0003, 0.0001)}
MONTH_SIZES = (85, 150, 160, 210, 240, 270, 300, 500)
GROUPS: list[tuple[str, int, Any, Any]] = [
    *product(["A1"], (100, 300, 500), SHARES, SHARES),
    *(("A2", n, *shares) for n, marked in FEW_MARKS.items() for shares in zip(SHARES, marked, strict=True)),
    *product(["B"], MONTH_SIZES, [None], [None]),
    *product(["C"], (100, 300, 500), SHARES, SHARES),
    *product(["A1L"], (1000, 2000), SHARES, SHARES),
    *product(["B2"], MONTH_SIZES, [None], [None]),
]
DRAWS = 150
KEPT = 5
MARKS = range(3, 20)


def _groups() -> Iterator[tuple[str, int, tuple[str, int, Any, Any]]]:
    """Each group's name, its first seed and its parameters. No two groups share a seed."""
    for k, group in enumerate(GROUPS, 1):
        yield "-".join(str(part) for part in group if part is not None), 1000 * k, group


def hardness(graph: mpcarc.MarkedDAG) -> float:
    """The optimum less the value of F2's LP with TIC, rounded so that equal gaps tie on every machine."""
    return abs(round(mpcarc.solve(graph).objective - F2(graph).relax(tic=True).value, 3))  # never -0.0


def selection() -> Iterator[dict[str, Any]]:
    """The hardness of the first draws of each group of A.2 that have 3 to 19 marked arcs."""
    for name, first_seed, (set_, *parameters) in _groups():
        if set_ == "A2":
            graphs = ((seed, random_graph(*parameters, seed)) for seed in count(first_seed))  # type: ignore[call-arg]
            for seed, graph in islice((pair for pair in graphs if pair[1].marked_count in MARKS), DRAWS):
                yield {"group": name, "seed": seed, "marked_arcs": graph.marked_count, "gap": hardness(graph)}


def manifest() -> Iterator[dict[str, Any]]:
    """Five instances for each group, but one for the largest months. A.2 takes the hardest of the stored selection."""
    selected = pd.read_csv(shipped("data", "benchmark", "selection.csv"))
    for name, first_seed, (set_, n, density, marked) in _groups():
        draws = selected[selected["group"] == name].nlargest(KEPT, "gap")
        seeds = draws["seed"].tolist() if set_ == "A2" else count(first_seed)
        for number, seed in enumerate(islice(seeds, 1 if name in ("B-500", "B2-500") else KEPT), 1):
            problem = draw(set_, n, density, marked, seed)
            sizes = problem.arc_count, problem.marked_count, checksum(problem)
            yield asdict(Entry(f"{name}-{number}", set_, name, number, n, density, marked, seed, *sizes))


def solutions() -> Iterator[dict[str, Any]]:
    """A proven optimum of each instance, as the number of each node's path, or 0 for none."""
    for line in entries({group[0] for group in GROUPS}):
        result = mpcarc.solve(instance(line.name))
        if result.status != "optimal":
            raise KeyboardInterrupt  # with no time limit, nothing else ends a run without a proof
        path_of = {label: k for k, path in enumerate(result.paths, 1) for label in path}
        counts = {"objective": result.objective, "covered": result.covered, "paths": len(result.paths)}
        numbers = " ".join(str(path_of.get(label, 0)) for label in result.problem.labels)
        yield {"name": line.name, **counts, "path_of_node": numbers}


if __name__ == "__main__":
    steps = {"selection": (selection, ".csv"), "manifest": (manifest, ".csv"), "solutions": (solutions, ".csv.gz")}
    parser = argparse.ArgumentParser(prog="python -m mpcarc.tools.experiments.rebuild", description=__doc__)
    parser.add_argument("step", choices=steps)
    step = parser.parse_args().step
    rows, suffix = steps[step]
    table = pd.DataFrame({"format": FORMAT, **row} for row in rows())
    write(shipped("data", "benchmark", step + suffix), table.to_csv(index=False, lineterminator="\n"))
