r"""
Refusing a table in which a row or a label has two readings

Each test raises an error with the line, the two readings, and the argument that selects each. An argument that
the user has given switches off the tests that it settles. A test must all but never fail on a clean table.

EXAMPLES::

    sage: from sage_forests import read_complex
    sage: path = tmp_filename(); _ = open(path, 'w').write('3\n1 2\n2 4\n1 4\n')
    sage: read_complex(path)
    Traceback (most recent call last):
    ...
    ValueError: ..., line 1: '3' may be a line of counts (pass skip=1) or data (pass header=False)
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Any

from sage.sets.disjoint_set import DisjointSet

from ...support.arguments import quoted
from ..labels import lookalikes
from ..source import FileError, Source
from .numbers import is_number
from .rows import SAMPLE, Rows, Table, cell_of

Labels = Mapping[str, Any]
_NOUNS = r"(?i)\b(?:name|node|vertex|person|user|id|from|to|source|target|graph|list)s?\b"
_END = r"-1( -1)*|0( 0)+|END|EOF|\(?\d+ (rows|edges|facets)\)?"
# Between the vertices within one cell.
_JOINT = re.compile(r"[-\s,;:>]+")
# A semicolon may end an entity of HTML.
_STRAY_MARK = r":$|^[^&]*;$"
_TOTAL = r"(?i)(?:grand |sub)?(?:total|sum|summe|gesamt)s?\b.*"


def _gives_counts(first: list[str], rest: Rows) -> bool:
    if len(first) > 3 or len(rest) < 3 or not all(map(str.isdecimal, first)):
        return False
    numbers, size, is_short = list(map(int, first)), len(rest), len(first) < min(map(len, rest))
    if size not in numbers and not is_short:
        return False
    has_weights = len(first) == 2 == len(rest[0]) - 1
    labels = set(chain.from_iterable(row[:2] if has_weights else row for row in rest))
    if is_short and not {size, len(labels)}.isdisjoint(numbers):
        return len(first) == 1 or min(numbers) >= min(size, len(labels)) or numbers[0] <= 4
    largest = max((int(v) for v in labels if v.isdecimal()), default=0)
    others = [n for n in numbers[:2] if n != size] or [size]
    is_of_metis = numbers[0] == size and 2 * others[0] == sum(map(len, rest))
    return is_of_metis or (size in numbers and min(others) >= max(len(labels), largest))


def _shape(label: str) -> str:
    letters = re.sub(r"[^\W\dA-Z]{2,}", "aa", re.sub("[a-z]", "a", label))
    return re.sub(r"\d+", "0", re.sub("[A-Z]", "A", letters))


def _may_be_a_title(first: list[str], rest: Rows, labels: Labels) -> bool:
    """Return whether a first row of words shares no label with the others, and that seems to be no chance."""
    if any(map(is_number, first)) or not rest or not all(map(set(first).isdisjoint, rest)):
        return False
    shapes, parts = set(map(_shape, others := labels.keys() - first)), DisjointSet(others)
    for a, b in chain.from_iterable(map(pairwise, rest)):
        parts.union(a, b)
    is_unlike = len(shapes) < 3 and shapes.isdisjoint(map(_shape, first))
    is_small = len(rest) < 9 and len(others) < sum(map(len, rest))
    is_apart = len(first) not in map(len, rest) or parts.number_of_subsets() == 1 < len(rest)
    return is_unlike or is_small or is_apart or bool(re.search(_NOUNS, " ".join(first)))


def _gives_totals(last: list[str], above: Rows) -> bool:
    def total(k: int, rows: Rows) -> int:
        return sum(int(row[k]) for row in rows if cell_of(row, k).isdecimal())

    if name := re.fullmatch(_TOTAL, next(filter(None, last))):
        return not any(name[0] in row for row in above)
    some = above[:: len(above) // SAMPLE + 1]
    sums = (total(k, some) <= int(a) == total(k, above) for k, a in enumerate(last))
    return len(above) > 3 and len(last) > 1 and all(map(str.isdecimal, last)) and all(sums)


def require_plain_rows(source: Source, table: Table, rows: Rows, labels: Labels) -> None:
    """Refuse a first row that may be no data, and a last one. The ``rows`` have only the cells of the vertices."""
    first, last = table.lines[0], table.lines[-1]
    if source.header is source.skip is None and not table.names:
        # Two or three counts may have a line each.
        count = next((k for k, row in enumerate(table.rows[:4]) if len(row) > 1), 1) or 1
        has_counts = _gives_counts([*chain(*table.rows[:count])], table.rows[count:])
        if has_counts or _may_be_a_title(rows[0], rows[1:], labels):
            kind = "a line of counts" if has_counts else "a title or a header"
            keep = f"skip={first - 1}, " * bool(source.left_out) + "header=False"
            end = table.lines[count - 1] if has_counts else first
            readings = f"{kind} (pass skip={end}) or data (pass {keep})"
            raise FileError(f"{quoted(source.line(first))} may be {readings}", first)
    if source.footer is None and len(rows) > 2:
        has_gaps = last - first >= len(rows)
        for k, (above, line) in enumerate(pairwise(table.lines), 1) if has_gaps else ():
            cells = table.rows[k]
            if line > above + 1 and cells[1:] and all(re.fullmatch(_NOUNS, c) for c in cells):
                header = f"the header of a second table (pass footer={len(rows) - k})"
                cause = f"{quoted(source.line(line))} may be {header} or data (pass footer=0)"
                raise FileError(cause, line)
        mark = re.fullmatch(_END, " ".join(table.rows[-1]))
        is_mark = mark and not any(table.rows[-1][0] in row for row in rows[:-1])
        if is_mark or _gives_totals(table.rows[-1], table.rows[:-1]):
            kind = "a mark for the end" if is_mark else "a row of totals"
            readings = f"{kind} (pass footer=1) or data (pass footer=0)"
            raise FileError(f"{quoted(source.line(last))} may be {readings}", last)


def require_plain_labels(table: Table, rows: Rows, labels: Labels, keep: str) -> None:
    """Refuse a label that may be no vertex, or the same as another. The argument ``keep`` takes them as they are."""

    def refusal(label: str, reading: str) -> FileError:
        cause = f"{quoted(label)} may be {reading} or a vertex of its own (pass {keep})"
        return FileError(cause, table.line_of(label, rows))

    words = [text for text, v in labels.items() if type(v) is str and not text.isdecimal()]
    if pair := lookalikes(words):
        raise refusal(pair[1], f"the vertex {quoted(pair[0])} (spell them alike)")
    # "Rocky 2" beside "Rocky" is a name, unless all rows end so.
    joint = "[: ]" if all(re.search(r" [\d.]+$", row[-1]) for row in rows[:SAMPLE]) else ": ?"
    for word in filter(re.compile(r"[#:;.]|^//| \d| and ").search, words):
        if "#" in word and (stem := word.rpartition("#")[0].strip()) and stem in labels:
            raise refusal(word, f"{quoted(stem)} and a comment (put a space after the #)")
        if word.startswith("//"):
            raise refusal(word, "a comment (begin it with #)")
        parts = re.fullmatch(rf"(.+)(?:\.|{joint}[\d.]+| and .+)", word)
        is_packed = not table.names and word.replace(" ", "").isdecimal()
        if is_packed or re.search(_STRAY_MARK, word) or (parts and parts[1] in labels):
            raise refusal(word, "a vertex with more text (use one separator throughout)")
    # All the facets may share one line, or both ends of an edge one cell before its weight.
    if len(rows) == 1 or all(len(row) == 2 and is_number(row[1]) for row in rows[:SAMPLE]):
        pieces = [_JOINT.split(word) for word in words[:SAMPLE]]
        starts = {own[0] for own in pieces}
        if all(own[1:] for own in pieces) and any(starts.intersection(own[1:]) for own in pieces):
            raise refusal(words[0], "several vertices (give each a column, and each facet a line)")
    for line, cells in table.comments.items():
        if cells[0] in labels:
            readings = f"a vertex (add a header) or a comment (pass {keep})"
            raise FileError(f"{quoted(cells[0])} may be {readings}", line)
    if 0 < 2 * len(words) < len(labels):
        uses, plain_rows = Counter(chain.from_iterable(rows)), sum(map(set(words).isdisjoint, rows))
        lone = [word for word in words if uses[word] == 1]
        if lone and (len(lone) == len(words) or 2 * plain_rows >= len(rows)):
            raise refusal(lone[0], "a remark among numbers (put a # before it)")
