"""Networks for tests, and the slow references that the engines are checked against."""

import csv
import itertools
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from motiflow.graph.network import build_network
from motiflow.graph.pattern import Pattern

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("MOTIFLOW_REFERENCE_DATA", ROOT.parent / "shared"))
# A skip would let CI pass without its strongest checks, so there these tests run, and fail.
IN_CI = os.environ.get("CI") == "true"
needs_shared = pytest.mark.skipif(
    not (SHARED.is_dir() or IN_CI), reason="the reference networks are not beside the checkout"
)


def make_network(edges, labels=None, directed=False, probabilities=None):
    """From (source, target) or (source, target, label) rows, and a dict of vertex labels."""
    edges = [tuple(map(str, edge)) for edge in edges]
    labels = labels and {str(vertex): label for vertex, label in labels.items()}
    ids = sorted({vertex for edge in edges for vertex in edge[:2]} | set(labels or ()))
    position = {vertex: place for place, vertex in enumerate(ids)}
    return build_network(
        ids,
        [position[edge[0]] for edge in edges],
        [position[edge[1]] for edge in edges],
        directed=directed,
        labels=[labels[vertex] for vertex in ids] if labels else None,
        edge_labels=[edge[2] for edge in edges] if edges and len(edges[0]) == 3 else None,
        probabilities=probabilities,
    )


def random_network(seed, vertices=10, density=0.35, directed=False, labels=0, edge_labels=0):
    rng = np.random.default_rng(seed)
    pairs = (itertools.permutations if directed else itertools.combinations)(range(vertices), 2)
    edges = [pair for pair in pairs if rng.random() < density]
    if edge_labels:
        edges = [(*edge, f"e{rng.integers(edge_labels)}") for edge in edges]
    names = {vertex: f"L{rng.integers(labels)}" for vertex in range(vertices)} if labels else None
    return make_network(edges, names, directed)


def ready_for(model, network):
    """The model `distance` needs positions beside the edges."""
    if model != "distance":
        return network
    positions = np.random.default_rng(0).random((network.vertex_count, 2))
    return replace(network, positions=positions, given_edges=True)


def read_tsv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def arcs_by_id(network):
    """{(source id, target id): label}, with an undirected edge both ways."""
    arcs = {
        (network.ids[source], network.ids[target]): network.edge_label_names[label]
        for source, target, label in zip(*network.arcs, strict=True)
    }
    return arcs if network.directed else arcs | {pair[::-1]: label for pair, label in arcs.items()}


def induced_subgraphs(network, size):
    """Yield (ids, pattern in that order) for every connected set, by trying every set."""
    arcs = arcs_by_id(network)
    label = dict(zip(network.ids, np.array(network.label_names)[network.label_codes], strict=True))
    ordered = itertools.permutations if network.directed else itertools.combinations
    for ids in itertools.combinations(network.ids, size):
        edges = [
            (i, j, arcs[ids[i], ids[j]])
            for i, j in ordered(range(size), 2)
            if (ids[i], ids[j]) in arcs
        ]
        reached = {0}
        for _ in range(size):
            reached |= {v for edge in edges if reached & set(edge[:2]) for v in edge[:2]}
        if len(reached) == size:
            yield ids, Pattern([str(label[vertex]) for vertex in ids], edges, network.directed)


def brute_census(network, size):
    return Counter(pattern.id for _, pattern in induced_subgraphs(network, size))
