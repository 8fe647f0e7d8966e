"""Size 6 by taking out hubs, with any number of them."""

import hashlib
import math

import numpy as np
import pytest

import motiflow
from motiflow.counting import hubs
from motiflow.counting.census import census_table, count_classes
from motiflow.counting.counter import ClassCounter, cheapest_engine, request_for
from motiflow.graph.network import build_network
from support import SHARED, brute_census, needs_shared, random_network, read_tsv


def take_out(monkeypatch, count):
    monkeypatch.setattr(hubs, "best_hub_count", lambda *_: (count, 0))


def counts_of(network, **options):
    found = count_classes(network, 6, engine="formula", **options)
    table = census_table(*found, network.alphabet).to_pydict()
    return dict(zip(table["motif"], table["count"], strict=True))


@pytest.mark.parametrize("count", [3, 12])
@pytest.mark.parametrize(
    "kind",
    [
        {"directed": False},
        {"directed": False, "labels": 3},
        {"directed": True},
        {"directed": False, "labels": 2, "edge_labels": 2},
        {"directed": True, "labels": 2},
    ],
    ids=str,
)
def test_any_number_of_hubs_matches_brute_force(monkeypatch, kind, count):
    take_out(monkeypatch, count)
    monkeypatch.setattr(hubs, "ROOTS_AT_ONCE", 5)
    for seed, density in enumerate([0.2, 0.7]):
        network = random_network(seed, vertices=12, density=density, **kind)
        assert counts_of(network) == brute_census(network, 6)


def test_a_part_is_the_same_for_any_number_of_hubs_and_threads(monkeypatch):
    network, parts = random_network(2, vertices=14, density=0.3, labels=2), []
    for count, threads in [(1, 1), (5, 2), (14, 3)]:
        take_out(monkeypatch, count)
        parts.append(counts_of(network, part=1, parts=3, threads=threads))
    assert parts[0]
    assert parts[0] == parts[1] == parts[2]


def test_a_counter_serves_one_network_after_another(monkeypatch):
    take_out(monkeypatch, 6)
    networks = [random_network(seed, vertices=12, labels=2) for seed in (1, 2)]
    counter = ClassCounter(networks[0].alphabet, 6, engine="formula")
    for network in networks:
        counts = counter.count(network.links)
        table = census_table(counter.classes(), counts, network.alphabet).to_pydict()
        found = {motif: n for motif, n in zip(table["motif"], table["count"], strict=True) if n}
        assert found == brute_census(network, 6)


def stars(count, leaves):
    ids = np.arange(count * (leaves + 1)).astype(str).astype(object)
    ends = np.arange(count * leaves)
    return build_network(ids, ends % count, count + ends, directed=False)


def test_counts_fill_64_bits_and_then_refuse():
    leaves = 16_000
    assert 2**62 < math.comb(leaves, 5) < 2**63
    assert motiflow.census(stars(1, leaves), 6)["count"].tolist() == [math.comb(leaves, 5)]
    for threads in (1, 2):
        with pytest.raises(motiflow.MotiflowError, match="64-bit"):
            count_classes(stars(2, leaves), 6, threads=threads)


def test_hubs_are_taken_out_only_where_there_are_some():
    def chosen(network):
        return cheapest_engine(request_for(network.alphabet, 6), network.links).name

    assert chosen(stars(3, 500)) == "formula"
    assert chosen(random_network(1, vertices=500, density=0.006)) == "gtrie"


@needs_shared
@pytest.mark.parametrize("name", ["yeast", "polblogs"])
def test_reference_censuses(name):
    [row] = [row for row in read_tsv(SHARED / "expected" / "size6.tsv") if row["network"] == name]
    network = motiflow.read_network(SHARED / "networks" / name / "edges.tsv", directed=False)
    counts = np.sort(count_classes(network, 6)[1].values)
    fingerprint = hashlib.sha256("".join(f"{n}\n" for n in counts).encode()).hexdigest()[:16]
    assert (counts.sum(), fingerprint) == (int(row["occurrences"]), row["fingerprint"])
