r"""
Cutting a 2-complex open

Polygons are glued one by one along a search tree, which always gives a disc. Where two neighbouring sides of the
rim are the same edge, they are zipped up again. The search is tried from several starts, and the shortest rim wins.

EXAMPLES:

The projective plane becomes a hexagon with three vertices inside::

    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.plotting.cutting import cut_open
    sage: from sage_forests.plotting.shapes import Shapes
    sage: flat = cut_open(Shapes.of(boundary_of(simplicial_complexes.RealProjectivePlane())))
    sage: len(flat.vertices), len(flat.ridges), len(flat.faces)
    (9, 18, 10)
"""

from collections import deque
from collections.abc import Iterable

from .shapes import Corners, Shapes, sides

# The number of faces that all the tries at a cut may place together.
_EFFORT = 20_000
# A disc of at most this number of triangles is left open at its vertices of low degree, like the net of a polyhedron.
_SMALL_PATCH = 12

# The faces on each edge, which is given by its ends.
FacesAt = dict[frozenset[int], list[int]]


class _Patches:
    """Discs that hold each face once. Their vertices are *copies* of the complex's."""

    def __init__(self, shapes: Shapes, faces_at: FacesAt, start: int) -> None:
        self._shapes, self._faces_at = shapes, faces_at
        self.original: list[int] = []
        self._merged: dict[int, int] = {}
        self._neighbours: list[set[int]] = []
        self._placed: dict[int, Corners] = {}
        self._following: dict[int, int] = {}  # the rims
        for face in (start, *range(len(shapes.faces))):
            if face not in self._placed:
                self._grow(face)

    def _copy(self, vertex: int) -> int:
        self.original.append(vertex)
        self._neighbours.append(set())
        return len(self.original) - 1

    def _place(self, face: int, copies: list[int]) -> list[tuple[int, int]]:
        self._placed[face] = tuple(copies)
        for a, b in sides(copies):
            self._neighbours[a].add(b)
            self._neighbours[b].add(a)
        return sides(copies)

    def _faces_on(self, a: int, b: int) -> list[int]:
        return self._faces_at[frozenset((self.original[a], self.original[b]))]

    def _grow(self, seed: int) -> None:
        first_copy = len(self.original)
        smooth = deque(self._place(seed, list(map(self._copy, self._shapes.faces[seed]))))
        self._following.update(smooth)
        # An edge in three faces or more is a natural seam, and is crossed only for want of others.
        seams: deque[tuple[int, int]] = deque()
        crossed_seam = False
        while smooth or seams:
            on_seam = not smooth
            a, b = (smooth or seams).popleft()
            waiting = [face for face in self._faces_on(a, b) if face not in self._placed]
            if waiting and len(self._faces_on(a, b)) > 2 and not on_seam:
                seams.append((a, b))
            elif waiting:
                crossed_seam |= on_seam
                corners = list(self._shapes.faces[waiting[0]])
                if (self.original[b], self.original[a]) not in sides(corners):
                    corners.reverse()
                at = corners.index(self.original[b])
                fresh = map(self._copy, (corners[at:] + corners[:at])[2:])
                new_sides = self._place(waiting[0], [b, a, *fresh])[1:]
                self._following.update(new_sides)
                smooth.extend(new_sides)
        copies = range(first_copy, len(self.original))
        self._zip(copies, len(copies) - 2, crossed_seam)

    def _zip(self, copies: Iterable[int], triangles: int, across_seams: bool) -> None:
        following, neighbours = self._following, self._neighbours
        preceding = {following[a]: a for a in copies}
        tips = deque(sorted(preceding))
        # A sphere would zip up entirely. A rim this long leaves the cells room.
        spare = len(tips) - (3.5 * triangles) ** 0.5
        while tips and spare >= 2:
            tip = tips.popleft()
            if tip not in following:
                continue
            a, b = preceding[tip], following[tip]
            if self.original[a] != self.original[b] or neighbours[a] & neighbours[b] != {tip}:
                continue
            if len(self._faces_on(a, tip)) > 2 and not (across_seams and len(neighbours[tip]) > 5):
                continue
            if len(neighbours[tip]) <= 4 and triangles <= _SMALL_PATCH:
                continue  # a small polyhedron is clearer as a net
            spare -= 2
            for other in neighbours[b]:
                neighbours[other].remove(b)
                neighbours[other].add(a)
            neighbours[a] |= neighbours[b]
            self._merged[b] = a
            del following[tip]
            following[a] = following.pop(b)
            preceding[following[a]] = a
            tips.extend((a, preceding[a], following[a]))

    def _survivor(self, copy: int) -> int:
        while copy in self._merged:
            copy = self._merged[copy]
        return copy

    def faces(self) -> list[Corners]:
        """Return the copies at the corners of each face."""
        return [tuple(map(self._survivor, self._placed[f])) for f in range(len(self._placed))]

    def cost(self) -> tuple[int, int]:
        """Return the length of the rims, and a measure of how ragged they are."""
        return len(self._following), sum(len(self._neighbours[a]) ** 2 for a in self._following)


def cut_open(shapes: Shapes) -> Shapes:
    """Return the 2-complex as discs, with its loose edges and vertices beside them."""
    ridge_at = {frozenset(corners): ridge for ridge, corners in shapes.ridges}
    faces_at: FacesAt = {}
    for face, corners in enumerate(shapes.faces):
        for side in sides(corners):
            faces_at.setdefault(frozenset(side), []).append(face)
    starts = range(0, len(shapes.faces), 1 + len(shapes.faces) ** 2 // _EFFORT)
    patches = min((_Patches(shapes, faces_at, start) for start in starts), key=_Patches.cost)
    copies = sorted({copy for corners in patches.faces() for copy in corners})
    place = {copy: k for k, copy in enumerate(copies)}
    original = [patches.original[copy] for copy in copies]
    faces = [tuple(place[copy] for copy in corners) for corners in patches.faces()]
    edges = sorted({(min(side), max(side)) for corners in faces for side in sides(corners)})
    ridges: list[tuple[int, Corners]]
    ridges = [(ridge_at[frozenset((original[a], original[b]))], (a, b)) for a, b in edges]
    loose = [(ridge, ends) for ridge, ends in shapes.ridges if frozenset(ends) not in faces_at]
    others = set(range(len(shapes.vertices))).difference(original).union(*(c for _, c in loose))
    place = {vertex: k for k, vertex in enumerate(sorted(others), len(original))}
    ridges += [(ridge, tuple(place[v] for v in corners)) for ridge, corners in loose]
    return Shapes([shapes.vertices[v] for v in original + sorted(others)], faces, ridges)
