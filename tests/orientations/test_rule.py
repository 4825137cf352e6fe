"""Classes, partners and survivors, against the definitions on the manual's page."""

import io
import json
import sys
from collections import Counter
from itertools import combinations
from random import Random

import pytest
from brute import Brute, plain_set, subsets
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from examples import (
    DUNCE_ROOT,
    PROJECTIVE_PLANE,
    glued,
    matrix_case,
    random_case,
    rooted_hypertree,
)
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.rings.integer_ring import ZZ
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.cubical_complex import cubical_complexes
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex
from walks import corner, partner_by_definition, random_square

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.linalg import coordinates
from sage_forests.linalg.elimination import Elimination
from sage_forests.linalg.sparse import SparseMatrix
from sage_forests.orientations import rule
from sage_forests.support import progress


def check_theorems(orientations, H, T=None):
    """``T`` is the rooted forest, if the pair is one."""
    sign = {phi: phi.sign() if T else phi.lexicographic_sign() for phi in orientations}
    classes = {phi: phi.homology_class() for phi in sign}
    sums = Counter()
    for phi, h in classes.items():
        assert h.parent() == H and h in H
        sums[h] += sign[phi]
        psi = phi.partner()
        if psi is not None:
            assert (psi.partner(), sign[psi], classes[psi]) == (phi, -sign[phi], h)
    survivors = {phi for phi in sign if phi.partner() is None}
    if T:
        assert sums == dict.fromkeys(H, 1) and all(sign[phi] == 1 for phi in survivors)
        found = {h: T.surviving_orientation(h) for h in H}
        assert set(found.values()) == survivors and all(classes[found[h]] == h for h in H)
    else:
        assert not any(sums.values()) and not survivors
    return classes


def check_pair(X, F, R):
    H = X.relative_homology(F, R)[X.dimension() - 1]
    T = X.rooted_forest(F, R) if X.is_rooted_forest(F, R) else None
    return check_theorems(X.fitting_orientations(F, R), H, T)


@pytest.mark.parametrize("seed", range(120))
@pytest.mark.long(every=7)
def test_random_matrices(seed):
    rows = random_square(seed)
    X, brute = matrix_case(rows)
    classes, lattice = check_pair(X, brute.faces, []), matrix(ZZ, rows).column_module()
    assert len(classes) == len(brute.orientations(brute.faces, ()))
    corners = [(corner(rows, phi), h) for phi, h in classes.items()][:12]
    for (x, h), (y, k) in combinations(corners, 2):
        assert (x - y in lattice) == (h == k) and (x + y in lattice) == (h + k == 0 * h)


@pytest.mark.parametrize("seed", [s for s in range(100) if 1 < len(random_square(s)) < 5])
@pytest.mark.long(every=5)
def test_the_walk_is_that_of_the_definition(seed):
    rows = random_square(seed)
    for phi in matrix_case(rows)[0].fitting_orientations(range(len(rows)), [])[:4]:
        psi = phi.partner()
        assert partner_by_definition(rows, phi) == (psi and [psi[i] for i in range(len(rows))])


@pytest.mark.parametrize("seed", range(0, 40, 2))
def test_square_pairs_of_small_complexes(seed):
    X, brute = random_case(seed)
    pairs = list(brute.square_pairs())
    for F, R in pairs[-6:] + Random(seed).sample(pairs, min(4, len(pairs))):
        check_pair(X, F, R)


@pytest.mark.parametrize(
    "X",
    [
        catalog.Torus(),
        catalog.DunceHat(),
        catalog.Sphere(3),
        SimplicialComplex([[(v, "a") if v % 2 else v for v in f] for f in PROJECTIVE_PLANE]),
        cubical_complexes.RealProjectivePlane(),
        delta_complexes.KleinBottle(),
        delta_complexes.RealProjectivePlane(),
        forest_complexes.Hypercube(3, 2),
    ],
    ids=str,
)
def test_every_kind_of_complex(X):
    T = X.rooted_forest()
    check_pair(X, T.forest(), T.root())
    if others := [f for f in X.top_faces() if f not in T.forest()]:
        for ridge in sorted(T.root(), key=str)[:3]:
            check_pair(X, [*T.forest(), others[0]], T.root() - {ridge})


def on_the_star(X):
    return X.rooted_forest(X, [(0, v) for v in X.vertices() if v])


@pytest.mark.parametrize(
    ("build", "sizes"),
    [
        (lambda: catalog.RealProjectivePlane().rooted_forest(), {1: 2}),
        (lambda: catalog.MooreSpace(3).rooted_forest(), {1: 3}),
        (lambda: catalog.MooreSpace(5).rooted_forest(), {1: 5}),
        (lambda: catalog.DunceHat().rooted_forest(catalog.DunceHat(), DUNCE_ROOT), {3: 1}),
        (lambda: on_the_star(catalog.SumComplex(11, [0, 1, 3])), {1: 22, 3: 1}),
        (lambda: on_the_star(catalog.SumComplex(13, [0, 1, 3])), {1: 131, 3: 27, 5: 1}),
    ],
)
@pytest.mark.long(every=5)
def test_known_sizes_of_classes(build, sizes):
    T = build()
    classes = check_theorems(T.fitting_orientations(), T.relative_homology()[1], T)
    assert Counter(Counter(classes.values()).values()) == sizes


def test_in_a_graph_the_partner_reverses_a_cycle():
    X = ForestComplex([(0, 1), (1, 2), (0, 2), (2, 3), (4, 5), (5, 6), (4, 6)])
    for phi in X.fitting_orientations(X, []):
        (strip,) = phi.strips(phi.partner())
        assert plain_set(strip.ridges()) == ((0,), (1,), (2,))


def partition(T, names):
    parts = {}
    for phi in T.fitting_orientations():
        arrows = ((plain_set(map(names, r)), plain_set(map(names, f))) for r, f in phi.items())
        parts.setdefault(phi.homology_class(), set()).add(frozenset(arrows))
    return set(map(frozenset, parts.values()))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.long(every=4)
def test_in_dimension_2_a_relabelling_keeps_the_classes(seed):
    T = on_the_star(catalog.SumComplex(13, [0, 1, 3])) if seed % 2 else rooted_hypertree(18)
    names = Random(seed).sample([*range(9), *"abcdefghi"] if seed > 3 else range(0, 900, 50), 18)
    F, R = ([[names[v] for v in cell] for cell in cells] for cells in (T.forest(), T.root()))
    X = ForestComplex(F) if seed < 2 else SimplicialComplex(F)
    assert partition(X.rooted_forest(F, R), names.index) == partition(T, int)


def test_equal_complexes_give_equal_answers():
    T = on_the_star(ForestComplex(catalog.SumComplex(11, [0, 1, 3])))
    order = dict(zip(Random(1).sample(range(11), 11), range(11), strict=True))
    twin = on_the_star(ForestComplex(T.forest(), sort_facets=order))
    assert twin.matrix() != T.matrix()
    answers = [
        {phi: (phi.homology_class(), phi.partner()) for phi in S.fitting_orientations()}
        for S in (T, twin, loads(dumps(twin)))
    ]
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize("seed", range(40))
def test_the_coordinates_do_not_depend_on_the_elimination(seed, monkeypatch):
    rng = Random(seed)
    size = rng.randint(1, 7)
    A = matrix(ZZ, size, size, lambda i, j: rng.choice([0, 0, 0, 1, -1, 2, 3, 4, 6]))
    found = coordinates.Coordinates(SparseMatrix.from_sage(A))
    divisors = [d for d in A.elementary_divisors(algorithm="pari") if d != 1]
    assert found.orders == divisors
    assert all(not any(found.of(column)) for column in SparseMatrix.from_sage(A).columns)
    for unit in matrix.identity(len(divisors)).rows():
        assert found.of(found.lift(list(map(int, unit)))) == list(unit)
    monkeypatch.setattr(
        Elimination, "_pivot_on_units", lambda self: list(map(dict, self.matrix.columns))
    )
    other = coordinates.Coordinates(SparseMatrix.from_sage(A[:, ::-1]))
    assert all(other.of({i: 1}) == found.of({i: 1}) for i in range(size))


def test_a_group_with_many_factors():
    X = ForestComplex(glued([PROJECTIVE_PLANE] * 30, 1))
    T = X.rooted_forest()
    H, phi = T.relative_homology()[1], T.fitting_orientation()
    assert phi.homology_class() in H and T.surviving_orientation(phi.homology_class()) == phi
    assert T.surviving_orientation([1] * 30).homology_class() == sum(H.gens())


def test_far_too_many_orientations_to_list(monkeypatch):
    T, built, build = rooted_hypertree(40), [], rule.LeadingMinors
    monkeypatch.setattr(rule, "LeadingMinors", lambda A: built.append(A) or build(A))
    for phi in T.fitting_orientations()[:2000:400]:
        psi = phi.partner()
        assert psi.partner() == phi and psi.sign() == -phi.sign()
        assert psi.homology_class() == phi.homology_class() in T.relative_homology()[1]
    assert len(built) == 1


def test_a_long_walk_shows_its_steps_and_stops_on_ctrl_c(monkeypatch):
    T, stream = rooted_hypertree(40), io.StringIO()
    phi = T.fitting_orientation()
    psi, stream.isatty = phi.partner(), lambda: True
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 0)
    with pytest.raises(AlarmInterrupt):
        alarm(1)
        T.surviving_orientation()
    cancel_alarm()
    assert "bumping arrows" in stream.getvalue() and phi.partner() == psi


def test_errors():
    T = ForestCellComplex(matrix([[1, 1], [0, -2]])).rooted_forest()
    phi = T.fitting_orientation()
    for call in (phi.homology_class, phi.partner, T.surviving_orientation):
        with pytest.raises(ValueError, match="the ridge 1 has -2 in the face 1"):
            call()
    T, other = (catalog.MooreSpace(k).rooted_forest() for k in (3, 6))
    for h in (0.5, "a", [1, 2], [0.5], None, other.relative_homology()[1].gen(0)):
        with pytest.raises(ValueError, match="is not in the group C3"):
            T.surviving_orientation(h)
    assert (
        T.surviving_orientation(4)
        == T.surviving_orientation([4])
        == T.surviving_orientation(T.relative_homology()[1].gen(0))
    )


def test_a_tree_and_the_empty_forest_survive():
    X = ForestComplex(graphs.Grid2dGraph(5, 5))
    for T in (X.rooted_forest(), X.rooted_forest([])):
        phi = T.surviving_orientation()
        assert phi == T.fitting_orientation() and phi.partner() is None and not phi.homology_class()


def core_by_definition(brute, faces):
    """The union of all the sets in which no ridge is free."""

    def has_a_free_ridge(A):
        return any([abs(a) for a in row if a] == [1] for row in brute.block(brute.ridges, A))

    return tuple(sorted({f for A in subsets(faces) if not has_a_free_ridge(A) for f in A}))


@pytest.mark.parametrize("seed", range(40))
def test_cores(seed):
    X, brute = random_case(seed)
    assert plain_set(X.core_faces()) == core_by_definition(brute, brute.faces)
    assert plain_set(X.core_faces(brute.faces[1:])) == core_by_definition(brute, brute.faces[1:])


def test_a_forest_collapses_exactly_if_some_root_gives_a_gradient():
    K, brute = forest_complexes.Complete(6, 2), Brute.of_facets(PROJECTIVE_PLANE)
    assert plain_set(K.core_faces(PROJECTIVE_PLANE)) == brute.faces
    verdicts = set()
    for seed in [*range(6), 69, 79]:
        F = K.random_spanning_forest(seed=seed)
        gradients = (K.rooted_forest(F, R).fitting_orientation().is_gradient() for R in K.roots())
        assert any(gradients) == (not K.core_faces(F))
        on_star = K.rooted_forest(F, graphs.StarGraph(5)).fitting_orientation().is_gradient()
        verdicts.add((not K.core_faces(F), on_star))
    assert (True, False) in verdicts  # the star alone would miss it


@pytest.mark.parametrize("copies", [0, 1, 2])
def test_the_error_shows_how_to_name_a_class(copies):
    T = ForestCellComplex(
        matrix.block_diagonal([matrix([[1]])] + [matrix([[1, 1], [1, -1]])] * copies)
    ).rooted_forest()
    with pytest.raises(ValueError, match="as in surviving_orientation") as caught:
        T.surviving_orientation("a" if copies == 1 else 1)
    h = json.loads(str(caught.value).split("surviving_orientation(")[1][:-1])
    assert sum(T.surviving_orientation(h).homology_class().lift()) == min(copies, 1)
