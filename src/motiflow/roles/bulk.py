"""Roles up to size 5, without visiting occurrences.

`roles.kernel` counts the items around each anchor. Induced subgraphs are a linear function of
those, which is worked out once for each key that occurs, so the rest is products of sparse
matrices. A vertex serves as the anchor up to size 4. A link serves for edges, and at size 5 for
both its vertices: these meet each occurrence once for each link that they have in it.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from motiflow import memory
from motiflow.arrays import Int32s, Int64s, offsets_of, private_zeros
from motiflow.counting.team import Share, Team
from motiflow.graph.links import Links, end_vertices
from motiflow.graph.network import Network, arc_numbers
from motiflow.roles import kernel
from motiflow.roles.items import induced_subgraphs, layout_of
from motiflow.roles.kernel import Tally
from motiflow.roles.sums import Matrix, Sum, matrix_of, of_one_width
from motiflow.roles.tables import kernel_graph, new_scratch, tables_of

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
    layout = layout_of(links, width, size - width)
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
        self.layout = layout_of(links, self.width, max(sizes) - self.width)
        self.graph = kernel_graph(links)
        self.tables = tables_of(links, self.graph, self.layout)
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
            self.heads = np.asarray(pairs * self.layout.types + links.types[ends], np.int64)
            self.sides = _sides_of_links(network, of, high, low)
        self.work = _work_at_vertices(links, self.layout.added)[self.anchors].sum(axis=1)

    def to_columns(self, keys: Int64s) -> list[Matrix]:
        """For each side, [key, column]: what one such item adds."""
        to_induced, subgraphs = induced_subgraphs(self.layout, self.graph.reverse, keys)
        subgraphs = [each for each in subgraphs if each.labels.shape[1] in self.sizes]
        maps = []
        for marks, _ in self.sides:
            entries = [np.zeros((3, 0), np.int64)]
            for rows, types, labels in subgraphs:
                which, columns = self._columns(types, labels, marks)
                amounts = np.ones_like(which)
                if self.is_shared_among_links:
                    amounts *= WHOLE // np.count_nonzero(types[which, marks.index(1)], axis=1)
                entries.append(np.array([rows[which], columns, amounts]))
            rows, columns, amounts = np.concatenate(entries, axis=1)
            maps.append(to_induced @ matrix_of(rows, columns, amounts, to_induced.shape[1]))
        return maps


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
        self._scratch = new_scratch(job.graph, job.layout)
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
            self._maps = [
                sparse.vstack(of_one_width(maps), format="csr") for maps in zip(*parts, strict=True)
            ]

    def _collect(self, batch: Int64s, total: Sum) -> None:
        tally, ends = self._tally, self._tally.row_ends[: len(batch) + 1]
        entries = tally.sums[: ends[-1]], tally.columns[: ends[-1]], ends
        items = sparse.csr_array(entries, shape=(len(batch), self._maps[0].shape[0]))
        for side, to_columns in zip(self._job.sides, self._maps, strict=True):
            anchors = np.flatnonzero(side.rows[batch] >= 0)
            rows, ones = side.rows[batch[anchors]], np.ones_like(anchors)
            to_rows = matrix_of(rows, anchors, ones, self._job.row_count, len(batch))
            total.add((to_rows @ items) @ to_columns)


def _sides_of_links(network: Network, of: str, high: Int64s, low: Int64s) -> list[_Side]:
    if of == "vertices":
        return [_Side((1, 0), high), _Side((0, 1), low)]
    if not network.directed:
        return [_Side((1, 1), arc_numbers(network, low, high))]
    number = partial(arc_numbers, network)
    return [_Side((1, 2), number(high, low)), _Side((2, 1), number(low, high))]


def _work_at_vertices(links: Links, added: int) -> Int64s:
    """The links read around a vertex of an anchor, roughly."""
    degrees = np.diff(links.offsets)
    if added < 2:
        return 1 + added * degrees
    scanned = degrees if added == 3 else np.minimum(degrees, math.isqrt(len(links.neighbours)) // 8)
    return 1 + np.diff(offsets_of(1 + scanned[links.neighbours])[links.offsets])
