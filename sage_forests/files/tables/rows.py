r"""
Splitting a table into rows of cells

A file has one separator: the tab, semicolon, bar or comma that most of its first lines have, or else white space.
Facets in brackets need none, and may share a line.

EXAMPLES::

    sage: from sage_forests.files.tables.rows import split
    sage: split('u;v\n\n1;2,5;;  # an edge')[:2], split('{a b} {b, c}')[:2]
    (([['u', 'v'], ['1', '2,5']], [1, 3]), ([['a', 'b'], ['b', 'c']], [1, 1]))
"""

from __future__ import annotations

import csv
import re
from contextlib import suppress
from io import StringIO
from itertools import islice
from typing import NamedTuple

from ..labels import MISSING
from ..source import FileError

# The number of rows at the top from which the layout is taken.
SAMPLE = 200
_QUOTED = r'(?<![^\s,;|({\[])"(?:[^"]|"")*"'
_REMARK = r"(?<=\S)[^\S\n]+#(?=[\s#]|$)|(?<=[,;|])#(?=\s|$)|(?<=[\d})\]])[^\S\n]+#"
_BRACKETS = re.compile(r'[\s,;"]*(?:\{([^{}]*)\}|\[([^\[\]]*)\]|\(([^()]*)\))[\s,;"]*')


class Table(NamedTuple):
    """The cells of each row, and its line. ``comments`` has the rows that begin with ``#`` or ``%``, by line."""

    rows: list[list[str]]
    lines: list[int]
    separator: str
    comments: dict[int, list[str]]


def _separator(text: str) -> str:
    """Return the separator, which is empty for facets in brackets."""
    code = islice(re.finditer(r'(?m)^(?![^\S\n]*"?[#%]|sep=.$).*[^\s,;].*', text), SAMPLE)
    lines = [re.sub(r"\s#.*", "", match[0]) for match in code]
    if 2 * sum(not _BRACKETS.sub("", line).strip("<> ") for line in lines) >= len(lines):
        return ""
    # A comma in the last of three words is a decimal one.
    lines = [re.sub(rf"{_QUOTED}|^[^\s,]+ +[^\s,]+ +\d+,\d+ *$", "q q", line) for line in lines]
    lines = [line.strip(" ,;") for line in lines if re.search(r"[\s,;|]", line.strip(" ,;"))]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    mark = max(counts, key=counts.__getitem__)
    # Between integers, tabs and spaces are alike.
    is_mixed = mark == "\t" and all(re.fullmatch(r"[-\d\s.]*", line) for line in lines)
    return (
        mark
        if 2 * counts[mark] >= len(lines) > 0 and not (is_mixed and " " in "".join(lines))
        else " "
    )


def _in_brackets(text: str) -> Table:
    table = Table([], [], "", {})
    for number, line in enumerate(text.split("\n"), 1):
        code = re.sub(r"^\s*%.*|(?<![^\s,;})\]])#.*", "", line).strip('<> \t,;"')
        if _BRACKETS.sub("", code):
            if table.rows or not re.match(r"[^\W\d]", code):
                raise FileError(
                    "expected facets in brackets, like the others; is it cut off?", number
                )
            continue  # a title
        for match in _BRACKETS.finditer(code):
            cells = re.findall(r"\"([^\"]*)\"|'([^']*)'|([^\s,;]+)", match[match.lastindex or 0])
            table.rows.append(list(map("".join, cells)))
            table.lines.append(number)
    return table


def _without_remarks(text: str, separator: str) -> str:
    """Return a text without the comments at the ends of its lines, and without quotation marks in the others."""
    remark = r"(?<=\S)[^\S\n]+#" if separator == " " else _REMARK
    pattern = rf"(?m)({_QUOTED})|^[^\S\n]*([#%].*)|(?:{remark}).*"
    # Most files have their comments at the top, and the rest need not be searched.
    end = (
        len(text)
        if '"' in text
        else text.find("\n", max(text.rfind("#"), text.rfind("%"))) % (len(text) + 1)
    )
    return re.sub(pattern, lambda m: m[1] or (m[2] or "").replace('"', ""), text[:end]) + text[end:]


def split(text: str) -> Table:
    """Return the rows of a text, without those that are empty."""
    if not (separator := _separator(text)):
        return _in_brackets(text)
    text = _without_remarks(text, separator) if "#" in text or "%" in text else text
    if separator == " ":
        text = text.replace("\t", " ").replace("\xa0", " ")
        text = re.sub(r"(?m)(?<![,;])[,;]+ *$", "", text) if "," in text or ";" in text else text
        text = re.sub(r"(?<!\S)'([^'\"\n]*)'(?!\S)", r'"\1"', text) if "'" in text else text
    table = Table([], [], separator, {})
    rows, lines = table.rows, table.lines
    is_padded = "\xa0" in text or any(
        pad in text for pad in (f" {separator}", " \n", ' "', '" ', "\t,", ",\t")
    )
    # A last line of its own shows whether all quotations are closed.
    reader = csv.reader(StringIO(text + "\n#\n", "\n"), delimiter=separator, skipinitialspace=True)
    line = 1
    with suppress(csv.Error):  # a quotation that goes on and on
        for cells in reader:
            cells = list(map(str.strip, cells)) if is_padded else cells
            while cells and not cells[-1]:
                cells.pop()
            if (
                cells
                and cells[0].startswith(("#", "%", "sep="))
                and not MISSING.fullmatch(cells[0])
            ):
                table.comments[line] = cells
            elif cells:
                rows.append(cells)
                lines.append(line)
            line = reader.line_num + 1
    if not table.comments.pop(text.count("\n") + 2, None):
        raise FileError("a quotation is never closed", lines[-1] if lines else line)
    if separator == "\t" and any("" in row[1:] for row in rows[:SAMPLE]):
        filled = [[cell for cell in row if cell] for row in rows]
        rows[:] = filled if len(set(map(len, filled))) == 1 else rows  # Such tabs only align.
    return table
