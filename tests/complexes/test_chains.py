"""Modules of chains and of homology, beside those of Sage's own complexes."""

from itertools import combinations, permutations
from random import Random

import pytest
from examples import DATA, run_python
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestComplex

pytestmark = pytest.mark.sage_complexes


def is_cycle(chain):
    """Judge a chain of edges by the way they are written."""
    return not any(sum(c * ((e[1] == v) - (e[0] == v)) for e, c in chain) for v in range(2000))


@pytest.mark.parametrize("first", [0, 1, 2])
def test_equal_complexes_do_not_share_their_chains(first):
    a, b, c = 2 + 512 * first, 9 + 512 * first, 100 + 512 * first
    edges = [[a, b], [b, c], [c, a]]
    plain = SimplicialComplex(edges, sort_facets={b: 0, a: 1, c: 2})
    plain.set_immutable()
    turned = ForestComplex(edges, sort_facets={c: 0, a: 1, b: 2}, immutable=True)
    complexes = [plain, ForestComplex(edges, immutable=True), turned]
    kept = []
    for X in complexes[first:] + complexes[:first]:
        cycles = [
            X.homology(1, generators=True)[0][1],
            X.homology_with_basis().basis()[1, 0].to_cycle(),
        ]
        for cycle in cycles:
            assert cycle and is_cycle(cycle) and not X.boundary_matrix() * cycle.to_vector()
        for owner in (X.cohomology_ring().complex(), X.n_chains(1, cochains=True).cell_complex()):
            assert owner.boundary_matrix() == X.boundary_matrix()
        kept += cycles
    assert loads(dumps(kept)) == kept


def test_cup_products_and_chains_of_equal_orientation():
    X, Y = (ForestComplex(catalog.Torus(), immutable=True) for _ in range(2))
    a, b = X.cohomology_ring().basis(1)
    assert a * b == -b * a != 0 and X.n_chains(1) is Y.n_chains(1)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("label", [int, str, lambda v: (v, 8 * v)], ids=["int", "str", "tuple"])
def test_chains_and_classes_combine_with_sages(label, first):
    P = SimplicialComplex([[label(v + 50 * first) for v in f] for f in catalog.Torus().facets()])
    P.set_immutable()
    X = ForestComplex(P, immutable=True)
    one, other = [X, P][first], [P, X][first]
    chain = one.n_chains(1).gens()[0]
    assert chain + other.n_chains(1).gens()[0] == 2 * chain
    a, b = one.cohomology_ring(QQ).gens()[1], other.cohomology_ring(QQ).gens()[2]
    assert a * b == -b * a != 0
    for h in X.homology_with_basis().basis(1):
        assert h.to_cycle() and not h.to_cycle().boundary()


@pytest.mark.parametrize("order", [range(7), [3, 1, 4, 0, 6, 5, 2]], ids=["Sage's", "another"])
def test_duals(order):
    facets = [list(facet) for facet in catalog.Torus().facets()]
    X = ForestComplex(facets, sort_facets=dict(zip(range(7), order, strict=True)), immutable=True)
    H = X.cohomology_ring(QQ)
    if not hasattr(H, "dual"):
        pytest.skip("this Sage has no duals")
    assert H.dual().dual() is H and H.dual() is X.homology_with_basis(QQ)
    assert (
        X.homology_with_basis(QQ).dual().gens()[1] * H.gens()[2] == H.gens()[1] * H.gens()[2] != 0
    )


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.long(every=2)
def test_stored_chains_belong_to_their_complex(version):
    code = """
import sys, sage_forests
from sage.misc.persist import load
for X, chain, cocycle in load(sys.argv[1]):
    print(chain == X.n_chains(1).gens()[2] and cocycle == X.cohomology_ring().gens()[1])
"""
    result = run_python("-c", code, DATA / f"format_{version}" / "chains.sobj")
    assert result.stdout.split() == ["True"] * 2, result.stderr


@pytest.mark.parametrize("label", [int, str, lambda v: (v, 8 * v)], ids=["int", "str", "tuple"])
@pytest.mark.long(every=3)
def test_sages_own_cycles_on_many_labellings(label):
    rng, kept = Random(1), []
    for triple in combinations(range(3000, 3060, 5), 3):
        a, b, c = map(label, rng.sample(triple, 3))
        edges = [[a, c], [c, b], [a, b]]
        ours = ForestComplex(edges, immutable=True)
        kept += [ours.n_chains(1, QQ), ours.homology_with_basis(QQ)]
        plain = SimplicialComplex(rng.sample(edges, 3))
        plain.set_immutable()
        for X in (plain, ours):
            cycle = X.homology_with_basis(QQ).basis()[1, 0].to_cycle()
            assert not any(
                sum(k * ((e[1] == v) - (e[0] == v)) for e, k in cycle) for v in (a, b, c)
            )
            assert cycle and cycle.is_cycle()


def test_chains_made_from_a_list_combine_with_those_that_sage_builds_later():
    facets = [[v + 700 for v in facet] for facet in catalog.Torus().facets()]
    X = ForestComplex(facets, immutable=True)
    chain, cochain = (X.n_chains(1, QQ, cochains=flag).gens()[0] for flag in (False, True))
    a, b = X.cohomology_ring(QQ).gens()[1:3]
    P = SimplicialComplex(facets, sort_facets={v: v for v in X.vertices()})
    P.set_immutable()
    other, other_cochain = (P.n_chains(1, QQ, cochains=flag).gens()[0] for flag in (False, True))
    assert chain + other == other + chain == 2 * chain and other.parent().cell_complex() is P
    assert cochain.eval(other) == other_cochain.eval(chain) == 1
    assert a * P.cohomology_ring(QQ).gens()[2] == a * b != 0


@pytest.mark.parametrize("source", ["the plain complex", "a list", "another orientation"])
@pytest.mark.parametrize("part", range(20))
@pytest.mark.long(every=19)
def test_modules_in_every_order(source, part):
    steps = [(owner, *kind) for owner in "XP" for kind in ((1, False), (1, True), (0, False))]
    for k, order in [*enumerate(permutations(steps))][part::20]:
        a, b, c = (f"{source} {k} {letter}" for letter in "abc")
        edges, places = [[a, b], [b, c], [a, c]], {a: 0, b: 1, c: 2}
        P = SimplicialComplex(edges, sort_facets=places)
        P.set_immutable()
        turned = {"sort_facets": {a: 2, b: 1, c: 0}} if source == "another orientation" else {}
        X = ForestComplex(P if source == "the plain complex" else edges, immutable=True, **turned)
        owners = {"X": X, "P": P}
        built = {s: owners[s[0]].n_chains(s[1], cochains=s[2]) for s in order}
        pairs = ["XX", "PP"] + ["XP", "PX"] * (source != "another orientation")
        for one, other in pairs:
            f, chain = built[one, 1, True].gens()[0], built[other, 1, False].gens()[0]
            tail, head = map(built[one, 0, False].monomial, reversed(chain.support()[0].faces()))
            assert f.eval(chain) == 1 and chain.boundary() + tail - head == 0
