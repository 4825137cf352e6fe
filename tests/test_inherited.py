"""Sage's own methods and arguments, on whichever Sage is running."""

import inspect
import os
import re
from copy import copy, deepcopy
from itertools import combinations, permutations, product
from random import Random

import pytest
from examples import DATA, MOEBIUS, PROJECT, run_python
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestComplex, check_installation

pytestmark = pytest.mark.sage_complexes
OTHER = SimplicialComplex([[0, 1, 2], [1, 2, 3]])
WITH_MUTABILITY = {
    "alexander_dual": (),
    "cone": (),
    "connected_sum": (OTHER,),
    "disjoint_union": (OTHER,),
    "generated_subcomplex": ([0, 1, 2, 3],),
    "join": (OTHER,),
    "link": ([0],),
    "product": (OTHER,),
    "star": ([0],),
    "stellar_subdivision": ([0, 1],),
    "suspension": (2,),
    "wedge": (OTHER,),
}
CALLS = {
    **WITH_MUTABILITY,
    "__add__": (OTHER,),
    "__mul__": (OTHER,),
    "barycentric_subdivision": (),
    "connected_component": (),
    "decone": (),
    "fixed_complex": ([],),
    "intersection": (OTHER,),
    "n_skeleton": (1,),
}


@pytest.mark.parametrize("name", CALLS)
def test_derived_complexes_keep_the_class_and_equal_sages(name):
    X = ForestComplex(MOEBIUS)
    derived, expected = (getattr(K, name)(*CALLS[name]) for K in (X, SimplicialComplex(MOEBIUS)))
    # A connected sum names its vertices by their order, which a plain complex leaves to chance.
    glued = name in ("connected_sum", "__add__", "wedge")
    assert derived.is_isomorphic(expected) if glued else derived == expected
    assert isinstance(derived, ForestComplex)
    differential = derived.chain_complex(augmented=True).differential(derived.dimension())
    assert derived.boundary_matrix() == differential and X == ForestComplex(MOEBIUS)


def test_no_method_with_mutability_is_left_out_above():
    functions = inspect.getmembers(SimplicialComplex, inspect.isfunction)
    found = {name for name, f in functions if "mutable" in str(inspect.signature(f))}
    assert set(WITH_MUTABILITY) == {name for name in found if not name.startswith("_")}


@pytest.mark.parametrize("immutable", [False, True])
@pytest.mark.parametrize("name", ["__class__", *WITH_MUTABILITY])
def test_both_keywords(name, immutable):
    method, arguments = getattr(ForestComplex(MOEBIUS), name), CALLS.get(name, (MOEBIUS,))
    for keyword in ({"immutable": immutable}, {"is_mutable": not immutable}):
        assert method(*arguments, **keyword).is_immutable() == immutable
    with pytest.raises(ValueError, match="contradict"):
        method(*arguments, immutable=immutable, is_mutable=immutable)


@pytest.mark.parametrize("flag", [False, True])
def test_arguments_by_position_mean_what_they_mean_to_sage(flag):
    arguments = ([[2, 1], [1]], None, False, {1: 1, 2: 0}, False, flag)
    X, S = ForestComplex(*arguments), SimplicialComplex(*arguments)
    assert X.is_immutable() == S.is_immutable() and str(X) == str(S)
    assert X.link([1], flag).is_immutable() == S.link([1], flag).is_immutable()
    assert X.link([1]).is_immutable() == S.link([1]).is_immutable()
    assert ForestComplex(None, (lambda s: len(s) < 3, range(4))).tree_number() == 16
    assert ForestComplex(maximal_faces=MOEBIUS, is_immutable=flag).is_immutable() == flag


def test_changes_in_place_copies_and_saved_complexes():
    X = ForestComplex([[0, 1, 2]], immutable=True)
    Y = copy(X)
    assert Y.stellar_subdivision([0, 1, 2], inplace=True) is None and len(Y.top_faces()) == 3
    assert loads(dumps(X)).is_immutable() and loads(dumps(Y)).is_mutable()
    assert X.suspension(0).is_mutable() and X.is_immutable()


def test_the_installation_check_sees_a_broken_class(capsys, monkeypatch):
    check_installation()
    assert "works with Sage" in capsys.readouterr().out
    monkeypatch.setattr(ForestComplex, "cone", SimplicialComplex.n_skeleton)
    with pytest.raises(TypeError):
        check_installation()


def test_the_package_loads_without_the_resource_module():
    code = """
import sys, os, sage.all
sys.modules["resource"] = None
import sage_forests
del os.sysconf, os.fork
print(sage_forests.forest_complexes.Complete(6, 2).tree_number())
"""
    result = run_python("-c", code)
    assert result.stdout == "46656\n", result.stderr


def test_the_documented_check_under_the_newest_launcher():
    newest = os.environ.get("SAGE_FORESTS_NEWEST")
    if not newest:
        pytest.skip("this is for make test-newest")
    assert inspect.getsourcefile(SimplicialComplex).startswith(newest)
    page = (PROJECT / "doc" / "installation.rst").read_text()
    install, check = re.findall(r'sage -c "(.*)"', page)
    result = run_python("-m", "sage.cli", "-c", check)
    assert "works with Sage" in result.stdout, result.stderr
    result = run_python("-m", "sage.cli", "-c", install.replace("'.'", "'--help'"))
    assert "pip install [options]" in result.stdout, result.stderr


class Polygon(ForestComplex):
    def __init__(self, n):
        super().__init__([[k, (k + 1) % n] for k in range(n)])


class Plain(ForestComplex):
    pass


@pytest.mark.parametrize(
    "name", [name for name in CALLS if name not in ("connected_sum", "__add__")]
)
def test_a_subclass_with_a_constructor_of_its_own(name):
    found, expected = (
        getattr(X, name)(*CALLS[name]) for X in (Polygon(5), ForestComplex(Polygon(5)))
    )
    assert isinstance(found, ForestComplex) and found == expected


def test_squares_and_joins_of_subclasses():
    assert Polygon(3).product(Polygon(3)).f_vector() == [1, 9, 27, 18]
    X = Plain([[0, 1]])
    assert isinstance(X * X, Plain) and isinstance(X.product(X), Plain)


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
def test_stored_chains_belong_to_their_complex(version):
    code = """
import sys, sage_forests
from sage.misc.persist import load
for X, chain, cocycle in load(sys.argv[1]):
    print(chain == X.n_chains(1).gens()[2] and cocycle == X.cohomology_ring().gens()[1])
"""
    result = run_python("-c", code, DATA / f"format_{version}" / "chains.sobj")
    assert result.stdout.split() == ["True"] * 2, result.stderr


class Tagged(ForestComplex):
    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, **keywords)
        self._attributes = {"colour": "red"}


class Coned(ForestComplex):
    def __init__(self, facets, **keywords):
        super().__init__([[*facet, "apex"] for facet in facets], **keywords)


class Reducing(Polygon):
    def __reduce__(self):
        return Reducing, (len(self.vertices()),)


def test_a_constructor_that_passes_its_arguments_on():
    X, S = Tagged(MOEBIUS), SimplicialComplex(MOEBIUS)
    for name, other in product(("join", "product"), (S, OTHER)):
        found = getattr(X, name)(other, immutable=True)
        assert isinstance(found, Tagged) and found.is_immutable()
        assert found == getattr(S, name)(other)
    assert loads(dumps(X))._attributes == deepcopy(X)._attributes == {"colour": "red"}


def test_a_constructor_that_changes_its_facets_does_not_change_a_join():
    X = Coned([[0]])
    assert X.join(OTHER) == SimplicialComplex([[0, "apex"]]).join(OTHER)


def test_a_subclass_is_copied_as_it_is_saved():
    assert isinstance(deepcopy(Reducing(4)), Reducing) and deepcopy(Reducing(4)) == Polygon(4)


@pytest.mark.parametrize("label", [int, str, lambda v: (v, 8 * v)], ids=["int", "str", "tuple"])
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
def test_modules_in_every_order(source):
    steps = [(owner, *kind) for owner in "XP" for kind in ((1, False), (1, True), (0, False))]
    for k, order in enumerate(permutations(steps)):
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
