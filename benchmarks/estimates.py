"""
The formulas of ``sage_forests.support.timing`` against the clock.

Each case returns the estimate for one size, and the routine that it is an estimate of. The table shows
the measured time over the estimate, so 1 is right, and 2 is a routine that takes twice as long.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from math import comb
from random import Random
from timeit import repeat
from typing import Any

from sage_forests import ForestComplex, forest_complexes  # isort: skip  (it loads Sage)
import numpy as np
from inputs import random_triangles
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from scipy.linalg import qr
from scipy.sparse.linalg import splu

from sage_forests.bases import counting, permanents, tutte
from sage_forests.bases.listing import count_by_listing
from sage_forests.bases.minors import MinorSearch
from sage_forests.bases.orderly import run_to_the_end
from sage_forests.bases.planning import plan_minors
from sage_forests.bases.symmetry import Symmetries
from sage_forests.boundary.access import boundary_of
from sage_forests.laplacians.counts.expansion import bareiss_step, object_array, seconds_for_step
from sage_forests.laplacians.counts.interpolation import Interpolation
from sage_forests.laplacians.counts.numeric import over_rationals, sages_determinant
from sage_forests.laplacians.opaque import seconds_in_ring
from sage_forests.laplacians.terms import Term
from sage_forests.linalg import dense, doubles, greedy, matchings, modular
from sage_forests.linalg.determinants import ordering, residues
from sage_forests.linalg.determinants.enclosure import Definite
from sage_forests.linalg.determinants.general import Certificate
from sage_forests.linalg.determinants.refinement import Solver
from sage_forests.linalg.elimination import Elimination
from sage_forests.linalg.krylov import SymmetricOperator
from sage_forests.linalg.products import gram_matrix
from sage_forests.linalg.sparse import SparseMatrix
from sage_forests.plotting.stress import stress_layout
from sage_forests.sampling.candidates import Candidates
from sage_forests.sampling.dissection import dissected
from sage_forests.sampling.laws import Law, generator
from sage_forests.sampling.sampler import BasisSampler
from sage_forests.sampling.sparse import Plan
from sage_forests.support import timing

Trial = tuple[float, Callable[[], Any]]
# The formulas that each case measures, the case, and its small and its large size.
CASES: list[tuple[str, Callable[[int], Trial], tuple[int, int]]] = []


def case(formulas: str, small: int, large: int) -> Callable[[Callable[[int], Trial]], None]:
    return lambda trial: CASES.append((formulas, trial, (small, large)))


def square(size: int, bits: int = 3) -> SparseMatrix:
    rng = Random(1)
    entries = [rng.getrandbits(bits + 1) - 2**bits for _ in range(size**2)]
    return SparseMatrix.from_sage(matrix(ZZ, size, size, entries))


def grid(side: int) -> SparseMatrix:
    return boundary_of(ForestComplex(graphs.Grid2dGraph(side, side))).matrix


def laplacian(side: int) -> SparseMatrix:
    return gram_matrix(grid(side).beside_identity())


def box(side: int) -> SparseMatrix:
    return boundary_of(forest_complexes.Lattice((side, side, side), 2)).matrix


def triangles(count: int, vertices: int = 7) -> Elimination:
    return boundary_of(ForestComplex(random_triangles(vertices, count))).elimination


def offered(offer: Any) -> Trial:
    seconds, _, search = offer
    return seconds, search


@case("lapack", 20, 50)
def _(side: int) -> Trial:
    columns = grid(side).beside_identity().to_scipy(float)
    return timing.lapack(side**2), lambda: doubles.inverse_of_gram(columns, 0)


@case("dense_enclosure", 20, 45)
def _(side: int) -> Trial:
    given = laplacian(side)
    return timing.dense_enclosure(side**2), lambda: Certificate.of(given)


@case("dense_solve", 20, 45)
def _(side: int) -> Trial:
    factors, columns = Certificate.of(laplacian(side)), np.ones((side**2, 4))
    return factors.solve_seconds(4), lambda: factors.solve(columns)


@case("qr", 200, 1500)
def _(width: int) -> Trial:
    block = np.random.RandomState(1).rand(2 * width, width)
    return timing.qr(*block.shape), lambda: qr(block, mode="economic")


@case("flint_determinant", 20, 250)
def _(size: int) -> Trial:
    given = square(size, 60).to_sage()
    return timing.flint_determinant(size, 60, size**2), lambda: dense.determinant(given[:, :])


@case("flint_solve", 50, 300)
def _(size: int) -> Trial:
    given = square(size).to_sage()
    bits, system = dense.determinant(given).bit_length(), given.augment(given.T[:, :4])
    return timing.flint_solve(size, bits), lambda: dense.reduced_echelon_form(system[:, :])


@case("ball_determinant", 40, 250)
def _(size: int) -> Trial:
    balls = ComplexBallField(117)
    given = square(size).to_sage().change_ring(balls) * balls(1, 2).sqrt()
    return timing.ball_determinant(size), lambda: given[:, :].determinant()


@case("smith_modulo", 30, 150)
def _(size: int) -> Trial:
    block = modular.residues_of(square(size), 3**100)
    return timing.smith_modulo(size, 159, False), lambda: modular.diagonal_modulo(block, 3**100)


@case("smith_at_a_prime", 100, 600)
def _(size: int) -> Trial:
    given = square(size)
    return timing.smith_at_a_prime(size), lambda: modular.valuations(given, 2, size)


@case("ordering", 30, 300)
def _(side: int) -> Trial:
    pattern = laplacian(side).to_scipy(bool)
    return timing.ordering(pattern.nnz), lambda: ordering._minimum_degree_order(pattern)


@case("planning", 30, 300)
def _(side: int) -> Trial:
    given = laplacian(side)
    return timing.planning(given.entry_count()), lambda: Definite(given)


@case("sparse_solve", 30, 300)
def _(side: int) -> Trial:
    factor, columns = Definite(laplacian(side)).enclosure, np.ones((side**2, 4))
    return factor.solve_seconds(4), lambda: factor.solve(columns)


@case("refinement_step", 30, 150)
def _(side: int) -> Trial:
    given, column = laplacian(side), np.arange(side**2)[:, None] % 7
    solver = Solver(given, Definite(given).enclosure)
    return solver.seconds_for(5000), lambda: solver.refine(column, 2**5000, lambda *step: None)


@case("factors_modulo residues batch_of_primes chinese_remainder", 15, 50)
def _(side: int) -> Trial:
    planned, bits = Definite(laplacian(side)), 3 * side**2
    seconds = residues.seconds_for(planned, bits)
    return seconds, lambda: residues.cofactor_between(planned, 1, 1, 2**bits)


@case("superlu", 30, 250)
def _(side: int) -> Trial:
    given, columns = laplacian(side).to_scipy(float), np.ones((side**2, 50))
    borders = np.array(ordering.elimination_tree(given).borders, float)
    seconds = timing.superlu(borders @ borders, borders.sum() + side**2, 50)
    return seconds, lambda: splu(given, "MMD_AT_PLUS_A").solve(columns)


@case("traces", 15, 45)
def _(side: int) -> Trial:
    operator = SymmetricOperator(grid(side))
    (prime,), seconds = operator.primes(1), timing.traces(20, operator.size, operator.products)
    return seconds, lambda: operator.power_sums(20, prime)


def draw(given: SparseMatrix, algorithm: str) -> Callable[[], Any]:
    law = Law("determinantal", algorithm=algorithm)
    return lambda: BasisSampler(given, law).draw(generator(1))


@case("dense_draw", 5, 10)
def _(side: int) -> Trial:
    given = box(side)
    seconds = timing.dense_draw(Elimination(given).rank, given.ncols, given.entry_count())
    return seconds, draw(given, "dense")


@case("confirming", 10, 22)
def _(vertices: int) -> Trial:
    given = boundary_of(forest_complexes.Complete(vertices, 2)).matrix
    forest = given.with_columns(draw(given, "dense")())
    return timing.confirming(forest.entry_count()), lambda: Elimination(forest).torsion


@case("exchange_walk", 10, 40)
def _(vertices: int) -> Trial:
    given = boundary_of(forest_complexes.Complete(vertices, 2)).matrix
    sampler = BasisSampler(given, Law("uniform", steps=2000, walks=True))
    seconds = timing.exchange_walk(2000, comb(vertices - 1, 2), given.entry_count())
    return seconds, lambda: sampler.draw(generator(1))


@case("cutting", 8, 20)
def _(side: int) -> Trial:
    pattern = box(side).to_scipy(bool)
    return timing.cutting(pattern.nnz), lambda: dissected(pattern, lambda part: None)


@case("sparse_part sparse_columns", 6, 16)
def _(side: int) -> Trial:
    given = box(side)
    return Plan(Candidates(given, None, False, None), lambda: None).seconds, draw(given, "sparse")


@case("listing", 3, 5)
def _(size: int) -> Trial:
    block = triangles(35)
    return timing.listing(comb(35, size - 1)), lambda: count_by_listing(block, size)


@case("orbit_search", 19, 22)
def _(count: int) -> Trial:
    block = triangles(count)
    return offered(counting.one_by_one(block, block.rank))


@case("minor_work minor_search minor_tables", 28, 38)
def _(count: int) -> Trial:
    block = triangles(count, 8)
    plan, cost = plan_minors(block)
    return cost.seconds, lambda: run_to_the_end(
        MinorSearch(block.matrix, plan).by_size, cost.work, ""
    )


@case("permanents_in_arrays", 7, 11)
def _(count: int) -> Trial:
    block = triangles(count, 6)
    return offered(permanents._in_arrays(block, range(block.rank + 1)))


@case("permanents", 4, 6)
def _(count: int) -> Trial:
    block = triangles(count, 5)
    return offered(permanents._one_by_one(block, range(block.rank + 1)))


@case("ranks_of_subsets", 9, 13)
def _(count: int) -> Trial:
    return offered(tutte._by_orbits(triangles(count, 6), 2))


def with_vertex_variables(vertices: int) -> tuple[int, list[Term], Any]:
    """The terms of the tree number of all triangles, each of which weighs the product of its vertices."""
    boundary = boundary_of(forest_complexes.Complete(vertices, 2))
    rows = boundary.elimination.row_lattice()
    weights = ({tuple((v, 1) for v in key): 1} for key in combinations(range(vertices), 3))
    terms = [Term(y, column, column) for y, column in zip(weights, rows.columns, strict=True)]
    return rows.nrows, terms, PolynomialRing(ZZ, vertices, "t")


@case("stacked_determinants newton building_a_polynomial", 7, 8)
def _(vertices: int) -> Trial:
    size, terms, ring = with_vertex_variables(vertices)
    engine = Interpolation(size, terms)
    return engine.seconds, lambda: engine.determinant(ring)


@case("greedy_basis", 7, 14)
def _(vertices: int) -> Trial:
    size, terms, _ = with_vertex_variables(vertices)
    rows = SparseMatrix(size, [term.left for term in terms])
    order = Random(1).sample(range(len(terms)), len(terms))
    return timing.greedy_basis(size, len(terms)), lambda: greedy.SparseAnnihilator(
        rows
    ).independent(order)


def shuffled_triangles(vertices: int) -> tuple[SparseMatrix, list[int]]:
    given = boundary_of(forest_complexes.Complete(vertices, 2)).matrix
    return given, Random(1).sample(range(given.ncols), given.ncols)


@case("sparse_annihilator", 20, 45)
def _(vertices: int) -> Trial:
    given, order = shuffled_triangles(vertices)
    (trial := greedy.SparseAnnihilator(given)).independent(order)
    seconds = timing.sparse_annihilator(trial._operations)
    return seconds, lambda: greedy.SparseAnnihilator(given).independent(order)


@case("dense_annihilator", 40, 120)
def _(vertices: int) -> Trial:
    trial = greedy._DenseAnnihilator(*shuffled_triangles(vertices), 65537)
    return trial.budget() / greedy._SPARSE_SHARE, trial.basis


@case("polynomial_products", 2, 5)
def _(degree: int) -> Trial:
    t = PolynomialRing(QQ, 7, "t").gens()
    block = object_array([[(sum(t) + i * t[j]) ** degree for j in range(4)] for i in range(4)], 4)[
        None
    ]
    return seconds_for_step(block), lambda: bareiss_step(block, object_array([[t[0] ** 0]], 1))


@case("polynomial_elimination", 7, 10)
def _(vertices: int) -> Trial:
    ring = PolynomialRing(QuadraticField(2), 4, "t")
    rows = boundary_of(forest_complexes.Complete(vertices, 1)).matrix.submatrix(range(1, vertices))
    terms = [
        Term(ring.gen(k % 4) + ring.base_ring().gen(), c, c) for k, c in enumerate(rows.columns)
    ]
    estimate = seconds_in_ring(rows.nrows, [term.weight for term in terms], ring)
    return estimate, lambda: sages_determinant(rows.nrows, terms, ring)


@case("packed_determinant", 5, 8)
def _(side: int) -> Trial:
    rows, rng = grid(side).submatrix(range(1, side**2)), Random(1)
    terms = [Term(1 << 3 * side**2 * rng.randint(0, 5), c, c) for c in rows.columns]
    bits = 3 * side**2 * 4 * rows.nrows
    return timing.packed_determinant(rows.nrows, bits), lambda: over_rationals(rows.nrows, terms)


@case("word_of_a_code", 14, 22)
def _(vertices: int) -> Trial:
    code = forest_complexes.Complete(vertices, 2).forest_code()
    word, shape = code.random_element(seed=1), (comb(vertices - 1, 2), comb(vertices, 3))
    return timing.word_of_a_code(*shape), lambda: code.rooted_forest(word)


@case("symmetries", 5, 12)
def _(side: int) -> Trial:
    search = Symmetries.of_matrix(grid(side))
    return timing.symmetries(search._size), search.generators


@case("matching", 30, 200)
def _(side: int) -> Trial:
    pattern = laplacian(side).to_scipy(bool).tocsr()
    return timing.matching(side**2, pattern.nnz), lambda: matchings._augmented(pattern)


@case("stress_layout", 10, 28)
def _(side: int) -> Trial:
    lengths = {tuple(column): 1.0 for column in grid(side).columns}
    return timing.stress_layout(side**2), lambda: stress_layout(side**2, lengths, 2)


def main() -> None:
    print(f"{'formula; measured time over the estimate':<62}{'small':>10}{'large':>10}")
    for formulas, trial, sizes in CASES:
        ratios = (
            min(repeat(run, number=1, repeat=3)) / seconds for seconds, run in map(trial, sizes)
        )
        print(f"{formulas:<62}", *(f"{ratio:9.2f}" for ratio in ratios), flush=True)


if __name__ == "__main__":
    main()
