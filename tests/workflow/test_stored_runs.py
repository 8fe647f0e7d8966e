"""Runs that the workflow did not make as it is now: older ones, and those saved from Python."""

import shutil

import pytest

import motiflow
from motiflow.pipeline.config.load import complete
from motiflow.pipeline.launch.planning import NetworkPlan
from motiflow.stored.network import load_network
from support import ROOT
from workflows import MOTIFLOW, assert_same_tables, contents, jobs_in, run, snakemake, write_config

FORMAT_1 = ROOT / "tests/released/format-1"


@pytest.fixture
def config(tmp_path):
    """Of the run in FORMAT_1, whose network is written out as a user's files."""
    network = load_network(FORMAT_1 / "network")
    files = {"edges": str(tmp_path / "edges.csv"), "nodes": str(tmp_path / "nodes.csv")}
    network.edges().to_csv(files["edges"], index=False)
    network.vertices().to_csv(files["nodes"], index=False)
    null_model = {"replicates": 5, "replicates_per_job": 5}
    return {"sizes": [3], "null_model": null_model, "networks": {"net": files | {"directed": True}}}


def planned(folder, config, **null_model):
    """Each batch's name, and whether it is kept."""
    config = config | {"null_model": config["null_model"] | null_model}
    plan = NetworkPlan("net", folder, complete(config)["networks"]["net"])
    return {path.stem: plan.is_current_batch(path) for path in plan.batch_files()}


def test_a_run_in_format_1_gains_its_shuffles_and_keeps_its_replicates(tmp_path, config):
    folder = shutil.copytree(FORMAT_1, tmp_path / "results/net")
    kept = {name: contents(folder / name) for name in ("replicates", "counts")}
    write_config(tmp_path / "mine.yaml", config)
    jobs = jobs_in(snakemake(tmp_path, "results/net/motifs.parquet", "--configfile", "mine.yaml"))
    assert set(jobs) - {"compile_kernels", "estimate"} == {
        "read_network",
        "prepare_draws",
        "count_shuffles",
        "aggregate",
    }
    assert all(files.items() <= contents(folder / name).items() for name, files in kept.items())
    fresh = motiflow.find_motifs(load_network(folder / "network"), size=3, replicates=5)
    assert_same_tables(folder, fresh)
    assert fresh.motifs["shuffle_mean"].notna().all()
    assert planned(folder, config) == {"0-5": True, "shuffles-0-5": True}


def test_only_what_is_missing_is_planned(tmp_path, config):
    folder = shutil.copytree(FORMAT_1, tmp_path / "net")
    assert planned(folder, config, label_test=False) == {"0-5": True}
    assert planned(folder, config, replicates=7, replicates_per_job=3) == {
        "0-5": True,
        "5-7": False,
        "shuffles-0-3": False,
        "shuffles-3-5": False,
    }
    for change in ({"seed": 2}, {"model": "degree"}, {"swaps_per_edge": 9}):
        assert planned(folder, config, **change) == {"0-5": False}
    assert planned(folder, config | {"sizes": [3, 4]}) == {"0-5": False}
    config["networks"]["net"]["directed"] = False
    assert planned(folder, config) == {"0-5": False}


@pytest.mark.parametrize(("seed", "keeps_replicates"), [(1, True), (2, False)])
def test_run_continues_a_saved_result_or_redoes_it(tmp_path, config, seed, keeps_replicates):
    network, folder = load_network(FORMAT_1 / "network"), tmp_path / "net"
    motiflow.find_motifs(network, size=3, replicates=5).save(folder)
    saved = contents(folder)
    command = [*MOTIFLOW, "run", "edges.csv", "--nodes", "nodes.csv", "--directed", "--size", "3"]
    command += ["--replicates", "7", "--seed", str(seed), "--name", "net", "--out", "."]
    run([*command, "--cores", "1"], tmp_path)
    expected = motiflow.find_motifs(network, size=3, replicates=7, seed=seed)
    assert_same_tables(folder, expected)
    assert motiflow.TopoIndex.open(folder).query(size=3).equals(expected.query(size=3))
    untouched = {name for name, _ in saved.items() & contents(folder).items()}
    kept = ["replicates/saved/0-5.parquet"] * keeps_replicates
    assert untouched == {".lock", "counts/size-3.parquet", *kept}
    batches = sorted(path.stem for path in folder.glob("replicates/*/*"))
    assert batches == (["0-5", "5-7"] if keeps_replicates else ["0-7"])
