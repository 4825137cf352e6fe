r"""
What a picture marks, and in which colours

The blue and the orange come from Okabe and Ito's palette for colour-blind readers. Nothing rests on hue alone:
a root is darker and thicker than all else, and a Möbius strip is hatched and dashed where a cylinder is plain.

EXAMPLES::

    sage: from sage_forests.plotting.style import label_text
    sage: print(label_text(('$a$', 2)))
    ($a$, 2)
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from colorsys import hsv_to_rgb
from math import ceil
from numbers import Integral
from typing import NamedTuple

from sage.sets.disjoint_set import DisjointSet
from sage.topology.simplicial_complex import Simplex

from ..boundary.labelled import Ambient

ROOT = "#000000"
FOREST_FILL = "#d5e6f2"
FOREST_GLASS = "#56b4e9"  # for translucent faces in space, which lighting dulls
FOREST_EDGE = "#5b7c95"
TREE = "#0b5c99"  # the edges of a forest in a graph, which have no fill to show them
_FIRST_TREES = (TREE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
LEFT_OUT = "#e69f00"  # the faces outside a forest, where only they are drawn
FAINT = "#c8c8c8"
ARROW = "#003f66"
# By whether the strip is oriented.
STRIP_FILL = {True: "#7cc4ee", False: "#f7d58a"}
STRIP_LINE = {True: "#0072b2", False: "#c25400"}
STRIP_DASHES = {True: "-", False: "--"}

# By default, the vertices have labels only if there are at most this number of them.
MOST_LABELS = 80
# The label of a cell stays on one line up to this number of letters.
_ONE_LINE = 8


class Marks(NamedTuple):
    """What to single out, by position. Without a ``forest``, all faces are shaded."""

    forest: Collection[int] | None = None
    root: Collection[int] = ()
    # Pairs (ridge, face).
    arrows: Sequence[tuple[int, int]] = ()
    # Triples (ridges, faces, whether oriented).
    strips: Sequence[tuple[Sequence[int], Sequence[int], bool]] = ()
    # The faces that a contraction has forced into the forest.
    forced: Collection[int] = ()
    # In a picture of values, the colours of the faces and of the ridges that have one.
    colours: Mapping[int, str] | None = None
    ridge_colours: Mapping[int, str] = {}

    def shaded(self, count: int) -> set[int]:
        """Return the positions of the faces to shade, among ``count`` faces."""
        if self.colours is not None:
            return set(self.colours)
        return set(range(count) if self.forest is None else self.forest)

    def among(self, faces: Sequence[int]) -> Marks:
        """Return the marks for a picture of these faces only, which are all that is marked."""
        place = {face: k for k, face in enumerate(faces)}
        return self._replace(
            forest=range(len(faces)),
            arrows=[(ridge, place[face]) for ridge, face in self.arrows],
            strips=[(ridges, [place[f] for f in own], kind) for ridges, own, kind in self.strips],
            forced=[place[face] for face in self.forced],
        )

    def within(self, ambient: Ambient) -> Marks:
        """
        Return the marks of a quotient or a contraction in the whole complex.

        The ridges that were taken out become roots. A ridge that is left stands for the first ridge of the whole
        complex that is mapped to it alone, as a merged vertex stands for the first vertex that it holds.
        """
        faces, images, forced = ambient.faces, ambient.projection.columns, ambient.forced
        ridges = {min(image): i for i, image in reversed([*enumerate(images)]) if len(image) == 1}
        columns, values = [ambient.boundary.matrix.columns[j] for j in faces], self.ridge_colours
        taken_out = [i for i, image in enumerate(images) if not image]
        strips = [
            ([ridges[k] for k in r], [faces[j] for j in f], kind) for r, f, kind in self.strips
        ]
        return Marks(
            None if self.forest is None else [*(faces[j] for j in self.forest), *forced],
            [ridges[k] for k in self.root if k in ridges] + taken_out,
            [(next(i for i in columns[j] if k in images[i]), faces[j]) for k, j in self.arrows],
            strips,
            [*(faces[j] for j in self.forced), *forced],
            self.colours and {faces[j]: colour for j, colour in self.colours.items()},
            {i: values[k] for i, image in enumerate(images) for k in image if k in values},
        )

    def tree_colours(self, ends: Sequence[Collection[int]]) -> Mapping[int, str]:
        """
        Give each shaded edge of a graph the colour of its tree. In a picture with strips, all trees have one colour.
        """
        edges = sorted(self.shaded(len(ends)))
        if self.forest is None or self.strips:
            return dict.fromkeys(edges, TREE)
        trees, first_at = DisjointSet(len(ends)), dict[int, int]()
        for edge in edges:
            for vertex in ends[edge]:
                trees.union(edge, first_at.setdefault(vertex, edge))
        colours = {tree: _colour(k) for k, tree in enumerate(dict.fromkeys(map(trees.find, edges)))}
        return {edge: colours[trees.find(edge)] for edge in edges}

    def strip_steps(self) -> list[tuple[int, int, int, bool]]:
        """Return each face of a strip between its two ridges, with the kind of strip."""
        return [
            (ridges[k], face, ridges[(k + 1) % len(ridges)], oriented)
            for ridges, faces, oriented in self.strips
            for k, face in enumerate(faces)
        ]


def _colour(number: int) -> str:
    """
    Return the colour of the tree with this number. Irrational steps in hue, saturation and brightness keep
    the colours apart.
    """
    if number < len(_FIRST_TREES):
        return _FIRST_TREES[number]
    hue, saturation, value = (number * step % 1 for step in (0.618034, 0.754878, 0.569840))
    rgb = hsv_to_rgb(hue, 0.45 + 0.5 * saturation, 0.55 + 0.4 * value)
    return "#" + "".join(f"{int(255 * part):02x}" for part in rgb)


def joined(cells: Sequence[Sequence[str]]) -> list[str]:
    """Return the labels of some cells, given those of their vertices. A long label has several lines."""
    glue = "" if all(len(part) <= 1 for parts in cells for part in parts) else " "
    labels = []
    for parts in cells:
        length = len(glue.join(parts))
        each = len(parts) if length <= _ONE_LINE else ceil(len(parts) / ceil((length / 3.5) ** 0.5))
        lines = (glue.join(parts[k : k + each]).strip() for k in range(0, len(parts), each or 1))
        labels.append("\n".join(lines) if parts else "∅")
    return labels


def label_text(label: object) -> str:
    """Return a short text for a vertex or a cell."""
    if isinstance(label, Simplex):
        return joined([list(map(label_text, label))])[0]
    if isinstance(label, frozenset):
        return "{" + ", ".join(sorted(map(label_text, label))) + "}"
    if isinstance(label, tuple):
        # The corner of a cube, as a word of digits, takes a third of the room.
        if len(label) > 2 and all(isinstance(a, Integral) and len(str(a)) == 1 for a in label):
            return "".join(map(str, label))
        return "(" + ", ".join(map(label_text, label)) + ")"
    return str(label)
