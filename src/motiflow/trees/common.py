"""The colourful trees that occur in every one of several networks (Common-k-Tree).

Every subtree of a common tree is common, so the search grows trees one leaf at a time, and drops
one as soon as a network lacks it. The problem is NP-complete, hence the budget. The search goes
depth first, so that one which is cut short has still met trees of the full size.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from motiflow.arrays import Floats, Int32s, Int64s
from motiflow.errors import MotiflowError, listing
from motiflow.graph.network import Network
from motiflow.trees.colour_graph import ColourGraph, check_network, codes_of_labels, colour_graph
from motiflow.trees.extend import extend, single_edges, task_batches
from motiflow.trees.settings import CommonTreeSettings, incomplete_warning
from motiflow.trees.tables import count_column, exact_counts, tree_names, trees_that_fit
from motiflow.wording import counted

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CommonTrees:
    table: pa.Table
    summary: dict[str, Any]


class _Shared(NamedTuple):
    trees: Int32s
    counts: Floats  # [tree, network]


def find_common_trees(networks: Mapping[str, Network], settings: CommonTreeSettings) -> CommonTrees:
    if len(networks) < 2:
        raise MotiflowError("Common trees need two networks or more. For one, use `trees`.")
    labels = _shared_labels(networks, settings)
    graphs = _aligned_graphs(list(networks.values()), labels)
    search = _Search(graphs, settings)
    found = search.run()
    summary = {
        "settings": asdict(settings),
        "networks": list(networks),
        "labels": labels,
        "induced": False,
        "trees": len(found.trees),
        "visited": search.visited,
        "complete": search.is_complete,
    }
    logger.info(
        "Found %s of size %d in all %d networks.",
        counted(len(found.trees), "colourful tree"),
        settings.size,
        len(networks),
    )
    if not search.is_complete:
        logger.warning(incomplete_warning(settings.budget))
    return CommonTrees(_table(networks, graphs, found, search.is_complete), summary)


def _shared_labels(networks: Mapping[str, Network], settings: CommonTreeSettings) -> list[str]:
    for name, network in networks.items():
        try:
            check_network(network, settings.ignore_direction)
            codes_of_labels(network, settings.labels or ())
        except MotiflowError as error:
            raise MotiflowError(f"Network {name!r}: {error}") from None
    in_each = [set(network.label_names) for network in networks.values()]
    labels = sorted(settings.labels or set.intersection(*in_each))
    if len(labels) < settings.size:
        raise MotiflowError(
            f"A colourful tree of size {settings.size} needs {settings.size} different labels, and "
            f"the networks share {listing(labels) or 'none'}. Choose a smaller size, or check that "
            "they spell their labels alike."
        )
    return labels


def _aligned_graphs(networks: Sequence[Network], labels: list[str]) -> list[ColourGraph]:
    """Keep the pairs of labels that every network joins, so a tree is the same row in all."""
    codes = [codes_of_labels(network, labels) for network in networks]
    joined = [
        {(low, high) for low, high in graph.side_colours.reshape(-1, 2).tolist()}
        for graph in map(colour_graph, networks, codes, strict=True)
    ]
    pairs = sorted(set.intersection(*joined))
    return [colour_graph(network, own, pairs) for network, own in zip(networks, codes, strict=True)]


class _Search:
    """A tree is visited when it is extended or listed, and each visit is charged to the budget."""

    def __init__(self, graphs: list[ColourGraph], settings: CommonTreeSettings) -> None:
        self.graphs, self.size, self.budget = graphs, settings.size, settings.budget
        self.visited, self.is_complete = 0, True

    def run(self) -> _Shared:
        edges = [single_edges(graph) for graph in self.graphs]
        start = _Shared(edges[0].trees, np.column_stack([each.counts for each in edges]))
        parts = [_Shared(np.empty((0, self.size - 1), np.int32), start.counts[:0])]
        room = trees_that_fit(self.size)
        for part in self._grown(start):
            parts.append(part)
            if (room := room - len(part.trees)) < 0:
                raise MotiflowError(
                    f"More trees of size {self.size} are common than memory holds. Lower budget "
                    "(--budget), or choose fewer labels."
                )
        return _Shared(*map(np.concatenate, zip(*parts, strict=True)))

    def _grown(self, shared: _Shared) -> Iterator[_Shared]:
        if shared.trees.shape[1] + 1 == self.size:
            allowed = self._visit(len(shared.trees))
            yield _Shared(shared.trees[:allowed], shared.counts[:allowed])
            return
        for parents in task_batches(self.graphs[0], shared.trees):
            # A batch takes a small share of the budget, which leaves the rest for its descendants.
            share = 1 + self.budget // (4 * self.size)
            for first in range(0, len(parents), share):
                some = parents[first : first + share]
                if self._visit(len(some)) < len(some):
                    return
                yield from self._grown(self._extensions(some))

    def _visit(self, wanted: int) -> int:
        allowed = min(wanted, self.budget - self.visited)
        self.visited += allowed
        self.is_complete &= allowed == wanted
        return allowed

    def _extensions(self, parents: Int32s) -> _Shared:
        """Which parent emits a tree depends on its shape alone, and so is the same everywhere."""
        each = [extend(graph, parents, None, 1) for graph in self.graphs]
        rows = _common_rows([grown.trees for grown in each])
        counts = [grown.counts[own] for grown, own in zip(each, rows, strict=True)]
        return _Shared(each[0].trees[rows[0]], np.column_stack(counts))


def _common_rows(lists: list[Int32s]) -> list[Int64s]:
    """Where the trees that all lists have stand in each. All lists come in the same order."""
    keys = [trees.view(f"V{trees.itemsize * trees.shape[1]}").ravel() for trees in lists]
    common = reduce(lambda kept, other: kept[np.isin(kept, other, assume_unique=True)], keys)
    return [np.flatnonzero(np.isin(own, common, assume_unique=True)) for own in keys]


def _table(
    networks: Mapping[str, Network], graphs: list[ColourGraph], found: _Shared, is_complete: bool
) -> pa.Table:
    """First come the trees whose lowest count is highest."""
    order = np.lexsort((*found.trees.T[::-1], -found.counts.sum(axis=1), -found.counts.min(axis=1)))
    trees, counts = found.trees[order], found.counts[order]
    table = tree_names(next(iter(networks.values())), graphs[0], trees)
    for name, graph, own in zip(networks, graphs, counts.T, strict=True):
        table = table.append_column(f"count_{name}", count_column(exact_counts(graph, trees, own)))
    for column, value in (("induced", False), ("complete", is_complete)):
        table = table.append_column(column, pa.array(np.full(len(trees), value)))
    return table
