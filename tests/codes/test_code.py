"""The code of the forests, against its definition and against brute force."""

import json
import signal
from collections import Counter
from itertools import combinations, permutations, product
from math import comb, prod
from random import Random

import numpy as np
import pytest
from brute import plain, plain_set, subsets
from examples import DATA, MOEBIUS, MOEBIUS_RIM, PROJECTIVE_PLANE, matrix_case, simplicial_case
from laws import plain_pair
from sage.geometry.polyhedron.library import polytopes
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.misc.persist import dumps, load, loads
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.sandpiles.sandpile import Sandpile, SandpileConfig
from sage.topology.cubical_complex import cubical_complexes
from sage.topology.delta_complex import delta_complexes
from sage.topology.simplicial_complex import SimplicialComplex
from stored_objects import codes_of_format_7

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.codes import basis, staircase

K = forest_complexes.Complete
PLANE_AND_MORE = [*PROJECTIVE_PLANE, (0, 1, 3), (2, 4, 5)]
SIGNS = [[1, 1, 1, 0, 1], [1, -1, 0, 1, 0], [0, 1, -1, 1, 1]]


def matrix_with_torsion_everywhere(seed):
    """A random matrix with independent rows, in which no forest is free of torsion."""
    rng = Random(seed)
    while True:
        size = rng.randint(1, 3)
        A = matrix(ZZ, size, size + rng.randint(1, 2), lambda i, j: rng.randint(-3, 3))
        if 0 < (A * A.T).det() < 400 and 1 not in map(abs, A.minors(size)):
            return A


def forests_by_the_definition(A):
    """The forest of each word, from the staircases with a true small epsilon and Sage's Hermite form."""
    (n, m), form = A.dimensions(), (A * A.T).hermite_form()
    eta, found = vector(QQ(1 + 10 * A.height()) ** (-4 * n * (f + 1)) for f in range(m)), {}

    def classes(M):
        return map(vector, product(*map(range, M.T.hermite_form().diagonal())))

    for F in combinations(range(m), n):
        square = A[:, list(F)]
        for h, levels in product(classes(square), classes(square.T)) if square.det() else ():
            v = A.T * square.T.solve_right(levels + vector(eta[f] for f in F))
            u = vector(a.ceil() for a in v - eta) + eta
            for f, a in zip(F, square.solve_right(h - A * eta), strict=True):
                u[f] += a - a.floor()
            assert all(0 <= a <= 1 for a in u - v)
            assert F == tuple(f for f in range(m) if u[f] - eta[f] not in ZZ)
            assert all(v[f] - eta[f] in ZZ for f in F)
            b = (A * u).change_ring(ZZ)
            for i, row in enumerate(form):
                b -= b[i] // row[i] * row
            found[tuple(a for a, radix in zip(b, form.diagonal(), strict=True) if radix > 1)] = F
    return found


@pytest.mark.long(every=3)
@pytest.mark.parametrize("seed", range(30))
def test_each_word_has_the_forest_that_the_definition_gives(seed):
    A = matrix_with_torsion_everywhere(seed)
    X, brute = matrix_case(A.rows())
    code, expected = X.forest_code([]), forests_by_the_definition(A)
    assert {word: plain_set(code.rooted_forest(word).forest()) for word in code} == expected
    assert Counter(expected.values()) == {
        F: brute.determinant(F, ()) ** 2 for F in brute.spanning_forests()
    }
    for F in brute.spanning_forests():
        assert code.words(X.rooted_forest(F, [])) == sorted(w for w in expected if expected[w] == F)


def assert_is_a_bijection(code, weights, brute, colors=0):
    decoded = {word: code.decode(word) for word in code}
    assert list(decoded) == sorted(decoded) and len(decoded) == code.cardinality()
    words, seen = {}, set()
    for word, (phi, psi, *coloring) in decoded.items():
        assert code.encode(phi, psi, *coloring) == word and len(coloring) == bool(colors)
        assert phi.sign() == psi.sign() == 1 and phi.partner() is None
        words.setdefault(T := phi.rooted_forest(), []).append(word)
        for own in coloring:
            assert own.keys() == T.root() and set(own.values()) <= set(range(colors))
        seen.add((phi, psi, *(frozenset(own.items()) for own in coloring)))
        if len(words[T]) == 1:
            assert code.rooted_forest(word) == T == psi.rooted_forest()
            assert {plain(r): plain(f) for r, f in psi.items()} in brute.orientations(
                *plain_pair(T)
            )
    assert len(seen) == len(decoded) and all(code.words(T) == own for T, own in words.items())
    assert {plain_pair(T): len(own) for T, own in words.items()} == {
        (F, R): weight**2 * (colors or 1) ** len(R) for (F, R), weight in weights.items()
    }


@pytest.mark.parametrize(
    ("case", "root"),
    [
        (simplicial_case(list(combinations(range(4), 2))), None),
        (simplicial_case(list(combinations(range(5), 3))), None),
        (simplicial_case(PLANE_AND_MORE), None),
        (simplicial_case(MOEBIUS), MOEBIUS_RIM),
        (simplicial_case(PROJECTIVE_PLANE), [*MOEBIUS_RIM, (0, 5), (1, 5), (2, 5), (0, 1)]),
        (simplicial_case([(0, 1), (1, 2), (2, 3), (3, 4), (1, 3)]), [(0,), (4,)]),
        (simplicial_case([(0,), (1,), (2,)]), None),
        (simplicial_case([(0, 1)]), [(0,), (1,)]),
        (matrix_case(SIGNS), []),
    ],
)
def test_every_word_with_a_fixed_root(case, root):
    X, brute = case
    R = plain_set(X.rooted_forest(root=root).root())
    weights = {
        (F, R): abs(brute.determinant(F, R)) for F in subsets(brute.faces, len(brute.outside(R)))
    }
    assert_is_a_bijection(X.forest_code(root), {pair: w for pair, w in weights.items() if w}, brute)


@pytest.mark.parametrize(
    ("case", "colors"),
    [
        *((simplicial_case([(0, 1), (1, 2), (0, 2)]), colors) for colors in (1, 2, 3)),
        *((matrix_case([row[:3] for row in SIGNS]), colors) for colors in (1, 2, 3)),
        (simplicial_case([(0, 1, 2), (1, 2, 3)]), 2),
        (matrix_case([[0, 0], [1, 0]]), 2),
        pytest.param(simplicial_case(MOEBIUS), 1, marks=pytest.mark.long),
    ],
)
def test_every_word_with_colours(case, colors):
    X, brute = case
    assert_is_a_bijection(X.rooted_forest_code(colors), brute.rooted_forests(), brute, colors)


@pytest.mark.parametrize("colors", [1, 2, 3])
def test_colours_with_other_entries(colors):
    A = matrix([[2, 1, 0], [-1, 3, 2]])
    code = ForestCellComplex(A).rooted_forest_code(colors)
    for _ in range(colors):
        A = A.augment(identity_matrix(2))
    for word, basis_ in forests_by_the_definition(A).items():
        root = tuple(sorted((j - 3) % 2 for j in basis_ if j > 2))
        assert plain_pair(code.rooted_forest(word)) == (tuple(j for j in basis_ if j < 3), root)


def test_psi_survives_the_rule_for_the_transposed_matrix():
    A = matrix([[1, -1, 0, 0], [1, 1, 1, 0], [1, 0, 1, 1], [0, 1, -1, 1]])
    X, Y = ForestCellComplex(A), ForestCellComplex(A.T)
    first, second = (
        [dict(o) for o in Z.fitting_orientations(Z, []) if o.partner() is None] for Z in (X, Y)
    )
    code, S = X.forest_code(), X.fitting_orientations(X, [])
    assert len(first) < S.cardinality()
    for phi, psi in product(S, S):
        if dict(phi) in first and {f: r for r, f in psi.items()} in second:
            assert code.decode(code.encode(phi, psi)) == (phi, psi)
        else:
            with pytest.raises(ValueError, match="no word has the pair Fitting orientation"):
                code.encode(phi, psi)


def test_the_twelve_projective_planes_have_four_words_each():
    X = K(6, 2)
    code, root = X.forest_code(), X.rooted_forest().root()
    planes = {
        frozenset(frozenset(p[v] for v in f) for f in PROJECTIVE_PLANE)
        for p in permutations(range(6))
    }
    for T in (X.rooted_forest(plane, root) for plane in planes):
        assert list(map(code.rooted_forest, set(code.words(T)))) == [T] * 4


@pytest.mark.parametrize(("n", "d"), [(5, 1), (6, 2), (7, 2), (7, 3)])
def test_the_digits_of_a_complete_complex(n, d):
    code = K(n, d).forest_code()
    assert code.radices() == [n] * comb(n - 2, d)
    assert list(map(tuple, code.ridges())) == list(combinations(range(1, n - 1), d))


@pytest.mark.parametrize(("n", "d"), [(4, 1), (5, 2), (6, 2), (6, 3)])
def test_the_triangular_form_for_a_complete_complex(n, d):
    X = K(n, d)
    ridges, lower = (
        list(map(tuple, X.ridges())),
        X.chain_complex(augmented=True).differential(d - 1),
    )
    cells = [()] if d == 1 else list(map(tuple, X._n_cells_sorted(d - 2)))
    coboundaries = [row for cell, row in zip(cells, lower, strict=True) if 0 not in cell]
    others = [
        row for r, row in zip(ridges, identity_matrix(len(ridges)), strict=True) if 0 not in r
    ]
    P = matrix(coboundaries + others).T
    form = P.inverse() * X.laplacian_matrix() * P
    assert abs(P.det()) == 1 and not any(i > j for i, j in form.dict())
    assert form.diagonal() == [0] * comb(n - 1, d - 1) + [n] * comb(n - 1, d)
    assert prod(X.rooted_forest_code(3).radices()) == prod(3 + a for a in form.diagonal())


@pytest.mark.parametrize(("n", "d"), [(2, 1), (3, 1), (3, 2), (4, 2), (4, 3)])
def test_the_triangular_form_for_a_hypercube(n, d):
    X, letters = (
        forest_complexes.Hypercube(n, d),
        {"s": [(0, 0), (1, 1)], "v": [(1, 1)], "e": [(0, 1)]},
    )
    lower = boundary_of(X).lower

    def chain(word, cells):
        cubes = set(product(*map(letters.get, word)))
        return vector(int(cell.tuple() in cubes) for cell in cells)

    def basis_vector(word):
        if not word.lstrip("s").startswith("e"):
            return chain(word, X.ridges())
        return chain(word.replace("e", "v", 1), lower.ridges) * lower.matrix.to_sage()

    words = ["".join(w) for w in product("sve", repeat=n) if w.count("e") == d - 1]
    words.sort(key=lambda word: (-word.count("s"), word.lstrip("s")))
    P = matrix(list(map(basis_vector, words))).T
    form = P.inverse() * X.laplacian_matrix() * P
    assert abs(P.det()) == 1 and not any(i > j for i, j in form.dict())
    assert form.diagonal() == [
        2 * (n - w.count("s")) * w.lstrip("s").startswith("v") for w in words
    ]
    expected = {2 * j: comb(j - 1, d - 1) * comb(n, j) for j in range(d, n + 1)}
    assert Counter(filter(None, form.diagonal())) == expected
    assert prod(X.rooted_forest_code(2).radices()) == prod(2 + a for a in form.diagonal())


def test_a_word_means_what_it_meant():
    for name, samples in json.loads((DATA / "words.json").read_text()).items():
        code = codes_of_format_7()[name]
        for word, text in samples:
            assert described(code, word) == text, (name, word)
    assert load(str(DATA / "format_7" / "codes.sobj")) == codes_of_format_7()


def described(code, word):
    T = code.rooted_forest(word)
    parts = [sorted(T.forest()), sorted(T.root())]
    if T.matrix().height() < 2:
        parts += [sorted(own.items()) for own in code.decode(word)]
    return str(parts)


@pytest.mark.sage_complexes
@pytest.mark.parametrize("names", [range(6), "abcdef", [1, "a", (2,), "b", 0, frozenset([3])]])
def test_equal_complexes_have_one_code(names):
    facets, rng = [[names[v] for v in face] for face in PLANE_AND_MORE], Random(1)
    code = ForestComplex(facets).forest_code()
    words = [code.random_element(seed=seed) for seed in range(5)]
    for _ in range(4):
        facets, order = (
            [rng.sample(face, 3) for face in rng.sample(facets, 12)],
            rng.sample(list(names), 6),
        )
        for X in (
            SimplicialComplex(facets),
            ForestComplex(facets, sort_facets={v: k for k, v in enumerate(order)}),
        ):
            other = X.forest_code()
            assert other == code == loads(dumps(other)) and hash(other) == hash(code)
            assert other.ridges() == code.ridges() and other.radices() == code.radices()
            for word in words:
                assert other.decode(word) == code.decode(word)
                assert other.encode(*code.decode(word)) == word
                assert other.word(dict(zip(other.ridges(), word, strict=True))) == word
            every = X.rooted_forest_code()
            for column in (X.laplacian_matrix() + 1).columns():
                assert not any(every.word(dict(zip(X.ridges(), column, strict=True))))


@pytest.mark.parametrize(
    "X",
    [
        forest_complexes.Hypercube(3, 2),
        forest_complexes.Lattice([3, 3], 1, periodic=True),
        cubical_complexes.Torus(),
        delta_complexes.Sphere(2),
        ForestCellComplex(polytopes.octahedron()).n_skeleton(1),
        K(5, 2).quotient([[0, 1]]),
        K(6, 1).contraction([[0, 1], [3, 4]]),
        ForestComplex(graphs.StarGraph(5)),
        K(12, 2),
    ],
    ids=str,
)
def test_every_kind_of_complex(X):
    root = X.rooted_forest().root()
    for code, size in (
        (X.forest_code(), X.reduced_laplacian(root).det()),
        (X.rooted_forest_code(2), X.rooted_forest_polynomial()(2)),
    ):
        word = code.random_element(seed=1)
        assert code.cardinality() == prod(code.radices()) == size and loads(dumps(code)) == code
        assert (
            code.encode(*code.decode(word)) == word == code.unrank(code.rank(word)) and word in code
        )
    assert X.forest_code() == X.forest_code(root) != X.rooted_forest_code()


def test_the_words_of_a_huge_code_by_their_numbers():
    code = K(40, 1).forest_code()
    assert code[-2:] == [(39,) * 37 + (38,), code.last()] and code[-1] == (39,) * 38
    assert code[40**37 :: 40**37] == [(k,) + (0,) * 37 for k in range(1, 40)]
    with pytest.raises(OutOfReachError, match="this list of words"):
        code[5:]


def test_the_class_of_a_sandpile_configuration():
    S, rng = Sandpile(graphs.PetersenGraph(), 0), Random(1)
    code = ForestComplex(graphs.PetersenGraph()).forest_code([0])
    for _ in range(5):
        grains = SandpileConfig(S, [rng.randrange(9) for _ in range(9)])
        assert (
            code.word(grains)
            == code.word(grains.equivalent_recurrent())
            == code.word({**grains, 0: 7})
        )
        assert code.word(grains) != code.word({**grains, 1: grains[1] + 1})


@pytest.mark.parametrize("height", [2**8, 2**12, 2**14, 2**16, 2**30, 10**40])
def test_long_entries_and_long_words(height):
    rng = Random(height)
    A = matrix(
        3, 6, lambda i, j: rng.choice([1, -1, 0, rng.randrange(height), rng.randrange(height)])
    )
    code = ForestCellComplex(A).forest_code([])
    for seed in range(5):
        word = code.random_element(seed=seed)
        state = code._bijection.solve(
            b := [dict(zip(code.ridges(), word, strict=True)).get(i, 0) for i in range(3)]
        )
        F, k = state.basis.faces, vector(state.levels)
        eta = vector(QQ(10 * height) ** (-9 * (f + 1)) for f in range(6))
        v = A.T * A[:, F].T.solve_right(vector(k[f] + eta[f] for f in F))
        assert vector(a.ceil() for a in v - eta) == k
        assert all(0 < a < 1 for a in A[:, F].solve_right(vector(state.rest) - A * eta))
        assert (A * A.T).solve_right(vector(state.rest) + A * k - vector(b)).denominator() == 1


def test_machine_integers_and_long_ones_agree(monkeypatch):
    code = K(9, 2).forest_code()
    words = [code.random_element(seed=seed) for seed in range(5)]
    expected, exact_array = list(map(code.rooted_forest, words)), basis.exact_array
    for factor in (2**44, 2**62):
        monkeypatch.setattr(
            basis, "exact_array", lambda a, bound, f=factor: exact_array(a, f * bound)
        )
        assert list(map(code.rooted_forest, words)) == expected


@pytest.mark.parametrize("bits", [1, 20, 31, 40, 53])
def test_a_step_of_elimination_in_words_is_exact(bits):
    rng = Random(bits)
    for divisor in (1, rng.getrandbits(bits // 2) + 1, rng.getrandbits(bits) + 1):
        multiples = [
            divisor * rng.randint(-(2**bits // divisor), 2**bits // divisor) for _ in range(4)
        ]
        pivot, *column = multiples
        rows = [[rng.randint(-(2**bits), 2**bits) for _ in range(3)] for _ in range(4)]
        found = basis._eliminated(
            np.array(rows[1:]), pivot, np.array(column), np.array(rows[0]), divisor
        )
        assert found.tolist() == [
            [(pivot * a - c * b) // divisor for a, b in zip(row, rows[0], strict=True)]
            for row, c in zip(rows[1:], column, strict=True)
        ]


def test_ctrl_c_leaves_the_code_usable(monkeypatch):
    code, word = K(6, 2).forest_code(), (3, 0, 0, 3, 0, 3)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(staircase, "report", lambda step: signal.raise_signal(signal.SIGINT))
        code.rooted_forest(word)
    assert plain_set(code.rooted_forest(word).forest()) == tuple(PROJECTIVE_PLANE)


def test_what_is_out_of_reach(monkeypatch):
    with pytest.raises(OutOfReachError, match="would take .* hours"):
        K(54, 2).forest_code().rooted_forest(())
    X = ForestComplex(graphs.PathGraph(60))
    with pytest.raises(OutOfReachError, match="a list of .* words"):
        X.rooted_forest_code(2).words(X.rooted_forest([]))
    with pytest.raises(OutOfReachError, match="colours"):
        X.rooted_forest_code(10**12)
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.0001")
    with pytest.raises(OutOfReachError, match="the code of this complex"):
        X.forest_code().words(X.rooted_forest())


G, OTHER = K(4, 1), ForestComplex(graphs.CycleGraph(4))
CODE, COLOURED = G.forest_code(), G.rooted_forest_code(2)
PHI, PSI = CODE.decode((0, 0))[0], CODE.decode((0, 1))[0]
CYCLE = G.fitting_orientations([(0, 1), (0, 2), (1, 2)], [3]).first()
TWO = ForestCellComplex(matrix([[2]]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CODE.decode((1, 2, 3)), r"\(1, 2, 3\) must have 2 digits, not 3"),
        (lambda: CODE.rooted_forest([0, 4]), r"the digit 4 in place 1 of \(0, 4\) must be below 4"),
        (lambda: CODE.rank([0, -1]), "a digit must be an integer .* not -1"),
        (lambda: CODE.rank([0, 0.5]), "not 0.5"),
        (lambda: CODE.decode(7), "sequence of digits, not 7"),
        (lambda: CODE.decode({0, 1}), "sequence of digits, not {0, 1}"),
        (lambda: CODE.unrank(16), "the number 16: there are 16"),
        (lambda: CODE.word({9: 1}), "9 is not"),
        (lambda: CODE.word({1: 0.5}), "the coefficient of 1 must be an integer"),
        (lambda: CODE.word([1, 2]), r"a dictionary .* not \[1, 2\]"),
        (lambda: CODE.words(OTHER.rooted_forest()), "belongs to another complex"),
        (lambda: CODE.words(G.rooted_forest(root=[0])), r"another root .* {\(3,\)}"),
        (lambda: CODE.words([(0, 1)]), r"not \[\(0, 1\)\]"),
        (lambda: CODE.encode(PHI, PSI), "orient different rooted forests"),
        (lambda: CODE.encode(CYCLE, CYCLE), "belongs to no rooted forest"),
        (lambda: CODE.encode(PHI, PHI, {3: 0}), "takes no coloring"),
        (lambda: COLOURED.encode(PHI, PHI), r"range\(2\), not None"),
        (lambda: COLOURED.encode(PHI, PHI, {3: 2}), "not {3: 2}"),
        (lambda: COLOURED.encode(PHI, PHI, {2: 0}), "not {2: 0}"),
        (lambda: TWO.forest_code().decode((0,)), r"rooted_forest\(word\) takes any"),
        (lambda: G.forest_code([]), "not relatively generating"),
        (lambda: G.rooted_forest_code(0), "colors must be .* not 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "X",
    [
        K(5, 2),
        ForestComplex(graphs.Grid2dGraph(2, 3)),
        forest_complexes.Hypercube(3, 2),
        SimplicialComplex(combinations(["a", 1, (2,), frozenset([3]), 2.5], 3)),
        SimplicialComplex(combinations(["b", 7, (2,), "a"], 2)),
    ],
    ids=range(5),
)
def test_every_spanning_forest_gets_the_root_of_the_code(X):
    code, words = X.forest_code(), []
    assert code.root() == X.rooted_forest().root()
    for F in X.spanning_forests():
        words += code.words(X.rooted_forest(F))
    assert sorted(words) == list(code)
    with pytest.raises(ValueError, match="no fixed root"):
        X.rooted_forest_code().root()


@pytest.mark.parametrize("colors", [2, 40, 1000])
def test_many_colours_take_no_more_pushes(colors, monkeypatch):
    code, rng = forest_complexes.Complete(5, 2).rooted_forest_code(colors), Random(1)
    pushes, push = [], staircase.State.push
    monkeypatch.setattr(staircase.State, "push", lambda *a: pushes.append(1) or push(*a))
    for _ in range(3):
        word = code.unrank(rng.randrange(code.cardinality()))
        assert code.encode(*code.decode(word)) == word
    assert 0 < len(pushes) < 600
