"""Seeded instances: the benchmark by name, and new ones from parameters.

These are new draws in the manner of the paper's section 6.1. Sets B and B2 are synthetic.
"""

from mpcarc.generators.benchmark import Entry, entries, instance, optimum, solution
from mpcarc.generators.deep import deep_graph
from mpcarc.generators.graphs import random_graph
from mpcarc.generators.schedules import airline_month, crowded_month, random_schedule

__all__ = [
    "Entry",
    "airline_month",
    "crowded_month",
    "deep_graph",
    "entries",
    "instance",
    "optimum",
    "random_graph",
    "random_schedule",
    "solution",
]
