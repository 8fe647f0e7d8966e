"""Weights that a network keeps, and their bins."""

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from motiflow import MotiflowError, read_network
from motiflow.pipeline.config.load import load_config
from motiflow.stored.export import write_edge_list
from motiflow.stored.graphml import write_graphml
from motiflow.stored.network import load_network, save_network
from reading import read, save, written_edges

ROWS = "pre,post,n,type\na,b,2,gap\na,b,3,gap\nb,c,1,gap\nc,a,NA,syn\nc,d,-4,syn\nd,a,0,syn\n"


def test_weights_are_summed_stored_and_exported(tmp_path):
    network = read(tmp_path, ROWS, weight="n")
    assert written_edges(network) == "a>b:5.0 b>c:1.0 c>a:nan c>d:-4.0 d>a:0.0"
    assert network.reading["cleaning"]["edges_without_weight"] == 1
    save_network(network, tmp_path / "stored")
    assert load_network(tmp_path / "stored").checksum == network.checksum
    for name, write in {"e.csv": write_edge_list, "e.graphml": write_graphml}.items():
        write(network, tmp_path / name)
        again = read_network(tmp_path / name, directed=True, weight="weight")
        assert again.checksum == network.checksum
    assert read(tmp_path, ROWS).checksum != network.checksum


def test_a_threshold_keeps_them_only_if_asked(tmp_path):
    rows, options = ROWS.replace("NA", "1"), {"weight": "n", "min_weight": 2}
    assert written_edges(read(tmp_path, rows, **options)) == "a>b"
    assert written_edges(read(tmp_path, rows, **options, keep_weights=True)) == "a>b:5.0"
    with pytest.raises(MotiflowError, match="line 5: the weight 'NA' is not a number"):
        read(tmp_path, ROWS, **options)
    with pytest.raises(MotiflowError, match="line 5: the weight 'many' is not a number"):
        read(tmp_path, ROWS.replace("NA", "many"), weight="n")


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ({"weight_bins": [0, 2]}, "from_2 from_0_under_2 unknown under_0 from_0_under_2"),
        ({"weight_bins": [1, 1]}, "from_1 from_1 unknown under_1 under_1"),
        ({"weight_bins": 0.5}, "from_0.5 from_0.5 unknown under_0.5 under_0.5"),
        ({"weight_bins": 2, "edge_label": "type"}, "gap+from_1 gap+from_1 syn+unknown syn+under_1"),
    ],
)
def test_bins(tmp_path, options, labels):
    edges = read(tmp_path, ROWS, weight="n", **options).edges().sort_values(["source", "target"])
    assert " ".join(edges["label"]).startswith(labels)


def test_quantiles_are_as_equal_as_ties_allow():
    def sizes(weights, count):
        edges = pd.DataFrame({"source": -1, "target": range(len(weights)), "weight": weights})
        network = read_network(edges, directed=True, weight_bins=count)
        assert network.weights is None
        return sorted(np.bincount(network.arcs.labels)), len(network.warnings)

    assert sizes(np.random.default_rng(0).random(120), 4) == ([30] * 4, 0)
    assert sizes([1] * 6 + [2, 2, 3, 9], 2) == ([4, 6], 0)
    assert sizes([1] * 9 + [2], 3) == ([1, 9], 1)
    with pytest.raises(MotiflowError, match="one weight"):
        sizes([1, 1], 2)
    with pytest.raises(MotiflowError, match="give 1 twice"):
        sizes([1, 2], 1)


@pytest.mark.parametrize("bins", ["3", "[2, 5.5]"])
def test_bins_in_a_config(tmp_path, bins):
    config = save(
        tmp_path, f"networks: {{n: {{edges: {__file__}, weight_bins: {bins}}}}}", "c.yaml"
    )
    assert str(load_config([config])["networks"]["n"]["weight_bins"]) == bins


MATRIX = np.array([[0, 0.7, 0], [0, 0, 0.9], [0.5, 0, 0]], np.float32)
FRAME = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 0], "weight": MATRIX.max(axis=1)})


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        sparse.csr_array(MATRIX),
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.convert_dtypes(dtype_backend="pyarrow"),
        networkx.DiGraph([(*ends, {"weight": MATRIX[ends]}) for ends in ((0, 1), (1, 2), (2, 0))]),
    ],
)
def test_single_precision_is_read_as_it_prints(given):
    assert written_edges(read_network(given, directed=True, min_weight=0.7)) == "0>1 1>2"
