r"""
Where the data of a table begin, and what its columns are called

A *header* is a row, or a comment just above the data, that names the columns. The rows above it are *titles*, and
so are rows of words above columns of numbers.

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: from sage_forests.files.tables.header import body
    sage: table, names = body(Source(b'A path\n,From,To\n0,a,b\n1,b,c\n'), [])
    sage: table.lines, names
    ([3, 4], ['', 'From', 'To'])
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from ..source import FileError, Source
from .numbers import is_number
from .rows import SAMPLE, Table, split

WEIGHT = re.compile(r"(?i)(?:edge[ _.]?)?weights?(?:[ _]?[(\[].*|[ _/].*)?")
INDEX = re.compile(
    r"(?i)|unnamed: 0|no\.?|nr\.?|(?:facet|face|simplex|triangle|edge|cell|row)?[ _]?(?:id|idx|index|)"
)
# The names of columns that hold neither vertices nor weights.
ASIDE = re.compile(
    r"(?i)(?:\w+[ _])?(?:id|idx|index|time|timestamp|date|year|label|type|class|colou?r|tag|remark"
    r"|comment|note|description)s?"
)
# The usual names of the two ends of an edge. Both may have the same word before them or after them.
_TAILS = "source|src|from|tail|start|origin|orig|sender|first|parent|u|i"
_HEADS = "target|tgt|trg|dst|dest|destination|sink|to|head|end|receiver|recipient|second|child|v|j"
_NOUN = "(?:[ _.]?(?:node|vertex|id|name|label|index))*"
_ENDS = [
    re.compile(f"{_NOUN}[ _.]?(?:{words}){_NOUN}|(?:node|vertex|id){_NOUN}[ _.]?[{marks}]")
    for words, marks in ((_TAILS, "1a"), (_HEADS, "2b"))
]


def ends_in(names: Sequence[str]) -> list[int] | None:
    """Return the columns of a header that name the two ends of an edge, if it has them."""
    folded = [name.casefold() for name in names]
    # "Start" and "End" may be times beside "Source" and "Target".
    if {"source", "target"} <= set(folded):
        return [folded.index("source"), folded.index("target")]
    tails, heads = ([k for k, name in enumerate(folded) if end.fullmatch(name)] for end in _ENDS)
    has_third = any(re.fullmatch(f"(?:node|vertex|id){_NOUN}[ _.]?[3c]|[wk]", n) for n in folded)
    return [tails[0], heads[0]] if tails and heads and not has_third else None


def _names_columns(cells: list[str], below: list[list[str]], asked: Sequence[str]) -> bool:
    """Return whether a row has the usual names of columns, which are not also labels below it."""
    if asked and {name.casefold() for name in asked} <= {cell.casefold() for cell in cells}:
        return True
    if not cells:  # a facet in brackets may be empty
        return False
    labels = set(chain.from_iterable(row for row in below if row != cells))
    is_new = [cell not in labels for cell in cells]
    if (
        not cells[0] and "" not in labels and below
    ):  # pandas leaves the corner above its index empty
        return all(is_new) or cells[1:] in (
            [*map(str, range(len(cells) - 1))],
            [r[0] for r in below],
        )
    if any(map(is_number, cells)):
        return False
    if ends := ends_in(cells):
        return all(is_new) or (len(cells[ends[0]]) > 1 and any(is_new[k] for k in ends))
    numbered = re.search(r"(?:^|;)([^\d;]+)[01];\1[12](?:;|$)", ";".join(cells))
    if numbered and not any(re.fullmatch(r"\D+\d+", label) for label in labels):
        return all(is_new)
    return all(is_new) and len(cells) > 2 and any(map(WEIGHT.fullmatch, cells))


def _titles(rows: list[list[str]], separator: str) -> int:
    """Return how many rows at the top are unlike the data, and have only words that do not come again."""
    uses, lower = Counter(chain.from_iterable(rows)), rows[len(rows) // 2 :]
    widths = set(map(len, lower))
    numeric = [k for k in range(min(widths)) if all(is_number(row[k]) for row in lower)]
    are_numbers = all(map(is_number, chain.from_iterable(lower)))
    labels = set(chain.from_iterable(lower))
    for count, cells in enumerate(rows[:-1]):
        words = [cell for cell in cells if cell and not is_number(cell)]
        if not words or any(word in labels or uses[word] > 2 for word in words):
            return count
        is_unlike = numeric and not any(is_number(cells[k]) for k in numeric if k < len(cells))
        is_sentence = len(cells) == 1 < min(widths) and separator != " " and " " in cells[0]
        is_wordy = are_numbers and not is_number(cells[0]) and 2 * len(words) >= len(cells)
        if not (is_unlike or is_sentence or is_wordy):
            return count
    return len(rows) - 1


def _commented_header(table: Table, asked: Sequence[str]) -> list[str]:
    """Return the names in the comment just above the data, if it has one for each column and is no sentence."""
    above = [cells for line, cells in table.comments.items() if line < table.lines[0]]
    text = table.separator.join(above[-1]).lstrip("#% \t") if above else ""
    names = re.split(r"\s*[,;\t|]\s*" if re.search("[,;\t|]", text) else " +", text)
    if len(names) != len(table.rows[0]) or not all(re.fullmatch(r"\w.*(?<!:)", n) for n in names):
        return []
    is_sentence = not (asked or ends_in(names)) and " ".join(names) == text and "1" not in text
    return names if not is_sentence and _names_columns(names, table.rows[:SAMPLE], asked) else []


def body(source: Source, asked: Sequence[str], text: str | None = None) -> tuple[Table, list[str]]:
    """Return the rows of the data, and the names of the columns if any. The user has ``asked`` for some names."""
    table = split(source.text if text is None else text)
    rows, lines, separator, comments = table
    sample, count, names = rows[:SAMPLE], source.header, list[str]()
    if count in (None, 1) and rows and separator:
        end = next((k for k, row in enumerate(sample) if all(map(is_number, row))), SAMPLE // 2)
        known = (
            k
            for k in range(min(end, max(len(sample) - 1, 1)))
            if _names_columns(sample[k], sample[k + 1 :], asked)
        )
        found = next(known, -1) + 1
        # The titles above a header have no label in common with the data.
        if not found or any(row[1:] and {*row} & {*sample[-1]} for row in sample[: found - 1]):
            found = _titles(sample, separator)
        names = [] if found else _commented_header(table, asked)
        count = 0 if names else count or found
    if count and count <= len(rows):
        header, width = rows[count - 1], max(map(len, sample[count:]), default=0)
        # R's write.table() gives the index no cell.
        if len(header) == width - 1 and all(
            source.line(k)[0] == '"' for k in lines[count - 1 :][:2]
        ):
            header = ["", *header] if rows[count][0] == "1" else header
        is_title = separator == " " and len({name[:1].isupper() for name in header if name}) > 1
        if _names_columns(header, sample[count:], asked) or (len(header) >= width and not is_title):
            names = header if separator != " " or len(header) <= width or not width else []
        for line in lines[:count]:
            source.leave_out(line, source.line(line))
        top, repeat = lines[count - 1], rows[count - 1]
        del rows[:count], lines[:count]
        # Below a header, a full row such as "#sage,#math" is no comment. The header comes again in joined files.
        tags = [(k, row) for k, row in comments.items() if k > top and re.match(r"#[^\s#]", row[0])]
        tags = [(k, row) for k, row in tags if len(row) == len(names) and separator != " "]
        if tags or repeat in rows:
            kept = sorted(
                item for item in (*zip(lines, rows, strict=True), *tags) if item[1] != repeat
            )
            lines[:], rows[:] = [k for k, _ in kept], [row for _, row in kept]
    elif count:
        raise FileError(f"header={count} leaves nothing of the file")
    if source.footer:
        del rows[-source.footer :], lines[-source.footer :]
    return table, names


def column_of(column: int | str, names: list[str], width: int) -> int:
    """Return the number of a column that a user has named or numbered."""
    if isinstance(column, int):
        if not -width <= column < width:
            raise FileError(f"there is no column {column}; the {width} columns count from 0")
        return column % width
    for fold in (str, str.casefold):
        if fold(column) in (folded := list(map(fold, names))):
            return folded.index(fold(column))
    raise FileError(
        f"there is no column {column!r}: "
        + (f"the header has {names}" if names else "no header was found")
    )
