"""Where a query's motifs occur. Nothing of this is stored: one g-trie of the hits finds it.

The search engine loads numba, which a query for motifs alone must not pay for.
"""

import logging
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int64s, to_arrow
from motiflow.graph.network import Network, arc_numbers
from motiflow.graph.pattern import Pattern
from motiflow.index.selection import whole_numbers

if TYPE_CHECKING:
    import networkx

logger = logging.getLogger(__name__)


def _patterns(motifs: pa.Table) -> list[Pattern]:
    """The motifs that occur, each with its vertices in the order of `labels`."""
    occurring = to_arrow(np.flatnonzero(whole_numbers(motifs["count"])))
    return [Pattern.from_id(motif) for motif in motifs["motif"].take(occurring).to_pylist()]


def occurrence_rows(
    network: Network, motifs: pa.Table, cap: int | None
) -> tuple[pa.RecordBatchReader, int]:
    """A stream of at most `cap` occurrences of each motif, and how many motifs have more."""
    from motiflow.matching.search import occurrence_batches, occurrence_schema

    patterns = _patterns(motifs) if cap != 0 else []
    batches = occurrence_batches(network, patterns, limit=_limits(motifs, cap)) if patterns else []
    return pa.RecordBatchReader.from_batches(occurrence_schema(network), batches), _report_capped(
        motifs, cap
    )


def role_rows(network: Network, motifs: pa.Table, threads: int) -> pa.Table:
    """How often each vertex takes each position, over all occurrences."""
    from motiflow.roles.counts import role_table

    return role_table(network, _patterns(motifs), threads)


def subnetwork(network: Network, motifs: pa.Table, cap: int | None) -> "networkx.Graph[str]":
    """The vertices and edges of the listed occurrences, each with its number of `occurrences`."""
    _report_capped(motifs, cap)
    vertex_uses, edge_uses = _uses(network, motifs, cap)
    graph = network.to_networkx()
    graph.graph["occurrences_per_motif"] = "all" if cap is None else str(cap)
    for vertex, uses in zip(network.ids, vertex_uses.tolist(), strict=True):
        graph.nodes[vertex]["occurrences"] = uses
    ends = network.ids[network.arcs.sources], network.ids[network.arcs.targets]
    for source, target, uses in zip(*ends, edge_uses.tolist(), strict=True):
        if uses:
            graph.edges[source, target]["occurrences"] = uses
        else:
            graph.remove_edge(source, target)
    graph.remove_nodes_from(network.ids[vertex_uses == 0])
    return graph


def _limits(motifs: pa.Table, cap: int | None) -> Int64s | int | None:
    """An exact count lets the search for a motif end at its last occurrence."""
    if "estimated" in motifs.column_names:
        return cap
    counts = whole_numbers(motifs["count"])
    counts = counts[counts > 0]
    return counts if cap is None else np.minimum(counts, cap)


def _report_capped(motifs: pa.Table, cap: int | None) -> int:
    capped = 0 if cap is None else int((whole_numbers(motifs["count"]) > cap).sum())
    if cap and capped:
        logger.warning(
            f"{capped:,} of {len(motifs):,} motifs have more than {cap:,} occurrences, and only "
            f"{cap:,} of each are listed. Ask for 'all' to list the rest."
        )
    return capped


def _uses(network: Network, motifs: pa.Table, cap: int | None) -> tuple[Int64s, Int64s]:
    """How many listed occurrences hold each vertex, and each edge."""
    from motiflow.matching.search import PatternSearch

    vertex_uses = np.zeros(network.vertex_count, np.int64)
    edge_uses = np.zeros(network.edge_count, np.int64)
    if not (patterns := _patterns(motifs)):
        return vertex_uses, edge_uses
    search = PatternSearch(network.alphabet, patterns)
    for which, vertices in search.occurrences(network.links, _limits(motifs, cap)):
        np.add.at(vertex_uses, vertices.ravel(), 1)
        for source, target, _ in patterns[which].edges:
            np.add.at(edge_uses, arc_numbers(network, vertices[:, source], vertices[:, target]), 1)
    return vertex_uses, edge_uses
