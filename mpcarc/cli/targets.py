"""Check the files that ``mpcarc solve`` is to write, before it solves."""

import argparse
import os
import tempfile
from collections.abc import Collection
from pathlib import Path

from mpcarc.errors import InputError
from mpcarc.files import PICTURES, suffix_of
from mpcarc.io.gerad import gerad_files
from mpcarc.io.rosters import SUFFIXES

_TARGETS = {
    "output": SUFFIXES,
    "plot": PICTURES,
    "certificate": (".json", ".gz"),
    "write_model": (".lp", ".mps"),
}


def check_targets(args: argparse.Namespace) -> None:
    """Refuse a file of the wrong kind, one that cannot be written, and one that the command also uses."""
    source = Path(args.file).expanduser()
    taken = gerad_files(source) or [source]
    taken += map(Path, args.plugin or ())
    for name, suffixes in _TARGETS.items():
        if getattr(args, name) is not None:
            file = Path(getattr(args, name))
            _check_target("--" + name.replace("_", "-"), file, suffixes, taken)
            taken.append(file)


def _check_target(flag: str, file: Path, suffixes: Collection[str], taken: list[Path]) -> None:
    """Refuse before a long solve what could not be written after it."""
    for other in taken:
        both_exist = os.path.exists(file) and os.path.exists(other)
        if os.path.realpath(file) == os.path.realpath(other) or (both_exist and file.samefile(other)):
            raise InputError(f"{flag} {file} would replace {other}, which this command uses; choose another name")
    suffix_of(file, suffixes, flag)
    try:
        if file.exists() and not (file.is_file() and os.access(file, os.W_OK)):
            raise InputError(f"{flag} {file} is a folder, a device or read-only; choose another name")
        tempfile.TemporaryFile(dir=Path(os.path.realpath(file)).parent).close()
    except OSError as error:
        raise InputError(f"cannot write {flag} {file}: {error.strerror}; choose a folder you can write to") from None
