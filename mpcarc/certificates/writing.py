"""``certify``: find a proof, spell it as a certificate, have the checker accept it, and write it."""

import json
import os
from time import monotonic
from typing import Any

from mpcarc.arrays import Paths
from mpcarc.certificates.checking import check_certificate
from mpcarc.errors import InputError, InvalidCertificate, NoCertificate, seconds_of
from mpcarc.files import write
from mpcarc.problem import Problem, Result
from mpcarc.problem.covers import coverable, numbered
from mpcarc.search.child import run_step
from mpcarc.search.state import Search

MOST_LEAVES = 500


def certify(
    result: Result,
    file: str | os.PathLike[str] | None = None,
    *,
    time_limit: float | None = None,
    leaves: int = MOST_LEAVES,
    in_process: bool = False,
) -> dict[str, Any]:
    """A proof that the result's cover is optimal, which :func:`check_certificate` checks in whole numbers.

    Parameters
    ----------
    result : Result
        From any method. Only its problem, its paths and its ``max_paths`` are used.
    file : path, optional
        Also write the certificate as JSON, compressed if the name ends in ``.gz``.
    time_limit : float, optional
        Seconds to look for it.
    leaves : int
        The most leaves that each independent part may have. It needs more than one only where the LP has a gap.
    in_process : bool
        As for :func:`solve`.

    Raises
    ------
    NoCertificate
        If the time or the leaves run out, or the cover is not optimal. Nothing is written then.

    Examples
    --------
    >>> from mpcarc import MarkedDAG, solve
    >>> certify(solve(MarkedDAG.from_arcs([("a", "b", True)], nodes=["c"])))
    {'format': 1, 'scale': 1, 'proof': {'cover': {'a': 1, 'b': 1}, 'paths': {'a': 1}, 'reward': 1}}
    """
    from mpcarc.certificates.proving import Prover, in_one_part  # loads SciPy, which checking does without

    if not isinstance(result, Result):
        raise InputError(f"certify takes the result of mpcarc.solve, not a {type(result).__name__}")
    problem = result.problem
    search = Search(problem.n, monotonic() + seconds_of(time_limit), in_process=in_process)
    if result.covered < coverable(problem).sum():  # otherwise the cover is optimal without the limit too
        search.max_paths = result.max_paths
    cover = numbered(problem, result.paths)
    names = [str(label) for label in problem.labels]

    if leaf := Prover(problem, cover, search, leaves).by_counting():
        search.record(certificate=in_one_part(leaf, names))
    else:
        run_step("lp", _prove, problem, search, names, cover, leaves)
    if "certificate" not in search.stats:
        raise NoCertificate(search.stats.get("reason") or search.failure or "the time limit ran out")

    certificate: dict[str, Any] = search.stats["certificate"]
    try:
        check_certificate(problem, result.paths, certificate, max_paths=result.max_paths)
    except InvalidCertificate as fault:
        raise NoCertificate(f"the LP's prices were too inexact: {fault}") from None
    if file is not None:
        write_certificate(certificate, file)
    return certificate


def write_certificate(certificate: dict[str, Any], file: str | os.PathLike[str]) -> None:
    """The same certificate gives the same bytes."""
    write(file, json.dumps(certificate, separators=(",", ":")) + "\n")


def _prove(problem: Problem, search: Search, names: list[str], cover: Paths, leaves: int) -> None:
    from mpcarc.backends.base import OutOfTime
    from mpcarc.certificates.proving import GivenUp, prove

    try:
        search.record(certificate=prove(problem, names, cover, search, leaves))
    except (GivenUp, OutOfTime) as reason:
        search.record(reason=str(reason))
