"""Charts of stored runs. Each takes a frame with the columns of a results table."""

import re
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from mpcarc.errors import InputError
from mpcarc.plots import look, subplots
from mpcarc.plots.style import GREY, INK, PALETTE, literal, method_colours

#: Times below this many seconds are noise, and would make a ratio meaningless.
FLOOR = 0.01
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")
_DASHES = ((), (4, 1.5), (1, 1), (3, 1.2, 1, 1.2), (7, 2))


def proof_times(runs: pd.DataFrame) -> pd.DataFrame:
    """CPU seconds to a proof, by instance and method: infinite with no proof, and empty with no run."""
    if runs.empty or runs.duplicated(["instance", "method"]).any():
        raise InputError("there is no run to draw, or a method ran twice on one instance; pass tables.scored(runs)")
    seconds = runs["cpu_seconds"].clip(lower=FLOOR).where(runs["status"] == "optimal", np.inf)
    table = runs.assign(seconds=seconds, method=runs["method"].astype(str))
    return table.pivot(index="instance", columns="method", values="seconds")[table["method"].unique()]


def cactus_and_profile(runs: pd.DataFrame) -> Figure:
    """The proofs within each time, and within each factor of the fastest method's time, over every instance."""
    times = proof_times(runs)
    ran = {name: f" (ran {count} of {len(times)})" for name, count in times.count().items() if count < len(times)}
    labels = [literal(name, 40) + ran.get(name, "") for name in times]
    columns = min(3, max(1, 56 // max(map(len, labels))))
    longest = max(_largest(runs[["time_limit"]]), 1.1 * _largest(times), 2 * FLOOR)
    ratios = times.div(times.min(axis=1), axis=0).fillna(np.inf)  # an instance that none proves counts against all
    with look():
        figure, (cactus, profile) = subplots(2, height=6.9 + 0.25 * len(labels) / columns)
        _steps(cactus, times, FLOOR, longest, scale=1)
        cactus.set(xlabel="CPU seconds allowed for each run", ylabel=f"instances proven, of {len(times)}")
        cactus.yaxis.set_major_locator(MaxNLocator(integer=True))
        _steps(profile, ratios, 1, 1.5 * max(2, _largest(ratios)), scale=100 / len(times))
        profile.set(xlabel="time allowed, as a multiple of the fastest method's", ylabel="instances proven (%)")
        figure.legend(cactus.lines, labels, loc="outside lower center", ncols=columns, handlelength=2.8)
    return figure


def bound_comparison(
    runs: pd.DataFrame, column: str = "%bound-gap", label: str = "bound below the optimum (%)"
) -> Figure:
    """A dot for each run's gap, by set and method, and a bar at each mean. It takes the frame of ``tables.scored``."""
    with look():
        figure, panels = _dots_by_set(runs.dropna(subset=column), "method", column)
        for ax, values in panels:
            ax.plot(values.mean(), range(len(values)), "|", color=INK, markersize=13, markeredgewidth=2)
        ax.set_xlabel(label)
    return figure


def ladder_plot(runs: pd.DataFrame) -> Figure:
    """A dot at the time of each proof, by set and by the further column ``rung``, and at the right their count."""
    seconds = runs["cpu_seconds"].clip(lower=FLOOR).where(runs["status"] == "optimal")
    builds_on = runs["method"].astype(str).str.replace(r"\+tcset|:.*", "", regex=True)  # which gives a rung its colour
    with look():
        figure, panels = _dots_by_set(runs.assign(seconds=seconds, method=builds_on), "rung", "seconds")
        for ax, values in panels:
            ax.set_title(f"proven, of {values.size().max()}", loc="right", size=10.5, x=1.1)
            for place, count in enumerate(values.count()):
                ax.text(1.1, place, str(count), transform=ax.get_yaxis_transform(), ha="right", va="center")
        ax.set(xscale="log", xlabel="CPU seconds to a proof")
        ax.set_xlim(0.8 * FLOOR, 1.2 * _largest(runs[["time_limit", "cpu_seconds"]]))
        ax.xaxis.set_major_formatter(_PLAIN)
    return figure


def selection_plot(draws: pd.DataFrame) -> Figure:
    """The gap of each candidate for A.2, in nodes, the kept ones set apart. It takes ``tables.selection_table``."""
    places, groups = pd.factorize(draws["group"])
    dots = draws.assign(x=draws["gap"] / draws["n"], y=places + _spread(len(draws)))
    with look():
        figure, ax = subplots(height=4.4)
        ax.scatter("x", "y", data=dots[~dots["kept"]], s=16, color=GREY, linewidths=0, label="left out")
        ax.scatter("x", "y", data=dots[dots["kept"]], s=20, color=PALETTE[0], marker="D", label="kept")
        ax.set_yticks(range(len(groups)), groups)
        ax.set(xlabel="optimum less the LP bound, in nodes", ylim=(len(groups) - 0.5, -0.5))
        ax.legend(loc="upper right")
    return figure


def _dots_by_set(runs: pd.DataFrame, row: str, value: str) -> tuple[Figure, list[tuple[Axes, Any]]]:
    """A panel for each set, with a row of dots for each ``row``, in the order in which they come."""
    if runs.empty:
        raise InputError("there is no run to draw; choose other runs")
    colours = method_colours(runs["method"].unique())
    by_set = runs.groupby("set", observed=True, sort=False)
    rows = by_set[row].nunique()
    height = 0.6 + (0.45 + 0.27 * rows).sum()
    figure, axes = subplots(len(rows), height=height, sharex=True, squeeze=False, height_ratios=rows.tolist())
    panels = []
    for (name, in_set), ax in zip(by_set, axes[:, 0], strict=True):
        by_row = in_set.groupby(row, observed=True, sort=False)
        for place, (_, found) in enumerate(by_row):
            x = found[value].dropna()
            ax.scatter(x, place + _spread(len(x)), s=16, color=colours[found["method"].iloc[0]], alpha=0.75, lw=0)
        ax.set_yticks(range(len(by_row)), [literal(text, 40) for text in in_set[row].unique()])
        ax.set_ylim(len(by_row) - 0.5, -0.5)
        ax.set_title("Set " + re.sub(r"(?<=^[AB])(?=\d)", ".", str(name)), loc="left")
        panels.append((ax, by_row[value]))
    return figure, panels


def _spread(count: int) -> Any:
    """Offsets that keep the dots of a row apart, the same each time."""
    return 0.5 * (np.arange(count) * 0.618 % 1 - 0.5)


def _steps(ax: Axes, values: pd.DataFrame, low: float, high: float, scale: float) -> None:
    """For each column, how many of its values are at most x. Dashes tell curves apart where colours cannot."""
    colours = method_colours(values.columns)
    for (method, column), dashes in zip(values.items(), cycle(_DASHES), strict=False):
        x = np.unique([low, *column[np.isfinite(column)], high])
        y = scale * np.searchsorted(np.sort(column), x, side="right")
        ax.step(x, y, where="post", color=colours[str(method)], dashes=dashes)
    ax.set(xscale="log", xlim=(low, high), ylim=(-0.02 * scale * len(values), 1.03 * scale * len(values)))
    ax.xaxis.set_major_formatter(_PLAIN)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    ax.xaxis.set_minor_formatter(NullFormatter())


def _largest(values: pd.DataFrame) -> float:
    return float(np.max(values.to_numpy(), where=np.isfinite(values.to_numpy()), initial=0))
