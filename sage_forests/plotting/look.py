r"""
What a user may change in a picture: the labels, their size, the width of the lines, and the colours

EXAMPLES:

One colour stands for a family. The edges of shaded faces are a darker shade of their fill::

    sage: from sage_forests.plotting.look import Look
    sage: look = Look.of({1: '$a$'}, None, 2, {'forest': 'white'})
    sage: look.fill, look.edge, look.text(1), look.text(2)
    ('#ffffff', '#666666', '$a$', '')
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from sage.plot.colors import rgbcolor

from ..support.arguments import bad_argument, quoted
from ..types import VertexLabels
from . import style
from .style import Marks, label_text

COLOUR_KEYS = ("forest", "root", "arrow", "strip")


def _positive(value: Any, name: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, (str, bool)) and 0 < float(value) < inf:
            return float(value)
    raise bad_argument(name, "a positive number", value)


def _mixed(colour: Any, grey: float = 0, share: float = 0) -> str:
    """Return a colour with a share of a grey in it. The grey 0 is black, and 1 is white."""
    parts = ((1 - share) * part + share * grey for part in rgbcolor(colour))
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def _checked_colours(colors: Any, keys: Collection[str]) -> dict[str, str]:
    if not isinstance(colors, Mapping):
        raise bad_argument("colors", "a dictionary such as {'forest': 'gray'}", colors)
    found = {}
    for key, colour in colors.items():
        if key not in keys:
            known = f"its keys are {', '.join(map(repr, keys))}" if keys else "it takes none"
            raise ValueError(f"colors: this picture has no colour {quoted(key)}; {known}")
        try:
            found[key] = _mixed(colour)
        except (TypeError, ValueError):
            cause = f"{quoted(colour)}, for {key!r}, is not a colour of Sage"
            raise ValueError(f"colors: {cause}") from None
    return found


@dataclass(frozen=True)
class Look:
    """The checked options of one picture. ``None`` leaves a choice to the picture."""

    labels: VertexLabels = None
    fontsize: float | None = None
    thickness: float = 1
    root: str = style.ROOT
    fill: str = style.FOREST_FILL
    glass: str = style.FOREST_GLASS
    edge: str = style.FOREST_EDGE
    # One colour for all the trees of a graph.
    tree: str | None = None
    arrow: str | None = None
    strip_fill: Mapping[bool, str] = field(default_factory=lambda: style.STRIP_FILL)
    strip_line: Mapping[bool, str] = field(default_factory=lambda: style.STRIP_LINE)

    @classmethod
    def of(
        cls,
        labels: Any,
        fontsize: Any,
        thickness: Any,
        colors: Any,
        keys: Collection[str] = COLOUR_KEYS,
    ) -> Look:
        """Check a user's options. The picture has the colours with these ``keys``."""
        is_flag = not isinstance(labels, Sized) and labels in (None, True, False)
        if not (is_flag or isinstance(labels, Mapping) or callable(labels)):
            wanted = "True, False, a dictionary from the vertices or a function"
            raise bad_argument("vertex_labels", wanted, labels)
        own = {} if colors is None else _checked_colours(colors, keys)
        fontsize = None if fontsize is None else _positive(fontsize, "fontsize")
        thickness = 1 if thickness is None else _positive(thickness, "thickness")
        look = cls(labels, fontsize, thickness, own.get("root", style.ROOT), arrow=own.get("arrow"))
        if forest := own.get("forest"):
            # A pale colour suits a shaded face, but a line in it would not stand out from the other edges.
            tree = _mixed(forest, 0, 0.8) if min(rgbcolor(forest)) > 0.55 else forest
            look = replace(look, fill=forest, glass=forest, tree=tree, edge=_mixed(forest, 0, 0.6))
        if strip := own.get("strip"):
            fills = dict.fromkeys((True, False), _mixed(strip, 1, 0.65))
            look = replace(look, strip_fill=fills, strip_line=dict.fromkeys(fills, strip))
        return look

    @property
    def has_own_labels(self) -> bool:
        """Whether the user has given the text of the labels."""
        return isinstance(self.labels, Mapping) or callable(self.labels)

    def shows_labels(self, are_few: bool) -> bool:
        """Return whether a picture has labels. By default it does if its nodes ``are_few``."""
        return are_few if self.labels is None else self.has_own_labels or bool(self.labels)

    def text(self, vertex: Any) -> str:
        """Return the label of a vertex. As in Sage, a vertex that a dictionary leaves out has none."""
        if isinstance(self.labels, Mapping):
            return str(self.labels.get(vertex, ""))
        return str(self.labels(vertex)) if callable(self.labels) else label_text(vertex)

    def typeset(self, vertex: Any) -> str:
        """Return that label for Matplotlib, which takes dollar signs for mathematics. A name stays text."""
        return self.text(vertex) if self.has_own_labels else as_plain_text(self.text(vertex))

    @property
    def forced(self) -> str:
        """The colour of the faces that a contraction has forced, which is a tint of that of the root."""
        return _mixed(self.root, 1, 0.6)

    def fills(self, marks: Marks, count: int, plain: str) -> dict[int, str]:
        """Return the colour of each face that is shaded, among ``count`` faces."""
        shaded = marks.colours or dict.fromkeys(sorted(marks.shaded(count)), plain)
        return {**shaded, **dict.fromkeys(marks.forced, self.forced)}

    def tree_colours(self, marks: Marks, ends: Sequence[Collection[int]]) -> Mapping[int, str]:
        """Return the colours of the edges of a forest, given the ends of all the edges of its graph."""
        colours = marks.tree_colours(ends)
        return colours if self.tree is None else dict.fromkeys(colours, self.tree)


def as_plain_text(words: str) -> str:
    """Return a text in which Matplotlib sees no mathematics."""
    return words.replace("$", r"\$")


def ink_on(fill: str) -> str:
    """Return the colour of a text that can be read on this background."""
    red, green, blue = (1, 1, 1) if fill == "none" else rgbcolor(fill)
    return "white" if 0.3 * red + 0.59 * green + 0.11 * blue < 0.5 else "black"
