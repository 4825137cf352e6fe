r"""
The torsion of a sample of bases

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.runs.statistics import Sample, statistics
    sage: from sage_forests.sampling.laws import Law
    sage: A = SparseMatrix.from_sage(matrix([[12, 20]]))
    sage: statistics(A, Sample(Law('uniform'), 9r, None, 2r), None, None)
    Counter({(4,): 9})
"""

from __future__ import annotations

from collections import Counter
from concurrent.futures import Executor
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from ..bases.orderly import WORK, Prefix, Tally
from ..linalg.elimination import Elimination
from ..linalg.network import is_network_matrix
from ..linalg.sparse import SparseMatrix
from ..sampling.laws import Law, fresh_seed, generator, proportional_integers
from ..sampling.sampler import BasisSampler
from ..sampling.sparse import Lower
from .checkpoint import Checkpoint, digest, progress_in
from .sharing import run


class Sample(NamedTuple):
    """How many bases to draw and how, and which part of their torsion to record."""

    law: Law
    size: int
    seed: int | None
    prime: int | None

    def settings(self) -> dict[str, Any]:
        """Return all that a resumed run must share with this one."""
        weights = None if self.law.weights is None else proportional_integers(self.law.weights)
        return {
            "samples": self.size,
            "seed": hex(self.seed or 0),
            "distribution": self.law.distribution,
            "steps": self.law.steps,
            "face_weights": weights and digest([hex(weight) for weight in weights]),
            "algorithm": self.law.algorithm or "fastest",
            "prime": self.prime and hex(self.prime),
        }


class _Worker:
    """Draws the bases whose numbers are in some ranges."""

    def __init__(self, matrix: SparseMatrix, sample: Sample, lower: Lower) -> None:
        self._matrix, self._sample = matrix, sample
        self.sampler = BasisSampler(matrix, sample.law, lower=lower)

    def __call__(self, prefixes: list[Prefix], seconds: float) -> tuple[Tally, list[Prefix]]:
        tally: Tally = Counter()
        ranges, deadline = list(prefixes), monotonic() + seconds
        while ranges:
            start, stop = ranges.pop()
            for index in range(start, stop):
                if tally and monotonic() > deadline:
                    middle = (index + stop) // 2
                    halves = [(a, b) for a, b in ((index, middle), (middle, stop)) if a < b]
                    return tally, ranges + halves
                basis = self.sampler.draw(generator(self._sample.seed, index))
                forest = Elimination(self._matrix.with_columns(basis))
                tally.update([forest.torsion_at(self._sample.prime), WORK])
        return tally, []


def _worker_with(matrix: SparseMatrix, sample: Sample, lower: SparseMatrix | None) -> _Worker:
    """Build a worker from arguments that can be sent to another process."""
    return _Worker(matrix, sample, lambda: lower)


def statistics(
    matrix: SparseMatrix,
    sample: Sample,
    executor: Executor | None,
    checkpoint: Checkpoint | None,
    lower: Lower = lambda: None,
) -> Tally:
    """Count random column bases by the invariant factors of their torsion."""
    stored = checkpoint.read() if checkpoint else None
    if sample.seed is None:
        seed = fresh_seed()  # drawn even on a restart, so that later draws are the same too
        sample = sample._replace(seed=int(stored["settings"]["seed"], 16) if stored else seed)
    # The sample is cut into eight ranges, so that several workers have a task from the start.
    ends = sorted({sample.size * k // 8 for k in range(9)})
    tally: Tally = Counter()
    pending: list[Prefix] = list(zip(ends, ends[1:], strict=False))
    if checkpoint and stored:
        for name, value in sample.settings().items():
            if stored["settings"][name] != value:
                raise checkpoint.refusal(f"was made with another value of {name}")
        tally, pending = progress_in(stored)
    if pending or not stored:
        worker = _Worker(matrix, sample, lower)  # bad weights are reported before a file is written
        if is_network_matrix(matrix):
            tally, pending = +Counter({(): sample.size, WORK: sample.size}), []
        save = checkpoint.saver(sample.settings()) if checkpoint else None
        if save:
            save(tally, pending)
        tally = run(
            (lambda: worker)
            if executor is None
            else partial(_worker_with, matrix, sample, lower()),
            tally,
            pending,
            executor=executor,
            save=save,
            title=worker.sampler.title("torsion statistics"),
            share_done=lambda so_far: so_far[WORK] / max(sample.size, 1),
        )
    del tally[WORK]
    return tally
