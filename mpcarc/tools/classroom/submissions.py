"""Read a folder of submissions as students send them, and decide whose each one is."""

import json
import os
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from mpcarc.errors import InputError, printable
from mpcarc.tools.classroom.course import Course
from mpcarc.tools.classroom.feedback import Outcome

LARGEST = 100 * 2**20  # bytes in one notebook
PLACEHOLDER = "_Type your answer here, replacing this text._"


@dataclass(frozen=True)
class Cell:
    """All that grading reads of a cell."""

    kind: str
    source: str
    tags: list[str]


@dataclass
class Submission:
    """One file, folder or zip. ``student`` names its row, and ``graded_as`` says whose instances it gets."""

    file: str
    student: str = ""
    graded_as: str = ""
    cells: list[Cell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    outcome: Outcome = field(default_factory=Outcome)  # one that has nothing to run gets this as it is read

    def summary(self, possible: float) -> str:
        """One line for the terminal."""
        points = f"{sum(map(self.outcome.points, self.outcome.questions)):g} of {possible:g} for code"
        result = f"{self.outcome.status}: {self.outcome.reason}" if self.outcome.reason else points
        line = "; ".join(filter(None, [f"{self.student}: {result}", *self.notes, self.outcome.first_fault]))
        return printable(line, "?")

    def read_answers(self, questions: list[str], openings: list[str]) -> None:
        """Find the written answers. ``openings`` are the first lines of the text cells that were handed out."""
        self.answers = {question: self._answer(question, openings) for question in questions}
        found = (cell.source.partition("\n")[0] for cell in self.cells if cell.kind == "markdown")
        foreign = [line for line in found if re.match(r"## Question .* points?\b", line) and line not in openings]
        if len(foreign) > 1:  # one may be a student's slip
            self.notes.append("its questions are not this course's; grade it with the course that handed it out")

    def _answer(self, question: str, openings: list[str]) -> str:
        """The text cells that the student added under the question, and the one made for it, wherever that is."""
        heading, tag = f"## Question {question.lstrip('q')}:", f"answer-{question}"
        parts, inside = [], False
        for cell in (cell for cell in self.cells if cell.kind == "markdown"):
            opening = cell.source.partition("\n")[0]
            if any(other.startswith("answer-") for other in cell.tags):
                inside = tag in cell.tags
            elif opening != PLACEHOLDER and opening in openings:
                inside = opening.startswith(heading)
                continue
            if inside:
                parts.append(cell.source.replace(PLACEHOLDER, "").strip())
        return "\n\n".join(filter(None, parts))


def collect(folder: Path, assignment: str, course: Course) -> list[Submission]:
    """One submission for each entry of the folder, and an empty one for each student who sent nothing."""
    try:
        entries = [folder] if folder.is_file() else sorted(entry for entry in folder.iterdir() if _meant(entry.name))
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}; name the folder of submissions") from None
    if not entries:
        raise InputError(f"{folder} is empty; put one notebook, folder or zip for each student in it")
    submissions = [read(entry, assignment) for entry in entries]
    _identify(submissions, [entry.name if entry.is_dir() else entry.stem for entry in entries], assignment, course)
    present = {submission.student for submission in submissions}
    nothing = Outcome("missing", "no submission was found")
    submissions += [Submission("", name, name, outcome=nothing) for name in course.students if name not in present]
    return sorted(submissions, key=lambda submission: submission.student.casefold())


def _identify(submissions: list[Submission], stems: list[str], assignment: str, course: Course) -> None:
    """A name on the file decides. The seed inside is believed only if nothing else claims its student."""
    named = [course.named_in(stem) or course.named_in(stem.replace(assignment, " ")) for stem in stems]
    holders = [course.holder("\n".join(cell.source for cell in submission.cells)) for submission in submissions]
    claims = Counter(name or holder for name, holder in zip(named, holders, strict=True))
    for submission, stem, name, holder in zip(submissions, stems, named, holders, strict=True):
        if name:
            if holder not in (None, name):
                submission.notes.append(f"it has the seed of {holder}, and was graded on the instances of {name}")
        elif holder and claims[holder] == 1:
            name = holder
        elif course.students:
            why = f"it has the seed of {holder}, whom another file claims too" if holder else "it names no student"
            submission.notes.append(f"{why}; put the student's name in the file's name and grade again")
        submission.student = submission.graded_as = name or stem

    # A student's own row goes to a file that can be run. Each further file has a row too.
    taken: dict[str, Submission] = {}
    for submission in sorted(submissions, key=lambda submission: bool(submission.outcome.status)):
        first = taken.setdefault(submission.student.casefold(), submission)
        if first is not submission:
            first.notes.append(f"{submission.file} is theirs too, in a row of its own")
            submission.student = f"{submission.student} ({submission.file})"


def _meant(path: str) -> bool:
    """Whether a person put the file there, and not Jupyter, Python or a file manager."""
    litter = ("__MACOSX", "__pycache__", "site-packages", "Thumbs.db", "desktop.ini")
    return not any(part.startswith(".") or part in litter for part in PurePosixPath(path).parts)


def read(entry: Path, assignment: str) -> Submission:
    """The notebook in one file, folder or zip."""
    try:
        files = _candidates(entry)
    except (OSError, zipfile.BadZipFile, RuntimeError, EOFError) as error:  # RuntimeError: a zip with a password
        return Submission(
            entry.name, outcome=Outcome("not a notebook", f"it cannot be opened ({type(error).__name__})")
        )
    notebooks = {name: parsed for name, data in files.items() if (parsed := parse(data))}
    if not notebooks:
        return Submission(entry.name, outcome=Outcome("not a notebook", _what_instead(list(files.values()))))
    fitting = [name for name, (made_for, _) in notebooks.items() if made_for == assignment]
    fitting = fitting or [name for name, (made_for, _) in notebooks.items() if not made_for]
    if not fitting:
        name, (made_for, _) = next(iter(notebooks.items()))
        return Submission(name, outcome=Outcome("wrong assignment", f"this is the notebook of {made_for}"))
    chosen = max(fitting, key=lambda name: sum(len(cell.source) for cell in notebooks[name][1]))
    notes = [f"it holds {len(fitting)} notebooks, and the longest was graded"] if len(fitting) > 1 else []
    return Submission(chosen, cells=notebooks[chosen][1], notes=notes)


def _candidates(entry: Path) -> dict[str, bytes]:
    """The files that could be the notebook, by their path from the folder of submissions."""
    if entry.is_dir():
        inside = [file for file in sorted(entry.rglob("*")) if _meant(file.relative_to(entry).as_posix())]
        own = [file for file in inside if Path(os.path.realpath(file)).is_relative_to(entry.resolve())]  # no link out
        return {
            (file.parent.relative_to(entry.parent) / name).as_posix(): data
            for file in own
            if file.is_file() and (".ipynb" in file.name.lower() or file.suffix.lower() == ".zip")
            for name, data in _candidates(file).items()
        }
    if zipfile.is_zipfile(entry):
        with zipfile.ZipFile(entry) as zipped:
            names = [name for name in zipped.namelist() if name.lower().endswith(".ipynb") and _meant(name)]
            return {f"{entry.name}/{name}": zipped.open(name).read(LARGEST) for name in names}
    with entry.open("rb") as stream:
        return {entry.name: stream.read(LARGEST)}


def parse(data: bytes) -> tuple[Any, list[Cell]] | None:
    """The assignment that a notebook was made for, and its cells. Anything else in it may be broken."""
    try:
        notebook = json.loads(data)
        cells = [
            Cell(cell["cell_type"], "".join(cell["source"]), [*map(str, cell.get("metadata", {}).get("tags", []))])
            for cell in notebook["cells"]
        ]
        return notebook.get("metadata", {}).get("otter", {}).get("assignment_name"), cells
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def _what_instead(files: list[bytes]) -> str:
    if not files:
        return "it holds no .ipynb file"
    if len(files[0]) == LARGEST:
        return f"it is larger than {LARGEST // 2**20} MB; clear the long output"
    kinds = {b"%PDF": "it is a PDF", b"<": "it is a web page", b"{": "its JSON is damaged or cut short"}
    start = files[0].lstrip()
    known = (kind for opening, kind in kinds.items() if start.startswith(opening))
    return next(known, "it is not in Jupyter's .ipynb format" if start else "the file is empty")
