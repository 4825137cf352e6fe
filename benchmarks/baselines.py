"""What one would do in plain Sage. Most recipes start from a ``SimplicialComplex``."""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from random import Random
from typing import Any

import numpy as np
from dppy.finite_dpps import FiniteDPP
from inputs import Facets
from sage.arith.misc import binomial
from sage.graphs.bipartite_graph import BipartiteGraph
from sage.graphs.graph import Graph
from sage.homology.homology_group import HomologyGroup
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.matroids.constructor import Matroid
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.topology.simplicial_complex import SimplicialComplex
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu


def boundary(X: Any) -> Any:
    return X.chain_complex().differential(X.dimension())


def polynomial(X: Any) -> Any:
    B = boundary(X)
    small = B if B.nrows() < B.ncols() else B.transpose()
    gram = (small * small.transpose()).dense_matrix()
    return (-gram).charpoly(algorithm="flint").shift(B.nrows() - gram.nrows())


def tree_number(X: Any) -> Any:
    """Pivots modulo a prime, then FLINT: right if these rows span the row lattice, as here."""
    return flint_determinant(reduced_laplacian(X))


def relative_homology(X: Any, root: Facets) -> Any:
    return X.homology(1, subcomplex=SimplicialComplex(root))


def permanent_of_size_20(X: Any) -> Any:
    rng = Random(1)
    return matrix(ZZ, 20, 20, [int(rng.random() < 0.15) for _ in range(400)]).permanent()


def orientation_count(X: Any, root: Facets) -> Any:
    return _outside(X, root).apply_map(abs).permanent()


def _outside(X: Any, root: Facets) -> Any:
    rows = [k for k, edge in enumerate(X._n_cells_sorted(1)) if tuple(sorted(edge)) not in root]
    return boundary(X).matrix_from_rows(rows).dense_matrix()


def bases(X: Any) -> list[Any]:
    return list(Matroid(matrix=boundary(X).change_ring(QQ), groundset=X._n_cells_sorted(2)).bases())


def census(X: Any, root: Facets) -> Counter[int]:
    """The number of spanning trees for each order of the torsion."""
    rows = _outside(X, root)
    found = Matroid(matrix=rows.change_ring(QQ)).bases()
    return Counter(abs(rows.matrix_from_columns(sorted(basis)).det()) for basis in found)


def symbolic_determinant(X: Any) -> Any:
    B = boundary(X).dense_matrix()
    names = [
        f"{prefix}_{'_'.join(map(str, cell))}"
        for prefix, dimension in (("x", 1), ("y", 2))
        for cell in X._n_cells_sorted(dimension)
    ]
    variables = PolynomialRing(ZZ, names).gens()
    x, y = diagonal_matrix(variables[: B.nrows()]), diagonal_matrix(variables[B.nrows() :])
    return (B * y * B.transpose() + x).dense_matrix().determinant()


def float_boundary(facets: Facets) -> Any:
    """The boundary matrix of triangles, without the edges at vertex 0, as DPPy needs it."""
    edges = sorted({edge for facet in facets for edge in combinations(facet, 2) if edge[0]})
    row_of = {edge: k for k, edge in enumerate(edges)}
    entries = np.zeros((len(edges), len(facets)))
    for j, facet in enumerate(facets):
        for edge, sign in zip(combinations(facet, 2), (1, -1, 1), strict=True):
            if edge in row_of:
                entries[row_of[edge], j] = sign
    return entries


def dppy_sample(entries: Any, dense_kernel: bool) -> list[int]:
    """DPPy's GS sampler, given the eigenvectors of the kernel, or the kernel itself."""
    vectors = np.linalg.qr(entries.T)[0]
    if dense_kernel:
        kernel = {"K": vectors @ vectors.T}
    else:
        kernel = {"K_eig_dec": (np.ones(len(entries)), vectors)}
    process = FiniteDPP("correlation", projection=True, **kernel)
    process.sample_exact(mode="GS", random_state=np.random.RandomState(1))
    return process.list_of_samples[0]


def weighted_tree_number(graph: Any) -> Any:
    """Exactly, on the graph's own floating-point labels."""
    exact = Graph(
        [(u, v, QQ(w.as_integer_ratio())) for u, v, w in graph.edge_iterator()], weighted=True
    )
    return float(exact.laplacian_matrix(weighted=True)[1:, 1:].dense_matrix().determinant())


def weighted_rooted_matrix(X: Any, root_weight: float) -> Any:
    entries = boundary(X).numpy(dtype=float)
    return np.hstack([entries, root_weight**0.5 * np.eye(len(entries))])


def group_comparison(generators: int) -> bool:
    first, second = (HomologyGroup(generators, ZZ, [30] * generators) for _ in range(2))
    return first == second and hash(first) == hash(second)


def small_forests_of_a_surface(X: Any) -> Any:
    """One cycle, on all the faces, leaves a binomial coefficient."""
    (cycle,) = boundary(X).dense_matrix().change_ring(GF(65521)).right_kernel_matrix()
    return binomial(cycle.hamming_weight(), 3)


def matching(entries: Any) -> int:
    edges = [(i, -1 - j) for i, j in entries.nonzero_positions()]
    return len(BipartiteGraph(edges).matching(algorithm="Hopcroft-Karp"))


def greedy_pivots(X: Any, weights: dict[Any, float]) -> set[Any]:
    """Modulo a prime, so it is not certain."""
    faces = X._n_cells_sorted(2)
    order = sorted(range(len(faces)), key=lambda j: weights[tuple(sorted(faces[j]))])
    place = {j: k for k, j in enumerate(order)}
    B = boundary(X)
    entries = {(i, place[j]): a for (i, j), a in B.dict().items()}
    pivots = matrix(GF(65521), *B.dimensions(), entries, sparse=False).pivots()
    return {faces[order[k]] for k in pivots}


def reduced_laplacian(X: Any) -> Any:
    """Its determinant is the tree number, if these rows span the row lattice."""
    B = boundary(X)
    rows = B.matrix_from_rows(B.dense_matrix().change_ring(GF(65521)).pivot_rows())
    return (rows * rows.transpose()).dense_matrix()


def flint_determinant(entries: Any) -> Any:
    return entries.determinant(algorithm="flint")


def log_tree_number(facets: Facets) -> float:
    """In floating point, for triangles whose graph is complete and whose first homology is 0."""
    entries = csr_array(float_boundary(facets))
    return float(np.linalg.slogdet((entries @ entries.T).toarray())[1])


def kruskal(graph: Any) -> float:
    return sum(w for _, _, w in graph.min_spanning_tree(by_weight=True))


def log_grid_tree_number(side: int) -> float:
    """The eigenvalues of a grid are sums of those of two paths."""
    path = 4 * np.sin(np.pi * np.arange(side) / (2 * side)) ** 2
    return np.log((path[:, None] + path).ravel()[1:]).sum() - 2 * np.log(side)


def log_sparse_determinant(rows: Any, weights: Any = 1.0) -> float:
    """The logarithm of a weighted Gram determinant, by SuperLU."""
    factors = splu((rows.multiply(weights) @ rows.T).tocsc(), "MMD_AT_PLUS_A")
    return np.log(abs(factors.U.diagonal())).sum()
