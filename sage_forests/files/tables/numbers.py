r"""
The weights in an edge list, as exact numbers

EXAMPLES::

    sage: from sage_forests.files.tables.numbers import attributes, exact_numbers
    sage: exact_numbers(['1.250,5', '1e-1'], [1, 2], ';')
    [2501/2, 1/10]
    sage: attributes(["{'colour': 'red, dark', 'weight': np.float64(0.1)}", '{}'], 'weight')
    ['0.1', '']
"""

from __future__ import annotations

import re

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ...support.arguments import quoted
from ..source import FileError

_DICTIONARY = re.compile(
    r"""(?m)^([^{#%\n][^{\n]*)(?<=[ \t,;])"?(\{(?:['"\d][^:\n]*:.*)?\})"?[ \t,;]*$"""
)
_VALUE = r"""(?i)[{{,]\s*['"]{}['"]\s*:\s*(?:[\w.]*(?:float|int|Decimal|Fraction)\d*\((.*?)\)|([^,}}]*))"""
# Thousands may be grouped, by a space or by the mark that is not the decimal one.
_NUMBERS = {
    mark: re.compile(
        rf"([-+]?)([0-9]{{0,1000}}|[1-9][0-9]{{0,2}}(?:[{other}' \xa0\u202f][0-9]{{3}}){{1,300}})"
        rf"(?:[{mark}]([0-9]{{0,1000}}))?(?:[eE]([-+]?[0-9]{{1,4}}))?"
    )
    for mark, other in (".,", ",.")
}
_FRACTION = re.compile(r"([-+]?[0-9]{1,1000}) ?/ ?([1-9][0-9]{0,1000})")


def _exact_number(text: str, mark: str) -> Integer | Rational | None:
    """Return the number that a cell spells with this decimal mark, or ``None``."""
    whole, _, decimals = text.partition(mark)
    if len(text) < 100 and (whole + decimals).isdecimal():  # nearly every weight
        above, below = int(whole + decimals), 10 ** len(decimals)
    elif match := _NUMBERS[mark].fullmatch(text):
        sign, whole, decimals, exponent = match.groups("")
        if not whole and not decimals:
            return None
        digits = int(sign + (whole if whole.isdigit() else re.sub("[^0-9]", "", whole)) + decimals)
        shift = int(exponent or 0) - len(decimals)
        above, below = (digits * 10**shift, 1) if shift >= 0 else (digits, 10**-shift)
    elif match := _FRACTION.fullmatch(text):
        above, below = map(int, match.groups())
    else:
        return None
    return Rational((above, below)) if above % below else Integer(above // below)


def is_number(cell: str) -> bool:
    """Return whether a cell spells a number with either decimal mark."""
    return cell.isdecimal() or any(_exact_number(cell, mark) is not None for mark in ".,")


def exact_numbers(cells: list[str], lines: list[int], separator: str) -> list[Integer | Rational]:
    """Return the weights in a column. ``1,500`` could have either decimal mark, so the first clear cell decides."""
    mark, unclear = ".", None
    for cell in (cell for cell in cells if "," in cell or "." in cell):
        if len(marks := [mark for mark in ".," if _exact_number(cell, mark) is not None]) == 1:
            mark, unclear = marks[0], None
            break
        if marks and "," in cell:
            mark, unclear = ",", unclear or cell
    # A spreadsheet takes semicolons because its commas are decimal ones.
    if unclear and separator != ";":
        cause = f"the comma in the weight {quoted(unclear)} may mark decimals or thousands; save the file"
        raise FileError(
            f"{cause} with decimal points, and without grouped digits", lines[cells.index(unclear)]
        )
    numbers = {cell: _exact_number(cell, mark) for cell in set(cells)}
    weights = list(map(numbers.__getitem__, cells))
    for cell in (cell for cell, weight in zip(cells, weights, strict=True) if weight is None):
        cause = f"the weight {quoted(cell)} is no number" if cell else "the weight is missing"
        advice = "give every edge one, or read none with weight=False"
        raise FileError(f"{cause}; {advice}", lines[cells.index(cell)])
    return weights


def without_dictionaries(text: str) -> tuple[str, dict[int, str]]:
    """Return a text without the dictionaries that networkx writes at the ends of lines, and those by line."""
    if "{" not in text:
        return text, {}
    matches = [(line, _DICTIONARY.match(line)) for line in text.split("\n")]
    dictionaries = {k: match[2] for k, (_, match) in enumerate(matches, 1) if match}
    return "\n".join(match[1] if match else line for line, match in matches), dictionaries


def attributes(dictionaries: list[str], key: str) -> list[str]:
    """Return the text of one value in each dictionary, which is empty if there is none. Nothing is evaluated."""
    matches = map(re.compile(_VALUE.format(re.escape(key))).search, dictionaries)
    # The arguments of a call such as Fraction(1, 3) are the two parts of a fraction.
    return [
        (m[2] or (m[1] or "").replace(",", "/")).strip("'\"") or "?" if m else "" for m in matches
    ]
