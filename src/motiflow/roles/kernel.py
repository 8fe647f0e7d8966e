"""Count the ways to add up to three vertices to an *anchor*, a vertex or a link, in bulk.

The neighbours of the anchor are its *members*. A member's *cell* is its label and its links to the
anchor. Any vertex, member or not, can also be written *plain*, as its label alone.

An *item* is a copy, induced or not, of a link, wedge or triangle, in which some members are written
with their cells and the other vertices plain. Every such item is counted once:

| written with cells | link    | wedge                      | triangle                     |
| ------------------ | ------- | -------------------------- | ---------------------------- |
| one vertex         | a table | a table                    | a table                      |
| two                | listed  | products of two histograms | a table of common neighbours |
| three              |         | pairs within a histogram   | listed                       |

The tables do not depend on the anchor. Members with no link between them are products of counts.
`roles.items` turns items into induced subgraphs, by inclusion and exclusion.

The *key* of an item on vertices 0, 1 and 2 has these digits: the anchor, the cell of 0, the *arm*
of 1 (its cell, and its link to 0), the arm of 2, and the link from 1 to 2. Cell 0 is no vertex.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int32s, Int64s, wide
from motiflow.jit import inline_step, lean_kernel, step

# Unsigned, so that numba does not test each index for being negative.
Indices = NDArray[np.uint64]
Smalls = NDArray[np.uint32]

SLOT = np.dtype([("key", np.int64), ("sum", np.int64), ("number", np.int64)])
TAKEN, NUMBERED, WRITTEN, STAMP = range(4)
SLOTS_PER_KEY = 4
_GOLDEN, _HASH_SHIFT = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


class Layout(NamedTuple):
    """The weights of a key's digits."""

    width: int  # the vertices of an anchor
    added: int  # at most so many vertices
    labels: int  # 1 + their number: the cells below this are plain
    types: int
    cells: int
    anchor: int
    cell: int
    first_arm: int
    second_arm: int


class Graph(NamedTuple):
    offsets: Indices
    uppers: Indices  # where each vertex's links to higher vertices start
    neighbours: Smalls
    types: Smalls
    reverse: Smalls
    labels: Int64s  # from 1


class Histograms(NamedTuple):
    offsets: Indices
    keys: Int64s
    counts: Int64s


class Tables(NamedTuple):
    arms: Histograms  # of each vertex: its neighbours, as plain arms
    beyond: Histograms  # of each vertex: the wedges and triangles that hold it
    common: Histograms  # of each link end that leads up: the common neighbours


class Tally(NamedTuple):
    """A hash table that numbers the keys, and the rows of a sparse matrix: one for each anchor."""

    state: Int64s
    slots: NDArray[Any]
    keys: Int64s  # by number
    columns: Int32s  # slots while their row is open, and then numbers
    sums: Int64s
    row_ends: Int32s


class Scratch(NamedTuple):
    cells: Int64s  # of each vertex
    found: Smalls  # the members
    members: Smalls  # the same, by cell
    kinds: Int64s  # the cells that members have
    sizes: Int64s  # of each cell
    places: Int64s
    inner_starts: Indices  # of each member: its links to higher members
    inner_stops: Indices
    inner_ends: Smalls
    inner_neighbours: Smalls
    inner_types: Smalls
    marks: Int64s
    closing: Int64s
    first_arms: Int64s  # of each vertex: a stamp, plus the first arm that reached it
    centres: Smalls  # the members that an arm reached, and other vertices that two did
    heads: Smalls  # of each centre: its histogram of arms, as a linked list
    arms: Int64s
    arm_counts: Int64s
    previous: Smalls


@inline_step
def _add(tally: Tally, key: int, amount: int) -> None:
    """Do nothing if the key is new and the table is full; `TAKEN` then passes its capacity."""
    slots, mask = tally.slots, np.uint64(len(tally.slots) - 1)
    place = (np.uint64(key) * _GOLDEN >> _HASH_SHIFT) & mask
    while slots[place].key != key:
        if slots[place].key:
            place = (place + np.uint64(1)) & mask
            continue
        tally.state[TAKEN] += 1
        if tally.state[TAKEN] > len(tally.keys):
            return
        slots[place].key = key
    if slots[place].sum == 0 and amount:
        tally.columns[np.uint64(tally.state[WRITTEN])] = place
        tally.state[WRITTEN] += 1
    slots[place].sum += amount


@inline_step
def _add_row(tally: Tally, table: Histograms, row: int, head: int, weight: int) -> None:
    for entry in range(table.offsets[np.uint64(row)], table.offsets[np.uint64(row + 1)]):
        _add(tally, head + table.keys[entry] * weight, table.counts[entry])


@inline_step
def _close_row(tally: Tally, first: int) -> None:
    for entry in range(np.uint64(first), np.uint64(tally.state[WRITTEN])):
        slot = tally.slots[np.uint32(tally.columns[entry])]
        if not slot.number:
            tally.keys[tally.state[NUMBERED]] = slot.key
            tally.state[NUMBERED] += 1
            slot.number = tally.state[NUMBERED]
        tally.columns[entry], tally.sums[entry] = slot.number - 1, slot.sum
        slot.sum = 0


@step
def _gather(graph: Graph, layout: Layout, scratch: Scratch, anchor: Int64s) -> tuple[int, int]:
    """Give the members their cells, and sort them by those. Returns how many of each there are."""
    cells, count, kinds, weight = scratch.cells, 0, 0, layout.labels
    for vertex in anchor:
        cells[vertex] += layout.labels  # so that it is not taken for a new member
    for vertex in anchor:
        for end in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            neighbour = graph.neighbours[end]
            scratch.found[np.uint64(count)] = neighbour
            count += cells[neighbour] < layout.labels
            cells[neighbour] += graph.types[end] * weight
        weight *= layout.types
    for vertex in anchor:
        cells[vertex] = graph.labels[vertex]
    for place in range(count):
        cell = np.uint64(cells[scratch.found[place]])
        scratch.kinds[np.uint64(kinds)] = cell
        kinds += scratch.sizes[cell] == 0
        scratch.sizes[cell] += 1
    start = 0
    for kind in range(kinds):
        scratch.places[scratch.kinds[kind]] = start
        start += scratch.sizes[scratch.kinds[kind]]
    for place in range(count):
        cell = np.uint64(cells[scratch.found[place]])
        scratch.members[np.uint64(scratch.places[cell])] = scratch.found[place]
        scratch.places[cell] += 1
    return count, kinds


@step
def _unlinked(layout: Layout, scratch: Scratch, tally: Tally, head: int, kinds: int) -> None:
    """Each choice of up to `added` members, whatever links they have."""
    sizes = scratch.sizes
    for i in range(kinds):
        one = scratch.kinds[i]
        single = head + one * layout.cell
        _add(tally, single, sizes[one])
        for j in range(i, kinds if layout.added > 1 else 0):
            two = scratch.kinds[j]
            pair = single + two * layout.types * layout.first_arm
            pairs = sizes[one] * (sizes[two] - (i == j)) >> (i == j)
            _add(tally, pair, pairs)
            for k in range(j, kinds if layout.added > 2 else 0):
                three, alike = scratch.kinds[k], (k == j) + (k == i)
                triples = pairs * (sizes[three] - alike) // (1 + alike)
                _add(tally, pair + three * layout.types * layout.second_arm, triples)


@step
def _links(
    graph: Graph,
    layout: Layout,
    tables: Tables,
    scratch: Scratch,
    tally: Tally,
    head: int,
    count: int,
) -> None:
    cells, inner, one = scratch.cells, np.uint64(0), wide(1)
    for place in range(count):
        vertex = scratch.members[place]
        start = head + cells[vertex] * layout.cell
        _add_row(tally, tables.arms, wide(vertex), start, layout.first_arm)
        scratch.inner_starts[vertex] = first = inner
        for end in range(graph.uppers[vertex], graph.offsets[vertex + 1]):
            scratch.inner_ends[inner] = end
            inner += np.uint64(cells[graph.neighbours[end]] >= layout.labels)
        scratch.inner_stops[vertex] = inner
        for link in range(first, inner):
            inner_end = scratch.inner_ends[link]
            neighbour, kind = graph.neighbours[inner_end], graph.types[inner_end]
            scratch.inner_neighbours[link], scratch.inner_types[link] = neighbour, kind
            arm = cells[neighbour] * layout.types + graph.reverse[kind]
            _add(tally, start + arm * layout.first_arm, one)


@step
def _beside_links(layout: Layout, scratch: Scratch, tally: Tally, first: int, kinds: int) -> None:
    """Each link written since `first`, with each member, its own ends included."""
    for entry in range(first, tally.state[WRITTEN]):
        link = tally.slots[np.uint32(tally.columns[entry])]
        for kind in range(kinds):
            cell = scratch.kinds[kind]
            key = link.key + cell * layout.types * layout.second_arm
            _add(tally, key, link.sum * scratch.sizes[cell])


@step
def _triangles(
    graph: Graph,
    layout: Layout,
    tables: Tables,
    scratch: Scratch,
    tally: Tally,
    head: int,
    count: int,
) -> None:
    """With them come the wedges at each member, which share its table."""
    cells, marks, one = scratch.cells, scratch.marks, wide(1)
    neighbours, types, closing = scratch.inner_neighbours, scratch.inner_types, scratch.closing
    for place in range(count):
        vertex = scratch.members[place]
        start = head + cells[vertex] * layout.cell
        _add_row(tally, tables.beyond, wide(vertex), start, one)
        first, stop = scratch.inner_starts[vertex], scratch.inner_stops[vertex]
        for link in range(first, stop):
            middle = neighbours[link]
            marks[middle] = cells[middle] * layout.types + graph.reverse[types[link]]
        for link in range(first, stop):
            middle, closed = neighbours[link], np.uint64(0)
            pair = start + marks[middle] * layout.first_arm
            _add_row(tally, tables.common, wide(scratch.inner_ends[link]), pair, one)
            for onward in range(scratch.inner_starts[middle], scratch.inner_stops[middle]):
                closing[closed] = onward
                closed += np.uint64(marks[neighbours[onward]] != 0)
            for third in range(closed):
                last = np.uint64(closing[third])
                _add(tally, pair + marks[neighbours[last]] * layout.second_arm + types[last], one)
        for link in range(first, stop):
            marks[neighbours[link]] = 0


@step
def _reach(graph: Graph, layout: Layout, scratch: Scratch, stamp: int, count: int) -> int:
    """Make the histogram of arms from members, at each of the centres. Returns their number.

    Most vertices are reached once, and cost one write. Members come by cell, so an arm is
    mostly the newest of its list.
    """
    first_arms, heads = scratch.first_arms, scratch.heads
    arms, counts = scratch.arms, scratch.arm_counts
    centres, used = 0, np.uint64(0)
    for place in range(count):
        first_arms[scratch.members[place]] = stamp  # arm 0, which ends a list
    for place in range(count):
        vertex = scratch.members[place]
        cell = scratch.cells[vertex] * layout.types
        for end in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            centre, arm = graph.neighbours[end], cell + graph.types[end]
            if first_arms[centre] < stamp:
                first_arms[centre] = stamp + arm
                continue
            entry = np.uint64(heads[centre])
            if not entry:
                scratch.centres[np.uint64(centres)] = centre
                centres += 1
                entry = used = used + np.uint64(1)
                heads[centre], scratch.previous[used] = used, 0
                arms[used], counts[used] = first_arms[centre] - stamp, 1
            while cell < arms[entry] < cell + layout.types and arms[entry] != arm:
                entry = np.uint64(scratch.previous[entry])
            if arms[entry] == arm:
                counts[entry] += 1
            else:
                used += np.uint64(1)
                scratch.previous[used], heads[centre] = heads[centre], used
                arms[used], counts[used] = arm, 1
    return centres


@inline_step
def _arm_pairs(
    layout: Layout, scratch: Scratch, tally: Tally, start: int, entry: np.uint64
) -> None:
    one = entry
    while scratch.arms[one]:
        count, other = scratch.arm_counts[one], one
        key = start + scratch.arms[one] * layout.first_arm
        while scratch.arms[other]:
            pairs = count * (scratch.arm_counts[other] - (one == other)) >> (one == other)
            if pairs:
                _add(tally, key + scratch.arms[other] * layout.second_arm, pairs)
            other = np.uint64(scratch.previous[other])
        one = np.uint64(scratch.previous[one])


@step
def _wedges(
    graph: Graph,
    layout: Layout,
    plain: Histograms,
    scratch: Scratch,
    tally: Tally,
    head: int,
    centres: int,
) -> None:
    for place in range(centres):
        centre = scratch.centres[place]
        entry, cell = np.uint64(scratch.heads[centre]), scratch.cells[centre]
        scratch.heads[centre] = 0
        _arm_pairs(layout, scratch, tally, head + graph.labels[centre] * layout.cell, entry)
        if cell < layout.labels:
            continue
        start = head + cell * layout.cell
        _arm_pairs(layout, scratch, tally, start, entry)
        first, stop = plain.offsets[centre], plain.offsets[centre + 1]
        while scratch.arms[entry]:
            arm = scratch.arms[entry]
            key, count = start + arm * layout.first_arm, scratch.arm_counts[entry]
            itself = np.uint64(arm) % np.uint64(layout.labels * layout.types)
            for other in range(first, stop):
                others = plain.counts[other] - (plain.keys[other] == wide(itself))
                _add(tally, key + plain.keys[other] * layout.second_arm, count * others)
            entry = np.uint64(scratch.previous[entry])


@lean_kernel
def count_items(
    graph: Graph,
    layout: Layout,
    tables: Tables,
    scratch: Scratch,
    tally: Tally,
    anchors: Int64s,
    heads: Int64s,
) -> int:
    """Write a row for each anchor while there is room. Returns how many rows are whole."""
    tally.state[WRITTEN] = 0
    for row in range(len(anchors)):
        first, head = tally.state[WRITTEN], heads[row] * layout.anchor
        if first + len(tally.keys) > len(tally.columns):
            return row
        _add(tally, head, wide(1))
        if layout.added:
            count, kinds = _gather(graph, layout, scratch, anchors[row])
            _unlinked(layout, scratch, tally, head, kinds)
            before_links = tally.state[WRITTEN]
            if layout.added > 1:
                _links(graph, layout, tables, scratch, tally, head, count)
            if layout.added > 2:
                _beside_links(layout, scratch, tally, before_links, kinds)
                _triangles(graph, layout, tables, scratch, tally, head, count)
                tally.state[STAMP] += layout.cells * layout.types
                centres = _reach(graph, layout, scratch, tally.state[STAMP], count)
                _wedges(graph, layout, tables.arms, scratch, tally, head, centres)
            for place in range(count):
                vertex = scratch.members[place]
                scratch.sizes[np.uint64(scratch.cells[vertex])] = 0
                scratch.cells[vertex] = graph.labels[vertex]
        if tally.state[TAKEN] > len(tally.keys):
            return row
        _close_row(tally, first)
        tally.row_ends[row + 1] = tally.state[WRITTEN]
    return len(anchors)


@lean_kernel
def list_triangles(graph: Graph, marks: Int64s, ends: Int64s) -> int:
    """Write the ends a-b, a-c and b-c of the triangles a < b < c that fit. Returns their number."""
    found = 0
    for vertex in range(len(graph.labels)):
        first, stop = graph.uppers[vertex], graph.offsets[vertex + 1]
        for end in range(first, stop):
            marks[graph.neighbours[end]] = wide(end) + 1
        for end in range(first, stop):
            middle = graph.neighbours[end]
            for onward in range(graph.uppers[middle], graph.offsets[middle + 1]):
                closing = marks[graph.neighbours[onward]]
                if closing and found < len(ends):
                    ends[found, 0], ends[found, 1], ends[found, 2] = end, closing - 1, onward
                found += closing > 0
        for end in range(first, stop):
            marks[graph.neighbours[end]] = 0
    return found
