"""The engines that count in the trie of `counting.tally`: formulas to size 4, and the walk."""

import math
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from motiflow.arrays import Floats, Int64s
from motiflow.counting.bags import among_wanted, rooted_at_rarest
from motiflow.counting.cells import cell_code, cell_count, subgraphs_of
from motiflow.counting.engine import (
    BRIEF_SECONDS,
    SECONDS_PER_ENTRY,
    Request,
    Seed,
    largest_degree,
    refuse_overflow,
)
from motiflow.counting.formulas import Colours, Work, colours_of, count_copies, new_scratch
from motiflow.counting.inversion import Inversion
from motiflow.counting.probes import probe
from motiflow.counting.sampling import (
    NO_THINNING,
    ROUNDS,
    Effort,
    Thinning,
    coarsest_thinning,
    is_sampled,
    tuned,
)
from motiflow.counting.sums import ClassSums, Collector
from motiflow.counting.tally import WIDEST_DENSE_ROW, TallyStore
from motiflow.counting.team import Share, Team
from motiflow.counting.walk import Plan, advance, effort_of, linked_pairs, start_walk
from motiflow.graph.links import Links, end_vertices

# Kernels return about ten times a second, so that Ctrl-C works and progress shows.
_LINKS_BETWEEN_PAUSES = 30_000_000
_ENDS_BETWEEN_PAUSES = 200_000

# Rounded from the runs in docs/benchmarks.md.
_SECONDS_PER_LINK_READ = 2e-9
_SECONDS_PER_WEDGE = 30e-9
_SECONDS_PER_SET = 12e-9
_SECONDS_PER_LINK_END = 0.1e-6
_SLOWDOWN_IF_SCATTERED, _CACHED_ENTRIES = 4, 500_000
_GROWTH_OF_ORDERS = 0.3  # fitted to the entries of 11 labelled censuses of size 5
_SLOWDOWN_BEYOND_CACHE, _CACHED_LINK_ENDS = 3, 1_000_000
_FEWEST_PROBES, _MOST_PROBES, _ENDS_PER_PROBE = 400, 20_000, 30


class _Worker:
    """One thread's trie. It outlives a census, so that later replicates reuse it."""

    def __init__(self, request: Request, sums: ClassSums) -> None:
        sizes = request.label_count, request.type_count, request.size
        self.collector = Collector(sums, request.size, request.type_count, request.wanted)
        self._size, self._code = request.size, cell_code(*sizes)
        self._store = TallyStore(cell_count(*sizes), request.type_count)

    def walk(self, share: Share, links: Links, plan: Plan) -> Effort:
        """Add induced counts."""

        def sink(rows: Int64s, cells: Int64s, counts: Int64s) -> None:
            self._add_entries(links, share, *linked_pairs(self._code, rows, cells, counts))

        plan = plan._replace(part=share.part, parts=share.parts)
        walk, finished = start_walk(links, plan, self._size), 0.0
        root_ends = links.offsets[-1] - links.offsets[::-1][: plan.roots + 1]
        while not advance(links, self._code, self._store.tally, plan, walk, _LINKS_BETWEEN_PAUSES):
            self._store.make_room(sink)
            done = root_ends[max(walk.next[0] - 1, 0)] / max(root_ends[-1], 1)
            share.report(done - finished)
            finished = done
        self._store.drain(sink)
        share.report(1 - finished)
        return effort_of(walk)

    def apply_formulas(self, share: Share, links: Links, colours: Colours) -> None:
        """Add counts of copies, induced or not."""
        sink = partial(self._add_entries, links, share)
        vertex_count, scratch = len(links.labels), new_scratch(links)
        top = share.part
        while top < vertex_count:
            pause = np.searchsorted(links.offsets, links.offsets[top] + _ENDS_BETWEEN_PAUSES)
            work = Work(links, colours, self._code.weights, self._store.tally, scratch)
            first, top = top, count_copies(work, top, min(int(pause), vertex_count), share.parts)
            self._store.make_room(sink)
            ends = links.offsets[min(top, vertex_count)] - links.offsets[first]
            share.report(ends / max(links.offsets[-1], 1))
        self._store.drain(sink)

    def _add_entries(
        self, links: Links, share: Share, rows: Int64s, cells: Int64s, counts: Int64s
    ) -> None:
        share.report(0)
        self.collector.add(*subgraphs_of(self._store.tally, self._code, links, rows, cells), counts)


class _TrieEngine:
    bytes_per_link_end: ClassVar[int] = 70

    def __init__(self, request: Request, sums: ClassSums, threads: int) -> None:
        self._request, self.sums = request, sums
        self._workers = [_Worker(request, sums) for _ in range(threads)]

    def _walk(
        self, links: Links, team: Team, plan: Plan, fraction: float = 1
    ) -> tuple[Int64s, Effort]:
        task = partial(_Worker.walk, links=links, plan=plan)
        shares = team.run(task, self._workers, fraction)
        effort = Effort._make(map(sum, zip(*shares, strict=True)))
        refuse_overflow(effort.volume)
        return self.sums.pop_sums(), effort


class Formulas(_TrieEngine):
    """Sizes 2 to 4, by `counting.formulas`."""

    name: ClassVar[str] = "formula"
    _inversion: Inversion | None = None

    @staticmethod
    def supports(request: Request) -> bool:
        size = request.size
        return size <= 4 and not cell_code(request.label_count, request.type_count, size).chained

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        lower_ends = links.neighbours[links.neighbours < end_vertices(links)]
        each = _SECONDS_PER_WEDGE if request.size == 4 else _SECONDS_PER_LINK_READ
        return _with_slowdowns(np.diff(links.offsets)[lower_ends].sum() * each, request, links)

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        size = self._request.size
        links = among_wanted(links, self._request.wanted, size)
        refuse_overflow(_most_subgraphs(links, size))
        yield self.induced(self.copies(links, colours_of(links), team), team)

    def induced(self, copies: Int64s, team: Team) -> Int64s:
        collector, size = self._workers[0].collector, self._request.size
        self._inversion = self._inversion or Inversion(collector, size)
        return self._inversion.induced(copies, team)

    def copies(self, links: Links, colours: Colours, team: Team, fraction: float = 1) -> Int64s:
        """The copies of each class, induced or not."""
        task = partial(_Worker.apply_formulas, links=links, colours=colours)
        team.run(task, self._workers, fraction)
        return self.sums.pop_sums()


class GTrie(_TrieEngine):
    """Any size from 3, by `counting.walk`."""

    name: ClassVar[str] = "gtrie"

    @staticmethod
    def supports(request: Request) -> bool:
        # The formulas to size 4 never read more links than the walk, so no cost need be weighed.
        is_beaten = request.engine == "auto" and Formulas.supports(request)
        return request.size > 2 and not is_beaten and not is_sampled(request.size, request.sample)

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        if not len(links.neighbours):
            return 0
        if request.size == 5:
            # Probes would take a good part of a brief walk, for which a guess is enough.
            degree = len(links.neighbours) / len(links.labels)
            each = _SECONDS_PER_SET + _SECONDS_PER_LINK_READ * degree
            if (guess := each * _most_subgraphs(links, 4)) < BRIEF_SECONDS:
                return guess
        links, roots = rooted_at_rarest(links, request.wanted)
        walking = walk_seconds_by_root(request, links)[len(links.labels) - roots :].sum()
        return float(walking + walk_entries(request) * SECONDS_PER_ENTRY)

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        size, wanted = self._request.size, self._request.wanted
        links = among_wanted(links, wanted, size)
        refuse_overflow(math.comb(largest_degree(links), size - 1))
        links, roots = rooted_at_rarest(links, wanted)
        yield self._walk(links, team, Plan(0, 1, roots, wanted, NO_THINNING))[0]

    def count_by_roots(self, links: Links, team: Team, fraction: float, counted: float) -> Int64s:
        """Deal whole roots to the parts, and add to the `counted` subgraphs already in the sums."""
        links, roots = rooted_at_rarest(links, self._request.wanted)
        plan = Plan(0, 1, roots, self._request.wanted, NO_THINNING, dealt_at=1)
        counts, effort = self._walk(links, team, plan, fraction)
        refuse_overflow(counted + effort.volume)
        return counts


class SampledGTrie(_TrieEngine):
    """A share of the walk, by `counting.sampling`."""

    name: ClassVar[str] = "gtrie"

    @staticmethod
    def supports(request: Request) -> bool:
        return is_sampled(request.size, request.sample)

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        return (request.sample or 1) * GTrie.seconds(request, links)

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        request, rng = self._request, np.random.default_rng(seed)

        def walk(thinning: Thinning, wanted: Int64s, fraction: float) -> tuple[Int64s, Effort]:
            seeded = thinning._replace(seed=int(rng.integers(2**62)))
            return self._walk(links, team, Plan(0, 1, len(links.labels), wanted, seeded), fraction)

        # Pilots ignore the bag, so that a pruned census draws the sets that a full one would.
        no_bag = np.zeros_like(request.wanted)
        coarsest = coarsest_thinning(links, request.size)
        thinning = tuned(coarsest, request.sample or 1, lambda pilot: walk(pilot, no_bag, 0)[1])
        for _ in range(ROUNDS):
            yield walk(thinning, request.wanted, 1 / ROUNDS)[0]


def walk_entries(request: Request) -> float:
    """The commoner a class, the more orders of its vertices the walk meets it in."""
    each = max(request.occurrences / max(request.classes, 1), 1)
    return float(request.classes * each**_GROWTH_OF_ORDERS)


def walk_seconds_by_root(request: Request, links: Links) -> Floats:
    """What the walk spends on each root. Only sums over many are close."""
    most = np.clip(len(links.neighbours) // _ENDS_PER_PROBE, _FEWEST_PROBES, _MOST_PROBES)
    weights, vertices, _ = probe(links, request.size, most)
    links_read = weights[:, -2] * np.diff(links.offsets)[vertices[:, -2]]
    sets = weights[:, -2] + 4 * weights[:, :-2].sum(axis=1)
    seconds = links_read * _SECONDS_PER_LINK_READ + sets * _SECONDS_PER_SET
    seconds *= _with_slowdowns(seconds.sum(), request, links) / seconds.sum()
    return np.asarray(np.bincount(vertices[:, 0], seconds, len(links.labels)), float)


def _with_slowdowns(seconds: float, request: Request, links: Links) -> float:
    hashed = cell_count(request.label_count, request.type_count, request.size) > WIDEST_DENSE_ROW
    scattered, ends = hashed or walk_entries(request) > _CACHED_ENTRIES, len(links.neighbours)
    seconds = seconds * (_SLOWDOWN_IF_SCATTERED if scattered else 1) + ends * _SECONDS_PER_LINK_END
    return float(seconds * (_SLOWDOWN_BEYOND_CACHE if ends > _CACHED_LINK_ENDS else 1))


def _most_subgraphs(links: Links, size: int) -> float:
    """At size 4, the stars and paths: each subgraph holds one. Smaller sizes always fit."""
    if size < 4:
        return 0
    degrees = np.diff(links.offsets)
    onward = degrees - 1.0
    paths = (np.repeat(onward, degrees) * onward.take(links.neighbours)).sum()
    return float((degrees * onward * (onward - 1)).sum() / 6 + paths / 2)
