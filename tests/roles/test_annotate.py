"""Findings written back into users' objects, and drawn on the whole network."""

from collections import Counter

import anndata
import igraph
import networkx as nx
import numpy as np
import pytest

import motiflow
from motiflow import MotiflowError
from motiflow.report.network_layout import network_layout
from support import make_network

TRIO = "CD4T,CD8T,DC/Mono:0-1,0-2,1-2"
COLUMN = "motiflow_CD4T,CD8T,DC%2FMono:0-1,0-2,1-2"
POINTS = {"radius": 20, "vertex_label": "cell_type"}


def as_data(cells):
    obs = cells.replace("Dendritic", "DC/Mono").astype({"image": object, "cell_type": object})
    obs = obs.drop(columns=["patient", "response"]).set_axis(
        np.array([f"c{i}" for i in obs.index], object)
    )
    return anndata.AnnData(obs=obs, obsm={"spatial": cells[["x", "y"]].to_numpy()})


def held(network, motif):
    return Counter(v for each in motiflow.search(network, motif)["vertices"] for v in each)


def counts_in(data):
    return {name: count for name, count in data.obs[COLUMN].items() if count > 0}


@pytest.fixture(scope="module")
def cells():
    return motiflow.datasets.simulated_tissues(8)


@pytest.fixture(scope="module")
def image(cells):
    return cells[cells["image"] == "P01a"]


@pytest.fixture(scope="module")
def result(image):
    return motiflow.find_motifs(as_data(image), 3, replicates=40, parts_test=False, **POINTS)


def test_an_annotated_object_is_right_in_any_order_and_can_be_saved(image, result, tmp_path):
    data = as_data(image.sample(frac=1, random_state=0))
    result.annotate(data, top=200)
    data.write_h5ad(tmp_path / "cells.h5ad")
    data = anndata.read_h5ad(tmp_path / "cells.h5ad")
    assert counts_in(data) == held(result.network, TRIO)
    stored = data.uns["motiflow"]
    assert set(result.motifs.query("finding != 'none'")["motif"]) <= set(
        stored["findings"]["motif"]
    )
    expected = motiflow.role_counts(result.network, motifs=stored["findings"]).loc[data.obs_names]
    assert list(stored["roles"]) == list(expected)
    assert (data.obsm["motiflow"].toarray() == expected.to_numpy()).all()
    assert stored["settings"]["replicates"] == 40

    result.annotate(data, TRIO)
    assert [name for name in data.obs if name.startswith("motiflow")] == [COLUMN]


def test_cells_that_the_network_lacks_get_no_count(cells, image, result, caplog):
    data = as_data(cells[100 : len(image) + 50])
    result.annotate(data, TRIO)
    assert data.obs[COLUMN].isna().tolist() == [False] * (len(image) - 100) + [True] * 50
    assert "50 of the object's" in caplog.text


def test_a_run_without_findings_can_be_saved_too(image, tmp_path, caplog):
    data = as_data(image)
    motiflow.find_motifs(data, 2, replicates=2, **POINTS).annotate(data)
    assert "no finding to write" in caplog.text
    data.write_h5ad(tmp_path / "cells.h5ad")
    assert anndata.read_h5ad(tmp_path / "cells.h5ad").obsm["motiflow"].shape == (len(image), 0)


def test_a_table_without_ids_is_matched_by_row_and_checked_by_label(cells, result):
    two = cells[cells["patient"] == "P01"]
    reading = {"coordinates": ["x", "y"], "split_by": "image", **POINTS}
    run = motiflow.find_motifs(as_data(two).obs.reset_index(drop=True), 2, replicates=2, **reading)
    data = as_data(two)
    run.annotate(data, TRIO)
    assert counts_in(data[data.obs["image"] == "P01a"]) == held(result.network, TRIO)
    with pytest.raises(MotiflowError, match="not the same data"):
        run.annotate(as_data(two[::-1]), TRIO)


def test_a_study_annotates_the_cells_of_all_its_samples(cells, tmp_path):
    data = as_data(cells)
    data.obs[["patient", "response"]] = cells[["patient", "response"]].to_numpy(object)
    design = {"split_by": "image", "subject": "patient", "group": "response"}
    study = motiflow.compare_samples(data, 3, fdr=0.9, **design, **POINTS)
    study.annotate(data, top=500)
    data.write_h5ad(tmp_path / "cells.h5ad")
    expected = sum((held(network, TRIO) for network in study.networks.values()), Counter())
    assert counts_in(data) == expected
    roles = np.char.startswith(data.uns["motiflow"]["roles"], f"{TRIO}@")
    assert data.obsm["motiflow"][:, roles].sum() == expected.total()

    # Row numbers recur in every sample.
    table = data.obs.iloc[:, :6].reset_index(drop=True)
    study = motiflow.compare_samples(table, 3, coordinates=["x", "y"], **design, **POINTS)
    study.annotate(data, TRIO)
    assert counts_in(data) == expected
    one = as_data(cells[cells["image"] == "P02b"])
    del one.obs["image"]
    with pytest.raises(MotiflowError, match="Several samples have the same ids"):
        study.annotate(one, TRIO)
    study.annotate({"P02b": one}, TRIO)
    assert one.obs[COLUMN].equals(data.obs.loc[one.obs_names, COLUMN])


def test_objects_that_do_not_fit_are_refused_and_left_alone(image, result):
    data = as_data(image)
    data.obs_names = "other " + data.obs_names
    with pytest.raises(MotiflowError, match="none of the network's vertices"):
        result.annotate(data)
    assert "motiflow" not in data.obsm
    with pytest.raises(MotiflowError, match="Cannot annotate a DataFrame"):
        result.annotate(image)


def test_graphs_get_attributes_of_vertices_and_edges(tmp_path):
    graph = nx.karate_club_graph()
    triangles, name = nx.triangles(graph), "motiflow_0-1,0-2,1-2"
    common = [len(list(nx.common_neighbors(graph, *edge))) for edge in graph.edges]
    other = igraph.Graph(list(graph.edges))
    for each in (graph, other):
        motiflow.find_motifs(each, 3, replicates=2).annotate(each, "triangle")
    assert nx.get_node_attributes(graph, name) == triangles == dict(enumerate(other.vs[name]))
    assert list(nx.get_edge_attributes(graph, name).values()) == common == other.es[name]
    nx.write_graphml(graph, tmp_path / "club.graphml")


def test_the_picture_marks_the_cells_of_the_occurrences(result, tmp_path):
    figure, counts = result.plot_network(TRIO), held(result.network, TRIO)
    positions = result.network.vertices().set_index("id")[["x", "y"]]
    marks = figure.axes[0].collections[-1]
    assert sorted(marks.get_offsets().tolist()) == sorted(
        positions.loc[list(counts)].to_numpy().tolist()
    )
    figure.savefig(tmp_path / "tissue.pdf")
    for motif in ("triangle", "CD4T,CD4T,CD4T,CD4T,CD4T:cycle-5"):  # any labels; no occurrence
        marks = result.plot_network(motif).axes[0].collections[-1]
        assert len(marks.get_offsets()) == len(held(result.network, motif))


def test_the_layout_follows_hops_and_keeps_components_apart():
    grid = nx.grid_2d_graph(40, 40)
    edges = [*grid.edges, *nx.cycle_graph(12).edges, ("p", "q")]
    network = make_network(edges, dict.fromkeys([*grid, *range(12), "p", "q", "alone"], "A"))
    points = dict(zip(network.ids, network_layout(network), strict=True))
    inside = np.array([points[str(vertex)] for vertex in grid])
    on_page, true = (np.linalg.norm(each - each[0], axis=1) for each in (inside, np.array(grid)))
    assert np.corrcoef(on_page, true)[0, 1] > 0.98
    for name in ("0", "p", "alone"):
        assert np.any((points[name] < inside.min(axis=0)) | (points[name] > inside.max(axis=0)))
