r"""
The weights in an edge list, as exact numbers

EXAMPLES::

    sage: from sage_forests.files.tables.numbers import exact_numbers, with_values
    sage: exact_numbers(['1.250,5', '1e-1'], [1, 2], ';')
    [2501/2, 1/10]
    sage: with_values("a b {'colour': 'red, dark', 'weight': np.float64(0.1)}\nb c {}", 'weight')
    ('a b "0.1"\nb c \n', True)
"""

import re
from fractions import Fraction
from functools import cache
from itertools import compress, repeat
from operator import is_
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ...support.arguments import quoted
from ..source import FileError

# A dictionary follows a separator, and ends its line. The plain form is that of nearly every line.
_REST = r"""(?:(?<=[ \t,;]\{)|(?<=[ \t,;]"\{))(?=\}|['"\d][^:\n]{0,200}:)(.{0,9999}\}"?)[ \t,;]*(?=\n)"""
_PLAIN_REST = r"(?<= \{)(?:'%s': ([-+.e0-9]+))?\}(?=\n)"
DICTIONARY = re.compile(r"\{" + _REST)
_VALUE = r"""(?i)(?:^|, *)['"]+%s['"]+ *: *([^,(}]*(?:\([^)]*\))?[^,}]*)"""
_INNER = re.compile(r"\{[^{}]*\}")
_CALL = re.compile(r"[\w.]*(?:float|int|Decimal|Fraction)\d*\((.*)\)")
# Thousands may be grouped, by a space or by the mark that is not the decimal one.
_NUMBER = (
    r"[-+]?(?:(?=[{0}]?[0-9])(?:[0-9]{{0,1000}}|[1-9][0-9]{{0,2}}(?:[{1}' \xa0\u202f][0-9]{{3}}){{1,300}})"
    r"(?:[{0}][0-9]{{0,1000}})?(?:[eE][-+]?[0-9]{{1,4}})?|[0-9]{{1,1000}} ?/ ?[1-9][0-9]{{0,1000}})"
)
_NUMBERS = {mark: re.compile(_NUMBER.format(mark, other)) for mark, other in (".,", ",.")}
_POWERS = [Integer(10**k) for k in range(100)]


def is_number(cell: str) -> bool:
    """Return whether a cell spells a number with either decimal mark."""
    return cell.isdecimal() or any(number.fullmatch(cell) for number in _NUMBERS.values())


def is_amount(cell: str) -> bool:
    """Return whether a cell spells a number, perhaps with more, as in ``50%``, ``$5``, ``3 km``, ``(3)`` or ``w=3``."""
    return is_number(
        re.sub(r"^(?:[$€£¥(\[]|\w+ ?=) ?| ?(?:[%$€£¥)\]]|[^\W\d]{1,3}(?:/\w)?)$", "", cell)
    )


def _exact(cell: str, mark: str) -> Any:
    whole, _, decimals = cell.partition(mark)
    if len(cell) < 100 and (digits := whole + decimals).isdecimal():  # nearly every weight
        number = Integer(int(digits)) / _POWERS[len(decimals)]
        return number if decimals.strip("0") else number.numerator()
    if not _NUMBERS[mark].fullmatch(cell):
        return None
    number = Fraction(re.sub(rf"[^-+/0-9eE{mark}]", "", cell).replace(",", "."))
    return Rational(number.as_integer_ratio()) if number.denominator > 1 else Integer(int(number))


def exact_numbers(cells: list[str], lines: list[int], separator: str) -> list[Integer | Rational]:
    """Return the weights in a column. ``1,500`` could have either decimal mark, so the first clear cell decides."""
    text, mark = "\n".join(cells), "."
    if "," in text or re.search(r"\.[0-9]{3}\.", text):
        fitting = ("".join(own for own in ".," if _NUMBERS[own].fullmatch(c)) for c in cells)
        mark = next((own for own in fitting if len(own) == 1), "")
    # A spreadsheet takes semicolons because its commas are decimal ones.
    for cell in filter(is_number, cells) if not mark and separator != ";" else ():
        if "," in cell:
            cause = f"the comma in the weight {quoted(cell)} may mark decimals or thousands"
            advice = "save the file with decimal points, and without grouped digits"
            raise FileError(f"{cause}; {advice}", lines[cells.index(cell)])
    exact = cache(_exact) if 2 * len(set(some := cells[:10_000])) < len(some) else _exact
    weights = list(map(exact, cells, repeat(mark or ",")))
    for cell in compress(cells, map(is_, weights, repeat(None))):
        cause = f"the weight {quoted(cell)} is no number" if cell else "the weight is missing"
        advice = "give every edge one, or read none with weight=False"
        raise FileError(f"{cause}; {advice}", lines[cells.index(cell)])
    return weights


def with_values(text: str, key: str) -> tuple[str, bool]:
    """Replace each dictionary of networkx by its value at a key, and say if any has one. Nothing is evaluated."""
    parts = re.split(rf"\{{(?:{_PLAIN_REST % re.escape(key)}|{_REST})", text + "\n")
    search, has_values = re.compile(_VALUE % re.escape(key)).search, any(parts[1::3])
    for k in compress(range(2, len(parts), 3), parts[2::3]):
        entries = parts[k]
        while "{" in entries and _INNER.search(entries):  # Its keys are not those of the edge.
            entries = _INNER.sub("...", entries)
        value = match[1].strip() or "?" if (match := search(entries)) else ""
        if call := _CALL.fullmatch(value):  # The arguments of Fraction(1, 3) are its two parts.
            value = call[1].replace(",", "/")
        opening = "" if parts[k - 2].endswith('"') else '"'
        parts[k] = opening + value.replace('"', "").strip("'") + '"'
        has_values |= bool(value)
    return "".join(filter(None, parts)), has_values
