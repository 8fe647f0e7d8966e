"""The chain that swaps links, and holds their triples, their lengths, or both.

A move takes two link ends from one bucket, as in `swaps.py`, and turns a-b and c-d into a-d and
c-b. Ends stay at their vertices. So where lengths are held, the second end can be drawn near the
first whatever the state is, and a move is still as likely as the one that undoes it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Floats, Int32s, Int64s, offsets_of, wide
from motiflow.graph.links import Links, end_vertices, links_from_ends
from motiflow.jit import inline_step, lean_kernel, step
from motiflow.nulls.chain.counts import (
    CHANGE,
    Arms,
    Indices,
    RandomBits,
    Records,
    accepts,
    arm_kinds,
    arms_of,
    below,
    note,
    opposite_ends,
    replace_arm,
    triples_of,
)
from motiflow.nulls.prefetch import CACHED_ENDS, prefetch

_END = np.dtype(
    [
        ("vertex", np.uint32),
        ("type", np.uint32),
        ("opposite", np.uint32),  # the other end of its link
        ("neighbour", np.uint32),  # at which that end stands
    ]
)
# An end's place in its bucket, that bucket's run of `_Rules.members`, and its scales of nearness.
_SEAT = np.dtype([(name, np.uint32) for name in ("place", "start", "size", "scales")])
_TRIPLE_VARIANCE, _LOOSENESS, _LENGTH_VARIANCE = 2, 0.1, 3
_BANDS = 10  # by quantile, and as many again by equal steps
_NEAREST = 32  # ends, of which the second is drawn at the finest scale
_ROW_BYTES, _FEWEST_ROWS = 2**21, 32  # more would not stay in the cache
_LEAST_DEGREE_WITH_ROW = 6
_AHEAD = 2  # moves


class _Rules(NamedTuple):
    """What no move changes. Without triples or without lengths, their tables are empty."""

    offsets: Indices
    labels: Indices
    label_count: int
    seats: Records
    members: Indices
    count_of: Indices  # [own label, closure, first arm, second arm], as in `Triples`
    positions: Floats
    cuts: Floats  # squared lengths
    first_band: Int64s  # of each link type, among the counts


class _State(NamedTuple):
    ends: Records
    arms: Arms
    # Row r has the type of the link from vertex `first_row` + r to each vertex. Vertices are
    # numbered by degree, so these are the hubs. The last row is lent to any other vertex.
    rows: NDArray[np.uint8]
    first_row: int
    changes: Records  # scratch


class LinkChain:
    """Its *places* are pairings of the link ends. Those with one key may trade their neighbours."""

    def __init__(
        self, links: Links, keys: Int64s, *, triples: bool, positions: Floats | None = None
    ) -> None:
        self._links, self._vertices = links, end_vertices(links)
        self.own_place = opposite_ends(links).astype(np.int32)
        count_of = np.zeros((0, 0, 0, 0), np.uint32)
        if triples:
            contexts, counts = triples_of(links)
            kinds = (len(links.reverse) - 1) * links.label_count
            count_of = counts[contexts[:, 0]].T.reshape(links.label_count, -1, kinds, kinds)
        self._triple_counts = int(count_of.max()) + 1 if triples else 0
        cuts = np.zeros(0) if positions is None else _cuts(links, positions)
        types = np.minimum(np.arange(len(links.reverse)), links.reverse)
        bands = 0 if positions is None else len(cuts) + 2
        first_band = self._triple_counts + types * bands
        self._length = first_band.max() + bands
        self._rules = _Rules(
            links.offsets.astype(np.uint32),
            links.labels.astype(np.uint32),
            links.label_count,
            *_seats(keys, None if positions is None else _curve(positions)[self._vertices]),
            np.ascontiguousarray(count_of),
            np.zeros((0, 0)) if positions is None else np.array(positions, order="C"),
            cuts,
            first_band,
        )

    def state(self, place: Int32s) -> _State:
        links, vertices = self._links, self._vertices
        ends, neighbours = np.empty(len(place), _END), vertices[place]
        ends["vertex"], ends["type"] = vertices, links.types
        ends["opposite"], ends["neighbour"] = place, neighbours
        degrees, arms = np.diff(links.offsets), arms_of(links, links.labels[neighbours])
        most_rows = max(_ROW_BYTES // len(degrees), _FEWEST_ROWS)
        hubs = min(int(np.sum(degrees >= _LEAST_DEGREE_WITH_ROW)), most_rows)
        rows, first_row = np.zeros((hubs + 1, len(degrees)), np.uint8), len(degrees) - hubs
        at_hubs = slice(links.offsets[first_row], None)
        # Without triples, a type says only that there is a link, and may not fit into a byte.
        types = np.minimum(links.types[at_hubs], 255)
        rows[vertices[at_hubs] - first_row, neighbours[at_hubs]] = types
        # A move notes the wedges of eight links, the triangles of four, and four lengths.
        changes = np.empty(12 * degrees.max() + 16, CHANGE)
        return _State(ends, arms, rows, first_row, changes)

    def place(self, state: _State) -> Int32s:
        return state.ends["opposite"].astype(np.int32)

    def links(self, place: Int32s) -> Links:
        vertices = self._vertices
        return links_from_ends(self._links, vertices, vertices[place], self._links.types)

    def counts(self, place: Int32s) -> Floats:
        sixfold = np.zeros(self._length)
        _count(self._rules, self.state(place), sixfold)
        return sixfold / 6

    def variances(self, counts: Floats, bits: np.random.PCG64) -> Floats:
        is_triple = np.arange(len(counts)) < self._triple_counts
        return np.where(is_triple, _TRIPLE_VARIANCE + _LOOSENESS * counts, _LENGTH_VARIANCE)

    def run(self, state: _State, held: Records, random: RandomBits) -> int:
        return _run(self._rules, state, held, random)

    def moved(self, place: Int32s) -> float:
        """The share of the network's links that are gone, or have another type."""
        links, width = self._links, len(self._links.labels)
        own = self._vertices.astype(np.int64) * width + links.neighbours
        drawn = np.sort((own - links.neighbours + self._vertices[place]) << 16 | links.types)
        own = own << 16 | links.types
        return float(np.mean(own[np.searchsorted(own[:-1], drawn)] != drawn))


def seconds_per_swap(links: Links, *, triples: bool) -> float:
    """Roughly, for one proposal. Larger networks wait longer for memory."""
    degrees, vertices = np.diff(links.offsets), end_vertices(links)
    nanoseconds = 200.0
    if triples:
        scanned = np.minimum(degrees[vertices], degrees[links.neighbours]).mean()
        arms = np.minimum(degrees, arm_kinds(links))[vertices].mean()
        nanoseconds = 230 + 6 * scanned + 10 * arms
    return float(1e-9 * nanoseconds * min(1 + len(vertices) / 100_000, 6))


def _cuts(links: Links, positions: Floats) -> Floats:
    """The upper ends of the bands of length, squared.

    One more band takes all longer links, and another those with an end that has no position.
    """
    lengths = np.linalg.norm(positions[end_vertices(links)] - positions[links.neighbours], axis=1)
    lengths = lengths[~np.isnan(lengths)] if not np.isnan(lengths).all() else np.zeros(1)
    steps = np.arange(1, _BANDS + 1) / _BANDS
    cuts = np.unique([np.quantile(lengths, steps), steps * lengths.max()])
    return cuts**2 * (1 + 1e-9)  # on a lattice many links have just that length


def _curve(positions: Floats) -> Int64s:
    """Each point's place on a curve that fills space, on which near places are near points."""
    known = np.nan_to_num(positions)
    shifted = known - known.min(axis=0)
    cells = (shifted / (shifted.max() or 1) * (2**16 - 1)).astype(np.int64)
    places = np.zeros(len(cells), np.int64)
    for bit in reversed(range(16)):
        for axis in cells.T:
            places = places << 1 | axis >> bit & 1
    return places


def _seats(keys: Int64s, curve: Int64s | None) -> tuple[Records, Indices]:
    members = np.argsort(keys, kind="stable") if curve is None else np.lexsort((curve, keys))
    _, buckets, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    seats = np.empty(len(keys), _SEAT)
    seats["start"], seats["size"] = offsets_of(sizes)[buckets], sizes[buckets]
    seats["place"][members] = np.arange(len(keys)) - seats["start"][members]
    seats["scales"] = 1 if curve is None else np.frexp(np.maximum(sizes // _NEAREST, 1))[1][buckets]
    return seats, members.astype(np.uint32)


@lean_kernel
def _run(rules: _Rules, state: _State, held: Records, random: RandomBits) -> int:
    """Return how many moves were accepted. An end is named for its vertex and its neighbour."""
    ends, accepted = state.ends, 0
    for row in range(len(random)):
        if len(ends) > CACHED_ENDS and row + 3 * _AHEAD < len(random):
            _fetch_ahead(rules, state, random, row)
        ab, cd = _proposed(rules, random, row)
        a, b = wide(ends[ab].vertex), wide(ends[ab].neighbour)
        c, d = wide(ends[cd].vertex), wide(ends[cd].neighbour)
        if (a == c) | (b == d) | (a == d) | (b == c):
            continue
        if _are_linked(rules, state, a, d) | _are_linked(rules, state, c, b):
            continue
        ba, dc, length = wide(ends[ab].opposite), wide(ends[cd].opposite), wide(0)
        if len(rules.cuts):
            for end, old, new in ((ab, b, d), (cd, d, b)):
                length = note(state.changes, length, _band(rules, state, end, old), -1)
                length = note(state.changes, length, _band(rules, state, end, new), 1)
        if len(rules.count_of):
            for end, old, new in ((ab, b, d), (cd, d, b), (ba, a, c), (dc, c, a)):
                if rules.labels[old] != rules.labels[new]:
                    length = _note_wedges(rules, state, end, old, wide(-1), length)
                    length = _note_wedges(rules, state, end, new, wide(1), length)
            for end, far, sign in ((ab, ba, -1), (cd, dc, -1), (ab, dc, 1), (cd, ba, 1)):
                length = _note_triangles(rules, state, end, far, sign, length)
        if accepts(held, state.changes, length, random[row, 3]):
            accepted += 1
            for end, opposite in ((ab, dc), (dc, ab), (cd, ba), (ba, cd)):
                _join(rules, state, end, opposite)
    return accepted


@lean_kernel
def _count(rules: _Rules, state: _State, sixfold: Floats) -> None:
    """A link and a wedge are each met from two ends, and a triangle from six."""
    for end in range(len(state.ends)):
        neighbour, opposite = wide(state.ends[end].neighbour), wide(state.ends[end].opposite)
        if len(rules.cuts):
            sixfold[_band(rules, state, end, neighbour)] += 3
        if len(rules.count_of):
            length = _note_wedges(rules, state, end, neighbour, wide(3), wide(0))
            for place in range(_note_triangles(rules, state, end, opposite, wide(1), length)):
                sixfold[state.changes[place].count] += state.changes[place].by


@inline_step
def _proposed(rules: _Rules, random: RandomBits, row: int) -> tuple[int, int]:
    """Any end, and one of its bucket: of all of it, or of the nearest half, quarter and so on."""
    end = below(random[row, 0], len(rules.seats))
    seat = rules.seats[end]
    size = wide(seat.size)
    window = size >> below(random[row, 2], seat.scales)
    place = seat.place - window // 2 + below(random[row, 1], window)
    place += size * (wide(place < 0) - wide(place >= size))
    return end, wide(rules.members[seat.start + place])


@inline_step
def _fetch_ahead(rules: _Rules, state: _State, random: RandomBits, row: int) -> None:
    """An assembly line: each step starts to load what the next will read, some moves later."""
    prefetch(rules.seats, below(random[row + 3 * _AHEAD, 0], len(rules.seats)))
    for end in _proposed(rules, random, row + 2 * _AHEAD):
        prefetch(state.ends, end)
    ab, cd = _proposed(rules, random, row + _AHEAD)
    for end, other in ((ab, cd), (cd, ab)):
        here = state.ends[end]
        prefetch(state.ends, here.opposite)
        for vertex in (here.vertex, here.neighbour):
            prefetch(state.ends, rules.offsets[vertex])
            prefetch(state.arms.entries, state.arms.offsets[vertex])
        far = state.ends[other].neighbour
        hub = max(wide(max(here.vertex, far)) - state.first_row, 0)
        prefetch(state.rows, hub * state.rows.shape[1] + min(here.vertex, far))


@inline_step
def _are_linked(rules: _Rules, state: _State, u: int, v: int) -> bool:
    low, high = min(u, v), max(u, v)
    if high >= state.first_row:
        return bool(state.rows[high - state.first_row, low])
    found = False
    for end in range(rules.offsets[low], rules.offsets[low + 1]):
        found |= state.ends[end].neighbour == high
    return found


@inline_step
def _band(rules: _Rules, state: _State, end: int, neighbour: int) -> int:
    """The count to which this end's link would add, if it led to that neighbour."""
    square, vertex = 0.0, state.ends[end].vertex
    for axis in range(rules.positions.shape[1]):
        square += (rules.positions[vertex, axis] - rules.positions[neighbour, axis]) ** 2
    count = rules.first_band[state.ends[end].type]
    for place in range(len(rules.cuts)):
        count += square > rules.cuts[place]
    return wide(count + (len(rules.cuts) + 1) * np.isnan(square))


@inline_step
def _arm(rules: _Rules, link_type: int, neighbour: int) -> int:
    return (wide(link_type) - 1) * rules.label_count + wide(rules.labels[neighbour])


@inline_step
def _note_wedges(
    rules: _Rules, state: _State, end: int, neighbour: int, sign: int, length: int
) -> int:
    """The wedges of a link from this end to that neighbour with the vertex's other links."""
    here, entries = state.ends[end], state.arms.entries
    label = rules.labels[here.vertex]
    arm, present = _arm(rules, here.type, neighbour), _arm(rules, here.type, here.neighbour)
    counts = rules.count_of[label, 0, arm]
    for place in range(state.arms.offsets[here.vertex], state.arms.offsets[here.vertex + 1]):
        entry = entries[place]
        length = note(state.changes, length, counts[entry.arm], sign * entry.times)
    return note(state.changes, length, counts[present], -sign)


@inline_step
def _note_triangles(
    rules: _Rules, state: _State, end: int, far: int, sign: int, length: int
) -> int:
    """The triangles on a link between two ends, without the links that those ends have now."""
    ends = state.ends
    if ends[end].vertex < ends[far].vertex:
        end, far = far, end
    high, low = wide(ends[end].vertex), wide(ends[far].vertex)
    is_lent = high < state.first_row
    if is_lent:
        _lend_row(rules, state, high, wide(1))
    type_to = state.rows[-1 if is_lent else high - state.first_row]
    leaving, start = ends[end].neighbour, length
    # First list the closing ends, since most ends close nothing.
    for place in range(rules.offsets[low], rules.offsets[low + 1]):
        third = ends[place].neighbour
        state.changes[np.uint64(length)].count = place
        length += (type_to[third] > 0) & (third != leaving) & (place != far)
    label, arm = rules.labels[high], _arm(rules, ends[end].type, low)
    for place in range(start, length):
        change = state.changes[np.uint64(place)]
        closing = ends[change.count]
        second = _arm(rules, type_to[closing.neighbour], closing.neighbour)
        change.count = rules.count_of[label, closing.type, np.uint64(arm), np.uint64(second)]
        change.by = sign
    if is_lent:
        _lend_row(rules, state, high, wide(0))
    return length


@inline_step
def _lend_row(rules: _Rules, state: _State, vertex: int, is_lent: int) -> None:
    for end in range(rules.offsets[vertex], rules.offsets[vertex + 1]):
        state.rows[-1, state.ends[end].neighbour] = state.ends[end].type * is_lent


@step
def _join(rules: _Rules, state: _State, end: int, opposite: int) -> None:
    here = state.ends[end]
    vertex, old, new = wide(here.vertex), wide(here.neighbour), wide(state.ends[opposite].vertex)
    arms = _arm(rules, here.type, old), _arm(rules, here.type, new)
    replace_arm(state.arms, vertex, end - rules.offsets[vertex], *arms)
    here.opposite, here.neighbour = opposite, new
    if vertex >= state.first_row:
        state.rows[vertex - state.first_row, old] = 0
        state.rows[vertex - state.first_row, new] = min(here.type, 255)
