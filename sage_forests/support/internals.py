r"""
What differs between Sage's versions, and what is read of its private attributes

Sage 10.9 replaced the arguments ``is_mutable`` and ``is_immutable`` of simplicial complexes by ``immutable``. The
package takes all three on every Sage. An argument given by position means what it means to the Sage that is running.

EXAMPLES::

    sage: from sage_forests.support.internals import split_mutability
    sage: split_mutability(SimplicialComplex.link, (None, [0]), {'is_mutable': False})
    ({'self': None, 'simplex': [0]}, True)
    sage: split_mutability(SimplicialComplex.link, (None, [0]), {'immutable': False})[1]
    False
"""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from stat import S_IMODE, S_ISREG
from typing import Any
from weakref import finalize

from sage.misc.classcall_metaclass import typecall
from sage.misc.lazy_attribute import _lazy_attribute
from sage.misc.temporary_file import atomic_write
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial import polynomial_ring_constructor
from sage.structure.unique_representation import CachedRepresentation
from sage.topology.cubical_complex import Cube
from sage.topology.simplicial_complex import Simplex, SimplicialComplex
from sage.topology.simplicial_set import SimplicialSet_finite

_signature = cache(inspect.signature)


def takes_mutability(function: Callable[..., Any]) -> bool:
    """Return whether a function of Sage has an argument for mutability."""
    return not {"immutable", "is_mutable"}.isdisjoint(_signature(function).parameters)


def split_mutability(
    function: Callable[..., Any], arguments: Sequence[Any], keywords: Mapping[str, Any]
) -> tuple[dict[str, Any], bool | None]:
    """Return the other arguments of a call by name, and whether it asks for immutability."""
    named = dict(keywords)
    asked = {k: named.pop(k) for k in ("immutable", "is_mutable", "is_immutable") if k in named}
    named = dict(_signature(function).bind(*arguments, **named).arguments)
    asked |= {k: named.pop(k) for k in ("immutable", "is_mutable", "is_immutable") if k in named}
    wishes = [bool(v) != (k == "is_mutable") for k, v in asked.items() if v is not None]
    if asked.get("immutable") is not None and len(set(wishes)) > 1:
        raise ValueError(f"these arguments contradict each other: {asked}")
    return named, any(wishes) if wishes else None


def mutability_keyword(function: Callable[..., Any], immutable: bool | None) -> dict[str, bool]:
    """Return the keyword argument that asks a function of the running Sage for an immutable or a mutable result."""
    if immutable is None:
        return {}
    if "immutable" in _signature(function).parameters:
        return {"immutable": immutable}
    return {"is_mutable": not immutable}


def facet_list(complex_: Any) -> Any:
    """Return a simplicial complex's own list of facets; each change of it binds a new one."""
    return vars(complex_).get("_facets")


def replace_facets(complex_: SimplicialComplex, facets: Iterable[Iterable[Any]]) -> None:
    """Give a new complex other facets on the same vertices, in half the time of its constructor."""
    place = complex_._vertex_to_index.__getitem__
    complex_._facets = [Simplex(sorted(facet, key=place)) for facet in facets] or complex_._facets


def vertex_numbering(complex_: SimplicialComplex) -> dict[Any, int]:
    """Return the numbers by which Sage orders the vertices of a face."""
    return complex_._vertex_to_index


def ordered_cells(complex_: SimplicialComplex, dimension: int) -> list[Any]:
    """Return the faces of one dimension in the order of Sage's chain complex."""
    return complex_._n_cells_sorted(dimension)


def places_in_ambient_complex(subcomplex: Any) -> tuple[Any, Mapping[int, Iterable[int]]]:
    """Return the `\\Delta`-complex or simplicial set that a subcomplex came from, and its cells' positions there."""
    for ambient, places in (getattr(subcomplex, "_is_subcomplex_of", None) or {}).items():
        return ambient, places
    if not isinstance(subcomplex, SimplicialSet_finite) or not hasattr(subcomplex, "ambient_space"):
        return None, {}
    ambient = subcomplex.ambient_space()
    return ambient, {d: map(ambient.n_cells(d).index, own) for d, own in subcomplex.cells().items()}


def combinatorial_faces(polytope: Any, dimension: int) -> Iterable[Any]:
    """Return the proper faces of one dimension of a ``CombinatorialPolyhedron``. Sage has renamed the method."""
    return (getattr(polytope, "face_generator", None) or polytope.face_iter)(dimension)


def custom_name(thing: Any) -> str | None:
    """Return the name that ``rename()`` gave, if any."""
    return getattr(thing, "_SageObject__custom_name", None) or getattr(thing, "__custom_name", None)


def named(thing: Any, name: str | None) -> Any:
    """Give an object its name, if it has one, and return it."""
    if name is not None:
        thing.rename(name)
    return thing


def typeset_polynomial_ring(base: Any, names: list[str], forms: list[str]) -> Any:
    """
    Return a polynomial ring whose variables have these ``forms`` in LaTeX, unless the ring exists already.

    Sage has no argument for the forms, and shares one ring among all who ask for the same names. The forms
    of a ring that exists stay, since they belong to the user or to an earlier result.
    """
    existing = list(polynomial_ring_constructor._cache.values())
    ring = polynomial_ring_constructor.PolynomialRing(base, len(names), names)
    # A division by an integer leads to a second ring, which must live as long as the first.
    for own in (ring, (ring.one() / 2).parent()) if base is ZZ else (ring,):
        if not any(other is own for other in existing):
            own._latex_names = forms
            if own is not ring:
                finalize(ring, id, own)
    return ring


def is_kept_by_sage(owner: Any, attribute: str) -> bool:
    """Return whether Sage has set an attribute, for its own bookkeeping or as a cache."""
    return (
        attribute in ("_default_filename", "_facade_for", "_list", "__cached_methods")
        or attribute.startswith("_cache_")
        or type(vars(owner)[attribute]).__module__ == "sage.misc.cachefunc"
        or isinstance(inspect.getattr_static(type(owner), attribute, None), _lazy_attribute)
    )


def unchecked_cube(intervals: tuple[tuple[int, int], ...]) -> Cube:
    """Return the cube on intervals that are known to be right, in a fifth of the time of its constructor."""
    cube = Cube.__new__(Cube)
    cube._Cube__tuple = intervals
    cube._Cube__nondegenerate = [k for k, (low, high) in enumerate(intervals) if low < high]
    return cube


def construction(instance: Any) -> tuple[type, Sequence[Any], dict[str, Any]]:
    """Return the class, the arguments and the keywords under which Sage has cached an object."""
    return instance._reduction


def in_the_cache(cls: type, arguments: Sequence[Any], keywords: Mapping[str, Any]) -> Any:
    """Return the instance that Sage has cached for these arguments, or ``None``."""
    try:
        return CachedRepresentation.__classcall__.cached(cls, *arguments, **keywords)
    except KeyError:
        return None


def outside_the_cache(
    cls: type, arguments: Sequence[Any], keywords: Mapping[str, Any], again: tuple[Any, Any]
) -> Any:
    """Return a new instance of a cached class. It is saved as the call ``again[0](again[1])``."""
    instance = typecall(cls, *arguments, **keywords)
    instance._reduction = again[0], (again[1],), {}
    return instance


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file through Sage's ``atomic_write``. One that exists keeps its permissions and its owners."""
    old = path.stat() if path.exists() else None
    if old is not None and not S_ISREG(old.st_mode):
        raise ValueError(f"{str(path)!r} is not a regular file, and is not replaced")
    try:
        # The draft is closed here, since Sage would leave it behind if the disk filled up as it flushed.
        with atomic_write(path, mode=0o600 if old else 0o666, binary=True) as draft, draft:
            draft.write(content)
            draft.flush()
            os.fsync(draft.fileno())
            if old:
                for owners in ((-1, old.st_gid), (old.st_uid, -1)):
                    with suppress(OSError):
                        os.fchown(draft.fileno(), *owners)
                os.fchmod(draft.fileno(), S_IMODE(old.st_mode))
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None


def add_show_options(picture: Any, options: Mapping[str, Any]) -> None:
    """Make a picture remember options for its ``show()``."""
    picture._set_extra_kwds({**(picture._extra_kwds or {}), **options})
