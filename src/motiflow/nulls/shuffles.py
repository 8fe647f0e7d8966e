"""Moves labels between vertices, and between links, while the wiring stays as it is."""

from collections.abc import Collection, Sequence

import numpy as np

from motiflow.arrays import Bools, Int32s, Int64s
from motiflow.graph.label_sets import LOOP, LabelSets
from motiflow.graph.links import Links, end_vertices
from motiflow.graph.network import Network
from motiflow.jit import lean_kernel

# Labels that are missing are seldom missing at random: think of the spots beside a tissue.
_ALWAYS_FIXED = "unknown"


def block_codes(network: Network) -> Int64s:
    """The block of each vertex. A network without blocks is one block."""
    if network.blocks is None:
        return np.zeros(network.vertex_count, np.int64)
    return network.blocks.codes.astype(np.int64)


def idle_vertices(network: Network) -> Bools:
    """Those that the input lists, but that no edge names. They are no part of any null model.

    A table of vertices often covers more than the edges do. But a point without a neighbour still
    lies in its tissue, and a network that was not read has no such table.
    """
    if network.from_points or not network.reading:
        return np.zeros(network.vertex_count, bool)
    idle: Bools = np.diff(network.links.offsets) == 0
    if network.label_sets is not None and network.label_sets.loops:
        idle &= ~_having_any([LOOP], network.label_names, network.label_sets)[network.label_codes]
    return idle


def trading_groups(network: Network, fixed_labels: Collection[str] = ()) -> Int64s:
    """Vertices with the same number may trade their labels. Those with -1 keep theirs."""
    blocks, codes = block_codes(network), network.label_codes
    fixed = _having_any([_ALWAYS_FIXED, *fixed_labels], network.label_names, network.label_sets)
    stays = fixed[codes] | idle_vertices(network)
    # Where staying makes no difference, a seed draws what it always drew.
    if not stays.any() or not np.any(stays & _in_mixed_group(blocks, codes)):
        return blocks
    return np.where(stays, -1, blocks)


def vertex_labels_can_move(network: Network, fixed_labels: Collection[str] = ()) -> bool:
    groups = trading_groups(network, fixed_labels)
    return bool(np.any(_in_mixed_group(groups, network.label_codes) & (groups >= 0)))


class LinkPlaces:
    """A link's type is its direction and its edge labels, so moving types moves those labels.

    They move among the links that have the same direction and join the same blocks.
    """

    def __init__(self, network: Network, fixed_labels: Collection[str]) -> None:
        self._links, self.can_move, self.staying = network.links, False, 0
        if len(network.edge_label_names) < 2:
            return
        links, alphabet, blocks = network.links, network.alphabet, block_codes(network)
        vertices = end_vertices(links)
        here, there = blocks[vertices], blocks[links.neighbours]
        outward, inward = alphabet.outward[links.types], alphabet.inward[links.types]
        fixed = np.r_[False, _having_any([_ALWAYS_FIXED, *fixed_labels], alphabet.edge_labels)]
        stays = fixed[outward] | fixed[inward]
        # A one-way link leads from its source, and any other from its lower block.
        is_lower = np.where(here == there, vertices < links.neighbours, here < there)
        self._ends = ends = np.flatnonzero((outward > 0) & (is_lower | (inward == 0)) & ~stays)
        here, there, both_ways = here[ends], there[ends], inward[ends] > 0
        self._groups = (here * (blocks.max(initial=0) + 1) + there) * 2 + both_ways
        self._turnable = both_ways & (here == there)  # either end could lead
        types = links.types[ends]
        is_lopsided = self._turnable & (links.reverse[types] != types)
        self.can_move = bool(np.any(is_lopsided | _in_mixed_group(self._groups, types)))
        self.staying = int(stays.sum()) // 2

    def shuffled_types(self, bits: np.random.PCG64) -> Int32s:
        links = self._links
        if not self.can_move:
            return links.types
        drawn = permuted_types(links, self._ends, self._groups, self._turnable, bits)
        opposite = np.empty(len(links.neighbours), np.int64)
        _find_opposite_ends(links, links.offsets.copy(), opposite)
        types = links.types.copy()
        types[self._ends], types[opposite[self._ends]] = drawn, links.reverse[drawn]
        return types


def permuted_types(
    links: Links, ends: Int64s, groups: Int64s, turnable: Bools, bits: np.random.PCG64
) -> Int32s:
    """The types at `ends`, permuted within groups. Half of the turnable ones are reversed."""
    types = links.types[ends[permutation_within(groups, bits)]]
    turned = turnable & (bits.random_raw(len(types)) >> np.uint64(63) > 0)
    return np.where(turned, links.reverse[types], types)


def permutation_within(groups: Int64s, bits: np.random.PCG64) -> Int64s:
    """A uniform permutation that sends each position to one of the same group.

    Those of group -1 stay, and the others move as if those were not there.
    """
    moving = np.flatnonzero(groups >= 0)
    # NumPy keeps the stream of a bit generator across versions, but not that of `permutation`.
    order = moving[np.argsort(bits.random_raw(len(moving)))]
    narrow = groups.astype(np.min_scalar_type(groups.max(initial=0)))  # for a radix sort
    permutation = np.arange(len(groups))
    places = moving[np.argsort(narrow[moving], kind="stable")]
    permutation[places] = order[np.argsort(narrow[order], kind="stable")]
    return permutation


def _having_any(
    labels: Collection[str], names: Sequence[str], sets: LabelSets | None = None
) -> Bools:
    answers = ({name, *(sets.answers_to(name) if sets else ())} for name in names)
    return np.array([not each.isdisjoint(labels) for each in answers], bool)


def _in_mixed_group(groups: Int64s, values: Int32s) -> Bools:
    """Whether the group of each position holds different values."""
    _, firsts, group_of = np.unique(groups, return_index=True, return_inverse=True)
    return (np.bincount(group_of, values != values[firsts][group_of]) > 0)[group_of]


@lean_kernel
def _find_opposite_ends(links: Links, cursors: Int64s, opposite: Int64s) -> None:
    # Neighbours are sorted, so a vertex's ends are met in their own order.
    for end, neighbour in enumerate(links.neighbours):
        opposite[end] = cursors[neighbour]
        cursors[neighbour] += 1
