r"""
Saving the attributes that a user has set on one of the package's objects

They are pickled as Python does it, so that what they share stays shared. There is one exception. A class
of the user's own may be gone when the file is opened. So the attributes that need such a class, and refer
to none of the package's objects, are *sealed* together in a pickle within the pickle. If that cannot be
read, the object opens without them, with a warning. It keeps their bytes, and saving it again stores those.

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

from ..support.arguments import warn
from . import StoredForm, stored

# The pickle protocol that Sage's save() uses.
_PROTOCOL = 2
# The keys of sealed attributes begin with this. No attribute of a user's begins with a space.
_SEALED = " sealed"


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
    """The pickle of some attributes. ``values`` has them by name, or is ``None`` if it cannot be read."""

    def __init__(self, data: tuple[Any, ...], values: dict[str, Any] | None) -> None:
        self._data, self.values = data, values

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("attributes", *self._data)

    def __deepcopy__(self, memo: Any) -> _Sealed:
        return self


def _opened(content: bytes, objects: list[Any]) -> Any:
    return SageUnpickler(io.BytesIO(content), persistent_load=objects.__getitem__).load()


def saved_state(
    attributes: dict[str, Any], form_of: Callable[[Any], StoredForm | None]
) -> dict[str, Any]:
    """
    Return the state to pickle, or raise an error for an attribute that would not come back.

    ``form_of`` gives the stored form of the package's objects, and ``None`` for any other.
    """
    state, sealed = {}, {}
    in_the_open: dict[int, Any] = {}
    for name, value in attributes.items():
        if isinstance(value, _Sealed):
            state[name] = value
            continue
        try:
            trial = _Pickle(value, lambda part: form_of(part) is not None)
            _opened(trial.content, trial.left_out)
            pickle.dumps(list(map(form_of, trial.left_out)), _PROTOCOL)
        except Exception as error:
            advice = "delete it, or the part of it that cannot be pickled"
            cause = f"the attribute {name!r} cannot be saved: {error}; {advice}"
            raise pickle.PicklingError(cause) from error
        if trial.needs_users_code and not trial.left_out:
            sealed[name] = value
        else:
            state[name] = value
            in_the_open |= trial.met
    if sealed:
        # An object that the sealed attributes share with the other attributes is stored in the outer pickle.
        inner = _Pickle(sealed, lambda value: id(value) in in_the_open and not _is_code(value))
        state[_SEALED] = _Sealed((list(sealed), inner.content, inner.left_out), sealed)
    return state


def _is_code(value: Any) -> bool:
    """Return whether a value is a class or a function. Those are pickled by name, and so stay shared anyway."""
    return isinstance(value, (type, FunctionType, BuiltinFunctionType))


def unsealed(names: list[str], content: bytes, objects: list[Any]) -> _Sealed:
    """Open the sealed attributes of an object, or warn that they stay sealed."""
    values = None
    try:
        values = _opened(content, objects)
    except Exception as error:
        what, listed = "attributes {} are" if names[1:] else "attribute {} is", repr(names)[1:-1]
        advice = "define what is missing, and load again"
        warn(f"the saved {what.format(listed)} not loaded: {error}; {advice}")
    return _Sealed((names, content, objects), values)


def loaded_state(state: dict[str, Any]) -> dict[str, Any]:
    """Return the attributes in a state. Of two with one name, the one that was set later counts."""
    found: dict[str, Any] = {}
    for k, sealed in enumerate(value for value in state.values() if isinstance(value, _Sealed)):
        found |= {f"{_SEALED} {k}": sealed} if sealed.values is None else sealed.values
    return found | {name: value for name, value in state.items() if not isinstance(value, _Sealed)}
