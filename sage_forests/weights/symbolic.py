r"""
Symbolic expressions as polynomials

Sage's symbolic ring is slow, and cannot always tell a zero. So each part of a weight
that is no sum, product, power or rational number becomes an indeterminate.

EXAMPLES::

    sage: from sage_forests.weights.symbolic import polynomial_model
    sage: ring, (p,), back = polynomial_model([(x + sqrt(2))^2])
    sage: p.degree(), len(p.variables()), back(p)
    (2, 2, x^2 + 2*sqrt(2)*x + 2)
"""

import operator
from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import RingElement
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .rings import for_each_distinct, monomials


def _number(expression: Expression) -> RingElement:
    return py_scalar_to_element(expression.pyobject())


def map_numbers(
    expression: Expression, convert: Callable[[RingElement], RingElement]
) -> Expression:
    """Convert the numbers of an expression, except in exponents and arguments of functions."""
    if expression.is_numeric():
        return SR(convert(_number(expression)))
    kind, parts = expression.operator(), expression.operands()
    if kind in (add_vararg, mul_vararg):
        return kind(*(map_numbers(part, convert) for part in parts))
    if kind is operator.pow and not parts[0].is_numeric():
        return map_numbers(parts[0], convert) ** parts[1]
    return expression


def numbers_in(expression: Expression) -> list[RingElement]:
    """Return the numbers that :func:`map_numbers` would convert."""
    found: list[Any] = []

    def record(number: RingElement) -> RingElement:
        found.append(number)
        return number

    map_numbers(expression, record)
    return found


def _evaluated(expression: Expression, atom: Callable[[Any], Any]) -> RingElement:
    if expression.is_numeric() and _number(expression).parent() in (ZZ, QQ):
        return QQ(_number(expression))
    kind, parts = expression.operator(), expression.operands()
    if kind in (add_vararg, mul_vararg):
        return (sum if kind is add_vararg else prod)(_evaluated(part, atom) for part in parts)
    if kind is operator.pow and parts[1].is_numeric():
        exponent = _number(parts[1])
        if exponent.parent() in (ZZ, QQ) and exponent in ZZ and exponent > 0:
            return _evaluated(parts[0], atom) ** ZZ(exponent)
    return atom(expression)


def polynomial_model(values: Sequence[Expression]) -> tuple[Any, list[Any], Callable[[Any], Any]]:
    """Return a ring over the rationals, a polynomial for each expression, and the map back."""
    atoms: list[Any] = []
    by_text: dict[str, list[int]] = {}

    def place(atom: Expression) -> int:
        # Different algebraic numbers can print alike.
        alike = by_text.setdefault(repr(atom), [])
        for k in alike:
            if (atoms[k] - atom).is_trivial_zero():
                return k
        alike.append(len(atoms))
        atoms.append(atom)
        return alike[-1]

    for_each_distinct(lambda value: _evaluated(value, lambda atom: 0 * place(atom)), values)
    ring = PolynomialRing(QQ, max(len(atoms), 1), "t")

    def forth(value: Expression) -> RingElement:
        return ring(_evaluated(value, lambda atom: ring.gen(place(atom))))

    def back(polynomial: RingElement) -> Expression:
        terms = monomials(polynomial).items()
        return SR.zero().add(*(SR(c).mul(*(atoms[k] ** e for k, e in m)) for m, c in terms))

    return ring, for_each_distinct(forth, values), back
