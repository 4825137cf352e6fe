r"""
A picture under way

Matplotlib spends a millisecond on each object. So a large picture joins all the lines of one
pen into one line with gaps, and all its like points into one set.

EXAMPLES::

    sage: from sage_forests.plotting.canvas import Canvas
    sage: from sage_forests.plotting.look import Look
    sage: def primitives(in_bulk):
    ....:     canvas = Canvas([(0, 0), (1, 0), (0, 1)], [(0, 1), (0, 2)], Look(), False, in_bulk)
    ....:     for end in (1, 2):
    ....:         canvas.line(canvas.points[[0, end]], 'red', 1, 1)
    ....:     return len(canvas.finish({}))
    sage: primitives(False) - primitives(True)
    1
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sage.plot.arrow import arrow2d
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d
from sage.plot.text import text

from ..support.internals import add_show_options
from . import style
from .look import Look, ink_on

# From the bottom up.
FILL, HATCH, EDGE, CORE, ROOT, ARROW, VERTEX = range(1, 8)
# The side of a square picture at Sage's default size, in printers' points.
_PICTURE_POINTS = 250
# Crowded labels shrink down to this size, in points.
_SMALL_FONT = 6
# The number of rounds in which labels that still overlap are pushed apart.
_NUDGES = 20


def _length(words: str) -> int:
    """Return about how many letters wide a label is. A command in a formula counts as one letter."""
    if "\n" in words:
        return max(map(_length, words.splitlines()))
    if words.count("$") - words.count(r"\$") < 2:
        return len(words.replace(r"\$", "$"))
    return len(re.sub(r"[${}_^]", "", re.sub(r"\\[A-Za-z]+", "x", words)))


class Canvas:
    """Points, and what has been drawn on them. The pens grow finer as the cells grow smaller."""

    def __init__(
        self,
        points: ArrayLike,
        edges: Sequence[tuple[int, int]],
        look: Look,
        labelled: bool,
        in_bulk: bool = False,
    ) -> None:
        self.look = look
        self.points = np.array(points, dtype=float)
        self._label_places, self._extent = self.points, [self.points]
        self.labelled, self.in_bulk = labelled, in_bulk
        self._picture, self._largest_font = Graphics(), 10.0
        # For each kind of primitive and its options, the points that wait to be drawn together.
        self._waiting: dict[tuple[Any, ...], list[list[float]]] = defaultdict(list)
        self.width = float(np.ptp(self.points, axis=0).max()) or 1.0
        ends = self.points[np.array(edges, dtype=int).reshape(-1, 2)]
        length = np.median(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)) if edges else self.width
        self.pen = float(np.clip(5 * length / self.width, 0.2, 1))
        # The heaviest line that leaves the head of an arrow its shape.
        self._finest = min(float(_PICTURE_POINTS * length / self.width) / 10, 1.3)

    def _add(self, graphics: Graphics) -> None:
        for primitive in graphics:  # `+` would copy all that is there already
            self._picture.add_primitive(primitive)

    def _draw(self, kind: Any, points: list[list[float]], **options: Any) -> None:
        if not self.in_bulk:
            self._add(kind(points, **options))
        else:
            waiting = self._waiting[(kind, *options.items())]
            waiting += [[nan, nan], *points] if waiting and kind is line2d else points

    def line(
        self,
        points: ArrayLike,
        colour: str,
        thickness: float,
        layer: int,
        dashes: str = "-",
        finest: float = 0,
    ) -> None:
        """Draw a line through some points, no thinner than ``finest`` whatever the pen."""
        width = max(thickness * self.pen, finest) * self.look.thickness
        pen = {"color": colour, "thickness": width}
        self._draw(line2d, np.asarray(points).tolist(), zorder=layer, linestyle=dashes, **pen)

    def fill(self, corners: NDArray, colour: str) -> None:
        """Shade a polygon."""
        self._add(polygon2d(corners.tolist(), color=colour, thickness=0, zorder=FILL))

    def arrow(self, tail: NDArray, head: NDArray, small_colour: str = style.ARROW) -> None:
        """Draw an arrow. In a large picture it takes the colour of its edge, which it would otherwise hide."""
        back = tail - head
        if np.linalg.norm(back) <= 1e-9 * self.width:
            return
        if self.in_bulk:
            barbs = [head + 0.4 * back + side * back[::-1] * (1, -1) for side in (0.22, -0.22)]
            colour = self.look.arrow or small_colour
            self.line([tail, head, *barbs, head], colour, 1.5, ARROW, finest=self._finest)
        else:
            pen, colour = self.pen * self.look.thickness, self.look.arrow or style.ARROW
            size = {"width": 1.5 * pen, "arrowsize": 2.6 * pen, "arrowshorten": 0}
            self._add(arrow2d(tail.tolist(), head.tolist(), color=colour, zorder=ARROW, **size))

    def write(self, point: NDArray, words: str, fill: str, outline: str, shape: str) -> None:
        """Write in a box."""
        rim = {"ec": outline, "lw": 0.8 * self.look.thickness}
        box = {"boxstyle": f"{shape},pad=0.25", "fc": fill, **rim}
        size = min(10 * self.pen**0.5 * (1 if _length(words) < 3 else 0.8), self._largest_font)
        font = {"color": ink_on(fill), "fontsize": self.look.fontsize or max(size, 5)}
        place = {"vertical_alignment": "center", "zorder": VERTEX}
        self._add(text(words, point.tolist(), bounding_box=box, **font, **place))

    def caption(self, point: NDArray, words: str) -> None:
        """Write a line of a key, from this point to the right."""
        place = {"horizontal_alignment": "left", "vertical_alignment": "center"}
        size = self.look.fontsize or 8
        self._add(text(words, point.tolist(), color="black", fontsize=size, zorder=VERTEX, **place))

    def include(self, point: NDArray) -> None:
        """Make the picture reach as far as this point."""
        self._extent.append(point)

    def make_room_for(self, labels: Sequence[str]) -> bool:
        """Shrink the labels that would overlap, and push them a little apart. Return whether shrinking was enough."""
        if not self.labelled or self.look.fontsize or not 1 < len(labels) <= style.MOST_LABELS:
            return True
        # A box is 1.7 times as high as the size of its font, and a letter 0.64 times as wide.
        halves = np.array([(0.32 * _length(a) + 0.35, 0.85 + 0.6 * a.count("\n")) for a in labels])
        boxes = (halves[:, None] + halves) * self.width / _PICTURE_POINTS
        others, places = ~np.eye(len(labels), dtype=bool), self.points.copy()
        fitting = (abs(places[:, None] - places) / boxes).max(axis=2)[others].min()
        self._largest_font = max(float(fitting), _SMALL_FONT)
        for _ in range(_NUDGES if fitting < _SMALL_FONT else 0):
            gaps = places[:, None] - places
            lacking = _SMALL_FONT * boxes - abs(gaps)
            shortest = lacking == lacking.min(axis=2, keepdims=True)
            overlapping = (lacking > 0).all(axis=2) & others
            push = np.sign(gaps) * lacking * shortest * overlapping[..., None]
            # A label must still cover its point.
            reach = _SMALL_FONT * boxes.diagonal().T / 2
            places = (places + push.sum(axis=1) / 2).clip(self.points - reach, self.points + reach)
        self._label_places = places
        return bool(fitting >= _SMALL_FONT)

    def node(
        self,
        index: int,
        words: str,
        fill: str | None,
        outline: str,
        square: bool = False,
        size: float = 0,
    ) -> None:
        """Draw a vertex, with its label if the picture has them. A root has no ``fill`` of its own."""
        is_root, fill = fill is None, fill or self.look.root
        if self.labelled and words:
            is_short = _length(words) < 3 and "\n" not in words
            shape = "square" if square else "circle" if is_short else "round"
            self.write(self._label_places[index], words, fill, outline, shape)
        else:
            size = size or (max(110 * self.pen**2, 22) if is_root else 25 * self.pen**2)
            dot = {"color": outline if fill == "white" else fill, "marker": "s" if square else "o"}
            place = [self.points[index].tolist()]
            self._draw(point2d, place, size=size, zorder=VERTEX + is_root, **dot)

    def finish(self, options: Mapping[str, Any], margin: float = 0.04) -> Graphics:
        """Return the picture, with room for the labels at its edge, and options for ``show()``."""
        for (kind, *own), points in self._waiting.items():
            self._add(kind(points, **dict(own)))
        extent, room = np.vstack(self._extent), margin * self.width
        box = [(extent.min(axis=0) - room).tolist(), (extent.max(axis=0) + room).tolist()]
        picture = self._picture + point2d(box, alpha=0, axes=False, aspect_ratio=1)
        if unknown := sorted(set(options) - set(picture.SHOW_OPTIONS)):
            raise ValueError(f"{unknown[0]!r} is not an option of plot() or show()")
        # Sage takes the size of a title from the same option.
        title_size = {"fontsize": self.look.fontsize} if self.look.fontsize else {}
        add_show_options(picture, {**options, **title_size})
        return picture
