"""Branch-and-cut: every variant against brute force, its counts, its stops, and a user's separator."""

import sys
from itertools import product

import numpy as np
import pytest
from brute import optimum, random_graph, random_schedule

import mpcarc
from mpcarc import InputError, MarkedDAG, Schedule, SolverError, cuts, generators
from mpcarc.formulations.f2 import F2
from mpcarc.methods import branch_and_cut
from mpcarc.methods.branch_and_cut import solve_f2
from mpcarc.methods.branch_and_cut_options import BRANCHING_RULES, NODE_SELECTIONS, Options
from mpcarc.methods.cut_loop import cut_loop
from mpcarc.methods.rounding import Rounding
from mpcarc.model import Row
from mpcarc.search.state import Search

with_callbacks = pytest.mark.parametrize("solver", ["scip", "gurobi"], indirect=True)
VARIANTS = [("", "greedy"), ("tc", "greedy"), *product(["tc,agrc", "tc,agrc,rc"], ["greedy", "exact"])]
#: Both solvers must branch on this one. It is too large for brute force, so the two-layer model is its reference.
HARD = generators.random_graph(24, 0.15, 0.15, seed=11)


def best(problem):
    covered, paths = optimum(problem)
    return paths - problem.n * covered


def f2(problem, solver, **options):
    return mpcarc.solve(problem, method="f2", solver=solver, **options)


class Calling:
    def __init__(self, separate):
        self.separate = separate


@with_callbacks
@pytest.mark.parametrize(("families", "sets"), VARIANTS)
def test_every_variant_gives_the_optimum(solver, families, sets):
    first = 100 * VARIANTS.index((families, sets))
    for seed, draw in product(range(first, first + 15), [random_graph, random_schedule]):
        problem = draw(seed, 11)
        result = f2(problem, solver, cuts=families, sets=sets)
        assert (result.status, result.objective) == ("optimal", best(problem)), (seed, draw)


@with_callbacks
@pytest.mark.parametrize(("families", "sets"), VARIANTS)
def test_every_variant_adds_its_own_families_and_keeps_true_counts(solver, families, sets):
    result = f2(HARD, solver, cuts=families, sets=sets)
    stats, found = result.stats, set(result.stats["cuts"])
    assert (result.status, result.solver, result.objective) == ("optimal", solver, mpcarc.solve(HARD).objective)
    assert stats["lp_bound"] == pytest.approx(F2(HARD).relax().value)
    assert stats["lp_bound"] < stats["root_bound"] <= result.objective <= stats["root_objective"]
    assert 0 < stats["separation_seconds"] < result.seconds
    assert stats["cuts"]["TIC"] == 1 and stats["cuts"]["IPC"] > 1
    assert (found == {"TIC", "IPC"}) == (not families)
    assert "A-GRC" not in found or "agrc" in families
    assert not any(name.startswith("RC") for name in found) or families.endswith(",rc")


@with_callbacks
def test_the_heuristic_and_the_set_form_give_the_optimum(solver):
    for seed, draw in product(range(20), [random_graph, random_schedule]):
        problem = draw(seed, 11)
        result = f2(problem, solver, cuts="tc,tcset" if seed % 2 else "", heuristic=True)
        assert (result.status, result.objective) == ("optimal", best(problem)), (seed, draw)


def test_scip_prints_nothing_when_the_heuristic_prunes_its_node(capfd):
    for seed in (1, 2, 5):
        schedule = generators.random_schedule(60, 0.5, 0.5, seed)
        assert f2(schedule, "scip", cuts="tc", heuristic=True).status == "optimal"
    assert capfd.readouterr().err == ""


def test_the_heuristic_gives_feasible_covers_at_any_point():
    for seed in range(40):
        graph = random_graph(seed, 11)
        extended = cuts.ExtendedGraph(graph)
        cover = Rounding(extended).cover_near(np.random.default_rng(seed).random(len(extended.tails)))
        mpcarc.verify(graph, [[graph.labels[node] for node in path] for path in cover])


@with_callbacks
def test_the_heuristic_and_a_start_spare_the_search(solver):
    optimal = mpcarc.solve(HARD)
    plain = f2(HARD, solver)
    for helped in (f2(HARD, solver, heuristic=True), f2(HARD, solver, start=optimal.paths)):
        assert (helped.status, helped.stats["root_objective"]) == ("optimal", optimal.objective)
    assert plain.stats["root_objective"] > optimal.objective


@with_callbacks
def test_copies_of_one_graph_fool_no_presolver(solver):
    """Without the lazy rows, copies look symmetric and independent even where their marks differ."""
    for seed in range(10):
        part, rng = random_graph(seed, 5), np.random.default_rng(seed)
        arcs = [(u + 5 * k, v + 5 * k, rng.random() < 0.4) for k in range(3) for u, v, _ in part.arcs()]
        graph = MarkedDAG.from_arcs(arcs)
        assert f2(graph, solver).objective == best(graph), seed


@with_callbacks
def test_every_search_rule_gives_the_optimum_or_a_reason(solver):
    rules = [{"node_selection": name} for name in NODE_SELECTIONS] + [{"branching": name} for name in BRANCHING_RULES]
    sizes, objective = set(), mpcarc.solve(HARD).objective
    for rule in rules:
        if Options(**rule).obstacle(solver):
            with pytest.raises(InputError, match="Gurobi has no .*--solver scip"):
                f2(HARD, solver, **rule)
            assert f2(random_graph(5), "auto", **rule).solver == "scip"
        else:
            result = f2(HARD, solver, **rule)
            assert (result.status, result.objective) == ("optimal", objective), rule
            sizes.add(result.stats["tree_nodes"])
    assert len(sizes) > 1


@with_callbacks
def test_a_run_repeats_exactly(solver):
    first, second = (f2(HARD, solver, cuts="tc") for _ in range(2))
    assert first.paths == second.paths
    assert first.stats | {"separation_seconds": 0} == second.stats | {"separation_seconds": 0}


@with_callbacks
def test_root_only_stops_at_the_root(solver):
    result, whole = f2(HARD, solver, root_only=True), f2(HARD, solver)
    assert (result.status, result.stats["tree_nodes"]) == ("root_only", 1)
    assert whole.stats["tree_nodes"] > 1
    assert result.stats["root_bound"] <= result.bound <= whole.objective <= result.objective
    assert result.stats["root_objective"] == result.objective


@pytest.mark.parametrize("seed", [11, 18])  # SCIP restarts on the first
def test_a_whole_run_on_scip_records_the_root_that_root_only_gives(seed):
    graph = generators.random_graph(24, 0.15, 0.15, seed)
    root, whole = f2(graph, "scip", cuts="tc", root_only=True), f2(graph, "scip", cuts="tc")
    assert all(whole.stats[key] == root.stats[key] for key in ("root_bound", "root_objective"))


def test_rejected_candidates_do_not_end_the_roots_rounds():
    graph = generators.random_graph(24, 0.15, 0.15, seed=18)
    assert f2(graph, "scip", cuts="tc,agrc,rc", root_only=True).stats["root_bound"] == -405


@with_callbacks
def test_a_root_that_tails_off_ends(solver, monkeypatch):
    patient = f2(HARD, solver, cuts="tc", root_only=True)
    monkeypatch.setattr(branch_and_cut, "ROOT_PATIENCE", 1)
    hasty = f2(HARD, solver, cuts="tc", root_only=True)
    assert hasty.status == "root_only"
    assert sum(hasty.stats["cuts"].values()) < sum(patient.stats["cuts"].values())


@with_callbacks
@pytest.mark.parametrize("calls", [1, 3, 10])
def test_a_stop_leaves_a_cover_a_true_bound_and_the_counts(solver, calls):
    search, seen = Search(HARD.n), []

    def stop(x, integral):
        seen.append(x)
        search.interrupted = len(seen) >= calls
        return []

    solve_f2(HARD, search, solver, Options(separator=Calling(stop)))
    mpcarc.verify(HARD, [[HARD.labels[i] for i in path] for path in search.paths])
    assert not search.proven and search.bound <= mpcarc.solve(HARD).objective
    assert set(search.stats) == {"lp_bound", "root_bound", "root_objective", "tree_nodes", "cuts", "separation_seconds"}


@with_callbacks
def test_covers_and_bounds_are_reported_as_they_come(solver):
    reports = []
    result = f2(HARD, solver, progress=lambda *report: reports.append(report))
    assert len({objective for _, _, objective, _ in reports}) > 2 and len({bound for *_, bound in reports}) > 2
    assert all(bound <= result.objective <= objective for _, _, objective, bound in reports)


@with_callbacks
def test_a_users_cuts_shrink_the_tree(solver):
    extended, kinds = cuts.ExtendedGraph(HARD), set()

    def separate(x, integral):
        kinds.add(integral)
        assert not integral or set(x) <= {0, 1}
        for cut in cuts.separate_tc_set(extended, x):
            yield Row(list(cut.columns), list(cut.values), cut.lower, cut.upper, "mine")
        yield Row([0], [1], upper=1)  # never violated, so it must not reject a cover
        x[:] = 0  # nor may this reach the solver

    plain, result = f2(HARD, solver), f2(HARD, solver, separator=Calling(separate))
    assert (result.status, result.objective, kinds) == ("optimal", plain.objective, {False, True})
    assert result.stats["cuts"]["mine"] and "user" not in result.stats["cuts"]
    assert result.stats["tree_nodes"] < plain.stats["tree_nodes"]


@with_callbacks
@pytest.mark.parametrize("where", ["first", "fractional", "candidate", "progress"])
def test_a_users_exception_reaches_the_user(solver, where, capfd):
    def separate(x, integral):
        if {"first": True, "fractional": not integral, "candidate": integral and x.any()}.get(where):
            raise ZeroDivisionError("mine")
        return []

    def progress(covered, *_):
        if covered and where == "progress":
            raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine"):
        f2(HARD, solver, separator=Calling(separate), progress=progress)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (None, "return or yield rows"),
        (Row([0], [1], upper=1), r"return \[row\]"),
        ([([0], [1])], "not a tuple"),
        ([Row([0, 1], [1], upper=1)], "one value for each"),
        ([Row([0], [np.nan], upper=1)], "not a number"),
        ([Row([-1], [1], upper=1)], "column that F2 lacks"),
        ([Row([10_000], [1], upper=1)], "column that F2 lacks"),
        ([Row([0.5], [1], upper=1)], "column that F2 lacks"),
        ([Row([0, 0], [1, 1], upper=2)], "twice"),
        ([Row([0], [1], lower=1)], "cuts off a feasible cover"),
    ],
)
def test_a_faulty_row_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        f2(HARD, "scip", separator=Calling(lambda x, integral: rows))
    with pytest.raises(InputError, match=message):
        cut_loop(HARD, Calling(lambda x, integral: rows))


@with_callbacks
def test_a_row_that_rejects_a_feasible_candidate_is_refused(solver):
    graph = MarkedDAG.from_arcs([(1, 2, True)])
    with pytest.raises(InputError, match="cuts off a feasible cover"):
        f2(graph, solver, separator=Calling(lambda x, integral: [Row([0], [1], upper=0)]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cuts": ("tc", "gomory")}, "'gomory'; choose from tc, agrc, rc"),
        ({"cuts": "rc", "sets": "best"}, "greedy, exact"),
        ({"cuts": "tc", "sets": "exact"}, "agrc and rc"),
        ({"node_selection": "lowest"}, "best-bound"),
        ({"branching": "up"}, "pseudocost"),
        ({"separator": print}, "separate"),
        ({"separator": cuts.PaperSeparator}, "an instance"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Options(**options)


def test_highs_and_periods_are_refused():
    with pytest.raises(InputError, match="lazy rows"):
        mpcarc.solve(HARD, method="f2", solver="highs")
    with pytest.raises(InputError, match="a graph has no period"):
        solve_f2(Schedule.from_tasks([("a", 1, 2)], rest=1, period=(0, 9)), Search(1), "scip", Options())


@pytest.mark.parametrize("solver", ["gurobi"], indirect=True)
def test_auto_takes_gurobi_and_goes_on_with_scip_if_the_licence_gives_out(solver):
    import gurobipy

    assert f2(HARD, "auto").solver == "gurobi"
    calls = []

    def separate(x, integral):
        calls.append(x)
        if len(calls) == 5:
            raise gurobipy.GurobiError(gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED, "Model too large")
        return []

    result = f2(HARD, "auto", separator=Calling(separate))
    assert (result.status, result.solver, result.objective) == ("optimal", "scip", mpcarc.solve(HARD).objective)
    calls.clear()
    with pytest.raises(SolverError, match="too large for your Gurobi licence.*--solver auto"):
        f2(HARD, "gurobi", separator=Calling(separate))


@pytest.mark.parametrize("solver", ["gurobi"], indirect=True)
def test_a_model_beyond_the_bundled_licence_gets_advice_or_scip(solver):
    graph = MarkedDAG.from_arcs([(i, i + 1, True) for i in range(700)])  # 2,102 variables
    try:
        f2(graph, "gurobi")
    except SolverError as error:
        assert "too large for your Gurobi licence" in str(error)
    else:
        pytest.skip("this Gurobi licence has no size limit")
    result = f2(graph, "auto")
    assert (result.status, result.solver, result.covered) == ("optimal", "scip", 701)


def test_without_gurobipy_auto_takes_scip(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    monkeypatch.delitem(sys.modules, "mpcarc.backends.gurobi", raising=False)
    assert f2(random_graph(5), "auto").solver == "scip"
    with pytest.raises(SolverError, match="pip install gurobipy"):
        f2(random_graph(5), "gurobi")


def test_the_cut_loop_lifts_a_true_bound_until_no_cut_is_left(solver):
    for seed in range(20):
        graph = random_graph(seed, 9)
        model, separator = F2(graph).model, cuts.PaperSeparator(cuts.ExtendedGraph(graph))
        rounds = cut_loop(graph, separator, solver=solver)
        bounds = [step.bound for step in rounds]
        assert bounds[0] == pytest.approx(F2(graph).relax().value)
        assert np.all(np.diff([*bounds, best(graph)]) > -1e-6), seed
        assert bounds == pytest.approx([model.cost @ step.point for step in rounds])
        assert not rounds[-1].cuts and (not rounds[-1].integral or bounds[-1] == pytest.approx(best(graph)))
        for k, step in enumerate(rounds[:-1]):
            assert all(cut.violation(step.point) > 0 for cut in step.cuts)
            assert all(cut.violation(later.point) < 1e-6 for cut in step.cuts for later in rounds[k + 1 :])


def test_the_cut_loop_keeps_to_its_rounds():
    separator = cuts.PaperSeparator(cuts.ExtendedGraph(HARD))
    rounds = cut_loop(HARD, separator, rounds=2)
    assert len(rounds) == 2 and rounds[-1].cuts
    with pytest.raises(InputError, match="1 or more"):
        cut_loop(HARD, separator, rounds=0)
