"""Inexact weights are taken at their exact values, and the result is rounded once."""

from itertools import combinations
from math import prod
from random import Random

import pytest
from examples import grid_surface, random_case
from sage.combinat.sf.sf import SymmetricFunctions
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.cc import CC
from sage.rings.cif import CIF
from sage.rings.complex_arb import CBF
from sage.rings.complex_double import CDF
from sage.rings.complex_mpc import MPComplexField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.padics.factory import Qp
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField
from sage.symbolic.ring import SR
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestCellComplex, ForestComplex
from sage_forests.laplacians.counts import numeric
from sage_forests.weights import results

GAUSSIAN = QuadraticField(-1, "I")
REAL = [RR, RDF, RealField(20), RealField(200)]
COMPLEX = [CC, CDF, ComplexField(100), MPComplexField(53)]
GRID = ForestComplex(graphs.Grid2dGraph(6, 6))


def dyadic(rng, field):
    """A number that every field here holds exactly, though not its sums and products."""
    parts = [QQ(rng.randint(-999, 999)) * QQ(2) ** rng.randint(-40, 40) for _ in range(2)]
    return GAUSSIAN(parts if field in [*COMPLEX, CIF, CBF] else parts[0])


def rounded(number, field):
    real, imaginary = map(field(0).real().parent(), GAUSSIAN(number).list())
    return field(real, imaginary) if imaginary else field(real)


def gaussian_determinant(entries):
    """Plain elimination, for a matrix whose leading minors are not 0. Sage's way takes seconds."""
    entries = entries.__copy__()
    for j, i in combinations(range(entries.nrows()), 2):
        entries.add_multiple_of_row(i, j, -entries[i, j] / entries[j, j], start_col=j)
    return prod(entries.diagonal())


def by_definition(brute, x, y, w):
    total = 0
    for F, R in brute.rooted_forests():
        orientations = brute.orientations(F, R)
        terms = (
            brute.term(o, brute.outside(R), F) * prod(map(w.get, o.items())) for o in orientations
        )
        total += brute.determinant(F, R) * sum(terms) * prod(map(x.get, R)) * prod(map(y.get, F))
    return total


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("variables", [0, 1, 2])
@pytest.mark.parametrize("field", REAL + COMPLEX, ids=str)
@pytest.mark.long(every=5)
def test_every_coefficient_is_correctly_rounded(field, variables, seed):
    (X, brute), rng = random_case(seed), Random(seed)
    names = ["a", "b"][:variables]
    exact = PolynomialRing(GAUSSIAN, names) if names else GAUSSIAN
    ring = PolynomialRing(field, names) if names else field

    def inexact(value):
        if not names:
            return rounded(value, field)
        return ring({e: rounded(c, field) for e, c in exact(value).dict().items()})

    def table(cells):
        factors = [exact.one(), *(exact.gens() if names else ())]
        return {cell: dyadic(rng, field) * rng.choice(factors) for cell in cells}

    x, y, w = table(brute.ridges), table(brute.faces), table(brute.entries)
    given = [{cell: inexact(value) for cell, value in t.items()} for t in (x, y, w)]
    found = X.rooted_forest_enumerator(*given)
    assert found.parent() is ring and found == inexact(by_definition(brute, x, y, w))
    plain = by_definition(brute, x, y, dict.fromkeys(w, 1))
    assert X.rooted_forest_enumerator(*given[:2]) == inexact(plain)
    trees = sum(prod(brute.torsion(F)) ** 2 * prod(map(y.get, F)) for F in brute.spanning_forests())
    assert X.tree_number(face_weights=given[1]) == inexact(trees)
    r, entry = brute.ridges[0], brute.entries.get
    corner = sum(entry((r, f), 0) ** 2 * y[f] * w.get((r, f), 0) for f in y)
    assert X.laplacian_matrix(*given[1:])[0, 0] == inexact(corner)


def test_small_weights_do_not_underflow():
    found = catalog.Torus().rooted_forest_enumerator(QQ["x"].gen(), 0.1)
    assert (
        found.degree() == 21
        and found[21] == 1
        and found[20] == RDF(42 * QQ((0.1).as_integer_ratio()))
    )


@pytest.mark.parametrize("field", [*COMPLEX, CIF, CBF], ids=str)
@pytest.mark.long(every=5)
def test_complex_weights_on_a_grid(field):
    rng, boundary = Random(0), GRID.boundary_matrix().dense_matrix().change_ring(GAUSSIAN)
    i = GAUSSIAN.gen()
    for ys in (
        [1] * 60,
        [QQ(k) / 8 for k in range(60)],
        [rng.randint(1, 9) + k * i for k in range(60)],
    ):
        laplacian = boundary * diagonal_matrix(GAUSSIAN, ys, sparse=False) * boundary.transpose()
        y = {f: rounded(value, field) for f, value in zip(GRID.top_faces(), ys, strict=True)}
        for found, expected in (
            (GRID.rooted_forest_enumerator(field(0, 1), y), gaussian_determinant(laplacian + i)),
            (GRID.tree_number(face_weights=y), gaussian_determinant(laplacian[1:, 1:])),
        ):
            assert str(found) == str(rounded(expected, field))


def test_complex_polynomials_on_a_grid():
    X, x = ForestComplex(graphs.Grid2dGraph(3, 4)), GAUSSIAN["x"].gen()
    y = {f: GAUSSIAN([k, 3 - k]) for k, f in enumerate(X.top_faces())}
    expected = (-X.laplacian_matrix(y)).charpoly(algorithm="hessenberg")
    found = X.rooted_forest_enumerator(CC["x"].gen(), {f: rounded(v, CC) for f, v in y.items()})
    assert found.list() == [rounded(c, CC) for c in expected(x)]


@pytest.mark.parametrize("field", [RIF, RBF, CIF, CBF], ids=str)
def test_intervals_enclose_the_value_tightly(field):
    rng = Random(1)
    y = {f: QQ(rng.randint(1, 50)) / 21 for f in GRID.top_faces()}
    wide = {f: field(value) for f, value in y.items()}
    laplacian = GRID.laplacian_matrix(y)
    polynomial = GRID.rooted_forest_enumerator(field["x"].gen(), wide)
    for found, expected in (
        (GRID.tree_number(face_weights=wide), laplacian[1:, 1:].det()),
        (polynomial[1], 36 * laplacian[1:, 1:].det()),
        (GRID.rooted_forest_enumerator(1, None, lambda r, f: wide[f]), (laplacian + 1).det()),
    ):
        low, high = (end.exact_rational() for end in (found.real().lower(), found.real().upper()))
        assert found.parent() is field and low <= expected <= high < low * (1 + QQ(1) / 10**10)
    edge = ForestComplex([(0, 1), (1, 2)]).tree_number(face_weights={(0, 1): field(RIF(1, 3))})
    assert edge.real().lower() <= 1 and edge.real().upper() >= 3


@pytest.mark.parametrize(
    "build",
    [
        lambda base: LaurentPolynomialRing(base, "q"),
        lambda base: PowerSeriesRing(base, "q"),
        lambda base: base["p"]["q"],
        lambda base: base["q"].fraction_field(),
    ],
)
def test_other_rings_over_floating_point(build):
    # The sum 2^80 + 1 - 2^80 is 0 in floating point.
    X, ring = ForestComplex([[0], [1], [2]]), build(RR)
    y = {k: ring.gen() * RR(c) for k, c in enumerate((2**80, 1, -(2**80)))}
    for weights in (y, {(k + 1) % 3: value for k, value in y.items()}):
        found = X.tree_number(face_weights=weights)
        assert found.parent() is ring and found == ring.gen()


def test_floating_point_in_symbolic_expressions():
    X, t = ForestComplex([[0], [1], [2]]), SR.var("t")
    y = {k: t * RR(c) for k, c in enumerate((2**80, 1.5, -(2**80)))}
    assert str(X.tree_number(face_weights=y)) == "1.50000000000000*t"
    found = GRID.rooted_forest_enumerator(SR(CC(0, 1)))
    assert found.pyobject() == GRID.rooted_forest_enumerator(CC(0, 1))


def test_a_fraction_among_floats_is_not_rounded_first():
    third = RR(1) / 3
    found = ForestComplex([[0], [1]]).tree_number(face_weights={0: QQ("1/3"), 1: -third})
    assert found == RR(QQ("1/3") - third.exact_rational()) != 0


def test_rings_that_track_their_precision_claim_no_more():
    field = Qp(5, 20)
    X, y = ForestComplex([[0], [1]]), {0: field(1), 1: field(1).add_bigoh(2)}
    assert X.tree_number(face_weights=y).precision_absolute() == 2


@pytest.mark.parametrize("weight", [float("nan"), RR("inf"), CC(0, RR("inf"))], ids=str)
def test_a_weight_without_a_value_is_named(weight):
    with pytest.raises(ValueError, match="must be finite, not"):
        GRID.tree_number(face_weights=weight)


@pytest.mark.parametrize("fractions", [False, True])
@pytest.mark.parametrize(
    "X",
    [
        GRID,
        ForestComplex(grid_surface(5, 6)),
        ForestComplex(graphs.CycleGraph(40).union(graphs.CompleteGraph(4))),
    ],
    ids=["many circuits", "one circuit", "few circuits"],
)
def test_weights_with_no_small_common_multiple(X, fractions):
    rng = Random(2)
    ys = [
        QQ(rng.getrandbits(50)) / (rng.getrandbits(40) if fractions else 2**50)
        for _ in X.top_faces()
    ]
    y = dict(zip(X.top_faces(), ys if fractions else map(RR, ys), strict=True))
    rows = X.boundary_matrix().dense_matrix().hermite_form(include_zero_rows=False)
    expected = (rows * diagonal_matrix(QQ, ys, sparse=False) * rows.transpose()).det()
    assert X.tree_number(face_weights=y) == (expected if fractions else RR(expected))


def test_floats_on_the_sparse_path():
    X, rng = ForestComplex(graphs.Grid2dGraph(22, 22)), Random(3)
    y = {f: rng.randint(1, 9) for f in X.top_faces()}
    first = X.top_faces()[0]
    at = [X.laplacian_matrix({**y, first: k})[1:, 1:].det(algorithm="flint") for k in (0, 1)]
    assert X.tree_number(face_weights={**y, first: RR(2**70)}) == RR(
        at[0] + 2**70 * (at[1] - at[0])
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: PowerSeriesRing(RR, "u,v").gen(0) + 1,
        lambda: SymmetricFunctions(RR).e()[1],
        lambda: PowerSeriesRing(CC, "u,v")["t"].gen(),
        lambda: RR["x"].quotient(RR["x"].gen() ** 2 + 1).gen(),
    ],
)
def test_a_ring_that_the_rounding_does_not_know_computes_in_itself(build):
    X, w = ForestComplex(catalog.Sphere(2)), build()
    y = {(0, 1, 2): w}
    assert X.tree_number(face_weights=y) == 3 * w + 1
    assert X.rooted_forest_enumerator(1, y) == 75 * w + 50
    assert X.laplacian_matrix(y).trace() == 3 * w + 9


@pytest.mark.parametrize("extra", [results.EXTRA_BITS, (-40,)], ids=["decided", "undecided"])
def test_complex_weights_with_and_without_balls(extra, monkeypatch):
    rng, calls, exact = Random(4), [], numeric.gaussian_determinant
    monkeypatch.setattr(results, "EXTRA_BITS", extra)
    monkeypatch.setattr(numeric, "gaussian_determinant", lambda *a: calls.append(a) or exact(*a))
    # This root doubles the order of every group.
    X = ForestCellComplex(
        matrix([[2 * rng.randint(-2, 2) for _ in range(14)] for _ in range(3)] + [[1] * 14])
    )
    X = ForestCellComplex(X.boundary_matrix().stack(X.boundary_matrix()[0] / 2))
    ys = [dyadic(rng, CDF) for _ in range(14)]
    rows = X.boundary_matrix()[:4].dense_matrix().change_ring(GAUSSIAN)
    expected = (rows * diagonal_matrix(GAUSSIAN, ys, sparse=False) * rows.transpose()).det()
    found = X.tree_number([4], {j: rounded(y, CDF) for j, y in enumerate(ys)})
    assert found == rounded(expected, CDF) and len(calls) == (extra == (-40,))


def test_complex_weights_on_ninety_vertices():
    rng = Random(1)
    X = ForestComplex(rng.sample(list(combinations(range(90), 2)), 900))
    y = {f: CDF(rng.random(), rng.random()) for f in X.top_faces()}
    expected = X.laplacian_matrix(y)[1:, 1:].det()
    assert abs(X.tree_number(face_weights=y) / expected - 1) < 1e-11
