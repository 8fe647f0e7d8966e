"""A g-trie and a network, laid out as the arrays that the matching kernels read."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Bools, Int32s, Int64s, offsets_of
from motiflow.graph.links import Alphabet, Links, end_vertices, links_from_ends
from motiflow.graph.symmetry import orbits
from motiflow.matching.gtrie import ANY, Entry, GTrie, Shape

Records = NDArray[Any]

# What one pattern asks of the vertex at one depth. Sets of depths are bit masks.
STEP = np.dtype(
    [
        ("branch", np.int64),  # equal for patterns with the same nodes and labels down to here
        ("label", np.int64),
        ("choice", np.int64),  # where several labels fit, and `label` is ANY: a row of `choices`
        ("linked", np.int64),  # the earlier depths that it is adjacent to
        ("after", np.int64),  # the earlier depths that hold a lesser vertex
        ("degree", np.int64),
        ("needs", np.int64),  # the labels and the link types that must be around it
        ("needs_pairs", np.int64),  # and their combinations
        ("position", np.int64),  # in the pattern's own order
    ]
)


class Plan(NamedTuple):
    """Patterns are rows, in the order of a walk of the trie: each branch is a run of rows."""

    steps: Records  # [depth, row]
    patterns: Int32s  # of each row: its index among the patterns given
    sizes: Int32s
    shapes: Int32s
    ambiguous: Bools  # wildcards let it match one occurrence in ways that no condition tells apart
    arcs: Int32s  # [shape, source depth, target depth]
    types: Int32s  # the same pairs: the one link type that fits, or ANY if there are several
    outward: Int32s  # of each link type
    inward: Int32s
    choices: Bools  # [choice, label]: which labels fit
    arc_choices: Bools  # [ANY - an open arc's code, arc]: which arcs fit
    induced: bool
    typed: bool  # links differ, so being adjacent is not enough


class Host(NamedTuple):
    """The network, numbered by label, so that a label is a range in every list of neighbours.

    One more vertex is adjacent to all: its neighbours are the candidates for the first depth.
    """

    offsets: Int64s
    neighbours: Int32s
    types: Int32s
    labels: Int32s
    label_starts: Int64s
    around: Int64s  # of each vertex: what it offers to `needs`
    around_pairs: Int64s
    original: Int32s  # of each vertex: its number in the network


def build_host(links: Links) -> Host:
    count = len(links.labels)
    original = np.argsort(links.labels, kind="stable").astype(np.int32)
    if links.label_count > 1:
        renumbered = np.argsort(original).astype(np.int32)
        ends = renumbered[end_vertices(links)], renumbered[links.neighbours], links.types
        links = links_from_ends(links._replace(labels=links.labels[original]), *ends)
    around, around_pairs = np.zeros((2, count), np.int64)
    bits = _neighbour_bits(links.labels[links.neighbours], links.types, len(links.reverse))
    for masks, offered in zip((around, around_pairs), bits, strict=True):
        np.bitwise_or.at(masks, end_vertices(links), offered)
    return Host(
        offsets=np.append(links.offsets, links.offsets[-1] + count),
        neighbours=np.append(links.neighbours, np.arange(count, dtype=np.int32)),
        types=np.append(links.types, np.zeros(count, np.int32)),
        labels=links.labels,
        label_starts=offsets_of(np.bincount(links.labels, minlength=links.label_count)),
        around=around,
        around_pairs=around_pairs,
        original=original,
    )


def build_plan(trie: GTrie, induced: bool) -> Plan:
    shapes = list(trie.paths)
    width = max(map(len, shapes), default=1)
    arcs = np.zeros((len(shapes), width, width), np.int32)
    nodes = np.full((len(shapes), width), -1)
    for number, (shape, path) in enumerate(trie.paths.items()):
        arcs[number, : len(shape), : len(shape)] = shape
        nodes[number, : len(shape)] = [node.number for node in path]
    tables = [path[-1].table for path in trie.paths.values()]
    entries = [entry for table in tables for entry in table]
    shape_of = np.repeat(np.arange(len(shapes), dtype=np.int32), list(map(len, tables)) or 0)
    sizes = np.array([len(entry.labels) for entry in entries], np.int32)
    steps = np.zeros((width, len(entries)), STEP)
    for name, column in (("label", "labels"), ("after", "after"), ("position", "positions")):
        flat = [value for entry in entries for value in getattr(entry, column)]
        steps[name].T[np.arange(width) < sizes[:, None]] = flat
    types = _certain_types(arcs, trie.alphabet, induced)
    rows = _number_branches(steps, nodes[shape_of].T, sizes)
    label_count = len(trie.alphabet.vertex_labels)
    steps["choice"] = np.maximum(steps["label"] - label_count, ANY)
    steps["label"][steps["choice"] != ANY] = ANY
    _add_neighbourhoods(steps, types, shape_of, len(trie.alphabet.outward))
    ambiguous = [
        _is_ambiguous(shapes[shape], entry, label_count)
        for shape, entry in zip(shape_of, entries, strict=True)
    ]
    return Plan(
        steps=np.ascontiguousarray(steps[:, rows]),
        patterns=np.array([entry.pattern for entry in entries], np.int32)[rows],
        sizes=sizes[rows],
        shapes=shape_of[rows],
        ambiguous=np.array(ambiguous, bool)[rows],
        arcs=arcs,
        types=types,
        outward=trie.alphabet.outward,
        inward=trie.alphabet.inward,
        choices=np.array(trie.choices, bool).reshape(-1, label_count),
        arc_choices=np.array(trie.arc_choices, bool),
        induced=induced,
        typed=trie.alphabet.directed or len(trie.alphabet.edge_labels) > 1,
    )


def _neighbour_bits(labels: NDArray[Any], types: NDArray[Any], type_count: int) -> list[Int64s]:
    """Hash neighbours to bits. A collision only weakens the pruning; ANY sets no bit."""
    labels, types = labels.astype(np.int64), types.astype(np.int64)
    has_label, has_type = (labels != ANY).astype(np.int64), (types != ANY).astype(np.int64)
    return [
        (has_label << labels % 41) | (has_type << 41 + types % 22),
        (has_label & has_type) << (labels * (type_count - 1) + types) % 63,
    ]


def _add_neighbourhoods(steps: Records, types: Int32s, shape_of: Int32s, type_count: int) -> None:
    for depth, other in zip(*np.nonzero(types.any(axis=0)), strict=True):
        kinds = types[shape_of, depth, other]
        linked = (kinds != 0).astype(np.int64)
        alone, pairs = _neighbour_bits(steps["label"][other], kinds, type_count)
        steps["needs"][depth] |= alone * linked
        steps["needs_pairs"][depth] |= pairs * linked
        steps["degree"][depth] += linked
        if other < depth:
            steps["linked"][depth] |= linked << other


def _certain_types(arcs: Int32s, alphabet: Alphabet, induced: bool) -> Int32s:
    """0 where the pattern has no link, and a type past the last where the network has none such."""
    outward, inward = arcs.astype(np.int64), arcs.transpose(0, 2, 1)
    radix = len(alphabet.edge_labels) + 1
    codes = alphabet.outward.astype(np.int64) * radix + alphabet.inward
    wanted = outward * radix + inward
    types = np.where(np.isin(wanted, codes), np.searchsorted(codes, wanted), len(codes))
    certain = (np.minimum(outward, inward) >= (0 if induced else 1)) | ((outward | inward) == 0)
    return np.ascontiguousarray(np.where(certain, types, ANY), np.int32)


def _number_branches(steps: Records, nodes: NDArray[Any], sizes: Int32s) -> NDArray[Any]:
    """Fill in `branch`, and give the order of the rows. A pattern's last step is its own."""
    branch = np.zeros(len(sizes), np.int64)
    for depth, level in enumerate(steps):
        own = np.where(sizes == depth + 1, np.arange(len(sizes)), -1)
        keys = np.stack([branch, nodes[depth], own, level["label"]])
        rows = np.lexsort(keys[::-1])
        branch[rows] = np.cumsum(np.diff(keys[:, rows], prepend=-2).any(axis=0))
        level["branch"] = branch
    return rows


def _is_ambiguous(shape: Shape, entry: Entry, label_count: int) -> bool:
    """Whether a symmetry of the bare shape may put a wildcard or choice where another label is."""
    is_open = [not 0 <= label < label_count for label in entry.labels]
    if not any(is_open) and not any(min(row) < 0 for row in shape):
        return False
    depths = range(len(shape))
    orbit = orbits([[code != 0 for code in row] for row in shape], [0] * len(shape))
    parts = [((orbit[v], -1), entry.labels[v]) for v in depths]
    arcs = [((orbit[u], orbit[v]), shape[u][v]) for u in depths for v in depths if shape[u][v]]
    wild = {parts[v] for v in depths if is_open[v]} | {arc for arc in arcs if arc[1] < 0}
    wild_code = dict(wild)
    return any(wild_code.get(place, code) != code for place, code in parts + arcs)
