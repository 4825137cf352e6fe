r"""
What bracketed text is parsed into: lists, dictionaries, calls and tokens

EXAMPLES::

    sage: from sage_forests.files.formats.values import Bare, vertex
    sage: vertex(Bare('7.0'), tuples=False), vertex('7.0', tuples=False)
    (7, '7.0')
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ...boundary.labels import Vertex
from ...support.arguments import quoted
from ..labels import Padded, label
from ..source import FileError

_CONTAINERS = """Set AsSet List Immutable Simplex EdgeView array asarray frozenset list set sorted tuple
tensor""".split()
_SCALARS = "Integer ZZ int str_ float32 float64".split()
_SCALARS += [f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)]


class Bare(str):
    """A token without quotes, which becomes a label only if it is in a facet."""


class Items(list[Any]):
    """A list that knows its line and its bracket."""

    def __init__(self, line: int, opener: str, items: Iterable[Any] = ()) -> None:
        super().__init__(items)
        self.line, self.opener = line, opener


class Fields(dict[str, Any]):
    """A dictionary that knows its line."""

    def __init__(self, line: int) -> None:
        self.line = line

    def add(self, key: str, value: Any) -> None:
        """Add an entry."""
        if key in self and has_lists([value]):
            line = getattr(value, "line", self.line)
            raise FileError(f"the name {quoted(key)} is used twice", line)
        self[key] = value


class Call(NamedTuple):
    """A function that the text applies."""

    name: str
    arguments: Items
    keywords: Fields
    line: int


def function_of(value: Any) -> str | None:
    """Return the name of the function, without its module, if the value is a call."""
    return value.name.rpartition(".")[2] if isinstance(value, Call) else None


def opened(value: Any) -> Any:
    """Look through the calls that are known only to wrap one list, one number or some fields."""
    while isinstance(value, Call):
        function, arguments = function_of(value), value.arguments
        if function in ("rec", "dict") and not arguments:
            return value.keywords
        is_list = bool(arguments) and isinstance(arguments[0], (list, Call))
        has_type = function in ("array", "asarray") and is_list  # as in array(rows, int)
        if len(arguments) != 1 + (has_type and len(arguments) == 2) or function not in (
            _CONTAINERS if is_list else _SCALARS
        ):
            break
        value = arguments[0]
    return value


def has_lists(value: Any) -> bool:
    """Return whether a value is a list that holds a list."""
    return isinstance(value, list) and any(
        isinstance(opened(item), (list, dict, Call)) for item in value
    )


def vertex(item: Any, tuples: bool) -> Vertex:
    """Return the label that an entry of a facet stands for."""
    kind, item = function_of(item), opened(item)
    if isinstance(item, Items) and tuples:
        is_set = kind in ("frozenset", "Set") or item.opener == "{"
        parts = (vertex(part, tuples) for part in item)
        return (frozenset if is_set else tuple)(int(v) if type(v) is Padded else v for v in parts)
    if isinstance(item, (list, dict)):
        raise ValueError("lists are nested too deep: a facet holds integers, words or tuples")
    if isinstance(item, Call):
        raise ValueError(f"{item.name}(...) is not known to give a vertex; nothing is evaluated")
    if isinstance(item, Bare) and item in ("null", "None"):
        raise ValueError(f"a vertex is missing: found {item}")
    if isinstance(item, Bare) and item in ("true", "false"):
        raise ValueError(f"{item} is not a vertex")
    return label(str(item)) if isinstance(item, Bare) else item
