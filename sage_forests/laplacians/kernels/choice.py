r"""
Choosing the arithmetic of a kernel

``base_ring=RDF`` gets sparse factors in doubles, unless those lose too many digits. Intervals get balls, and so do
floating-point weights, unless the matrix is small, the ratios of the weights are short, or an entry seems to be zero.
All else gets fractions.

EXAMPLES::

    sage: from sage_forests import ForestComplex
    sage: X = ForestComplex([[0, 1]])
    sage: [X.root_kernel(1.0, base_ring=ring)[0, 0] for ring in (QQ, RealField(80), RBF, RDF)]  # abs tol 1e-15
    [2/3, 0.66666666666666666666667, [0.666666666666667 +/- 4.82e-16], 0.6666666666666666]
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from sage.arith.misc import gcd
from sage.categories.rings import Rings
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.ring import Ring
from sage.structure.element import Matrix

from ...boundary.labelled import Boundary
from ...support.arguments import quoted
from ...support.choices import chose
from ...support.limits import collector_paused
from ...types import Weights
from ...weights.exact import WeightTable, read_weights
from ...weights.floats import is_interval_field
from ...weights.real import require_probabilities, sampling_weights
from ...weights.results import rounded
from .balls import correctly_rounded, in_intervals
from .directed import DirectedProcess
from .doubles import kernel_in_doubles
from .process import Process

# Below this rank, exact fractions are as quick as balls.
BALL_RANK = 15
# They are also as quick if all weights are multiples of one number, by integers up to this size.
_SHORT_RATIO = 8


def kernel(
    boundary: Boundary,
    base_ring: Ring | None,
    given: dict[str, Weights],
    cells: list[int] | None = None,
    diagonal: bool = False,
) -> Matrix:
    """
    Return the kernel of the rooted forests, if there are root weights, or else of the spanning ones.

    It is on the ``cells`` at some different positions, or on all. The ``diagonal`` comes as one row.
    """
    require_ring(base_ring)
    if given.get("incidence_weights") is not None:
        process: Process = DirectedProcess(boundary, cells, diagonal)
    else:
        process = Process(boundary, "root_weights" in given, cells, diagonal)
    log = partial(chose, "kernel", rank=process.rows.nrows, cells=len(process.shown))
    if base_ring is RDF:
        log("plain floating point")
        with collector_paused():
            weights = sampling_weights(boundary, given) or [1] * process.rows.ncols
        if (found := kernel_in_doubles(process, weights)) is not None:
            return found
    own = read_weights(boundary, **given)
    table, found = WeightTable(own, base_ring), None
    require_probabilities(boundary, own)
    if table.ranges is not None:
        lows = [max(low, QQ.zero()) for low, _ in table.ranges]
        highs = [high for _, high in table.ranges]
        if lows != highs or not _suit_fractions(process, highs):
            log("balls")
            process.require_forest(highs)
            if is_interval_field(table.ring):
                found = in_intervals(process, lows, highs, table.ring)
            else:
                found = correctly_rounded(process, highs, table.ring)
    if found is None:
        log("fractions")
    return in_result_ring(process.exact_kernel, table, found)


def require_ring(base_ring: Ring | None) -> None:
    """Refuse a ``base_ring`` that is given and is no ring."""
    if base_ring is not None and base_ring not in Rings():
        raise ValueError(f"base_ring must be a ring, such as RDF, not {quoted(base_ring)}")


def in_result_ring(
    exact: Callable[..., Matrix], table: WeightTable, found: Matrix | None = None
) -> Matrix:
    """Return what was ``found``, or else what ``exact`` makes of the weights and their ring, in the result's ring."""
    with table.guarded():
        if found is None:
            found = table.evaluated(lambda weights: exact(weights.values(), weights.ring))
        with suppress(TypeError, ValueError, ZeroDivisionError):
            return rounded(found, table, fractions=True)
    raise ValueError(f"the result has entries outside base_ring={table.base_ring}")


def _suit_fractions(process: Process, weights: list[Rational]) -> bool:
    distinct = list(set(weights))
    return process.rows.nrows < BALL_RANK or max(distinct) <= _SHORT_RATIO * gcd(distinct)
