"""Generating functions whose weights share a few variables."""

import logging
from itertools import combinations
from math import comb, prod
from random import Random

import numpy as np
import pytest
from brute import rank_and_determinant
from examples import PROJECTIVE_PLANE, random_case, random_triangles, simplicial_case
from sage.graphs.graph_generators import graphs
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_forests import ForestComplex, OutOfReachError, forest_complexes
from sage_forests.laplacians.counts import determinant, interpolation
from sage_forests.laplacians.terms import Term
from sage_forests.linalg import stacks
from sage_forests.support import progress

R = PolynomialRing(QQ, "a, b, c")
a, b, c = R.gens()
WEIGHTS = {
    "monomials": [a * b, b * c, a * c, a**2],
    "not homogeneous": [a, b * c, R(2), a**2 * b],
    "steps": [a**3 * b, a**6 * b**5, b**3 * c**2],
    "cancelling": [a - b, b - a, a, -a, c - 1, R(0)],
    "fractions": [a / 3 + 1, b / 2, 10**30 * c - a],
    "one variable": [a, a**2 - 3, R(-1)],
}


def vertex_weights(count):
    t = PolynomialRing(ZZ, count, "t").gens()
    return t, lambda face: prod(t[v] for v in face)


@pytest.fixture
def always(monkeypatch):
    """Small inputs are interpolated too."""
    monkeypatch.setattr(determinant, "_WORTH_A_PLAN", -1)
    monkeypatch.setattr(interpolation.Interpolation, "is_quicker_than", lambda self, seconds: True)


def interpolates(call, caplog):
    caplog.clear()
    with caplog.at_level(logging.DEBUG, "sage_forests"):
        return call(), "interpolation" in caplog.text


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("seed", range(12))
def test_against_the_sum_over_the_rooted_forests(kind, seed, always):
    (X, brute), rng = random_case(seed), Random(seed)
    x, y, w = (
        {cell: rng.choice(WEIGHTS[kind]) for cell in cells}
        for cells in (brute.ridges, brute.faces, brute.entries)
    )
    plain, directed = 0, 0
    for (F, root), weight in brute.rooted_forests().items():
        term, rows = prod(map(x.get, root)) * prod(map(y.get, F)), brute.outside(root)
        plain += weight**2 * term
        arcs = sum(
            brute.term(phi, rows, F) * prod(map(w.get, phi.items()))
            for phi in brute.orientations(F, root)
        )
        directed += arcs * brute.determinant(F, root) * term
    assert X.rooted_forest_enumerator(x, y) == plain
    assert X.rooted_forest_enumerator(x, y, w) == directed


@pytest.mark.parametrize("kind", WEIGHTS)
def test_tree_numbers_with_torsion(kind, always, caplog):
    others = [t for t in combinations(range(6), 3) if t not in PROJECTIVE_PLANE]
    (X, brute), rng = simplicial_case(PROJECTIVE_PLANE + others[:4]), Random(1)
    y = {face: rng.choice(WEIGHTS[kind]) for face in brute.faces}
    orders = {F: prod(brute.torsion(F)) for F in brute.spanning_forests()}
    expected = sum(order**2 * prod(map(y.get, F)) for F, order in orders.items())
    assert interpolates(lambda: X.tree_number(face_weights=y), caplog) == (expected, True)
    assert max(orders.values()) == 2


@pytest.mark.parametrize(
    ("n", "d", "is_large"), [(5, 2, False), (7, 2, True), (9, 1, True), (7, 3, True)]
)
def test_kalais_weighted_formula_on_both_sides_of_the_choice(n, d, is_large, caplog):
    t, weight = vertex_weights(n)
    found = interpolates(
        lambda: forest_complexes.Complete(n, d).tree_number(face_weights=weight), caplog
    )
    assert found == (prod(t) ** comb(n - 2, d - 1) * sum(t) ** comb(n - 2, d), is_large)


def test_a_polynomial_with_few_of_its_exponents_is_left_to_elimination(caplog):
    t, weight = vertex_weights(24)
    X = ForestComplex([(v, (v + 1) % 24) for v in range(24)] + [(0, 12)])
    found, chosen = interpolates(
        lambda: X.rooted_forest_enumerator({0: 1, **dict.fromkeys(range(1, 24), 0)}, weight), caplog
    )
    assert not chosen and found == sum(prod(map(weight, F)) for F in X.spanning_forests())


@pytest.mark.parametrize(
    "ring", [GF(3)["a, b"], GF(4, "z")["a, b"], RR["a, b"], ZZ["u, a, v, b"], ZZ["a"]], ids=str
)
def test_other_rings(ring, always):
    X, brute = simplicial_case(random_triangles(5, 9, 1))
    u, v = ring("a"), ring.gens()[-1]
    y = {face: (u, v + 1, u * v)[sum(face) % 3] for face in brute.faces}
    found = X.tree_number(face_weights=y)
    assert found.parent() is ring and found == sum(
        prod(map(y.get, F)) for F in brute.spanning_forests()
    )


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("prime", [3, 7, 33554393])
def test_stacks_with_zero_pivots(prime, symmetric):
    stack = np.random.RandomState(1).randint(-1, 2, (5, 5, 301)) * (prime // 2)
    if symmetric:
        stack = np.where(np.tri(5, dtype=bool)[:, :, None], stack, stack.transpose(1, 0, 2))
    found = stacks.determinants(stack.astype(float), prime, symmetric)
    expected = [rank_and_determinant(stack[:, :, k].tolist())[1] % prime for k in range(301)]
    assert (found % prime).tolist() == expected and 0 in stack[0, 0] and 0 in expected


def test_a_pivot_that_is_zero_at_every_point():
    s, t = {((0, 1),): 1}, {((1, 1),): 1}
    vectors = [{0: 1, 1: 1}, {0: 1, 1: -1}, {1: 1}]
    terms = [Term(y, v, v) for y, v in zip((s, {((0, 1),): -1}, t), vectors, strict=True)]
    assert interpolation.Interpolation(2, terms).determinant(R) == -4 * a**2


def test_the_worst_points(always, monkeypatch):
    """All variables then have the same nodes, so the differences of variables vanish at many points."""
    monkeypatch.setattr(interpolation.Random, "randrange", lambda *arguments: 1)
    X, brute = simplicial_case(list(combinations(range(5), 3)))
    y = {face: (a - b, b - c, c - 1, a - 1)[sum(face) % 4] for face in brute.faces}
    assert X.tree_number(face_weights=y) == sum(
        prod(map(y.get, F)) for F in brute.spanning_forests()
    )


def test_a_polynomial_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(interpolation, "_LONGEST_HOPE", 1)
    X = forest_complexes.Complete(12, 2)
    with pytest.raises(OutOfReachError, match=r"can have 1.49e\+11 terms"):
        X.tree_number(face_weights=vertex_weights(12)[1])


def test_progress_is_reported_and_ctrl_c_is_heeded(always):
    X, (t, weight) = ForestComplex(graphs.CompleteGraph(7)), vertex_weights(7)

    def listen(step, share):
        if step == "evaluating":
            raise KeyboardInterrupt

    token = progress._listener.set(listen)
    with pytest.raises(KeyboardInterrupt):
        X.tree_number(face_weights=weight)
    progress._listener.reset(token)
    assert X.tree_number(face_weights=weight) == prod(t) * sum(t) ** 5
