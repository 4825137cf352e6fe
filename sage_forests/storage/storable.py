r"""
The base classes of the objects that can be saved

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: T = forest_complexes.Bipyramid().rooted_forest()
    sage: T._note = 'mine'
    sage: copy(T) is T, loads(dumps(T)) == T, loads(dumps(T))._note
    (True, True, 'mine')
"""

from __future__ import annotations

from collections.abc import Hashable
from copy import deepcopy
from functools import cached_property
from typing import Any

from sage.structure.sage_object import SageObject

from ..support.internals import is_kept_by_sage
from ..types import FilePath
from . import BUILDERS, StoredForm, stored
from .attributes import loaded_state, saved_state


class Storable:
    """An object that is saved as its ``_stored_form_()``, and the attributes that a user has set."""

    # The attributes that the package sets, and which the stored form gives back.
    _own_names_: tuple[str, ...] = ()

    def _stored_form_(self) -> StoredForm:
        """Return the kind and the data."""
        raise NotImplementedError

    def _is_own_(self, name: str) -> bool:
        """Return whether an attribute belongs to the package."""
        return name in self._own_names_

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        # A subclass that defines how it is pickled is copied in the same way, as is usual in Python.
        for name in () if _is_stored_by_us(cls) else ("__copy__", "__deepcopy__"):
            if getattr(cls, name) is getattr(Storable, name):
                setattr(cls, name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        state = _state(self)
        return (*stored(*self._stored_form_()), *([state] if state else []))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(loaded_state(state))

    def __copy__(self) -> Any:
        kind, *data = self._stored_form_()
        twin = BUILDERS[kind](*data)
        vars(twin).update(_attributes(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        kind, *data = deepcopy(self._stored_form_(), memo)
        twin = memo[id(self)] = BUILDERS[kind](*data)
        for name, value in _attributes(self).items():
            try:
                vars(twin)[name] = deepcopy(value, memo)
            except Exception:  # such as an open file
                vars(twin)[name] = value
        return twin

    def save(self, filename: FilePath | None = None, compress: bool = True) -> None:
        r"""
        Save the object with its attributes. If one of them cannot be saved, the file stays as it was.

        EXAMPLES::

            sage: from sage_forests import ForestComplex
            sage: X, path = ForestComplex([[1, 2]]), tmp_filename(ext='.sobj')
            sage: X.rule = 'none'; X.save(path)
            sage: X.rule = lambda: 0; X.save(path)
            Traceback (most recent call last):
            ...
            PicklingError: the attribute 'rule' cannot be saved: ...
            sage: load(path).rule
            'none'
        """
        _state(self)  # Sage empties the file before it pickles.
        SageObject.save(self, filename and str(filename), compress)


def _is_stored_by_us(cls: Any) -> bool:
    if not issubclass(cls, Storable):
        return False
    return cls.__reduce__ is Storable.__reduce__ and cls.__reduce_ex__ is object.__reduce_ex__


class Value(Storable, SageObject):
    """An immutable object. Two of one class are equal when their ``_identity()`` is."""

    def _identity(self) -> Hashable:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._identity() == other._identity()

    @cached_property
    def _hash(self) -> int:
        return hash(self._identity())

    def __hash__(self) -> int:
        return self._hash

    def __copy__(self) -> Value:
        return self

    def __deepcopy__(self, memo: Any) -> Value:
        return self


def _attributes(owner: Storable) -> dict[str, Any]:
    """Return the attributes that are no cache, and belong neither to Sage nor to the package."""
    return {
        name: value
        for name, value in vars(owner).items()
        if not owner._is_own_(name)
        and not is_kept_by_sage(owner, name)
        and not isinstance(getattr(type(owner), name, None), cached_property)
    }


def _state(owner: Storable) -> dict[str, Any]:
    def form_of(value: Any) -> StoredForm | None:
        if value is owner:
            return ()
        return value._stored_form_() if _is_stored_by_us(type(value)) else None

    return saved_state(_attributes(owner), form_of)
