r"""
One facet a line

This is the last resort, for a text with no signature.

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: from sage_forests.files.tables.facets import read_table
    sage: source = Source(b',u,v\n0,1,2\n1,2,3\n')
    sage: read_table(source)[0].facets(), source.left_out
    ([(1, 2), (2, 3)], ["line 1, ',u,v'", "column 0, ''"])
"""

import re
from collections import Counter
from itertools import chain, compress, dropwhile
from operator import itemgetter
from typing import Any

from ...support.arguments import quoted
from ..labels import checked_facets, chosen_cells, label
from ..source import Facet, FileError, Found, Source
from . import ambiguities, layouts
from .header import ASIDE, INDEX, WEIGHT, body, column_of, ends_in
from .numbers import is_number
from .rows import Rows, Table, cell_of, split

_KEEP = "format='table'"
_NUMERIC = re.compile(r"[\[({]?[-+]?\.?\d[-+\d.,;|eE %]*[\])}]?|")
_MEASURE = (
    r"(?i)(?:\w+[ _])?(?:wt|cost|capacity|filtration|multiplicity|value|length|size|dim|area)s?"
)
# What a network says of itself, in a comment or in a column, when a complex would lose that.
_OF_A_NETWORK = r"(?im)\A\s*% *(?:asym|bip|sym +(?!unweighted)\w)|^[#%] *directed\b(?!.*unordered)|[,;\t]directed\b"


def _vertex_columns(source: Source, table: Table) -> list[int]:
    """Return the columns under a header that hold vertices. An index and remarks are left out."""
    rows, names, doubtful = table.rows, table.names, []
    cells = [[row[k] for row in rows if cell_of(row, k)] for k in range(len(names))]
    kept = [k for k, own in enumerate(cells) if own]
    if len(kept) > 2 and INDEX.fullmatch(names[kept[0]]) and len({*cells[kept[0]]}) == len(rows):
        del kept[0]
    ends, shapes = ends_in(names), [re.sub(r"\d+$", "#", n) if n[1:] else "a" for n in names]
    usual, count = max(Counter(shapes[k] for k in kept).items(), key=itemgetter(1), default=("", 0))
    are_numbered = count > 1 and is_number(cell_of(cells[shapes.index(usual)], 0))
    others = [k for k in kept if (k not in ends if ends else shapes[k] != usual or count == 1)]
    for k in others if len(kept) > 2 else ():
        is_aside = ASIDE.fullmatch(names[k]) and (ends or not all(map(ASIDE.fullmatch, names)))
        if is_aside or ((ends or are_numbered) and not any(map(is_number, cells[k]))):
            kept.remove(k)
        elif ends or count > 1 or WEIGHT.fullmatch(names[k]) or re.fullmatch(_MEASURE, names[k]):
            doubtful.append(k)
    if doubtful and source.format is None:
        rest, name = [k for k in kept if k not in doubtful], quoted(names[doubtful[0]])
        cause = f"the column {name} may be weights" + ", which read_graph keeps" * (len(rest) == 2)
        advice = f"(pass columns={rest}) or vertices (pass {_KEEP})"
        raise FileError(f"{cause} {advice}", table.lines[0] - 1)
    dropped = (k for k, own in enumerate(cells) if own and k not in kept)
    source.left_out += [f"column {k}, {quoted(names[k])}" for k in dropped]
    return kept + list(range(len(names), max(map(len, rows))))


def _facets(table: Table, rows: Rows, text: str) -> tuple[list[Facet], dict[str, Any]]:
    """Return the facets, and the label of each cell. Between separators or quotes that may be any text but numbers."""
    found: dict[str, Any] = {cell: cell for cell in chain.from_iterable(rows)}
    has_words, is_delimited = any(map(str.isalpha, "".join(found))), table.separator not in " "
    for cell in found:
        try:
            if " " in cell and not has_words and _NUMERIC.fullmatch(cell):
                raise ValueError(f"{quoted(cell)} holds several numbers; write one facet a line")
            found[cell] = label(cell)
        except ValueError as error:
            is_whole_cell = is_delimited or f'"{cell}"' in text
            if _NUMERIC.fullmatch(cell) or not has_words or not is_whole_cell:
                cause = error if cell else "a vertex is missing: a cell is empty"
                advice = "if a column holds no vertices, choose the others with columns="
                raise FileError(f"{cause}; {advice}", table.line_of(cell, rows)) from None
    return checked_facets((map(found.__getitem__, row) for row in rows), table.lines), found


def braced_facets(source: Source, text: str, first_line: int) -> list[Facet]:
    """Return the facets of a text that has nothing but facets in braces."""
    if (table := split(text, first_line)).separator:
        raise FileError("expected facets in braces; is the file cut off?", first_line)
    return _facets(table, chosen_cells(table.rows, source.columns), text)[0]


def read_table(source: Source) -> list[Found]:
    """Return the complex of a text that has one facet on each line."""
    columns, listed = source.columns, source.columns if isinstance(source.columns, list) else []
    table = body(source, [name for name in listed if isinstance(name, str)], source.text, "facets")
    if (is_open := source.format is columns is None) and table.separator:
        if mark := re.search(_OF_A_NETWORK, source.text):
            cause = "this may be a network with weights or directions (use read_graph) or facets"
            raise FileError(f"{cause} (pass {_KEEP})", source.text.count("\n", 0, mark.end()) + 1)
        layouts.require_no_other_layout(table, _KEEP)
    if listed:
        columns = [column_of(c, table.names, 0) if isinstance(c, str) else c for c in listed]
    elif columns is None:
        indent = min(row.index(next(filter(None, row), "")) if row else 0 for row in table.rows)
        columns = _vertex_columns(source, table) if table.names else slice(indent, None)
    is_blank = (("", "-1") if source.format == "padded" else ("",)).__contains__
    rows = [[*dropwhile(is_blank, row[::-1])][::-1] for row in chosen_cells(table.rows, columns)]
    table.rows[:], table.lines[:] = compress(table.rows, rows), compress(table.lines, rows)
    if not (rows := list(filter(None, rows))):
        raise FileError(f"columns={quoted(columns)} leaves no facets")
    if source.format is None and table.separator:
        ambiguities.require_plain_rows(source, table, rows, dict.fromkeys(chain(*rows)))
    if is_open:
        layouts.require_plain_columns(rows, table.lines[0], _KEEP, not table.separator)
    facets, labels = _facets(table, rows, source.text)
    if source.format is None:
        ambiguities.require_plain_labels(table, rows, labels, _KEEP)
    return [Found(lambda: facets)]
