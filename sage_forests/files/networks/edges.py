r"""
From the rows of an edge list to a graph

EXAMPLES::

    sage: from sage_forests.files.networks.edges import graph_in
    sage: from sage_forests.files.parsing.source import Source
    sage: graph_in(Source(b'a b 0.1\nb a 0.1\nc c 7\n', '', ''), None, None, False).edges(sort=True)
    [('a', 'b', 1/10)]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.rings.integer_ring import ZZ

from ...support.arguments import counted, quoted
from .. import suspicions
from ..formats.foreign import konect_kind
from ..parsing.facets import MISSING, matrix_advice
from ..parsing.headers import ends_in
from ..parsing.notes import Notes, on_line
from ..parsing.rows import SPREADSHEET_ERROR, Row, split_rows
from ..parsing.source import Source
from ..parsing.text import FileError, label, told_apart
from .layout import SAMPLE, Column, EdgeTable
from .weights import attribute, decimal_mark, exact_number, is_number

Pair = tuple[Any, Any]
# The weights in this number of rows at the top are converted once, and shared by all rows that repeat them.
_COMMON_WEIGHTS = 2000


def _pairs(table: EdgeTable, are_named: bool) -> tuple[list[Pair], list[Any]]:
    """Return the ends of each row, and the vertices. A fraction is a vertex only if the ends ``are_named``."""
    tails, heads = table.end_cells()
    known: dict[Column, Any] = dict.fromkeys(chain.from_iterable(zip(tails, heads, strict=True)))
    for cell in known:
        try:
            known[cell] = cell if isinstance(cell, int) else label(cell)
        except ValueError:
            if cell == "" or (is_number(cell) and not are_named):
                row = next(r for k, r in enumerate(table.rows) if cell in (tails[k], heads[k]))
                cause = f"{quoted(cell)} is a number, and seems to be no vertex; name the columns with ends="
                raise table.fault(row, cause if cell else "an end of the edge is missing") from None
            known[cell] = cell
    vertex_of = told_apart(known.values())
    known = {cell: vertex_of(found) for cell, found in known.items()}
    if any(vertex != cell for cell, vertex in known.items()):
        tails, heads = (list(map(known.__getitem__, cells)) for cells in (tails, heads))
    pairs = list(zip(tails, heads, strict=True))
    words = {v for v in known.values() if isinstance(v, str)}
    if len(words) == len(known) or not {word.lower() for word in words} <= MISSING:
        words = set(filter(SPREADSHEET_ERROR.fullmatch, words))
    if words:
        k = next(k for k, pair in enumerate(pairs) if words & {*pair})
        raise FileError(
            f"a vertex is missing: found {min(words & {*pairs[k]})}", table.rows[k].line
        )
    return pairs, list(dict.fromkeys(known.values()))


def _weight_cells(table: EdgeTable, is_asked: bool) -> list[Column] | None:
    """Return the text of each row's weight, or ``None`` if there are no weights."""
    if (column := table.weight) is not None:
        return [row.cells[column] if column < len(row.cells) else "" for row in table.rows]
    if table.key is None:
        return None
    cells: list[Column] = []
    for row in table.rows:
        try:
            cells.append(attribute(table.dictionaries.get(row.line, "{}"), table.key))
        except ValueError as error:
            raise FileError(str(error), row.line) from None
    return cells if is_asked or any(cells) else None


def _weights(table: EdgeTable, is_asked: bool) -> list[Any]:
    if (cells := _weight_cells(table, is_asked)) is None:
        return [ZZ.one()] * len(table.rows)
    try:
        mark = decimal_mark((c for c in cells if isinstance(c, str)), table.separator or "")
    except ValueError as error:
        row = next(row for row, cell in zip(table.rows, cells, strict=True) if "," in str(cell))
        raise FileError(str(error), row.line) from None
    # Where few weights differ, equal ones become one object, which later steps convert only once.
    common = {cell: exact_number(str(cell), mark) for cell in set(cells[:_COMMON_WEIGHTS])}
    weights = [common[c] if c in common else exact_number(str(c), mark) for c in cells]
    for k, weight in enumerate(weights):
        if weight is None:
            row, cell = table.rows[k], cells[k]
            if cell == "":
                cause = "the weight is missing; give every edge one, or read none with weight=False"
            else:
                cause = f"the weight {quoted(cell)} is no number; weight=False reads no weights"
            raise table.fault(row, cause)
    return weights


def _added_up(
    rows: list[Row], pairs: list[Pair], weights: list[Any], directed: bool, notes: Notes
) -> dict[Pair, Any]:
    """Return the weight of each edge. Loops are left out."""
    arcs: dict[Pair, Any] = {}
    repeats: list[int] = []
    for k, (pair, weight) in enumerate(zip(pairs, weights, strict=True)):
        if pair in arcs:
            arcs[pair] += weight
            repeats.append(k)
        elif pair[0] != pair[1]:
            arcs[pair] = weight
    edges, count = arcs, len(repeats)
    if not directed and not arcs.keys().isdisjoint(map(itemgetter(1, 0), arcs)):
        is_mirrored = not repeats and all(
            arcs.get((v, u)) == weight for (u, v), weight in arcs.items()
        )
        edges = {}
        for (u, v), weight in arcs.items():
            if (v, u) not in edges:
                edges[u, v] = weight
            elif not is_mirrored:
                edges[v, u] += weight
                if not repeats:
                    repeats.append(pairs.index((u, v)))
                count += 1
    if count:
        row = rows[repeats[0]]
        mirrored = "" if edges is arcs else "; directed=True keeps opposite arcs apart"
        notes.suspect(
            f"{on_line(row.line, row.text)}, repeats an edge, so their weights add up (the file has "
            f"{counted(count, 'such repeat')}){mirrored}"
        )
    return edges


def _note_doubts(source: Source, table: EdgeTable, pairs: list[Pair], vertices: list[Any]) -> None:
    notes = source.notes
    is_bare = not table.names and table.weight is None and not table.dictionaries
    # A first row of two integers is suspected only if one of them is the number of the other rows.
    may_be_a_title = pairs[1:] and (len(pairs) - 1 in pairs[0] or str in map(type, pairs[0]))
    if is_bare and may_be_a_title and "header" not in notes.given:
        rows = [Row(r.line, r.text, list(pair)) for r, pair in zip(table.rows, pairs, strict=True)]
        if reason := suspicions.of_the_first_row(rows):
            advice = suspicions.first_row_advice(rows[0], bool(table.titles), source.skip)
            notes.suspect(f"{on_line(rows[0].line, rows[0].text)}, {reason}; {advice}")
    for shared in suspicions.of_any_table(table.rows):
        notes.suspect(f"{shared}; ends={tuple(table.ends)} confirms what was read", "ends")
    if suspicions.says_it_is_directed(source, table.rows):
        notes.suspect(
            "the file says that it is directed; directed=True reads its arcs, and directed=False "
            "confirms that they are edges",
            "directed",
        )
    if doubt := suspicions.of_the_labels(vertices, source.data):
        notes.suspect(doubt)
    words = {v for v in vertices if isinstance(v, str) and not v.isdecimal()}
    if 0 < 2 * len(words) < len(vertices):
        uses = Counter(v for pair in pairs for v in pair if v in words)
        if lone := next((word for word, count in uses.items() if count == 1), None):
            line = next(table.rows[k].line for k, pair in enumerate(pairs) if lone in pair)
            notes.suspect(
                f"the word {quoted(lone)} on line {line} stands once among numbers, and may be no vertex"
            )


def _require_no_matrix(source: Source) -> None:
    """Refuse a table of 0 and ±1 that is square or wide, and one whose rows have the names of its columns."""
    rows = (row.cells for row in split_rows(source.text, hashtags=True) if not row.is_hashtag())
    if len(first := next(rows, [])) < 3:
        return
    below = list(islice(rows, len(first) + 1))
    names, inner = list(map(str, first[-len(below) :])), [cells[1:] for cells in below]
    if names == [str(cells[0]) for cells in below if cells] and len(first) <= len(below) + 1:
        # A short edge list of numbers can repeat its first row in its first column by chance.
        is_marked = len(below) > 3 or first[0] == "" or not any(map(is_number, names))
        if is_marked and (entries := suspicions.square_matrix(inner)):
            advice = matrix_advice(entries)
            raise FileError(f"this is a matrix, not an edge list; without its names, {advice}")
    is_named = not any(map(is_number, first[1:])) and not ends_in(list(map(str, first)))
    table = inner if is_named else [first, *below]
    if table[1:] and len(table[0]) > 3 - (is_named or len(table) == 3):
        entries = [list(map(suspicions.number_in, cells)) for cells in table]
        if {0, 1, -1}.issuperset(chain.from_iterable(entries)):
            advice = "without its names, " * is_named + matrix_advice(entries)
            raise FileError(f"this is a matrix of 0 and ±1, not an edge list; {advice}")


def _edge_table(
    source: Source, ends: Sequence[Column] | None, weight: Column | bool | None, directed: bool
) -> EdgeTable:
    """Return the table of the edges. If a comment has changed how it is read, a note names that comment."""
    table = EdgeTable(source, ends, weight)
    with suppress(FileError):  # then an argument names a column as the comment does
        if table.comment and source.header is None:
            plain = EdgeTable(replace(source, header=0, notes=Notes()), ends, weight, most=SAMPLE)
            if (found := table.reading(directed)) != plain.reading(directed):
                source.notes.suspect(
                    f"{on_line(table.comment.line, table.comment.text)}, was taken for the header, so {found}; "
                    f"header=True confirms that, and with header=False {plain.reading(directed)}"
                )
    return table


def graph_in(
    source: Source, ends: Sequence[Column] | None, weight: Column | bool | None, directed: bool
) -> Graph | DiGraph:
    """Return the graph of an edge list. The notes of the source get all that is in doubt."""
    if ends is None:
        _require_no_matrix(source)
    table = _edge_table(source, ends, weight, directed)
    pairs, vertices = _pairs(table, are_named=ends is not None or table.has_named_ends)
    weights = _weights(table, is_asked=weight is not None)
    _note_doubts(source, table, pairs, vertices)
    if konect_kind(source) == "bip":  # each of the two columns has its own numbers
        pairs = [(("left", u), ("right", v)) for u, v in pairs]
        vertices = list(dict.fromkeys(v for pair in pairs for v in pair))
    edges = _added_up(table.rows, pairs, weights, directed, source.notes)
    # A graph that calls itself weighted makes a complex warn that it drops the weights.
    graph = (DiGraph if directed else Graph)(weighted=True)
    graph.add_vertices(vertices)
    graph.add_edges((u, v, w) for (u, v), w in edges.items())
    return graph
