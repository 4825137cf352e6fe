r"""
The way in: weights become exact

A computation over a floating-point ring, or over polynomials, fractions or series built on one, is
made over the rationals or `\QQ(i)`. An interval stands for its centre, and the result gets a bound on
what the radii can change. An irrational number among floating-point ones becomes a narrow interval.
Any other inexact ring, such as the `p`-adic numbers or series in several variables, computes in itself.

EXAMPLES::

    sage: from sage_forests.weights.exact import WeightTable
    sage: table = WeightTable({'face_weights': [1e30, 1.0]})
    sage: table.ring, table.evaluated(lambda w: (w.faces[0] + w.faces[1]) - w.faces[0])
    (Real Field with 53 bits of precision, 1)
    sage: WeightTable({'face_weights': [RIF(1, 2), 3]}).evaluated(lambda w: prod(w.faces), positive=True)
    Widened(centre=9/2, error=3/2)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from functools import cache, cached_property
from typing import Any, NamedTuple

from sage.misc.latex import latex_variable_name
from sage.rings.fraction_field import FractionField_generic
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.ring import Ring
from sage.structure.element import RingElement
from sage.symbolic.ring import SR

from ..boundary.labelled import Boundary
from ..support.internals import typeset_polynomial_ring
from ..support.limits import OutOfReachError
from ..support.signals import interrupts_deferred
from ..types import Weights
from . import floats
from .arguments import Given, Name, Parallel, common_ring, given_weights
from .floats import Range, floating_base, is_floating_field, is_interval_field, mapped, rebuilt
from .rings import CONVERSION_ERRORS, for_each_distinct, gaussian_field, is_polynomial_ring
from .symbolic import map_numbers, numbers_in

# Singular, which holds Sage's polynomials, has no ring with more.
_MOST_INDETERMINATES = 32767
# The interval of an irrational weight has this number of bits more than the result.
_GUARD_BITS = 64
# Faces and roots are the columns of the boundary matrix beside the identity, in this order.
ARGUMENTS = ("face_weights", "root_weights", "incidence_weights")


class ExactWeights(NamedTuple):
    """
    The weights of one call, all in ``ring``, where no operation rounds unnoticed.

    ``faces`` has one for each top face, and ``roots`` one for each ridge if the call takes them.
    ``incidences`` is ``None``, or has one for each entry of the boundary matrix, column by column.
    """

    faces: list[RingElement]
    roots: list[RingElement]
    incidences: list[RingElement] | None
    ring: Ring

    def values(self) -> list[RingElement]:
        """Return all the weights in one list."""
        return self.faces + self.roots + (self.incidences or [])

    def with_values(self, values: list[RingElement], ring: Ring) -> ExactWeights:
        """Return other weights for the same cells, given in one list."""
        a, b = len(self.faces), len(self.faces) + len(self.roots)
        incidences = None if self.incidences is None else values[b:]
        return ExactWeights(values[:a], values[a:b], incidences, ring)


class Widened(NamedTuple):
    """A result at the centres of some intervals, and how far each of its coefficients can be from that."""

    centre: RingElement
    error: RingElement


def terms_of(weight: RingElement | Parallel) -> tuple[RingElement, ...]:
    """Return the numbers that add up to a weight."""
    return weight.terms if isinstance(weight, Parallel) else (weight,)


def _with_indeterminates(ring: Ring, names: list[str]) -> tuple[Ring, dict[str, RingElement]]:
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise ValueError(f"two weights would both be called {name}: use different prefixes")
    if len(names) > _MOST_INDETERMINATES:
        limit = f"Sage allows {_MOST_INDETERMINATES}"
        raise OutOfReachError(f"the weights need {len(names)} indeterminates, and {limit}")
    in_latex = {str(name): name.latex for name in names if isinstance(name, Name)}
    names = list(map(str, names))
    if ring is SR:
        # A symbol that exists keeps its form in LaTeX.
        return SR, {n: SR.symbol(n, None if n in SR.symbols else in_latex.get(n)) for n in names}
    if is_polynomial_ring(ring):
        for name, form in zip(ring.variable_names(), ring.latex_variable_names(), strict=True):
            if form != latex_variable_name(name):
                in_latex[name] = form
        ring, names = ring.base_ring(), list(dict.fromkeys([*ring.variable_names(), *names]))
    forms = [in_latex.get(name) or latex_variable_name(name) for name in names]
    found = typeset_polynomial_ring(ring, names, forms)
    return found, dict(zip(names, found.gens(), strict=True))


def _symbolic_centre(number: RingElement) -> RingElement:
    if not is_floating_field(number.parent()):
        return number
    real, *imaginary = (low for low, _ in floats.bounds(number))
    return SR(real) + sum(imaginary) * SR(-1).sqrt()


class WeightTable:
    """
    The weights of one call, by the names of their arguments.

    ``own_ring`` is their common ring. ``ring`` is that of the result: the ``base_ring``, if there is one.
    """

    def __init__(self, given: Mapping[str, list[Given]], base_ring: Ring | None = None) -> None:
        self.base_ring, self.has_incidences = base_ring, "incidence_weights" in given
        faces, roots, incidences = (given.get(argument, []) for argument in ARGUMENTS)
        self.values: list[Any] = faces + roots + incidences
        distinct = {id(v): v for v in self.values if not isinstance(v, str)}.values()
        self._terms = [term for weight in distinct for term in terms_of(weight)]
        self.own_ring = common_ring(self._terms)
        if names := [v for v in roots + faces + incidences if isinstance(v, str)]:
            with interrupts_deferred():
                self.own_ring, indeterminates = _with_indeterminates(self.own_ring, names)
            self.values = [indeterminates[v] if isinstance(v, str) else v for v in self.values]
        self.ring = self.own_ring if base_ring is None else base_ring
        self._layout = ExactWeights(faces, roots, [] if self.has_incidences else None, self.ring)

    @classmethod
    def of(cls, boundary: Boundary, base_ring: Ring | None, **arguments: Weights) -> WeightTable:
        """Read a user's arguments."""
        return cls(read_weights(boundary, **arguments), base_ring)

    def guarded(self) -> AbstractContextManager[None]:
        """Return the context for arithmetic on these weights. No interrupt may land within Singular."""
        return interrupts_deferred(floats.may_call_singular(self.own_ring))

    def split(self, values: list[RingElement], ring: Ring) -> ExactWeights:
        """Sort some numbers, which are in the order of ``values``, by their cells."""
        return self._layout.with_values(values, ring)

    @cached_property
    def floats(self) -> Ring | None:
        """The floating-point field whose numbers become fractions, or ``None`` if there is none."""
        if self.own_ring is not SR:
            return floating_base(self.own_ring)
        rings = {number.parent() for term in self._terms for number in numbers_in(SR(term))}
        fields = list(filter(is_floating_field, rings))
        if not fields or any(map(is_interval_field, fields)):
            return None
        return min(map(floats.real_field, fields), key=lambda field: field.precision())

    @cached_property
    def _encloses(self) -> bool:
        """
        Whether the radii of the weights must be kept. They are dropped if the result is a plain floating-point number.
        """
        field = floating_base(self.ring)
        return field is None or is_interval_field(field)

    @cached_property
    def _intervals(self) -> Ring:
        fields = [floating_base(self.ring), self.floats]
        bits = max(floats.real_field(field).precision() for field in fields if field is not None)
        return RealIntervalField(bits + _GUARD_BITS)

    def range_of(self, weight: RingElement | Parallel) -> Range | None:
        """Return two fractions between which a weight lies, or ``None`` if it is no real number."""
        if isinstance(weight, Parallel):
            parts = list(filter(None, map(self.range_of, weight.terms)))
            if len(parts) < len(weight.terms):
                return None
            return sum(low for low, _ in parts), sum(high for _, high in parts)
        ends = floats.real_range(weight) or self._enclosed(weight)
        if ends is None or self._encloses or ends[0] is ends[1]:
            return ends
        return ((ends[0] + ends[1]) / 2,) * 2

    def _enclosed(self, weight: RingElement) -> Range | None:
        with suppress(*CONVERSION_ERRORS):
            if not weight.parent().characteristic():
                ends = floats.real_range(self._intervals(weight))
                with suppress(*CONVERSION_ERRORS):
                    return (QQ(weight),) * 2 if weight.parent().is_exact() else ends
                return ends
        return None

    @cached_property
    def ranges(self) -> list[Range] | None:
        """The range of each weight, if all are real numbers and the result is to be a floating-point one."""
        # Irrational weights get ranges only for a result in intervals. Otherwise they go through exact arithmetic.
        are_numbers = is_floating_field(self.own_ring) or QQ.has_coerce_map_from(self.own_ring)
        if not (is_interval_field(self.ring) or (is_floating_field(self.ring) and are_numbers)):
            return None
        found = for_each_distinct(self.range_of, self.values)
        return None if any(ends is None for ends in found) else found

    def in_intervals(self) -> WeightTable:
        """Return the table whose weights are the ``ranges``, as intervals."""
        intervals = for_each_distinct(lambda ends: self._intervals(*ends), self.ranges or [])
        parts = zip(ARGUMENTS, self.split(intervals, self._intervals), strict=False)
        return WeightTable({name: part for name, part in parts if part is not None}, self.ring)

    def evaluated(self, compute: Callable[[ExactWeights], Any], positive: bool = False) -> Any:
        """
        Return what ``compute`` makes of the exact weights: an element or a matrix, not yet rounded.

        ``positive`` promises that it is a polynomial in the weights with no negative coefficient.
        """

        def run(convert: Callable[[RingElement], RingElement], ring: Ring) -> Any:
            def total(weight: RingElement | Parallel) -> RingElement:
                first, *others = map(convert, terms_of(weight))
                return sum(others, first)

            return compute(self.split(for_each_distinct(total, self.values), ring))

        ring, field = self.own_ring, self.floats
        if field is None:
            return run(ring, ring)
        if ring is SR:
            return run(lambda term: map_numbers(SR(term), _symbolic_centre), SR)
        is_complex = floats.is_complex_field(field)
        narrow = rebuilt(ring, self._intervals.complex_field() if is_complex else self._intervals)
        rational = rebuilt(ring, QQ)
        is_rational = cache(rational.has_coerce_map_from)

        def inexact(term: RingElement) -> RingElement:
            if floating_base(term.parent()) is not None:
                return term
            with suppress(*CONVERSION_ERRORS):
                return narrow(term)
            return ring(term)

        def at(
            of_float: Callable[[Any], Any], of_fraction: Callable[[Any], Any], base: Ring
        ) -> Any:
            def lift(term: RingElement) -> RingElement:
                if is_rational(term.parent()):
                    return work(mapped(rational(term), of_fraction, ring, rational))
                term = inexact(term)
                return work(mapped(term, of_float, term.parent(), rebuilt(term.parent(), base)))

            return run(lift, work := rebuilt(ring, base))

        others = [inexact(term) for term in self._terms if not is_rational(term.parent())]
        numbers = [number for term in others for number in floats.floats_in(term)]
        radii = (floats.radius(n) for n in numbers if is_interval_field(n.parent()))
        wide = self._encloses and any(radii)
        if wide and (not positive or isinstance(ring, FractionField_generic)):
            work = ring if is_interval_field(field) else narrow
            return run(work, work)
        complex_ones = (n for n in numbers if floats.is_complex_field(n.parent()))
        is_real = all(floats.centre(n).parent() is QQ for n in complex_ones)
        found = at(floats.centre, QQ, QQ if is_real else gaussian_field())
        if not wide:
            return found
        largest = at(lambda n: floats.modulus(n) + floats.radius(n), abs, QQ)
        return Widened(found, largest - at(floats.modulus, abs, QQ))


def read_weights(boundary: Boundary, **arguments: Weights) -> dict[str, list[Given]]:
    """Return the weights of each named argument. Incidences that have none are left out."""
    kept = (name for name, w in arguments.items() if w is not None or name != "incidence_weights")
    return {name: given_weights(arguments[name], boundary, name) for name in kept}
