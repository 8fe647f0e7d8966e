"""Loops, several labels on a vertex, and ids that differ in case, as they are read."""

import networkx
import pytest

from motiflow import MotiflowError, read_network, search
from motiflow.stored.network import load_network, save_network
from reading import edges_of, labels_of, read, save
from support import SHARED, needs_shared

TRIANGLE = "a b\nb c\nc a\n"
SIGNED = "a\tb\t+\nb\tc\t-\na\ta\t-\nb\tb\t+\nb\tb\t-\nd\td\t+\n"
SETS = {"a": "x+y", "b": "y", "c": "unknown"}


def gaf_line(object_id, symbol, qualifier, term, synonyms):
    cells = ["SGD", object_id, symbol, qualifier, term, "PMID:1", "IDA", "", "P", "", synonyms]
    return "\t".join([*cells, "gene", "taxon:4932", "20200101", "SGD", "", ""]) + "\n"


def test_dropping_loops_names_the_option_that_keeps_them(tmp_path):
    text = TRIANGLE + "a a\n"
    assert any("--loops" in note for note in read(tmp_path, text).reading["notes"])
    marked = read(tmp_path, text, loops="mark")
    assert labels_of(marked) == {"a": "loop", "b": "no_loop", "c": "no_loop"}
    assert edges_of(marked) == edges_of(read(tmp_path, TRIANGLE))


def test_a_loop_in_a_pattern_names_the_label_that_finds_it(tmp_path):
    marked = read(tmp_path, TRIANGLE + "a a\n", loops="mark", directed=False)
    with pytest.raises(MotiflowError, match=r"the label 'loop'.*--loops"):
        search(marked, "0-0,0-1")
    assert search(marked, "loop,*:0-1", count=True)["count"][0] == 2


def test_a_loop_carries_its_edge_label_and_is_stored(tmp_path):
    network = read(tmp_path, SIGNED, "a\ttf\nb\ttf\nc\tgene\n", edge_label=3, loops="mark")
    expected = {"a": "tf+loop:-", "b": "tf+loop:++-", "c": "gene", "d": "unknown+loop:+"}
    assert labels_of(network) == expected
    assert network.edge_label_names == ("+", "-")
    assert network.label_sets.parts["tf+loop:++-"] == ("tf", "loop:++-")
    save_network(network, tmp_path)
    assert load_network(tmp_path).label_sets == network.label_sets


@pytest.mark.parametrize("directed", [True, False])
def test_a_loop_must_reach_the_least_weight(tmp_path, directed):
    text = "a b 3\nb a 3\nb c 1\nc b 1\na a 1\nb b 1\nb b 1\n"
    network = read(tmp_path, text, directed=directed, loops="mark", min_weight=2)
    assert labels_of(network) == {"a": "no_loop", "b": "loop"}


def test_marking_changes_nothing_without_loops(tmp_path):
    assert read(tmp_path, TRIANGLE, loops="mark").checksum == read(tmp_path, TRIANGLE).checksum


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("rows.tsv", "a\ty\nb\ty\na\tx\na\tx\nelsewhere\tz\n", {}),
        ("cells.tsv", "id\tterms\na\ty; x\nb\ty;\nc\t\n", {"label_separator": ";"}),
        ("lists.csv", "id,terms\na,\"['x', 'y']\"\nb,['y']\nc,[]\n", {}),
        ("kept.tsv", "a\tx\na\ty\na\tz\nb\ty\nc\tz\n", {"keep_labels": ["x", "y"]}),
        ("sets.gmt", "x\tabout x\ta\telsewhere\ny\t\tb\ta\t\nempty\tnothing\n", {}),
        ("upper.gmt", "x\t\tA\ny\t\tB\tA\n", {"ignore_case": True}),
        (
            "annotations.txt",
            "!gaf-version: 2.2\n"
            + gaf_line("S1", "ALP1", "enables", "x", "a|alpha")
            + gaf_line("S1", "ALP1", "", "y", "a|alpha")
            + gaf_line("S2", "BET1", "involved_in", "y", "b")
            + gaf_line("S3", "GAM1", "NOT|enables", "x", "c"),
            {},
        ),
    ],
)
def test_several_labels_are_refused_until_the_named_option_is_set(tmp_path, name, text, options):
    files = save(tmp_path, TRIANGLE), save(tmp_path, text, name)
    if name == "lists.csv":
        notes = read_network(*files, directed=False).reading["notes"]
        assert any("--several-labels" in note for note in notes)
    else:
        with pytest.raises(MotiflowError, match=rf"{name}, line \d.*--several-labels"):
            read_network(*files, directed=False, **options)
    for choice in ("join", "each"):
        network = read_network(*files, directed=False, several_labels=choice, **options)
        assert labels_of(network) == SETS
        assert network.label_sets.parts == {"x+y": ("x", "y")}


def test_lists_of_networkx_survive_gml(tmp_path):
    graph = networkx.cycle_graph("abc")
    networkx.set_node_attributes(graph, {"a": ["y", "x"], "b": ["y"]}, "go")
    networkx.write_gml(graph, tmp_path / "graph.gml")
    with pytest.raises(MotiflowError, match=r"line \d+: the vertex 'a' has the labels 'x', 'y'"):
        read_network(tmp_path / "graph.gml", vertex_label="go")
    for given in (graph, tmp_path / "graph.gml"):
        assert labels_of(read_network(given, vertex_label="go", several_labels="join")) == SETS


def test_a_plus_sign_in_a_label_is_only_text(tmp_path):
    plain = read(tmp_path, TRIANGLE, "a\tCD4+\nb\tx+y\nc\tx\n", several_labels="each")
    assert plain.label_sets is None
    network = read(tmp_path, TRIANGLE, "a\tCD4+\na\tCD8+\nb\tx+y\n", several_labels="each")
    assert network.label_names == ("CD4+", "CD4++CD8+", "CD8+", "unknown", "x+y")


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        ("a\tx+y\nb\tx\nb\ty\n", {"several_labels": "join"}, "name both of"),
        ("a\tloop\nb\thelix\n", {"loops": "mark"}, "already a vertex label"),
        ("a\tkinase\nb\ttf\n", {"keep_labels": "kinaes"}, "Did you mean 'kinase'"),
        (None, {"several_labels": "each"}, "without vertex labels"),
        (None, {"several_labels": "all"}, "Known: 'refuse', 'join', 'each'"),
        (None, {"loops": True}, "must be text"),
        (None, {"keep_labels": []}, "is empty"),
    ],
)
def test_refusals(tmp_path, nodes, options, message):
    with pytest.raises(MotiflowError, match=message):
        read(tmp_path, TRIANGLE + "a a\n", nodes, **options)


def test_ignore_case_joins_the_ids_of_edges_and_of_labels(tmp_path):
    text = "CRP\taraC\nAraC\taraB\nCRP\taraB\nAraC\taraC\n"
    assert any("--ignore-case" in note for note in read(tmp_path, text).reading["notes"])
    nodes = "id\tkind\ncrp\ttf\nARAC\ttf\narab\tgene\n"
    network = read(tmp_path, text, nodes, ignore_case=True, loops="mark")
    assert edges_of(network) == [("AraC", "araB"), ("CRP", "AraC"), ("CRP", "araB")]
    assert labels_of(network) == {"CRP": "tf", "AraC": "tf+loop", "araB": "gene"}


def test_ignore_case_joins_declared_vertices_and_their_labels():
    graph = networkx.DiGraph([("A", "b"), ("c", "a")])
    networkx.set_node_attributes(graph, {"A": "x", "a": "y", "b": "y"}, "go")
    with pytest.raises(MotiflowError, match="--several-labels"):
        read_network(graph, vertex_label="go", ignore_case=True)
    network = read_network(graph, vertex_label="go", ignore_case=True, several_labels="join")
    assert labels_of(network) == {"A": "x+y", "b": "y", "c": "unknown"}


@needs_shared
def test_the_go_slim_of_yeast():
    files = [SHARED / "files" / name for name in ("yeastHighQuality.sif", "go_slim_mapping.tab.gz")]
    network = read_network(
        *files, directed=False, vertex_id=1, vertex_label=5, several_labels="each"
    )
    assert network.vertex_count == 3025
    terms = network.label_sets.parts_of(labels_of(network)["YLR197W"])
    assert {"rRNA processing", "nucleolus"} <= set(terms)
