r"""
Coordinates in the plane for edges and polygons

Each component gets the clearest of three layouts: one that imitates distances, if it
has no overlap; and two that never have, as a regular polygon or floating inside one.

EXAMPLES::

    sage: from sage_forests.plotting.planar import plane_layout
    sage: K5 = graphs.CompleteGraph(5).edges(labels=False, sort=True)
    sage: plane_layout(5, K5, [], allow_crossings=False) is None
    True
    sage: plane_layout(5, K5[1:], [], allow_crossings=False).shape
    (5, 2)
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from sage.graphs.graph import Graph

from .embedding import Edge, free_regions
from .shapes import Corners, sides
from .stress import stress_layout
from .tutte import cross, disc_layout

# The most vertices of a planar component for which a layout by distances is tried.
_LARGEST_STRESS_LAYOUT = 1200
# The most vertices for which several layouts are compared.
_LARGEST_RETRIED_LAYOUT = 60
# A layout is good enough if its clearance, times the square root of its number of vertices, exceeds this.
# For a square grid that product is 1.
_EVEN_CLEARANCE = 0.6
# The weight, beside a real triangle, of an auxiliary triangle that fills a hole.
_SCAFFOLD_IMPORTANCE = 0.1
# That weight where the rim of the complex is free to bend.
_RIM_IMPORTANCE = 0.003


def _from_edges(points: NDArray, edges: Sequence[Edge]) -> tuple[NDArray, NDArray, NDArray]:
    """Return each edge as a vector, each vertex as seen from each edge, and which are incident."""
    ends = np.array(edges)
    starts = points[ends[:, 0]]
    incident = (ends[:, :, None] == np.arange(len(points))).any(axis=1)
    return (points[ends[:, 1]] - starts)[:, None], points[None] - starts[:, None], incident


def _overlaps(points: NDArray, edges: Sequence[Edge], triangles: Sequence[Corners]) -> int:
    """Return the number of crossings of edges, and of triangles with a vertex inside."""
    along, offsets, incident = _from_edges(points, edges)
    side = np.sign(cross(along, offsets)).astype(np.int8) * ~incident
    separates = side[:, [a for a, _ in edges]] * side[:, [b for _, b in edges]] < 0
    row = {edge: k for k, edge in enumerate(edges)}
    turns = (
        sum(side[row[a, b]] if a < b else -side[row[b, a]] for a, b in sides(t)) for t in triangles
    )
    return int((separates & separates.T).sum() // 2 + sum(np.abs(t).max() == 3 for t in turns))


def _clearance(points: NDArray, edges: Sequence[Edge]) -> float:
    """Return the least distance from a vertex to another edge, as a share of the width."""
    along, offsets, incident = _from_edges(points, edges)
    shares = (offsets * along).sum(axis=2) / ((along**2).sum(axis=2) + 1e-300)
    gaps = np.linalg.norm(offsets - np.clip(shares, 0, 1)[:, :, None] * along, axis=2)
    return float(np.where(incident, np.inf, gaps).min() / np.ptp(points, axis=0).max())


def _with_crossings(size: int, lengths: dict[Edge, float]) -> NDArray:
    """Return the clearest of a few layouts of a graph that is not planar."""
    if size > _LARGEST_RETRIED_LAYOUT:
        return stress_layout(size, lengths, 2)
    angles = 2 * np.pi * np.arange(size) / size
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    layouts = [stress_layout(size, lengths, 2, jitter) for jitter in np.arange(0.03, 3, 0.2)]
    edges, layouts = list(lengths), [*layouts, circle]
    return max(layouts, key=lambda p: _clearance(p, edges) / (1 + _overlaps(p, edges, [])))


def _in_polygon(
    size: int, triangles: list[Corners], regions: list[list[int]], free_rim: bool
) -> NDArray:
    """
    Return Tutte's layout in a regular polygon. Auxiliary triangles first fill each free region, which makes
    the whole a disc.
    """
    scaffold: list[Corners] = []
    total, rim = size, regions[0]
    for walk in regions:
        outer = walk is regions[0]
        if outer and len(set(walk)) == len(walk) and not free_rim:
            continue
        if len(walk) == 3 and not outer:
            scaffold.append(tuple(walk))
            continue
        ring = list(range(total, total + len(walk)))
        total += len(walk)
        for (u, v), (r, s) in zip(sides(walk), sides(ring), strict=True):
            scaffold += [(u, v, r), (r, v, s)] + ([] if outer else [(r, s, total)])
        if outer:
            rim = ring
        else:
            total += 1
    lesser = _RIM_IMPORTANCE if free_rim else _SCAFFOLD_IMPORTANCE
    importance = np.repeat([1.0, lesser], [len(triangles), len(scaffold)])
    return disc_layout(total, triangles + scaffold, rim, importance)[:size]


def _level(points: NDArray, edges: Sequence[Edge]) -> NDArray:
    """Turn so that an edge is horizontal and the picture is low, and make edges about 1 long."""
    plane = points[:, 0] + 1j * points[:, 1]
    directions = np.array([plane[b] - plane[a] for a, b in edges])
    sizes = np.abs(directions)
    turned = plane[None] / (directions / sizes)[sizes > 0][:200, None] / sizes.mean()
    best = turned[np.argmin(np.ptp(turned.imag, axis=1).round(2))]
    return np.column_stack([best.real, best.imag])


def _component_layout(
    size: int, lengths: dict[Edge, float], triangles: list[Corners], allow_crossings: bool
) -> NDArray | None:
    edges = sorted(lengths)
    if size < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:size]
    regions = free_regions(edges, triangles)
    if regions is None:
        return _level(_with_crossings(size, lengths), edges) if allow_crossings else None
    natural = None
    if size <= _LARGEST_STRESS_LAYOUT:
        natural = _level(stress_layout(size, lengths, 2), edges)
        natural = None if _overlaps(natural, edges, triangles) else natural
    # No layout could be much clearer, and that in a polygon would take seconds.
    if natural is not None and size > _LARGEST_RETRIED_LAYOUT:
        if _clearance(natural, edges) > _EVEN_CLEARANCE / size**0.5:
            return natural
    points = _in_polygon(size, triangles, regions, free_rim=False)
    if size <= _LARGEST_STRESS_LAYOUT:
        # A triangle with all its corners on a long rim is a sliver, unless the rim can bend.
        if triangles and len(regions[0]) > 8:
            bent = _in_polygon(size, triangles, regions, free_rim=True)
            points = bent if _clearance(bent, edges) > 1.3 * _clearance(points, edges) else points
    if natural is not None:
        # For a disc the regular polygon is the familiar picture, and gets the benefit of the doubt.
        is_disc = len(regions) == 1 and len(set(regions[0])) == len(regions[0])
        if _clearance(natural, edges) > (1.1 if is_disc else 0.7) * _clearance(points, edges):
            return natural
    return _level(points, edges)


def _packed(size: int, parts: list[tuple[list[int], NDArray]]) -> NDArray:
    """Set the components side by side, in rows."""
    gap = 0.7
    boxes = [np.ptp(points, axis=0) + gap for _, points in parts]
    width = 1.6 * sum(w * h for w, h in boxes) ** 0.5
    result = np.zeros((size, 2))
    x = y = row_height = 0.0
    for k in sorted(range(len(parts)), key=lambda k: -boxes[k][1]):
        if x > 0 and x + boxes[k][0] / 2 > width:
            x, y, row_height = 0.0, y - row_height, 0.0
        row_height = max(row_height, boxes[k][1])
        vertices, points = parts[k]
        result[vertices] = points - points.min(axis=0) + (x, y - (row_height + boxes[k][1]) / 2)
        x += boxes[k][0]
    return result


def plane_layout(
    size: int, edges: Sequence[Edge], polygons: Sequence[Corners], allow_crossings: bool
) -> NDArray | None:
    """Return points in the square of side 2, or ``None`` if they cannot avoid crossings."""
    lengths = {(min(edge), max(edge)): 1.0 for edge in edges}
    triangles = [polygon for polygon in polygons if len(polygon) == 3]
    total = size
    for polygon in (polygon for polygon in polygons if len(polygon) > 3):
        triangles += [(*side, total) for side in sides(polygon)]
        radius = (2 - 2 * round(np.cos(2 * np.pi / len(polygon)), 12)) ** -0.5
        lengths.update({(v, total): radius for v in polygon})
        total += 1
    graph = Graph([range(total), list(lengths)], format="vertices_and_edges")
    parts = []
    for vertices in sorted(map(sorted, graph.connected_components(sort=False))):
        place = {v: k for k, v in enumerate(vertices)}
        own = {(place[a], place[b]): length for (a, b), length in lengths.items() if a in place}
        faces = [tuple(place[v] for v in t) for t in triangles if t[0] in place]
        if (points := _component_layout(len(vertices), own, faces, allow_crossings)) is None:
            return None
        parts.append((vertices, points))
    points = _packed(total, parts)[:size]
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return points / (np.abs(points).max() or 1)
