import logging
from dataclasses import replace

import numpy as np
import pytest

import motiflow
from motiflow.cli.main import main
from motiflow.graph.network import with_links
from motiflow.nulls import swaps
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import MODELS, NullModel
from nulls.blocks import column, in_blocks
from support import arcs_by_id, make_network, random_network, ready_for


def ring(size, labels=None):
    return make_network([(vertex, (vertex + 1) % size) for vertex in range(size)], labels)


@pytest.mark.parametrize("model", MODELS)
def test_a_draw_depends_on_the_seed_and_its_number_alone(model):
    network = ready_for(model, random_network(0, 30, 0.2, labels=2))

    def draw(seed, number):
        return with_links(network, replicate(network, NullModel(model, seed=seed), number)[0])

    checksums = [draw(seed, number).checksum for seed in range(4) for number in range(4)]
    assert len(set(checksums)) == 16
    first = motiflow.randomize(network, model=model, seed=3)
    assert arcs_by_id(first) == arcs_by_id(draw(3, 0))
    assert column(first, "label") == column(draw(3, 0), "label")


def test_a_network_beyond_the_cache_is_rewired_too():
    network = ring(swaps.CACHED_ENDS)
    links, mixing = replicate(network, NullModel(), 0)
    assert mixing.remaining < 0.001
    assert len(arcs_by_id(with_links(network, links))) == 2 * network.edge_count


@pytest.mark.parametrize(
    ("network", "options", "expected"),
    [
        (ring(2000), {}, None),
        (ring(2000), {"swaps_per_edge": 1}, "More swaps are needed"),
        (ring(50, {v: str(v) for v in range(50)}), {}, "stay near the original: 100.0%"),
        (ring(50), {"model": "label_shuffle"}, "nothing to shuffle"),
        (in_blocks(ring(4, dict(enumerate("ABAB"))), "xyxy"), {"model": "label_shuffle"}, "block"),
        (in_blocks(ring(50), range(50)), {}, "Use fewer blocks, or a model"),
        (random_network(0, 20, 0.9), {}, "Use a model that keeps less"),
        (ring(50), {"model": "erdos_renyi", "swaps_per_edge": 1}, None),
        (random_network(0, 20, 0.9), {"model": "erdos_renyi"}, "could be linked are linked"),
        (make_network([(0, 1), (2, 3)], probabilities=[1, 0.5]), {"seed": 2}, "no edge probab"),
    ],
)
def test_warnings(network, options, expected, caplog):
    with caplog.at_level(logging.WARNING):
        motiflow.randomize(network, **options)
    assert expected in caplog.text if expected else not caplog.text


@pytest.mark.parametrize("model", MODELS)
def test_a_network_without_edges_comes_back(model):
    network = ready_for(model, make_network([], {0: "A", 1: "A"}))
    assert motiflow.randomize(network, model=model).checksum == network.checksum


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"model": "labeled_degree"}, "Did you mean 'labelled_degree'"),
        ({"replicates": 0}, "replicates is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": None}, "seed is None"),
        ({"swaps_per_edge": 1.5}, "whole number"),
        ({"absent_classes": "yes"}, "True or False"),
    ],
)
def test_bad_settings_are_named(config, message):
    with pytest.raises(motiflow.MotiflowError, match=message):
        NullModel(**config)


@pytest.fixture
def files(tmp_path, monkeypatch):
    network = random_network(1, 20, 0.2, directed=True, labels=2, edge_labels=2)
    monkeypatch.chdir(tmp_path)
    network.edges().to_csv("net.tsv", sep="\t", index=False)
    network.vertices().to_csv("in.nodes.tsv", sep="\t", index=False)
    return network, ["net.tsv", "--nodes", "in.nodes.tsv", "--directed", "--edge-label", "label"]


@pytest.mark.parametrize("model", MODELS)
def test_the_command_writes_what_the_function_returns(files, model):
    network, arguments = ready_for(model, files[0]), files[1]
    reading = {"directed": True, "edge_label": "label"}
    if model == "distance":
        network.vertices().to_csv("in.nodes.tsv", sep="\t", index=False)
        arguments, reading["coordinates"] = [*arguments, "--coordinates", "x", "y"], ["x", "y"]
    assert main(["randomize", *arguments, "--model", model, "--seed", "5", "--out", "r.tsv"]) == 0
    nodes = "r.nodes.tsv" if model in ("label_shuffle", "erdos_renyi") else "in.nodes.tsv"
    written = motiflow.read_network("r.tsv", nodes=nodes, **reading)
    assert written.checksum == motiflow.randomize(network, model=model, seed=5).checksum


def test_a_network_of_points_keeps_its_edges_unless_a_model_is_chosen():
    network = replace(random_network(0, 30, 0.2, labels=2), positions=np.zeros((30, 2)))
    assert arcs_by_id(motiflow.randomize(network)) == arcs_by_id(network)
    assert arcs_by_id(motiflow.randomize(network, model="label_pairs")) != arcs_by_id(network)


@pytest.mark.parametrize("out", ["net.tsv", "in.tsv"])
def test_the_command_does_not_replace_its_input(files, out, capsys):
    assert main(["randomize", *files[1], "--model", "label_shuffle", "--out", out]) == 1
    assert "would replace the input" in capsys.readouterr().err
