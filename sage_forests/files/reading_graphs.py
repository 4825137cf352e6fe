r"""
Reading a weighted or directed network

EXAMPLES::

    sage: from sage_forests import ForestComplex, read_graph
    sage: path = tmp_filename()
    sage: _ = open(path, 'w').write('1 2 2\n2 3 3\n1 3 5\n')
    sage: G = read_graph(path)
    sage: ForestComplex(G).tree_number(face_weights=G)
    31
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph

from ..support.arguments import (
    checked_flag,
    checked_integer,
    is_iterable,
    optional_integer,
    quoted,
    warn,
)
from ..support.limits import collector_paused
from ..types import FilePath, IntegerLike
from .formats.catalog import FORMATS, recognised
from .formats.foreign import SIF, konect_kind, refusal, suspicion
from .networks.edges import graph_in
from .networks.layout import Column
from .networks.weights import split_dictionary
from .parsing.notes import Notes
from .parsing.source import Source
from .parsing.text import FileError
from .reading import checked_header, checked_path, refusal_of


def _checked_column(column: Any, name: str) -> Column:
    if isinstance(column, str):
        return column
    try:
        return checked_integer(column, name, None)
    except ValueError:
        raise ValueError(
            f"{name} must be the name or the number of a column, not {quoted(column)}"
        ) from None


def _checked_ends(ends: Any) -> list[Column] | None:
    if ends is None:
        return None
    listed = list(ends) if is_iterable(ends) and not isinstance(ends, (str, set, frozenset)) else []
    if len(listed) != 2:
        raise ValueError(
            f"ends must be the names or the numbers of two columns, not {quoted(ends)}"
        )
    return [_checked_column(column, "each of the ends") for column in listed]


def _require_a_table(source: Source, is_described: bool) -> None:
    """Refuse a file that says that it is something else, unless its table ``is_described`` by the user."""
    if cause := refusal(source, False, "an edge list"):
        raise FileError(cause)
    if source.suffix == ".sif":
        source.notes.suspect(f"this seems to be {SIF}", "ends")
    if is_described or split_dictionary(source.head.partition("\n")[0])[1]:
        return
    if cause := refusal(source, True, "an edge list"):
        raise FileError(cause)
    if (name := recognised(replace(source, notes=Notes()))) != "table":
        raise FileError(f"this is {FORMATS[name].title}, not an edge list; use read_complex")
    if not konect_kind(source) and (found := suspicion(source)) and found[0] != SIF:
        kind = found[0].partition(":")[0]
        source.notes.suspect(
            f"this seems to be {kind}; ends=(0, 1) confirms that it is an edge list"
        )


def read_graph(
    path: FilePath,
    ends: Sequence[str | IntegerLike] | None = None,
    weight: str | IntegerLike | None = None,
    directed: bool | None = None,
    header: bool | int | None = None,
    skip: IntegerLike | None = None,
) -> Graph | DiGraph:
    r"""
    Return the network in an edge list, as a simple ``Graph`` or ``DiGraph`` of Sage.

    INPUT:

    - ``path`` -- a table with one edge a line, compressed or not; see :ref:`networks`
    - ``ends`` -- (optional) the two columns of the ends, by their names or by their numbers from 0. By
      default they are those that a header calls source and target, or else the first two.
    - ``weight`` -- (optional) the column of the weights, or their key in the dictionaries that networkx
      writes; ``False`` reads none. By default it is the one called weight or, without a header, a third
      and last column of numbers.
    - ``directed`` -- (optional) whether each line is an arc from its first end to its second. By default
      the graph is undirected, with a warning if the file says that it is directed.
    - ``header`` -- (optional) whether there is a header. A number counts the rows above the edges, without
      comments and blank lines; ``skip`` is the plainer way to drop lines.
    - ``skip`` -- (optional) the number of lines to leave out at the top of the file, counted as an editor
      counts them

    OUTPUT: a graph on the file's own vertices. The label of an edge is its exact weight, or 1.

    If an undirected file lists every edge once each way, with the same weight, each is one edge. Any other
    repeats add up, with a warning. A loop is in no forest and is left out, but its vertex stays.

    EXAMPLES::

        sage: from sage_forests import ForestComplex, read_graph
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('From,To,By,Weight\nAsh,Elm,bus,0.5\nElm,Oak,rail,0.1\nOak,Ash,bus,2\n')
        sage: G = read_graph(path); G.edges(sort=True)
        [('Ash', 'Elm', 1/2), ('Ash', 'Oak', 2), ('Elm', 'Oak', 1/10)]
        sage: ForestComplex(G).tree_number(face_weights=G)
        5/4

    The trees whose arcs lead to one town::

        sage: D = read_graph(path, directed=True)
        sage: ForestComplex(D.to_undirected()).tree_number(['Ash'], incidence_weights=D)
        1/5

    A weight that is missing is an error::

        sage: _ = open(path, 'w').write('1 2 7\n2 3\n')
        sage: read_graph(path)
        Traceback (most recent call last):
        ...
        ValueError: ..., line 2: the weight is missing; give every edge one, or read none with weight=False
    """
    directed = None if directed is None else checked_flag(directed, "directed")
    lines = optional_integer(skip, "skip")
    columns, count = _checked_ends(ends), checked_header(header)
    column = weight if weight is None or weight is False else _checked_column(weight, "weight")
    given = {"ends": columns, "weight": column, "header": count, "directed": directed}
    notes = Notes([key for key, value in given.items() if value is not None])
    try:
        with collector_paused():
            source = replace(
                Source.of(checked_path(path)).without_lines(lines), notes=notes, header=count
            )
            _require_a_table(source, is_described=bool(count or columns))
            graph = graph_in(source, columns, column, bool(directed))
    except FileError as error:
        raise refusal_of(path, error, notes) from None
    if unsettled := notes.unsettled():
        warn(f"{path}: {unsettled}")
    return graph
