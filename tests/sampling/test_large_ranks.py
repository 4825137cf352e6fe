"""Wilson's algorithm, the delayed walk and the rescaled sampler, against their exact laws."""

from collections import Counter
from itertools import islice
from math import prod

import pytest
from brute import plain_set
from examples import MOEBIUS, grid_surface, matrix_case, random_triangles, simplicial_case
from laws import CASES, assert_law, laws, p_value, plain_pair
from sage.graphs.graph_generators import graphs
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from scipy.stats import chi2

from sage_forests import ForestComplex, OutOfReachError, forest_complexes
from sage_forests.sampling import delayed, determinantal, sampler, wilson

GRAPHS = {
    "disconnected graph": lambda: simplicial_case([(0, 1), (1, 2), (0, 2), (3, 4), (5,)]),
    "multigraph": lambda: matrix_case([[1, 1, 0, -1, 0], [-1, -1, 1, 0, 0], [0, 0, -1, 1, 0]]),
    "grounded, with signs": lambda: matrix_case([[1, 1, 0, 1], [1, 0, -1, 1]]),
    "surface with boundary": lambda: simplicial_case([(0, 1, 2), (0, 2, 3), (0, 1, 3)]),
    "two closed surfaces": lambda: matrix_case(
        [[1, -1, 0, 0, 0], [0, 1, 1, 0, 0], [1, 0, 1, 0, 0], [0, 0, 0, 1, 1]]
    ),
}


@pytest.fixture
def large(monkeypatch):
    """Take the walk for large ranks, and record how each of Wilson's walks ends."""
    monkeypatch.setattr(sampler, "PLAIN_WALK_RANK", 0)
    draw, ended = wilson.Wilson.draw, Counter()

    def recorded(*arguments):
        ended[(basis := draw(*arguments)) is not None] += 1
        return basis

    monkeypatch.setattr(wilson.Wilson, "draw", recorded)
    return ended


@pytest.mark.parametrize("weights", [(), (3, QQ("1/2")), (0, 2)], ids=str)
@pytest.mark.parametrize("case", GRAPHS)
@pytest.mark.long(every=11)
def test_wilsons_algorithm(case, weights, large):
    X, brute = GRAPHS[case]()
    weights = weights[::-1][:1] if case == "surface with boundary" and weights else weights
    y, x = (dict(zip(cells, weights, strict=False)) for cells in (brute.faces, brute.ridges))
    law = laws(brute, y)["uniform"][0]
    if sum(map(bool, law.values())) > 1:
        for distribution in ("uniform", "determinantal"):
            draws = islice(X.random_spanning_forests(distribution, y or None, seed=1), 1500)
            assert p_value(Counter(map(plain_set, draws)), law) > 1e-3
    law = {
        (F, R): prod(x.get(r, 1) for r in R) * prod(y.get(f, 1) for f in F)
        for F, R in brute.rooted_forests()
    }
    draws = Counter(plain_pair(X.random_rooted_forest(x, y, seed)) for seed in range(2000))
    assert_law(draws, law, {(F, R): w * 2 ** len(F) for (F, R), w in law.items()})
    roots = X.roots()
    draws = Counter(plain_set(roots.random_element(seed=seed)) for seed in range(400))
    assert len(brute.roots()) == 1 or p_value(draws, dict.fromkeys(brute.roots(), 1)) > 1e-3
    assert large[True] >= 2400 and not large[False]


def test_giving_up_a_walk_leaves_the_law_as_it_is(large, monkeypatch):
    monkeypatch.setattr(sampler, "MOST_STEPS", 6)
    X, brute = simplicial_case([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (1, 4)])
    y = {(0, 1): 4, (3, 4): 3}
    draws = islice(X.random_spanning_forests("uniform", y, seed=2), 4000)
    law = laws(brute, y)["uniform"][0]
    assert_law(Counter(map(plain_set, draws)), law, dict.fromkeys(law, 1))
    assert min(large[True], large[False]) > 800


def test_a_bottleneck_goes_to_a_determinantal_sampler_or_is_refused(large, monkeypatch):
    G = graphs.BarbellGraph(12, 0)
    X, y = ForestComplex(G), {(11, 12): QQ(1) / 10**40}
    assert X.is_spanning_tree(X.random_spanning_forest(face_weights=y)) and large == {False: 1}
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.02")
    X = ForestComplex(graphs.Grid2dGraph(2, 700))
    monkeypatch.setattr(sampler, "MOST_STEPS", 2000)
    assert X.is_spanning_tree(X.random_spanning_forest(seed=1)) and large == {False: 2}
    X = ForestComplex(graphs.Grid2dGraph(2, 700))
    X.top_faces()
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.001")
    with pytest.raises(OutOfReachError, match="held up Wilson's walk"):
        X.random_spanning_forest()


def test_only_graphs_and_orientable_surfaces_take_the_graph_path(monkeypatch):
    def taken(X):
        made = []
        monkeypatch.setattr(wilson.Wilson, "of", lambda *arguments: made.append(1))
        X.random_spanning_forest(), X.random_rooted_forest(), X.roots().random_element()
        return len(made)

    for orientable in (grid_surface(8, 8), grid_surface(3, 3), graphs.CycleGraph(3)):
        assert taken(ForestComplex(orientable)) == 3
    for other in (grid_surface(8, 8, twisted=True), MOEBIUS):
        assert taken(ForestComplex(other)) == 0


@pytest.mark.parametrize(
    "X",
    [ForestComplex(graphs.CycleGraph(110)), ForestComplex(grid_surface(8, 8))],
    ids=["graph", "torus"],
)
def test_zero_weights_that_leave_nothing(X):
    with pytest.raises(ValueError, match="no spanning forest"):
        X.random_spanning_forest(face_weights=dict.fromkeys(X.top_faces()[:2], 0))
    with pytest.raises(ValueError, match="no rooted forest"):
        X.random_rooted_forest(0)


def check_marginals(sets, cells, kernel):
    counts, n = Counter(cell for chosen in sets for cell in chosen), len(sets)
    pairs = [(counts[cell], float(p)) for cell, p in zip(cells, kernel.diagonal(), strict=True)]
    assert all(count == round(p) * n for count, p in pairs if min(p, 1 - p) < 1e-7)
    deviations = [
        (count - n * p) ** 2 / (n * p * (1 - p)) for count, p in pairs if min(p, 1 - p) > 0.01
    ]
    assert len(deviations) > 50 and chi2.sf(sum(deviations), len(deviations)) > 1e-3


@pytest.mark.parametrize(
    ("build", "scale"),
    [
        (lambda: ForestComplex(graphs.Grid2dGraph(10, 11)), 1),
        (lambda: ForestComplex(grid_surface(6, 9)), 1),
        (lambda: ForestComplex(grid_surface(6, 9)[3:]), QQ(1) / 10**12),
        (lambda: ForestComplex(grid_surface(6, 9, twisted=True)), QQ(1) / 10**12),
    ],
    ids=["grid", "torus", "torus with holes", "Klein bottle"],
)
@pytest.mark.long(every=3)
def test_marginals_above_the_thresholds(build, scale, monkeypatch):
    monkeypatch.delattr(determinantal.DeterminantalSampler, "_draw_exactly")
    X = build()
    x = {r: scale * (1 + k % 3) for k, r in enumerate(X.ridges())}
    y = {f: 1 + k % 4 for k, f in enumerate(X.top_faces())}
    roots = [X.random_rooted_forest(x, y, seed).root() for seed in range(200)]
    check_marginals(roots, X.ridges(), X.root_kernel(x, y, base_ring=RR))
    if X.dimension() == 1:
        forests = list(islice(X.random_spanning_forests("uniform", y, seed=1), 400))
        check_marginals(forests, X.top_faces(), X.transfer_current_matrix(y))


@pytest.mark.parametrize("case", CASES)
def test_the_rescaled_sampler(case, large, monkeypatch):
    monkeypatch.delattr(determinantal.DeterminantalSampler, "_draw_exactly")
    X, brute = CASES[case]()
    y = {f: (1 + k % 2) * (10**90 if k == 2 else 1) for k, f in enumerate(brute.faces)}
    draws = Counter(map(plain_set, islice(X.random_spanning_forests(face_weights=y, seed=1), 1200)))
    right, wrong = (
        {F: w for F, w in law.items() if w > 10**80} for law in laws(brute, y)["determinantal"]
    )
    assert_law(draws, right, wrong)


@pytest.mark.parametrize("tried", [0, 16])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("case", CASES)
@pytest.mark.long(every=7)
def test_the_delayed_walk(case, weighted, tried, large, monkeypatch):
    monkeypatch.setattr(delayed, "_LONGEST_TRIED", tried)
    monkeypatch.setattr(delayed, "_TRIES", 2)
    monkeypatch.setattr(sampler, "ExchangeWalk", None)
    X, brute = CASES[case]()
    y = {brute.faces[0]: QQ("1/2"), brute.faces[3]: 3} if weighted else {}
    draws = islice(X.random_spanning_forests("uniform", y or None, seed=1, thinning=12), 1200)
    assert_law(Counter(map(plain_set, draws)), *laws(brute, y)["uniform"])


@pytest.mark.long
def test_the_delayed_walk_above_its_threshold():
    X = ForestComplex(graphs.Grid2dGraph(10, 11))
    y = {f: 1 + k % 4 for k, f in enumerate(X.top_faces())}
    forests = list(islice(X.random_spanning_forests("uniform", y, seed=1, steps=2000), 120))
    check_marginals(forests, X.top_faces(), X.transfer_current_matrix(y))
    for X in (forest_complexes.Complete(17, 2), ForestComplex(random_triangles(22, 400, seed=1))):
        assert all(map(X.is_spanning_forest, islice(X.random_spanning_forests("uniform"), 3)))


@pytest.mark.parametrize("distribution", ["determinantal", "uniform"])
def test_an_iterator_begins_with_the_single_draw_and_outlives_ctrl_c(distribution, monkeypatch):
    X = forest_complexes.Complete(9, 2)
    forests = X.random_spanning_forests(distribution, seed=3)
    first, second = islice(forests, 2)
    assert first == X.random_spanning_forest(distribution, seed=3) != second

    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(determinantal.FloatSampler, "draw", interrupt)
        patch.setattr(sampler.ExchangeWalk, "_pick", interrupt)
        next(forests)
    assert X.is_spanning_tree(later := next(forests)) and later not in (first, second)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"thinning": 5}, "uniform"),
        ({"distribution": "uniform", "thinning": 0}, "not 0"),
        ({"face_weights": 0}, "no spanning"),
    ],
)
def test_an_iterator_reports_bad_input_at_once(arguments, message):
    with pytest.raises(ValueError, match=message):
        forest_complexes.Bipyramid().random_spanning_forests(**arguments)
