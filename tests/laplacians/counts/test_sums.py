"""Theorems 19 and 32 with weights, against sums over rooted forests and plain determinants."""

from itertools import combinations
from math import comb, prod
from random import Random

import pytest
from examples import (
    MOEBIUS,
    PROJECTIVE_PLANE,
    grid_surface,
    matrix_case,
    random_case,
    simplicial_case,
)
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.pbori.pbori import BooleanPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_forests import ForestComplex, OutOfReachError, forest_complexes

CASES = {
    "Moebius strip": lambda: simplicial_case(MOEBIUS),
    "sphere with a tail": lambda: simplicial_case([*combinations(range(4), 3), (3, 4)]),
    "matrix with torsion": lambda: matrix_case([[2, 1, 0, 3], [0, 3, 2, -1], [2, 4, 2, 2]]),
    **{f"random {seed}": lambda seed=seed: random_case(seed) for seed in range(14)},
}


def name(cell):
    return str(cell) if isinstance(cell, int) else "_".join(map(str, cell)) or "empty"


def terms_of(polynomial):
    names = polynomial.parent().variable_names()
    return {
        frozenset((names[k], e) for k, e in exponents.sparse_iter()): coefficient
        for exponents, coefficient in polynomial.dict().items()
    }


def monomial(*names):
    return frozenset((n, 1) for n in names)


@pytest.mark.parametrize("case", CASES)
def test_theorem_19_term_by_term(case):
    X, brute = CASES[case]()
    expected = {
        monomial(*(f"x_{name(r)}" for r in R), *(f"y_{name(f)}" for f in F)): weight**2
        for (F, R), weight in brute.rooted_forests().items()
    }
    assert terms_of(X.rooted_forest_enumerator("x", "y")) == expected
    trees = {
        monomial(*(f"y_{name(f)}" for f in F)): prod(brute.torsion(F)) ** 2
        for F in brute.spanning_forests()
    }
    assert terms_of(X.tree_number(face_weights="y")) == trees


@pytest.mark.parametrize("case", CASES)
def test_theorem_32_term_by_term(case):
    X, brute = CASES[case]()
    expected = {}
    for F, R in brute.rooted_forests():
        orientations = brute.orientations(F, R)
        terms = [brute.term(phi, brute.outside(R), F) for phi in orientations]
        for phi, term in zip(orientations, terms, strict=True):
            arrows = (f"w_{name(r)}__{name(f)}" for r, f in phi.items())
            expected[monomial(*(f"x_{name(r)}" for r in R), *arrows)] = sum(term * t for t in terms)
    assert terms_of(X.rooted_forest_enumerator("x", incidence_weights="w")) == expected


def test_the_answer_of_46620_terms():
    polynomial = forest_complexes.Complete(5, 2).rooted_forest_enumerator("x", "y")
    coefficients = polynomial.coefficients()
    assert (coefficients.count(1), coefficients.count(4), len(coefficients)) == (46608, 12, 46620)


def pools():
    q = QQ["q"].gen()
    a, b, c = PolynomialRing(ZZ, "a,b,c").gens()
    many = PolynomialRing(QQ, 9, "u").gens()
    z = GF(9, "z").gen()
    s, t = PolynomialRing(GF(4, "z"), "s,t").gens()
    u, v = SR.var("u"), SR.var("_v")
    p, r = BooleanPolynomialRing(2, "p,r").gens()
    root_two = QuadraticField(2, "r").gen()
    laurent = LaurentPolynomialRing(ZZ, "q").gen()
    return {
        "integers": [ZZ(k) for k in (0, 1, -1, 2, 7, -(10**25))],
        "rationals": [QQ(k) for k in ("1/2", "-2/3", "5", "0")],
        "GF(2)": list(GF(2)),
        "Z/12": list(Zmod(12)),
        "GF(9)": [z**k for k in range(8)],
        "number field": [root_two, 1 - root_two, root_two**2],
        "one variable": [q, 1 - q, q**3 / 2, q**0, -q],
        "one monomial": [q**2, -3 * q**2, q**2 / 2],
        "three variables": [a, b, a - b, c**2, a * b + 2, a**0],
        "high degrees": [a**5000, b**700 - c, a**0],
        "many variables": [*many, many[0] - many[1], many[2] * many[3] / 3],
        "polynomials mod 3": [f.change_ring(GF(3)) for f in (a, b + 1, 2 * a * b, a**0)],
        "polynomials over GF(4)": [s, t * s.base_ring().gen(), s**0 * s.base_ring().gen(), s**0],
        "Boolean": [p, r + 1, p * r, p.parent().one()],
        "quotient ring": [QQ["q"].quotient(q**3).gen() + k for k in range(3)],
        "nested polynomials": [QQ["q"]["z"].gen() * q, QQ["q"]["z"](q), QQ["q"]["z"].gen()],
        "power series": [QQ[["q"]].gen() + k for k in range(3)],
        "Gaussian": [QuadraticField(-1, "I")([k, 2 - k]) / 3 for k in range(4)],
        "Laurent": [laurent, 1 / laurent, laurent**0],
        "rational functions": [1 / q, q / (1 + q), q / q],
        "symbolic": [u, v**2 - u, SR(2).sqrt(), u.exp(), SR(1) / 2],
    }


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("ring", pools())
@pytest.mark.long(every=5)
def test_any_ring_agrees_with_the_definitions(ring, seed):
    pool, rng = pools()[ring], Random(seed)
    X, brute = random_case(seed) if seed else simplicial_case(MOEBIUS[:4])
    x = (
        {r: rng.choice(pool) for r in brute.ridges}
        if seed % 3
        else dict.fromkeys(brute.ridges, pool[0])
    )
    y = {f: rng.choice(pool) for f in brute.faces}
    w = {pair: rng.choice(pool) for pair in brute.entries} if seed % 4 < 2 else None

    def same(found, expected):
        return (
            (found - expected).expand().is_trivial_zero()
            if ring == "symbolic"
            else found == expected
        )

    expected = 0
    for F, R in brute.rooted_forests():
        determinant = brute.determinant(F, R)
        arrows = determinant
        if w is not None:
            orientations = brute.orientations(F, R)
            arrows = sum(
                brute.term(o, brute.outside(R), F) * prod(map(w.get, o.items()))
                for o in orientations
            )
        expected += determinant * arrows * prod(map(x.get, R)) * prod(map(y.get, F))
    assert same(X.rooted_forest_enumerator(x, y, w), expected)
    trees = sum(prod(brute.torsion(F)) ** 2 * prod(map(y.get, F)) for F in brute.spanning_forests())
    assert same(X.tree_number(face_weights=y), trees)
    laplacian, entry = X.laplacian_matrix(y, w), brute.entries.get
    for i, r in enumerate(brute.ridges):
        for j, s in enumerate(brute.ridges):
            parts = (
                entry((r, f), 0) * entry((s, f), 0) * y[f] * (w or {}).get((r, f), 1) for f in y
            )
            assert same(laplacian[i, j], sum(parts))


@pytest.mark.parametrize("ring", [r for r in pools() if r not in ("symbolic", "high degrees")])
@pytest.mark.long(every=3)
def test_tree_numbers_with_many_forests(ring):
    X, brute = simplicial_case([*PROJECTIVE_PLANE, (0, 1, 3), (0, 2, 4), (1, 2, 5)])
    rng = Random(0)
    y = {f: rng.choice(pools()[ring]) for f in brute.faces}
    root = [(0, v) for v in range(1, 6)]
    trees = sum(brute.determinant(F, root) ** 2 * prod(map(y.get, F)) for F in combinations(y, 10))
    assert X.tree_number(face_weights=y) == X.tree_number(root, y) == trees


@pytest.mark.parametrize(("n", "d"), [(7, 1), (6, 2), (6, 3)])
def test_kalais_weighted_formula(n, d):
    t = PolynomialRing(ZZ, n, "t").gens()
    found = forest_complexes.Complete(n, d).tree_number(
        face_weights=lambda f: prod(t[v] for v in f)
    )
    assert found == prod(t) ** comb(n - 2, d - 1) * sum(t) ** comb(n - 2, d)


def test_one_variable_on_a_larger_complex():
    X, q, rng = ForestComplex(grid_surface(4, 4)), ZZ["q"].gen(), Random(0)
    y = {f: rng.choice([q**0, q, q + 2]) for f in X.top_faces()}
    found = X.rooted_forest_enumerator(q, y)
    for value in (-3, 2, 11):
        assert (
            found(value) == (X.laplacian_matrix(y).apply_map(lambda f, a=value: f(a)) + value).det()
        )
    assert X.tree_number(face_weights=y) == sum(prod(y.values()) // weight for weight in y.values())


@pytest.mark.parametrize("seed", range(10))
def test_zero_one_incidence_weights_count_arborescences(seed):
    rng = Random(seed)
    arcs = [(u, v) for u in range(6) for v in range(6) if u != v and rng.random() < 0.5]
    D = DiGraph([range(6), arcs], format="vertices_and_edges")
    X = ForestComplex(graphs.CompleteGraph(6))

    def allowed(ridge, face):
        return D.has_edge(ridge[0], sum(face) - ridge[0])

    polynomial = X.rooted_forest_enumerator("x", incidence_weights=allowed)
    for v, x in enumerate(polynomial.parent().gens()):
        # Sage counts the trees that point away from the root.
        assert polynomial.monomial_coefficient(x) == D.reverse().spanning_trees_count(root_vertex=v)


def test_a_polynomial_beyond_the_memory_is_refused(monkeypatch):
    X = forest_complexes.Complete(9, 2)
    with pytest.raises(OutOfReachError):
        X.tree_number(face_weights="y")
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.05")
    with pytest.raises(OutOfReachError):
        X.rooted_forest_enumerator("x", "y")
