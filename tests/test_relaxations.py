"""The path LP in its five forms, and the steps of the fast path."""

from random import Random

import numpy as np
import pytest
from brute import feasible_paths, random_graph, random_schedule
from scipy.optimize import linprog

import mpcarc
from mpcarc import generators
from mpcarc.fast.graph.column_generation import PricedFlow
from mpcarc.fast.graph.repair import Cover
from mpcarc.fast.schedule.row_generation import RowGeneration
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.layered import Layered
from mpcarc.formulations.paths import path_lp
from mpcarc.formulations.timeline import Timeline
from mpcarc.generators.deep import deep_graph
from mpcarc.problem.covers import usable_arcs
from mpcarc.problem.flows import minimum_path_cover
from mpcarc.search.state import Search
from mpcarc.tolerances import round_up

GRAPHS = [random_graph(seed, most=9) for seed in [*range(60), 141, 346, 525]]
SCHEDULES = [random_schedule(seed, most=9, period=seed % 2) for seed in range(100)]


def enumerated_lp(problem):
    if not (paths := feasible_paths(problem)):
        return 0
    uses = [[node in path for path in paths] for node in range(problem.n)]
    return linprog([1 - problem.n * len(path) for path in paths], uses, np.ones(problem.n)).fun


def test_every_form_equals_the_lp_over_all_feasible_paths():
    for problem in GRAPHS + SCHEDULES:
        value = pytest.approx(enumerated_lp(problem), abs=1e-6)
        assert Layered(problem).relax().value == value
        assert path_lp(problem).value == value
        if value != 0 and problem in SCHEDULES:
            assert Timeline(problem).relax().value == value
        elif value != 0:
            assert PricedFlow(problem, Search(problem.n), "highs", near=1).solve().value == value


def test_the_colouring_bound_is_just_below_the_timelines(solver):
    for schedule in [*SCHEDULES, *(generators.random_schedule(80, 0.6, 0.6, seed) for seed in range(10))]:
        if value := Timeline(schedule).relax().value:
            search = Search(schedule.n)
            search.raise_bound = search.offer = lambda _: None
            assert (
                value - tuning.leaning - 1e-6 <= RowGeneration(schedule, search, solver).solve().value <= value + 1e-6
            )


def test_pricing_adds_arcs_until_it_has_the_whole_bound(solver):
    graph = generators.random_graph(40, 0.5, 0.03, seed=3)
    lp = PricedFlow(graph, Search(graph.n), solver, near=1)
    assert lp.solve().value == pytest.approx(Layered(graph).relax().value, abs=1e-6)
    assert lp.rounds[0][1] > lp.rounds[-1][1] + 1


def test_a_cover_encodes_as_a_feasible_start():
    for problem in GRAPHS + SCHEDULES:
        formulation, result = (Layered if problem in GRAPHS else Timeline)(problem), mpcarc.solve(problem)
        model = formulation.model
        x = formulation.encode([[problem.labels.index(label) for label in path] for path in result.paths])
        assert np.all((model.row_lower <= model.matrix @ x) & (model.matrix @ x <= model.row_upper))
        assert np.all((x >= 0) & (x <= model.upper))
        assert model.cost @ x == result.objective


def test_fractional_arcs_between_whole_copies_decode():
    graph = mpcarc.MarkedDAG.from_arcs([(u, v, True) for u in "ab" for v in "cd"])
    layered = Layered(graph)
    x = (layered.encode([[0, 2], [1, 3]]) + layered.encode([[0, 3], [1, 2]])) / 2
    mpcarc.verify(graph, [[graph.labels[i] for i in path] for path in layered.decode(x)], cover_all=True)


def test_auto_agrees_with_the_whole_model_beyond_brute_force():
    problems = [deep_graph(45, 0.08, seed, degree=2, reach=10) for seed in range(12)]
    problems += [generators.random_schedule(30, 0.5, 0.5, seed) for seed in range(12)]
    for problem in problems:
        method = "layered" if isinstance(problem, mpcarc.MarkedDAG) else "timeline"
        assert mpcarc.solve(problem).objective == mpcarc.solve(problem, method=method).objective


def test_repair_counts_its_walks_along_long_paths():
    graph = mpcarc.MarkedDAG.from_arcs((i, i + step, i == 9) for i in range(3000) for step in (2, 1))
    cover, random = Cover(graph, usable_arcs(graph), minimum_path_cover(graph)), Random(0)
    for _ in range(20):
        cover.try_exchange(random)
    assert graph.n <= cover.steps <= 20 * 10 * graph.n


def test_repair_needs_no_lp_on_deep_or_well_marked_graphs():
    ladder = mpcarc.MarkedDAG.from_arcs(
        (i, i + step, i == 9) for i in range(3000) for step in (2, 1) if i + step < 3000
    )
    for graph in ladder, deep_graph(1000, 0.05), generators.random_graph(200, 0.5, 0.2):
        result = mpcarc.solve(graph)
        assert (result.status, result.solver) == ("optimal", "none")


@pytest.mark.parametrize(("value", "bound"), [(-7.0, -7), (-6.9999999, -7), (-6.9, -6), (-4e8 + 0.01, -4 * 10**8)])
def test_rounding_errors_do_not_lift_a_bound(value, bound):
    assert round_up(value) == bound


@pytest.mark.parametrize("path_cost", [0, 1])
def test_prices_pay_for_every_allowed_path_and_add_up_to_the_lp(path_cost):
    for number, problem in enumerate(GRAPHS + SCHEDULES):
        n, search = problem.n, Search(problem.n)
        search.raise_bound = search.offer = lambda _: None
        allowed = np.tile(np.random.default_rng(number).random(n) < 0.9, (2, 1))
        paths = [list(path) for path in feasible_paths(problem) if allowed[0, list(path)].all()]
        if paths and n > 2:
            kind = PricedFlow if problem in GRAPHS else RowGeneration
            lp = kind(problem, search, "highs", allowed=allowed, path_cost=path_cost)
            lp.limit(0, n - 2)
            point, (reward, price) = lp.solve(), lp.prices()
            assert max(reward * len(path) - price[path].sum() for path in paths) <= path_cost + 1e-6
            assert (reward - n) * (n - 2) - price.sum() == pytest.approx(point.value, abs=tuning.leaning + 1e-6)
            assert not point.use[~allowed].any()
