r"""
Modules of chains and of homology that respect the orientation

Sage keeps one such module for all equal complexes, and even one list of cells for all that have the
same cells. Elements combine only if they come from the same module. But equal complexes may orient
their faces differently, and a cycle of one is then no cycle of the other.

So a complex takes Sage's module if that is oriented as the complex is, and leaves a new one in Sage's
cache only if a plain complex would have the same orientation. Any other module is built outside that
cache, and is shared among the complexes that are oriented alike.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex([[1, 2]], immutable=True)
    sage: Y = ForestComplex([[1, 2]], sort_facets={2: 0, 1: 1}, immutable=True)
    sage: X == Y, X.n_chains(1).gens(), Y.n_chains(1).gens()
    (True, ((1, 2),), ((2, 1),))
    sage: P = simplicial_complexes.Torus()
    sage: ForestComplex(P, immutable=True).n_chains(1) is P.n_chains(1)
    True
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache, partial, wraps
from itertools import chain
from operator import methodcaller
from typing import Any
from weakref import WeakValueDictionary

from sage.sets.finite_enumerated_set import FiniteEnumeratedSet
from sage.topology.simplicial_complex import SimplicialComplex

from ..support.internals import (
    construction,
    facet_list,
    in_the_cache,
    ordered_cells,
    outside_the_cache,
)

MODULE_METHODS = ("n_chains", "homology_with_basis", "cohomology_ring")
_built: WeakValueDictionary[Any, Any] = WeakValueDictionary()


@cache
def _point() -> SimplicialComplex:
    point = SimplicialComplex([[0]])
    point.set_immutable()
    return point


def _shared(
    orientation: Hashable,
    cls: type,
    given: list[Any],
    named: dict[str, Any],
    again: tuple[Any, Any],
) -> Any:
    key = orientation, cls, *given, *named.items()
    if (found := _built.get(key)) is None:
        found = _built[key] = outside_the_cache(cls, given, named, again)
    return found


def _orientation(complex_: SimplicialComplex) -> frozenset[tuple[Any, ...]]:
    return frozenset(facet.tuple() for facet in facet_list(complex_))


class ChainModules:
    """The modules that one complex has handed out, and the orientation that its source had in Sage."""

    def __init__(self, source: Any) -> None:
        self.found: dict[Hashable, Any] = {}
        self._sages_facets: tuple[Any, ...] = ()
        if hasattr(source, "_chain_modules_"):
            self._sages_facets = source._chain_modules_._sages_facets
        elif isinstance(source, SimplicialComplex):
            self._sages_facets = tuple(facet_list(source))

    def is_sages(self, orientation: frozenset[tuple[Any, ...]]) -> bool:
        """Return whether a plain complex had this orientation, or would get it by default."""
        if orientation == {facet.tuple() for facet in self._sages_facets}:
            return True
        place = {v: k for k, v in enumerate(set(chain.from_iterable(orientation)))}
        return all(list(facet) == sorted(facet, key=place.__getitem__) for facet in orientation)


def _from_sage(complex_: Any, cls: type, given: list[Any], named: dict[str, Any]) -> Any:
    """Return the module in Sage's cache, or ``None`` if that is not for this complex."""
    orientation = _orientation(complex_)
    module = in_the_cache(cls, given, named)
    if module is None:
        if not complex_._chain_modules_.is_sages(orientation):
            return None
        module = cls(*given, **named)
    if not hasattr(module, "cell_complex"):
        return module if _orientation(module.complex()) == orientation else None
    same_cells = [cell.tuple() for cell in module.indices()] == [cell.tuple() for cell in given[2]]
    return module if same_cells and _orientation(module.cell_complex()) == orientation else None


def _own(
    complex_: Any, cls: type, given: list[Any], named: dict[str, Any], call: methodcaller
) -> Any:
    if hasattr(cls, "cell_complex"):
        cells = given[2]
        oriented = tuple(cell.tuple() for cell in cells)
        given[2] = _shared(oriented, FiniteEnumeratedSet, [cells], {}, (FiniteEnumeratedSet, cells))
    module = _shared(_orientation(complex_), cls, given, named, (call, complex_))
    if hasattr(cls, "complex") and hasattr(cls, "dual"):  # Sage's own would go to its cache
        owner = module.complex()
        other = owner.homology_with_basis if module._cohomology else owner.cohomology_ring
        module.dual = partial(other, module.base_ring())
    return module


def with_own_modules(method: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap one of the ``MODULE_METHODS``."""

    @wraps(method)
    def wrapped(self: Any, *arguments: Any, **keywords: Any) -> Any:
        # A point has no orientation to confuse, and shows what this version of Sage would build.
        cls, given, named = construction(method(_point(), *arguments, **keywords))
        given = [self if part is _point() else part for part in given]
        found, key = self._chain_modules_.found, (cls, *given, *named.items())
        if key not in found:
            if method.__name__ == "n_chains":
                given[2] = tuple(ordered_cells(self, given[1]))
            module = _from_sage(self, cls, given, named)
            call = methodcaller(method.__name__, *arguments, **keywords)
            found[key] = _own(self, cls, given, named, call) if module is None else module
        return found[key]

    return wrapped
