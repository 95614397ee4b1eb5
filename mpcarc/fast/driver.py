"""The fast path: split the problem into parts, and let the steps of a table take turns on each until it is proven."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from mpcarc.backends.base import OutOfTime
from mpcarc.fast.graph import (
    annealing,
    augmenting_paths,
    belief_propagation,
    column_generation,
    dynamic_program,
    feasibility_pump,
    first_order,
    mip,
    neighbourhood_search,
)
from mpcarc.fast.graph.pieces import Piece, split_graph
from mpcarc.fast.graph.repair import match_and_repair
from mpcarc.fast.parts import Part, add_up
from mpcarc.fast.schedule import steps as schedule
from mpcarc.fast.tuning import tuning
from mpcarc.problem import MarkedDAG, Problem, Schedule
from mpcarc.search.child import needs_child, run_step
from mpcarc.search.state import Search


@dataclass(frozen=True)
class Step:
    """One way to improve the cover or the bound of a part. The three functions take the part."""

    name: str
    run: Callable[[Any], None]
    suits: Callable[[Any], bool] = lambda part: True
    #: What its next turn will cost. A step with no such function has one turn, ahead of those that have one.
    work: Callable[[Any], float] | None = None
    kind: str = ""  # what it hands to a solver, for :func:`needs_child`
    method: str = ""  # how a result names this source of bounds


GRAPH_STEPS = (
    Step("dynamic-program", dynamic_program.solve, dynamic_program.is_quick, method="sweep"),
    Step("column-generation", column_generation.price_and_dive, Piece.is_small, kind="lp", method="pricing+diving"),
    Step("rough-lp", first_order.bound_roughly, kind="first-order", method="first-order"),
    Step("rough-beliefs", belief_propagation.believe_roughly, Piece.is_large, kind="first-order"),
    Step("first-order-lp", first_order.bound_sharply, kind="first-order", method="first-order"),
    Step("path-lp", first_order.bound_paths, first_order.are_paths_in_doubt, kind="first-order", method="first-order"),
    Step("belief-propagation", belief_propagation.believe, work=belief_propagation.work, kind="first-order"),
    Step("augmenting-paths", augmenting_paths.augment_and_repair, augmenting_paths.suits, augmenting_paths.work),
    Step("feasibility-pump", feasibility_pump.pump, work=feasibility_pump.work, kind="first-order"),
    Step("neighbourhood-search", neighbourhood_search.search, work=neighbourhood_search.work),
    Step("annealing", annealing.anneal, annealing.suits, annealing.work),
    Step("dynamic-program", dynamic_program.solve, dynamic_program.fits, dynamic_program.work, method="sweep"),
    Step("mip", mip.branch_and_cut, work=mip.work, kind="mip", method="+mip"),
)
SCHEDULE_STEPS = (
    Step("matching", schedule.match_tasks, schedule.has_trips, kind="lp"),
    Step("row-generation", schedule.colour_and_dive, schedule.has_one_place, kind="lp", method="colouring+diving"),
    Step("timeline-lp", schedule.flow_and_dive, schedule.has_trips, kind="lp", method="timeline+diving"),
    Step("mip", schedule.timeline_mip, kind="mip", method="+mip"),
)


def solve_fast(problem: Problem, search: Search, solver: str) -> None:
    """Improve the search until it is proven or out of time."""
    if isinstance(problem, Schedule):
        _take_turns(problem, search, solver, schedule.split_schedule(problem, search))
    else:
        run_step("flow", _solve_graph, problem, search, solver)


def _solve_graph(graph: MarkedDAG, search: Search, solver: str) -> None:
    """A matching proves most graphs for less than it costs to split them."""
    search.method = "matching"
    search.record(steps="matching")
    match_and_repair(graph, search)
    if search.remaining():
        _take_turns(graph, search, solver, split_graph(graph, search.paths))


def _take_turns(problem: Problem, search: Search, solver: str, parts: Sequence[Part[Any]]) -> None:
    """In each round, every part that is not proven takes its next step."""
    steps = SCHEDULE_STEPS if isinstance(problem, Schedule) else GRAPH_STEPS
    add_up(parts, search)
    while turns := [(part, step) for part in parts if (step := _next_step(part, steps))]:
        unreported = 0
        for part, step in turns:
            if not search.remaining():
                return add_up(parts, search)
            if step.kind and not search.in_process and needs_child(step.kind, part.problem):
                return run_step(step.kind, _take_turns, part.problem, search, solver, parts)  # the loop goes on there
            unreported += part.n  # adding up looks at the whole problem, so small parts do it in batches
            is_due = unreported >= search.n / tuning.reports
            _announce(step, search, solver)
            _take_turn(part, step, search, (lambda _: add_up(parts, search)) if is_due else None)
            if is_due:
                add_up(parts, search)
                unreported = 0
        add_up(parts, search)


def _next_step(part: Part[Any], steps: tuple[Step, ...]) -> Step | None:
    """Of the steps that suit, the one that will have been charged least after its turn. Ties go by the table."""
    if part.proven or part.finished:
        return None
    for step in steps:
        if not step.work and not part.turns[step.name] and step.suits(part):
            return step
    charges = {step: part.charged[step.name] + step.work(part) for step in steps if step.work and step.suits(part)}
    return min(charges, key=charges.__getitem__, default=None)


def _announce(step: Step, search: Search, solver: str) -> None:
    """Note the step for the result, beforehand, since the deadline may end it."""
    search.solver = solver if step.kind else search.solver
    earlier = search.method.removesuffix("+mip")
    search.method = earlier + "+mip" if step.method == "+mip" else step.method or search.method
    taken = search.stats.get("steps", "").split()
    if step.name not in taken:
        search.record(steps=" ".join([*taken, step.name]))


def _take_turn(part: Part[Any], step: Step, search: Search, on_change: Callable[[Search], None] | None) -> None:
    """A turn that improves the cover is charged a share of its work. The k-th failure in a row is charged k times."""
    work = step.work(part) if step.work else 0
    before = part.objective
    part.solver = search.solver
    part.whole = search
    part.on_change = on_change
    with suppress(OutOfTime):
        step.run(part)
    part.whole = part.on_change = None
    part.failures[step.name] = 0 if part.objective < before else part.failures[step.name] + 1
    share = part.failures[step.name] or tuning.charge_for_gain
    part.charged[step.name] += share * work
    part.turns[step.name] += 1
