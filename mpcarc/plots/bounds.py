"""For the chapters on cuts: a bound round by round, in a picture and in words, and which family implies which."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import cycle, permutations
from pathlib import Path

import numpy as np

from mpcarc.methods.cut_loop import Round
from mpcarc.plots.canvas import Figure, draw_chart
from mpcarc.plots.chart import Axis, Chart
from mpcarc.plots.graph import draw_graph
from mpcarc.plots.output import quote
from mpcarc.plots.style import DASHES, GREY, INK, PALETTE, WHITE, own_colour, path_colour, tint
from mpcarc.problem import MarkedDAG


def draw_bounds(loops: Mapping[str, Sequence[Round]], optimum: float) -> Figure:
    """Draw how far each cut loop's bound is below the optimum after each round.

    A full marker ends a loop that found no more cuts, and a hollow one a loop that ran out of rounds.

    Examples
    --------
    >>> from mpcarc.cuts import Combined
    >>> from mpcarc.cuts.examples import written
    >>> from mpcarc.methods.cut_loop import cut_loop
    >>> extended = written("12* 3")
    >>> figure = draw_bounds({"TIC and IPC": cut_loop(extended.graph, Combined(extended))}, -5)
    >>> figure.axes[0].lines[0].get_ydata().tolist()
    [2.0, 0.0]
    """
    gaps = {name: np.maximum([optimum - step.bound for step in rounds], 0) for name, rounds in loops.items()}
    top = max([1, *(1.05 * gap.max() for gap in gaps.values())])
    chart = Chart(Axis("rounds of cuts", whole=True), Axis("optimum − bound (cost)", (-0.01 * top, top)))
    for (name, gap), dashes, marker in zip(gaps.items(), cycle(DASHES), cycle("osD^")):
        colour = own_colour(name) or path_colour(len(chart.key))
        unfinished = bool(loops[name][-1].cuts)
        label = f"{name} (unfinished)" if unfinished else name
        chart.line(range(len(gap)), gap, colour, dashes=dashes, label=label)
        chart.dots([len(gap) - 1], gap[-1:], colour, marker=marker, hollow=unfinished)
    return draw_chart(chart, height=3.9)


def describe_bounds(loops: Mapping[str, Sequence[Round]], optimum: float, graph: MarkedDAG, file: str = "") -> str:
    """Say in Markdown where each cut loop stopped, and why. With no ``file``, the graph is called a random one."""
    subject = f"The graph of {quote(Path(file).name)}" if file else "The random graph"
    lines = [
        f"{subject} has {graph.n:,} nodes and {graph.arc_count:,} arcs, with a mark on {graph.marked_count:,}. "
        f"Its optimum is ${optimum}$, and one covered node is worth {graph.n:,}.\n"
    ]
    for name, rounds in loops.items():
        bound = rounds[-1].bound
        if rounds[-1].cuts:
            outcome = f"out of rounds at ${bound:z.1f}$, with cuts still to add. Raise `rounds` to see where it ends."
        else:
            gap = f"${optimum - bound:.1f}$ below" if optimum - bound >= 0.05 else "level with"
            count = f"{len(rounds) - 1} round{'s' * (len(rounds) != 2)}"
            outcome = f"no more cuts after {count}. The bound ends at ${bound:z.1f}$, which is {gap} the optimum."
        lines.append(f"- **{name}:** {outcome}")
    return "\n".join(lines)


def draw_implications(arrows: Iterable[tuple[str, str]], places: Mapping[str, tuple[float, float]]) -> Figure:
    """Draw each family at its (column, row), and an arrow to each family that it implies."""
    graph = MarkedDAG.from_arcs([(strong, weak, False) for strong, weak in arrows], places)
    pos = {name: (column, 0.7 * row) for name, (column, row) in places.items()}
    return draw_graph(graph, pos=pos, names={name: signed(name) for name in places})


def draw_verdicts(families: Sequence[str], broken: Sequence[Collection[str]]) -> Figure:
    """Draw, for every two families, the number of the first point that satisfies one and breaks the other.

    ``broken`` has the families that each point breaks. A pair that no point tells apart gets an arrow.

    >>> [text.get_text() for text in draw_verdicts(["A-GRC", "A-RC"], [["A-GRC"]]).axes[0].texts]
    ['⇒', '1']
    """
    names = dict(enumerate(map(signed, families)))
    last = len(families) - 0.5
    columns = Axis("… imply this one?", (-0.5, last), names, grid=False, line=False, opposite=True, turned=True)
    chart = Chart(columns, Axis("Does this family …", (last, -0.5), names, grid=False, line=False))
    for (row, kept), (column, lost) in permutations(enumerate(families), 2):
        number = next((k for k, point in enumerate(broken, 1) if lost in point and kept not in point), None)
        chart.box(column - 0.46, column + 0.46, row - 0.46, row + 0.46, fill=tint(GREY, 0.2) if number else PALETTE[0])
        chart.text(column, row, str(number or "⇒"), colour=INK if number else WHITE)
    return draw_chart(chart, height=6.2)


def signed(family: str) -> str:
    """A family's name with its signs as the book prints them."""
    return {"RC+-": "RC±", "RC-": "RC−"}.get(family, family)
