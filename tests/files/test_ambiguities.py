"""A file with two readings is refused with the argument for each, and a clean one is read."""

from itertools import combinations
from random import Random

import pytest
from outcomes import advice_in, complexes_read, graph_read

from sage_forests import ForestComplex, read_complex, read_graph, write_complex

SIX = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5)]
FAR = [tuple(v + 10 for v in face) for face in combinations(range(5), 3)]
WORDS = [("ann", "bob"), ("bob", "cy"), ("cy", "ann")]
PEOPLE = [("Ann Lee", "Bob Ray"), ("Bob Ray", "Cy Young"), ("Cy Young", "Ann Lee")]
RING = [(f"n{'abcdefghijklmn'[k]}x", f"n{'bcdefghijklmna'[k]}x") for k in range(14)]


def table(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


# The rows of the file, its separator, and the facets that are meant. The other reading takes the rows as they are.
TWO_READINGS = [
    ([(5, 6), *SIX], " ", SIX),
    ([(6,), *SIX], " ", SIX),
    ([(2,), (10,), *FAR], " ", FAR),
    ([(10, 5), *FAR], " ", FAR),
    ([("hero", "comic"), *WORDS], ",", WORDS),
    ([("hero", "comic"), *RING], ",", RING),
    ([("My", "small", "network"), *WORDS], " ", WORDS),
    ([(k, *face) for k, face in enumerate(FAR)], ",", FAR),
    ([(3, *face) for face in FAR], " ", FAR),
    ([(2, *face) for face in FAR] + [(1, 20, 21)], " ", [*FAR, (20, 21)]),
    ([*FAR, (20, 21, -1)], " ", [*FAR, (20, 21)]),
    ([*SIX, ("Total", 22)], ",", SIX),
    ([*SIX, (13, 22)], ",", SIX),
    ([*SIX, (-1,)], " ", SIX),
    ([*WORDS, ("END",)], " ", WORDS),
    ([*WORDS, (3, "edges")], " ", WORDS),
    ([(*face, -1) for face in [*FAR, (20, 21)]], " ", [*FAR, (20, 21)]),
    ([(f"f{k}", *face) for k, face in enumerate(WORDS, 1)], ",", WORDS),
    ([(a, "likes", b) for a, b in WORDS], " ", WORDS),
    ([(*edge, k) for k, edge in enumerate(WORDS)], " ", WORDS),
]


@pytest.mark.parametrize(("rows", "separator", "meant"), TWO_READINGS, ids=range(len(TWO_READINGS)))
def test_each_argument_gives_its_reading(rows, separator, meant, write):
    found, said = complexes_read(path := write(table(rows, separator)))
    assert not found and ", line " in said
    first, second = advice_in(said)
    assert read_complex(path, **first) == ForestComplex(meant)
    # The literal reading may have a second doubt, as a word among numbers is.
    found, said = complexes_read(path, **second)
    literal = found.get("sample") or read_complex(path, **second | advice_in(said)[-1])
    assert literal == ForestComplex(rows)


@pytest.mark.parametrize(
    ("text", "words", "mended", "size"),
    [
        ("123\n234\n", "one label on each line", "1 2 3\n2 3 4\n", 2),
        ("123, 124, 134\n", "without separators", "1 2 3\n1 2 4\n1 3 4\n", 3),
        ("{123, 124, 134}\n", "without separators", "{1 2 3}\n{1 2 4}\n{1 3 4}\n", 3),
        ("abc abd acd\n", "without separators", "a b c\na b d\na c d\n", 3),
        ("F1 = {a,b,c}\nF2 = {a,b,d}\n", "may be a list", "{a,b,c}\n{a,b,d}\n", 2),
        (table(PEOPLE), "'Ann Lee' may be one", table(map('"{}"'.format, p) for p in PEOPLE), 3),
        ("a b c, b c d, c d e\n", "several vertices", "a b c\nb c d\nc d e\n", 3),
        ("1-2 2-3 3-1\n", "several vertices", "1 2\n2 3\n3 1\n", 3),
        ("a, b, c.\nb, c, d.\n", "'c.' may be a vertex with more", "a, b, c\nb, c, d\n", 2),
        ("a, b and c\nb, c and d\n", "'b and c' may be", "a, b, c\nb, c, d\n", 2),
        ("Bonn Mainz\nMAINZ Trier\n", "the vertex 'Mainz'", "Bonn Mainz\nMainz Trier\n", 2),
        ("1 2 root\n2 3\n1 3\n", "'root' may be a remark", "1 2 # root\n2 3\n1 3\n", 3),
        ("a,b #1\nb,c #2\nc,a #3\n", "and a comment", "a,b # 1\nb,c # 2\nc,a # 3\n", 3),
        ("#a,b\nb,#a\nb,c\n", "'#a' may be a vertex", "u,v\n#a,b\nb,#a\nb,c\n", 2),
        ("Rome New York\nRome Oslo\n", "'New York' may be one", '"New York" Rome\nRome Oslo\n', 2),
        ("1 2 3\n2 1\n3 1 4\n4 3\n", "lists of neighbours", "1 2\n1 3\n3 4\n", 3),
        ("0 1 2\n1 0 3\n2 3 0\n", "a matrix", "0 1\n", 1),
        ('[["Bonn", "BONN"]]', "may be one vertex", '[["Bonn"]]', 1),
    ],
)
def test_a_reading_that_needs_an_edit(text, words, mended, size, write):
    said = complexes_read(path := write(text))[1]
    assert words in said and complexes_read(path, **advice_in(said)[-1])[0]
    assert len(read_complex(write(mended)).facets()) == size


def test_tuples_as_vertices_or_as_facets(write):
    path = write("[[(0, 1), (1, 2)], [(5, 6)]]")
    advice = advice_in(complexes_read(path)[1])
    assert [len(complexes_read(path, **given)[0]) for given in advice] == [1, 2]


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("from,to,km\nA,B,2\nB,C,3\nA,C,5\n", [31, 3]),
        ("km,town,next town\n2,A,B\n3,B,C\n5,A,C\n", [31, 3]),
        ("p,q,r\n1,2,2\n2,3,3\n1,3,5\n", [31, 3]),
        ("1 2 2 1999\n2 3 3 2000\n1 3 5 2001\n", [31, 3]),
        ("5 6\n" + table(SIX), [11, 11]),
        ("hero,comic\n" + table(WORDS, ","), [3, 3]),
        ("a -> b\nb -> c\nc -> a\n", [3, 1]),
        ("g1 pp g2\ng2 pp g3\ng3 pd g1\n", [3, 1]),
        ("u,v,weight\na,b,2\nb,c,3\nTotal,x,5\n", [6, 30]),
        ("from,to,travel time\nA,B,2\nB,C,3\nA,C,5\n", [31, 3]),
        ("u,v,label\nA,B,2\nB,C,3\nA,C,5\n", [31, 3]),
        ("u,v,weight_kg,weight_g\nA,B,2,2000\nB,C,3,3000\n", [6, 6_000_000]),
        ("ann likes tea\nbob likes jam\n", [1, 1]),
        ("u,v,directed\n1,2,1\n2,1,0\n2,3,1\n", [0, 2]),
        ("# Undirected, originally directed\n1 2\n2 3\n", [0, 1]),
        ("u,v,Type\n1,2,Directed\n2,1,Undirected\n2,3,Directed\n", [0, 2]),
    ],
)
def test_the_two_readings_of_an_edge_list(text, counts, write):
    G, said = graph_read(path := write(text))
    graphs = [read_graph(path, **given) for given in advice_in(said)]
    found = [0 if G.is_directed() else ForestComplex(G).tree_number() for G in graphs]
    assert G is None and found == counts and graphs[0] != graphs[1]


def clean_table(rng):
    """Ten or more different rows, with no title, header or remark."""
    size, sizes = rng.randint(7, 40), rng.choice([[2], [2], [3], [3], [4], [2, 3], [2, 3, 4]])
    spell = rng.choice(
        [
            str,
            str,
            lambda v: str(v + 1),
            lambda v: f"v{v}",
            lambda v: "".join(Random(v).choices("abdeiklmos", k=5)),
        ]
    )
    count, rows = rng.randint(10, min(size * (size - 1) // 2, 60)), {}
    while len(rows) < count:
        row = rng.sample(range(size), rng.choice(sizes))
        rows[frozenset(row)] = row
    rows = list(rows.values()) if rng.random() < 0.5 else sorted(map(sorted, rows))
    return [list(map(spell, row)) for row in rows]


def test_clean_tables_are_all_but_never_refused(write):
    rng, refused = Random(1), []
    for _ in range(3000):
        rows = clean_table(rng)
        path = write(table(rows, rng.choice(" ,;\t|")))
        found, said = complexes_read(path)
        if found:
            assert set(map(str, found["sample"].vertices())) == {v for row in rows for v in row}
        if {len(row) for row in rows} == {2}:
            G, refusal = graph_read(path)
            assert G is None or G.size() == len(rows)
            said += refusal
        refused += [said] * bool(said)
    assert len(refused) < 9, refused


@pytest.mark.parametrize("suffix", ["txt", "csv", "tsv", "g", "json"])
def test_what_is_written_reads_back_however_it_looks(suffix, tmp_path):
    for rows in (
        *(case[0] for case in TWO_READINGS),
        [(1,), (2,)],
        [("Bonn", "BONN")],
        [("u", "v")],
    ):
        write_complex(rows, path := tmp_path / f"a.{suffix}")
        assert read_complex(path) == ForestComplex(rows)


@pytest.mark.parametrize(
    "line", ["a b " + "{'a': " * 20_000, "a," * 200, '"a",' * 200 + "?", " #" * 20_000], ids=len
)
def test_lines_on_which_a_pattern_could_backtrack_without_end(line, write):
    assert not complexes_read(write(line))[0] and len(graph_read(write(line))[0] or ()) < 3


@pytest.mark.parametrize("names", [("e", "e", "e"), ("e1", "e2", "e3")])
def test_a_name_before_two_numbers_may_be_that_of_the_edge(names, write):
    edges = [(1, 2), (1, 3), (2, 3)]
    found, said = graph_read(
        path := write(table((n, *e) for n, e in zip(names, edges, strict=True)))
    )
    assert not found
    first, second = (read_graph(path, **advice) for advice in advice_in(said))
    assert list(first.edges(sort=True, labels=False)) == edges and set(names) < set(second)


@pytest.mark.parametrize(
    "amount", ["{}%", "${}", "{} km", "{}.5 km/h", "{} €", "({})", "weight={}"]
)
def test_weights_with_a_unit_are_no_remarks(amount, write):
    path = write(f"a,b,{amount.format(5)}\nb,c,{amount.format(7)}\n")
    with pytest.raises(ValueError, match="line 1: the weight .* is no number.*weight=False"):
        read_graph(path)
    assert list(read_graph(path, weight=False).edges(sort=True)) == [("a", "b", 1), ("b", "c", 1)]


def test_the_weight_is_no_entry_of_an_inner_dictionary(write):
    path = write("a b {'pipe': {'size': {}, 'weight': 5}, 'weight': 2}\nb c {'weight': 3}\n")
    assert list(read_graph(path).edges(sort=True)) == [("a", "b", 2), ("b", "c", 3)]


@pytest.mark.parametrize(
    "text",
    [
        "| from | to |\n|---|--:|\n| 15 | 16 |\n| 16 | 17 |\n",
        "+------+----+\n| from | to |\n+------+----+\n|   15 | 16 |\n|   16 | 17 |\n+------+----+\n",
        "from  to\n----  --\n15    16\n16    17\n",
        "    0   1\n0  15  16\n1  16  17\n",
        "  V1 V2\n1 15 16\n2 16 17\n",
    ],
    ids=["markdown", "database", "underlined", "pandas", "R"],
)
def test_a_printed_table_reads_like_a_saved_one(text, write):
    assert read_complex(write(text)) == ForestComplex([(15, 16), (16, 17)])
    assert list(read_graph(write(text)).edges(sort=True)) == [(15, 16, 1), (16, 17, 1)]


def test_a_short_facet_that_is_aligned_to_the_right_is_no_header(write):
    assert len(read_complex(write("  7 8\n1 3 4\n2 5 6\n")).facets()) == 3


def test_a_rule_among_the_rows_may_part_two_complexes(write):
    with pytest.raises(ValueError, match="line 3: '----' is not a vertex"):
        read_complex(write("1 2\n2 3\n----\n1 4\n"))


@pytest.mark.parametrize("mark", [-1, 0])
def test_a_last_loop_at_a_new_vertex_may_mark_the_end(mark, write):
    found, said = graph_read(path := write(table([*SIX, (mark, mark)])))
    assert not found
    assert [mark in read_graph(path, **advice) for advice in advice_in(said)] == [False, True]


@pytest.mark.parametrize("line", ["{}: {}", "{} {}: {}", "{} {}:{}", "{},{} {}", "{}-{} {}"])
@pytest.mark.parametrize("edges", [[(1, 2), (2, 3), (3, 1)], WORDS], ids=["numbers", "words"])
def test_a_second_separator_does_not_slip_into_the_labels(line, edges, write):
    found, said = graph_read(path := write("".join(line.format(*e, 7) + "\n" for e in edges)))
    assert not found and ", line 1: " in said
    assert read_graph(path, **advice_in(said)[-1]).size() == 3


@pytest.mark.parametrize("line", ["{},{};", "{}\t{};", "'{}','{}'", "'{}', '{}'", "'{}';'{}'"])
@pytest.mark.parametrize("edges", [SIX, WORDS], ids=["numbers", "words"])
def test_lines_as_programs_print_them(line, edges, write):
    path = write("".join(line.format(*edge) + "\n" for edge in edges))
    assert read_complex(path) == ForestComplex(edges)
    assert set(map(frozenset, read_graph(path).edges(sort=False, labels=False))) == set(
        map(frozenset, edges)
    )


@pytest.mark.parametrize(
    "edge",
    [
        ("a", "a'"),
        ("'s-Hertogenbosch", "Land's End"),
        ("'t Zand", "Jones'"),
        ("GO:1", "GO:2"),
        ("Rocky", "Rocky 2"),
        ("Trinidad and Tobago", "Peru"),
        ("Caf&eacute;", "Bar"),
        ("0-1", "1-0"),
    ],
)
def test_marks_that_belong_to_their_labels(edge, write):
    assert set(read_graph(write(table([edge, edge[::-1]], ",")))) == set(edge)


def test_an_edge_behind_two_slashes_may_be_a_comment(write):
    with pytest.raises(ValueError, match="line 2: '//c' may be a comment"):
        read_graph(write("a b\n//c d\nb c\n"))


def test_a_second_table_is_not_taken_for_more_edges(write):
    path = write("from,to\n" + table(WORDS, ",") + "\nid,name\nann,Ann Lee\nbob,Bob Ray\n")
    found, said = graph_read(path)
    assert not found and "line 6: " in said
    assert [read_graph(path, **advice).size() for advice in advice_in(said)] == [3, 6]


def test_numbered_lines_are_not_taken_for_weighted_edges(write):
    path = write("1. 4 5\n2. 5 6\n")
    edges = read_graph(path, **advice_in(graph_read(path)[1])[0]).edges(sort=True)
    assert list(edges) == [(4, 5, 1), (5, 6, 1)]
    facets = read_complex(path, **advice_in(complexes_read(path)[1])[0])
    assert facets == ForestComplex([(4, 5), (5, 6)])


@pytest.mark.parametrize(
    "rows",
    [
        [("Ann", "Bob", "Cy"), ("Bob", "Cy", "Dee"), ("Dee", "Eve")],
        [("Ann", "Bob", name) for name in ("Cy", "Dee", "Eve", "Fay", "Gus")],
        [("t1", "t2", "t3"), ("t2", "t3", "t4")],
        [("a", "o", "b"), ("b", "o", "c")],
        [(123, 124, 134), (123, 124, 234)],
    ],
)
def test_clean_tables_that_resemble_doubtful_ones(rows, write):
    assert read_complex(write(table(rows))) == ForestComplex(rows)


def test_a_labelled_matrix_of_two_rows_is_no_edge_list(write):
    with pytest.raises(ValueError, match="may be a matrix"):
        read_graph(write(",a,b\na,0,1\nb,1,0\n"))
