r"""
Splitting a table into rows of cells

A file has one separator: the tab, semicolon, bar or comma that most of its first lines have, or else white space.
Facets in brackets need none, and may share a line.

EXAMPLES::

    sage: from sage_forests.files.tables.rows import split
    sage: split('u;v\n\n1;2,5;;  # an edge')[:2], split('{a b} {b, c}')[:2]
    (([['u', 'v'], ['1', '2,5']], [1, 3]), ([['a', 'b'], ['b', 'c']], [1, 1]))
"""

import csv
import re
from io import BytesIO, TextIOWrapper
from itertools import accumulate, compress, islice
from typing import Any, NamedTuple

from ..labels import MISSING
from ..source import FileError

Rows = list[list[str]]
# The number of rows at the top from which the layout is taken.
SAMPLE = 200
_QUOTED = r'(?<![^\s,;|({\[])"(?:[^"]|"")*"'
_REMARK = r"(?<=\S)[^\S\n]+#(?=[\s#]|$)|(?<=[,;|])#(?=\s|$)|(?<=[\d})\]])[^\S\n]+#"
# A first line may be underlined, and Markdown and databases draw a grid. Any other rule may part two tables.
_RULE = re.compile(r"(?m)\A(.*\n)[-= \t]{3,}$|^(?=.*[|+])[-=+|: \t]{3,}$")
_BRACKETS = re.compile(r'[\s,;"]*(?:\{([^{}]*)\}|\[([^\[\]]*)\]|\(([^()]*)\))[\s,;"]*')


class Table(NamedTuple):
    """The cells of each row, and its line. ``comments`` has the rows that begin with ``#`` or ``%``, by line."""

    rows: Rows
    lines: list[int]
    separator: str
    comments: dict[int, list[str]]
    names: list[str]

    def line_of(self, cell: str, rows: Rows) -> int:
        """Return the first line that has a cell in its part of some ``rows``."""
        return next(line for line, row in zip(self.lines, rows, strict=True) if cell in row)


def cell_of(row: list[str], column: int) -> str:
    """Return a cell, which is empty beyond the end of the row."""
    return row[column] if column < len(row) else ""


def _separator(text: str) -> str:
    """Return the separator, which is empty for facets in brackets."""
    code = islice(re.finditer(r'(?m)^(?![^\S\n]*"?[#%]|sep=.$).*[^\s,;].*', text), SAMPLE)
    lines = [re.sub(r"\s#.*", "", match[0]) for match in code]
    if 2 * sum(not _BRACKETS.sub("", line).strip("<> ") for line in lines) >= len(lines):
        return ""
    # A comma in the last of three words is a decimal one.
    lines = [re.sub(rf"{_QUOTED}|^[^\s,]+ +[^\s,]+ +\d+,\d+ *$", "q q", line) for line in lines]
    lines = [line.strip(" ,;") for line in lines if re.search(r"[\s,;|]", line.strip(" ,;"))]
    lines = [re.sub(r"(?<=[,;|])\t+", "", line) for line in lines]  # Such tabs only align.
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    mark, sample = max(counts, key=counts.__getitem__), "".join(lines)
    # Between integers, tabs and spaces are alike.
    is_mixed = mark == "\t" and " " in sample and re.fullmatch(r"[-\d\s.]*", sample)
    return mark if 2 * counts[mark] >= len(lines) > 0 and not is_mixed else " "


def _in_brackets(text: str, first_line: int) -> Table:
    table = Table([], [], "", {}, [])
    for k, line in enumerate(text.split("\n"), first_line):
        code = re.sub(r"^\s*%.*|(?<![^\s,;})\]])#.*", "", line).strip('<> \t,;"')
        is_title = _BRACKETS.sub("", code)
        if is_title and (table.rows or not re.match(r"[^\W\d]", code)):
            raise FileError("expected facets in brackets, like the others; is it cut off?", k)
        for match in () if is_title else _BRACKETS.finditer(code):
            cells = re.findall(r"\"([^\"]*)\"|'([^']*)'|([^\s,;]+)", match[match.lastindex or 0])
            table.rows.append(list(map("".join, cells)))
            table.lines.append(k)
    return table


def _tidied(text: str, separator: str) -> str:
    """Return a text without rules, remarks at the ends of lines or quotes in comments, and with one kind of space."""
    # Most files have their comments at the top, and the rest need not be searched.
    if (last := max(text.rfind("#"), text.rfind("%"))) >= 0:
        end = len(text) if '"' in text[:last] else text.index("\n", last)
        remark = r"(?<=\S)[^\S\n]+#" if separator == " " else _REMARK
        pattern = re.compile(rf"(?m)({_QUOTED})|^[^\S\n]*([#%].*)|(?:{remark}).*")
        text = pattern.sub(lambda m: m[1] or (m[2] or "").replace('"', ""), text[:end]) + text[end:]
    text = _RULE.sub(r"\1", text) if "--" in text or "==" in text else text
    if separator == " ":
        text = text.replace("\t", " ").replace("\xa0", " ")
    # A line may end like a statement, and programs put their strings in single quotes.
    has_statements = re.search(r"(?m)^[^&\n]*; *$", text[:10_000])
    if has_statements or (separator == " " and ("," in text or ";" in text)):
        text = re.sub(r"(?m)(?<![,;])[,;]+ *$", "", text)
    if "'" in text:
        cell = rf"({_QUOTED})|(?<![^\n{separator}]) ?'([^'\"\n{separator.strip()}]*)'(?= ?[\n{separator}])"
        # Between separators, the quotes around one label alone are part of it.
        if separator == " " or len({m[2] for m in re.finditer(cell, text[:10_000])} - {None}) > 1:
            text = re.sub(cell, lambda m: m[1] or f' "{m[2]}"', text)
    return text


def split(text: str, first_line: int = 1) -> Table:
    """Return the rows of a text, without those that are empty."""
    if not (separator := _separator(text)):
        return _in_brackets(text, first_line)
    # A last line of its own shows whether all quotations are closed.
    text, rows, comments = _tidied(text + "\n", separator) + "END", list[list[str]](), {}
    stream = TextIOWrapper(BytesIO(text.encode()), "utf-8", newline="\n")  # a StringIO is larger
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    try:
        rows += reader
    except csv.Error:  # a quotation that goes on and on
        rows.append([])
    lines: Any = range(1, len(rows) + 1)
    if reader.line_num > len(rows):
        lines = list(accumulate((1 + "".join(row).count("\n") for row in rows[:-1]), initial=1))
    if rows.pop() != ["END"]:
        raise FileError("a quotation is never closed", lines[-1])
    # Stripping every cell takes a second for a million rows, and few files need it.
    pads = "\xa0", "\t" * (separator != "\t"), *(f" {separator}", " \n") * (separator != " ")
    if any(pad and pad in text for pad in pads) or ('"' in text and re.search(' "|" ', text)):
        rows = [list(map(str.strip, cells)) for cells in rows]
    for line, cells in zip(lines, rows, strict=False):
        while cells and not cells[-1]:
            cells.pop()
        if cells and cells[0].startswith(("#", "%", "sep=")) and not MISSING.fullmatch(cells[0]):
            comments[line], cells[:] = cells[:], []
    rows, lines = list(filter(None, rows)), list(compress(lines, rows))
    if separator == "\t" and any("" in row[1:] for row in rows[:SAMPLE]):
        filled = [[cell for cell in row if cell] for row in rows]
        rows = filled if len(set(map(len, filled))) == 1 else rows  # Such tabs only align.
    return Table(rows, lines, separator, comments, [])
