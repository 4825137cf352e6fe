r"""
Matrices of MATLAB, Octave, Julia and PARI, with a facet in each row

EXAMPLES::

    sage: from sage_forests.files.formats.matlab import read_matlab
    sage: from sage_forests.files.source import Source
    sage: [(T.name, T.facets()) for T in read_matlab(Source(b'T = [1 2; 2 3];  % a path'))]
    [('T', [(1, 2), (2, 3)])]
"""

from __future__ import annotations

import re
from functools import partial

from ..labels import checked_facets, chosen_cells, label
from ..source import Facet, FileError, Found, Source
from .scripts import statements, unless_changed

_MATRIX = re.compile(r"\s*(?:(\w{1,80})\s*=\s*)?\[([^\[\]]*)\][^\S\n]*(?:;|$)", re.MULTILINE)
# A second row begins after a semicolon or, in an assignment, on a new line without a comma.
_SIGNS = re.compile(
    r"\[[-0-9.,\s]{0,400}[0-9][ \t]*;[\s.]*[-0-9]"
    r"|=\s*\[\s*(?:[-0-9.]{1,30}[ ,\t]{1,20}){1,40}[0-9]{1,18}[ \t]*\n\s*[-0-9]"
)


def _code(text: str) -> str:
    return re.sub(r"[%#].*", "", text)


def is_matlab(source: Source) -> bool:
    """Return whether the text has a flat bracket with several rows, and no nested one."""
    code = _code(source.head)
    return "[" in code and bool(_SIGNS.search(code)) and not re.search(r"\[\s*\[", code)


def _facets(source: Source, content: str, line: int) -> list[Facet]:
    rows, lines = [], []
    # Three dots continue a row. The line end is kept for counting.
    for row in re.split(r"(?<=[;\n])", re.sub(r"\.\.\..*\n", "\v", content)):
        if cells := re.findall(r"[^\s,;]+", row):
            rows.append(cells)
            lines.append(line)
            if len(cells) != len(rows[0]):
                cause = f"this row has {len(cells)} entries, and the first {len(rows[0])}"
                raise FileError(cause, line)
        line += row.count("\n") + row.count("\v")
    facets = []
    for chosen, line in zip(chosen_cells(rows, source.columns), lines, strict=True):
        try:
            facets.append(list(map(label, chosen)))
        except ValueError as error:
            raise FileError(str(error), line) from None
    return checked_facets(facets, lines)


def read_matlab(source: Source) -> list[Found]:
    """Return the matrices of integers in a script."""
    found: list[Found] = []
    for match, start in statements(_code(source.text), _MATRIX):
        if match.re is _MATRIX and (source.columns or not re.search(r"\.0*[1-9]", match[2])):
            found.append(Found(partial(_facets, source, match[2], start), match[1], start))
        elif match[0].strip():
            source.leave_out(start, match[0])
    return unless_changed(found, _code(source.text), source)
