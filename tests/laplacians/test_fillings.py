"""Fillings and effective resistances, against least squares over the rationals."""

from fractions import Fraction
from random import Random

import pytest
from examples import PROJECTIVE_PLANE, grid_surface, random_triangles
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.digraph import DiGraph
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField
from sage.symbolic.ring import SR

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.laplacians.kernels import fillings
from sage_forests.linalg.determinants.refinement import Solver, StalledError

Complete, Lattice = forest_complexes.Complete, forest_complexes.Lattice
LOOP = {(0, 1): 1, (1, 3): 1, (3, 0): 1}
COMPLEXES = {
    "complete": lambda: Complete(7, 2),
    "random": lambda: ForestComplex(random_triangles(12, 70, 1)),
    "Klein bottle": lambda: ForestComplex(grid_surface(4, 4, twisted=True)),
    "lattice": lambda: Lattice([2, 3, 2], 2, periodic=True),
    "leaves and twins": lambda: ForestComplex(
        [(0, 1), (0, 2), (1, 3), (2, 3), (1, 2), (3, 4), (5, 6)]
    ),
    "grid": lambda: ForestComplex(graphs.Grid2dGraph(4, 5)),
    "points": lambda: ForestComplex([[1], [2], [3]]),
    "quotient": lambda: Complete(6, 2).quotient([(0, 1, 2), (2, 3)]),
    "contraction": lambda: Complete(6, 2).contraction(PROJECTIVE_PLANE[:4]),
    "polytope": lambda: ForestCellComplex(polytopes.octahedron()).n_skeleton(2),
    "matrix": lambda: ForestCellComplex(
        matrix([[2, 0, 4, 10**20], [0, 3, 3, 1], [2, 3, 7, 10**20 + 1]])
    ),
}


@pytest.fixture(params=["dense", "refined"])
def solver(request, monkeypatch):
    monkeypatch.setattr(fillings, "is_small_for_flint", lambda square: request.param == "dense")


def least_squares(X, cycle, weights):
    B, W = X.boundary_matrix().dense_matrix(), diagonal_matrix(QQ, weights, sparse=False)
    potentials = (B * W * B.T).solve_right(cycle)
    chain = W * B.T * potentials
    return {face: c for face, c in zip(X.top_faces(), chain, strict=True) if c}, cycle * potentials


def case(name, weigh):
    X, rng = COMPLEXES[name](), Random(1)
    weights = [weigh(rng) for _ in X.top_faces()]
    weights[0] = weights[0] or 1
    cycle = X.boundary_matrix() * vector(QQ, [w and QQ(rng.randint(1, 3)) / 2 for w in weights])
    given = (
        dict(zip(X.ridges(), cycle, strict=True)),
        dict(zip(X.top_faces(), weights, strict=True)),
    )
    return X, *given, *least_squares(X, cycle, [QQ(Fraction(w)) for w in weights])


@pytest.mark.parametrize(
    "weigh",
    [lambda r: 1, lambda r: r.randint(0, 3), lambda r: Fraction(r.randint(1, 9), r.randint(1, 9))],
    ids=["equal", "some zero", "fractions"],
)
@pytest.mark.parametrize("name", COMPLEXES)
def test_exact(name, weigh, solver):
    X, z, w, chain, energy = case(name, weigh)
    assert X.filling(z, face_weights=w) == chain and X.effective_resistance(z, w) == energy
    assert X.effective_resistance(z, w).parent() is QQ


@pytest.mark.parametrize("weigh", [lambda r: 1.0, Random.random], ids=["equal", "random"])
@pytest.mark.parametrize("name", COMPLEXES)
@pytest.mark.long(every=3)
def test_floats_are_rounded_once(name, weigh, solver):
    X, z, w, chain, energy = case(name, weigh)
    for ring in (None, RealField(200)):
        field = ring or RDF
        assert X.filling(z, None, w, ring) == {face: field(c) for face, c in chain.items()}
        assert X.effective_resistance(z, w, ring) == field(energy)
    plain, largest = X.filling(z, None, w, RDF), max(map(abs, chain.values()))
    assert all(abs(plain.get(f, 0) - chain.get(f, 0)) < 1e-9 * largest for f in X.top_faces())
    assert set(plain) <= set(chain) and abs(X.effective_resistance(z, w, RDF) / energy - 1) < 1e-9
    for ring in (RIF, RBF):
        found = X.filling(z, None, w, ring)
        assert all(c in RIF(found[face]) for face, c in chain.items())
        assert energy in (R := RIF(X.effective_resistance(z, w, ring))) and R.diameter() < 1e-13


def test_wide_intervals_hold_every_value_between(solver):
    X, z, w, _, _ = case("complete", lambda r: r.randint(2, 5))
    wide, rng = {face: RIF(a, a + 0.5) for face, a in w.items()}, Random(2)
    chain, energy = X.filling(z, None, wide), X.effective_resistance(z, wide)
    for shifts in [(0,), (QQ("1/2"),)] + [(0, QQ("1/2"))] * 10:
        own = [a + rng.choice(shifts) for a in w.values()]
        exact, least = least_squares(X, vector(list(z.values())), own)
        assert least in energy and all(c in chain[face] for face, c in exact.items())
    with pytest.raises(ValueError, match="narrow the intervals"):
        X.effective_resistance(z, RIF(0, 1))


def test_a_refinement_that_stalls_gives_way(monkeypatch):
    def stall(*arguments):
        raise StalledError

    monkeypatch.setattr(fillings, "is_small_for_flint", lambda square: False)
    monkeypatch.setattr(Solver, "refine", stall)
    assert Complete(7, 2).effective_resistance(LOOP) == QQ("3/7")
    assert Complete(7, 2).effective_resistance(LOOP, RR(2)) == RR(QQ("3/14"))


def test_weights_that_are_far_apart():
    X, z = ForestComplex([[0, 1], [1, 2]]), {0: 1, 2: -1}
    assert abs(X.effective_resistance(z, {(0, 1): 1e-30}, RDF) / 1e30 - 1) < 1e-9
    assert X.filling(z, None, {(1, 2): 1e300, (0, 1): 1e-300}, RDF) == dict.fromkeys(
        X.top_faces(), -1
    )


def test_indeterminates_and_irrational_weights():
    X, z = Complete(3, 1), {0: 1, 1: -1}
    a, b, c = X.tree_number(face_weights="y").parent().gens()
    assert X.effective_resistance(z, "y") == (b + c) / (a * b + a * c + b * c)
    assert X.filling(z, None, "y")[X.top_faces()[0]] == -a * (b + c) / (a * b + a * c + b * c)
    assert X.effective_resistance(z, AA(2).sqrt()) == AA(2).sqrt() / 3
    t = SR.symbol("t")
    assert (X.effective_resistance(z, {(0, 1): t}) - 2 / (2 * t + 1)).is_zero()


def test_known_values():
    P = ForestComplex(PROJECTIVE_PLANE)
    assert P.effective_resistance(LOOP) == QQ("5/2")
    assert sorted(map(abs, P.filling(LOOP, P).values())) == [QQ("1/2")] * 10
    assert ForestComplex([*PROJECTIVE_PLANE, (0, 1, 3)]).tree_number() == 14
    assert Complete(30, 2).effective_resistance(LOOP) == QQ("3/30")
    assert ForestComplex(graphs.PetersenGraph()).effective_resistance({0: 1, 2: -1}) == QQ("4/5")


@pytest.mark.parametrize("name", COMPLEXES)
def test_the_filling_in_a_forest(name):
    X, z, _, _, _ = case(name, lambda r: 1)
    F = X.random_spanning_forest(seed=1)
    chain = X.filling(z, F)
    assert set(chain) <= F and all(chain.values())
    assert list(X.boundary_matrix() * vector(chain.get(f, 0) for f in X.top_faces())) == [
        *z.values()
    ]
    assert X.filling(z, F, base_ring=RDF) == {face: RDF(c) for face, c in chain.items()}
    with pytest.raises(ValueError, match="bounds nothing in the forest"):
        X.filling(z, F - {min(chain, key=str)})
    with pytest.raises(ValueError, match="weights are not 0"):
        X.filling(z, F, {min(chain, key=str): 0})


def test_the_ways_to_write_a_cycle():
    X = ForestComplex([*PROJECTIVE_PLANE, (0, 1, 3)], is_mutable=False)
    expected, C = X.filling(LOOP), X.n_chains(1)
    place = {ridge.tuple(): ridge for ridge in X.ridges()}
    in_order = {place[0, 1]: 1, place[1, 3]: 1, place[0, 3]: -1}
    for cycle in (
        in_order,
        {(1, 0): -1, (3, 1): Fraction(-1), (0, 3): -0.5, (3, 0): 0.5},
        sum(a * C(ridge) for ridge, a in in_order.items()),
        X.chain_complex()({1: [in_order.get(ridge, 0) for ridge in X.ridges()]}),
    ):
        assert X.filling(cycle) == expected
    T = ForestComplex(grid_surface(3, 3), is_mutable=False)
    assert T.effective_resistance(T.homology(1, generators=True)[0][1]) is Infinity


def test_an_edge_of_a_polytope_is_oriented_as_written():
    X = ForestCellComplex(polytopes.octahedron()).n_skeleton(2)
    a, b, c = X.top_faces()[0]
    assert X.effective_resistance({(a, b): 1, (b, c): 1, (c, a): 1}) == QQ("7/8")


def test_the_zero_cycle_and_cycles_that_bound_nothing():
    X = ForestComplex([[0, 1], [2, 3]])
    assert X.filling({}) == X.filling({0: 0}, [(0, 1)]) == {} and X.effective_resistance({}) == 0
    assert X.effective_resistance({}, base_ring=RDF).parent() is RDF
    for cycle, weights in (({0: 1, 2: -1}, 1), ({0: 1}, 1), ({0: 1, 1: -1}, {(0, 1): 0})):
        assert X.effective_resistance(cycle, weights) is Infinity
        with pytest.raises(ValueError, match="bounds nothing in the complex"):
            X.filling(cycle, None, weights)


def test_a_graph_brings_its_weights():
    edges = [(0, 1, 2), (1, 2, 3)]
    assert ForestComplex(Graph(edges, weighted=True)).effective_resistance({0: 1, 2: -1}) == QQ(
        "5/6"
    )
    with pytest.raises(ValueError, match="effective_resistance"):
        ForestCellComplex(DiGraph(edges, weighted=True)).effective_resistance({0: 1, 2: -1})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: X.filling({(0, 9): 1}), r"\(0, 9\) is not a 1-dim"),
        (lambda X: X.filling([(0, 1)]), "a cycle must be a dictionary"),
        (lambda X: X.filling({(0, 1): "1"}), "must be rational, not '1'"),
        (lambda X: X.filling(LOOP, X.top_faces()), "is no forest"),
        (lambda X: X.filling({}, X.top_faces()), "is no forest"),
        (lambda X: X.filling(LOOP, [(0, 1, 9)]), r"\(0, 1, 9\) is not"),
        (lambda X: X.filling(LOOP, base_ring=ZZ), "outside base_ring=Integer Ring"),
        (lambda X: X.filling(LOOP, base_ring="QQ"), "must be a ring"),
        (lambda X: X.effective_resistance(LOOP, 1e-320, RDF), "base_ring=RR holds it"),
        (lambda X: X.effective_resistance(LOOP, -1), "not negative"),
        (lambda X: X.effective_resistance({(0, 1): 1, (1, 3): 1, (0, 3): 1}), "is no cycle"),
        (lambda X: X.filling(X.chain_complex()({0: [1] * 5})), "no chain of this complex"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(Complete(5, 2))
