import json
import random
import shutil
from dataclasses import asdict

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import yaml

from motiflow.counting.estimate import BASE_MEGABYTES, estimate_cost
from motiflow.pipeline.config.load import complete
from motiflow.pipeline.launch.layout import folder_aliases, is_plain, results_root
from motiflow.pipeline.launch.planning import plan_batches
from motiflow.pipeline.launch.resources import ESTIMATES_BASE_MB, Estimate
from motiflow.pipeline.launch.stamps import artifact_stamp
from motiflow.pipeline.launch.start import packed
from motiflow.stored.artifacts import Stamp, open_artifact, write_artifact
from support import ROOT, random_network
from workflows import write_network


def numbers(batches):
    return [number for batch in batches for number in range(*batch)]


@pytest.mark.parametrize("seed", range(20))
def test_batches_count_each_missing_replicate_once(seed):
    rng, finished = random.Random(seed), []
    for _ in range(8):
        replicates, per_job = rng.randint(1, 60), rng.randint(1, 15)
        plan = plan_batches(replicates, per_job, finished)
        new = [batch for batch in plan if batch not in finished]
        assert numbers(new) == sorted(set(range(replicates)) - set(numbers(finished)))
        assert set(numbers(plan)) >= set(range(replicates))
        assert all(stop - first <= per_job for first, stop in new)
        finished += rng.sample(new, rng.randint(0, len(new)))  # as a killed run leaves them
        assert plan_batches(replicates, per_job, finished) == plan


def test_overlapping_batches_leave_no_gap():
    assert plan_batches(12, 5, [(0, 2), (0, 6), (1, 3), (4, 9)]) == [(0, 6), (4, 9), (9, 12)]


@pytest.mark.parametrize("name", ["{a}", "it's", 'a"b', "$(id)", "<results>", "a,b=c", "-x"])
def test_an_odd_name_is_reached_by_a_plain_path(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    root = results_root(name)
    (alias,) = folder_aliases(root, [name])
    assert is_plain(str(root / alias))
    assert (root / alias).resolve() == tmp_path / name / name


def test_letters_of_any_alphabet_need_no_link(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["réseau", "re\u0301seau", "网络 2"]
    assert list(folder_aliases(results_root("résultats"), names)) == names
    assert not list(tmp_path.iterdir())


def test_the_copy_of_a_link_is_not_taken_for_the_link(tmp_path):
    folder_aliases(tmp_path / "first", ["{a}"])
    copy = shutil.copytree(tmp_path / "first", tmp_path / "copy")  # follows links, as cp -rL does
    (alias,) = folder_aliases(copy, ["{a}"])
    assert (copy / alias).resolve() == copy / "{a}"


def test_only_a_whole_file_of_ours_has_a_stamp(tmp_path):
    path = tmp_path / "a.parquet"
    write_artifact(path, pa.table({"motiflow": ["é"]}), Stamp("a", "b", {"c": "é{"}))
    assert artifact_stamp(path) == asdict(open_artifact(path, "a")[1])
    whole = path.read_bytes()
    for damaged in (b"", whole[:-1], whole[: len(whole) // 2], b"source,target\n" * 9):
        path.write_bytes(damaged)
        assert artifact_stamp(path) is None
    pq.write_table(pa.table({"a": [1]}), path)
    assert artifact_stamp(path) is None


def test_resources_grow_with_the_input_and_with_each_attempt():
    def estimate(scale):
        cost = {"classes": 1000 * scale, "seconds": scale, "megabytes": 250 + 10 * scale}
        return Estimate(1000 * scale, {"5": cost})

    small, large = (estimate(scale).replicates(10, 10) for scale in (1, 1000))
    assert large.mem_mb(1) > large.megabytes > small.mem_mb(1)
    assert 60 * large.runtime(1) > large.seconds > 60 * small.runtime(1)
    assert large.mem_mb(3) == 2 * large.mem_mb(2) == 4 * large.mem_mb(1)
    assert estimate(1000).census([5], parts=10).seconds < estimate(1000).census([5]).seconds / 5


def test_a_slurm_group_of_small_replicates_asks_for_little():
    """Snakemake adds up the jobs of a group that run side by side, one on each core."""
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    network = random_network(1, vertices=30, density=0.1, labels=2)
    costs = {str(size): estimate_cost(network, size)._asdict() for size in (3, 4)}
    need = Estimate(network.edge_count, costs).replicates(1, 10)
    assert ESTIMATES_BASE_MB == BASE_MEGABYTES
    assert need.mem_mb(1) > 1.5 * 320  # the peak of a job that has to compile
    assert profile["cores"] * need.mem_mb(1) < 4100
    assert profile["cores"] * need.mem_mb(1 + profile["retries"]) < 16_400


def test_the_time_of_a_batch_follows_the_kinds_that_it_draws(tmp_path):
    estimate, resolved = Estimate(0, {"4": {"seconds": 1, "megabytes": 250}}), tmp_path / "draws"
    assert estimate.replicates(10, 10, resolved).seconds == 20
    resolved.write_text(json.dumps({"draws": {"methods": dict.fromkeys("abc")}, "seconds": 7}))
    assert estimate.replicates(10, 10, resolved).seconds == 100


def test_run_packs_replicates_unless_the_config_says_how(tmp_path):
    network = write_network(tmp_path)
    stated = network | {"null_model": {"replicates_per_job": 3}}
    networks = {"quick": network, "slow": network | {"sizes": [6]}, "stated": stated}

    def packing(config):
        found = complete(packed(config, cores=2))["networks"].values()
        return [network["null_model"]["replicates_per_job"] for network in found]

    assert packing({"networks": networks}) == [50, 5, 3]
    assert packing({"networks": networks, "null_model": {"replicates_per_job": 1}}) == [1, 1, 3]
