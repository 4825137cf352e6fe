r"""
The current through a network of staircases

Each face is a resistor whose law is a staircase, as the manual's page on :ref:`the code <code>` explains. The
current with a given boundary minimises a convex, piecewise linear energy, and is found by the simplex method.
A state is a basis `F` and an integer *level* `k_f` for each face. The current less `\eta` is `k_f` outside
`F`, and lies between `k_f` and `k_f + 1` on `F`. The state is the solution when every level is also the
voltage less `\eta`, rounded up. Until then, current is pushed round the cycle of a face where that fails.

EXAMPLES::

    sage: from sage_forests.codes.staircase import solution
    sage: from sage_forests.linalg.sparse import SparseMatrix
    sage: A = matrix([[2, 1]])
    sage: A, L = map(SparseMatrix.from_sage, (A, A * A.T))
    sage: [solution(A, L, [b]).basis.faces for b in range(5r)]
    [[0], [1], [0], [0], [0]]
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import merge
from itertools import count, groupby, repeat
from operator import itemgetter

import numpy as np
from gmpy2 import mpq

from ..linalg.dense import reduced_echelon_form
from ..linalg.sparse import SparseMatrix, Vector
from ..support.progress import report
from .basis import Basis, exact_array

# The next push is chosen among this number of faces, whose voltages are furthest from their levels.
_FACES_COMPARED = 100


def subtract_boundary(chain: Sequence[int], matrix: SparseMatrix, levels: Vector) -> list[int]:
    """Return `b - A k`."""
    total = list(chain)
    for face, level in levels.items():
        for i, entry in matrix.columns[face].items():
            total[i] -= entry * level
    return total


class _Push:
    """
    Current on its way round a ``cycle``. The ``slope`` is that of the energy, and is negative at first.

    Whenever a face passes a corner of its staircase, the slope rises by the size of its coefficient. The push
    ends at the corner that makes the slope positive. The share of `\\varepsilon` in the slope counts as a half.
    """

    def __init__(self, cycle: Vector, slope: mpq) -> None:
        self.cycle, self.slope, self.passed = cycle, slope, Counter[int]()

    def through(self, corners: Iterable[tuple[mpq, int]]) -> list[int]:
        """Pass the corners, each a time and a face, in their order. Return the faces at the time of the end."""
        for _, simultaneous in groupby(corners, itemgetter(0)):
            faces = [face for _, face in simultaneous]
            if (slope := self.slope + sum(abs(self.cycle[f]) for f in faces)) > 0:
                break
            self.slope = slope
            self.passed.update(faces)
        return faces

    def last_face(self, basis: Basis, ahead: Vector) -> int:
        """Return the face at whose corner the push ends. Each face has its next corner so far ``ahead``."""
        speeds, scale = {f: abs(a) for f, a in self.cycle.items()}, basis.scale
        # The slope stays near a linear function, so the corners before this time need not be passed one by one.
        early = (-self.slope - sum(speeds.values())) * scale / sum(a * a for a in speeds.values())
        for f, speed in speeds.items() if early > 0 else ():
            self.passed[f] = max(0, -int((ahead[f] - early * speed) // scale))
            self.slope += self.passed[f] * speed
            ahead[f] += self.passed[f] * scale
        times = (zip(count(mpq(ahead[f], a), mpq(scale, a)), repeat(f)) for f, a in speeds.items())
        faces = self.through(merge(*times))
        # The powers of epsilon, one after another, order the corners that are tied.
        for terms in basis.shares_of_epsilon(faces) if len(faces) > 1 else ():
            faces = self.through(sorted((mpq(terms[f], self.cycle[f]), f) for f in faces))
            if len(faces) == 1:
                break
        return faces[0]


class State:
    """A ``basis``, the ``levels`` `k`, and the ``rest`` `b - A k`, for some chain `b`."""

    def __init__(self, basis: Basis, levels: list[int], chain: Sequence[int]) -> None:
        """Keep the levels outside the basis, and correct the others."""
        self.basis, self.levels = basis, levels
        self.rest = subtract_boundary(chain, basis.matrix, dict(enumerate(levels)))
        self._raise(dict(zip(basis.faces, basis.floors(self.rest), strict=True)))

    def _raise(self, changes: Vector) -> None:
        self.rest = subtract_boundary(self.rest, self.basis.matrix, changes)
        for face, change in changes.items():
            self.levels[face] += change

    def faces_to_push(self, colors: int) -> list[int]:
        """Return some faces whose voltage does not fit their level, unless there are none."""
        basis, on_basis = self.basis, [self.levels[f] for f in self.basis.faces]
        bound = 4 * basis.scale * (1 + max(map(abs, self.levels), default=0))
        excess = basis.voltage(on_basis) - basis.scale * exact_array(self.levels, bound)
        misfit = np.maximum(excess, -excess - basis.scale)
        first, size = len(misfit) - len(on_basis) * colors, len(on_basis)
        # The later colours of a ridge end on the higher level. So those rise first, and fall last.
        lateness = np.maximum(np.arange(len(misfit)) - first, 0)
        order = np.lexsort((np.where(excess > 0, -lateness, lateness), -misfit))
        worst = order[: min(_FACES_COMPARED, (misfit > 0).sum())]
        if len(worst):  # The steepest descent saves four steps in five.
            descents = map(mpq, misfit[worst].tolist(), basis.circuit_lengths(worst))
            return [max(zip(descents, worst.tolist(), strict=True), key=itemgetter(0))[1]]
        ceilings = basis.ceilings(on_basis)
        rising = (f for f, level in enumerate(self.levels) if level < ceilings[f])
        falling = [f for f, level in enumerate(self.levels) if level > ceilings[f]]
        # One colour of each ridge is enough: the last that must rise, or the first that must fall.
        faces = (*rising, *falling[::-1])
        return sorted({f if f < first else first + (f - first) % size: f for f in faces}.values())

    def push(self, face: int) -> None:
        """Lower the energy as far as the cycle of a face outside the basis allows."""
        basis, scale, cycle = self.basis, self.basis.scale, self.basis.circuit(face)
        slope = sum(a * self.levels[f] for f, a in cycle.items())
        slope += mpq(1 if cycle[min(cycle)] > 0 else -1, 2)
        if 0 < slope < scale:
            return
        above = dict(zip(basis.faces, basis.solve(self.rest).tolist(), strict=True)) | {face: 0}
        if slope > 0:  # The face leaves its corner downwards, into the level below.
            cycle, slope, above[face] = {f: -a for f, a in cycle.items()}, scale - slope, scale
            self._raise({face: -1})
        push = _Push(cycle, slope)
        ahead = {f: scale - above[f] if a > 0 else above[f] for f, a in cycle.items()}
        last = push.last_face(basis, ahead)
        push.passed[last] += cycle[last] > 0  # A face at a corner has the level above that corner.
        self._raise({f: n if cycle[f] > 0 else -n for f, n in push.passed.items()})
        if last != face:
            basis.exchange(basis.faces.index(last), face)


def _rounded_start(
    matrix: SparseMatrix, laplacian: SparseMatrix, chain: Sequence[int], colors: int
) -> State:
    """Round the current of ordinary resistors, for a small chain of the same class."""
    # On average over its staircase, the current of a face exceeds its voltage by one half.
    ones = dict.fromkeys(range(matrix.ncols), 1)
    doubled = subtract_boundary([2 * b for b in chain], matrix, ones)
    system = SparseMatrix(matrix.nrows, [*laplacian.columns, dict(enumerate(doubled))])
    potential = reduced_echelon_form(system.to_sage()).column(-1) / 2
    unit = int(potential.denominator())
    scaled = list(map(int, unit * potential))
    chain = subtract_boundary(chain, laplacian, {i: p // unit for i, p in enumerate(scaled)})
    voltages = (sum(a * (scaled[i] % unit) for i, a in column.items()) for column in matrix.columns)
    levels, size, candidates = [-(-v // unit) for v in voltages], matrix.nrows, []
    # The colours of a ridge share out its current. Rounded alike, each would later need a push of its own.
    for i in range(size if colors > 1 else 0):
        level, raised = divmod(colors * (2 * (scaled[i] % unit) + unit) // (2 * unit), colors)
        copies = slice(matrix.ncols - size * colors + i, None, size)
        levels[copies] = [level] * (colors - raised) + [level + 1] * raised
        candidates.append(range(matrix.ncols)[copies][colors - raised - 1])
    return State(Basis(matrix, candidates or range(matrix.ncols)), levels, chain)


def solution(
    matrix: SparseMatrix, laplacian: SparseMatrix, chain: Sequence[int], colors: int = 0
) -> State:
    """Return the solution for some chain in the class of this one. The matrix ends in an identity for each colour."""
    state, steps = _rounded_start(matrix, laplacian, chain, colors), count(1)
    while faces := state.faces_to_push(colors):
        for face in faces:
            if face not in state.basis.faces:
                report(f"step {next(steps)} of the simplex method")
                state.push(face)
    return state


def chain_of(basis: Basis, rest: Sequence[int], levels: Sequence[int]) -> list[int]:
    """Return the chain whose solution has this basis, a rest in this class, and these levels on the basis."""
    floors = dict(zip(basis.faces, basis.floors(rest), strict=True))
    changes = {f: floors.get(f, 0) - level for f, level in enumerate(basis.ceilings(levels))}
    return subtract_boundary(rest, basis.matrix, changes)
