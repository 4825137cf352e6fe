r"""
The determinants of many small matrices at once, modulo a prime

A *stack* is an array of doubles whose last axis runs through the matrices, so that each step of the
elimination is one operation of NumPy on all of them. A residue is the integer nearest to 0 in its class, and
the prime is so small that every sum of products stays exact.

The elimination is Crout's: each entry of the two triangular factors is one inner product, and is reduced
once. A symmetric matrix needs only one of the factors.

EXAMPLES:

The second matrix has a zero pivot::

    sage: import numpy as np
    sage: from sage_forests.linalg.stacks import determinants
    sage: stack = np.array([[[2, 0], [1, 3]], [[1, 3], [5, 7]]], float)
    sage: determinants(stack, 101r, True).tolist()
    [9.0, -9.0]
"""

from math import isqrt

import numpy as np
from numpy.typing import NDArray

# Up to this number of residues are inverted one by one, since pairing them in NumPy would gain nothing.
_FEW_INVERSES = 8


def largest_modulus(products: int) -> int:
    """Return the largest modulus for which doubles hold a sum of this many products of residues."""
    # A rounded quotient can be off by one half and a little, so there is a factor of 2 to spare.
    return isqrt(2**54 // (products + 1))


def reduced(values: NDArray, prime: int | NDArray) -> NDArray:
    """Replace integers by their residues nearest to zero, in place. An array of primes is broadcast."""
    multiples = values * (1 / prime)
    np.rint(multiples, out=multiples)
    multiples *= prime
    values -= multiples
    return values


def inverses(values: NDArray, prime: int) -> NDArray:
    """Return the inverses of nonzero residues. Inverting the product of two gives both (Montgomery's trick)."""
    if len(values) <= _FEW_INVERSES:
        return reduced(np.array([pow(int(value), -1, prime) for value in values], float), prime)
    pairs = (np.append(values, 1) if len(values) % 2 else values).reshape(2, -1)
    both = inverses(reduced(pairs[0] * pairs[1], prime), prime)
    return reduced(pairs[::-1] * both, prime).ravel()[: len(values)]


def _crout(stack: NDArray, prime: int, symmetric: bool) -> NDArray:
    """Overwrite a stack with its factors. Return the determinants, with 0 for a symmetric zero pivot."""
    size, _, count = stack.shape
    found = np.ones(count)
    for k in range(size):
        column = stack[k:, k]
        column -= np.einsum("ijb,jb->ib", stack[k:, :k], stack[:k, k])
        reduced(column, prime)
        if not symmetric and len(stuck := np.flatnonzero(column[0] == 0)):
            rows = k + (column[:, stuck] != 0).argmax(axis=0)
            stack[k, :, stuck], stack[rows, :, stuck] = stack[rows, :, stuck], stack[k, :, stuck]
            found[stuck] *= -1
        found = reduced(found * column[0], prime)
        if k + 1 < size:
            row = column[1:]
            if not symmetric:
                row = stack[k, k + 1 :] - np.einsum("jb,jib->ib", stack[k, :k], stack[:k, k + 1 :])
                reduced(row, prime)
            scale = inverses(np.where(column[0] == 0, 1, column[0]), prime)
            reduced(np.multiply(row, scale, out=stack[k, k + 1 :]), prime)
    return found


def determinants(stack: NDArray, prime: int, symmetric: bool) -> NDArray:
    """Return the residues of the determinants. The entries may be sums of products of two residues."""
    found = _crout(stack.copy(), prime, symmetric)
    # Exchanging rows would spoil the symmetry, so a matrix with a zero pivot is done again without it.
    if symmetric and len(again := np.flatnonzero(found == 0)):
        found[again] = _crout(np.ascontiguousarray(stack[:, :, again]), prime, False)
    return found
