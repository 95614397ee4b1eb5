"""The kinds of problem, and the one place where a user's object becomes one."""

from copy import copy
from typing import Any, TypeVar

from mpcarc.errors import InputError
from mpcarc.problem.graph import MarkedDAG
from mpcarc.problem.schedule import Schedule

Problem = MarkedDAG | Schedule
P = TypeVar("P", bound=Problem)


def as_problem(problem: Any) -> Problem:
    """Pass a problem through, and convert a networkx graph."""
    if isinstance(problem, Problem):
        return problem
    if hasattr(problem, "is_directed"):
        return MarkedDAG.from_networkx(problem)
    raise InputError(
        f"expected a MarkedDAG, a Schedule or a networkx.DiGraph, not a {type(problem).__name__}; "
        "mpcarc.read() opens a file or a data frame"
    )


def unlabelled(problem: P) -> P:
    """The problem with numbers for its labels, since a user's may not pickle. It keeps all that it has worked out."""
    twin = copy(problem)
    vars(twin).update(labels=tuple(range(problem.n)), origin=None)
    return twin
