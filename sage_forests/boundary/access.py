r"""
The boundary map of a complex, computed once

EXAMPLES:

What is remembered does not outlive a change of the complex::

    sage: from sage_forests.boundary.access import boundary_of
    sage: X = SimplicialComplex([[1, 2], [2, 3]])
    sage: boundary_of(X) is boundary_of(X)
    True
    sage: X.add_face([1, 3])
    sage: len(boundary_of(X).faces)
    3
"""

from typing import Any

from sage.topology.cell_complex import GenericCellComplex
from sage.topology.simplicial_complex import SimplicialComplex

from ..support.internals import facet_list
from .cellular import cellular_boundary
from .labelled import Boundary
from .simplicial import simplicial_boundary

# The attribute in which a complex keeps its boundary map.
MEMO = "_sage_forests_memo"


class _Memo:
    def __init__(self, facets: Any, boundary: Boundary) -> None:
        self.facets, self.boundary = facets, boundary

    def __reduce__(self) -> tuple[Any, ...]:
        # A saved Sage complex must neither carry the cache nor need this package.
        return tuple, ()


def remember(complex_: GenericCellComplex, boundary: Boundary) -> None:
    """Record the boundary map that a complex has now."""
    if not isinstance(complex_, SimplicialComplex) or complex_.is_immutable():
        boundary.complex = lambda: complex_
    vars(complex_)[MEMO] = _Memo(facet_list(complex_), boundary)


def boundary_of(complex_: GenericCellComplex | Boundary) -> Boundary:
    """Return the top boundary map of any complex that has the package's methods."""
    if isinstance(complex_, Boundary):
        return complex_
    memo = vars(complex_).get(MEMO)
    if isinstance(memo, _Memo) and memo.facets is facet_list(complex_):
        return memo.boundary
    if isinstance(complex_, SimplicialComplex):
        own_order = getattr(type(complex_), "_sorts_lexicographically", False)
        boundary = simplicial_boundary(complex_, own_order)
    else:
        boundary = cellular_boundary(complex_)
    remember(complex_, boundary)
    return boundary
