r"""
From the labels in a file to vertices and facets, whatever the format

EXAMPLES::

    sage: from sage_forests.files.labels import checked_facets, label
    sage: checked_facets([map(label, row.split()) for row in ('7.0 v7 02', '01 1')], [1, 2])
    [(7, 'v7', 2), ('01', 1)]
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any
from unicodedata import normalize

from ..support.arguments import quoted
from .source import Columns, Facet, FileError

MATRIX_ADVICE = (
    "make its entries a Sage matrix M, and use ForestCellComplex(M) for a boundary matrix, or "
    "ForestCellComplex(Graph(M)) for an adjacency matrix, with DiGraph if that is not symmetric"
)
MISSING = re.compile(r"(?i:null|none|fail|nan|na|n/a|inf|infinity)|#N/A|#[A-Z/0]+[!?]")
LEADING_ZERO = re.compile(r"(?<![0-9.])0[0-9]")
# Spreadsheets and NumPy write integers as 7.0 or 7.000e+00.
_NUMBER = re.compile(r"[+-]?\d{1,1000}(?:\.\d{0,50}(?:[eE][+-]?\d{1,2})?|[eE][+-]\d{1,2})?")
_WORD = re.compile(r"(?![0-9.]*(?:[eE][+-]?[0-9]+)?$)\w[^\[\]{}()\"=:,;|]*")


class Padded(int):
    """An integer that the file writes with leading zeros. It keeps that ``spelling``."""

    spelling: str


def label_or_text(token: str) -> int | str:
    """Return the integer that a token spells, or else the token. Pass the labels of a file to :func:`told_apart`."""
    if len(token) < 19 and token.isdecimal() and token[0] != "0":
        return int(token)
    if not _NUMBER.fullmatch(token) or (number := Fraction(token)).denominator > 1:
        return token
    (padded := Padded(number)).spelling = token
    return padded if LEADING_ZERO.match(token.lstrip("+-")) else number.numerator


@lru_cache(maxsize=2**16)
def label(token: str) -> int | str:
    """Return the integer or the word that a token spells."""
    if type(found := label_or_text(token)) is str and not _WORD.fullmatch(token):
        raise ValueError(f"{quoted(token)} is not a vertex: use integers, words or quoted text")
    return found


def told_apart(labels: Iterable[Any]) -> Callable[[Any], Any]:
    """Return the map from labels to vertices. ``01`` is 1, unless the file also has ``1`` or ``001``."""
    labels = list(labels)
    if Padded not in map(type, labels):
        return lambda v: v
    spellings = {(v, getattr(v, "spelling", "")) for v in labels if isinstance(v, int)}
    uses = Counter(number for number, _ in spellings)
    return lambda v: v if type(v) is not Padded else v.spelling if uses[v] > 1 else int(v)


def lookalikes(labels: Iterable[Any]) -> tuple[str, str] | None:
    """Return two words that differ only in case or in their spacing. Such pairs as a and A are on purpose."""
    seen: dict[str, str] = {}
    words = [v for v in labels if type(v) is str]
    plain = normalize("NFKC", "\0".join(words)).replace("’", "'")
    # Nearly always all the words differ in more, which one pass over them all shows.
    if len(set("".join(plain.casefold().split()).split("\0"))) >= len(words):
        return None
    for word in words:
        plain = " ".join(normalize("NFKC", word).replace("’", "'").split())
        is_a_symbol = len(plain) < 3 or plain[1:].replace("_", "").isdecimal()
        if (other := seen.setdefault(plain if is_a_symbol else plain.casefold(), word)) != word:
            return other, word
    return None


def chosen_cells(rows: list[Any], columns: Columns | None) -> list[Any]:
    """Keep some columns, counted from 0. A short row may lack some of them."""
    if columns is None or isinstance(columns, slice):
        return rows if columns is None else [row[columns] for row in rows]
    width = max(map(len, rows), default=0)
    places = [k for k in columns if isinstance(k, int) and -width <= k < width]
    for k in set(columns).difference(places):
        raise FileError(f"there is no column {quoted(k)}; the {width} columns count from 0")
    return [[row[k] for k in places if -len(row) <= k < len(row)] for row in rows]


def checked_facets(rows: Iterable[Iterable[Any]], lines: Sequence[int | None]) -> list[Facet]:
    """Return the facets, unless one repeats a vertex, or has a word such as ``NaN`` among integers."""
    facets = list(map(tuple, rows))
    if Padded in (kinds := set(map(type, chain.from_iterable(facets)))):
        vertex = told_apart(chain.from_iterable(facets))
        facets = [tuple(map(vertex, facet)) for facet in facets]
    for facet, line in zip(facets, lines, strict=True):
        words = [v for v in facet if type(v) is str] if {str, int} <= kinds else []
        if words and int in map(type, facet) and all(map(MISSING.fullmatch, words)):
            raise FileError(f"a vertex is missing: found {words[0]}", line)
        if len(set(facet)) < len(facet):
            if facets[1:] and {0, 1, -1}.issuperset(chain.from_iterable(facets)) and facet[2:]:
                raise FileError(f"this is a matrix, not a list of facets; {MATRIX_ADVICE}", line)
            advice = "choose the columns that hold vertices with columns="
            advice = "read_graph takes loops" if len(facet) == 2 else advice
            repeated = quoted(Counter(facet).most_common(1)[0][0])
            raise FileError(f"{quoted(facet)} repeats the vertex {repeated}; {advice}", line)
    return facets
