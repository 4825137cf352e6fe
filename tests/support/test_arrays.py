"""What the package assumes of SciPy, and of the system's memory."""

import mmap

import numpy as np
import pytest
from examples import random_triangles, run_python
from sage.rings.real_double import RDF
from scipy.linalg import blas, lapack

from sage_forests import ForestComplex, OutOfReachError
from sage_forests.support import interrupts

EVERY_USE = """
import sys, warnings, sage.all, scipy.sparse, scipy.sparse.linalg, scipy.sparse.csgraph, scipy.spatial
for name in dir(scipy.sparse):
    if name.endswith(tuple(sys.argv[1:])):
        delattr(scipy.sparse, name)
warnings.filterwarnings("error", module="sage_forests")
from sage_forests import *
from sage.all import RDF, graphs, simplicial_complexes
K, G = forest_complexes.Complete(17, 2), ForestComplex(graphs.Grid2dGraph(12, 12))
ForestComplex(simplicial_complexes.KleinBottle()).plot(), forest_complexes.Complete(6, 2).plot()
H = ForestComplex(K.random_spanning_forest(seed=1))
print(K.tree_number(face_weights={(0, 1, 2): 0}) == 17**104 * 14, K.rooted_forest_polynomial()(1) == 18**120)
print(G.critical_group().order() == G.tree_number(), len(G.random_spanning_forest()) == 143)
print(K.transfer_current_matrix(base_ring=RDF).trace().round() == len(H.rooted_forest().fitting_orientation()))
print(len(forest_complexes.Complete(7, 2).random_spanning_forest("uniform")) == 15)
print(K.forests(2).cardinality() == 230860)
"""


@pytest.mark.parametrize("removed", ["matrix diags eye identity", "_array sparray"])
@pytest.mark.long(every=2)
def test_with_only_arrays_or_only_matrices(removed):
    result = run_python("-c", EVERY_USE, *removed.split())
    assert result.stdout.split() == ["True"] * 7, result.stderr


@pytest.mark.parametrize("forked", [False, True])
def test_lapack_need_not_work_in_place(forked, monkeypatch):
    def copying(routine):
        def call(*arguments, **keywords):
            arguments = [np.copy(a) if isinstance(a, np.ndarray) else a for a in arguments]
            return routine(*arguments, **keywords)

        return call

    def results():
        X = ForestComplex(random_triangles(18, 400, 1))
        w = {(r, f): 2 for f in X.top_faces()[:9] for r in f.faces()[:1]}
        kernel = [round(float(a), 9) for a in X.transfer_current_matrix(base_ring=RDF).diagonal()]
        return kernel, X.random_spanning_forest(seed=1), X.rooted_forest_enumerator(1, None, w)

    expected = results()
    for name in ("dpotrf", "dpotri", "dgetrf", "dtrtri"):
        monkeypatch.setattr(lapack, name, copying(getattr(lapack, name)))
    monkeypatch.setattr(blas, "dgemm", copying(blas.dgemm))
    monkeypatch.setattr(interrupts, "SECONDS_WORTH_A_FORK", 0 if forked else 9)
    assert results() == expected


def test_a_refused_mapping_is_a_lack_of_memory(monkeypatch):
    def refuse(*arguments):
        raise OSError(12, "Cannot allocate memory")

    X = ForestComplex(random_triangles(18, 400, 1))
    with monkeypatch.context() as patch, pytest.raises(OutOfReachError, match="136 x 136"):
        patch.setattr(mmap, "mmap", refuse)
        X.random_spanning_forest(algorithm="dense")
    assert len(X.random_spanning_forest(seed=1)) == 136
