r"""
Ctrl-C during a call that does not listen for it

FLINT's determinant and LAPACK run to their end whatever the user presses. A long
such call is therefore made in a forked copy of the process, which can be killed.
The copy shares the input, so this costs only milliseconds, and it ends with its parent.

EXAMPLES::

    sage: from sage_forests.support.interrupts import interruptibly
    sage: interruptibly(os.getpid, seconds=0) == os.getpid() != interruptibly(os.getpid, seconds=9)
    True
"""

import mmap
import os
import pickle
import select
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from math import inf
from time import monotonic
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .limits import OutOfReachError
from .progress import Relay
from .signals import forget_deferral, interrupts_deferred
from .threads import in_main_thread, restart_blas_threads

Result = TypeVar("Result")
# A call that is expected to be shorter than this is made on the spot.
SECONDS_WORTH_A_FORK = 0.3


def shared_array(rows: int, columns: int) -> NDArray:
    """Return an array of zeros in Fortran's order, which :func:`interruptibly` can write to."""
    try:
        memory = mmap.mmap(-1, max(8 * rows * columns, 1))
    except (OSError, OverflowError) as error:
        need = f"a dense {rows} x {columns} matrix needs about {8e-9 * rows * columns:.3g} GB"
        raise OutOfReachError(f"{need}, which the system refuses ({error})") from None
    return np.ndarray((rows, columns), float, memory, order="F")


def _answer(call: Callable[[], Any], pipe: int, relay: Relay) -> None:
    relay.listen()
    try:
        outcome = pickle.dumps((True, call()), pickle.HIGHEST_PROTOCOL)
    except BaseException as error:  # Sage turns a crash that it catches into one of these
        outcome = pickle.dumps((False, error))
    with open(pipe, "wb") as stream:
        stream.write(outcome)


def _guard(worker: int, lifeline: int) -> None:
    """Wait for the end of the parent, which closes the pipe, and take the worker along."""
    os.read(lifeline, 1)
    os.kill(worker, signal.SIGKILL)


def _fork(job: Callable[[], None], unneeded: list[int], children: list[int]) -> None:
    parent = os.getpid()
    try:
        with warnings.catch_warnings():
            # Python warns of other threads' locks, which the copy never takes.
            warnings.simplefilter("ignore", DeprecationWarning)
            children.append(os.fork())
        if os.getpid() != parent:
            forget_deferral()
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C the parent ends this process.
            for descriptor in unneeded:
                os.close(descriptor)
            job()
    finally:
        if os.getpid() != parent:
            os._exit(1)


def _ended(child: int) -> int:
    """End a child, if it is still there, and return its exit code."""
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(child, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return 1


def _cause_of_death(code: int) -> Exception:
    if code == -signal.SIGKILL:
        return MemoryError("the system ended a computation, probably for want of memory")
    how = f"crashed with {signal.Signals(-code).name}" if code < 0 else f"ended with status {code}"
    return RuntimeError(f"a computation in a copy of this process {how}")


def in_forked_process(call: Callable[[], Result], limit: float = inf) -> Result:
    """Return ``call()`` from a forked process, or raise ``TimeoutError`` after ``limit`` seconds."""
    (reading, writing), (lifeline, held) = os.pipe(), os.pipe()
    children: list[int] = []
    relay = Relay()
    with open(reading, "rb") as stream, open(held, "wb"):
        try:
            try:
                with interrupts_deferred():  # Python's hooks around a fork would swallow Ctrl-C.
                    _fork(lambda: _answer(call, writing, relay), [reading, held], children)
                    # A worker within FLINT runs no Python, so another process watches for it.
                    _fork(lambda: _guard(children[0], lifeline), [reading, writing, held], children)
            except OSError:
                if not children:
                    return call()
            finally:
                os.close(writing)
                os.close(lifeline)
            waiting, deadline = select.poll(), monotonic() + limit
            waiting.register(stream, select.POLLIN)
            # The wait has a timeout, because a signal that another thread receives would not end it.
            while not waiting.poll(100):
                relay.pass_on()
                if monotonic() > deadline:
                    raise TimeoutError(f"there was no answer within {limit} s")
            succeeded, result = pickle.load(stream)
        except (EOFError, pickle.UnpicklingError):
            raise _cause_of_death(_ended(children.pop(0))) from None
        finally:
            for child in children:
                _ended(child)
            restart_blas_threads()  # Otherwise the user's own calls of SciPy would hang.
    if not succeeded:
        raise result
    return result


def interruptibly(call: Callable[[], Result], seconds: float, lapack: bool = False) -> Result:
    """Return ``call()``, from a forked process if its estimated ``seconds`` are many. Its result must be picklable."""
    # Apple's Accelerate crashes in a forked process, so there Ctrl-C waits for LAPACK.
    unsafe = lapack and sys.platform == "darwin"
    if seconds < SECONDS_WORTH_A_FORK or unsafe or not in_main_thread():
        return call()
    return in_forked_process(call)
