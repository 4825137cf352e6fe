r"""
Refusing a computation before it exhausts the memory

A step that may need much memory estimates its need first. The allowance is
half of what the machine, the control group (a container, a Slurm job) or ``ulimit -v`` provides, or the
number of gigabytes in the environment variable ``SAGE_FORESTS_MEMORY_GB``.

EXAMPLES::

    sage: from sage_forests.support.limits import require_memory
    sage: require_memory(10^15, 'this table')
    Traceback (most recent call last):
    ...
    OutOfReachError: this table needs about 1e+06 GB, and the allowance is ... GB (set
    SAGE_FORESTS_MEMORY_GB to change it)
"""

import gc
import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

ALLOWANCE_VARIABLE = "SAGE_FORESTS_MEMORY_GB"
_CGROUP_MEMBERSHIP, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


class OutOfReachError(MemoryError):
    r"""
    The input is too large for the exact computation that was asked for.

    It is raised before the memory runs out, and the complex stays usable.

    EXAMPLES::

        sage: from sage_forests import OutOfReachError, forest_complexes
        sage: forest_complexes.Complete(1000, 9)
        Traceback (most recent call last):
        ...
        OutOfReachError: the complete complex with 263409560461970212832400 facets needs about ...
        sage: issubclass(OutOfReachError, MemoryError)
        True
    """

    __module__ = "sage_forests"


def _cgroup_limits(membership: Path, root: Path) -> Iterator[int]:
    """Yield the limits of this process's control groups and of all that are above them."""
    lines = ["0::/", "0:memory:/"]  # a container may see only its own group, as the root
    with suppress(OSError):
        lines += membership.read_text().splitlines()
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        top = root / "memory" if controllers else root
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        parts = Path(group).parts[1:]
        for depth in range(len(parts) + 1):
            with suppress(OSError, ValueError):
                yield int(top.joinpath(*parts[:depth], name).read_text())


@cache
def _machine_memory() -> int:
    cgroups = _cgroup_limits(_CGROUP_MEMBERSHIP, _CGROUP_ROOT)
    sizes = [*cgroups, resource.getrlimit(resource.RLIMIT_AS)[0]]
    sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min(size for size in sizes if size > 0)


def memory_allowance() -> int:
    """Return the number of bytes that one computation may take."""
    setting = os.environ.get(ALLOWANCE_VARIABLE)
    if not setting:
        return _machine_memory() // 2
    with suppress(ValueError, OverflowError):
        if float(setting) > 0:
            return int(float(setting) * 10**9)
    raise ValueError(f"{ALLOWANCE_VARIABLE} must be a positive number, not {setting!r}")


def require_memory(size: int, purpose: str) -> None:
    """Raise :class:`OutOfReachError` unless ``size`` bytes are within the allowance."""
    allowance = memory_allowance()
    if size > allowance:
        raise OutOfReachError(
            f"{purpose} needs about {int(min(size, 10**300)) / 1e9:.3g} GB, and the allowance is "
            f"{allowance / 1e9:.3g} GB (set {ALLOWANCE_VARIABLE} to change it)"
        )


@contextmanager
def collector_paused() -> Iterator[None]:
    """Hold off the cycle collector, which rescans all of Sage while a large table grows."""
    # Only a thread that has found the collector on turns it off, so the last thread to touch it turns it on.
    was_enabled = gc.isenabled()
    try:
        if was_enabled:
            gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()
