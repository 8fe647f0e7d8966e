"""A network's vertices grouped by colour (a chosen label), and its edges by pair of colours."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Int32s, Int64s, offsets_of
from motiflow.errors import MotiflowError, unknown
from motiflow.graph.label_sets import counts_each
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network
from motiflow.jit import lean_kernel


class ColourGraph(NamedTuple):
    """Colours ascend with label codes. A colourful tree is the sorted row of its pairs' numbers.

    Pair p has the sides 2p (its lower colour) and 2p + 1, so `side ^ 1` is the opposite side.
    """

    label_codes: Int64s  # of each colour
    vertex_offsets: Int64s  # of each colour, in `vertices`
    vertices: Int64s  # the network's own numbers
    side_colours: Int64s
    side_offsets: Int64s  # of each colour, in `sides`
    sides: Int64s
    edge_offsets: Int64s  # of each pair, in the rows of `edge_ends`
    edge_ends: Int32s  # [side & 1, edge]: the vertex's place among those of its colour


def colour_graph(
    network: Network, label_codes: Int64s, pairs: Sequence[tuple[int, int]] | None = None
) -> ColourGraph:
    """Group by the sorted `label_codes`, for the given `pairs` of colours or all adjacent ones."""
    colour_count = len(label_codes)
    colour_of_label = np.full(len(network.label_names), colour_count)
    colour_of_label[label_codes] = np.arange(colour_count)
    colours = colour_of_label[network.label_codes]
    vertex_offsets = offsets_of(np.bincount(colours, minlength=colour_count)[:colour_count])
    vertices = np.argsort(colours, kind="stable")
    places = np.argsort(vertices) - vertex_offsets[colours]

    ends = np.stack([end_vertices(network.links), network.links.neighbours])
    ends = ends[:, (colours[ends[0]] < colours[ends[1]]) & (colours[ends[1]] < colour_count)]
    keys = colours[ends[0]] * colour_count + colours[ends[1]]
    wanted = keys if pairs is None else [min(p) * colour_count + max(p) for p in pairs]
    pair_keys = np.unique(np.asarray(wanted, np.int64))
    edges = np.argsort(keys, kind="stable")
    edges = edges[np.isin(keys[edges], pair_keys)]
    side_colours = np.stack(np.divmod(pair_keys, colour_count), axis=1).ravel()
    return ColourGraph(
        label_codes=label_codes,
        vertex_offsets=vertex_offsets,
        vertices=vertices[: vertex_offsets[-1]],
        side_colours=side_colours,
        side_offsets=offsets_of(np.bincount(side_colours, minlength=colour_count)),
        sides=np.argsort(side_colours, kind="stable"),
        edge_offsets=np.append(np.searchsorted(keys[edges], pair_keys), len(edges)),
        edge_ends=np.ascontiguousarray(places[ends[:, edges]], np.int32),
    )


def check_network(network: Network, ignore_direction: bool) -> None:
    if not isinstance(network, Network):
        raise MotiflowError(f"Expected a Network, not {type(network).__name__}. Use read_network.")
    if network.directed and not ignore_direction:
        raise MotiflowError(
            "Colourful trees are undirected, and this network is directed. Set ignore_direction "
            "(--ignore-direction) to read its arcs as edges, or use `search` for directed patterns."
        )
    if network.label_names == ("",):
        raise MotiflowError(
            "Colourful trees need vertex labels, and this network has none. "
            "Give them with nodes (--nodes) or vertex_label (--vertex-label)."
        )
    if counts_each(network.label_sets):
        raise MotiflowError(
            "A colourful tree needs one label on each vertex. Read the network with several_labels "
            "'join' (--several-labels join), or use `search --non-induced` for a given pattern."
        )


def codes_of_labels(network: Network, labels: Sequence[str]) -> Int64s:
    """The codes of `labels`, sorted."""
    code_of = {name: code for code, name in enumerate(network.label_names)}
    for label in labels:
        if label not in code_of:
            raise MotiflowError(unknown("vertex label", label, network.label_names))
    return np.array(sorted(code_of[label] for label in labels), np.int64)


def most_frequent_labels(network: Network, most: int | None) -> list[str]:
    """Labels by their number of vertices, isolated ones included, and then by name."""
    frequencies = np.bincount(network.label_codes, minlength=len(network.label_names))
    return [network.label_names[code] for code in np.argsort(-frequencies, kind="stable")[:most]]


class Peeling(NamedTuple):
    """A colourful tree, rooted by taking off one leaf after another."""

    order: Int64s  # each pair's side away from the root; children stand before their parents
    degrees: Int64s  # of each colour; all 0 between calls
    joined: Int64s  # of each colour, the XOR of its sides: for a leaf, its one side


def new_peeling(graph: ColourGraph, pair_count: int) -> Peeling:
    by_colour = np.zeros((2, len(graph.label_codes)), np.int64)
    return Peeling(np.zeros(pair_count, np.int64), *by_colour)


@lean_kernel
def peel(side_colours: Int64s, tree: Int32s, peeling: Peeling) -> int:
    """Fill `peeling.order`, and return the colour that is left as the root."""
    order, degrees, joined = peeling
    for pair in tree:
        for side in range(2 * pair, 2 * pair + 2):
            degrees[side_colours[side]] += 1
            joined[side_colours[side]] ^= side
    peeled = 0
    for pair in tree:
        for side in range(2 * pair, 2 * pair + 2):
            colour = side_colours[side]
            while degrees[colour] == 1:
                leaf_side = joined[colour]
                order[peeled] = leaf_side
                peeled += 1
                degrees[colour] = joined[colour] = 0
                colour = side_colours[leaf_side ^ 1]
                degrees[colour] -= 1
                joined[colour] ^= leaf_side ^ 1
    return side_colours[order[-1] ^ 1]
