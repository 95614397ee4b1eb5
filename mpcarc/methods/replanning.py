"""From one optimal cover to another that leaves more nodes on the paths that they had in an earlier cover.

First as many earlier paths as possible are kept whole. Then groups of paths share out their nodes anew, which is a
large neighbourhood search. If one group holds everything and its model is solved, no optimal cover moves fewer nodes.
"""

from collections import deque
from collections.abc import Iterator
from itertools import chain
from math import inf

import numpy as np

from mpcarc.arrays import Paths
from mpcarc.backends import backend
from mpcarc.formulations.reassignment import Reassignment
from mpcarc.formulations.solving import Incumbent
from mpcarc.methods.choose import run_method
from mpcarc.problem import Problem, Schedule
from mpcarc.problem.covers import coverable
from mpcarc.problem.moves import Start
from mpcarc.search.child import run_step
from mpcarc.search.state import Search

#: The most sets of earlier paths that are tried for keeping whole. Each try solves the rest of the problem.
TRIES = 40
#: The columns in a group's model, by the number of groups in a row that gained nothing. After the last, it ends.
COLUMNS = (4000, 4000, 4000, 8000, 8000, 25_000)
#: It also ends after this many columns in all, which take about a quarter of a minute.
ALL_COLUMNS = 120_000
#: The most uncovered nodes that a group may take in.
SPARE_NODES = 100
#: A group's model is stopped after the solver has reported its bound this often.
REPORTS = 300


def move_few(problem: Problem, search: Search, start: Start, solver: str) -> Paths:
    """A cover as good as the search's, which is optimal. The time limit or Ctrl-C gives the best so far."""
    moving = Search(problem.n, search.deadline, in_process=search.in_process, max_paths=search.max_paths)
    moving.record(cover=search.paths)  # a search would take none of the later ones, as they are no better
    if search.paths and start.leavers(start.heirs(search.paths)).size:
        with moving.interruptible():
            run_step("mip", _improve, problem, moving, start, solver)
    return list(moving.stats["cover"])


def _improve(problem: Problem, search: Search, start: Start, solver: str) -> None:
    for cover in _keep_whole(problem, search, start.intact, solver):
        if len(start.leavers(start.heirs(cover))) <= len(start.leavers(start.heirs(search.stats["cover"]))):
            search.record(cover=cover)
    crews: dict[int, list[int]] = {k: [] for k in range(len(start.names))}
    crews |= start.heirs(search.stats["cover"])
    random = np.random.default_rng(0)
    failures = 0
    work = 0
    while failures < len(COLUMNS) and work < ALL_COLUMNS and search.remaining():
        leavers = len(start.leavers(crews))
        names, nodes = _group(problem, start, crews, COLUMNS[failures], random)
        is_all = len(names) == len(crews)
        if not names or not leavers or (leavers == 1 and not is_all):
            return
        crews |= _reassigned(problem, search, start, {k: crews[k] for k in names}, nodes, solver)
        search.record(cover=[path for path in crews.values() if path])
        if is_all:
            return
        work += COLUMNS[failures]
        failures = failures + 1 if len(start.leavers(crews)) == leavers else 0


def _keep_whole(problem: Problem, search: Search, intact: Paths, solver: str) -> Iterator[Paths]:
    """Optimal covers with more and more of these paths. A set that cannot be kept is tried again in halves."""
    best = search.stats["cover"]
    kept: Paths = []
    waiting = deque([intact] if intact else [])
    for _ in range(TRIES):
        if not waiting or not search.remaining():
            return
        tried = waiting.popleft()
        if cover := _completed(problem, search, kept + tried, best, solver):
            kept += tried
            yield cover
        elif len(tried) > 1:
            waiting += [tried[::2], tried[1::2]]


def _completed(problem: Problem, search: Search, kept: Paths, best: Paths, solver: str) -> Paths | None:
    """A cover as good as the ``best`` that has the ``kept`` paths, if there is one."""
    nodes = np.setdiff1d(np.arange(problem.n), list(chain(*kept)))
    covered = sum(map(len, best)) - sum(map(len, kept))
    paths = len(best) - len(kept)
    if min(covered, paths) <= 0:
        return kept if covered == paths == 0 else None
    goal = paths - len(nodes) * covered

    def stop_if_ruled_out(rest: Search) -> None:
        if rest.bound > goal:
            rest.deadline = -inf

    limit = search.max_paths and search.max_paths - len(kept)
    rest = Search(len(nodes), search.deadline, stop_if_ruled_out, in_process=True, max_paths=limit)
    rest.bound = goal
    with rest.interruptible():
        run_method(problem.restricted(nodes), rest, "auto", solver, None, {})
    search.interrupted |= rest.interrupted
    is_as_good = (sum(map(len, rest.paths)), len(rest.paths)) == (covered, paths)
    return kept + [nodes[path].tolist() for path in rest.paths] if is_as_good else None


def _group(
    problem: Problem, start: Start, crews: dict[int, list[int]], most_columns: int, random: np.random.Generator
) -> tuple[list[int], list[int]]:
    """As many paths as one model holds, and their nodes with some uncovered ones. Empty if even two are too many.

    The paths that lost or gained a node come first, then those that start at the same places.
    """
    now = start.owners(crews)
    leavers = random.permutation(start.leavers(crews))
    others = random.permutation(problem.n)
    if isinstance(problem, Schedule):
        origin = problem.place_numbers[0]
        others = others[np.argsort(~np.isin(origin[others], origin[leavers]), kind="stable")]
    by_need = np.concatenate([leavers, others])
    concerned = np.column_stack([start.owner[by_need], now[by_need]]).ravel()
    names = [k for k in dict.fromkeys([*concerned.tolist(), *crews]) if k >= 0]
    spare = list(dict.fromkeys(by_need[((now < 0) & coverable(problem))[by_need]].tolist()))[:SPARE_NODES]

    columns_per_node = 7 if isinstance(problem, Schedule) else 4 + 2 * problem.arc_count / problem.n
    nodes = len(spare) + np.cumsum([len(crews[k]) for k in names])
    columns = columns_per_node * nodes * np.arange(1, len(names) + 1)
    if columns[:2].max() > 4 * COLUMNS[-1]:
        return [], []
    names = names[: max(2, int(np.sum(columns <= most_columns)))]
    return names, sorted(chain(spare, *(crews[k] for k in names)))


def _reassigned(
    problem: Problem, search: Search, start: Start, crews: dict[int, list[int]], nodes: list[int], solver: str
) -> dict[int, list[int]]:
    copy_of = {k: copy for copy, k in enumerate(crews)}
    owner = np.array([copy_of.get(k, -1) for k in start.owner[nodes].tolist()])
    paths = [np.searchsorted(nodes, path).tolist() for path in crews.values()]
    formulation = Reassignment(problem.restricted(np.array(nodes)), paths, owner)
    cost = formulation.model.cost
    best: Incumbent = Incumbent(cost, lambda: search.remaining() if best.reports < REPORTS else 0.0)
    best.solution(formulation.encode(paths))
    backend(solver).solve_mip(formulation.model, best, best.x)
    assert best.x is not None
    return {k: [nodes[node] for node in path] for k, path in zip(crews, formulation.decode(best.x), strict=True)}
