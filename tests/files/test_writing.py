"""What is written reads back, or is refused and leaves the old file."""

import json
import os
import resource
import shutil
import subprocess
from itertools import combinations
from random import Random

import pytest
from examples import PROJECTIVE_PLANE, STRIP
from outcomes import complexes_read as outcome
from sage.libs.gap.libgap import libgap

from sage_forests import (
    ForestComplex,
    forest_complexes,
    read_complex,
    write_complex,
)

# A test that expects a warning asks for it.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    "name", "a.txt a.csv a.tsv a.g a.json a.top a.m2 a.g.gz a.txt.xz a.m2.bz2".split()
)
@pytest.mark.parametrize(
    "facets",
    [
        PROJECTIVE_PLANE,
        [(7,)],
        [(3, 11, 12, 13), (3, 12, 13, 14), (3, 11, 13, 14)],
        [(0, 5), (10**15,), (1, 2, 5)],
        [(k, 10 + k, 11 + k) for k in range(5)],
    ],
    ids=["plane", "point", "like sizes", "not pure", "like an index"],
)
def test_the_round_trip(name, facets, tmp_path):
    write_complex(ForestComplex(facets), tmp_path / name)
    assert read_complex(tmp_path / name) == ForestComplex(facets)
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("format", ["table", "gap", "json", "polymake", "macaulay2"])
@pytest.mark.parametrize(
    "label",
    [
        "x",
        "apex",
        "7",
        "NA",
        "a b",
        '"]]; Exec("ls"); #',
        "a\\",
        "\n",
        "",
        "é",
        "e\u0301",
        "exit",
        -3,
        (1, "a"),
        1.5,
        None,
    ],
    ids=repr,
)
def test_a_label_comes_back_or_is_refused_and_nothing_is_lost(format, label, write):
    X, path = ForestComplex([(label, 1, 2), (2, 3, label), (label, 4)]), write("my notes")
    try:
        write_complex(X, path, format)
    except ValueError as error:
        assert repr(label) in str(error) and path.read_text() == "my notes"
        assert format != "json" or label in (1.5, None, "NA")
    else:
        found, said = outcome(path)
        assert list(found.values()) == [X] and not said


def test_gap_reads_what_is_written(tmp_path):
    forest = forest_complexes.Complete(9, 2).random_spanning_forest(seed=1)
    words = list(combinations(['a"b', "c\\", "]]; x := 1; #", "d"], 3))
    for facets in (forest, words):
        write_complex(facets, tmp_path / "a.g")
        libgap.Read(str(tmp_path / "a.g"))
        assert ForestComplex(libgap.get_global("facets").sage()) == ForestComplex(facets)


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    path = write("my notes")
    with pytest.raises(ValueError, match="a.xyz"):
        write_complex(STRIP, path.with_name("a.xyz"))

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="sample.txt"):
        write_complex(STRIP, path)
    assert path.read_text() == "my notes" and os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("facets", [[(1, 2), (2, -3)], [("x", "R"), ("R", 2), ("y1", 2)]], ids=str)
def test_macaulay2_loads_the_file_although_its_names_are_taken(facets, tmp_path):
    write_complex(facets, tmp_path / "a.m2")
    ring = (tmp_path / "a.m2").read_text().splitlines()[1]
    assert ring.count("(symbol ") == len(ForestComplex(facets).vertices())
    if not shutil.which("M2"):
        pytest.skip("Macaulay2 is not installed")
    script = 'R = QQ[x,y,z]; y1 = 5; load "a.m2"; load "a.m2"; print(#facets sageComplex)'
    (tmp_path / "run.m2").write_text(script)
    done = subprocess.run(["M2", "--script", "run.m2"], cwd=tmp_path, capture_output=True)
    assert int(done.stdout) == len(facets), done.stderr


LABELS = [
    *range(-1, 6),
    10**15,
    "1",
    " 1",
    "abc",
    "ABC",
    "abc.",
    "a",
    "A",
    "a ",
    "x",
    "x1",
    "v1",
    "v2",
    "v3",
]
LABELS += [
    "source",
    "target",
    "weight",
    "id",
    "from",
    "to",
    "é",
    "f",
    "v",
    "OFF",
    "FACETS",
    (1, "a"),
]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.long(every=11)
def test_what_is_written_reads_back_in_silence(seed, tmp_path):
    rng, written = Random(seed), 0
    for _ in range(40):
        pool = rng.sample(rng.choice([LABELS, LABELS[:8], LABELS[10:-1]]), rng.randint(3, 7))
        sizes = rng.choice([[2], [3], [1, 2, 3]])
        X = ForestComplex(rng.sample(pool, rng.choice(sizes)) for _ in range(rng.randint(1, 6)))
        for name in "a.txt a.csv a.tsv a.g a.json a.top a.m2 a.graph a.hgr a.obj a.json.gz".split():
            format = "table" if name in ("a.graph", "a.hgr", "a.obj") else None
            try:
                write_complex(X, tmp_path / name, format)
            except ValueError as error:
                assert "holds" in str(error) and "json" not in name, X
            else:
                found, said = outcome(tmp_path / name)
                assert (list(found.values()), said) == ([X], "")
                written += 1
    assert written > 150


def test_only_a_doubtful_file_is_marked(tmp_path):
    for facets, marked in (([("abc", "d")], False), ([("abc", "ABC")], True), ([("1", 2)], False)):
        write_complex(facets, tmp_path / "a.json")
        assert ("sage-forests format" in json.loads((tmp_path / "a.json").read_text())) == marked


@pytest.mark.parametrize("vertices", [8, 40], ids=["on flushing", "on writing"])
def test_a_full_disk_leaves_the_old_file_and_no_draft(vertices, tmp_path):
    (path := tmp_path / "complex.txt").write_text("1 2\n")
    X, limits = forest_complexes.Complete(vertices, 2), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError, match="complex.txt"):
            write_complex(X, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "1 2\n"
