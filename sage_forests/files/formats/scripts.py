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

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from ..source import FileError, Found, Source, line_finder

_CHANGE = re.compile(
    r"(?m)(?:^|[;:]|\bdo\b|\bthen\b)[^\S\n]*(\w+)\s*(?:\[[^\n=]*\]|\([^\n=]*\))?\s*[-+*|&:]?=(?!=)"
    r"|\b(\w+)(?:\[[^\]\n]*\])?\.(?:add|append|clear|delete|discard|extend|insert|pop|remove|update)"
    r"|(?:\b(?:Add|Append|Apply|Remove|Subtract|Unite|Intersect|Unbind|Prepend)\w*|\w!)[(\[]\s*(\w+)"
    r"|\bdel +(\w+)\[|[iI]deal\s*\(?\s*(\w+)"
)
# A second name for a list, for the complex that is made of it, or for each of its facets in turn.
_ALIAS = re.compile(r"(?m)\b(\w+) *(?::?= *(?:\w*Complex\()?| in )(\w+)\)?(?: *[;:]| do\b| *$)")


def statements(
    text: str, known: re.Pattern[str], source: Source
) -> Iterator[tuple[re.Match[str], int]]:
    """Yield the match of each ``known`` statement, with the line of its last group. The others are left out."""
    line_at = line_finder(text)
    for match in re.finditer(rf"{known.pattern}|\s*(?P<other>[^;\n]*)[;\n]?", text, known.flags):
        if match["other"] is None:
            yield match, line_at(match.start(known.groups))
        elif match["other"]:
            source.leave_out(line_at(match.start("other")), match["other"])


def _refuse(name: str | None, line: int) -> NoReturn:
    cause = f"the script changes the list {name!r}, or makes an ideal of it, and nothing"
    raise FileError(f"{cause} is evaluated; save the facets that the program computes", line)


def unless_changed(found: list[Found], text: str, source: Source) -> list[Found]:
    """Let those lists refuse to be read that a script changes after their definition."""
    code, lines = re.sub(r"(?<!\S)(?:#|//).*", "", text), dict[Any, list[int]]()
    line_at, originals = line_finder(code), dict(_ALIAS.findall(code))
    for match in _CHANGE.finditer(code) if source.format is None else ():
        name = match[group := match.lastindex or 0]
        is_in_place = not re.search(r"\w\s*:?=$", match[0])
        for changed in {name, originals.get(name, name) if is_in_place else name}:
            lines.setdefault(changed, []).append(line_at(match.start(group)))
    for k, own in enumerate(found):
        # The first mention from the line of a list on is its own definition.
        if changes := [line for line in lines.get(own.name, ()) if line >= (own.line or 0)][1:]:
            found[k] = own._replace(facets=partial(_refuse, own.name, changes[0]))
    return found
