"""The errors that a user can cause. The command line shows each as one message, with no traceback.

A message names an option by its flag. In Python, ``--date-order`` is the keyword ``date_order``.
"""

from collections.abc import Collection
from math import inf
from numbers import Integral, Real
from typing import Any


def printable(name: object, instead: str = "") -> str:
    """A name for a message, with each character that a terminal would act on spelt out, or else replaced."""
    return "".join(letter if letter.isprintable() else instead or repr(letter)[1:-1] for letter in str(name))


class InputError(ValueError):
    """A file, a problem or an option cannot be used. The message names the cause and the remedy."""


class SolverError(RuntimeError):
    """A solver cannot run, because it is not installed, its licence does not admit the model, or it failed."""


class InvalidCover(ValueError):
    """A cover breaks a rule of its problem. The message names the first broken rule."""


class InvalidCertificate(InvalidCover):
    """A certificate does not prove a cover optimal. The message names the path or the sum that fails."""


class NoCertificate(SolverError):
    """No proof was found within the budget, or the cover is not optimal. The message says which."""


def check_choice(what: str, name: object, names: Collection[str]) -> None:
    """Refuse a name that is not one of these."""
    if name not in names:
        raise InputError(f"there is no {what} {name!r}; choose from {', '.join(names)}")


def whole(name: str, value: Any, least: int) -> int:
    """Refuse anything but a whole number from ``least`` up."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise InputError(f"{name} is {value!r}; give a whole number from {least} up")
    return int(value)


def positive(name: str, value: float) -> float:
    """Refuse anything but a finite number above 0."""
    if not 0 < value < inf:
        raise InputError(f"{name} is {value:g}; give a number above 0")
    return float(value)


def seconds_of(time_limit: object) -> float:
    """A user's time limit as a number."""
    if time_limit is None:
        return inf
    if not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"--time-limit takes a number of seconds that is not negative, not {time_limit!r}")
    return float(time_limit)
