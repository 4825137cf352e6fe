r"""
Drawing a triangulated disc inside a regular polygon

Tutte's embedding has no overlap, but its inner triangles are tiny. It is then relaxed so that all
altitudes are as large as they can be; an altitude never passes through zero, so no overlap arises.

EXAMPLES::

    sage: from sage_forests.plotting.tutte import disc_layout
    sage: points = disc_layout(4, [(0, 1, 3), (1, 2, 3), (0, 2, 3)], [0, 1, 2])
    sage: bool(abs(points[3]).max() < 1e-9)
    True
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import spsolve

from ..support.arrays import SparseArray, diagonal_array, from_entries, row_sums

# The most rounds in which the embedding is relaxed.
_ROUNDS = 150
# The limit on the number of rounds times the number of vertices.
_MOST_POINT_ROUNDS = 400_000


def cross(a: NDArray, b: NDArray) -> NDArray:
    """Return the cross products of two arrays of plane vectors."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _laplacian(size: int, triangles: NDArray, weights: NDArray) -> SparseArray:
    ends = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    adjacency = from_entries(np.repeat(weights, 3), *ends, (size, size))
    adjacency = adjacency + adjacency.T
    return (diagonal_array(row_sums(adjacency)) - adjacency).tocsr()


def _measures(points: NDArray, triangles: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Return the side opposite each corner, twice the areas, and the sums of squared sides."""
    opposite = points[np.roll(triangles, 1, axis=1)] - points[np.roll(triangles, -1, axis=1)]
    return opposite, cross(opposite[:, 0], opposite[:, 1]), (opposite**2).sum(axis=(1, 2))


def disc_layout(
    size: int, corners: Sequence[Sequence[int]], rim: Sequence[int], importance: ArrayLike = 1.0
) -> NDArray:
    """Return points with ``rim`` on the unit circle. ``importance`` weighs the triangles."""
    triangles = np.array(corners)
    points = np.zeros((size, 2))
    angles = 2 * np.pi * np.arange(len(rim)) / len(rim)
    points[list(rim)] = np.column_stack([np.cos(angles), np.sin(angles)])
    inner = np.setdiff1d(np.arange(size), rim)
    if not inner.size:
        return points

    def solve(laplacian: SparseArray, right: NDArray) -> NDArray:
        return spsolve(laplacian[inner][:, inner].tocsc(), right[inner]).reshape(-1, 2)

    laplacian = _laplacian(size, triangles, np.ones(len(triangles)))
    points[inner] = solve(laplacian, -(laplacian @ points))
    clockwise = _measures(points, triangles)[1] < 0
    triangles[clockwise] = triangles[clockwise, ::-1]

    def energy(candidate: NDArray) -> float:  # the sum of the inverse squared altitudes
        _, areas, squares = _measures(candidate, triangles)
        return (importance * squares / areas**2).sum() if areas.min() > 1e-100 else np.inf

    current = energy(points)
    for _ in range(min(_ROUNDS, _MOST_POINT_ROUNDS // size) if np.isfinite(current) else 0):
        opposite, areas, squares = _measures(points, triangles)
        of_squares = 2 * (np.roll(opposite, -1, axis=1) - np.roll(opposite, 1, axis=1))
        of_areas = np.stack([-opposite[..., 1], opposite[..., 0]], axis=-1)
        slopes = of_squares - (2 * squares / areas)[:, None, None] * of_areas
        gradient = np.zeros_like(points)
        np.add.at(gradient, triangles, (importance / areas**2)[:, None, None] * slopes)
        step = np.zeros_like(points)
        stiffness = _laplacian(size, triangles, importance * squares**2 / areas**4)
        step[inner] = solve(stiffness, -gradient)
        lowest, k = min((energy(points + step / 2**k), k) for k in range(-2, 8))
        if not lowest < current * (1 - 1e-7):
            break
        points, current = points + step / 2**k, lowest
    return points
