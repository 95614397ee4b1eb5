"""Start, watch and end processes. The solver, the readers, the experiments and the grader all do it here.

Neither multiprocessing nor loky serves: a pool's worker may not start their processes, and theirs import from the
current folder, where a user's ``random.py`` would run. psutil loads only where something is measured.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, NamedTuple


class Usage(NamedTuple):
    """What a process and its descendants hold now, and what they have used so far."""

    megabytes: float
    cpu_seconds: float


class Child:
    """A command in a process group of its own, so that Ctrl-C reaches the caller alone.

    ``close``, or the end of a ``with`` block or of this Python, ends it with every process that it started.

    Parameters
    ----------
    folder : Path, optional
        Its working folder.
    environment : mapping, optional
        All its environment variables. The default is ours.
    log : Path, optional
        The file for what it prints, which is otherwise dropped.
    """

    _pipes = False

    def __init__(
        self,
        command: Sequence[str],
        *,
        folder: Path | None = None,
        environment: Mapping[str, str] | None = None,
        log: Path | None = None,
    ) -> None:
        with ExitStack() as files:
            printed = files.enter_context(log.open("wb")) if log else subprocess.DEVNULL
            self._popen = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.PIPE if self._pipes else subprocess.DEVNULL,
                stdout=subprocess.PIPE if self._pipes else printed,
                stderr=printed,
                process_group=None if sys.platform == "win32" else 0,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self.pid = self._popen.pid
        self._closed = False
        self._seen: set[Any] = set()
        atexit.register(self.close)

    @property
    def status(self) -> int | None:
        """The exit status, or None while it runs."""
        return self._popen.poll()

    def wait(self, seconds: float) -> bool:
        """Wait for the command, at most this long, and say whether it has ended."""
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(seconds)
        return self.status is not None

    def usage(self) -> Usage:
        """The memory and CPU time of the command and its descendants."""
        import psutil

        with suppress(psutil.Error):
            if self.status is None:
                self._seen.add(psutil.Process(self.pid))
        megabytes = cpu_seconds = 0.0
        for process in self._family():
            with suppress(psutil.Error):
                megabytes += process.memory_info().rss / 1e6
                cpu_seconds += sum(process.cpu_times()[:4])  # with the children that it has reaped
        return Usage(megabytes, cpu_seconds)

    def close(self) -> None:
        """End the command, its process group, and its descendants."""
        if self._closed:
            return
        self._closed = True
        if not self._pipes:  # a worker starts only workers, and they follow it by themselves
            self.usage()
        for process in self._family():
            with suppress(Exception):  # it has ended meanwhile
                process.kill()
        with suppress(OSError):
            if sys.platform == "win32":
                self._popen.kill()
            elif self._popen.returncode is None or not _exists(self.pid):  # or its id has passed to a stranger
                os.killpg(self.pid, signal.SIGKILL)
        self._popen.wait()
        atexit.unregister(self.close)

    def _family(self) -> set[Any]:
        """A process can outlive its parent, and Jupyter gives a kernel its own group: so remember each one seen."""
        living: set[Any] = set()
        for process in self._seen:
            with suppress(Exception):  # it has ended meanwhile
                if process not in living and process.is_running():
                    living.update([process, *process.children(recursive=True)])
        self._seen = living
        return living

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Worker(Child):
    """A fresh Python that calls ``function(receive, send)``, and exchanges pickled messages with us.

    Unlike multiprocessing's spawn, it does not import the user's script again, so that needs no ``__main__`` guard.
    It never outlives this process. There, ``receive()`` raises ``EOFError`` once we have no more to say.
    """

    _pipes = True

    def __init__(self, function: Callable[..., None], *, environment: Mapping[str, str] | None = None) -> None:
        start = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve({os.getpid()})"
        super().__init__([sys.executable, "-c", start, *map(str, sys.path)], environment=environment)
        self._outgoing: SimpleQueue[bytes] = SimpleQueue()
        self._incoming: SimpleQueue[Any] = SimpleQueue()
        try:
            Thread(target=self._write, args=(self._popen.stdin,), daemon=True).start()
            Thread(target=self._read, args=(self._popen.stdout,), daemon=True).start()
        except RuntimeError:
            self.close()
            raise
        self.send(function)

    def send(self, message: Any) -> None:
        """Pass a message on, without waiting for the worker to take it."""
        self._outgoing.put(pickle.dumps(message))

    def receive(self, seconds: float) -> Any:
        """The next message. Raises ``TimeoutError`` after these seconds, and ``EOFError`` if the worker has ended."""
        try:
            message = self._incoming.get(timeout=seconds)
        except Empty:
            raise TimeoutError from None
        if message is EOFError:
            self._incoming.put(EOFError)
            raise EOFError
        return message

    def close(self) -> None:
        """End the worker and every process that it started."""
        super().close()
        self._outgoing.put(b"")

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for message in iter(self._outgoing.get, b""):
                pipe.write(message)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError), pipe:
                while True:
                    self._incoming.put(pickle.load(pipe))
        finally:
            self._incoming.put(EOFError)


def _serve(parent: int) -> None:
    """The worker's side."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not be read as a message
    Thread(target=_end_with, args=(parent,), daemon=True).start()

    def receive() -> Any:
        return pickle.load(sys.stdin.buffer)

    def send(message: Any) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    with suppress(EOFError, BrokenPipeError):
        receive()(receive, send)
    os._exit(0)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end us. We poll, since a thread that waits on a pipe can hang Windows' imports."""
    while _exists(parent) if sys.platform == "win32" else os.getppid() == parent:
        time.sleep(0.3)
    os._exit(1)  # its own workers follow in the same way


def _exists(pid: int) -> bool:
    import psutil

    return bool(psutil.pid_exists(pid))


def memory_room(root: Path = Path("/")) -> float:
    """The bytes that are free to use: the machine's, or fewer under the limit of a container or a Slurm job."""
    room = 3e8  # what a web page can spare, where there is no psutil
    with suppress(ImportError):
        import psutil

        room = float(psutil.virtual_memory().available)
    for folder, limit_file in _control_groups(root):
        with suppress(OSError, ValueError):  # a group with no limit says "max"
            limit = int((folder / limit_file).read_text())
            counts = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
            held = int(counts.get("anon", counts.get("total_rss", 0)))  # cached files give way
            room = min(room, limit - held)
    return room


def _control_groups(root: Path) -> list[tuple[Path, str]]:
    """Linux's groups that hold this process, in either version, each with the name of its file for the limit."""
    groups: list[tuple[Path, str]] = []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers in ("", "memory"):
                limit_file = "memory.limit_in_bytes" if controllers else "memory.max"
                own = Path(name.lstrip("/"))
                groups += [(root / "sys/fs/cgroup" / controllers / group, limit_file) for group in (own, *own.parents)]
    return groups
