"""Load the reader's own cuts and formulations from plain Python files."""

import hashlib
import inspect
import os
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from mpcarc.cuts.separator import FAMILIES, Separation
from mpcarc.errors import InputError
from mpcarc.files import Files, paths_of
from mpcarc.formulations.base import Formulation
from mpcarc.methods.table import METHODS

_PREFIX = "separate_"


@dataclass
class Plugins:
    """What some plug-ins define: formulations by their class names, and cut families by NAME, both in lower case."""

    methods: dict[str, type[Formulation]] = field(default_factory=dict)
    families: dict[str, Separation] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)


#: What a caller may give as its plug-ins.
PluginSource = Files | Plugins | None


def load(files: PluginSource) -> Plugins:
    """Run each file, and collect its functions ``separate_NAME(extended, y)`` and its subclasses of ``Formulation``.

    A plug-in is a program, and runs with your rights. What it only imports is not collected.
    """
    if isinstance(files, Plugins):
        return files
    found = Plugins()
    for file in paths_of(files):
        module = _run(file)
        own = {name: value for name, value in vars(module).items() if _defined_in(module, value)}
        classes = [value for value in own.values() if inspect.isclass(value) and issubclass(value, Formulation)]
        functions = {name: value for name, value in own.items() if name.startswith(_PREFIX) and callable(value)}
        if not classes and not functions:
            raise InputError(
                f"{file} defines no cut and no method; write a function separate_NAME(extended, y), "
                "or a subclass of Formulation"
            )
        for kind in dict.fromkeys(classes):
            _add(found.methods, METHODS, kind.__name__.lower(), kind, f"{file}: the method")
        for name, function in functions.items():
            _add(found.families, FAMILIES, name.removeprefix(_PREFIX).lower(), function, f"{file}: the family of cuts")
        found.files.append(file)
    return found


@contextmanager
def blaming(files: list[Path]) -> Iterator[None]:
    """Turn an exception that passed through one of these files into a message with the file and the line."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        names = {str(file) for file in files}
        places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, SyntaxError):
            places.append((error.filename or "", error.lineno))
        inside = [(name, line) for name, line in places if name in names]
        if not inside:
            raise
        name, line = inside[-1]
        reason = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"{name}, line {line}: {type(error).__name__}: {reason}; correct the plug-in") from error


def _run(file: Path) -> ModuleType:
    """The file as a module. It is read anew each time, so that an edit counts at once."""
    try:
        source = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the plug-in {file}: {error.strerror}; give a Python file") from None
    module = ModuleType("mpcarc_plugin_" + hashlib.sha256(os.fsencode(file.resolve())).hexdigest()[:12])
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    folder = str(file.resolve().parent)
    sys.path.append(folder)  # it may import its neighbours, as a script may
    try:
        with blaming([file]):
            exec(compile(source, str(file), "exec"), vars(module))
    except SystemExit:
        raise InputError(f'the plug-in {file} exits when loaded; put that under if __name__ == "__main__"') from None
    except InputError:
        raise
    except (SyntaxError, ValueError):
        raise InputError(f"the plug-in {file} is not Python source; give a .py file") from None
    finally:
        sys.path.remove(folder)
    return module


def _defined_in(module: ModuleType, value: Any) -> bool:
    """A partial function has no module of its own, and counts as the plug-in's."""
    return getattr(value, "__module__", "functools") in (module.__name__, "functools")


def _add(table: dict[str, Any], shipped: Iterable[str], name: str, value: Any, what: str) -> None:
    if name in table or name in shipped:
        raise InputError(f"{what} {name!r} exists already; give yours another name")
    table[name] = value
