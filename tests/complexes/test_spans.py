"""Greedy forests, minimum forests and shadows over prime fields, against ranks of dense matrices."""

from functools import partial
from math import log2, prod
from random import Random

import pytest
from examples import PROJECTIVE_PLANE, grid_surface, random_triangles
from gmpy2 import next_prime
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.linalg import greedy
from sage_forests.support import progress

Complete, Lattice = forest_complexes.Complete, forest_complexes.Lattice
PRIMES = [0, 2, 3, 2**22 - 3, 2**22 + 15, 2**31 - 1, 2**31 + 11, 2**89 - 1]


def long_entries():
    rng = Random(1)
    entries = (0, 0, 0, 1, -1, 2, 6, 2**31 - 1, -(10**30))
    return ForestCellComplex(matrix(ZZ, 12, 25, lambda i, j: rng.choice(entries)))


COMPLEXES = {
    "complete": lambda: Complete(9, 2),
    "dimension 3": lambda: Complete(7, 3),
    "random": lambda: ForestComplex(random_triangles(14, 110, 1)),
    "Klein bottle": lambda: ForestComplex(grid_surface(4, 4, twisted=True)),
    "projective plane": lambda: ForestComplex(PROJECTIVE_PLANE),
    "lattice": lambda: Lattice([2, 3, 3], 2, periodic=True),
    "graph": lambda: ForestComplex(graphs.PetersenGraph()),
    "points": lambda: ForestComplex([[1], [2], [3]]),
    "quotient": lambda: Complete(7, 2).quotient([(0, 1, 2), (2, 3), (4, 5)]),
    "contraction": lambda: Complete(7, 2).contraction(PROJECTIVE_PLANE[:7]),
    "long entries": long_entries,
    "no rows": lambda: ForestCellComplex(matrix(ZZ, 0, 3)),
}


@pytest.fixture
def dense(monkeypatch):
    monkeypatch.setattr(greedy.SparseAnnihilator, "independent", lambda *a, **k: None)
    monkeypatch.setattr(greedy, "_THIN", -1)
    monkeypatch.setattr(greedy, "_ENTRIES_AT_ONCE", 100)


@pytest.mark.parametrize("engine", ["sparse", "dense"])
@pytest.mark.parametrize("prime", PRIMES)
@pytest.mark.parametrize("name", COMPLEXES)
@pytest.mark.long(every=3)
def test_against_dense_ranks(name, prime, engine, request):
    if engine == "dense":
        request.getfixturevalue("dense")
    X, field, rng = COMPLEXES[name](), GF(prime) if prime else QQ, Random(prime)
    faces, A = X.top_faces(), X.boundary_matrix().dense_matrix().change_ring(field)
    order = rng.sample(range(len(faces)), len(faces))
    first = {faces[order[k]] for k in A.matrix_from_columns(order).pivots()}
    assert X.greedy_forest([faces[j] for j in order + order], field) == first
    assert X.minimum_spanning_forest({faces[j]: k for k, j in enumerate(order)}, field) == first
    for size in (0, len(first) // 2, max(len(first) - 2, 0), len(first), len(faces)):
        some = [faces[j] for j in order[:size]]
        vanishing = A.matrix_from_columns(order[:size]).left_kernel().basis_matrix() * A
        spanned = {face for face, c in zip(faces, vanishing.columns(), strict=True) if not c}
        assert X.shadow(some, field) == spanned - set(some)
        assert X.is_forest(some, field) == (set(some) <= first)


def test_the_projective_plane():
    K, P = Complete(6, 2), PROJECTIVE_PLANE
    assert [len(K.greedy_forest(P, ring)) for ring in (QQ, GF(2), GF(3))] == [10, 9, 10]
    assert len(K.shadow(P)) == 10 and not K.shadow(P, GF(2)) and not K.shadow(P[1:])
    assert [face.tuple() for face in K.shadow(P[1:], GF(2))] == [tuple(P[0])]


@pytest.mark.parametrize("ring", [QQ, GF(2)], ids=str)
def test_vectors_that_fill_in_are_given_up(ring, caplog, monkeypatch):
    caplog.set_level("DEBUG", "sage_forests")
    X = Complete(60, 2)
    order = Random(1).sample(X.top_faces(), 3000)
    found = X.greedy_forest(order, ring), X.shadow(order[:1600], ring)
    assert sum("a dense array" in text for text in caplog.messages) == 2
    monkeypatch.setattr(greedy, "_DenseAnnihilator", lambda *a: type("Never", (), {"budget": None}))
    assert found == (X.greedy_forest(order, ring), X.shadow(order[:1600], ring))


def test_a_lattice_keeps_its_sparse_vectors(caplog):
    caplog.set_level("DEBUG", "sage_forests")
    X = Lattice([10] * 3, 2)
    assert X.is_spanning_forest(X.greedy_forest(Random(1).sample(X.top_faces(), 3300)))
    assert not any("a dense array" in text for text in caplog.messages)


def force(monkeypatch, primes):
    monkeypatch.setattr(greedy, "random_primes", lambda count, bits, rng: primes)


@pytest.mark.parametrize("good_at", range(4))
def test_one_good_prime_is_enough(good_at, dense, monkeypatch):
    p, q, r, good = 4194301, 4194287, 4194277, 4194271
    X = ForestCellComplex(matrix([[p * q, 1, 0, 0, 0], [0, 0, q * r, 2, 0], [0, 0, 0, 0, p * r]]))
    Y = ForestCellComplex(matrix([[p * q, 1, 2], [0, r, 0], [0, 0, 0]]))
    force(monkeypatch, [p, q, r])
    assert X.greedy_forest(range(5)) != {0, 2, 4} and Y.shadow([0]) != {2}
    force(monkeypatch, [p, q, r][:good_at] + [good] + [p, q, r][good_at:])
    assert X.greedy_forest(range(5)) == {0, 2, 4} and Y.shadow([0]) == {2}


@pytest.mark.parametrize("digits", [1, 3000, 10**6])
def test_enough_primes_are_drawn(digits, dense, monkeypatch):
    drawn, draw = [], greedy.random_primes
    monkeypatch.setattr(greedy, "random_primes", lambda *a: drawn.append(a[:2]) or draw(*a))
    X = ForestCellComplex(matrix([[10**digits, 1, 2], [3, 10**digits, 2]]))
    assert X.greedy_forest([0, 1, 2]) == {0, 1} and X.shadow([0, 1]) == {2}
    for count, bits in drawn:
        dividing = 2 * digits * log2(10) / (bits - 1)
        assert count * log2(dividing / greedy._PRIME_COUNTS[bits]) < -64
    assert {bits for _, bits in drawn} == {62 if digits > 10**5 else 22}


def test_the_number_of_primes_of_22_bits():
    count, prime = 0, 2**21
    while (prime := next_prime(prime)) < 2**22:
        count += 1
    assert count == greedy._PRIME_COUNTS[22]


def test_minors_that_many_primes_divide(dense):
    primes = [2**21]
    while len(primes) < 3000:
        primes.append(int(next_prime(primes[-1])))
    X = ForestCellComplex(matrix([[prod(primes[1:]), 1, 0], [0, 0, 2]]))
    assert all(X.greedy_forest([0, 1, 2]) == {0, 2} for _ in range(30))


@pytest.mark.parametrize("ring", [ZZ, RR, GF(4), Zmod(6), "QQ", 2, None], ids=str)
@pytest.mark.parametrize(
    "call", ["greedy_forest", "shadow", "is_forest", "minimum_spanning_forest"]
)
def test_a_ring_that_is_no_prime_field_is_named(call, ring):
    with pytest.raises(ValueError, match="QQ or GF") as refusal:
        getattr(Complete(4, 2), call)({}, base_ring=ring)
    assert str(ring) in str(refusal.value)


@pytest.mark.parametrize("call", ["greedy_forest", "shadow"])
def test_a_face_that_is_none_is_named(call):
    with pytest.raises(ValueError, match=r"\(0, 1, 9\) is not a 2-dim"):
        getattr(Complete(4, 2), call)([(0, 1, 2), (0, 1, 9)])


def test_memory_and_ctrl_c(monkeypatch):
    X = Complete(70, 2)
    call = partial(X.greedy_forest, Random(1).sample(X.top_faces(), 3000), GF(2))

    def interrupt(*step):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(progress, "check_interrupts", interrupt)
        call()
    assert len(call()) > 2200
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.005")
    with pytest.raises(OutOfReachError, match="greedy forest"):
        call()
