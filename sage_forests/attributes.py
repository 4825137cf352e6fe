r"""
Saving the attributes that a user has set on one of the package's objects

They are pickled as Python does it, so that what they share stays shared. There is one exception. A class
of the user's own may be gone when the file is opened. So the attributes that need such a class, and refer
to none of the package's objects, are *sealed* together in a pickle within the pickle. If that cannot be
read, they are all that is lost.

EXAMPLES::

    sage: import numpy
    sage: from sage_forests import ForestComplex
    sage: X, Y = ForestComplex([[1]]), ForestComplex([[2]])
    sage: X.signal = Y.signal = numpy.zeros(3r)
    sage: A, B = loads(dumps([X, Y]))
    sage: A.signal is B.signal
    True
"""

from __future__ import annotations

import io
import pickle
import sys
from collections.abc import Callable
from pathlib import PurePath
from types import BuiltinFunctionType, FunctionType
from typing import Any

from sage.misc.persist import SageUnpickler

from .support.arguments import warn

# The pickle protocol that Sage's save() uses.
_PROTOCOL = 2
# The key of the sealed attributes in a state. No attribute of a user's begins with a space.
_SEALED = " sealed"
# Stands for an attribute of format 4 that did not come back.
_LOST = object()


def _is_users(module: str) -> bool:
    """Return whether a module is neither part of Python or Sage, nor an installed library."""
    package = module.partition(".")[0]
    if package in ("sage", "sage_forests") or package in sys.stdlib_module_names:
        return False
    folders = PurePath(getattr(sys.modules.get(package), "__file__", None) or "").parts
    return package == "__main__" or {"site-packages", "dist-packages"}.isdisjoint(folders)


class _Pickle(pickle.Pickler):
    """
    A pickle, as bytes in ``content``, in which numbers stand for the objects that are ``left_out``.

    ``met`` holds all the other objects that were pickled, keyed by their ``id()``.
    """

    def __init__(self, value: Any, leaves_out: Callable[[Any], bool]) -> None:
        self._leaves_out, self.needs_users_code = leaves_out, False
        self.left_out: list[Any] = []
        self.met: dict[int, Any] = {}
        stream = io.BytesIO()
        super().__init__(stream, _PROTOCOL)
        self.dump(value)
        self.content = stream.getvalue()

    def persistent_id(self, value: Any) -> int | None:
        if type(value) in (int, float, str, bytes, bool, type(None)):
            return None
        if self._leaves_out(value):
            self.left_out.append(value)
            return len(self.left_out) - 1
        self.met[id(value)] = value
        if _is_code(value):
            self.needs_users_code |= _is_users(value.__module__ or "builtins")
        return None


class _Sealed:
    """The ``attributes`` that are sealed together. They are pickled as a call of ``stored``."""

    def __init__(self, attributes: dict[str, Any], stored: tuple[Any, ...]) -> None:
        self.attributes, self._stored = attributes, stored

    def __reduce__(self) -> tuple[Any, ...]:
        return self._stored


def _opened(content: bytes, objects: list[Any]) -> Any:
    return SageUnpickler(io.BytesIO(content), persistent_load=objects.__getitem__).load()


def saved_state(
    owner: Any,
    attributes: dict[str, Any],
    is_ours: Callable[[Any], bool],
    stored: Callable[..., tuple[Any, ...]],
) -> dict[str, Any]:
    """Return the state to pickle. An attribute that would not come back is left out, with a warning."""
    state, sealed = {}, {}
    in_the_open: dict[int, Any] = {}
    for name, value in attributes.items():
        try:
            trial = _Pickle(value, is_ours)
            _opened(trial.content, trial.left_out)
            for other in {id(o): o for o in trial.left_out if o is not owner}.values():
                other._require_storable_()
        except Exception as error:
            warn(f"the attribute {name!r} is not saved: {error}")
            continue
        if trial.needs_users_code and not trial.left_out:
            sealed[name] = value
        else:
            state[name] = value
            in_the_open |= trial.met
    if sealed:
        # An object that the sealed attributes share with the other attributes is stored in the outer
        # pickle.
        inner = _Pickle(sealed, lambda value: id(value) in in_the_open and not _is_code(value))
        state[_SEALED] = _Sealed(sealed, stored(list(sealed), inner.content, inner.left_out))
    return state


def _is_code(value: Any) -> bool:
    """Return whether a value is a class or a function. Those are pickled by name, and so stay shared anyway."""
    return isinstance(value, (type, FunctionType, BuiltinFunctionType))


def opened_attributes(names: list[str], content: bytes, objects: list[Any]) -> dict[str, Any]:
    """Return the sealed attributes of an object, or none of them and a warning."""
    try:
        return _opened(content, objects)
    except Exception as error:
        what = "attribute {} is" if len(names) == 1 else "attributes {} are"
        warn(f"the saved {what.format(', '.join(map(repr, names)))} not loaded: {error}")
        return {}


def opened_attribute(name: str, content: bytes, objects: list[Any]) -> Any:
    """Return one attribute, as format 4 sealed it."""
    try:
        return _opened(content, objects)
    except Exception as error:
        warn(f"the saved attribute {name!r} is not loaded: {error}")
        return _LOST


def loaded_state(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes in a state, which may or may not have been through a pickle."""
    sealed = state.get(_SEALED, {})
    found = {name: v for name, v in state.items() if name != _SEALED and v is not _LOST}
    return found | (sealed.attributes if isinstance(sealed, _Sealed) else sealed)
