"""Sizes 2 to 4 by formula: count the copies, induced or not, of each labelled shape.

Each copy belongs to one vertex: a star to its centre, a 4-cycle to its highest vertex, and anything
else to the higher end of one of its links. `counting.inversion` then turns copies into induced
counts.
"""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Int32s, Int64s, offsets_of, wide
from motiflow.counting.tally import (
    BUCKET_SIZE,
    CELL,
    EXCLUDED,
    PARENT,
    ROOT,
    Tally,
    add,
    add_bucket_pairs,
    admit,
    child,
    drop_in_bucket,
    finish_step,
)
from motiflow.graph.links import Links, end_vertices
from motiflow.jit import inline_step, lean_kernel, step


class Colours(NamedTuple):
    """For each vertex, a histogram of its neighbours by (link type, label)."""

    offsets: Int64s
    types: Int64s
    labels: Int64s
    counts: Int64s
    lower_ends: Int64s  # where each vertex's links to lower vertices end


class Scratch(NamedTuple):
    type_from_top: Int32s  # of each vertex, or 0
    common: Int64s  # link ends, at a neighbour of the top vertex, that close a triangle
    common_cells: Int64s  # of each vertex: its cell if it is in `common`, or EXCLUDED
    far: Int32s  # vertices at which a wedge from the top vertex ends
    last_wedge: Int32s  # of each vertex: the head of a linked list, or 0
    previous_wedge: Int32s
    wedge_cells: Int64s


class Work(NamedTuple):
    links: Links
    colours: Colours
    weights: Int64s
    tally: Tally
    scratch: Scratch


def colours_of(links: Links) -> Colours:
    vertex_count, vertices = len(links.labels), end_vertices(links)
    colours = links.types.astype(np.int64) * links.label_count + links.labels[links.neighbours]
    span = len(links.reverse) * links.label_count
    keys = vertices.astype(np.int64) * span + colours
    if vertex_count * span <= 2 * len(keys):
        counts = np.bincount(keys)
        keys = np.flatnonzero(counts)
        counts = counts[keys]
    else:
        keys, counts = np.unique(keys, return_counts=True)
    types, labels = np.divmod(keys % span, links.label_count)
    offsets = offsets_of(np.bincount(keys // span, minlength=vertex_count))
    lower = np.bincount(vertices[links.neighbours < vertices], minlength=vertex_count)
    return Colours(offsets, types, labels, counts, links.offsets[:-1] + lower)


def new_scratch(links: Links) -> Scratch:
    vertices, ends = len(links.labels) + 1, len(links.neighbours) + 1
    return Scratch(
        type_from_top=np.zeros(vertices, np.int32),
        common=np.empty(vertices, np.int64),
        common_cells=np.full(vertices, EXCLUDED),
        far=np.empty(vertices, np.int32),
        last_wedge=np.zeros(vertices, np.int32),
        previous_wedge=np.empty(ends, np.int32),
        wedge_cells=np.empty(ends, np.int64),
    )


@inline_step
def _add_colours(work: Work, row: int, first: int, last: int, depth: int, factor: int) -> None:
    """Hang each of a range of colours on vertex `depth` of `row`."""
    colours, weight = work.colours, work.weights[depth]
    if admit(work.tally, last - first):
        for colour in range(np.uint64(first), np.uint64(last)):
            cell = colours.labels[colour] + colours.types[colour] * weight
            add(work.tally, row, cell, factor * colours.counts[colour])


@inline_step
def _add_one(work: Work, row: int, cell: int, amount: int) -> None:
    if admit(work.tally, wide(1)):
        add(work.tally, row, cell, amount)


@inline_step
def _colour_cell(work: Work, colour: int) -> int:
    return work.colours.labels[colour] + work.colours.types[colour] * work.weights[0]


@step
def _stars(work: Work, centre: int, node: int) -> None:
    tally, counts, size = work.tally, work.colours.counts, len(work.weights) + 1
    first, last, zero = work.colours.offsets[centre], work.colours.offsets[centre + 1], wide(0)
    for i in range(first, last):
        one_leaf = child(tally, node, _colour_cell(work, i))
        for j in range(i, last):
            cell = _colour_cell(work, j)
            pairs = counts[i] * (counts[i] - 1) // 2 if i == j else counts[i] * counts[j]
            if size == 3:
                _add_one(work, one_leaf, cell, pairs)
            elif pairs:
                # The last two leaves alike. Dividing first keeps the product within 64 bits.
                left, ways = (counts[j] - 2, 3) if i == j else (counts[j] - 1, 2)
                alike = pairs // ways * left if left % ways else pairs * (left // ways)
                two_leaves = child(tally, one_leaf, cell)
                _add_one(work, two_leaves, cell, alike)
                _add_colours(work, two_leaves, j + 1, last, zero, pairs)


@inline_step
def _low_cell(work: Work, end: int) -> int:
    links, at = work.links, np.uint64(end)
    return links.labels[np.uint64(links.neighbours[at])] + links.types[at] * work.weights[0]


@inline_step
def _back_cell(work: Work, top: int, end: int) -> int:
    """The top vertex as a tail at the other end of its link."""
    return work.links.labels[top] + work.links.reverse[work.links.types[end]] * work.weights[1]


@step
def _paths(work: Work, top: int, node: int) -> None:
    """The 2-paths through lower neighbours, each with a tail at the top vertex.

    `_diamonds` takes out those whose two ends are one vertex.
    """
    colours, tally, buckets = work.colours, work.tally, wide(0)
    for end in range(work.links.offsets[top], colours.lower_ends[top]):
        low, back = work.links.neighbours[end], _back_cell(work, top, end)
        link = child(tally, node, _low_cell(work, end))
        for colour in range(np.uint64(colours.offsets[low]), np.uint64(colours.offsets[low + 1])):
            cell = colours.labels[colour] + colours.types[colour] * work.weights[1]
            count = colours.counts[colour] - (cell == back)
            if count:
                buckets = drop_in_bucket(tally, buckets, child(tally, link, cell), count)
    for bucket in range(buckets):
        row = tally.buckets[bucket]
        count, tally.nodes[row, BUCKET_SIZE] = tally.nodes[row, BUCKET_SIZE], 0
        _add_colours(work, row, colours.offsets[top], colours.offsets[top + 1], wide(0), count)
        _add_one(work, row, tally.nodes[tally.nodes[row, PARENT], CELL], -count)


@inline_step
def _common_neighbours(work: Work, low: int, last: int) -> int:
    """Collect the neighbours of `low`, up to link end `last`, that the top vertex shares."""
    links, scratch, count = work.links, work.scratch, np.uint64(0)
    for end in range(np.uint64(links.offsets[low]), np.uint64(last)):
        scratch.common[count] = end
        count += np.uint64(scratch.type_from_top[np.uint64(links.neighbours[end])] != 0)
    return wide(count)


@inline_step
def _third_cell(work: Work, end: int) -> int:
    links, at = work.links, np.uint64(end)
    third = np.uint64(links.neighbours[at])
    from_top = work.scratch.type_from_top[third] * work.weights[0]
    return links.labels[third] + from_top + links.types[at] * work.weights[1]


@inline_step
def _as_tails(work: Work, row: int) -> tuple[int, int]:
    """The third vertex of a triangle with its link from the top vertex alone, and from the low."""
    cell = work.tally.nodes[np.uint64(row), CELL]
    at_top = np.uint64(cell) % np.uint64(work.weights[1])
    return wide(at_top), cell - wide(at_top) + wide(at_top % np.uint64(work.weights[0]))


@inline_step
def _tails(work: Work, buckets: int, corner: int, depth: int, other_end: int) -> None:
    """The bucketed triangles, each with the colours of one end of the link, less its corners."""
    tally, offsets = work.tally, work.colours.offsets
    for bucket in range(buckets):
        row = tally.buckets[bucket]
        count = tally.nodes[np.uint64(row), BUCKET_SIZE]
        _add_colours(work, row, offsets[corner], offsets[corner + 1], depth, count)
        for cell in (other_end, _as_tails(work, row)[depth]):
            _add_one(work, row, cell, -count)


@inline_step
def _cliques(work: Work, third: int, row: int) -> None:
    links, cells, weight = work.links, work.scratch.common_cells, work.weights[2]
    first, last = work.colours.lower_ends[third], links.offsets[third + 1]
    if admit(work.tally, last - first):
        for end in range(np.uint64(first), np.uint64(last)):
            cell = cells[np.uint64(links.neighbours[end])] + links.types[end] * weight
            add(work.tally, row, cell, wide(1))


@inline_step
def _diamonds(work: Work, buckets: int, link: int) -> None:
    """Pairs of common neighbours; and each alone, which `_paths` took for both ends of a path."""
    tally = work.tally
    for bucket in range(buckets):
        row = tally.buckets[bucket]
        at_top, at_low = _as_tails(work, row)
        _add_one(work, child(tally, link, at_low), at_top, -tally.nodes[row, BUCKET_SIZE])
    add_bucket_pairs(tally, buckets, wide(1))


@inline_step
def _around_link(work: Work, top: int, end: int, link: int, count: int) -> None:
    """Tailed triangles, diamonds and cliques, from `count` common neighbours, the highest first.

    A triangle a < b < c is met from each of its links. From (b, a) it takes its cliques and its
    tails at a and at b, and from (c, a) those at c.
    """
    links, scratch, tally = work.links, work.scratch, work.tally
    low, place, buckets = wide(links.neighbours[end]), count, wide(0)
    for zone in range(3):
        while place:
            closing = scratch.common[np.uint64(place - 1)]
            third = wide(links.neighbours[np.uint64(closing)])
            if third < (top, low, 0)[zone]:
                break
            place, cell = place - 1, _third_cell(work, closing)
            row = child(tally, link, cell)
            buckets = drop_in_bucket(tally, buckets, row, wide(1))
            if third > top:
                scratch.common_cells[third] = cell
                _cliques(work, third, row)
        if zone == 0:
            for marked in range(place, count):
                scratch.common_cells[links.neighbours[scratch.common[marked]]] = EXCLUDED
        if zone < 2:
            other_end = tally.nodes[link, CELL] if zone else _back_cell(work, top, end)
            _tails(work, buckets, top if zone else low, 1 - zone, other_end)
    _diamonds(work, buckets, link)


@step
def _cycles(work: Work, top: int, node: int) -> None:
    """Pairs of wedges, through lower vertices, that end at the same one (Chiba and Nishizeki)."""
    links, scratch, tally = work.links, work.scratch, work.tally
    wedges, far_count = np.uint64(0), np.uint64(0)
    for end in range(links.offsets[top], work.colours.lower_ends[top]):
        middle = links.neighbours[end]
        cell, onward = _low_cell(work, end), np.uint64(links.offsets[middle])
        while links.neighbours[onward] != top:
            far = np.uint64(links.neighbours[onward])
            wedges += np.uint64(1)
            back = links.reverse[np.uint64(links.types[onward])]
            scratch.wedge_cells[wedges] = cell + back * work.weights[1]
            scratch.previous_wedge[wedges] = scratch.last_wedge[far]
            scratch.far[far_count] = far
            far_count += np.uint64(scratch.last_wedge[far] == 0)
            scratch.last_wedge[far] = wedges
            onward += np.uint64(1)
    # Most far vertices have one wedge, and no branch could foresee which.
    shared = np.uint64(0)
    for place in range(far_count):
        far = np.uint64(scratch.far[place])
        has_two = scratch.previous_wedge[np.uint64(scratch.last_wedge[far])] != 0
        scratch.far[shared] = far
        scratch.last_wedge[far] *= has_two
        shared += np.uint64(has_two)
    for place in range(shared):
        far, buckets = np.uint64(scratch.far[place]), wide(0)
        wedge, scratch.last_wedge[far] = np.uint64(scratch.last_wedge[far]), 0
        diagonal = child(tally, node, wide(links.labels[far]))
        while wedge:
            row = child(tally, diagonal, scratch.wedge_cells[wedge])
            buckets = drop_in_bucket(tally, buckets, row, wide(1))
            wedge = np.uint64(scratch.previous_wedge[wedge])
        add_bucket_pairs(tally, buckets, wide(1))


@lean_kernel
def count_copies(work: Work, first: int, stop: int, stride: int) -> int:
    """Count the copies that belong to a range of vertices. Returns where to go on."""
    links, types, size = work.links, work.scratch.type_from_top, len(work.weights) + 1
    top = first
    while top < stop:
        for end in range(links.offsets[top], links.offsets[top + 1]):
            types[links.neighbours[end]] = links.types[end]
        node = child(work.tally, wide(ROOT), wide(links.labels[top]))
        for end in range(links.offsets[top], work.colours.lower_ends[top]):
            low, cell = wide(links.neighbours[end]), _low_cell(work, end)
            if size == 2:
                _add_one(work, node, cell, wide(1))
                continue
            last = work.colours.lower_ends[low] if size == 3 else links.offsets[low + 1]
            count = _common_neighbours(work, low, last)
            if not count:
                continue
            link = child(work.tally, node, cell)
            if size == 3:
                for place in range(count):
                    _add_one(work, link, _third_cell(work, work.scratch.common[place]), wide(1))
            else:
                _around_link(work, top, end, link, count)
        if size > 2:
            _stars(work, top, node)
        if size > 3:
            _paths(work, top, node)
            _cycles(work, top, node)
        for end in range(links.offsets[top], links.offsets[top + 1]):
            types[links.neighbours[end]] = 0
        if not finish_step(work.tally):
            break
        top += stride
    return top
