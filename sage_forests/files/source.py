r"""
A file that is being read, and what is found in it

EXAMPLES::

    sage: from sage_forests.files.source import Source
    sage: Source('Möbius\r\n1 2\r\n'.encode('utf-16'), skip=1r).text
    '\n1 2\n'
"""

import lzma
import re
import unicodedata
import zlib
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from bs4 import UnicodeDammit
from xopen import xopen

from ..support.arguments import quoted
from ..support.limits import require_memory

# The most bytes of a file, also after it has been unpacked.
LARGEST_FILE = 200 * 10**6
# The memory that reading takes for each byte of the file.
_MEMORY_PER_BYTE = 30
# The number of characters at the start in which the signature of a format is sought.
_HEAD = 20_000

Facet = tuple[Any, ...]
Columns = Sequence[int | str] | slice


class FileError(ValueError):
    """A fault in a file, on a line if that is known."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


class Found(NamedTuple):
    """One complex in a file. Its facets are checked only when they are asked for."""

    facets: Callable[[], list[Facet]]
    name: str | None = None
    line: int | None = None
    positions: Mapping[Any, Sequence[float]] | None = None
    alias: str | None = None
    # The refusal of a call around the list, if that call is not known to take facets.
    unknown_call: FileError | None = None


def line_finder(text: str) -> Callable[[int], int]:
    """Return the map from the positions in a text to the numbers of their lines."""
    return partial(bisect_right, [0, *(end.end() for end in re.finditer("\n", text))])


def content(path: Path) -> bytes:
    """Return the bytes of a file, unpacked."""
    try:
        with xopen(path, "rb", threads=0) as stream:
            data = stream.read(LARGEST_FILE + 1)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if getattr(error, "errno", None):
            raise
        raise FileError("the compressed data is cut off or damaged") from None
    if len(data) > LARGEST_FILE:
        raise FileError(f"the content is larger than the limit of {LARGEST_FILE // 10**6} MB")
    require_memory(_MEMORY_PER_BYTE * len(data), f"reading {path.name}")
    return data


@dataclass
class Source:
    """The content of a file, the user's arguments, and what has been ``left_out`` of it."""

    data: bytes
    path: Path = Path()
    format: str | None = None
    header: int | None = None
    columns: Columns | None = None
    skip: int | None = None
    encoding: str | None = None
    footer: int | None = None
    left_out: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        name = PurePath(re.sub(r"(?i)(?<=.)\.(?:gz|bz2|xz)$", "", self.path.name))
        self.stem, self.suffix = name.stem, name.suffix.lower()

    @cached_property
    def text(self) -> str:
        """The decoded content. Skipped lines are blank, so that the other lines keep their numbers."""
        try:
            text = self.data.decode(self.encoding) if self.encoding else _decoded(self.data)
        except (LookupError, TypeError, UnicodeError) as error:
            raise FileError(f"encoding={quoted(self.encoding)} does not fit: {error}") from None
        text = (re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text).rstrip("\x1a")
        if not text.isascii():  # what editors and word processors leave
            marks = {0xFEFF: "", 0x200B: "", 0x2212: "-", 0x2028: "\n", 0x2029: "\n", 0x85: "\n"}
            text = unicodedata.normalize("NFC", text).translate(marks)
        if self.skip:
            if not (rest := text.split("\n", self.skip)[self.skip :]) or not rest[0]:
                raise FileError(f"skip={self.skip} leaves nothing of the file")
            text = "\n" * self.skip + rest[0]
        if controls := [text.index(c) for c in map(chr, (*range(9), *range(14, 32))) if c in text]:
            cause = "this is not a text file, nor a known binary one; export it as text, or pass its encoding"
            line = text.count("\n", 0, min(controls)) + 1
            raise FileError(f"{cause}, such as encoding='utf-16-le'", line)
        return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text

    @cached_property
    def head(self) -> str:
        """The beginning of the text, without comment lines, blank lines and indentation."""
        start = re.match(r"(?:\s|(?!%%)[#%].*)*", self.text).end()  # type: ignore[union-attr]
        lines = map(str.strip, self.text[start : start + _HEAD].split("\n"))
        return "\n".join(line for line in lines if re.match("[^#%]|%%", line)) + "\n"

    def line(self, number: int) -> str:
        """Return the text of a line."""
        return self.text.split("\n", number)[number - 1].strip()

    def leave_out(self, line: int, text: str) -> None:
        """Note a line, or a statement, that is no part of the result."""
        self.left_out.append(f"line {line}, {quoted(text.strip())}")


def _decoded(data: bytes) -> str:
    return UnicodeDammit(data or b"\n", user_encodings=["utf-8", "windows-1252"]).unicode_markup
