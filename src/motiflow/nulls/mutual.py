"""The models that let the number of mutual pairs vary: they move edges, where others move links.

Their draws can have types of link that the network lacks, so all is counted in a wider alphabet.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from motiflow.arrays import Int32s
from motiflow.graph.links import Alphabet, Arcs, Links, arcs_of, build_links, end_vertices
from motiflow.graph.network import Network
from motiflow.nulls.erdos_renyi import scattered_arcs
from motiflow.nulls.models import ErdosRenyi, Mixing, Prepared, Rewiring
from motiflow.nulls.shuffles import block_codes
from motiflow.nulls.swaps import rewired


class WideNetwork(Network):
    """A directed network whose alphabet has every link that its edge labels can make."""

    @cached_property
    def _linked(self) -> tuple[Links, Alphabet]:
        return _wide_links(self, self.arcs)

    @classmethod
    def of(cls, network: Network) -> WideNetwork:
        return cls(**{name: getattr(network, name) for name in network.__dataclass_fields__})


def wide_codes(alphabet: Alphabet) -> Int32s:
    """The code of each of its link types in the wide alphabet. They keep their order."""
    return alphabet.outward * np.int32(len(alphabet.edge_labels) + 1) + alphabet.inward


class ScatteredEdges(ErdosRenyi):
    def _scattered(self, bits: np.random.PCG64) -> Links:
        return _wide_links(self.network, scattered_arcs(self.network, bits))[0]


class RewiredEdges(Rewiring):
    """Keeps each vertex's edges out and in, by label.

    Each vertex is cut in two: v for the edges that leave it, and n + v for those that enter. Links
    between the halves are swapped as in any undirected network. One more link, which cannot move,
    joins the two halves of a vertex, so that no swap can make a loop.
    """

    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        network, count = self.network, self.network.vertex_count
        sources, targets, labels = network.arcs
        cut = np.intersect1d(sources, targets)
        guard, edges, total = len(network.edge_label_names), len(sources), len(sources) + len(cut)
        arcs = Arcs(
            np.r_[sources, cut],
            np.r_[targets, cut] + count,
            np.r_[labels, np.full(len(cut), guard)],
        )
        names = (*network.edge_label_names, "guard")
        halves, alphabet = build_links(arcs, np.zeros(2 * count, np.int32), False, ("",), names)
        side, vertex = np.divmod(end_vertices(halves), count)
        keys = (block_codes(network)[vertex] * len(names) + halves.types - 1) * 2 + side
        is_guard = alphabet.outward[halves.types] == guard + 1
        keys[is_guard] = keys.max() + 1 + np.arange(2 * len(cut))  # a bucket each
        halves, (accepted, *remaining) = rewired(halves, keys, self.swaps_for(total), seeds)
        sources, targets, labels = arcs_of(halves, alphabet)
        real = labels != guard
        links, _ = _wide_links(network, Arcs(sources[real], targets[real] - count, labels[real]))
        shares = ((share * total - len(cut)) / edges for share in remaining)
        return links, Mixing(min(accepted * total / edges, 1), *shares)


def _wide_links(network: Network, arcs: Arcs) -> tuple[Links, Alphabet]:
    names = network.label_names, network.edge_label_names
    links, alphabet = build_links(arcs, network.label_codes, True, *names)
    radix = len(network.edge_label_names) + 1
    outward, inward = np.divmod(np.arange(radix**2, dtype=np.int32), np.int32(radix))
    wide = replace(alphabet, outward=outward, inward=inward, label_sets=network.label_sets)
    reverse = inward * np.int32(radix) + outward
    return links._replace(types=wide_codes(alphabet)[links.types], reverse=reverse), wide
