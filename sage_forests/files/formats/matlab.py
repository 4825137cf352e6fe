r"""
Matrices of MATLAB, Octave, Julia and PARI, with a facet in each row

EXAMPLES::

    sage: from sage_forests.files.formats.matlab import read_matlab
    sage: from sage_forests.files.source import Source
    sage: [(T.name, T.facets()) for T in read_matlab(Source(b'T = [1 2; 2 3];  % a path'))]
    [('T', [(1, 2), (2, 3)])]
"""

import re
from functools import partial

from ..source import Facet, FileError, Found, Source
from .nested import facets_in
from .scripts import statements, unless_changed
from .values import Bare, Items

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
    rows = Items(line, "[")
    # Three dots continue a row. The line end is kept for counting.
    for row in re.split(r"(?<=[;\n])", re.sub(r"\.\.\..*\n", "\v", content)):
        if cells := Items(line, "[", map(Bare, re.findall(r"[^\s,;]+", row))):
            rows.append(cells)
            if len(cells) != (width := len(rows[0])):
                raise FileError(f"this row has {len(cells)} entries, and the first {width}", line)
        line += row.count("\n") + row.count("\v")
    return facets_in(rows, source, False, None)


def read_matlab(source: Source) -> list[Found]:
    """Return the matrices of integers in a script."""
    found, code = [], _code(source.text)
    for match, line in statements(code, _MATRIX, source):
        if source.columns or not re.search(r"\.0*[1-9]", match[2]):
            found.append(Found(partial(_facets, source, match[2], line), match[1], line))
        else:
            source.leave_out(line, match[0])
    return unless_changed(found, code, source)
