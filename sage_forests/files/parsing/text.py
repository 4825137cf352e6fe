r"""
From bytes to text, and from text to labels

EXAMPLES::

    sage: from sage_forests.files.parsing.text import decode, label
    sage: decode('1 2\r\n'.encode('utf-16')), decode('Möbius'.encode('latin-1'))
    ('1 2\n', 'Möbius')
    sage: label('7'), label('7.0'), label('v7')
    (7, 7, 'v7')
"""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any

from ...support.arguments import counted, quoted

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Spreadsheets and NumPy write integers as 7.0 or 7.000e+00.
_NUMBER = re.compile(
    r"[+-]?[0-9]{1,1000}(?:\.[0-9]{0,50}(?:[eE][+-]?[0-9]{1,2})?|[eE][+-][0-9]{1,2})?"
)
_WORD = re.compile(r"(?![0-9.]*(?:[eE][+-]?[0-9]+)?$)\w[^\[\]{}()\"=:]*")
# Latin-1, and the letters that Windows adds to it.
_LEGACY = {0xDC00 + k: bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(128, 256)}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_LINE_END = "\r\r\n|\r\n|\r|\n|\u2028|\u2029|\x85"
LEADING_ZERO = re.compile(r"(?<![0-9.])0[0-9]")
_ANY_STATEMENT = re.compile(r"\s*([^;\n]*)[;\n]?")


class FileError(ValueError):
    """A fault in a file, on a line if that is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


class Padded(int):
    """An integer that the file writes with leading zeros. It keeps that ``spelling``."""

    spelling: str


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit and separator.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def decode(data: bytes) -> str:
    """Return the text of a file, with one kind of line end."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig" or data.startswith(codecs.BOM_UTF8):
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            name = encoding.removesuffix("-sig").upper()
            raise FileError(f"the {name} text is cut off or damaged", line) from None
        # One stray byte must not garble every other letter of a text that is UTF-8.
        text = data.decode("utf-8", "surrogateescape")
        if len(re.findall("[\x80-\ud7ff]", text)) < len(re.findall("[\udc80-\udcff]", text)):
            text = data.decode("ascii", "surrogateescape")
        text = text.translate(_LEGACY)
    if "\r\r" in text or not text.isascii():
        text = re.sub(_LINE_END, "\n", text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\x1a").replace("\ufeff", "").replace("\u200b", "").replace("\u2212", "-")
    if "```" in text:  # pasted from Markdown
        text = re.sub(r"(?m)^```\w*$", "", text)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise FileError("this is not a text file, nor a known binary one; export it as text", line)
    return unicodedata.normalize("NFC", text)


def after_lines(data: bytes, count: int) -> tuple[bytes, bytes]:
    """Return the first ``count`` lines of a file and the rest. The first lines need not be text."""
    if _encoding(data) != "utf-8-sig":
        data = decode(data).encode()
    ends = [end.end() for end in islice(re.finditer(_LINE_END.encode(), data), count)]
    if len(ends) < count or ends[-1] == len(data):
        lines = len(ends) + (max(ends, default=0) < len(data))
        raise FileError(f"skip={count} leaves nothing of a file with {counted(lines, 'line')}")
    return data[: ends[-1]], data[ends[-1] :]


@lru_cache(maxsize=2**16)
def label(token: str) -> int | str:
    """Return the integer or the word that a token spells. Pass the labels of a file to :func:`told_apart`."""
    found = _integer_or_word(token)
    if isinstance(found, int) and LEADING_ZERO.match(token.lstrip("+-")):
        found = Padded(found)
        found.spelling = token
    return found


def told_apart(labels: Iterable[Any]) -> Callable[[Any], Any]:
    """
    Return the map from the labels of a file to its vertices.

    A label such as ``01`` is the integer 1, unless the file also has ``1`` or ``001``. Then it stays text.
    """
    labels = list(labels)
    if Padded not in map(type, labels):
        return lambda v: v
    spellings = {(v, getattr(v, "spelling", "")) for v in labels if isinstance(v, int)}
    uses = Counter(number for number, _ in spellings)
    return lambda v: v if type(v) is not Padded else v.spelling if uses[v] > 1 else int(v)


def _integer_or_word(token: str) -> int | str:
    if len(token) < 19 and token.isdecimal():
        return int(token)
    if _NUMBER.fullmatch(token) and (number := Fraction(token)).denominator == 1:
        return number.numerator
    if token.isdecimal() and not token.isascii():  # such as full-width digits
        return int(token)
    if not _WORD.fullmatch(token):
        raise ValueError(
            f"{quoted(token)} is not a vertex: labels are integers, words or quoted text"
        )
    return token


def statements(text: str, known: re.Pattern[str]) -> Iterator[tuple[re.Match[str], int]]:
    """
    Yield the statements of a script, each with the line on which its last group begins.

    Where ``known`` does not match, the one group is the text up to a semicolon or a line end.
    """
    at, line = 0, 1
    while at < len(text):
        match = known.match(text, at) or _ANY_STATEMENT.match(text, at)
        assert match
        yield match, line + text.count("\n", at, match.start(match.re.groups))
        line, at = line + match[0].count("\n"), match.end()
