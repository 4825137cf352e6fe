r"""
Where the cells of a polyhedral complex meet

Sage computes each cell on its own, and does not check how they fit together. In floating point, each cell
then has its own copy of a shared vertex, which differs from the other copies in its last digits. And in any
ring, two cells may fail to meet *face to face*, which means in a face of both or not at all.

EXAMPLES::

    sage: from sage_forests.boundary.geometry import merged_vertices
    sage: cells = [[(0.0r,), (0.3r,)], [(0.1r + 0.2r,), (1.0r,)]]
    sage: merged_vertices(cells)[0.1r + 0.2r,]
    (0.3,)
"""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.qqbar import AA
from sage.rings.real_double import RDF
from sage.rings.ring import Ring
from sage.structure.element import get_coercion_model
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

from ..support.arguments import quoted

Corner = tuple[Any, ...]

# Sage's floating-point polyhedra have about ten digits. Two points are the same if they differ by this share of
# the largest coordinate.
ROUNDING = 1e-7
# Points in no common cell are different only if they are further apart than that by this factor.
_PLAIN_GAP = 100
_ADVICE = (
    "build the polyhedra over QQ, from the start and with rational coordinates such as QQ(0.1)"
)


def common_ring(rings: set[Ring]) -> Ring:
    """Return a ring that holds the coordinates of all the cells, given the rings of the cells."""
    if not all(ring.is_exact() for ring in rings):
        return RDF
    with suppress(TypeError):
        return get_coercion_model().common_parent(*rings)
    return AA


def merged_vertices(cells: list[list[Corner]]) -> dict[Corner, Corner]:
    """Map each floating-point vertex of some cells to the least of its copies, unless those are in doubt."""
    corners = sorted({corner for cell in cells for corner in cell})
    points = np.array(corners, float).reshape(len(corners), -1)
    if len(corners) < 2:
        return dict(zip(corners, corners, strict=True))
    # The vertices of one cell are known to differ. Far from the origin, that is the better measure.
    gaps = (pdist(np.array(cell, float), "chebyshev").min() for cell in cells if cell[1:])
    shortest, extent = min(gaps, default=np.inf), np.ptp(points, axis=0).max()
    same = min(ROUNDING * abs(points).max(), max(shortest / _PLAIN_GAP**1.5, ROUNDING * extent))
    pairs = sorted(cKDTree(points).query_pairs(_PLAIN_GAP * same, p=np.inf))
    gap_of = {(a, b): abs(points[a] - points[b]).max() for a, b in pairs}
    merged, noise = dict(zip(corners, corners, strict=True)), 0.0
    for (a, b), gap in gap_of.items():
        if gap <= same and gap < shortest:
            merged[corners[b]], noise = merged[corners[a]], max(noise, gap)
    together = [set(map(merged.__getitem__, cell)) for cell in cells]
    for (a, b), gap in gap_of.items():
        ends = {merged[corners[a]], merged[corners[b]]}
        is_apart = gap > max(same, _PLAIN_GAP * noise) and any(ends <= cell for cell in together)
        if not (gap < shortest if len(ends) == 1 else is_apart):
            cause = f"whether {corners[a]} and {corners[b]} are one vertex"
            raise ValueError(f"floating point cannot tell {cause}; {_ADVICE}")
    return merged


def _are_separated(common: NDArray, first: NDArray, second: NDArray) -> bool:
    """Return whether a hyperplane through the ``common`` points parts the ``first`` from the ``second``."""
    points = np.vstack([common, first, second])
    points = (points - points.mean(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    ends = np.cumsum([len(common), len(first)])
    on, first, second = np.split(np.c_[points, np.ones(len(points))], ends)
    sides = np.vstack([first, -second]).T
    if not sides.size:
        return True
    if len(on):
        sides -= on.T @ np.linalg.lstsq(on.T, sides, rcond=ROUNDING)[0]
    from scipy.optimize import lsq_linear  # which is slow to load

    # By Gordan's theorem there is such a hyperplane unless 0 is a convex combination of these columns.
    system, target = np.vstack([sides, np.ones(sides.shape[1])]), np.eye(len(sides) + 1)[-1]
    return np.linalg.norm(lsq_linear(system, target, (0, np.inf), "bvls", tol=1e-14).fun) > ROUNDING


def _is_a_face(polytope: Any, corners: set[Corner]) -> bool:
    """Return whether some vertices of an exact polytope are all those of a face."""
    vertices = polytope.vertices()
    facets = ({tuple(v) for v in h.incident()} for h in polytope.inequalities())
    return corners == set(map(tuple, vertices)).intersection(*(f for f in facets if corners <= f))


def _meet_face_to_face(cells: list[set[Corner]], ring: Ring) -> bool:
    common = cells[0] & cells[1]
    if not ring.is_exact():
        parts, width = (common, cells[0] - common, cells[1] - common), len(min(cells[0]))
        return _are_separated(*(np.array(list(own), float).reshape(-1, width) for own in parts))
    first, second = (Polyhedron(vertices=list(cell), base_ring=ring) for cell in cells)
    if set(map(tuple, first.intersection(second).vertices())) != common:
        return False
    return not common or (_is_a_face(first, common) and _is_a_face(second, common))


def _walls(polytope: Any) -> tuple[NDArray, NDArray]:
    """
    Return affine functions of unit slope that are not negative on a polytope, as rows that begin with their
    constant terms. Also return which of its vertices each vanishes at.
    """
    rows = np.array([list(map(float, h)) for h in polytope.Hrepresentation()])
    incident = np.array(polytope.incidence_matrix().list(), bool).reshape(-1, len(rows)).T
    equations = incident.all(axis=1)
    rows, incident = np.vstack([rows, -rows[equations]]), np.vstack([incident, incident[equations]])
    lengths = np.linalg.norm(rows[:, 1:], axis=1, keepdims=True)
    return rows / np.where(lengths > 0, lengths, 1), incident


def require_face_to_face(polytopes: list[Any], cells: list[list[Corner]], ring: Ring) -> None:
    """
    Refuse two polytopes that do not meet face to face. The ``cells`` list their merged vertices, in ``ring``.

    Nearly always a wall of one has all the other beyond it, apart from shared vertices in the wall that span a
    face. Doubles find those pairs, many at a time, and only the others are intersected.
    """
    if len(cells) < 2:
        return
    number = {corner: k for k, corner in enumerate({c: None for cell in cells for c in cell})}
    points, width = np.array(list(number), float), max(map(len, cells))
    # Short cells repeat their vertices, so that all fit one array.
    corners = np.array([np.resize([number[corner] for corner in cell], width) for cell in cells])
    margin = ROUNDING * abs(points).max()
    lows = points[corners].min(axis=1).T.copy() - margin
    highs = points[corners].max(axis=1).T.copy()
    doubtful: list[set[int]] = []
    place = np.zeros(len(points), int)
    for a, polytope in enumerate(polytopes):
        near = (lows <= highs[:, a, None]) & (lows[:, a, None] <= highs)
        others, own = np.flatnonzero(near.all(axis=0)), corners[a, : len(cells[a])]
        theirs, (walls, incident) = corners.take(others, 0).T.copy(), _walls(polytope)
        is_used = np.zeros(len(points), bool)
        is_used[theirs] = True
        used = np.flatnonzero(is_used)
        place[used] = np.arange(len(used))
        is_clear = walls[:, 1:] @ points.take(used, 0).T + walls[:, :1] < -margin
        is_clear[:, place[own]] = incident
        is_settled = is_clear.take(place[theirs], 1).all(axis=1).any(axis=0)
        doubtful.append(set(others[~is_settled].tolist()))
        if len(own) > polytope.dimension() + 1:  # In a simplex, any vertices span a face.
            for b in others[is_settled & (np.isin(theirs, own).sum(axis=0) > 1)].tolist():
                shared = np.isin(own, corners[b])
                if (incident[incident[:, shared].all(axis=1)].all(axis=0) != shared).any():
                    doubtful[a].add(b)
        for b in sorted(b for b in doubtful[a] if b < a and a in doubtful[b]):
            if not _meet_face_to_face([set(cells[a]), set(cells[b])], ring):
                raise ValueError(
                    f"the cells on the vertices {quoted(cells[a])} and {quoted(cells[b])} do not meet face "
                    "to face, so this is no polyhedral complex; subdivide them until any two share a whole "
                    "face or nothing"
                )
