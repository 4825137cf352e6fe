"""Every use of LAPACK, after a fork and with four threads, as on most users' machines."""

import subprocess

import pytest
from examples import DATA, python_command

# A fork stops OpenBLAS's threads, and its first use afterwards must start them again.
SCRIPT = """
import os, sys, numpy, scipy.linalg
from random import Random
from threadpoolctl import threadpool_limits
from sage_forests import *
from sage_forests.support import interrupts
from sage.all import RBF, RDF, RR, DiGraph, RealBallField, graphs, simplicial_complexes
from sage.all import PolyhedralComplex, Polyhedron

threadpool_limits(4)
interrupts.SECONDS_WORTH_A_FORK = float(sys.argv[1])
rng = Random(1)
G, K = ForestComplex(graphs.Grid2dGraph(22, 22)), forest_complexes.Complete(22, 2)
D = DiGraph([(*arc, rng.randint(1, 9)) for u, v in G.top_faces() for arc in ((u, v), (v, u))])
w = {(ridge, face): rng.randint(1, 9) for face in K.top_faces() for ridge in face.faces()}
y = {face: RR(rng.random()) for face in K.top_faces()}
HALVES = [Polyhedron([(0.0, 0.0), (1.0, 1.0), corner]) for corner in ((0.0, 1.0), (1.0, 0.0))]
CALLS = [
    lambda: G.rooted_forest_enumerator(1, incidence_weights=D) > 0,
    lambda: G.tree_number(G.ridges()[:1], None, RBF, D) > 0,
    lambda: K.rooted_forest_enumerator(1, incidence_weights=w) != 0,
    lambda: K.tree_number(face_weights=y) > 0,
    lambda: K.tree_number(face_weights=y, base_ring=RealBallField(200)) > 0,
    lambda: G.critical_group().order() == G.tree_number(),
    lambda: K.rooted_forest_polynomial()(1) == 23**210,
    lambda: sum(K.face_marginals(base_ring=RDF).values()).round() == 210,
    lambda: (K.root_kernel(base_ring=RDF).trace() * 23).round() == 21 * 23 + 210,
    lambda: K.root_kernel(base_ring=RDF, incidence_weights=w).nrows() == 231,
    lambda: len(G.root_marginals(base_ring=RDF, incidence_weights=D)) == 484,
    lambda: len(K.random_spanning_forest(seed=1)) == 210,
    lambda: len(forest_complexes.Lattice([15] * 3, 2).random_spanning_forest()) == 7425,
    lambda: len(K.random_spanning_forest(seed=1, algorithm="sparse")) == 210,
    lambda: len(forest_complexes.Complete(17, 2).random_spanning_forest("uniform", steps=500)) == 120,
    lambda: ForestCellComplex(PolyhedralComplex(HALVES)).n_skeleton(1).tree_number() == 8,
    lambda: len(ForestComplex(graphs.RandomRegular(3, 200, seed=1)).plot()) > 0,
    lambda: len(ForestComplex(simplicial_complexes.KleinBottle()).plot()) > 0,
]
for call in CALLS:
    if not os.fork():
        os._exit(0)
    os.wait()
    print(call(), flush=True)
# Our own fork must not leave the trap for the user either.
interrupts.in_forked_process(int)
print(len(scipy.linalg.lu_factor(numpy.eye(500))[1]) == 500, len(CALLS) + 1)
"""
AFTER_A_MESH = """
import sys
from random import Random
from threadpoolctl import threadpool_limits
from sage_forests import *
from sage.all import graphs
threadpool_limits(4)
read_complex(sys.argv[1])
rng = Random(1)
X = ForestComplex(graphs.Grid2dGraph(22, 22))
print(X.rooted_forest_enumerator(1, incidence_weights=lambda ridge, face: rng.randint(1, 9)) > 0)
"""
# With OpenMP, a forked process has lost the threads that its parent started.
TWO_DRAWS = """
import multiprocessing, numpy
from concurrent.futures import ProcessPoolExecutor
from threadpoolctl import threadpool_limits
from sage_forests import *
from sage_forests.support import interrupts
threadpool_limits(4)
interrupts.SECONDS_WORTH_A_FORK = 0
def draw():
    return forest_complexes.Complete(50, 2).random_spanning_forest(seed=1)
first = draw()
numpy.ones((500, 500)) @ numpy.ones((500, 500))
with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
    print(first == draw() == pool.submit(draw).result())
"""
IN_THREADS = """
from concurrent.futures import ThreadPoolExecutor
from threadpoolctl import ThreadpoolController, threadpool_limits
from sage_forests import *
pools = ThreadpoolController()
def threads():
    return {pool["num_threads"] for pool in pools.info() if pool.get("threading_layer") == "pthreads"}
class Watched(ThreadPoolExecutor):
    def submit(self, *arguments):
        seen.update(threads())
        return super().submit(*arguments)
threadpool_limits(4)
seen, before = set(), threads()
# A search for the libraries could deadlock with a worker's import, so none may begin from here on.
ThreadpoolController.__init__ = None
with Watched(2) as pool:
    found = forest_complexes.Complete(12, 2).torsion_statistics(9, algorithm="sparse", executor=pool)
print(sum(found.values()) == 9, seen <= {1}, threads() == before)
"""


def printed(*arguments):
    command = python_command("-c", *arguments, OPENBLAS_NUM_THREADS="4", OMP_NUM_THREADS="4")
    result = subprocess.run(**command, capture_output=True, timeout=600)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


@pytest.mark.parametrize("seconds", [0, 10**6], ids=["in copies", "in the process itself"])
@pytest.mark.long
def test_every_use_of_lapack_after_a_fork(seconds):
    *answers, count = printed(SCRIPT, seconds)
    assert answers == ["True"] * int(count)


@pytest.mark.long
def test_a_directed_count_after_reading_a_mesh():
    pytest.importorskip("meshio")
    assert printed(AFTER_A_MESH, DATA / "files" / "tetra.ply") == ["True"]


@pytest.mark.long
def test_a_second_draw_in_a_fork():
    assert printed(TWO_DRAWS) == ["True"]


def test_workers_in_threads_get_one_blas_thread():
    assert printed(IN_THREADS) == ["True"] * 3
