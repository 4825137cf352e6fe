r"""
The torsion of a sample of bases

EXAMPLES::

    sage: from sage_forests.boundary.cellular import cellular_boundary
    sage: from sage_forests.runs.statistics import Sample, statistics
    sage: from sage_forests.sampling.laws import Law
    sage: A = cellular_boundary(matrix([[12, 20]]))
    sage: statistics(A, Sample(Law('uniform'), 9r, None, 2r), None, None)
    Tally({(4,): 9})
"""

from collections import Counter
from concurrent.futures import Executor
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from ..bases.orderly import Tally, Turn
from ..boundary.labelled import Boundary
from ..linalg.elimination import Elimination
from ..linalg.network import is_network_matrix
from ..linalg.sparse import SparseMatrix
from ..sampling.laws import Law, fresh_seed, generator, proportional_integers
from ..sampling.sampler import BasisSampler
from .checkpoint import Checkpoint, digest, progress_in
from .sharing import run

# The first number of some samples, and the number after their last.
SampleRange = tuple[int, ...]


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
            "algorithm": self.law.algorithm,
            "prime": self.prime and hex(self.prime),
        }


class _Worker:
    """Draws the bases whose numbers are in some ranges."""

    def __init__(self, matrix: SparseMatrix, sample: Sample, lower: SparseMatrix | None) -> None:
        self._matrix, self._sample = matrix, sample
        self._sampler = BasisSampler(matrix, sample.law, lower=lambda: lower)

    def __call__(self, pending: list[SampleRange], seconds: float) -> Turn:
        tally, ranges, deadline = Tally(), list(pending), monotonic() + seconds
        while ranges:
            start, stop = ranges.pop()
            for index in range(start, stop):
                if tally and monotonic() > deadline:
                    middle = (index + stop) // 2
                    halves = [(a, b) for a, b in ((index, middle), (middle, stop)) if a < b]
                    return tally, ranges + halves
                basis = self._sampler.draw(generator(self._sample.seed, index))
                forest = Elimination(self._matrix.with_columns(basis))
                tally[forest.torsion_at(self._sample.prime)] += 1
                tally.work += 1
        return tally, []


def statistics(
    boundary: Boundary, sample: Sample, executor: Executor | None, checkpoint: Checkpoint | None
) -> Tally:
    """Count random column bases by the invariant factors of their torsion."""
    stored = checkpoint.read() if checkpoint else None
    if sample.seed is None:
        seed = fresh_seed()  # drawn even on a restart, so that later draws are the same too
        sample = sample._replace(seed=int(stored["settings"]["seed"], 16) if stored else seed)
    # The sample is cut into eight ranges, so that several workers have a task from the start.
    ends = sorted({sample.size * k // 8 for k in range(9)})
    tally = Tally()
    pending: list[SampleRange] = list(zip(ends, ends[1:], strict=False))
    if checkpoint and stored:
        for name, value in sample.settings().items():
            if stored["settings"][name] != value:
                raise checkpoint.refusal(f"was made with another value of {name}")
        tally, pending = progress_in(stored)
    if pending or not stored:
        build: Any = partial(_Worker, boundary.matrix, sample, boundary.lower_matrix())
        # Bad weights are reported before a file is written.
        if (is_graph := is_network_matrix(boundary.matrix)) or boundary.dual_graph:
            BasisSampler(boundary.matrix, sample.law, dual_graph=lambda: boundary.dual_graph)
            torsion = () if is_graph else boundary.elimination.torsion_at(sample.prime)
            tally, pending = Tally(+Counter({torsion: sample.size})), []
            tally.work = sample.size
            worker: Any = None
        else:
            worker = build()
        save = checkpoint.saver(sample.settings()) if checkpoint else None
        if save:
            save(tally, pending)
        progress = "torsion statistics", lambda so_far: so_far.work / max(sample.size, 1)
        tally = run(build if executor else lambda: worker, tally, pending, executor, save, progress)
    return tally
