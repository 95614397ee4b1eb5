"""The pictures show what the data says, at any size and under any names."""

import base64
import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta
from io import BytesIO
from itertools import combinations
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from brute import random_graph
from matplotlib.colors import to_hex
from PIL import Image

import mpcarc
from mpcarc import InputError, MarkedDAG, Result, Schedule
from mpcarc.formulations.layered import Layered
from mpcarc.model import Row
from mpcarc.plots import (
    GREY,
    MARK,
    Axis,
    Chart,
    as_svg,
    draw_chart,
    draw_gantt,
    draw_graph,
    draw_point,
    layout,
    png,
    quote,
    save,
    say,
    show,
    subplots,
    svg,
    table,
)
from mpcarc.plots.geometry import Geometry
from mpcarc.plots.style import HIGHLIGHTS
from mpcarc.problem.extended import ExtendedGraph
from mpcarc.theory.closure import closure_of_path

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

GRAPH = MarkedDAG.from_arcs([("a", "b", True), ("b", "c", False), ("a", "d", False)])
AWKWARD = ["$x_", "$a^^b$", "<b>", "\\frac$1$", "50% & {", "日本", "two\nlines", ""]


def texts(figure):
    return sorted(text.get_text() for text in figure.axes[0].texts)


def legend(figure):
    return [text.get_text() for box in figure.legends for text in box.get_texts()]


def chart_of(draw, *args, **options):
    with as_svg():
        (chart,) = draw(*args, **options).charts.values()
    return chart


def rests(*args):
    lines = [mark.points for mark in chart_of(draw_gantt, *args).marks if mark.colour == MARK]
    return [(a.imag, a.real, b.real) for a, b in lines]


def elements(draw, *args, **options):
    with as_svg():
        return list(ElementTree.fromstring(svg(draw(*args), '"<alt>', **options)).iter())


def written(parts):
    return ["".join(part.itertext()) for part in parts if part.tag.endswith("}text")]


def result_of(problem, paths):
    return Result(problem, "time_limit", paths, -(problem.n**2), "auto", "none", 0.0)


def test_importing_and_drawing_leave_matplotlib_as_it_was():
    code = (
        "import sys, matplotlib; before = [*dict.items(matplotlib.rcParams)]; import mpcarc, mpcarc.plots as p;"
        "p.png(p.draw_graph(mpcarc.MarkedDAG.from_arcs([(1, 2, True)])));"
        "assert [*dict.items(matplotlib.rcParams)] == before and 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_arcs_run_to_the_right_and_around_other_nodes():
    for graph in [*(random_graph(seed, most=9) for seed in range(20)), closure_of_path(8, [])]:
        geometry = Geometry(graph)
        assert np.all(geometry.centres[graph.tails].real < geometry.centres[graph.heads].real)
        assert all(abs(u - v) > 40 for u, v in combinations(geometry.centres, 2))
        for curve, u, v in zip(geometry.route(graph.tails, graph.heads), graph.tails, graph.heads, strict=True):
            clearance = geometry.clearance(curve)
            assert clearance.min() > 0 and clearance[0, u] < 4 and clearance[-1, v] < 4


def test_the_layout_untangles_a_shuffled_tree():
    children = np.random.default_rng(0).permutation(np.arange(2, 16)).tolist()
    graph = MarkedDAG.from_arcs([(v // 2, v, False) for v in children])
    pos = layout(graph)
    for (a, b, _), (c, d, _) in combinations(graph.arcs(), 2):
        assert pos[a][0] != pos[c][0] or (pos[a][1] - pos[c][1]) * (pos[b][1] - pos[d][1]) >= 0


def test_marked_arcs_are_dashed_and_uncovered_nodes_grey():
    figure = draw_graph(GRAPH, [["a", "b", "c"]], arcs={"this": [("a", "d")]}, nodes={"$S$": ["a"]})
    ax = figure.axes[0]
    assert [line.get_color() for line in ax.lines if line.is_dashed()] == [MARK]
    assert sum(to_hex(patch.get_edgecolor()) == GREY.lower() for patch in ax.patches) == 1
    assert legend(figure) == ["marked arc", "uncovered", "this", "$S$"]


def test_a_drawing_shrinks_with_its_axes():
    def ink(width):
        figure, ax = subplots(width=width, height=width)
        draw_graph(GRAPH, ax=ax, legend=False)
        assert png(figure, 100) == png(figure, 100)  # the scaling leaves nothing behind
        return 1 - np.asarray(Image.open(BytesIO(png(figure, 100))).convert("L")).mean() / 255

    assert ink(3) == pytest.approx(ink(6), rel=0.2)


def test_a_point_shows_its_values_and_its_cut():
    extended = ExtendedGraph(GRAPH)
    number = {label: i for i, label in enumerate(GRAPH.labels)}
    y = extended.point([[number["a"], number["b"]]]) / 2 + 0.137 * extended.point([[number["d"]]])
    figure = draw_point(extended, y, Row(np.array([0, 1, extended.to_sink[0]]), np.array([1.0, 1.0, -1.0])))
    assert texts(figure) == ["0", "0", "0.14", "0.14", "1/2", "1/2", "1/2", "a", "b", "c", "d"]
    assert [sum(line.get_color() == colour for line in figure.axes[0].lines) for colour in HIGHLIGHTS[:2]] == [2, 1]


def test_a_gantt_chart_shows_each_rest_and_no_other_gap():
    tasks = [("a", 0, 2), ("b", 3, 4), ("c", 9, 10), ("d", 6, 7.5), ("e", 4, 11)]
    roster = Schedule.from_tasks(tasks, rest=5, period=(0, 13)), [["a", "b", "c"], ["d"]]
    assert rests(*roster) == [(1, 4, 9), (2, 0, 6), (2, 7.5, 13)]
    assert legend(draw_gantt(*roster)) == ["rest of at least 5", "period", "uncovered"]
    assert rests(Schedule.from_tasks(tasks, rest=5, strict=True), [["a", "b", "c"]]) == []


def test_crew_keep_their_own_names_and_stand_by_base():
    tasks = [(f"{k}{j}", 10 * j, 10 * j + 1) for k in "abc" for j in range(2)]
    places = {name: ("Oslo",) * 2 if "b" in name else ("Rome",) * 2 for name, *_ in tasks}
    result = result_of(Schedule.from_tasks(tasks, rest=5, places=places), [[f"{k}0", f"{k}1"] for k in "abc"])
    chart = chart_of(draw_gantt, replace(result, names=[7, "Kim", 2]))
    assert list(chart.y.ticks.values()) == ["Oslo · Kim", "Rome · 7", "Rome · 2"]
    assert [mark.about["task"] for mark in chart.marks if mark.about][::4] == ["b0", "a0", "c0"]


def test_the_solution_of_a_formulation_is_drawn():
    schedule = Schedule.from_tasks([("a", 0, 2), ("b", 9, 10)], rest=7)
    assert rests(Layered(schedule).solve()) == [(1, 2, 9)]


def test_svg_is_drawn_with_neither_matplotlib_nor_pandas():
    code = (
        "import sys; sys.modules.update(matplotlib=None, pandas=None); import mpcarc, mpcarc.plots as p;"
        "import mpcarc.plots.puzzle, mpcarc.plots.slider, mpcarc.plots.colouring, mpcarc.plots.networks;"
        "figure, axes = p.subplots(1, 2); p.draw_graph(mpcarc.MarkedDAG.from_arcs([(1, 2, True)]), ax=axes[1]);"
        "assert 'data-node=\"2\"' in p.svg(figure)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_picture_that_is_plain_data_is_saved_only_as_svg(tmp_path):
    with as_svg():
        save(result_of(GRAPH, [["a", "b"]]), tmp_path / "cover.svg")
        with pytest.raises(InputError, match="can only be SVG"):
            save(result_of(GRAPH, []), tmp_path / "cover.png")
    assert "2 of 4 nodes covered by 1 path" in written(ElementTree.parse(tmp_path / "cover.svg").iter())


def test_names_stay_text_in_svg_and_identify_their_shapes():
    names = [*AWKWARD[:6], '"><script>', "bell\a"]
    graph = MarkedDAG.from_arcs([(names[0], names[6], True)], nodes=names)
    schedule = Schedule.from_tasks([(name, 0, 9) for name in names], rest=1)
    for kind, parts in [("node", elements(draw_graph, graph)), ("task", elements(draw_gantt, schedule))]:
        assert set(written(parts)) >= set(names[:-1])
        assert {part.get(f"data-{kind}") for part in parts} >= set(names[:-1])
    arcs = [(part.get("data-tail"), part.get("data-head")) for part in elements(draw_graph, graph)]
    assert set(arcs) == {(None, None), (names[0], names[6])}


def test_both_painters_write_the_same_words():
    chart = Chart(Axis("round", ticks=[0, 2]), Axis("$N_E$", ticks={1: "one"}), "A title")
    chart.line([0, 2], [0, 2], label="LP")
    chart.box(0, 1, 0, 1, GREY, text="fits")
    chart.box(1, 1.01, 0, 1, GREY, text="too long")
    assert sorted(written(elements(draw_chart, chart))) == ["0", "2", "A title", "LP", "NE", "fits", "one", "round"]
    figure = draw_chart(chart)
    assert texts(figure) == ["fits"] and legend(figure) == ["LP"] and figure.axes[0].get_ylabel() == "$N_E$"


def test_a_panel_says_where_its_values_lie():
    chart = Chart(Axis(limits=(10, 20)), Axis(limits=(5, 0)))
    chart.text(12, 1, "here")
    parts = elements(draw_chart, chart)
    (panel,) = (part for part in parts if part.get("class") == "chart")
    (text,) = (part for part in parts if written([part]) == ["here"])
    (a, b), (c, d) = (map(float, panel.get(name).split()) for name in ("data-x", "data-y"))
    assert d > 0 and (a + 12 * b, c + d) == pytest.approx((float(text.get("x")), float(text.get("y"))), abs=4)


def test_a_slide_has_no_small_text():
    tasks = [(f"task {k}", k, k + 1 + k % 9) for k in range(30)]
    for draw, subject in [(draw_gantt, Schedule.from_tasks(tasks, rest=5)), (draw_graph, closure_of_path(14, []))]:
        root, *parts = elements(draw, subject, size=(1200, 560), smallest=24)
        zoom = 1200 / float(root.get("viewBox").split()[2])
        assert min(float(part.get("font-size", 99)) for part in parts) * zoom == pytest.approx(24, abs=0.01)


def test_a_table_keeps_its_cells_as_text():
    html = table({"<i>": {"a": 1 / 3, "b": None}, "$x$": {"b": "<b>"}}, corner="&")._repr_html_()
    rows = [[cell.text for cell in row] for row in ElementTree.fromstring(html).iter("tr")]
    assert rows == [["&", "a", "b"], ["<i>", "0.3333", None], ["$x$", None, "<b>"]]


@pytest.mark.parametrize("days", [0, 1e-7, 0.001, 0.3, 2.9, 13, 31, 60, 86, 92, 400, 4000])
def test_dates_get_a_few_distinct_ticks_on_any_horizon(days):
    start = datetime(2026, 1, 30, 8)
    figure = draw_gantt(Schedule.from_tasks([("a", start, start + timedelta(days))], rest="36h"))
    figure.draw_without_rendering()
    ax = figure.axes[0]
    assert "30 Jan 2026" in ax.get_xlabel()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) >= 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    ticks = written(elements(draw_gantt, Schedule.from_tasks([("a", start, start + timedelta(days))], rest="36h")))[:-3]
    assert len(set(ticks)) >= (2 if days > 1e-4 else 1)


@pytest.mark.parametrize(
    "problem",
    [
        MarkedDAG.from_arcs([]),
        MarkedDAG.from_arcs([], nodes=["alone"]),
        MarkedDAG.from_arcs([(u, v, True) for u, v in zip(AWKWARD, AWKWARD[1:], strict=False)]),
        Schedule.from_tasks([], rest="7d"),
        Schedule.from_tasks([("a", 5, 5)], rest=0, period=(5, 5)),
        Schedule.from_tasks([(name, 0, 9) for name in AWKWARD], rest=1),
        Schedule.from_tasks([("a", "2026-03-01T00:00+02:00", "2026-03-02T00:00Z")], rest="90m"),
        Schedule.from_tasks([("a", "2026-01-01", "2026-01-02"), ("open", "2026-02-01", "9999-12-31")], rest="7d"),
        Schedule.from_tasks([("a", 10**18, 10**18 + 1), ("b", 10**18 + 5, 10**18 + 6)], rest=1),
    ],
    ids=repr,
)
def test_odd_problems_are_drawn_on_opaque_white(problem, tmp_path):
    with mpl.rc_context({"savefig.transparent": True, "figure.facecolor": "black", "text.usetex": True}):
        save(mpcarc.solve(problem), tmp_path / "cover.png")
    pixels = np.asarray(Image.open(tmp_path / "cover.png").convert("RGBA"))
    assert pixels[0, 0].tolist() == [255] * 4 and pixels[..., 3].min() == 255 and pixels.min() < 100


def test_names_stay_text():
    names = AWKWARD[:5]
    for figure in (
        draw_graph(MarkedDAG.from_arcs([], nodes=names)),
        draw_gantt(Schedule.from_tasks([(name, 0, 9) for name in names], rest=1)),
    ):
        with mpl.rc_context({"svg.fonttype": "none"}):
            figure.savefig(buffer := BytesIO(), format="svg")
        for name in ["$x_", "$a^^b$", "&lt;b&gt;", "\\frac$1$", "50% &amp; {"]:
            assert f">{name}</text>" in buffer.getvalue().decode()


def test_a_large_graph_keeps_every_node_and_says_how_many_arcs_it_shows():
    n, ends = 3000, np.sort(np.random.default_rng(0).integers(3000, size=(110_000, 2)))
    ends = np.vstack([ends[ends[:, 0] < ends[:, 1]], np.column_stack([np.arange(n - 1), np.arange(1, n)])])
    graph = MarkedDAG.from_arrays(range(n), *ends.T, ends[:, 0] % 50 == 0)
    figure = draw_graph(graph, [range(start, start + 99) for start in range(0, n, 100)])
    shown = sum(len(part.get_paths()) for part in figure.axes[0].collections)
    assert sum(len(dots.get_xdata()) for dots in figure.axes[0].lines) == n and 30 * 98 < shown < 10_000
    assert f"{shown:,} of {graph.arc_count:,} arcs drawn" in legend(figure)
    extended = ExtendedGraph(graph)
    assert "flow" in legend(draw_point(extended, extended.point([range(9)])))


def test_hundreds_of_crew_members_get_a_row_each():
    tasks = [((k, j), 10 * j, 10 * j + 1) for k in range(400) for j in range(2)]
    roster = Schedule.from_tasks(tasks, rest=5), [[(k, 0), (k, 1)] for k in range(400)]
    assert [row for row, *_ in rests(*roster)] == list(range(1, 401))
    figure = draw_gantt(*roster)
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_yticklabels()]
    assert len(boxes) > 10 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_each_format_is_written_the_same_each_time(name, magic, tmp_path):
    versions = []
    for _ in range(2):
        save(result_of(GRAPH, [["a", "b"]]), tmp_path / name)
        versions.append((tmp_path / name).read_bytes())
    assert versions[0] == versions[1] and versions[0].startswith(magic)
    assert [file.name for file in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda folder: save(result_of(GRAPH, []), folder / "a.jpg"), "end the name in one of .png"),
        (lambda folder: save(result_of(GRAPH, []), folder / "missing" / "a.png"), "cannot write"),
        (lambda _: draw_graph(GRAPH, [["a", "z"]]), "'z', which is not in the problem"),
        (lambda _: draw_graph(GRAPH, [["a", "c"]]), "a → c, which is not an arc"),
        (lambda _: draw_graph(GRAPH, pos={"a": (0, 0)}), "no place for the node"),
        (lambda _: draw_gantt(result_of(GRAPH, [])), "needs a schedule"),
        (lambda _: draw_point(ExtendedGraph(GRAPH), [0.5]), "has 11 arcs"),
    ],
)
def test_what_cannot_be_drawn_is_refused(call, message, tmp_path):
    with pytest.raises(InputError, match=message):
        call(tmp_path)
    assert not list(tmp_path.iterdir())


def test_show_and_say_display_once(monkeypatch):
    shown = []
    monkeypatch.setattr(
        pytest.importorskip("IPython.display"), "display", lambda data, **options: shown.append((data, options))
    )
    show(draw_graph(GRAPH), alt="Four nodes.")
    say("""
        Two
        lines""")
    (picture, options), (prose, _) = shown
    assert base64.b64decode(picture["image/png"]).startswith(b"\x89PNG")
    assert options["metadata"]["image/png"]["alt"] == "Four nodes."
    assert prose["text/markdown"] == "Two\nlines"


@pytest.mark.parametrize("text", ["$x_$", "<b>", "a`b", "``", "*a* [b](c)", "a\n\n# b"])
def test_quoted_text_is_one_code_span(text):
    (line,) = pytest.importorskip("markdown_it").MarkdownIt().parseInline(quote(text))
    assert [(token.type, token.content) for token in line.children] == [("code_inline", text.replace("\n", " "))]


@pytest.mark.parametrize(("rest", "words"), [("15797m", "10 days 23 hours 17 minutes"), ("1d", "1 day"), ("0", "0")])
def test_the_legend_gives_the_rest_in_usual_units(rest, words):
    tasks = [("a", "2026-01-01", "2026-01-02"), ("b", "2026-01-20", "2026-01-21")]
    figure = draw_gantt(mpcarc.solve(Schedule.from_tasks(tasks, rest=rest)))
    assert legend(figure) == [f"rest of at least {words}"]
