"""Roles up to size 5, without visiting occurrences.

`roles.kernel` counts the items around each anchor. Induced subgraphs are a linear function of
those, which is worked out once for each key that occurs, so the rest is products of sparse
matrices. A vertex serves as the anchor up to size 4. A link serves for edges, and at size 5 for
both its vertices: these meet each occurrence once for each link that they have in it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from motiflow import memory
from motiflow.arrays import Int32s, Int64s, offsets_of, private_zeros
from motiflow.counting.team import Share, Team
from motiflow.graph.links import Links, end_vertices
from motiflow.graph.network import Network
from motiflow.roles import kernel
from motiflow.roles.kernel import Graph, Histograms, Layout, Scratch, Tables, Tally
from motiflow.roles.sums import Matrix, Sum, arc_numbers, matrix_of

LARGEST_SIZE = 5
# Each link of a vertex carries an equal part of this, which 1 to 4 links all divide.
WHOLE = 12
FIRST_KEYS, ENTRIES_AT_ONCE = 2**11, 2**21
_KEYS_AT_ONCE = 2**15
_WORK_BETWEEN_PAUSES = 2e7

# Takes subgraphs as link types and labels, and the marks of their first vertices. Returns the
# columns that they count towards, as pairs of (subgraph, column).
Columns = Callable[[Int32s, Int32s, tuple[int, ...]], tuple[Int64s, Int64s]]


class _Side(NamedTuple):
    """A vertex or an edge of each anchor."""

    marks: tuple[int, ...]  # of the anchor's vertices
    rows: Int64s  # in the answer, or -1


def anchor_size(of: str, size: int) -> int:
    return 2 if of == "edges" or size == LARGEST_SIZE else 1


def supports(links: Links, of: str, size: int) -> bool:
    """Whether the keys fit in 64 bits, which only hundreds of labels or link types prevent."""
    width = anchor_size(of, size)
    layout = _layout(links, width, size - width)
    return (
        size <= LARGEST_SIZE
        and layout.anchor * layout.labels**width * layout.types ** (width - 1) < 2**63
    )


def links_read(links: Links, of: str, size: int) -> float:
    width = anchor_size(of, size)
    work = _work_at_vertices(links, size - width)
    return float(work.sum() if width == 1 else work @ np.diff(links.offsets))


def count_in_bulk(
    network: Network, of: str, sizes: Sequence[int], columns: Columns, threads: int
) -> Matrix:
    """[vertex or arc, column]: the occurrences of all `sizes`, in one pass."""
    job = _Job(network, of, sizes, columns)
    with Team(max(sizes)) as team:
        sums = team.run(_Worker.count, [_Worker(job) for _ in range(threads)])
    total = Sum(job.row_count)
    while sums:
        total.add(sums.pop())
    counts = total.matrix()
    if job.is_shared_among_links:
        counts.data //= WHOLE
    return counts


class _Job:
    """What the threads share."""

    def __init__(self, network: Network, of: str, sizes: Sequence[int], columns: Columns) -> None:
        links, self.sizes, self._columns = network.links, sizes, columns
        self.width = anchor_size(of, max(sizes))
        self.is_shared_among_links = of == "vertices" and self.width == 2
        self.row_count = network.vertex_count if of == "vertices" else network.edge_count
        self.layout = _layout(links, self.width, max(sizes) - self.width)
        self.graph = _graph(links)
        self.tables = _tables(links, self.graph, self.layout)
        labels = self.graph.labels
        if self.width == 1:
            vertices = np.flatnonzero(np.diff(links.offsets))
            self.anchors, self.heads = vertices[:, None].copy(), labels[vertices]
            self.sides = [_Side((1,), vertices)]
        else:
            # By the higher vertex, whose neighbours so stay in the cache.
            ends = np.flatnonzero(links.neighbours < end_vertices(links))
            high, low = (
                end_vertices(links)[ends].astype(np.int64),
                links.neighbours[ends].astype(np.int64),
            )
            self.anchors = np.column_stack([high, low])
            pairs = labels[high] * self.layout.labels + labels[low]
            self.heads = pairs * self.layout.types + links.types[ends]
            self.sides = _sides_of_links(network, of, high, low)
        self.work = _work_at_vertices(links, self.layout.added)[self.anchors].sum(axis=1)

    def to_columns(self, keys: Int64s) -> list[Matrix]:
        """For each side, [key, column]: what one such item adds."""
        origins, induced, signs = _induced(self.layout, keys)
        distinct, places = np.unique(induced, return_inverse=True)
        to_induced = matrix_of(origins, places, signs, len(keys), len(distinct))
        subgraphs = list(self._subgraphs(distinct))
        maps = []
        for marks, _ in self.sides:
            entries = [np.zeros((3, 0), np.int64)]
            for rows, types, labels in subgraphs:
                which, columns = self._columns(types, labels, marks)
                amounts = np.ones_like(which)
                if self.is_shared_among_links:
                    amounts = WHOLE // np.count_nonzero(types[which, marks.index(1)], axis=1)
                entries.append(np.array([rows[which], columns, amounts]))
            rows, columns, amounts = np.concatenate(entries, axis=1)
            maps.append(to_induced @ matrix_of(rows, columns, amounts, len(distinct)))
        return maps

    def _subgraphs(self, keys: Int64s) -> Iterator[tuple[Int64s, Int32s, Int32s]]:
        """For each size: which keys have it, and their link types and labels, the anchor first."""
        layout, width = self.layout, self.width
        cells, inner = _digits(layout, keys)
        types = np.zeros((len(keys), width + 3, width + 3), np.int32)
        labels = np.empty((len(keys), width + 3), np.int32)
        heads = keys // layout.anchor
        if width == 2:
            heads, types[:, 0, 1] = np.divmod(heads, layout.types)
            heads, labels[:, 1] = np.divmod(heads, layout.labels)
        labels[:, 0] = heads
        to_anchor, labels[:, width:] = np.divmod(cells.T, layout.labels)
        for vertex in range(width):
            to_anchor, types[:, vertex, width:] = np.divmod(to_anchor, layout.types)
        types[:, width + 1, width], types[:, width + 2, width], types[:, width + 1, width + 2] = (
            inner
        )
        types += self.graph.reverse.astype(np.int32)[types].transpose(0, 2, 1)
        sizes = np.count_nonzero(labels, axis=1)
        for size in self.sizes:
            if len(rows := np.flatnonzero(sizes == size)):
                yield rows, types[rows, :size, :size], labels[rows, :size] - 1


class _Worker:
    """One thread's keys, and what it has learnt of them."""

    def __init__(self, job: _Job) -> None:
        self._job = job
        self._start(FIRST_KEYS)

    def _start(self, keys: int) -> None:
        job, entries = self._job, keys + ENTRIES_AT_ONCE
        memory.require(
            keys * (kernel.SLOTS_PER_KEY * kernel.SLOT.itemsize + 100), "the kinds of roles"
        )
        self._scratch = _new_scratch(job.graph, job.layout)
        self._tally = Tally(
            state=private_zeros(4),
            slots=np.zeros(kernel.SLOTS_PER_KEY * keys, kernel.SLOT),
            keys=np.empty(keys, np.int64),
            columns=np.empty(entries, np.int32),
            sums=np.empty(entries, np.int64),
            row_ends=np.zeros(len(job.anchors) + 1, np.int32),
        )
        self._maps = [sparse.csr_array((0, 0), dtype=np.int64) for _ in job.sides]

    def count(self, share: Share) -> Matrix:
        job, total = self._job, Sum(self._job.row_count)
        mine = np.arange(share.part, len(job.anchors), share.parts)
        work, done = offsets_of(job.work[mine]), 0
        while done < len(mine):
            stop = np.searchsorted(work, work[done] + _WORK_BETWEEN_PAUSES)
            batch = mine[done:stop]
            arrays = job.graph, job.layout, job.tables, self._scratch, self._tally
            rows = kernel.count_items(*arrays, job.anchors[batch], job.heads[batch])
            if self._tally.state[kernel.TAKEN] > len(self._tally.keys):
                self._start(8 * len(self._tally.keys))  # and count the batch again
                continue
            self._learn(share)
            self._collect(batch[:rows], total)
            share.report((work[done + rows] - work[done]) / work[-1])
            done += rows
        return total.matrix()

    def _learn(self, share: Share) -> None:
        keys = self._tally.keys[self._maps[0].shape[0] : self._tally.state[kernel.NUMBERED]]
        parts = [self._maps]
        for first in range(0, len(keys), _KEYS_AT_ONCE):
            share.report(0)
            parts.append(self._job.to_columns(keys[first : first + _KEYS_AT_ONCE]))
        if len(keys):
            self._maps = [_stacked(maps) for maps in zip(*parts, strict=True)]

    def _collect(self, batch: Int64s, total: Sum) -> None:
        tally, ends = self._tally, self._tally.row_ends[: len(batch) + 1]
        entries = tally.sums[: ends[-1]], tally.columns[: ends[-1]], ends
        items = sparse.csr_array(entries, shape=(len(batch), self._maps[0].shape[0]))
        for side, to_columns in zip(self._job.sides, self._maps, strict=True):
            anchors = np.flatnonzero(side.rows[batch] >= 0)
            rows, ones = side.rows[batch[anchors]], np.ones_like(anchors)
            to_rows = matrix_of(rows, anchors, ones, self._job.row_count, len(batch))
            total.add((to_rows @ items) @ to_columns)


def _stacked(matrices: Sequence[Matrix]) -> Matrix:
    width = max(matrix.shape[1] for matrix in matrices)
    for matrix in matrices:
        matrix.resize(matrix.shape[0], width)
    return sparse.vstack(matrices, format="csr")


def _sides_of_links(network: Network, of: str, high: Int64s, low: Int64s) -> list[_Side]:
    if of == "vertices":
        return [_Side((1, 0), high), _Side((0, 1), low)]
    if not network.directed:
        return [_Side((1, 1), arc_numbers(network)(low, high))]
    number = arc_numbers(network)
    return [_Side((1, 2), number(high, low)), _Side((2, 1), number(low, high))]


def _work_at_vertices(links: Links, added: int) -> Int64s:
    """The links read around a vertex of an anchor, roughly."""
    degrees = np.diff(links.offsets)
    if added < 2:
        return 1 + added * degrees
    scanned = degrees if added == 3 else np.minimum(degrees, math.isqrt(len(links.neighbours)) // 8)
    return 1 + np.diff(offsets_of(1 + scanned[links.neighbours])[links.offsets])


def _layout(links: Links, width: int, added: int) -> Layout:
    labels, types = links.label_count + 1, len(links.reverse)
    in_anchor = labels * types**width
    cells = in_anchor + labels
    first_arm = cells * types**2 if added == 3 else 1
    cell = first_arm * cells * types
    return Layout(added, labels, types, in_anchor, cell * cells, cell, first_arm, types)


def _digits(layout: Layout, keys: Int64s) -> tuple[Int64s, Int64s]:
    """The three cells, and the types of the links 1-0, 2-0 and 1-2."""
    cell, rest = np.divmod(keys % layout.anchor, layout.cell)
    first, rest = np.divmod(rest, layout.first_arm)
    second, between = np.divmod(rest, layout.second_arm)
    cells, types = np.divmod(np.array([first, second]), layout.types)
    return np.array([cell, *cells]), np.array([*types, between])


def _induced(layout: Layout, keys: Int64s) -> tuple[Int64s, Int64s, Int64s]:
    """Terms (which key, the key of a connected induced subgraph, sign) that the items stand for."""
    cell_weights = layout.cell, layout.types * layout.first_arm, layout.types * layout.second_arm
    link_weights = layout.first_arm, layout.second_arm, 1
    cells, links = _digits(layout, keys)
    terms = np.array([np.arange(len(keys)), keys, np.ones_like(keys), *cells, *links])
    origin, key, sign, cell, link = 0, 1, 2, 3, 6  # the rows of `terms`

    def less(chosen: Int64s, digit: int, weight: int, values: Int64s | int) -> Int64s:
        """The opposite of some terms, with a digit changed."""
        changed = chosen.copy()
        changed[key] += (values - chosen[digit]) * weight
        changed[sign], changed[digit] = -chosen[sign], values
        return changed

    # A member was also counted as plain. Without those, plain means not adjacent to the anchor.
    for vertex, weight in enumerate(cell_weights):
        members = terms[:, terms[cell + vertex] >= layout.labels]
        plain = less(members, cell + vertex, weight, members[cell + vertex] % layout.labels)
        terms = np.hstack([terms[:, terms[cell + vertex] < layout.in_anchor], plain])
    if layout.added == 3:
        # Each link was also paired with its own two ends.
        pairs = terms[:, (terms[link] > 0) & (terms[cell + 2] == 0)]
        folds = [less(pairs, cell + 2, cell_weights[2], pairs[cell + end]) for end in (0, 1)]
        terms = np.hstack([terms, *folds])
    # A copy was also counted without each of its links.
    for pair, weight in enumerate(link_weights):
        terms = np.hstack([terms, less(terms[:, terms[link + pair] > 0], link + pair, weight, 0)])
    cells, links = terms[cell:link], terms[link:] > 0
    reached = cells >= layout.labels
    for pair, (one, other) in 2 * list(enumerate([(0, 1), (0, 2), (1, 2)])):
        reached[[one, other]] |= links[pair] & (reached[one] | reached[other])
    is_connected = (reached | (cells == 0)).all(axis=0)
    return terms[origin, is_connected], terms[key, is_connected], terms[sign, is_connected]


def _graph(links: Links) -> Graph:
    vertices = end_vertices(links)
    lower = np.bincount(vertices[links.neighbours < vertices], minlength=len(links.labels))
    return Graph(
        offsets=links.offsets.astype(np.uint64),
        uppers=(links.offsets[:-1] + lower).astype(np.uint64),
        neighbours=links.neighbours.astype(np.uint32),
        types=links.types.astype(np.uint32),
        reverse=links.reverse.astype(np.uint32),
        labels=links.labels.astype(np.int64) + 1,
    )


def _tables(links: Links, graph: Graph, layout: Layout) -> Tables:
    vertex_count, vertices = len(links.labels), end_vertices(links).astype(np.int64)
    arms_out = graph.labels[links.neighbours] * layout.types + links.reverse[links.types]
    arms = _histograms(vertex_count, vertices, arms_out, np.ones_like(vertices))
    if layout.added < 3:
        return Tables(arms, arms, arms)

    # Paths: each arm of each neighbour, but for the one that leads back.
    starts, lengths = (
        arms.offsets.view(np.int64)[links.neighbours],
        np.diff(arms.offsets.view(np.int64))[links.neighbours],
    )
    memory.require(int(lengths.sum()) * 100, "the paths from each vertex")
    ends = np.repeat(np.arange(len(vertices)), lengths)
    entries = np.arange(len(ends)) + (starts - offsets_of(lengths)[:-1])[ends]
    arms_back = graph.labels[vertices] * layout.types + links.types
    path_counts = arms.counts[entries] - (arms.keys[entries] == arms_back[ends])
    labels, types = np.divmod(arms.keys[entries], layout.types)
    paths = (
        arms_out[ends] * layout.first_arm
        + labels * layout.types * layout.second_arm
        + links.reverse[types]
    )

    marks = np.zeros(vertex_count, np.int64)
    count = kernel.list_triangles(graph, marks, np.empty((0, 3), np.int64))
    memory.require(count * 400, "the triangles")
    sides = np.empty((count, 3), np.int64)
    kernel.list_triangles(graph, marks, sides)
    ab, ac, bc = sides.T
    # Each link a-b, a-c and b-c with the third vertex; then each corner with the other two.
    second, types, reverse = layout.second_arm, links.types, links.reverse
    thirds = [
        arms_out[ac] * second + types[bc],
        arms_out[ab] * second + reverse[types[bc]],
        arms_back[ab] * second + reverse[types[ac]],
    ]
    triangles = [
        arms_out[ab] * layout.first_arm + thirds[0],
        arms_out[bc] * layout.first_arm + thirds[2],
        arms_back[ac] * layout.first_arm + arms_back[bc] * second + types[ab],
    ]
    ones = np.ones(3 * count, np.int64)
    beyond = _histograms(
        vertex_count,
        np.concatenate([vertices[ends], vertices[ab], vertices[bc], links.neighbours[bc]]),
        np.concatenate([paths, *triangles]),
        np.concatenate([path_counts, ones]),
    )
    return Tables(
        arms, beyond, _histograms(len(vertices), sides.T.ravel(), np.concatenate(thirds), ones)
    )


def _histograms(row_count: int, rows: Int64s, keys: Int64s, counts: Int64s) -> Histograms:
    matrix = matrix_of(rows, keys, counts, row_count)
    return Histograms(matrix.indptr.astype(np.uint64), matrix.indices.astype(np.int64), matrix.data)


def _new_scratch(graph: Graph, layout: Layout) -> Scratch:
    vertices, ends, cells = (
        len(graph.labels) + 1,
        len(graph.neighbours) + 1,
        layout.in_anchor + layout.labels,
    )
    return Scratch(
        cells=graph.labels.copy(),
        found=np.empty(vertices, np.uint32),
        members=np.empty(vertices, np.uint32),
        kinds=np.empty(vertices, np.int64),
        sizes=np.zeros(cells, np.int64),
        places=np.empty(cells, np.int64),
        inner_starts=np.empty(vertices, np.uint64),
        inner_stops=np.empty(vertices, np.uint64),
        inner_ends=np.empty(ends, np.uint32),
        inner_neighbours=np.empty(ends, np.uint32),
        inner_types=np.empty(ends, np.uint32),
        marks=np.zeros(vertices, np.int64),
        closing=np.empty(vertices, np.int64),
        first_arms=np.zeros(vertices, np.int64),
        centres=np.empty(vertices, np.uint32),
        heads=np.zeros(vertices, np.uint32),
        arms=np.zeros(vertices + ends, np.int64),
        arm_counts=np.empty(vertices + ends, np.int64),
        previous=np.empty(vertices + ends, np.uint32),
    )
