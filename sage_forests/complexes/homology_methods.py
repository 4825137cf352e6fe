r"""
The cells and the homology of a cell complex, under Sage's names

EXAMPLES:

A quotient has the cells outside the subcomplex, and the homology relative to it::

    sage: from sage_forests import ForestComplex
    sage: Q = ForestComplex([[0, 1, 2]]).quotient([[0, 1], [0, 2], [1, 2]])
    sage: Q.f_vector(), Q.homology()
    ([1, 0, 0, 1], {0: 0, 1: 0, 2: Z})
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

from sage.categories.fields import Fields
from sage.categories.rings import Rings
from sage.homology.chain_complex import ChainComplex, ChainComplex_class
from sage.homology.homology_group import HomologyGroup
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.ring import Ring

from ..boundary.access import boundary_of
from ..boundary.cells import Cells
from ..boundary.derived import quotient_boundary
from ..boundary.labelled import Boundary
from ..boundary.subcomplexes import subcomplex_positions
from ..linalg.groups import abelian_group
from ..linalg.homology import generating_cycles
from ..linalg.sparse import SparseMatrix
from ..support.arguments import checked_flag, checked_integer, is_iterable, quoted
from ..support.progress import watched
from ..types import Cell, IntegerLike

Dimensions = IntegerLike | Iterable[IntegerLike] | None


def _cells(level: Boundary | None, dimension: int) -> Cells:
    """Return the cells of one dimension, of which there may be none."""
    while level is not None and level.dimension >= dimension:
        if level.dimension <= dimension + 1:
            return level.faces if level.dimension == dimension else level.ridges
        level = level.lower
    return Cells(dimension, 0)


class _Chains:
    """The chains of a complex outside a subcomplex. Only ``reduced`` ones have the empty cell."""

    def __init__(self, complex_: Any, subcomplex: Any = None, reduced: bool = False) -> None:
        top = boundary_of(complex_)
        if subcomplex is not None:
            top.require_true_ridges("subcomplex=")
            removed = subcomplex_positions(top, subcomplex, numbers_are_ridges=False)
            top = quotient_boundary(top, removed)
        *_, lowest = self._levels = top.levels()
        # Relative homology is never reduced, not even relative to the empty subcomplex.
        self._is_augmented = reduced and (top.ambient is None or top.ambient.removed == [])
        kept = (own for own in self._levels if self._is_augmented or not own.is_augmentation())
        self._maps = {level.dimension: level for level in kept}
        # A chain complex may also have cells below dimension 0.
        has_ridges = len(lowest.ridges) > 0 and not lowest.is_augmentation()
        self.degrees = range(min(0, lowest.dimension - has_ridges), top.dimension + 1)

    def cells(self, n: int) -> Cells:
        return _cells(self._levels[0], n) if n in self.degrees else Cells(n, 0)

    def by_dimension(self, dim: Dimensions, value: Any) -> Any:
        if dim is None or is_iterable(dim):
            dimensions: Any = self.degrees if dim is None else dim
            return {n: value(checked_integer(n, "dim", None)) for n in dimensions}
        return value(checked_integer(dim, "dim", None))

    def rank(self, n: int, prime: int = 0) -> int:
        """Return the dimension of a homology group over the fields of one characteristic."""
        maps = [self._maps[k].elimination for k in (n, n + 1) if k in self._maps]
        ranks = (own.rank - (len(own.torsion_at(prime)) if prime else 0) for own in maps)
        return len(self.cells(n)) - sum(ranks) if n in self.degrees else 0

    def group(self, n: int, ring: Ring, dual: bool) -> Any:
        if ring is not ZZ:
            return HomologyGroup(self.rank(n, int(ring.characteristic())), ring)
        level = self._maps.get(n if dual else n + 1) if n in self.degrees else None
        return abelian_group(level.elimination.torsion if level else (), self.rank(n))

    def cycles(self, n: int, ring: Ring, dual: bool) -> list[tuple[Any, dict[int, Any]]]:
        size, maps = len(self.cells(n)), self._maps
        up = maps[n + 1].matrix if n + 1 in maps else SparseMatrix(size, [])
        down = maps[n].matrix if n in maps else SparseMatrix(0, [{}] * size)
        incoming, outgoing = (down.transpose(), up.transpose()) if dual else (up, down)
        return generating_cycles(incoming, outgoing, ring)

    def to_sage(self, ring: Ring, dual: bool, dimensions: Any = None, check: bool = False) -> Any:
        maps = {}
        for level in self._levels:
            d = level.dimension
            if dimensions is None or d in dimensions:
                matrix = level.matrix.to_sage(sparse=True).change_ring(ring)
                has_rows = dimensions is None or d - 1 in dimensions or level.is_augmentation()
                maps[d] = matrix if has_rows and d in self._maps else matrix[:0]
        found = ChainComplex(maps, base_ring=ring, degree_of_differential=-1, check=check)
        return found.dual() if dual else found


class HomologyMethods:
    """What each cell complex of Sage has. These are not attached to Sage's classes."""

    def _cells_(self, dimension: int) -> Cells:
        return _cells(boundary_of(self), dimension)

    def n_cells(self, n: IntegerLike, subcomplex: Any = None) -> list[Cell]:
        r"""
        Return the cells of dimension ``n``, in the order of the :meth:`chain_complex`.

        With a ``subcomplex``, as for :meth:`homology`, they are those outside it.

        EXAMPLES::

            sage: from sage_forests import ForestCellComplex
            sage: ForestCellComplex(polytopes.simplex(2)).n_cells(1)
            [(0, 1), (0, 2), (1, 2)]
        """
        n = checked_integer(n, "n", None)
        is_plain = n >= 0 and subcomplex is None
        return list(self._cells_(n) if is_plain else _Chains(self, subcomplex).cells(n))

    def f_vector(self) -> list[Integer]:
        r"""
        Return the numbers of cells by dimension. As in Sage, the list begins with 1 for the empty cell.

        EXAMPLES::

            sage: from sage_forests import ForestCellComplex
            sage: ForestCellComplex(polytopes.cube()).f_vector()
            [1, 8, 12, 6, 1]
        """
        degrees = _Chains(self).degrees
        return [Integer(1), *(Integer(len(self._cells_(n))) for n in degrees if n >= 0)]

    def euler_characteristic(self) -> Integer:
        r"""
        Return the number of cells of even dimension, less the number of those of odd dimension.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Hypercube(3, 2).euler_characteristic()
            2
        """
        return Integer(sum((-1) ** (n % 2) * len(self._cells_(n)) for n in _Chains(self).degrees))

    def chain_complex(
        self,
        subcomplex: Any = None,
        augmented: bool = False,
        verbose: bool = False,
        check: bool = False,
        dimensions: Iterable[IntegerLike] | None = None,
        base_ring: Ring = ZZ,
        cochain: bool = False,
    ) -> ChainComplex_class:
        r"""
        Return the cellular chain complex.

        INPUT:

        - ``subcomplex`` -- (optional) as for :meth:`homology`, for the relative chain complex
        - ``augmented`` -- whether to add the empty cell, which a relative chain complex never has
        - ``verbose`` -- whether to print the number of cells of each dimension
        - ``check`` -- whether Sage checks that the boundary of a boundary is 0, which is slow
        - ``dimensions`` -- (default: all) the dimensions whose chains are kept
        - ``base_ring`` -- (default: ``ZZ``) the ring of the coefficients
        - ``cochain`` -- whether to return the cochain complex instead

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: X = forest_complexes.Hypercube(3, 2)
            sage: X.chain_complex().homology(), X.chain_complex(X.top_faces()[:1]).homology()
            ({0: Z, 1: 0, 2: Z}, {0: 0, 1: 0, 2: Z})
        """
        if base_ring not in Rings():
            raise ValueError(f"base_ring must be a ring, such as ZZ, not {quoted(base_ring)}")
        chains = _Chains(self, subcomplex, checked_flag(augmented, "augmented"))
        if dimensions is not None:
            dimensions = [checked_integer(n, "a dimension", None) for n in dimensions]
        for n in chains.degrees if verbose else ():
            print(f"dimension {n}: {len(chains.cells(n))} cells")
        return chains.to_sage(base_ring, checked_flag(cochain, "cochain"), dimensions, check)

    def homology(
        self,
        dim: Dimensions = None,
        base_ring: Ring = ZZ,
        subcomplex: Any = None,
        generators: bool = False,
        cohomology: bool = False,
        algorithm: str | None = None,
        verbose: bool = False,
        reduced: bool = True,
    ) -> Any:
        r"""
        Return the homology in one dimension, or a dictionary for several. That of a quotient is relative.

        INPUT:

        - ``dim`` -- (default: all) a dimension, or a list of them
        - ``base_ring`` -- (default: ``ZZ``) the integers or a field
        - ``subcomplex`` -- (optional) what :meth:`~ForestComplex.quotient` takes, for the homology relative to it.
          Numbered cells must come in a dictionary by dimension.
        - ``generators`` -- whether to list each cyclic factor with a chain of the :meth:`chain_complex`
        - ``cohomology`` -- whether to return the cohomology instead
        - ``algorithm``, ``verbose`` -- (optional) as in Sage, whose dense methods then do the work
        - ``reduced`` -- (default: ``True``, as in Sage) whether a connected complex has `H_0 = 0`

        EXAMPLES::

            sage: from sage_forests import ForestCellComplex
            sage: X = ForestCellComplex(delta_complexes.KleinBottle())
            sage: X.homology(), X.homology(2, GF(2)).dimension()
            ({0: 0, 1: Z x C2, 2: 0}, 1)
            sage: [group for group, cycle in X.homology(1, generators=True)]
            [C2, Z]

        ALGORITHM:

        Sparse elimination on entries `\pm 1`, then the Smith form of what is left.
        """
        generators = checked_flag(generators, "generators")
        dual, reduced = checked_flag(cohomology, "cohomology"), checked_flag(reduced, "reduced")
        if base_ring is not ZZ and base_ring not in Fields():
            raise ValueError(f"base_ring must be ZZ or a field, not {quoted(base_ring)}")
        chains = _Chains(self, subcomplex, reduced)
        in_sage = cache(lambda: chains.to_sage(base_ring, dual))

        def group(n: int) -> Any:
            if not len(chains.cells(n)):
                return [] if generators else HomologyGroup(0, base_ring)
            if (algorithm is not None or verbose) and not (generators and base_ring.is_field()):
                found = in_sage().homology(n, base_ring, generators, verbose, algorithm or "pari")
                return [] if isinstance(found, tuple) else found
            if not generators:
                return chains.group(n, base_ring, dual)
            cycles, size = chains.cycles(n, base_ring, dual), len(chains.cells(n))
            return [(part, in_sage()({n: vector(base_ring, size, own)})) for part, own in cycles]

        with watched("homology"):
            return chains.by_dimension(dim, group)

    def cohomology(
        self,
        dim: Dimensions = None,
        base_ring: Ring = ZZ,
        subcomplex: Any = None,
        generators: bool = False,
        algorithm: str | None = None,
        verbose: bool = False,
        reduced: bool = True,
    ) -> Any:
        r"""
        Return the cohomology. The arguments are those of :meth:`homology`.

        EXAMPLES::

            sage: from sage_forests import ForestCellComplex
            sage: ForestCellComplex(delta_complexes.KleinBottle()).cohomology()
            {0: 0, 1: Z, 2: C2}
        """
        first = dim, base_ring, subcomplex, generators
        return self.homology(*first, True, algorithm, verbose, reduced)

    def betti(self, dim: Dimensions = None, subcomplex: Any = None) -> Any:
        r"""
        Return the ranks of the :meth:`homology` groups, which takes the same two arguments.

        As in Sage, a dictionary has the unreduced rank in dimension 0, and ``betti(0)`` is the reduced one.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: forest_complexes.Lattice([3, 3, 3], 3, periodic=True).betti()
            {0: 1, 1: 3, 2: 3, 3: 1}
        """
        chains = _Chains(self, subcomplex, reduced=dim is not None and not is_iterable(dim))
        with watched("homology"):
            return chains.by_dimension(dim, lambda n: Integer(chains.rank(n)))
