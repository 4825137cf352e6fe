"""Every use of a random prime, with primes that are forced to be bad."""

from collections import Counter
from random import Random

import pytest
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField

from sage_forests import ForestCellComplex
from sage_forests.linalg import charpoly, elimination, krylov, primes
from sage_forests.linalg.determinants import fractions, residues
from sage_forests.linalg.determinants.enclosure import Definite
from sage_forests.linalg.sparse import SparseMatrix

P = 1_048_589  # a prime of 21 bits, and the sum of two squares
SQUARES = next((a, b) for a in range(1, 1025) if (b := ZZ(P - a * a).isqrt()) ** 2 == P - a * a)


def force(monkeypatch, module, prime, calls):
    """Let the calls with these numbers begin with the prime, where they may."""
    count = iter(range(10**9))

    def rigged(number, bits, rng, taken=()):
        found = primes.random_primes(number, bits, rng, [*taken, prime])
        return [prime, *found[1:]] if next(count) in calls and prime not in taken else found

    monkeypatch.setattr(module, "random_primes", rigged)


@pytest.mark.parametrize("calls", [range(k, k + 1) for k in range(4)] + [range(40)], ids=str)
@pytest.mark.parametrize(
    "eigenvalues",
    [
        [[SQUARES]] * 3 + [[(1, 0)], [(2, 0)]] * 2,
        [[SQUARES]] * 3 + [[(1, 0)], [(2, 0)], [(3, 0)], [(4, 0)], [(5, 0)]] * 3,
        [[(*SQUARES, 1)]] * 2 + [[(1, 0)]] * 3 + [[(2, 0)]],
        [[SQUARES], [(0, 0)], [(0, 0)], [(3, 0)], [(3, 0)]],
    ],
    ids=["a repeated eigenvalue", "that, among many", "a discriminant", "beside zero"],
)
def test_characteristic_polynomials(eigenvalues, calls, monkeypatch):
    columns = [{i: int(a)} for i, (parts,) in enumerate(eigenvalues) for a in parts if a]
    factor = SparseMatrix(len(eigenvalues), columns)
    monkeypatch.setattr(charpoly, "KRYLOV_SIZE", 1)
    force(monkeypatch, krylov, P, calls)
    gram = diagonal_matrix([sum(a * a for a in parts) for (parts,) in eigenvalues], sparse=False)
    found = charpoly._block_charpoly(factor, ZZ["x"])
    assert found.shift(factor.nrows - found.degree()) == gram.charpoly(algorithm="flint")
    operator = krylov.SymmetricOperator(factor)
    force(monkeypatch, krylov, P, calls)
    found = charpoly._with_multiplicities(gram.charpoly().radical(), operator, factor)
    assert found == gram.charpoly(algorithm="flint")


def test_a_wrong_minimal_polynomial_is_caught_although_one_prime_hides_it(monkeypatch):
    operator = krylov.SymmetricOperator(SparseMatrix(1, [{0: 3}]))
    force(monkeypatch, krylov, P, [0])
    assert not operator._vanishes([-9 - P, 1]) and operator._vanishes([-9, 1])


@pytest.mark.parametrize("place", [0, 250, 499])
@pytest.mark.long(every=3)
def test_a_prime_that_divides_a_pivot(place, monkeypatch):
    L = (graphs.PathGraph(500).laplacian_matrix() + 1).dense_matrix()
    L[place, place] = P
    D = diagonal_matrix([P if i == place else 2 for i in range(500)], sparse=False)
    for A in (L, D):
        force(monkeypatch, residues, P, [0])
        found = residues.cofactor_between(Definite(SparseMatrix.from_sage(A)), 1, 1, 2**900)
        assert found == A.det(algorithm="flint")
    force(monkeypatch, residues, P, [0])
    assert residues.cofactor_between(Definite(SparseMatrix.from_sage(D)), P, 1, 2**900) == 2**499


def test_a_prime_that_divides_a_gaussian_determinant(monkeypatch):
    real, imaginary = matrix(ZZ, [[SQUARES[0], P], [0, 7]]), matrix(ZZ, [[SQUARES[1], 1], [P, 2]])
    force(monkeypatch, fractions, P, [0])
    found = fractions.gaussian_determinant(*map(SparseMatrix.from_sage, (real, imaginary)))
    assert found == (real + QuadraticField(-1, "I").gen() * imaginary).det().list()


def test_the_prime_of_a_rank_divides_every_minor():
    rng = Random(0)
    A = matrix(
        ZZ, 30, 30, lambda i, j: 2 * rng.randint(1, 5) * (elimination._PRIME if i > 26 else 1)
    )
    assert elimination.pivots(SparseMatrix.from_sage(A)) == (list(range(30)), list(range(30)))
    assert A.det(algorithm="flint")


@pytest.mark.parametrize("module", ["exchange", "delayed"])
def test_a_prime_that_divides_an_entry_hides_no_forest_from_the_walk(module, monkeypatch):
    from sage_forests.sampling import exchange, sampler

    monkeypatch.setattr(sampler, "PLAIN_WALK_RANK", 100 if module == "exchange" else 0)
    X, draws = ForestCellComplex(matrix([[1, P, 2]])), Counter()
    for seed in range(60):
        force(monkeypatch, exchange, P, [0])
        draws.update(X.random_spanning_forest("uniform", seed=seed, steps=9))
    assert min(draws[k] for k in range(3)) > 8
