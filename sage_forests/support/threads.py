r"""
Python's threads, and those of BLAS

EXAMPLES::

    sage: from sage_forests.support.threads import BLAS_POOLS, one_blas_thread
    sage: with one_blas_thread():
    ....:     all(pool['num_threads'] == 1 for pool in BLAS_POOLS.info())
    True
"""

import os
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
from scipy.linalg import blas
from threadpoolctl import ThreadpoolController

# OpenBLAS multiplies smaller matrices in one thread.
_THREADED_SIZE = 128


def in_main_thread() -> bool:
    """Return whether this is the one thread that gets signals, and in which PARI does not crash."""
    return threading.current_thread() is threading.main_thread()


def _openmp_pools(pools: ThreadpoolController) -> ThreadpoolController:
    """Return the handle on the OpenMP runtimes, which is empty if every BLAS is known to do without them."""
    # FlexiBLAS does not tell how its backend runs threads, and neither may other libraries.
    layers = {pool.get("threading_layer") for pool in pools.select(user_api="blas").info()}
    return pools.select(user_api=[] if layers and layers <= {"pthreads", "disabled"} else "openmp")


# The handle on the threads of each BLAS and each OpenMP runtime that is loaded. The libraries are looked for
# on import, because that search can deadlock with another thread that loads a compiled module.
BLAS_POOLS = ThreadpoolController()
# The OpenMP runtimes among them that a BLAS may use.
_OPENMP_POOLS = _openmp_pools(BLAS_POOLS)


def one_blas_thread(is_wanted: bool = True) -> AbstractContextManager[Any]:
    """
    Return a context for many small blocks. Threads gain nothing there, and on a busy machine they wait for
    each other fifty times as long as they work.
    """
    if not is_wanted:
        return nullcontext()
    # OpenBLAS can crash in fork() once another thread than the main one has set its number of threads. OpenMP keeps
    # that number for each thread, so there it is safe.
    return (BLAS_POOLS if in_main_thread() else _OPENMP_POOLS).limit(limits=1)


def _limit_openmp() -> None:
    """
    Limit OpenMP to one thread. A forked process has lost OpenMP's other threads, and would wait for them
    forever, or crash.
    """
    _OPENMP_POOLS.limit(limits=1)


# This also covers the forks of Sage's @parallel and of a pool of processes, in which users call us.
os.register_at_fork(after_in_child=_limit_openmp)


def restart_blas_threads() -> None:
    """
    Make it safe to call LAPACK's LU factorisation after a fork.

    A fork stops the threads of OpenBLAS in both processes. In release 0.3.30, which SciPy 1.17 ships,
    ``dgetrf`` then waits forever to start them again (OpenBLAS issue 5520). A product that is large
    enough to use them starts them safely. NumPy and SciPy may each have their own OpenBLAS.
    """
    zeros = np.zeros((_THREADED_SIZE, _THREADED_SIZE), order="F")
    blas.dgemm(1.0, zeros, zeros @ zeros.copy())
