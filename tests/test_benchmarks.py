"""The benchmark command runs, and the manual's ratios are those of the stored runs."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import mpcarc
from mpcarc import generators
from mpcarc.generators import benchmark, hard

ROOT = Path(__file__).parents[1]


def test_the_manual_gives_the_stored_ratios(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from speed import summary

    manual = (ROOT / "book" / "reference" / "benchmarks.md").read_text(encoding="utf-8")
    rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in re.findall(r"^\| `[^D].*", manual, re.M)]
    assert rows
    for file, instances, measure, target, ratio, met in rows:
        ratios = summary(pd.read_csv(ROOT / "data" / "benchmarks" / f"{file}.csv"))[measure]
        stored = ratios.get(instances, ratios.iloc[0])
        assert float(ratio.replace(",", "")) == stored
        assert (stored >= float(target)) == (met != "No")


def test_the_speed_benchmark_measures_a_file(tmp_path):
    command = [sys.executable, ROOT / "benchmarks" / "speed.py", ROOT / "data" / "examples" / "graph.csv"]
    subprocess.run([*command, "--output", tmp_path / "runs.csv"], check=True)
    runs = pd.read_csv(tmp_path / "runs.csv")
    assert list(runs["contender"]) == ["auto", "highs"] and runs["proven"].all() and runs["objective"].nunique() == 1


def test_the_settings_benchmark_proves_both_ways_and_resumes(tmp_path):
    output = tmp_path / "runs.csv"
    command = [sys.executable, ROOT / "benchmarks" / "settings.py", "--output", output, "B-85-1"]
    subprocess.run(command, check=True)
    first = pd.read_csv(output)
    subprocess.run([*command, "A2-100-0.2-0.01-1"], check=True)
    runs = pd.read_csv(output)
    assert runs[:2].equals(first)
    assert list(runs["settings"]) == ["default", "branch-and-cut"] * 2 and runs["proven"].all()


def test_the_stored_runs_of_both_settings_agree_with_the_optima():
    runs = pd.read_csv(ROOT / "data" / "benchmarks" / "settings.csv")
    names = [entry.name for entry in generators.entries("A2,B,B2,C")]
    names += [entry.name for entry in generators.entries("A1") if entry.number == 1]
    assert sorted(runs["instance"]) == sorted(2 * names)
    optima = runs["instance"].map({name: benchmark.best_known(name)[0] for name in names})
    assert (runs["bound"] <= optima).all() and (optima <= runs["objective"]).all()
    assert (runs["bound"] == runs["objective"])[runs["proven"]].all()


def test_the_pages_have_the_tables_of_the_stored_runs(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    import tables

    for page in tables.PAGES:
        text = page.read_text(encoding="utf-8")
        assert "<!-- table:" in text and tables.filled(text) == text, "run python benchmarks/tables.py"


def test_each_way_to_fall_behind_is_noticed(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from hard import verdicts

    cases = {"level": (True, 3.9, -9), "slow": (True, 4.1, -9), "unproven": (False, 1, -9), "worse": (False, 20, -8)}
    shared = {"kind": "k", "limit": 20, "covered": 100, "covered_early": 98}
    runs = []
    for name, (proven, seconds, objective) in cases.items():
        runs.append([name, "auto", proven, seconds, objective])
        runs.append([name, "whole", name != "worse", 2, -9])
    frame = pd.DataFrame(runs, columns=["instance", "contender", "proven", "seconds", "objective"]).assign(**shared)
    table = verdicts(frame, {"slow": 200})
    assert table["never behind"].tolist() == [True, False, False, False]
    assert table["early"].tolist() == [0.98, 0.49, 0.98, 0.98]
    assert table["speed"].dropna().tolist() == [2 / 3.9, 2 / 4.1, 2 / 20]


def test_set_d_has_a_valid_cover_and_a_bound_for_each_instance():
    assert [entry.name for entry in generators.entries("D")] == list(hard.NAMES)
    assert f"Set D has {len(hard.NAMES)} seeded" in (ROOT / "book/reference/set-d.md").read_text(encoding="utf-8")
    for name in hard.NAMES:
        problem, paths = generators.instance(name), generators.solution(name)
        mpcarc.verify(problem, paths)
        objective, bound = benchmark.best_known(name)
        assert bound <= objective == len(paths) - problem.n * sum(map(len, paths))


def test_only_a_valid_and_better_cover_is_stored(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from best_known import keep, stored

    name = "D-grid-225-1"
    problem, paths = generators.instance(name), generators.solution(name)
    assert [keep(name, problem, cover, folder=tmp_path) for cover in (paths[1:], paths, paths[2:])] == [1, 1, 0]
    with pytest.raises(mpcarc.InvalidCover):
        keep(name, problem, [*paths, paths[0]], folder=tmp_path)
    with pytest.raises(SystemExit, match="beats the bound"):
        keep(name, problem, paths, bound=0, folder=tmp_path)
    assert stored(tmp_path)[name]["objective"] == benchmark.best_known(name)[0]
