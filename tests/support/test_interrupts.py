"""Ctrl-C, and the copies of the process in which long calls are made."""

import io
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from math import comb, prod
from random import Random
from types import SimpleNamespace

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from examples import grid_surface
from sage.graphs.graph_generators import graphs
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF

from sage_forests import (
    ForestCellComplex,
    ForestComplex,
    OutOfReachError,
    forest_complexes,
)
from sage_forests.laplacians.kernels import doubles
from sage_forests.linalg import dense
from sage_forests.plotting.stress import stress_layout
from sage_forests.support import interrupts, progress, signals


def test_a_call_that_is_deaf_to_signals_is_stopped_and_leaves_no_process(tmp_path):
    def deaf():
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})
        (tmp_path / "pid").write_text(str(os.getpid()))
        os.kill(os.getppid(), signal.SIGALRM)
        time.sleep(60)
        (tmp_path / "finished").touch()

    with pytest.raises(AlarmInterrupt):
        alarm(600)
        interrupts.interruptibly(deaf, seconds=10)
    cancel_alarm()
    assert not (tmp_path / "finished").exists()
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_errors_and_deaths_of_the_copy_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        interrupts.interruptibly(lambda: 1 // 0, seconds=10)
    with pytest.raises(MemoryError, match="the system ended"):
        interrupts.interruptibly(lambda: os.kill(os.getpid(), signal.SIGKILL), seconds=10)

    def crash():
        signal.signal(signal.SIGSEGV, signal.SIG_DFL)
        os.kill(os.getpid(), signal.SIGSEGV)

    with pytest.raises(RuntimeError, match="crashed with SIGSEGV"):
        interrupts.interruptibly(crash, seconds=10)
    with pytest.raises(RuntimeError, match="ended with status 3"):
        interrupts.interruptibly(lambda: os._exit(3), seconds=10)
    with pytest.raises(SystemExit):
        interrupts.interruptibly(sys.exit, seconds=10)


def test_the_copy_ends_with_a_parent_that_is_killed():
    reading, writing = os.pipe()

    def orphaned():
        os.write(writing, b"begun")
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(20)
        os.write(writing, b", and went on")

    if (parent := os.fork()) == 0:
        try:
            # The worker waits until it has its guard.
            interrupts.interruptibly(lambda: (time.sleep(0.5), orphaned()), seconds=10)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as stream:
        assert stream.read() == b"begun"  # the pipe closes when all three have ended
    assert os.waitpid(parent, 0)[1] == signal.SIGKILL


@pytest.mark.parametrize(("platform", "apart"), [("linux", True), ("darwin", False)])
def test_macos_does_not_fork_for_lapack(platform, apart, monkeypatch):
    monkeypatch.setattr(interrupts, "SECONDS_WORTH_A_FORK", 0)
    X, copies = forest_complexes.Complete(5, 2), []
    monkeypatch.setattr(interrupts, "in_forked_process", lambda call: copies.append(call) or call())
    monkeypatch.setattr(interrupts, "sys", SimpleNamespace(platform=platform))
    X.random_spanning_forest(), stress_layout(2, {(0, 1): 1.0}, 2)
    X.root_kernel(base_ring=RDF, incidence_weights=2)
    assert len(copies) == 3 * apart


def test_the_groups_outside_the_main_thread():
    def groups():
        cells = ForestCellComplex(matrix([[6, 2, 4, 0], [2, 8, 10, 6]]))
        for X in (ForestComplex(grid_surface(4, 4, twisted=True)), cells):
            yield from (X.torsion_group(), X.torsion_group(prime=2), X.critical_group())
            yield from (X.cutflow_group(), X.cocritical_group())
            yield from X.rooted_forest().relative_homology().values()

    def described():
        return [(G, str(G), G.order(), G.invariants()) for G in groups()]

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(described).result() == described()


@pytest.mark.parametrize(("size", "bits", "forks"), [(20, 5, 0), (260, 30, 2), (20, 9000, 2)])
def test_only_long_determinants_are_made_in_a_copy(size, bits, forks, monkeypatch):
    rng, fork, calls = Random(0), os.fork, []
    upper = matrix(ZZ, size, size, lambda i, j: rng.getrandbits(bits) + 1 if i <= j else 0)
    lower = matrix(ZZ, size, size, lambda i, j: int(i >= j))
    monkeypatch.setattr(os, "fork", lambda: calls.append(1) or fork())
    assert dense.determinant(lower * upper) == ZZ.prod(upper.diagonal()) and len(calls) == forks


def test_a_deferred_interrupt_arrives_afterwards():
    steps = []
    with pytest.raises(AlarmInterrupt):
        with signals.interrupts_deferred():
            signal.raise_signal(signal.SIGALRM)
            steps.append("finished")
        time.sleep(30)
    assert steps == ["finished"]


@pytest.mark.parametrize("vertices", [6, 7])
def test_determinants_of_pari_and_singular_with_and_without_a_copy(vertices):
    X, root = forest_complexes.Complete(vertices, 2), QuadraticField(2).gen()
    t = PolynomialRing(QQ, 3, "t").gens()
    for by_vertex in (
        [root + k for k in range(vertices)],
        [t[k % 3] ** 20 for k in range(vertices)],
    ):
        found = X.tree_number(face_weights=lambda f, w=by_vertex: prod(w[v] for v in f))
        assert found == prod(by_vertex) ** (vertices - 2) * sum(by_vertex) ** comb(vertices - 2, 2)


class Logger:
    def write(self, text):
        pass


@pytest.mark.parametrize("kind", ["None", "closed", "logger"])
def test_counts_and_draws_need_no_terminal(kind, monkeypatch):
    (closed := io.StringIO()).close()
    monkeypatch.setattr(sys, "stderr", {"None": None, "closed": closed, "logger": Logger()}[kind])
    X = forest_complexes.Complete(6, 2)
    assert X.tree_number() == X.critical_group().order() == 6**6
    assert X.torsion_census()[2,] == 12 and X.torsion_statistics(3, prime=3) == {(): 3}
    assert len(X.random_spanning_forest()) == sum(X.face_marginals().values()) == 10
    assert X.rooted_forest().surviving_orientation().partner() is None


def test_a_copy_reports_its_progress_to_the_parents_bar(tmp_path):
    heard, signal_file = [], tmp_path / "heard"

    def work():
        progress.report("solving", 0.25)
        while not signal_file.exists():
            time.sleep(0.01)

    def listen(*report):
        if report[0] is not None:
            heard.append(report)
            signal_file.touch()

    token = progress._listener.set(listen)
    try:
        interrupts.in_forked_process(work, limit=600)
    finally:
        progress._listener.reset(token)
    assert set(heard) == {("solving", 0.25)}


def test_directed_marginals_heed_ctrl_c_and_the_allowance(monkeypatch):
    G = graphs.RandomRegular(6, 2000, seed=1)
    X, D = ForestComplex(G), G.to_directed()

    def deaf(square):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})
        os.kill(os.getppid(), signal.SIGALRM)
        time.sleep(600)

    with monkeypatch.context() as patch:
        patch.setattr(doubles, "_lu", deaf if sys.platform != "darwin" else None)
        patch.setenv("SAGE_FORESTS_MEMORY_GB", "0.015")
        with pytest.raises(OutOfReachError, match="fill-in"):
            X.root_marginals(base_ring=RDF, incidence_weights=D)
        patch.delenv("SAGE_FORESTS_MEMORY_GB")
        if sys.platform != "darwin":
            with pytest.raises(AlarmInterrupt):
                alarm(600)
                X.root_marginals(base_ring=RDF, incidence_weights=D)
            cancel_alarm()
    K = X.root_kernel(base_ring=RDF, incidence_weights=D, ridges=[0, 1])
    assert (K - X.root_kernel(base_ring=RDF, ridges=[0, 1])).norm() < 1e-12


@pytest.mark.parametrize(("power", "forks"), [(1, False), (9, True)])
def test_long_weights_are_multiplied_in_a_copy(power, forks, monkeypatch):
    def forked(call):
        raise TimeoutError

    X, total = forest_complexes.Complete(4, 1), sum(PolynomialRing(QQ, "a, b, c, d, e").gens())
    weights = {face: (total + k) ** power for k, face in enumerate(X.top_faces())}
    monkeypatch.setattr(interrupts, "in_forked_process", forked)
    for call in (X.tree_number, partial(X.rooted_forest_enumerator, total**power)):
        with pytest.raises(TimeoutError) if forks else nullcontext():
            assert call(face_weights=weights)
