"""The search through all minors, and its rivals, against brute force."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product
from math import comb, factorial, prod
from random import Random

import pytest
from brute import plain_set, subsets
from examples import (
    MOEBIUS,
    PROJECTIVE_PLANE,
    grid_surface,
    matrix_case,
    random_case,
    simplicial_case,
)
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.topology.cubical_complex import CubicalComplex

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.bases import counting, independent, orbits, planning, symmetry, tutte
from sage_forests.boundary.access import boundary_of
from sage_forests.forests import rooted_sets

x, y = ZZ["x,y"].gens()


def wide(seed, entries, nrows=3, ncols=6):
    rng = Random(seed)
    return matrix_case([rng.choices(entries, k=ncols) for _ in range(nrows)])


CASES = {
    "much symmetry": lambda: simplicial_case([*combinations(range(4), 3), (0, 1, 4), (2, 3, 4)]),
    "little symmetry": lambda: simplicial_case([*MOEBIUS, (0, 1, 3)]),
    "no symmetry": lambda: wide(1, [0, 0, 1, -1, 1, 2], 4),
    "huge entries": lambda: wide(2, [0, 1, 10**30, -(2**63), 2**31, 6 * 10**30]),
    "at the edge of a byte": lambda: wide(3, [1, 11, -11, 127, 128, -128]),
    "no unimodular basis": lambda: wide(4, [0, 2, 3, 4, 6, -6, 9]),
    "all even": lambda: wide(5, [0, 2, 4, -2]),
    "loops and coloops": lambda: matrix_case(
        [[0, 2, 0, 0, 0], [0, 0, 2, 3, 5], [0, 0, 4, 6, 1], [0] * 5]
    ),
    "blocks that share rows": lambda: matrix_case(
        [
            [1, 2, 3, 0, 0, 0, 0],
            [1, 2, 3, 2, 4, 0, 0],
            [0, 0, 0, 2, 4, 1, 1],
            [0, 0, 0, 0, 0, 1, -1],
        ]
    ),
    "torsion that links two blocks": lambda: matrix_case([[1, 3, 1, 5], [1, 3, -1, -5]]),
    "equal blocks": lambda: matrix_case(
        [[2, 3, 1, 0, 0, 0, 0], [0, 2, 4, 0, 0, 0, 0], [0, 0, 0, 2, 3, 1, 0], [0, 0, 0, 0, 2, 4, 0]]
    ),
    **{f"random {seed}": lambda seed=seed: random_case(seed) for seed in range(16)},
}


@cache
def expected(case):
    brute = CASES[case]()[1]
    rooted = brute.rooted_forests()
    triples = Counter((len(F), w, len(brute.orientations(F, R))) for (F, R), w in rooted.items())
    return brute, brute.census(), Counter(map(len, brute.forests())), triples


@pytest.fixture(params=["arrays", "packed rows and symmetry", "one by one", "merging"])
def method(request, monkeypatch):
    """Leave only one way to count."""
    for module in (independent, rooted_sets):
        monkeypatch.setattr(module, "FEW_SETS", 0)
    if request.param in ("one by one", "merging"):
        monkeypatch.setattr(planning, "_MOST_BYTES", 0)
    if request.param in ("one by one", "packed rows and symmetry"):
        monkeypatch.setattr(orbits, "SECONDS_WORTH_A_GROUP", 0)
        monkeypatch.setattr(planning, "SECONDS_WORTH_A_GROUP", 0)
        monkeypatch.setattr(
            planning, "_packed_rows", lambda vectors, nrows: list(range(nrows // 2))
        )
    if request.param == "one by one":
        for module in (counting, independent):
            monkeypatch.setattr(module, "merged_count", lambda *arguments: None)
    return request.param


@pytest.mark.parametrize("case", CASES)
@pytest.mark.long(every=11)
def test_every_count_by_every_method(case, method):
    X, (brute, census, forests, triples) = CASES[case]()[0], expected(case)
    assert X.torsion_census() == census
    assert X.spanning_forests().cardinality() == sum(census.values())
    assert X.roots().cardinality() == len(brute.roots())
    assert X.forests().cardinality() == sum(forests.values())
    polynomial = X.rooted_forest_polynomial(weighted=False)
    for size in (None, *range(brute.full_rank + 2)):
        pairs = Counter()
        for (faces, *pair), count in triples.items():
            pairs[tuple(pair)] += count * (size in (None, faces))
        assert X.orientation_census(size) == +pairs
        assert X.rooted_forests(size).cardinality() == sum(pairs.values())
        assert X.bidirected_rooted_forests(size).cardinality() == sum(
            n * k * k for (_, k), n in pairs.items()
        )
        if size is not None:
            assert X.forests(size).cardinality() == forests[size]
            assert polynomial[len(brute.ridges) - size] == sum(pairs.values())


@pytest.mark.parametrize("by_orbits", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_tutte_polynomials(case, by_orbits, monkeypatch):
    X, brute = CASES[case]()
    if by_orbits:
        monkeypatch.setattr(tutte, "merged_count", lambda *arguments: None)
        monkeypatch.setattr(tutte, "merged_lattices", lambda *arguments: None)
    sets = [
        (len(A), brute.rank(brute.ridges, A), prod(brute.torsion(A))) for A in subsets(brute.faces)
    ]
    for e in range(3):
        terms = (t**e * (x - 1) ** (brute.full_rank - r) * (y - 1) ** (n - r) for n, r, t in sets)
        assert X.tutte_polynomial(e) == sum(terms)


def test_known_tutte_polynomials():
    assert [ForestComplex(PROJECTIVE_PLANE).tutte_polynomial(e) - x**10 for e in range(3)] == [
        0,
        1,
        3,
    ]
    X = forest_complexes.Complete(6, 2)
    Y = ForestComplex(X.top_faces()[:15])
    assert Y.tutte_polynomial() == Y.simplicial_matroid().tutte_polynomial()
    assert X.tutte_polynomial(2) - X.tutte_polynomial() == 3 * (
        X.tutte_polynomial(1) - X.tutte_polynomial()
    )
    assert X.tutte_polynomial(2)(1, 1) == 6**6
    assert (
        ForestComplex(graphs.PetersenGraph()).tutte_polynomial(1)
        == graphs.PetersenGraph().tutte_polynomial()
    )
    assert ForestComplex(grid_surface(6, 6, twisted=True)).tutte_polynomial(2) == x**72 + 3


def test_known_orientation_censuses():
    assert forest_complexes.Bipyramid().orientation_census() == {(1, 1): 3450, (1, 3): 6}
    assert ForestComplex(MOEBIUS).orientation_census() == {(1, 1): 722, (2, 2): 1}
    K = forest_complexes.Complete(5, 2)
    assert K.orientation_census() == {(1, 1): 46128, (1, 3): 480, (2, 2): 12}
    assert K.orientation_census(size=6) == {(1, 1): 15205, (1, 3): 420}
    six = forest_complexes.Complete(6, 2).orientation_census()
    assert sum(w * w * n for (w, _), n in six.items()) == 7**10


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_matrix_gets_a_basis_with_many_symmetries(seed):
    rng, entries = Random(seed), forest_complexes.Complete(7, 2).boundary_matrix()
    X = ForestCellComplex(entries[rng.sample(range(21), 21), rng.sample(range(35), 35)])
    plan, _ = planning.plan_minors(boundary_of(X).elimination)
    assert len(symmetry.group_elements(plan.generators, 35)) == factorial(6) and plan.packed
    assert X.torsion_census() == {(): 280927633, (2,): 386904}


def test_long_arrays_without_symmetry_agree_with_merging(monkeypatch):
    X = ForestComplex(Random(1).sample(list(combinations(range(7), 3)), 26))
    census, forests = X.torsion_census(), X.forests(12).cardinality()
    assert sum(census.values()) == X.tutte_polynomial()(1, 1) and len(census) > 1
    assert sum(prod(group) * n for group, n in census.items()) == X.tutte_polynomial(1)(1, 1)
    assert forests == X.tutte_polynomial()(x + 1, 1).coefficient({x: 3})


def test_small_forests_of_large_complexes():
    torus = ForestComplex(grid_surface(25, 25))
    assert [torus.forests(k).cardinality() for k in (3, 600, 1249)] == [
        comb(1250, k) for k in (3, 600, 1249)
    ]
    K = forest_complexes.Complete(9, 2)
    assert [comb(84, k) - K.forests(k).cardinality() for k in (3, 4)] == [0, comb(9, 4)]
    two = ForestComplex(
        grid_surface(9, 9) + [tuple(v + 99 for v in f) for f in combinations(range(4), 3)]
    )
    assert [comb(166, k) - two.forests(k).cardinality() for k in (9, 160)] == [
        comb(162, 5),
        comb(162, 156),
    ]


@pytest.mark.parametrize(("n", "words"), [(9, r"about .* years"), (25, r"more than .* years")])
def test_a_census_of_years_says_so(n, words):
    with pytest.raises(OutOfReachError, match=words):
        forest_complexes.Complete(n, 2).torsion_census()


def classes(brute, group, forests):
    images = [dict(zip(brute.faces, g, strict=True)) for g in group]
    return {frozenset(tuple(sorted(map(g.get, F))) for g in images) for F in forests}


def check_orbits(X, brute, group):
    for found, forests in (
        (X.spanning_forests(), brute.spanning_forests()),
        (X.forests(), brute.forests()),
        (X.forests(2), brute.forests(2)),
        (X.spanning_trees(), brute.spanning_forests() if X.spanning_trees() else []),
    ):
        orbit_of = {F: orbit for orbit in classes(brute, group, forests) for F in orbit}
        listed = [(orbit_of[plain_set(F)], size) for F, size in found.orbits()]
        assert Counter(listed) == Counter((orbit, len(orbit)) for orbit in set(orbit_of.values()))


@pytest.mark.parametrize("largest", [1, 50_000])
@pytest.mark.parametrize(
    "facets",
    [
        list(combinations(range(5), 3)),
        [*combinations(range(4), 3), (3, 4)],
        [*combinations(range(4), 3), (0, 1, 4), (5,)],
        [*MOEBIUS, (0, 1, 3)],
        # Its matrix has symmetries that the complex lacks: the two triangles can turn apart.
        [(0, 1, 2), (2, 3, 4), (3, 4, 5)],
        [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)],
        [(0,), (1,), (2,)],
    ],
    ids=str,
)
def test_orbits_under_the_automorphisms(facets, largest, monkeypatch):
    monkeypatch.setattr(symmetry, "_LARGEST_GROUP", largest)
    X, brute = simplicial_case(facets)
    group = []
    for g in permutations(range(len(X.vertices()))):
        if {tuple(sorted(g[v] for v in f)) for f in facets} == set(facets):
            group.append([tuple(sorted(g[v] for v in f)) for f in brute.faces])
    check_orbits(X, brute, group)


@pytest.mark.parametrize("largest", [1, 50_000])
@pytest.mark.parametrize(
    "rows", [[[1, 1, 0, 2, -2], [1, -1, 3, 0, 0]], [[1, 0, 1, 1], [0, 1, 1, -1]], [[2, 3, 0]]]
)
def test_orbits_under_the_symmetries_of_a_matrix(rows, largest, monkeypatch):
    monkeypatch.setattr(symmetry, "_LARGEST_GROUP", largest)
    X, brute = matrix_case(rows)
    columns, group = matrix(rows).columns(), []
    for order, signs in product(permutations(range(len(rows))), product((1, -1), repeat=len(rows))):
        moved = [[s * column[i] for s, i in zip(signs, order, strict=True)] for column in columns]
        fitting = [[k for k, c in enumerate(columns) if a in (list(c), list(-c))] for a in moved]
        group += [g for g in product(*fitting) if len(set(g)) == len(g)]
    check_orbits(X, brute, group)


def test_known_classes_and_laziness():
    assert [
        len(list(forest_complexes.Complete(n, 2).spanning_trees().orbits())) for n in (4, 5)
    ] == [1, 3]
    sizes = [size for _, size in forest_complexes.Complete(9, 1).spanning_trees().orbits()]
    assert (len(sizes), sum(sizes)) == (len(list(graphs.trees(9))), 9**7)
    X = forest_complexes.Complete(10, 2)
    F, size = next(X.spanning_trees().orbits())
    assert X.is_spanning_tree(F) and size * ForestComplex(
        F
    ).automorphism_group().order() == factorial(10)


@pytest.mark.parametrize(("copies", "order"), [(2, 2**3 * 6), (4, 6)])
def test_many_equal_columns_are_not_exchanged(monkeypatch, copies, order):
    vectors = [(1, 0), (0, 1), (1, 1)]
    columns = [(s * a, s * b) for s in (1, -1, -1, 1)[:copies] for a, b in vectors]
    entries = matrix(ZZ, columns).transpose().stack(matrix(ZZ, [[0] * len(columns)]))
    entries[2] = entries[0] - entries[1]
    X = ForestCellComplex(entries)
    _, elements = symmetry.listed_symmetries(boundary_of(X).matrix)
    assert len(elements) == order
    bases = {
        B
        for B in map(frozenset, combinations(range(3 * copies), 2))
        if len({j % 3 for j in B}) == 2
    }
    assert all({frozenset(g[list(B)].tolist()) for B in bases} == bases for g in elements)
    monkeypatch.setattr(planning, "SECONDS_WORTH_A_GROUP", 0)
    assert X.torsion_census() == {(): len(bases)}


def test_a_wide_matrix_of_few_different_columns():
    rng = Random(1)
    columns = [tuple(rng.randint(-1, 1) for _ in range(3)) for _ in range(200)]
    copies = Counter(columns)
    expected = sum(
        prod(copies[column] for column in three)
        for three in combinations(copies, 3)
        if matrix(ZZ, three).det()
    )
    X = ForestCellComplex(matrix(ZZ, columns).transpose())
    assert X.spanning_forests().cardinality() == expected


def test_forests_in_one_orbit_are_isomorphic():
    squares = [[(a, a + 1), (b, b + 1)] for a, b in ((0, 0), (1, 1), (5, 5))]
    X = ForestCellComplex(CubicalComplex(squares))
    assert sorted(size for _, size in X.forests(2).orbits()) == [1, 2]  # only two squares touch
    # The loop tells the two ends of the path apart, though the matrix does not show where it is.
    path = Graph([(0, 1), (1, 2), (2, 2)], loops=True)
    assert [size for _, size in ForestCellComplex(path).forests(1).orbits()] == [1, 1]


@pytest.mark.parametrize("nrows", [22, 23])
def test_rooted_forests_of_a_tall_matrix(nrows):
    X, brute = wide(6, [0, 1, -1, 2], nrows, 4)
    pairs = product(combinations(brute.ridges, 2), combinations(brute.faces, 2))
    assert X.rooted_forests(2).cardinality() == sum(brute.rank(*pair) == 2 for pair in pairs)
