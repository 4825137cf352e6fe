r"""
From the rows of an edge list to a graph

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: from sage_forests.files.tables.edges import graph_in
    sage: graph_in(Source(b'a b 0.1\nb a 0.1\nc c 7\n'), [], None, None).edges(sort=True)
    [('a', 'b', 1/10)]
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, compress, count
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.rings.integer_ring import ZZ

from ...support.arguments import quoted
from ..labels import MISSING, label_or_text, told_apart
from ..source import FileError, Source
from .ambiguities import require_plain_labels, require_plain_rows
from .header import ASIDE, INDEX, WEIGHT, body, column_of, ends_in
from .layouts import has_a_verb, has_numbered_lines, require_no_other_layout
from .numbers import DICTIONARY, exact_numbers, is_amount, is_number, with_values
from .rows import SAMPLE, Rows, Table, cell_of

# The two columns that a user has chosen, or none.
Ends = list[int | str]

_KONECT = re.compile(r"\s*% *(sym|asym|bip)\b")
_YES, _NO = r"true|t|yes|y|1|1\.0", r"false|f|no|n|0|0\.0"
# A claim about directions, which may be denied before it and after it.
_DIRECTED = re.compile(
    r"(?<![a-z-])(?<!force )(?P<not>un-?|non[- ]?|not (?:a )?)?(?:directed(?! by\b)|digraph)\b"
    r"(?P<no>[\s:=?\"']*(?:false|no|0)\b(?! \w))?"
)
# Such names as "travel time" end like those of remarks, and Sage calls a weight a label.
_MAY_WEIGH = re.compile(r"(?i)(?:edge.)?label|(?!edge|row|start|end|unix|date)\w+.(?:time|index)")


def _default_ends(table: Table, cells: list[set[str]], free: list[int]) -> list[int]:
    """Return the ends among some ``free`` columns, where the header does not name them."""
    if (names := table.names) and len(free) > 2:
        free = [k for k in free if not INDEX.fullmatch(names[k]) or k != free[0]]
        likely = [k for k in free if not ASIDE.fullmatch(names[k])]
        worded = [k for k in likely if not all(map(is_number, cells[k]))]
        free = next(own for own in (worded, likely, free) if len(own) > 1)
    if len(free) < 2:
        raise FileError("an end of the edge is missing", table.lines[0])
    first, second, third = (*free, 0)[:3]
    numeric = [any(map(is_number, cells[k])) for k in (first, second, third)]
    # Words before two numbers may be the names of the edges, or one tag for them all.
    are_tags = numeric[1] > numeric[0] and len(cells[first]) in (1, len(table.rows[:SAMPLE]))
    is_numbered = not names and has_numbered_lines(table.rows)
    if third and (are_tags or is_numbered or not (numeric[2] and numeric[1] >= numeric[0])):
        # A further column of words may hold the second ends, or the rest of a name with a space.
        is_ragged = not names and table.separator == " " and min(map(len, table.rows)) < 3
        is_arrow = not any(map(str.isalnum, "".join(cells[second])))
        is_verb = not names and has_a_verb(table.rows)
        is_mixed = cells[third] & (cells[first] | cells[second])
        if is_ragged or is_arrow or is_verb or is_numbered or is_mixed:
            other = (second if is_numbered or cells[third] & cells[second] else first, third)
            subject = "the ends" + ", unless names with spaces need quotes," * is_ragged
            cause = f"{subject} may be the columns {other} (pass ends={other}) or the first two"
            raise FileError(f"{cause} (pass ends={first, second})", table.lines[0])
    return [first, second]


def _named_weights(names: list[str]) -> list[int]:
    """Return the columns that a header calls the weight. One that is called just that wins."""
    found = [k for k, n in enumerate(names) if WEIGHT.fullmatch(n) and not ASIDE.fullmatch(n)]
    return [k for k in found if names[k].lower() == "weight"] or found


def _columns(
    table: Table, ends: Ends, weight: Any, trusts_third: bool
) -> tuple[list[int], int | None]:
    """Return the columns of the ends and of the weight. If it ``trusts_third``, a third and last one is the weight."""
    sample, names = [*table.rows[:SAMPLE], max(table.rows, key=len)], table.names
    width = max(len(names), len(sample[-1]))
    names += ["?"] * (width - len(names)) if names else []
    cells = [{row[k] for row in sample if k < len(row)} - {""} for k in range(width)]
    if weight is not None:
        column = None if weight is False else column_of(weight, names, width)
    elif len(named := _named_weights(names)) > 1:
        readings = " or ".join(f"{quoted(names[k])} (pass weight={k})" for k in named)
        raise FileError(f"the weight may be {readings}", table.lines[0])
    else:
        column = named[0] if named else None
    free = [k for k in range(width) if cells[k] and k != column]
    pair = [column_of(end, names, width) for end in ends] or ends_in(names)
    pair = pair or _default_ends(table, cells, free)
    if len({*pair, column}) < 3:
        raise FileError(f"the ends and the weight need different columns, not {pair} and {column}")
    aside = [k for k, name in enumerate(names) if not name or ASIDE.fullmatch(name)]
    aside = pair + [k for k in aside if not _MAY_WEIGH.fullmatch(names[k])]
    aside += [0] if has_numbered_lines(table.rows) else []
    numeric = [k for k in free if 2 * sum(map(is_amount, cells[k])) >= len(cells[k])]
    if weight is column is None and (numeric := [k for k in numeric if k not in aside]):
        column = numeric[0]
        if not (trusts_third and len(free) == 3 and numeric == free[2:]):
            subject = f"column {column}" + (f", {quoted(names[column])}," if names else "")
            readings = f"the weight (pass weight={column}) or something else (pass weight=False)"
            raise FileError(f"{subject} may be {readings}", table.lines[0])
    return pair, column


def _vertices(table: Table, pairs: Rows, cells: Iterable[str], are_named: bool) -> dict[str, Any]:
    """Return the vertex that each cell spells. A fraction is a vertex only if the ends ``are_named``."""
    found = {cell: cell if cell[:1].isalpha() else label_or_text(cell) for cell in cells}
    words = [cell for cell, vertex in found.items() if type(vertex) is str]
    are_gaps = len(words) < len(found) and all(map(MISSING.fullmatch, words))
    for cell in words:
        if not cell or are_gaps or (cell[0] == "#" and MISSING.fullmatch(cell)):
            cause = f"an end of the edge is missing: found {cell!r}"
            raise FileError(cause, table.line_of(cell, pairs))
        if not are_named and not cell[0].isalpha() and is_number(cell):
            cause = f"{quoted(cell)} is a number, and seems to be no vertex"
            raise FileError(f"{cause}; name the columns with ends=", table.line_of(cell, pairs))
    return dict(zip(found, map(told_apart(found.values()), found.values()), strict=True))


def _says_directed(source: Source, table: Table, pair: list[int]) -> bool:
    """Return whether a file calls itself directed: in a column beside the ``pair`` of ends, or else above its data."""
    text = source.text.lower()
    if (konect := _KONECT.match(text)) or not ("directed" in text or "digraph" in text):
        return bool(konect and konect[1] == "asym")
    *above, data = text.split("\n", table.lines[0] - 1)
    claims = ((m, k) for k, line in enumerate(above, 1) for m in _DIRECTED.finditer(line))
    said = {bool(m["not"]) == bool(m["no"]): k for m, k in claims}
    # A column matters only if it has arcs, or may overrule the comments.
    may_differ = data.count("directed") > (0 if True in said else data.count("undirected"))
    for k in sorted({*range(max(map(len, table.rows)))} - {*pair}):
        if (flag := _DIRECTED.search(cell_of(table.names, k).lower())) or may_differ:
            cells = dict(
                zip((cell_of(row, k).lower() for row in table.rows), table.lines, strict=True)
            )
            if flag or cells.keys() & {"directed", "undirected"}:
                arcs = "directed|" + (_NO if flag and flag["not"] else _YES)
                said = {
                    bool(re.fullmatch(arcs, cell)): line for cell, line in cells.items() if cell
                }
                break
    if len(said) > 1:
        cause = (
            "the file calls itself both directed and not, so it may have arcs (pass directed=True)"
        )
        raise FileError(f"{cause} or edges (pass directed=False)", max(said.values()))
    return True in said


def graph_in(source: Source, ends: Ends, weight: Any, directed: bool | None) -> Graph | DiGraph:
    """Return the graph of an edge list."""
    has_keys, text, has_values = DICTIONARY.search(source.head), source.text, False
    if has_keys:
        text, has_values = with_values(text, weight if type(weight) is str else "weight")
    asked = [name for name in (*ends, not has_values and weight) if isinstance(name, str)]
    table, konect = body(source, asked, text, "edges"), _KONECT.match(text)
    if (names := table.names) and not source.left_out and not asked:
        numbered = [k % len(names) for k in (ends or [weight]) if type(k) is int]
        if any(WEIGHT.fullmatch(names[k]) if ends else k in ends_in(names) for k in numbered):
            names.clear()  # An argument wins over a header in a comment.
    if not (are_named := bool(ends or ends_in(names))) and not has_keys:
        require_no_other_layout(table, "ends=(0, 1)")
    if konect and weight is None and not names and len(table.rows[0]) == 4:
        weight = 2  # KONECT's fourth column is a time.
    is_in_header = weight in names if weight else bool(_named_weights(names))
    if has_values and type(weight) not in (int, bool) and not is_in_header:
        weight = -1  # The values have become the last column.
    elif has_keys and type(weight) is str and not names:
        raise FileError(f"the weight is missing: no dictionary has the key {weight!r}")
    pair, column = _columns(table, ends, weight, not (names and source.left_out))
    rows, width = table.rows, max(*pair, column or 0) + 1
    rows = rows if min(map(len, rows)) >= width else [row + [""] * width for row in rows]
    pairs: Any = list(map(itemgetter(*pair), rows))
    numbers: dict[str, int] = defaultdict(count().__next__)
    arcs = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pairs)), int).reshape(-1, 2)
    require_plain_rows(source, table, pairs, numbers)
    vertices = list((labels := _vertices(table, pairs, numbers, are_named)).values())
    if not ends:
        require_plain_labels(table, pairs, labels, f"ends={tuple(pair)}")
    directed = _says_directed(source, table, pair) if directed is None else directed
    cells = [] if column is None else list(map(itemgetter(column), rows))
    del rows, pairs, table.rows[:]  # Their memory serves for the weights and the graph.
    weights = exact_numbers(cells, table.lines, table.separator) or [ZZ.one()] * len(arcs)
    if konect and konect[1] == "bip":  # Each of the two columns has its own numbers.
        used, arcs = np.unique(2 * arcs + (0, 1), return_inverse=True)
        vertices = [(("left", "right")[k % 2], vertices[k // 2]) for k in used.tolist()]
    return _graph(vertices, arcs.reshape(-1, 2), weights, directed)


def _graph(
    vertices: list[Any], arcs: NDArray, weights: list[Any], directed: bool
) -> Graph | DiGraph:
    """Return the simple graph of some arcs between positions. Repeats add up, unless they only mirror all the arcs."""
    place: dict[Any, int] = defaultdict(count().__next__)
    arcs = np.array(list(map(place.__getitem__, vertices)))[arcs]  # 7 and 7.0 are one vertex.
    codes = (arcs if directed else np.sort(arcs)) @ (len(place), 1)
    rows = np.flatnonzero(is_kept := arcs[:, 0] != arcs[:, 1])
    rows = rows[np.argsort(codes[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(codes[rows]) == 0)
    earlier, later = rows[repeats].tolist(), rows[repeats + 1].tolist()
    is_mirrored = earlier == rows[::2].tolist() and (arcs[earlier] == arcs[later, ::-1]).all()
    if not is_mirrored or [weights[k] for k in earlier] != [weights[k] for k in later]:
        for a, b in zip(earlier, later, strict=True):
            weights[b] += weights[a]
    is_kept[earlier] = False
    # Sage adds edges between numbers a third more quickly than between names.
    graph = (DiGraph if directed else Graph)(len(place), weighted=True)
    graph.add_edges(compress(zip(*arcs.T.tolist(), weights, strict=True), is_kept.tolist()))
    graph.relabel(list(place), check_input=False)
    return graph
