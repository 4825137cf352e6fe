r"""
Progress bars, and lengths of time in words

EXAMPLES::

    sage: from sage_forests.support.progress import duration
    sage: duration(7200), duration(10^12)
    ('2 hours', '3.2e+04 years')
"""

import mmap
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import getpid
from time import monotonic

from .signals import check_interrupts

# The seconds in a day.
DAY = 24 * 3600
YEAR = 365 * DAY
# A computation shows a progress bar only after it has run for this time.
_SECONDS_BEFORE_BAR = 2.0
_listener: ContextVar[Callable[..., None] | None] = ContextVar("listener", default=None)


def duration(seconds: float) -> str:
    """Return a time of some minutes or more, to two digits."""
    units = ((YEAR, "years"), (DAY, "days"), (3600, "hours"))
    length, name = next((unit for unit in units if seconds >= 2 * unit[0]), (60, "minutes"))
    return f"{float(min(seconds, 1e300) / length):.2g} {name}"


def is_watched() -> bool:
    """Return whether a terminal or a notebook would show a bar."""
    if "ipykernel" in sys.modules and "OutStream" in type(sys.stderr).__name__:
        return True
    try:
        return sys.stderr.isatty()
    except Exception:  # it may be None, closed, or a logger that can only write
        return False


@contextmanager
def counted_steps(title: str) -> Iterator[Callable[[int], None]]:
    """Give a function that takes the number of steps so far, where their total is not known."""
    if not is_watched():
        yield lambda steps: None
        return
    from tqdm import tqdm

    with tqdm(desc=title, unit=" steps", unit_scale=True, delay=_SECONDS_BEFORE_BAR) as counter:
        yield lambda steps: counter.update(steps - counter.n)


@contextmanager
def progress_bar(title: str, start: float = 0) -> Iterator[Callable[[float], None]]:
    """Give a function that takes the share done. It shows only where somebody is watching."""
    if not is_watched():
        yield lambda share: None
        return
    from tqdm import tqdm  # a text bar, which needs no widgets in a notebook

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    options = {"delay": _SECONDS_BEFORE_BAR, "bar_format": layout, "smoothing": 0, "miniters": 0}
    # A share may be an estimate, so only the end itself fills the bar.
    with tqdm(total=1.0, initial=min(start, 0.99), desc=title, **options) as bar:
        yield lambda share: bar.update(min(share, 0.99) - bar.n)
        bar.update(1.0 - bar.n)


def report(step: str | None = None, share: float = 0) -> None:
    """Tell the bar of :func:`watched` what share of a step is done, or only that work goes on. Ctrl-C is heard here."""
    check_interrupts()
    if (listener := _listener.get()) is not None:
        listener(step, share)


class Relay:
    """Carries the reports of a forked process to its parent, through shared memory."""

    _REPORT = struct.Struct("d100p")

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, self._REPORT.size)

    def _write(self, step: str | None, share: float) -> None:
        if step is not None:
            self._REPORT.pack_into(self._memory, 0, share, step.encode())

    def listen(self) -> None:
        """In the child, send all further reports here."""
        _listener.set(self._write)

    def pass_on(self) -> None:
        """In the parent, repeat the child's last report."""
        share, step = self._REPORT.unpack_from(self._memory)
        report(step.decode(errors="replace") or None, share)


@contextmanager
def watched(title: str) -> Iterator[None]:
    """Show one bar for all the steps that a long computation reports. A short one pays nothing for it."""
    if _listener.get() is not None or not is_watched():
        yield
        return
    start, process = monotonic(), getpid()
    bar, shown, state = None, start, ("starting", 0.0)

    def listen(step: str | None, share: float) -> None:
        nonlocal bar, shown, state
        state, now = state if step is None else (step, min(share, 0.99)), monotonic()
        if now < max(start + _SECONDS_BEFORE_BAR, shown + 0.1) or getpid() != process:
            return
        if bar is None:
            from tqdm import tqdm

            bar = tqdm(total=1.0, desc=title, bar_format="{desc}: {percentage:3.0f}%|{bar}|")
        minutes, seconds = divmod(int(now - start), 60)
        bar.n, shown = state[1], now
        bar.set_description_str(f"{title}, {minutes:02}:{seconds:02}, {state[0]}")

    token = _listener.set(listen)
    try:
        yield
        if bar is not None:
            bar.n = 1.0
    finally:
        _listener.reset(token)
        if bar is not None:
            bar.close()
