"""Pictures for the proof that schedules are hard: a colouring, the reduction's schedule, and its two blocks."""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from mpcarc.plots.canvas import Figure, draw_chart, subplots
from mpcarc.plots.chart import Axis, Chart
from mpcarc.plots.style import GREY, GRID, INK, MARK, PALETTE, literal, tint
from mpcarc.problem import Schedule
from mpcarc.theory.colouring import load
from mpcarc.theory.schedules import ScheduleReduction

EARLY = PALETTE[0]
LATE = PALETTE[2]
_SHADE = tint(GREY, 0.15)


def draw_colouring(schedule: Schedule, early: Collection[Hashable], *, title: str | None = None) -> Figure:
    """Draw a small schedule's tasks as early or late, and below them the crew that this colouring needs in each slot.

    Up to slot g + rest, the busiest slot of late tasks adds to the early tasks of slot g.

    >>> figure = draw_colouring(Schedule.from_tasks([("a", 0, 1), ("b", 4, 5)], rest=3), ["a"])
    >>> figure.axes[1].get_xlabel()
    'slot $g$'
    """
    first = int(schedule.start.min())
    last = int(schedule.end.max())
    slots = np.arange(first, last)
    crew = int(np.sum(schedule.start == first))
    x = load(schedule, early, slots)
    y = np.maximum.accumulate(load(schedule, set(schedule.labels).difference(early), slots))
    y = y[np.minimum(np.arange(len(slots)) + schedule.rest, len(slots) - 1)]
    time = Axis("slot $g$", (first - 0.2, last + 0.2), {slot + 0.5: str(slot) for slot in slots}, grid=False)
    top = Chart(time, _rows("tasks", 0, schedule.n - 1, ()), title)
    for i, label in enumerate(schedule.labels):
        colour = EARLY if label in early else LATE
        top.box(
            schedule.start[i], schedule.end[i], i - 0.38, i + 0.38, colour, text=literal(label), about={"task": label}
        )
    for border in range(first, last + 1):
        top.level(x=border, colour=GRID, dashes="-", layer=0)
    bottom = Chart(time, Axis("crew", (0, max(crew, (x + y).max()) + 0.9), whole=True, grid=False))
    bottom.bars(slots + 0.5, x, EARLY, label="early, in slot $g$")
    bottom.bars(slots + 0.5, y, LATE, bottom=x, label="late, the most up to slot $g + r$")
    bottom.level(crew, dashes="-", label="$k$")
    if (over := x + y > crew).any():
        bottom.dots(slots[over] + 0.5, (x + y)[over] + 0.4, MARK, marker="X", size=8, label="too many")
    return _stacked([top, bottom], [0.27 * schedule.n, 1.3], 1.4)


def draw_construction(reduction: ScheduleReduction) -> Figure:
    """Draw all the reduction's tasks: two staircases of heads and tails, and the middle tasks in their blocks.

    >>> from mpcarc.theory.three_dm import yes_instance
    >>> len(draw_construction(ScheduleReduction(yes_instance(2, 3))).axes)
    2
    """
    schedule = reduction.schedule
    r = reduction.rest
    m = reduction.instance.m
    number = {label: i for i, label in enumerate(schedule.labels)}
    end = schedule.end.max()
    time = Axis(f"time, with $r$ = {r}", (-2, end + 1), {0: "0", r: "$r$", 2 * r: "$2r$", 3 * r: "$3r$"}, grid=False)
    top = Chart(time, _rows("triple", 1, m, [1, m]))
    bottom = Chart(time, Axis("number of the head or tail", (reduction.crew + 1, 0), grid=False))
    for (i, _), pair in reduction.middle.items():
        for task in map(number.__getitem__, pair):
            top.box(schedule.start[task], schedule.end[task], i - 0.38, i + 0.38, GREY)
    for name, labels, colour, x, y in [
        ("heads", reduction.heads, EARLY, 0.1, 0.8),
        ("tails", reduction.tails, LATE, 0.85, 0.2),
    ]:
        tasks = [number[label] for label in labels]
        rows = np.arange(reduction.crew + 1).repeat(2)[1:-1] + 0.5
        outline = np.concatenate([schedule.start[tasks].repeat(2), schedule.end[tasks].repeat(2)[::-1]])
        bottom.area(outline, np.concatenate([rows, rows[::-1]]), tint(colour, 0.55))
        bottom.text(x * end, y * reduction.crew, f"{reduction.crew}\n{name}")
    for block in range(3):
        top.text(block * r + reduction.phases / 2, 0.4 - 0.12 * m, f"block {block}")
        for chart in (top, bottom):
            chart.box(block * r, block * r + reduction.phases, None, None, fill=_SHADE, layer=0)
    top.title = " "  # room for the names of the blocks
    return _stacked([top, bottom], [1, 3.2], 0.8)


def draw_blocks(reduction: ScheduleReduction, early: Collection[Hashable] | None = None) -> Figure:
    """Draw the middle tasks of both blocks by phase, and below them the corridor for the number of early ones.

    >>> from mpcarc.theory.three_dm import yes_instance
    >>> len(draw_blocks(ScheduleReduction(yes_instance(2, 3))).axes)
    3
    """
    schedule = reduction.schedule
    q = reduction.instance.q
    m = reduction.instance.m
    number = {label: i for i, label in enumerate(schedule.labels)}
    phases = np.arange(reduction.phases)
    phase = Axis("phase $p$", (-0.7, reduction.phases - 0.3), whole=True, grid=False)
    triples = {i: f"({', '.join(map(str, triple))})" for i, triple in enumerate(reduction.instance.triples, 1)}
    blocks = {b: Chart(phase, _rows(f"block {b}", 0, m, triples)) for b in (1, 2)}
    for (i, b), pair in reduction.middle.items():
        for letter, task in zip("uv", pair, strict=True):
            start, end = (times[number[task]] - b * reduction.rest - 0.5 for times in (schedule.start, schedule.end))
            colour = GREY if early is None else EARLY if task in early else LATE
            name = "" if early is None else "early" if task in early else "late"
            blocks[b].box(start, end, i - 0.38, i + 0.38, colour, text=f"${letter}_{{{i}}}$", label=name)
    counts = Chart(phase, Axis("early tasks", whole=True, grid=False))
    for b, chart in [*blocks.items(), (0, counts)]:
        for start, side in [(-0.5, b), (reduction.phases - q - 0.5, 3)]:
            chart.box(start, start + q, None, None, fill=_SHADE, layer=0)
            chart.text(start + q / 2, 0, f"side {side}" if b else "", size=10)
    for p, low, high in zip(phases, reduction.low, reduction.high, strict=True):
        counts.box(p - 0.4, p + 0.4, low - 0.35, high + 0.35, fill=tint(PALETTE[1], 0.35), label="allowed")
    if early is not None:
        for b in (2, 1):
            tasks = [task for i in range(1, m + 1) for task in reduction.middle[i, b] if task in early]
            active = load(schedule, tasks, b * reduction.rest + phases)
            counts.dots(phases, active, INK, size=4.5 * b, hollow=b == 2, label=f"$x_{b}$")
    return _stacked([*blocks.values(), counts], [0.29 * (m + 1), 0.29 * (m + 1), 1.3], 1.3)


def _rows(label: str, first: int, last: int, ticks: Any) -> Axis:
    return Axis(label, (last + 0.6, first - 0.6), ticks, grid=False, line=False)


def _stacked(charts: list[Chart], heights: list[float], margins: float) -> Figure:
    """Charts of these heights in inches, over one x axis."""
    figure, axes = subplots(len(charts), height=sum(heights) + margins, sharex=True, height_ratios=heights)
    for chart, ax in zip(charts, axes, strict=True):
        draw_chart(chart, ax=ax)
    return figure
