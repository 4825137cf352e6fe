r"""
What the package's enumerated sets have in common

A subclass says how to list, count and recognise its members. This class makes
it a finite enumerated set of Sage that is lazy in every method.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: S = forest_complexes.Complete(12, 2).spanning_forests()
    sage: S.category()
    Category of facade finite enumerated sets
    sage: S.first() in S, bool(S)
    (True, True)
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.sets.pythonclass import Set_PythonType
from sage.structure.parent import Parent

from .boundary.labelled import Boundary
from .sampling.laws import generator
from .storage import StoredForm
from .storage.storable import Storable
from .support.arguments import optional_integer, quoted
from .support.limits import OutOfReachError, require_memory
from .types import IntegerLike

# A random member is picked by its position only in a set of at most this size, which can be listed in about a minute.
LONGEST_WALK = 2 * 10**6
# The memory that a listed member takes for each ridge of the complex.
_BYTES_PER_CELL = 40


class LazySet(Storable, Parent):
    r"""
    A finite set that produces its members on demand, in a reproducible order.

    EXAMPLES::

        sage: from sage_forests import forest_complexes
        sage: S = forest_complexes.Bipyramid().spanning_forests(); S
        Spanning forests of Bipyramid
        sage: sorted(S[3])
        [(1, 2, 3), (1, 2, 4), (2, 3, 4), (2, 3, 5), (3, 4, 5)]
        sage: TestSuite(S).run()
    """

    _own_names_: tuple[str, ...] = ("_boundary", "_method", "_arguments", "_size")

    def __init__(self, boundary: Boundary, method: str, *arguments: Any) -> None:
        """``method`` and ``arguments`` are the call on the complex that makes this set."""
        self._boundary, self._method, self._arguments = boundary, method, arguments
        self._size: Any = None
        super().__init__(category=FiniteEnumeratedSets(), facade=Set_PythonType(object))

    def __iter__(self) -> Iterator[Any]:
        raise NotImplementedError

    def _count(self) -> int:
        raise NotImplementedError

    def _member(self, candidate: Any) -> Any:
        """Return the member that ``candidate`` stands for; otherwise ``None``, or raise."""
        raise NotImplementedError

    def _plain_arguments(self) -> tuple[Any, ...]:
        return self._arguments

    def _definition(self) -> tuple[Any, ...]:
        """Return all that decides the members, besides the top boundary map."""
        return self._method, self._arguments

    def _qualifier(self) -> str:
        return ""

    def _require_no_steps(self, steps: int | None) -> None:
        if steps is not None:
            cause = f"steps={steps} does not apply to {self}"
            raise ValueError(f"{cause}, which are drawn without a walk")

    def _draw(self, rng: Random, steps: int | None) -> Any:
        self._require_no_steps(steps)
        if self.cardinality() > LONGEST_WALK:
            cause = f"its {self.cardinality()} members are too many to pick one by its rank"
            raise OutOfReachError(f"there is no sampler for {self}, and {cause}")
        return next(islice(self, rng.randrange(int(self.cardinality())), None))

    def cardinality(self) -> Integer:
        r"""
        Return the plain number of members, never one weighted by torsion.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: X = forest_complexes.Complete(6, 2)
            sage: X.spanning_forests().cardinality(), X.tree_number()
            (46620, 46656)

        ALGORITHM:

        A determinant where all weights are known to be 1, as in graphs. Otherwise, on each block, the search of
        :meth:`~sage_forests.ForestComplex.torsion_census`, or deletion and contraction with equal minors merged. These
        take exponential time in general, and raise :class:`~sage_forests.OutOfReachError` when they have no prospect.
        """
        if self._size is None:
            self._size = Integer(self._count())
        return self._size

    def is_empty(self) -> bool:
        r"""
        Return whether there is no member, without counting.

        EXAMPLES::

            sage: from sage_forests.all import *
            sage: simplicial_complexes.Torus().spanning_trees().is_empty()
            True
        """
        return next(iter(self), None) is None

    def first(self) -> Any:
        r"""
        Return the first member, at the cost of one elimination.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: len(forest_complexes.Complete(12, 2).spanning_trees().first())
            55
        """
        for member in self:
            return member
        raise EmptySetError(f"the set of {self} is empty")

    def list(self) -> Any:
        r"""
        Return all the members, unless they would not fit the memory.

        EXAMPLES::

            sage: from sage_forests import ForestComplex
            sage: [sorted(R) for R in ForestComplex([[1, 2]]).roots().list()]
            [[(2,)], [(1,)]]
            sage: ForestComplex(graphs.CompleteGraph(20)).spanning_trees().list()
            Traceback (most recent call last):
            ...
            OutOfReachError: a list of 262144000000000000000000 members needs about ...
        """
        each = 200 + _BYTES_PER_CELL * len(self._boundary.ridges)
        require_memory(each * self.cardinality(), f"a list of {self.cardinality()} members")
        return [*iter(self)]

    def random_element(
        self, steps: IntegerLike | None = None, seed: IntegerLike | None = None
    ) -> Any:
        r"""
        Return a member at random, all being about equally likely.

        INPUT:

        - ``steps``, ``seed`` -- as for :meth:`~sage_forests.ForestComplex.random_spanning_forest`

        Spanning forests and trees, roots, rooted spanning forests and the set of all
        rooted forests are bases of matroids. They use the uniform law of that method,
        and only they take ``steps``. The other sets are sampled exactly, within their reach.

        EXAMPLES::

            sage: from sage_forests import forest_complexes
            sage: X = forest_complexes.Complete(10, 2)
            sage: X.is_root(X.roots().random_element())
            True
        """
        steps = optional_integer(steps, "steps")
        self.first()
        return self._draw(generator(optional_integer(seed, "seed", None)), steps)

    def _an_element_(self) -> Any:
        return self.first()

    def __getitem__(self, index: Any) -> Any:
        # Sage would count all the members to take the first few.
        if isinstance(index, slice) and index.stop is not None:
            bounds = [None if k is None else int(k) for k in (index.start, index.stop, index.step)]
            if all(k is None or k >= 0 for k in bounds):
                return [*islice(self, *bounds)]
        return self.list()[index] if isinstance(index, slice) or index < 0 else self.unrank(index)

    def __bool__(self) -> bool:
        return not self.is_empty()

    def __contains__(self, candidate: Any) -> bool:
        try:
            return self._member(candidate) is not None
        except (TypeError, ValueError):
            return False

    def __call__(self, candidate: Any) -> Any:
        member = self._member(candidate)
        if member is None:
            raise ValueError(f"{quoted(candidate)} is not in the set of {self}")
        return member

    def _repr_(self) -> str:
        title = self._method.replace("_", " ").capitalize()
        return f"{title}{self._qualifier()} of {self._boundary.complex()}"

    def _latex_(self) -> str:
        return str(latex(repr(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LazySet):
            return False
        return self._definition() == other._definition() and self._boundary.same_as(other._boundary)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._method, self._arguments, len(self._boundary.faces)))

    def _stored_form_(self) -> StoredForm:
        return ("enumerated set", self._boundary, self._method, self._plain_arguments())
