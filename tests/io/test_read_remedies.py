"""A message that names an option is followed, and must then give the right network."""

import gzip
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from motiflow import MotiflowError, read_network
from reading import labels_of, save, written_edges, zipped


class Trouble(NamedTuple):
    edges: object
    message: str
    remedies: list[tuple[dict, str]]  # options, of which None leaves one out, and the result
    options: dict | None = None


def rows(pattern, count):
    return "".join(pattern.format(n=n, next=n + 1) + "\n" for n in range(count))


def chain(pattern, count):
    return " ".join(sorted(rows(pattern, count).split(), key=lambda edge: edge.split(">")))


PATH = "from,to\na,b\nb,c\n"
UNNAMED = "0 1 0 0 1\n0 0 1 0 0\n0 0 0 1 0\n"
NAMED_GML = """graph [ directed 1 node [ id 1 name "x" tag "p" side "u" ]
node [ id 2 name "x" tag "q" side "v" ] node [ id 3 name "y" tag "r" side "u" ]
edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"""
TROUBLES = {
    "no direction": Trouble(
        PATH, "does not say", [({"directed": False}, "a-b b-c")], {"directed": None}
    ),
    "code page": Trouble(
        "from,to\nШпиц,b\n".encode("cp1251"), "neither all", [({"encoding": "cp1251"}, "Шпиц>b")]
    ),
    "accents": Trouble(
        "from,to\nŁ,b\n".encode("cp1250"), "as Latin-1", [({"encoding": "cp1250"}, "Ł>b")]
    ),
    "wrong encoding": Trouble(
        "from,to\né,b\n".encode("cp1252"),
        "not valid ascii",
        [({"encoding": "cp1252"}, "é>b")],
        {"encoding": "ascii"},
    ),
    "two members": Trouble(
        zipped({"x": PATH, "y": "1 2\n"}), "Choose one", [({"member": "y"}, "1>2")]
    ),
    "no archive": Trouble(PATH, "no archive", [({"member": None}, "a>b b>c")], {"member": "x"}),
    "separator": Trouble(
        "a,x;b\nb;a,x\n", "both commas", [({"separator": "semicolon"}, "a,x>b b>a,x")]
    ),
    "header": Trouble(
        "ant,bee\ncat,dog\n",
        "a header or data",
        [({"header": True}, "cat>dog"), ({"header": False}, "ant>bee cat>dog")],
    ),
    "sizes": Trouble(
        "20 11\n" + rows("{n} {next}", 11),
        "was skipped as",
        [({"header": False}, chain("{n}>{next}", 11).replace("3>4", "20>11 3>4"))],
    ),
    "unknown ends": Trouble(
        "id,boss,aide\ne1,a,b\ne2,b,c\n",
        "cannot tell",
        [({"source": "boss", "target": -1}, "a>b b>c")],
    ),
    "sif without its ending": Trouble(
        "a pp b\nb pp c\nc pp d\n", "cannot tell", [({"format": "sif"}, "a>b:pp b>c:pp c>d:pp")]
    ),
    "guessed ends": Trouble(
        "aide,boss,n\nb,a,2\nc,b,3\n", "choose otherwise", [({"source": 2, "target": 1}, "a>b b>c")]
    ),
    "one column twice": Trouble(
        PATH, "both ends", [({"source": 2, "target": 1}, "b>a c>b")], {"source": 1, "target": 1}
    ),
    "only loops": Trouble(
        "from,to,aide\na,a,b\n", "only loops", [({"source": 1, "target": 3}, "a>b")]
    ),
    "disjoint ends": Trouble(
        "from,to\n" + rows("p{n},q{n}", 10),
        "share no id",
        [({"bipartite": True}, chain("p{n}>q{n}", 10))],
    ),
    "dense matrix": Trouble(
        "plant,x,y\na,1,2\nb,3,4\nc,5,6\n",
        "is a matrix",
        [({"format": "adjacency"}, "a>x a>y b>x b>y c>x c>y")],
    ),
    "counts without row names": Trouble(
        "w,x,y,z\n0,1,2,1\n3,0,1,1\n4,2,0,1\n5,6,1,0\n7,1,0,0\n",
        "grid of counts",
        [({"format": "adjacency"}, "1>x 1>y 1>z 2>w 2>y 2>z 3>w 3>x 3>z 4>w 4>x 4>y 5>w 5>x")],
    ),
    "flags": Trouble(
        "from,to,ok\na,b,true\nb,c,false\n",
        "0 or false",
        [({"weight": 3, "min_weight": 1}, "a>b"), ({"edge_label": 3}, "a>b:true b>c:false")],
    ),
    "which weights": Trouble(
        "from,to,x,y\na,b,1,3\nb,c,3,1\nb,c,1,0\n",
        "holds the weights",
        [({"weight": "y"}, "a>b"), ({"weight": ""}, "b>c")],
        {"min_weight": 2},
    ),
    "high threshold": Trouble(
        "a b 1\nb c 3\n", "Lower it", [({"min_weight": 2}, "b>c")], {"min_weight": 9}
    ),
    "no probability": Trouble(
        "from,to,n,p\na,b,7,0.5\n",
        "not between",
        [({"probability": "p"}, "a>b:0.5")],
        {"probability": "n"},
    ),
    "ids on both sides": Trouble(
        PATH, "on both sides", [({"bipartite": None}, "a>b b>c")], {"bipartite": True}
    ),
    "case": Trouble("from,to\na,b\nB,c\n", "only in case", [({"ignore_case": True}, "B>c a>B")]),
    "short snap": Trouble(
        "# Nodes: 3 Edges: 5\n1 2\n2 3\n", "truncated", [({"format": "table"}, "1>2 2>3")]
    ),
    "short konect": Trouble(
        "% asym unweighted\n% 5 3 3\n1 2\n2 3\n", "truncated", [({"format": "table"}, "1>2 2>3")]
    ),
    "removals": Trouble(
        "% asym dynamic\n1 2 +1 5\n2 3 +1 6\n1 2 -1 7\n",
        "last state",
        [({"format": "table"}, "1>2 2>3")],
    ),
    "not fanmod": Trouble(
        "from,to,a,b,c,d\n1,2,3,4,5,6\n",
        "FANMOD",
        [({"format": None}, "1>2")],
        {"format": "fanmod"},
    ),
    "weights in sif": Trouble(
        ("net.sif", "a pp b 0.5\nb pp c 0.7\n"),
        "read as a target",
        [({"format": "table", "source": 1, "target": 3}, "a>b b>c")],
    ),
    "neighbours": Trouble(
        "a b c\nb c d\nc d\nd a\n",
        "its neighbours",
        [
            ({"format": "adjacency_list"}, "a>b a>c b>c b>d c>d d>a"),
            ({"format": "table"}, "a>b b>c c>d d>a"),
        ],
    ),
    "grid without names": Trouble(
        UNNAMED,
        "not square",
        [
            ({"bipartite": True}, "row:1>column:2 row:1>column:5 row:2>column:3 row:3>column:4"),
            ({"format": "table"}, "0>1"),
        ],
    ),
    "matrix without names": Trouble(
        "0 1 0\n1 0 0\n",
        "2 rows of 3",
        [({"bipartite": True}, "row:1>column:2 row:2>column:1")],
        {"format": "adjacency"},
    ),
    "small and symmetric": Trouble(
        "1 2 0\n2 3 0\n0 0 5\n",
        "small adjacency",
        [({"format": "table"}, "1>2 2>3"), ({"format": "adjacency"}, "1>2 2>1")],
    ),
    "some names shared": Trouble(
        ",a,b,x\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
        "misspelt",
        [
            ({"bipartite": False}, "a>b b>x c>a"),
            ({"bipartite": True}, "c>column:a row:a>column:b row:b>x"),
        ],
    ),
    "more rows than columns": Trouble(
        ",a,b\na,0,1\nb,0,0\nc,1,0\n",
        "a name in both",
        [({"bipartite": True}, "c>column:a row:a>column:b")],
    ),
    "rows of targets": Trouble(
        "post,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
        "from column to row",
        [({"format": "adjacency", "source": "row", "target": "column"}, "a>b b>c c>a")],
    ),
    "narrow array": Trouble(
        np.array([[0, 1], [2, 0], [3, 0]]),
        "3 by 2",
        [
            ({"format": "table"}, "0>1 2>0 3>0"),
            ({"bipartite": True}, "row:0>column:1 row:1>column:0 row:2>column:0"),
        ],
    ),
    "frame with a format": Trouble(
        pd.DataFrame({"from": ["a"], "to": ["b"]}),
        "read as a table",
        [({"format": None}, "a>b")],
        {"format": "gml"},
    ),
    "repeated names": Trouble(
        NAMED_GML, "or repeated", [({"vertex_id": "tag"}, "p>q q>r")], {"vertex_id": "name"}
    ),
    "unmarked sides": Trouble(
        NAMED_GML,
        "both a source and a target",
        [({"blocks": "side"}, "1>2 2>3"), ({"bipartite": None}, "1>2 2>3")],
        {"bipartite": True},
    ),
}
LABELS = "a=x b=y c=x"
KINDS = "id,kind\na,x\nb,y\nc,x\n"
LABEL_TROUBLES = {
    "no table": Trouble(PATH, "no vertex attr", [({"nodes": KINDS}, LABELS)], {"vertex_label": 2}),
    "no blocks": Trouble(
        PATH,
        "no vertex attr",
        [({"nodes": "id,area,kind\na,u,x\nb,u,y\nc,v,x\n"}, LABELS)],
        {"blocks": "area"},
    ),
    "nothing to keep": Trouble(
        PATH, "without vertex labels", [({"nodes": KINDS}, LABELS)], {"keep_labels": ["x", "y"]}
    ),
    "header": Trouble(
        PATH,
        "a header or data",
        [({"nodes_header": True}, f"{LABELS} zed=y")],
        {"nodes": "who,sort\na,x\nb,y\nc,x\nzed,y\n"},
    ),
    "which labels": Trouble(
        PATH,
        "holds the labels",
        [({"vertex_label": "kind"}, LABELS)],
        {"nodes": "id,kind,age\na,x,1\nb,y,2\nc,x,3\n"},
    ),
    "which ids": Trouble(
        PATH,
        "could hold the ids",
        [({"vertex_id": "new_id"}, LABELS)],
        {"nodes": "id,new_id,label\nb,a,x\nc,b,y\na,c,x\n"},
    ),
    "capitals": Trouble(
        PATH, "matches 0 of", [({"ignore_case": True}, LABELS)], {"nodes": "id,k\nA,x\nB,y\nC,x\n"}
    ),
    "two blocks": Trouble(
        PATH,
        "in the block",
        [({"blocks": "area"}, LABELS)],
        {"nodes": "id,label,area,day\na,x,u,1\na,x,u,2\nb,y,u,1\nc,x,v,1\n", "blocks": "day"},
    ),
    "two members": Trouble(
        PATH,
        "Choose one",
        [({"nodes_member": "k"}, LABELS)],
        {"nodes": zipped({"k": KINDS, "l": "1"})},
    ),
    "gene sets": Trouble(
        PATH,
        "by themselves",
        [({"vertex_label": None}, LABELS)],
        {"nodes": ("sets.gmt", "x\t\ta\tc\ny\t\tb\n"), "vertex_label": "kind"},
    ),
    "loops": Trouble(
        "from,to\na,b\nb,b\n", "keep loops", [({"loops": "mark"}, "a=no_loop b=loop")]
    ),
}


def attempt(folder, edges, options):
    """The network or None, and all that was said."""

    def saved(given, name):
        name, given = given if isinstance(given, tuple) else (name, given)
        return save(folder, given, name) if isinstance(given, str | bytes) else given

    options = {"directed": True} | options | {"nodes": saved(options.get("nodes"), "nodes.txt")}
    try:
        network = read_network(saved(edges, "edges.txt"), **options)
    except MotiflowError as error:
        return None, [str(error)]
    return network, network.reading["notes"]


def follow(folder, trouble, describe):
    options = trouble.options or {}
    said = attempt(folder, trouble.edges, options)[1]
    (message,) = (sentence for sentence in said if trouble.message in sentence)
    for remedy, result in trouble.remedies:
        for name in remedy:
            flag = name.replace("_", "-")
            assert f"--{flag}" in message or f"--no-{flag}" in message
        network, said = attempt(folder, trouble.edges, options | remedy)
        assert network is not None, said
        assert describe(network) == result
        assert message not in said


@pytest.mark.parametrize("name", TROUBLES)
def test_remedies_for_edges(tmp_path, name):
    follow(tmp_path, TROUBLES[name], written_edges)


@pytest.mark.parametrize("name", LABEL_TROUBLES)
def test_remedies_for_labels(tmp_path, name):
    def describe(network):
        return " ".join(f"{id}={label}" for id, label in sorted(labels_of(network).items()))

    follow(tmp_path, LABEL_TROUBLES[name], describe)


def test_a_file_that_unpacks_too_far_is_read_once_unpacked(tmp_path):
    text = PATH.encode() + (b"#" + b"x" * 999 + b"\n") * 9000
    assert "unpack it" in attempt(tmp_path, gzip.compress(text), {})[1][0]
    assert written_edges(attempt(tmp_path, text, {})[0]) == "a>b b>c"


@pytest.mark.parametrize(
    ("option", "misspelt"),
    [
        *[("source", "frm"), ("target", "too"), ("edge_label", "sing"), ("weight", "strenght")],
        *[("vertex_id", "gen"), ("vertex_label", "knd"), ("blocks", "tisue")],
    ],
)
def test_the_column_that_a_message_suggests_is_read(tmp_path, option, misspelt):
    edges = "from,to,sign,strength\na,b,up,2\nb,c,down,1\n"
    options = {"nodes": "gene,kind,tissue\na,x,gut\nb,y,gut\nc,x,skin\n", "vertex_label": "kind"}
    options |= {"source": "from", "target": "to", "edge_label": "sign"}
    options |= {"weight": "strength", "min_weight": 2}
    (message,) = attempt(tmp_path, edges, options | {option: misspelt})[1]
    suggested = re.search(r"Did you mean '(\w+)'", message)[1]
    network, _ = attempt(tmp_path, edges, options | {option: suggested})
    assert written_edges(network) == "a>b:up"
    assert labels_of(network) == {"a": "x", "b": "y", "c": "x"}
