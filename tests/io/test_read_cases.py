"""Small files, each of a kind that users have and that is easily misread."""

import logging
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
import pytest

from motiflow import MotiflowError, census, compare_samples, find_motifs, read_network
from reading import labels_of, read, written_edges

CASES = Path(__file__).parent / "cases"
DIRECTED, UNDIRECTED = {"directed": True}, {"directed": False}


def read_case(file, **options):
    if "nodes" in options:
        options["nodes"] = CASES / options["nodes"]
    return read_network(CASES / file, **options)


@pytest.mark.parametrize(
    ("file", "options", "edges"),
    [
        ("provenance_column.tsv", DIRECTED, "araC>araB crp>araC"),
        (
            "comment_above_header.tsv",
            DIRECTED | {"header": True, "source": "3", "target": "4"},
            "axo>bix axo>cuz bix>cuz",
        ),
        ("arrow_column.tsv", DIRECTED, "A>B C>A"),
        ("graph.tgf", DIRECTED, "First>Second"),
        ("out.mixed", {}, "1>2 1>3 2>3"),
        ("out.opt", {}, "1>2 1>3 2>3 3>4"),
        ("out.dynamic", {}, "1>2 2>3"),
        ("interactions.mitab", UNDIRECTED, "u:P1-u:P2"),
        ("with_header.sif", DIRECTED, "a>b:GiG b>c:GiG"),
        ("four_columns.sif", DIRECTED, "a>b:1 b>c:-1"),
        ("relation_prefix.net", {"edge_label": "relation"}, "a>b:likes b>c:hates"),
        ("relation_again.net", {"edge_label": "relation"}, "a>b:likes b>c:hates c>a:likes"),
        ("adjacency_frame.parquet", {}, "a>b b>c c>a"),
        ("framed_matrix.xlsx", DIRECTED, "na>nb na>nc nb>nc nc>mx"),
        ("protein_and_gene.tsv", DIRECTED | {"ignore_case": True}, "Axo>Bix Axo>cuz Bix>cuz"),
        (
            "numbered_ids.csv",
            DIRECTED,
            "gene1>gene2 gene10>gene11 gene12>gene13 gene12>gene14 gene14>gene15",
        ),
        ("single_weights.parquet", DIRECTED | {"min_weight": 0.7}, "a>b b>c"),
        ("weighted_graph.h5ad", {"min_weight": 0.5}, "c0-c1 c1-c2"),
        ("category_views.feather", DIRECTED, "a>b b>c"),
        ("empty_rows.csv", {"coordinates": ["x", "y"], "radius": 4}, "1-2 2-3"),
        ("typed_header.csv", {"coordinates": ["X", "Y"], "radius": 1}, "k1-k2 k2-k3"),
        ("tiny.gexf", {}, "p>q q>r"),
        ("tiny.xgmml", {}, "p>q q>r"),
    ],
)
def test_read_rightly(file, options, edges):
    assert written_edges(read_case(file, **options)) == edges


@pytest.mark.parametrize(
    ("file", "options", "remedy", "edges"),
    [
        (
            "hash_header.tsv",
            UNDIRECTED,
            {"source": "Gene", "target": "Drug"},
            "YIP-foolin ZAP-barcet ZAP-foolin",
        ),
        (
            "type_between_ids.txt",
            DIRECTED,
            {"source": 1, "target": 3},
            "11>12 12>13 13>11 13>14 14>15",
        ),
        ("multiplex.edges", DIRECTED, {"source": 2, "target": 3}, "1>2 2>3 3>4 4>5 5>3"),
        (
            "time_first.dat",
            UNDIRECTED,
            {"source": 2, "target": 3},
            "501-502 501-503 502-503 503-504",
        ),
        ("zero_rows.tsv", DIRECTED, {"weight": 3, "min_weight": 1}, "G1>G2 G2>G3"),
        ("size_line.in", UNDIRECTED, {"header": True}, "0-1 1-2 2-3 3-4"),
        (
            "two_images.csv",
            {"coordinates": ["Center_X", "Center_Y"], "radius": 5},
            {"split_by": "ImageNumber"},
            "1:1-1:2 2:2-2:3",
        ),
        (
            "pairs_by_image.csv",
            UNDIRECTED | {"source": "Cell", "target": "Partner"},
            {"split_by": "Image"},
            "1:1-1:2 1:2-1:3 2:1-2:3 2:3-2:4",
        ),
        ("neighbour_lists.csv", DIRECTED, {"format": "adjacency_list"}, "a>b a>c b>c b>d c>d d>a"),
    ],
)
def test_doubted_aloud_with_the_option_that_reads_them(file, options, remedy, edges, caplog):
    try:
        read_case(file, **options)
    except MotiflowError as error:
        logging.getLogger().warning(error)
    assert all(f"`{name}`" in caplog.text for name in remedy)
    if "split_by" in remedy:
        assert f"groups of {remedy['split_by']!r}" in caplog.text
    caplog.clear()
    assert written_edges(read_case(file, **options, **remedy)) == edges
    assert not caplog.text


@pytest.mark.parametrize(("file", "sides", "edges"), [("6x4", (6, 4), 15), ("3x5", (3, 5), 7)])
def test_tables_of_visits_have_two_sides(file, sides, edges):
    network = read_case(f"visits_{file}.csv", directed=False)
    labels = list(labels_of(network).values())
    assert (labels.count("row"), labels.count("column"), network.edge_count) == (*sides, edges)
    assert network.blocks.are_sides


def test_biogrid_read_as_directed(caplog):
    assert written_edges(read_case("biogrid.tab3.txt", directed=True)) == "A>B B>A B>C C>B"
    assert "each read as two arcs" in caplog.text


def test_ids_in_an_index_that_pandas_does_not_store():
    options = {"nodes": "range_index_nodes.parquet", "vertex_label": "kind"}
    network = read_case("range_index_edges.txt", directed=False, **options)
    assert labels_of(network) == {"0": "x", "1": "y", "2": "y"}


def test_labels_in_the_order_of_the_rows():
    network = read_case("bare_matrix.txt", nodes="bare_labels.txt")
    assert written_edges(network) == "1>2 1>3 2>3 3>4 4>1"
    assert labels_of(network) == dict(zip("1234", "QQRS", strict=True))


def test_a_gene_with_two_terms_is_in_two_triangles():
    network = read_case("terms_edges.txt", nodes="terms.tsv", directed=False, several_labels="each")
    table = census(network, 3)
    assert sorted(zip(map(sorted, table["labels"]), table["count"], strict=True)) == [
        (["folding", "folding", "repair"], 1),
        (["folding", "repair", "transport"], 1),
    ]


def test_labels_in_the_order_of_numbered_vertices(tmp_path):
    network = read_case("toy_A.txt", nodes="toy_node_labels.txt", directed=False)
    assert labels_of(network) == dict(zip("1234", "0012", strict=True))
    assert labels_of(read(tmp_path, "0 1\n1 2\n", "kind\nT\nB\nT\n")) == {
        "0": "T",
        "1": "B",
        "2": "T",
    }
    assert read(tmp_path, "1 2\n2 3\n", "id\n1\n2\n3\n4\n").label_names == ("",)
    assert "read as a list of ids" in read(tmp_path, "1 2\n2 3\n", "0\n1\n2\n").warnings[0]
    with pytest.raises(MotiflowError, match="5 lines of one cell, and the network has 3"):
        read(tmp_path, "1 2\n2 3\n", "0\n0\n1\n1\n1\n")


@pytest.mark.parametrize(
    ("file", "name"), [("weighted.graph", "METIS"), ("tiny.lg", "gSpan"), ("banner.dot", "DOT")]
)
def test_refused_by_name_under_any_ending(file, name, tmp_path):
    with pytest.raises(MotiflowError, match=name):
        read(tmp_path, (CASES / file).read_text())


@pytest.mark.parametrize(
    "text",
    [
        "4 4\n2 3\n1 3\n1 2 4\n3\n",
        "3 3 1\n2 5 3 6\n1 5 3 7\n1 6 2 7\n",
        "t 3 2\nv 0 7 1\nv 1 7 2\nv 2 8 1\ne 0 1\ne 1 2\n",
        "v 1\nv 2\ne 1 2\n",
        "// a licence\n" * 200 + "strict graph{a -- b}\n",
    ],
    ids=range(5),
)
def test_more_files_of_these_formats(text, tmp_path):
    with pytest.raises(MotiflowError, match="Give the network as a table"):
        read(tmp_path, text)


def test_edges_that_only_resemble_them(tmp_path):
    assert read(tmp_path, "v 1 0.5\nv 2 0.1\nv 3 0.1\n1 2 0.3\n").edge_count == 4
    assert read(tmp_path, "3 3 10\n1 2 11\n2 3 12\n3 1 13\n").edge_count == 3


def test_rows_of_types_and_units_and_repeats_of_the_header(tmp_path):
    text = "x,y,kind\nfloat64,float64,str\n(um),(um),\n0,0,T\n,,\nx,y,kind\n1,0,B\n"
    network = read(tmp_path, text, directed=None, coordinates=["x", "y"], radius=1)
    assert labels_of(network) == {"1": "T", "2": "B"}
    assert network.reading["cleaning"] == {"repeated_headers": 1, "subheads_skipped": 2}


def test_a_zarr_store_is_refused_by_name(tmp_path):
    (tmp_path / ".zgroup").write_text('{"zarr_format": 2}')
    with pytest.raises(MotiflowError, match="zarr store"):
        read_network(tmp_path)


def test_a_lattice_is_not_broken_by_rounding():
    cells = pd.read_csv(CASES / "lattice.csv")
    for given in (CASES / "lattice.csv", cells.astype({"x": "float32"}), cells.eval("x = x + 1e5")):
        for rule in ({}, {"nearest": 8}):
            assert read_network(given, coordinates=["x", "y"], radius=0.1, **rule).edge_count == 40


def test_two_slides_in_one_graph():
    doubted = read_case("two_slides.h5ad")
    assert "'batch' share no edge" in doubted.warnings[0]
    result = find_motifs(CASES / "two_slides.h5ad", 3, split_by="batch")
    assert (set(result.motifs["finding"]), result.network.warnings) == ({"none"}, [])
    assert result.network.edge_count == doubted.edge_count


def test_a_dense_graph_is_split():
    study = compare_samples(CASES / "dense_graph.h5ad", 2, split_by="image", group="arm")
    assert [network.edge_count for network in study.networks.values()] == [3] * 4


def test_igraph_keeps_the_ids_of_networkx():
    graph = pytest.importorskip("igraph").Graph.from_networkx(networkx.Graph([(2, 0), (2, 1)]))
    nodes = pd.DataFrame({"id": [0, 1, 2], "label": ["leaf", "leaf", "hub"]})
    network = read_network(graph, nodes)
    assert (written_edges(network), labels_of(network)["2"]) == ("0-2 1-2", "hub")


@pytest.mark.parametrize("kind", [np.array, tuple, frozenset, lambda x: list(np.array(x))])
def test_several_labels_in_any_collection(kind, tmp_path):
    labels = {"a": kind(["kin", "tf"]), "b": kind(["tf"])}
    graph, frame = networkx.Graph([("a", "b")]), pd.Series(labels).rename("go").to_frame()
    networkx.set_node_attributes(graph, labels, "go")
    frame.to_csv(tmp_path / "nodes.csv")
    for nodes in (None, frame, tmp_path / "nodes.csv"):
        network = read_network(graph, nodes, vertex_label="go", several_labels="join")
        assert labels_of(network) == {"a": "kin+tf", "b": "tf"}


@pytest.mark.parametrize("missing", [pd.NA, pd.NaT, np.float32("nan")])
def test_a_missing_attribute_is_no_label(missing):
    graph = networkx.Graph([("a", "b")])
    networkx.set_node_attributes(graph, {"a": "tf", "b": missing}, "kind")
    network = read_network(graph, vertex_label="kind")
    assert (labels_of(network)["b"], len(network.warnings)) == ("unknown", 1)


def test_lists_in_gml():
    with pytest.raises(MotiflowError, match="--several-labels"):
        read_case("label_lists.gml", vertex_label="go")
    network = read_case("label_lists.gml", vertex_label="go", several_labels="join")
    assert labels_of(network) == {"a": "kinase+tf", "b": "tf", "c": "kinase+tf"}
