"""Work that cannot fit, or would take over a year, is refused wherever it can be asked for."""

import logging
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import motiflow
from motiflow import memory
from motiflow.cli.main import main
from motiflow.counting import limits
from motiflow.counting.census import count_classes
from motiflow.counting.estimate import estimate_cost
from motiflow.counting.limits import check_cost
from motiflow.graph.network import build_network
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.load import complete
from motiflow.pipeline.launch.planning import NetworkPlan
from motiflow.pipeline.stages.census import count_size
from motiflow.pipeline.stages.estimate import write_estimate
from motiflow.statistics.replicates import (
    Census,
    census_counter,
    check_run,
    count_random_networks,
)
from motiflow.stored.export import write_edge_list
from motiflow.stored.network import save_network
from support import random_network


@pytest.fixture(scope="module")
def dense():
    return random_network(1, vertices=500, density=0.4)


def test_a_census_of_over_a_year_is_refused_and_the_advice_holds(dense):
    with pytest.raises(motiflow.MotiflowError, match=r"years of CPU.*ignore_estimate") as error:
        motiflow.census(dense, 8)
    size, share = re.search(r"work: size (\d) .*--sample ([\d.]+)", str(error.value)).groups()
    assert int(size) == 7
    check_cost(dense, int(size))
    check_cost(dense, 8, float(share))


def test_a_run_is_judged_with_its_replicates(dense):
    check_run(Draws(dense, NullModel(replicates=10), [3, 6]), None)
    with pytest.raises(motiflow.MotiflowError, match=r"size 5 .* or [\d,]+ replicates \("):
        motiflow.find_motifs(dense, [3, 6], replicates=1_000_000)


def test_a_forced_engine_is_judged_by_its_own_cost():
    leaves = np.arange(1, 300_001)
    ids = np.arange(300_004).astype(str).astype(object)
    stars = build_network(ids, 300_001 + leaves % 3, leaves, directed=False)
    assert estimate_cost(stars, 5).seconds < 10 < 86_400 < estimate_cost(stars, 5, None, "gtrie")[2]


@pytest.mark.parametrize("limit", ["time", "memory"])
def test_every_way_in_refuses_and_can_be_told_to_go_on(tmp_path, monkeypatch, capsys, limit):
    monkeypatch.setattr(limits, "_MOST_CLASSES_UNCHECKED", 0)
    monkeypatch.setattr(limits, "_MOST_SECONDS" if limit == "time" else "_BENEFIT_OF_DOUBT", 1e-9)
    network, edges = random_network(1), tmp_path / "edges.tsv"
    write_edge_list(network, edges)
    save_network(network, tmp_path)

    def estimate_job(ignore_estimate):
        stated = {"ignore_estimate": ignore_estimate, "networks": {"n": {"edges": str(edges)}}}
        write_estimate(tmp_path, complete(stated)["networks"]["n"], tmp_path / "estimate.json")

    ways = [
        lambda **go: motiflow.census(network, 3, **go),
        lambda **go: motiflow.find_motifs(network, 3, replicates=2, **go),
        lambda **go: count_size(tmp_path, 3, tmp_path / "counts.parquet", **go),
        *([estimate_job] if limit == "time" else []),
    ]
    for way in ways:
        with pytest.raises(motiflow.MotiflowError, match="--ignore-estimate"):
            way(ignore_estimate=False)
        way(ignore_estimate=True)
    command = ["census", str(edges), "--undirected", "--size", "3"]
    assert main(command) != 0
    assert "--ignore-estimate" in capsys.readouterr().err
    assert main([*command, "--ignore-estimate"]) == 0


def test_a_rerun_on_a_cluster_is_held_to_the_time_but_not_to_the_memory_here(tmp_path, monkeypatch):
    write_edge_list(random_network(1), tmp_path / "edges.tsv")
    (tmp_path / "counts").mkdir()
    stated = {"networks": {"n": {"edges": str(tmp_path / "edges.tsv"), "directed": False}}}
    plan = NetworkPlan("n", tmp_path, complete(stated)["networks"]["n"])
    monkeypatch.setattr(memory, "available_bytes", lambda: -200 * memory.MEGABYTE)
    plan.check(with_costs=True, is_local=False)
    with pytest.raises(motiflow.MotiflowError, match="MB are free"):
        plan.check(with_costs=True, is_local=True)
    monkeypatch.setattr(limits, "_MOST_SECONDS", 1e-9)
    with pytest.raises(motiflow.MotiflowError, match="with 100 replicates"):
        plan.check(with_costs=True, is_local=False)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces `ulimit -v`")
def test_a_limit_on_addresses_counts_as_the_memory_there_is():
    script = """
import resource, psutil
from motiflow import memory
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**8, -1))
print(memory.available_bytes())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert 0.5e8 < int(done.stdout) <= 1e8


def test_a_sample_that_is_slower_than_the_formulas_is_pointed_out(caplog):
    with caplog.at_level(logging.WARNING, "motiflow"):
        check_cost(random_network(1, vertices=1000, density=0.1), 5, sample=0.5)
    assert "quicker to count exactly" in caplog.text


def test_the_estimate_finds_the_shapes_that_hubs_hide():
    rng = np.random.default_rng(1)
    weights = np.arange(1, 4001) ** -0.9
    ends = np.unique(np.sort(rng.choice(4000, (25_000, 2), p=weights / weights.sum())), axis=0)
    ends = ends[ends[:, 0] != ends[:, 1]]
    ids, labels = np.arange(4000).astype(str).astype(object), rng.choice(["a", "b"], 4000).tolist()
    network = build_network(ids, *ends.T, directed=False, labels=labels)
    assert len(motiflow.census(network, 5)) == 354
    assert 354 / 1.5 < estimate_cost(network, 5).classes < 354 * 1.5


def test_an_interrupt_stops_the_censuses_of_replicates(dense):
    """Each would take days. The interrupt comes once both threads are counting."""
    census = Census(*count_classes(random_network(1), 7))
    before, counting = set(threading.enumerate()), threading.Barrier(2, action=_interrupt)

    def new_counter(threads, stop):
        counting.wait()
        return census_counter(dense.alphabet, [census])(threads, stop)

    draws = Draws(dense, NullModel(swaps_per_edge=1), [census.classes.size])
    with pytest.raises(KeyboardInterrupt):
        list(count_random_networks(draws, ["replicates"], range(2), new_counter, 2))
    for thread in set(threading.enumerate()) - before:
        thread.join(120)
        assert not thread.is_alive()


def _interrupt():
    threading.Timer(
        0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT]
    ).start()
