"""Running command lines on several cores.

Workers are plain Python processes. Those of `multiprocessing` could not import an extension by the name that Blender
gives it, and one that the system kills for its memory would take every other variant with it.
"""

import json
import os
import subprocess
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from itertools import starmap
from queue import SimpleQueue

from ...geometry.base.processes import command_for
from .records import Outcome
from .worker import make

Task = tuple[Sequence[str], Sequence[str]]
"""The arguments of `make`."""

_STOPPED = "Its process stopped, perhaps for lack of memory: try --jobs 1"


def core_count() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def outcomes(lines: Sequence[Task], jobs: int) -> Generator[tuple[int, Outcome], None, None]:
    """Each command line's index and outcome, as they finish. Closing the generator stops the work."""
    jobs = min(jobs, len(lines))
    if jobs < 2 or not sys.executable:
        yield from enumerate(starmap(make, lines))
        return
    workers = [_Worker() for _ in range(jobs)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(index: int) -> tuple[int, Outcome]:
        worker = idle.get()
        try:
            return index, worker.make(lines[index])
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(jobs) as threads:
        try:
            for future in as_completed([threads.submit(run, index) for index in range(len(lines))]):
                yield future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.shut_down()


class _Worker:
    """One process, which is started when it is needed, and again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._is_shut_down = False

    def make(self, task: Task) -> Outcome:
        with suppress(OSError, ValueError):
            process = self._process = self._process or _started()
            assert process.stdin and process.stdout
            if not self._is_shut_down:
                print(json.dumps(task), file=process.stdin, flush=True)
                return Outcome(**json.loads(process.stdout.readline()))
        self._stop()
        return Outcome(fault=_STOPPED)

    def shut_down(self) -> None:
        self._is_shut_down = True
        self._stop()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.terminate()


def _started() -> subprocess.Popen[str]:
    (command, variables), pipe = command_for("cli.batching.worker"), subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=variables, text=True)
