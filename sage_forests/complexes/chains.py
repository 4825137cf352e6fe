r"""
Modules of chains and of homology that respect the orientation

Sage keeps one such module for all equal complexes, and even one list of cells for all that have the
same cells. Elements combine only if they come from the same module. But equal complexes may orient
their faces differently, and a cycle of one is then no cycle of the other.

So a complex takes Sage's module if that is oriented as the complex is. It leaves a new one in Sage's cache
only if it was made from a plain complex, and still has that one's orientation. Any other module is built
outside the cache, and is shared among the complexes that are oriented alike. If Sage later builds its own
with the same orientation, the elements of the two combine by coercion.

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

from collections.abc import Callable, Hashable, Iterable
from functools import cache, partial, wraps
from operator import methodcaller
from typing import Any
from weakref import WeakValueDictionary

from sage.sets.finite_enumerated_set import FiniteEnumeratedSet
from sage.topology.simplicial_complex import SimplicialComplex

from ..support import internals
from ..support.internals import facet_list, in_the_cache

MODULE_METHODS = ("n_chains", "homology_with_basis", "cohomology_ring")
_built: WeakValueDictionary[Any, Any] = WeakValueDictionary()


@cache
def _point() -> SimplicialComplex:
    point = SimplicialComplex([[0]])
    point.set_immutable()
    return point


def _shared(orientation: Hashable, cls: type, given: Any, named: Any, again: Any) -> Any:
    key = orientation, cls, *given, *named.items()
    if (found := _built.get(key)) is None:
        found = _built[key] = internals.outside_the_cache(cls, given, named, again)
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
        """Return whether the plain complex that this one was made from had this orientation."""
        return orientation == {facet.tuple() for facet in self._sages_facets}


def _oriented(cells: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
    return tuple(cell.tuple() for cell in cells)


def _is_oriented_as(module: Any, complex_: Any, given: list[Any]) -> bool:
    """Return whether one of Sage's modules has the orientation of a complex."""
    if not hasattr(module, "cell_complex"):
        return _orientation(module.complex()) == _orientation(complex_)
    same_cells = _oriented(module.indices()) == _oriented(given[2])
    return same_cells and _orientation(module.cell_complex()) == _orientation(complex_)


def _from_sage(complex_: Any, cls: type, given: list[Any], named: dict[str, Any]) -> Any:
    """Return the module in Sage's cache, or ``None`` if that is not for this complex."""
    module = in_the_cache(cls, given, named)
    if module is None and complex_._chain_modules_.is_sages(_orientation(complex_)):
        module = cls(*given, **named)
    return module if module is not None and _is_oriented_as(module, complex_, given) else None


def _cycles(module: Any) -> list[dict[Any, Any]]:
    return [dict(generator.to_cycle()) for generator in module.basis()]


def _combine_with_sages(module: Any, complex_: Any, in_sage: Callable[[], Any], given: Any) -> None:
    """Let a module accept the elements of the one that Sage may come to have, if that is the same."""

    def twin() -> Any:
        other = in_sage()
        return other if other is not None and _is_oriented_as(other, complex_, given) else None

    def coercion_from(other: Any) -> Any:
        are_chains = hasattr(module, "cell_complex")
        if other is twin() and (are_chains or _cycles(other) == _cycles(module)):
            return other.module_morphism(module.monomial, codomain=module)
        return type(module)._coerce_map_from_(module, other)

    module._coerce_map_from_ = coercion_from
    if hasattr(module, "cell_complex"):
        module.indices = partial(_common_cells, module.indices(), given[2])


def _common_cells(own: FiniteEnumeratedSet, cells: tuple[Any, ...]) -> FiniteEnumeratedSet:
    """
    Return Sage's set of these cells if it has one with their orientation, and otherwise our own.

    A cochain is evaluated only on chains whose cells are the very same object. The answer does not depend
    on the module that asks, so all the modules on these cells agree at every moment.
    """
    sages = in_the_cache(FiniteEnumeratedSet, [cells], {})
    return sages if sages is not None and _oriented(sages) == _oriented(cells) else own


def _own(
    complex_: Any, cls: type, given: list[Any], named: dict[str, Any], call: methodcaller
) -> Any:
    own = list(given)
    if hasattr(cls, "cell_complex"):
        again = FiniteEnumeratedSet, given[2]
        own[2] = _shared(_oriented(given[2]), FiniteEnumeratedSet, [given[2]], {}, again)
    module = _shared(_orientation(complex_), cls, own, named, (call, complex_))
    if "_coerce_map_from_" not in vars(module):
        _combine_with_sages(module, complex_, partial(in_the_cache, cls, given, named), given)
    # Sage's own dual() would take its result from Sage's cache, which may have another orientation.
    if hasattr(cls, "complex") and hasattr(cls, "dual"):
        owner = module.complex()
        other = owner.homology_with_basis if module._cohomology else owner.cohomology_ring
        module.dual = partial(other, module.base_ring())
    return module


def with_own_modules(method: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap one of the ``MODULE_METHODS``."""

    @wraps(method)
    def wrapped(self: Any, *arguments: Any, **keywords: Any) -> Any:
        # Each version of Sage passes other arguments to the module's class. To learn them, call Sage's method
        # on a one-point complex. That has only one orientation, so the module that this leaves in Sage's cache
        # is right for everyone.
        cls, given, named = internals.construction(method(_point(), *arguments, **keywords))
        given = [self if part is _point() else part for part in given]
        found, key = self._chain_modules_.found, (cls, *given, *named.items())
        if key not in found:
            if method.__name__ == "n_chains":
                given[2] = tuple(internals.ordered_cells(self, given[1]))
            module = _from_sage(self, cls, given, named)
            call = methodcaller(method.__name__, *arguments, **keywords)
            found[key] = _own(self, cls, given, named, call) if module is None else module
        return found[key]

    return wrapped
