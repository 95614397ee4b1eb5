"""Pictures of graphs, fractional points and schedules, in one look. None needs a display, and as SVG no matplotlib."""

from mpcarc.plots.canvas import as_svg, draw_chart, look, subplots
from mpcarc.plots.chart import Axis, Chart
from mpcarc.plots.gantt import draw_gantt
from mpcarc.plots.graph import draw_graph
from mpcarc.plots.output import png, quote, save, save_figure, say, show
from mpcarc.plots.placing import layout
from mpcarc.plots.point import draw_point
from mpcarc.plots.style import GREY, INK, MARK, PALETTE, literal, tint
from mpcarc.plots.tables import table
from mpcarc.plots.vector import svg

__all__ = [
    "GREY",
    "INK",
    "MARK",
    "PALETTE",
    "Axis",
    "Chart",
    "as_svg",
    "draw_chart",
    "draw_gantt",
    "draw_graph",
    "draw_point",
    "layout",
    "literal",
    "look",
    "png",
    "quote",
    "save",
    "save_figure",
    "say",
    "show",
    "subplots",
    "svg",
    "table",
    "tint",
]
