r"""
From the rows of an edge list to a graph

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: from sage_forests.files.tables.edges import graph_in
    sage: graph_in(Source(b'a b 0.1\nb a 0.1\nc c 7\n'), None, None, None).edges(sort=True)
    [('a', 'b', 1/10)]
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.rings.integer_ring import ZZ

from ...support.arguments import quoted
from ..labels import MISSING, label, told_apart
from ..source import FileError, Source
from .ambiguities import (
    Rows,
    require_no_other_layout,
    require_plain_labels,
    require_plain_rows,
    two_readings,
)
from .header import ASIDE, INDEX, WEIGHT, body, column_of, ends_in
from .numbers import attributes, exact_numbers, is_number, without_dictionaries
from .rows import SAMPLE, Table

Column = int | str
_KONECT = re.compile(r"\s*% *(sym|asym|bip)\b")
_DIRECTED = re.compile(r"(?i)(?<![\w-])(?<!not )directed\b(?![\s:=]*(?:false|no|0)\b)")


def _default_ends(
    table: Table, names: list[str], cells: list[set[str]], free: list[int]
) -> list[int]:
    """Return the ends among some ``free`` columns, where the header does not name them."""
    if names and len(free) > 2:
        free = [k for k in free if not INDEX.fullmatch(names[k]) or k != free[0]]
        likely = [k for k in free if not ASIDE.fullmatch(names[k])]
        worded = [k for k in likely if not all(map(is_number, cells[k]))]
        free = next(own for own in (worded, likely, free) if len(own) > 1)
    if len(free) < 2:
        raise FileError("an end of the edge is missing", table.lines[0])
    first, second, third = (*free, 0)[:3]
    if third and not (
        any(map(is_number, cells[third]))
        and (any(map(is_number, cells[second])) or not any(map(is_number, cells[first])))
    ):
        # A further column of words may hold the second ends, or the rest of a name with a space.
        is_ragged = not names and table.separator == " " and min(map(len, table.rows)) < 3
        is_arrow = not any(map(str.isalnum, "".join(cells[second])))
        if is_ragged or is_arrow or cells[third] & (cells[first] | cells[second]):
            other = (second, third) if cells[third] & cells[second] else (first, third)
            readings = (
                f"the columns {other}",
                f"ends={other}",
                "the first two",
                f"ends={first, second}",
            )
            raise two_readings(
                table.lines[0],
                "the ends" + ", unless names with spaces need quotes," * is_ragged,
                *readings,
            )
    return [first, second]


def _columns(
    table: Table, names: list[str], ends: Sequence[Column] | None, weight: Any, trusts_third: bool
) -> tuple[list[int], int | None]:
    """Return the columns of the ends and of the weight. If it ``trusts_third``, a third and last one is the weight."""
    width = max(len(names), *map(len, table.rows))
    names = names and names + ["?"] * (width - len(names))
    sample = table.rows[:SAMPLE] + [max(table.rows, key=len)]
    cells = [{row[k] for row in sample if k < len(row)} - {""} for k in range(width)]
    if weight is None:
        column = next((k for k, name in enumerate(names) if WEIGHT.fullmatch(name)), None)
    else:
        column = None if weight is False else column_of(weight, names, width)
    free = [k for k in range(width) if cells[k] and k != column]
    pair = [column_of(end, names, width) for end in ends] if ends else ends_in(names)
    pair = pair or _default_ends(table, names, cells, free)
    if len({*pair, column}) < 3:
        raise FileError(f"the ends and the weight need different columns, not {pair} and {column}")
    further = [
        k
        for k in free
        if k not in pair and not (names and (ASIDE.fullmatch(names[k]) or not names[k]))
    ]
    numeric = [k for k in further if 2 * sum(map(is_number, cells[k])) >= len(cells[k])]
    if weight is column is None and numeric:
        if trusts_third and len(free) == 3 and numeric == free[2:]:
            return pair, numeric[0]
        subject = (
            f"column {numeric[0]}"
            + f", {quoted(names[numeric[0]] if names else '')}," * bool(names)
        )
        readings = "the weight", f"weight={numeric[0]}", "something else", "weight=False"
        raise two_readings(table.lines[0], subject, *readings)
    return pair, column


def _vertices(table: Table, pairs: Rows, cells: Iterable[str], are_named: bool) -> dict[str, Any]:
    """Return the vertex that each cell spells. A fraction is a vertex only if the ends ``are_named``."""
    found: dict[str, Any] = dict.fromkeys(cells)
    for cell in found:
        try:
            found[cell] = label(cell)
        except ValueError:
            found[cell] = cell
    words = [cell for cell, vertex in found.items() if type(vertex) is str]
    are_gaps = len(words) < len(found) and all(map(MISSING.fullmatch, words))
    for cell in words:
        if not cell or are_gaps or (cell[0] == "#" and MISSING.fullmatch(cell)):
            cause = f"an end of the edge is missing: found {cell!r}"
        elif not are_named and not cell[0].isalpha() and is_number(cell):
            cause = f"{quoted(cell)} is a number, and seems to be no vertex; name the columns with ends="
        else:
            continue
        raise FileError(
            cause, next(k for k, pair in zip(table.lines, pairs, strict=True) if cell in pair)
        )
    vertex = told_apart(found.values())
    return {cell: vertex(own) for cell, own in found.items()}


def _says_directed(source: Source, table: Table) -> bool:
    """Return whether a file calls itself directed: above its data, or in a column as Gephi does."""
    text = source.text.lower()
    if (konect := _KONECT.match(text)) or text.count("directed") == text.count("undirected"):
        return bool(konect and konect[1] == "asym")
    kinds = [{"directed", "undirected"}.intersection(map(str.lower, row)) for row in table.rows]
    if other := next(
        (k for k, own in zip(table.lines, kinds, strict=True) if own and own != kinds[0]), None
    ):
        readings = "all arcs", "directed=True", "all edges", "directed=False"
        raise two_readings(other, "these rows, of which only some are directed,", *readings)
    above = "\n".join(text.split("\n", table.lines[0] - 1)[:-1])
    return kinds[0] == {"directed"} if kinds[0] else _DIRECTED.search(above) is not None


def graph_in(
    source: Source, ends: Sequence[Column] | None, weight: Any, directed: bool | None
) -> Graph | DiGraph:
    """Return the graph of an edge list."""
    text, dictionaries = without_dictionaries(source.text)
    key = (
        (weight or "weight")
        if dictionaries and (weight is None or isinstance(weight, str))
        else None
    )
    asked = [name for name in (*(ends or ()), not key and weight) if isinstance(name, str)]
    table, names = body(source, asked, text)
    if not table.rows:
        raise FileError("the file has no edges", source.text.rstrip().count("\n") + 1)
    is_commented, konect = bool(names) and not source.left_out, _KONECT.match(source.text)
    if is_commented and not asked:  # An argument wins over a comment.
        numbered = [k % len(names) for k in (ends or [weight]) if type(k) is int]
        if any(
            WEIGHT.fullmatch(names[k]) if ends else k in (ends_in(names) or ()) for k in numbered
        ):
            names = []
    if not ends and not ends_in(names):
        require_no_other_layout(table, names, "ends=(0, 1)")
    if konect and weight is None and not names and len(table.rows[0]) == 4:
        weight = 2  # KONECT's fourth column is a time.
    (tail, head), column = _columns(
        table, names, ends, False if key else weight, is_commented or not names
    )
    try:
        pairs: Any = list(map(itemgetter(tail, head), table.rows))
    except IndexError:
        pairs = [["".join(row[k : k + 1]) for k in (tail, head)] for row in table.rows]
    numbers: dict[str, int] = defaultdict(count().__next__)
    arcs = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pairs)), int).reshape(-1, 2)
    require_plain_rows(source, table, pairs, numbers, bool(names))
    labels = _vertices(table, pairs, numbers, bool(ends or ends_in(names)))
    if not ends:
        require_plain_labels(table, pairs, labels, f"ends={tail, head}")
    weights: Sequence[Any] = [ZZ.one()] * len(pairs)
    if key:
        cells = attributes([dictionaries.get(line, "{}") for line in table.lines], key)
        weights = exact_numbers(cells, table.lines, "") if weight or any(cells) else weights
    elif column is not None:
        cells = [row[column] if column < len(row) else "" for row in table.rows]
        weights = exact_numbers(cells, table.lines, table.separator)
    vertices = list(labels.values())
    if konect and konect[1] == "bip":  # Each of the two columns has its own numbers.
        arcs[:, 1] += len(vertices)
        vertices = [(side, v) for side in ("left", "right") for v in vertices]
    if directed is None:
        directed = _says_directed(source, table)
    return _graph(vertices, arcs, weights, directed)


def _graph(
    vertices: list[Any], arcs: NDArray, weights: Sequence[Any], directed: bool
) -> Graph | DiGraph:
    """Return the simple graph of some arcs between positions. Repeats add up, unless they only mirror all the arcs."""
    graph, place = (DiGraph if directed else Graph)(weighted=True), dict(zip(vertices, count()))
    graph.add_vertices(map(vertices.__getitem__, np.unique(arcs).tolist()))
    arcs = np.array(list(map(place.__getitem__, vertices)))[arcs]  # 7 and 7.0 are one vertex.
    rows = np.flatnonzero(arcs[:, 0] != arcs[:, 1])
    codes = (arcs if directed else np.sort(arcs))[rows] @ (len(vertices), 1)
    rows, codes = rows[np.argsort(codes, kind="stable")], np.sort(codes)
    repeats, totals = (
        np.flatnonzero(codes[1:] == codes[:-1]),
        list(map(weights.__getitem__, rows.tolist())),
    )
    is_mirrored = (
        np.array_equal(repeats, np.arange(0, len(rows), 2))
        and np.array_equal(arcs[rows[::2]], arcs[rows[1::2], ::-1])
        and totals[::2] == totals[1::2]
    )
    for k in () if is_mirrored else repeats.tolist():
        totals[k + 1] += totals[k]
    last = np.delete(np.arange(len(rows)), repeats)
    tails, heads = (map(vertices.__getitem__, own) for own in arcs[rows[last]].T.tolist())
    graph.add_edges(zip(tails, heads, map(totals.__getitem__, last.tolist()), strict=True))
    return graph
