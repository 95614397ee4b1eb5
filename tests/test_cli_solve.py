"""``mpcarc solve`` and ``mpcarc verify``."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest

import mpcarc
from mpcarc.cli import main, progress
from mpcarc.cli import solve as command
from mpcarc.files import shipped
from mpcarc.io import read

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(FIXTURES / "inputs/graph.csv", tmp_path)
    shutil.copy(FIXTURES / "inputs/schedule.csv", tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_json_is_one_object_with_the_promised_keys(run):
    status, out, _ = run("solve graph.csv --json --output cover.json --plot cover.svg")
    answer = json.loads(out)
    assert set("format status nodes covered paths uncovered objective bound method solver seconds".split()) <= set(
        answer
    )
    assert (status, answer["format"], answer["objective"], answer["bound"]) == (0, 1, -94, -94)
    assert json.loads(Path("cover.json").read_text(encoding="utf-8")) == answer
    assert "<svg" in Path("cover.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_verify_applies_the_rules_it_is_given(run, suffix):
    assert run(f"solve schedule.csv --rest 7d --output cover.{suffix}")[0] == 0
    status, out, _ = run(f"verify schedule.csv cover.{suffix} --rest 7d")
    assert (status, out[:33]) == (0, "Valid: 13 of 14 covered by 4 path")
    for rules, fault in ("30d", "no rest"), ("7d --connection 20d", "too early"), ("7d --cover-all", "on no path"):
        status, out, err = run(f"verify schedule.csv cover.{suffix} --rest {rules}")
        assert (status, out) == (1, "")
        assert fault in err
    assert run(f"verify schedule.csv cover.{suffix} --rest 30d --period 2025-01-01 2027-01-01")[0] == 0


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"covered": 9}, 1, "covered = 9"),
        ({"nodes": 13}, 1, "nodes = 13"),
        ({"objective": -95}, 1, "objective = -95"),
        ({"uncovered": []}, 1, "uncovered nodes"),
        ({"bound": -93}, 1, "above its objective"),
        ({"bound": -95}, 1, "says optimal"),
        ({"paths": [["n0", "n1"]]}, 1, "no marked arc"),
        ({"paths": [["n0", "x"]]}, 1, "not in the problem"),
        ({"paths": [[]]}, 1, "empty"),
        ({"format": 3, "paths": {}}, 2, "format 3"),
        ({"paths": ["n0"]}, 2, "list of node names"),
        ({"paths": None}, 2, '"paths"'),
        ({"covered": "many"}, 2, "whole number"),
    ],
)
def test_verify_checks_what_a_file_states(run, change, status, message):
    answer = json.loads(run("solve graph.csv --json")[1])
    Path("cover.json").write_text(json.dumps(answer | change), encoding="utf-8")
    found, _, err = run("verify graph.csv cover.json")
    assert found == status
    assert message in err


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("Node;Path\nn1;Ann\nn3;Bo\nn4;Ann\nn9;Bo\n", 0, "4 of 12 covered by 2 paths"),
        ("node,path,position\nn4,1.0,2.0\nn1,1,1\n", 0, "2 of 12 covered by 1 path."),
        ("node,path,paths\nn1,1,2\nn4,1,2\n", 1, "paths = 2"),
        ("node,path,format\nn1,1,3\nn4,1,3\n", 2, "format 3"),
        ("node,path,position\nn1,1,1\nn4,1,1\n", 2, "line 3"),
        ("source,target\nn1,n4\n", 2, "no columns node and path"),
    ],
)
def test_verify_takes_a_table_made_by_hand(run, text, status, message):
    Path("cover.csv").write_text(text, encoding="utf-8")
    found, out, err = run("verify graph.csv cover.csv")
    assert found == status
    assert message in out + err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--output cover.doc", ".json"),
        ("--plot cover.csv", ".png"),
        ("--output nowhere/cover.csv", "folder"),
        ("--plot nowhere/cover.png", "folder"),
        ("--output folder.csv", "folder"),
        ("--output folder.csv/../graph.csv", "would replace"),
        ("--output twin.csv", "would replace"),
        ("--output cover.csv --plot cover.csv", "would replace"),
    ],
)
def test_a_bad_target_is_refused_before_solving(run, monkeypatch, flags, message):
    monkeypatch.delattr(mpcarc, "solve")
    os.mkdir("folder.csv")
    os.link("graph.csv", "twin.csv")
    before = sorted(os.listdir())
    status, out, err = run(f"solve graph.csv {flags}")
    assert (status, out, sorted(os.listdir())) == (2, "", before)
    assert message in err


def test_no_file_of_a_gerad_folder_is_replaced(run):
    shutil.copytree(FIXTURES / "gerad", "gerad")
    assert "would replace" in run("solve gerad --rest 7d --output gerad/day_1.csv")[2]


def test_an_interrupted_solve_is_printed_and_written(run, monkeypatch):
    solve = mpcarc.solve
    monkeypatch.setattr(mpcarc, "solve", lambda problem, **_: replace(solve(problem), status="interrupted"))
    status, out, _ = run("solve graph.csv --json --output cover.csv")
    assert (status, json.loads(out)["status"]) == (130, "interrupted")
    assert run("verify graph.csv cover.csv")[0] == 0


def test_reading_comes_off_the_time_limit(run, monkeypatch):
    given, solve, slow = {}, mpcarc.solve, command.read_problem
    monkeypatch.setattr(command, "read_problem", lambda args: time.sleep(0.2) or slow(args))
    monkeypatch.setattr(mpcarc, "solve", lambda problem, **options: given.update(options) or solve(problem))
    run("solve graph.csv --time-limit 1000 --method f2 --cuts tc,rc --sets exact --root-only --branching strong")
    assert 900 < given.pop("time_limit") <= 999.8
    assert given.items() >= {"cuts": "tc,rc", "sets": "exact", "root_only": True, "branching": "strong"}.items()


def test_reading_alone_can_use_up_the_time_limit(run, monkeypatch):
    finish = threading.Event()
    monkeypatch.setattr(command, "read_problem", lambda args: finish.wait())
    monkeypatch.setattr(command, "_GRACE", 0)
    monkeypatch.setattr(command.gc, "freeze", lambda: None)
    status, out, err = run("solve graph.csv --time-limit 0.01 --json")
    finish.set()
    assert (status, out) == (2, "")
    assert "ran out while reading graph.csv" in err


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_ctrl_c_while_reading():
    os.mkfifo("pipe.csv")
    script = "import signal, sys, mpcarc.cli; signal.signal(2, signal.default_int_handler); sys.exit(mpcarc.cli.main())"
    child = subprocess.Popen([sys.executable, "-c", script, "solve", "pipe.csv"], stderr=subprocess.PIPE)
    with open("pipe.csv", "wb"):  # opens once the child reads, and then never gives it a byte
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[1] == b"mpcarc: interrupted\n"
    assert child.returncode == 130


def test_progress_is_quiet_at_first_and_then_shows_the_latest(capsys, monkeypatch):
    monkeypatch.setattr(progress, "QUIET", 1000)
    with progress.show_progress(9, time.monotonic()) as note:
        note(2, 1, -17, -80)
    assert capsys.readouterr() == ("", "")

    monkeypatch.setattr(progress, "QUIET", 0.01)
    monkeypatch.setattr(progress, "EVERY", 0.01)
    shown, give_up = "", time.monotonic() + 60
    with progress.show_progress(9, time.monotonic()) as note:
        note(2, 1, -17, -80)
        note(8, 2, -70, -79)
        while "8 of 9 covered by 2 paths, objective -70, bound -79" not in shown:
            assert time.monotonic() < give_up
            time.sleep(0.02)
            shown += capsys.readouterr().err


def test_a_clean_csv_loads_no_heavy_library():
    script = (
        "import sys, mpcarc.io as io; io.read('graph.csv'); io.read('schedule.csv', rest='7d'); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "openpyxl", "networkx", "pygraphviz", "scipy", "matplotlib"} & set(loaded)


def test_the_workbook_writer_is_loaded_before_the_solve_and_the_reader_never():
    script = (
        "import sys, mpcarc.cli; mpcarc.solve = lambda *problem, **options: sys.exit(' '.join(sys.modules)); "
        "mpcarc.cli.main(['solve', 'graph.csv', '--output', 'cover.xlsx'])"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr.split()
    assert {"xlsxwriter", "openpyxl"} & set(loaded) == {"xlsxwriter"}


def test_the_examples():
    flights = mpcarc.solve(read(shipped("data", "examples", "flights.csv"), rest="7d"))
    assert (flights.status, flights.covered, len(flights.paths)) == ("optimal", 316, 28)
    assert len(set(mpcarc.solve(read(shipped("data", "examples", "graph.csv"))).reasons.values())) == 2
