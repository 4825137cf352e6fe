r"""
Where the data of a table begin, and what its columns are called

A *header* is a row, or a comment just above the data, that names the columns. The rows above it are *titles*, and
so are rows of words above columns of numbers.

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: from sage_forests.files.tables.header import body
    sage: source = Source(b'A path\n,From,To\n0,a,b\n1,b,c\n')
    sage: table = body(source, [], source.text, 'edges'); table.lines, table.names
    ([3, 4], ['', 'From', 'To'])
"""

import re
from collections import Counter
from itertools import chain

from ..source import FileError, Source
from .numbers import is_number
from .rows import SAMPLE, Rows, Table, split

WEIGHT = re.compile(r"(?i)(?:edge[ _.]?)?weights?(?:[ _]?[(\[].*|[ _/].*)?")
_ITEM = "(?:facet|face|simplex|triangle|edge|cell|row)?"
INDEX = re.compile(rf"(?i)|unnamed: 0|no\.?|nr\.?|{_ITEM}[ _]?(?:id|idx|index|)")
# The names of columns that hold neither vertices nor weights.
_ASIDE = "id|idx|index|time|timestamp|date|year|label|type|class|colou?r|tag|remark|comment|note|description|directed"
ASIDE = re.compile(rf"(?i)(?:\w+[ _])?(?:{_ASIDE})s?")
# The usual names of the two ends of an edge. Both may have the same word before them or after them.
_TAILS = "source|src|from|tail|start|origin|orig|sender|first|parent|u|i"
_HEADS = "target|tgt|trg|dst|dest|destination|sink|to|head|end|receiver|recipient|second|child|v|j"
_NOUN = "(?:[ _.]?(?:node|vertex|id|name|label|index))*"
_END = f"{_NOUN}[ _.]?(?:{{}}){_NOUN}|(?:node|vertex|id){_NOUN}[ _.]?[{{}}]".format
_ENDS = re.compile(_END(_TAILS, "1a")), re.compile(_END(_HEADS, "2b"))


def ends_in(names: list[str]) -> list[int]:
    """Return the columns of a header that name the two ends of an edge, if it has them."""
    folded = [name.casefold() for name in names]
    # "Start" and "End" may be times beside "Source" and "Target".
    if {"source", "target"} <= set(folded):
        return [folded.index("source"), folded.index("target")]
    tails, heads = ([k for k, name in enumerate(folded) if end.fullmatch(name)] for end in _ENDS)
    has_third = any(re.fullmatch(f"(?:node|vertex|id){_NOUN}[ _.]?[3c]|[wk]", n) for n in folded)
    return [tails[0], heads[0]] if tails and heads and not has_third else []


def _names_columns(cells: list[str], below: Rows, asked: list[str]) -> bool:
    """Return whether a row has the usual names of columns, which are not also labels below it."""
    if asked and {name.casefold() for name in asked} <= {cell.casefold() for cell in cells}:
        return True
    labels = set(chain.from_iterable(row for row in below if row != cells))
    is_new = [cell not in labels for cell in cells]
    # pandas leaves the corner above its index empty, and numbers the columns that have no names.
    if cells[:1] == [""] and "" not in labels and below:
        numbers = list(map(str, range(len(cells) - 1)))
        return all(is_new) or cells[1:] in (numbers, [row[0] for row in below])
    if any(map(is_number, cells)):
        return False
    if ends := ends_in(cells):
        return all(is_new) or (len(cells[ends[0]]) > 1 and any(is_new[k] for k in ends))
    numbered = re.search(r"(?:^|;)([^\d;]+)[01];\1[12](?:;|$)", ";".join(cells))
    if numbered and not any(re.fullmatch(r"\D+\d+", label) for label in labels):
        return all(is_new)
    return all(is_new) and len(cells) > 2 and any(map(WEIGHT.fullmatch, cells))


def _rows_above(rows: Rows, separator: str, asked: list[str]) -> int:
    """Return how many rows at the top end in a header, or else are unlike the data and have words of their own."""
    end = next((k for k, row in enumerate(rows) if all(map(is_number, row))), SAMPLE // 2)
    for k in range(min(end, max(len(rows) - 1, 1))):
        if _names_columns(rows[k], rows[k + 1 :], asked):
            return k + 1
        if rows[k][1:] and {*rows[k]} & {*rows[-1]}:  # A title has no label of the data.
            break
    uses, lower = Counter(chain.from_iterable(rows)), rows[len(rows) // 2 :]
    width, labels = min(map(len, lower)), set(chain.from_iterable(lower))
    numeric = [k for k in range(width) if all(is_number(row[k]) for row in lower)]
    are_numbers = all(map(is_number, labels))
    for count, cells in enumerate(rows[:-1]):
        words = [cell for cell in cells if cell and not is_number(cell)]
        is_unlike = numeric and not any(is_number(cells[k]) for k in numeric if k < len(cells))
        is_sentence = len(cells) == 1 < width and separator != " " and " " in cells[0]
        is_wordy = are_numbers and not is_number(cells[0]) and 2 * len(words) >= len(cells)
        are_own = words and not any(word in labels or uses[word] > 2 for word in words)
        if not (are_own and (is_unlike or is_sentence or is_wordy)):
            return count
    return len(rows) - 1


def _commented_header(table: Table, asked: list[str]) -> list[str]:
    """Return the names in the comment just above the data, if it has one for each column and is no sentence."""
    above = [cells for line, cells in table.comments.items() if line < table.lines[0]]
    text = table.separator.join(above[-1]).lstrip("#% \t") if above else ""
    names = re.split(r"\s*[,;\t|]\s*" if re.search("[,;\t|]", text) else " +", text)
    if len(names) != len(table.rows[0]) or not all(re.fullmatch(r"\w.*(?<!:)", n) for n in names):
        return []
    is_sentence = not (asked or ends_in(names)) and " ".join(names) == text and "1" not in text
    return names if not is_sentence and _names_columns(names, table.rows[:SAMPLE], asked) else []


def _take_off_header(source: Source, table: Table, count: int, asked: list[str]) -> None:
    """Leave out some rows at the top. The last of them gives the names, unless it is a title."""
    rows, lines, separator, comments, names = table
    top, last, below = lines[count - 1], rows[count - 1], rows[count:SAMPLE]
    width, are_quoted = max(map(len, below), default=0), source.line(top)[0] == '"'
    # R's write.table() gives the index no cell.
    has_index = len(last) == width - 1 and are_quoted and source.line(lines[count])[:3] == '"1"'
    header = [""] * has_index + last
    is_title = separator == " " and len({name[:1].isupper() for name in header if name}) > 1
    if _names_columns(header, below, asked) or (len(header) >= width and not is_title):
        names += header if separator != " " or len(header) <= width or not width else []
    for line in lines[:count]:
        source.leave_out(line, source.line(line))
    del rows[:count], lines[:count]
    # Below a header, a full row such as "#sage,#math" is no comment. The header comes again in joined files.
    full = [k for k, row in comments.items() if k > top and len(row) == len(names)]
    tagged = (k for k in full if separator != " " and re.match(r"#[^\s#]", comments[k][0]))
    tags = [(k, comments.pop(k)) for k in tagged]
    if tags or last in rows:
        kept = sorted(item for item in (*zip(lines, rows, strict=True), *tags) if item[1] != last)
        lines[:], rows[:] = [k for k, _ in kept], [row for _, row in kept]


def _is_a_printed_frame(table: Table, text: str) -> bool:
    """
    Return whether the first row is aligned over all columns but one, which counts the rows, as pandas and R print.
    """
    header, *rows = table.rows[:SAMPLE]
    counts = ([*map(str, range(start, start + len(rows)))] for start in (0, 1))
    if set(map(len, rows)) != {len(header) + 1} or [row[0] for row in rows] not in counts:
        return False
    top, below = text.split("\n", table.lines[0] + 1)[table.lines[0] - 1 :][:2]
    are_names = header == [*map(str, range(len(header)))] or not any(map(is_number, header))
    return are_names and top.startswith("  ") and len(top) == len(below)


def body(source: Source, asked: list[str], text: str, items: str) -> Table:
    """Return the rows of some ``items``, and the names of the columns if any. The user has ``asked`` for some names."""
    table, count = split(text), source.header
    if count in (None, 1) and table.rows and table.separator:
        if _is_a_printed_frame(table, text):
            table.rows[0].insert(0, "")  # A saved frame has this empty corner above its index.
        found = _rows_above(table.rows[:SAMPLE], table.separator, asked)
        table.names[:] = [] if found else _commented_header(table, asked)
        count = 0 if table.names else count or found
    if count and count > len(table.rows):
        raise FileError(f"header={count} leaves nothing of the file")
    if count:
        _take_off_header(source, table, count, asked)
    if source.footer:
        del table.rows[-source.footer :], table.lines[-source.footer :]
    if not table.rows:
        raise FileError(f"the file has no {items}", source.text.rstrip().count("\n") + 1)
    return table


def column_of(column: int | str, names: list[str], width: int) -> int:
    """Return the number of a column that a user has named or numbered."""
    if isinstance(column, int):
        if not -width <= column < width:
            raise FileError(f"there is no column {column}; the {width} columns count from 0")
        return column % width
    for fold in (str, str.casefold):
        if fold(column) in (folded := list(map(fold, names))):
            return folded.index(fold(column))
    known = f"the header has {names}" if names else "no header was found"
    raise FileError(f"there is no column {column!r}: {known}")
