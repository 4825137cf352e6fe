"""The sparse determinantal sampler: its law in three ways, its choice, and its bad luck."""

import io
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations, islice
from math import prod
from random import Random

import numpy as np
import pytest
from brute import plain_set
from examples import (
    MOEBIUS,
    PROJECTIVE_PLANE,
    glued,
    matrix_case,
    random_case,
    random_triangles,
    simplicial_case,
)
from laws import CASES, assert_law, laws, plain_pair
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from scipy.stats import binom, chi2_contingency

from sage_forests import ForestCellComplex, ForestComplex, OutOfReachError, forest_complexes
from sage_forests.boundary.access import boundary_of
from sage_forests.linalg.elimination import Elimination
from sage_forests.sampling import candidates, dissection, multifrontal, sampler, sparse
from sage_forests.support import interrupts, progress

Lattice = forest_complexes.Lattice
WITH_TORSION = CASES | {
    "projective plane and two triangles": lambda: simplicial_case(
        [
            *PROJECTIVE_PLANE,
            (0, 1, 3),
            (0, 2, 4),
        ]
    ),
    "two blocks and a zero column": lambda: matrix_case(
        [[2, 1, 1, 0, 0, 0, 0], [0, 1, 3, 0, 0, 0, 0], [0, 0, 0, 0, 1, 2, 1], [0, 0, 0, 0, 2, 4, 2]]
    ),
}


@pytest.fixture
def no_dense(monkeypatch):
    monkeypatch.setattr(sampler, "DeterminantalSampler", None)


@pytest.fixture
def engines(caplog):
    """The samplers that were chosen so far."""
    caplog.set_level("DEBUG", "sage_forests")
    return lambda: {m.split()[1].rstrip(",") for m in caplog.messages if m.startswith("sampler")}


@pytest.mark.parametrize("leaf", [2, 3])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("case", WITH_TORSION)
@pytest.mark.long(every=11)
def test_spanning_forests_against_brute_force(case, weighted, leaf, monkeypatch, no_dense):
    monkeypatch.setattr(dissection, "LEAF", leaf)
    X, brute = WITH_TORSION[case]()
    y = {brute.faces[0]: QQ("1/2"), brute.faces[3]: 3} if weighted else {}
    draws = islice(X.random_spanning_forests(face_weights=y, seed=leaf, algorithm="sparse"), 1500)
    assert_law(Counter(map(plain_set, draws)), *laws(brute, y)["determinantal"])


@pytest.mark.parametrize("leaf", [2, 3])
@pytest.mark.long(every=2)
def test_rooted_forests_against_brute_force(leaf, monkeypatch, no_dense):
    monkeypatch.setattr(dissection, "LEAF", leaf)
    X, brute = matrix_case([[2, 0, 1, 1], [0, 1, 2, 1], [1, 1, 0, 3]])
    x, y = {0: 0, 1: 3}, {1: 2, 2: QQ("1/2")}
    weights = brute.rooted_forests()
    plain = {
        (F, R): prod(x.get(r, 1) for r in R) * prod(y.get(f, 1) for f in F) for F, R in weights
    }
    draws = (X.random_rooted_forest(x, y, seed, algorithm="sparse") for seed in range(2500))
    assert_law(
        Counter(map(plain_pair, draws)), {T: w * weights[T] ** 2 for T, w in plain.items()}, plain
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_small_complex_gives_a_forest(seed, monkeypatch, no_dense):
    monkeypatch.setattr(dissection, "LEAF", 2)
    X, brute = random_case(seed)
    assert (
        plain_set(X.random_spanning_forest(seed=seed, algorithm="sparse"))
        in brute.spanning_forests()
    )
    assert (
        plain_pair(X.random_rooted_forest(seed=seed, algorithm="sparse")) in brute.rooted_forests()
    )


def floats(kernel):
    return np.reshape([float(a) for a in kernel.list()], kernel.dimensions())


def assert_frequencies(sets, kernel, pairs):
    """Hold single cells and pairs against the minors of a kernel. Wrong laws fail this by far."""
    K, events = floats(kernel), [(j,) for j in range(kernel.nrows())] + pairs
    chances = np.array([np.linalg.det(K[np.ix_(e, e)]) for e in events]).clip(1e-13, 1 - 1e-13)
    counts, size = np.array([sum(s.issuperset(e) for s in sets) for e in events]), len(sets)

    def least_tail(p):
        return np.minimum(binom.cdf(counts, size, p), binom.sf(counts - 1, size, p)).min()

    assert least_tail(chances) > 1e-3 / len(events)
    # Over all the pairs, the repulsion that the kernel predicts must show.
    independent = np.array([K[i, i] * K[j, j] for i, j in pairs])
    found, due = counts[len(K) :].sum() / size, chances[len(K) :].sum()
    assert abs(found - due) < abs(found - independent.sum()) / 3


PATTERNS = {
    "equal": lambda rng: 1,
    "with zeros": lambda rng: rng.choice([1, 2, 5]) * (rng.random() > 0.03),
    "floats": lambda rng: rng.random(),
    "over 20 digits": lambda rng: QQ(10) ** rng.randint(-10, 10),
    "two levels": lambda rng: rng.choice([1, 2]) * 10 ** rng.choice([0, 18]),
}


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.long(every=5)
def test_marginals_and_pairs_of_a_lattice_against_the_exact_kernel(pattern, no_dense):
    X, rng = Lattice([3, 3, 3, 2], 2, periodic=True), Random(1)
    y = {f: PATTERNS[pattern](rng) for f in X.top_faces()}
    assert len(y) > 2 * dissection.LEAF
    K = X.transfer_current_matrix(y, base_ring=RR)
    forests = islice(X.random_spanning_forests(face_weights=y, seed=1, algorithm="sparse"), 400)
    draws = [{j for j, face in enumerate(y) if face in F} for F in forests]
    repulsion = floats(K) * floats(K).T
    assert_frequencies(
        draws, K, list(map(tuple, np.argwhere(np.triu(repulsion, 1) > 0.003).tolist()))
    )


@pytest.mark.parametrize("q", [1, QQ(1) / 10**9, QQ(1) / 10**19], ids=["1", "1e-9", "1e-19"])
@pytest.mark.long(every=3)
def test_random_roots_against_the_exact_kernel(q, no_dense):
    X = ForestComplex(
        glued([random_triangles(11, 70, 1), random_triangles(11, 70, 2), PROJECTIVE_PLANE], 3)
    )
    place = {ridge: k for k, ridge in enumerate(X.ridges())}
    x = {ridge: q * (k % 7) for ridge, k in place.items()}
    K = X.root_kernel(x)
    draws = [X.random_rooted_forest(x, seed=seed, algorithm="sparse").root() for seed in range(400)]
    pairs = [(i, j) for i, j in combinations(range(len(place)), 2) if K[i, j] * K[j, i] > 0.002]
    assert_frequencies([{place[ridge] for ridge in root} for root in draws], K, pairs)


@pytest.mark.long
def test_against_wilsons_algorithm_on_a_box(no_dense, engines):
    """The roots of a solid box are the spanning trees of its squares, and a graph's sampler draws them."""
    squares, solid = Lattice([5, 5, 5], 2), Lattice([5, 5, 5], 3)
    ours = list(islice(squares.random_spanning_forests(seed=1, algorithm="sparse"), 300))
    theirs = [solid.roots().random_element(seed=seed) for seed in range(300)]
    assert engines() == {"sparse", "Wilson's"}
    walls = [
        (set(cube.faces()), sum(a in (0, 4) for a, _ in cube.tuple())) for cube in solid.top_faces()
    ]
    # For each cube: how near the outside it is, and how many of its squares are missing.
    found = [
        Counter((near, min(len(own - F), 4)) for F in Fs for own, near in walls)
        for Fs in (ours, theirs)
    ]
    table = np.array([[counts[key] for key in sorted(found[0])] for counts in found])
    assert chi2_contingency(table)[1] > 1e-3 and (table > 0).all()
    uneven = squares.random_spanning_forests(
        face_weights=lambda f: 1 + 3 * (f[0][0] == f[0][1]), seed=1, algorithm="sparse"
    )
    wrong = Counter(f[0][0] == f[0][1] for F in islice(uneven, 20) for f in F)
    right = Counter(f[0][0] == f[0][1] for F in theirs[:20] for f in F)
    assert chi2_contingency([[c[True], c[False]] for c in (wrong, right)])[1] < 1e-6


def test_the_rows_that_are_kept_do_not_change_a_draw():
    X = Lattice([6, 6, 6], 2)
    bare = ForestCellComplex(X.boundary_matrix(), dimension=2)
    F = X.random_spanning_forest(seed=1, algorithm="sparse")
    assert {X.top_faces()[j] for j in bare.random_spanning_forest(seed=1, algorithm="sparse")} == F


def test_pieces_and_copies_do_not_change_a_draw(monkeypatch):
    expected = Lattice([6, 6, 6], 2).random_spanning_forest(seed=1, algorithm="sparse")
    monkeypatch.setattr(multifrontal, "_OPERATIONS_AT_ONCE", 10**5)
    monkeypatch.setattr(interrupts, "SECONDS_WORTH_A_FORK", 0)
    assert Lattice([6, 6, 6], 2).random_spanning_forest(seed=1, algorithm="sparse") == expected


@pytest.mark.parametrize(
    ("build", "arguments", "expected"),
    [
        (lambda: Lattice([9, 9, 9], 2, True), {}, "sparse"),
        (lambda: Lattice([9, 9, 9], 2, True), {"seed": 1}, "sparse"),
        (lambda: Lattice([4, 4, 4], 2, True), {}, "dense"),
        (lambda: Lattice([300, 2, 2], 2, True), {}, "sparse"),
        (lambda: Lattice([9, 9, 9], 2), {"seed": 1}, "Wilson's"),
        (lambda: forest_complexes.Complete(45, 2), {}, "dense"),
        (lambda: ForestComplex(random_triangles(45, 2000, 1)), {}, "dense"),
        (lambda: Lattice([2, 2], 1), {"seed": 1}, "Wilson's"),
        (lambda: Lattice([12, 12], 1), {"algorithm": "sparse"}, "sparse"),
        (lambda: Lattice([12, 12], 1), {"algorithm": "dense"}, "dense"),
    ],
)
def test_the_default(build, arguments, expected, engines):
    X = build()
    F = X.random_spanning_forest(**arguments)
    assert X.is_forest(F) and X.is_spanning(F) and engines() == {expected}


def test_sparse_takes_over_where_dense_does_not_fit(monkeypatch):
    X = Lattice([7, 7, 7], 2, periodic=True)
    monkeypatch.setattr(sampler.timing, "dense_draw", lambda *sizes: 0)
    dense, other = (X.random_spanning_forest(seed=1, algorithm=a) for a in ("dense", "sparse"))
    assert X.random_spanning_forest(seed=1) == dense != other
    monkeypatch.setattr(sampler, "dense_bytes", lambda size: 10**15)
    assert Lattice([7, 7, 7], 2, periodic=True).random_spanning_forest(seed=1) == other
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.001")
    with pytest.raises(OutOfReachError, match="dense sampler"):
        X.random_spanning_forest(algorithm="dense")


def test_a_checkpoint_does_not_change_the_sampler(tmp_path, engines):
    X = Lattice([8, 8, 8], 2, periodic=True)
    assert sum(X.torsion_statistics(1, checkpoint=tmp_path / "run.json").values()) == 1
    assert engines() == {"sparse"}


def test_workers_draw_what_one_process_does():
    X, call = forest_complexes.Complete(13, 2), {"seed": 1, "algorithm": "sparse"}
    with ProcessPoolExecutor(2) as pool:
        assert X.torsion_statistics(30, executor=pool, **call) == X.torsion_statistics(30, **call)


@pytest.mark.parametrize("call", ["random_spanning_forest", "random_rooted_forest"])
@pytest.mark.parametrize("arguments", [{}, {"seed": 1}, {"algorithm": "dense"}], ids=str)
@pytest.mark.long(every=5)
def test_a_draw_that_cannot_fit_is_refused_before_any_elimination(call, arguments, monkeypatch):
    X = ForestComplex(random_triangles(120, 20_000, 1))
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.1")
    monkeypatch.setattr(Elimination, "__init__", None)
    with pytest.raises(OutOfReachError, match="sampler.* needs about"):
        getattr(X, call)(**arguments)


@pytest.mark.parametrize(
    "build",
    [
        lambda: ForestComplex(random_triangles(70, 2200, 1)),
        lambda: ForestComplex(random_triangles(70, 2700, 1)),
        lambda: ForestComplex(random_triangles(50, 3000, 1)),
        lambda: forest_complexes.Complete(25, 2),
        lambda: Lattice([4] * 4, 2, periodic=True),
    ],
)
def test_a_plan_is_given_up_only_if_it_would_be_too_slow(build):
    columns = candidates.Candidates(boundary_of(build()).matrix, None, rooted=False)
    seconds = sparse.Plan(columns, lambda: None).seconds
    assert sparse.Plan(columns, lambda: None, 1.01 * seconds).seconds == seconds
    with pytest.raises(sparse.TooSlowError):
        sparse.Plan(columns, lambda: None, seconds / 4)


@pytest.mark.parametrize("seed", range(30))
def test_the_bounds_on_the_rank(seed):
    X, brute = random_case(seed)
    A = boundary_of(X).matrix
    assert max(candidates.least_rank(A), candidates.triangle_size(A)) <= brute.full_rank
    A = boundary_of(ForestComplex(random_triangles(25, 350, seed))).matrix
    assert 0.85 < candidates.triangle_size(A) / Elimination(A).rank <= 1


def test_weights_that_doubles_cannot_hold_go_to_the_dense_sampler_or_are_refused(monkeypatch):
    X, q = Lattice([6, 6, 6], 2), QQ(1) / 10**40
    assert X.is_spanning_tree(X.random_rooted_forest(q, algorithm="sparse").forest())
    huge = ForestCellComplex(matrix([[10**400, 1]]))
    assert huge.random_spanning_forest(algorithm="sparse") == {0}
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.02")
    with pytest.raises(OutOfReachError, match="too far apart for doubles; and the dense sampler"):
        Lattice([6, 6, 6], 2).random_rooted_forest(q)
    assert len(Lattice([6, 6, 6], 2).random_rooted_forest(QQ(10) ** 400).forest()) == 0


def _first_columns(draw, self, rng):
    """The first so many squares enclose a cube."""
    columns, logarithm = draw(self, rng)
    return list(range(len(columns))), logarithm


SABOTAGE = {
    "no forest": (multifrontal.Factors, "draw", _first_columns),
    "changed the probability": (
        multifrontal.Factors,
        "draw",
        lambda draw, self, rng: (lambda found: (found[0], found[1] + 0.1))(draw(self, rng)),
    ),
    "outside 0 and 1": (multifrontal, "_times", lambda times, a, b: 1.1 * times(a, b)),
}


@pytest.mark.parametrize("cause", SABOTAGE)
def test_a_spoiled_draw_is_never_returned(cause, monkeypatch):
    owner, name, spoil = SABOTAGE[cause]
    honest, X = getattr(owner, name), Lattice([7, 7, 7], 2)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(honest, *arguments))
    assert X.is_spanning_tree(X.random_spanning_forest(seed=1, algorithm="sparse"))
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.02")
    with pytest.raises(OutOfReachError, match=cause):
        X.random_spanning_forest(seed=1, algorithm="sparse")


def test_without_the_first_check_the_others_catch_a_lost_digit(monkeypatch, no_dense):
    monkeypatch.setattr(sparse, "SMALLEST_PIVOT", 0)
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.02")
    with pytest.raises(OutOfReachError, match="rounding"):
        Lattice([6, 6, 6], 2).random_rooted_forest(QQ(1) / 10**40, seed=1, algorithm="sparse")


@pytest.mark.parametrize("step", ["cutting", "factorising", "drawing", "checking"])
def test_ctrl_c_at_each_step_leaves_the_complex_usable(step):
    def listen(name, share):
        if name == step:
            raise KeyboardInterrupt

    X, token = Lattice([6, 6, 6], 2), progress._listener.set(listen)
    try:
        with pytest.raises(KeyboardInterrupt):
            X.random_spanning_forest(seed=1, algorithm="sparse")
    finally:
        progress._listener.reset(token)
    again = X.random_spanning_forest(seed=1, algorithm="sparse")
    assert again == Lattice([6, 6, 6], 2).random_spanning_forest(seed=1, algorithm="sparse")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_long_dense_draw_shows_a_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 0)
    clock = iter(range(10**9))
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    forest_complexes.Complete(40, 2).random_spanning_forest(seed=1)
    assert "drawing" in sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: X.random_spanning_forest(algorithm="quicker"), "not 'quicker'"),
        (lambda X: X.random_spanning_forests("uniform", algorithm="sparse"), "needs distribution"),
        (lambda X: X.torsion_statistics(1, algorithm=1), "not 1"),
        (
            lambda X: X.random_spanning_forest(face_weights=0, algorithm="sparse"),
            "no spanning forest",
        ),
        (lambda X: X.random_rooted_forest(0, algorithm="sparse"), "no rooted forest"),
        (
            lambda X: ForestComplex(graphs.PathGraph(3)).random_rooted_forest(1, 1, 1, 2, "dense"),
            "does not apply with incidence_weights",
        ),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(ForestComplex(MOEBIUS))
