"""Puts the links on pairs of vertices that are chosen uniformly, between each two blocks."""

import numpy as np

from motiflow.arrays import Bools, Int32s, Int64s, offsets_of
from motiflow.graph.links import Arcs, Links, end_vertices, links_from_ends
from motiflow.graph.network import Network
from motiflow.nulls.shuffles import block_codes, idle_vertices, permutation_within, permuted_types


def scattered_links(network: Network, bits: np.random.PCG64) -> Links:
    """As many links of each type between each two blocks as the network has."""
    links, blocks = network.links, block_codes(network)
    vertices = end_vertices(links)
    here, there = blocks[vertices], blocks[links.neighbours]
    # Each link once, from its lower block.
    ends = np.flatnonzero(np.where(here == there, vertices < links.neighbours, here < there))
    order, groups, within, first, second = _scattered(network, here[ends], there[ends], 2, bits)
    types = permuted_types(links, ends[order], groups, within, bits)
    return links_from_ends(
        links, np.r_[first, second], np.r_[second, first], np.r_[types, links.reverse[types]]
    )


def scattered_arcs(network: Network, bits: np.random.PCG64) -> Arcs:
    """As many edges of each label from each block to each, whether or not they pair up."""
    (sources, targets, labels), blocks = network.arcs, block_codes(network)
    order, groups, _, first, second = _scattered(network, blocks[sources], blocks[targets], 1, bits)
    return Arcs(first, second, labels[order[permutation_within(groups, bits)]])


def _scattered(
    network: Network, here: Int64s, there: Int64s, orders: int, bits: np.random.PCG64
) -> tuple[Int64s, Int64s, Bools, Int32s, Int32s]:
    """A distinct pair of vertices for each pair of blocks. `orders` is 2 where (u, v) is (v, u).

    Gives the order that groups equal pairs of blocks, and in that order: the groups, which of them
    lie within one block, and the two vertices.
    """
    blocks = block_codes(network)
    blocks[idle_vertices(network)] = blocks.max() + 1  # a block that has no links gets none
    sizes = np.bincount(blocks)
    groups = here * len(sizes) + there
    order = np.argsort(groups, kind="stable")
    groups, here, there = groups[order], here[order], there[order]
    within, rows, columns = here == there, sizes[here], sizes[there]
    limits = np.where(within, rows * (rows - 1) // orders, rows * columns)
    # Within a block, the pairs are numbered round a circle: those one step apart, then two, ...
    column, row = np.divmod(_distinct_numbers(groups, limits, bits), rows)
    column = np.where(within, (row + 1 + column) % rows, column)
    members, starts = np.argsort(blocks, kind="stable").astype(np.int32), offsets_of(sizes)
    return order, groups, within, members[starts[here] + row], members[starts[there] + column]


def shared_links(drawn: Links, original: Links) -> float:
    """The share of the original links that the draw has too, with their type."""
    new, old = (end_vertices(x) * np.int64(len(x.labels)) + x.neighbours for x in (drawn, original))
    places = np.searchsorted(new, old).clip(max=len(new) - 1)
    return float(np.mean((new[places] == old) & (drawn.types[places] == original.types)))


def _distinct_numbers(groups: Int64s, limits: Int64s, bits: np.random.PCG64) -> Int64s:
    """For each run of equal `groups`, a uniform set of distinct numbers below that run's limit.

    This is Floyd's sampling. Of k steps, each draws a number up to its own top, which rises to
    limit - 1. A step whose number is taken takes its top, which no earlier step could draw.
    """
    steps = np.arange(len(groups))
    starts, stops = np.searchsorted(groups, groups), np.searchsorted(groups, groups, "right")
    tops: Int64s = limits - (stops - steps)
    numbers: Int64s = (bits.random_raw(len(steps)) % (tops + 1).astype(np.uint64)).astype(np.int64)
    earlier_limits = np.cumsum(np.where(steps == starts, limits, 0)) - limits
    taken = np.ones(len(steps), bool)
    taken[np.unique(earlier_limits + numbers, return_index=True)[1]] = False
    # A number is also taken if it is the top of an earlier step that had to take its top.
    step_of_top = steps - (tops - numbers)
    waiting = np.flatnonzero(step_of_top >= starts)
    while len(more := waiting[taken[step_of_top[waiting]] & ~taken[waiting]]):
        taken[more] = True
    return np.where(taken, tops, numbers)
