r"""
The sets of forests and of roots

Forests are the independent sets of the columns of the boundary matrix, and
roots the complements of the bases of its rows.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Bipyramid()
    sage: [X.forests(k).cardinality() for k in range(7)], X.roots().cardinality()
    ([1, 7, 21, 35, 33, 15, 0], 75)
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from sage.rings.integer import Integer

from ..bases.counting import count_bases
from ..bases.independent import count_independent_sets
from ..bases.listing import independent_sets
from ..bases.orbits import orbits
from ..bases.symmetry import Symmetries
from ..boundary.cells import Simplices
from ..boundary.labelled import Boundary
from ..boundary.subcomplexes import faces_of
from ..enumerated import LazySet
from ..linalg.elimination import Elimination
from ..linalg.sparse import complement
from ..sampling.laws import Law
from ..sampling.sampler import BasisSampler
from ..support.arguments import counted
from ..support.internals import facet_list
from ..support.progress import watched
from ..types import Cell, CellSet
from .rooted_forest import forest_elimination

# The number of random sets of faces that are tried, in the hope of a forest, before another way is taken.
_REJECTIONS = 1000


def sampler_of(boundary: Boundary, law: Law, kind: str = "forest") -> BasisSampler:
    """
    Return a sampler of one ``kind``: ``'forest'``, ``'root'`` for the complements of roots, or
    ``'rooted'``. The latest sampler is cached.
    """
    if boundary.prepared.get("sampler", (None,))[0] != (law, kind):
        matrix, eliminate = {
            "forest": (lambda: boundary.matrix, lambda: boundary.elimination),
            "root": (boundary.matrix.transpose, lambda: boundary.row_elimination),
            "rooted": (lambda: boundary.matrix, lambda: boundary.rooted_elimination),
        }[kind]
        around = (boundary.lower_matrix, lambda: boundary.dual_graph) if kind == "forest" else ()
        with watched("sampler"):
            sampler = BasisSampler(matrix(), law, kind == "rooted", eliminate, *around)
        boundary.prepared["sampler"] = (law, kind), sampler
    return boundary.prepared["sampler"][1]


def uniform_basis(boundary: Boundary, kind: str, rng: Random, steps: int | None) -> list[int]:
    """Return a basis for one of the kinds of :func:`sampler_of`, under the uniform law."""
    sampler = sampler_of(boundary, Law("uniform", None, steps, walks=steps is not None), kind)
    with watched("random element"):
        return sampler.draw(rng)


def _symmetries(boundary: Boundary) -> Symmetries:
    """Return the automorphisms of a simplicial complex, and the symmetries of all the maps of any other."""
    boundary.require_true_ridges("orbits()")
    faces, top = boundary.faces, boundary.dimension
    # A low skeleton of a contraction has simplices, and is still a cell complex.
    if not isinstance(faces, Simplices) or (all_facets := facet_list(boundary.complex())) is None:
        levels = [level for level in boundary.levels()[1:] if not level.is_augmentation()]
        hidden = [
            (top - level.dimension, j, top - d, i)
            for level in (boundary, *levels)
            for j, column in enumerate(level.matrix.columns)
            for d, i in faces_of(level, j) or ()
            if d < level.dimension - 1 or i not in column
        ]
        return Symmetries.of_matrix(boundary.matrix, [level.matrix for level in levels], hidden)
    lower = [f for f in all_facets if f.dimension() < boundary.dimension]
    place = {vertex: k for k, vertex in enumerate(faces.vertices)}
    facets = faces.keys + sorted(tuple(sorted(map(place.__getitem__, facet))) for facet in lower)
    edges = [(j, len(facets) + k) for j, facet in enumerate(facets) for k in facet]
    colours = range(len(faces), len(facets)), range(len(facets), len(facets) + len(place))
    return Symmetries(len(faces), colours, edges)


def count_roots(boundary: Boundary) -> int:
    """Return the number of roots of the whole complex."""
    # Without homology below, the roots are the spanning forests one dimension down.
    if boundary.lower is not None and boundary.is_acyclic_below():
        return count_bases(boundary.lower.elimination)
    return count_bases(boundary.row_elimination)


class SizedSet(LazySet):
    """A set whose members have a given number of top faces, or any number."""

    _own_names_ = (*LazySet._own_names_, "_face_count")

    def __init__(self, boundary: Boundary, method: str, size: int | None) -> None:
        """Only the methods that take a ``size`` argument keep it in their stored form."""
        self._face_count = size
        super().__init__(boundary, method, *(() if "spanning" in method else (size,)))

    def _definition(self) -> tuple[Any, ...]:
        # The size of a spanning tree depends on the map below the top one.
        return self._method, self._face_count

    def _sizes(self) -> Sequence[int]:
        if self._face_count is None:
            return range(self._boundary.elimination.rank + 1)
        return [self._face_count]

    def _allows(self, size: int) -> bool:
        return self._face_count in (None, size)

    def _qualifier(self) -> str:
        if not self._arguments or self._face_count is None:
            return ""
        return f" with {counted(self._face_count, 'face')}"


class Forests(SizedSet):
    r"""
    The forests with a given number of faces, or with any number.

    EXAMPLES::

        sage: from sage_forests import forest_complexes
        sage: forest_complexes.Bipyramid().forests(4).cardinality()
        33
    """

    def orbits(self) -> Iterator[tuple[frozenset[Cell], Integer]]:
        r"""
        Yield, lazily, one forest from each orbit of the symmetries, with the size of the orbit.

        The group is that of the automorphisms of the complex, so in a complete complex the orbits are the
        isomorphism classes. Where cells are only numbered, an automorphism is a signed permutation of the
        cells of each dimension that keeps their boundaries and their faces. The weights of a graph play no part.

        EXAMPLES:

        The three hypertrees on five vertices, and the trees on nine::

            sage: from sage_forests import forest_complexes
            sage: sorted(size for F, size in forest_complexes.Complete(5, 2).spanning_trees().orbits())
            [5, 60, 60]
            sage: sizes = [size for F, size in forest_complexes.Complete(9, 1).spanning_trees().orbits()]
            sage: len(sizes), sum(sizes) == 9^7
            (47, True)

        ALGORITHM:

        Orderly generation under a group of at most 50,000 elements, and canonical forms under a larger one.
        """
        boundary = self._boundary
        for columns, size in orbits(boundary.elimination, self._sizes(), _symmetries(boundary)):
            yield boundary.faces.subset(columns), Integer(size)

    def __iter__(self) -> Iterator[frozenset[Cell]]:
        for size in self._sizes():
            columns = independent_sets(self._boundary.elimination, size)
            yield from map(self._boundary.faces.subset, columns)

    def _count(self) -> int:
        return count_independent_sets(self._boundary.elimination, self._face_count)

    def _forest(self, columns: list[int]) -> frozenset[Cell] | None:
        if not self._allows(len(columns)):
            return None
        if Elimination(self._boundary.matrix.with_columns(columns)).corank:
            return None
        return self._boundary.faces.subset(columns)

    def _member(self, candidate: CellSet) -> frozenset[Cell] | None:
        return self._forest(self._boundary.faces.indices(candidate))

    def _draw(self, rng: Random, steps: int | None) -> frozenset[Cell]:
        elimination, faces = self._boundary.elimination, self._boundary.faces
        if self._face_count == elimination.rank:
            return faces.subset(uniform_basis(self._boundary, "forest", rng, steps))
        for _ in range(0 if steps is not None else _REJECTIONS):
            if self._face_count is None:
                forest = self._forest([j for j in range(len(faces)) if rng.getrandbits(1)])
            else:
                forest = self._forest(rng.sample(range(len(faces)), self._face_count))
            if forest is not None:
                return forest
        return super()._draw(rng, steps)


class Roots(LazySet):
    """The roots of the complex, or of one of its forests."""

    _own_names_ = (*LazySet._own_names_, "_columns", "_rows")

    def __init__(self, boundary: Boundary, columns: list[int] | None) -> None:
        self._columns = columns
        if columns is None:
            self._rows = boundary.row_elimination
        else:
            self._rows = Elimination(forest_elimination(boundary, columns).matrix.transpose())
        forest = None if columns is None else boundary.faces.subset(columns)
        super().__init__(boundary, "roots", forest)

    def _plain_arguments(self) -> tuple[Any, ...]:
        return (self._columns and [self._boundary.faces.plain(j) for j in self._columns],)

    def _qualifier(self) -> str:
        if self._columns is None:
            return ""
        return f" of the forest with {self._boundary.faces.summary(self._columns, 'face')}"

    def _outside(self, rows: list[int]) -> frozenset[Cell]:
        return self._boundary.ridges.subset(complement(rows, len(self._boundary.ridges)))

    def __iter__(self) -> Iterator[frozenset[Cell]]:
        return map(self._outside, independent_sets(self._rows, self._rows.rank))

    def _count(self) -> int:
        if self._rows.rank == self._boundary.elimination.rank:
            return count_roots(self._boundary)
        return count_bases(self._rows)

    def _member(self, candidate: CellSet) -> frozenset[Cell] | None:
        rows = self._boundary.ridges.indices_outside(candidate)
        if len(rows) != self._rows.rank or Elimination(self._rows.matrix.with_columns(rows)).corank:
            return None
        return self._outside(rows)

    def _draw(self, rng: Random, steps: int | None) -> frozenset[Cell]:
        if self._columns is None:
            return self._outside(uniform_basis(self._boundary, "root", rng, steps))
        law = Law("uniform", None, steps, walks=steps is not None)
        sampler = BasisSampler(self._rows.matrix, law, False, lambda: self._rows)
        return self._outside(sampler.draw(rng))
