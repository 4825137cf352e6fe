r"""
The complexes of [BK2016]_ that Sage's catalogs lack, and lattices

Type ``forest_complexes.`` and press Tab to list them. Like Sage's, they are
immutable; ``copy()`` of a simplicial one can be changed.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: dir(forest_complexes)
    ['Bipyramid', 'Complete', 'CompleteColorful', 'Hypercube', 'Lattice']
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, combinations, pairwise, product
from math import comb, prod
from typing import Any

from .boundary.cellular import BYTES_PER_CUBE
from .boundary.lattices import cell_count, lattice_boundary
from .boundary.simplicial import BYTES_PER_SIMPLEX
from .complexes.cellular import ForestCellComplex
from .complexes.facets import CheckedFacets
from .complexes.simplicial import ForestComplex
from .support.arguments import checked_flag, checked_integer, is_iterable, quoted
from .support.internals import named
from .support.limits import require_memory
from .types import IntegerLike

__all__ = ["Bipyramid", "Complete", "CompleteColorful", "Hypercube", "Lattice"]


def __dir__() -> list[str]:
    return __all__


def _simplicial(facets: Iterable[Any], name: str) -> ForestComplex:
    return named(ForestComplex(CheckedFacets(facets), maximality_check=False, immutable=True), name)


def Complete(n: IntegerLike, d: IntegerLike) -> ForestComplex:
    r"""
    Return the complete ``d``-dimensional complex on the vertices `0, \ldots, n - 1`.

    INPUT:

    - ``n`` -- the number of vertices
    - ``d`` -- the dimension; every set of ``d + 1`` vertices is a top face

    EXAMPLES:

    Example 24 of [BK2016]_::

        sage: from sage_forests import forest_complexes
        sage: X = forest_complexes.Complete(7, 3); X
        Complete 3-complex on 7 vertices
        sage: X.rooted_forest_polynomial() == (x^binomial(6, 2) * (x + 7)^binomial(6, 3)).polynomial(ZZ)
        True
    """
    d = checked_integer(d, "d")
    n = checked_integer(n, "n", d + 1)
    count = comb(n, d + 1)
    require_memory(2 * BYTES_PER_SIMPLEX * count, f"the complete complex with {count} facets")
    vertices = "1 vertex" if n == 1 else f"{n} vertices"
    return _simplicial(combinations(range(n), d + 1), f"Complete {d}-complex on {vertices}")


def Bipyramid() -> ForestComplex:
    r"""
    Return the bipyramid with its equator: two hollow tetrahedra that share the triangle 234.

    EXAMPLES::

        sage: from sage_forests import forest_complexes
        sage: forest_complexes.Bipyramid().top_faces()
        [(1, 2, 3), (1, 2, 4), (1, 3, 4), (2, 3, 4), (2, 3, 5), (2, 4, 5), (3, 4, 5)]
    """
    triangles = {*combinations((1, 2, 3, 4), 3), *combinations((2, 3, 4, 5), 3)}
    return _simplicial(triangles, "Bipyramid")


def CompleteColorful(sizes: Iterable[IntegerLike]) -> ForestComplex:
    r"""
    Return the complex whose facets take one vertex from each of several colour classes.

    INPUT:

    - ``sizes`` -- the sizes of the classes; the vertices are `0, 1, \ldots`, class by class

    EXAMPLES:

    The octahedron, and a complete bipartite graph::

        sage: from sage_forests import forest_complexes
        sage: forest_complexes.CompleteColorful([2, 2, 2]).tree_number()
        8
        sage: forest_complexes.CompleteColorful([3, 5]).tree_number().factor()
        3^4 * 5^2
    """
    counts = [checked_integer(n, "a class size", 1) for n in sizes] if is_iterable(sizes) else []
    if not counts:
        raise ValueError(f"sizes must list at least one class size, not {quoted(sizes)}")
    total = prod(counts)
    require_memory(2 * BYTES_PER_SIMPLEX * total, f"the colorful complex with {total} facets")
    classes = [range(*ends) for ends in pairwise(accumulate(counts, initial=0))]
    return _simplicial(product(*classes), f"Complete colorful complex with class sizes {counts}")


def Hypercube(n: IntegerLike, d: IntegerLike) -> ForestCellComplex:
    r"""
    Return the ``d``-skeleton of the ``n``-dimensional cube, as a :class:`~sage_forests.ForestCellComplex`.

    INPUT:

    - ``n`` -- the dimension of the cube
    - ``d`` -- the largest dimension of the cells that are kept

    EXAMPLES:

    Example 25 of [BK2016]_::

        sage: from sage_forests import forest_complexes
        sage: X = forest_complexes.Hypercube(4, 2); X
        2-skeleton of the 4-cube
        sage: X.rooted_forest_polynomial().factor()
        (x + 8)^3 * (x + 4)^6 * (x + 6)^8 * x^15
    """
    d = checked_integer(d, "d")
    n = checked_integer(n, "n", max(d, 1))
    require_memory(BYTES_PER_CUBE * (comb(n, d) << (n - d)), f"the {d}-skeleton of the {n}-cube")
    boundary = lattice_boundary([1] * n, d, periodic=False)
    return named(ForestCellComplex(boundary), f"{d}-skeleton of the {n}-cube")


def Lattice(
    shape: Iterable[IntegerLike], d: IntegerLike, periodic: bool = False
) -> ForestCellComplex:
    r"""
    Return the ``d``-skeleton of a box of unit cubes, or of a torus, as a :class:`~sage_forests.ForestCellComplex`.

    INPUT:

    - ``shape`` -- the number of cubes along each axis
    - ``d`` -- the dimension of the top faces: 1 for the edges, 2 for the squares, and so on
    - ``periodic`` -- (default: ``False``) whether opposite sides of the box are glued

    The cells are cubes, as in :func:`Hypercube`. On a torus, an axis of length `n` has the points from 0 to
    `n - 1`, and the interval `[n - 1, n]` wraps round. The cells of a box are in the order of their intervals.
    Those of a torus are in the order of their least corners, and then of the axes along which they extend.

    EXAMPLES::

        sage: from sage_forests import forest_complexes
        sage: X = forest_complexes.Lattice([2, 2, 2], 2); X
        2-skeleton of the 2 x 2 x 2 box
        sage: X.top_faces()[0], X.tree_number()
        ([0,0] x [0,1] x [0,1], 1157625)

    On a torus, a square that wraps round, and its sides::

        sage: T = forest_complexes.Lattice([4, 4], 2, periodic=True); T
        2-skeleton of the periodic 4 x 4 lattice
        sage: T.face_marginals()[T.top_faces()[-1]], T.top_faces()[-1]
        (15/16, [3,4] x [3,4])
        sage: [T.ridges()[i] for i in T.boundary_matrix().nonzero_positions_in_column(15)]
        [[0,0] x [3,4], [3,4] x [0,0], [3,4] x [3,3], [3,3] x [3,4]]
    """
    sides = [checked_integer(n, "a side", 1) for n in shape] if is_iterable(shape) else []
    if not sides:
        raise ValueError(f"shape must list the number of cubes on each axis, not {quoted(shape)}")
    if (d := checked_integer(d, "d")) > len(sides):
        raise ValueError(f"d must be at most the number of axes, which is {len(sides)}, not {d}")
    periodic = checked_flag(periodic, "periodic")
    size = " x ".join(map(str, sides))
    name = f"{d}-skeleton of the " + (f"periodic {size} lattice" if periodic else f"{size} box")
    counts = [cell_count(sides, k, periodic) for k in range(d + 1)]
    require_memory(BYTES_PER_CUBE * sum(counts[-2:]) // 2, f"the {name}")
    return named(ForestCellComplex(lattice_boundary(sides, d, periodic)), name)
