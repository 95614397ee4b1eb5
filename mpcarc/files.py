"""Where the shipped notebooks and data are, and how any file is written."""

import gzip
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from uuid import uuid4

from mpcarc.errors import InputError

#: The names that stand for the shipped tables of runs, where a file is asked for.
SHIPPED_RESULTS = ("full", "follow-up")
PICTURES = (".png", ".svg", ".pdf")
Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def shipped(*parts: str) -> Path:
    """A path under ``data`` or ``notebooks``: inside the package when installed, beside it in a checkout.

    >>> shipped("data").is_dir()
    True
    """
    package = Path(str(files("mpcarc")))
    return (package if (package / "data").is_dir() else package.parent).joinpath(*parts)


@contextmanager
def atomic(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a scratch path with the target's suffix, and move it over the target only if the block succeeds."""
    final = Path(os.path.realpath(target))
    scratch = final.with_name(f".{uuid4().hex[:12]}{Path(target).suffix}")
    try:
        scratch.touch()
        yield scratch
        if final.is_file():
            scratch.chmod(final.stat().st_mode)
        scratch.replace(final)
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"cannot write {target}: {reason}; choose a file in a folder that you can write to") from None
    finally:
        if scratch.exists():
            scratch.unlink()


def write(target: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a whole file or nothing: text as UTF-8, and compressed if the name ends in ``.gz``."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    with atomic(target) as scratch:
        scratch.write_bytes(gzip.compress(data, mtime=0) if scratch.suffix.lower() == ".gz" else data)


def make_folder(folder: Path) -> None:
    """Make a folder for output, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}; choose another one") from None


def suffix_of(file: str | os.PathLike[str], known: Collection[str], what: str) -> str:
    """The suffix of a file that is to be written, if it is one of these."""
    if (suffix := Path(file).suffix.lower()) not in known:
        raise InputError(f"cannot write {what} as {file}; end the name in one of {', '.join(known)}")
    return suffix


def paths_of(given: Files | None) -> list[Path]:
    """One path or several, each once."""
    names = [given] if isinstance(given, str | os.PathLike) else given or ()
    return list(dict.fromkeys(Path(name).expanduser() for name in names))


def require(extra: str, *modules: str) -> None:
    """Refuse, with the install command, unless the modules of an optional extra are there."""
    if missing := [name for name in modules if find_spec(name) is None]:
        raise InputError(
            f"this needs the '{extra}' extra ({', '.join(missing)} is missing); "
            f'in a clone of mpcarc, run: pip install ".[{extra}]"'
        )
