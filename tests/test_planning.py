"""A limit on the paths, and planning again from an earlier cover, against enumeration."""

import json
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest
from brute import covers, random_graph, random_schedule

import mpcarc
from mpcarc import InputError, InvalidCover, MarkedDAG, Schedule, generators
from mpcarc.cli import main
from mpcarc.methods import replanning
from mpcarc.problem.covers import numbered
from mpcarc.problem.moves import Start


def problems(count):
    for seed in range(count):
        yield random_graph(seed)
        yield from (random_schedule(seed, 8, seed % 2, places) for places in (None, "bases", "trips"))


def rank(cover):
    return sum(map(len, cover)), -len(cover)


@pytest.mark.parametrize("method", ["auto", "layered", "timeline"])
def test_a_limit_gives_the_best_cover_within_it(method):
    binding = 0
    for problem in problems(40 if method == "auto" else 15):
        if method == "timeline" and isinstance(problem, MarkedDAG):
            continue
        every = covers(problem)
        for limit in 1, 2:
            result = mpcarc.solve(problem, method=method, max_paths=limit, in_process=True)
            best = max(rank(cover) for cover in every if len(cover) <= limit)
            assert (result.status, rank(result.paths), result.max_paths) == ("optimal", best, limit)
            assert f"of at most {limit}." in repr(result)
            binding += best < max(map(rank, every))
            full = mpcarc.solve(problem, method=method, max_paths=limit, cover_all=True, in_process=True)
            assert full.status == ("optimal" if best[0] == problem.n else "infeasible")
    assert binding > 10


@pytest.mark.parametrize("problem", [generators.airline_month(120), generators.random_graph(60, 0.1, 0.1, 1)])
def test_the_fast_path_agrees_with_the_whole_model_under_a_limit(problem, solver):
    if solver == "gurobi" and isinstance(problem, MarkedDAG):
        pytest.skip("Gurobi has no two-sided rows")
    method = "timeline" if isinstance(problem, Schedule) else "layered"
    for limit in 1, 5, 12:
        best = mpcarc.solve(problem, method=method, max_paths=limit, in_process=True)
        result = mpcarc.solve(problem, max_paths=limit, solver=solver, in_process=True)
        assert (result.status, result.objective) == ("optimal", best.objective)


@pytest.mark.parametrize("limit", [0, -1, 1.5, "2", True])
def test_a_limit_is_a_whole_number(limit):
    with pytest.raises(InputError, match="--max-paths is .*a whole number from 1 up"):
        mpcarc.solve(random_graph(1), max_paths=limit)


@pytest.mark.parametrize("method", ["f1", "f2", "closure"])
def test_a_method_that_knows_no_limit_refuses_it(method):
    with pytest.raises(InputError, match="takes no --max-paths"):
        mpcarc.solve(random_graph(1), method=method, max_paths=1)


def fewest_moves(problem, start, limit):
    every = [cover for cover in covers(problem) if len(cover) <= (limit or problem.n)]
    best = max(map(rank, every))
    earlier = [{problem.labels.index(label) for label in path} for path in start]
    stay = [
        sum(len(old.intersection(new)) for old, new in zip(earlier, order, strict=True))
        for cover in every
        if rank(cover) == best
        for order in permutations([*cover, *[()] * len(earlier)], len(earlier))
    ]
    return best, sum(map(len, earlier)) - max(stay)


@pytest.mark.parametrize("limit", [None, 2])
def test_a_new_plan_is_optimal_and_moves_the_fewest(limit):
    """The start is any sharing of the nodes, so some of its paths are feasible and some are not."""
    rng = random.Random(0)
    moves = 0
    for problem in problems(25):
        start = {"Ann": [], 7: [], "Bob": []}
        for label in problem.labels:
            rng.choice([*start.values(), []]).append(label)
        result = mpcarc.solve(problem, start=start, max_paths=limit, in_process=True)
        left = [move for move in result.moved if move.before is not None]
        assert (rank(result.paths), len(left)) == fewest_moves(problem, start.values(), limit)
        before = {label: name for name, path in start.items() for label in path}
        after = {label: name for name, path in zip(result.names, result.paths, strict=True) for label in path}
        changes = [(label, before.get(label), after.get(label)) for label in problem.labels]
        assert result.moved == [change for change in changes if change[1] != change[2]]
        moves += len(left)
    assert moves > 50


def delayed(schedule, task, hours):
    tasks = [[*row] for row in zip(schedule.labels, schedule.start.tolist(), schedule.end.tolist(), strict=True)]
    tasks[task][1:] = [time + hours * 3600 * 10**6 for time in tasks[task][1:]]
    return Schedule.from_tasks(tasks, rest=schedule.rest)


def test_a_month_too_large_for_one_model_moves_far_fewer_than_a_fresh_plan(monkeypatch):
    monkeypatch.setattr(replanning, "COLUMNS", (3000, 3000))
    month = generators.airline_month(200, 1)
    before = mpcarc.solve(month)
    changed = delayed(month, 40, 60)
    fresh = mpcarc.solve(changed)
    result = mpcarc.solve(changed, start=before, in_process=True)
    assert (result.status, result.objective) == ("optimal", fresh.objective)
    _, moves = Start.of(changed, before).compare(changed, numbered(changed, fresh.paths))
    assert 0 < 3 * len(result.moved) < len(moves)


def test_a_stop_keeps_what_is_still_feasible():
    month = generators.airline_month(200, 1)
    before = mpcarc.solve(month)
    result = mpcarc.solve(delayed(month, 40, 60), start=before, time_limit=0)
    assert result.status == "time_limit" and len(result.paths) == len(before.paths) - 1
    assert {move.after for move in result.moved} == {None}


def test_a_crew_member_keeps_to_one_base():
    tasks = [("a", 0, 1), ("b", 8, 9), ("c", 0, 1), ("d", 8, 9), ("e", 0, 1)]
    places = {name: (base, base) for name, base in zip("abcde", "XXYYZ", strict=True)}
    result = mpcarc.solve(Schedule.from_tasks(tasks, rest=4, places=places), start={3: ["a", "b"], 5: ["e", "z"]})
    assert dict(zip(result.names, result.paths, strict=True)) == {3: ["a", "b"], 6: ["c", "d"]}
    assert "  gone: z\n  added: c to 6, d to 6\n  dropped: e from 5\n  moved: none\n" in repr(result)
    assert replace(result, names=["Ann", "Bob"]).to_frame()["path"].tolist()[:2] == ["Ann", "Ann"]


@pytest.mark.parametrize(
    ("start", "message"),
    [("roster.xlsx", "read_solution"), ([["x", "y"]], "none of the names"), ([[0, 1], [1]], "1 twice")],
)
def test_a_start_that_cannot_be_meant_is_refused(start, message):
    with pytest.raises(InputError, match=message):
        mpcarc.solve(random_graph(1), start=start)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("week.csv").write_text("id,start,end\na,0,2\nb,1,3\nc,8,10\nd,9,11\ne,11,12\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_solution_records_its_limit_and_verify_holds_it_to_one(run, suffix):
    assert run(f"solve week.csv --rest 4 --max-paths 1 --output one.{suffix} --certificate proof.json")[0] == 0
    status, out, _ = run(f"verify week.csv one.{suffix} --rest 4 --certificate proof.json")
    assert status == 0 and "3 of 5 covered" in out and "optimal among the covers with at most 1 path," in out
    run(f"solve week.csv --rest 4 --output two.{suffix}")
    status, _, err = run(f"verify week.csv two.{suffix} --rest 4 --max-paths 1")
    assert status == 1 and "it has 2 paths, and --max-paths allows 1" in err
    with pytest.raises(InvalidCover, match="allows 1"):
        mpcarc.verify(mpcarc.read("week.csv", rest=4), [["a", "c"], ["b", "d"]], max_paths=1)


def test_the_written_model_has_the_limit(run):
    run("solve week.csv --rest 4 --max-paths 1 --write-model model.lp")
    assert "max_paths" in Path("model.lp").read_text()


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_roster_is_planned_again_after_a_delay(run, suffix):
    Path("old.csv").write_text("node,path\na,4\nc,4\ne,4\nb,Bob\nd,Bob\n")
    Path("week.csv").write_text("id,start,end\na,0,2\nb,1,3\nc,8,12\nd,9,11\ne,11,12\n")
    assert "moved: e from 4 to Bob" in run(f"solve week.csv --rest 4 --start old.csv --output new.{suffix}")[1]
    assert run(f"verify week.csv new.{suffix} --rest 4")[0] == 0
    again = json.loads(run(f"solve week.csv --rest 4 --start new.{suffix} --json")[1])
    assert (again["names"], again["paths"], again["moved"]) == ([4, "Bob"], [["a", "c"], ["b", "d", "e"]], [])
