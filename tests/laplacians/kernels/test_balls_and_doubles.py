"""The kernels in floating point, against their definition over the rationals."""

from itertools import product
from random import Random

import pytest
from examples import grid_surface, random_case, random_triangles
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.cc import CC
from sage.rings.cif import CIF
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError
from sage_forests.laplacians.kernels import balls, doubles
from sage_forests.weights import results

COMPLEXES = {
    "below the threshold": lambda: ForestComplex(graphs.Grid2dGraph(3, 4)),
    "grid": lambda: ForestComplex(graphs.Grid2dGraph(4, 5)),
    "bridges": lambda: ForestComplex(graphs.BarbellGraph(6, 5)),
    "few circuits": lambda: ForestComplex(grid_surface(3, 3)),
    "triangles": lambda: ForestComplex(random_triangles(8, 40, 1)),
}


def by_definition(X, x, y):
    """The transfer current and the root kernel."""
    B = X.boundary_matrix().dense_matrix().change_ring(QQ)
    rows = B.matrix_from_rows(B.pivot_rows())
    roots, Y = (diagonal_matrix(QQ, len(w), w, sparse=False) for w in (x, y))
    current = Y * rows.transpose() * (rows * Y * rows.transpose()).inverse() * rows
    return current, (B * Y * B.transpose() + roots).inverse() * roots


def both(X, x, y, **options):
    x, y = dict(zip(X.ridges(), x, strict=True)), dict(zip(X.top_faces(), y, strict=True))
    return X.transfer_current_matrix(y, **options), X.root_kernel(x, y, **options)


def dyadic_weights(X, spread):
    rng = Random(1)
    return [
        [QQ(rng.randint(1, 2**19)) * QQ(2) ** rng.randint(-spread, spread) for _ in cells]
        for cells in (X.ridges(), X.top_faces())
    ]


@pytest.mark.parametrize("spread", [0, 100])
@pytest.mark.parametrize("name", COMPLEXES)
@pytest.mark.long(every=3)
def test_every_entry_is_correctly_rounded(name, spread):
    X = COMPLEXES[name]()
    x, y = dyadic_weights(X, spread)
    exact = by_definition(X, x, y)
    for field in (RDF, RR, RealField(20), CC):
        found = both(X, list(map(field, x)), list(map(field, y)))
        assert [K.base_ring() for K in found] == [field] * 2
        assert [K.list() for K in found] == [list(map(field, K.list())) for K in exact]
    assert both(X, x, y, base_ring=RR) == tuple(K.change_ring(RR) for K in exact)


@pytest.mark.parametrize(
    ("name", "asked"), [("below the threshold", 0), ("grid", 1), ("bridges", 1)]
)
def test_one_precision_decides_generic_weights(name, asked, monkeypatch):
    X, fields = COMPLEXES[name](), []
    tracked = lambda field: (fields.append(F) or F for F in results.ball_fields(field))  # noqa: E731
    monkeypatch.setattr(balls, "ball_fields", tracked)
    X.transfer_current_matrix(lambda f, rng=Random(1): RR(rng.random()))  # noqa: B008
    assert len(fields) == asked


@pytest.mark.parametrize("field", [RR, RDF])
def test_zeros_by_symmetry_stay_zero(field):
    X = ForestComplex(graphs.CompleteGraph(17))
    exact = by_definition(X, [1] * 17, [1] * 136)[0]
    assert X.transfer_current_matrix(field(0.1)) == exact.change_ring(field) and 0 in exact.list()


def test_too_few_bits_change_nothing(monkeypatch):
    monkeypatch.setattr(results, "EXTRA_BITS", (-45, -10))
    X = COMPLEXES["grid"]()
    x, y = dyadic_weights(X, 20)
    expected = tuple(K.change_ring(RR) for K in by_definition(X, x, y))
    assert both(X, list(map(RR, x)), list(map(RR, y))) == expected


def ends(interval):
    return [QQ(end.exact_rational()) for end in (interval.real().lower(), interval.real().upper())]


@pytest.mark.parametrize("field", [RIF, RBF, CIF])
def test_an_edge_with_a_wide_weight(field):
    low, high = ends(ForestComplex([[0, 1]]).root_kernel(1, field(RIF(1, 2)))[0, 0])
    assert 0 <= QQ("3/5") - low < 1e-8 and 0 <= high - QQ("2/3") < 1e-8


@pytest.mark.parametrize("seed", range(16))
def test_intervals_hold_every_corner_and_the_diagonal_no_more(seed):
    X, rng = random_case(seed)[0], Random(seed)
    size = len(X.ridges())
    choices = [[QQ(rng.randint(1, 9))] for _ in range(size + len(X.top_faces()))]
    for k in rng.sample(range(len(choices)), min(len(choices), 4)):
        choices[k].append(choices[k][0] * rng.choice([2, 50]))
    wide = [RIF(c[0], c[-1]) for c in choices]
    corners = [by_definition(X, list(w[:size]), list(w[size:])) for w in product(*choices)]
    for k, found in enumerate(both(X, wide[:size], wide[size:])):
        for i, j in product(range(found.nrows()), repeat=2):
            (low, high), values = ends(found[i, j]), [pair[k][i, j] for pair in corners]
            assert low <= min(values) and max(values) <= high
            assert i != j or (high - low) - (max(values) - min(values)) < 1e-12


def test_narrow_intervals_stay_narrow():
    X = COMPLEXES["grid"]()
    x, y = ([w / 3 for w in weights] for weights in dyadic_weights(X, 0))
    for found, exact in zip(both(X, map(RIF, x), map(RIF, y)), by_definition(X, x, y), strict=True):
        for a, b in zip(found.list(), exact.list(), strict=True):
            assert ends(a)[0] <= b <= ends(a)[1] and a.absolute_diameter() < 1e-12


def test_the_true_cause_where_there_is_no_law():
    edge, grid = ForestComplex([[0, 1]]), COMPLEXES["grid"]()
    with pytest.raises(ValueError, match="may be 0"):
        edge.root_kernel(RIF(0, 1))
    for call in (
        lambda: grid.root_kernel(0.0),
        lambda: grid.root_kernel(RIF(0), RIF(1, 2)),
        lambda: grid.root_kernel(0, base_ring=RDF),
    ):
        with pytest.raises(ValueError, match="no rooted forest: their generating function is 0"):
            call()
    assert ends(edge.root_kernel({0: RIF(0, 1)})[0, 0])[0] == 0


@pytest.mark.parametrize("name", [*COMPLEXES, *range(12)])
def test_plain_floating_point(name):
    X = COMPLEXES[name]() if name in COMPLEXES else random_case(name)[0]
    x, y = ([w / 2**19 + 1 for w in weights] for weights in dyadic_weights(X, 0))
    for found, exact in zip(both(X, x, y, base_ring=RDF), by_definition(X, x, y), strict=True):
        assert found.base_ring() is RDF and found.dimensions() == exact.dimensions()
        assert all(abs(a - b) < 1e-11 for a, b in zip(found.list(), exact.list(), strict=True))


def test_what_plain_floating_point_refuses(monkeypatch):
    X = COMPLEXES["grid"]()
    monkeypatch.setattr(doubles, "MOST_ROWS_IN_BALLS", 0)
    with pytest.raises(ValueError, match="too far apart for base_ring=RDF"):
        X.root_kernel(QQ(1) / 10**30, base_ring=RDF)
    with pytest.raises(ValueError, match="too far apart"):
        ForestCellComplex(matrix(ZZ, [[10**400, 1]])).transfer_current_matrix(base_ring=RDF)
    with pytest.raises(ValueError, match="needs real weights.*y_"):
        X.transfer_current_matrix("y", base_ring=RDF)
    with pytest.raises(ValueError, match="must be a ring.*'double'"):
        X.transfer_current_matrix(base_ring="double")
    with pytest.raises(ValueError, match="outside base_ring=Finite Field of size 3"):
        ForestComplex(graphs.CycleGraph(3)).transfer_current_matrix(base_ring=GF(3))
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    with pytest.raises(OutOfReachError):
        ForestComplex(grid_surface(40, 40)).transfer_current_matrix(base_ring=RDF)
