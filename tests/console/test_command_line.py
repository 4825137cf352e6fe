"""``python -m sage_forests``."""

import pytest
from examples import DATA, run_python

from sage_forests.console import report
from sage_forests.console.command_line import main


def test_the_default_report():
    result = run_python("-m", "sage_forests")
    assert (result.returncode, result.stderr) == (0, "")
    for part in (
        "tree number: 4",
        "(x^2 + 6*x + 4)^3",
        "H_1 = C2",
        "orientations: 2, with signs + +",
    ):
        assert part in result.stdout


def test_bad_input_ends_the_process_with_one_line():
    result = run_python("-m", "sage_forests", "--no-such-flag")
    assert result.returncode == 2 and result.stdout == "" and result.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        ("Torus", "tree number: 14"),
        ("simplicial_complexes.Sphere(3)", "tree number: 5"),
        ("complete:6,2", "tree number: 46656"),
        ("CompleteColorful([2,2,2])", "tree number: 8"),
        ("Hypercube(3, 1)", "tree number: 384"),
        (str(DATA / "hypertree_18.txt"), "tree number: 16"),
    ],
)
def test_names_and_files(argument, expected, capsys):
    assert main([argument]) == 0
    assert expected + "\n" in capsys.readouterr().out


def test_k3_surface(triangulations, capsys):
    assert main([str(triangulations / "K3_16")]) == 0
    assert "tree number: 288\n" in capsys.readouterr().out


def test_choosing_by_name(tmp_path, capsys):
    path = tmp_path / "two"
    path.write_text("a=[[1,2]]\nb=[[1,2],[2,3],[1,3]]\n")
    assert main([str(path)]) == 2 and "choose one by name" in capsys.readouterr().err
    assert main([str(path), "--name", "b"]) == 0 and "tree number: 3\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("Tourus", "did you mean Torus"),
        ("no/such/file", "neither a file nor"),
        ("Complete", "cannot build"),
        ("Complete(2,5)", "at least 6"),
        ("Complete(1000,9)", "needs about"),
        ("Sphere(print(1))", "must be numbers"),
        ("Sphere(-1)", "no vertex"),
        (str(DATA), "directory"),
        (str(DATA / "format_1" / "objects.sobj"), "use load()"),
    ],
)
def test_bad_input(argument, message, capsys):
    assert main([argument]) == 2
    output = capsys.readouterr()
    assert output.out == "" and output.err.count("\n") == 1 and message in output.err


def test_a_large_part_is_left_out_until_it_is_asked_for(monkeypatch, capsys):
    monkeypatch.setattr(report, "_LARGEST_RANK", 5)
    main([])
    assert "polynomial: left out" in (text := capsys.readouterr().out) and "--full" in text
    main(["--full"])
    assert "left out" not in capsys.readouterr().out


def test_a_part_that_does_not_end_is_stopped(monkeypatch, capsys):
    def endless(*arguments):
        while True:
            pass

    monkeypatch.setattr(report, "SECONDS_PER_PART", 2)
    monkeypatch.setattr(report, "_polynomial", endless)
    assert main([]) == 0
    assert "polynomial: left out" in (text := capsys.readouterr().out) and "H_1 = C2" in text


def test_the_report_says_what_was_read(tmp_path, capsys):
    path = tmp_path / "edges.csv"
    path.write_text("A triangle\nu,v,weight\n1,2,7\n2,3,8\n1,3,9\n")
    assert main([str(path)]) == 2 and "column 'weight'" in capsys.readouterr().err
    for flags in (
        ["--columns", "u,v"],
        ["--columns", ":2"],
        ["--columns", "0,1", "--header-lines", "2"],
    ):
        assert main([str(path), *flags]) == 0
        text = capsys.readouterr().out
        assert "format: a table" in text and "tree number: 3\n" in text
        assert "skipped: line 1, 'A triangle'\nskipped: line 2, 'u,v,weight'\n" in text
    assert main([str(path), "--format", "table"]) == 0 and "dimension: 2" in capsys.readouterr().out
    assert main([str(DATA / "files" / "pandas_noindex.csv"), "--header", "--full"]) == 0
    assert "top faces: 10\n" in capsys.readouterr().out
    path.write_text("u,v\nОмск,Тверь\nИтого,1\n", "cp1251")
    assert main([str(path), "--encoding", "cp1251", "--footer", "1"]) == 0
    assert "top faces: 1\n" in capsys.readouterr().out
