r"""
The stored form of the package's objects

Every pickle that the package writes is a call to :func:`restore` with a format
version, a kind, and faces or matrix entries. It names no other function or
class of the package, so the inner layout is free to change. The kinds are
listed on the manual's page on file formats.

Attributes that a user has set follow as the state. One that needs code from elsewhere, which may be
gone when the file is opened, is *sealed* in a pickle of its own, so that it can only lose itself.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: function, arguments = ForestComplex([[1, 2], [2, 3]]).__reduce__()
    sage: arguments
    (4, 'simplicial complex', [1, 2, 3], [(0, 1), (1, 2)], False, None, None)
    sage: function(5, *arguments[1:])
    Traceback (most recent call last):
    ...
    ValueError: this simplicial complex was saved in format 5, and this release of
    sage-forests reads formats up to 4: upgrade the package
"""

from __future__ import annotations

import io
import pickle
import warnings
from collections.abc import Callable, Mapping
from copy import deepcopy
from types import BuiltinFunctionType, FunctionType
from typing import Any

from sage.misc.persist import SageUnpickler

FORMAT_VERSION = 4
# The kind of an object, and its data.
StoredForm = tuple[Any, ...]
_builders: dict[str, Callable[..., Any]] = {}
_ALWAYS_THERE = ("builtins", "copyreg", "_codecs", "sage", "sage_forests")
# Stands for an attribute that did not come back.
_LOST = object()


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


class _Sealed(pickle.Pickler):
    """The pickle of one attribute. It leaves the package's objects, its owner too, to the outer one."""

    def __init__(self, owner: Storable, name: str, value: Any) -> None:
        self.owner, self.name, self.needs_other_code = owner, name, False
        self.objects: list[Storable] = []
        stream = io.BytesIO()
        super().__init__(stream, 2)  # the protocol of Sage's save()
        self.dump(value)
        self.content = stream.getvalue()

    def persistent_id(self, value: Any) -> int | None:
        if value is not self.owner and not _is_stored_by_us(type(value)):
            return None
        pickle.dumps(value._stored_form_(), 2)  # fails for vertices that cannot be saved
        self.objects.append(value)
        return len(self.objects) - 1

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, (type, FunctionType, BuiltinFunctionType)):
            self.needs_other_code |= str(value.__module__).split(".")[0] not in _ALWAYS_THERE
        return NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("attribute", self.name, self.content, self.objects)


def _opened(content: bytes, objects: list[Storable]) -> Any:
    return SageUnpickler(io.BytesIO(content), persistent_load=objects.__getitem__).load()


def _attribute(name: str, content: bytes, objects: list[Storable]) -> Any:
    try:
        return _opened(content, objects)
    except Exception as error:
        warnings.warn(f"the saved attribute {name!r} is not loaded: {error}", stacklevel=2)
        return _LOST


register({"attribute": _attribute})


def _state(owner: Storable) -> dict[str, Any]:
    state = {}
    for name, value in _attributes(owner).items():
        try:
            sealed = _Sealed(owner, name, value)
            _opened(sealed.content, sealed.objects)
        except Exception as error:
            warnings.warn(f"the attribute {name!r} is not saved: {error}", stacklevel=3)
        else:
            state[name] = sealed if sealed.needs_other_code else value
    return state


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
        state = _state(self)
        return (*stored(*self._stored_form_()), *([state] if state else []))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if value is not _LOST})

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        twin = memo[id(self)] = restore(FORMAT_VERSION, *deepcopy(self._stored_form_(), memo))
        for name, value in _attributes(self).items():
            try:
                setattr(twin, name, deepcopy(value, memo))
            except Exception:  # such as an open file
                setattr(twin, name, value)
        return twin


def _is_stored_by_us(cls: Any) -> bool:
    if not issubclass(cls, Storable):
        return False
    return cls.__reduce__ is Storable.__reduce__ and cls.__reduce_ex__ is object.__reduce_ex__


def _attributes(owner: Storable) -> dict[str, Any]:
    return {name: value for name, value in vars(owner).items() if not owner._is_own_(name)}
