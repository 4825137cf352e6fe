r"""
Methods for the :doc:`code <code>` of the forests

EXAMPLES::

    sage: from sage_forests.all import *
    sage: simplicial_complexes.Torus().forest_code().radices()
    [14]
"""

from __future__ import annotations

from ..boundary.access import boundary_of
from ..codes.code import ForestCode
from ..forests.rooted_forest import completed_pair
from ..support.arguments import checked_integer
from ..types import CellSet, IntegerLike


class CodeMethods:
    """Words for the forests with one root, and for all rooted forests."""

    def forest_code(self, root: CellSet | None = None) -> ForestCode:
        r"""
        Return the :class:`ForestCode` of the forests with a given root.

        INPUT:

        - ``root`` -- (default: the root of :meth:`rooted_forest`) a relatively generating set of ridges

        There are as many words as the determinant of the :meth:`reduced_laplacian`. Equal complexes have the same code.

        EXAMPLES:

        The words of a complete complex are those of Kalai's count::

            sage: from sage_forests.all import *
            sage: code = forest_complexes.Complete(5, 2).forest_code()
            sage: code.radices()
            [5, 5, 5]
            sage: sorted(code.rooted_forest((1, 2, 3)).forest())
            [(0, 1, 4), (0, 2, 3), (0, 2, 4), (0, 3, 4), (1, 2, 3), (1, 2, 4)]
        """
        boundary = boundary_of(self)
        boundary.require_plain_graph("forest_code()")
        return ForestCode(boundary, completed_pair(boundary, None, root).root_positions())

    def rooted_forest_code(self, colors: IntegerLike = 1) -> ForestCode:
        r"""
        Return the :class:`ForestCode` of all rooted forests, with a colour on each ridge of the root.

        INPUT:

        - ``colors`` -- (default: 1) the number of colours

        There are as many words as the value of the :meth:`rooted_forest_polynomial` at ``colors``.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: K = forest_complexes.Complete(4, 2)
            sage: K.rooted_forest_code(3).cardinality(), K.rooted_forest_polynomial().factor()
            (9261, x^3 * (x + 4)^3)
        """
        boundary_of(self).require_plain_graph("rooted_forest_code()")
        return ForestCode(boundary_of(self), None, checked_integer(colors, "colors", 1))
