"""``mpcarc grade``: from a folder of submissions to a grade sheet and feedback."""

import argparse
import os
from contextlib import closing
from pathlib import Path

from mpcarc.errors import positive, whole
from mpcarc.files import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this command's options."""
    add = parser.add_argument
    add("assignment", metavar="ASSIGNMENT", help="its number or name")
    add(
        "submissions", type=Path, metavar="SUBMISSIONS", help="a folder with a notebook, folder or zip for each student"
    )
    add("--course", type=Path, default="course", metavar="FOLDER", help="what assign wrote (default: course)")
    add("--output", type=Path, metavar="FOLDER", help="where to write (default: grades/ASSIGNMENT in the course)")
    add("--time-limit", type=float, default=300.0, metavar="SECONDS", help="for each submission (default: 300)")
    add("--memory-limit", type=float, default=2048.0, metavar="MB", help="for each submission (default: 2048)")
    add("--jobs", type=int, help="submissions to run at once (default: half the cores, 4 at most)")
    add("--again", action="store_true", help="also run the submissions that have not changed")
    add("--encoding", metavar="NAME", help="of sheets that you have saved, such as cp1252, if they are not Unicode")
    add("--unconfined", action="store_true", help="run students' code with your rights, and without bubblewrap")


def run(args: argparse.Namespace) -> int:
    """Grade, with a line for each student. A bad submission is a row of the sheet, not an error."""
    require("classroom", "otter", "ipykernel")
    from mpcarc.tools.classroom.grading import grade

    jobs = min(4, max(1, (os.cpu_count() or 1) // 2)) if args.jobs is None else args.jobs
    lines = grade(
        args.assignment,
        args.submissions,
        args.course,
        output=args.output,
        limits=(positive("--time-limit", args.time_limit), positive("--memory-limit", args.memory_limit)),
        jobs=whole("--jobs", jobs, least=1),
        again=args.again,
        unconfined=args.unconfined,
        encoding=args.encoding,
    )
    with closing(lines):  # after Ctrl-C, this ends the submissions that are running
        for line in lines:
            print(line, flush=True)
    return 0
