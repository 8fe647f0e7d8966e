"""Edge tables in every layout give the network of the clean table, or a message."""

import csv
import io
import random

import pytest

from motiflow import MotiflowError, read_network
from motiflow.stored.export import write_edge_list, write_vertex_list
from reading import SQUARE, edges_of, labels_of, read, rows_text
from support import make_network

SEPARATORS = ["\t", ",", ";", " "]
HEADERS = [
    "source target",
    "FROM To",
    "Pre POST",
    "node1 node2",
    "protein1 protein2",
    "#node1 node2",
    "gene_a gene_b",
    "FromNodeId ToNodeId",
]
DRESSINGS = {
    "plain": lambda text, mark: text,
    "no final newline": lambda text, mark: text.rstrip(),
    "crlf": lambda text, mark: text.replace("\n", "\r\n"),
    "cr": lambda text, mark: text.replace("\n", "\r"),
    "comments": lambda text, mark: "# it's \"new, too\n%\n" + text + "# the end; really\n",
    "title": lambda text, mark: "Links from one friend to another\n\n" + text,
    "short title": lambda text, mark: "Friends\n" + text,
    "padded title": lambda text, mark: f"Friends{mark}\n{mark}\n" + text,
    "empty rows": lambda text, mark: "\n" + text.replace("\n", f"\n\n{mark}\n"),
    "closing separator": lambda text, mark: text.replace("\n", f"{mark}\n"),
    "spaces": lambda text, mark: text.replace(mark, f" {mark} "),
    "twice": lambda text, mark: text + text,
}


@pytest.mark.parametrize("dressing", DRESSINGS)
@pytest.mark.parametrize("separator", SEPARATORS)
def test_layouts(tmp_path, separator, dressing):
    for header in ([], *([names.split()] for names in HEADERS)):
        text = DRESSINGS[dressing](rows_text([*header, *SQUARE], separator), separator)
        assert edges_of(read(tmp_path, text)) == sorted(SQUARE), text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("target,note,source\nb,x,a\nc,y,b\n", {}),
        (",source,target\n0,a,b\n1,b,c\n", {}),
        (",x,y\n0,a,b\n1,b,c\n", {}),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', {}),
        ("sep=;\nsource;target\na;b\nb;c\n", {}),
        ("left,right,mass\na,b,1\nb,c,2\n", {}),
        ("left,right\na,b\nb,c\n", {"header": True}),
        ("left,right\nb,a\nc,b\n", {"source": "RIGHT", "target": "left"}),
        ("b a\nc b\n", {"source": 2, "target": "1"}),
        ("b a\nc b\n", {"source": 2}),
        ("a pp b\nb pp c\n", {"target": 3}),
        ("from,to\nb,a\nc,b\n", {"source": "to"}),
        ("id,left,right\n1,a,b\n2,b,c\n", {}),
        ("a b {'weight': 3}\nb c {}\n", {}),
        ("a b # first\nb\tc\n", {}),
        ("a b 0,5\nb c 1,5\n", {}),
        ("a;b;0,5\nb;c;1,5\n", {}),
        ("a;b;x,y\nb;c;z,w\n", {"separator": "semicolon"}),
        ('a\tb\t"open\nb\tc\t5" long\n'.replace("open", 'open" end'), {}),
        ('source,target,note\na,b,"two\nlines, here"\nb,c,\n', {}),
        ("#x\ty\na\tb\n#a\tc\nb\tc\n", {}),
        ("source\ttarget\na\tb\n#a\tc\nb\tc\n", {}),
    ],
)
def test_a_path_written_in_many_ways(tmp_path, text, options):
    assert edges_of(read(tmp_path, text, **options)) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize("separator", SEPARATORS)
@pytest.mark.parametrize(
    "path",
    [
        ["NA", "nan", "null"],
        ["1", "01", "1.0"],
        ["12345678901234567890", "12345678901234567891", "1e3"],
        ["#python", "#java", "#c"],
        ["True", "no", "-"],
    ],
)
def test_ids_are_text(tmp_path, path, separator):
    rows = [tuple(path[:2]), tuple(path[1:])]
    for header in ([], [("source", "target")]):
        network = read(tmp_path, rows_text([*header, *rows], separator))
        assert edges_of(network) == sorted(rows)


def test_names_with_spaces_and_accents(tmp_path):
    text = "New York,Sa\u0303o Paulo\nS\xe3o Paulo,Rio\nRio,New York\n"
    assert sorted(read(tmp_path, text).ids) == ["New York", "Rio", "S\xe3o Paulo"]


@pytest.mark.parametrize(
    ("cell", "value"), [("0,25", 0.25), ("2.5E-1", 0.25), ("25%", 0.25), ("1,000", 1), ("0", 0)]
)
def test_spellings_of_a_probability(tmp_path, cell, value):
    network = read(tmp_path, f"from;to;p\na;b;{cell}\n", probability="P")
    assert edges_of(network) == [("a", "b", value)]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("left,right\nann,bob\nbob,cy\n", {}, "line 1.*header or data.*--no-header"),
        ("node1 node2\nnode2 node3\n", {}, "header or data"),
        ("a;b,c\nb;c,d\n", {}, "commas and semicolons.*--separator"),
        ("id,left,right\ne1,a,b\ne2,b,c\n", {"header": True}, "ends of an edge.*--source"),
        ("a pp b\nb pp c\n", {}, "ends of an edge.*--format"),
        ("source,target\na,b\nb,c\nc", {}, "line 4.*truncated"),
        ("source,target,label\na,b,x\nb,c", {}, "line 3.*truncated"),
        ('source,target\na,b\n"b,c\nc,d\n', {}, "line 3.*quote"),
        ('a\tb\t"x\nb\tc\ty"\n', {}, "line 1.*runs over other rows"),
        ("source,target,p\na,b,0,5\n", {}, "line 2.*quotes"),
        ("source,target\n\na,b\n,c\n", {}, "line 4: the source is missing"),
        ("source,target\n", {}, "no edges"),
        ("# nothing\n", {}, "no edges"),
        ("a|b\nb|c\n", {}, "one column"),
        ("a,a\nb,b\n", {}, "only loops"),
        ("source,target\na,b\n", {"edge_label": "lable"}, "--edge-label.*'source', 'target'"),
        ("source,target,x,x\na,b,1,2\n", {"edge_label": "x"}, "Several columns"),
        ("a,b\nb,c\n", {"edge_label": 3}, "no column 3"),
        ("a,b\nb,c\n", {"source": 2, "target": 2}, "both ends"),
        ("a,b\nb,c\n", {"directed": None}, "--directed or --undirected"),
        ("a,b\nb,c\n", {"vertex_label": "type"}, "--nodes"),
        ("a,b,0.5\n\nb,c,1.5\n", {"probability": 3}, "line 3.*not between 0 and 1"),
        ("a,b,0.5\nb,c,-0.1\n", {"probability": 3}, "line 2.*not between 0 and 1"),
        ("a,b,0.5\nb,c,nan\n", {"probability": 3}, "line 2.*not a number"),
        ("a,b,0.5\nb,c,\n", {"probability": 3}, "line 2.*missing"),
        ("a\tb\t1,200\nb\tc\t3\n", {"min_weight": 2}, "line 1.*thousands"),
        ("a\tb\t1,200.5\nb\tc\t3,000\n", {"min_weight": 2}, "line 2.*thousands"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, options, message):
    with pytest.raises(MotiflowError, match=rf"edges\.txt.*{message}"):
        read(tmp_path, text, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"directed": "yes"}, "True or False"),
        ({"source": 1.5}, "column's name"),
        ({"edge_label": True}, "column's name"),
        ({"format": "graphlm"}, "Did you mean 'graphml'"),
        ({"encoding": "klingon"}, "Unknown encoding"),
        ({"encoding": "base64"}, "Unknown encoding"),
        ({"weight": 3}, "no column 3"),
        ({"min_weight": float("nan")}, "finite"),
    ],
)
def test_bad_options(tmp_path, options, message):
    with pytest.raises(MotiflowError, match=message):
        read(tmp_path, "a b\n", **options)


def awkward_network(seed):
    rng = random.Random(seed)
    pieces = [*"=+-@'\",;#%|\\{}é1a", "NA", "x y", "x\ty", "id", "source"]
    ids = sorted({"".join(rng.choices(pieces, k=rng.randint(1, 3))) for _ in range(8)})
    pairs = {tuple(rng.sample(ids, 2)) for _ in range(10)}
    edges = [(*pair, rng.choice([*ids, "-1", "a\nb"])) for pair in sorted(pairs)]
    return make_network(edges, {vertex: rng.choice(ids) for vertex in ids}, directed=True)


@pytest.mark.parametrize("ending", [".tsv", ".csv", ".parquet"])
def test_our_own_tables_read_back(tmp_path, ending):
    edges, nodes = tmp_path / f"edges{ending}", tmp_path / f"nodes{ending}"
    for seed in range(60):
        network = awkward_network(seed)
        write_edge_list(network, edges)
        write_vertex_list(network, nodes)
        again = read_network(edges, nodes, directed=True, edge_label="label")
        assert (edges_of(again), labels_of(again)) == (edges_of(network), labels_of(network))


@pytest.mark.parametrize("separator", SEPARATORS)
def test_the_fast_path_reads_quotes_as_the_slow_one(tmp_path, separator):
    rng = random.Random(1)
    cells = ["a", "b", '"a"', '"c"', '"c d"', '"c  d"', '"e,;f"', '" g"', '""', 'h"', ' "i"']

    def outcome(text):
        try:
            return edges_of(read(tmp_path, text, edge_label=3, separator=name))
        except MotiflowError as error:
            return str(error)

    name = dict(zip(SEPARATORS, ["tab", "comma", "semicolon", "space"], strict=True))[separator]
    outcomes = []
    for _ in range(60):
        rows = [["from", "to", "label"], *(rng.choices(cells, k=3) for _ in range(2))]
        text = rows_text(rows, separator)
        outcomes.append(outcome(text))
        assert outcomes[-1] == outcome(text + "# a comment forces the slow path\n"), text
    assert {type(found) for found in outcomes} == {list, str}


@pytest.mark.parametrize("separator", SEPARATORS)
def test_quoting_agrees_with_the_csv_module(tmp_path, separator):
    for seed in range(30):
        rows = [row for row in edges_of(awkward_network(seed)) if "'" not in "".join(row)]
        rows = [row for row in rows if "\n" not in row[2]] + [("p", "q", "r")]
        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL)
        writer.writerows([("source", "target", "label"), *rows])
        assert edges_of(read(tmp_path, text.getvalue(), edge_label="label")) == sorted(rows)
