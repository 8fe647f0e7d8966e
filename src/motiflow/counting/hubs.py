"""Size 6: take the hubs out one by one, and leave the rest to the walk.

A subgraph belongs to its highest vertex, its *root*. Label each lower vertex also by its link from
the root, and the root's subgraphs of six are subgraphs of five in the network below it, which the
formulas count. `counting.branches` adds those that only the root holds together. Every root so
costs a census of size 5, which pays for as long as the walk would spend more on it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int64s
from motiflow.counting.bags import among, among_wanted
from motiflow.counting.branches import Level, with_all_branches
from motiflow.counting.engine import (
    SECONDS_PER_ENTRY,
    Request,
    Seed,
    largest_degree,
    refuse_overflow,
)
from motiflow.counting.sampling import is_sampled
from motiflow.counting.size5.engine import Size5Formulas
from motiflow.counting.sums import ClassSums, Collector
from motiflow.counting.team import Share, Team
from motiflow.counting.trie_engines import Formulas, GTrie, walk_entries, walk_seconds_by_root
from motiflow.counting.variety import with_classes
from motiflow.graph.links import Links

ROOTS_AT_ONCE = 64
_SECONDS_FOR_BRANCHES = 0.05
_ENTRIES_PER_CLASS = 60  # the work of `branches` on a class, in entries of the walk
_SECONDS_PER_ROOT = 2e-3  # beside its census of size 5
# Of each degree to the fifth power: the stars bound all trees (Sidorenko), and each subgraph has
# one. That gives 6^4 / 6! subgraphs, of which `branches` may hold five times as many.
_MOST_PER_STAR = 9


class _Worker:
    """One thread's engines for the network below a root. Later replicates reuse them."""

    def __init__(self, request: Request, sums: ClassSums) -> None:
        below = _request_below(request)
        self._size5 = Size5Formulas(below, ClassSums(5), 1)
        self._size2 = Formulas(below._replace(size=2), ClassSums(2), 1)
        smaller = [engine.sums for engine in (self._size2, *self._size5.smaller)]
        self._collectors = [
            Collector(each, size, request.type_count, below.wanted)
            for size, each in enumerate([ClassSums(1), *smaller, self._size5.sums], 1)
        ]
        cells = np.arange(below.label_count, dtype=np.int32)[:, None]
        self._collectors[0].number(np.zeros((len(cells), 1, 1), np.int32), cells)
        self._whole = Collector(sums, 6, request.type_count, request.wanted)

    def count(self, share: Share, links: Links, hubs: int, team: Team) -> float:
        """Add the subgraphs of a share of the hubs, dealt as the walk deals. Returns how many."""
        turns = np.arange((share.part - 1) % share.parts, hubs, share.parts)
        roots, total = len(links.labels) - 1 - turns, 0.0
        fits = _MOST_PER_STAR * (np.diff(links.offsets) ** 5.0).sum() < 2**63
        for label in np.unique(links.labels[roots]):
            alike = roots[links.labels[roots] == label]
            for first in range(0, len(alike), ROOTS_AT_ONCE):
                some = alike[first : first + ROOTS_AT_ONCE]
                censuses = self._censuses(links, some, team, partial(share.report, 1 / len(roots)))
                connected = self._levels(censuses, np.int64 if fits else object)
                found = with_all_branches(
                    connected, self._collectors, links.label_count, partial(share.report, 0)
                )
                total += float(found.counts.sum())
                refuse_overflow(total)
                self._add_roots(found, label, links)
        return total

    def _censuses(
        self, links: Links, roots: Int64s, team: Team, done: Callable[[], None]
    ) -> Iterator[list[Int64s]]:
        """Those of sizes 1 to 5 below each root."""
        for root in roots:
            below = _below(links, root)
            pairs = self._size2.count(below, team, 0)
            yield [np.bincount(below.labels), *pairs, *self._size5.from_size_3(below, team)]
            done()

    def _levels(self, of_roots: Iterator[list[Int64s]], kind: Any) -> list[Level]:
        """A column for each root, but for size 5, which is summed as it comes."""
        censuses: list[list[NDArray[Any]]] = [[] for _ in self._collectors]
        for counts in of_roots:
            for columns, column in zip(censuses, counts, strict=True):
                columns.append(column.astype(kind))
            censuses[-1] = [_side_by_side(censuses[-1], len(counts[-1])).sum(axis=1)]
        return [
            Level(collector.sums.classes(), _side_by_side(columns, len(collector.sums)))
            for collector, columns in zip(self._collectors, censuses, strict=True)
        ]

    def _add_roots(self, found: Level, label: int, links: Links) -> None:
        for types, cells, counts in found.batches():
            from_root, labels = np.divmod(cells, links.label_count)
            whole = np.pad(types, ((0, 0), (1, 0), (1, 0)))
            whole[:, 0, 1:], whole[:, 1:, 0] = from_root, links.reverse[from_root]
            self._whole.add(whole, np.insert(labels, 0, label, 1), counts[:, 0].astype(np.int64))


class Hubs:
    """Size 6. Each root falls to the same part, whether the formulas count it or the walk."""

    name: ClassVar[str] = "formula"
    bytes_per_link_end: ClassVar[int] = 350

    def __init__(self, request: Request, sums: ClassSums, threads: int) -> None:
        self._request, self._walk = request, GTrie(request, sums, threads)
        self._workers = [_Worker(request, sums) for _ in range(threads)]

    @staticmethod
    def supports(request: Request) -> bool:
        is_exact = not is_sampled(request.size, request.sample)
        return request.size == 6 and is_exact and Size5Formulas.supports(_request_below(request))

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        entries = walk_entries(request) + _ENTRIES_PER_CLASS * request.classes
        return best_hub_count(request, links)[1] + entries * SECONDS_PER_ENTRY

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        links = among_wanted(links, self._request.wanted, 6)
        refuse_overflow(math.comb(largest_degree(links), 5))
        hubs, _ = best_hub_count(with_classes(self._request, links), links)
        task = partial(_Worker.count, links=links, hubs=hubs, team=team.for_whole_network())
        total = sum(team.run(task, self._workers, 0.7))
        rest = among(links, np.arange(len(links.labels)) < len(links.labels) - hubs)
        yield self._walk.count_by_roots(rest, team, 0.3, total)


def best_hub_count(request: Request, links: Links) -> tuple[int, float]:
    """How many roots to count by formula, at least one, and the seconds that all then take."""
    if not len(links.neighbours):
        return 0, _SECONDS_FOR_BRANCHES
    vertex_count = len(links.labels)
    # [hubs]: what is left for the walk.
    left = np.append(0, np.cumsum(walk_seconds_by_root(request, links)))[::-1]
    hubs, spent, best = 0, _SECONDS_FOR_BRANCHES, (1, math.inf)
    while hubs < vertex_count and spent < best[1]:
        more = min(max(1, hubs // 2), vertex_count - hubs)
        middle = _below(links, vertex_count - 1 - hubs - more // 2)
        each = Size5Formulas.seconds(with_classes(_request_below(request), middle), middle)
        spent += more * (each + _SECONDS_PER_ROOT)
        hubs += more
        if spent + left[hubs] < best[1]:
            best = hubs, float(spent + left[hubs])
    return best


def _request_below(request: Request) -> Request:
    cells = request.label_count * request.type_count
    return Request(5, cells, request.type_count, np.zeros(cells, np.int64))


def _below(links: Links, root: int) -> Links:
    """The links among lower vertices, which have their cells as labels. The others have label 0."""
    is_lower, ends = np.arange(len(links.labels)) < root, slice(*links.offsets[root : root + 2])
    cells = links.labels.copy()
    cells[links.neighbours[ends]] += links.label_count * links.types[ends]
    cell_count = links.label_count * len(links.reverse)
    return among(links, is_lower)._replace(labels=cells * is_lower, label_count=cell_count)


def _side_by_side(columns: list[NDArray[Any]], length: int) -> NDArray[Any]:
    table = np.zeros((length, len(columns)), columns[0].dtype)
    for place, column in enumerate(columns):
        table[: len(column), place] = column
    return table
