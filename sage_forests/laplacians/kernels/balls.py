r"""
Kernels from ball arithmetic: correctly rounded, or in intervals

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex([[0, 1]]).root_kernel(1, RIF(1, 2))[0, 0].endpoints()
    (0.599999999999999, 0.666666666666667)
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ...support.threads import in_main_thread
from ...weights.floats import real_field
from ...weights.results import ball_fields, common_rounding
from .process import Place, Process

# The largest primes for which Sage multiplies matrices in doubles.
_PRIMES = (8388593, 8388587)
Ends = list[Rational]


def _enclosures(
    process: Process, weights: list[Rational], field: Ring, scaled: bool
) -> Iterator[Matrix]:
    for balls in ball_fields(field):
        with suppress(ZeroDivisionError):  # Arb cannot invert at this precision
            yield process.kernel(list(map(balls, weights)), balls, scaled)


def _seem_to_vanish(process: Process, weights: list[Rational], places: list[Place]) -> bool:
    """
    Guess whether some entry of the kernel is zero, as symmetry often makes it. Such an entry is zero modulo
    every prime.
    """
    for field in map(GF, _PRIMES):
        with suppress(ZeroDivisionError, ValueError):
            residues = process.kernel(list(map(field, weights)), field)
            if not (places := [place for place in places if not residues[place]]):
                return False
    return True


def correctly_rounded(process: Process, weights: list[Rational], field: Ring) -> Matrix | None:
    """
    Return fractions that round to the same numbers in a field as the kernel does, or ``None`` if balls
    cannot decide that.
    """
    places, real = process.open_places(weights), real_field(field)
    # Sage makes a finite field through PARI, which needs the main thread.
    if in_main_thread() and _seem_to_vanish(process, weights, places):
        return None
    for enclosure in _enclosures(process, weights, field, scaled=True):
        found = MatrixSpace(QQ, *process.shape)(0)
        for place in places:
            if (number := common_rounding(enclosure[place].real(), real)) is None:
                break
            found[place] = number
        else:
            return found
    return None


def _diagonal(process: Process, rows: Any) -> list[RingElement]:
    return list(rows[0]) if process.diagonal else [row[i] for i, row in enumerate(rows)]


def _resistances(process: Process, weights: list[Rational], field: Ring) -> list[list[RingElement]]:
    """Return intervals that are narrow at the precision of a field."""
    intervals = RealIntervalField(field.precision() + 32)
    for enclosure in _enclosures(process, weights, field, scaled=False):
        if all(a.real().accuracy() > intervals.precision() for a in _diagonal(process, enclosure)):
            break
    else:
        enclosure = process.kernel(weights, QQ, scaled=False)
    return [[intervals(a.real()) for a in row] for row in enclosure]


def _in_wide_balls(process: Process, lows: Ends, highs: Ends, field: Ring) -> Matrix:
    """Enclose a kernel that is not monotone in the weights, by Arb's ball arithmetic alone."""
    for balls in ball_fields(field):
        intervals = RealIntervalField(balls.precision())
        with suppress(ZeroDivisionError):
            found = process.kernel(list(map(balls, map(intervals, lows, highs))), balls).list()
            return MatrixSpace(intervals, *process.shape)([intervals(a.real()) for a in found])
    if lows == highs:
        return process.kernel(lows, QQ)
    raise ValueError("the generating function may be 0 within these weights; narrow the intervals")


def in_intervals(process: Process, lows: Ends, highs: Ends, field: Ring) -> Matrix:
    r"""
    Enclose the kernel for all the weights between two ends.

    As a quadratic form, the resistances fall when the weights rise. So they lie between `M` at the upper ends and
    `M + D` at the lower ones, and the entry `i, j` is within `\sqrt{D_{ii} D_{jj}}/2` of the middle. A diagonal
    entry of the kernel rises with its own weight and falls with the others, which gives its exact range.
    """
    try:
        process.require_forest(lows)
    except ValueError:
        cause = f"the lower ends of the weights leave no {process.kind} forest, so the generating function may be 0"
        raise ValueError(f"{cause}; narrow the intervals that contain 0") from None
    if not process.symmetric:
        return _in_wide_balls(process, lows, highs, field)
    at_lows = _resistances(process, lows, field)
    at_highs = at_lows if lows == highs else _resistances(process, highs, field)
    intervals = RealIntervalField(field.precision() + 32)
    diagonals = list(zip(_diagonal(process, at_lows), _diagonal(process, at_highs), strict=True))
    spreads = [abs(a - b).sqrt() for a, b in diagonals]
    entries: list[RingElement] = []
    for i, j in enumerate(process.shown):
        low, high, (at_low, at_high) = lows[j], highs[j], diagonals[i]
        least = low * at_high / (1 - (high - low) * at_high) if low else intervals(0)
        most = high * at_low / (1 + (high - low) * at_low)
        marginal = intervals(max(least.lower(), 0), min(most.upper(), 1))
        if process.diagonal:
            entries.append(marginal)
            continue
        weight, radius = intervals(low, high), spreads[i] * intervals(-1, 1)
        triples = zip(at_lows[i], at_highs[i], spreads, strict=True)
        row = [weight * (a + b + radius * spread) / 2 for a, b, spread in triples]
        entries += [*row[:i], marginal, *row[i + 1 :]]
    return MatrixSpace(intervals, *process.shape)(entries)
