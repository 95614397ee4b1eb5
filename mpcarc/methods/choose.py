"""From a caller's arguments to a method that has run: look its name up, check what goes with it, and start it."""

import inspect
from typing import Any

from mpcarc.backends import plain
from mpcarc.cuts.separator import FAMILIES, Separation, listed
from mpcarc.errors import InputError
from mpcarc.formulations.base import Formulation
from mpcarc.formulations.layered import Layered
from mpcarc.formulations.timeline import Timeline
from mpcarc.methods import plugins
from mpcarc.methods.branch_and_cut_options import Options
from mpcarc.methods.own import own_method, run_own
from mpcarc.methods.table import METHODS, Method
from mpcarc.problem import Problem, Schedule
from mpcarc.problem.covers import coverable
from mpcarc.problem.parts import independent_parts
from mpcarc.search.state import Search
from mpcarc.theory.closure import is_closure
from mpcarc.theory.full_cover import full_cover_paths


def run_method(
    problem: Problem, search: Search, method: Any, solver: str, plugin: plugins.PluginSource, settings: dict[str, Any]
) -> None:
    """Run one method on a search. ``settings`` are the arguments of branch-and-cut's ``Options``."""
    loaded = plugins.load(plugin)
    name, chosen = find_method(method, loaded)
    shipped, own = _find_families(settings.get("cuts"), loaded)
    options = Options(**{**settings, "cuts": shipped})
    _check_options(name, solver, options, own_cuts=bool(own))
    _check_problem(name, chosen, problem, search.max_paths)
    search.method = name

    most_covered = int(coverable(problem).sum())
    if problem.n == 1 or not most_covered:  # one task can cover itself within a period, at the empty cover's objective
        search.paths = [[0]] * most_covered
        search.bound = 0
        return
    if search.wants_full_cover:
        _decide_full_cover(problem, search, most_covered)

    if own or options.separator is not None or chosen is not METHODS.get(name):
        with plugins.blaming(loaded.files):
            run_own(problem, search, chosen, solver, options, own)
    else:
        chosen.run(problem, search, solver, options)
    search.raise_bound(1 - problem.n * most_covered)


def write_model(
    problem: Problem, method: Any, plugin: plugins.PluginSource, file: str, max_paths: int | None = None
) -> None:
    """Write a method's model. For a method that has none of its own, write the smallest that is complete."""
    loaded = plugins.load(plugin)
    name, chosen = find_method(method, loaded)
    _check_problem(name, chosen, problem, max_paths)
    kind: Any = chosen.formulation or (Timeline if isinstance(problem, Schedule) else Layered)
    with plugins.blaming(loaded.files):
        (kind(problem, max_paths) if max_paths else kind(problem)).write(file)


def find_method(method: Any, loaded: plugins.Plugins) -> tuple[str, Method]:
    """The method of a name or of a user's class, and its name."""
    if inspect.isclass(method) and issubclass(method, Formulation):
        return method.__name__.lower(), own_method(method)
    if isinstance(method, str) and method in METHODS:
        return method, METHODS[method]
    if isinstance(method, str) and method.lower() in loaded.methods:
        return find_method(loaded.methods[method.lower()], loaded)
    names = ", ".join([*METHODS, *loaded.methods])
    raise InputError(f"there is no method {method!r}; choose from {names}, or define one and name its file in --plugin")


def _find_families(cuts: Any, loaded: plugins.Plugins) -> tuple[tuple[str, ...], dict[str, Separation]]:
    """The names of the package's families, and the user's own by name."""
    shipped = []
    own: dict[str, Separation] = {}
    for family in listed(cuts):
        name = str(getattr(family, "__name__", "user") if callable(family) else family).strip().lower()
        if callable(family):
            name = name.removeprefix("separate_")
            own[f"{name}{len(own) + 1}" if name in own else name] = family
        elif name in loaded.families:
            own[name] = loaded.families[name]
        elif name in FAMILIES:
            shipped.append(name)
        elif name:
            raise InputError(
                f"there is no family of cuts {name!r}; choose from {', '.join([*FAMILIES, *loaded.families])}, "
                f"or define separate_{name} and name its file in --plugin"
            )
    return tuple(shipped), own


def _check_options(name: str, solver: str, options: Options, own_cuts: bool) -> None:
    plain(solver)  # refuses an unknown name
    given = [option for option, default in vars(Options()).items() if getattr(options, option) != default]
    if name != "f2" and (own_cuts or given):
        option = "cuts" if own_cuts else given[0]
        flag = option if option == "separator" else "--" + option.replace("_", "-")
        raise InputError(f"{flag} is an option of branch-and-cut; add --method f2")
    if name == "f2" and (obstacle := options.obstacle(solver)):
        raise InputError(f"{obstacle}; use --solver scip or auto")


def _check_problem(name: str, method: Method, problem: Problem, max_paths: int | None) -> None:
    if max_paths and not method.takes_max_paths:
        raise InputError(f"--method {name} takes no --max-paths; use --method auto, layered or timeline")
    if not method.takes_graph and not isinstance(problem, Schedule):
        raise InputError(f"--method {name} needs a schedule, and this is a graph; use --method layered")
    if not method.takes_period and isinstance(problem, Schedule) and problem.period:
        raise InputError(f"--method {name} knows no rest outside an arc, so it takes no --period; use --method auto")
    if name == "closure" and not is_closure(problem):
        raise InputError("--method closure needs an arc between every two nodes, as in a path's closure; use auto")


def _decide_full_cover(problem: Problem, search: Search, most_covered: int) -> None:
    """Rule a full cover out where that is easy. At each base one flow decides, and otherwise gives one."""
    n = problem.n
    if most_covered < n:
        search.raise_bound(1 - n * most_covered)
    elif isinstance(problem, Schedule) and (problem.has_bases or not problem.places) and search.remaining():
        cover = []
        for tasks in independent_parts(problem):
            paths = full_cover_paths(problem.restricted(tasks))
            if paths is None:
                return search.raise_bound(1 - n * (n - 1))
            cover += [tasks[path].tolist() for path in paths]
        search.offer(cover)
