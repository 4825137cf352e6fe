r"""
What bracketed text is parsed into: lists, dictionaries, calls and tokens

EXAMPLES::

    sage: from sage_forests.files.formats.values import Bare, vertex
    sage: vertex(Bare('7.0'), tuples=False), vertex('7.0', tuples=False)
    (7, '7.0')
"""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...boundary.labels import Vertex
from ...support.arguments import quoted
from ..labels import Padded, label
from ..source import FileError

_CONTAINERS = (
    "Set AsSet List Immutable Simplex EdgeView array asarray frozenset list set sorted tuple tensor"
)
_SCALARS = r"Integer|ZZ|str_|float(?:32|64)|int|u?int(?:8|16|32|64)"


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
            raise FileError(f"the name {quoted(key)} is used twice", getattr(value, "line", None))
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
        function, arguments = function_of(value) or "", value.arguments
        if function in ("rec", "dict") and not arguments:
            return value.keywords
        is_list = bool(arguments) and isinstance(arguments[0], (list, Call))
        is_known = function in _CONTAINERS.split() if is_list else re.fullmatch(_SCALARS, function)
        if not is_known or not 0 < len(arguments) < 2 + ("array" in function):  # array(rows, int)
            break
        value = arguments[0]
    return value


def has_lists(value: Any) -> bool:
    """Return whether a value is a list that holds a list."""
    items = map(opened, value) if isinstance(value, list) else ()
    return any(isinstance(item, (list, dict, Call)) for item in items)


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
    if isinstance(item, Bare) and item in ("null", "None", "true", "false"):
        raise ValueError(f"a vertex is missing: {item} is not a vertex")
    return label(str(item)) if isinstance(item, Bare) else item
