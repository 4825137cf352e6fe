r"""
Reading a weighted or directed network

EXAMPLES::

    sage: from sage_forests import ForestComplex, read_graph
    sage: path = tmp_filename()
    sage: _ = open(path, 'w').write('1 2 2\n2 3 3\n1 3 5\n')
    sage: ForestComplex(read_graph(path)).tree_number()
    31
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph

from ..support.arguments import bad_argument, checked_flag, is_iterable
from ..types import FilePath, IntegerLike
from .formats.catalog import FORMATS, recognised
from .reading import checked_column, opened
from .source import FileError
from .tables.edges import graph_in
from .tables.numbers import DICTIONARY


def read_graph(
    path: FilePath,
    ends: Sequence[str | IntegerLike] | None = None,
    weight: str | IntegerLike | None = None,
    directed: bool | None = None,
    header: bool | int | None = None,
    skip: IntegerLike | None = None,
    encoding: str | None = None,
    footer: IntegerLike | None = None,
) -> Graph | DiGraph:
    r"""
    Return the network in an edge list, as a simple weighted ``Graph`` or ``DiGraph`` of Sage.

    INPUT:

    - ``path`` -- a table with one edge a line, compressed or not; see :ref:`networks`
    - ``ends`` -- (optional) the two columns of the ends, by their names or by their numbers from 0. By
      default they are those that a header calls source and target, or else the first two.
    - ``weight`` -- (optional) the column of the weights, or their key in the dictionaries that networkx
      writes; ``False`` reads none. By default it is the one called weight or, without a header, a third
      and last column of numbers.
    - ``directed`` -- (optional) whether each line is an arc from its first end to its second. By default
      it is if the file says that it is directed.
    - ``header``, ``skip``, ``encoding``, ``footer`` -- as for :func:`read_complex`

    OUTPUT: a graph on the file's own vertices. The label of an edge is its exact weight, or 1.

    If an undirected file lists every edge once each way, with the same weight, each is one edge. Any other
    repeats add up. A loop is in no forest and is left out, but its vertex stays.

    EXAMPLES::

        sage: from sage_forests import ForestCellComplex, ForestComplex, read_graph
        sage: path = tmp_filename()
        sage: _ = open(path, 'w').write('From,To,By,Weight\nAsh,Elm,bus,0.5\nElm,Oak,rail,0.1\nOak,Ash,bus,2\n')
        sage: G = read_graph(path); G.edges(sort=True)
        [('Ash', 'Elm', 1/2), ('Ash', 'Oak', 2), ('Elm', 'Oak', 1/10)]
        sage: ForestComplex(G).tree_number()
        5/4

    The trees whose arcs lead to one town::

        sage: ForestCellComplex(read_graph(path, directed=True)).tree_number(['Ash'])
        1/5
    """
    directed = None if directed is None else checked_flag(directed, "directed")
    listed = list(ends or ()) if is_iterable(ends) and not isinstance(ends, (str, set)) else []
    if ends is not None and len(listed) != 2:
        raise bad_argument("ends", "the names or the numbers of two columns", ends)
    columns = [checked_column(column, "each of the ends") for column in listed]
    column = weight if weight is None or weight is False else checked_column(weight, "weight")
    with opened(path, header=header, skip=skip, encoding=encoding, footer=footer) as source:
        # Whoever says where the edges are has a table, whatever else the file seems to be.
        if not (columns or header or skip or DICTIONARY.search(source.head)):
            if (known := FORMATS[recognised(source, "an edge list")]) is not FORMATS["table"]:
                raise FileError(f"this is {known.title}, not an edge list; use read_complex")
        return graph_in(source, columns, column, directed)
