"""Vertices that are dropped for lack of a label, and positions beside given edges."""

import networkx
import numpy as np
import pandas as pd
import pytest

from motiflow import MotiflowError, read_network
from motiflow.stored.network import load_network, save_network
from reading import labels_of, read, written_edges

EDGES = "source,target\na,b\nb,c\nc,d\n"
PLACES = "id,x,y,kind\na,0,0,T\nb,1,0,B\nc,2,0.5,T\nd,3,0,B\n"


def test_unlabelled_vertices_go_with_their_edges(tmp_path):
    nodes = "id,label\na,T\nb,B\nc,\ne,unknown\n"
    network = read(tmp_path, EDGES, nodes, unlabelled="drop")
    assert (written_edges(network), labels_of(network)) == ("a>b", {"a": "T", "b": "B"})
    assert network.reading["cleaning"] == {"edges_of_unlabelled": 2, "unlabelled_dropped": 3}
    with pytest.raises(MotiflowError, match="no edge between labelled"):
        read(tmp_path, EDGES, nodes, unlabelled="drop", keep_labels=["T"])
    with pytest.raises(MotiflowError, match="without vertex labels"):
        read(tmp_path, EDGES, unlabelled="drop")


@pytest.mark.parametrize("rule", [{"radius": 0.3}, {"nearest": 3}, {"delaunay": True}])
def test_unlabelled_points_are_as_if_they_were_not_in_the_table(rule):
    x, y = np.random.default_rng(0).random((2, 60))
    cells = pd.DataFrame({"id": range(60), "x": x, "y": y, "label": ["T", "B", None] * 20})
    options = {"coordinates": ["x", "y"], **rule}
    expected = read_network(cells.dropna(), **options).checksum
    assert read_network(cells, unlabelled="drop", **options).checksum == expected
    apart = cells.drop(columns="label"), cells[["id", "label"]].dropna()
    assert read_network(*apart, unlabelled="drop", **options).checksum == expected


def test_a_label_that_may_mean_none_is_doubted(tmp_path):
    (warning,) = read(tmp_path, EDGES, "id,label\na,T\nb,B\nc,NA\nd,NA\n").warnings
    assert warning.startswith("'NA' was read as a label")


def test_positions_beside_edges_are_kept_and_told_from_points(tmp_path):
    network = read(tmp_path, EDGES, PLACES + "far,,,T\n", coordinates=["x", "y"])
    assert written_edges(network) == "a>b b>c c>d"
    assert network.vertices().set_index("id").loc["c"].tolist() == ["T", 2, 0.5]
    assert network.reading["cleaning"]["vertices_without_position"] == 1
    save_network(network, tmp_path / "stored")
    stored = load_network(tmp_path / "stored")
    assert (stored.given_edges, stored.from_points, stored.checksum) == (
        True,
        False,
        network.checksum,
    )
    graph = network.to_networkx()
    networkx.set_node_attributes(graph, network.vertices().set_index("id").to_dict("index"))
    assert (
        read_network(graph, vertex_label="label", coordinates=["x", "y"]).checksum
        == network.checksum
    )


def test_positions_of_each_sample(tmp_path):
    edges, nodes = (
        "s,source,target\np,a,b\nq,a,b\n",
        "s,id,x,y\np,a,0,1\np,b,2,3\nq,a,4,5\nq,b,6,7\n",
    )
    network = read(tmp_path, edges, nodes, coordinates=[3, 4], split_by="s")
    assert network.given_edges
    assert network.vertices().set_index("id").loc["q:a", ["x", "y"]].tolist() == [4, 5]


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (PLACES.replace("2,0.5", "2,NA"), r"line 4: 'c' \(1 in all\) have edges, but no numbers"),
        (PLACES.replace("d,3,0,B\n", ""), r"nodes.txt: 'd' \(1 in all\)"),
        (PLACES + "a,7,0,T\n", "line 6: the vertex 'a' is at '7' here and at '0' elsewhere"),
        (PLACES.replace("y", "z"), "Unknown column or attribute 'y'"),
        (None, "no vertex attributes for `coordinates`"),
    ],
)
def test_bad_positions(tmp_path, nodes, message):
    with pytest.raises(MotiflowError, match=message):
        read(tmp_path, EDGES, nodes, coordinates=["x", "y"])
