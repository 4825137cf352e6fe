"""Sage's own methods and arguments, on whichever Sage is running."""

import inspect
import os
import re
from copy import copy, deepcopy
from itertools import product

import pytest
from examples import MOEBIUS, PROJECT, run_python
from sage.misc.persist import dumps, loads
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
