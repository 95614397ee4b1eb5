"""Separators for a solver or a cut loop: the paper's, and any choice of families."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mpcarc.arrays import Floats
from mpcarc.cuts.antichains import SETS
from mpcarc.cuts.cut import Cut
from mpcarc.cuts.marked_reachability import separate_a_grc
from mpcarc.cuts.paths import separate_ipc, separate_tic
from mpcarc.cuts.reachability import separate_rc
from mpcarc.cuts.tournaments import separate_tc_set, separate_tournaments
from mpcarc.errors import check_choice
from mpcarc.model import Row
from mpcarc.problem.extended import ExtendedGraph

Separation = Callable[[ExtendedGraph, Floats], Iterable[Row]]


@dataclass(frozen=True)
class Family:
    """A named family of cuts, with its function ``separate(extended, y)``."""

    separate: Callable[..., list[Cut]]
    summary: str
    chooses_sets: bool = False  # the function also takes ``sets``

    def separation(self, sets: str) -> Callable[[ExtendedGraph, Floats], list[Cut]]:
        """The function, with this way to choose sets if it has that choice."""
        return partial(self.separate, sets=sets) if self.chooses_sets else self.separate


#: The one table of families. ``solve``, the command line and the experiments all read it.
FAMILIES = {
    "tc": Family(separate_tournaments, "infeasible paths, lifted to TC-I and TC-II"),
    "agrc": Family(separate_a_grc, "A-GRC", chooses_sets=True),
    "rc": Family(separate_rc, "RC±, RC− and RC+", chooses_sets=True),
    "tcset": Family(separate_tc_set, "the set form of TC-I, which is not in the paper"),
}
#: The paper's families, the cheapest first.
PAPER = ("tc", "agrc", "rc")


def listed(families: Any) -> list[Any]:
    """Families as a list, from one function, from text with commas, or from any sequence."""
    if callable(families):
        return [families]
    return families.replace(",", " ").split() if isinstance(families, str) else list(families or ())


def in_order(families: Iterable[str]) -> tuple[str, ...]:
    """These names of ``FAMILIES``, in the order in which they are tried."""
    names = listed(families)
    for name in names:
        check_choice("family of cuts", name, FAMILIES)
    return tuple(name for name in FAMILIES if name in names)


class PaperSeparator:
    """The separator of the paper's branch-and-cut. It keeps no state, so a point gets the same answer every time.

    An integral point is checked against TIC and IPC. A fractional one is tried on the chosen families, the cheapest
    first, until one of them yields cuts. A family that is not the paper's is tried at every fractional point.

    Parameters
    ----------
    extended : ExtendedGraph
    families : sequence of str, or text with commas
        Any of "tc" (IPC lifted to TC-I and TC-II), "agrc" (A-GRC), "rc" (RC±, RC− and RC+) and "tcset" (the set
        form of TC-I).
    sets : {"greedy", "exact"}
        How A-GRC and the RC cuts choose their conflicting nodes: by GWMIN, or as a heaviest antichain.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> extended = ExtendedGraph(MarkedDAG.from_arcs([("a", "b", True)]))
    >>> PaperSeparator(extended).separate(extended.point([[0]]), integral=True)
    [<TIC: y(a,b) >= y(0,a) + y(0,b)>, <IPC: y(0,a) + y(a,t) <= 1>]
    """

    def __init__(self, extended: ExtendedGraph, families: Iterable[str] = PAPER, sets: str = "greedy") -> None:
        check_choice("way to choose sets", sets, SETS)
        self.extended = extended
        self.families = in_order(families)
        self.sets = sets

    def separate(self, x: Floats, integral: bool) -> list[Cut]:
        """Cuts that ``x`` violates. If ``integral``, there are none only when each of its paths has a marked arc."""
        y = np.asarray(x, dtype=float)
        if integral:
            y = np.rint(y)
            return separate_tic(self.extended, y) + separate_ipc(self.extended, y)
        cuts: list[Cut] = []
        for name in self.families:
            if not cuts or name not in PAPER:
                cuts += FAMILIES[name].separation(self.sets)(self.extended, y)
        return cuts


class Combined:
    """A separator that runs all the given ``separate_...`` functions at every point, and TIC and IPC before them.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> from mpcarc.cuts import separate_a_rc
    >>> extended = ExtendedGraph(MarkedDAG.from_arcs([("a", "b", True)]))
    >>> [cut.family for cut in Combined(extended, separate_a_rc).separate(extended.point([[0]]) / 2, False)]
    ['TIC', 'A-RC']
    """

    def __init__(self, extended: ExtendedGraph, *separations: Separation) -> None:
        self.extended = extended
        self.separations = (separate_tic, separate_ipc, *separations)

    def separate(self, x: Floats, integral: bool) -> list[Row]:
        """Cuts that ``x`` violates."""
        return [cut for separation in self.separations for cut in separation(self.extended, x)]
