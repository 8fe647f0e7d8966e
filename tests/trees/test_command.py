import json

import networkx
import pyarrow.parquet as pq
import pytest

from motiflow import ColourfulTree, find_trees
from motiflow.cli.main import main
from motiflow.pipeline.stages.trees import run_trees
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.export import write_edge_list, write_vertex_list
from motiflow.stored.network import save_network
from support import random_network, read_tsv
from trees.reference import layers

NETWORK = random_network(1, 30, 0.2, labels=5)
PATH = "L0,L1,L2:0-1,1-2"
INFER = ["--size", "4", "--start-size", "3", "--min-count", "2", "--min-score", "0"]
SETTINGS = {"size": 4, "start_size": 3, "min_count": 2, "min_score": 0}


@pytest.fixture
def trees(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, network=NETWORK, direction="--undirected"):
        write_edge_list(network, "edges.tsv")
        write_vertex_list(network, "nodes.tsv")
        return main(["trees", "edges.tsv", "--nodes", "nodes.tsv", direction, *arguments])

    return run


def test_inference_writes_its_columns_and_records_the_cap(trees):
    assert trees(*INFER, "--max-trees", "5", "--out", "trees.parquet") == 0
    table, stamp = read_artifact("trees.parquet", "trees")
    columns = "motif size labels edges count expected variance score induced capped"
    assert " ".join(table.column_names) == columns
    frame = find_trees(NETWORK, max_trees=5, **SETTINGS)
    assert table["motif"].to_pylist() == list(frame["motif"])
    assert stamp.parameters["max_trees"] == 5
    assert [size["kept"] for size in stamp.details["sizes"]] == [5, 5]


def test_a_given_tree_has_the_row_that_inference_gives_it(trees):
    assert trees(*INFER, "--out", "all.parquet") == 0
    inferred = pq.read_table("all.parquet").slice(0, 1)
    assert trees("--pattern", inferred["motif"][0].as_py(), "--out", "one.parquet") == 0
    assert pq.read_table("one.parquet").equals(inferred)


def test_occurrences_and_the_clean_subgraph_are_exported(trees):
    options = ["--occurrences", "all", "--clean-subgraph", "clean.graphml", "--out", "found.tsv"]
    assert trees("--pattern", PATH, *options) == 0
    tree, rows = ColourfulTree(NETWORK, PATH), read_tsv("found.tsv")
    assert [tuple(row["vertices"].split("|")) for row in rows] == list(tree.occurrences())
    assert {(row["motif"], row["induced"].lower()) for row in rows} == {(tree.pattern.id, "false")}
    clean = networkx.read_graphml("clean.graphml")
    assert networkx.utils.edges_equal(clean.edges, tree.clean_subgraph().to_networkx().edges)
    assert trees("--pattern", PATH, *options, "--occurrences", "2") == 0
    assert read_tsv("found.tsv") == rows[:2]
    assert trees("--pattern", PATH, "--clean-subgraph", "clean.tsv") == 0
    listed = [(row["source"], row["target"]) for row in read_tsv("clean.tsv")]
    assert networkx.utils.edges_equal(clean.edges, listed)


def test_a_count_beyond_64_bits_is_written_in_full(trees):
    network, path = layers(45, 3)
    assert trees("--pattern", path.id, "--out", "one.tsv", network=network) == 0
    assert read_tsv("one.tsv")[0]["count"] == str(3**45)


def test_direction_is_ignored_only_on_request(trees, capsys):
    assert trees(*INFER, direction="--directed") == 1
    assert "--ignore-direction" in capsys.readouterr().err
    assert trees(*INFER, "--by-label-set", "--ignore-direction", direction="--directed") == 0
    ignored = capsys.readouterr().out
    assert trees(*INFER, "--by-label-set") == 0
    assert capsys.readouterr().out == ignored
    assert "best_motif" in ignored


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*INFER, "--occurrences", "all"], "--occurrences"),
        ([*INFER, "--threads", "0"], "threads"),
        ([*INFER, "--out", "trees.xyz"], ".parquet"),
        (["--pattern", PATH, "--min-score", "0"], "--min-score"),
        (["--pattern", PATH, "--clean-subgraph", "clean.txt"], ".graphml"),
        (["--pattern", PATH, "--clean-subgraph", "a.tsv", "--out", "./a.tsv"], "same file"),
        (["--pattern", "L0,L0:0-1"], "motiflow search"),
    ],
)
def test_bad_arguments_give_one_message(trees, capsys, arguments, message):
    assert trees(*arguments) == 1
    assert message in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize("min_count", [2, 10**6])
def test_the_stage_writes_three_files_even_for_no_trees(tmp_path, min_count):
    settings = SETTINGS | {"min_count": min_count, "labels": ["L0", "L1", "L2", "L4"]}
    save_network(NETWORK, tmp_path / "network")
    run_trees(tmp_path / "network", settings, tmp_path, threads=2)
    frame = find_trees(NETWORK, **settings)
    table, _ = read_artifact(tmp_path / "trees.parquet", "trees")
    assert table["count"].to_pylist() == list(frame["count"])
    label_sets, _ = read_artifact(tmp_path / "label_sets.parquet", "tree_label_sets")
    assert label_sets["trees"].to_pylist() == ([len(frame)] if min_count == 2 else [])
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["sizes"] == frame.attrs["sizes"]
    assert summary["settings"].items() >= settings.items()
