r"""
Macaulay2: lists of square-free monomials, and the two layouts of its libraries

A variable is a vertex with its name as label. If all indexed variables have the same stem, as
``x_1`` and ``x_2`` do, their indices are the labels.

EXAMPLES::

    sage: from sage_forests.files.formats.macaulay2 import read_macaulay2
    sage: from sage_forests.files.source import Source
    sage: read_macaulay2(Source(b'D = simplicialComplex {a*x_1, x_1*x_2}'))[0].facets()
    [('a', 1), (1, 2)]
"""

import re
from functools import partial
from typing import Any

from ...support.arguments import quoted
from ..labels import checked_facets, label
from ..source import Facet, FileError, Found, Source
from .brackets import read_brackets
from .scripts import statements, unless_changed

_LIBRARY = re.compile(r"(?m)^[^\S\n]*(?:([0-9]{1,9}), ?([0-9]{1,9}), ?|(-?\w{1,80}) ?=> ?)(?=\{)")
_INDEX = r"([0-9]{1,18})|\((-?[0-9]{1,18})\)|(\([0-9,]+\))"
_VARIABLE = re.compile(rf"([A-Za-z][A-Za-z0-9']*)(?:_(?:{_INDEX}))?")
_SIGNS = re.compile(
    r"simplicialComplex\s*(?:\{|\(\s*\{\s*[A-Za-z]|monomialIdeal|ideal)"
    r"|\{[\w\s,()]{0,200}[\w)] ?\* ?[A-Za-z]|\bmonomialIdeal\b"
)
_STATEMENT = re.compile(
    r"(?m)\s*(?:(\w{1,80})\s*:?=\s*)?(?:simplicialComplex\s*)?(\()?\s*(matrix\s*\{\s*)?"
    r"\{([^{}]*)\}(?(3)\s*\})(?(2)\s*\))[^\S\n]*(?:;|$)"
)
# The variable to which write_complex() assigns its complex. One that is read under this name is named after its file.
WRITTEN_NAME = "sageComplex"


def is_macaulay2(source: Source) -> bool:
    """Return whether the text has monomials in braces, or is laid out as a library."""
    text = source.text if source.suffix == ".m2" or "QQ" in source.head else source.head
    return bool(_LIBRARY.search(source.head) or _SIGNS.search(text))


def _facets(monomials: str, line: int) -> list[Facet]:
    rows, lines = [], []
    for monomial in re.split(r",(?![0-9,]{0,80}\))", monomials):
        lines.append(line + monomial.count("\n", 0, len(monomial) - len(monomial.lstrip())))
        line += monomial.count("\n")
        factors: list[Any] = [_VARIABLE.fullmatch(own.strip()) for own in monomial.split("*")]
        if not all(factors):
            raise FileError(f"{quoted(monomial.strip())} is not a square-free monomial", lines[-1])
        rows.append([(match[0], match[1], match[2] or match[3]) for match in factors])
    is_indexed = len({stem for row in rows for _, stem, index in row if index}) == 1
    labels = ([label(k) if k and is_indexed else name for name, _, k in row] for row in rows)
    return checked_facets(labels, lines)


def read_macaulay2(source: Source) -> list[Found]:
    """Return the complexes in a script, a printed list or a library."""
    text = re.sub(r"--[^\n]*|(?s:-\*.*?(?:\*-|\Z))", lambda m: "\n" * m[0].count("\n"), source.text)
    text = _LIBRARY.sub(lambda m: f"{m[3] or m[1] + '_' + m[2]} = ", text)
    if re.search(r"\{\s*\{", text) and "*" not in text:
        return read_brackets(source, re.sub(r"simplicialComplex(?=\s*\{)", "", text))
    found = []
    for match, line in statements(text, _STATEMENT, source):
        name = None if match[1] == WRITTEN_NAME else match[1]
        found.append(Found(partial(_facets, match[4], line), name, line))
    if not found and re.search(r"[iI]deal\b", text):
        raise FileError("an ideal lists the faces that are missing; save the output of facets")
    return unless_changed(found, text, source)
