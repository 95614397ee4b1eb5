"""Runs that give a bound and no cover: a formulation's LP, or F2's under the plain cut loop."""

from collections import Counter
from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import Any

from mpcarc.arrays import Floats, Paths
from mpcarc.backends import plain
from mpcarc.backends.base import OutOfTime
from mpcarc.cuts import separate_ipc, separate_tic
from mpcarc.cuts.checker import well_formed
from mpcarc.cuts.separator import FAMILIES, Separation
from mpcarc.formulations.f2 import F2
from mpcarc.formulations.solving import cutting_planes
from mpcarc.generators.benchmark import best_known
from mpcarc.methods.checked_rows import checked_rows
from mpcarc.methods.choose import find_method
from mpcarc.methods.plugins import Plugins
from mpcarc.model import Row
from mpcarc.problem import Problem
from mpcarc.tolerances import round_up
from mpcarc.tools.experiments.planning import Run
from mpcarc.tools.experiments.variants import options

#: The loop has stalled when the last PATIENCE rounds together have raised its bound by less than one path.
PATIENCE = 50
MOST_ROUNDS = 500


def relax(problem: Problem, run: Run, own: Plugins, cover: Paths, spent: Callable[[], float]) -> dict[str, Any]:
    """The columns of such a run. Its message says why the loop ended. No cut of a plug-in may forbid the cover."""
    chosen = options(run.method, own)
    kind: Any = F2 if chosen["method"] == "lp" else find_method(chosen["method"], own)[1].formulation
    formulation = kind(problem)
    separations = _separations(chosen)
    suspects = [own.families[name] for name in chosen.get("cuts", ()) if name in own.families]
    found: dict[str, Any] = {"method_used": "lp", "solver_used": plain(run.solver), "status": "root_only"}
    found |= {"cuts": Counter(), "separation_seconds": 0.0} if separations else {}
    values: list[float] = []

    def separate(y: Floats) -> list[Row]:
        found["message"] = _reason_to_stop([*values, formulation.model.cost @ y], run) if separations else ""
        if found["message"] or not separations:
            return []
        began = perf_counter()
        extended = formulation.extended
        rows = checked_rows([row for family in separations for row in family(extended, y)], extended, y, [])
        for family in suspects:
            rows += checked_rows(well_formed(family(extended, y.copy()), len(y)), extended, y, [cover])
        found["separation_seconds"] += perf_counter() - began
        found["cuts"].update(row.family for row in rows)
        found["message"] = "" if rows else "no cut left"
        return rows

    def remaining() -> float:
        left = run.time_limit - spent()
        return left if run.clock == "wall" or left <= 0 else inf  # a solver's own limit counts wall time

    try:
        for vertex, _ in cutting_planes(formulation.model, plain(run.solver), separate, remaining):
            values.append(vertex.value)
            found.update(bound=round_up(vertex.value), lp_bound=values[0], root_bound=vertex.value, rounds=len(values))
    except OutOfTime:
        found["status"] = "time_limit"
    return found


def _reason_to_stop(values: list[float], run: Run) -> str:
    if not run.file and round_up(values[-1]) >= best_known(run.instance)[0]:
        return "met the optimum"
    if len(values) > PATIENCE and values[-1] - values[-1 - PATIENCE] < 1:
        return "stalled"
    return "out of rounds" if len(values) >= MOST_ROUNDS else ""


def _separations(chosen: dict[str, Any]) -> list[Separation]:
    """Every family is tried in every round. Else a later class would wait for an earlier one that never runs dry."""
    names = chosen.get("cuts", ())
    separations: list[Separation] = [separate_tic] if names else []
    if set(names) - {"tic"} and "tc" not in names:  # tc has them already, lifted
        separations.append(separate_ipc)
    sets = chosen.get("sets", "greedy")
    return separations + [FAMILIES[name].separation(sets) for name in names if name in FAMILIES]
