"""Determinants and Smith forms from floating point, against FLINT and PARI."""

from dataclasses import replace
from itertools import combinations
from math import prod
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from examples import PROJECTIVE_PLANE, glued, matching_complex, random_triangles, rooted_hypertree
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_forests import ForestCellComplex, ForestComplex
from sage_forests.linalg import duality, elimination, modular, smith
from sage_forests.linalg.determinants import choice, general, probes, square
from sage_forests.linalg.determinants.enclosure import Definite
from sage_forests.linalg.determinants.general import Certificate
from sage_forests.linalg.elimination import Elimination
from sage_forests.linalg.smith import proved_factors
from sage_forests.linalg.sparse import SparseMatrix
from sage_forests.support import interrupts

sparse = SparseMatrix.from_sage


def proved_determinant(matrix):
    with patch.object(choice, "flint_seconds", lambda matrix: 10**6):
        return choice.determinant_by_factors(matrix)


@pytest.fixture
def patient(monkeypatch):
    """Let the probes go on, however small the matrix."""
    monkeypatch.setattr(smith, "_completion_seconds", lambda size, missing: 10**6)


def det(A):
    return A.determinant(algorithm="flint")


def torsion(A):
    return tuple(d for d in A.elementary_divisors(algorithm="pari") if d > 1)


def unimodular(size, steps, rng):
    U = matrix.identity(ZZ, size).__copy__()
    for _ in range(steps):
        U.add_multiple_of_row(*rng.sample(range(size), 2), rng.choice([1, -1]))
    return U


def random_square(seed):
    """General, symmetric or definite; with short or long entries; often with a large group."""
    rng = Random(seed)
    size, bits = rng.randint(2, 30), rng.choice([1, 2, 4, 20, 45, 70, 140])
    A = matrix(ZZ, size, size, lambda i, j: rng.randint(-(2**bits), 2**bits))
    A *= diagonal_matrix([rng.choice([1] * 6 + [2, 12, 1009]) for _ in range(size)], sparse=False)
    return [A, A + A.transpose(), A * A.transpose()][seed % 3]


@pytest.mark.parametrize("seed", range(90))
@pytest.mark.long(every=7)
def test_random_matrices(seed, patient):
    A = random_square(seed)
    if not det(A):
        assert Certificate.of(sparse(A)) is None
        return
    found = Certificate.of(sparse(A))
    if found is None:
        assert seed % 3 == 2  # squaring a matrix squares its condition
        return
    assert abs(det(A)) in found.order and found.sign == det(A).sign()
    assert found.inverse_norm.upper() >= np.linalg.norm(np.array(A.inverse().rows(), float), 2)
    assert proved_determinant(sparse(A)) in (None, det(A))
    assert proved_factors(sparse(A)) in (None, torsion(A))


def test_most_random_matrices_are_proved(patient):
    matrices = [sparse(random_square(seed)) for seed in range(45)]
    assert sum(proved_factors(A) is not None for A in matrices) > 40


@pytest.mark.parametrize("symmetric", [False, True])
def test_from_well_conditioned_to_hopeless(symmetric, patient):
    proved = []
    for steps in range(0, 800, 40):
        rng = Random(steps)
        U, V = unimodular(20, steps, rng), unimodular(20, steps, rng)
        A = U * diagonal_matrix([1] * 17 + [6, 6, 6 * 10007]) * (U.transpose() if symmetric else V)
        assert proved_factors(sparse(A)) in (None, (6, 6, 6 * 10007))
        assert proved_determinant(sparse(A)) in (None, 216 * 10007)
        proved.append(choice.proof_for(sparse(A)))
    assert proved[1] and not proved[-1]


@pytest.mark.parametrize("bits", range(0, 70, 4))
def test_nearly_singular_matrices(bits):
    laplacian = graphs.PetersenGraph().laplacian_matrix().dense_matrix()
    assert proved_determinant(sparse(laplacian * 2**bits)) is None
    found = proved_determinant(sparse(laplacian * 2**bits + 1))
    assert found == det(laplacian * 2**bits + 1) or (bits > 30 and found is None)


@pytest.mark.parametrize("bits", [general.LONGEST_ENTRY - 1, general.LONGEST_ENTRY, 5000])
def test_the_longest_entries(bits):
    A = matrix(ZZ, [[2**bits + 1, 3], [1, 7]])
    assert proved_determinant(sparse(A)) == det(A)
    assert (choice.proof_for(sparse(A)) is not None) == (bits < general.LONGEST_ENTRY)


@pytest.mark.parametrize("count", [1, 3, 4, 5, 15, 17, 28, 100])
def test_groups_with_many_factors(count):
    rng = Random(count)
    factors = [30] * (count - 1) + [30 * 2**9 * 101**2]
    U, V = unimodular(110, 60, rng), unimodular(110, 60, rng)
    A = sparse(U * diagonal_matrix([1] * (110 - count) + factors) * V)
    assert proved_factors(A) == tuple(factors)
    assert smith.invariant_factors(A, [*range(110)], [*range(110)]) == tuple(factors)
    assert choice.exact_determinant(A) == prod(factors)


SABOTAGE = {
    "scaled": lambda X, rng: X.__imul__(1.01),
    "a pivot doubled": lambda X, rng: X[7, 7:8].__imul__(2),
    "a pivot a little off": lambda X, rng: X[7, 7:8].__imul__(1 + 1e-4),
    "a sign": lambda X, rng: X[:, 3].__imul__(-1),
    "an entry": lambda X, rng: X[2, 9:10].__iadd__(0.05),
    "noise": lambda X, rng: X.__iadd__(1e-7 * rng.standard_normal(X.shape)),
    "not triangular": lambda X, rng: X[20:, 0].fill(1),
    "zero": lambda X, rng: X.fill(0),
    "not a number": lambda X, rng: X[0, 5:6].fill(np.nan),
    "huge": lambda X, rng: X[0, 5:6].fill(1e300),
}


@pytest.mark.parametrize("fault", SABOTAGE)
def test_a_wrong_factorisation_gives_the_truth_or_nothing(fault, monkeypatch, patient):
    A = graphs.Grid2dGraph(5, 6).laplacian_matrix()[1:, 1:].dense_matrix()
    A[0, 4] += 1
    honest = general._by_lu

    def wrong(scaled):
        left, right, order = honest(scaled)
        SABOTAGE[fault](right, np.random.RandomState(1))
        return left, right, order

    monkeypatch.setattr(general, "_by_lu", wrong)
    found = Certificate.of(sparse(A))
    assert found is None or (det(A) in found.order and found.sign == 1)
    assert found is None or fault not in ("zero", "not a number", "huge", "a pivot doubled")
    assert proved_determinant(sparse(A)) in (None, det(A))
    assert proved_factors(sparse(A)) == torsion(A) or fault not in ("noise", "not triangular")
    assert proved_factors(sparse(A)) in (None, torsion(A))


@pytest.mark.parametrize("error", [1e-6, 1e-2, 0.4, 5, np.nan])
def test_wrong_digits_give_the_truth_or_nothing(error, monkeypatch, patient):
    A = graphs.Grid2dGraph(5, 6).laplacian_matrix()[1:, 1:].dense_matrix()
    A[0, 4] += 1
    honest = Certificate.of(sparse(A))
    wrong = replace(honest, column_scales=honest.column_scales * (1 + error))
    monkeypatch.setattr(Certificate, "of", lambda matrix: wrong)
    assert proved_factors(sparse(A)) in ((torsion(A),) if error < 0.1 else (None, torsion(A)))


@pytest.mark.parametrize("unlucky", [range(1), range(1, 3), range(5), range(10**6)], ids=str)
@pytest.mark.parametrize("factor", [0, 2, 6])
def test_probes_that_miss_part_of_the_group(unlucky, factor, monkeypatch, patient):
    A = graphs.Grid2dGraph(6, 6).laplacian_matrix()[1:, 1:].dense_matrix()
    calls, honest = iter(range(10**6)), probes._probes

    def rigged(*arguments):
        return (
            np.sign(honest(*arguments)) * factor if next(calls) in unlucky else honest(*arguments)
        )

    monkeypatch.setattr(probes, "_probes", rigged)
    assert proved_factors(sparse(A)) in (None, torsion(A))
    calls = iter(range(10**6))
    monkeypatch.setattr(choice.residues, "seconds_for", lambda definite, bits: bits)
    assert proved_determinant(sparse(A)) == det(A)


@pytest.fixture
def proofs(monkeypatch):
    """The sizes of the matrices that floating point takes on."""
    sizes, definite, dense = [], Definite.__init__, Certificate.of
    monkeypatch.setattr(
        Definite, "__init__", lambda self, A: sizes.append(A.nrows) or definite(self, A)
    )
    monkeypatch.setattr(Certificate, "of", lambda A: sizes.append(A.nrows) or dense(A))
    return sizes


def random_graph(vertices, seed=1):
    extra = Random(seed).sample(list(combinations(range(vertices), 2)), 4 * vertices)
    return ForestComplex(extra + [(v, v + 1) for v in range(vertices - 1)])


@pytest.mark.parametrize(
    "rank", [smith.FLOAT_SIZE - 2, smith.FLOAT_SIZE - 1, smith.FLOAT_SIZE, 120]
)
def test_each_call_on_both_sides_of_the_threshold(rank, proofs):
    X, rng = random_graph(rank + 1), Random(2)
    L = X.laplacian_matrix()
    assert X.tree_number() == det(L[1:, 1:])
    assert X.critical_group().invariants() == torsion(L[1:, 1:])
    assert proofs == [rank] * ((rank >= smith.FLOAT_SIZE) + (rank == 120))
    for choices in ([1, 2, 7], [1, QQ(1) / 10**12], [1, -2, 5], [QQ(1) / 3, QQ(10**12)]):
        y = {f: rng.choice(choices) for f in X.top_faces()}
        L = X.laplacian_matrix(y)
        assert X.tree_number(face_weights=y) == det(L[1:, 1:])
        assert X.rooted_forest_enumerator(3, y) == det(L + 3)
    w = {
        (r, f): rng.randint(1, 9)
        for f in X.top_faces()
        for r in ([f[0]], [f[1]])
        for r in [tuple(r)]
    }
    proofs.clear()
    assert X.rooted_forest_enumerator(2, None, w) == det(X.laplacian_matrix(None, w) + 2)
    assert proofs == [rank + 1] * (rank + 1 >= smith.FLOAT_SIZE)


@pytest.mark.parametrize(("sides", "floats"), [((2, 200), 0), ((19, 19), 0), ((7, 7, 7), 1)])
def test_thin_graphs_stay_with_elimination(sides, floats, proofs):
    X = ForestComplex(graphs.GridGraph(list(sides)))
    order = X.critical_group().order()
    assert len(proofs) == floats
    assert X.tree_number() == order == det(X.laplacian_matrix()[1:, 1:])


@pytest.mark.parametrize(
    ("extra", "floats"), [(duality.FEW_CIRCUITS - 1, 0), (duality.FEW_CIRCUITS, 1)]
)
def test_few_circuits_stay_with_the_kernel(extra, floats, proofs):
    chords = [pair for pair in combinations(range(150), 2) if pair[1] > pair[0] + 1]
    X = ForestComplex(Random(1).sample(chords, extra) + [(v, v + 1) for v in range(149)])
    assert X.tree_number() == det(X.laplacian_matrix()[1:, 1:]) and proofs.count(149) == floats


def test_the_three_groups_with_torsion(proofs, monkeypatch):
    facets = glued([random_triangles(17, 330, 1), PROJECTIVE_PLANE, PROJECTIVE_PLANE], 2)
    X = ForestComplex(facets)
    found = X.critical_group(), X.cutflow_group(), X.cocritical_group()
    assert proofs.count(140) == 3 and len({G.order() for G in found}) == 3
    monkeypatch.setattr("sage_forests.laplacians.lattices.FLOAT_SIZE", 10**6)
    monkeypatch.setattr(smith, "FLOAT_SIZE", 10**6)
    assert found == (X.critical_group(), X.cutflow_group(), X.cocritical_group())
    assert proofs.count(140) == 3


@pytest.mark.parametrize("seed", range(12))
def test_the_three_groups_of_small_matrices(seed, monkeypatch):
    rng = Random(seed)
    X = ForestCellComplex(matrix(ZZ, 4, 9, lambda i, j: rng.randint(-3, 3) * (1, 2, 6, 1)[i]))
    cuts, flows = X.cut_lattice().basis_matrix(), X.flow_lattice().basis_matrix()
    expected = [cuts * cuts.transpose(), cuts.stack(flows), flows * flows.transpose()]
    monkeypatch.setattr(square, "is_thin", lambda matrix: False)
    monkeypatch.setattr("sage_forests.laplacians.lattices.FLOAT_SIZE", 1)
    found = X.critical_group(), X.cutflow_group(), X.cocritical_group()
    assert [G.invariants() for G in found] == list(map(torsion, expected))


def test_the_grid_of_40_by_40():
    X = ForestComplex(graphs.Grid2dGraph(40, 40))
    G = X.critical_group()
    assert len(G.invariants()) == 39 and G.order() == X.tree_number()


def test_in_a_copy_and_within_the_allowance(proofs, monkeypatch):
    A = random_graph(120).laplacian_matrix()[1:, 1:]
    B = A + matrix(ZZ, 119, 119, {(0, 5): 1})
    monkeypatch.setattr(interrupts, "SECONDS_WORTH_A_FORK", 0)
    assert [proved_determinant(sparse(M)) for M in (A, B)] == [det(A), det(B)]
    monkeypatch.setenv("SAGE_FORESTS_MEMORY_GB", "0.0002")
    assert Certificate.of(sparse(B)) is None and proofs == [119] * 3


def test_ctrl_c_leaves_the_complex_usable():
    X = ForestComplex(random_triangles(40, 1800, 1))
    X.top_faces()
    with pytest.raises(AlarmInterrupt):
        alarm(0.2)
        while True:
            X.tree_number()
    cancel_alarm()
    assert X.tree_number() == X.critical_group().order() > 1


def with_smith_form(nrows, ncols, diagonal, seed):
    rng = Random(seed)
    middle = matrix(ZZ, nrows, ncols, {(k, k): d for k, d in enumerate(diagonal)}, sparse=False)
    return unimodular(nrows, 5 * nrows, rng) * middle * unimodular(ncols, 5 * ncols, rng)


@pytest.mark.parametrize("shape", [(70, 40), (40, 70), (36, 36), (12, 12)])
@pytest.mark.parametrize(
    "tail",
    [
        [3] * 9,
        [2, 6, 36, 36 * 1009],
        [2**29, 2**30],
        [5, 5 * 2**40],
        [2**61 - 1] * 2,
        [997**3, 997**4],
    ],
    ids=str,
)
@pytest.mark.long(every=5)
def test_torsion_and_its_parts(shape, tail):
    diagonal = [1] * (min(shape) - len(tail) - 2) + tail
    X = ForestCellComplex(with_smith_form(*shape, diagonal, seed=len(tail)))
    for p in (2, 3, 997, 1009, 2**61 - 1):
        parts = [p ** ZZ(d).valuation(p) for d in tail if d % p == 0]
        assert X.torsion_group(X.top_faces(), p).invariants() == tuple(parts)
    assert X.torsion_group().invariants() == tuple(tail)


def test_a_part_does_not_wait_for_the_whole_group(monkeypatch):
    monkeypatch.setattr(smith, "invariant_factors", None)
    X = rooted_hypertree(40).complex()
    assert [X.torsion_group(prime=p).order() for p in (2, 3, 5)] == [2, 9, 1]  # of 2094466914


def test_matching_complexes():
    assert ForestComplex(matching_complex(range(7))).torsion_group().invariants() == (3,)
    assert ForestComplex(matching_complex(range(9))).torsion_group().invariants() == (3,) * 8


@pytest.mark.parametrize("seed", range(10))
def test_pivots_are_the_first_ones(seed):
    rng = Random(seed)
    nrows, ncols, rank = rng.randint(30, 100), rng.randint(30, 100), rng.randint(1, 70)
    left = matrix(ZZ, nrows, rank, lambda i, j: rng.choice([0] * 30 + [1, -2]))
    A = left * matrix(ZZ, rank, ncols, lambda i, j: rng.choice([0] * 9 + [1, 10**20]))
    rows, columns = elimination.pivots(sparse(A))
    assert (tuple(rows), tuple(columns)) == (
        A.change_ring(QQ).pivot_rows(),
        A.change_ring(QQ).pivots(),
    )
    assert (
        len(modular.Echelon(modular.residues_of(sparse(A), 8), 2, 8).rows)
        == A.change_ring(GF(2)).rank()
    )
    assert Elimination(sparse(A)).rank == len(rows)
