"""Elimination and characteristic polynomials against Sage's plain routines, on inputs large enough for each engine."""

from functools import lru_cache
from math import prod
from random import Random

import pytest
from examples import PROJECTIVE_PLANE, grid_surface, random_triangles
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, diagonal_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.topology import simplicial_complex_catalog as catalog

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.linalg import charpoly, krylov
from sage_forests.linalg.determinants import eigenvalues, gram
from sage_forests.linalg.elimination import Elimination
from sage_forests.linalg.sparse import SparseMatrix


def disjoint(*facet_lists):
    return ForestComplex(
        [[(k, v) for v in f] for k, facets in enumerate(facet_lists) for f in facets]
    )


def sparse_matrix(seed, nrows, ncols, entries, per_column=3):
    rng = Random(seed)
    places = [(i, j) for j in range(ncols) for i in rng.sample(range(nrows), per_column)]
    return matrix(ZZ, nrows, ncols, {place: rng.choice(entries) for place in places}, sparse=False)


LARGE = {
    "torus": lambda: ForestComplex(grid_surface(8, 8)),
    "Klein bottle": lambda: ForestComplex(grid_surface(7, 9, twisted=True)),
    "complete": lambda: forest_complexes.Complete(15, 2),
    "colorful": lambda: forest_complexes.CompleteColorful([5, 6, 7]),
    "hypercube": lambda: forest_complexes.Hypercube(6, 2),
    "sparse random": lambda: ForestComplex(random_triangles(20, 150, seed=1)),
    "dense random": lambda: ForestComplex(random_triangles(18, 300, seed=2)),
    "hypertree": lambda: ForestComplex(
        forest_complexes.Complete(18, 2).random_spanning_forest(seed=3)
    ),
    "components": lambda: disjoint(
        grid_surface(7, 7), PROJECTIVE_PLANE, grid_surface(7, 7), random_triangles(16, 130, 4)
    ),
    "projective space": lambda: ForestComplex(catalog.RealProjectiveSpace(4)),
    "matrix": lambda: ForestCellComplex(sparse_matrix(5, 100, 120, [1, -1, 2, 3])),
    "entries near the word size": lambda: ForestCellComplex(
        sparse_matrix(6, 105, 110, [1, -(2**16), 2**16 - 1])
    ),
    "entries past the word size": lambda: ForestCellComplex(
        sparse_matrix(7, 91, 93, [1] * 40 + [2**64])
    ),
}
large_inputs = pytest.mark.parametrize("name", LARGE)


def plain_polynomial(X):
    boundary = X.boundary_matrix().dense_matrix()
    small = boundary if boundary.nrows() < boundary.ncols() else boundary.transpose()
    polynomial = (-small * small.transpose()).charpoly(algorithm="flint")
    return polynomial.shift(boundary.nrows() - small.nrows())


def torsion(entries):
    return tuple(d for d in entries.elementary_divisors(algorithm="pari") if d > 1)


@lru_cache(1)
def row_basis(entries):
    return entries.hermite_form(algorithm="flint", include_zero_rows=False)


def plain_tree_number(X, weights=None):
    entries = X.boundary_matrix().dense_matrix()
    entries.set_immutable()
    rows = row_basis(entries)
    scaled = rows if weights is None else rows * diagonal_matrix(ZZ, weights, sparse=False)
    return (scaled * rows.transpose()).determinant(algorithm="flint")


@pytest.fixture
def spy(monkeypatch):
    def watch(owner, name):
        results, original = [], getattr(owner, name)

        def recorded(*arguments):
            results.append(original(*arguments))
            return results[-1]

        monkeypatch.setattr(owner, name, recorded)
        return results

    return watch


@large_inputs
def test_polynomial(name, spy):
    X, found = LARGE[name](), spy(krylov.SymmetricOperator, "minimal_polynomial")
    assert X.rooted_forest_polynomial() == plain_polynomial(X)
    assert any(found) == (name != "entries past the word size")


@large_inputs
@pytest.mark.long(every=11)
def test_tree_number_and_homology(name):
    X = LARGE[name]()
    assert X.tree_number() == plain_tree_number(X)
    weights = Random(0).choices([1, 2, 5, -3], k=len(X.top_faces()))
    by_face = dict(zip(X.top_faces(), weights, strict=True))
    assert X.tree_number(face_weights=by_face) == plain_tree_number(X, weights)
    T = X.rooted_forest()
    assert T.homological_weight() == abs(T.matrix().determinant(algorithm="flint")) > 0
    assert len(T.forest()) == len(X.boundary_matrix().dense_matrix().change_ring(QQ).pivots())
    assert T.relative_homology()[X.dimension() - 1].invariants() == torsion(T.matrix())


def test_a_bad_start_vector_is_caught_and_flint_takes_over(monkeypatch, spy):
    random_vectors = krylov.SymmetricOperator._random_vectors

    def eigenvector_first(operator, count):
        vectors = random_vectors(operator, count)
        return vectors * 0 + 1 if count == 1 else vectors

    monkeypatch.setattr(krylov.SymmetricOperator, "_random_vectors", eigenvector_first)
    found = spy(krylov.SymmetricOperator, "minimal_polynomial")
    X = ForestComplex(graphs.CubeGraph(7))
    assert X.rooted_forest_polynomial() == plain_polynomial(X)
    assert found == [None] * charpoly._ATTEMPTS


@pytest.mark.parametrize(
    ("build", "few"),
    [
        (lambda: forest_complexes.Complete(27, 2), True),
        (lambda: forest_complexes.Complete(20, 2), False),
        (lambda: forest_complexes.Lattice([4] * 4, 2, periodic=True), True),
        (lambda: ForestComplex(graphs.CubeGraph(8).disjoint_union(graphs.CompleteGraph(5))), True),
        (lambda: ForestComplex(graphs.Grid2dGraph(22, 22)), False),
        (lambda: ForestComplex(random_triangles(28, 1300, seed=1)), False),
    ],
)
@pytest.mark.long(every=5)
def test_few_eigenvalues_are_taken_where_they_are_cheaper(build, few, spy, monkeypatch):
    X, found = build(), spy(gram.BasisSum, "_by_eigenvalues")
    values = X.tree_number(), X.rooted_forest_enumerator(QQ(1) / 4)
    assert bool(found) == few
    assert values[1] == X.rooted_forest_polynomial()(QQ(1) / 4)
    monkeypatch.setattr(eigenvalues, "EIGENVALUE_SIZE", 10**6)
    assert values == (X.tree_number(), X.rooted_forest_enumerator(QQ(1) / 4)) and len(found) == few
    assert values[0] == X.critical_group().order()


@pytest.mark.parametrize("seed", range(60))
def test_elimination(seed):
    rng = Random(seed)
    nrows, ncols = rng.randint(3, 45), rng.randint(3, 45)
    entries = rng.choice([[1, -1], [1, -1, 2], [2, 4, 6, -3], [2, -2], [1, 10**20]])
    A = sparse_matrix(seed, nrows, nrows if seed % 3 == 0 else ncols, entries)
    if seed % 4 == 0:  # dependent rows and columns, and repeated invariant factors
        A = block_diagonal_matrix(A, A[:5] * 6, subdivide=False).dense_matrix()
        A = A.stack(A[0] + A[1]).augment(2 * A.stack(A[0] + A[1]).column(0))
    E = Elimination(SparseMatrix.from_sage(A))
    assert (E.rank, E.torsion) == (len(A.change_ring(QQ).pivots()), torsion(A))
    assert A[E.pivot_rows, E.pivot_columns].determinant(algorithm="flint") != 0
    assert E.determinant() == (A.determinant(algorithm="flint") if A.is_square() else 0)
    kernel = E.kernel_lattice().to_sage()
    assert kernel.nrows() == E.corank and A * kernel.transpose() == 0 and torsion(kernel) == ()
    assert E.row_lattice().to_sage().hermite_form() == A.hermite_form(include_zero_rows=False)
    assert E.pivot_torsion_order == prod(torsion(A.matrix_from_columns(E.pivot_columns)))


def test_elimination_hands_a_dense_matrix_to_flint():
    rng = Random(0)
    A = matrix(ZZ, 80, 80, lambda i, j: rng.choice([-1, 1, 2]))
    E = Elimination(SparseMatrix.from_sage(A))
    assert (E.determinant(), E.torsion) == (A.determinant(algorithm="flint"), torsion(A))
