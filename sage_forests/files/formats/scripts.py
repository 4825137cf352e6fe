r"""
What the readers of scripts share: statements, and the refusal of a list that is changed afterwards

EXAMPLES::

    sage: from sage_forests import read_complex
    sage: path = tmp_filename(); _ = open(path, 'w').write('F = [[1, 2]]\nprint(F)\nF.append([2, 3])\n')
    sage: read_complex(path)
    Traceback (most recent call last):
    ...
    ValueError: ..., line 3: the script changes the list 'F', ...
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import NoReturn

from ..source import FileError, Found, Source

_ANY_STATEMENT = re.compile(r"\s*([^;\n]*)[;\n]?")
_CHANGE = re.compile(
    r"(?m)(?:^|[;:]|\bdo\b|\bthen\b)[^\S\n]*(\w+)\s*(?:\[[^\n=]*\]|\([^\n=]*\))?\s*[-+*|&:]?=(?!=)"
    r"|\b(\w+)(?:\[[^\]\n]*\])?\.(?:add|append|clear|delete|discard|extend|insert|pop|remove|update)"
    r"|(?:\b(?:Add|Append|Apply|Remove|Subtract|Unite|Intersect|Unbind|Prepend)\w*|\w!)[(\[]\s*(\w+)"
    r"|\bdel +(\w+)\[|[iI]deal\s*\(?\s*(\w+)"
)


def statements(text: str, known: re.Pattern[str]) -> Iterator[tuple[re.Match[str], int]]:
    """Yield each statement, with the line of its last group. One that is not ``known`` is its own one group."""
    at, line = 0, 1
    while at < len(text) and (match := known.match(text, at) or _ANY_STATEMENT.match(text, at)):
        yield match, line + text.count("\n", at, match.start(match.re.groups))
        line, at = line + match[0].count("\n"), match.end()


def _refuse(name: str, line: int) -> NoReturn:
    raise FileError(
        f"the script changes the list {name!r}, or makes an ideal of it, and nothing is evaluated; "
        "save the facets that the program computes",
        line,
    )


def unless_changed(found: list[Found], text: str, source: Source) -> list[Found]:
    """Let those lists refuse to be read that a script changes after their definition."""
    code, lines, line, at = re.sub(r"(?<!\S)(?:#|//).*", "", text), dict[str, list[int]](), 1, 0
    for match in _CHANGE.finditer(code) if source.format is None else ():
        line, at = (
            line + code.count("\n", at, match.start(group := match.lastindex or 0)),
            match.start(group),
        )
        lines.setdefault(match[group], []).append(line)
    # The first mention from the line of a list on is its own definition.
    later = ([k for k in lines.get(own.name or "", ()) if k >= (own.line or 0)] for own in found)
    return [
        own._replace(facets=partial(_refuse, str(own.name), changes[1])) if changes[1:] else own
        for own, changes in zip(found, later, strict=True)
    ]
