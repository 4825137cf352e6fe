r"""
Embedding a complex of triangles and edges in the plane, combinatorially

A graph may be planar only with some of the complex inside one of its triangles. So Sage's planarity test is
applied to the barycentric subdivision, block by block, and the blocks are joined where no triangle is in the way.

EXAMPLES:

A triangle has one region outside it. A sphere has none, and is not planar::

    sage: from sage_forests.plotting.embedding import free_regions
    sage: edges = graphs.CompleteGraph(4).edges(labels=False, sort=True)
    sage: [len(walk) for walk in free_regions([(0, 1), (0, 2), (1, 2)], [(0, 1, 2)])]
    [3]
    sage: free_regions(edges, Combinations(4, 3).list()) is None
    True
"""

from collections.abc import Iterator, Sequence

from sage.graphs.graph import Graph

from .shapes import sides

Edge = tuple[int, int]
Rotation = dict[int, list[int]]
Triangles = Sequence[Sequence[int]]


def _walks(rotation: Rotation) -> Iterator[list[int]]:
    """Yield the vertices around each region."""
    turn = {(u, v): w for v, around in rotation.items() for u, w in sides(around)}
    for u, v in sorted(turn):
        walk = []
        while (u, v) in turn:
            walk.append(u)
            u, v = v, turn.pop((u, v))
        if walk:
            yield walk


def _free_walks(rotation: Rotation, triangles: Triangles) -> list[list[int]]:
    """Return the regions that are not triangles of the complex, the longest first."""
    unseen = set(map(frozenset, triangles))
    free = []
    for walk in _walks(rotation):
        if len(walk) == 3 and frozenset(walk) in unseen:
            unseen.remove(frozenset(walk))
        else:
            free.append(walk)
    return [] if unseen else sorted(free, key=len, reverse=True)


def _block_rotation(edges: Sequence[Edge], triangles: Triangles) -> Rotation | None:
    first = 1 + max(map(max, edges))
    middle = {frozenset(edge): k for k, edge in enumerate(edges, first)}
    links = [(v, k) for k, edge in enumerate(edges, first) for v in edge]
    for centre, triangle in enumerate(triangles, first + len(edges)):
        links += [(centre, v) for v in triangle]
        links += [(centre, middle[frozenset(side)]) for side in sides(triangle)]
    graph = Graph(links, format="list_of_edges")
    if not graph.is_planar(set_embedding=True):
        return None
    return {
        v: [sum(edges[k - first]) - v for k in around if k < first + len(edges)]
        for v, around in graph.get_embedding().items()
        if v < first
    }


def free_regions(edges: Sequence[Edge], triangles: Triangles) -> list[list[int]] | None:
    """Return the regions outside a connected complex, the longest first; ``None`` if not planar."""
    blocks, cut_vertices = Graph(list(edges), format="list_of_edges").blocks_and_cut_vertices()
    joints = set(cut_vertices)
    rotation: Rotation = {}
    for block in sorted(map(sorted, blocks)):
        inside = set(block)
        block_triangles = [t for t in triangles if inside.issuperset(t)]
        part = _block_rotation([e for e in edges if inside.issuperset(e)], block_triangles)
        if part is None:
            return None
        # Each rotation is opened at a free corner, in the longest region that has one.
        openings: dict[int, int] = {}
        for walk in _free_walks(part, block_triangles):
            for v, w in sides(walk):
                openings.setdefault(v, part[v].index(w))
        for v, around in part.items():
            if v in joints and v not in openings:
                return None
            start = openings.get(v, 0)
            rotation.setdefault(v, []).extend(around[start:] + around[:start])
    return _free_walks(rotation, triangles) or None
