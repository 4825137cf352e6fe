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
from .rows import SAMPLE, Rows, Table, cell_of

Labels = Mapping[str, Any]
_NOUNS = r"(?i)\b(?:name|node|vertex|person|user|id|from|to|source|target|graph|list)s?\b"
_TOTAL = r"(?i)(?:grand |sub)?(?:total|sum|summe|gesamt)s?\b.*"
# Papers list facets as in "123, 124, 134".
_RISING = re.compile(r"(?=...)0?1?2?3?4?5?6?7?8?9?")
_NAME_WITH_A_SPACE = re.compile(r"\b(?:New|San|Santa|Saint|St\.?|Los|Las|United|Van|De) [A-Z]\w+")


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
        is_mark = set(table.rows[-1]) == {"-1"} and not any("-1" in row for row in rows[:-1])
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
    for word in words:
        if "#" in word and (stem := word.rpartition("#")[0].strip()) and stem in labels:
            raise refusal(word, f"{quoted(stem)} and a comment (put a space after the #)")
    for line, cells in table.comments.items():
        if cells[0] in labels:
            readings = f"a vertex (add a header) or a comment (pass {keep})"
            raise FileError(f"{quoted(cells[0])} may be {readings}", line)
    if 0 < 2 * len(words) < len(labels):
        uses, plain_rows = Counter(chain.from_iterable(rows)), sum(map(set(words).isdisjoint, rows))
        lone = [word for word in words if uses[word] == 1]
        if lone and (len(lone) == len(words) or 2 * plain_rows >= len(rows)):
            raise refusal(lone[0], "a remark among numbers (put a # before it)")


def _is_a_matrix(rows: Rows, names: list[str]) -> bool:
    firsts = [row[0] for row in rows]
    is_labelled = bool(names) and (not names[0] or names[-len(rows) :] == firsts)
    entries = [row[1:] for row in rows] if is_labelled or not any(map(is_number, firsts)) else rows
    values, size = set(chain.from_iterable(entries)), len(entries[0])
    if names[1:] == firsts and not any(map(is_number, firsts)):
        return all(map(is_number, values))
    if size < 3 + (len(rows) == 2 and entries is rows) or not all(map(is_number, values)):
        return False
    if (are_units := all(re.fullmatch(r"-?[01](?:\.0*)?", v) for v in values)) or size != len(rows):
        return are_units
    diagonal = {row[k] for k, row in enumerate(entries)}
    is_symmetric = entries == list(map(list, zip(*entries, strict=True)))
    is_likely = is_symmetric and (len(diagonal) < size or any("-" in v for v in values))
    return is_likely or names[-size:] == firsts or (size > 3 and diagonal <= {"0", "0.0"})


def require_no_other_layout(table: Table, keep: str) -> None:
    """Refuse a matrix, lists of neighbours, and names with spaces that are not in quotes."""
    rows, line, widths = table.rows, table.lines[0], set(map(len, table.rows))
    if max(widths) < 3 or (len(widths) == 1 and len(rows) > max(widths) + 200):
        return
    if len(widths) == 1 < len(rows) and _is_a_matrix(rows, table.names):
        raise FileError(f"this may be a matrix ({MATRIX_ADVICE}) or data (pass {keep})", line)
    lists = {row[0].rstrip(":"): set(row[1:]) for row in rows}
    if len(lists) == len(rows) > 2 and all(own <= lists.keys() for own in lists.values()):
        is_mutual = all(v in lists[u] for v, own in lists.items() for u in own)
        if is_mutual or min(widths) == 1 or rows[0][0].endswith(":"):
            reading = "lists of neighbours (read them with networkx.read_adjlist)"
            raise FileError(f"these may be {reading} or data (pass {keep})", line)
    for k, row in enumerate(rows) if table.separator == " " and len(widths) > 1 else ():
        if name := _NAME_WITH_A_SPACE.search(" ".join(word for word in row if " " not in word)):
            readings = f"one name (put it in quotes) or two labels (pass {keep})"
            raise FileError(f"{quoted(name[0])} may be {readings}", table.lines[k])


def _counted_by_first_column(rows: Rows) -> str | None:
    """Return what a first column of integers may count, with the argument that drops it."""
    numbers, rests = [int(row[0]) for row in rows], [row[1:] for row in rows]
    later, repeats = set(chain.from_iterable(rests)), any(row[0] in row[1:] for row in rows)
    if numbers[0] < 2 and numbers == list(range(numbers[0], numbers[0] + len(rows))):
        # In a strip such as (k, k + 1, k + 2), the first vertex counts the rows too.
        steps = Counter(int(row[1]) - int(row[0]) for row in rows if cell_of(row, 1).isdecimal())
        come_again = len(later.intersection(row[0] for row in rows))
        is_strip = 2 * min(max(steps.values(), default=0), come_again) > len(rows)
        if repeats or (len(rows) > 4 and not is_strip and len(set(map(frozenset, rests))) > 1):
            return "the number of each row (pass columns=slice(1, None))"
    excess = {len(row) - int(row[0]) for row in rows}
    # Where all rows have one width, that column may be the apex of a cone, which is numbered beside the others.
    is_apart = excess == {1} and later.isdisjoint((str(numbers[0] - 1), str(numbers[0] + 1)))
    is_likely = repeats or (len(rows) > 3 and (len(set(numbers)) > 1 or is_apart))
    reading = f"the size or the dimension (pass columns=slice(1, {-1 if excess == {3} else None}))"
    return reading if is_likely and excess in ({1}, {2}, {3}) else None


def require_plain_columns(rows: Rows, line: int, keep: str) -> None:
    """Refuse a column of a list of facets that may hold no vertices."""
    widths, firsts = set(map(len, rows)), [row[0] for row in rows]
    is_shorthand = len(rows) == 1 and len(rows[0]) > 2 and all(map(_RISING.fullmatch, rows[0]))
    if widths == {1} or is_shorthand:
        advice = "put spaces between its vertices, one facet a line"
        subject = "the first label" if is_shorthand else "the one label on each line"
        doubt = f"{quoted(firsts[0])}, may be a facet without separators ({advice})"
        raise FileError(f"{subject}, {doubt} or a point (pass {keep})", line)
    padding = {cell for row in rows if "-1" in row for cell in row[row.index("-1") :]}
    if len(widths) == 1 and padding == {"-1"} and "-1" not in firsts:
        if not any("-2" in row for row in rows):
            doubt = "-1 may be padding (pass format='padded')"
            raise FileError(f"{doubt} or a vertex (pass {keep})", line)
    columns = map(set, zip(*rows, strict=True)) if len(widths) == 1 else ()
    is_numeric = [all(map(is_number, column)) for column in columns]
    if any(is_numeric) and len(worded := [k for k, own in enumerate(is_numeric) if not own]) > 1:
        subject = f"column {is_numeric.index(True)}, with numbers beside words,"
        readings = f"weights or an index (pass columns={worded}) or vertices (pass {keep})"
        raise FileError(f"{subject} may be {readings}", line)
    if max(widths) > 2 and all(map(str.isdecimal, firsts)):
        if reading := _counted_by_first_column(rows):
            raise FileError(f"the first column may be {reading} or vertices (pass {keep})", line)
