r"""
The kinds of argument and of result that the public signatures name

Each is explained in the manual's conventions.

EXAMPLES::

    sage: from sage_forests.types import Distribution
    sage: Distribution.__args__
    ('determinantal', 'uniform')
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, SupportsIndex, TypeAlias

from sage.graphs.generic_graph import GenericGraph
from sage.rings.integer import Integer
from sage.structure.element import RingElement
from sage.topology.cell_complex import GenericCellComplex
from sage.topology.cubical_complex import Cube
from sage.topology.simplicial_complex import Simplex

# Unions with Sage's classes are quoted, since not all of them support | at run time.
IntegerLike: TypeAlias = SupportsIndex
FilePath: TypeAlias = "str | PathLike[str]"
Distribution: TypeAlias = Literal["determinantal", "uniform"]
Algorithm: TypeAlias = Literal["fastest", "dense", "sparse"]
Cell: TypeAlias = "Simplex | Cube | Integer | Any"
# Cells in any form, or a complex or a graph that stands for its cells.
CellSet: TypeAlias = "Iterable[Any] | GenericCellComplex | GenericGraph"
Weights: TypeAlias = (
    "RingElement | complex | str | Mapping[Any, Any] | Callable[..., Any] | GenericGraph | None"
)
Positions: TypeAlias = Mapping[Hashable, Sequence[float]]
VertexLabels: TypeAlias = bool | Mapping[Any, Any] | Callable[[Any], Any] | None
Colors: TypeAlias = Mapping[str, Any]
# How many forests have each torsion group, which is written as its invariant factors.
TorsionCounts: TypeAlias = "dict[tuple[Integer, ...], Integer]"
