"""Weights on the incidences, in every call, against the choices of one arc for each vertex."""

from collections import Counter
from itertools import product
from math import prod
from random import Random

import pytest
from brute import plain, plain_set
from examples import MOEBIUS, PROJECTIVE_PLANE, random_case
from sage.graphs.digraph import DiGraph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.cc import CC
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR
from scipy.stats import chi2

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError
from sage_forests.linalg.determinants import square
from sage_forests.sampling import arcs
from sage_forests.sampling.wilson import Wilson


def random_digraph(seed):
    """With loops, parallel arcs, zero weights and vertices that reach nothing."""
    rng = Random(seed)
    D = DiGraph(rng.randint(2, 5), loops=True, multiedges=True)
    for _ in range(rng.randint(3, 9)):
        D.add_edge(rng.randrange(len(D)), rng.randrange(len(D)), rng.choice([0, 1, 1, 2, 3, 7]))
    return D, {v: rng.choice([0, 1, 2, 5]) for v in D}


def forests(D, x):
    """Yield the arcs by number, the root of each vertex, and the weight."""
    edges = D.edges(sort=True)
    options = [[None] + [k for k, edge in enumerate(edges) if edge[0] == v] for v in range(len(D))]
    for choice in product(*options):
        roots = list(range(len(D)))
        for _ in D:
            roots = [v if choice[v] is None else edges[choice[v]][1] for v in roots]
        if all(choice[v] is None for v in roots):
            weight = prod(x[v] if k is None else edges[k][2] for v, k in enumerate(choice))
            yield frozenset(choice) - {None}, roots, weight


@pytest.mark.parametrize("seed", range(40))
def test_counts_and_kernels_of_digraphs(seed):
    D, x = random_digraph(seed)
    X, size = ForestCellComplex(D), len(D)
    if D.is_connected():
        for root in D:
            expected = sum(w for _, _, w in forests(D, {v: int(v == root) for v in D}))
            assert X.tree_number([root], incidence_weights=D) == expected
            assert X.tree_number([root], 0.5, None, D) == expected / 2 ** (size - 1)
            assert X.tree_number([root], base_ring=RBF, incidence_weights=D).contains_exact(
                ZZ(expected)
            )
    total, sums = 0, matrix(QQ, size)
    for _, roots, weight in forests(D, x):
        total += weight
        sums += matrix(QQ, size, size, dict.fromkeys(enumerate(roots), weight))
    if not total:
        calls = X.root_kernel, X.root_marginals, X.random_rooted_forest
        for call in (*calls, lambda x, **w: X.root_kernel(x, base_ring=RDF, **w)):
            with pytest.raises(ValueError, match="leave no rooted forest"):
                call(x, incidence_weights=D)
        return
    assert X.root_kernel(x, incidence_weights=D) == sums / total
    assert list(X.root_marginals(x, incidence_weights=D).values()) == (sums / total).diagonal()
    assert (X.root_kernel(x, None, RDF, D) - sums / total).norm() < 1e-12


@pytest.mark.parametrize("seed", range(24))
def test_every_dimension_against_the_determinant(seed):
    (X, brute), rng = random_case(seed), Random(seed)
    w = {pair: rng.choice([0, 1, 2, 5]) for pair in brute.entries}
    y = {face: rng.randint(1, 3) for face in brute.faces}
    x = {ridge: rng.randint(1, 3) for ridge in brute.ridges}

    def term(forest, root):
        rows = brute.outside(root)
        weighted = [
            [w.get((r, f), 0) * y[f] * brute.entries.get((r, f), 0) for f in forest] for r in rows
        ]
        return matrix(ZZ, len(rows), len(rows), weighted).det() * brute.determinant(forest, root)

    root = rng.choice(brute.roots())
    expected = sum(term(forest, root) for forest in brute.spanning_forests())
    assert X.tree_number(root, y, incidence_weights=w) == expected
    assert X.tree_number(iter(root), y, incidence_weights=1) == X.tree_number(root, y)
    terms = {pair: term(*pair) * prod(map(x.get, pair[1])) for pair in brute.rooted_forests()}
    if total := sum(terms.values()):
        K, roots = X.root_kernel(x, y, incidence_weights=w), diagonal_matrix(list(x.values()))
        assert K.diagonal() == [
            sum(t for pair, t in terms.items() if r in pair[1]) / total for r in x
        ]
        assert (X.laplacian_matrix(y, w) + roots) * K == roots


@pytest.mark.parametrize("seed", range(24))
def test_the_mean_of_the_projection_is_the_kernel(seed):
    X, brute = random_case(seed)
    x = {ridge: 1 + k % 3 for k, ridge in enumerate(brute.ridges)}
    boundary, total, mean = X.boundary_matrix().change_ring(QQ), 0, 0
    for (forest, root), order in brute.rooted_forests().items():
        T, weight = X.rooted_forest(forest, root), order**2 * prod(map(x.get, root))
        P = T.root_projection()
        assert P.is_sparse() and P.base_ring() is QQ
        assert {brute.ridges[j] for _, j in P.dict()} == set(root)
        faces = boundary.matrix_from_columns([brute.faces.index(f) for f in forest])
        assert faces.augment((1 - P).transpose()).rank() == len(forest)
        total, mean = total + weight, mean + weight * P
    assert mean / total == X.root_kernel(x)


def test_trees():
    G = graphs.Grid2dGraph(12, 11)
    for X in (ForestComplex(G), ForestCellComplex(G, vertex_names=False)):
        T = X.random_rooted_forest(QQ(1) / 5, seed=1)
        edges = G.edges(sort=True, labels=False)
        name = dict(enumerate(sorted(G))) if isinstance(X, ForestCellComplex) else {v: v for v in G}
        forest = [edges[f] if 0 in name else plain(f) for f in T.forest()]
        parts = G.subgraph(edges=forest).connected_components(sort=True)
        trees = T.trees()
        assert sorted(sorted(map(name.get, tree)) for tree in trees.values()) == sorted(parts)
        assert X.rooted_forest(T.forest(), trees) == T and all(r in trees[r] for r in trees)
    with pytest.raises(ValueError, match="root_projection"):
        ForestComplex(MOEBIUS).rooted_forest().trees()
    assert ForestComplex([(0, 1), (5,)]).rooted_forest([], [0, 1, 5]).trees()[5] == {5}


@pytest.mark.parametrize("weights", ["generic", "equal", "acyclic"])
@pytest.mark.parametrize("size", [14, 15, 24])
def test_floats_are_rounded_once_and_intervals_hold_the_value(size, weights):
    rng = Random(size)
    pairs = [(v, (v + k) % size) for v in range(size) for k in (1, 3)]
    pairs = [(u, v) for u, v in pairs if u < v or weights != "acyclic"]
    exact = DiGraph(
        [(u, v, QQ(3 if weights == "equal" else rng.randint(1, 999)) / 256) for u, v in pairs]
    )
    X = ForestCellComplex(exact)
    x = {v: QQ(v % 4 != 2) / 8 + (v == size - 1) for v in exact}
    A = exact.weighted_adjacency_matrix().dense_matrix()
    roots = diagonal_matrix([x[v] for v in range(size)], sparse=False)
    expected = (diagonal_matrix(sum(A.columns()), sparse=False) - A + roots).inverse() * roots
    for field in (RR, RDF, CC, RIF, RBF):
        D = DiGraph([(u, v, field(w)) for u, v, w in exact.edge_iterator()])
        found = X.root_kernel(x, incidence_weights=D).list()
        found += X.root_marginals(x, incidence_weights=D).values()
        for a, b in zip(found, expected.list() + expected.diagonal(), strict=True):
            if field in (RIF, RBF):
                assert a.lower().exact_rational() <= b <= a.upper().exact_rational() < b + 1e-14
            else:
                assert a == field(b)
    wide = X.root_kernel(x, RIF(1, 1.0001), incidence_weights=exact)
    assert all(b in a for a, b in zip(wide.list(), expected.list(), strict=True))


def has_law(draws, law):
    total, count = sum(law.values()), sum(draws.values())
    expected = {key: count * weight / total for key, weight in law.items() if weight}
    statistic = sum((draws[key] - mean) ** 2 / mean for key, mean in expected.items())
    return draws.keys() <= expected.keys() and chi2.sf(statistic, max(len(expected) - 1, 1)) > 1e-4


@pytest.mark.parametrize("steps", [None, 0, 5], ids=["Wilson", "elimination", "mixed"])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.long(every=11)
def test_the_law_of_the_sampler(seed, steps, monkeypatch):
    rng = Random(seed)
    D = DiGraph(4, loops=True, multiedges=True)
    for u, v in [(0, 1), (1, 2), (2, 3), (3, 0), *(rng.choices(range(4), k=2) for _ in range(5))]:
        D.add_edge(u, v, rng.randint(1, 3))
    x = {0: 1, 1: 0, 2: 2, 3: seed % 2}
    if steps is not None:
        monkeypatch.setattr(arcs, "MOST_STEPS", steps)
    X, law = ForestCellComplex(D), {chosen: w for chosen, _, w in forests(D, x)}
    draws = Counter(
        frozenset(plain_set(X.random_rooted_forest(x, None, k, D).forest())) for k in range(1200)
    )
    assert has_law(draws, law) and not has_law(draws, {key: int(w > 0) for key, w in law.items()})


def test_arcs_on_a_simple_graph_and_weights_on_its_edges():
    D = DiGraph([("a", "b", 3), ("b", "a", 1), ("b", "c", 2)])
    X = ForestComplex([("a", "b"), ("b", "c")])
    draws = Counter(
        plain_set(X.random_rooted_forest(1, {("a", "b"): 2}, k, D).root()) for k in range(1500)
    )
    a, b, c = ("a",), ("b",), ("c",)
    law = {(a, b, c): 1, (b, c): 6, (a, c): 2 + 2, (c,): 6 * 2}
    assert has_law(draws, law)


def test_a_drift_away_from_the_root_does_not_hang(monkeypatch):
    size = 400
    D = DiGraph([e for v in range(size - 1) for e in ((v, v + 1, 1000), (v + 1, v, 1))])
    X = ForestCellComplex(D)
    T = X.random_rooted_forest(lambda v: v == 0, incidence_weights=D)
    edges = D.edges(sort=True)
    assert T.root() == {0} and all(edges[k][2] == 1 for k in T.forest())
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.001")
    with pytest.raises(OutOfReachError, match="held up Wilson's walk"):
        X.random_rooted_forest(lambda v: v == 1, incidence_weights=D)


def de_bruijn(size):
    return DiGraph([(v, (2 * v + k) % size) for v in range(size) for k in (0, 1)], loops=True)


def test_a_large_digraph_goes_by_wilson(monkeypatch):
    D = de_bruijn(1024)
    X, found, honest = ForestCellComplex(D), [], Wilson.draw
    monkeypatch.setattr(Wilson, "draw", lambda *a: found.append(honest(*a)) or found[-1])
    T = X.random_rooted_forest(QQ(1) / 10, seed=1, incidence_weights=D)
    tails = [e[0] for k, e in enumerate(D.edges(sort=True)) if k in T.forest()]
    assert sorted([*tails, *T.root()]) == list(range(1024)) and None not in found
    assert T == X.random_rooted_forest(QQ(1) / 10, seed=1, incidence_weights=D)
    D = de_bruijn(256)
    assert ForestCellComplex(D).tree_number([0], incidence_weights=D) == 2 ** (256 - 8 - 1)


def test_errors_and_their_advice():
    D = DiGraph([(0, 1, 2), (1, 2, 3), (2, 0, 5)])
    X = ForestCellComplex(D)
    for call in (X.tree_number, X.root_kernel, X.random_rooted_forest, X.face_marginals):
        with pytest.raises(ValueError, match="pass it as incidence_weights") as caught:
            call(face_weights=D)
    for name in (
        "rooted_forest_enumerator",
        "root_kernel",
        "root_marginals",
        "random_rooted_forest",
    ):
        assert name in str(caught.value) and getattr(X, name)(incidence_weights=D)
    with pytest.raises(ValueError, match=r"root=X.rooted_forest\(\).root\(\)"):
        X.tree_number(incidence_weights=D)
    assert X.tree_number(root=X.rooted_forest().root(), incidence_weights=D) in (6, 10, 15)
    with pytest.raises(ValueError, match="only on a graph.*have signs"):
        ForestComplex(PROJECTIVE_PLANE).random_rooted_forest(incidence_weights=1)
    with pytest.raises(ValueError, match="incidence_weights: .*not negative.*-1"):
        X.random_rooted_forest(incidence_weights=-1)
    with pytest.raises(ValueError, match="lead from 0 to a root"):
        X.random_rooted_forest({0: 0}, {0: 0}, incidence_weights=D)


@pytest.mark.parametrize(
    "source",
    [
        DiGraph(3),
        DiGraph([(0, 0)], loops=True),
        matrix(ZZ, 2, 3),
        matrix(ZZ, 0, 2),
        matrix([[1, 1]]),
    ],
    ids=str,
)
def test_complexes_with_next_to_nothing(source):
    X = ForestCellComplex(source, directed=False)
    T, kernel = X.rooted_forest(), X.root_kernel(2)
    assert (
        X.tree_number(T.root(), incidence_weights=1)
        == X.tree_number()
        == X.tree_number(base_ring=RBF)
    )
    assert X.rooted_forest_enumerator(2, base_ring=RIF) == X.rooted_forest_enumerator(2)
    for ring, weight in product((None, RDF, RR, RIF), (None, 1)):
        found = X.root_kernel(2, None, ring, weight), X.root_marginals(2, None, ring, weight)
        values = zip(
            [*found[0].list(), *found[1].values()], kernel.list() + kernel.diagonal(), strict=True
        )
        assert all(abs(RIF(a) - RIF(b)).upper() < 1e-12 for a, b in values)
        total = RIF(sum(X.face_marginals(None, ring).values()))
        assert abs(total - len(T.forest())).upper() < 1e-12
    assert T.root_projection() ** 2 == T.root_projection()
    assert X.random_rooted_forest(incidence_weights=1) in X.rooted_forests()


@pytest.mark.parametrize(
    "others", [1, square.FEW_OTHER_ENTRIES, square.FEW_OTHER_ENTRIES + 1, 1200]
)
def test_unit_pivots_are_tried_only_where_nearly_all_arcs_weigh_one(others, caplog):
    """A thin digraph with other weights would leave them a large dense core."""
    X, rng = ForestComplex(graphs.Grid2dGraph(20, 20)), Random(1)
    pairs = [arc for u, v in X.top_faces() for arc in ((u, v), (v, u))][::-1]
    D = DiGraph([(*arc, rng.randint(2, 9) if k < others else 1) for k, arc in enumerate(pairs)])
    with caplog.at_level("DEBUG", "sage_forests"):
        found = X.tree_number(X.ridges()[:1], incidence_weights=D)
    assert found == X.laplacian_matrix(None, D)[1:, 1:].det(algorithm="flint")
    assert ("unit pivots" in caplog.text) == (others <= square.FEW_OTHER_ENTRIES)
