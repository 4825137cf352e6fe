r"""
Methods for torsion, lattices and their groups

EXAMPLES:

Torsion sets the three groups of [DKM]_ apart::

    sage: from sage_forests.all import *
    sage: X = ForestCellComplex(matrix([[6, 2]]))
    sage: X.torsion_group(), X.critical_group(), X.cutflow_group(), X.cocritical_group()
    (C2, C40, C20, C10)
"""

from __future__ import annotations

from sage.homology.homology_group import HomologyGroup_class
from sage.modules.free_module import FreeModule_generic

from ..boundary.access import boundary_of
from ..laplacians import lattices
from ..linalg.groups import abelian_group
from ..support.arguments import optional_prime
from ..support.progress import watched
from ..types import CellSet, IntegerLike
from .forest_methods import on_faces


class GroupMethods:
    """Finite groups and lattices."""

    def torsion_group(
        self, F: CellSet | None = None, prime: IntegerLike | None = None
    ) -> HomologyGroup_class:
        r"""
        Return the torsion subgroup of `H_{d-1}(F)`, or its part at one prime.

        INPUT:

        - ``F`` -- (default: all) any set of top faces; it need not be a forest
        - ``prime`` -- (optional) keep only the elements whose order is a power of this prime

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: X = simplicial_complexes.SumComplex(13, [0, 1, 3])
            sage: X.torsion_group(), X.torsion_group(prime=53), X.torsion_group(prime=2)
            (C159, C53, 0)
            sage: K = forest_complexes.Complete(6, 2)
            sage: K.torsion_group(simplicial_complexes.RealProjectivePlane())
            C2

        ALGORITHM:

        Sparse elimination on entries `\pm 1`, then the Smith form of what is left. The part at a
        prime needs that only modulo a power of it, and is far quicker than the whole group.
        """
        p = optional_prime(prime)
        with watched("torsion group"):
            elimination = boundary_of(self).elimination if F is None else on_faces(self, F)
            return abelian_group(elimination.torsion_at(p))

    def critical_group(self) -> HomologyGroup_class:
        r"""
        Return the torsion of the cokernel of the Laplacian. Its order is the tree number.

        For a graph this is the sandpile group. Its weights must be positive integers, and count as parallel edges.
        That of a directed graph depends on the sink, unless as much weight enters each vertex as leaves it. Then
        take the :meth:`quotient` by the sink first.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: ForestComplex(graphs.PetersenGraph()).critical_group()
            C2 x C10 x C10 x C10
            sage: simplicial_complexes.KleinBottle().critical_group()
            C2 x C2
            sage: D = ForestCellComplex(DiGraph([(0, 1, 2), (1, 2, 3), (2, 0, 5)], weighted=True))
            sage: [D.quotient([sink]).critical_group() for sink in range(3)]
            [C15, C10, C6]

        ALGORITHM:

        From rank 100 on, the :ref:`proved <exactness>` floating-point method of :meth:`tree_number` finds
        the large factors, and elimination modulo prime powers the many small ones. Thin complexes are
        left to elimination altogether.
        """
        boundary = boundary_of(self)
        with watched("critical group"):
            if boundary.weights:
                return abelian_group(lattices.sandpile_factors(boundary))
            return abelian_group(lattices.critical_factors(boundary.elimination))

    def cutflow_group(self) -> HomologyGroup_class:
        r"""
        Return the integer chains of top faces, modulo :meth:`cut_lattice` and :meth:`flow_lattice`.

        Its order is the tree number divided by that of :meth:`torsion_group` [DKM]_.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.RealProjectivePlane().cutflow_group()
            C2
            sage: forest_complexes.Bipyramid().cutflow_group()
            C15
        """
        boundary_of(self).require_plain_graph("cutflow_group()")
        with watched("cutflow group"):
            return abelian_group(lattices.cutflow_factors(boundary_of(self).elimination))

    def cocritical_group(self) -> HomologyGroup_class:
        r"""
        Return the discriminant group of :meth:`flow_lattice`: its dual lattice modulo itself.

        Its order is the tree number divided by the square of that of :meth:`torsion_group` [DKM]_.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.RealProjectivePlane().cocritical_group()
            0
            sage: simplicial_complexes.Torus().cocritical_group()
            C14
        """
        boundary_of(self).require_plain_graph("cocritical_group()")
        with watched("cocritical group"):
            return abelian_group(lattices.cocritical_factors(boundary_of(self).elimination))

    def cut_lattice(self) -> FreeModule_generic:
        r"""
        Return the lattice of the integer combinations of the rows of the boundary matrix.

        Coordinates follow :meth:`top_faces`. The Gram determinant is the tree number without weights.

        EXAMPLES:

        Torsion is the index of the cut lattice in its saturation::

            sage: from sage_forests.all import *
            sage: C = simplicial_complexes.RealProjectivePlane().cut_lattice()
            sage: C.gram_matrix().det(), C.index_in(ZZ^10)
            (4, 2)
        """
        return lattices.lattice(boundary_of(self).elimination.row_lattice())

    def flow_lattice(self) -> FreeModule_generic:
        r"""
        Return the lattice of the integer cycles of top faces: the kernel of the boundary matrix.

        Coordinates follow :meth:`top_faces`.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: list(simplicial_complexes.Sphere(2).flow_lattice().echelonized_basis()[0])
            [1, -1, 1, -1]
        """
        return lattices.lattice(boundary_of(self).elimination.kernel_lattice())
