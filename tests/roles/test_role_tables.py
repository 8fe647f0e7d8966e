"""`role_counts` and `motiflow roles`: one table, in every form."""

import anndata
import numpy as np
import pandas as pd
import pytest

import motiflow
from motiflow.cli.main import main
from motiflow.stored import roles as stored_roles
from support import make_network, random_network

EDGES = [("x", "y"), ("y", "z"), ("x", "z"), ("z", "w"), ("w", "z")]
LABELS = {"x": 'A,"1"', "y": "=B", "z": "=B", "w": "C/D", "alone": "C/D"}


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(EDGES, columns=["source", "target"]).to_csv("edges.csv", index=False)
    pd.DataFrame(LABELS.items(), columns=["id", "label"]).to_csv("nodes.csv", index=False)
    return ["roles", "edges.csv", "--nodes", "nodes.csv", "--directed", "--size", "2", "3"]


def in_python(**options):
    return motiflow.role_counts("edges.csv", [2, 3], nodes="nodes.csv", directed=True, **options)


def test_rows_are_named_by_id_and_columns_by_motif_and_orbit():
    loop = "0>1,0>2,1>2"
    vertices = motiflow.role_counts(make_network(EDGES, directed=True), motifs="feed-forward loop")
    assert vertices.idxmax().to_dict() == {f"{loop}@{i}": v for i, v in enumerate("xyz")}
    edges = motiflow.role_counts(make_network(EDGES, directed=True), 3, "edges")
    assert sorted(edges.index) == sorted(EDGES)
    assert [edges[f"{loop}@{i}"].idxmax() for i in range(3)] == [EDGES[0], EDGES[2], EDGES[1]]


def test_the_table_is_sparse_where_most_cells_are_0():
    assert set(motiflow.role_counts(random_network(0), 3).dtypes) == {np.dtype(np.int64)}
    labelled = motiflow.role_counts(random_network(0, labels=4), 3)
    assert set(labelled.dtypes) == {pd.SparseDtype(np.int64, 0)}


@pytest.mark.parametrize("of", ["vertices", "edges"])
def test_a_size_that_never_occurs_gives_no_column(of):
    for size in (5, 6):
        assert motiflow.role_counts(make_network(EDGES, directed=True), size, of).shape[1] == 0


@pytest.mark.parametrize("of", ["vertices", "edges"])
def test_every_file_holds_the_table_that_python_gives(command, of):
    expected = in_python(of=of).sparse.to_dense()
    keys = expected.index.names
    for name, read in (("roles.csv", pd.read_csv), ("roles.parquet", pd.read_parquet)):
        assert main([*command, "--of", of, "--out", name]) == 0
        assert read(name).set_index(keys).to_dict() == expected.to_dict()

    assert main([*command, "--of", of, "--long", "--out", "long.parquet"]) == 0
    long = pd.read_parquet("long.parquet").rename(columns={"vertex": "id"})
    long["role"] = long["motif"] + "@" + long["orbit"].astype(str)
    cells = expected.stack()
    assert long.set_index([*keys, "role"])["count"].to_dict() == cells[cells > 0].to_dict()

    assert main([*command, "--of", of, "--out", "roles.h5ad"]) == 0
    data = anndata.read_h5ad("roles.h5ad")
    rows = data.obs_names if of == "vertices" else pd.MultiIndex.from_frame(data.obs[keys])
    assert data.to_df().set_axis(rows).to_dict() == expected.to_dict()
    assert data.uns["motiflow"]["settings"]["of"] == of


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--motifs", "cascade"], "not both"),
        (["--size", "1"], "2"),
        (["--out", "roles.xlsx"], ".h5ad"),
        (["--long", "--out", "roles.h5ad"], "Drop --long"),
        (["--out", "edges.csv"], "replace the input"),
        (["--out", "wide.tsv"], "--long"),
    ],
)
def test_bad_requests_are_refused(command, capsys, monkeypatch, flags, words):
    monkeypatch.setattr(stored_roles, "MOST_CELLS", 10)
    assert main([*command, *flags]) == 1
    assert words in capsys.readouterr().err
