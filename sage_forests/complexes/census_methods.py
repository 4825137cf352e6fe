r"""
Methods that count forests by torsion and by orientations

EXAMPLES:

Torsion is rare among the spanning trees on six vertices. Six vertices carry twelve projective
planes, and the determinantal law gives each four times the probability of another tree::

    sage: from sage_forests.all import *
    sage: forest_complexes.Complete(6, 2).torsion_census()
    {(): 46608, (2,): 12}
"""

from __future__ import annotations

from concurrent.futures import Executor
from math import prod

from sage.rings.integer import Integer

from ..bases.orderly import Tally
from ..boundary.access import boundary_of
from ..boundary.labelled import Boundary
from ..forests.rooted_sets import orientation_counts
from ..runs.census import census
from ..runs.checkpoint import Checkpoint
from ..runs.statistics import Sample, statistics
from ..support.arguments import bad_argument, checked_integer, optional_integer, optional_prime
from ..types import Algorithm, Distribution, FilePath, IntegerLike, TorsionCounts, Weights
from .random_methods import checked_law


def _checked_executor(executor: object) -> Executor | None:
    if executor is not None and not isinstance(executor, Executor):
        hint = "; pass its get_executor()" if hasattr(executor, "get_executor") else ""
        error = bad_argument("executor", "a concurrent.futures.Executor", executor)
        raise ValueError(f"{error}{hint}")
    return executor


def _checkpoint(boundary: Boundary, path: FilePath | None, job: str) -> Checkpoint | None:
    return None if path is None else Checkpoint(path, job, boundary.portable_form)


def _by_group(tally: Tally) -> TorsionCounts:
    groups = sorted(tally, key=lambda group: (prod(group), group))
    return {tuple(map(Integer, group)): Integer(tally[group]) for group in groups}


class CensusMethods:
    """Censuses and statistics."""

    def torsion_census(
        self, executor: Executor | None = None, checkpoint: FilePath | None = None
    ) -> TorsionCounts:
        r"""
        Count all the spanning forests by the torsion subgroup of `H_{d-1}(F)`.

        INPUT:

        - ``executor`` -- (optional) a ``concurrent.futures.Executor`` that shares out the work
        - ``checkpoint`` -- (optional) the path of a file in which the run keeps its state, and
          from which the same call resumes; see :ref:`long-runs`

        OUTPUT: a dictionary from invariant factors to numbers of spanning forests

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: ForestCellComplex(matrix([[2, 0, 1], [0, 2, 2]])).torsion_census()
            {(2,): 1, (2, 2): 1, (4,): 1}

        ALGORITHM:

        The boundary matrix is split into blocks, whose censuses are combined. On one basis a block has the form
        `[1 \mid A]`, and the spanning forests are the nonzero minors of `A`. For one set of its columns in each orbit
        of the symmetries that keep the basis, all the minors are computed at once, as an array. Where those arrays
        would be too large, the forests are visited one by one. The result is checked against :meth:`tree_number`.

        A census that would take over a year raises :class:`OutOfReachError` with its estimate,
        unless it is given an executor or a checkpoint.
        """
        boundary = boundary_of(self)
        file = _checkpoint(boundary, checkpoint, "torsion census")
        return _by_group(census(boundary.elimination, _checked_executor(executor), file))

    def torsion_statistics(
        self,
        samples: IntegerLike,
        distribution: Distribution = "determinantal",
        seed: IntegerLike | None = None,
        face_weights: Weights = None,
        steps: IntegerLike | None = None,
        executor: Executor | None = None,
        checkpoint: FilePath | None = None,
        prime: IntegerLike | None = None,
        algorithm: Algorithm = "fastest",
    ) -> TorsionCounts:
        r"""
        Count random spanning forests by the torsion subgroup of `H_{d-1}(F)`.

        INPUT:

        - ``samples`` -- the number of forests to draw
        - ``distribution``, ``seed``, ``face_weights``, ``steps``, ``algorithm`` -- as for
          :meth:`random_spanning_forest`
        - ``executor``, ``checkpoint`` -- as for :meth:`torsion_census`
        - ``prime`` -- (optional) count by the part of the torsion at this prime; whole groups soon all differ

        OUTPUT: a dictionary from invariant factors to numbers of samples

        The samples are independent. Each has its own random stream, so the result for a seed depends neither on the
        number of workers nor on a restart.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: tally = forest_complexes.Complete(12, 2).torsion_statistics(50, seed=1)
            sage: sum(tally.values()), (2,) in tally
            (50, True)
            sage: odd = forest_complexes.Complete(12, 2).torsion_statistics(50, seed=1, prime=2)[()]
            sage: odd == sum(n for group, n in tally.items() if prod(group) % 2)
            True
        """
        boundary = boundary_of(self)
        law = checked_law(boundary, distribution, face_weights, steps, algorithm)
        count, seed = checked_integer(samples, "samples"), optional_integer(seed, "seed", None)
        sample = Sample(law, count, seed, optional_prime(prime))
        file = _checkpoint(boundary, checkpoint, "torsion sample")
        return _by_group(statistics(boundary, sample, _checked_executor(executor), file))

    def orientation_census(
        self, size: IntegerLike | None = None
    ) -> dict[tuple[Integer, Integer], Integer]:
        r"""
        Count the rooted forests by their homological weight and their number of fitting orientations.

        INPUT:

        - ``size`` -- (optional) count only the rooted forests with this number of top faces

        OUTPUT: a dictionary from pairs (weight, orientations) to numbers of rooted forests

        In a simplicial or cubical complex, the entry ``(1, 1)`` counts the gradient vector fields
        between ridges and top faces.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: forest_complexes.Bipyramid().orientation_census()
            {(1, 1): 3450, (1, 3): 6}
            sage: forest_complexes.Complete(5, 2).orientation_census(size=6)
            {(1, 1): 15205, (1, 3): 420}

        ALGORITHM:

        The search of :meth:`torsion_census`, with an array of permanents beside that of the minors.
        """
        tally = orientation_counts(boundary_of(self), optional_integer(size, "size"))
        return {(Integer(a), Integer(b)): Integer(tally[a, b]) for a, b in sorted(tally)}
