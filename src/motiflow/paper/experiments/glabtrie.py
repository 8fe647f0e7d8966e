"""gLabTrie: its networks, random queries with and without the index, a g-trie and a TopoIndex."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas

from motiflow.api.census import census
from motiflow.api.topoindex import TopoIndex
from motiflow.counting.estimate import estimate_cost
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, build_network
from motiflow.graph.pattern import Pattern
from motiflow.index.dag import build_dag, walk
from motiflow.matching.gtrie import GTrie
from motiflow.matching.search import occurrence_batches
from motiflow.nulls.settings import NullModel
from motiflow.paper.experiments.gtries import PAPER_REPLICATES, time_censuses, warm_up
from motiflow.paper.experiments.stage import Rows, timed
from motiflow.paper.inputs.plan import Settings
from motiflow.paper.inputs.views import (
    for_queries,
    undirected,
    with_random_labels,
    without_edge_labels,
    without_vertex_labels,
)
from motiflow.pipeline.stages.census import count_size
from motiflow.pipeline.stages.statistics import aggregate, count_replicates
from motiflow.stored.indexing import build_index
from motiflow.stored.network import save_network

_SIZE = 4
_MIN_COUNT = 2
_MAX_P = 0.01


def query_networks(networks: Mapping[str, Network], settings: Settings) -> Rows:
    """gLabTrie counts only the vertices that have an edge."""
    for name, network in networks.items():
        yield {
            "network": name,
            "directed": network.directed,
            "vertices": np.count_nonzero(np.diff(network.links.offsets)),
            "edges": network.edge_count,
            "adjacent_pairs": undirected(network).edge_count,
        }


def real_labels(networks: Mapping[str, Network], settings: Settings) -> Rows:
    _warm_up(settings)
    for name, given in networks.items():
        network, words = for_queries(given, settings["stand_in_labels"], settings["seed"])
        weights = np.bincount(network.label_codes)
        for size, constraints in ((_SIZE - 1, [_SIZE - 1]), (_SIZE, range(1, _SIZE + 1))):
            for row in _time_queries(network, size, constraints, weights, settings, check=True):
                yield {"network": name, "vertex_labels": words} | row


def random_labels(networks: Mapping[str, Network], settings: Settings) -> Rows:
    _warm_up(settings)
    for name, given in networks.items():
        for count in settings["label_counts"]:
            network = with_random_labels(given, count, settings["seed"])
            cell = {"network": name, "label_count": count}
            classes = estimate_cost(network, _SIZE).classes
            if classes > settings["most_classes"]:
                yield cell | {"not_run": f"about {float(f'{classes:.1g}'):,.0f} classes"}
                continue
            weights = np.ones(len(network.label_names))
            for row in _time_queries(network, _SIZE, [_SIZE], weights, settings, check=False):
                yield cell | row | {"not_run": ""}


def draw_bags(
    network: Network, weights: np.ndarray, constraints: int, queries: int, seed: int
) -> list[list[str]]:
    """Each label of each bag is drawn by itself, in proportion to its weight."""
    rng = np.random.default_rng([seed, constraints])
    bags = rng.choice(network.label_names, (queries, constraints), p=weights / weights.sum())
    return [sorted(bag) for bag in bags.tolist()]


def _time_queries(
    network: Network,
    size: int,
    constraints: Iterable[int],
    weights: np.ndarray,
    settings: Settings,
    *,
    check: bool,
) -> Rows:
    """With `check`, the first query that fixes every label also runs whole without the index."""
    null_model = NullModel(
        replicates=settings["replicates"], seed=settings["seed"], label_test=False, parts_test=False
    )
    sampled = replace(null_model, replicates=settings["timed_replicates"])
    max_p = max(_MAX_P, 1 / (null_model.replicates + 1))
    with TemporaryDirectory() as folder:
        _, build_seconds = timed(_build_index, network, size, null_model, Path(folder))
        index, open_seconds = timed(TopoIndex.open, folder)
        ask = partial(index.query, size=size, min_count=_MIN_COUNT, max_p=max_p)
        for count in constraints:
            bags = draw_bags(network, weights, count, settings["queries"], settings["seed"])
            for number, bag in enumerate(bags):
                hits, index_seconds = timed(ask, bag)
                listed, retrieval_seconds = timed(_retrieve, network, hits, settings)
                pruned = time_censuses(network, size, sampled, bag)
                whole_seconds = None
                if check and (count, number) == (size, 0):
                    counted, whole_seconds = timed(ask, bag, use_index=False)
                    _require_same(hits, counted, bag)
                yield {
                    "size": size,
                    "constraints": count,
                    "query": number,
                    "bag": bag,
                    "hits": len(hits),
                    "occurrences": int(hits["count"].sum()),
                    "listed": listed,
                    "build_seconds": build_seconds + open_seconds,
                    "index_seconds": index_seconds,
                    "retrieval_seconds": retrieval_seconds,
                    "no_index_seconds": pruned.original + PAPER_REPLICATES * pruned.per_replicate,
                    "whole_seconds": whole_seconds,
                }


def _build_index(network: Network, size: int, null_model: NullModel, folder: Path) -> None:
    """The workflow's stages. Saving `find_motifs` would add a report to the time."""
    counts, batch = folder / "counts.parquet", folder / "replicates.parquet"
    save_network(network, folder / "network")
    count_size(folder / "network", size, counts)
    count_replicates(folder / "network", [counts], null_model, 0, null_model.replicates, batch)
    aggregate(folder, [counts], [batch], null_model)
    build_index(folder)


def _retrieve(network: Network, hits: pandas.DataFrame, settings: Settings) -> int:
    """List occurrences of the most frequent hits. All of them can run to billions."""
    commonest = hits.nlargest(settings["listed_motifs"], "count")
    patterns = [Pattern.from_id(motif) for motif in commonest["motif"]]
    limits = commonest["count"].to_numpy().clip(max=settings["listed_per_motif"])
    return sum(map(len, occurrence_batches(network, patterns, limit=limits))) if patterns else 0


def _require_same(hits: pandas.DataFrame, counted: pandas.DataFrame, bag: list[str]) -> None:
    columns = ["motif", "count", "p_value"]
    if hits[columns].to_numpy().tolist() != counted[columns].to_numpy().tolist():
        raise MotiflowError(f"The query {bag} has another answer without the index. Report this.")


def _warm_up(settings: Settings) -> None:
    warm_up()
    clique = build_network(list("abcdef"), *np.triu_indices(6, 1), directed=False, labels=["A"] * 6)
    once = {**settings, "replicates": 1, "timed_replicates": 1, "queries": 1}
    list(_time_queries(clique, _SIZE, [_SIZE], np.ones(1), once, check=True))
    list(occurrence_batches(clique, [Pattern.from_id("A,A:0-1")], limit=1))


def gtrie(networks: Mapping[str, Network], settings: Settings) -> Rows:
    """A row for each node, depth first, with the graph of the path that leads to it."""
    ((name, given),) = networks.items()
    network = undirected(without_edge_labels(without_vertex_labels(given)))
    classes = census(network, 4)
    trie = GTrie(network.alphabet, [Pattern.from_id(motif) for motif in classes["motif"]])
    edges: dict[int, list[list[int]]] = {}
    for parent, node in trie.walk():
        added = [[old, node.depth] for old, (arc, _) in enumerate(node.arcs) if arc]
        edges[node.number] = (edges[parent.number] if parent else []) + added
        counts = [int(classes["count"][entry.pattern]) for entry in node.table]
        yield {
            "network": name,
            "node": node.number,
            "parent": parent.number if parent else None,
            "vertices": node.depth + 1,
            "edges": edges[node.number],
            "count": sum(counts) if counts else None,
        }


def topoindex(networks: Mapping[str, Network], settings: Settings) -> Rows:
    """A row for each node of the DAG, from the root down."""
    ((name, given),) = networks.items()
    network = undirected(without_edge_labels(given))
    table = census(network, 3)
    codes = [list(map(network.label_names.index, labels)) for labels in table["labels"]]
    dag, order = build_dag(np.array(codes, np.int32))
    nodes = list(walk(dag))
    number_of = {node.bag: number for number, node in enumerate(nodes)}
    for node in nodes:
        held = table.iloc[order[node.places.start : node.places.stop]]
        yield {
            "network": name,
            "node": number_of[node.bag],
            "bag": [network.label_names[code] for code in node.bag],
            "children": [number_of[bag] for bag in node.children],
            "motifs": held["motif"].tolist(),
            "counts": held["count"].tolist(),
        }
