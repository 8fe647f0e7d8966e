"""How dense each sample is and what it is made of, and thinning all of them to one density."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from motiflow.graph.network import Network, part_of


class Makeup(NamedTuple):
    vertices: int
    edges: int
    degree: float  # the mean, over the vertices that have an edge
    labels: dict[str, int]  # the vertices with each
    from_points: bool

    @classmethod
    def of(cls, network: Network) -> Makeup:
        linked = np.diff(network.links.offsets) > 0
        # A table of vertices may name many that are no part of this sample, but a lone cell is.
        codes = network.label_codes if network.from_points else network.label_codes[linked]
        counts = np.bincount(codes, minlength=len(network.label_names)).tolist()
        degree = 2 * network.edge_count / max(int(linked.sum()), 1)
        labels = dict(zip(network.label_names, counts, strict=True))
        return cls(network.vertex_count, network.edge_count, degree, labels, network.from_points)


def sparsest(makeups: Iterable[Makeup]) -> float:
    """The mean degree to which `match_density` thins. A sample without edges has no say."""
    return min((each.degree for each in makeups if each.edges), default=0)


def thinnings(network: Network, degree: float, number: int, seed: int) -> Iterator[Network]:
    """Random parts of a network, each with as many edges as bring its mean degree nearest.

    They depend on no other sample. A vertex that loses all its edges is left out, as it would be
    from a sparser list of edges; a point stays.
    """
    bits = np.random.PCG64([seed, int(network.checksum[:16], 16)])
    ends, count = np.column_stack(network.arcs[:2]), network.edge_count
    if Makeup.of(network).degree <= degree:
        yield from [network] * number
        return
    for _ in range(number):
        order = np.argsort(bits.random_raw(count))
        vertices, first_end = np.unique(ends[order], return_index=True)
        linked = np.cumsum(np.bincount(first_end // 2, minlength=count))
        kept = 1 + np.abs(2 * np.arange(1, count + 1) / linked - degree).argmin()
        stays = vertices[first_end // 2 < kept]
        if network.from_points:
            stays = np.arange(network.vertex_count)
        yield part_of(network, stays, np.argsort(order) < kept)
