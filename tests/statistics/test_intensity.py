"""Intensity against a listing of all occurrences and shuffles, and on made-up weights."""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from motiflow import Pattern, TopoIndex, find_motifs, read_network, search
from motiflow.graph.network import arc_numbers
from motiflow.nulls.settings import NullModel
from motiflow.roles.counts import participation
from motiflow.statistics import intensity
from motiflow.statistics.intensity import WeightShuffles
from support import SHARED, brute_census, induced_subgraphs, needs_shared, random_network


def weighted(network, seed=0):
    return replace(network, weights=np.random.default_rng(seed).lognormal(size=network.edge_count))


def weights_by_ids(network):
    weight = {(e.source, e.target): e.weight for e in network.edges().itertuples()}
    return weight if network.directed else weight | {pair[::-1]: w for pair, w in weight.items()}


@pytest.mark.parametrize("directed", [False, True])
def test_intensity_is_the_geometric_mean_over_all_occurrences(directed):
    network = weighted(random_network(1, directed=directed, labels=2, edge_labels=2))
    network.weights[:3] = 0, -1, np.nan
    weight, held = weights_by_ids(network), defaultdict(list)
    for ids, pattern in itertools.chain(*(induced_subgraphs(network, size) for size in (3, 4))):
        shape = Pattern([""] * len(ids), [(*e[:2], "") for e in pattern.edges], directed)
        for name in (pattern.id, shape.id):
            held[name] += [w for s, t, _ in pattern.edges if (w := weight[ids[s], ids[t]]) > 0]
    result = find_motifs(network, replicates=20)
    found = pd.concat([result.motifs, result.shapes]).set_index("motif")["intensity"]
    expected = {name: np.exp(np.log(values).mean()) for name, values in held.items() if values}
    assert found.dropna().to_dict() == pytest.approx(expected)
    assert "leaves out 2 edges with a weight of 0 or below" in result.warnings[-1]


def test_the_mean_and_the_p_value_agree_with_every_shuffle():
    edges = pd.DataFrame(map(list, ["ab", "bc", "ac", "cd", "de", "ef", "df"]))
    nodes = pd.DataFrame({"id": list("abcdef"), "label": list("xxxxyy")})
    network = weighted(read_network(edges, nodes, directed=False))
    motifs = list(brute_census(network, 3))
    held, logs = participation(network, motifs, "edges").toarray(), np.log(network.weights)
    kinds = network.label_codes[network.arcs.sources] + network.label_codes[network.arcs.targets]
    orders = [list(o) for o in itertools.permutations(range(7)) if (kinds[list(o)] == kinds).all()]
    means = logs[orders] @ held / held.sum(axis=0)
    away = np.abs(means - means.mean(axis=0))
    exact = np.where(means.std(axis=0) > 1e-9, (away >= away[0] - 1e-9).mean(axis=0), np.nan)
    _, mean, p_value, _ = WeightShuffles(network, NullModel(replicates=20_000)).of(held)
    assert mean == pytest.approx(np.exp(means.mean(axis=0)))
    assert p_value == pytest.approx(exact, abs=0.015, nan_ok=True)
    assert 0 < np.isnan(exact).sum() < len(exact)


def test_weights_that_follow_labels_blocks_and_mutual_pairs_make_no_finding():
    """At a rate of 5%, over 8 of 60 controls has a chance of 0.3%."""
    plain = random_network(2, 40, 0.2, directed=True, labels=2)
    nodes = plain.vertices().assign(block=np.arange(40) % 2)
    network = read_network(plain.edges(), nodes, directed=True, blocks="block")
    held = participation(network, list(brute_census(network, 3)), "edges")
    sources, targets, _ = network.arcs
    group, back = (
        2 * network.label_codes + network.blocks.codes,
        arc_numbers(network, targets, sources),
    )
    alarms = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        noise = rng.lognormal(size=len(back))[np.maximum(back, np.arange(len(back)))]
        weights = (
            noise * rng.lognormal(size=(4, 4))[group[sources], group[targets]] * (2 + (back < 0))
        )
        rates = WeightShuffles(replace(network, weights=weights), NullModel(seed=seed)).of(held)[3]
        alarms += (rates <= 0.05).any()
    assert alarms <= 8


def test_strong_triangles_are_found_and_stored(tmp_path):
    network = weighted(random_network(3, 100, 0.07))
    network.weights[participation(network, ["0-1,0-2,1-2"], "edges").nonzero()[0]] *= 2
    result = find_motifs(network, 3, replicates=20, absent_classes=True)
    triangle = result.motifs.set_index("shape_name").loc["triangle"]
    assert triangle["intensity"] > triangle["intensity_mean"]
    assert triangle["intensity_fdr"] < 0.01
    result.save(tmp_path / "run")
    index = TopoIndex.open(tmp_path / "run")
    assert index.query(size=3, absent=True).equals(result.query(size=3, absent=True))


def test_a_size_that_is_too_costly_is_named(monkeypatch):
    monkeypatch.setattr(intensity, "_MOST_ENTRIES", 50)
    result = find_motifs(weighted(random_network(1, labels=3)), 3, replicates=20)
    assert result.motifs["intensity"].isna().all()
    assert result.shapes["intensity"].notna().all()
    assert "classes of size 3 have too many occurrences" in result.warnings[-1]


@pytest.mark.parametrize("directed", [False, True])
def test_an_occurrence_lists_its_weights_in_the_order_of_the_id(directed):
    network = weighted(random_network(4, directed=directed, labels=2))
    weight, listed = weights_by_ids(network), search(network, ["path-3", "path-4"], induced=False)
    assert listed["motif"].nunique() == 2
    for motif, vertices, weights in listed.itertuples(index=False):
        ends = (edge.replace(">", "-").split("-") for edge in motif.split(":")[1].split(","))
        assert list(weights) == [weight[vertices[int(s)], vertices[int(t)]] for s, t in ends]


@needs_shared
def test_the_worm_has_strong_feed_forward_loops_and_weak_cycles():
    path = SHARED / "samples/worms/varshney_chem.tsv"
    result = find_motifs(path, 3, directed=True, weight="synapses", replicates=20)
    shapes = result.shapes.set_index("triad_code").loc[["030T", "030C"]]
    assert shapes["intensity"].round(2).tolist() == [2.13, 1.62]
    assert shapes["intensity_mean"].round(2).tolist() == [1.98, 1.98]
    assert (shapes["intensity_fdr"] <= 0.05).all()
