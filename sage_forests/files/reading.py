r"""
Reading complexes from files

The manual's page on :ref:`file formats <file-formats>` says what is read, and
what is refused.

EXAMPLES::

    sage: from sage_forests import read_complex
    sage: path = tmp_filename()
    sage: _ = open(path, 'w').write('facets := [[1,2,3], [1,2,4],\n  [1,3,4], [2,3,4]];  # a sphere')
    sage: read_complex(path).tree_number()
    4
"""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..complexes.simplicial import ForestComplex
from ..support.arguments import checked_integer, optional_integer, quoted
from ..support.limits import collector_paused
from ..types import FilePath, IntegerLike
from .formats.catalog import ALIASES, FORMATS, recognised
from .networks.advice import graph_arguments
from .parsing.notes import Notes
from .parsing.source import Columns, Facet, Found, Source
from .parsing.text import FileError
from .suspicions import of_the_facets


class Reading(NamedTuple):
    """Complexes by name, the title of the format that they were read in, and the notes."""

    complexes: dict[str, ForestComplex]
    format: str
    notes: Notes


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


def checked_header(header: Any) -> int | None:
    """Return a user's number of rows above the data, if one is given."""
    return int(header) if isinstance(header, bool) else optional_integer(header, "header")


def _checked_columns(columns: Any) -> Columns | None:
    if columns is None:
        return None
    if isinstance(columns, slice):
        ends = columns.start, columns.stop, columns.step
        return slice(*(None if k is None else checked_integer(k, "a column", None) for k in ends))
    listed = list(columns) if isinstance(columns, Iterable) and not isinstance(columns, str) else []
    if not listed:
        raise ValueError(
            f"columns must list numbers or names, or be a slice, not {quoted(columns)}"
        )
    return [c if isinstance(c, str) else checked_integer(c, "a column", None) for c in listed]


def _by_name(found: list[Found], stem: str) -> dict[str, Found]:
    if not found:
        advice = "a program's result must be saved as one"
        raise FileError(f"the file has no list of facets, such as [[1,2],[2,3]]; {advice}")
    uses = Counter(entry.name for entry in found)
    named: dict[str, Found] = {}
    for number, entry in enumerate(found, 1):
        name = entry.name
        if uses[name] > 1 and (entry.alias or name == "facets"):  # records that share a name
            name = entry.alias if entry.alias != name else None
        name = name or (str(number) if len(found) > 1 else stem)
        if named.setdefault(name, entry) is not entry:
            earlier = f"on line {named[name].line} too" if named[name].line else "twice"
            raise FileError(f"the name {quoted(name)} was used {earlier}", entry.line)
    return named


def _chosen(entries: dict[str, Found], name: str | None) -> dict[str, Found]:
    if name is None:
        matching = {key: entry for key, entry in entries.items() if not entry.guessed} or entries
    elif str(name) in entries:
        matching = {str(name): entries[str(name)]}
    else:
        matching = {key: entry for key, entry in entries.items() if entry.alias == str(name)}
    if len(matching) != 1:
        problem = "choose one by name" if name is None else f"none is called {quoted(name)}"
        raise FileError(f"the file has the complexes {quoted(list(entries))}: {problem}")
    return matching


def parsed(source: Source, *name: str | None) -> dict[str, tuple[list[Facet], Found]]:
    """Return the facets of all the complexes in a file or, if a ``name`` follows, of one."""
    notes = source.notes
    if mark := re.match(rb"\W{1,4}sage-forests format\W+(\w+)", source.data[:50]):
        source.format = source.format or checked_format(mark[1].decode(), FORMATS)
        notes.given.add("format")
    notes.format = source.format or recognised(source)
    known = FORMATS[notes.format]
    if source.header and known.read is not FORMATS["table"].read:
        raise FileError(f"header= is for tables, and this is {known.title}")
    if source.columns is not None and not known.has_columns:
        raise FileError(f"columns= does not apply to {known.title}")
    entries = _by_name(known.read(source), source.stem)
    found = {k: (e.facets(), e) for k, e in (_chosen(entries, *name) if name else entries).items()}
    doubts = (of_the_facets(facets, source.data) for facets, _ in found.values())
    for doubt in islice(filter(None, doubts), 1):
        notes.suspect(f"{doubt}; format={notes.format!r} confirms what was read", "format")
    return found


def reading(
    path: FilePath, format: str | None, header: Any, columns: Any, skip: Any, *name: str | None
) -> Reading:
    """Check a user's arguments, and read a file. A fault will name the file."""
    format = None if format is None else checked_format(format, FORMATS)
    given: dict[str, Any] = {
        "format": format,
        "header": checked_header(header),
        "columns": _checked_columns(columns),
    }
    skip = optional_integer(skip, "skip")
    notes = Notes([key for key, value in (given | {"skip": skip}).items() if value is not None])
    source = None
    try:
        with collector_paused():
            source = replace(
                Source.of(checked_path(path)).without_lines(skip), notes=notes, **given
            )
            found = parsed(source, *name)
            complexes = {k: _placed(ForestComplex(f), e.positions) for k, (f, e) in found.items()}
    except FileError as error:
        if source is not None:
            _advise_a_graph(source, path)
        raise refusal_of(path, error, notes) from None
    if notes.unsettled():
        _advise_a_graph(source, path)
    return Reading(complexes, FORMATS[notes.format].title, notes)


def refusal_of(path: FilePath, error: FileError, notes: Notes) -> ValueError:
    """Return the error for a user: the file, its fault, and whatever else is in doubt."""
    place = f"{path}{',' if str(error).startswith('line ') else ':'}"
    return ValueError("; ".join(filter(None, (f"{place} {error}", notes.unsettled()))))


def _advise_a_graph(source: Source, path: FilePath) -> None:
    """End what is said of an edge list with the call that reads all of it."""
    if source.notes.format == "table" and (arguments := graph_arguments(source)) is not None:
        call = ", ".join(
            [repr(str(path)), *(f"{key}={value!r}" for key, value in arguments.items())]
        )
        source.notes.suspect(
            f"for weights, directions, loops and repeated edges, use read_graph({call})"
        )


def _with_a_warning(path: FilePath, found: Reading) -> dict[str, ForestComplex]:
    if unsettled := found.notes.unsettled():
        warnings.warn(f"{path}: {unsettled}", UserWarning, stacklevel=3)
    return found.complexes


def read_complexes(
    path: FilePath,
    format: str | None = None,
    header: bool | int | None = None,
    columns: Columns | None = None,
    skip: IntegerLike | None = None,
) -> dict[str, ForestComplex]:
    r"""
    Return all the complexes in a file, as a dictionary by name.

    INPUT:

    - ``path``, ``format``, ``header``, ``columns``, ``skip`` -- as for :func:`read_complex`

    A lone complex without a name gets that of the file, less its extension. Several are
    called ``'1'``, ``'2'`` and so on.

    EXAMPLES::

        sage: from sage_forests import read_complexes
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('path=[[1,2],[2,3]]\n\ncircle=[[1,2],[2,3],[1,3]]\n')
        sage: {name: X.tree_number() for name, X in read_complexes(path).items()}
        {'circle': 3, 'path': 1}
    """
    return _with_a_warning(path, reading(path, format, header, columns, skip))


def read_complex(
    path: FilePath,
    name: str | None = None,
    format: str | None = None,
    header: bool | int | None = None,
    columns: Columns | None = None,
    skip: IntegerLike | None = None,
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
    - ``skip`` -- (optional) the number of lines to leave out at the top of the file, counted as an editor
      counts them

    If the result leaves out anything that might be facets, or the file has a second reading, one
    ``UserWarning`` :ref:`says so <doubts>`, and names the argument that settles it. For an edge list with
    weights or directions, see :func:`read_graph`.

    EXAMPLES::

        sage: from sage_forests import read_complex
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('{a b c}\n{b c d}\n')
        sage: read_complex(path).top_faces()
        [('a', 'b', 'c'), ('b', 'c', 'd')]
        sage: _ = open(path, 'w').write('A path\n1,2\n2,3\n')
        sage: read_complex(path).top_faces()
        doctest:...: UserWarning: ...: ignored line 1, 'A path' (skip=1 confirms that, and
        header=False reads every line)
        [(1, 2), (2, 3)]
        sage: _ = open(path, 'w').write('u,v,weight\n1,2,7\n2,3,8\n')
        sage: read_complex(path)
        Traceback (most recent call last):
        ...
        ValueError: ..., line 1: the column 'weight' holds no vertices; skip=1, columns=[0, 1] drops
        it; for weights, directions, loops and repeated edges, use read_graph('...')
        sage: read_complex(path, columns=['u', 'v']).top_faces()
        [(1, 2), (2, 3)]
    """
    (complex_,) = _with_a_warning(path, reading(path, format, header, columns, skip, name)).values()
    return complex_


def _placed(complex_: ForestComplex, positions: Any) -> ForestComplex:
    complex_._positions = positions
    return complex_
