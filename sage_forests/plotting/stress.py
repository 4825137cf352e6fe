r"""
Layouts that imitate the distances in a graph

Sage's spring layout is random and leaves cells uneven. This one starts from classical scaling, and
lowers the stress by majorisation; it always gives the same picture.

EXAMPLES::

    sage: from sage_forests.plotting.stress import stress_layout
    sage: points = stress_layout(3, {(0, 1): 1.0r, (1, 2): 1.0r}, 2)
    sage: round(float(((points[0] - points[2])**2r).sum())**0.5r, 1)
    2.0
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from ..support import timing
from ..support.arrays import from_entries
from ..support.interrupts import interruptibly
from ..support.limits import require_memory
from ..support.threads import restart_blas_threads

# The most rounds of stress majorisation.
_ROUNDS = 300

Lengths = Mapping[tuple[int, int], float]


def stress_layout(size: int, lengths: Lengths, dimension: int, jitter: float = 0.03) -> NDArray:
    """Return points for the vertices of a graph, given the lengths of its edges."""
    if size < 2:
        return np.zeros((size, dimension))
    require_memory(100 * size**2, f"laying out {size} vertices")
    seconds = timing.stress_layout(size)
    return interruptibly(lambda: _majorised(size, lengths, dimension, jitter), seconds, lapack=True)


def _majorised(size: int, lengths: Lengths, dimension: int, jitter: float) -> NDArray:
    ends = np.array(list(lengths), dtype=np.int32).reshape(-1, 2).T
    graph = from_entries(np.array(list(lengths.values()), float), ends[0], ends[1], (size, size))
    distances = shortest_path(graph, directed=False)
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 1
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    # A fixed jitter separates symmetric vertices, which would otherwise stay together.
    points = jitter * np.random.RandomState(0).standard_normal((size, dimension))
    values, vectors = np.linalg.eigh(-centred / 2)
    leading = (vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1][:, :dimension]
    points[:, : leading.shape[1]] += leading
    np.fill_diagonal(distances, np.inf)
    weights = distances**-3  # near pairs matter most, which keeps the cells even
    restart_blas_threads()
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / size)
    pull = distances**-2
    for _ in range(_ROUNDS if size < 500 else _ROUNDS // 5):
        ratios = pull / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (ratios.sum(axis=1)[:, None] * points - ratios @ points)
    return points
