r"""
Refusing a table whose columns may hold something other than vertices

The tests follow the rules of :mod:`~sage_forests.files.tables.ambiguities`.

EXAMPLES::

    sage: from sage_forests import read_complex
    sage: path = tmp_filename(); _ = open(path, 'w').write('1. 4 5\n2. 5 6\n')
    sage: read_complex(path)
    Traceback (most recent call last):
    ...
    ValueError: ..., line 1: the first column may be the number of each row (pass columns=slice(1, None)) or ...
"""

import re
from collections import Counter
from itertools import chain, pairwise

from ...support.arguments import quoted
from ..labels import MATRIX_ADVICE
from ..source import FileError
from .numbers import is_number
from .rows import SAMPLE, Rows, Table, cell_of

# Papers list facets as in "123, 124, 134" or "abc, abd, acd".
_RISING = re.compile(r"(?=...)(?:0?1?2?3?4?5?6?7?8?9?|a?b?c?d?e?f?g?h?)")
# In cells on a line each: the first opens a bracket, and a later one closes it.
_OPEN_BRACKET = re.compile(r"([^\n\[{(]*)[\[{(][^\n\]})]*\n[^\[{(]*[\]})]")
_NUMBERING = "the number of each row (pass columns=slice(1, None))"
_NAME_WITH_A_SPACE = re.compile(
    r"\b(?:New|San|Santa|Saint|St\.?|Los|Las|El|Fort|Port|Cape|Rio|Hong|Buenos|United|Van|De) [A-Z]\w+"
)


def has_numbered_lines(rows: Rows, stems: str = "") -> bool:
    """Return whether the rows begin with "1.", "2." and so on, or with one of some ``stems`` and their number."""
    marks = {re.sub(r"\d+", "0", row[0]) for row in rows[:SAMPLE]}
    if len(rows) < 2 or not re.fullmatch(rf"(?i)0[.)]|(?:{stems})_?0(?<=..)", " ".join(marks)):
        return False
    numbers = [int(re.sub(r"\D", "", row[0])) for row in rows[:SAMPLE]]
    is_apart = marks.isdisjoint(re.sub(r"\d+", "0", v) for row in rows[:SAMPLE] for v in row[1:])
    return is_apart and numbers[0] < 2 and all(b == a + 1 for a, b in pairwise(numbers))


def has_a_verb(rows: Rows) -> bool:
    """Return whether the same word follows different labels in all rows, as in "Ann likes Bob"."""
    word = cell_of(rows[0], 1)
    is_likely = re.fullmatch("[a-z_]{2,}", word) and any(row[0] != rows[0][0] for row in rows)
    return bool(is_likely) and all(len(row) > 2 and row[1] == word for row in rows)


def _inseparable_words(rows: Rows) -> tuple[str, str] | None:
    """Return two words with capitals that never stand apart, if such pairs come again too often for chance."""
    uses, pairs = Counter(chain(*rows)), Counter(chain.from_iterable(map(pairwise, rows)))
    words = {w for w in uses if w.istitle() and re.fullmatch(r"[^\d ]{2,}", w)}
    twins = [(a, b) for (a, b), n in pairs.items() if 1 < n == uses[a] == uses[b] < len(rows)]
    names = list(filter(words.issuperset, twins))
    return names[0] if sum(pairs[name] - 1 for name in names) > 2 else None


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
    """Refuse a matrix, lists of neighbours, brackets around several cells, and names with spaces but no quotes."""
    rows, line, widths = table.rows, table.lines[0], set(map(len, table.rows))
    is_spaced = table.separator == " "
    if not is_spaced and (opening := _OPEN_BRACKET.match("\n".join(rows[0]))):
        readings = f"a list (keep only the lists, one a line) or parts of labels (pass {keep})"
        raise FileError(f"the brackets after {quoted(opening[1])} may be {readings}", line)
    readings = f"one name (put it in quotes) or two labels (pass {keep})"
    if is_spaced and max(widths) > 2 and _inseparable_words(rows[:SAMPLE]):
        if words := _inseparable_words(rows):
            raise FileError(
                f"{quoted(' '.join(words))} may be {readings}", table.line_of(words[0], rows)
            )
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
    for k, row in enumerate(rows) if is_spaced and len(widths) > 1 else ():
        if name := _NAME_WITH_A_SPACE.search(" ".join(word for word in row if " " not in word)):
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
            return _NUMBERING
    excess = {len(row) - int(row[0]) for row in rows}
    # Where all rows have one width, that column may be the apex of a cone, which is numbered beside the others.
    is_apart = excess == {1} and later.isdisjoint((str(numbers[0] - 1), str(numbers[0] + 1)))
    is_likely = repeats or (len(rows) > 3 and (len(set(numbers)) > 1 or is_apart))
    reading = f"the size or the dimension (pass columns=slice(1, {-1 if excess == {3} else None}))"
    return reading if is_likely and excess in ({1}, {2}, {3}) else None


def require_plain_columns(rows: Rows, line: int, keep: str, are_in_brackets: bool) -> None:
    """Refuse a column of a list of facets that may hold no vertices."""
    widths, firsts = set(map(len, rows)), [row[0] for row in rows]
    is_shorthand = len(rows[0]) > 2 and all(map(_RISING.fullmatch, chain(*rows)))
    is_shorthand = is_shorthand and len({*chain(*rows)}) == sum(map(len, rows))
    if are_in_brackets and not (is_shorthand and len(rows) == 1):
        return
    if widths == {1} or is_shorthand:
        advice = "put spaces between its vertices, one facet a line"
        subject = "the first label" if is_shorthand else "the one label on each line"
        doubt = f"{quoted(firsts[0])}, may be a facet without separators ({advice})"
        raise FileError(f"{subject}, {doubt} or a point (pass {keep})", line)
    padding = {cell for row in rows if "-1" in row for cell in row[row.index("-1") :]}
    is_filled = len(widths) == 1 or all(row[-1] == "-1" for row in rows)
    if is_filled and padding == {"-1"} and "-1" not in firsts:
        if not any("-2" in row for row in rows):
            doubt = "-1 may be padding (pass format='padded')"
            raise FileError(f"{doubt} or a vertex (pass {keep})", line)
    if widths == {3} and has_a_verb(rows):
        readings = f"a link between two ends (pass columns=[0, 2]) or a vertex (pass {keep})"
        raise FileError(f"{quoted(rows[0][1])} may be {readings}", line)
    if max(widths) > 2 and has_numbered_lines(rows, "[ft]|facet?|triangle|simplex"):
        raise FileError(f"the first column may be {_NUMBERING} or vertices (pass {keep})", line)
    # Marks such as "&" are no words, and are refused as labels.
    is_regular = len(widths) == 1 and all(any(map(str.isalnum, cell)) for cell in rows[0])
    columns = map(set, zip(*rows, strict=True)) if is_regular else ()
    is_numeric = [all(map(is_number, column)) for column in columns]
    if any(is_numeric) and len(worded := [k for k, own in enumerate(is_numeric) if not own]) > 1:
        subject = f"column {is_numeric.index(True)}, with numbers beside words,"
        readings = f"weights or an index (pass columns={worded}) or vertices (pass {keep})"
        raise FileError(f"{subject} may be {readings}", line)
    if max(widths) > 2 and all(map(str.isdecimal, firsts)):
        if reading := _counted_by_first_column(rows):
            raise FileError(f"the first column may be {reading} or vertices (pass {keep})", line)
