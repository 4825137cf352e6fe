r"""
Finitely generated abelian groups, as Sage's homology groups

Sage's constructor takes time `n^4` for `n` generators (half a minute for 300), and the critical group of a
complete complex has hundreds. A large group is therefore a subclass that puts off what printing, order and
invariants do not need. So is any group outside the main thread, where the constructor would crash in PARI.

EXAMPLES::

    sage: from sage_forests.linalg.groups import abelian_group
    sage: abelian_group([2, 6], free_rank=1)
    Z x C2 x C6
    sage: G = abelian_group([40] * 703); G
    C40^703
    sage: G.order() == 40^703
    True
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.homology.homology_group import HomologyGroup, HomologyGroup_class
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..storage import stored
from ..support.limits import require_memory
from ..support.threads import in_main_thread

# A group with at most this number of generators is built by Sage's own constructor.
_LARGEST_PLAIN_GROUP = 24


class _Hashed:
    """Stands for a value in a hash, without keeping it."""

    def __init__(self, value: object) -> None:
        self._hash = hash(value)

    def __hash__(self) -> int:
        return self._hash


class _LazyHomologyGroup(HomologyGroup_class):
    def __init__(self, factors: list[Integer]) -> None:
        self._original_invts = factors
        self._V = ZZ ** len(factors)
        Module.__init__(self, base=ZZ)

    @cached_property
    def _W(self) -> Any:
        require_memory(64 * self._V.rank() ** 2, f"working with the elements of {self}")
        # Sage would spend minutes on the echelon form of this diagonal matrix.
        relations = [d * self._V.gen(k) for k, d in enumerate(self._original_invts) if d]
        return self._V.span(relations, check=False, already_echelonized=True)

    @cached_property
    def _orig_gens(self) -> tuple[Any, ...]:
        return tuple(self(generator) for generator in self._V.gens())

    def invariants(self, include_ones: bool = False) -> tuple[Integer, ...]:
        return tuple(self._original_invts)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _LazyHomologyGroup):
            return self._original_invts == other._original_invts
        return bool(super().__eq__(other))

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Sage's hash of the pair of modules, which is that of the relations as tuples."""
        size, factors = len(self._original_invts), enumerate(map(int, self._original_invts))
        relations = ((0,) * k + (d,) + (0,) * (size - k - 1) for k, d in factors if d)
        return hash((self._V, tuple(map(_Hashed, relations))))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("abelian group", [int(d) for d in self._original_invts])


def abelian_group(torsion: Sequence[int], free_rank: int = 0) -> HomologyGroup_class:
    """Return the group with these invariant factors, equal to the one that Sage would build."""
    factors = [ZZ(d) for d in torsion] + [ZZ.zero()] * free_rank
    if len(factors) > _LARGEST_PLAIN_GROUP or not in_main_thread():
        return _LazyHomologyGroup(factors)
    return HomologyGroup(len(factors), ZZ, factors)
