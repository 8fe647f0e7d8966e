"""Which stored counts and random networks a run takes for its own."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import motiflow
from motiflow.nulls import randomize, settings
from motiflow.nulls.models import LabelTest, Rewiring
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.load import complete
from motiflow.pipeline.launch import planning
from motiflow.pipeline.stages.census import count_size, merge_parts
from motiflow.pipeline.stages.statistics import aggregate, count_replicates, prepare_draws
from motiflow.settings import declared
from motiflow.stored import identity
from motiflow.stored.counts import read_counts, write_counts
from motiflow.stored.network import save_network
from support import random_network

FEW = NullModel(replicates=4)
NETWORK = random_network(1, 20, 0.4, labels=3)
OTHER_VALUES = {
    "model": "degree",
    "swaps_per_edge": 3,
    "seed": 2,
    "fixed_labels": ["L0"],
    "keep_mutual": False,
}


def plan_of(folder, nodes, edges=None, reading=(), **null_model):
    """For a run of these tables, once they are files."""
    files = {"edges": str(folder.parent / "edges.csv"), "nodes": str(folder.parent / "nodes.csv")}
    (NETWORK.edges() if edges is None else edges).to_csv(files["edges"], index=False)
    nodes.to_csv(files["nodes"], index=False)
    null_model = {"replicates": 4, "replicates_per_job": 4} | null_model
    network = {"directed": False} | files | dict(reading)
    config = complete({"sizes": [3], "null_model": null_model, "networks": {"net": network}})
    return planning.NetworkPlan("net", folder, config["networks"]["net"])


def kept(plan):
    return {path.stem: plan.is_current_batch(path) for path in plan.batch_files()}


def as_in_format_2(folder, **parameters):
    """Stamp a run's batch as release 0.1 did."""
    [path] = folder.glob("replicates/*.parquet")
    file = pq.ParquetFile(path)
    stamp = json.loads(file.metadata.metadata[b"motiflow"])
    del stamp["details"]["methods"]
    old = {key: stamp["parameters"][key] for key in ("model", "swaps_per_edge", "seed", "censuses")}
    stamp |= {"format_version": 2, "parameters": old | parameters}
    table = file.read().replace_schema_metadata({"motiflow": json.dumps(stamp)})
    pq.write_table(table, path, row_group_size=1)


@pytest.mark.parametrize("name", [n for n, each in declared(NullModel).items() if each.identifies])
def test_a_setting_that_identifies_draws_has_them_counted_again(tmp_path, name):
    network = random_network(1, 20, 0.2, directed=True, labels=3)
    tables, directed = (network.vertices(), network.edges()), {"directed": True}
    network = motiflow.read_network(tables[1], tables[0], directed=True)
    stored = {"model": "erdos_renyi", "label_test": False}
    folder = tmp_path / "net"
    save_network(network, folder / "network")
    count_size(folder / "network", 3, counts := folder / "counts/size-3.parquet")
    batch = folder / "replicates/0-4.parquet"
    count_replicates(folder / "network", [counts], replace(FEW, **stored), 0, 4, batch)
    assert kept(plan_of(folder, *tables, directed, **stored, fdr=0.5)) == {"0-4": True}
    changed = stored | {name: OTHER_VALUES[name]}
    assert kept(plan_of(folder, *tables, directed, **changed)) == {"0-4": False}


@pytest.mark.parametrize(
    ("extra", "model", "expected"),
    [
        ([], "label_pairs", {"0-4": True}),
        ([["x", "L0"]], "label_pairs", {"0-4": True, "shuffles-0-4": False}),
        ([["x", "L0"]], "label_shuffle", {"0-4": False}),
        ([["x", "L0"]], "erdos_renyi", {"0-4": False}),
    ],
)
def test_an_old_run_recounts_only_what_moved_an_unlinked_row(run, extra, model, expected):
    nodes = pd.concat([NETWORK.vertices(), pd.DataFrame(extra, columns=["id", "label"])])
    network = motiflow.read_network(NETWORK.edges(), nodes, directed=False)
    null_model = replace(FEW, model=model)
    folder = run(network, null_model)
    as_in_format_2(folder)
    plan = plan_of(folder, nodes, model=model)
    assert kept(plan) == expected
    counts, before = list(folder.glob("counts/*")), pq.read_table(folder / "motifs.parquet")
    for path in plan.batch_files():
        if not plan.is_current_batch(path):
            only = "shuffles" if "shuffles" in path.stem else None
            count_replicates(folder / "network", counts, null_model, 0, 4, path, only=only)
    aggregate(folder, counts, plan.batch_files(), null_model)
    planning.remove_other_batches(folder)
    assert pq.read_table(folder / "motifs.parquet") == before
    assert set(folder.rglob("*0-4.parquet")) == set(plan.batch_files())


def test_a_fallback_is_stored_and_its_old_batches_are_kept(run):
    nodes = NETWORK.vertices().assign(label=lambda table: "shared;own" + table["id"])
    reading = {"label_separator": ";", "several_labels": "join"}
    folder = run(motiflow.read_network(NETWORK.edges(), nodes, directed=False, **reading), FEW)
    summary = json.loads((folder / "null_summary.json").read_text())
    assert summary["model"] == "degree"
    assert any("not by label_pairs" in warning for warning in summary["warnings"])
    assert kept(plan_of(folder, nodes, reading=reading, model="degree")) == {"0-4": True}
    as_in_format_2(folder, model="label_pairs")
    assert kept(plan_of(folder, nodes, reading=reading)) == {"0-4": True}


def test_a_fix_can_ask_for_a_recount(run, monkeypatch):
    nodes = NETWORK.vertices()
    folder = run(motiflow.read_network(NETWORK.edges(), nodes, directed=False), FEW)
    monkeypatch.setattr(LabelTest, "revision", 1)
    assert kept(plan_of(folder, nodes)) == {"0-4": True, "shuffles-0-4": False}
    assert plan_of(folder, nodes).is_current_count(folder / "counts/size-3.parquet", 3)
    monkeypatch.setattr(identity, "COUNTING_REVISION", identity.COUNTING_REVISION + 1)
    assert kept(plan_of(folder, nodes)) == {"0-4": False}
    assert not plan_of(folder, nodes).is_current_count(folder / "counts/size-3.parquet", 3)


@pytest.mark.parametrize("other", [{"engine": "GTrie"}, {"code": "older"}, {"code": None}])
def test_parts_that_were_dealt_out_differently_are_never_merged(tmp_path, other):
    folder, nodes = tmp_path / "net", NETWORK.vertices()
    save_network(motiflow.read_network(NETWORK.edges(), nodes, directed=False), folder / "network")
    parts = [folder / f"part-{part}.parquet" for part in range(2)]
    for part, path in enumerate(parts):
        count_size(folder / "network", 3, path, part=part, parts=2)
    merge_parts(parts, folder / "whole.parquet")
    assert plan_of(folder, nodes).is_current_count(parts[0], 3)
    classes, counts, stamp = read_counts(parts[0])
    write_counts(parts[0], classes, counts, replace(stamp, details=stamp.details | other))
    with pytest.raises(motiflow.MotiflowError, match="not those of one census"):
        merge_parts(parts, folder / "whole.parquet")
    if "code" in other:
        assert not plan_of(folder, nodes).is_current_count(parts[0], 3)


class Prepared(Rewiring):
    """Draws the replicates of the seed that it prepares, for size 4 alone."""

    times_prepared = 0

    def sizes_served(self, sizes):
        return [size for size in sizes if size == 4]

    def prepare(self):
        Prepared.times_prepared += 1
        return {"seed": np.array([[7]])}

    def draw(self, number, prepared):
        other = Rewiring(self.network, replace(self.null_model, seed=int(prepared["seed"][0, 0])))
        return other.draw(number, {})


@pytest.fixture
def one_more_test():
    settings.TESTS.append(settings.Test("more", "label_test", "more_", verdict="passes_more"))
    randomize.SAMPLERS["more"], Prepared.times_prepared = Prepared, 0
    yield
    del settings.TESTS[-1], randomize.SAMPLERS["more"]


@pytest.mark.usefixtures("one_more_test")
def test_one_more_entry_serves_runs_shapes_searches_and_queries():
    result = motiflow.find_motifs(NETWORK, [3, 4], replicates=4, fdr=0.9)
    assert Prepared.times_prepared == 1
    same = motiflow.find_motifs(NETWORK, [3, 4], replicates=4, fdr=0.9, seed=7, label_test=False)
    for ours, theirs in ((result.motifs, same.motifs), (result.shapes, same.shapes)):
        larger = ours["size"] == 4
        assert ours[~larger][["more_mean", "more_fdr", "passes_more"]].isna().all(axis=None)
        assert ours["more_fdr"][larger].equals(theirs["fdr"][larger])
        assert set(ours["passes_more"].dropna().loc[lambda x: x.astype(bool)].index) == set(
            theirs.index[larger & (theirs["finding"] == "motif")]
        )
    ids = result.motifs.groupby("size")["motif"].first()
    means = result.motifs.set_index("motif")["more_mean"]
    searched = motiflow.search_significance(NETWORK, ids, replicates=4)
    np.testing.assert_equal(searched["more_mean"].to_numpy(), means[ids].to_numpy())
    afresh = result.query(size=4, use_index=False)
    np.testing.assert_equal(afresh["more_mean"].to_numpy(), means[afresh["motif"]].to_numpy())


@pytest.mark.usefixtures("one_more_test")
def test_what_is_prepared_is_made_once_and_serves_every_job(run, tmp_path):
    folder = tmp_path / "net"
    save_network(NETWORK, folder / "network")
    counts = [folder / f"counts/size-{size}.parquet" for size in (3, 4)]
    for size, path in zip((3, 4), counts, strict=True):
        count_size(folder / "network", size, path)
    batches = [folder / f"replicates/{number}.parquet" for number in range(4)]
    for number, path in enumerate(batches):
        prepare_draws(folder / "network", [3, 4], replace(FEW, replicates=number + 1), "code")
        count_replicates(folder / "network", counts, FEW, number, number + 1, path)
    aggregate(folder, counts, batches, FEW)
    assert Prepared.times_prepared == 1
    whole = run(NETWORK, FEW, (3, 4))
    assert pq.read_table(folder / "motifs.parquet") == pq.read_table(whole / "motifs.parquet")
    prepare_draws(folder / "network", [3, 4], replace(FEW, seed=2), "code")
    assert Prepared.times_prepared == 3
