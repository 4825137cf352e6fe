"""Reading facet lists: every ordinary spelling, and a clear refusal for the rest."""

import json

import pytest
from examples import MOEBIUS, grid_surface
from spellings import SPELLINGS

from sage_forests import ForestComplex, read_complex, read_complexes
from sage_forests.files import source

NUMBERS = ForestComplex([(1, 2, 3), (2, 3, 4), (4, 5), (1, 5, 10)])
WORDS = ForestComplex([("Köln", "Bonn", "Trier"), ("Bonn", "Trier", "Mainz"), ("Mainz", "Köln")])

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_in_every_encoding(spelling, write):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
        for line_end in ("\n", "\r\n", "\r"):
            path = write(SPELLINGS[spelling].replace("\n", line_end), encoding=encoding)
            X = read_complex(path)
            assert isinstance(X, ForestComplex) and X == NUMBERS, (encoding, line_end)


@pytest.mark.parametrize(
    "text",
    [
        "Köln Bonn Trier\nBonn Trier Mainz\nMainz Köln\n",
        "Köln;Bonn;Trier\nBonn;Trier;Mainz\nMainz;Köln;\n",
        "{Köln Bonn Trier}\n{Bonn Trier Mainz} {Mainz Köln}\n",
        "{{Köln, Bonn, Trier}, {Bonn, Trier, Mainz}, {Mainz, Köln}}",
        "[['Köln', 'Bonn', 'Trier'], ['Bonn', 'Trier', 'Mainz'], ['Mainz', 'Köln']]",
        json.dumps(sorted(map(sorted, WORDS.facets()))),
    ],
)
def test_words_as_labels(text, write):
    for encoding in ("utf-8", "utf-16", "latin-1"):
        assert read_complex(write(text, encoding=encoding)) == WORDS


def test_mixed_and_unusual_labels(write):
    assert read_complex(write("1 2 3\n1 2 apex\n2 3 apex\n")) == ForestComplex(
        [(1, 2, 3), (1, 2, "apex"), (2, 3, "apex")]
    )
    assert read_complex(write("New York,Boston\nBoston,-7\n")) == ForestComplex(
        [("New York", "Boston"), ("Boston", -7)]
    )
    assert read_complex(write('[["1", 1], ["a#b", "print(1)"]]'), format="json") == ForestComplex(
        [("1", 1), ("a#b", "print(1)")]
    )
    assert read_complex(write("7\n"), format="table").vertices() == (7,)


def test_several_complexes(write):
    path = write("first=[[1,2],[2,3]]\n\nS^1_#2=[[1,2],\n[2,3],[1,3]]\nlist[3]:=[[5]];\n")
    found = read_complexes(path)
    assert [(name, len(X.facets())) for name, X in found.items()] == [
        ("first", 2),
        ("S^1_#2", 3),
        ("list[3]", 1),
    ]
    assert read_complex(path, "S^1_#2") == found["S^1_#2"]
    with pytest.raises(ValueError, match="'first'.*choose one"):
        read_complex(path)
    with pytest.raises(ValueError, match="none is called 'second'"):
        read_complex(path, "second")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('{"a": [[1,2]], "b": {"facets": [[2,3]]}}', ["a", "b"]),
        ('[{"name": "a", "facets": [[1,2]]}, {"name": "b", "facets": [[2,3]]}]', ["a", "b"]),
        ("[[1,2]]\n[[2,3]]\n", ["1", "2"]),
        ("1 2\n", ["sample"]),
    ],
)
def test_names(text, names, write):
    assert list(read_complexes(write(text))) == names


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("facets:=[[1,2,3],\n[2,3,4],\n[3,4", 3, "cut off"),
        ("facets:=[[1,2,3],\n[2,3,4],\n\n", 2, "cut off"),
        ("a=[[1,2]]\nb=", 2, "cut off"),
        ('[["a","b"],\n["b","c', 2, "never closed"),
        ("{1 2 3}\n{2 3", 2, "cut off"),
        ("1 2\n2 3\n".encode("utf-16")[:-1], 1, "not a text file"),
        ("a=[[1,2,3],\n[2,4,2]]", 2, "repeats the vertex 2"),
        ("1 2 3\n\n4 5 4\n", 3, "repeats the vertex 4"),
        ("[[1,2],\n[2,,3]]", 2, "missing"),
        ("a=[[1,2],\n[2,null]]", 2, "missing"),
        ("a=[[1,2],\n[2,3.5]]", 2, "'3.5' is not a vertex"),
        ("[[1,2],[2,3],\n...]", 1, "outside any facet"),
        ("[[1,2],\n[2,3}]", 2, "still open"),
        ("[[1,2],[2,3]],\n[3,4]]", 2, "closes nothing"),
        ("a=[[1,[2,3]],[1,2]]", 1, "nested too deep"),
        ("[" * 10**5, 1, "nested more than 32"),
        ("[[1..1000000000000]]", 1, "at most 100"),
        ("a=[[1,2]]\na=[[2,3]]\n", 2, "used on line 1"),
        ("1,2,3\n2,,4\n", 2, "a cell is empty"),
        ("1,2,3\n#N/A,3,4\n", 2, "missing"),
        ("1,2,3\n3,4,NA\n4,5,NA\n", 2, "missing"),
        ("1,2;2,3\n", 1, "not a vertex"),
        ("1 2,2 3\n", 1, "one facet a line"),
        ("1 2 3\n2 3 4.5\n", 2, "'4.5' is not a vertex"),
        ("1 2 3.5\n2 3 4\n", 1, "'3.5' is not a vertex"),
        ("{1 2}\n2 3\n", 2, "brackets"),
        ("", 1, "no facets"),
        ("# nothing\n\n", 1, "no facets"),
        (b"\x03\x04\x00\x01binary", 1, "not a text file"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_name_the_line_and_the_cause(content, line, cause, write):
    with pytest.raises(ValueError, match=rf"sample.txt, line {line}: .*{cause}"):
        read_complex(write(content))


def test_no_proper_beginning_of_a_bracketed_file_is_accepted(write):
    text = f"facets:={list(map(list, MOEBIUS))}"
    for end in range(len("facets:"), len(text)):
        with pytest.raises(ValueError, match="line 1"):
            read_complex(write(text[:end]))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    path = tmp_path / "huge"
    with path.open("wb") as stream:
        stream.truncate(source.LARGEST_FILE + 1)
    with pytest.raises(ValueError, match="larger than the limit of 200 MB"):
        read_complex(path)


def test_a_long_file_on_one_line(write):
    facets = grid_surface(60, 60)
    assert read_complex(write(json.dumps(facets))) == ForestComplex(facets)
