"""Each step of the fast path on its own, against enumeration or the whole model."""

from contextlib import suppress
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from brute import feasible_paths, optimum, random_graph

import mpcarc
from mpcarc import MarkedDAG, generators
from mpcarc.backends.base import OutOfTime
from mpcarc.fast.diving import FREE, OUT, dive, root
from mpcarc.fast.graph import annealing, dynamic_program, neighbourhood_search
from mpcarc.fast.graph.assignment import best_cover, recolour
from mpcarc.fast.graph.augmenting_paths import augment, augment_and_repair
from mpcarc.fast.graph.belief_propagation import believe, likely_late
from mpcarc.fast.graph.column_generation import PricedFlow
from mpcarc.fast.graph.feasibility_pump import pump
from mpcarc.fast.graph.first_order import bound_roughly, bound_sharply
from mpcarc.fast.graph.lagrangian import bound_by_prices
from mpcarc.fast.graph.mip import branch_and_cut
from mpcarc.fast.graph.pieces import split_graph
from mpcarc.fast.graph.repair import match_and_repair
from mpcarc.fast.parts import add_up
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.layered import Layered
from mpcarc.generators import deep_graph, shapes
from mpcarc.generators.gaps import gap_graph, stubborn_graph
from mpcarc.problem.flows import chains, minimum_path_cover, successors
from mpcarc.search.state import Search


def stringy_graph(seed):
    """A small graph with chains, useless arcs and often several pieces."""
    random = Random(seed)
    arcs = [(u, u + 1, random.random() < 0.3) for u in range(11) if random.random() < 0.75]
    arcs += [(*sorted(random.sample(range(12), 2)), random.random() < 0.3) for _ in range(random.randint(0, 5))]
    return MarkedDAG.from_arcs(arcs, nodes=range(12))


GRAPHS = [gap_graph(), *(random_graph(seed, most=9) for seed in range(60)), *map(stringy_graph, range(90))]
GRAPHS = [graph for graph in GRAPHS if graph.marked_count]


def best_objective(problem):
    covered, paths = optimum(problem)
    return paths - problem.n * covered


def verified(problem, paths):
    mpcarc.verify(problem, [[problem.labels[node] for node in path] for path in paths])
    return len(paths) - problem.n * sum(map(len, paths))


def run(graph, *steps, cover=()):
    """The search of a graph after these steps on its pieces, with every cover and bound on the way checked."""
    best = best_objective(graph) if graph.n <= 15 else None

    def check(search):
        assert verified(graph, search.paths) == search.objective
        assert best is None or search.bound <= best

    search, pieces = Search(graph.n, on_change=check), split_graph(graph, cover)
    for step, piece in product(steps, pieces):
        piece.whole, piece.solver, piece.on_change = search, "highs", lambda _: add_up(pieces, search)
        with suppress(OutOfTime):
            step(piece)
    add_up(pieces, search)
    return search


def one_piece(graph):
    piece = split_graph(graph, [])[-1]
    piece.whole, piece.solver = Search(graph.n), "highs"
    return piece


def covers(paths):
    """Every set of disjoint paths."""
    found = [[]]
    for path in paths:
        found += [[*cover, path] for cover in found if not any(set(path) & set(other) for other in cover)]
    return found


def test_the_dynamic_programs_of_the_pieces_add_up_to_the_optimum():
    for graph in GRAPHS:
        search = run(graph, dynamic_program.solve)
        assert search.objective == search.bound == best_objective(graph)


def test_a_band_is_narrow_however_its_nodes_are_numbered():
    band = deep_graph(300, 0.05, 1, degree=2, reach=8)
    shuffled = MarkedDAG.from_arcs(Random(0).sample(band.arcs(), band.arc_count))
    assert dynamic_program.is_quick(one_piece(shuffled)) and not dynamic_program.fits(
        one_piece(shapes.grid(900, 0.1, 1))
    )
    assert run(shuffled, dynamic_program.solve).bound == mpcarc.solve(shuffled, method="layered").objective


@pytest.mark.parametrize(("region_nodes", "turns"), [(30, 60), (64, 5)])
def test_the_neighbourhood_search_never_loses_and_reaches_the_most_nodes(region_nodes, turns, monkeypatch):
    monkeypatch.setattr(tuning, "region_nodes", region_nodes)
    for seed in range(6):
        graph = shapes.grid(64, 0.15, seed)
        piece = one_piece(graph)
        for _ in range(turns):
            before = piece.objective
            neighbourhood_search.search(piece)
            assert verified(piece.graph, piece.paths) < 0 and piece.objective <= before
        assert piece.covered == mpcarc.solve(graph).covered


def test_annealing_packs_as_well_as_enumeration():
    piece = one_piece(gap_graph())
    for seed in range(20):
        random = Random(seed)
        sets = [random.sample(range(12), 3) for _ in range(9)]
        gains = [random.randint(1, 2) for _ in sets]
        choices = [[k for k in range(9) if bits[k]] for bits in product((0, 1), repeat=9)]
        packings = [choice for choice in choices if len({v for k in choice for v in sets[k]}) == 3 * len(choice)]
        chosen = sorted(annealing.pack(piece, sets, gains, sweeps=3000))
        assert chosen in packings
        assert sum(gains[k] for k in chosen) == max(sum(gains[k] for k in choice) for choice in packings)


def test_annealing_covers_the_most_nodes_of_small_gadgets():
    for seed in range(3):
        graph = shapes.gadgets(120, seed)
        piece = one_piece(graph)
        annealing.anneal(piece)
        assert verified(piece.graph, piece.paths) < 0
        assert piece.covered == mpcarc.solve(graph, method="layered").covered


def test_a_chain_shrinks_to_one_marked_arc():
    graph = MarkedDAG.from_arcs([(i, i + 1, i in (3, 6)) for i in range(9)] + [("a", "b", False)])
    (piece,) = split_graph(graph, [])
    assert [[graph.labels[node] for node in chain] for chain in piece.members] == [[0, 1, 2, 3], [4, 5, 6, 7, 8, 9]]
    assert piece.graph.marked.tolist() == [True]


def test_pieces_inherit_only_feasible_paths_of_whole_chains():
    inherited = 0
    for graph in GRAPHS:
        for path in feasible_paths(graph):
            pieces = split_graph(graph, [list(path)])
            assert [piece.expand(kept) for piece in pieces for kept in piece.paths] in ([], [list(path)])
            inherited += sum(verified(piece.graph, piece.paths) < 0 for piece in pieces)
    assert inherited > len(GRAPHS)


def test_the_repair_keeps_its_bound_and_copes_with_a_node_whose_nearest_arcs_are_useless():
    useless = [(0, v, False) for v in range(1, 8)] + [(u, 15, False) for u in range(8, 15)]
    crashed = MarkedDAG.from_arcs([*useless, (0, 16, False), (17, 16, False), (16, 18, True), (19, 20, True)])
    for graph in [crashed, *GRAPHS, *(shapes.levels(36, 0.03, seed) for seed in range(30))]:
        search = Search(graph.n)
        match_and_repair(graph, search)
        assert search.bound <= mpcarc.solve(graph).objective <= verified(graph, search.paths)


def test_an_assignment_finds_the_best_cover_of_each_colouring():
    for number, graph in enumerate(GRAPHS):
        random = np.random.default_rng(number)
        late, weight = random.random(graph.n) < np.linspace(0.1, 0.9, graph.n), random.integers(1, 4, graph.n)
        marked = {(u, v) for u, v, mark in zip(graph.tails, graph.heads, graph.marked, strict=True) if mark}

        def fits(path, late=late, marked=marked):
            changes = [(u, v) for u, v in pairwise(path) if late[u] != late[v]]
            return len(changes) == 1 and changes[0] in marked and late[path[-1]]

        def worth(cover, weight=weight):
            return sum(weight[list(path)].sum() for path in cover), -len(cover)

        paths = best_cover(graph, weight, late, random)
        assert all(map(fits, paths)) and verified(graph, paths) <= 0
        assert worth(paths) == max(map(worth, covers(list(filter(fits, feasible_paths(graph))))))
        again = best_cover(graph, weight, recolour(graph, paths, number % 2 == 1, random), random)
        assert worth(again) >= worth(paths)


def test_any_duals_give_a_true_bound_on_every_cover_and_each_of_its_arcs():
    for (number, graph), noise in product(enumerate(GRAPHS[::2]), [0, 0.3, 5]):
        piece = one_piece(graph)
        network, part = piece.network, piece.graph
        flow = PricedFlow(part, Search(piece.n), "highs", weight=piece.weight)
        root(flow, flow.search, piece.most_paths)
        piece.raise_bound(flow.search.bound)
        duals = flow.vertex.duals + noise * np.random.default_rng(number).normal(size=len(flow.vertex.duals))
        bound_by_prices(piece, *network.prices(duals))

        layered = Layered(part)
        all_covers = sorted(covers([list(path) for path in feasible_paths(part)]), key=piece.objective_of)
        for cover in all_covers[:20] + all_covers[-20:]:
            arcs = layered.encode(cover)[4 * network.n :] > 0
            assert max([piece.bound, *piece.least_value[arcs]]) <= piece.objective_of(cover) + 1e-6


def test_the_first_order_method_bounds_the_nodes_as_the_simplex_method_does_and_mostly_the_paths():
    graphs = [*GRAPHS[:60], *(generators.random_graph(40, 0.4, 0.02, seed) for seed in range(6))]
    equal = 0
    for graph in graphs:
        exact, piece = one_piece(graph), one_piece(graph)
        root(PricedFlow(exact.graph, exact, "highs", weight=exact.weight), exact, exact.most_paths)
        bound_sharply(piece)
        assert piece.most_covered <= exact.most_covered and run(graph, bound_sharply)
        equal += piece.bound >= exact.bound
    assert equal >= 0.9 * len(graphs)


def test_the_rough_lp_is_already_far_below_the_number_of_nodes():
    graph = shapes.hubs(1000, 0.03, 1)
    assert mpcarc.solve(graph).objective >= run(graph, bound_roughly).bound > -0.5 * graph.n**2


def test_beliefs_are_exact_on_a_tree(monkeypatch):
    monkeypatch.setattr(tuning, "belief_push", 0)
    clear_cases = 0
    for seed in range(40):
        random = Random(seed)
        pairs = [(random.randrange(v), v)[:: random.choice([1, -1])] for v in range(1, 9)]
        graph = MarkedDAG.from_arcs([(u, v, random.random() < 0.5) for u, v in pairs])
        marked = set(zip(graph.tails[graph.marked], graph.heads[graph.marked], strict=True))
        early, late = np.zeros((2, graph.n))
        for cover in covers([list(path) for path in feasible_paths(graph)]):
            weight = np.exp(sum(map(len, cover)) - 0.9 * len(cover))
            for path in cover:  # a path's first marked arc is the one that changes its colour
                first_late = next(place for place, arc in enumerate(pairwise(path), 1) if arc in marked)
                early[path[:first_late]] += weight
                late[path[first_late:]] += weight
        is_clear = np.maximum(early, late) > 1.2 * np.minimum(early, late)
        by_node = np.exp([[-0.9], [0], [-1]]) * np.ones(graph.n)
        guess = likely_late(graph, np.ones((2, graph.arc_count)), by_node, 30, np.random.default_rng(seed))
        assert (guess == (late > early))[is_clear].all()
        clear_cases += (is_clear & (early > 0) & (late > 0)).sum()
    assert clear_cases > 20


@pytest.mark.filterwarnings("error")
def test_beliefs_cover_most_of_a_deep_graph_and_do_not_overflow_on_long_strands():
    for graph in deep_graph(2000, 0.008, 1), shapes.strands(5000, 0.05, 1):
        assert run(graph, bound_roughly, believe).objective <= -0.97 * graph.n**2


def test_augmenting_saves_just_so_many_paths_as_are_asked_for_and_can_be_saved():
    for (number, graph), most in product(enumerate(GRAPHS), [0, 1, 2, 99]):
        first = list(feasible_paths(graph)[0])
        every_arc = np.ones(graph.arc_count, dtype=bool)
        successor = augment(graph, every_arc, successors(graph.n, [first]), most, np.random.default_rng(number))
        paths = chains(successor, np.arange(graph.n))
        assert sorted(node for path in paths for node in path) == list(range(graph.n))
        assert {arc for path in paths for arc in pairwise(path)} <= set(zip(graph.tails, graph.heads, strict=True))
        assert len(paths) == max(graph.n - len(first) + 1 - most, len(minimum_path_cover(graph)))


def test_augmenting_gives_only_true_covers_and_often_better_ones():
    def start(piece):
        piece.offer([list(min(feasible_paths(piece.graph), key=len))])

    poor = [graph for graph in GRAPHS if run(graph, start).objective > best_objective(graph)]
    gains = sum(run(graph, start, augment_and_repair).objective < run(graph, start).objective for graph in poor)
    assert gains > 0.8 * len(poor) > 40


def test_augmenting_joins_the_many_paths_of_a_full_cover_where_marks_are_plenty():
    graph = deep_graph(1000, 0.1, 1)
    piece = one_piece(graph)
    bound_roughly(piece)
    by_node = np.exp([[0], [0], [-3]]) * np.ones(piece.graph.n)  # a path costs nothing
    late = likely_late(piece.graph, np.ones((2, piece.graph.arc_count)), by_node, 120, piece.random)
    piece.offer(best_cover(piece.graph, piece.weight, late, piece.random))
    fewest = len(mpcarc.solve(graph).paths)
    assert len(piece.paths) > 2 * fewest
    augment_and_repair(piece)
    assert (piece.covered, len(piece.paths)) == (graph.n, fewest)


def test_the_mip_counts_the_members_of_a_chain():
    for graph in GRAPHS[-40:]:
        search = run(graph, branch_and_cut)
        assert search.objective == search.bound == best_objective(graph)


def test_the_mip_finds_a_cover_that_is_better_by_one_path(solver):
    """With a second-best start, the arcs of the optimum only just survive."""
    tight = 0
    for graph in GRAPHS:
        piece = one_piece(graph)
        ranked = sorted(covers([list(path) for path in feasible_paths(piece.graph)]), key=piece.objective_of)
        best = piece.objective_of(ranked[0])
        second = next(cover for cover in ranked if piece.objective_of(cover) > best)
        if piece.objective_of(second) == best + 1 or graph is GRAPHS[0]:
            tight += 1
            piece.offer(second)
            piece.solver = solver
            bound_sharply(piece)
            branch_and_cut(piece)
            assert piece.objective == piece.bound == best
    assert tight > 10


@pytest.mark.parametrize(
    "problem",
    [
        stubborn_graph(),
        deep_graph(60, 0.08, 44, degree=2, reach=10),
        deep_graph(60, 0.08, 205, degree=2, reach=10),
    ],
)
def test_a_dive_leaves_the_bound_alone(problem):
    search = Search(problem.n)
    lp = PricedFlow(problem, search, "highs")
    point, most_covered = root(lp, search, problem.n // 2)
    bound = search.bound
    lp.fix(np.full(problem.n, OUT))
    assert lp.solve().value > bound
    lp.fix(np.full(problem.n, FREE))
    point = lp.solve()
    dive(lp, search, point, most_covered)
    assert search.bound == bound <= verified(problem, search.paths)


def test_reduced_costs_are_those_of_the_matrix():
    for graph in GRAPHS[:40]:
        flow = PricedFlow(graph, Search(graph.n), "highs", weight=1 + np.arange(graph.n) % 3)
        flow.limit(1, 3 * graph.n // 2)
        if flow.solve():
            arcs = np.flatnonzero(flow.network.usable)
            model = flow.network.model(arcs)
            assert flow.reduced_costs()[arcs] == pytest.approx(model.cost - flow.vertex.duals @ model.matrix, abs=1e-6)


def test_the_simplex_method_stops_when_its_pivots_are_spent(solver):
    graph = shapes.grid(100, 0.1, 1)
    flow = PricedFlow(graph, Search(graph.n), solver)
    flow.lp.pivots_left = 20
    with pytest.raises(OutOfTime):
        flow.solve()
    flow.lp.pivots_left = 10_000
    assert flow.solve().value == pytest.approx(Layered(graph).relax().value)
    assert flow.lp.pivots_left < 10_000


@pytest.mark.parametrize("graph", [shapes.levels(400, 0.02, 1), generators.random_graph(250, 0.3, 0.001, 1)])
def test_one_pump_comes_close_to_the_bound(graph):
    assert run(graph, bound_sharply, pump).objective <= 0.96 * Layered(graph).relax().value
