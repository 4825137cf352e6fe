"""Torsion censuses, with executors and checkpoints."""

import io
import json
import multiprocessing
import re
import shutil
import subprocess
import sys
import textwrap
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from math import prod
from pathlib import Path

import pytest
from examples import (
    DATA,
    PROJECT,
    PROJECTIVE_PLANE,
    matrix_case,
    python_command,
    random_case,
    random_rows,
    run_python,
    simplicial_case,
)
from sage.topology.simplicial_complex import SimplicialComplex

from sage_forests import ForestComplex, forest_complexes
from sage_forests.bases import orbits, planning
from sage_forests.runs import census as censuses
from sage_forests.runs import checkpoint, sharing, statistics
from sage_forests.support import progress
from sage_forests.support.threads import BLAS_POOLS

SYMMETRY = {
    "much": [*PROJECTIVE_PLANE, (0, 1, 3), (0, 1, 4), (0, 2, 4), (0, 2, 5), (0, 3, 5)],
    "little": [*PROJECTIVE_PLANE, (0, 1, 3), (0, 1, 4), (0, 2, 4), (1, 3, 5)],
    "none": [
        *PROJECTIVE_PLANE,
        (0, 1, 3),
        (0, 1, 4),
        (0, 1, 6),
        (0, 2, 6),
        (1, 2, 6),
        (2, 3, 6),
        (0, 3, 6),
    ],
}
K6_CENSUS = {(): 46608, (2,): 12}
K7_CENSUS = {(): 280927633, (2,): 386904}


@pytest.mark.parametrize("symmetry", SYMMETRY)
def test_against_brute_force(symmetry):
    X, brute = simplicial_case(SYMMETRY[symmetry])
    order = SimplicialComplex(X).automorphism_group().order()
    assert symmetry == ("none" if order == 1 else "little" if order < 10 else "much")
    census = X.torsion_census()
    assert census == brute.census() and len(census) > 1
    assert X.spanning_forests().cardinality() == sum(census.values())


@pytest.mark.parametrize("seed", range(40))
def test_random_complexes_and_symmetric_matrices(seed, monkeypatch):
    for module in (orbits, planning):
        monkeypatch.setattr(module, "SECONDS_WORTH_A_GROUP", 0)
    if seed % 4 > 1:
        monkeypatch.setattr(planning, "_MOST_BYTES", 0)
    rows = random_rows(seed, largest=3)
    # Swapping the two halves, of the rows and of the columns, is a symmetry.
    doubled = [a + b for row in rows for a, b in ((row, row[::-1]), (row[::-1], row))]
    for X, brute in (random_case(seed), matrix_case(doubled)):
        assert X.torsion_census() == brute.census()


def test_seven_vertices():
    census = forest_complexes.Complete(7, 2).torsion_census()
    assert sum(prod(group) ** 2 * count for group, count in census.items()) == 7**10
    assert list(census) == [(), (2,)] and 2.8e8 < sum(census.values()) < 2.9e8


def test_the_census_checks_itself(monkeypatch):
    monkeypatch.setattr(censuses, "weighted_basis_count", lambda elimination: 46657)
    with pytest.raises(ArithmeticError, match="46656"):
        forest_complexes.Complete(6, 2).torsion_census()


def check_executor(executor):
    assert forest_complexes.Complete(6, 2).torsion_census(executor=executor) == K6_CENSUS
    X = forest_complexes.Complete(13, 2)
    for distribution, samples in (("determinantal", 150), ("uniform", 8)):
        alone = X.torsion_statistics(samples, distribution, seed=5)
        assert X.torsion_statistics(samples, distribution, seed=5, executor=executor) == alone
        assert sum(alone.values()) == samples


@pytest.mark.parametrize(("method", "workers"), [("fork", 3), ("spawn", 2)])
@pytest.mark.long(every=2)
def test_local_processes(method, workers):
    with ProcessPoolExecutor(workers, multiprocessing.get_context(method)) as executor:
        check_executor(executor)


def test_threads():
    with ThreadPoolExecutor(3) as executor:
        check_executor(executor)


@pytest.mark.long
def test_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    addresses = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    # Without a dashboard the scheduler still serves HTTP, so that is kept local too.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **addresses
    )
    with cluster, distributed.Client(cluster) as client:
        check_executor(client.get_executor())
        with pytest.raises(ValueError, match=r"get_executor\(\)"):
            forest_complexes.Bipyramid().torsion_census(executor=client)


def stored_state(path):
    return json.loads(path.read_text())["body"]


@pytest.mark.parametrize(
    ("n", "call"), [(7, "torsion_census("), (12, "torsion_statistics(1000, seed=3, ")]
)
@pytest.mark.long(every=2)
def test_a_killed_run_resumes_to_the_same_result(n, call, tmp_path):
    path = tmp_path / "run.json"
    code = f"""
from sage_forests import forest_complexes
from sage_forests.runs import sharing
sharing._SECONDS_BETWEEN_SAVES, sharing._LONGEST_TURN = 0, 0.002
forest_complexes.Complete({n}, 2).{call}checkpoint={str(path)!r})
"""
    with subprocess.Popen(**python_command("-c", code)) as process:
        while process.poll() is None and not (path.exists() and stored_state(path)["counts"]):
            time.sleep(0.01)
        process.kill()
    assert stored_state(path)["counts"] and stored_state(path)["pending"]
    X = forest_complexes.Complete(n, 2)
    with ProcessPoolExecutor(2) as executor:
        if n == 7:
            assert X.torsion_census(executor, path) == X.torsion_census()
        else:
            resumed = X.torsion_statistics(1000, seed=3, executor=executor, checkpoint=path)
            assert resumed == X.torsion_statistics(1000, seed=3)
    assert not stored_state(path)["pending"]


def test_ctrl_c_saves_and_a_finished_run_is_not_repeated(tmp_path, monkeypatch):
    X, path = forest_complexes.Complete(10, 2), tmp_path / "run.json"
    turn, calls = statistics._Worker.__call__, []

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) > 2:
            raise KeyboardInterrupt
        return turn(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(statistics._Worker, "__call__", interrupted)
        X.torsion_statistics(300, checkpoint=path)
    assert stored_state(path)["counts"] and stored_state(path)["pending"]
    expected = X.torsion_statistics(300, seed=int(stored_state(path)["settings"]["seed"], 16))
    assert X.torsion_statistics(300, checkpoint=path) == expected
    monkeypatch.setattr(statistics._Worker, "__call__", interrupted)
    assert X.torsion_statistics(300, checkpoint=path) == expected
    assert [file.name for file in tmp_path.iterdir()] == ["run.json"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "my notes", "no checkpoint"),
        (lambda text: text.replace('"0xc"', '"0xd"'), "checksum"),
        (lambda text: text.replace('"version": 4', '"version": 5'), "version 5"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_left(damage, message, tmp_path):
    X, path = forest_complexes.Complete(6, 2), tmp_path / "run.json"
    X.torsion_census(checkpoint=path)
    path.write_text(content := damage(path.read_text()))
    with pytest.raises(ValueError, match=message):
        X.torsion_census(checkpoint=path)
    assert path.read_text() == content


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda X, path: ForestComplex(PROJECTIVE_PLANE).torsion_statistics(
                5, seed=1, checkpoint=path
            ),
            "another complex",
        ),
        (lambda X, path: X.torsion_census(checkpoint=path), "belongs to a torsion sample"),
        (lambda X, path: X.torsion_statistics(5, seed=2, checkpoint=path), "seed"),
        (lambda X, path: X.torsion_statistics(6, seed=1, checkpoint=path), "samples"),
        (lambda X, path: X.torsion_statistics(5, "uniform", 1, checkpoint=path), "distribution"),
        (
            lambda X, path: X.torsion_statistics(
                5, seed=1, face_weights={(0, 1, 2): 2}, checkpoint=path
            ),
            "face_weights",
        ),
    ],
)
def test_the_checkpoint_of_another_run_is_refused_and_left(call, message, tmp_path):
    X, path = forest_complexes.Complete(6, 2), tmp_path / "run.json"
    X.torsion_statistics(5, seed=1, checkpoint=path)
    content = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        call(X, path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("terminal", "delay", "shown"), [(True, 0, True), (True, 10**6, False), (False, 0, False)]
)
def test_the_bar_shows_for_long_work_in_a_terminal(terminal, delay, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", delay)
    forest_complexes.Complete(6, 2).torsion_census()
    assert ("torsion census: 100%" in stream.getvalue()) == shown


def test_a_rewritten_checkpoint_keeps_its_permissions(tmp_path):
    path = Path(shutil.copy(DATA / "format_1" / "census.json", tmp_path))
    path.chmod(0o660)
    assert forest_complexes.Complete(6, 2).torsion_census(checkpoint=path) == K6_CENSUS
    assert path.stat().st_mode & 0o777 == 0o660 and not stored_state(path)["pending"]


def test_a_finished_checkpoint_is_only_read(tmp_path, monkeypatch):
    X = forest_complexes.Complete(6, 2)
    calls = [
        lambda: X.torsion_census(checkpoint=tmp_path / "census.json"),
        lambda: X.torsion_statistics(9, checkpoint=tmp_path / "sample.json"),
    ]
    results = [call() for call in calls]

    def read_only(*arguments):
        raise PermissionError

    # The tests may run as root, whom no folder refuses.
    monkeypatch.setattr(checkpoint, "write_atomically", read_only)
    assert [call() for call in calls] == results


def test_a_census_of_years_starts_if_it_has_a_checkpoint(tmp_path, monkeypatch):
    def stop(self, prefixes, seconds):
        raise KeyboardInterrupt

    monkeypatch.setattr(orbits.OrbitSearch, "by_torsion", stop)
    with pytest.raises(KeyboardInterrupt):
        forest_complexes.Complete(9, 2).torsion_census(checkpoint=tmp_path / "run.json")
    assert stored_state(tmp_path / "run.json")["pending"] == [[]]


def test_a_checkpoint_with_another_prime_is_refused(tmp_path):
    X, path = forest_complexes.Complete(11, 2), tmp_path / "run.json"
    X.torsion_statistics(5, seed=1, checkpoint=path, prime=2)
    old = shutil.copy(DATA / "format_1" / "sample.json", tmp_path)
    for samples, file, prime in ((5, path, 3), (5, path, None), (60, old, 2)):
        with pytest.raises(ValueError, match="another value of prime"):
            X.torsion_statistics(samples, seed=1, checkpoint=file, prime=prime)


def test_a_long_plain_count_shows_a_bar(monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 0)
    assert forest_complexes.Complete(6, 2).spanning_forests().cardinality() == 46620
    assert "plain count: 100%" in stream.getvalue()


def test_the_work_of_a_census_is_known_beforehand(tmp_path):
    forest_complexes.Complete(7, 2).torsion_census(checkpoint=tmp_path / "run.json")
    state = stored_state(tmp_path / "run.json")
    assert 0.8 < int(state["work"], 16) / state["settings"]["total_work"] < 1.25


def blas_threads(tasks, seconds):
    """Other tests load libraries that bring pools of their own, which the package never calls."""
    return Counter((pool["num_threads"],) for pool in BLAS_POOLS.select(user_api="blas").info()), []


def test_a_worker_keeps_blas_to_one_thread():
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as executor:
        with BLAS_POOLS.limit(limits=2):
            assert (2,) in executor.submit(blas_threads, [], 0).result()[0]
        build = partial(partial, blas_threads)
        found = sharing.run(build, Counter(), [()], executor, None, ("", len))
    assert list(found) == [(1,)]


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
@pytest.mark.long
def test_the_manuals_script_for_a_pool(method, tmp_path):
    page = (PROJECT / "doc" / "experiments.rst").read_text()
    script = textwrap.dedent(re.search(r"(?s)    # hypertrees\.py\n.*?\n\n(?=\S)", page)[0])
    start = f"import multiprocessing\nmultiprocessing.set_start_method({method!r}, force=True)\n"
    (tmp_path / "hypertrees.py").write_text(start + script)
    result = run_python(tmp_path / "hypertrees.py")
    expected = forest_complexes.Complete(12, 2).torsion_statistics(40, seed=7)
    assert result.stdout == f"{expected}\n", result.stderr
