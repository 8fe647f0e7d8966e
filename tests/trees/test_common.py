import json

import pytest

from motiflow import ColourfulTree, MotiflowError, common_trees
from motiflow.cli.main import main
from motiflow.pipeline.stages.trees import run_common_trees
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.export import write_edge_list, write_vertex_list
from motiflow.stored.network import save_network
from motiflow.trees import extend, tables
from support import make_network, random_network, read_tsv
from trees.reference import Reference, all_trees, layers, tree_of
from workflows import snakemake, write_config

# The first has a label more, so its codes are not those of the others.
PAIR = {"a": random_network(1, 30, 0.3, labels=7), "b": random_network(2, 30, 0.3, labels=6)}


def counts_by_tree(frame):
    counts = frame.filter(like="count_").to_numpy().tolist()
    return dict(zip(map(tree_of, frame["motif"]), counts, strict=True))


@pytest.mark.parametrize("size", [2, 3, 4, 5])
@pytest.mark.parametrize("seed", range(3))
def test_the_list_is_that_of_trying_every_tree(seed, size, monkeypatch):
    monkeypatch.setattr(extend, "_EXTENSIONS_PER_TASK", 100)
    networks = [
        random_network(3 * seed + n, 15, 0.3, directed=n == 1, labels=6 - n % 2)
        for n in range(2 + seed % 2)
    ]
    references = list(map(Reference, networks))
    labels = set.intersection(*(set(network.label_names) for network in networks))
    counts = {
        tree: [len(reference.occurrences(tree)) for reference in references]
        for tree in all_trees(labels, size)
    }
    frame = common_trees(networks, size, ignore_direction=True)
    assert counts_by_tree(frame) == {tree: each for tree, each in counts.items() if all(each)} != {}
    assert frame["motif"].is_unique
    assert frame.attrs["complete"]
    assert frame.filter(like="count_").min(axis=1).is_monotonic_decreasing


def test_labels_are_matched_by_name():
    first = make_network([(1, 2), (2, 3), (3, 4)], {1: "A", 2: "B", 3: "C", 4: "D"})
    second = make_network([(1, 2), (2, 3), (2, 4)], {1: "B", 2: "C", 3: "D", 4: "D"})
    frame = common_trees([first, second], 3)
    assert frame[["motif", "count_1", "count_2"]].to_numpy().tolist() == [["C,B,D:0-1,0-2", 1, 2]]
    assert list(common_trees([first, second], 2, labels=["D", "C"])["motif"]) == ["C,D:0-1"]


def test_networks_that_share_no_tree_give_an_empty_and_complete_list():
    labels = {1: "A", 2: "B", 3: "C"}
    for size in (2, 3):
        frame = common_trees([make_network([(1, 2)], labels), make_network([(2, 3)], labels)], size)
        assert (len(frame), frame.attrs["complete"]) == (0, True)


def test_a_budget_that_runs_out_is_stated_and_leaves_true_rows(caplog):
    whole = common_trees(PAIR, 5)
    needed = whole.attrs["visited"]
    assert common_trees(PAIR, 5, budget=needed).equals(whole)
    assert "not complete" not in caplog.text
    for budget in (1, 40, needed - 1):
        caplog.clear()
        part = common_trees(PAIR, 5, budget=budget)
        assert "not complete" in caplog.text
        assert (part.attrs["complete"], part.attrs["visited"]) == (False, budget)
        assert not part["complete"].any()
        assert counts_by_tree(part).items() <= counts_by_tree(whole).items()
        assert len(part) > 0 or budget == 1


def test_counts_beyond_64_bits_are_exact():
    (wide, path), (narrow, _) = layers(45, 3), layers(45, 2)
    (row,) = common_trees([wide, narrow], 45).itertuples()
    assert (row.motif, row.count_1, row.count_2) == (path.id, 3**45, 2**45)
    assert ColourfulTree(wide, row.motif).count == row.count_1


@pytest.mark.parametrize(
    ("networks", "options", "message"),
    [
        (PAIR["a"], {}, "list or a dict"),
        ([PAIR["a"]], {}, "two networks or more"),
        ({1: PAIR["a"], "1": PAIR["b"]}, {}, "same name"),
        ([PAIR["a"], "edges.tsv"], {}, "Cannot read edges.tsv"),
        ([PAIR["a"], random_network(1)], {}, "Network '2'.*need vertex labels"),
        ([PAIR["a"], random_network(1, directed=True, labels=3)], {}, "ignore_direction"),
        ([PAIR["a"], random_network(1, labels=2)], {}, "share 'L0', 'L1'"),
        (PAIR, {"labels": ["L0", "L1", "L6"]}, "Network 'b': Unknown vertex label 'L6'"),
        (PAIR, {"budget": 0}, "budget is 0"),
    ],
)
def test_bad_requests_are_refused(networks, options, message):
    with pytest.raises(MotiflowError, match=message):
        common_trees(networks, 3, **options)


def test_more_trees_than_memory_holds_are_refused(monkeypatch):
    monkeypatch.setattr(tables, "available_bytes", lambda: 20_000)
    with pytest.raises(MotiflowError, match="than memory holds"):
        common_trees(PAIR, 5)


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, network in PAIR.items():
        (tmp_path / name).mkdir()
        write_edge_list(network, f"{name}/edges.tsv")
        write_vertex_list(network, f"{name}/nodes.tsv")
    files = ["a/edges.tsv", "b/edges.tsv", "--undirected", "--size", "4"]
    return lambda *flags: main(["common-trees", *files, *flags])


def test_the_command_and_the_stage_give_what_the_function_returns(command, tmp_path):
    assert command("--nodes", "a/nodes.tsv", "b/nodes.tsv", "--out", "command.parquet") == 0
    for name, network in PAIR.items():
        save_network(network, tmp_path / name)
    run_common_trees({name: tmp_path / name for name in PAIR}, {"size": 4}, tmp_path)
    table, stamp = read_artifact("trees.parquet", "common_trees")
    assert (table, stamp) == read_artifact("command.parquet", "common_trees")
    assert (
        " ".join(table.column_names) == "motif size labels edges count_a count_b induced complete"
    )
    frame = common_trees(PAIR, 4)
    assert counts_by_tree(table.to_pandas()) == counts_by_tree(frame)
    assert json.loads((tmp_path / "summary.json").read_text()) == frame.attrs


def test_a_config_entry_gives_the_table_and_a_section_of_the_report(command, tmp_path):
    networks = {
        name: {"edges": f"{name}/edges.tsv", "nodes": f"{name}/nodes.tsv", "directed": False}
        for name in PAIR
    }
    networks["b"]["common_trees"] = {"shared": {"size": 4}}
    write_config(tmp_path / "mine.yaml", {"sizes": [], "networks": networks})
    snakemake(tmp_path, "--configfile", "mine.yaml")
    table, _ = read_artifact("results/b/common_trees/shared/trees.parquet", "common_trees")
    frame = common_trees({name: PAIR[name] for name in "ba"}, 4)
    assert counts_by_tree(table.to_pandas()) == counts_by_tree(frame)
    assert "Common trees" in (tmp_path / "results/b/report.html").read_text(encoding="utf-8")


def test_one_vertex_table_can_serve_all_networks(command):
    assert command("--nodes", "a/nodes.tsv", "--names", "x", "y", "--out", "trees.tsv") == 0
    assert {"count_x", "count_y"} <= set(read_tsv("trees.tsv")[0])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--names", "x", "x"], "2 different names"),
        (["--nodes", "a/nodes.tsv", "a/nodes.tsv", "b/nodes.tsv"], "one for each"),
        (["--out", "b/edges.tsv"], "would replace the input"),
        (["--nodes", "a/nodes.tsv", "b/nodes.tsv", "--out", "b/nodes.tsv"], "replace the input"),
    ],
)
def test_bad_arguments_give_one_message(command, capsys, flags, message):
    assert command(*flags) == 1
    assert message in capsys.readouterr().err
