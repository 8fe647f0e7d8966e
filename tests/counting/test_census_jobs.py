import logging

import pyarrow.parquet as pq
import pytest

import motiflow
from motiflow import memory
from motiflow.cli.main import main
from motiflow.counting.census import count_classes
from motiflow.counting.estimate import estimate_cost
from motiflow.counting.limits import check_cost
from motiflow.pipeline.stages.census import count_size, merge_parts
from motiflow.stored.counts import write_census
from motiflow.stored.export import write_edge_list
from motiflow.stored.network import save_network
from support import brute_census, make_network, random_network


def counts_in(path):
    table = pq.read_table(path).to_pydict()
    return dict(zip(table["motif"], table["count"], strict=True))


def test_a_split_census_is_the_same_file(tmp_path):
    network = random_network(1, vertices=13, directed=True, labels=2)
    save_network(network, tmp_path)
    for size in (4, 5):
        parts = [tmp_path / f"{size}.{part}.parquet" for part in range(3)]
        for part, path in enumerate(parts):
            count_size(tmp_path, size, path, part=part, parts=3, threads=part + 1)
        merge_parts(parts, tmp_path / f"{size}.parquet")
        count_size(tmp_path, size, tmp_path / "whole.parquet")
        assert (tmp_path / "whole.parquet").read_bytes() == (
            tmp_path / f"{size}.parquet"
        ).read_bytes()
    with pytest.raises(motiflow.MotiflowError, match="not those of one census"):
        merge_parts(parts[:2], tmp_path / "short.parquet")
    write_census(
        tmp_path, [tmp_path / "4.parquet", tmp_path / "5.parquet"], tmp_path / "all.parquet"
    )
    assert counts_in(tmp_path / "all.parquet") == brute_census(network, 4) + brute_census(
        network, 5
    )


def test_a_size_without_classes_is_stored(tmp_path):
    save_network(make_network([(1, 2)]), tmp_path)
    count_size(tmp_path, 5, tmp_path / "5.parquet")
    write_census(tmp_path, [tmp_path / "5.parquet"], tmp_path / "census.parquet")
    assert counts_in(tmp_path / "census.parquet") == {}


def test_the_command_writes_the_census(tmp_path):
    network = random_network(3, directed=True, edge_labels=2)
    write_edge_list(network, tmp_path / "edges.tsv")
    command = ["census", str(tmp_path / "edges.tsv"), "--directed", "--edge-label", "label"]
    assert main([*command, "--size", "4", "--out", str(tmp_path / "out.parquet")]) == 0
    assert counts_in(tmp_path / "out.parquet") == brute_census(network, 4)


@pytest.mark.parametrize("size", [3, 4, 5, 6])
def test_the_estimate_is_near_the_census(size):
    network = random_network(4, vertices=60, density=0.08, labels=4)
    table, cost = motiflow.census(network, size), estimate_cost(network, size)
    assert cost.occurrences == pytest.approx(table["count"].sum(), rel=0.15)
    assert len(table) / 3 < cost.classes < len(table) * 3


def test_the_estimate_allows_for_shapes_that_its_probes_miss():
    network = random_network(4, vertices=40, density=0.13)
    classes = len(count_classes(network, 9)[1].values)
    assert classes / 3 < estimate_cost(network, 9).classes < classes * 3


def test_the_estimate_allows_for_labels_that_go_together():
    """Six regions, and edges labelled by the regions that they join."""
    pairs = random_network(2, vertices=240, density=0.04).edges().to_numpy()[:, :2].astype(int)
    pairs = [(u, v) for u, v in pairs if u % 6 == v % 6 or (u + v) % 6 == 1]
    edges = [(u, v, f"{min(u % 6, v % 6)}{max(u % 6, v % 6)}") for u, v in pairs]
    network = make_network(edges, {v: f"L{v % 6}" for v in range(240)})
    classes = len(count_classes(network, 5)[1].values)
    assert classes / 3 < estimate_cost(network, 5).classes < classes * 3


def test_the_estimate_is_logged(caplog):
    with caplog.at_level(logging.INFO, "motiflow"):
        check_cost(random_network(1), 4)
    assert "occurrences" in caplog.text
    assert " MB" in caplog.text


def test_a_census_that_cannot_fit_is_refused_before_it_starts():
    network = random_network(1, vertices=300, density=0.2, labels=200)
    with pytest.raises(motiflow.MotiflowError, match=r"would find about .* classes.*work: size"):
        motiflow.census(network, 7)


def test_a_census_that_outgrows_its_estimate_is_stopped(monkeypatch):
    monkeypatch.setattr(memory, "_WORTH_CHECKING", 0)
    monkeypatch.setattr(memory, "available_bytes", lambda: 200_000)
    with pytest.raises(motiflow.MotiflowError, match="Not enough memory"):
        motiflow.census(random_network(1, vertices=60, density=0.2, labels=12), 4)


def test_the_scheduler_limit_counts_as_the_memory_there_is(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "900")
    assert memory.available_bytes() < 900 * memory.MEGABYTE
