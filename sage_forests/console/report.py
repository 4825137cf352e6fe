r"""
The report that ``python -m sage_forests`` prints

EXAMPLES::

    sage: from sage_forests import forest_complexes
    sage: from sage_forests.console.report import report_lines
    sage: print('\n'.join(report_lines(forest_complexes.Bipyramid(), full=False)))
    dimension: 2
    vertices: 5
    ridges: 9
    top faces: 7
    rank of the boundary: 5
    tree number: 15
    rooted forest polynomial: (x + 3)^2 * (x + 5)^3 * x^4
    one rooted spanning forest: 5 faces, 4 root ridges
      relative homology: H_1 = 0, H_2 = 0
      fitting orientations: 1, with signs +
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.rings.polynomial.polynomial_element import Polynomial

from ..boundary.access import boundary_of
from ..complexes.cellular import ForestCellComplex
from ..complexes.simplicial import ForestComplex
from ..forests.rooted_forest import RootedForest
from ..support.arguments import counted
from ..support.limits import OutOfReachError

# A part of the report is left out if it runs for longer, unless the full report is asked for.
SECONDS_PER_PART = 20
# Beyond this rank the polynomial takes minutes, unless the eigenvalues are few.
_LARGEST_RANK = 2000
# The most characters of a factored number or polynomial that are printed in the short report.
_LONGEST_TEXT = 1000
# The most orientations whose signs are listed.
_MOST_SIGNS = 20
_HOW_TO_ASK = "pass --full for it"


def _part(compute: Callable[[], str], full: bool) -> str:
    try:
        if not full:
            alarm(SECONDS_PER_PART)
        try:
            return compute()
        finally:
            cancel_alarm()
    except AlarmInterrupt:
        return f"left out, as it takes more than {SECONDS_PER_PART} s; {_HOW_TO_ASK}"
    except OutOfReachError as error:
        return f"left out: {error}"


def _abridged(factor: Polynomial) -> str:
    text = str(factor) if len(str(factor)) < 40 else f"degree {factor.degree()}"
    return text if text == "x" else f"({text})"


def _polynomial(complex_: ForestComplex | ForestCellComplex, full: bool) -> str:
    if not full and boundary_of(complex_).elimination.rank > _LARGEST_RANK:
        return f"left out, as it may take minutes at this size; {_HOW_TO_ASK}"
    factors = complex_.rooted_forest_polynomial().factor()
    if full or len(str(factors)) <= _LONGEST_TEXT:
        return str(factors)
    parts = [_abridged(factor) + (f"^{power}" if power > 1 else "") for factor, power in factors]
    text = " * ".join(parts)
    if len(text) > _LONGEST_TEXT:
        text = text[: text.rindex(" * (", 0, _LONGEST_TEXT)] + f" * ... ({len(parts)} factors)"
    return f"{text}\n  (long factors are abridged; pass --full to write them out)"


def _orientations(rooted_forest: RootedForest) -> str:
    orientations = rooted_forest.fitting_orientations()
    first = list(islice(orientations, _MOST_SIGNS + 1))
    if len(first) > _MOST_SIGNS:
        return str(orientations.cardinality())
    signs = " ".join("+" if phi.sign() > 0 else "-" for phi in first)
    return f"{len(first)}, with signs {signs}"


def report_lines(complex_: ForestComplex | ForestCellComplex, full: bool) -> Iterator[str]:
    """Yield the report line by line, so that the quick parts show at once."""
    boundary = boundary_of(complex_)
    yield f"dimension: {boundary.dimension}"
    if hasattr(complex_, "vertices"):
        yield f"vertices: {len(complex_.vertices())}"
    yield f"ridges: {len(boundary.ridges)}"
    yield f"top faces: {len(boundary.faces)}"
    rank = _part(lambda: str(boundary.elimination.rank), full)
    yield f"rank of the boundary: {rank}"
    if not rank.isdigit():  # Every later part needs the rank.
        return
    yield f"tree number: {_part(lambda: str(complex_.tree_number()), full)}"
    yield f"rooted forest polynomial: {_part(lambda: _polynomial(complex_, full), full)}"
    root_size = len(boundary.ridges) - int(rank)
    yield f"one rooted spanning forest: {counted(int(rank), 'face')}, {counted(root_size, 'root ridge')}"
    forest = cache(complex_.rooted_forest)

    def homology() -> str:
        return ", ".join(f"H_{k} = {group}" for k, group in forest().relative_homology().items())

    yield f"  relative homology: {_part(homology, full)}"
    yield f"  fitting orientations: {_part(lambda: _orientations(forest()), full)}"
