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

from __future__ import annotations

import re
from functools import partial

from ...support.arguments import quoted
from ..labels import checked_facets, label
from ..source import Facet, FileError, Found, Source
from .brackets import read_brackets
from .scripts import statements, unless_changed

_LIBRARY = re.compile(r"(?m)^[^\S\n]*(?:([0-9]{1,9}), ?([0-9]{1,9}), ?|(-?\w{1,80}) ?=> ?)(?=\{)")
_VARIABLE = re.compile(
    r"([A-Za-z][A-Za-z0-9']*)(?:_(?:([0-9]{1,18})|\((-?[0-9]{1,18})\)|(\([0-9,]+\))))?"
)
_SIGNS = re.compile(
    r"simplicialComplex\s*(?:\{|\(\s*\{\s*[A-Za-z]|monomialIdeal|ideal)"
    r"|\{[\w\s,()]{0,200}[\w)] ?\* ?[A-Za-z]|\bmonomialIdeal\b"
)
_STATEMENT = re.compile(
    r"\s*(?:(\w{1,80})\s*:?=\s*)?(?:simplicialComplex\s*)?(\()?\s*(matrix\s*\{\s*)?"
    r"\{([^{}]*)\}(?(3)\s*\})(?(2)\s*\))[^\S\n]*(?:;|$)",
    re.MULTILINE,
)
# The variable to which write_complex() assigns its complex. A complex that is read under this name is named
# after its file instead.
WRITTEN_NAME = "sageComplex"


def is_macaulay2(source: Source) -> bool:
    """Return whether the text has monomials in braces, or is laid out as a library."""
    text = source.text if source.suffix == ".m2" or "QQ" in source.head else source.head
    return bool(_LIBRARY.search(source.head) or _SIGNS.search(text))


def _facets(monomials: str, line: int) -> list[Facet]:
    rows, lines = [], []
    for monomial in re.split(r",(?![0-9,]{0,80}\))", monomials):
        blank = len(monomial) - len(monomial.lstrip())
        lines.append(line + monomial.count("\n", 0, blank))
        line += monomial.count("\n")
        factors = [_VARIABLE.fullmatch(factor.strip()) for factor in monomial.split("*")]
        rows.append([match for match in factors if match])
        if not all(factors):
            raise FileError(f"{quoted(monomial.strip())} is not a square-free monomial", lines[-1])
    stems = {match[1] for row in rows for match in row if match[2] or match[3]}
    labels = [
        [label(m[2] or m[3]) if len(stems) == 1 and (m[2] or m[3]) else m[0] for m in row]
        for row in rows
    ]
    return checked_facets(labels, lines)


def read_macaulay2(source: Source) -> list[Found]:
    """Return the complexes in a script, a printed list or a library."""
    text = re.sub(r"--[^\n]*|(?s:-\*.*?(?:\*-|\Z))", lambda m: "\n" * m[0].count("\n"), source.text)
    text = _LIBRARY.sub(lambda m: f"{m[3] or m[1] + '_' + m[2]} = ", text)
    if re.search(r"\{\s*\{", text) and "*" not in text:
        return read_brackets(source, re.sub(r"simplicialComplex(?=\s*\{)", "", text))
    found: list[Found] = []
    for match, start in statements(text, _STATEMENT):
        if match.re is _STATEMENT:
            name = None if match[1] == WRITTEN_NAME else match[1]
            found.append(Found(partial(_facets, match[4], start), name, start))
        elif match[1].strip():
            source.leave_out(start, match[1])
    if not found and re.search(r"[iI]deal\b", text):
        raise FileError("an ideal lists the faces that are missing; save the output of facets")
    return unless_changed(found, text, source)
