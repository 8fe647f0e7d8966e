"""What is dropped, merged and labelled, and how it is reported."""

import json
import random
from collections import defaultdict
from dataclasses import fields
from inspect import signature

import pytest

from motiflow import MotiflowError, read_network
from motiflow.cli.main import main
from motiflow.io.options import ReadOptions
from motiflow.stored.network import load_network, save_network_and_reading
from reading import edges_of, labels_of, read, rows_text, save

PATH = "a\tb\nb\tc\n"
DIRTY = "source,target,label\na,b,x\na,b,x\nb,a,y\nc,c,x\nb ,B,\nd,,\n"
DIRTY_NODES = "id,label\na,Big\nb,big\nz,big\n"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_merging_against_a_plain_loop(tmp_path, seed, directed):
    rng = random.Random(seed)
    rows = [
        (*rng.choices("abcdef", k=2), rng.choice("xyz"), rng.random(), rng.randint(1, 4))
        for _ in range(40)
    ]
    groups = defaultdict(list)
    for row in rows:
        if row[0] != row[1]:
            groups[row[:2] if directed else tuple(sorted(row[:2]))].append(row)
    expected = [
        (*pair, "+".join(sorted({row[2] for row in group})), max(row[3] for row in group))
        for pair, group in groups.items()
        if sum(row[4] for row in group) >= 4
    ]
    text = rows_text([map(str, row) for row in rows])
    options = {"edge_label": 3, "probability": 4, "weight": 5, "min_weight": 4}
    network = read(tmp_path, text, directed=directed, **options)
    assert edges_of(network) == sorted(expected)
    counts = network.reading["cleaning"]
    removed = ("loops_dropped", "repeats_merged", "listed_both_ways", "below_min_weight")
    assert network.edge_count + sum(counts.get(name, 0) for name in removed) == len(rows)


@pytest.mark.parametrize(
    ("text", "least", "kept"),
    [
        ("a b 0.1\na b 0.7\nb c 0.5\n", 0.8, "ab"),
        ("a b 2\nb a 2\nb c 3\nc b 3\n", 3, "bc"),
        ("a b 2\nb a 1\nb c 2\n", 3, "ab"),
        ("a b\na b\nb c\n", 2, "ab"),
        ("from;to;note;Weight\na;b;x;1.200,5\nb;c;y;999\n", 1000, "ab"),
        ("protein1 protein2 combined_score\na b 400\nb a 400\nb c 700\n", 700, "bc"),
    ],
)
def test_threshold(tmp_path, text, least, kept):
    network = read(tmp_path, text, directed=False, min_weight=least)
    assert sorted(network.ids) == list(kept)


def test_cleaning_is_logged_and_stored(tmp_path, caplog):
    caplog.set_level("INFO")
    files = {"edges": save(tmp_path, DIRTY), "nodes": save(tmp_path, DIRTY_NODES, "nodes.csv")}
    read = read_network(**files, directed=False, edge_label="label")
    save_network_and_reading(read, tmp_path / "network")
    reading = json.loads((tmp_path / "network" / "reading.json").read_text())
    assert reading["cleaning"] == {
        "loops_dropped": 1,
        "repeats_merged": 1,
        "listed_both_ways": 1,
        "compound_labels": 1,
        "edges_without_label": 1,
        "spaces_trimmed": 1,
        "rows_without_target": 1,
        "vertices_without_label": 2,
        "vertices_without_edges": 2,
        "vertices_dropped": 1,
        "similar_ids": 1,
        "similar_vertex_labels": 1,
    }
    assert len(reading["notes"]) == len(reading["cleaning"])
    assert set(reading["notes"]) <= set(caplog.messages)
    network = load_network(tmp_path / "network")
    assert edges_of(network) == [("B", "b", "unknown"), ("a", "b", "x+y")]
    assert labels_of(network) == {"a": "Big", "b": "big", "z": "big"} | dict.fromkeys(
        "Bd", "unknown"
    )


@pytest.mark.parametrize(
    ("text", "counted"),
    [
        ("a b\nb a\n", "listed_both_ways"),
        ("a\t2-Sep\na\tb\n", "ids_changed_by_spreadsheet"),
        ("1 2\n2.0 3\n", "similar_ids"),
        ("a b\nb. c\n", "similar_ids"),
        ("#1 3\n1 2\n2 3\n", "marked_rows"),
    ],
)
def test_warnings(tmp_path, caplog, text, counted):
    assert read(tmp_path, text).reading["cleaning"] == {counted: 1}
    assert [record.levelname for record in caplog.records if record.levelname != "INFO"] == [
        "WARNING"
    ]


@pytest.mark.parametrize(
    ("nodes", "options"),
    [
        ("a\t1\nb\tno\n", {}),
        ("ID;Label\na;1\nb;no\nc;\na;1\n", {}),
        ("Cell types\n\n#id,label\na,1\nb,no\n", {}),
        ("label,id,age\n1,a,5\nno,b,6\n", {}),
        ("cell kind\na 1\nb no\n", {}),
        ("row,cell,kind\n1,a,1\n2,b,no\n", {"vertex_label": "kind"}),
        ("x 1 a\ny no b\n", {"vertex_id": 3, "vertex_label": 2}),
        ("id,name,type\nb,a,1\na,b,no\n", {"vertex_id": "name", "vertex_label": "type"}),
        ("id\tlabel\na\t1\nb\tno\n".encode("utf-16"), {}),
    ],
)
def test_vertex_tables(tmp_path, nodes, options):
    assert labels_of(read(tmp_path, PATH, nodes, **options)) == {
        "a": "1",
        "b": "no",
        "c": "unknown",
    }


@pytest.mark.parametrize("nodes", ["zed,protein\na,protein\nb,rna\n", "id\nzed\nlac Z\na\n"])
def test_a_first_vertex_without_edges_is_no_header(tmp_path, nodes):
    assert "zed" in read(tmp_path, PATH, nodes).ids


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ("id,label\na,x\nb,y\na,z\n", "line 4.*'a' has the label 'z' here and 'x' elsewhere"),
        ("id,label\nA,x\nB,y\n", "matches 0 of the network's 3.*--vertex-id"),
        ("id,label\na,x\n,y\n", "line 3.*has no id"),
        ("id,type,age\na,x,1\n", "'type', 'age'.*--vertex-label"),
        ("id,cell id,label\na,b,x\nb,c,y\n", "'id', 'cell id'.*--vertex-id"),
        ("cell,kind\na,big\nzed,small\n", "header or data.*--no-nodes-header"),
        ("id,label\n", "lists no vertices"),
    ],
)
def test_vertex_tables_that_are_refused(tmp_path, nodes, message):
    with pytest.raises(MotiflowError, match=rf"nodes\.txt.*{message}"):
        read(tmp_path, PATH, nodes)


def test_python_and_config_have_the_same_options():
    names = {"edges", "nodes", *(field.name for field in fields(ReadOptions))}
    assert set(signature(read_network).parameters) == names


def test_inspect(tmp_path, capsys):
    edges, nodes = save(tmp_path, DIRTY), save(tmp_path, DIRTY_NODES, "nodes.csv")
    flags = ["--nodes", str(nodes), "--undirected", "--edge-label", "3", "--size", "3"]
    assert main(["inspect", str(edges), *flags]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for fact in (
        "format table direction undirected, as given vertices 5 edges 2",
        "edge_label label",
        "Vertex labels big 2 unknown 2 Big 1",
        "Hubs b degree 2",
        "Setting `loops` (--loops) to mark would keep loops. Loops dropped: 1.",
        "size 3 1 ",
    ):
        assert fact in shown
    assert main(["inspect", str(edges)]) == 1
    assert "--directed or --undirected" in capsys.readouterr().err
