"""The embeddings of a pattern: its non-induced occurrences, with their edges and probabilities."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s
from motiflow.errors import MotiflowError, listing
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.matching.search import PatternSearch
from motiflow.packing.sets import Sets, build_sets
from motiflow.packing.settings import PackSettings

# Anything less likely counts as impossible, so that one may divide by a probability.
LEAST_PROBABILITY = 1e-150


@dataclass(frozen=True, eq=False)
class Embeddings:
    """A row for each distinct set of edges, sorted, so that ties break alike on every run."""

    vertices: Int32s  # in the pattern's order
    edges: Int32s  # positions in `Network.arcs`, ascending
    probabilities: Floats  # of each edge of the network
    vertex_count: int
    by_vertex: bool  # whether a shared vertex is an overlap

    def __len__(self) -> int:
        return len(self.edges)

    @cached_property
    def weights(self) -> Floats:
        """The probability that each embedding exists."""
        return self.probabilities[self.edges].prod(axis=1)

    @cached_property
    def sets(self) -> Sets:
        if self.by_vertex:
            return build_sets(np.sort(self.vertices, axis=1), self.weights, self.vertex_count)
        return build_sets(self.edges, self.weights, len(self.probabilities))

    def take(self, kept: Bools) -> Embeddings:
        if kept.all():
            return self
        return replace(self, vertices=self.vertices[kept], edges=self.edges[kept])

    def possible(self) -> Embeddings:
        return self.take(self.weights >= LEAST_PROBABILITY)


def find_embeddings(network: Network, pattern: Pattern, settings: PackSettings) -> Embeddings:
    """Edges without a probability are certain."""
    most, by_vertex = settings.max_embeddings, settings.overlap == "vertex"
    search = PatternSearch(network.alphabet, [pattern], induced=False)
    found = [rows for _, rows in search.occurrences(network.links, limit=most + 1)]
    if sum(map(len, found)) > most:
        raise MotiflowError(
            f"Pattern {pattern} has more than {most:,} embeddings, and packing holds them all in "
            "memory. Use a smaller, denser or labelled pattern, drop unlikely edges, or raise "
            "max_embeddings (--max-embeddings)."
        )
    vertices = np.concatenate([np.empty((0, pattern.size), np.int32), *found])
    found.clear()
    edges = _edges_of(network, pattern, vertices)
    order = np.lexsort(edges.T[::-1])
    given = network.probabilities
    probabilities = np.ones(network.edge_count) if given is None else np.array(given, float)
    return Embeddings(vertices[order], edges[order], probabilities, network.vertex_count, by_vertex)


def _edges_of(network: Network, pattern: Pattern, vertices: Int32s) -> Int32s:
    """The edges that rows of matched vertices use, as ascending positions in `Network.arcs`."""
    radix = np.int64(network.vertex_count)
    keys = network.arcs.sources * radix + network.arcs.targets
    edges = np.empty((len(vertices), len(pattern.edges)), np.int32)
    for column, (source, target, _) in enumerate(pattern.edges):
        sources, targets = vertices[:, source], vertices[:, target]
        if not network.directed:
            sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
        edges[:, column] = np.searchsorted(keys, sources * radix + targets)
    edges.sort(axis=1)
    return edges


def row_of(network: Network, motif: Pattern, embeddings: Embeddings, ids: list[str]) -> int:
    """The embedding with the edges that `ids` imply: symmetric vertices may come in any order."""

    def edges(vertices: list[str]) -> set[object]:
        pair = tuple if network.directed else frozenset
        return {pair((vertices[source], vertices[target])) for source, target, _ in motif.edges}

    if len(ids) == motif.size:
        is_given = np.isin(network.ids, np.array(ids, object))
        for row in np.flatnonzero(is_given[embeddings.vertices].all(axis=1)):
            if edges(network.ids[embeddings.vertices[row]].tolist()) == edges(ids):
                return int(row)
    raise MotiflowError(
        f"The vertices {listing(ids)} are not an embedding of {motif}. Give {motif.size} ids in "
        "the order of that motif id, as `pack` lists them."
    )
