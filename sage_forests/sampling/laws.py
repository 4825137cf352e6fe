r"""
Laws on bases, their weights, and seeds

EXAMPLES::

    sage: from fractions import Fraction
    sage: from sage_forests.sampling.laws import generator, proportional_integers
    sage: proportional_integers([Fraction(1r, 2r), 3r]), generator(7).random() == generator(7).random()
    ([1, 6], True)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm, log
from random import Random

import numpy as np
from numpy.typing import NDArray
from sage.rings.integer_ring import ZZ

from ..support.limits import require_memory

DISTRIBUTIONS = ("determinantal", "uniform")
ALGORITHMS, FASTEST = ("dense", "sparse"), "fastest"
Weight = int | Fraction
Weights = Sequence[Weight] | None


@dataclass(frozen=True)
class Law:
    """
    One of the ``DISTRIBUTIONS``, with a weight on each column that is not negative.

    The ``algorithm`` is one of the ``ALGORITHMS``, or ``FASTEST``. A uniform law that ``walks`` always takes the
    basis-exchange walk, of so many ``steps``.
    """

    distribution: str
    weights: tuple[Weight, ...] | None = None
    steps: int | None = None
    algorithm: str = FASTEST
    walks: bool = False


def fresh_seed() -> int:
    """Return a seed from Sage's generator, which ``set_random_seed`` controls."""
    return int(ZZ.random_element(2**64))


def generator(seed: int | None, index: int = 0) -> Random:
    """Return the source of randomness for the sample with this index under this seed."""
    return Random(f"{fresh_seed() if seed is None else seed:x}/{index}")


def proportional_integers(weights: Sequence[Weight], reciprocal: bool = False) -> list[int]:
    """Return integers in proportion to the weights, or to their reciprocals."""
    scale = lcm(*{weight.denominator for weight in weights})
    require_memory(scale.bit_length() * len(weights) // 7, "a common multiple of these weights")
    integers = [weight.numerator * (scale // weight.denominator) for weight in weights]
    return proportional_integers([Fraction(1, w) for w in integers]) if reciprocal else integers


def logarithms(weights: Sequence[Weight]) -> NDArray:
    """Return the logarithms of positive weights, which floating point holds whatever their size."""
    distinct = {id(weight): weight for weight in weights}
    found = {key: log(w.numerator) - log(w.denominator) for key, w in distinct.items()}
    return np.array([found[id(weight)] for weight in weights], dtype=float)
