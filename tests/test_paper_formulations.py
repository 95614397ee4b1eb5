"""F1 and F2: their rows, their bounds, their files, and what is too large."""

import json
import sys
from dataclasses import replace
from itertools import combinations, pairwise
from math import floor
from types import SimpleNamespace

import highspy
import numpy as np
import psutil
import pyscipopt
import pytest
from brute import feasible_paths, optimum, random_graph, random_schedule
from scipy.optimize import linprog

import mpcarc
from mpcarc import InputError, MarkedDAG, Schedule, generators
from mpcarc.backends import backend
from mpcarc.files import shipped
from mpcarc.formulations.f1 import F1, lp_path_bound, matching_bound
from mpcarc.formulations.f2 import F2
from mpcarc.methods.branch_and_cut import solve_f1
from mpcarc.search.state import Search


def best(problem):
    covered, paths = optimum(problem)
    return paths - problem.n * covered


def most_paths(graph):
    paths = [set(path) for path in feasible_paths(graph)]

    def pack(left):
        return max((1 + pack([q for q in left[k + 1 :] if not p & q]) for k, p in enumerate(left)), default=0)

    return pack(paths)


@pytest.mark.parametrize("draw", [random_graph, random_schedule])
def test_f1_gives_the_optimum(solver, draw):
    for seed in range(20):
        problem = draw(seed, 7)
        search = Search(problem.n)
        solve_f1(problem, search, solver)
        mpcarc.verify(problem, [[problem.labels[i] for i in path] for path in search.paths])
        assert search.objective == search.bound == best(problem), seed
        assert search.solver == solver


def test_f1_runs_on_highs_by_default_and_records_its_own_lp():
    graph = random_graph(5)
    result = mpcarc.solve(graph, method="f1")
    assert (result.status, result.solver, result.objective) == ("optimal", "highs", best(graph))
    assert result.stats["lp_bound"] == pytest.approx(F1(graph).relax().value)
    assert (result.stats["cuts"], result.stats["root_objective"]) == ({}, result.objective)


def test_the_matching_bound_is_the_most_paths_and_the_lp_bound_is_weaker():
    weaker = 0
    for seed in range(80):
        graph = random_graph(seed, 7)
        assert most_paths(graph) == matching_bound(graph) <= lp_path_bound(graph) <= graph.marked_count, seed
        weaker += matching_bound(graph) < lp_path_bound(graph)
    assert weaker


def test_the_matching_is_not_a_bipartite_one():
    triangle = MarkedDAG.from_arcs([(1, 2, True), (2, 3, True), (1, 3, True)])
    assert matching_bound(triangle) == 1  # tails against heads would give 2


def test_the_lp_bound_on_paths_is_that_of_the_papers_three_index_lp():
    for seed in range(30):
        graph = random_graph(seed, 7)
        f1 = F1(graph, graph.marked_count)
        f1.model = replace(f1.model, cost=-(f1.model.cost == 1).astype(float))
        assert lp_path_bound(graph) == floor(-f1.relax().value + 1e-6), seed


def test_the_lp_of_f1_is_that_of_f2_with_tic_and_at_most_m_paths():
    for seed in range(30):
        graph = random_graph(seed)
        for m in {0, 1, matching_bound(graph), graph.marked_count}:
            f1 = F1(graph, m)
            vertex = f1.relax()
            assert vertex.value == pytest.approx(F2(graph).relax(tic=True, paths=m).value), (seed, m)
            assert F2(graph).model.cost @ f1.flow(vertex.x) == pytest.approx(vertex.value)


@pytest.mark.parametrize("tic", [False, True])
def test_the_lp_of_f2_with_ipc_is_that_with_every_ipc_listed(solver, tic):
    lifted = 0
    for seed in range(20):
        graph = random_graph(seed, 7)
        f2, n = F2(graph), graph.n
        extended, matrix = f2.extended, f2.model.matrix.toarray()
        rows, limits = list(matrix[:n]), [1] * n
        for path in (path for h in range(n) for path in combinations(range(n), h + 1)):
            if all(extended.arc(u, v) >= 0 and not extended.marked[extended.arc(u, v)] for u, v in pairwise(path)):
                rows, limits = [*rows, extended.point([path])], [*limits, len(path)]
        if tic:
            rows, limits = [*rows, 1.0 * (extended.tails == extended.source) - extended.marked], [*limits, 0]
        listed = linprog(f2.model.cost, rows, limits, matrix[n:], np.zeros(n)).fun
        assert f2.relax(solver, tic=tic, ipc=True).value == pytest.approx(listed), seed
        lifted += listed > f2.relax(solver, tic=tic).value + 1e-6
    assert lifted


def read_back(file, reader):
    if reader == "scip":
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(file))
        scip.optimize()
        return scip.getObjVal()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("reader", ["highs", "scip"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_files_read_back_to_the_same_optimum(tmp_path, suffix, reader):
    file = tmp_path / f"model.{suffix}"
    gap = MarkedDAG.from_arcs([(1, 2, False), (1, 3, True), (3, 4, True)])  # its LPs lie below the optimum
    for graph in [gap, random_graph(5), random_graph(6)]:
        F1(graph).write(file)
        assert read_back(file, reader) == pytest.approx(best(graph))
        F2(graph).write(file)
        assert read_back(file, reader) == pytest.approx(F2(graph).relax().value)
        assert "without its lazy rows" in file.read_text(encoding="ascii").splitlines()[0]
    assert list(tmp_path.iterdir()) == [file]


def test_a_file_of_another_kind_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"model\.txt.*\.lp, \.mps"):
        F2(random_graph(5)).write(tmp_path / "model.txt")
    assert not list(tmp_path.iterdir())


def test_a_relative_gap_would_hide_paths_and_no_back_end_keeps_one(solver, monkeypatch):
    n = 500
    assert 24 / (n * n - 25) < 1e-4 < 25 / (n * n - 26)  # the usual default accepts 24 paths too many
    module, built = backend(solver), []
    build = module.build

    def spy(*args, **options):
        made = build(*args, **options)
        gaps = {
            "highs": lambda: [made.getOptionValue(name)[1] for name in ("mip_rel_gap", "mip_abs_gap")],
            "scip": lambda: [made[0].getParam(name) for name in ("limits/gap", "limits/absgap")],
            "gurobi": lambda: [made[0].Params.MIPGap, made[0].Params.MIPGapAbs],
        }
        built.append(gaps[solver]())
        return made

    monkeypatch.setattr(module, "build", spy)
    graph = random_graph(5)
    solve_f1(graph, Search(graph.n), solver)
    relative, absolute = built[-1]
    assert relative == 0 and absolute < 1


def test_a_large_f1_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setattr("mpcarc.formulations.f1.F2", None)
    tails, heads = np.triu_indices(400, 1)
    graph = MarkedDAG.from_arrays(range(400), tails, heads, np.ones(len(tails), dtype=bool))
    with pytest.raises(InputError, match=r"^F1 is too large: at least 16,120,000 variables.* GB.*--method auto"):
        F1(graph)


def test_f1_takes_the_same_names_of_solvers_as_a_solve():
    graph = MarkedDAG.from_arcs([("a", "b", True)])
    assert F1(graph, solver="auto").paths == 1
    with pytest.raises(InputError, match="there is no solver 'cplex'; choose from auto, highs"):
        F1(graph, solver="cplex")


def test_a_large_schedule_is_refused_before_its_arcs_are_listed(monkeypatch):
    monkeypatch.setattr(Schedule, "to_graph", None)
    schedule = Schedule.from_tasks([(i, i, i + 1) for i in range(3000)], rest=5)
    with pytest.raises(InputError, match="^F1 is too large"):
        solve_f1(schedule, Search(schedule.n), "auto")


@pytest.mark.parametrize("method", ["f1", "f2"])
def test_a_model_beyond_the_free_memory_is_refused(monkeypatch, method):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=1000))
    with pytest.raises(InputError, match=f"^{method.upper()} is too large.* room for 0.0 GB"):
        mpcarc.solve(generators.instance("A1-300-0.5-0.2-1"), method=method, in_process=True)


@pytest.mark.parametrize("graph", [MarkedDAG.from_arcs([]), MarkedDAG.from_arcs([(1, 2, False)])])
def test_a_graph_with_no_marked_arc_has_an_empty_f1(graph):
    f1 = F1(graph)
    assert (f1.model.columns, f1.relax().value, f1.decode(np.zeros(0)), lp_path_bound(graph)) == (0, 0, [], 0)


@pytest.mark.slow
@pytest.mark.parametrize("missing", ["gurobipy is not installed", "Gurobi has no valid licence"])
def test_the_chapter_runs_without_gurobi_and_says_so(missing, monkeypatch, capsys):
    pytest.importorskip("IPython")

    def no_licence(params):
        raise PermissionError

    unlicensed = SimpleNamespace(Env=no_licence, GurobiError=PermissionError)
    monkeypatch.setitem(sys.modules, "gurobipy", unlicensed if "licence" in missing else None)
    cells = json.loads(shipped("notebooks", "formulations.ipynb").read_text(encoding="utf-8"))["cells"]
    exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), {})
    assert f"Skipped: {missing}." in capsys.readouterr().out
