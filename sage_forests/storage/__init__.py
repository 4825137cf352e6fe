r"""
The stored form of the package's objects

Every pickle that the package writes is a call to :func:`restore` with a format version, a kind, and faces or
matrix entries. It names no other function or class of the package, so the inner layout is free to change.

- :mod:`sage_forests.complexes.restoring` lists the kinds, and builds the object of each.
- ``upgrading`` brings old data into today's format. No other module knows an old format.
- ``storable`` has the base classes of what can be saved.
- ``attributes`` saves the attributes that a user has set.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: function, arguments = ForestComplex([[1, 2], [2, 3]]).__reduce__()
    sage: arguments
    (8, 'simplicial complex', [1, 2, 3], [(0, 1), (1, 2)], False, None, None, None)
    sage: function(9, *arguments[1:])
    Traceback (most recent call last):
    ...
    ValueError: this simplicial complex was saved in format 9, and this release of
    sage-forests reads formats up to 8: upgrade the package
"""

from collections.abc import Callable
from typing import Any

from .upgrading import upgraded_object

# The version of the format that is written. All earlier versions are read.
FORMAT_VERSION = 8
# The kind of an object, and its data.
StoredForm = tuple[Any, ...]
# The function that builds each kind from its data. Importing the package fills this in.
BUILDERS: dict[str, Callable[..., Any]] = {}


def stored(kind: str, *data: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """Return the value of ``__reduce__`` for an object of this kind."""
    return restore, (FORMAT_VERSION, kind, *data)


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild a stored object. Saved files refer to this function by name: it must not move."""
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"this {kind} was saved in format {version!r}, and this release of sage-forests "
            f"reads formats up to {FORMAT_VERSION}: upgrade the package"
        )
    kind, data = upgraded_object(version, kind, data)
    if kind not in BUILDERS:
        raise ValueError(f"cannot restore an object of the unknown kind {kind!r}")
    return BUILDERS[kind](*data)
