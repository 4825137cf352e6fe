r"""
Checking simple arguments, and quoting values in messages

EXAMPLES::

    sage: from sage_forests.support.arguments import checked_integer
    sage: checked_integer(-2, 'size')
    Traceback (most recent call last):
    ...
    ValueError: size must be an integer that is at least 0, not -2
"""

import sys
import warnings
from contextlib import suppress
from operator import index
from types import FrameType
from typing import Any

from gmpy2 import is_prime
from sage.categories.sets_cat import Sets
from sage.structure.parent import Parent

# The most characters of a value that a message quotes.
_LONGEST_QUOTE = 120
_INNER_MODULES = ("sage_forests", "contextlib", "functools")


def quoted(value: Any) -> str:
    """Return the ``repr`` of a value, on one line and cut to a readable length."""
    text = " ".join(repr(value).splitlines())
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def bad_argument(name: str, wanted: str, value: Any) -> ValueError:
    """Return the error for an argument that is not what is ``wanted``."""
    return ValueError(f"{name} must be {wanted}, not {quoted(value)}")


def counted(number: int, noun: str) -> str:
    """Return the number followed by the noun, in the plural where it needs one."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _is_inner(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").partition(".")[0] in _INNER_MODULES


def warn(message: str) -> None:
    """Issue a ``UserWarning`` for the user's own line, however deep in the package the caller is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and _is_inner(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def checked_integer(value: Any, name: str, least: int | None = 0) -> int:
    """Return ``value`` as a Python integer, or raise an error that names it."""
    with suppress(TypeError):
        if not isinstance(value, bool) and (least is None or index(value) >= least):
            return index(value)
    bound = "" if least is None else f" that is at least {least}"
    raise ValueError(f"{name} must be an integer{bound}, not {quoted(value)}")


def optional_integer(value: Any, name: str, least: int | None = 0) -> int | None:
    """Return ``None`` or a :func:`checked_integer`."""
    return None if value is None else checked_integer(value, name, least)


def checked_flag(value: Any, name: str) -> bool:
    """Return an argument that must be ``True`` or ``False``."""
    if value not in (True, False):
        raise ValueError(f"{name} must be True or False, not {quoted(value)}")
    return bool(value)


def is_iterable(value: Any) -> bool:
    """Return whether a value has members. Python would try Sage's parents by indexing them."""
    if isinstance(value, Parent):
        return hasattr(type(value), "__iter__") and value not in Sets().Infinite()
    with suppress(TypeError):
        iter(value)
        return True
    return False


def optional_prime(value: Any) -> int | None:
    """Return ``None`` or a prime number."""
    with suppress(ValueError):
        number = optional_integer(value, "prime")
        if number is None or is_prime(number):  # Sage's test needs the main thread
            return number
    raise ValueError(f"prime must be a prime number, not {quoted(value)}")
