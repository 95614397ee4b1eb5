"""The options that ``solve`` and ``verify`` share: the problem's rules, and how to read its file."""

import argparse
import sys
from inspect import getfullargspec
from typing import Any

from mpcarc.io import read
from mpcarc.io.options import CHOICES
from mpcarc.problem import Problem


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE and the options that :func:`read_problem` uses."""
    parser.add_argument("file", metavar="FILE", help="a schedule (id,start,end) or a graph (source,target,marked)")
    add_rules(parser)


def add_rules(parser: argparse.ArgumentParser) -> None:
    """Add the rules, and the options on how to read a file."""
    add = parser.add_argument_group("rules").add_argument
    add("--rest", metavar="DURATION", help="the shortest gap that counts as a rest, such as 7d; a schedule needs it")
    add("--connection", metavar="DURATION", help="the shortest gap between two tasks, such as 45m (default: 0)")
    add("--strict", action="store_true", help="a gap must be longer than the rest or the connection, not only as long")
    add("--period", nargs=2, metavar=("START", "END"), help="a rest may also come before a first task or after a last")
    add("--cover-all", action="store_true", help="every node must be on a path")
    add = parser.add_argument_group("reading the file", "A message names the one that a file needs.").add_argument
    add("--columns", metavar="ROLE=COLUMN,...", help="columns by name or number from 1: id=trip,start=5+6,base=none")
    add("--no-header", dest="header", action="store_false", help="the first row is data")
    add("--legs", action="store_true", help="merge the rows of one id into one pairing")
    add("--overnight", action="store_true", help="an end with no date that lies before its start is on the next day")
    add("--date-order", choices=CHOICES["date_order"], help="the order of day, month and year in 01/02/03")
    add("--timezone", metavar="ZONE", help="the zone of times that have none: UTC, +01:00 or Europe/Paris")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark of plain numbers")
    add("--numbers", choices=CHOICES["numbers"], help="what a time such as 930 means: hhmm is 09:30")
    add("--sheet", metavar="NAME", help="the workbook's sheet, by name or number from 1")
    add("--encoding", metavar="NAME", help="the encoding of text that is not Unicode, such as cp1252")


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options of :func:`add_rules` as keywords for :func:`mpcarc.read`."""
    return {name: getattr(args, name) for name in getfullargspec(read).kwonlyargs}


def read_problem(args: argparse.Namespace) -> Problem:
    """Read FILE under the options, and say on standard error what was read."""
    problem = read(args.file, **reading_options(args))
    print(problem.what_was_read(), file=sys.stderr)
    return problem
