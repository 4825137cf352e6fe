"""Edge lists with weights and directions, as people bring them."""

import csv
import gzip
import io
import re
from fractions import Fraction
from random import Random

import networkx
import numpy
import pytest
from examples import DATA, NETWORKS
from outcomes import arguments_in, graph_read
from sage.graphs.digraph import DiGraph
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_forests import ForestCellComplex, ForestComplex, read_complex, read_graph
from sage_forests.files import source

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
with open(NETWORKS / "expected.tsv") as table:
    EXPECTED = {f"{r['file']} {r['arguments']}": r for r in csv.DictReader(table, delimiter="\t")}


def arguments_for(name):
    return arguments_in(EXPECTED[name]["arguments"])


def outcome(path, **arguments):
    """The weighted edges and the vertices; or no graph and the refusal."""
    G, said = graph_read(path, **arguments)
    if G is None:
        return None, said
    assert G.weighted() and not G.allows_loops() and not G.allows_multiple_edges()
    assert all(w.parent() in (ZZ, QQ) for w in G.edge_labels())
    return content(G, G.edges(sort=False), G.is_directed()), said


def content(vertices, edges, directed=False):
    return set(vertices), {(u, v) if directed else frozenset((u, v)): w for u, v, w in edges}


def graph(edges, more=(), directed=False):
    edges = [(u, v, QQ(str(w[0])) if w else 1) for u, v, *w in edges]
    return content({*more, *(v for edge in edges for v in edge[:2])}, edges, directed)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_layouts_of_real_files(name):
    row = EXPECTED[name]
    G, said = graph_read(NETWORKS / row["file"], **arguments_for(name))
    if G is None:
        assert "refuse" in row["count"] and re.search(r"line \d: |this is a", said)
        return
    X = ForestCellComplex(G) if G.is_directed() else ForestComplex(G)
    count = X.tree_number([min(G)] if G.is_directed() else None)
    assert len(G) == int(row["vertices"]) and str(count) in row["count"].split(" or ")


def resaved(text, delimiter, comma=False, padding=0, **options):
    """Open a file with commas or semicolons in a spreadsheet, and save it again."""
    table = csv.reader(text.splitlines(), delimiter=";" if ";" in text else ",")
    stream, marks = io.StringIO(), (".", ",") if comma else (",", ".")
    writer = csv.writer(stream, delimiter=delimiter, **options)
    for row in table:
        cells = [c.replace(*marks) if re.fullmatch(r"\d+[.,]\d+", c) else c for c in row]
        writer.writerow(cells + [""] * padding)
    writer.writerows([[""] * (len(row) + padding)] * padding)
    return stream.getvalue()


ENCODED = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: (text.replace("\n", " \n\n") + "\x1a").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
RESAVED = {
    "semicolons": lambda text: resaved(text, ";", comma=True),
    "a separator line": lambda text: "sep=;\n" + resaved(text, ";", comma=True),
    "tabs": lambda text: resaved(text, "\t"),
    "tabs and decimal commas": lambda text: resaved(text, "\t", comma=True),
    "all in quotes": lambda text: resaved(text, ",", quoting=csv.QUOTE_ALL),
    "quoted decimal commas": lambda text: resaved(text, ",", comma=True),
    "empty cells": lambda text: resaved(text, ",", padding=2),
    "empty cells and tabs": lambda text: resaved(text, "\t", padding=2),
    "capitals": lambda text: re.sub("^.*", lambda m: m[0].upper(), text, count=1),
}


@pytest.mark.parametrize(
    ("name", "form"),
    [(n, f) for n in EXPECTED for f in ENCODED]
    + [(n, f) for n in EXPECTED if ".csv" in n for f in RESAVED],
)
def test_as_windows_and_spreadsheets_save_them(name, form, write):
    path, arguments = NETWORKS / EXPECTED[name]["file"], arguments_for(name)
    saved = write((ENCODED | RESAVED)[form](path.read_text()), path.name)
    assert outcome(saved, **arguments)[0] == outcome(path, **arguments)[0]


PATH = [("a", "b", 2), ("b", "c", 3)]
NUMBERED = [(1, 2, 2), (2, 3, 3)]
PLAIN = [(1, 2), (2, 3)]
# The text, the arguments and the edges.
READ = [
    *((f"{header}\n1,2\n2,3\n", {}, PLAIN) for header in ("FROM,TO", "src,dst", "node_1,node_2", "u,v", "x,y")),
    ("Weight,ToNodeId,FromNodeId\n2,2,1\n3,3,2\n", {"directed": True}, NUMBERED),
    ("start,end,source,target\n9,8,1,2\n7,6,2,3\n", {"weight": False}, PLAIN),
    ("hero,comic,Edge Weight\na,b,2\nb,c,3\n", {}, PATH),
    ("town,next town,km\na,b,2\nb,c,3\n", {"weight": "KM"}, PATH),
    ("km,town,next town\n2,a,b\n3,b,c\n", {"weight": 0}, PATH),
    ("p,q,r\n7,1,2\n8,2,3\n", {"ends": [1, -1], "weight": False}, PLAIN),
    (",source,target,weight\n0,1,2,2\n1,2,3,3\n", {}, NUMBERED),
    ("\tsource\ttarget\tweight\n0\t1\t2\t2\n1\t2\t3\t3\n", {}, NUMBERED),
    ('"from" "to" "weight"\n"1" "a" "b" 2\n"2" "b" "c" 3\n', {}, PATH),
    ("id,a,b\n0,1,2\n1,2,3\n", {}, PLAIN),
    ("source,target,weight\n1,2,2\nsource,target,weight\n2,3,3\n", {}, NUMBERED),
    ("Source,Target\nTarget,Shop\n", {}, [("Target", "Shop")]),
    ("source a 2\na target 3\n", {}, [("source", "a", 2), ("a", "target", 3)]),
    ("u v\nv w\nw u\n", {}, ["uv", "vw", "wu"]),
    ("source\ttarget\tnote\tweight\na\tb\t\t2\nb\tc\tnew\t3\n", {}, PATH),
    ("1\t\t2\t\t2\n2\t\t3\t\t3\n", {}, NUMBERED),
    ('source,target,note,weight\na,b,"two\n# lines",2\nb,c,,3\n', {}, PATH),
    ("My roads\nfrom,to,weight\na,b,2\nb,c,3\n", {}, PATH),
    ("My roads\nfrom,to,weight\na,b,2\nb,c,3\n", {"header": 2}, PATH),
    ("Roads of 1999\n1 2\n2 3\n", {}, PLAIN),
    ("hero,comic\na,b\nb,c\n", {"header": True}, ["ab", "bc"]),
    ("3 2\n1 2 2\n2 3 3\n", {"header": 1}, NUMBERED),
    ("1 2 2 1999\n2 3 3 2000\n", {"weight": 2}, NUMBERED),
    ("1 2 2\n2 3 3\n", {"weight": False}, PLAIN),
    ("1 2 red\n2 3 blue\n", {}, PLAIN),
    ("source,target,weight\n1,2,2,x\n2,3,3,y\n", {}, NUMBERED),
    ("1;2;0,5\n2;3;1.250,5\n", {}, [(1, 2, "1/2"), (2, 3, "2501/2")]),
    ("a;b;1,500\n", {}, [("a", "b", "3/2")]),
    ('a,b,"1,500"\nb,c,0.5\n', {}, [("a", "b", 1500), ("b", "c", "1/2")]),
    ("1 2 1e-400\n2 3 -2/6\n3 4 +.5\n4 5 0\n", {},
     [(1, 2, QQ(10) ** -400), (2, 3, "-1/3"), (3, 4, "1/2"), (4, 5, 0)]),
    ("1.0e+00 2.0e+00 2.5e-01\n", {}, [(1, 2, "1/4")]),
    ("source,target\n0704.0001,0704.0002\n", {}, [("0704.0001", "0704.0002")]),
    ("@ann http://b.example/x\n@ann c:d\n", {}, [("@ann", "http://b.example/x"), ("@ann", "c:d")]),
    ("1 2 2\n2 1 2\n3 2 3\n2 3 3\n3 3 9\n", {}, NUMBERED),
    ("1 2 2\n2 1 5\n", {}, [(1, 2, 7)]),
    ("1 2\n2 1\n2 3\n", {}, [(1, 2, 2), (2, 3)]),
    ("1 2\n2 1\n1 2\n2 1\n", {}, [(1, 2, 4)]),
    ("1 2 2\n2 1 2\n1 2 0.1\n", {"directed": True}, [(1, 2, "21/10"), (2, 1, 2)]),
    ("% bip unweighted\n1 1\n1 2\n", {}, [(("left", 1), ("right", k)) for k in (1, 2)]),
    ("source,target\n#a,b\na,c\n# b,c\n", {}, [("#a", "b"), "ac"]),
    ("#FromNodeId\tToNodeId\n1\t2\n2\t3\n", {}, PLAIN),
    ("a b {'capacity': 2, 'weight': 9}\nb c {'capacity': 3}\n", {"weight": "capacity"}, PATH),
    ("a,b,\"{'x': [1, {2: 3}], 'weight': 2}\"\nb,c,{\"weight\": np.int64(3)}\n", {}, PATH),
    ("u,v,weight,more\na,b,2,{'x': 1}\nb,c,3,{'weight': 9}\n", {}, PATH),
    ("u,v,more,weight\na,b,\"{'x': 1}\",2\nb,c,{},3\n", {}, PATH),
    ('a,b,"{""weight"": 2}"\nb,c,"{""weight"": 3}"\n', {}, PATH),
    ("# made with {'weight': 7}\n1 2\n2 3\n", {}, PLAIN),
    ("a b 2 {}\nb c 3 {}", {}, PATH),
    ("a;\tb;\t2\nb;\tc;\t3\n", {}, PATH),
    ("a,b\nb,c ", {}, ["ab", "bc"]),
    ("a b 1.500\nb c 1.000.000\n", {}, [("a", "b", 1500), ("b", "c", 10**6)]),
    ("a b {'colour': 'red'}\nb c {}\n", {}, ["ab", "bc"]),
    ("source,target,tag,weight\na,b,#x,2\nb,c,#N/A,3\n", {}, PATH),
    ("p,q\nAsh,Elm\nASH,Elm\n", {"ends": ("p", "q")}, [("Ash", "Elm"), ("ASH", "Elm")]),
    ("from,to,Weight [m]\n1,2,2\n2,3,3\n", {}, NUMBERED),
    ("% sym positive\n1 2 2 1999\n2 3 3 2000\n", {}, NUMBERED),
    ("1 2 0,5\n2 3 1,5\n", {}, [(1, 2, "1/2"), (2, 3, "3/2")]),
    ("a b\tc\t2\n", {}, [("a b", "c", 2)]),
    ("1\t2 2\n2\t3 3\n", {}, NUMBERED),
    *((f"# from to {name}\n1 2 2\n2 3 3\n", {}, NUMBERED) for name in ("weight", "km", "")),
    ("# from to time\n1 2 2\n2 3 3\n", {"weight": "time"}, NUMBERED),
    ("# from to time\n1 2 2\n2 3 3\n", {"header": False}, NUMBERED),
    ("# graph with weights\n1 2 2\n2 3 3\n", {}, NUMBERED),
    ("# Undirected graph\n1 2\n2 3\n", {}, PLAIN),
    *((f"# {words}\n1 2\n2 3\n", {}, PLAIN) for words in (
        "directed: false", '"directed": false', "Directed? No", "This is not a directed graph",
        "films directed by Lang", "for a force directed layout",
    )),
    ("from,to,directed\n1,2,FALSE\n2,3,FALSE\n", {}, PLAIN),
    ("# cut from a directed graph\nfrom,to,type\n1,2,Undirected\n2,3,Undirected\n", {}, PLAIN),
    ("from,to,undirected\n1,2,yes\n2,3,yes\n", {}, PLAIN),
    ("from,to,weight,is_directed\n1,2,2,0\n2,3,3,0\n", {}, NUMBERED),
    ("directed ran\nran directed\n", {}, [("directed", "ran")]),
    ("u,v,weight_class,more\na,b,7,{'weight': 2}\nb,c,8,{'weight': 3}\n", {}, PATH),
    ('"Ann Lee" "Bob Ray" 1\n' * 4 + '"Cy Young" "Dee Fox" 2\n', {"header": False},
     [("Ann Lee", "Bob Ray", 4), ("Cy Young", "Dee Fox", 2)]),
    ("from,to,weight_rank,weight\n1,2,7,2\n2,3,8,3\n", {}, NUMBERED),
    ("from,to,weight_class,start_time\n1,2,7,2\n2,3,8,3\n", {}, PLAIN),
]  # fmt: skip


@pytest.mark.parametrize(("text", "arguments", "edges"), READ, ids=[c[0] for c in READ])
def test_what_is_read(text, arguments, edges, write):
    assert outcome(write(text), **arguments) == (
        graph(edges, directed=arguments.get("directed")),
        "",
    )


@pytest.mark.parametrize(
    "text",
    [
        (NETWORKS / "says_directed.csv").read_text(),
        (NETWORKS / "says_asym.konect").read_text(),
        "# Directed graph: roads\n1 2\n2 3\n3 1\n",
        "# Directed graph (each unordered pair of nodes is saved once)\n1 2\n2 3\n3 1\n",
        "# is_directed = True\n1 2\n2 3\n3 1\n",
        "# A digraph\n1 2\n2 3\n3 1\n",
        "# Directed: no loops\n1 2\n2 3\n3 1\n",
        "u,v,directed\n1,2,1\n2,3,1\n3,1,1\n",
        "u,v,undirected\n1,2,False\n2,3,False\n3,1,False\n",
        "A directed network\n1 2\n2 3\n3 1\n",
    ],
)
def test_a_file_that_says_it_is_directed(text, write):
    assert type(D := read_graph(write(text))) is DiGraph and D.is_strongly_connected()
    assert read_graph(write(text), directed=False) == D.to_undirected()


def test_a_loop_leaves_its_vertex(write):
    assert outcome(write("1 2\n7 7\n")) == (graph([(1, 2)], more=[7]), "")


REFUSED = [
    ("1 2 7\n2 3\n3 4 8\n", {}, "line 2: the weight is missing"),
    ("1 2\n2 3 7\n3 4 8\n", {}, "line 1: .*(the weight is missing|counts)"),
    ("1 2 7\n2 3 nan\n3 4 8\n", {}, "line 2: the weight 'nan' is no number"),
    ("a b x\nb c 3\na c 4\n", {}, "line 1: the weight 'x' is no number"),
    ("source\ttarget\tweight\tbook\na\tb\t\t5\n", {}, "line 2: the weight is missing"),
    ("source,target,weight\na,b,50%\n", {}, "line 2: the weight '50%' is no number"),
    ("source,target,weight\na,b,1/0\n", {}, "no number"),
    ("source,target,weight\na,b,1e999999999\n", {}, "no number"),
    ('a,b,2\nb,c,"1,500"\n', {}, "line 2: .*decimals or thousands"),
    ("a;b;0,5\nb;c;0.5\n", {}, "line 2: the weight '0.5' is no number"),
    ("a b {'weight': 2}\nb c {}\n", {}, "line 2: the weight is missing"),
    ("a b {'weight': 2 + 2}\n", {}, r"'2 \+ 2' is no number"),
    ("a b {'weight': __import__('os').getpid()}\n", {}, "is no number"),
    ("a b {'weight': }\n", {}, "line 1: .* is no number"),
    ("a b {'weight': 2}\n", {"weight": "cost"}, "no dictionary has the key 'cost'"),
    ("1 2\n3\n", {}, "line 2: an end of the edge is missing"),
    ("source,target,weight\na,,2\n", {}, "line 2: an end of the edge is missing"),
    ("1,2\n2,NA\n", {}, "line 2: an end of the edge is missing: found 'NA'"),
    (
        "source,target\n1,2\n#DIV/0!,2\n",
        {},
        "line 3: an end of the edge is missing: found '#DIV/0!'",
    ),
    ("a,b,2\nb,c,#N/A\n", {}, "line 2: the weight '#N/A' is no number"),
    ("0.5 1 2\n", {}, "'0.5' is a number.*ends="),
    ('a,"b\nc,d\n', {}, "line 1: a quotation is never closed"),
    ("", {}, "no edges"),
    ("Source,Target\n", {}, "no edges"),
    ("[[1, 2], [2, 3]]", {}, "JSON, not an edge list; use read_complex"),
    ("graph G {\n a -- b\n}\n", {}, "DOT, not an edge list"),
    ("a,b\n1,2\n", {"ends": ("a", "c")}, r"no column 'c': the header has \['a', 'b'\]"),
    ("1 2\n", {"weight": "w"}, "no column 'w': no header was found"),
    ("1 2\n", {"weight": 2}, "no column 2"),
    ("1 2 3\n", {"ends": (0, 1), "weight": 1}, "different columns"),
    ("1 2\n", {"ends": "ab"}, "two columns, not 'ab'"),
    ("1 2\n", {"ends": (0, 1.5)}, "not 1.5"),
    ("1 2\n", {"weight": True}, "not True"),
    ("1 2\n", {"directed": "no"}, "not 'no'"),
    ("1 2\n", {"header": -1}, "not -1"),
]


@pytest.mark.parametrize(("text", "arguments", "message"), REFUSED, ids=[c[0] for c in REFUSED])
def test_what_is_refused(text, arguments, message, write):
    with pytest.raises(ValueError, match=message):
        read_graph(write(text), **arguments)


def test_other_tables_and_the_limit_on_the_size(monkeypatch):
    assert "METIS" in outcome(DATA / "files" / "metis.graph")[1]
    monkeypatch.setattr(source, "LARGEST_FILE", 10)
    assert "larger than the limit" in outcome(NETWORKS / "gephi.csv")[1]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("kind", [int, float, numpy.float64, Fraction])
def test_what_networkx_writes(kind, delimiter, tmp_path):
    rng, G = Random(1), networkx.gnm_random_graph(9, 20, seed=1)
    for u, v in G.edges:
        G.add_edge(u, v, note="it's, {here}; # 1", weight=kind(Fraction(rng.randint(1, 99), 10)))
    edges = [(u, v, Fraction(str(w))) for u, v, w in G.edges(data="weight")]
    for save in (networkx.write_edgelist, networkx.write_weighted_edgelist):
        save(G, tmp_path / "edges", delimiter=delimiter)
        assert outcome(tmp_path / "edges") == (graph(edges), "")


def test_a_quoted_line_break_is_part_of_its_cell(write):
    X = read_complex(write('Source,Target\n"New\nYork",b\nb,c\n'))
    assert X == ForestComplex([("New\nYork", "b"), ("b", "c")])


PIECES = [
    *'"""  ,,;;\t\t\n\n\n#%{}:.-\'',
    "a",
    "b c",
    "1",
    "2",
    "0.5",
    "1,5",
    "weight",
    "source",
    "target",
]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.long(every=3)
def test_any_text_gives_a_graph_or_a_value_error(seed, write):
    rng, graphs = Random(seed), 0
    for _ in range(500):
        text = (NETWORKS / EXPECTED[rng.choice(list(EXPECTED))]["file"]).read_text()
        for _ in range(rng.randint(1, 4)):
            k = rng.randrange(len(text) + 1)
            text = text[:k] + rng.choice(PIECES) + text[k + rng.randint(0, 3) :]
        arguments = rng.choice(
            [{}, {}, {"header": 1}, {"weight": 2}, {"ends": ("source", "target")}]
        )
        graphs += outcome(write(text), **arguments)[0] is not None
    assert 50 < graphs < 450


WEIGHTED = [(1, 2, 5), (2, 3, 7), (1, 3, 2), (3, 4, 9)]
WEIGHTED_ROWS = "".join(f"{u} {v} {w}\n" for u, v, w in WEIGHTED)


@pytest.mark.parametrize(
    "comment",
    [
        "source -> target",
        "u -- v",
        "format: source target",
        "u → v",
        "from - to",
        "i <-> j",
        "a b c",
    ],
)
@pytest.mark.parametrize("arguments", [{}, {"weight": 2}, {"ends": (0, 1)}, {"header": False}])
def test_a_comment_that_names_no_columns_changes_nothing(comment, arguments, write):
    assert outcome(write(f"# {comment}\n{WEIGHTED_ROWS}"), **arguments) == (graph(WEIGHTED), "")


@pytest.mark.parametrize("comment", ["source target weight", "u v cost", "from,to,km", "v u wt"])
def test_a_comment_that_agrees_with_the_plain_reading_draws_no_warning(comment, write):
    assert outcome(write(f"# {comment}\n{WEIGHTED_ROWS}")) == (graph(WEIGHTED), "")


@pytest.mark.parametrize(
    ("comment", "arguments"),
    [
        ("weighted u v", {"weight": 2}),
        ("weighted u v", {"weight": -1}),
        ("weight u v", {"ends": (0, 1)}),
    ],
)
def test_arguments_win_over_comments(comment, arguments, write):
    assert outcome(write(f"# {comment}\n{WEIGHTED_ROWS}"), **arguments) == (graph(WEIGHTED), "")


@pytest.mark.parametrize(
    "text",
    [
        ",k1,k2,k3,k4\nr1,1,0,1,0\nr2,0,1,1,0\nr3,1,1,0,1\n",
        "who,k1,k2,k3\nr1,1,0,1\nr2,0,1,1\n",
        "1,0,1,0\n0,1,1,0\n1,1,0,1\n",
        "0 2 5\n2 0 3\n5 3 0\n",
        "2 -1 -1\n-1 3 -2\n-1 -2 4\n",
        "0 1 2 0.5\n0 0 2 1\n1 3 0 0\n2 1 1 0\n",
        "\ta\tb\tc\na\t0\t2\t5\nb\t2\t0\t3\nc\t5\t3\t0\n",
        ",0,1,2\n0,0,1,1\n1,1,0,1\n2,1,1,0\n",
    ],
)
def test_a_matrix_is_refused(text, write):
    assert "may be a matrix" in outcome(write(text))[1]


@pytest.mark.parametrize(
    "text",
    ["0 1 1\n1 0 1\n", ",source,target,weight\n0,0,1,1\n1,1,0,1\n", "a,b,weight\n0,1,1\n1,0,1\n"],
)
def test_an_edge_list_of_zeros_and_ones_is_no_matrix(text, write):
    assert outcome(write(text))[0] == graph([(0, 1, 1)])
