"""The checkpoints of each format resume: the stored counts survive, and only the pending work is run."""

import json
import shutil
from collections import Counter
from pathlib import Path

import pytest
from examples import DATA, two_complete_complexes
from sage.graphs.graph_generators import graphs

from sage_forests import ForestCellComplex, ForestComplex, forest_complexes
from sage_forests.runs import census, statistics

Complete, Lattice = forest_complexes.Complete, forest_complexes.Lattice
A, B, C, D = 46608, 12, 280927633, 386904
SAMPLES = {
    "1/sample": (lambda: Complete(11, 2), 60, {}),
    "2/sample": (
        lambda: Complete(16, 2),
        20,
        {"distribution": "uniform", "prime": 2, "steps": 300},
    ),
    "3/sample": (lambda: Complete(11, 2), 60, {}),
    "4/sample": (lambda: Complete(13, 2), 60, {"prime": 2, "algorithm": "sparse"}),
    "4/uniform_sample": (lambda: Complete(8, 2), 100, {"distribution": "uniform"}),
    "4/sample_of_a_periodic_lattice": (lambda: Lattice([2, 3, 2], 2, True), 200, {}),
}
CENSUSES = {
    "1/census": (lambda: Complete(6, 2), {(): A, (2,): B}),
    "2/census": (lambda: Complete(7, 2), {(): C, (2,): D}),
    "3/census": (
        lambda: ForestComplex(two_complete_complexes()),
        {(): A * C, (2,): A * D + B * C, (2, 2): B * D},
    ),
    "4/census_of_a_periodic_lattice": (lambda: Lattice([2, 2, 2], 2, True), None),
}


def half_done(name, folder):
    """Return a copy of a stored checkpoint, its counts and its pending work."""
    path = Path(shutil.copy(DATA / f"format_{name}.json", folder))
    body = json.loads(path.read_text())["body"]
    counts = {tuple(int(d, 16) for d in group): int(n, 16) for group, n in body["counts"]}
    assert counts and body["pending"]
    return path, counts, sorted(map(tuple, body["pending"]))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample(name, tmp_path, monkeypatch):
    (build, size, call), (path, counts, pending) = SAMPLES[name], half_done(name, tmp_path)
    X, numbers, forests = build(), [], []
    generator, draw = statistics.generator, statistics.BasisSampler.draw

    def recorded(sampler, rng):
        assert sampler._law.distribution == call.get("distribution", "determinantal")
        assert sampler._law.steps == call.get("steps")
        forests.append(draw(sampler, rng))
        return forests[-1]

    monkeypatch.setattr(statistics, "generator", lambda s, k: numbers.append(k) or generator(s, k))
    monkeypatch.setattr(statistics.BasisSampler, "draw", recorded)
    found = X.torsion_statistics(size, seed=1, checkpoint=path, **call)
    assert sorted(numbers) == [k for start, stop in pending for k in range(start, stop)]
    expected = Counter(counts)
    for forest in forests:
        factors = X.boundary_matrix()[:, forest].dense_matrix().elementary_divisors()
        parts = (2 ** d.valuation(2) if "prime" in call else d for d in factors if d)
        expected[tuple(d for d in parts if d > 1)] += 1
    assert found == expected and sum(found.values()) == size
    assert X.torsion_statistics(size, checkpoint=path, **call) == found and len(forests) < size


def test_a_sample_keeps_its_sampler(tmp_path):
    path = half_done("4/sample", tmp_path)[0]
    with pytest.raises(ValueError, match="another value of algorithm"):
        Complete(13, 2).torsion_statistics(60, seed=1, prime=2, checkpoint=path)


@pytest.mark.parametrize("name", CENSUSES)
def test_a_census(name, tmp_path, monkeypatch):
    (build, expected), (path, counts, pending) = CENSUSES[name], half_done(name, tmp_path)
    expected, run, runs = expected or build().torsion_census(), census.run, []

    def recorded(worker, tally, tasks, *how):
        runs.append(({group: tally[group] for group in counts}, sorted(tasks)))
        return run(worker, tally, tasks, *how)

    monkeypatch.setattr(census, "run", recorded)
    for _ in range(2):
        assert build().torsion_census(checkpoint=path) == expected
        assert runs == [(counts, pending)]


def test_a_finished_census_of_a_graph(tmp_path, monkeypatch):
    path = shutil.copy(DATA / "format_4" / "census_of_a_graph.json", tmp_path)
    monkeypatch.setattr(census, "_new_search", None)
    assert ForestCellComplex(graphs.Grid2dGraph(3, 3)).torsion_census(checkpoint=path) == {(): 192}
