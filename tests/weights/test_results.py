"""Every weighted call, for every kind of weight and every base_ring, against exact fractions."""

import warnings
from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

import numpy
import pytest
from examples import PROJECTIVE_PLANE
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.cc import CC
from sage.rings.cif import CIF
from sage.rings.complex_arb import CBF
from sage.rings.complex_double import CDF
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBallField
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF, RealIntervalField
from sage.rings.real_mpfr import RR, RealField
from sage.symbolic.ring import SR

from sage_forests import ForestComplex
from sage_forests.laplacians.kernels import doubles

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
FINE = RealIntervalField(1000)


def double(value):
    return QQ(float(value).as_integer_ratio())


def in_field(field):
    return lambda q, k: (field(q), field(q).exact_rational())


# Each kind makes, from a fraction and a count, a weight and an exact value that this weight allows.
KINDS = {
    "fraction": lambda q, k: (Fraction(int(q.numerator()), int(q.denominator())), q),
    "float": lambda q, k: (float(q), double(q)),
    "NumPy": lambda q, k: (numpy.float64(q), double(q)),
    "RR": in_field(RR),
    "20 bits": in_field(RealField(20)),
    "200 bits": in_field(RealField(200)),
    "one float": lambda q, k: (1.0, QQ(1)),
    "floats and fractions": lambda q, k: (q, q) if k % 2 else (float(q), double(q)),
    "floats and zeros": lambda q, k: (float(q), double(q)) if k % 11 else (0.0, QQ(0)),
    "CC": lambda q, k: (CC(q), double(q)),
    "symbolic": lambda q, k: (SR(RR(q)), double(q)),
    "RIF": lambda q, k: (RIF(q), q),
    "RBF": lambda q, k: (RBF(q), q),
    "exact RBF": lambda q, k: (RBF(float(q)), double(q)),
    # Nothing here is as fine as the fraction that stands for the root.
    "floats and a root": lambda q, k: (
        (RR(q), double(q)) if k % 7 else (AA(2).sqrt(), RealField(320)(2).sqrt().exact_rational())
    ),
}
BALLS = [RBF, RIF, RealBallField(200), RealIntervalField(100)]
OTHERS = [RR, RealField(20), RealField(200), RDF, CC, CBF, QQ]
# The large ones are above the ranks from which balls and intervals take the place of fractions.
COMPLEXES = {
    "edge": [(0, 1)],
    "small graph": list(combinations(range(4), 2)),
    "triangles": [*PROJECTIVE_PLANE, (0, 1, 3), (0, 2, 4)],
    "large graph": [(u, v) for u, v in combinations(range(33), 2) if v - u in (1, 5)],
}


class Case:
    """A complex, weights of one kind, and each result by its definition over the rationals."""

    def __init__(self, name, kind, parallel):
        self.X = X = ForestComplex(COMPLEXES[name])
        rng, counter = Random(f"{name} {kind}"), iter(range(1, 10**6))

        def table(cells, copies=1):
            drawn = {
                cell: [
                    KINDS[kind](QQ(rng.randint(1, 30)) / 10, next(counter)) for _ in range(copies)
                ]
                for cell in cells
            }
            given = [(cell, weight) for cell, pairs in drawn.items() for weight, _ in pairs]
            return given, [sum(value for _, value in pairs) for pairs in drawn.values()]

        ridges, faces = X.ridges(), X.top_faces()
        B = X.boundary_matrix().dense_matrix().change_ring(QQ)
        places = sorted(B.dict())
        x, xs = table(ridges)
        y, ys = table(faces, 1 + 2 * parallel)
        w, ws = table([(ridges[i], faces[j]) for i, j in places], 1 + parallel)
        self.x, self.y, self.w = dict(x), dict(y), dict(w)
        if parallel:
            options = {"multiedges": True, "format": "list_of_edges"}
            self.y = Graph([(*f, a) for f, a in y], **options)
            self.w = DiGraph([(r[0], sum(f) - r[0], a) for (r, f), a in w], **options)
        Y, self.roots = (diagonal_matrix(QQ, len(a), a, sparse=False) for a in (ys, xs))
        left = matrix(QQ, *B.dimensions(), {p: B[p] * a for p, a in zip(places, ws, strict=True)})
        self.plain, self.directed = B * Y * B.T, left.dense_matrix() * Y * B.T
        self.root = X.rooted_forest().root()
        self.outside = [i for i, ridge in enumerate(ridges) if ridge not in self.root]
        rows = B.matrix_from_rows(self.outside)
        self.current = Y * rows.T * ~(rows * Y * rows.T) * rows

    def counts(self, ring):
        X, x, y, w, outside = self.X, self.x, self.y, self.w, self.outside
        for given, L in ((None, self.plain), (w, self.directed)):
            yield X.tree_number(self.root, y, ring, given), L[outside, outside].det()
            yield X.rooted_forest_enumerator(x, y, given, ring), (L + self.roots).det()
            if ring is None:
                yield from zip(X.laplacian_matrix(y, given).list(), L.list(), strict=True)

    def kernels(self, ring):
        X, x, y = self.X, self.x, self.y
        faces, ridges = ([len(c) - 1, 0, len(c) // 2] for c in (X.top_faces(), X.ridges()))
        pairs = [
            (X.transfer_current_matrix(y, ring).list(), self.current.list()),
            (X.face_marginals(y, ring).values(), self.current.diagonal()),
            (
                X.transfer_current_matrix(y, ring, [X.top_faces()[j] for j in faces]).list(),
                self.current[faces, faces].list(),
            ),
        ]
        for given, L in ((None, self.plain), (self.w, self.directed)):
            K = ~(L + self.roots) * self.roots
            pairs += [
                (X.root_kernel(x, y, ring, given).list(), K.list()),
                (X.root_marginals(x, y, ring, given).values(), K.diagonal()),
                (
                    X.root_kernel(x, y, ring, given, [X.ridges()[i] for i in ridges]).list(),
                    K[ridges, ridges].list(),
                ),
            ]
        return [pair for found, exact in pairs for pair in zip(found, exact, strict=True)]


case_of = cache(Case)


def check(found, exact, kind, ring):
    if ring is not None:
        assert found.parent() is ring
    if found.parent() is SR:
        found = RR(found) if found else QQ(0)
    if found.parent() in (CC, CBF):
        assert found.imag().is_zero()
        found = found.real()
    field, is_sharp = found.parent(), kind not in ("RIF", "RBF", "floats and a root")
    if hasattr(found, "lower"):
        low, high = (end.exact_rational() for end in FINE(found).endpoints())
        bits = 16 if field.precision() == 53 or not is_sharp else field.precision() - 10
        assert low <= exact <= high and high - low <= (abs(exact) + 2**-30) / 2**bits
    elif ring is RDF or (kind in ("RIF", "RBF") and ring is not None):
        assert abs(found - exact) < (1e-5 if field.precision() < 53 else 1e-11)
    else:
        assert found == field(exact)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("name", "parallel"),
    [*((name, False) for name in COMPLEXES), ("small graph", True), ("large graph", True)],
)
@pytest.mark.long(every=11)
def test_every_call_against_fractions(name, parallel, kind):
    case, rng = case_of(name, kind, parallel), Random(f"{name} {kind} {parallel}")
    is_small = name in ("edge", "small graph")
    for ring in [None, *(BALLS if is_small else rng.sample(BALLS, 1))]:
        for found, exact in case.counts(ring):
            check(found, exact, kind, ring)
    # An interval has no exact value, and neither has a root.
    rings = [None, *BALLS, *OTHERS[: -1 if kind in ("RIF", "RBF", "floats and a root") else None]]
    for ring in rings if is_small else rng.sample(rings, 1):
        for found, exact in case.kernels(ring):
            check(found, exact, kind, ring)


def test_the_edge_of_the_report():
    X, exact = ForestComplex([[0, 1]]), QQ("2/3")
    ball = X.root_marginals(1.0, base_ring=RBF)[X.ridges()[0]]
    assert ball.contains_exact(exact) and ball.rad() > 0
    assert X.root_kernel(1.0, base_ring=RealField(200))[0, 0] == RealField(200)(exact)
    assert X.root_kernel(1.0, base_ring=CIF)[0, 0].real().endpoints() == RIF(exact).endpoints()


def test_polynomials_and_irrational_numbers_are_rounded_in_the_ring_that_was_asked_for():
    X, fine = ForestComplex([[0, 1]]), RealField(200)
    entry = X.root_kernel(RR["q"].gen(), 0.1, fine["q"].fraction_field())[0, 0]
    assert entry.denominator()[0] == 2 * double(0.1) and entry(fine(1)).parent() is fine
    # Evaluated as it stands, the expression for this entry loses all its digits.
    tiny = SR(2).sqrt() - RealField(90)(2).sqrt().exact_rational() + QQ(1) / 10**26
    assert X.root_kernel(1, tiny, RR)[0, 1] == RR(FINE(tiny / (1 + 2 * tiny)).center())


def test_a_minimum_takes_the_lightest_parallel_edge_and_no_absent_one():
    X = ForestComplex(graphs.CycleGraph(3))
    G = Graph([(0, 1, 2), (0, 1, 3), (0, 2, 4), (1, 2, 2.5)], multiedges=True)
    for weights in (G, Graph([(0, 1, 2), (1, 2, 3)])):
        assert sorted(map(tuple, X.minimum_spanning_forest(weights))) == [(0, 1), (1, 2)]
    with pytest.raises(ValueError, match="hold no spanning forest"):
        X.minimum_spanning_forest(Graph([(0, 1, 2)]))


GRID = ForestComplex(graphs.Grid2dGraph(30, 30))


@pytest.mark.parametrize("weight", [1.0, 0.1, 0.142])
def test_a_count_beyond_the_range_of_doubles_is_in_rr(weight):
    exact = GRID.tree_number() * double(weight) ** 899
    found = GRID.tree_number(face_weights=weight)
    assert found.parent() is RR and found == RR(exact)
    assert GRID.tree_number(face_weights=weight, base_ring=RBF).contains_exact(exact)
    uneven = {face: weight * (1 + k % 2) for k, face in enumerate(GRID.top_faces())}
    uneven = {face: w * 1e-3 for face, w in uneven.items()}
    in_rr = {face: RR(w) for face, w in uneven.items()}
    assert GRID.tree_number(face_weights=uneven) == GRID.tree_number(face_weights=in_rr) != 0


def test_other_results_beyond_that_range_are_over_rr():
    X, big = ForestComplex([[0, 1], [1, 2]]), 1e308
    square = RR(big) ** 2
    assert X.rooted_forest_enumerator(ZZ["x"].gen(), big)[1] == RR(3 * double(big) ** 2)
    assert X.laplacian_matrix(big)[1, 1] == 2 * RR(big)
    assert X.tree_number(face_weights=CDF(0, big)) == -square
    assert X.tree_number(face_weights=SR.var("a") * big).subs(a=1) == square
    assert X.tree_number([0], incidence_weights=big) == square
    assert (
        X.tree_number(face_weights=0.0) == 0 and X.tree_number(face_weights=1e150).parent() is RDF
    )
    assert X.root_kernel(1.0, 1e-200)[0, 2] == RR(double(1e-200) ** 2)
    path = ForestComplex(graphs.PathGraph(20))
    assert path.root_kernel(1.0, 1e-20) == path.root_kernel(RR(1), RR(1e-20))


def chain(states):
    forward = [(k, k + 1, 0.9) for k in range(states - 1)]
    return DiGraph(forward + [(v, u, 0.1) for u, v, _ in forward])


def with_warnings(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("states", [8, 14, 16])
def test_a_chain_that_drifts_from_its_root(states):
    D = chain(states)
    X = ForestComplex(D.to_undirected())
    given = {"root_weights": lambda v: v[0] == 0, "incidence_weights": D}
    assert abs(X.root_marginals(base_ring=RDF, **given)[X.ridges()[0]] - 1) < 1e-6
    assert all(abs(p - 1) < 1e-6 for p in X.root_kernel(base_ring=RDF, **given).column(0))


def test_lost_digits_come_back_up_to_a_size_and_are_refused_beyond(monkeypatch):
    X = ForestComplex(graphs.PathGraph(12))
    monkeypatch.setattr(doubles, "MOST_ROWS_IN_BALLS", 12)
    found = X.root_marginals(1e-15, base_ring=RDF)
    assert found == {v: RDF(p) for v, p in X.root_marginals(double(1e-15)).items()}
    monkeypatch.setattr(doubles, "MOST_ROWS_IN_BALLS", 11)
    with pytest.raises(ValueError, match="base_ring=RR gives them all"):
        X.root_marginals(1e-15, base_ring=RDF)
    assert X.root_marginals(1e-15, base_ring=RR) == found


@pytest.mark.parametrize("power", range(2, 16))
@pytest.mark.parametrize("call", ["root_marginals", "root_kernel", "face_marginals", "directed"])
def test_the_warning_follows_the_digits_that_are_left(call, power):
    X, small = ForestComplex(graphs.BarbellGraph(6, 0)), QQ(1) / 3 / 10**power
    X.add_face([0, 11])
    given = {"root_weights": small}
    if call == "face_marginals":
        given = {"face_weights": {(0, 11): small, (5, 6): 2 * small}}
    elif call == "directed":
        call, given["incidence_weights"] = "root_kernel", lambda r, f: 1 + r[0] % 3

    def entries(ring):
        found = getattr(X, call)(base_ring=ring, **given)
        return list(found.values()) if isinstance(found, dict) else found.list()

    try:
        found, said = with_warnings(lambda: entries(RDF))
    except ValueError as refusal:
        assert power > 12 and "too far apart" in str(refusal)
        return
    error = max(abs(a / b - 1) for a, b in zip(found, entries(QQ), strict=True))
    assert error > 1e-9 if said else error < 1e-5
