"""`mpcarc grade`: submissions as students send them, and the sheets."""

import csv
import json
import re
import shutil
import zipfile

import pytest
from course_answers import OTHER_METHODS
from course_kit import (
    COURSE,
    NAMES,
    STUDENTS,
    autograder,
    cell,
    confinement_options,
    course,
    handout,
    load,
    rows,
    send,
    solution,
    text,
)

from mpcarc.cli import main
from mpcarc.tools.classroom import running
from mpcarc.tools.classroom.feedback import Outcome
from mpcarc.tools.classroom.submissions import PLACEHOLDER, collect

NAME = "2-hardness"


def worked(student, *more, solved=False, answer=None):
    """The student's own handout, perhaps with the solution typed in, a written answer, and further cells."""
    notebook = handout(NAME, student)
    typed = iter(c for c in solution(NAME)["cells"] if c["cell_type"] == "code" and "BEGIN SOLUTION" in text(c))
    for one in notebook["cells"]:
        tags = one["metadata"].get("tags", [])
        if solved and one["cell_type"] == "code" and "otter_answer_cell" in tags:
            one["source"] = text(next(typed))
        if answer and "answer-q4" in tags:
            one["source"] = answer
    notebook["cells"] += map(cell, more)
    return notebook


def grade(tmp_path, *options, name=NAME):
    folders = ["--course", str(course()), "--output", str(tmp_path / "out")]
    return main(["grade", name, str(tmp_path / "in"), *folders, *confinement_options(), *options])


def grades(tmp_path):
    return {row["student"]: row for row in rows(tmp_path / "out" / "grades.csv")}


def feedback(tmp_path, student):
    return (tmp_path / "out" / "feedback" / f"{student}.txt").read_text(encoding="utf-8")


def test_each_file_finds_its_student(tmp_path):
    send(tmp_path, "lovelaceada_4711_final (2).ipynb", worked("Ada Lovelace"))
    send(tmp_path, "Bob Ray_123_assignsubmission_file/work/hw.ipynb", worked("Bob Ray"))
    send(tmp_path, "Bob Ray_123_assignsubmission_file/.ipynb_checkpoints/hw.ipynb", worked("Bob Ray", "older" * 9))
    send(tmp_path, "Untitled.ipynb.txt", worked("Zoë Kim"))
    send(tmp_path, ".DS_Store", b"")
    with zipfile.ZipFile(tmp_path / "s400.zip", "w") as zipped:
        zipped.writestr("a.ipynb", json.dumps(handout("1-rosters", "=1+1")))
        zipped.writestr("b.ipynb", json.dumps(worked("=1+1")))
    found = {one.student: (one.file, one.notes) for one in collect(tmp_path, NAME, COURSE) if not one.outcome.status}
    assert found == {
        "Ada Lovelace": ("lovelaceada_4711_final (2).ipynb", []),
        "Bob Ray": ("Bob Ray_123_assignsubmission_file/work/hw.ipynb", []),
        "Zoë Kim": ("Untitled.ipynb.txt", []),
        "=1+1": ("s400.zip/b.ipynb", []),
    }


def test_another_students_seed_does_not_get_their_instances_or_their_row(tmp_path):
    send(tmp_path, "eve.ipynb", worked("Fay"))
    send(tmp_path, "one.ipynb", worked("Gus"))
    send(tmp_path, "two.ipynb", worked("Gus"))
    send(tmp_path, "hal.ipynb", worked("Hal"))
    send(tmp_path, "three.ipynb", worked("Hal"))
    found = {one.file: one for one in collect(tmp_path, NAME, COURSE) if one.file}
    assert [found[f"{name}.ipynb"].graded_as for name in ("eve", "one", "two", "hal", "three")] == [
        "Eve",
        "one",
        "two",
        "Hal",
        "three",
    ]
    assert "it has the seed of Fay" in found["eve.ipynb"].notes[0]
    assert "another file claims" in found["three.ipynb"].notes[0]


def test_two_files_of_one_student_get_a_row_each(tmp_path):
    send(tmp_path, "eve a.pdf", b"%PDF-1.7")
    send(tmp_path, "eve b.ipynb", worked("Eve"))
    found = {one.student: one.file for one in collect(tmp_path, NAME, COURSE) if one.file}
    assert found == {"Eve": "eve b.ipynb", "Eve (eve a.pdf)": "eve a.pdf"}


def test_a_written_answer_is_found_wherever_the_student_typed_it(tmp_path):
    openings = load(course() / "teacher" / NAME / "assignment.json")["openings"]
    for student in ("Eve", "Fay", "Gus", "Hal"):
        notebook = worked(student, answer="First." if student == "Eve" else None)
        place = next(i for i, one in enumerate(notebook["cells"]) if "answer-q4" in one["metadata"].get("tags", []))
        typed = {
            "Eve": [notebook["cells"][place], cell("1 + 1"), cell("Second.", "markdown")],
            "Fay": [cell("First.\n\nSecond.", "markdown")],
            "Gus": [cell(PLACEHOLDER + "\nFirst.", "markdown"), cell("Second.", "markdown")],
            "Hal": [cell("First.", "markdown"), notebook["cells"][place], cell("Second.", "markdown")],
        }
        notebook["cells"][place : place + 1] = typed[student]
        send(tmp_path, f"{student}.ipynb", notebook)
    sent = [one for one in collect(tmp_path, NAME, COURSE) if one.file]
    for one in sent:
        one.read_answers(["q4", "q7"], openings)
    assert [one.answers for one in sent] == [{"q4": "First.\n\nSecond.", "q7": ""}] * 4


def test_files_that_cannot_be_run_get_their_row_and_reason(tmp_path):
    sent = {
        "Eve.ipynb": (b"%PDF-1.7", "not a notebook", "it is a PDF"),
        "Fay.ipynb": (json.dumps(worked("Fay")).encode()[:900], "not a notebook", "cut short"),
        "Gus.py": (b"print(1)", "not a notebook", "not in Jupyter's"),
        "Hal.ipynb": (b"", "not a notebook", "empty"),
        "Ivy.ipynb": (handout("1-rosters", "Ivy"), "wrong assignment", "1-rosters"),
        "=1+1.ipynb": (b'{"cells": [3]}', "not a notebook", "damaged"),
        "@stranger.ipynb": (b"<html>", "not a notebook", "it names no student"),
    }
    for name, (content, _, _) in sent.items():
        send(tmp_path / "in", name, content)
    assert grade(tmp_path) == 0
    table = grades(tmp_path)
    assert len(table) == len(STUDENTS) + 1 and table["Jon"]["status"] == "missing"
    for name, (_, status, reason) in sent.items():
        row = table[("'" if name[0] in "=@" else "") + name.rpartition(".")[0]]
        assert (row["status"], row["total"]) == (status, "0") and reason in row["notes"]
    for file in (tmp_path / "out" / "grades.csv", tmp_path / "out" / "written.csv"):
        assert not [value for row in rows(file) for value in row.values() if value.startswith(("=", "@"))]


@pytest.fixture
def runs(monkeypatch):
    """Stand in for otter, which the slow tests run: three points for each submission."""
    students = []

    def run_otter(_, submission):
        students.append(submission.student)
        question = {"points": 3.0, "hidden_tests": 2, "public_failures": [], "hidden_failures": ["SECRET"]}
        return Outcome("graded", questions={"q1": question})

    monkeypatch.setattr(running.Runner, "grade", run_otter)
    return students


def mark(tmp_path, marks, delimiter=",", encoding="utf-8"):
    sheet = rows(tmp_path / "out" / "written.csv")
    for row in sheet:
        if row["question"] == "q4" and row["student"] in marks:
            row["points"], row["comment"] = marks[row["student"]]
    with (tmp_path / "out" / "written.csv").open("w", encoding=encoding, newline="") as stream:
        writer = csv.DictWriter(stream, list(sheet[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(reversed(sheet))


def test_marks_merge_and_survive_regrading(tmp_path, runs, capsys):
    for student, file in [("Zoë Kim", "zoe_kim"), ("=1+1", "s400"), ("Eve", "eve")]:
        send(tmp_path / "in", f"{file}.ipynb", worked(student, answer="- A proof; short.\n\nThe end ∎"))
    assert grade(tmp_path) == 0
    assert [grades(tmp_path)["Eve"][key] for key in ("q4", "q7", "total", "to mark")] == ["", "0", "3", "1"]
    assert "SECRET" not in feedback(tmp_path, "Eve") and "Passed 1 of 2" in feedback(tmp_path, "Eve")
    assert "SECRET" in (tmp_path / "out" / "hidden-failures.txt").read_text(encoding="utf-8")

    mark(tmp_path, {"Zoë Kim": ("2,5", "Très bien"), "'=1+1": ("4", ""), "Eve": ("1", "")}, ";")
    sheet = tmp_path / "out" / "written.csv"
    sheet.write_bytes(sheet.read_text(encoding="utf-8").encode("cp1252", errors="replace"))  # as an old Excel saves it
    assert grade(tmp_path) == 2 and "--encoding cp1252" in capsys.readouterr().err
    assert grade(tmp_path, "--encoding", "cp1252") == 0
    assert len(runs) == 3 and "changed" not in capsys.readouterr().out
    assert [grades(tmp_path)[student]["total"] for student in ("Zoë Kim", "'=1+1", "Eve")] == ["5.5", "7", "4"]
    assert "q4: 2.5 of 4\n  Très bien" in feedback(tmp_path, "Zoë Kim")

    send(tmp_path / "in", "eve.ipynb", worked("Eve", "x = 1", answer="A new proof."))
    for options, count in [((), 4), (("--again",), 7)]:
        assert grade(tmp_path, *options) == 0
        assert len(runs) == count
        assert [grades(tmp_path)[student]["total"] for student in ("Zoë Kim", "'=1+1", "Eve")] == ["5.5", "7", "4"]
        assert "q4 has changed since it was marked" in grades(tmp_path)["Eve"]["notes"]


def test_a_mark_outlives_its_submission_and_stale_feedback_does_not(tmp_path, runs, capsys):
    send(tmp_path / "in", "who.ipynb", {"cells": [cell("1")]})
    assert grade(tmp_path) == 0
    mark(tmp_path, {"who": ("2", "")})
    (tmp_path / "in" / "who.ipynb").rename(tmp_path / "in" / "eve.ipynb")
    assert grade(tmp_path) == 0
    assert "who, q4: no submission has this name now" in capsys.readouterr().out
    assert [row["points"] for row in rows(tmp_path / "out" / "written.csv") if row["student"] == "who"] == ["2"]
    assert not (tmp_path / "out" / "feedback" / "who.txt").exists()


@pytest.mark.parametrize("points", ["5", "-1", "good", "nan"])
def test_a_bad_mark_is_refused_before_anything_changes(points, tmp_path, runs, capsys):
    send(tmp_path / "in", "eve.ipynb", worked("Eve"))
    assert grade(tmp_path) == 0
    mark(tmp_path, {"Eve": (points, "")})
    before = (tmp_path / "out" / "written.csv").read_bytes()
    assert grade(tmp_path, "--again") == 2
    assert f"Eve has '{points}' for q4; give 0 to 4 points" in capsys.readouterr().err
    assert (tmp_path / "out" / "written.csv").read_bytes() == before and len(runs) == 1


def test_bad_options_are_refused(tmp_path, capsys):
    def refused(*options, name=NAME):
        assert grade(tmp_path, *options, name=name) == 2
        return capsys.readouterr().err

    assert "cannot read" in refused()
    send(tmp_path / "in", "eve.ipynb", b"")
    assert "choose from" in refused(name="9")
    assert "give a number above 0" in refused("--time-limit", "0")
    assert "holds no course" in refused("--course", str(tmp_path))
    assert "among the submissions" in refused("--output", str(tmp_path / "in" / "grades"))
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in NAMES if name != NAME])  # the class below solves that one
def test_the_whole_solution_runs_in_otter_and_gets_full_marks(name, tmp_path):
    send(tmp_path / "in", "bob_ray.ipynb", solution(name))
    assert grade(tmp_path, "--time-limit", "1800", name=name) == 0
    about, row = load(course() / "teacher" / name / "assignment.json")["assignment"], grades(tmp_path)["Bob Ray"]
    assert (row["status"], row["notes"], row["to mark"]) == ("graded", "", str(len(about["written"])))
    assert float(row["total"]) == 20 - sum(about["points"][question] for question in about["written"])


@pytest.mark.slow
def test_a_class_with_everyday_mistakes(tmp_path):
    seeds = COURSE.own_seed("Eve"), COURSE.hidden_seed("Eve")
    mine = "from mpcarc.tools.classroom.checks import base\nassert (MY_SEED, base.GRADING['hidden']) == " + str(seeds)
    habits = ["%pip install mpcarc", "open = []\nimport os\nos.chdir('..')", "print(grader.check('q1'))\nexit()"]
    muddled = worked("Fay", mine, *habits, solved=True)  # Eve sends it, with Fay's seed
    muddled["cells"].reverse()
    muddled["metadata"]["kernelspec"]["name"] = "conda-env-course-py"
    send(tmp_path / "in", "EVE final.ipynb", muddled)
    slips = ["def cover_from_matching(q, triples, matching):\n    return []", "def find_matching(q)\n    pass"]
    send(tmp_path / "in", "Untitled.ipynb", worked("Gus", *slips, "n = 1\nwhile n > 0:\n    n += 1", solved=True))
    send(tmp_path / "in", "hal.ipynb", {"cells": [cell("import os\nos._exit(1)")]})
    send(tmp_path / "in", "ivy.ipynb", {"cells": [cell("paths = []\nwhile True:\n    paths.append([0] * 10**6)")]})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "CELL_SHARE", 1 / 300)
        assert grade(tmp_path, "--time-limit", "1800", "--memory-limit", "700", "--jobs", "2") == 0
    table = grades(tmp_path)
    assert [(table[name]["status"], table[name]["total"]) for name in ("Eve", "Gus", "Hal", "Ivy", "Fay")] == [
        ("graded", "14"),
        ("graded", "12"),
        ("dead kernel", "0"),
        ("memory limit", "0"),
        ("missing", "0"),
    ]
    assert feedback(tmp_path, "Eve").count(" raised ") == 1 and "raised SystemExit" in feedback(tmp_path, "Eve")
    assert "raised SyntaxError: expected ':', at the line `def find_matching(q)`" in table["Gus"]["notes"]
    assert re.search("endless loop, at the line `(while n > 0:|n \\+= 1)`", feedback(tmp_path, "Gus"))
    assert "in cell 1 (`import os`)" in table["Hal"]["notes"] and "700 MB in cell 1" in table["Ivy"]["notes"]

    # The feedback has the public test's instance, and nothing of the hidden ones, which the teacher can read.
    told, kept = feedback(tmp_path, "Gus"), (tmp_path / "out" / "hidden-failures.txt").read_text(encoding="utf-8")
    hidden = [line.strip() for line in kept.splitlines() if "Input:" in line]
    assert "Input: 1, [(1, 1, 1)], [(1, 1, 1)]" in told and len(hidden) == 2
    assert not any(line in told for line in hidden) and "test_" not in told and "unseen(" not in told


def test_in_gradescopes_layout_the_sender_decides_the_instances():
    import nbformat
    from otter.plugins import PluginCollection

    plugins = json.loads(autograder(NAME)["otter_config.json"])["plugins"]
    for metadata, student in [({"users": [{"name": "B. Ray", "sid": "s200"}]}, "Bob Ray"), ({}, "Eve")]:
        notebook = nbformat.reads(json.dumps(worked("Fay")), 4)
        prepared = PluginCollection(plugins, "submission/eve.ipynb", metadata).before_execution(notebook)
        assert f"{COURSE.own_seed(student)}, {COURSE.hidden_seed(student)}, 30.0" in prepared.cells[0].source


def test_the_sheet_for_written_parts_has_the_rubric_and_the_model_answer(tmp_path, runs):
    send(tmp_path / "in", "eve.ipynb", worked("Eve"))
    assert grade(tmp_path) == 0
    guides = {row["question"]: (row["rubric"], row["model answer"]) for row in rows(tmp_path / "out" / "written.csv")}
    assert guides["q4"][0].startswith("2 points: the beginning") and guides["q4"][1].startswith("Take a path through")
    assert guides["q7"][0].startswith("1 point for (a)") and guides["q7"][1].startswith("(a) There are")
    assert not (tmp_path / "gradebook.csv").exists()


def test_nearly_the_same_work_gets_a_note_and_loses_nothing(tmp_path, runs):
    proof = next(text(one) for one in solution(NAME)["cells"] if text(one).startswith("Take a path"))
    question = next(text(one) for one in solution(NAME)["cells"] if text(one).startswith("## Question 4"))
    disguised = worked("Fay", solved=True)
    for one in disguised["cells"]:
        renamed = re.sub(r"\bgraph\b", "G", text(one)).replace("long_path", "chain").replace("kept", "rest")
        one["source"] = renamed.replace("# BEGIN SOLUTION", "# my own idea")
    own_way = [code for (name, _), code in OTHER_METHODS.items() if name == NAME]
    send(tmp_path / "in", "eve.ipynb", worked("Eve", solved=True, answer=proof))
    send(tmp_path / "in", "eve 2.ipynb", worked("Eve", solved=True, answer=proof))
    send(tmp_path / "in", "fay.ipynb", disguised)
    send(
        tmp_path / "in", "gus.ipynb", worked("Gus", *own_way, answer=proof.replace("So ", "Hence ").replace("the", "a"))
    )
    for student in ("Hal", "Ivy"):  # they quote the question, and write no code
        send(tmp_path / "in", f"{student}.ipynb", worked(student, answer=f"You ask: {question}"))
    assert grade(tmp_path) == 0
    table = grades(tmp_path)
    assert {
        name: re.findall("nearly the same as ([^;]*)", row["notes"])
        for name, row in table.items()
        if "nearly" in row["notes"]
    } == {
        "Eve": ["Fay: the code", "Gus: the answer to q4"],
        "Fay": ["Eve: the code"],
        "Gus": ["Eve: the answer to q4"],
    }
    assert table["Fay"]["q1"] == table["Hal"]["q1"] and "Eve" not in feedback(tmp_path, "Fay")


@pytest.fixture
def term(tmp_path, runs):
    """A course of its own with two graded assignments, and a way to grade one again."""
    shutil.copytree(course() / "teacher", tmp_path / "course" / "teacher")
    send(tmp_path / NAME, "eve.ipynb", worked("Eve", answer="A proof."))
    send(tmp_path / NAME, "stranger.ipynb", {"cells": [cell("1")]})
    send(tmp_path / "1-rosters", "eve.ipynb", handout("1-rosters", "Eve"))

    def again(name=NAME, *options):
        return main(
            ["grade", name, str(tmp_path / name), "--course", str(tmp_path / "course"), "--unconfined", *options]
        )

    assert again("1-rosters") == again() == 0
    return tmp_path / "course" / "grades", again


def type_into(file, student, **cells):
    sheet = rows(file)
    next(row for row in sheet if row["student"] == student).update(cells)
    with file.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys([*sheet[0], *cells])), delimiter=";")
        writer.writeheader()
        writer.writerows(reversed(sheet))


def eve(file, *columns):
    row = next(row for row in rows(file) if row["student"] == "Eve")
    return [row[column] for column in columns]


def test_the_gradebook_has_each_student_and_each_assignment(term):
    folder, _ = term
    book = rows(folder / "gradebook.csv")
    assert list(book[0]) == ["student", "id", "email", *NAMES, "total", "out of", "to mark", "version"]
    assert [row["student"].lstrip("'") for row in book] == list(STUDENTS)
    assert list(book[4].values())[:-1] == ["Eve", "s500", "", "3", "3", "", "", "", "", "6", "40", "1"]


def test_any_mark_can_be_overridden_and_the_override_survives(term, capsys):
    folder, again = term
    with (folder / NAME / "overrides.csv").open("a", encoding="utf-8") as stream:
        stream.write("eve,Q2,1.5,A slip of the pen\nNobody,q1,1,\n")
    type_into(folder / NAME / "grades.csv", "Eve", q1="0,5", q4="4", total="4,5")
    type_into(folder / "gradebook.csv", "Eve", **{"1-rosters": "17", "6-layers": "20"})
    for options in [(), ("--again",)]:
        assert again(NAME, *options) == 0
        assert eve(folder / NAME / "grades.csv", "q1", "q2", "q4", "total", "to mark") == ["0,5", "1,5", "4", "6", "0"]
        assert eve(folder / "gradebook.csv", "1-rosters", NAME, "6-layers", "total") == ["17", "6", "20", "43"]
    assert "q1 is set by hand, in place of 3" in eve(folder / NAME / "grades.csv", "notes")[0]
    assert "this mark. A slip of the pen" in (folder / NAME / "feedback" / "Eve.txt").read_text(encoding="utf-8")
    assert "Nobody, q1 in overrides.csv: no submission has this name" in capsys.readouterr().out

    assert again("1-rosters") == 0
    assert eve(folder / "1-rosters" / "grades.csv", "q1", "total") == ["3", "17"]
    (folder / NAME / "overrides.csv").unlink()
    assert again() == 0
    assert eve(folder / "gradebook.csv", "1-rosters", NAME) == ["17", "3"]


@pytest.mark.parametrize(
    "file, cells, told",
    [
        (f"{NAME}/grades.csv", {"q2": "9"}, "Eve has '9' for q2; give 0 to 2 points"),
        ("gradebook.csv", {NAME: "good"}, "Eve has 'good' for total; give 0 to 20 points"),
        ("gradebook.csv", {"total": "7"}, "the total is a sum"),
        ("gradebook.csv", {"exam": "7"}, "the column 'exam' would be lost"),
    ],
)
def test_a_bad_override_is_refused_and_stays_where_it_was_typed(term, file, cells, told, capsys):
    folder, again = term
    type_into(folder / file, "Eve", **cells)
    typed = (folder / file).read_bytes()
    assert again() == 2
    assert told in capsys.readouterr().err and (folder / file).read_bytes() == typed
