r"""
Bracketed text: JSON, GAP, Python, Sage, NumPy and Mathematica

One small parser reads them all. It builds lists, dictionaries, calls and labels, and evaluates
nothing. A script is not data: its literal lists of facets are taken, unless it goes on to change them.

EXAMPLES::

    sage: from sage_forests.files.formats.brackets import read_brackets
    sage: from sage_forests.files.source import Source
    sage: text = b'n := 3;  a := [[1, 2], [2, 4 .. 6]];  # two facets\nb = {{x, y}}'
    sage: {found.name: found.facets() for found in read_brackets(Source(text))}
    {'a': [(1, 2), (2, 4, 6)], 'b': [('x', 'y')]}
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...support.arguments import quoted
from ..labels import LEADING_ZERO
from ..source import FileError, Found, Source, line_finder
from .nested import beside_coordinates, complexes_in
from .scripts import unless_changed
from .values import Bare, Call, Fields, Items, has_lists

# The deepest nesting of brackets that is read.
DEEPEST_NESTING = 32
# The most vertices that a range such as [1..7] may stand for.
_LONGEST_RANGE = 100
_CLOSER = {"[": "]", "{": "}", "(": ")"}

_GAP = re.compile(r"(?:\s+|#[^\n]*|//[^\n]*|\(\*.*?(?:\*\)|\Z))", re.DOTALL)
_NAME = re.compile(r"([^\s\[\]{}()\"'=;,][^=;\n]{0,200}?)\s*:?=")
_INTEGER_LIST = re.compile(r"[\[{(]([0-9,\s]*)([\]})])")
_CALL = re.compile(r"[A-Za-z_][\w.]{0,200}\s?(?=\()")
_STRING = re.compile(r"\"([^\"\\\n]*(?:\\.[^\"\\\n]*)*)\"|'([^'\n]*)'")
_RANGE = re.compile(r"(-?[0-9]{1,18})\s*\.\.\s*(-?[0-9]{1,18})")
_BARE = re.compile(r"[^\s\[\]{}(),;:=#\"]+")
_UP_TO_A_LIST = re.compile(r".(?:[^;\n\[{#]|(?<=\S)#)*")
# A statement that begins like this is a list of data. If it cannot be parsed, the file is at fault, whereas
# other code is merely skipped.
_DATA = re.compile(r"(?:[\w.]{0,80}\s?\(\s*){0,9}[\[{(]\s*(?:[\[{(]|[\"'][^\n]{0,200}[\"']\s*:)")
_OPENING = re.compile(
    r"(?:^|[=(])[^\S\n]*[\[{(]\s*(?:[\w.]{0,20}\(|[\[{]|\"[^\"\n]*\"\s*:|'[^'\n]*'\s*:)|(?<=:)=[^\S\n]*(?:\[|$)|=\s*\["
    r"|=[^\S\n]*[\w.]{1,80}\([^;\n]{0,200}[\[{]",
    re.MULTILINE,
)
_SAGE_PRINT = re.compile(r"Simplicial complex with (?:vertex set|[0-9]+ vertices)")
_NO_CODE = r'(?m)(?<![^\s\[{(,;])#.*|^%.*|\(\*[^*]*\*\)|(?<![^\n,;\t])"[^"\n]*"(?=[,;\t]|$)'
_CALL_WITH_LIST = re.compile(
    r"(?a:[^\W\d])[\w.]{0,200}\s?\((?:\s{0,80}\(|[^;\n()]{0,200}(?:\w\()?[\[{]|\s{0,80}[\[{])"
)
# What may follow a list on its line, and makes something else of it.
_OPERATION = re.compile(
    r"(?:[^\S\n]*(?:[-+*^|&]|\.(?!tolist|astype)[A-Za-z])|\[-?\d*[:\]])[^;\n#]*"
)
_STEPPED = re.compile(r"\[\s*(-?[0-9]{1,18})\s*,\s*(-?[0-9]{1,18})\s*\.\.\s*(-?[0-9]{1,18})\s*\]")


def has_nested_lists(source: Source) -> bool:
    """Return whether a text is for this reader, and is not one facet a line."""
    is_likely = any(mark in source.text for mark in "[{(=")
    return bool(is_likely and _OPENING.search(re.sub(_NO_CODE, "", source.text)))


def is_json(source: Source) -> bool:
    """Return whether the text is JSON, with more than one flat list."""
    with suppress(ValueError, RecursionError):
        value = json.loads(source.text) if source.head[0] in "[{" else None
        return bool(value) and (isinstance(value, dict) or has_lists(value))
    return False


def is_sage_print(source: Source) -> bool:
    """Return whether this is what Sage prints for a complex."""
    return _SAGE_PRINT.search(source.head) is not None


class _Parser:
    def __init__(self, text: str) -> None:
        # GAP breaks a long line anywhere with a backslash. The line end is kept for counting.
        self._text = re.sub(r"\\\n([\w#]*)", r"\1\n", text)
        self._at, self._end, self._line_at = 0, len(self._text.rstrip()), line_finder(self._text)

    @property
    def line(self) -> int:
        """The line of the next character; the last one with text, at the end."""
        return self._line_at(min(self._at, self._end))

    def _error(self, cause: str) -> FileError:
        return FileError(cause, self.line)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _next_character(self) -> str:
        while self._take(_GAP):
            pass
        return self._text[self._at : self._at + 1]

    def statements(self) -> Iterator[tuple[str | None, int, Any, str]]:
        """Yield the name, the line, the value and the text of each; ``None`` for other code."""
        lost_count = False
        while character := self._next_character():
            if character in ";,":
                self._at += 1
                continue
            if character in "]}" and not lost_count:
                raise self._error(f"this {character!r} closes nothing")
            line, beginning, value = self.line, self._at, None
            name = None if _CALL_WITH_LIST.match(self._text, self._at) else self._take(_NAME)
            if not (character := self._next_character()):
                raise self._error(f"the file is cut off after {quoted(name and name[0])}")
            start = self._at
            if character in _CLOSER or _CALL_WITH_LIST.match(self._text, start):
                try:
                    value = self._value(0)
                except FileError:
                    if self._at == len(self._text) or _DATA.match(self._text, start):
                        raise
                    self._at, lost_count = start, True
            if value is not None and (more := self._take(_OPERATION)):
                value = Call(more[0].strip(), Items(line, "(", [value]), Fields(line), line)
            if value is None and not (name and self._take(_STRING)):
                self._take(_UP_TO_A_LIST)
            yield name and name[1], line, value, self._text[beginning : self._at][:200]

    def _range(self, first: int, step: int, last: int) -> range:
        if step == 0 or (last - first) % step:
            raise self._error(f"steps of {step} do not lead from {first} to {last}")
        if (last - first) // step >= _LONGEST_RANGE:
            raise self._error(f"a range may have at most {_LONGEST_RANGE} vertices")
        return range(first, last + step, step)

    def _value(self, depth: int) -> Any:
        if match := self._take(_CALL):
            return Call(match[0].strip(), *(group := self._group(depth)), group[0].line)
        if self._text[self._at] in _CLOSER:
            items, fields = self._group(depth)
            return fields or items
        if match := self._take(_STRING):
            try:
                return match[2] if match[1] is None else json.loads(match[0], strict=False)
            except ValueError:
                return match[1]
        if match := self._take(_RANGE):
            return self._range(int(match[1]), 1, int(match[2]))
        if match := self._take(_BARE):
            return Bare(match[0])
        if self._text[self._at] == '"':
            raise self._error("a quotation is never closed; is the file cut off?")
        found = self._text[self._at : self._at + 30].split("\n")[0]
        raise self._error(f"did not expect {quoted(found)} here")

    def _group(self, depth: int) -> tuple[Items, Fields]:
        """Take what stands between two brackets: the entries without a name, and those with one."""
        line, opener = self.line, self._text[self._at]
        if depth >= DEEPEST_NESTING:
            raise FileError(f"brackets are nested more than {DEEPEST_NESTING} deep", line)
        items, fields = Items(line, opener), Fields(line)
        # A plain list of integers is taken in one step, since it is nearly all of a large file.
        match = _INTEGER_LIST.match(self._text, self._at)
        if match and match[2] == _CLOSER[opener] and not LEADING_ZERO.search(match[1]):
            with suppress(ValueError):
                items[:], self._at = map(int, match[1].split(",")), match.end()
                return items, fields
        if match := self._take(_STEPPED):
            first, second, last = map(int, match.groups())
            return Items(line, opener, self._range(first, second - first, last)), fields
        self._at += 1
        after_item, after_range, key = False, False, None
        while (character := self._next_character()) != _CLOSER[opener] or key is not None:
            if not character:
                raise self._error(f"the file is cut off: {opener!r} on line {line} is never closed")
            if character in ",:=" and not after_item or (character in ":=" and not items):
                raise self._error(f"an entry is missing before {character!r}")
            if character in "]});":
                cause = f"found {character!r}, but {opener!r} on line {line} is still open"
                raise self._error(cause)
            if not (after_item := character not in ",:="):
                self._at += 2 if self._text.startswith(":=", self._at) else 1
                key = None if character == "," else str(items.pop())
            elif key is not None:
                fields.add(key, self._value(depth + 1))
                key = None
            else:
                is_range = isinstance(value := self._value(depth + 1), range)
                # After a number, GAP and Sage would read a range as one with a step.
                if is_range and items and not after_range:
                    raise self._error("a range with a step stands alone, as in [1, 3 .. 7]")
                items += value if (after_range := is_range) else [value]
        self._at += 1
        return items, fields


def read_brackets(source: Source, text: str | None = None) -> list[Found]:
    """Return the lists of facets in a text."""
    found: list[Found] = []
    statements = list(_Parser(text := source.text if text is None else text).statements())
    for name, line, value, words in statements:
        found += (inside := list(complexes_in(value, name, source)))
        if not inside:
            source.leave_out(line, words)
    found = beside_coordinates(found, (value for _, _, value, _ in statements), source)
    return unless_changed(found, text, source) if statements[1:] else found


def read_sage_print(source: Source) -> list[Found]:
    """Read Sage's text for complexes, or lists in which every tuple within a facet is a vertex."""
    lines = source.text.split("\n")
    for k, line in enumerate(lines):
        if _SAGE_PRINT.search(line):
            _, words, facets = line.rpartition(" and facets ")
            if not words:
                raise FileError("Sage has abridged this complex; print its facets() instead", k + 1)
            lines[k] = f"SimplicialComplex({facets})"
        elif line.startswith("sage: "):
            source.leave_out(k + 1, line)
            lines[k] = ""
    return read_brackets(source, "\n".join(lines))
