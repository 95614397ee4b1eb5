"""Set D: instances unlike the paper's, some of which are open. A name reads ``D-KIND-NODES-1``."""

from collections.abc import Callable

import numpy as np

from mpcarc.files import shipped
from mpcarc.generators import rotas, shapes
from mpcarc.generators.deep import deep_graph
from mpcarc.generators.graphs import node_names, random_graph
from mpcarc.generators.schedules import airline_month
from mpcarc.problem import MarkedDAG, Problem

#: Each kind as a function of the nodes and the seed. The numbers are shares of marked arcs, or hours of rest.
KINDS: dict[str, Callable[[int, int], Problem]] = {
    "scatter": lambda n, seed: shapes.scatter(n, 0.1, seed),
    "hubs": lambda n, seed: shapes.hubs(n, 0.03, seed),
    "dense": lambda n, seed: random_graph(n, min(60 / n, 0.3), max(0.0005, 0.2 / n), seed),
    "deep": lambda n, seed: deep_graph(n, max(0.008, 2 / n), seed),
    "band": lambda n, seed: shapes.band(n, 0.05, seed),
    "thin": lambda n, seed: shapes.thin(n, 0.05, seed),
    "strands": lambda n, seed: shapes.strands(n, max(0.05, 20 / n), seed),
    "levels": lambda n, seed: shapes.levels(n, 0.4 / n**0.5, seed),
    "airports": lambda n, seed: shapes.airports(n, max(0.008, 2 / n), seed),
    "grid": lambda n, seed: shapes.grid(n, 0.7 / n**0.5, seed),
    "cube": lambda n, seed: shapes.cube(n, 0.3 / n ** (1 / 3), seed),
    "islands": lambda n, seed: shapes.islands(n, 0.15, seed),
    "bridges": lambda n, seed: shapes.bridges(n, 0.3, seed),
    "gadgets": shapes.gadgets,
    "shifts": lambda n, seed: rotas.shifts(n, 48, seed),
    "season": lambda n, seed: rotas.season(n, 700, seed),
    "waves": lambda n, seed: rotas.waves(n, 240, seed),
    "month": lambda n, seed: airline_month(n, seed, rest="2d"),
}
SCHEDULES = ("shifts", "season", "waves", "month")
SEED = 2026

_SIZES = {
    "scatter": (2000, 20_000),
    "hubs": (1000, 10_000),
    "dense": (500, 1000, 3000),
    "deep": (500, 1000, 3000, 20_000),
    "band": (1000, 5000),
    "thin": (1200, 3000),
    "strands": (3000, 20_000),
    "levels": (400, 1600, 4900),
    "airports": (500, 2000),
    "grid": (225, 400, 900, 2500),
    "cube": (343, 1000, 3375),
    "islands": (1500, 15_000),
    "bridges": (200, 5000),
    "gadgets": (300, 900, 3000),
    "gradient": (10_869,),
    "cells": (3316,),
    "diseases": (27_990,),
    "shifts": (3000,),
    "season": (3000,),
    "waves": (2000,),
    "month": (20_000,),
}
NAMES = tuple(f"D-{kind}-{n}-1" for kind, sizes in _SIZES.items() for n in sizes)


def kind_of(name: str) -> str:
    """The kind in an instance's name."""
    return name.split("-")[1]


def draw(name: str) -> Problem:
    """Draw an instance of set D from its seed. One of another kind than ``KINDS`` is a public graph, and is stored.

    >>> draw("D-grid-225-1").n
    225
    """
    _, kind, n, _ = name.split("-")
    if kind in KINDS:
        return KINDS[kind](int(n), SEED)
    tails, heads, marks = np.loadtxt(shipped("data", "set-d", f"{name}.csv.gz"), int, delimiter=",", skiprows=1).T
    return MarkedDAG.from_arrays(node_names(int(n)), tails - 1, heads - 1, marks == 1)
