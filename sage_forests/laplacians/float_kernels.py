r"""
Kernels in floating point: plain, correctly rounded, or in intervals

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: ForestComplex([[0, 1]]).root_kernel(1, RIF(1, 2))[0, 0].endpoints()
    (0.599999999999999, 0.666666666666667)
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from sage.arith.misc import gcd
from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.ring import Ring
from sage.structure.element import Matrix, RingElement

from ..sampling.laws import Weight
from ..support.interrupts import in_main_thread
from ..support.limits import require_memory
from .balls import ball_fields, rounding_alike
from .kernels import Place, Process
from .rounding import is_floating_field, is_interval_field, real_field, real_range

# Below this rank, or for small multiples of one number, fractions are as quick as balls.
BALL_RANK, _SHORT_RATIO = 15, 8
_FEW_WEIGHTS = 4
# The largest primes for which Sage multiplies matrices in doubles.
_PRIMES = (8388593, 8388587)


def kernel_in_floats(process: Process, weights: list[RingElement], field: Ring) -> Matrix | None:
    """Choose the engine for weights in a floating-point field; ``None`` leaves them to fractions."""
    if not is_floating_field(field):
        return None
    ranges = [ends for ends in map(real_range, weights) if ends is not None]
    if len(ranges) < len(weights):
        return None
    lows, highs = [max(low, QQ.zero()) for low, _ in ranges], [high for _, high in ranges]
    if lows == highs and (process.rows.nrows < BALL_RANK or _have_short_ratios(highs)):
        return None
    process.require_forest(highs)
    if is_interval_field(field):
        return _in_intervals(process, lows, highs, field)
    return _correctly_rounded(process, lows, field) if lows == highs else None


def _have_short_ratios(weights: list[Rational]) -> bool:
    distinct = list(set(weights))
    return max(distinct) <= _SHORT_RATIO * gcd(distinct)


def kernel_in_doubles(process: Process, weights: Sequence[Weight]) -> Matrix:
    """Return the kernel in plain floating point."""
    rows, shown = process.rows, process.shown
    if not process.diagonal:
        require_memory(32 * len(shown) ** 2 + 16 * rows.nrows * len(shown), "this kernel")
    process.require_forest(weights)
    if not rows.nrows:
        return MatrixSpace(RDF, *process.shape)(0)
    if (found := process.doubles(weights)) is None:
        raise ValueError(
            f"the weights, from {min((w for w in weights if w), default=0)} to {max(weights)}, or the entries are "
            "too far apart for base_ring=RDF; without it, only the result is rounded"
        )
    return matrix(np.ascontiguousarray(found))


def _enclosures(
    process: Process, weights: list[Rational], field: Ring, scaled: bool
) -> Iterator[Matrix]:
    for balls in ball_fields(field):
        with suppress(ZeroDivisionError):  # Arb cannot invert at this precision
            yield process.kernel(list(map(balls, weights)), balls, scaled)


def _seem_to_vanish(process: Process, weights: list[Rational], places: list[Place]) -> bool:
    """Guess whether an entry is zero, as symmetry often makes it: it then is modulo any prime."""
    for field in map(GF, _PRIMES):
        with suppress(ZeroDivisionError, ValueError):
            residues = process.kernel(list(map(field, weights)), field)
            if not (places := [place for place in places if not residues[place]]):
                return False
    return True


def _correctly_rounded(process: Process, weights: list[Rational], field: Ring) -> Matrix | None:
    places, real = process.open_places(weights), real_field(field)
    # A ball around zero rounds only by underflow. That is slow, but so are long fractions.
    may_underflow = real is RDF and len(set(weights)) > _FEW_WEIGHTS
    # Sage makes a finite field through PARI, which needs the main thread.
    if not may_underflow and in_main_thread() and _seem_to_vanish(process, weights, places):
        return None
    for enclosure in _enclosures(process, weights, field, scaled=True):
        entries = {}
        for place in places:
            if (number := rounding_alike(enclosure[place].real(), real)) is None:
                break
            entries[place] = real(number)
        else:
            return MatrixSpace(field, *process.shape)(entries)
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


def _in_wide_balls(
    process: Process, lows: list[Rational], highs: list[Rational], field: Ring
) -> Matrix:
    """Enclose a kernel that has no order to rely on, by Arb's arithmetic alone."""
    real = real_field(field)
    for balls in ball_fields(field):
        intervals = RealIntervalField(balls.precision())
        with suppress(ZeroDivisionError):
            found = process.kernel(
                [balls(intervals(*ends)) for ends in zip(lows, highs, strict=True)], balls
            )
            return found.apply_map(lambda a: field(real(a.real())), R=field)
    if lows == highs:
        return process.kernel(lows, QQ).apply_map(lambda a: field(real(a)), R=field)
    raise ValueError("the generating function may be 0 within these weights; narrow the intervals")


def _in_intervals(
    process: Process, lows: list[Rational], highs: list[Rational], field: Ring
) -> Matrix:
    r"""
    Enclose the kernel for all the weights between two ends.

    As a quadratic form, the resistances fall when the weights rise. So they lie between `M` at the
    upper ends and `M + D` at the lower ones, and the entry `i, j` is within `\sqrt{D_{ii} D_{jj}}/2`
    of the middle. A diagonal entry of the kernel rises with its own weight and falls with the others,
    which gives its exact range.
    """
    try:
        process.require_forest(lows)
    except ValueError:
        raise ValueError(
            f"the lower ends of the weights leave no {process.kind} forest, so the generating function "
            "may be 0; narrow the intervals that contain 0"
        ) from None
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
        row = [
            weight * (a + b + radius * spread) / 2
            for a, b, spread in zip(at_lows[i], at_highs[i], spreads, strict=True)
        ]
        entries += [*row[:i], marginal, *row[i + 1 :]]
    return MatrixSpace(field, *process.shape)([field(real_field(field)(a)) for a in entries])
