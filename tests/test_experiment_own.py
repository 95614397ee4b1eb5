"""Experiments with the reader's own files, cuts and formulations."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import mpcarc
from mpcarc.cli import main
from mpcarc.generators import optimum, random_graph
from mpcarc.generators.benchmark import checksum, entries, entry
from mpcarc.plots.experiments import cactus_and_profile
from mpcarc.tools.experiments import Run, load, plan, run, tables
from mpcarc.tools.experiments.planning import describe
from mpcarc.tools.experiments.store import Store, settings

PLUGIN = """
from helper import cuts_of
from mpcarc.formulations.layered import Layered

def separate_mine(extended, y):
    return cuts_of(extended, y)

class Twin(Layered):
    pass
"""
HELPER = "from mpcarc.cuts import separate_tc_set as cuts_of\n"
INVALID = """
from mpcarc.cuts import inequality

def separate_wrong(extended, y):
    return [inequality(extended, extended.from_source, "<=", 1)]
"""
GRAPH = random_graph(24, 0.15, 0.15, seed=11)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Two instances in ``cases``, one of them a schedule with a benchmark instance's name, and a plug-in."""
    monkeypatch.chdir(tmp_path)
    Path("cases").mkdir()
    mpcarc.io.write_problem(GRAPH, "cases/=graph_1.csv")
    Path("cases/B-85-1.csv").write_text("id,start,end\na,0,2\nb,3,4\nc,9,10\nd,1,5\ne,12,13\n")
    Path("cases/README.md").write_text("Notes")
    Path("mine.py").write_text(PLUGIN)
    Path("helper.py").write_text(HELPER)
    return tmp_path


def keys(**changes):
    chosen = {"files": "cases", "rest": 5, "plugin": "mine.py", "methods": "auto,f2+mine"} | changes
    return {(item.instance, item.method): settings(describe(item)) for item in plan(**chosen)}


def test_own_methods_run_on_own_files_and_reach_every_table(folder, capsys, caplog):
    words = "experiment --files cases --rest 5 --plugin mine.py --solvers scip --plot p.svg --methods".split()
    assert main([*words, "f2+mine,Twin,timeline,lp+mine,twin:lp,f2:start"]) == 0
    assert "README.md is left out" in caplog.text and "timeline needs a schedule" in caplog.text
    stored = load("runs.csv")
    searched = stored[stored["method_used"] != "lp"]
    best = {"=graph_1": mpcarc.solve(GRAPH).objective, "B-85-1": -23}
    assert len(stored) == 11 and set(searched["status"]) == {"optimal"}
    assert list(searched["objective"]) == list(searched["instance"].map(best))
    assert "TC-set" in searched.set_index(["instance", "method"]).loc[("=graph_1", "f2+mine"), "cuts_by_family"]
    assert "'=graph_1" in set(pd.read_csv("runs.csv")["instance"])
    assert Path("p.svg").stat().st_size
    legend = cactus_and_profile(tables.scored(stored)).legends[0]
    assert "timeline (ran 1 of 2)" in [text.get_text() for text in legend.get_texts()]

    assert set(tables.scored(searched)["%best-gap"]) == {0}
    for name, methods in [("branch-and-cut", ["f2+mine"]), ("root", ["lp+mine", "twin:lp"])]:
        assert main(["experiment", "--table", name, "--results", "runs.csv", "-o", "t.tex"]) == 0
        latex = Path("t.tex").read_text()
        assert all(f"=graph\\_1 & {method} &" in latex for method in methods)
        assert "Runs left out" in capsys.readouterr().out
    assert "twin" in tables.comparison_table(stored, by="method").index
    assert main("experiment --table summary --results runs.csv --methods F2+mine".split()) == 0
    assert main("experiment --table summary --results runs.csv --methods f2+other".split()) == 2

    before = Path("runs.csv").read_bytes()
    assert main([*words, "twin,f2+mine"]) == 0
    assert Path("runs.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("edited", "changes", "stale"),
    [
        ("mine.py", {}, lambda instance, method: method == "f2+mine"),
        ("helper.py", {}, lambda instance, method: method == "f2+mine"),
        ("cases/B-85-1.csv", {}, lambda instance, method: instance == "B-85-1"),
        ("cases/README.md", {"rest": 6}, lambda instance, method: instance == "B-85-1"),
        ("cases/README.md", {"strict": True}, lambda instance, method: instance == "B-85-1"),
        ("cases/README.md", {"connection": 1}, lambda instance, method: instance == "B-85-1"),
        ("cases/README.md", {"cover_all": True}, lambda instance, method: True),
        ("cases/README.md", {"clock": "cpu"}, lambda instance, method: True),
        ("cases/README.md", {}, lambda instance, method: False),
    ],
)
def test_a_run_is_reused_only_for_the_same_source_file_and_rules(folder, edited, changes, stale):
    before = keys()
    Path(edited).write_text(Path(edited).read_text() + "\n")
    after = keys(**changes)
    assert {pair: before[pair] != after[pair] for pair in before} == {pair: stale(*pair) for pair in before}


def test_a_run_that_ignored_the_bases_does_not_stand_for_one_that_obeys_them(folder):
    Path("crew.csv").write_text("id,start,end,base\na,0,2,X\nb,9,10,Y\n")
    obeyed, ignored = (plan(files="crew.csv", rest=5, columns=columns)[0].file for columns in (None, "base=none"))
    assert obeyed.checksum != ignored.checksum


def test_a_graph_among_schedules_is_spared_the_meaning_of_their_numbers(folder):
    Path("shifts.csv").write_text("id,start,end\na,800,930\nb,1400,1530\n")
    graph, shifts = plan(files=["cases/=graph_1.csv", "shifts.csv"], rest="4h", numbers="hhmm")
    assert (graph.file.rules, shifts.file.rules) == ("", "numbers=hhmm rest=4h")
    with pytest.raises(mpcarc.InputError, match="--numbers applies only to schedules"):
        plan(files="cases/=graph_1.csv", numbers="hhmm")


def test_a_generated_set_brings_the_rest_of_each_file(folder, monkeypatch):
    monkeypatch.setattr("mpcarc.cli.generate.entries", lambda name: entries(name, first=True)[:4])
    assert main("generate C --output set".split()) == main("generate B --output set".split()) == 0
    for files in ("set", sorted(Path("set").iterdir())):
        runs = plan(files=files)
        assert len(runs) == 8
        assert all(checksum(item.file.problem) == entry(item.instance).checksum for item in runs)
    assert plan(files="set/B-85-1.csv", rest="7d")[0].file.rules == "rest=7d"
    Path("set/rests.toml").write_text("B-85-1.csv: 7d")
    with pytest.raises(mpcarc.InputError, match=r"rests.toml.*line 1"):
        plan(files="set")


def test_a_worker_needs_none_of_the_files(folder):
    runs = plan(files="cases", rest=5, plugin="mine.py", methods="twin,f2+mine", solvers="scip")
    shutil.rmtree("cases")
    for name in ("mine.py", "helper.py"):
        Path(name).unlink()
    assert run(runs, "runs.csv") == 4
    assert set(load("runs.csv")["status"]) == {"optimal"}


def test_an_invalid_cut_is_shown_and_proves_nothing(folder, capsys):
    Path("wrong.py").write_text(INVALID)
    words = "experiment --files cases/=graph_1.csv --plugin wrong.py --solvers scip --methods f2+wrong,lp+wrong"
    assert main(words.split()) == 1
    assert "cuts off a feasible cover" in capsys.readouterr().err
    stored = load("runs.csv")
    assert list(stored["status"]) == ["refused", "refused"] and stored["bound"].isna().all()


def test_gaps_are_to_the_best_cover_known_for_the_same_problem(folder):
    store = Store("runs.csv")
    for rest, method, objective in [(5, "auto", -20), (5, "f1", -10), (6, "f1", -8)]:
        (item,) = plan(files="cases/B-85-1.csv", rest=rest, methods=method)
        store.add(describe(item) | {"status": "time_limit", "objective": objective, "bound": -24})
    store.add(describe(Run("B-85-1", "f1")) | {"status": "time_limit", "objective": optimum("B-85-1") / 2})
    stored = load("runs.csv")
    assert tables.contradictions(stored) == []
    assert list(tables.scored(stored, ["f1"])["%best-gap"]) == [100, 0, 100]
    assert len(tables.f1_table(stored)) == 3


def test_a_cpu_limit_stops_a_run_and_keeps_its_bound(tmp_path):
    limited = [Run("B-300-1", method, "scip", 0.5, clock="cpu") for method in ("f2+tc", "f2+tc:start")]
    run([*limited, replace(limited[1], instance="B-85-1", shuffle=2)], tmp_path / "runs.csv")
    stored = load(tmp_path / "runs.csv")
    assert stored["status"][0] == "time_limit" and stored["cpu_seconds"][0] >= 0.5
    assert stored["bound"][0] <= optimum("B-300-1") == stored["objective"][1]
    assert stored["objective"][2] == optimum("B-85-1")


def test_the_bounds_rise_from_the_plain_lp_to_the_optimum(folder):
    run(plan(files="cases/=graph_1.csv", methods="lp,lp+tic,lp+tc,lp+rc:exact,lp+tcset,layered:lp"), "runs.csv")
    bounds = load("runs.csv").set_index("method")["root_bound"]
    assert bounds["lp"] < bounds["lp+tic"] < bounds["lp+tc"] <= bounds["lp+rc:exact"]
    assert bounds.max() == bounds["layered:lp"] <= mpcarc.solve(GRAPH).objective


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--files cases", "--rest"),
        ("--files missing.csv", "missing.csv"),
        ("--files cases/=graph_1.csv --rest 5", "only to schedules"),
        ("--files cases twin --rest 5", "rename one"),
        ("--files empty", "no instance"),
        ("--sets B --rest 5", "rule for your own files"),
        ("--methods f2+mine", "no family of cuts 'mine'"),
        ("--methods twin+tc --plugin mine.py", "only f2 and lp"),
        ("--methods auto:lp", "needs a formulation"),
        ("--plugin helper.py", "defines no cut"),
        ("--plugin absent.py", "cannot read the plug-in"),
        ("--profile smoke --files cases --rest 5", "does not go with --profile"),
        ("--plot chart.bmp", ".png"),
        ("--plot absent/chart.png", "no such folder"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(folder, words, message, capsys):
    shutil.copytree("cases", "twin")
    Path("empty").mkdir()
    assert main(["experiment", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert not Path("runs.csv").exists()
