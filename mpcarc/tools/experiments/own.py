"""The reader's instances and plug-ins, packed so that a worker needs no disk in common with us."""

import ast
import hashlib
import logging
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mpcarc.errors import InputError, printable
from mpcarc.files import Files, paths_of
from mpcarc.generators.benchmark import checksum
from mpcarc.io import read
from mpcarc.io.gerad import gerad_files
from mpcarc.io.options import FOR_SCHEDULES
from mpcarc.problem import Problem, Schedule
from mpcarc.tools.experiments.store import holds_runs

#: Beside some schedules, it gives each its own rest, in lines such as ``"may.csv" = "7d"``.
RESTS = "rests.toml"
_SUFFIXES = ".csv .tsv .tab .txt .edges .xlsx .xlsm .json .graphml .xml .gml .dot .gv".split()
_DEFAULTS = {"header": True}  # every other rule is off by default


@dataclass(frozen=True)
class OwnInstance:
    """A file, read under its rules. The checksum changes with the file, and with the problem that the rules make."""

    name: str
    checksum: str
    rules: str
    cover_all: bool
    problem: Problem = field(compare=False)


@dataclass(frozen=True)
class OwnCode:
    """A plug-in and the neighbours that it imports, each with its name in their folder. The plug-in comes first."""

    digest: str
    sources: dict[Path, bytes] = field(repr=False, compare=False)

    def unpack(self, folder: Path) -> Path:
        """Write the sources under this folder, and return the plug-in's place."""
        files = [folder / self.digest / name for name in self.sources]
        for file, source in zip(files, self.sources.values(), strict=True):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(source)
        return files[0]


def read_instances(given: Files | None, **rules: Any) -> list[OwnInstance]:
    """Read these files, and those in these folders. A graph among schedules is spared the schedules' rules."""
    rules = {key: value for key, value in rules.items() if value is not None and value is not _DEFAULTS.get(key, False)}
    if given is None and rules:
        flag = min(rules).replace("_", "-").replace("header", "no-header")
        raise InputError(f"--{flag} is a rule for your own files, and the benchmark has its own; leave it out")
    files: dict[str, Path] = {}
    for file in (file for path in paths_of(given) for file in _instance_files(path) if file.name != RESTS):
        name = printable(file.resolve().name if file.is_dir() else file.stem, "?")
        if files.setdefault(name, file).resolve() != file.resolve():
            raise InputError(f"{files[name]} and {file} would both be called {name}; rename one")
    if given is not None and not files:
        raise InputError("these folders hold no instance; give files, or a folder of graphs and schedules")
    found = [_read_instance(name, file, **rules) for name, file in files.items()]
    unused = [key for key in FOR_SCHEDULES if key in rules]
    if unused and not any(isinstance(instance.problem, Schedule) for instance in found):
        raise InputError(f"these files are graphs, and --{unused[0]} applies only to schedules; leave it out")
    return found


def _instance_files(path: Path) -> Iterator[Path]:
    if not path.is_dir() or gerad_files(path):
        yield path
        return
    for inside in sorted(path.iterdir()):
        if inside.name.startswith((".", "~$", "__pycache__", RESTS)):
            continue
        if inside.is_dir() or (inside.suffix.lower() in _SUFFIXES and not holds_runs(inside)):
            yield from _instance_files(inside)
        else:
            logging.getLogger("mpcarc").warning("%s is left out; to read it as an instance, name it too", inside)


def read_rests(folder: Path) -> dict[str, Any]:
    """The rest of each file that the folder lists."""
    try:
        return tomllib.loads((folder / RESTS).read_text(encoding="utf-8-sig")) if (folder / RESTS).exists() else {}
    except (OSError, ValueError) as error:
        raise InputError(f'cannot read {folder / RESTS}: {error}; write lines such as "may.csv" = "7d"') from None


def _read_instance(name: str, file: Path, cover_all: bool = False, **rules: Any) -> OwnInstance:
    if rest := read_rests(file.parent).get(file.name):
        rules = {"rest": str(rest)} | rules
    try:
        problem = read(file, **rules)
    except InputError as error:
        if "applies only to schedules" not in str(error):
            raise
        rules = {key: value for key, value in rules.items() if key not in FOR_SCHEDULES}
        problem = read(file, **rules)
    gaps = (problem.connection, problem.strict, problem.period) if isinstance(problem, Schedule) else (0, False, None)
    places = problem.places if isinstance(problem, Schedule) else ()
    meaning = repr((checksum(problem), *gaps, cover_all, *places)).encode()
    contents = [part.read_bytes() for part in gerad_files(file) or [file]]
    stated = sorted((rules | ({"cover_all": True} if cover_all else {})).items())
    text = printable(" ".join(f"{key}={value}" for key, value in stated), "?")
    return OwnInstance(name, _digest([meaning, *contents]), text, cover_all, problem)


def pack(plugin: Path) -> OwnCode:
    """A plug-in's source as it is now, so that an edit during the experiment changes no run."""
    # cloudpickle would take a neighbour as Python first imported it, which after an edit is not what the digest says.
    sources = {plugin: plugin.read_bytes()}
    waiting = [plugin]
    while waiting:
        new = [file for file in _neighbours(sources[waiting.pop()], plugin.parent) if file not in sources]
        sources |= {file: file.read_bytes() for file in new}
        waiting += new
    return OwnCode(_digest(sources.values()), {file.relative_to(plugin.parent): sources[file] for file in sources})


def source_of(codes: Iterable[OwnCode]) -> str:
    """What the results table stores for a method that these plug-ins define: nothing, if there is none."""
    digests = sorted(code.digest.encode() for code in codes)
    return _digest(digests) if digests else ""


def _neighbours(source: bytes, folder: Path) -> Iterator[Path]:
    """The files in the folder that this source imports: single modules, and whole packages but for mpcarc."""
    with suppress(SyntaxError, ValueError):  # such a neighbour cannot be imported either
        nodes = list(ast.walk(ast.parse(source)))
        modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
        for name in sorted({module.partition(".")[0] for module in modules} - {"mpcarc"}):
            yield from [*folder.glob(f"{name}.py"), *sorted(folder.glob(f"{name}/**/*.py"))]


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:16]
