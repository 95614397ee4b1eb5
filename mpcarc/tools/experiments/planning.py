"""Which runs to make: every method on every instance that it can take."""

import logging
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any

import mpcarc
from mpcarc.backends import PACKAGES
from mpcarc.errors import InputError, check_choice, positive
from mpcarc.files import Files, paths_of
from mpcarc.generators.benchmark import PAPER_SETS, entries, entry, is_schedule
from mpcarc.methods import plugins
from mpcarc.methods.branch_and_cut_options import Options
from mpcarc.methods.table import METHODS
from mpcarc.problem import Schedule
from mpcarc.tools.experiments.own import OwnCode, OwnInstance, pack, read_instances, source_of
from mpcarc.tools.experiments.store import FORMAT, OWN_SET
from mpcarc.tools.experiments.variants import RULE_OPTIONS, canonical, options, parts

CLOCKS = ("wall", "cpu")
Names = str | Iterable[str]


@dataclass(frozen=True)
class Run:
    """One method on one instance, with every setting that can change the outcome.

    Attributes
    ----------
    clock : {"wall", "cpu"}
        What the time limit counts.
    shuffle : int
        If not 0, the seed of another order of the nodes. The problem stays the same, and the search's luck changes.
    """

    instance: str
    method: str
    solver: str = "auto"
    time_limit: float = 60.0
    memory_limit_mb: float | None = None
    clock: str = "wall"
    shuffle: int = 0
    file: OwnInstance | None = None
    code: tuple[OwnCode, ...] = ()


def describe(run: Run) -> dict[str, Any]:
    """The columns of the results table that are known before a run starts."""
    asked = ("instance", "method", "solver", "time_limit", "memory_limit_mb", "clock", "shuffle")
    row = {"format": FORMAT, "mpcarc": mpcarc.__version__} | {key: getattr(run, key) for key in asked}
    row["source"] = source_of(run.code)
    if run.file:
        row |= {"checksum": run.file.checksum, "rules": run.file.rules}
        return row | {"set": OWN_SET, "group": run.instance, "n": run.file.problem.n}
    return row | {key: getattr(entry(run.instance), key) for key in ("set", "group", "n", "seed", "checksum")}


def plan(
    sets: Names | None = None,
    methods: Names = "auto",
    solvers: Names = "auto",
    *,
    time_limit: float = 60.0,
    first: bool = False,
    max_nodes: int | None = None,
    instances: Names | None = None,
    files: Files | None = None,
    plugin: Files | None = None,
    clock: str = "wall",
    **rules: Any,
) -> list[Run]:
    """Every method with every solver on every instance. A warning names the pairs that cannot run.

    Parameters
    ----------
    sets, methods, solvers : list of str, or text with commas
        With no ``sets``, ``instances`` or ``files``, the paper's four sets run.
    time_limit : float
        Seconds for each run.
    first : bool
        Take only the first instance of each group.
    max_nodes : int, optional
        Leave out larger instances.
    instances : list of str, optional
        Names to take in place of whole sets.
    files : path or list of paths, optional
        Your own instances, as files or folders. Each is named after its file's stem.
    plugin : path or list of paths, optional
        Python files with your own methods: ``f2+NAME`` for a function ``separate_NAME``, and a formulation under
        its class name in lower case.
    clock : {"wall", "cpu"}
        What the limit counts. With ``cpu``, other load on the machine does not decide which runs finish.
    **rules
        How to read ``files``: the keywords of :func:`mpcarc.read`, such as ``rest="7d"``, and ``cover_all``.

    Examples
    --------
    >>> [run.instance for run in plan("B", "f2+tc", first=True, max_nodes=150)]
    ['B-85-1', 'B-150-1']
    """
    check_choice("clock", clock, CLOCKS)
    limit = positive("the time limit", time_limit)
    code = _code_of([canonical(name) for name in split(methods)], plugin)
    default_sets = PAPER_SETS if files is None else ()
    lines = entries(split(sets or default_sets)) if instances is None else map(entry, split(instances))
    chosen: list[tuple[str, int, OwnInstance | None]]
    chosen = [(line.name, line.n, None) for line in lines if line.number == 1 or not first]
    chosen += [(file.name, file.problem.n, file) for file in read_instances(files, **rules)]
    chosen = [(name, n, file) for name, n, file in chosen if max_nodes is None or n <= max_nodes]
    if not chosen:
        raise InputError("no instance is left; name a set, or raise the most nodes")

    runs = [
        Run(name, variant, solver, limit, clock=clock, file=file, code=code[variant])
        for (name, _, file), variant, solver in product(chosen, code, solver_names(solvers))
    ]
    obstacles = {run: obstacle(run) for run in runs}
    left_out = Counter((run.method, reason) for run, reason in obstacles.items() if reason)
    if left_out.total() == len(obstacles):
        raise InputError(f"nothing can run: {'; '.join(reason for _, reason in left_out) or 'name a method'}")
    for (method, reason), count in left_out.items():
        logging.getLogger("mpcarc").warning("%d of the runs of %s are left out: %s", count, method, reason)
    return [run for run, reason in obstacles.items() if not reason]


def _code_of(variants: list[str], plugin: Files | None) -> dict[str, tuple[OwnCode, ...]]:
    """Check each variant's name, and find the plug-ins that define it. An edit to any other leaves its runs valid."""
    everything = plugins.load(plugin)
    defined = {pack(file): plugins.load(file) for file in paths_of(plugin)}
    found = {}
    for variant in variants:
        chosen = options(variant, everything)
        used = {chosen["method"], *chosen.get("cuts", ())}
        found[variant] = tuple(code for code, own in defined.items() if used & {*own.methods, *own.families})
    return found


def obstacle(run: Run) -> str | None:
    """Why this run cannot be made, or None if it can."""
    name, _, words = parts(run.method)
    method = METHODS.get("f2" if name == "lp" else name)
    problem = run.file.problem if run.file else None
    has_times = isinstance(problem, Schedule) if run.file else is_schedule(run.instance)
    if method and not method.takes_graph and not has_times:
        return f"{name} needs a schedule"
    if method and not method.takes_period and getattr(problem, "period", None) is not None:
        return f"{name} takes no period"
    rules = dict(RULE_OPTIONS[word] for word in words if word in RULE_OPTIONS)
    return Options(**rules).obstacle(run.solver) if name == "f2" and "lp" not in words else None


def split(names: Names) -> list[str]:
    """A list of names, also from text with commas."""
    return [name.strip() for name in (names.split(",") if isinstance(names, str) else names) if name.strip()]


def solver_names(names: Names) -> list[str]:
    """Refuse an unknown solver."""
    for name in split(names) or [""]:
        check_choice("solver", name, ["auto", *PACKAGES])
    return split(names)
