r"""
Word-sized primes, and integers from their residues

EXAMPLES::

    sage: from sage_forests.linalg.primes import lift_residues
    sage: lift_residues([[-40 % 11, 7], [-40 % 13, 7]], [11r, 13r]).tolist()
    [-40, 7]
"""

from collections.abc import Sequence
from math import prod
from random import Random
from typing import Any

import numpy as np
from gmpy2 import is_prime
from numpy.typing import NDArray


def random_primes(count: int, bits: int, rng: Random, taken: Sequence[int] = ()) -> list[int]:
    """Return ``count`` distinct uniform primes of ``bits`` bits (at least 12), none of ``taken``."""
    primes: dict[int, None] = {}
    excluded = set(taken)
    while len(primes) < count:
        candidate = rng.randrange(2 ** (bits - 1), 2**bits) | 1
        if candidate not in excluded and is_prime(candidate):
            primes[candidate] = None
    return list(primes)


def with_residue(value: Any, modulus: Any, residue: Any, prime: int) -> Any:
    """
    Add the least multiple of ``modulus`` that gives a value this residue modulo another prime.

    This is one step of Garner's algorithm for Chinese remainders. The value and the residue may be arrays.
    """
    factor = (residue - value % prime) * pow(int(modulus % prime), -1, prime) % prime
    return value + factor * modulus


def lift_residues(residues: Sequence[Any], primes: Sequence[int]) -> NDArray:
    """Return the integers nearest to 0 that have ``residues[k]`` modulo ``primes[k]``."""
    # The primes have at most 31 bits, so a product of two residues fits a machine word.
    total, modulus = np.zeros(len(residues[0]), np.int64 if prod(primes) < 2**62 else object), 1
    for own, prime in zip(residues, primes, strict=True):
        total = with_residue(total, modulus, np.asarray(own, np.int64), prime)
        modulus *= prime
    return np.where(2 * total > modulus, total - modulus, total)
