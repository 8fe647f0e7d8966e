"""The ways to give a study, the faults in them, and how studies meet the other options."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from motiflow import MotiflowError, census, compare_samples, datasets, read_network
from support import random_network

POINTS = {"coordinates": ["x", "y"], "radius": 25, "vertex_label": "cell_type"}
SHEET = "sample,group\ns1,a\ns2,a\ns3,b\ns4,b\n"


@pytest.fixture(scope="module")
def cells():
    return datasets.simulated_tissues(4).query("x < 150")


@pytest.fixture
def networks():
    return {f"s{n}": random_network(n, directed=True, labels=3, edge_labels=2) for n in range(1, 5)}


@pytest.fixture
def folder(tmp_path, networks, monkeypatch):
    """All samples in edges.csv and nodes.csv, and each in its own files."""
    for kind, table in {"edges": "edges", "nodes": "vertices"}.items():
        frames = {name: getattr(network, table)() for name, network in networks.items()}
        whole = pd.concat(frames, names=["sample"]).droplevel(1)
        whole.to_csv(tmp_path / f"{kind}.csv")
        for name, frame in frames.items():
            frame.to_csv(tmp_path / f"{name} {kind}.csv", index=False)
    (tmp_path / "sheet.csv").write_text(SHEET)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def split(**changes):
    given = {"nodes": "nodes.csv", "samples": "sheet.csv", "split_by": "sample", "group": "group"}
    return compare_samples("edges.csv", directed=True, **given | changes)


def checksums(study):
    return {name: network.checksum for name, network in study.networks.items()}


def test_a_split_table_a_sheet_of_files_and_a_dict_are_one_study(folder, networks, monkeypatch):
    first = split(edge_label="label")
    assert checksums(first) == {name: network.checksum for name, network in networks.items()}
    assert checksums(split(source=2, target=3, edge_label=4, vertex_id=2)) == checksums(first)
    sheet = pd.read_csv("sheet.csv")
    assert compare_samples(networks, samples=sheet, group="group").wide().equals(first.wide())
    files = {kind: sheet["sample"] + f" {kind}.csv" for kind in ("edges", "nodes")}
    sheet.assign(**files).to_csv("files.tsv", sep="\t", index=False)
    monkeypatch.chdir(folder.parent)
    reading = {"directed": True, "edge_label": "label"}
    by_files = compare_samples(samples=folder / "files.tsv", group="group", **reading)
    assert checksums(by_files) == checksums(first)


def test_one_table_of_vertices_may_serve_every_sample(folder, networks):
    pd.concat([networks["s1"].vertices(), pd.DataFrame({"id": ["unused"], "label": "L9"})]).to_csv(
        "shared.csv", index=False
    )
    labels = networks["s1"].vertices().set_index("id")["label"]
    for network in split(nodes="shared.csv").networks.values():
        own = network.vertices().set_index("id")["label"]
        assert own.to_dict() == labels[own.index].to_dict()
        assert "unused" not in own


def test_points_are_linked_within_their_sample_alone(cells):
    study = compare_samples(cells, split_by="image", group="response", subject="patient", **POINTS)
    for name, rows in cells.groupby("image"):
        alone = census(read_network(rows.reset_index(drop=True), **POINTS), 3)
        counts = study.wide("count").loc[name]
        assert counts[counts > 0].to_dict() == alone.set_index("motif")["count"].to_dict()
    assert study.samples.iloc[2].tolist() == ["P02a", "non-responder", "P02"]


def test_images_of_one_patient_are_not_quietly_taken_for_patients(cells, caplog):
    compare_samples(cells, 2, split_by="image", group="response", subject="patient", **POINTS)
    assert "'patient'" not in caplog.text
    compare_samples(cells, 2, split_by="image", group="response", **POINTS)
    assert "Several samples have the same 'patient'" in caplog.text


def test_anndata_with_one_graph_for_all_samples(cells):
    anndata = pytest.importorskip("anndata")
    cells = cells.sample(frac=1, random_state=0)
    positions, images = cells[["x", "y"]].to_numpy(), cells["image"].to_numpy()
    near = np.linalg.norm(positions[:, None] - positions, axis=2) <= POINTS["radius"]
    obs = cells[["image", "response", "cell_type"]].astype("category").rename(index=str)
    data = anndata.AnnData(obs=obs, obsm={"spatial": positions})
    data.obsp["spatial_connectivities"] = sparse.csr_matrix(near & (images[:, None] == images))
    design = {"split_by": "image", "group": "response"}
    from_table = compare_samples(cells, **design, **POINTS)
    assert compare_samples(data, **design).wide().equals(from_table.wide())


@pytest.mark.parametrize(
    ("sheet", "changes", "message"),
    [
        (SHEET + "s55,b\n", {}, r"line 6: .* 's55' in edges.csv"),
        (SHEET + "s1,b\n", {}, "line 6: the sample 's1' is listed twice"),
        (SHEET.replace("s2,a", "s2,"), {}, "line 3: the sample 's2' has no group"),
        (SHEET.replace("s2,a", "s2,NA"), {}, "line 3: the sample 's2' has no group"),
        (SHEET.replace(",b", ",a"), {}, "Every sample is in the group 'a'"),
        ("sample,group\n", {}, "sheet.csv"),
        (SHEET, {"group": "grup"}, "Did you mean 'group'"),
        (SHEET, {"subject": "patient"}, "'patient'"),
        (SHEET, {"split_by": "image"}, "'image'"),
        (SHEET, {"split_by": None}, "which column names the sample"),
        (SHEET, {"samples": None, "group": "label"}, "'s1' has another group or subject above"),
        (SHEET, {"nodes": None}, "no sample has labels that a shuffle could move.* share"),
        (SHEET, {"source": "sample"}, "name one column"),
        (SHEET, {"score": "shares"}, "Did you mean 'share'"),
        (SHEET, {"size": 1}, "is 1. Give a whole number"),
        (SHEET, {"sample": 0.1}, "Unknown keyword 'sample'"),
    ],
)
def test_faults(folder, sheet, changes, message):
    (folder / "sheet.csv").write_text(sheet)
    with pytest.raises(MotiflowError, match=message):
        split(**changes)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("lost.csv", "line 3: there is no file 'lost.csv'"),
        ("", "line 3: the sample has no file"),
        ("empty.csv", "Sample 's2': .*empty.csv.* leave it out of the sheet"),
    ],
)
def test_faults_in_the_files_of_a_sheet(folder, second, message):
    (folder / "empty.csv").write_text("source,target\n")
    (folder / "sheet.csv").write_text(f"sample,group,edges\ns1,a,s1 edges.csv\ns2,b,{second}\n")
    with pytest.raises(MotiflowError, match=message):
        compare_samples(samples="sheet.csv", group="group", score="share", directed=True)


def test_samples_left_out_and_samples_without_motifs_are_named(folder, caplog):
    (folder / "sheet.csv").write_text(SHEET.replace("s4", "tiny"))
    for name, rows in {"edges.csv": "tiny,1,2,e0\n", "nodes.csv": "tiny,1,L0\ntiny,2,L1\n"}.items():
        (folder / name).write_text((folder / name).read_text() + rows)
    study = split(score="share")
    assert "Left out 1 sample that the sheet does not list: 's4'" in caplog.text
    assert "no connected subgraph of size 3 in 1 sample, such as 'tiny'" in caplog.text
    assert set(study.comparison["n_b"]) == {1}


def test_samples_that_share_no_motif_are_refused(networks):
    sheet = pd.DataFrame({"sample": list(networks), "group": list("aabb")})
    networks["s3"] = random_network(3, labels=3, edge_labels=2)
    with pytest.raises(MotiflowError, match="'s1' has directions and 's3' has none"):
        compare_samples(networks, samples=sheet, group="group")


def test_loops_and_joined_labels_are_labels_but_each_is_refused(folder):
    for name, rows in {"edges.csv": "s1,1,1,e0\n", "nodes.csv": "s2,1,extra\n"}.items():
        (folder / name).write_text((folder / name).read_text() + rows)
    study = split(loops="mark", several_labels="join")
    for name, part in {"s1": "+loop", "s2": "+extra"}.items():
        counts, alone = study.wide("count").loc[name], census(study.networks[name], 3)
        assert counts[counts > 0].to_dict() == alone.set_index("motif")["count"].to_dict()
        assert any(part in label for labels in alone["labels"] for label in labels)
    study.save("saved")
    assert (folder / "saved/report.html").exists()
    with pytest.raises(MotiflowError, match=r"in turn.*join"):
        split(several_labels="each")


def test_two_sides_are_compared_by_share(folder):
    edges = pd.read_csv("edges.csv", dtype=str)
    edges.assign(target="t" + edges["target"]).to_csv("sides.csv", index=False)
    design = {"samples": "sheet.csv", "split_by": "sample", "group": "group", "bipartite": True}
    with pytest.raises(MotiflowError, match="share"):
        compare_samples("sides.csv", **design)
    study = compare_samples("sides.csv", score="share", **design)
    assert study.wide("expected").equals(study.wide("count").astype(float))
    assert len(study.comparison) == 2
