r"""
The names of cells within the names of indeterminates, in plain text and in LaTeX

EXAMPLES::

    sage: from sage_forests.boundary.names import latex_vertices, plain_vertices
    sage: plain_vertices([-1, 'New York']), plain_vertices([1, '1'])
    (['m1', 'NewYork'], ['v0', 'v1'])
    sage: print(*latex_vertices([-1, 'a', (0, 1/2), '50% off']))
    -1 a (0,1/2) \mathrm{50\%\ off}
"""

import re
from collections.abc import Sequence
from numbers import Integral

from sage.rings.rational import Rational

from .labels import Vertex, stable_text

_ESCAPES = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim ", "'": "{'}"}
_IN_MATH_MODE = str.maketrans({character: "\\" + character for character in "#$%&_{} "} | _ESCAPES)


def plain_name(label: Vertex) -> str:
    """Return the letters and digits of a label, with an ``m`` for each minus sign."""
    return re.sub("[^A-Za-z0-9]", "", stable_text(label).replace("-", "m"))


def plain_vertices(vertices: Sequence[Vertex]) -> list[str]:
    """Return a different word for each vertex. If two would look alike, all vertices are numbered."""
    words = list(map(plain_name, vertices))
    if not all(words) or len(set(words)) < len(words):
        return [f"v{k}" for k in range(len(words))]
    return words


def _latex_name(label: Vertex) -> str:
    if isinstance(label, tuple):
        return "(" + ",".join(map(_latex_name, label)) + ")"
    if isinstance(label, (Integral, Rational)):
        return str(label)
    text = " ".join((label if isinstance(label, str) else stable_text(label)).split())
    if re.fullmatch("[A-Za-z0-9]", text):
        return text
    # LaTeX takes letters with accents only in text mode.
    escaped = re.sub("[^\x00-\x7f]+", lambda m: rf"\text{{{m[0]}}}", text.translate(_IN_MATH_MODE))
    return rf"\mathrm{{{escaped}}}"


def latex_vertices(vertices: Sequence[Vertex]) -> list[str]:
    """Return a different formula for each vertex, in which a user's text stays text."""
    names = list(map(_latex_name, vertices))
    return names if len(set(names)) == len(names) else [f"v_{{{k}}}" for k in range(len(names))]
