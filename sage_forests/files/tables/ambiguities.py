r"""
Refusing a table that has two readings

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

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Any

from sage.sets.disjoint_set import DisjointSet

from ...support.arguments import quoted
from ..labels import MATRIX_ADVICE, lookalikes
from ..source import FileError, Source
from .numbers import is_number
from .rows import SAMPLE, Table

Rows = list[list[str]]
_NOUNS = re.compile(
    r"(?i)\b(?:name|node|vertex|person|user|id|from|to|source|target|graph|list)s?\b"
)


_NAME_WITH_A_SPACE = re.compile(r"\b(?:New|San|Santa|Saint|St\.?|Los|Las|United|Van|De) [A-Z]\w+")


def two_readings(line: int, subject: str, *readings: str) -> FileError:
    """Return the error for an ambiguous line. Each of the ``readings`` is followed by the argument for it."""
    first, second = (
        f"{reading} ({'pass ' * ('=' in advice)}{advice})"
        for reading, advice in zip(readings[::2], readings[1::2], strict=True)
    )
    return FileError(f"{subject} may be {first} or {second}", line)


def _gives_counts(first: list[str], rest: Rows) -> bool:
    if len(first) > 3 or len(rest) < 3 or not all(map(str.isdecimal, first)):
        return False
    numbers, size = list(map(int, first)), len(rest)
    is_short = len(first) < min(map(len, rest))
    if size not in numbers and not is_short:
        return False
    labels = set(
        chain.from_iterable(row[:2] if len(first) == 2 == len(rest[0]) - 1 else row for row in rest)
    )
    if is_short and not {size, len(labels)}.isdisjoint(numbers):
        return len(first) == 1 or min(numbers) >= min(size, len(labels)) or numbers[0] <= 4
    largest = max((int(v) for v in labels if v.isdecimal()), default=0)
    others = [n for n in numbers[:2] if n != size] or [size]
    is_of_metis = numbers[0] == size and 2 * others[0] == sum(map(len, rest))
    return is_of_metis or (size in numbers and min(others) >= max(len(labels), largest))


def _is_connected(rows: Rows) -> bool:
    parts = DisjointSet(set(chain.from_iterable(rows)))
    for a, b in chain.from_iterable(map(pairwise, rows)):
        parts.union(a, b)
    return parts.number_of_subsets() == 1


def _may_be_a_title(first: list[str], rest: Rows, labels: Mapping[str, Any]) -> bool:
    """Return whether a first row of words shares no label with the others, and that seems to be no chance."""
    if any(map(is_number, first)) or not rest or any(set(first) & {*row} for row in rest):
        return False

    def shape(label: str) -> str:
        return re.sub(
            r"\d+",
            "0",
            re.sub("[A-Z]", "A", re.sub(r"[^\W\dA-Z]{2,}", "aa", re.sub("[a-z]", "a", label))),
        )

    shapes = {shape(label) for label in labels.keys() - first}
    is_unlike = len(first) not in map(len, rest) or (
        len(shapes) < 3 and shapes.isdisjoint(map(shape, first))
    )
    is_small = len(rest) < 9 and len(labels) - len(first) < sum(map(len, rest))
    return (
        is_unlike
        or is_small
        or bool(_NOUNS.search(" ".join(first)))
        or (len(rest) > 1 and _is_connected(rest))
    )


def require_plain_rows(
    source: Source, table: Table, rows: Rows, labels: Mapping[str, Any], has_names: bool
) -> None:
    """Refuse a first row that may be no data, and a last one. The ``rows`` have only the cells of the vertices."""
    first, last = table.lines[0], table.lines[-1]
    if source.header is source.skip is None and not has_names:
        keep = f"skip={first - 1}, " * bool(source.left_out) + "header=False"
        subject, drop = quoted(source.line(first)), f"skip={first}"
        if _gives_counts(table.rows[0], table.rows[1:]):
            raise two_readings(first, subject, "a line of counts", drop, "data", keep)
        if _may_be_a_title(rows[0], rows[1:], labels):
            raise two_readings(first, subject, "a title or a header", drop, "data", keep)
    if source.footer is None and len(rows) > 2:
        *above, cells = table.rows
        name = re.fullmatch(
            r"(?i)(?:grand |sub)?(?:total|sum|summe|gesamt)s?\b.*", next(filter(None, cells))
        )
        is_named = name and not any(name[0] in row for row in above)

        def total(k: int, some: Rows) -> int:
            return sum(int(row[k]) for row in some if "".join(row[k : k + 1]).isdecimal())

        is_sum = (
            len(rows) > 4
            and cells[1:]
            and all(
                cell.isdecimal() and total(k, above[:SAMPLE]) <= int(cell) == total(k, above)
                for k, cell in enumerate(cells)
            )
        )
        if is_named or is_sum:
            raise two_readings(
                last, quoted(source.line(last)), "a row of totals", "footer=1", "data", "footer=0"
            )


def require_plain_labels(table: Table, rows: Rows, labels: Mapping[str, Any], keep: str) -> None:
    """Refuse a label that may be no vertex, or the same as another. The argument ``keep`` takes them as they are."""

    def refusal(label: str, reading: str, advice: str) -> FileError:
        line = next(k for k, row in zip(table.lines, rows, strict=True) if label in row)
        return two_readings(line, quoted(label), reading, advice, "a vertex of its own", keep)

    words = [
        text for text, vertex in labels.items() if type(vertex) is str and not text.isdecimal()
    ]
    if pair := lookalikes(words):
        raise refusal(pair[1], f"the vertex {quoted(pair[0])}", "spell them alike")
    for word in words:
        if (stem := word.rpartition("#")[0].strip()) and stem in labels:
            raise refusal(word, f"{quoted(stem)} and a comment", "put a space after the #")
    for line, cells in table.comments.items():
        if cells[0] in labels and line not in table.lines:
            raise two_readings(
                line, quoted(cells[0]), "a vertex", "add a header", "a comment", keep
            )
    if 0 < 2 * len(words) < len(labels):
        uses, is_word = Counter(chain.from_iterable(rows)), set(words).__contains__
        lone = [word for word in words if uses[word] == 1]
        if lone and (
            len(lone) == len(words) or 2 * sum(any(map(is_word, r)) for r in rows) <= len(rows)
        ):
            raise refusal(lone[0], "a remark among numbers", "put a # before it")


def require_no_other_layout(table: Table, names: list[str], keep: str) -> None:
    """Refuse a matrix, lists of neighbours, and names with spaces that are not in quotes."""
    rows, line = table.rows, table.lines[0]
    widths, firsts = set(map(len, rows)), [row[0] for row in rows]
    if max(widths) < 3 or (len(widths) == 1 and len(rows) > max(widths) + 200):
        return
    is_labelled = bool(names) and (not names[0] or names[-len(rows) :] == firsts)
    entries = [row[1:] for row in rows] if is_labelled or not any(map(is_number, firsts)) else rows
    values, size = set(chain.from_iterable(entries)), len(entries[0])
    if len(widths) == 1 and rows[1:] and all(map(is_number, values)):
        is_square, diagonal = (
            size == len(rows) > 2,
            {"".join(row[k : k + 1]) for k, row in enumerate(entries)},
        )
        is_symmetric = is_square and entries == list(map(list, zip(*entries, strict=True)))
        if (
            (
                size > 2 + (len(rows) == 2 and entries is rows)
                and all(re.fullmatch(r"-?[01](?:\.0*)?", v) for v in values)
            )
            or (is_symmetric and (len(diagonal) < size or any("-" in v for v in values)))
            or (is_square and (names[-size:] == firsts or (size > 3 and diagonal <= {"0", "0.0"})))
        ):
            raise two_readings(line, "this", "a matrix", MATRIX_ADVICE, "data", keep)
    lists = {row[0].rstrip(":"): set(row[1:]) for row in rows}
    if len(lists) == len(rows) > 2 and all(own <= lists.keys() for own in lists.values()):
        is_mutual = all(v in lists[u] for v, own in lists.items() for u in own)
        if is_mutual or min(widths) == 1 or firsts[0].endswith(":"):
            advice = "read them with networkx.read_adjlist"
            raise two_readings(line, "these", "lists of neighbours", advice, "data", keep)
    if table.separator == " " and len(widths) > 1:
        for k, row in zip(table.lines, rows, strict=True):
            if name := _NAME_WITH_A_SPACE.search(" ".join(word for word in row if " " not in word)):
                raise two_readings(
                    k, quoted(name[0]), "one name", "put it in quotes", "two labels", keep
                )
