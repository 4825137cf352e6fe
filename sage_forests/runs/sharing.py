r"""
Sharing out work, showing progress, saving state

A *worker* takes a list of tasks and a number of seconds. It returns what it counted in that *turn* and the tasks that
remain, possibly split into smaller ones. Counts only add, so the result does not depend on who did what, or when.

EXAMPLES::

    sage: from collections import Counter
    sage: from sage_forests.runs.sharing import run
    sage: def halve(tasks, seconds):
    ....:     (n,) = tasks.pop()
    ....:     return (Counter([()]), tasks) if n == 1 else (Counter(), tasks + [(n//2,), (n - n//2,)])
    sage: run(lambda: halve, Counter(), [(37,)], None, None, ('halving', len))
    Counter({(): 37})
"""

import ctypes
import os
import pickle
import platform
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from time import monotonic
from typing import Any
from uuid import uuid4

from ..bases.orderly import Search, Tally
from ..support.progress import progress_bar
from ..support.threads import BLAS_POOLS, one_blas_thread
from .checkpoint import Task

Save = Callable[[Tally, list[Task]], None]
# The title of a progress bar, and the share of the work that some counts stand for.
Progress = tuple[str, Callable[[Tally], float]]

# The seconds of the first turns. They are short, so that every worker soon has a task.
_FIRST_TURN = 0.002
# Turns grow with the time spent, up to this number of seconds.
_LONGEST_TURN = 0.5
# The least time between two saves of a checkpoint.
_SECONDS_BETWEEN_SAVES = 1.0
# The number by which glibc's mallopt() knows the amount of free memory that it keeps.
_M_TRIM_THRESHOLD = -1
# The number by which it knows the size from which a block is mapped separately.
_M_MMAP_THRESHOLD = -3

# Sage's caches are not safe for threads, and threads would gain nothing under the interpreter lock.
_ONE_TURN_AT_A_TIME = threading.RLock()
_built: dict[str, Search] = {}


# The pid is only the key of the cache, so that a forked process gets a name of its own.
@cache
def _name_of_process(pid: int) -> str:
    """Return a name that no process on any machine shares."""
    return uuid4().hex


@contextmanager
def _memory_kept() -> Iterator[None]:
    """
    Let glibc keep freed memory for the length of a turn.

    Dask makes its workers hand it back at once. Each of NumPy's temporary arrays is then mapped
    anew, which can double the time.
    """
    setting = os.environ.get("MALLOC_TRIM_THRESHOLD_", "")
    if not setting.isdigit() or platform.libc_ver()[0] != "glibc":
        yield
        return
    mallopt = ctypes.CDLL(None).mallopt
    try:
        mallopt(_M_TRIM_THRESHOLD, 2**28)
        mallopt(_M_MMAP_THRESHOLD, 2**25)
        yield
    finally:
        mallopt(_M_TRIM_THRESHOLD, int(setting))
        mallopt(_M_MMAP_THRESHOLD, int(os.environ.get("MALLOC_MMAP_THRESHOLD_", 2**17)))


class _Job:
    """What an executor is sent: the recipe for a worker, which each process builds once."""

    def __init__(self, build: Callable[[], Search]) -> None:
        self._key, self._recipe = uuid4().hex, pickle.dumps(build)
        self._sender = _name_of_process(os.getpid())

    def __call__(self, tasks: list[Task], seconds: float) -> tuple[Tally, list[Task], str]:
        with _ONE_TURN_AT_A_TIME, ExitStack() as stack:
            name = _name_of_process(os.getpid())
            # Each process would start BLAS on every core, and all would wait for each other. In the process that
            # sent the job, run() sets the limit, since OpenBLAS can crash in fork() once a worker thread has set it.
            if name != self._sender:
                stack.enter_context(BLAS_POOLS.limit(limits=1))
                stack.enter_context(_memory_kept())
            if self._key not in _built:
                _built.clear()
                _built[self._key] = pickle.loads(self._recipe)()
            return *_built[self._key](tasks, seconds), name


def _submitter(
    executor: Executor | None, build: Callable[[], Search]
) -> Callable[..., Future[Any]]:
    if executor is not None:
        job = _Job(build)
        return lambda tasks, seconds: executor.submit(job, list(tasks), seconds)
    worker = build()

    def at_once(tasks: list[Task], seconds: float) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result((*worker(list(tasks), seconds), ""))
        return future

    return at_once


def run(
    build: Callable[[], Search],
    tally: Tally,
    pending: list[Task],
    executor: Executor | None,
    save: Save | None,
    progress: Progress,
) -> Tally:
    """Work off ``pending`` with the worker that ``build`` makes, and add the counts to ``tally``."""
    # One assignment replaces both parts, so that Ctrl-C cannot separate them.
    state = (tally, frozenset(pending))
    unassigned = list(pending)
    running: dict[Future[Any], list[Task]] = {}
    # An executor does not tell its number of workers. So each process that has answered is given one more
    # turn to queue.
    processes: set[str] = set()
    submit, (title, share_done) = _submitter(executor, build), progress
    started = saved_at = monotonic()
    try:
        # A worker in a thread cannot limit BLAS itself, so this thread does that for the whole run.
        with one_blas_thread(executor is not None), progress_bar(title, share_done(tally)) as show:
            while unassigned or running:
                slots = 1 if executor is None else 2 * len(processes) + 2
                turn = min(max((monotonic() - started) / 4, _FIRST_TURN), _LONGEST_TURN)
                while unassigned and len(running) < slots:
                    stride = slots - len(running)
                    share = unassigned[::stride]
                    del unassigned[::stride]
                    running[submit(share, turn)] = share
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    counts, left, process = future.result()
                    rest = state[1].difference(running.pop(future)).union(left)
                    state = (state[0] + counts, rest)
                    unassigned += left
                    processes.add(process)
                show(share_done(state[0]))
                if save and monotonic() > saved_at + _SECONDS_BETWEEN_SAVES:
                    save(state[0], sorted(state[1]))
                    saved_at = monotonic()
    finally:
        if save:
            save(state[0], sorted(state[1]))
        # The few turns under way are left to end: Dask logs a traceback for each cancelled one.
        wait(running, timeout=3 * _LONGEST_TURN)
        _built.clear()
    return state[0]
