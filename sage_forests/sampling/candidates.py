r"""
The columns among which a sampler draws

EXAMPLES::

    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: from sage_forests.sampling.candidates import Candidates
    sage: found = Candidates(SparseMatrix.from_sage(matrix([[1, 1]])), (0r, 5r, 1r), rooted=True)
    sage: found.positions, found.weights, found.rank
    ([1, 2], [5, 1], 1)
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from ..linalg.elimination import Elimination
from ..linalg.sparse import SparseMatrix
from ..support.limits import collector_paused
from .laws import Weight


def least_rank(matrix: SparseMatrix) -> int:
    """Bound the rank from below: columns that begin, or that end, in different rows are independent."""
    return max(len({end(column) for column in matrix.columns if column}) for end in (min, max))


@collector_paused()
def triangle_size(matrix: SparseMatrix) -> int:
    """
    Return a closer lower bound on the rank: the size of a triangular submatrix, whose columns each meet as
    few new rows as possible.
    """
    rows, new = matrix.rows(), list(map(len, matrix.columns))
    waiting, size = [(count, j) for j, count in enumerate(new)], 0
    heapify(waiting)
    while waiting:
        count, j = heappop(waiting)
        if count and count == new[j]:
            size += 1
            for i in matrix.columns[j]:
                for k in rows[i]:
                    new[k] -= 1
                    heappush(waiting, (new[k], k))
                rows[i] = {}
    return size


class Candidates:
    """
    The columns of positive weight of a matrix or, if ``rooted``, of the matrix beside the identity.

    They are the ``matrix``, and have these ``positions`` and ``weights``. ``eliminate`` may give the
    elimination of the whole. That is made only when it is needed, since it can take long.
    """

    def __init__(
        self,
        matrix: SparseMatrix,
        weights: Sequence[Weight] | None,
        rooted: bool,
        eliminate: Callable[[], Elimination] | None = None,
    ) -> None:
        self.rooted, self._whole = rooted, matrix.beside_identity() if rooted else matrix
        self._eliminate = eliminate or (lambda: Elimination(self._whole))
        self.positions, self.weights = list(range(self._whole.ncols)), None
        if weights is not None:
            self.positions = [j for j, weight in enumerate(weights) if weight]
            self.weights = [weights[j] for j in self.positions]
        self._is_whole = len(self.positions) == self._whole.ncols
        self.matrix = self._whole if self._is_whole else self._whole.with_columns(self.positions)
        # The best lower bound on the rank so far.
        self.known_rank = matrix.nrows if rooted else least_rank(matrix)

    @cached_property
    def close_rank(self) -> int:
        """A close lower bound on the rank, which takes no arithmetic."""
        if self.known_rank < min(self._whole.nrows, self._whole.ncols):
            self.known_rank = max(self.known_rank, triangle_size(self._whole))
        return self.known_rank

    @cached_property
    def elimination(self) -> Elimination:
        """The elimination of the columns, or an error if the zero weights leave no basis."""
        if self._is_whole:
            return self._eliminate()
        found = Elimination(self.matrix)
        if found.rank < (rank := self.matrix.nrows if self.rooted else self._eliminate().rank):
            kind = "rooted" if self.rooted else "spanning"
            cause = f"the cells of positive weight have rank {found.rank}, and rank {rank}"
            raise ValueError(f"the zero weights leave no {kind} forest: {cause} is needed")
        return found

    @property
    def rank(self) -> int:
        """The size of a basis."""
        if not (self.rooted and self._is_whole):
            self.known_rank = self.elimination.rank
        return self.known_rank
