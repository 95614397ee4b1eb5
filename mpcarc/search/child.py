"""Run a step in a child process, so that a deadline or Ctrl-C can end it even while a solver does not answer."""

import traceback
from collections.abc import Callable
from copy import copy
from math import inf
from time import monotonic
from typing import Any

from mpcarc.errors import InputError, SolverError
from mpcarc.problem import Problem, Schedule
from mpcarc.problem.kinds import unlabelled
from mpcarc.processes import Worker
from mpcarc.search.state import Search

#: Seconds that a solver gets, past the deadline or a proof, to hand in its last bound and counts.
GRACE = 0.7


def needs_child(kind: str, problem: Problem) -> bool:
    """Whether one call into compiled code may take a second. A child takes half that to start."""
    n, arcs = problem.n, problem.arc_count
    is_schedule = isinstance(problem, Schedule)
    return {
        "flow": (0 if is_schedule else arcs) + 30 * n > 3_000_000,
        "first-order": n > 25_000,
        "lp": n > (6000 if isinstance(problem, Schedule) and not problem.has_places else 900),
        "mip": arcs + n > 500 if not is_schedule else n > 120,
        "mip on arcs": arcs + n > 500,
        "mip on copies": n > 12,
        "callbacks": arcs > 10_000,  # these return to Python often
    }[kind]


def run_step(kind: str, step: Callable[..., None], problem: Problem, search: Search, *arguments: Any) -> None:
    """Call ``step(problem, search, *arguments)``, here or in a child. ``kind`` is the work that it hands out."""
    if not search.remaining():
        return
    if search.in_process or not needs_child(kind, problem):
        return step(problem, search, *arguments)

    try:
        child = Worker(_serve)
    except (OSError, RuntimeError):  # there are no processes or no threads here, as in a web page
        search.in_process = True
        return step(problem, search, *arguments)
    twin = copy(search)
    twin.on_change = None
    twin.in_process = True
    with child:
        child.send((step, unlabelled(problem), twin, arguments))
        try:
            _follow(child.receive, search)
        except EOFError:
            child.wait(1)
            search.failure = f"the solver's process died with status {child.status}"


def _follow(receive: Callable[[float], Any], search: Search) -> None:
    """Copy the child's progress into the search until the child is done or must be ended."""
    proven_at = inf
    while not search.interrupted and monotonic() < min(search.deadline, proven_at) + GRACE:
        try:
            message = receive(0.05)
        except TimeoutError:
            continue
        if message is None or search.interrupted:
            return
        if isinstance(message, BaseException):
            raise message
        paths, bound, search.method, search.solver, search.stats = message
        search.offer(paths)
        search.raise_bound(bound)
        if search.proven:
            proven_at = min(proven_at, monotonic())


def _serve(receive: Callable[[], Any], send: Callable[[Any], None]) -> None:
    """The child's side: run one step, and report each change."""
    step, problem, search, arguments = receive()
    sent = search.objective

    def report(search: Search) -> None:
        nonlocal sent
        new_paths = search.paths if search.objective < sent else []
        send((new_paths, search.bound, search.method, search.solver, search.stats))
        sent = search.objective

    search.on_change = report
    outcome: Exception | None = None
    try:
        step(problem, search, *arguments)
    except (InputError, SolverError, MemoryError) as error:
        outcome = error
    except Exception as error:
        outcome = SolverError(f"a step failed in its child process ({type(error).__name__}: {error})")
        outcome.add_note(traceback.format_exc().rstrip())
    report(search)
    send(outcome)
