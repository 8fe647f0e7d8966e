"""The table of samples by motifs, against counts and shuffles that are listed one by one."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from motiflow import compare_samples
from motiflow.graph.network import Blocks
from support import brute_census, make_network, random_network


def study_of(networks, size, **settings):
    names = [f"s{number}" for number in range(len(networks))]
    sheet = pd.DataFrame({"sample": names, "group": np.resize(["a", "b"], len(names))})
    given = dict(zip(names, networks, strict=True))
    return compare_samples(given, size, samples=sheet, group="group", **settings)


def with_labels(network, codes):
    edges = network.edges().to_numpy().tolist()
    labels = {v: network.label_names[code] for v, code in zip(network.ids, codes, strict=True)}
    return make_network(edges, labels, network.directed)


def mean_over_shuffles(network, size, blocks=None):
    blocks = np.zeros(network.vertex_count) if blocks is None else blocks
    own = Counter(zip(blocks, network.label_codes, strict=True))
    orders = set(itertools.permutations(network.label_codes.tolist()))
    orders = [order for order in orders if Counter(zip(blocks, order, strict=True)) == own]
    total = sum((brute_census(with_labels(network, order), size) for order in orders), Counter())
    return {motif: count / len(orders) for motif, count in total.items()}


@pytest.mark.parametrize(("directed", "edge_labels"), [(False, 0), (True, 0), (True, 2)])
def test_counts_and_expected_counts_under_one_id_in_every_sample(directed, edge_labels):
    # The samples differ in which labels they have, and so in their codes.
    networks = [
        random_network(seed, 5, 0.6, directed, labels=2 + seed % 3, edge_labels=edge_labels)
        for seed in range(4)
    ]
    assert len({network.label_names for network in networks}) > 1
    study = study_of(networks, [2, 3, 4])
    for (name, size), rows in study.sample_counts.groupby(["sample", "size"], observed=True):
        network, found = study.networks[name], rows.set_index("motif")
        assert found["count"][found["count"] > 0].to_dict() == brute_census(network, size)
        means = mean_over_shuffles(network, size)
        assert found["expected"].to_dict() == pytest.approx(
            {m: means.get(m, 0) for m in found.index}
        )
        ratio = (found["count"] + 1) / (found["expected"] + 1)
        assert found["enrichment"].tolist() == pytest.approx(np.log2(ratio).tolist())


def test_expected_counts_keep_labels_within_blocks():
    codes = np.array([0, 0, 0, 1, 1, 1], np.int32)
    free = [random_network(seed, 6, 0.6, labels=3) for seed in (1, 2)]
    networks = [replace(network, blocks=Blocks(("x", "y"), codes)) for network in free]
    expected = study_of(networks, 3, replicates=600).wide("expected")
    for network, (_, row) in zip(free, expected.iterrows(), strict=True):
        means = mean_over_shuffles(network, 3, codes)
        assert row.to_dict() == pytest.approx({m: means.get(m, 0) for m in row.index}, abs=0.15)
    assert (study_of(free, 3).wide("expected") - expected).abs().max(axis=None) > 0.3


def test_the_wide_frame_is_the_long_one_in_the_order_of_the_samples():
    study = study_of([random_network(seed, 14, 0.4, labels=2) for seed in range(11)], [2, 3])
    assert study.wide().index.tolist() == study.samples["sample"].tolist()
    assert study.wide().index[-2:].tolist() == ["s9", "s10"]
    long = study.sample_counts.set_index(["sample", "motif"])
    for values in ("count", "expected"):
        assert study.wide(values).stack().to_dict() == long[values].to_dict()
    scores = study.wide().stack().dropna()
    assert scores.to_dict() == long["enrichment"][scores.index].to_dict()
    assert set(long.query("expected >= 20").index) <= set(scores.index)
    assert set(long.query("expected < 2").index).isdisjoint(scores.index)
    assert 0 < len(scores) < len(long)
    assert study.wide("share").sum(axis=1).tolist() == pytest.approx([2] * 11)
