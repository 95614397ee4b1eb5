"""Hand the runs that are not yet stored to an executor, and store each as it ends."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any
from uuid import uuid4

from mpcarc.backends import backend
from mpcarc.errors import InputError, SolverError, whole
from mpcarc.files import require
from mpcarc.tools.experiments import sandbox
from mpcarc.tools.experiments.planning import Run, describe
from mpcarc.tools.experiments.store import FAILURES, Store, settings

RunProgress = Callable[[int, int, dict[str, Any] | None], None]
_WARN_AFTER = 5  # seconds with no Dask worker
_WARN_AGAIN_AFTER = 600


def run(
    runs: Iterable[Run],
    file: str | os.PathLike[str],
    *,
    workers: int = 1,
    scheduler: str | None = None,
    retry: bool = False,
    grace: float = 30.0,
    progress: RunProgress = lambda done, total, row: None,
) -> int:
    """Make the runs that a results file lacks, and return how many that was.

    Parameters
    ----------
    runs : from :func:`plan` or :func:`profile`
    file : path
        The results table. It is created, or continued.
    workers : int
        How many runs are made at once on this machine.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then make the runs.
    retry : bool
        Also repeat the stored runs that failed.
    grace : float
        A run with no answer this many seconds after its time limit is stopped, and stored as ``hung``.
    progress : callable
        Called as ``progress(done, total, row)``: once with no row at the start, then after each run.
    """
    runs = list(dict.fromkeys(runs))
    workers = whole("workers", workers, least=1)
    if scheduler and workers > 1:
        raise InputError("a Dask cluster has its own workers; leave out --workers")
    for solver in set() if scheduler else {item.solver for item in runs} - {"auto"}:
        backend(solver)
    store = Store(file)
    repeated = (None, *FAILURES) if retry else (None,)
    missing = [item for item in runs if store.statuses.get(settings(describe(item))) in repeated]
    experiment = uuid4().hex
    progress(len(runs) - len(missing), len(runs), None)
    if not missing:
        return 0

    with _cluster(scheduler, experiment) if scheduler else _threads(workers, experiment) as executor:
        pending = {executor.submit(sandbox.execute, item, experiment, grace, workers): item for item in missing}

        def store_ended() -> Iterator[dict[str, Any]]:
            for future in [future for future in pending if future.done()]:
                row = describe(pending[future]) | {"workers": "dask" if scheduler else workers} | _outcome(future)
                store.add(row)
                del pending[future]
                yield row

        try:
            while pending:
                wait(pending, timeout=0.5, return_when="FIRST_COMPLETED")  # the timeout lets Ctrl-C through on Windows
                for row in store_ended():
                    progress(len(runs) - len(pending), len(runs), row)
        except KeyboardInterrupt:
            list(store_ended())
            raise
    return len(missing)


def _outcome(future: Future[dict[str, Any]]) -> dict[str, Any]:
    try:
        return future.result()
    except CancelledError:
        raise SolverError("the Dask scheduler has gone; the finished runs are stored, so run this again") from None
    except Exception as error:
        if type(error).__name__ == "KilledWorker":  # its text names hosts
            return {"status": "crashed", "message": "every Dask worker that took this run died"}
        raise SolverError(f"a run could not be started ({error}); the finished runs are stored") from error


@contextmanager
def _threads(workers: int, experiment: str) -> Iterator[Executor]:
    """Each thread only watches the process that makes its runs."""
    executor = ThreadPoolExecutor(workers)
    try:
        yield executor
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        sandbox.end(experiment)
        executor.shutdown()


@contextmanager
def _cluster(address: str, experiment: str) -> Iterator[Executor]:
    """It warns while the cluster has no worker, and waits, since a queue may still send one."""
    require("dask", "distributed")
    from distributed import Client

    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); check the address") from None
    ended = Event()

    def warn() -> None:
        advice = f"start one with `dask worker {address}`, or press Ctrl-C: the finished runs are stored"
        with suppress(Exception):  # a scheduler that has gone shows in the runs
            while not ended.wait(_WARN_AFTER):
                if not client.nthreads():
                    logging.getLogger("mpcarc").warning("the Dask cluster has no worker, so the runs wait; %s", advice)
                    ended.wait(_WARN_AGAIN_AFTER)

    with client:
        Thread(target=warn, daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        finally:
            ended.set()
            with suppress(Exception):  # the scheduler may be what failed
                client.run(sandbox.end, experiment, on_error="ignore")
