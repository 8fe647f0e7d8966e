"""Blocks, from a user's files to the random networks."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.io import mmwrite
from scipy.sparse import coo_array

import motiflow
from motiflow.cli.main import main
from motiflow.nulls.settings import MODELS
from nulls.blocks import column
from support import arcs_by_id, random_network, ready_for


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_matrix():
    mmwrite("visits.mtx", coo_array((np.random.default_rng(1).random((30, 50)) < 0.2).astype(int)))


@pytest.mark.parametrize("model", MODELS)
def test_the_command_keeps_what_lies_in_and_between_blocks(model):
    network = ready_for(model, random_network(1, 30, 0.15, directed=True, labels=3))
    network.edges().to_csv("net.tsv", sep="\t", index=False)
    vertices = network.vertices().assign(region=list("xyzxx" * 6))
    vertices.to_csv("nodes.tsv", sep="\t", index=False)
    reading = ["--nodes", "nodes.tsv", "--vertex-label", "label", "--blocks", "region"]
    if model == "distance":
        reading += ["--coordinates", "x", "y"]
    command = ["randomize", "net.tsv", *reading, "--directed", "--model", model, "--out", "r.tsv"]
    assert main(command) == 0
    drawn = motiflow.read_network("r.tsv", nodes="r.nodes.tsv", blocks="block", directed=True)
    region = dict(zip(vertices["id"], vertices["region"], strict=True))

    def kept(each):
        between = Counter((region[u], region[v]) for u, v in arcs_by_id(each))
        return between, Counter((region[v], label) for v, label in column(each, "label").items())

    def whole(each):
        return arcs_by_id(each), column(each, "label")

    assert column(drawn, "block") == region
    assert kept(drawn) == kept(network)
    assert whole(drawn) != whole(network)


@pytest.mark.parametrize("model", ["label_pairs", "erdos_renyi"])
def test_a_random_bipartite_matrix_has_no_motifs(model):
    write_matrix()
    motifs = motiflow.find_motifs("visits.mtx", size=[3, 4], model=model, replicates=40).motifs
    assert set(motifs["finding"]) == {"none"}
    assert motifs["z_score"].abs().max() < 2.5


def test_its_squares_would_be_motifs_without_its_sides():
    write_matrix()
    search = ["--undirected", "--pattern", "square", "--replicates", "40", "--out", "found.csv"]
    motiflow.read_network("visits.mtx").edges().to_csv("plain.csv", index=False)
    for file, finding in (("visits.mtx", "none"), ("plain.csv", "motif")):
        assert main(["search", file, *search]) == 0
        assert pd.read_csv("found.csv")["finding"].tolist() == [finding]
