"""The tables against figures worked out by hand, their export, the charts, and the shipped results."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from mpcarc import InputError
from mpcarc.cli import main
from mpcarc.cli.experiment import TABLES
from mpcarc.files import shipped
from mpcarc.generators import optimum
from mpcarc.plots import png
from mpcarc.plots.experiments import bound_comparison, cactus_and_profile, ladder_plot
from mpcarc.tools.experiments import Run, load, plan, profile, run, tables
from mpcarc.tools.experiments.export import export, readable, to_latex
from mpcarc.tools.experiments.planning import describe
from mpcarc.tools.experiments.store import Store, settings

FORMAT_1 = Path(__file__).parent / "fixtures" / "format-1" / "runs.csv"
ONE, TWO = "B-85-1", "B-85-2"


@pytest.fixture
def runs(tmp_path):
    """Both prove one instance. On the other, f2 finds nothing and f2+tc has half the optimum."""
    a, b = optimum(ONE), optimum(TWO)
    store = Store(tmp_path / "runs.csv")
    keys = ["status", "objective", "bound", "tree_nodes", "cuts", "cpu_seconds"]
    for name, method, *values in [
        (ONE, "f2", "optimal", a, a, 1, 10, 1.0),
        (TWO, "f2", "time_limit", 0, 2 * b, 99, 30, 25.0),
        (ONE, "f2+tc", "optimal", a, a, 7, 4, 4.0),
        (TWO, "f2+tc", "time_limit", b / 2, b, 9, 6, 26.0),
        ("B-85-3", "f2", "crashed", None, None, None, None, None),
    ]:
        store.add(describe(Run(name, method, "scip", 25)) | dict(zip(keys, values, strict=True)))
    return load(store.file)


def test_the_branch_and_cut_table(runs):
    table = tables.branch_and_cut_table(runs).loc["B", 85, "", ""]
    columns = ["#inst", "#opt", "#opt_0", "#null-obj", "#cuts", "nodes", "t(s)", "%best-gap", "%bound-gap"]
    assert list(table.loc["f2", columns]) == [3, 1, 1, 1, 20, 50, 13, 0, 25]
    assert list(table.loc["f2+tc", columns]) == [2, 1, 0, 0, 5, 8, 15, 50, 0]


def test_the_comparison_charges_for_an_empty_cover(runs):
    table = tables.comparison_table(runs, by="method")
    assert table[["#inst", "#bs", "#null-obj"]].to_numpy().tolist() == [[2, 1, 1], [2, 2, 0]]
    assert list(table["%obj"]) == pytest.approx([100 * optimum(TWO) / 2 / optimum(ONE), 0])


def test_the_comparison_goes_set_by_set_and_without_the_given_covers(runs):
    elsewhere = runs.replace(r"^B(?=-|$)", "B2", regex=True).assign(method=runs["method"] + "+tcset")
    given = runs[runs["method"] == "f2"].assign(method="f2:start")
    table = tables.comparison_table(pd.concat([runs, elsewhere, given], ignore_index=True), by="set")
    assert table["#bs"].to_dict() == {
        ("B", "f2"): 1,
        ("B", "f2+tc"): 2,
        ("B2", "f2+tcset"): 1,
        ("B2", "f2+tc+tcset"): 2,
    }


def test_the_root_table_measures_the_roots_own_bound(tmp_path):
    best, store = optimum(ONE), Store(tmp_path / "runs.csv")
    lp = {"method_used": "lp", "bound": 4 * best, "root_bound": 4 * best}
    cut = {"method_used": "f2", "objective": best / 4, "bound": best, "root_bound": 2 * best}
    for method, found in [("lp", lp), ("f2+tc:root", cut)]:
        store.add(describe(Run(ONE, method)) | {"status": "root_only", **found})
    table = tables.root_table(load(store.file))
    assert table[["%best-gap", "%bound-gap"]].to_numpy().tolist() == [[75, 75], [300, 50]]


def test_runs_under_other_settings_are_not_pooled(runs):
    mixed = pd.concat([runs, runs.assign(time_limit=50.0), runs.assign(solver="gurobi")], ignore_index=True)
    table = tables.branch_and_cut_table(mixed, by="method")
    assert list(table.index[:3]) == ["f2 on scip in 25 s", "f2 on scip in 50 s", "f2 on gurobi in 25 s"]
    assert list(table["#inst"]) == [3, 3, 3, 2, 2, 2]
    with pytest.raises(InputError, match="twice"):
        cactus_and_profile(mixed)


@pytest.mark.parametrize(("row", "column", "change"), [(0, "objective", 1), (3, "bound", 1), (0, "objective", -1)])
def test_a_contradiction_is_found(runs, row, column, change):
    assert tables.contradictions(runs) == []
    runs.loc[row, column] += change
    assert [text.split(":")[0] for text in tables.contradictions(runs)] == [runs["instance"][row]]


def test_the_charts_draw_the_right_steps(runs):
    def steps(ax):
        return [line.get_xydata()[:-1].tolist() for line in ax.lines]

    cactus, profile = cactus_and_profile(tables.common(runs)).axes
    assert steps(cactus) == [[[0.01, 0], [1, 1]], [[0.01, 0], [4, 1]]]
    assert steps(profile) == [[[1, 50]], [[1, 0], [4, 50]]]
    dots = bound_comparison(tables.scored(runs)).axes[0].collections
    assert [list(group.get_offsets()[:, 0]) for group in dots] == [[0, 50], [0, 0]]


def test_the_ladder_draws_proofs_alone_in_the_colour_of_their_method(runs):
    runs = runs.assign(rung=runs["method"].map({"f2": "low $", "f2+tc": "high"}))
    figure = ladder_plot(runs.replace({"method": {"f2+tc": "f2+tc+tcset:heuristic"}}))
    ax = figure.axes[0]
    assert png(figure, dpi=30)
    assert [list(dots.get_offsets()[:, 0]) for dots in ax.collections] == [[1], [4]]
    assert [text.get_text() for text in ax.texts] == ["1", "1"]
    assert ax.get_title("right") == "proven, of 3"
    colours = [line.get_color().lower() for line in cactus_and_profile(runs).axes[0].lines]
    assert [to_hex(dots.get_facecolor()[0]) for dots in ax.collections] == colours
    with pytest.raises(InputError, match="no run"):
        ladder_plot(runs.head(0))


def test_text_stays_text(runs, tmp_path):
    runs = runs.replace({"method": {"f2": "=1+1 $x_ & 5%"}})
    table = tables.summary_table(runs)
    assert r"B & =1+1 \$x\_ \& 5\% & 3 & 1 & 1 & 1 & 13.000 & 0.000 & 25.000 \\" in to_latex(table)
    export(table, tmp_path / "table.csv")
    assert pd.read_csv(tmp_path / "table.csv")["method"][0] == "'=1+1 $x_ & 5%"
    assert png(cactus_and_profile(runs), dpi=30)
    assert r"\textless{}b\textgreater{}" in to_latex(tables.summary_table(runs.assign(method=runs["method"] + "<b>")))


def test_an_export_never_replaces_stored_runs(runs, tmp_path):
    with pytest.raises(InputError, match="holds stored runs"):
        export(tables.summary_table(runs), tmp_path / "runs.csv")
    assert len(load(tmp_path / "runs.csv")) == len(runs)


@pytest.mark.parametrize("name", TABLES[:-1])
def test_the_command_exports_every_table(name, tmp_path, capsys):
    for suffix in ("csv", "tex"):
        assert main(["experiment", "--table", name, "--sets", "B", "-o", str(tmp_path / f"table.{suffix}")]) == 0
    assert "synthetic" in capsys.readouterr().out
    table, latex = pd.read_csv(tmp_path / "table.csv"), (tmp_path / "table.tex").read_text(encoding="utf-8")
    assert set(table["set"]) == {"B"}
    assert latex.count(r"\\") == len(table) + 1
    assert latex.count(" & ") == (len(table) + 1) * (len(table.columns) - 1)


@pytest.mark.parametrize("name", [name for name in TABLES if name not in ("instances", "verdicts")])
def test_the_full_runs_fill_every_table(name, capsys):
    assert main(["experiment", "--table", name, "--by", "set"]) == 0
    printed = capsys.readouterr().out
    assert "\nC " in printed and "of the book's runs of the profile full" in printed


def test_other_orders_of_the_nodes_are_not_pooled():
    stored = load()
    for table in (tables.summary_table, tables.proofs_table, tables.branch_and_cut_table):
        assert table(stored, by="set").loc[("C", "f2+tc"), ["#opt", "#inst"]].tolist() == [51, 135]
    summary = tables.summary_table(stored)
    assert summary.loc[("C", "f2+tc, reordered"), "#inst"] == 54 and summary["#inst"].sum() == len(stored)


def test_separation_is_part_of_the_cpu_time(runs):
    busy = runs.assign(seconds=4 * runs["cpu_seconds"], separation_seconds=2 * runs["cpu_seconds"])
    table = tables.branch_and_cut_table(busy)
    assert list(table["t_sep(s)"]) == list(table["t(s)"] / 2)


@pytest.mark.parametrize("name", [name for name in TABLES if name not in ("instances", "verdicts")])
def test_a_table_with_no_runs_is_refused(name, tmp_path, capsys):
    Store(tmp_path / "runs.csv")
    assert main(["experiment", "--table", name, "--results", str(tmp_path / "runs.csv")]) == 2
    assert "no stored run" in capsys.readouterr().err


def test_the_papers_rows_give_the_totals_of_its_text():
    by_set = tables.paper_table("branch-and-cut").groupby("set", observed=True)
    assert list(by_set["#opt"].sum()) == [12, 28, 95]
    assert np.allclose(by_set["t(s)"].mean(), [2763.698, 1211.945, 1112.041], atol=1e-3)
    root = tables.paper_table("root")["%best-gap"].groupby(["set", "method"], observed=True).mean()
    assert root["A2", "f2+rc:root"] == pytest.approx(154.556, abs=1e-3)


def test_a_table_of_format_1_still_opens_and_resumes(tmp_path, monkeypatch):
    stored = load(FORMAT_1)
    assert list(stored["status"]) == list(pd.read_csv(FORMAT_1)["status"])
    assert tables.summary_table(stored, by="method").loc["auto", "#opt"] == 2
    assert tables.contradictions(stored) == []
    (file := tmp_path / "runs.csv").write_bytes(FORMAT_1.read_bytes())
    monkeypatch.setattr("mpcarc.__version__", "0.1.0")
    monkeypatch.setattr("mpcarc.tools.experiments.sandbox.environment", dict)  # it would remember that version
    assert run([Run("B-85-1", "auto", "scip", 2)], file) == 0
    assert file.read_bytes() == FORMAT_1.read_bytes()
    assert run([Run("B-85-1", "auto", "scip", 3)], file) == 1
    old, widened = pd.read_csv(FORMAT_1), pd.read_csv(file)
    pd.testing.assert_frame_equal(widened[old.columns][:-1], old, check_dtype=False)
    pd.testing.assert_frame_equal(load(file)[:-1], stored, check_dtype=False)


def test_a_table_of_format_2_still_opens_and_resumes(tmp_path):
    folder = FORMAT_1.parents[1] / "results-2"
    written, stored = pd.read_csv(folder / "runs.csv"), load(folder / "runs.csv")
    pd.testing.assert_frame_equal(stored.replace("", np.nan).astype(written.dtypes), written)
    assert tables.summary_table(stored)["#inst"].sum() == len(written) == 18
    (file := tmp_path / "runs.csv").write_bytes((folder / "runs.csv").read_bytes())
    own = {"files": folder / "week.csv", "rest": "5", "plugin": folder / "mine.py"}
    unchanged = plan(
        instances="B-85-1", methods="lp+tc,timeline,twin", solvers="highs", time_limit=5, clock="cpu", **own
    )
    assert run(unchanged, file) == 0


@pytest.mark.parametrize("name", ["full", "follow-up"])
def test_the_shipped_runs_are_the_whole_profile(name):
    stored = load(name)
    planned = {settings(describe(item))[:-1] for item in profile(name)}
    assert {settings(row)[:-1] for row in stored.fillna(0).to_dict("records")} == planned
    assert set(stored["status"]) == {"optimal", "root_only", "time_limit", "refused"}


def test_the_shipped_runs_agree():
    assert tables.contradictions(pd.concat([load("full"), load("follow-up")])) == []


def test_every_failure_of_the_heuristic_was_given_a_minute():
    stored = load("full")
    again = load(shipped("data", "results", "minute.csv"))
    failures = stored.query("method in ['f2+tc:heuristic', 'f2+rc:heuristic'] and status != 'optimal'")
    same = ["instance", "checksum", "method", "solver", "clock"]
    assert sorted(again[same].to_numpy().tolist()) == sorted(failures[same].to_numpy().tolist())
    assert set(again["time_limit"]) == {60}
    assert tables.contradictions(pd.concat([stored, again])) == []


def test_the_manual_gives_the_size_and_cost_of_the_full_profile():
    stored = load("full")
    manual = (Path(__file__).parents[1] / "book" / "reference" / "running-experiments.md").read_text(encoding="utf-8")
    assert f"{len(stored):,} runs, which took {stored['cpu_seconds'].sum() / 3600:.0f} CPU hours" in manual


def test_a_method_keeps_its_colour_and_a_small_time_its_digits(runs):
    def colours(rows):
        return [line.get_color() for line in cactus_and_profile(rows).axes[0].lines]

    assert colours(runs[runs["method"] == "f2+tc"]) == colours(runs)[1:] != colours(runs)[:1]
    assert list(readable(pd.DataFrame({"t(s)": [0.033, 725.4]}))["t(s)"]) == ["0.033", "725"]


@pytest.mark.slow
def test_the_chapter_on_results_takes_runs_on_the_benchmark_and_on_files_together(tmp_path, monkeypatch):
    pytest.importorskip("papermill")
    monkeypatch.chdir(tmp_path)
    mixed = FORMAT_1.parents[1] / "results-2" / "runs.csv"
    assert main(["notebook", "results", "-p", "file", str(mixed), "-p", "live", "false"]) == 0
