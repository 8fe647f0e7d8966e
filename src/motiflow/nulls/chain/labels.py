"""The chain that moves labels on given wiring, and holds their pairs or their triples.

A move swaps the labels of a vertex and of another, one or two random steps away. It so keeps each
region's mix of labels as well. The two are drawn whatever the labels are, and swapping them again
undoes the move, so the chain needs no Hastings term.
"""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Floats, Int32s, Int64s, offsets_of, wide
from motiflow.graph.links import Links, end_vertices
from motiflow.jit import inline_step, lean_kernel, step
from motiflow.nulls.chain.counts import (
    CHANGE,
    HELD,
    Arms,
    Indices,
    RandomBits,
    Records,
    Triples,
    accepts,
    arm_kinds,
    arms_of,
    below,
    note,
    opposite_ends,
    random_bits,
    replace_arm,
    triples_of,
)
from motiflow.nulls.prefetch import CACHED_ENDS, prefetch

_END = np.dtype(
    [
        ("neighbour", np.uint32),
        ("turn", np.uint32),  # of this link among the neighbour's
        ("outward", np.uint32),  # plus the neighbour's label, the arm that the vertex sees
        ("inward", np.uint32),  # plus the vertex's label, the arm that the neighbour sees
    ]
)
# A triangle from one corner: the other two, and its place in `Triples.contexts` but for labels.
_CORNER = np.dtype([("x", np.uint32), ("y", np.uint32), ("seen", np.uint32)])
_LOOSENESS = 0.05  # a count's variance grows by this share of the count
_SURVEYED = 20_000  # proposals


class _Wiring(NamedTuple):
    offsets: Indices
    ends: Records
    corner_offsets: Int64s
    corners: Records
    groups: Int64s
    tip: int  # the closure of a wedge's tip
    first: int  # of the vertices that are proposed


class _State(NamedTuple):
    labels: Indices
    arms: Arms
    # Scratch. A context's sum is doubled, and its lowest bit says that `met` lists it.
    sums: Int64s
    met: Indices
    changes: Records


class LabelChain:
    """Its *places* are the vertices' labels. They move within `groups`; group -1 stays."""

    def __init__(self, links: Links, groups: Int64s, *, pairs_only: bool, first: int = 0) -> None:
        self._links, self._pairs_only = links, pairs_only
        self._triples = triples_of(links, pairs_only=pairs_only)
        ends = np.empty(len(links.neighbours), _END)
        ends["neighbour"] = links.neighbours
        ends["turn"] = opposite_ends(links) - links.offsets[links.neighbours]
        ends["outward"] = (links.types - 1) * links.label_count
        ends["inward"] = (links.reverse[links.types] - 1) * links.label_count
        offsets, tip = links.offsets.astype(np.uint32), len(links.reverse)
        self._wiring = _Wiring(offsets, ends, *_corners(links), groups.astype(np.int64), tip, first)
        self.own_place = links.labels

    def state(self, place: Int32s) -> _State:
        contexts = len(self._triples.count_of)
        return _State(
            place.astype(np.uint32),
            arms_of(self._links, place[self._links.neighbours]),
            np.zeros(contexts, np.int64),
            np.empty(contexts + 1, np.uint32),
            np.empty(2 * contexts + 1, CHANGE),
        )

    def place(self, state: _State) -> Int32s:
        return state.labels.astype(np.int32)

    def links(self, place: Int32s) -> Links:
        return self._links._replace(labels=place)

    def counts(self, place: Int32s) -> Floats:
        counts = np.zeros(self._triples.count_of.max() + 1)
        _count(self._wiring, self._triples, self.state(place), counts)
        return counts / (2 if self._pairs_only else 3)  # each vertex with a label added it

    def variances(self, counts: Floats, bits: np.random.PCG64) -> Floats:
        """A count may stray by about what one move does to it, so that moves can pass."""
        survey = np.zeros((len(counts), 2))
        state, random = self.state(self.own_place), random_bits(bits, _SURVEYED)
        _run(self._wiring, self._triples, state, np.zeros(0, HELD), random, survey)
        times, squares = survey.T
        return np.maximum(squares, 1) / np.maximum(times, 1) + _LOOSENESS * counts

    def run(self, state: _State, held: Records, random: RandomBits) -> int:
        return _run(self._wiring, self._triples, state, held, random, np.zeros((0, 2)))

    def moved(self, place: Int32s) -> float:
        """The labels that changed, as a share of those that a full shuffle would change."""
        groups, labels = self._wiring.groups, self.own_place
        free = groups >= 0
        kinds, alike = np.unique(
            groups[free] * self._links.label_count + labels[free], return_counts=True
        )
        group_sizes = np.bincount(groups[free])[kinds // self._links.label_count]
        shuffled = np.sum(alike * (1 - alike / group_sizes))
        return min(float(np.sum(place != labels) / max(shuffled, 1)), 1)


def seconds_per_swap(links: Links) -> float:
    """Roughly, for one proposal: a vertex's wedges by its arms, and its triangles one by one."""
    degrees = np.diff(links.offsets).astype(float)
    arms = np.minimum(degrees, arm_kinds(links))
    triangles = np.minimum(degrees[end_vertices(links)], degrees[links.neighbours]).sum() / 4
    work = (degrees @ arms + arms @ arms / 2 + triangles) / len(degrees)
    return float(1e-9 * (200 + 8 * work) * min(1 + len(links.neighbours) / 500_000, 2))


def _corners(links: Links) -> tuple[Int64s, Records]:
    lengths, type_to = np.zeros(len(links.labels), np.int64), np.zeros_like(links.labels)
    _list_corners(links, arm_kinds(links), type_to, lengths, np.empty(0, _CORNER))
    offsets = offsets_of(lengths)
    corners = np.empty(offsets[-1], _CORNER)
    _list_corners(links, arm_kinds(links), type_to, offsets.copy(), corners)
    return offsets, corners


@lean_kernel
def _list_corners(
    links: Links, kinds: int, type_to: Int32s, cursors: Int64s, corners: Records
) -> None:
    """Advance each vertex's cursor by its triangles, and write them if there is room."""
    offsets, neighbours = links.offsets, links.neighbours
    for vertex in range(len(type_to)):
        for end in range(offsets[vertex], offsets[vertex + 1]):
            type_to[neighbours[end]] = links.types[end]
        for end in range(offsets[vertex], offsets[vertex + 1]):
            x = neighbours[end]
            # Vertices are numbered by degree, so even a hub has few higher neighbours.
            for onward in range(offsets[x + 1] - 1, offsets[x] - 1, -1):
                y = neighbours[onward]
                if y < x:
                    break
                if type_to[y] and len(corners):
                    first = links.types[onward] * kinds + (type_to[x] - 1) * links.label_count
                    corner = corners[cursors[vertex]]
                    corner.x, corner.y = x, y
                    corner.seen = first * kinds + (type_to[y] - 1) * links.label_count
                cursors[vertex] += type_to[y] > 0
        for end in range(offsets[vertex], offsets[vertex + 1]):
            type_to[neighbours[end]] = 0


@lean_kernel
def _run(
    wiring: _Wiring,
    triples: Triples,
    state: _State,
    held: Records,
    random: RandomBits,
    survey: Floats,
) -> int:
    """Return how many moves were accepted.

    With a `survey`, make none, but sum how often each count would change, and the squares.
    """
    labels, changes, accepted = state.labels, state.changes, 0
    for row in range(len(random)):
        u = _proposed(wiring, random, row)
        if len(wiring.ends) > CACHED_ENDS:
            _fetch_own(wiring, state, _proposed(wiring, random, min(row + 2, len(random) - 1)))
            _fetch_around(wiring, state, _proposed(wiring, random, min(row + 1, len(random) - 1)))
        if wiring.groups[u] < 0 or wiring.offsets[u] == wiring.offsets[u + 1]:
            continue
        v = _neighbour(wiring, u, random[row, 1])
        if random[row, 2] & 1:
            v = _neighbour(wiring, v, random[row, 2])
        a, b = wide(labels[u]), wide(labels[v])
        if a == b or wiring.groups[u] != wiring.groups[v]:
            continue
        if len(wiring.ends) > CACHED_ENDS:
            _fetch_own(wiring, state, v)
            _fetch_around(wiring, state, v)
        met = _add_contexts(wiring, triples, state, u, wide(1), wide(0))
        _relabel(wiring, state, u, b)
        met = _add_contexts(wiring, triples, state, v, wide(-1), met)
        length = 0
        for place in range(met):
            context = state.met[place]
            times, state.sums[context] = state.sums[context] >> 1, 0
            length = note(changes, length, triples.count_of[context, a], -times)
            length = note(changes, length, triples.count_of[context, b], times)
        if not len(survey) and accepts(held, changes, length, random[row, 3]):
            _relabel(wiring, state, v, a)
            accepted += 1
            continue
        _relabel(wiring, state, u, a)
        for place in range(length if len(survey) else 0):
            survey[changes[place].count, 0] += 1
            survey[changes[place].count, 1] += changes[place].by ** 2
    return accepted


@lean_kernel
def _count(wiring: _Wiring, triples: Triples, state: _State, counts: Floats) -> None:
    for vertex in range(len(state.labels)):
        for place in range(_add_contexts(wiring, triples, state, vertex, wide(1), wide(0))):
            context = state.met[place]
            counts[triples.count_of[context, state.labels[vertex]]] += state.sums[context] >> 1
            state.sums[context] = 0


@step
def _add_contexts(
    wiring: _Wiring, triples: Triples, state: _State, vertex: int, sign: int, met: int
) -> int:
    """Add the context of each triple at a vertex to the sums. Return how many are listed now."""
    offsets, entries, _, kinds = state.arms
    labels = state.labels
    for first in range(offsets[vertex], offsets[vertex + 1]):
        arm, times = entries[first].arm, entries[first].times
        if times > 1:
            met = _add(triples, state, arm * kinds + arm, sign * (times * (times - 1) // 2), met)
        for second in range(offsets[vertex], first if times else 0):
            seen = arm * kinds + entries[second].arm
            met = _add(triples, state, seen, sign * times * entries[second].times, met)
    for place in range(wiring.offsets[vertex], wiring.offsets[vertex + 1]):
        end = wiring.ends[place]
        seen = (wiring.tip * kinds + wide(end.outward + labels[end.neighbour])) * kinds
        for onward in range(offsets[end.neighbour], offsets[end.neighbour + 1]):
            met = _add(
                triples, state, seen + entries[onward].arm, sign * entries[onward].times, met
            )
        # One of the neighbour's arms leads back here.
        met = _add(triples, state, seen + wide(end.inward + labels[vertex]), -sign, met)
    for place in range(wiring.corner_offsets[vertex], wiring.corner_offsets[vertex + 1]):
        corner = wiring.corners[place]
        seen = corner.seen + labels[corner.x] * kinds + labels[corner.y]
        met = _add(triples, state, seen, sign, met)
    return met


@inline_step
def _add(triples: Triples, state: _State, seen: int, times: int, met: int) -> int:
    met = _add_once(state, triples.contexts[np.uint64(seen), 0], times, met)
    if triples.contexts.shape[1] > 1:
        met = _add_once(state, triples.contexts[np.uint64(seen), 1], times, met)
    return met


@inline_step
def _add_once(state: _State, context: int, times: int, met: int) -> int:
    before = state.sums[context]
    state.sums[context] = (before + 2 * times) | 1
    state.met[np.uint64(met)] = context
    return met + (before == 0)


@inline_step
def _relabel(wiring: _Wiring, state: _State, vertex: int, label: int) -> None:
    old, state.labels[vertex] = wide(state.labels[vertex]), label
    for place in range(wiring.offsets[vertex], wiring.offsets[vertex + 1]):
        end = wiring.ends[place]
        replace_arm(state.arms, end.neighbour, end.turn, end.inward + old, end.inward + label)


@inline_step
def _proposed(wiring: _Wiring, random: RandomBits, row: int) -> int:
    return wiring.first + below(random[row, 0], len(wiring.groups) - wiring.first)


@inline_step
def _fetch_own(wiring: _Wiring, state: _State, vertex: int) -> None:
    """Start loading what a move reads of a vertex. In a large tissue, waiting for that is most."""
    prefetch(wiring.groups, vertex)
    prefetch(state.arms.entries, state.arms.offsets[vertex])
    for side in (vertex, vertex + 1):
        prefetch(wiring.ends, wiring.offsets[side])
        prefetch(wiring.corners, wiring.corner_offsets[side])


@inline_step
def _fetch_around(wiring: _Wiring, state: _State, vertex: int) -> None:
    for place in range(wiring.offsets[vertex], wiring.offsets[vertex + 1]):
        neighbour = wiring.ends[place].neighbour
        prefetch(state.labels, neighbour)
        prefetch(state.arms.is_hub, neighbour)
        prefetch(wiring.offsets, neighbour)
        prefetch(state.arms.entries, state.arms.offsets[neighbour])
        prefetch(state.arms.entries, state.arms.offsets[neighbour + 1])


@inline_step
def _neighbour(wiring: _Wiring, vertex: int, bits: int) -> int:
    first = wide(wiring.offsets[vertex])
    return wide(wiring.ends[first + below(bits, wiring.offsets[vertex + 1] - first)].neighbour)
