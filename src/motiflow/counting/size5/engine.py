"""The size-5 engine: count the copies, take out the folds, and invert to induced counts."""

import math
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from motiflow import memory
from motiflow.arrays import Int64s, private_zeros
from motiflow.counting.bags import among_wanted
from motiflow.counting.engine import Request, Seed, largest_degree, refuse_overflow
from motiflow.counting.formulas import colours_of
from motiflow.counting.inversion import Inversion
from motiflow.counting.sampling import is_sampled
from motiflow.counting.size5.cost import estimate_seconds
from motiflow.counting.size5.families import count_copies
from motiflow.counting.size5.neighbourhoods import (
    Work,
    common_histograms,
    graph_of,
    neighbour_histograms,
    new_scratch,
)
from motiflow.counting.size5.shapes import Keys, folds, key_spans
from motiflow.counting.size5.tables import ENTRY, FILLED, Table
from motiflow.counting.sums import ClassSums, Collector
from motiflow.counting.team import Share, Team
from motiflow.counting.trie_engines import Formulas
from motiflow.graph.links import Links, end_vertices

MOST_DENSE_KEYS = 2**24
FIRST_HASHED_SLOTS, MOST_HASHED_SLOTS = 2**14, 2**23
_DENSE_KEYS_PER_END = 1024  # more would take longer to read out than to fill
_ENDS_BETWEEN_PAUSES = 5000
_BATCH = 2**14
_MOST_SPANNING_TREES = 125


class _Worker:
    """One thread's table. It outlives a census, so that later replicates reuse it."""

    def __init__(self, collector: Collector, keys: Keys, links: Links) -> None:
        self.collector, self._keys, self._reverse = collector, keys, links.reverse
        dense = keys.whole_ranges(min(MOST_DENSE_KEYS, _DENSE_KEYS_PER_END * len(links.neighbours)))
        memory.require(8 * dense, "the tables of the formulas")
        hashed = np.zeros(FIRST_HASHED_SLOTS, ENTRY)
        self.table = Table(keys.starts, private_zeros(dense), hashed, private_zeros(3))

    def count(self, share: Share, links: Links, shared: Work) -> None:
        """Add the copies, with their folds, that belong to a share of the vertices."""
        vertex_count, ends = len(links.labels), len(links.neighbours)
        work = shared._replace(scratch=new_scratch(links, shared.type_count))
        top = share.part
        while top < vertex_count:
            first, pause = top, links.offsets[top] + _ENDS_BETWEEN_PAUSES * share.parts
            stop = min(int(np.searchsorted(links.offsets, pause)), vertex_count)
            top = count_copies(work._replace(table=self.table), top, stop, share.parts)
            if top < stop:
                self._finish_vertex(work, top, share)
                top += share.parts
            share.report((links.offsets[min(top, vertex_count)] - links.offsets[first]) / ends)
        self._empty_hashed(share)
        keys = np.flatnonzero(self.table.dense)
        self._collect(keys, self.table.dense[keys], share)
        self.table.dense[keys] = 0

    def _finish_vertex(self, work: Work, vertex: int, share: Share) -> None:
        """Make the hashed additions for which there was no room. The dense ones were all made."""
        spare = np.zeros(len(self.table.dense), np.int64)
        while True:
            self._empty_hashed(share)
            slots = min(4 * len(self.table.hashed), MOST_HASHED_SLOTS)
            if slots > len(self.table.hashed):
                memory.require(slots * ENTRY.itemsize, "the tables of the formulas")
                self.table = self.table._replace(hashed=np.zeros(slots, ENTRY))
            again = work._replace(table=self.table._replace(dense=spare))
            if count_copies(again, vertex, vertex + 1, 1) > vertex:
                return

    def _empty_hashed(self, share: Share) -> None:
        if self.table.state[FILLED]:
            slots = self.table.hashed.view(np.int64).reshape(-1, 2)
            filled = np.flatnonzero(slots[:, 1])
            self._collect(slots[filled, 0] - 1, slots[filled, 1], share)
            slots[:] = self.table.state[FILLED] = 0

    def _collect(self, keys: Int64s, counts: Int64s, share: Share) -> None:
        for first in range(0, len(keys), _BATCH):
            share.report(0)
            batch = slice(first, first + _BATCH)
            self.collector.add(*self._keys.subgraphs(keys[batch], self._reverse), counts[batch])


class Size5Formulas:
    """Size 5, by `size5.families`."""

    name: ClassVar[str] = "formula"
    bytes_per_link_end: ClassVar[int] = 250

    def __init__(self, request: Request, sums: ClassSums, threads: int) -> None:
        self._request, self.sums, self._threads = request, sums, threads
        self._collectors = [
            Collector(sums, 5, request.type_count, request.wanted) for _ in range(threads)
        ]
        self._inversion = Inversion(self._collectors[0], 5)
        self._workers: list[_Worker] = []
        # A fold repeats labels, so the smaller shapes are counted whatever the bag.
        smaller = [request._replace(size=size, wanted=0 * request.wanted) for size in (3, 4)]
        self.smaller = [Formulas(each, ClassSums(each.size), threads) for each in smaller]

    @staticmethod
    def supports(request: Request) -> bool:
        if request.size != 5 or is_sampled(request.size, request.sample):
            return False
        return sum(key_spans(request.label_count, request.type_count - 1)) < 2**63

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        return estimate_seconds(links, request.classes)

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        links = among_wanted(links, self._request.wanted, 5)
        self._refuse_overflow(links, team)
        yield self._inversion.induced(self._copies(links, team)[-1], team)

    def from_size_3(self, links: Links, team: Team) -> list[Int64s]:
        """The induced counts of the `smaller` engines, which the folds need anyway, and our own."""
        self._refuse_overflow(links, team)
        *smaller, copies = self._copies(links, team)
        induced = map(Formulas.induced, self.smaller, smaller, [team] * len(smaller), strict=True)
        return [*induced, self._inversion.induced(copies, team)]

    def _copies(self, links: Links, team: Team) -> list[Int64s]:
        """Of sizes 3, 4 and 5."""
        if not len(links.neighbours):
            return [*(engine.sums.pop_sums() for engine in self.smaller), self.sums.pop_sums()]
        labels, types, colours = links.label_count, len(links.reverse) - 1, colours_of(links)
        self._workers = self._workers or [
            _Worker(collector, Keys(labels, types), links) for collector in self._collectors
        ]
        graph, scratch = graph_of(links, colours, types), new_scratch(links, types)
        work = Work(
            graph,
            links.labels,
            neighbour_histograms(colours, labels, types),
            common_histograms(graph, scratch, labels, types, team),
            labels,
            types,
            self._workers[0].table,
            scratch,
        )
        team.run(partial(_Worker.count, links=links, shared=work), self._workers, 0.9)
        smaller = [engine.copies(links, colours, team, 0.05) for engine in self.smaller]
        for engine, copies in zip(self.smaller, smaller, strict=True):
            for fold in folds(engine.sums.classes(), copies):
                team.pause()
                self._collectors[0].add(*fold)
        return [*smaller, self.sums.pop_sums()]

    def _refuse_overflow(self, links: Links, team: Team) -> None:
        """The counts are right modulo 2^64, so only their total need fit."""
        refuse_overflow(math.comb(largest_degree(links), 4))
        trees = _tree_copies(links)
        refuse_overflow(trees / _MOST_SPANNING_TREES)
        if trees < 2**63:
            return
        # Too close to call. Counts that have wrapped lack 2^64 times their spanning trees.
        plain = links._replace(
            types=np.ones_like(links.types),
            labels=np.zeros_like(links.labels),
            reverse=np.arange(2, dtype=np.int32),
            label_count=1,
        )
        sums = ClassSums(5)
        engine = Size5Formulas(Request(5, 1, 2, np.zeros(1, np.int64)), sums, self._threads)
        whole = team.for_whole_network()
        counts = engine._inversion.induced(engine._copies(plain, whole)[-1], whole).astype(float)
        shapes = sums.classes().shapes[sums.classes().shape]
        laplacians = shapes.sum(axis=2, keepdims=True) * np.eye(5) - shapes
        lacking = trees - counts @ np.linalg.det(laplacians[:, 1:, 1:])
        refuse_overflow(max(counts.sum() + lacking, 2**63) if lacking > 2**63 else counts.sum())


def _tree_copies(links: Links) -> float:
    """The stars, forks and paths, with some folds: every subgraph holds at least one."""
    degrees = np.diff(links.offsets).astype(float)
    paths = np.bincount(end_vertices(links), degrees[links.neighbours] - 1, len(degrees))
    stars = degrees * (degrees - 1) * (degrees - 2) * (degrees - 3) / 24
    return float((stars + paths * (degrees - 1) * (degrees - 2) / 2 + paths**2 / 2).sum())
