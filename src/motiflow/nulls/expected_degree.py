"""The expected-degree model, which is simple enough to need no draws.

Each vertex takes the group and the degrees of a vertex of the network, chosen with replacement. A
group is a label in a block. An edge then leads from u to v, independently of all other pairs, with
probability

    rate[group of u, group of v] * out-degree of u * in-degree of v

where the rate is the network's number of edges between the two groups, over the product of their
total degrees. In an undirected network both degrees are the same.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from motiflow.arrays import Floats, Int64s, offsets_of
from motiflow.graph.label_sets import matching
from motiflow.graph.network import Network
from motiflow.nulls.shuffles import block_codes, idle_vertices

LEAVING, ENTERING = 0, 1
Degree = tuple[str | None, int]  # an edge label, or None for all edges, and one of those two


class Layer(NamedTuple):
    """The model of the edges that have one label, or of all edges."""

    degrees: tuple[Floats, Floats]  # of each vertex: leaving, and entering
    rates: csr_array  # [group, group]
    overfull: Int64s  # [source or target, pair]: the hubs between which a probability passes 1


class ExpectedDegrees:
    """The model, fitted to a network."""

    def __init__(self, network: Network) -> None:
        linked = ~idle_vertices(network)
        number = np.cumsum(linked, dtype=np.int32) - 1
        self.network, self.vertex_count = network, int(linked.sum())
        self._arcs = number[network.arcs.sources], number[network.arcs.targets], network.arcs.labels
        blocks = block_codes(network)[linked]
        block_count = blocks.max(initial=0) + 1
        codes, self.groups = np.unique(
            network.label_codes[linked] * block_count + blocks, return_inverse=True
        )
        self._label_of_group = codes // block_count
        self._layers: dict[str | None, Layer] = {}
        self._moments: dict[tuple[Degree, ...], Floats] = {}

    def groups_with(self, label: str | None) -> Int64s:
        """The groups that a pattern's vertex may be in. None matches any label."""
        if label is None:
            return np.arange(len(self._label_of_group))
        fits = matching(label, self.network.label_names, self.network.label_sets)
        return np.flatnonzero(fits[self._label_of_group])

    def layer(self, edge_label: str | None) -> Layer:
        if edge_label not in self._layers:
            self._layers[edge_label] = self._fitted_layer(edge_label)
        return self._layers[edge_label]

    def product(self, factors: Iterable[Degree], vertices: Int64s | slice) -> Floats:
        """The product of these degrees, at each of these vertices."""
        product = np.ones_like(self.groups[vertices], np.float64)
        for edge_label, side in factors:
            product *= self.layer(edge_label).degrees[side][vertices]
        return product

    def moment(self, factors: Iterable[Degree]) -> Floats:
        """For each group, the mean of the product of these degrees, counting 0 outside it."""
        key = tuple(sorted(factors))
        if key not in self._moments:
            sums = np.bincount(self.groups, self.product(key, slice(None)))
            self._moments[key] = sums / len(self.groups)
        return self._moments[key]

    def _fitted_layer(self, edge_label: str | None) -> Layer:
        network, group_count = self.network, len(self._label_of_group)
        sources, targets, codes = self._arcs
        if edge_label is not None:
            kept = codes == network.edge_label_names.index(edge_label)
            sources, targets = sources[kept], targets[kept]
        if not network.directed:
            sources, targets = np.r_[sources, targets], np.r_[targets, sources]
        leaving, entering = (
            np.bincount(ends, minlength=self.vertex_count).astype(np.float64)
            for ends in (sources, targets)
        )
        here, there = self.groups[sources], self.groups[targets]
        totals = np.bincount(self.groups, leaving)[here] * np.bincount(self.groups, entering)[there]
        rates = csr_array((1 / totals, (here, there)), shape=(group_count, group_count))
        return Layer((leaving, entering), rates, self._overfull_pairs(leaving, entering, rates))

    def _overfull_pairs(self, leaving: Floats, entering: Floats, rates: csr_array) -> Int64s:
        """There are fewer of them than edges, since all probabilities add up to the edges."""
        ordered = np.lexsort((-entering, self.groups))
        starts = offsets_of(np.bincount(self.groups))
        most_leaving = np.maximum.reduceat(leaving[ordered], starts[:-1])
        cells, pairs = rates.tocoo(), [np.zeros((2, 0), np.int64)]
        over = cells.data * most_leaving[cells.row] * entering[ordered[starts[cells.col]]] > 1
        for a, b, rate in zip(cells.row[over], cells.col[over], cells.data[over], strict=True):
            sources, targets = (ordered[starts[group] : starts[group + 1]] for group in (a, b))
            sources = sources[leaving[sources] > 0]
            # Targets go by falling degree, so each source is overfull with some first ones.
            firsts = np.searchsorted(-entering[targets], -1 / (rate * leaving[sources]))
            places = np.arange(firsts.sum()) - np.repeat(offsets_of(firsts)[:-1], firsts)
            pairs.append(np.stack([np.repeat(sources, firsts), targets[places]]))
        return np.hstack(pairs)
