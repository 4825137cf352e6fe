r"""
Holding Ctrl-C back while Singular computes

Sage answers Ctrl-C and its own ``alarm()`` by jumping out of the library that is running. Singular, which
holds the polynomials in several variables, does not survive that: it crashes later, or returns a wrong result.
Within :func:`interrupts_deferred` a signal is therefore only noted. It takes effect at the next call of
:func:`check_interrupts`, which every report of progress makes, or else at the end of the block.

Blocking the signals would not do, since any thread can receive one, such as a thread of BLAS. So the handlers
of the whole process are exchanged.

EXAMPLES::

    sage: import signal
    sage: from sage_forests.support.signals import interrupts_deferred
    sage: try:
    ....:     with interrupts_deferred():
    ....:         signal.raise_signal(signal.SIGINT); print('finished')
    ....: except KeyboardInterrupt:
    ....:     print('interrupted')
    finished
    interrupted
"""

import _signal  # type: ignore[import-not-found]
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from operator import methodcaller
from typing import Any

from cysignals.pysignals import getossignal, setossignal
from cysignals.signals import python_check_interrupt

from .threads import in_main_thread

_SIGNALS = signal.SIGALRM, signal.SIGINT
# While interrupts are deferred: the calls that put the user's handlers back, and the signals that have come.
_restorers: list[Any] = []
_noted: list[int] = []


def _note(number: int, frame: Any) -> None:
    _noted.append(number)


def _defer() -> None:
    for number in _SIGNALS:
        # Sage has one handler in Python, and another in the system. Python cannot restore one that it never set.
        if (handler := _signal.getsignal(number)) is not None:
            in_system = partial(setossignal, number, getossignal(number))
            _restorers.extend((partial(_signal.signal, number, handler), in_system))
            _signal.signal(number, _note)
    # Sage may have received a signal just before, and would act on it within Singular.
    try:
        python_check_interrupt(0, None)
    except BaseException:
        _noted.clear()
        raise


def _resume() -> None:
    """Put the user's handlers back, and send them a signal that has come meanwhile."""
    if not _restorers:
        return
    # Between the two calls for SIGALRM its handler is the system's default, which ends the process. So the
    # timer is stopped, and the calls are made from C, where no other thread of Python runs between them.
    timer = signal.setitimer(signal.ITIMER_REAL, 0)
    calls = [*_restorers, _restorers.clear, partial(signal.setitimer, signal.ITIMER_REAL, *timer)]
    try:
        list(map(methodcaller("__call__"), calls))
        numbers = list(dict.fromkeys(_noted))
    finally:
        _noted.clear()
    for number in numbers:
        signal.raise_signal(number)


def forget_deferral() -> None:
    """In a forked process, leave the deferred signals to the parent."""
    _restorers.clear()
    _noted.clear()


@contextmanager
def interrupts_deferred(is_wanted: bool = True) -> Iterator[None]:
    """Hold Ctrl-C and Sage's alarm back within a block. A block within another changes nothing."""
    if not is_wanted or _restorers or not in_main_thread():
        yield
        return
    try:
        _defer()
        yield
    finally:
        _resume()


@contextmanager
def interrupts_allowed(is_wanted: bool = True) -> Iterator[None]:
    """
    Within :func:`interrupts_deferred`, let interrupts through during a step that does not call Singular.

    This is only for a long step that reports no progress. With several threads, Sage's own handlers are not
    quite safe in any library.
    """
    if not is_wanted or not _restorers or not in_main_thread():
        yield
        return
    try:
        _resume()
        yield
    except GeneratorExit:
        # An interrupt has landed between this generator and its block, so the deferral has ended long ago.
        raise
    except BaseException:
        _defer()
        raise
    _defer()


def check_interrupts() -> None:
    """Act on a signal that has been held back. The caller must not be within Singular."""
    if _noted and in_main_thread():
        try:
            _resume()
        finally:
            _defer()
