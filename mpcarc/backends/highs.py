"""HiGHS, the default solver."""

import os
import re
from collections.abc import Callable
from math import inf
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from mpcarc.arrays import Floats, Ints
from mpcarc.backends.base import OutOfTime, Vertex, Watcher
from mpcarc.backends.threads import call_aside
from mpcarc.errors import SolverError
from mpcarc.files import atomic, suffix_of
from mpcarc.model import Model, Row
from mpcarc.tolerances import ABSOLUTE_GAP

Status: Any = highspy.HighsModelStatus
_INFEASIBLE = Status.kInfeasible, Status.kUnboundedOrInfeasible  # no back end is given an unbounded model
_PRIMAL = 4
_DUAL = 1
_DEVEX = 1
_STEEPEST_EDGE = 2
_PROBING = 1 << 15  # a presolve rule that gains little on flows, and can take F1's whole time limit
_NO_HEURISTICS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}


def build(model: Model, integer: bool = True, **options: Any) -> Any:
    """A silent HiGHS instance that holds the model."""
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    matrix = model.matrix
    by_column = 1
    minimise = 1
    highs.passModel(
        *(model.columns, model.rows, matrix.nnz, by_column, minimise, 0.0),
        *(model.cost, np.zeros(model.columns), model.upper, model.row_lower, model.row_upper),
        *(*_packed(matrix), (model.integer & integer).astype(np.int32)),
    )
    return highs


def _packed(matrix: sparse.csc_array) -> tuple[Ints, Ints, Floats]:
    return matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data


def run(highs: Any, seconds: float) -> Any:
    """Solve, and return the status."""
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # its clock runs on across solves
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == Status.kNotset:
        highs.resetGlobalScheduler(True)  # other code in this process chose another number of threads
        highs.run()
    highs.resetGlobalScheduler(True)  # so that other code can choose its own
    return highs.getModelStatus()


def add_columns(highs: Any, columns: Model) -> None:
    """Append the columns of a model that has the same rows."""
    count = columns.columns
    matrix = columns.matrix
    highs.addCols(count, columns.cost, np.zeros(count), columns.upper, matrix.nnz, *_packed(matrix))


class Relaxation:
    """An LP in HiGHS; see :class:`~mpcarc.backends.base.LinearProgram`."""

    def __init__(self, model: Model) -> None:
        options: dict[str, Any] = {"presolve": "off", "simplex_scale_strategy": 0}  # neither gains on 0 and ±1
        options["dual_simplex_cost_perturbation_multiplier"] = 0.01  # the default drowns the colouring's small costs
        self.highs = build(model, integer=False, **options)
        self.pivots_left = inf

    def solve(self, seconds: float) -> Vertex | None:
        is_wide = self.highs.getNumCol() > 2000 + 6 * self.highs.getNumRow()  # a pivot then costs more than its weights
        self.highs.setOptionValue("simplex_dual_edge_weight_strategy", _STEEPEST_EDGE if is_wide else _DEVEX)
        self.highs.setOptionValue("simplex_iteration_limit", int(min(max(self.pivots_left, 0), highspy.kHighsIInf)))
        status = run(self.highs, seconds)
        if status in (Status.kUnknown, Status.kSolveError, Status.kNotset):
            self.highs.clearSolver()  # a warm start ran into numerical trouble
            status = run(self.highs, seconds)
        self.highs.setOptionValue("simplex_strategy", _DUAL)
        self.highs.setOptionValue("solver", "simplex")
        self.highs.setOptionValue("presolve", "off")
        self.pivots_left -= self.highs.getInfoValue("simplex_iteration_count")[1]
        if status in (Status.kTimeLimit, Status.kIterationLimit):
            raise OutOfTime
        if status in _INFEASIBLE:
            return None
        if status != Status.kOptimal:
            raise SolverError(f"HiGHS failed on an LP ({self.highs.modelStatusToString(status)}); try --solver scip")
        solution = self.highs.getSolution()
        return Vertex(self.highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual))

    def add_columns(self, columns: Model) -> None:
        add_columns(self.highs, columns)
        self.highs.setOptionValue("simplex_strategy", _PRIMAL)  # the last basis is still feasible

    def add_rows(self, rows: list[Row]) -> None:
        if rows:
            first = np.cumsum([0] + [len(row.columns) for row in rows], dtype=np.int32)
            sides = np.array([row.lower for row in rows], float), np.array([row.upper for row in rows], float)
            columns = np.concatenate([row.columns for row in rows], dtype=np.int32)
            values = np.concatenate([row.values for row in rows], dtype=float)
            self.highs.addRows(len(rows), *sides, first[-1], first[:-1], columns, values)
            self.highs.setOptionValue("simplex_strategy", _DUAL)

    def start_afresh(self, interior: bool) -> None:
        self.highs.clearSolver()
        self.highs.setOptionValue("presolve", "on")
        self.highs.setOptionValue("simplex_strategy", _DUAL)
        self.highs.setOptionValue("solver", "ipx" if interior else "simplex")

    def set_costs(self, cost: Floats) -> None:
        self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        self.highs.setOptionValue("simplex_strategy", _DUAL)

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self.highs.changeRowBounds(row, lower, upper)


relaxation = Relaxation


def solve_mip(
    model: Model, watcher: Watcher, start: Floats | None = None, gap: float = ABSOLUTE_GAP, turn: int | None = None
) -> int:
    """See :class:`~mpcarc.backends.base.Backend`."""
    options = {**_NO_HEURISTICS, "mip_max_nodes": turn} if turn else {}
    highs = build(model, mip_rel_gap=0.0, mip_abs_gap=gap, presolve_rule_off=_PROBING, **options)
    if start is not None:
        highs.setSolution(model.columns, np.arange(model.columns, dtype=np.int32), start)

    failures: list[BaseException] = []

    def tell(listener: Callable[[Any], None], news: Any) -> None:
        try:
            if not failures:
                listener(news)
        except BaseException as error:  # HiGHS would turn it into "Solve error"
            failures.append(error)

    def take_solution(event: Any) -> None:
        tell(watcher.solution, np.array(event.data_out.mip_solution))

    def check_in(event: Any) -> None:
        tell(watcher.bound, event.data_out.mip_dual_bound)
        event.data_in.user_interrupt = bool(failures) or not watcher.remaining()

    highs.cbMipImprovingSolution.subscribe(take_solution)
    highs.cbMipInterrupt.subscribe(check_in)
    status = call_aside(lambda: run(highs, watcher.remaining()), lambda: failures.append(KeyboardInterrupt()))
    if failures:
        raise failures[0]
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit, *_INFEASIBLE):
        raise SolverError(f"HiGHS failed ({highs.modelStatusToString(status)}); try --solver scip")
    info = highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        watcher.solution(np.array(highs.getSolution().col_value))
    if info.mip_node_count >= 0:  # else it stopped before the search, and the bound is not set
        watcher.bound(inf if status in _INFEASIBLE else info.mip_dual_bound)
    return max(0, int(info.mip_node_count))


def write_model(model: Model, file: str | os.PathLike[str], note: str = "") -> None:
    """Write an LP or MPS file, by the name's suffix, with the note as a comment at its top."""
    suffix = suffix_of(file, (".lp", ".mps"), "a model")
    highs = build(model)
    for column, name in enumerate(model.column_names()):
        highs.passColName(column, name)
    for row, name in enumerate(model.row_names()):
        highs.passRowName(row, name)
    sign = "*" if suffix == ".mps" else "\\"
    comment = "".join(f"{sign} {line}\n" for line in note.splitlines())
    with atomic(file) as scratch:
        failed = highs.writeModel(str(scratch)) == highspy.HighsStatus.kError
        text = "" if failed else scratch.read_text(encoding="ascii")
        if not text.rstrip().lower().endswith(("end", "endata")):  # HiGHS does not notice a full disk
            raise OSError("HiGHS could not write all of it")
        scratch.write_text(comment + _spelt_out(text), encoding="ascii")


def _spelt_out(lp: str) -> str:
    """CBC takes the short titles of an LP file's sections for variables, and then solves only the relaxation."""
    without_empty = re.sub(r"^(bin|gen|semi)\n(?! )", "", lp, flags=re.MULTILINE)
    return without_empty.replace("\nbin\n", "\nbinary\n").replace("\ngen\n", "\ngeneral\n")
