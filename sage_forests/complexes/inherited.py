r"""
Sage's methods, as a subclass needs them

Sage builds each derived complex as a plain ``SimplicialComplex``. So every method that the subclass inherits
is wrapped: a complex that it returns is converted, and its argument for mutability is taken in each spelling.

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: X = forest_complexes.Bipyramid()
    sage: X.alexander_dual().tree_number(), X.star([1], immutable=True).is_immutable()
    (1, True)
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar

from sage.categories.rings import Rings
from sage.topology.cell_complex import GenericCellComplex
from sage.topology.simplicial_complex import SimplicialComplex

from ..boundary.access import boundary_of
from ..boundary.graphs import GraphWeights
from ..boundary.subcomplexes import subcomplex_positions
from ..support.arguments import quoted
from ..support.internals import facet_list, mutability_keyword, split_mutability, takes_mutability
from .chains import MODULE_METHODS, with_own_modules

Class = TypeVar("Class", bound=type)
_OPERATORS = ("__add__", "__mul__")
_GLUINGS = ("connected_sum", "disjoint_union", "wedge")
_RELATIVE = ("betti", "chain_complex", "cohomology", "homology")


def new_edges_refusal() -> ValueError:
    """Return the error for a graph that is made from a weighted one, and is no part of it."""
    return GraphWeights([None], False).refusal("the result has new edges, which have no weights")


def _with_checked_arguments(method: Callable[..., Any]) -> Callable[..., Any]:
    """Let one of Sage's methods take cells as its ``subcomplex``, and check its ``base_ring``."""
    signature = inspect.signature(method)

    @wraps(method)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        call = signature.bind(*arguments, **keywords)
        if (ring := call.arguments.get("base_ring")) is not None and ring not in Rings():
            raise ValueError(f"base_ring must be a ring, such as ZZ or GF(2), not {quoted(ring)}")
        given = call.arguments.get("subcomplex")
        if given is not None and not isinstance(given, SimplicialComplex):
            boundary = boundary_of(arguments[0])
            layers = zip(boundary.levels(), subcomplex_positions(boundary, given), strict=False)
            cells = [level.faces[j] for level, own in layers for j in own]
            call.arguments["subcomplex"] = arguments[0]._derived(cells, True)
        return method(*call.args, **call.kwargs)

    return checked


def _wrapped(method: Callable[..., Any], cls: type) -> Callable[..., Any]:
    def built_like(complex_: Any, source: Any, **mutability: bool) -> Any:
        """
        Return a complex of the same class as another. A subclass is kept if its constructor takes facets,
        which only a trial can show.
        """
        kind = type(complex_)
        if kind.__init__ is cls.__init__:  # type: ignore[misc]
            return kind(source, **mutability)
        built = cls(source, **mutability)
        with suppress(Exception):
            if (own := kind(source, **mutability)) == built:
                return own
        return built

    def join(self: Any, right: Any, rename_vertices: bool = True, **mutability: bool) -> Any:
        # Sage's own join() would compare every two facets of the result.
        facets = [f.join(g, rename_vertices) for f in facet_list(self) for g in facet_list(right)]
        return built_like(self, list(map(set, facets)), **mutability)

    @wraps(method)
    def plain(self: Any, *arguments: Any, **keywords: Any) -> Any:
        result = method(self, *arguments, **keywords)
        if isinstance(result, SimplicialComplex) and not isinstance(result, cls):
            return self._derived(result, result.is_immutable())
        return result

    @wraps(method)
    def with_mutability(self: Any, *arguments: Any, **keywords: Any) -> Any:
        named, immutable = split_mutability(method, (self, *arguments), keywords)
        run = join if method is SimplicialComplex.join else method
        result = run(**named, **mutability_keyword(method, immutable))
        if run is join or not isinstance(result, SimplicialComplex):
            return result
        if result.dimension() == 1 and method.__name__ in _GLUINGS:
            if any(getattr(part, "_edge_weights", None) for part in named.values()):
                raise new_edges_refusal()
        # Some of Sage's methods ignore the argument, or return the complex itself.
        if immutable is None:
            immutable = result is not self and result.is_immutable()
        # Sage's maps out of the product of a complex with itself rely on the order that Sage gives its vertices.
        is_product = method is SimplicialComplex.product
        if not is_product or self != named["right"]:
            result = self._derived(result, immutable)
        if is_product and type(result) is not type(self):
            return built_like(self, result, immutable=immutable)
        return result

    if method.__name__ in _RELATIVE:
        return _with_checked_arguments(method)
    if method.__name__ in MODULE_METHODS:
        return with_own_modules(method)
    return with_mutability if takes_mutability(method) else plain


def inherits_from_sage(cls: Class) -> Class:
    """Wrap each method that ``cls`` takes from Sage's classes of complexes."""
    for name in {*vars(SimplicialComplex), *vars(GenericCellComplex)}:
        method = inspect.getattr_static(cls, name)
        if inspect.isfunction(method) and method.__module__.startswith("sage."):
            if not name.startswith("_") or name in _OPERATORS:
                setattr(cls, name, _wrapped(method, cls))
    return cls
