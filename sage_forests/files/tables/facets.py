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

from __future__ import annotations

import re
from collections import Counter
from itertools import chain, dropwhile
from operator import itemgetter
from typing import Any

from ...support.arguments import quoted
from ..labels import checked_facets, chosen_cells, label
from ..source import Facet, FileError, Found, Source
from .ambiguities import (
    Rows,
    require_no_other_layout,
    require_plain_labels,
    require_plain_rows,
    two_readings,
)
from .header import ASIDE, INDEX, WEIGHT, body, column_of, ends_in
from .numbers import is_number
from .rows import Table, split

_KEEP = "format='table'"
_MEASURE = re.compile(
    r"(?i)(?:\w+[ _])?(?:wt|cost|capacity|filtration|multiplicity|value|length|size|dim|area)s?"
)
# What a network says of itself, in a comment or in a column, when a complex would lose that.
_OF_A_NETWORK = re.compile(
    r"(?im)\A\s*% *(?:asym|bip|sym +(?!unweighted)\w)|^[#%] *directed\b(?!.*unordered)|[,;\t]directed\b"
)


def _vertex_columns(source: Source, table: Table, names: list[str]) -> list[int]:
    """Return the columns under a header that hold vertices. An index and remarks are left out."""
    cells = [[row[k] for row in table.rows if "".join(row[k : k + 1])] for k in range(len(names))]
    kept = [k for k, own in enumerate(cells) if own]
    if (
        len(kept) > 2
        and INDEX.fullmatch(names[kept[0]])
        and len({*cells[kept[0]]}) == len(table.rows)
    ):
        del kept[0]
    ends, shapes = ends_in(names), [re.sub(r"\d+$", "#", n) if n[1:] else "a" for n in names]
    usual, count = max(Counter(shapes[k] for k in kept).items(), key=itemgetter(1), default=("", 0))
    others = [k for k in kept if (k not in ends if ends else shapes[k] != usual or count == 1)]
    doubtful = []
    for k in others if len(kept) > 2 else ():
        has_numbers = any(map(is_number, cells[k]))
        is_measure = WEIGHT.fullmatch(names[k]) or _MEASURE.fullmatch(names[k])
        if ASIDE.fullmatch(names[k]) and (ends or not all(map(ASIDE.fullmatch, names))):
            kept.remove(k)
        elif (
            (ends or count > 1)
            and not has_numbers
            and (ends or is_number(cells[shapes.index(usual)][0]))
        ):
            kept.remove(k)
        elif is_measure or ends or count > 1:
            doubtful.append(k)
    if doubtful and source.format is None:
        subject, rest = (
            f"the column {quoted(names[doubtful[0]])}",
            [k for k in kept if k not in doubtful],
        )
        meaning = "weights" + ", which read_graph keeps" * (len(rest) == 2)
        raise two_readings(
            table.lines[0] - 1, subject, meaning, f"columns={rest}", "vertices", _KEEP
        )
    source.left_out += [
        f"column {k}, {quoted(n)}" for k, n in enumerate(names) if k not in kept and cells[k]
    ]
    return kept + list(range(len(names), max(map(len, table.rows))))


def _require_plain_columns(rows: Rows, line: int) -> None:
    """Refuse a column that may hold no vertices."""
    widths, firsts, rests = set(map(len, rows)), [row[0] for row in rows], [row[1:] for row in rows]
    if widths == {1}:
        reading, advice = (
            "a facet without separators",
            "put spaces between its vertices, one facet a line",
        )
        raise two_readings(
            line,
            f"the one label on each line, {quoted(firsts[0])},",
            reading,
            advice,
            "a point",
            _KEEP,
        )
    padding = [set(row[row.index("-1") :]) for row in rows if "-1" in row]
    if (
        padding
        and len(widths) == 1
        and all(own == {"-1"} for own in padding)
        and "-1" not in firsts
    ):
        if not any("-2" in row for row in rows):
            raise two_readings(line, "-1", "padding", "format='padded'", "a vertex", _KEEP)
    if len(widths) == 1 < max(widths) - 1:
        is_numeric = [all(map(is_number, set(column))) for column in zip(*rows, strict=True)]
        if any(is_numeric) and is_numeric.count(False) > 1:
            kept = f"columns={[k for k, numeric in enumerate(is_numeric) if not numeric]}"
            subject = f"column {is_numeric.index(True)}, with numbers beside words,"
            raise two_readings(line, subject, "weights or an index", kept, "vertices", _KEEP)
    if max(widths) < 3 or not all(map(str.isdecimal, firsts)):
        return
    numbers, later = list(map(int, firsts)), set(chain.from_iterable(rests))
    repeats, drop = any(row[0] in row[1:] for row in rows), "columns=slice(1, None)"
    if numbers[0] < 2 and numbers == list(range(numbers[0], numbers[0] + len(rows))):
        # In a strip such as (k, k + 1, k + 2), the first vertex counts the rows too.
        steps = [
            int(row[1]) - k
            for k, row in zip(numbers, rows, strict=True)
            if "".join(row[1:2]).isdecimal()
        ]
        is_strip = (
            2 * max(Counter(steps).values(), default=0) > len(rows) < 2 * len(later & {*firsts})
        )
        if repeats or (len(rows) > 4 and not is_strip and len(set(map(frozenset, rests))) > 1):
            raise two_readings(
                line, "the first column", "the number of each row", drop, "vertices", _KEEP
            )
    excess = {len(row) - k for k, row in zip(numbers, rows, strict=True)}
    # Where all rows have one width, that column may be the apex of a cone, which is numbered beside the others.
    is_apart = excess == {1} and later.isdisjoint((str(numbers[0] - 1), str(numbers[0] + 1)))
    if excess in ({1}, {2}, {3}) and (repeats or (len(rows) > 3 and (len(widths) > 1 or is_apart))):
        drop = "columns=slice(1, -1)" if excess == {3} else drop
        raise two_readings(
            line, "the first column", "the size or the dimension", drop, "vertices", _KEEP
        )


def _labels(table: Table, rows: Rows, text: str) -> dict[str, Any]:
    """Return the label that each cell spells. Between separators or quotes it may be any text but numbers."""
    found: dict[str, Any] = dict.fromkeys(chain.from_iterable(rows))
    has_words, is_delimited = (
        any(c.isalpha() for cell in found for c in cell),
        table.separator not in " ",
    )
    for cell in found:
        try:
            if (
                re.fullmatch(r"[\[({]?[-+]?\.?\d[-+\d.,;|eE %]*[\])}]?", cell)
                and " " in cell
                and not has_words
            ):
                raise ValueError(f"{quoted(cell)} holds several numbers; write one facet a line")
            found[cell] = label(cell)
        except ValueError as error:
            found[cell] = cell
            is_numeric = re.fullmatch(r"[\[({]?[-+]?\.?\d[-+\d.,;|eE %]*[\])}]?|", cell)
            if is_numeric or not has_words or not (is_delimited or f'"{cell}"' in text):
                k, row = next(
                    (k, row) for k, row in zip(table.lines, rows, strict=True) if cell in row
                )
                cause = str(error) if cell else "a vertex is missing: a cell is empty"
                raise FileError(
                    f"{cause}; if a column holds no vertices, choose the others with columns=", k
                ) from None
    return found


def braced_facets(source: Source, text: str, first_line: int) -> list[Facet]:
    """Return the facets of a text that has nothing but facets in braces."""
    table = split("\n" * (first_line - 1) + text)
    if table.separator:
        raise FileError("expected facets in braces; is the file cut off?", first_line)
    rows = list(map(list, chosen_cells(table.rows, source.columns)))
    labels = _labels(table, rows, text)
    return checked_facets((map(labels.__getitem__, row) for row in rows), table.lines)


def read_table(source: Source) -> list[Found]:
    """Return the complex of a text that has one facet on each line."""
    columns, is_settled = source.columns, source.format or source.columns is not None
    listed = [] if columns is None or isinstance(columns, slice) else columns
    table, names = body(source, [name for name in listed if isinstance(name, str)])
    if not table.rows:
        raise FileError("the file has no facets", source.text.rstrip().count("\n") + 1)
    if not is_settled and table.separator:
        if mark := _OF_A_NETWORK.search(source.text):
            line = source.text.count("\n", 0, mark.end()) + 1
            raise two_readings(
                line,
                "this",
                "a network with weights or directions",
                "use read_graph",
                "facets",
                _KEEP,
            )
        require_no_other_layout(table, names, _KEEP)
    if listed:
        columns = [column_of(c, names, 0) if isinstance(c, str) else c for c in listed]
    elif columns is None and names:
        columns = _vertex_columns(source, table, names)
    elif columns is None:
        columns = slice(
            min(next((k for k, cell in enumerate(row) if cell), 0) for row in table.rows), None
        )
    rows: Any = chosen_cells(table.rows, columns)
    ending = ("", "-1") if source.format == "padded" else ("",)
    rows = [
        row if row and row[-1] not in ending else [*dropwhile(ending.__contains__, row[::-1])][::-1]
        for row in rows
    ]
    table = table._replace(
        lines=[k for k, row in zip(table.lines, rows, strict=True) if row],
        rows=[whole for whole, row in zip(table.rows, rows, strict=True) if row],
    )
    if not (rows := list(filter(None, rows))):
        raise FileError(f"columns={quoted(columns)} leaves no facets")
    if source.format is None and table.separator:
        require_plain_rows(
            source, table, rows, dict.fromkeys(chain.from_iterable(rows)), bool(names)
        )
    if not is_settled and table.separator:
        _require_plain_columns(rows, table.lines[0])
    labels = _labels(table, rows, source.text)
    facets = checked_facets((map(labels.__getitem__, row) for row in rows), table.lines)
    if source.format is None:
        require_plain_labels(table, rows, labels, _KEEP)
    return [Found(lambda: facets)]
