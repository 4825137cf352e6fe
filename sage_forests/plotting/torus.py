r"""
A periodic lattice with two axes, as a rectangle whose opposite sides are identified

It is recognised by its boundary matrices, so that its cells may also be numbered.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: from sage_forests.boundary.access import boundary_of
    sage: from sage_forests.plotting.torus import unrolled
    sage: shapes, points = unrolled(boundary_of(forest_complexes.Lattice([1, 2], 2, periodic=True)))
    sage: shapes.vertices, points[-1]
    ([(0, 0), (0, 1), (0, 0), (0, 0), (0, 1), (0, 0)], (1, 2))
"""

from itertools import product

from ..boundary.cells import Cells, Cubes
from ..boundary.labelled import Boundary
from ..boundary.labels import Points
from ..boundary.lattices import lattice_boundary
from .shapes import Corners, Shapes


def _sides(boundary: Boundary) -> tuple[int, int] | None:
    """Return the lengths of the two sides, if this is such a lattice."""
    if boundary.dimension not in (1, 2):
        return None
    graph = boundary if boundary.dimension == 1 else boundary.lower
    if graph is None or type(graph.ridges) not in (Cells, Cubes) or boundary.points():
        return None
    if not 0 < 2 * (count := len(graph.ridges)) == len(graph.faces):
        return None
    # The first edge leads from the vertex 0 to the beginning of the second column.
    height = max(graph.matrix.columns[0], default=count) or count
    torus = lattice_boundary([count // height, height], boundary.dimension, periodic=True)
    levels = zip(torus.levels(), boundary.levels(), strict=False)
    is_torus = all(mine.matrix.columns == theirs.matrix.columns for mine, theirs in levels)
    return (count // height, height) if is_torus else None


def unrolled(boundary: Boundary) -> tuple[Shapes, Points] | None:
    """Return the shapes and their points. The cells on the sides of the rectangle appear more than once."""
    if (sides := _sides(boundary)) is None:
        return None
    width, height = sides
    points = list(product(range(width + 1), range(height + 1)))
    vertices, up, right = [x % width * height + y % height for x, y in points], 1, height + 1
    is_named = isinstance(boundary.faces, Cubes)
    names = [divmod(vertex, height) if is_named else vertex for vertex in vertices]
    edges = [(2 * vertices[k], (k, k + right)) for k, (x, _) in enumerate(points) if x < width]
    edges += [(2 * vertices[k] + 1, (k, k + up)) for k, (_, y) in enumerate(points) if y < height]
    if boundary.dimension == 2:
        corners = (k for k, (x, y) in enumerate(points) if x < width and y < height)
        squares: list[Corners] = [(k, k + right, k + right + up, k + up) for k in corners]
        return Shapes(names, squares, list(edges)), list(points)
    first = dict(reversed(edges))
    copies = [(edge, ends) for edge, ends in edges if ends != first[edge]]
    ridges = [(vertex, (k,)) for k, vertex in enumerate(vertices)]
    return Shapes(names, [first[k] for k in sorted(first)], list(ridges), copies), list(points)
