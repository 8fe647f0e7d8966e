import json

import pytest

from motiflow import pack
from motiflow.cli.main import main
from motiflow.frames import to_frame
from motiflow.pipeline.stages.pack import run_pack
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.network import save_network
from packing.reference import TRIANGLE, uncertain_network
from support import read_tsv


@pytest.fixture
def bowtie(tmp_path, monkeypatch):
    """The start of a command on two triangles that share a vertex."""
    monkeypatch.chdir(tmp_path)
    rows = ["source target p", "a b 0.5", "b c 0.5", "a c 0.5", "c d 1", "d e 1", "c e 0.5"]
    (tmp_path / "edges.tsv").write_text("\n".join(rows).replace(" ", "\t") + "\n")
    return ["pack", "edges.tsv", "--undirected", "--pattern", "triangle"]


def test_the_command_writes_three_files(bowtie, tmp_path):
    outputs = ["--out", "e.tsv", "--vertices-out", "v.tsv", "--summary-out", "s.json"]
    assert main([*bowtie, "--probability", "p", *outputs]) == 0
    rows = [(set(r["vertices"].split("|")), float(r["probability"])) for r in read_tsv("e.tsv")]
    assert rows == [(set("cde"), 0.5), (set("abc"), 0.125)]
    assert read_tsv("v.tsv")[0] == {"vertex": "c", "embeddings": "2", "expected": "0.625"}
    assert json.loads((tmp_path / "s.json").read_text()) == {
        "pattern": TRIANGLE,
        "overlap": "edge",
        "method": "best",
        "embeddings": 2,
        "vertices": 5,
        "expected_count": 0.625,
        "upper_bound": 0.625,
        "proven_optimal": True,
        "all_embeddings": 2,
        "expected_all": 0.625,
    }


def test_the_table_is_printed_apart_from_the_summary(bowtie, capfd):
    assert main([*bowtie, "--overlap", "vertex"]) == 0
    out, err = capfd.readouterr()
    assert [line.split("\t")[1] for line in out.splitlines()] == ["probability", "1"]
    assert "every edge is certain" in err
    assert "Expected count: 1 (proven optimal)" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--max-embeddings", "1"], "more than 1 embeddings"),
        (["--threshold", "2"], "from 0 to 1"),
        (["--summary-out", "s.txt"], ".json"),
        (["--out", "x.tsv", "--vertices-out", "./x.tsv"], "the same file"),
        (["--out", "edges.tsv"], "would replace the input"),
        (["--vertices-out", "./edges.tsv"], "would replace the input"),
        (["--pattern", "0-1,2-3"], "not connected"),
    ],
)
def test_bad_requests_write_nothing(bowtie, tmp_path, capsys, flags, message):
    assert main([*bowtie, "--out", "e.tsv", *flags]) == 1
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["edges.tsv"]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_stage_writes_what_the_function_returns(tmp_path, threads):
    network = uncertain_network(2, vertices=14, density=0.5)
    save_network(network, tmp_path / "network")
    run_pack(tmp_path / "network", {"pattern": "triangle", "seed": 3}, tmp_path, threads)
    packing = pack(network, TRIANGLE, seed=3)
    embeddings, stamp = read_artifact(tmp_path / "embeddings.parquet", "embeddings")
    vertices, _ = read_artifact(tmp_path / "vertices.parquet", "packed_vertices")
    assert to_frame(embeddings).equals(packing.embeddings)
    assert to_frame(vertices).equals(packing.vertices)
    assert json.loads((tmp_path / "summary.json").read_text()) == packing.summary
    assert (stamp.input_checksum, stamp.parameters["seed"]) == (network.checksum, 3)
