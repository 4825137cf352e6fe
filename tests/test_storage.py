"""The objects behave as Sage's do, and what was stored stays readable."""

import pickle
import pickletools
import re
from collections import OrderedDict
from copy import copy, deepcopy
from fractions import Fraction

import numpy
import pytest
import stored_objects as samples
from examples import DATA, MOEBIUS, PROJECTIVE_PLANE
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.misc.persist import dumps, load, loads, save
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.topology import simplicial_complex_catalog as catalog
from sage.topology.cubical_complex import cubical_complexes
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex

import sage_forests
from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.complexes.methods import public_methods
from sage_forests.storage import restore

pytestmark = pytest.mark.sage_complexes
OBJECTS = samples.objects_of_format_8() | {"code": samples.codes_of_format_7()["trees"]}
NEW_SAGE = hasattr(SimplicialComplex, "bigraded_betti_numbers")
each_kind = pytest.mark.parametrize("kind", OBJECTS)


@pytest.mark.parametrize("kind", [kind for kind in OBJECTS if "group" not in kind])
def test_sages_test_suite(kind):
    SageTestSuite(OBJECTS[kind]).run(raise_on_failure=True, catch=False)


@each_kind
def test_save_load_and_copy(kind, tmp_path):
    original = OBJECTS[kind]
    save(original, str(tmp_path / "saved"))
    for twin in (load(str(tmp_path / "saved.sobj")), copy(original), deepcopy(original)):
        assert twin == original and not twin != original
        assert str(latex(twin)) == str(latex(original))
        if not isinstance(twin, ForestComplex) or twin.is_immutable():
            assert hash(twin) == hash(original)
    # Sage prints vertices that it cannot compare in any order.
    order = sorted if isinstance(original, ForestComplex) else str
    assert order(repr(loads(dumps(original)))) == order(repr(original))


@each_kind
def test_objects_of_different_kinds_differ(kind):
    assert [other for other in OBJECTS if OBJECTS[kind] == OBJECTS[other]] == [kind]


def test_positions_are_saved():
    for found in (load(str(DATA / "format_2" / "objects.sobj")), loads(dumps(OBJECTS))):
        for X in (found["placed graph"], found["rooted forest of a placed graph"].complex()):
            assert boundary_of(X).points() == [(0, 0), (2, 0), (2, 1), (0, 1)]
        assert boundary_of(found["placed multigraph"]).points() == [(0, 0), (1, 2)]


def test_a_recursive_orientation_of_format_1_is_completed_below_dimension_1():
    X = ForestCellComplex(matrix([[1, 0], [0, 0]]), dimension=0)
    assert restore(1, "recursive orientation", X, []).pairs() == [(0, 0)]


@pytest.mark.parametrize("version", [1, 2, 3, 4, 5, 6, 7, 8])
def test_files_of_each_format_still_open(version):
    found = load(str(DATA / f"format_{version}" / "objects.sobj"))
    expected = getattr(samples, f"objects_of_format_{version}")()
    assert found.keys() == expected.keys()
    for kind, original in expected.items():
        assert found[kind] == original, kind
    assert repr(found["named"]) == "Bipyramid" and found["named"].is_immutable()
    assert found["orientation"].sign() == 1 and found["rooted forest"].homological_weight() == 2


@each_kind
def test_a_pickle_names_no_inner_part_of_the_package(kind):
    operations = pickletools.genops(pickle.dumps(OBJECTS[kind], protocol=2))
    names = {name for operation, name, _ in operations if operation.name == "GLOBAL"}
    assert {name for name in names if "sage_forests" in name} == {"sage_forests.storage restore"}


def test_stored_attributes_still_open():
    X = load(str(DATA / "format_3" / "objects.sobj"))["with attributes"]
    assert X.source == "a path" and X._itself is X
    X = load(str(DATA / "format_4" / "objects.sobj"))["with a sealed attribute"]
    assert X.notes.owner is X and 3 * X.notes.share == 1
    X = load(str(DATA / "format_5" / "objects.sobj"))["with attributes sealed together"]
    assert X.scores[X.current] == 3 and X.current.values is X.values


def test_a_lost_class_costs_each_format_only_its_attributes(monkeypatch):
    monkeypatch.delattr(samples, "Trial")
    with pytest.warns(UserWarning, match="attributes 'current', 'scores' are not loaded"):
        X = load(str(DATA / "format_5" / "objects.sobj"))["with attributes sealed together"]
    assert X.values == [1, 2] and not hasattr(X, "scores") and X.tree_number() == 1
    monkeypatch.delattr("types.SimpleNamespace")
    with pytest.warns(UserWarning, match="'notes' is not loaded"):
        X = load(str(DATA / "format_4" / "objects.sobj"))["with a sealed attribute"]
    assert not hasattr(X, "notes") and X.tree_number() == 1


class Failure:
    """It is pickled with too few arguments, as many exceptions are unless Dask is imported."""

    def __init__(self, step, reason):
        self.message = f"{step}: {reason}"

    def __reduce__(self):
        return Failure, (self.message,)


class Note:
    pass


def test_a_complex_outlives_the_class_of_an_attribute(monkeypatch):
    X, Y = ForestComplex(MOEBIUS), ForestComplex(PROJECTIVE_PLANE)
    X.note, Y.note, X.shared = Note(), Note(), [1]
    X.note.shared = Y.shared = X.shared
    saved = dumps([X, Y])
    A, B = loads(saved)
    assert A.note.shared is A.shared is B.shared and isinstance(B.note, Note)
    monkeypatch.delitem(globals(), "Note")
    with pytest.warns(UserWarning, match="'note' is not loaded"):
        A, B = loads(saved)
    assert [A, B] == [X, Y] and A.shared == [1] and not hasattr(A, "note")


def test_attributes_keep_what_they_share():
    study = Note()
    study.complexes = [ForestComplex(MOEBIUS), ForestCellComplex(matrix([[2]]))]
    values = {"array": numpy.arange(3), "table": OrderedDict(a=Fraction(1, 3)), "owner": study}
    for X in study.complexes:
        vars(X).update(values)
        X.current, X.other = Note(), Note()
        X.scores, X.pair = {X.current: 3}, (X.other, X)
    for again in (loads(dumps(study)), pickle.loads(pickle.dumps(study)), deepcopy(study)):
        A, B = again.complexes
        assert all(getattr(A, name) is getattr(B, name) for name in values) and A.owner is again
        assert B.scores[B.current] == 3 and B.pair[0] is B.other and B.pair[1] is B


class Passing(ForestCellComplex):
    def __reduce__(self):
        return super().__reduce__()


@pytest.mark.parametrize("kind", ["matrix", "forests", "subclass"])
def test_a_copy_has_the_same_attributes(kind):
    original = Passing(matrix([[2]])) if kind == "subclass" else loads(dumps(OBJECTS[kind]))
    original.signal, original.note = numpy.arange(3), Note()
    twin = copy(original)
    assert twin == original and twin.signal is original.signal and twin.note is original.note
    assert " sealed" not in vars(twin) and isinstance(deepcopy(original).note, Note)


@pytest.mark.parametrize("kind", [kind for kind in OBJECTS if "group" not in kind])
def test_a_users_attributes_are_kept(kind):
    original = loads(dumps(OBJECTS[kind]))
    original.notes = ["mine", original]
    for twin in (loads(dumps(original)), deepcopy(original)):
        assert twin == original and twin.notes[0] == "mine" and twin.notes[1] is twin


@pytest.mark.parametrize("value", [{"f": lambda: 0}, (k for k in ()), Failure(1, "why")], ids=type)
def test_an_attribute_that_would_not_come_back_is_refused(value, tmp_path):
    X, path = ForestComplex(MOEBIUS), str(tmp_path / "X.sobj")
    X.size = [5]
    save(X, path)
    X.data = value
    with pytest.raises(pickle.PicklingError, match="'data' cannot be saved"):
        save(X, path)
    assert load(path).size == [5] and deepcopy(X).size is not X.size
    del X.data
    assert loads(dumps(X)).size == [5]


@pytest.mark.parametrize(
    "kind", [kind for kind in OBJECTS if not re.search("group|attribute", kind)]
)
def test_only_a_users_attributes_are_saved_whatever_their_names(kind):
    original = loads(dumps(OBJECTS[kind]))
    SageTestSuite(original).run(raise_on_failure=True, catch=False)
    assert len(original.__reduce__()) == 2
    original._mine, original.dump = 7, "a name that the class has too"
    twin = loads(dumps(original))
    assert (twin._mine, twin.dump) == (7, original.dump)


def test_attributes_that_could_not_be_opened_are_saved_again(monkeypatch):
    X = ForestComplex(MOEBIUS)
    X.note, X.shared = Note(), [1]
    X.note.shared, X.later = X.shared, Note()
    saved, old = dumps(X), str(DATA / "format_4" / "objects.sobj")
    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="not loaded"):
        patch.delitem(globals(), "Note")
        patch.delattr("types.SimpleNamespace")
        Y = loads(dumps(loads(saved)))
        Y.later, Y.other = 5, Failure
        saved = dumps([deepcopy(Y), Y, load(old)["with a sealed attribute"]])
    twin, Y, Z = loads(saved)
    assert (
        Y.note.shared is Y.shared and (Y.later, Y.other) == (5, Failure) and twin.note.shared == [1]
    )
    assert Z.notes.owner is Z and 3 * Z.notes.share == 1


def test_what_can_no_longer_be_made_still_opens():
    found = load(str(DATA / "format_7" / "refused.sobj"))
    for again in (found, loads(dumps(found))):
        X, T = again["lattice"], again["rooted forest of a lattice"]
        today = forest_complexes.Lattice([2, 3, 2], 2, periodic=True)
        assert X.boundary_matrix() == today.boundary_matrix() and X.is_spanning_forest(T.forest())
        assert {today.top_faces()[k] for k in T.forest()} == today.rooted_forest().forest()
        assert len(again["quotient of a lattice"].ridges()) == 34
        assert again["numbered graph"].ridges() == [0, 1, 2]
        assert again["graph without its weights"].tree_number() == 3
        T = again["rooted forest of a contraction"]
        assert T.root() == {2, 5, 6, 7} and T.homological_weight() == 1
        assert again["orientation in a contraction"] in again["orientations in a contraction"]
        assert again["roots of a contraction"].cardinality() == 40
        assert len(again["code of a contraction"].words(T)) == 1
        assert len(again["recursive orientation of a contraction"].pairs(2)) == 4
        assert again["skeleton of a contraction"].dimension() == 1
        assert len(again["quotient of a contraction"].ridges()) == 7
        assert None in again["None as a vertex"].vertices()


def test_a_pickle_holds_no_caches():
    X = ForestComplex(PROJECTIVE_PLANE)
    before = pickle.dumps(X)
    X.homology(), X.tree_number(), X.random_spanning_forest(), X.is_shellable(), X.graph()
    X.algebraic_topological_model(), X.bigraded_betti_numbers() if NEW_SAGE else X.face_poset()
    X.an_element(), X.automorphism_group(), X.category(), latex(X), X.fundamental_group()
    assert pickle.dumps(X) == before


@pytest.mark.parametrize(
    "X", [SimplicialComplex(MOEBIUS), delta_complexes.Torus(), cubical_complexes.Sphere(2)], ids=str
)
def test_sages_own_complexes_are_saved_without_the_package(X):
    T = X.rooted_forest()
    assert b"sage_forests." not in pickle.dumps(X)
    assert loads(dumps(X)).tree_number() == X.tree_number()
    assert T.complex() == X and loads(dumps(T)) == T


def test_the_orientation_of_faces_is_saved():
    X = ForestComplex([[5, 6, 7]])
    X.add_face([1, 5, 6])
    assert loads(dumps(X)).boundary_matrix() == X.boundary_matrix()


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="format 99"):
        restore(99, "rooted forest")


def test_equality_goes_by_faces_not_by_origin():
    S = catalog.RealProjectivePlane()
    T = S.rooted_forest()
    twin = ForestComplex(PROJECTIVE_PLANE[::-1]).rooted_forest(T.forest(), T.root())
    assert len({T, twin}) == 1 and set(T.fitting_orientations()) == set(twin.fitting_orientations())
    two, three = (ForestCellComplex(matrix([[a]])) for a in (2, 3))
    assert two != three and two.rooted_forest() != three.rooted_forest()
    assert S.forests(2) != S.forests(3) and S.forests(2) == ForestComplex(S).forests(2)


def test_an_orientation_is_a_read_only_mapping():
    phi = OBJECTS["orientation"]
    assert dict(phi) == dict(zip(phi.keys(), phi.values(), strict=True)) and len(phi) == 5
    assert phi == dict(phi) and phi != {}
    assert (0, 2) not in phi and phi.get("junk") is None and phi[1, 0] == phi[[0, 1]]
    with pytest.raises(TypeError):
        phi[0, 1] = (0, 1, 2)


def test_labels_are_escaped_in_latex():
    X = ForestComplex([(r"\input{x}", "50%_$")])
    T = X.rooted_forest()
    for thing in (X, T, T.fitting_orientation(), X.forests(), X.recursive_orientation()):
        text = str(latex(thing))
        assert r"\input" not in text and "50%" not in text and "input" in text


def test_every_public_name_has_examples():
    documented = dict(public_methods())
    for name in sage_forests.__all__:
        documented[name] = value = getattr(sage_forests, name)
        for owner in getattr(value, "__mro__", [value]):
            if getattr(owner, "__module__", "sage_forests").startswith("sage_forests"):
                members = {
                    n: m
                    for n, m in vars(owner).items()
                    if not n.startswith("_") and callable(m) and not hasattr(m, "__wrapped__")
                }
                own = {
                    n: m for n, m in members.items() if hasattr(owner, "__mro__") or n in dir(owner)
                }
                documented.update({f"{name}.{n}": m for n, m in own.items()})
    assert {"tree_number", "Strip.faces", "ForestCode.decode", "forest_complexes.Lattice"} <= set(
        documented
    )
    assert [
        name for name, value in documented.items() if "EXAMPLES" not in (value.__doc__ or "")
    ] == []


def test_every_released_address_of_a_function_or_class_still_loads():
    addresses = [line.split() for line in (DATA / "public_names.txt").read_text().splitlines()]
    public = [getattr(sage_forests, name) for name in sage_forests.__all__]
    public += [getattr(owner, name, None) for owner in public for name in dir(owner)]
    for module, name in addresses:
        # Sage saves a method as an attribute of its class.
        owner, *method = name.split(".")
        found = loads(f"\x80\x02c{module}\n{owner}\n.".encode("latin-1"), compress=False)
        found = getattr(found, *method) if method else found
        assert any(found is value for value in public), name
    assert ["sage_forests.readers.files", "read_complex"] in addresses
