"""The reductions from 3-DM and SAT against brute force, and the colouring lemma against brute-force covers."""

import random
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from brute import feasible_paths, optimum
from scipy.optimize import LinearConstraint, milp

import mpcarc
from mpcarc import InputError, InvalidCover, MarkedDAG, Schedule, verify
from mpcarc.theory.colouring import cover_of, early_tasks, load
from mpcarc.theory.gadgets import BlockerReduction, GadgetReduction
from mpcarc.theory.satisfiability import SatReduction
from mpcarc.theory.schedules import ScheduleReduction, TwoRestsReduction
from mpcarc.theory.structure import has_crew_structure
from mpcarc.theory.three_dm import ThreeDM, no_instance, yes_instance


def instances_of_two(sizes):
    return [ThreeDM(2, triples) for m in sizes for triples in combinations(product((1, 2), repeat=3), m)]


def random_instances(q, m, count):
    """Instances that owe nothing to the generators under test."""
    rng, triples, found = random.Random(q * m), list(product(range(1, q + 1), repeat=3)), []
    while len(found) < count:
        if (instance := ThreeDM(q, rng.sample(triples, m))).uses_every_element:
            found.append(instance)
    return found


def full_covers(graph):
    def extend(free, paths):
        if not free:
            yield []
            return
        for path in min(([path for path in paths if node in path] for node in free), key=len):
            for rest in extend(free - path, [other for other in paths if other.isdisjoint(path)]):
                yield [[graph.labels[i] for i in sorted(path)], *rest]

    return extend(set(range(graph.n)), list(map(set, feasible_paths(graph))))


def subsets(items):
    return (set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def fits(schedule, early, k):
    slots = range(schedule.start.min(), schedule.end.max())
    x, y = load(schedule, early, slots), load(schedule, set(schedule.labels) - early, slots)
    return all(x[g] + y[: g + schedule.rest + 1].max() <= k for g in range(len(slots)))


def test_the_search_finds_exactly_the_matchings():
    for instance in random_instances(3, 8, 40):
        choices = combinations(instance.triples, 3)
        expected = [sorted(c) for c in choices if all(len({t[side] for t in c}) == 3 for side in range(3))]
        assert sorted(instance.matchings()) == sorted(expected)
        assert sum(map(instance.is_matching, combinations(instance.triples, 3))) == len(expected)


@pytest.mark.parametrize(("q", "m"), [(2, 3), (2, 4), (3, 4), (3, 13), (4, 5), (4, 32), (5, 20)])
def test_the_generators_keep_their_word(q, m):
    for seed in range(15):
        yes, no = yes_instance(q, m, seed), no_instance(q, m, seed)
        assert yes.m == no.m == m
        assert yes.is_matching(yes.find_matching())
        assert no.uses_every_element and no.find_matching() is None
        assert (yes, no) == (yes_instance(q, m, seed), no_instance(q, m, seed))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ThreeDM(2, [(1, 2, 3)]), "not a triple"),
        (lambda: ThreeDM(2, [(1, 2)]), "not a triple"),
        (lambda: ThreeDM(0, []), "at least one element"),
        (lambda: yes_instance(3, 2), "from q to"),
        (lambda: no_instance(2, 5), r"from q \+ 1"),
        (lambda: GadgetReduction(yes_instance(2, 3)).cover([(1, 1, 1)]), "not a matching"),
        (lambda: ScheduleReduction(ThreeDM(2, [(1, 1, 1)])), "in no triple"),
        (lambda: ScheduleReduction(yes_instance(2, 3), rest=10), "at least 11"),
        (lambda: BlockerReduction(ThreeDM(2, [(1, 1, 1)])), "in no triple"),
        (lambda: TwoRestsReduction(ThreeDM(2, [(1, 1, 1)])), "in no triple"),
        (lambda: SatReduction([[1, -1]]), "twice plain and once negated"),
        (lambda: SatReduction([[1, 1, -1], []]), "no empty clause"),
        (lambda: SatReduction([[1, 1], [-1]]).cover({1}), "clause 2"),
        (lambda: load(Schedule.from_tasks([("a", 0, 1)], rest=1), ["b"], [0]), "no task 'b'"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_full_covers_of_a_gadget_graph_decode_to_exactly_the_matchings():
    for instance in instances_of_two(range(5)) + random_instances(3, 5, 12):
        reduction = GadgetReduction(instance)
        assert reduction.graph.n == 3 * instance.q + 4 * instance.m
        assert reduction.graph.marked_count == 3 * instance.m
        decoded = {tuple(reduction.matching(cover)) for cover in full_covers(reduction.graph)}
        assert decoded == set(map(tuple, instance.matchings()))
        assert all(reduction.matching(reduction.cover(matching)) == matching for matching in instance.matchings())


def test_an_element_in_no_triple_must_still_be_a_node():
    instance = ThreeDM(2, [(1, 1, 1)])
    graph = GadgetReduction(instance).graph
    assert instance.find_matching() is None
    assert optimum(MarkedDAG.from_arcs(graph.arcs())) == (7, 1)  # the union of the gadgets has a full cover
    assert graph.n == 10 and optimum(graph) == (7, 1)


def test_a_path_through_z_can_change_gadgets():
    instance = ThreeDM(2, [(1, 1, 1), (1, 1, 2), (1, 2, 1), (2, 2, 2)])
    reduction = GadgetReduction(instance)
    covers = list(full_covers(reduction.graph))
    visited = {tuple(path[0:5:2]) for cover in covers for path in cover}
    assert ("x2", "y2", "z1") in visited and (2, 2, 1) not in instance.triples
    assert all(instance.is_matching(reduction.matching(cover)) for cover in covers)


def test_a_partial_cover_is_not_decoded():
    for reduction in (GadgetReduction(yes_instance(2, 3)), ScheduleReduction(yes_instance(2, 3))):
        with pytest.raises(InvalidCover, match="on no path"):
            reduction.matching(reduction.cover(reduction.instance.find_matching())[1:])


def test_the_lemma_holds_on_random_schedules():
    verdicts = []
    for seed in range(400):
        rng = random.Random(seed)
        k, rest, last = rng.randint(1, 3), rng.randint(0, 4), rng.randint(8, 13)
        heads = [(f"h{j}", 0, rng.randint(1, 4)) for j in range(k)]
        tails = [(f"t{j}", last - rng.randint(1, 4), last) for j in range(k)]
        starts = [rng.randint(1, last - 2) for _ in range(rng.randint(0, 4))]
        middle = [(f"m{j}", start, min(start + rng.randint(1, 3), last - 1)) for j, start in enumerate(starts)]
        tasks = heads + middle + tails
        schedule, fitting = Schedule.from_tasks(tasks, rest=rest), []
        for chosen in subsets([name for name, *_ in middle]):
            early = chosen | {name for name, *_ in heads}
            x, y = ([sum(s <= g < e for t, s, e in tasks if (t in early) == c) for g in range(last)] for c in (1, 0))
            assert load(schedule, early, range(last)).tolist() == x
            condition = all(x[g] + y[h] <= k for g in range(last) for h in range(last) if h <= g + rest)
            assert fits(schedule, early, k) == condition
            fitting += [early] * condition
        assert bool(fitting) == (optimum(schedule) == (schedule.n, k))
        for early in fitting:
            paths = cover_of(schedule, early)
            assert len(paths) == k and early_tasks(schedule, paths) in fitting
        verdicts.append(bool(fitting))
    assert 80 < sum(verdicts) < 320


@pytest.mark.parametrize(("period", "early"), [((0, 9), set()), ((5, 14), {"a", "b"})])
def test_a_rest_at_the_edge_of_a_period_gives_a_whole_path_one_colour(period, early):
    schedule = Schedule.from_tasks([("a", 5, 6), ("b", 7, 9)], rest=4, period=period)
    assert early_tasks(schedule, [["a", "b"]]) == early


def test_the_colourings_that_fit_are_exactly_the_matchings():
    for instance in (yes_instance(2, 3), no_instance(2, 3), ThreeDM(1, [(1, 1, 1)])):
        reduction = ScheduleReduction(instance)
        middle = [task for pair in reduction.middle.values() for task in pair]
        colourings = (chosen.union(reduction.heads) for chosen in subsets(middle))
        fitting = [early for early in colourings if fits(reduction.schedule, early, reduction.crew)]
        assert fitting == [reduction.early(matching) for matching in instance.matchings()]


def test_a_solver_covers_the_schedule_with_k_paths_exactly_when_there_is_a_matching():
    instances = [instance for instance in instances_of_two([2, 3]) if instance.uses_every_element]
    verdicts = []
    for j, instance in enumerate(instances + random_instances(3, 6, 10)):
        reduction = ScheduleReduction(instance, rest=2 * instance.q + 2 * instance.m + 1 + (0, 1, 40)[j % 3])
        result = mpcarc.solve(reduction.schedule)
        coverable = (result.covered, len(result.paths)) == (result.nodes, reduction.crew)
        assert result.status == "optimal" and coverable == (instance.find_matching() is not None)
        if coverable:
            assert instance.is_matching(reduction.matching(result.paths))
        elif not result.uncovered:
            with pytest.raises(InputError, match="translated back"):
                reduction.matching(result.paths)
        verdicts.append(coverable)
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


@pytest.mark.parametrize(("q", "m"), [(1, 1), (2, 2), (2, 8), (3, 7), (5, 12)])
def test_a_matching_becomes_a_cover_of_the_stated_size(q, m):
    reduction = ScheduleReduction(yes_instance(q, m))
    schedule = reduction.schedule
    assert schedule.n == 2 * reduction.crew + 4 * m
    assert schedule.end.max() - schedule.start.min() == 4 * reduction.rest
    for matching in reduction.instance.matchings():
        paths = reduction.cover(matching)
        verify(schedule, paths, cover_all=True)
        assert len(paths) == reduction.crew and reduction.matching(paths) == matching


@pytest.mark.parametrize("instance", [yes_instance(2, 3), no_instance(2, 3)])
def test_the_papers_strict_rules_and_month_nodes_change_nothing(instance):
    reduction = ScheduleReduction(instance)
    plain, last = reduction.schedule, reduction.schedule.end.max()
    tasks = [(name, s, e - 0.5) for name, s, e in zip(plain.labels, plain.start, plain.end, strict=True)]
    strict = Schedule.from_tasks(tasks, rest=reduction.rest, strict=True)
    assert strict.to_graph().arcs() == plain.to_graph().arcs()
    months = [("opens", -1.5, -1.5), ("closes", last, last)]
    result = mpcarc.solve(Schedule.from_tasks(tasks + months, rest=reduction.rest, strict=True))
    assert ((result.covered, len(result.paths)) == (result.nodes, reduction.crew)) == bool(instance.find_matching())


def test_the_full_covers_of_a_blocker_graph_decode_to_exactly_the_matchings():
    instances = [instance for instance in instances_of_two(range(2, 6)) if instance.uses_every_element]
    verdicts = []
    for instance in instances + random_instances(3, 6, 30):
        reduction, matchings = BlockerReduction(instance), list(instance.matchings())
        assert has_crew_structure(reduction.graph) and max(map(len, feasible_paths(reduction.graph))) == 3
        assert {tuple(reduction.matching(cover)) for cover in full_covers(reduction.graph)} == set(
            map(tuple, matchings)
        )
        assert all(reduction.matching(reduction.cover(matching)) == matching for matching in matchings)
        verdicts.append(bool(matchings))
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


def random_formula(n, seed):
    rng = random.Random(seed)
    literals = rng.sample([sign * i for i in range(1, n + 1) for sign in (1, 1, -1)], 3 * n)
    cuts = sorted(rng.sample(range(1, 3 * n), rng.randint(n, 2 * n)))
    return [literals[a:b] for a, b in pairwise([0, *cuts, 3 * n])]


def test_3n_paths_cover_the_schedule_of_a_formula_exactly_when_it_can_be_satisfied():
    verdicts = []
    for seed in range(40):
        clauses = random_formula(2 + seed % 3, seed)
        reduction = SatReduction(clauses)
        choices = subsets(reduction.variables)
        good = [true for true in choices if all(any((abs(v) in true) == (v > 0) for v in c) for c in clauses)]
        assert all(reduction.assignment(reduction.cover(true)) == true for true in good)
        assert max(map(len, feasible_paths(reduction.schedule))) == 3
        result = mpcarc.solve(reduction.schedule, method="layered")
        assert result.status == "optimal"
        assert ((result.covered, len(result.paths)) == (result.nodes, reduction.crew)) == bool(good)
        assert not good or reduction.assignment(result.paths) in good
        verdicts.append(bool(good))
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


def cover_with_two_rests(schedule):
    """A full cover by paths with two rests or more, from a set partitioning over all of them."""
    gaps = schedule.start - schedule.end[:, None]
    paths = [p for p in feasible_paths(schedule) if sum(gaps[step] >= schedule.rest for step in pairwise(p)) >= 2]
    through = np.array([[task in path for path in paths] for task in range(schedule.n)], dtype=float)
    answer = milp(np.zeros(len(paths)), integrality=1, constraints=LinearConstraint(through, 1, 1))
    assert answer.status in (0, 2)  # solved, or proven infeasible
    return answer.success and [[schedule.labels[i] for i in paths[j]] for j in np.flatnonzero(answer.x > 0.5)]


@pytest.mark.parametrize("instance", [make(2, 3, seed) for make in (yes_instance, no_instance) for seed in range(2)])
def test_a_full_cover_with_two_rests_exists_exactly_when_a_matching_does(instance):
    reduction, matchings = TwoRestsReduction(instance), list(instance.matchings())
    assert all(reduction.matching(reduction.cover(matching)) == matching for matching in matchings)
    paths = cover_with_two_rests(reduction.schedule)
    assert bool(paths) == bool(matchings)
    assert not paths or reduction.matching(paths) in matchings


def test_a_cover_with_single_rests_is_not_decoded():
    reduction = TwoRestsReduction(no_instance(2, 3))
    with pytest.raises(InputError, match="only one rest"):
        reduction.matching(mpcarc.solve(reduction.schedule).paths)
