r"""
Reading complexes from files

The manual's page on :ref:`file formats <file-formats>` says what is read, and what is refused.

EXAMPLES::

    sage: from sage_forests import read_complex
    sage: path = tmp_filename()
    sage: _ = open(path, 'w').write('facets := [[1,2,3], [1,2,4],\n  [1,3,4], [2,3,4]];  # a sphere')
    sage: read_complex(path).tree_number()
    4
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from ..complexes.facets import CheckedFacets
from ..complexes.simplicial import ForestComplex
from ..support.arguments import bad_argument, checked_integer, is_iterable, optional_integer, quoted
from ..support.limits import collector_paused
from ..types import FilePath, IntegerLike
from .formats.catalog import ALIASES, FORMATS, recognised
from .labels import lookalikes
from .source import Columns, Facet, FileError, Found, Source, content


def checked_path(path: FilePath) -> Path:
    """Return a user's path."""
    if not isinstance(path, (str, PathLike)):
        raise ValueError(f"expected the path of a file, not {quoted(path)}")
    return Path(path).expanduser()


def checked_format(format: str | None, known: Iterable[str]) -> str:
    """Return the name of one of the ``known`` formats."""
    name = ALIASES.get(str(format).lower(), str(format).lower())
    if name not in known:
        raise ValueError(f"format must be one of {', '.join(known)}; not {quoted(format)}")
    return name


def checked_column(column: Any, name: str) -> int | str:
    """Return a user's name or number of a column."""
    is_name = isinstance(column, str)
    return column if is_name else checked_integer(column, f"{name}, unless it is a name,", None)


def _checked_columns(columns: Any) -> Columns | None:
    if isinstance(columns, slice):
        ends = columns.start, columns.stop, columns.step
        return slice(*(optional_integer(k, "a column", None) for k in ends))
    listed = list(columns) if is_iterable(columns) and not isinstance(columns, str) else []
    if not listed and columns is not None:
        raise bad_argument("columns", "a list of numbers or names, or a slice", columns)
    return [checked_column(column, "a column") for column in listed] or None


@contextmanager
def opened(path: FilePath, **given: Any) -> Iterator[Source]:
    """Check a user's arguments, and give the content of a file. A fault in it will name the file."""
    if isinstance(given.get("header"), bool):
        given["header"] = int(given["header"])
    given |= {key: optional_integer(given.get(key), key) for key in ("header", "skip", "footer")}
    given["columns"] = _checked_columns(given.get("columns"))
    if given.get("format") is not None:
        given["format"] = checked_format(given["format"], FORMATS)
    try:
        with collector_paused():
            yield Source(content(checked_path(path)), checked_path(path), **given)
    except FileError as error:
        mark = "," if str(error).startswith("line ") else ":"
        raise ValueError(f"{path}{mark} {error}") from None


def _by_name(found: list[Found], source: Source) -> dict[str, Found]:
    if not found:
        advice = "; found ".join(["a program's result must be saved as one", *source.left_out[:1]])
        raise FileError(f"the file has no list of facets, such as [[1,2],[2,3]]; {advice}")
    uses, named = Counter(entry.name for entry in found), dict[str, Found]()
    for number, entry in enumerate(found, 1):
        name = entry.name
        if uses[name] > 1 and (entry.alias or name == "facets"):  # records that share a name
            name = entry.alias if entry.alias != name else None
        name = name or (str(number) if len(found) > 1 else source.stem)
        if named.setdefault(name, entry) is not entry:
            earlier = f"on line {named[name].line} too" if named[name].line else "twice"
            raise FileError(f"the name {quoted(name)} was used {earlier}", entry.line)
    return named


def _chosen(entries: dict[str, Found], name: str | None) -> dict[str, Found]:
    aliased = {key: own for key, own in entries.items() if name is None or own.alias == str(name)}
    matching = {key: own for key, own in entries.items() if name is not None and key == str(name)}
    matching = matching or aliased
    if len(matching) != 1:
        problem = "choose one by name" if name is None else f"none is called {quoted(name)}"
        raise FileError(f"the file has the complexes {quoted(list(entries))}: {problem}")
    return matching


def parsed(source: Source, *name: str | None) -> tuple[str, dict[str, tuple[list[Facet], Found]]]:
    """Return the format of a file, and the facets of all its complexes or, if a ``name`` follows, of one."""
    if mark := re.match(rb"\W{1,4}sage-forests format\W+(\w+)", source.data[:50]):
        source.format = source.format or checked_format(mark[1].decode(), FORMATS)
    known = FORMATS[format := source.format or recognised(source)]
    if (source.header or source.footer) and format not in ("table", "padded"):
        raise FileError(f"header= and footer= are for tables, and this is {known.title}")
    if source.columns is not None and not known.has_columns:
        raise FileError(f"columns= does not apply to {known.title}")
    entries = _by_name(known.read(source), source)
    # A list in an unknown call does not compete with a plain one.
    if not any(name) and source.format is None:
        entries = {key: own for key, own in entries.items() if not own.unknown_call} or entries
    entries = _chosen(entries, *name) if name else entries
    found = {key: (own.facets(), own) for key, own in entries.items()}
    for facets, own in found.values() if source.format is None else ():
        if own.unknown_call:
            raise own.unknown_call
        if pair := lookalikes(dict.fromkeys(v for facet in facets for v in facet)):
            cause = f"the labels {pair[0]!r} and {pair[1]!r} may be one vertex (spell them alike)"
            raise FileError(f"{cause} or two (pass format={format!r})", own.line)
    return format, found


def reading(
    path: FilePath, *name: str | None, **given: Any
) -> tuple[dict[str, ForestComplex], str, list[str]]:
    """Return the complexes in a file by name, the title of its format, and what was left out."""
    with opened(path, **given) as source:
        (format, found), complexes = parsed(source, *name), {}
        for key, (facets, own) in found.items():
            complexes[key] = ForestComplex(CheckedFacets(facets))
            complexes[key]._positions = own.positions
    return complexes, FORMATS[format].title, source.left_out


def read_complexes(
    path: FilePath,
    format: str | None = None,
    header: bool | int | None = None,
    columns: Columns | None = None,
    skip: IntegerLike | None = None,
    encoding: str | None = None,
    footer: IntegerLike | None = None,
) -> dict[str, ForestComplex]:
    r"""
    Return all the complexes in a file, as a dictionary by name.

    INPUT:

    - ``path`` and the other arguments -- as for :func:`read_complex`

    A lone complex without a name gets that of the file, less its extension. Several are
    called ``'1'``, ``'2'`` and so on.

    EXAMPLES::

        sage: from sage_forests import read_complexes
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('path=[[1,2],[2,3]]\n\ncircle=[[1,2],[2,3],[1,3]]\n')
        sage: {name: X.tree_number() for name, X in read_complexes(path).items()}
        {'circle': 3, 'path': 1}
    """
    given = {"header": header, "skip": skip, "encoding": encoding, "footer": footer}
    return reading(path, format=format, columns=columns, **given)[0]


def read_complex(
    path: FilePath,
    name: str | None = None,
    format: str | None = None,
    header: bool | int | None = None,
    columns: Columns | None = None,
    skip: IntegerLike | None = None,
    encoding: str | None = None,
    footer: IntegerLike | None = None,
) -> ForestComplex:
    r"""
    Return the complex in a file, as a :class:`ForestComplex`.

    INPUT:

    - ``path`` -- a file in one of the :ref:`formats <file-formats>`, compressed or not
    - ``name`` -- (optional) which complex, if the file has several
    - ``format`` -- (optional) the name of the format, if it is not to be recognised
    - ``header`` -- (optional) whether a table has a header. A number counts the rows above the
      facets, without comments and blank lines; ``skip`` is the plainer way to drop lines.
    - ``columns`` -- (optional) the columns that hold vertices: a list of their numbers, from 0,
      or of their names in the header; or a slice
    - ``skip`` -- (optional) the number of lines to leave out at the top of the file, counted as an editor counts them
    - ``encoding`` -- (optional) the encoding, if it is not UTF-8, cp1252, or UTF-16 with its mark
    - ``footer`` -- (optional) the number of rows to leave out at the end of a table

    A file with :ref:`two readings <doubts>` is refused, and the error names the argument that selects each. For an
    edge list with weights or directions, see :func:`read_graph`.

    EXAMPLES::

        sage: from sage_forests import read_complex
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('A path\nu,v,weight\n1,2,7\n2,3,8\n')
        sage: read_complex(path)
        Traceback (most recent call last):
        ...
        ValueError: ..., line 2: the column 'weight' may be weights, which read_graph keeps
        (pass columns=[0, 1]) or vertices (pass format='table')
        sage: read_complex(path, columns=['u', 'v']).top_faces()
        [(1, 2), (2, 3)]
    """
    given = {"header": header, "skip": skip, "encoding": encoding, "footer": footer}
    (complex_,) = reading(path, name, format=format, columns=columns, **given)[0].values()
    return complex_
