"""A seed keeps drawing the same networks, so that stored runs can grow."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest

from motiflow.graph.network import build_network
from motiflow.nulls.randomize import Draws, replicate, shuffle
from motiflow.nulls.settings import NullModel

# vertices, pairs drawn, directed, vertex labels, edge labels
NETWORKS = {
    "tiny": (7, 14, True, 2, 1),
    "dense": (30, 700, False, 3, 2),
    "directed": (60, 900, True, 4, 3),
    "beyond the cache": (2000, 24_000, True, 3, 2),
}
FINGERPRINTS = {
    "tiny": ["5366c2f7c9", "6de6b478c5", "1588c1f991", "c5ec7a1712", "45ad202818"],
    "dense": ["8b6168f902", "c727b75aba", "8ec95424e4", "f763060cf2", "b5fd816742"],
    "directed": ["d0933a8771", "47a262780c", "5c0ef2688d", "7655f5f3b9", "c56dbda00c"],
    "beyond the cache": ["93b4cd3d91", "e1b5cf9848", "78d3569087", "b1b727c9dc", "ac1f023a7b"],
}
SHUFFLES = {
    "tiny": "bf53c0b492",
    "dense": "c9def725ef",
    "directed": "7cd11ee25d",
    "beyond the cache": "2a194266e0",
}
# The kind of draw, the settings, and its fingerprint.
HELD_OR_FREED = [
    ("replicates", {"model": "distance"}, "91ea63eaef"),
    ("replicates", {"model": "degree", "keep_mutual": False}, "59271a54b8"),
    ("replicates", {"model": "erdos_renyi", "keep_mutual": False}, "02bb1c27b1"),
    ("same_pairs", {"model": "label_shuffle"}, "9f2b179ca2"),
    ("same_triples", {"model": "label_shuffle"}, "75462940d0"),
    ("same_triples", {"model": "label_pairs"}, "9f0011b565"),
    ("same_triples", {"model": "distance"}, "ee1a464bb2"),
]


def network_with_hubs(vertices, pairs, directed, labels, edge_labels):
    numbers = (np.random.PCG64(1).random_raw((3, pairs)) >> np.uint64(40)).astype(np.int64)
    ends = numbers[:2] ** 2 * vertices >> 48
    ends = np.unique(ends if directed else np.sort(ends, axis=0), axis=1)
    sources, targets = ends[:, ends[0] != ends[1]]
    return build_network(
        [str(vertex) for vertex in range(vertices)],
        sources,
        targets,
        directed=directed,
        labels=[str(vertex % labels) for vertex in range(vertices)],
        edge_labels=[str(number % edge_labels) for number in numbers[2, : len(sources)]],
    )


def fingerprint(network, model):
    links, mixing = replicate(network, NullModel(model, seed=7, swaps_per_edge=3), 2)
    return digest(
        links.neighbours.tolist(), links.types.tolist(), links.labels.tolist(), list(mixing)
    )


def digest(*lists):
    return hashlib.sha256(repr(list(lists)).encode()).hexdigest()[:10]


@pytest.mark.parametrize("name", NETWORKS)
def test_a_seed_draws_what_it_always_drew(name):
    network = network_with_hubs(*NETWORKS[name])
    models = "degree", "label_pairs", "labelled_degree", "label_shuffle", "erdos_renyi"
    assert [fingerprint(network, model) for model in models] == FINGERPRINTS[name]
    links = shuffle(network, NullModel(seed=7), 2)
    assert digest(links.types.tolist(), links.labels.tolist()) == SHUFFLES[name]


@pytest.mark.parametrize(("kind", "settings", "expected"), HELD_OR_FREED)
def test_so_do_the_chains_and_the_models_that_free_mutual_pairs(kind, settings, expected):
    network = network_with_hubs(200, 600, True, 3, 1)
    positions = np.column_stack(np.divmod(np.arange(network.vertex_count), 8)).astype(float)
    network = replace(network, positions=positions, given_edges=True)
    null_model = NullModel(seed=7, swaps_per_edge=3, parts_test=True, **settings)
    links, _ = Draws(network, null_model, [3, 4]).draw(kind, 2)
    assert (
        digest(links.neighbours.tolist(), links.types.tolist(), links.labels.tolist()) == expected
    )
