r"""
The stored form of the package's objects

Every pickle that the package writes is a call to :func:`restore` with a format
version, a kind, and faces or matrix entries. It names no other function or
class of the package, so the inner layout is free to change. The kinds are
listed on the manual's page on file formats.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: function, arguments = ForestComplex([[1, 2], [2, 3]]).__reduce__()
    sage: arguments
    (3, 'simplicial complex', [1, 2, 3], [(0, 1), (1, 2)], False, None, None)
    sage: function(4, *arguments[1:])
    Traceback (most recent call last):
    ...
    ValueError: this simplicial complex was saved in format 4, and this release of
    sage-forests reads formats up to 3: upgrade the package
"""

from __future__ import annotations

import pickle
import warnings
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from copy import deepcopy
from typing import Any

FORMAT_VERSION = 3
# The kind of an object, and its data.
StoredForm = tuple[Any, ...]
_builders: dict[str, Callable[..., Any]] = {}
# An attribute may lead back to its owner, which must not try its attributes again.
_on_trial: ContextVar[bool] = ContextVar("on_trial", default=False)


def register(builders: Mapping[str, Callable[..., Any]]) -> None:
    """Say which function rebuilds each of some kinds. Importing the package registers all."""
    _builders.update(builders)


def stored(kind: str, *data: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """Return the value of ``__reduce__`` for an object of this kind."""
    return restore, (FORMAT_VERSION, kind, *data)


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild a stored object. Saved files refer to this function by name: it must not move."""
    # Later formats only add optional data, so the same builders serve all.
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"this {kind} was saved in format {version!r}, and this release of sage-forests "
            f"reads formats up to {FORMAT_VERSION}: upgrade the package"
        )
    if kind not in _builders:
        raise ValueError(f"cannot restore an object of the unknown kind {kind!r}")
    return _builders[kind](*data)


def _can_be_saved(name: str, value: Any) -> bool:
    if _on_trial.get():
        return False
    token = _on_trial.set(True)
    try:
        pickle.dumps(value, 2)  # the protocol of Sage's save()
        return True
    except Exception as error:
        warnings.warn(f"the attribute {name!r} is not saved: {error}", stacklevel=2)
        return False
    finally:
        _on_trial.reset(token)


class Storable:
    """An object that is saved as its ``_stored_form_()``, and the attributes that a user has set."""

    def _stored_form_(self) -> StoredForm:
        """Return the kind and the data."""
        raise NotImplementedError

    def _is_own_(self, name: str) -> bool:
        """Return whether an attribute belongs to Sage or to the package."""
        return name.startswith("_") or hasattr(type(self), name)

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        # Whoever says how a subclass is saved says how it is copied, as anywhere in Python.
        if not _is_stored_by_us(cls) and cls.__deepcopy__ is Storable.__deepcopy__:
            cls.__deepcopy__ = None  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: v for name, v in _attributes(self).items() if _can_be_saved(name, v)}
        return (*stored(*self._stored_form_()), *([state] if state else []))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        twin = memo[id(self)] = restore(FORMAT_VERSION, *deepcopy(self._stored_form_(), memo))
        for name, value in _attributes(self).items():
            try:
                setattr(twin, name, deepcopy(value, memo))
            except Exception:  # such as an open file
                setattr(twin, name, value)
        return twin


def _is_stored_by_us(cls: Any) -> bool:
    return cls.__reduce__ is Storable.__reduce__ and cls.__reduce_ex__ is object.__reduce_ex__


def _attributes(owner: Storable) -> dict[str, Any]:
    return {name: value for name, value in vars(owner).items() if not owner._is_own_(name)}
