"""What every formulation can do: be built, relaxed, solved and written to a file."""

from abc import ABC, abstractmethod
from functools import cached_property
from math import inf
from os import PathLike
from time import monotonic
from typing import Any

from mpcarc.arrays import Floats, Paths
from mpcarc.backends.base import Vertex
from mpcarc.errors import InputError, InvalidCover, seconds_of
from mpcarc.formulations.solving import Incumbent, Solution, cutting_planes, optimise
from mpcarc.model import Model, ModelBuilder, Row
from mpcarc.problem import Problem, as_problem, verify
from mpcarc.problem.covers import named


class Formulation(ABC):
    """A problem written as an integer program, with the way back from a solution to paths.

    A subclass writes :meth:`formulate` and :meth:`decode`. To change one of ours, override ``formulate``, call
    ``super()``, and add rows or replace the objective.

    Attributes
    ----------
    problem : MarkedDAG or Schedule
        Set by the constructor, which a subclass calls as ``super().__init__(problem)``.

    Examples
    --------
    >>> from mpcarc import MarkedDAG
    >>> from mpcarc.formulations.layered import Layered
    >>> class OnePath(Layered):
    ...     def formulate(self, model):
    ...         super().formulate(model)
    ...         model.constrain("cap", 1, (0, model["f"][self.starts], 1), upper=1)
    >>> graph = MarkedDAG.from_arcs([("a", "b", True), ("c", "d", True), ("d", "e", False)])
    >>> OnePath(graph).solve().paths
    [['c', 'd', 'e']]
    """

    problem: Problem
    #: A comment for the top of the model's file.
    note = ""

    def __init__(self, problem: Any = None) -> None:
        if problem is not None:
            self.problem = as_problem(problem)

    @cached_property
    def model(self) -> Model:
        """The integer program, built at its first use. A subclass may also assign one."""
        builder = ModelBuilder()
        self.formulate(builder)
        return builder.build()

    def formulate(self, model: ModelBuilder) -> None:
        """Write the variables, the rows and the objective."""
        raise InputError(f"{type(self).__name__} has no model; give it a method formulate(self, model)")

    @abstractmethod
    def decode(self, x: Floats) -> Paths:
        """The paths of an integer solution, as node numbers."""

    def lazy_rows(self, x: Floats) -> list[Row]:
        """Rows that the model leaves out, and that the integer solution ``x`` violates. Most models have none."""
        return []

    def exact_model(self) -> Model:
        """The model that :meth:`solve` solves."""
        return self.model

    def relax(self, solver: str = "highs") -> Vertex:
        """Solve the LP relaxation, whose ``value`` is the bound and whose ``x`` is the fractional solution."""
        vertex, _ = next(cutting_planes(self.model, solver))
        return vertex

    def solve(self, solver: str = "highs", *, time_limit: float | None = None) -> Solution:
        """Solve the integer program under its own objective, and verify the paths.

        Parameters
        ----------
        solver : {"highs", "scip", "gurobi"}
        time_limit : float, optional
            Seconds. The solver runs in this process, and may overrun them on a large model.
        """
        if not hasattr(self, "problem"):
            raise InputError(f"{type(self).__name__} does not know its problem; call super().__init__(problem)")
        deadline = monotonic() + seconds_of(time_limit)
        model = self.exact_model()
        best = Incumbent(model.cost, remaining=lambda: max(0.0, deadline - monotonic()))
        try:
            optimise(model, self.lazy_rows, solver, best, gap=0.0)
            status = "optimal" if best.is_optimal() else "time_limit"
        except KeyboardInterrupt:
            status = "interrupted"
        if best.x is None:
            return Solution("infeasible" if best.lower == inf else status, [], inf, best.lower, None, self.problem)
        paths = named(self.problem, verified_paths(self, best.x, self.problem))
        bound = best.value if status == "optimal" else best.lower
        return Solution(status, paths, best.value, bound, best.x, self.problem)

    def write(self, file: str | PathLike[str]) -> None:
        """Write the model as an ``.lp`` or ``.mps`` file, with names that say which node or arc a column is."""
        from mpcarc.backends.highs import write_model

        write_model(self.model, file, self.note)


def verified_paths(formulation: Formulation, x: Floats, problem: Problem) -> Paths:
    """The paths of a solution, once the verifier has accepted them."""
    name = type(formulation).__name__
    paths = list(map(list, formulation.decode(x)))
    if not all(node in range(problem.n) for path in paths for node in path):
        raise InputError(f"{name}.decode must give paths of node numbers, from 0 to {problem.n - 1}")
    paths = sorted(list(map(int, path)) for path in paths)
    try:
        verify(problem, named(problem, paths))
    except InvalidCover as error:
        raise InvalidCover(f"{name} allows a cover that is not feasible: {error}; correct its rows") from None
    return paths
