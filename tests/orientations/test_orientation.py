"""Section 5 of the paper: orientations, signs, strips, vector fields and cancellation."""

from itertools import combinations, product
from math import prod
from random import Random

import pytest
from brute import Brute, plain, plain_set, rank_and_determinant
from examples import (
    DUNCE_ROOT,
    MOEBIUS,
    facets_of,
    grid_surface,
    random_case,
    random_facets,
    rooted_hypertree,
)
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes


def numbered(X):
    number = {v: k for k, v in enumerate(sorted(X.vertices(), key=str))}
    return ForestComplex([[number[v] for v in facet] for facet in X.facets()])


SPACES = {
    "dunce hat": numbered(catalog.DunceHat()),
    "projective plane": numbered(catalog.RealProjectivePlane()),
    "Moore space 3": numbered(catalog.MooreSpace(3)),
    "Moore space 4": numbered(catalog.MooreSpace(4)),
}
rooted_spaces = pytest.mark.parametrize(("space", "seed"), list(product(SPACES, range(4))))


def rooted(space, seed):
    X = SPACES[space]
    T = X.rooted_forest(X, X.roots().random_element(seed=seed))
    return T, Brute.of_facets(facets_of(X)), plain_set(T.forest()), plain_set(T.root())


def as_dict(phi):
    return {plain(r): plain(f) for r, f in phi.items()}


def cycles(phi, psi):
    """The cycles of phi^-1 psi that are not fixed points, as sets of ridges."""
    owner = {f: r for r, f in phi.items()}
    moved = Graph([(r, owner[f]) for r, f in psi.items() if owner[f] != r], multiedges=True)
    return set(map(frozenset, moved.connected_components(sort=False)))


def is_cylinder(ridges, faces):
    """Whether the strip, taken by itself, has two rims: follow one corner once around."""
    ends = list(ridges[0])
    for ridge in (*ridges[1:], ridges[0]):
        ends = [v if v in ridge else next(u for u in ridge if u not in ends) for v in ends]
    assert all(set(r) <= set(f) for r, f in zip(ridges, faces, strict=True))
    return ends[0] == ridges[0][0]


@pytest.mark.parametrize("seed", range(40))
def test_orientations_of_square_pairs_against_the_definition(seed):
    X, brute = random_case(seed)
    pairs = list(brute.square_pairs())
    for F, R in Random(seed).sample(pairs, min(25, len(pairs))) + pairs[-3:]:
        found, expected = X.fitting_orientations(F, R), brute.orientations(F, R)
        assert sorted(sorted(as_dict(phi).items()) for phi in found) == sorted(
            sorted(o.items()) for o in expected
        )
        assert found.cardinality() == len(expected) and all(o in found for o in expected)
        determinant = brute.determinant(F, R)
        for phi in found:
            term = brute.term(as_dict(phi), brute.outside(R), F)
            assert phi.lexicographic_sign() * phi.multiplicity() == term
            assert phi.is_gradient() == (len(expected) == 1)
            if determinant:
                assert (
                    phi.sign() * term * determinant > 0
                    and phi.rooted_forest() == X.rooted_forest(F, R)
                )
            else:
                with pytest.raises(ValueError, match="not a rooted forest.*lexicographic_sign"):
                    phi.sign()
        matched, survivors = found.cancellation()
        assert (
            sum(phi.lexicographic_sign() * phi.multiplicity() for phi in survivors) == determinant
        )
        assert (
            len({*survivors, *sum(matched, ())})
            == len(survivors) + 2 * len(matched)
            == len(expected)
        )


@rooted_spaces
def test_propositions_28_and_30(space, seed):
    T, brute, F, R = rooted(space, seed)
    orientations, weight = list(T.fitting_orientations()), abs(brute.determinant(F, R))
    assert len(orientations) == len(brute.orientations(F, R)) >= weight == T.homological_weight()
    assert sum(phi.sign() for phi in orientations) == weight
    assert T.fitting_orientation() in orientations
    rng = Random(seed)
    for _ in range(3):
        ridges, faces = rng.sample(brute.outside(R), len(F)), rng.sample(F, len(F))
        determinant = rank_and_determinant(brute.block(ridges, faces))[1]
        for phi in orientations:
            assert phi.sign() * weight == brute.term(as_dict(phi), ridges, faces) * determinant


@rooted_spaces
def test_signs_survive_a_relabelling_of_the_vertices(space, seed):
    T, _, F, R = rooted(space, seed)
    image = Random(seed).sample(range(100), 20)

    def moved(cell):
        return tuple(image[v] for v in cell)

    twins = SimplicialComplex(map(moved, F)).fitting_orientations(map(moved, F), map(moved, R))
    for phi in T.fitting_orientations():
        assert twins({moved(r): moved(f) for r, f in phi.items()}).sign() == phi.sign()


@rooted_spaces
def test_proposition_34(space, seed):
    orientations = list(rooted(space, seed)[0].fitting_orientations())
    for phi, psi in product(orientations, repeat=2):
        strips = phi.strips(psi)
        assert {frozenset(strip.ridges()) for strip in strips} == cycles(phi, psi)
        assert phi.sign() * psi.sign() == (-1) ** sum(strip.is_oriented() for strip in strips)
        for strip in strips:
            ridges, faces = strip.ridges(), strip.faces()
            assert (
                tuple(psi[r] for r in ridges)
                == faces
                == tuple(phi[r] for r in ridges[1:] + ridges[:1])
            )
            assert strip.is_oriented() == is_cylinder(ridges, faces)


@pytest.mark.parametrize("seed", range(16))
def test_bidirected_rooted_forests(seed):
    X, brute = random_case(seed) if seed else (ForestComplex(MOEBIUS), Brute.of_facets(MOEBIUS))
    x = ZZ["x"].gen()
    count = sum(len(brute.orientations(*pair)) ** 2 for pair in brute.rooted_forests())
    pairs = list(X.bidirected_rooted_forests())
    assert len(set(pairs)) == X.bidirected_rooted_forests().cardinality() == count
    assert pairs[-1] in X.bidirected_rooted_forests(len(pairs[-1][0]))
    total = sum(
        (-1) ** sum(strip.is_oriented() for strip in phi.strips(psi))
        * phi.multiplicity()
        * psi.multiplicity()
        * x ** len(phi.rooted_forest().root())
        for phi, psi in pairs
    )
    assert total == sum(w**2 * x ** len(R) for (_, R), w in brute.rooted_forests().items())


def test_orientations_of_different_rooted_forests_have_no_strips():
    first, second = (T.fitting_orientation() for T in ForestComplex([(1, 2)]).rooted_forests(1))
    with pytest.raises(ValueError, match="different rooted forests"):
        first.strips(second)
    assert (first, second) not in ForestComplex([(1, 2)]).bidirected_rooted_forests()


def test_in_a_graph_edges_point_to_the_root():
    X = ForestComplex(graphs.PetersenGraph())
    T = X.random_rooted_forest(seed=1)
    (phi,) = T.fitting_orientations()
    forest = Graph([range(10), plain_set(T.forest())], format="vertices_and_edges")
    for (v,), edge in phi.items():
        nearest = min((root for (root,) in T.root()), key=lambda root: forest.distance(v, root))
        assert forest.distance(sum(edge) - v, nearest) == forest.distance(v, nearest) - 1


@rooted_spaces
def test_a_closed_path_is_a_witness(space, seed):
    for phi in rooted(space, seed)[0].fitting_orientations():
        path = phi.closed_path()
        ridges, faces = path.ridges(), path.faces()
        assert not phi.is_gradient() and len(set(ridges)) == len(ridges) > 1
        assert tuple(phi[r] for r in ridges) == faces
        assert all(r.is_face(f) for r, f in zip(ridges[1:] + ridges[:1], faces, strict=True))


@pytest.mark.parametrize(
    "X",
    [
        *(ForestComplex(random_facets(seed)) for seed in range(12)),
        catalog.Torus(),
        catalog.KleinBottle(),
        catalog.RealProjectiveSpace(3),
        catalog.MooreSpace(3),
        forest_complexes.Complete(7, 3),
    ],
)
def test_recursive_orientation(X):
    field = X.recursive_orientation()
    critical = field.critical_cells()
    assert {k: len(cells) for k, cells in critical.items()} == X.betti()
    assert all(r.is_face(f) and r.dimension() + 1 == f.dimension() for r, f in field.pairs())
    cells = [*sum(field.pairs(), ()), *(cell for layer in critical.values() for cell in layer)]
    assert len(cells) == len(set(cells)) == sum(X.f_vector()[1:])


def check_flips(orientations):
    listed = list(orientations)
    graph = orientations.flip_graph()
    adjacent = [(a, b) for a, b in combinations(listed, 2) if len(cycles(a, b)) == 1]
    assert set(graph) == set(listed) and graph.size() == len(adjacent)
    assert all([graph.edge_label(a, b)] == a.strips(b) for a, b in adjacent)
    oriented = [
        (listed.index(a), listed.index(b)) for a, b in adjacent if a.strips(b)[0].is_oriented()
    ]
    pairs, survivors = orientations.cancellation()
    assert len(pairs) == len(Graph(oriented).matching(algorithm="Edmonds"))
    assert all(graph.edge_label(a, b).is_oriented() for a, b in pairs)
    assert sorted([*survivors, *sum(pairs, ())]) == sorted(listed)
    return survivors


@rooted_spaces
def test_flip_graph_and_cancellation(space, seed):
    T = rooted(space, seed)[0]
    assert (
        sum(phi.sign() for phi in check_flips(T.fitting_orientations())) == T.homological_weight()
    )


@pytest.mark.long
def test_cancellation_on_larger_instances():
    assert sum(phi.sign() for phi in check_flips(rooted_hypertree(18).fitting_orientations())) == 4
    X = catalog.DunceHat()
    assert [phi.sign() for phi in check_flips(X.fitting_orientations(X, DUNCE_ROOT))] == [1]
    two_cycles = ForestComplex(graphs.CycleGraph(3) + graphs.CycleGraph(4))
    assert check_flips(two_cycles.fitting_orientations(two_cycles, [])) == []


@pytest.mark.parametrize("seed", range(10))
def test_counting_agrees_with_the_permanent(seed):
    rng = Random(seed)
    pattern = matrix(ZZ, 12, 12, lambda i, j: int(i == j or rng.random() < 0.15 + seed / 40))
    X = ForestCellComplex(pattern.apply_map(lambda a: a * rng.choice([-2, 1, 3])))
    assert X.fitting_orientations(range(12), []).cardinality() == pattern.permanent()


def test_independent_blocks_multiply():
    copies = [tuple(v + 5 * k for v in facet) for k in range(80) for facet in MOEBIUS]
    X = ForestComplex(copies)
    rim = [r for r in X.ridges() if (r[1] - r[0]) in (2, 3)]
    orientations = X.fitting_orientations(X, rim)
    assert orientations.cardinality() == 2**80 == prod(X.relative_homology(X, rim)[1].invariants())
    with pytest.raises(OutOfReachError, match="too many"):
        orientations.flip_graph()


def test_long_paths_need_no_recursion():
    T = ForestComplex(grid_surface(3, 800, twisted=True)).rooted_forest()
    phi, psi = T.fitting_orientations()
    assert phi.strips(psi) == [phi.closed_path()] and phi.sign() == psi.sign() == 1
