r"""
Drawing the flips between orientations

The orientations stand on a circle, class by class, so that every flip is a chord. Where they are too
many for labels, two partners stand behind each other, so that their line can still be seen.

EXAMPLES::

    sage: from sage_forests.plotting.flips import Node, draw_flips
    sage: from sage_forests.plotting.look import Look
    sage: picture = draw_flips([Node(1, 'h', 1), Node(-1, 'h', 0)], [(0, 1)], False, Look(), {})
    sage: [part.string for part in picture if hasattr(part, 'string')]
    ['h', '+', '−']
"""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sage.plot.graphics import Graphics

from . import style
from .canvas import CORE, EDGE, Canvas
from .look import Look

# The gap between two classes, as a share of the distance between two nodes on the circle.
_GAP = 0.6
# By default, the nodes have labels only if there are at most this number of them.
MOST_LABELS = 60
# More chords than this hide the partners.
MOST_LEGIBLE_FLIPS = 30
# The first coordinate of the symbols in the key. The circle has the radius 1.
_KEY_LEFT = 1.45
# The first coordinate of the right edge of the key.
_KEY_RIGHT = 2.5
# The distance between two lines of the key.
_KEY_LINE = 0.2


class Node(NamedTuple):
    """An orientation. A survivor is its own partner; without a rule there is neither class nor partner."""

    sign: int
    class_label: str | None = None
    partner: int | None = None
    # A label that the user has given, in place of the sign.
    words: str | None = None


Flips = Sequence[tuple[int, int]] | None


def _on_circle(angles: ArrayLike, radius: float = 1) -> NDArray:
    return radius * np.column_stack([np.sin(angles), np.cos(angles)])


def _draw_node(canvas: Canvas, index: int, node: Node, survives: bool, labelled: bool) -> None:
    outline = style.ROOT if labelled else canvas.look.strip_line[node.sign > 0]
    words = "−+"[node.sign > 0] if node.words is None else node.words
    canvas.node(index, words, None if survives else "white", outline, node.sign < 0, size=14)


def _draw_partners(canvas: Canvas, ends: ArrayLike, labelled: bool) -> None:
    canvas.line(ends, style.ROOT, 4.5 * labelled, CORE, finest=3 if labelled else 1)


def _draw_flip(canvas: Canvas, ends: ArrayLike, oriented: bool, thickness: float) -> None:
    colour, dashes = canvas.look.strip_line[oriented], style.STRIP_DASHES[oriented]
    canvas.line(ends, colour, thickness, EDGE, dashes)


def _key(nodes: Sequence[Node], flips: Flips) -> dict[str, str]:
    """Return what the picture shows, each kind with its caption."""
    signs = {node.sign for k, node in enumerate(nodes) if node.partner != k}
    kinds = {nodes[a].sign != nodes[b].sign for a, b in flips or ()}
    lines = {
        "survivor": (any(node.partner == k for k, node in enumerate(nodes)), "survivor (positive)"),
        "+": (1 in signs, "positive"),
        "-": (-1 in signs, "negative"),
        "partners": (bool(signs) and nodes[0].partner is not None, "partners"),
        "class": (nodes[0].class_label is not None, "one class"),
        "oriented": (True in kinds, "flip, oriented strip"),
        "twisted": (False in kinds, "flip, Möbius strip"),
        "none": (flips is None, "flips=True draws the flips"),
    }
    return {kind: caption for kind, (shown, caption) in lines.items() if shown}


def _draw_key(canvas: Canvas, key: dict[str, str], first: int, labelled: bool) -> None:
    reach = np.array([(-0.09, 0), (0.09, 0)])
    for index, (kind, caption) in enumerate(key.items(), first):
        point = canvas.points[index]
        if kind in ("survivor", "+", "-"):
            _draw_node(canvas, index, Node(-1 if kind == "-" else 1), kind == "survivor", labelled)
        elif kind == "partners":
            _draw_partners(canvas, point + reach, labelled)
        elif kind == "class":
            band = np.vstack([reach + (0, 0.05), reach[::-1] - (0, 0.05)])
            canvas.fill(point + band, canvas.look.fill)
        elif kind != "none":
            _draw_flip(canvas, point + reach, kind == "oriented", 1)
        canvas.caption(point + (-0.09 if kind == "none" else 0.15, 0), caption)


def draw_flips(
    nodes: Sequence[Node], flips: Flips, key: bool, look: Look, options: Mapping[str, Any]
) -> Graphics:
    """Return the picture of some nodes, in which those of one class, and partners, follow each other."""
    labelled = look.shows_labels(len(nodes) <= MOST_LABELS)
    classes = [list(run) for _, run in groupby(range(len(nodes)), lambda k: nodes[k].class_label)]
    # A node is the first of two partners, the second, or neither.
    partners = [k if labelled or n.partner is None else n.partner for k, n in enumerate(nodes)]
    to_partner = np.subtract(partners, range(len(nodes)))
    sides = np.sign(to_partner)
    gap = _GAP if len(classes) > 1 else 0
    places = np.cumsum(sides >= 0) - 1 + [gap * n for n, run in enumerate(classes) for _ in run]
    step = 2 * np.pi / (places[-1] + 1 + gap)
    angles = step * places
    points = _on_circle(angles) * np.array([1, 0.95, 0.8])[sides, None]
    lines = _key(nodes, flips) if key else {}
    beside = [(_KEY_LEFT, _KEY_LINE * ((len(lines) - 1) / 2 - k)) for k in range(len(lines))]
    frame = [(-1, -1), (_KEY_RIGHT if key else 1, 1)]
    neighbours = [(k - 1, k) for k in range(1, len(nodes))]
    canvas = Canvas([*points, *beside, *frame], neighbours, look, labelled, len(flips or ()) > 1000)
    for run in classes:
        if (label := nodes[run[0]].class_label) is not None:
            reach = min(0.4 * step, 0.15)
            arc = np.linspace(angles[run[0]] - reach, angles[run[-1]] + reach, 60)
            inner = _on_circle(arc[::-1], 0.91 if labelled else 0.74)
            canvas.fill(np.vstack([_on_circle(arc, 1.09), inner]), canvas.look.fill)
            if len(classes) <= MOST_LABELS:
                canvas.write(_on_circle([arc.mean()], 1.2)[0], label, "none", "none", "round")
    thickness = min(1, 10 / max(len(flips or ()), 1) ** 0.5)
    for a, b in flips or ():
        _draw_flip(canvas, canvas.points[[a, b]], nodes[a].sign != nodes[b].sign, thickness)
    for k, node in enumerate(nodes):
        if node.partner is not None and node.partner > k:
            _draw_partners(canvas, canvas.points[[k, node.partner]], labelled)
        _draw_node(canvas, k, node, node.partner == k, labelled)
    _draw_key(canvas, lines, len(nodes), labelled)
    return canvas.finish(options, margin=0.28 / canvas.width)
