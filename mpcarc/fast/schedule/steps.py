"""The steps of the fast path on a schedule, or on one of its independent parts."""

from contextlib import suppress
from math import inf

import numpy as np

from mpcarc.backends import backend
from mpcarc.backends.base import OutOfTime
from mpcarc.fast.diving import dive, root
from mpcarc.fast.parts import Part
from mpcarc.fast.schedule.row_generation import RowGeneration
from mpcarc.fast.schedule.timeline_lp import TimelineLP
from mpcarc.fast.tuning import tuning
from mpcarc.formulations.timeline import Timeline
from mpcarc.problem import Schedule
from mpcarc.problem.covers import coverable
from mpcarc.problem.flows import chains, connect
from mpcarc.problem.kinds import unlabelled
from mpcarc.problem.parts import independent_parts
from mpcarc.search.state import Relay, Search
from mpcarc.tolerances import INTEGRALITY


def match_tasks(part: Part[Schedule]) -> None:
    """The fewest crews if nobody needed a rest. That is a bound, and those who have one anyway are a first cover."""
    schedule = part.problem
    tasks = np.flatnonzero(coverable(schedule))
    crews = chains(connect(schedule, tasks, tasks), tasks)
    part.offer([crew for crew in crews if schedule.rest_in(crew) is not None])
    part.raise_bound(part.objective_of(crews))


def colour_and_dive(part: Part[Schedule]) -> None:
    """Solve the colouring LP by row generation, and dive. The schedule has one place."""
    schedule = part.problem
    lp = RowGeneration(schedule, part, part.solver, eager=schedule.n > tuning.eager_tasks)
    point, most_covered = root(lp, part, part.most_paths)
    lp.most_rounds = len(lp.rounds) + tuning.dive_rounds + schedule.n  # the larger the MIP, the more a dive is worth
    with suppress(OutOfTime):
        dive(lp, part, point, most_covered)
    lp.most_rounds = inf
    lp.bound_crews(point.paths)


def flow_and_dive(part: Part[Schedule]) -> None:
    """Solve the timeline's LP, and dive in the far smaller LP of the layers that its solution uses."""
    schedule = part.problem
    lp = TimelineLP(schedule, part, part.solver)
    point, most_covered = root(lp, part, part.most_paths)
    if not len(point.fractional):
        return part.offer(lp.cover(point))
    is_early = point.use[0] >= point.use[1]
    lp = TimelineLP(schedule, part, part.solver, allowed=np.array([is_early, ~is_early]))  # a flow, for a quick cover
    if flow := lp.solve():
        part.offer(lp.cover(flow))
    if part.remaining():
        dive(TimelineLP(schedule, part, part.solver, allowed=point.use > INTEGRALITY), part, point, most_covered)


def timeline_mip(part: Part[Schedule]) -> None:
    """Hand the whole timeline model to the solver, with the best cover as its start."""
    schedule = part.problem
    timeline = Timeline(schedule, part.max_paths)
    backend(part.solver).solve_mip(timeline.model, Relay(part, timeline.decode), timeline.encode(part.paths))


def has_trips(part: Part[Schedule]) -> bool:
    """Whether the part's tasks lie at several places."""
    return part.problem.has_places


def has_one_place(part: Part[Schedule]) -> bool:
    """Whether any task of the part may follow any that has ended."""
    return not has_trips(part)


def split_schedule(schedule: Schedule, search: Search) -> list[Part[Schedule]]:
    """The independent parts, each with its share of the best cover. A limit on the paths ties them all together."""
    is_whole = not schedule.has_places or search.max_paths is not None
    parts = []
    for tasks in [np.arange(schedule.n)] if is_whole else independent_parts(schedule):
        problem = unlabelled(schedule if is_whole else schedule.restricted(tasks))
        part = Part(problem, tasks[:, None].tolist(), search.max_paths)
        number = {task: place for place, task in enumerate(tasks.tolist())}
        part.offer([[number[task] for task in path] for path in search.paths if path[0] in number])
        if part.n == 1 and coverable(problem)[0]:  # it covers itself within a period, at the empty cover's objective
            part.take([[0]])
        parts.append(part)
    return parts
