"""The sparse factorisation, in each of its arithmetics, against FLINT."""

import io
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from random import Random

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from examples import random_triangles
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBallField
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField
from sage.symbolic.constants import pi

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.laplacians.counts import choice as arithmetic
from sage_forests.linalg.determinants import (
    choice,
    cholesky,
    digits,
    fronts,
    probes,
    residues,
    square,
)
from sage_forests.linalg.determinants.enclosure import Definite, Enclosure
from sage_forests.linalg.determinants.planned import Planned
from sage_forests.linalg.sparse import SparseMatrix
from sage_forests.support import progress


def network(size):
    """Hubs, leaves and twins."""
    rng, ends, edges = Random(1), [0, 1], {(0, 1)}
    for v in range(2, size):
        for u in {rng.choice(ends) for _ in range(rng.choice([1, 1, 2, 5]))}:
            edges.add((u, v))
            ends += [u, v]
    return sorted(edges | {(u, v) for u in (0, 1) for v in range(size, size + 20)})


SHAPES = {
    "grid": lambda: ForestComplex(graphs.Grid2dGraph(11, 12)),
    "ladder": lambda: ForestComplex(graphs.LadderGraph(105)),
    "wheel": lambda: ForestComplex(graphs.WheelGraph(130)),
    "lollipop": lambda: ForestComplex(graphs.LollipopGraph(20, 110)),
    "network": lambda: ForestComplex(network(130)),
    "two parts": lambda: ForestComplex(graphs.CubeGraph(6).disjoint_union(graphs.PaleyGraph(61))),
    "dense": lambda: ForestComplex(graphs.CompleteMultipartiteGraph([30, 40, 45])),
    "triangles": lambda: ForestComplex(random_triangles(17, 330, 1)),
    "complete": lambda: ForestComplex(combinations(range(17), 3)),
    "periodic": lambda: forest_complexes.Lattice([4] * 3, 2, periodic=True),
}
each_shape = pytest.mark.parametrize("shape", SHAPES)


def det(A):
    return A.determinant(algorithm="flint")


def gram(X, weights):
    rows = X.cut_lattice().basis_matrix().dense_matrix()
    return rows * diagonal_matrix(weights[0].parent(), weights, sparse=False) * rows.transpose()


def spread_weights(X, spread, seed=1):
    rng = Random(seed)
    return [ZZ(rng.randint(1, 99) << rng.randint(0, spread)) for _ in X.top_faces()]


def by_face(X, weights):
    return dict(zip(X.top_faces(), weights, strict=True))


def holds(interval, value):
    return interval.lower().exact_rational() <= value <= interval.upper().exact_rational()


@each_shape
@pytest.mark.parametrize("panel", [5, fronts.PANEL])
@pytest.mark.long(every=11)
def test_each_arithmetic(shape, panel, monkeypatch):
    monkeypatch.setattr(fronts, "PANEL", panel)
    monkeypatch.setattr(fronts, "_STAGE_ENTRIES", 100 * panel)
    monkeypatch.setattr(cholesky, "_POOLED_ENTRIES", 30 * panel)
    X = SHAPES[shape]()
    A = gram(X, spread_weights(X, 0))
    definite, expected, size = Definite(SparseMatrix.from_sage(A)), det(A), A.nrows()
    found = definite.enclosure
    assert holds(found.order, expected) and found.order.relative_diameter() < 1e-6
    for bits in (30, 70, 300):
        narrow = found.narrowed(bits)
        assert holds(narrow, expected) and narrow.relative_diameter() < 2.0 ** (3 - bits)
    assert residues.cofactor_between(definite, 1, 1, 2 * int(expected)) == expected
    assert choice.exact_determinant(definite.matrix, definite=True) == expected
    inverse = np.linalg.inv(np.array(A.rows(), float))
    assert found.inverse_norm.upper() >= np.linalg.norm(inverse, 2)
    assert np.allclose(found.solve(np.eye(size)), inverse)
    assert np.allclose(found.solve(np.ones((size, 1)))[:, 0], inverse.sum(axis=1))


@pytest.mark.parametrize("size", [6, 24, 25])
def test_long_entries_in_a_small_matrix_are_left_to_flint(size, monkeypatch):
    # Polynomial weights are packed into such entries, and primes would take minutes over them.
    monkeypatch.setattr(residues, "cofactor_between", lambda *given: pytest.fail("took primes"))
    a, b = 3 ** (40_000 // size), 5 ** (30_000 // size)
    A = matrix(ZZ, size, size, lambda i, j: a * (i == j) + b * (i <= j + 1), sparse=False)
    # Expanding along the first column gives a recurrence for this Hessenberg matrix.
    minors = [1]
    for k in range(size):
        tail = sum((-b) ** (k - j) * b * minors[j] for j in range(k))
        minors.append((a + b) * minors[k] + tail)
    assert choice.exact_determinant(SparseMatrix.from_sage(A)) == minors[-1]


@each_shape
@pytest.mark.parametrize("kind", ["directed", "indefinite", "a zero minor", "singular"])
@pytest.mark.long(every=11)
def test_primes_for_what_is_not_definite(shape, kind, monkeypatch):
    monkeypatch.setattr(fronts, "PANEL", 20)
    X, rng = SHAPES[shape](), Random(1)
    A = gram(X, spread_weights(X, 0))
    if kind == "indefinite":
        A -= 101
    else:  # with zeros on one side only
        A = matrix(
            ZZ,
            *A.dimensions(),
            {(i, j): a * rng.randint(i == j, 3) for (i, j), a in A.dict().items()},
            sparse=False,
        )
    if kind in ("a zero minor", "singular"):
        A[-2:, -2:] = matrix([[2, 3], [4, 6]])
        A[-2:, :-2] = 0
        A[-1, 0] = A[0, -1] = int(kind == "a zero minor")
    sparse, expected = SparseMatrix.from_sage(A), det(A)
    planned = Planned(sparse, A.is_symmetric())
    found = residues.cofactor_between(planned, 1, -abs(int(expected)) - 9, abs(int(expected)) + 9)
    assert found == (expected or None) or (kind == "a zero minor" and found is None)
    monkeypatch.setattr(choice, "flint_seconds", lambda matrix: 10**6)
    assert choice.exact_determinant(sparse) == expected
    monkeypatch.setattr(choice, "growing_factors", lambda *arguments: ())
    assert choice.exact_determinant(sparse) == expected
    monkeypatch.setattr(choice.Certificate, "of", lambda matrix: None)
    monkeypatch.setattr(Definite, "enclosure", None)
    assert choice.exact_determinant(sparse) == expected


def test_long_sums_of_products_stay_exact():
    """The front is wider than the number of products that doubles add up exactly."""
    size = 2 * residues._TERMS + 100
    rng = np.random.RandomState(1)
    v = rng.randint(1, 2**20, size).tolist()
    columns = [{i: a * b + 3 * (i == j) for i, a in enumerate(v)} for j, b in enumerate(v)]
    expected = 3 ** (size - 1) * (3 + sum(a * a for a in v))
    definite = Definite(SparseMatrix(size, columns))
    found = residues._determinants(definite, [8388593, 8388587], lambda share: None)
    assert found == {p: expected % p for p in (8388593, 8388587)}


@each_shape
@pytest.mark.parametrize("spread", [0, 20, 45, 60])
@pytest.mark.long(every=11)
def test_balls_and_rounding_from_well_to_ill_conditioned(shape, spread):
    X = SHAPES[shape]()
    weights = spread_weights(X, spread, seed=f"{shape}{spread}")
    expected, y = det(gram(X, weights)), by_face(X, weights)
    for field in (RBF, RIF):
        ball = X.tree_number(face_weights=y, base_ring=field)
        assert ball.parent() is field and holds(ball, expected)
        assert RIF(ball).relative_diameter() < 2e-5
    assert X.tree_number(face_weights=by_face(X, map(RR, weights))) == RR(expected)
    assert X.tree_number(face_weights=y) == expected


@each_shape
@pytest.mark.long(every=7)
def test_ordinary_weights_need_no_exact_value(shape, monkeypatch):
    X, rng = SHAPES[shape](), Random(2)
    x, y = ([RR(rng.random()) for _ in cells] for cells in (X.ridges(), X.top_faces()))
    L = X.laplacian_matrix(by_face(X, [w.exact_rational() for w in y]))
    expected = (L + diagonal_matrix([w.exact_rational() for w in x])).change_ring(
        RealBallField(300)
    )
    monkeypatch.setattr(choice, "determinant_by_factors", None)
    found = X.rooted_forest_enumerator(dict(zip(X.ridges(), x, strict=True)), by_face(X, y))
    assert found == RR(
        expected.dense_matrix().change_ring(expected.base_ring().complex_field()).det().real().mid()
    )


SABOTAGE = {
    "scaled": lambda L, rng: L.__imul__(1.01),
    "a little scaled": lambda L, rng: L.__imul__(1 + 1e-11),
    "a pivot doubled": lambda L, rng: L[0, 0, :1].__imul__(2),
    "a pivot a little off": lambda L, rng: L[0, 0, :1].__imul__(1 - 1e-7),
    "a sign": lambda L, rng: L[:, :, 0].__imul__(-1),
    "an entry": lambda L, rng: L[0, -1, :1].__imul__(1.05),
    "noise": lambda L, rng: L.__imul__(1 + 1e-10 * rng.standard_normal(L.shape)),
    "not triangular": lambda L, rng: L[:, 0, 1:].fill(1),
    "zero": lambda L, rng: L.fill(0),
    "not a number": lambda L, rng: L[0, -1, :1].fill(np.nan),
    "huge": lambda L, rng: L[0, -1, :1].fill(1e300),
}


@pytest.mark.parametrize("shape", ["grid", "triangles"])
@pytest.mark.parametrize("when", ["always", "first", "second"])
@pytest.mark.parametrize("fault", SABOTAGE)
@pytest.mark.long(every=7)
def test_a_wrong_factorisation_gives_the_truth_or_nothing(fault, when, shape, monkeypatch):
    X, honest, begin = SHAPES[shape](), cholesky._factored, cholesky.Cholesky.__init__
    A, shifted = gram(X, [ZZ(1)] * len(X.top_faces())), []

    def noting(self, fronts, matrix, shift):
        shifted.append(shift is not None)
        begin(self, fronts, matrix, shift)

    def wrong(panel):
        columns, inverse = honest(panel)
        if when == "always" or shifted[-1] == (when == "second"):
            SABOTAGE[fault](columns, np.random.RandomState(1))
        return columns, inverse

    monkeypatch.setattr(cholesky.Cholesky, "__init__", noting)
    monkeypatch.setattr(cholesky, "_factored", wrong)
    found = Definite(SparseMatrix.from_sage(A)).enclosure
    assert found is None or holds(found.order, det(A))
    if fault in ("zero", "not a number", "huge", "a pivot doubled"):
        assert found is None
    elif fault in ("a little scaled", "a sign", "noise", "not triangular"):
        assert found is not None
    assert X.tree_number() == det(A) and holds(X.tree_number(base_ring=RBF), det(A))


@pytest.mark.parametrize("error", [1e-12, 1e-3, 0.5, 3, np.nan])
def test_wrong_digits_give_the_truth_or_nothing(error, monkeypatch):
    X, honest = SHAPES["grid"](), digits._add_floats
    weights = spread_weights(X, 5)
    A = gram(X, weights)
    monkeypatch.setattr(
        digits, "_add_floats", lambda number, values: honest(number, values * (1 + error))
    )
    found = Definite(SparseMatrix.from_sage(A)).enclosure.narrowed(80)
    assert holds(found, det(A)) if found is not None else error != 1e-12
    assert X.tree_number(face_weights=by_face(X, map(RR, weights))) == RR(det(A))


@pytest.mark.parametrize("bits", [0, 20, 40, 60])
def test_no_interval_for_what_is_not_definite(bits):
    L = graphs.Grid2dGraph(7, 7).laplacian_matrix().dense_matrix() * 2 ** (bits + 1)
    for A in (L, L - 1, L + matrix(ZZ, 49, 49, {(0, 1): 10**400, (1, 0): 10**400})):
        assert Definite(SparseMatrix.from_sage(A)).enclosure is None


def test_ties_and_undecided_roundings_are_exact(monkeypatch):
    # Each triangle gives a factor of its own, which is 1 + 2 y for the weight y of its far side.
    X = ForestComplex(e for k in range(1, 221, 2) for e in combinations((0, k, k + 1), 2))
    y = {(k, k + 1): RR(0.5) for k in range(1, 221, 2)}
    for odd in (2**53 + 1, 2**53 + 3):
        y[1, 2] = QQ(odd - 1) / 2
        assert X.tree_number(face_weights=y) == RR(ZZ(odd) * 2**109)
    monkeypatch.setattr(arithmetic, "SPARE_BITS", (-30,))
    X = SHAPES["grid"]()
    weights = spread_weights(X, 5)
    assert X.tree_number(face_weights=by_face(X, map(RR, weights))) == RR(det(gram(X, weights)))


def test_other_precisions_and_rings():
    X = SHAPES["grid"]()
    n, rank = X.tree_number(), 131
    ball = X.tree_number(base_ring=RealBallField(150))
    assert holds(ball, n) and ball.accuracy() > 140
    for field in (RealField(10), RealField(400), RealField(2000), RealField(53, rnd="RNDU")):
        assert X.tree_number(face_weights=field(0.1)) == field(
            n * field(0.1).exact_rational() ** rank
        )
    assert X.tree_number(face_weights=RDF(1e10)) == RR(n * 10 ** (10 * rank))
    for weight in (AA(2).sqrt(), pi, -AA(2).sqrt(), RIF(1) / 3, RR(1e-300), QQ(10) ** 500):
        ball = X.tree_number(face_weights=weight, base_ring=RBF)
        assert ball.overlaps(n * RBF(weight) ** rank) and ball.accuracy() > 17
    wide = X.tree_number(face_weights=RIF(0, 2), base_ring=RIF)
    assert wide.lower() == 0 and holds(wide, n * 2**rank) and wide.upper() < n * 2**rank * 1.001
    fractions = [1 / QQ(k + 1) for k in range(len(X.top_faces()))]
    assert holds(X.tree_number(None, by_face(X, fractions), RBF), gram(X, fractions).det())


def test_a_ball_with_a_root_and_with_directions():
    X = ForestComplex([(0, 1, 2), (1, 2, 3), (2, 3, 4), (0, 3, 4), (0, 1, 4)])
    assert X.tree_number([(0, 2), (0, 3), (1, 3), (1, 4), (2, 4)], base_ring=RBF) == 4
    X, rng = SHAPES["triangles"](), Random(1)
    w = {(r, f): QQ(rng.randint(-3, 20)) / 4 for f in X.top_faces() for r in f.faces()}
    expected = (X.laplacian_matrix(None, w) + 2).det()
    ball = X.rooted_forest_enumerator(2, None, w, base_ring=RBF)
    assert holds(ball, expected) and 17 <= ball.accuracy() < 53
    assert holds(X.rooted_forest_enumerator(RIF(2) / 3 * 3, None, w, base_ring=RIF), expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, None, None, RDF), "Real Double Field would overflow.*RBF"),
        ((1, None, None, QQ), "Rational Field is not offered.*RBF"),
        (("x", None, None, RBF), "root_weights=1, not x_0"),
        ((GF(5)(2), None, None, RBF), "real numbers.*not 2"),
        ((RR("inf"), None, None, RIF), "finite.*infinity"),
        ((1j, None, None, RIF), r"real numbers.*\*I"),
    ],
)
def test_what_gives_no_ball(arguments, message):
    with pytest.raises(ValueError, match=message):
        ForestComplex([[0, 1]]).rooted_forest_enumerator(*arguments)
    with pytest.raises(ValueError, match="would overflow.*RBF"):
        ForestComplex([[0, 1]]).tree_number(base_ring=RDF)


@each_shape
@pytest.mark.long(every=7)
def test_marginals_in_doubles(shape):
    X = SHAPES[shape]()
    y = by_face(X, spread_weights(X, 3)) | {X.top_faces()[5]: 0}
    B = np.array(X.boundary_matrix().dense_matrix().rows(), float)
    weighted = B * np.array(list(y.values()), float)
    L = weighted @ B.T
    faces = (weighted * (np.linalg.pinv(L, 1e-11, hermitian=True) @ B)).sum(axis=0)
    found = X.face_marginals(y, RDF)
    assert list(found) == X.top_faces() and np.allclose(
        list(map(float, found.values())), faces, atol=1e-8
    )
    found, roots = X.root_marginals(3, y, RDF), 3 * np.linalg.inv(L + 3 * np.eye(len(L))).diagonal()
    assert list(found) == X.ridges() and np.allclose(list(map(float, found.values())), roots)


def test_marginals_where_entries_cancel_or_doubles_fail():
    X = ForestCellComplex(matrix([[1, 1, 0, 0], [1, -1, 1, 0], [0, 0, 2, 0]]))
    assert [round(float(p), 9) for p in X.face_marginals(base_ring=RDF).values()] == [1, 1, 1, 0]
    assert X.face_marginals() == {0: 1, 1: 1, 2: 1, 3: 0}
    X = SHAPES["grid"]()
    assert set(X.root_marginals(QQ(1) / 10**30, base_ring=RDF).values()) == {RDF(1 / 132)}
    X = ForestComplex(graphs.CycleGraph(4))
    assert list(X.face_marginals("y").values()) == X.transfer_current_matrix("y").diagonal()
    wide = X.root_marginals(RIF(1, 2)).values(), X.root_kernel(RIF(1, 2)).diagonal()
    assert all(a.endpoints() == b.endpoints() for a, b in zip(*wide, strict=True))


def test_large_marginals_and_balls_need_little_memory(monkeypatch):
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    X = ForestComplex(graphs.Grid2dGraph(100, 100))
    assert abs(sum(X.face_marginals(base_ring=RDF).values()) - 9999) < 1e-6
    path = 2 - 2 * np.cos(np.pi * np.arange(100) / 100)
    expected = np.log((path[:, None] + path).ravel()[1:]).sum() - np.log(10**4)
    assert abs(X.tree_number(base_ring=RBF).log().mid() - expected) < 1e-7


def test_fill_in_is_refused_as_it_grows(monkeypatch):
    X = ForestComplex(graphs.RandomRegular(4, 10000, seed=1))
    X.top_faces()
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    tracemalloc.start()
    try:
        with pytest.raises(OutOfReachError, match="fill-in"):
            X.tree_number()
        assert tracemalloc.get_traced_memory()[1] < 10**8
    finally:
        tracemalloc.stop()


def test_probes_give_up_at_the_price_of_the_primes(monkeypatch):
    X, steps, honest = SHAPES["grid"](), [], Enclosure.solve
    A = SparseMatrix.from_sage(gram(X, spread_weights(X, 0)))
    proof = Definite(A).enclosure
    # Each step now gains five bits, where thirty were planned.
    monkeypatch.setattr(
        Enclosure, "solve", lambda self, b: steps.append(1) or honest(self, b) * 1.03
    )
    price = 2.1 * probes.Solver(A, proof).seconds_for(int(proof.order.log2().upper()))
    assert list(probes.growing_factors(A, proof, lambda bits: price)) == [] and 0 < len(steps) < 90
    assert next(probes.growing_factors(A, proof, lambda bits: 10 * price)) and len(steps) > 200


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("call", "title"),
    [
        (lambda X: X.tree_number(), "tree number"),
        (lambda X: X.rooted_forest_enumerator(1, base_ring=RBF), "enumerator"),
        (lambda X: X.critical_group(), "critical group"),
        (lambda X: X.face_marginals(base_ring=RDF), "marginals"),
    ],
)
def test_only_long_work_shows_progress(call, title, monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 1000)
    call(SHAPES["triangles"]())
    assert sys.stderr.getvalue() == ""
    clock = iter(range(0, 10**9, 600))
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    call(SHAPES["triangles"]())
    assert f"{title}, " in sys.stderr.getvalue() and "factorising" in sys.stderr.getvalue()


@pytest.mark.parametrize("seconds", [0.01, 0.05, 0.15])
def test_ctrl_c_leaves_the_complex_usable(seconds):
    X = ForestComplex(graphs.Grid2dGraph(30, 30))
    expected = X.tree_number()
    with pytest.raises(AlarmInterrupt):
        alarm(seconds)
        while True:
            X.tree_number()
    cancel_alarm()
    assert X.tree_number() == expected and progress._listener.get() is None


def test_unit_pivots_still_reach_what_would_fill_in(monkeypatch):
    rng, size = Random(1), 8000
    triangle = [{rng.randrange(j + 1): 5 for _ in range(4)} | {j: 1} for j in range(size)]
    triangle[7][7] = 3
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.02")
    A = SparseMatrix(size, triangle)
    assert not square.is_thin(A) and square.determinant(A) == 3


def test_outside_the_main_thread():
    def results():
        X, small = SHAPES["grid"](), ForestComplex(graphs.WheelGraph(20))
        y = by_face(X, map(RR, spread_weights(X, 2)))
        found = [X.tree_number(), X.tree_number(None, y), X.tree_number(None, y, RBF).mid()]
        return [*found, X.critical_group(), X.face_marginals(y, RDF), small.root_kernel(RR(0.1))]

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(results).result() == results()
