"""The rule of `graph.order`, compiled, for millions of subgraphs at a time.

The search for the best orders runs once for each matrix of link types. What is left for each
subgraph is to sort the labels of twins and to take the least over those few orders.

The search keeps sets of vertices as bits. Each bit of a link type or a degree has the set of the
vertices in which it is 1, so the greatest of many candidates are found by intersections.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int32s, Int64s, wide, with_room
from motiflow.errors import MotiflowError
from motiflow.graph.classes import Classes
from motiflow.graph.order import LARGEST_BY_SHAPE, MOST_TIED_ORDERS, TOO_SYMMETRIC
from motiflow.graph.row_set import RowSet
from motiflow.jit import count_bits, inline_step, lean_kernel

Vertices = NDArray[np.int8]

_MOST_REMEMBERED = 2**22
_FEW_MATRICES = 2**20
_FIRST_TIES = 64
_ODD = 0x9E3779B1
_KEY_BITS = 55  # of link types in one key, which leaves room for a degree


class _Orders(NamedTuple):
    """Matrix m has the best orders `vertices[offsets[m]:offsets[m + 1]]`, up to twins."""

    offsets: Int64s
    vertices: Vertices
    previous_twin: Vertices  # [matrix, vertex], or -1


class _Search(NamedTuple):
    orders: Vertices  # [parity of the position, tied order, position]
    free: Int64s  # [parity, tied order]: the vertices that may come next
    best: Int64s  # [tied order]: the greatest of those so far
    keys: Int64s  # [tied order]: what they are compared by
    type_sets: Int64s  # [vertex, bit of the type of a link from it], the highest bit first
    degree_sets: Int64s  # [0, bit of the degree]
    next_twin: Int64s  # of each vertex, as a set


class Canonicaliser:
    """Puts subgraphs of one size in canonical order, remembering the matrices that it has met.

    A shape keeps its number from call to call.
    """

    def __init__(self, size: int, type_count: int) -> None:
        self._size, self._bits = size, max(1, (type_count - 1).bit_length())
        self._words = max(1, -(-math.comb(size, 2) // (31 // self._bits)))
        self._search = _new_search(size, self._bits, _FIRST_TIES)
        self._shape_keys, self._shapes = RowSet(self._words), np.empty((0, size, size), np.int32)
        self._as_given = np.arange(size, dtype=np.int8)[None]
        self._presorts = type_count ** math.comb(size, 2) > _FEW_MATRICES
        self._forget()

    def __call__(self, types: Int32s, labels: Int32s) -> Classes:
        if len(self._matrices) > _MOST_REMEMBERED:
            self._forget()
        types, known = np.ascontiguousarray(types, np.int32), len(self._matrices)
        labels, orders = np.array(labels, np.int32, order="C"), self._as_given
        least = np.empty(labels.shape, np.int32)
        if self._presorts:
            orders = np.empty(labels.shape, np.int8)
            _presort(types, labels, np.empty((2, self._size), np.int64), orders, least)
            labels, least = least, labels
        matrix_of = self._matrices.number(self._keys(types, orders))
        if len(self._matrices) > known:
            new = _first_met(matrix_of, known)
            self._learn(_reordered(types, new, orders[new] if self._presorts else orders), known)
        _least_labels(self._orders, matrix_of, labels, least)
        return Classes(self._shapes[: len(self._shape_keys)], self._shape_of[matrix_of], least)

    def _keys(self, types: Int32s, orders: Vertices) -> Int32s:
        keys = np.empty((len(types), self._words), np.int32)
        _pack_upper_triangles(types, orders, self._bits, keys)
        return keys

    def _forget(self) -> None:
        self._matrices, self._shape_of = RowSet(self._words), np.empty(0, np.int32)
        self._orders = _Orders(np.zeros(1, np.int64), *np.empty((2, 0, self._size), np.int8))

    def _learn(self, types: Int32s, first: int) -> None:
        """Find the orders and the shapes of new matrices, which are numbered from `first` on."""
        stop, done = first + len(types), 0
        while done < len(types):
            offsets, vertices, previous_twin = self._orders
            most_ties = len(self._search.best)
            self._orders = _Orders(
                with_room(offsets, stop + 1),
                with_room(vertices, offsets[first + done] + most_ties + 2 * len(types)),
                with_room(previous_twin, stop),
            )
            done, too_many_ties = _find_orders(types, done, first, self._search, self._orders)
            if too_many_ties:
                if most_ties > MOST_TIED_ORDERS:
                    raise MotiflowError(TOO_SYMMETRIC)
                self._search = _new_search(self._size, self._bits, 4 * most_ties)
        orders = self._orders.vertices.take(self._orders.offsets[first:stop], axis=0)
        known, self._shape_of = len(self._shape_keys), with_room(self._shape_of, stop)
        self._shape_of[first:stop] = self._shape_keys.number(self._keys(types, orders))
        new = _first_met(self._shape_of[first:stop], known)
        self._shapes = with_room(self._shapes, known + len(new))
        self._shapes[known : known + len(new)] = _reordered(types, new, orders[new])


def _first_met(numbers: Int32s, known: int) -> Int64s:
    """Where each new number first stands. They come in order, so it raises the running maximum."""
    highest = np.maximum.accumulate(np.append(np.int32(known - 1), numbers))
    return np.flatnonzero(highest[1:] > highest[:-1])


def _reordered(types: Int32s, rows: Int64s, orders: NDArray[Any]) -> Int32s:
    size = types.shape[1]
    return types.take(((rows[:, None] * size + orders) * size)[:, :, None] + orders[:, None, :])


def canonical_classes(types: Int32s, labels: Int32s) -> Classes:
    """The class of each subgraph, given its matrix of link types and its labels."""
    size = labels.shape[1]
    canonicalise = Canonicaliser(size, int(types.max(initial=0)) + 1)
    if size <= LARGEST_BY_SHAPE:
        return canonicalise(types, labels)
    order = np.argsort(labels, axis=1)
    least = np.take_along_axis(labels, order, axis=1).astype(np.int32)
    matrices = _reordered(types, np.arange(len(types)), order)
    repeats = (np.diff(least, axis=1) == 0).any(axis=1)
    by_shape = canonicalise(types[repeats], labels[repeats])
    matrices[repeats], least[repeats] = by_shape.shapes[by_shape.shape], by_shape.labels
    shapes = RowSet(size**2)
    shape = shapes.number(matrices)
    return Classes(shapes.rows.reshape(-1, size, size), shape, least)


def _new_search(size: int, bits: int, ties: int) -> _Search:
    shapes = (2, ties), ties, ties, (size, bits), (1, size.bit_length()), size
    return _Search(np.empty((2, ties, size), np.int8), *(np.empty(s, np.int64) for s in shapes))


@lean_kernel
def _presort(
    types: Int32s, labels: Int32s, digests: Int64s, orders: Vertices, sorted_labels: Int32s
) -> None:
    """Order the vertices by a hash of their links and their neighbours' links.

    Any order would be right. This one gives most subgraphs of a shape one matrix to search.
    """
    size = np.uint64(labels.shape[1])
    for row in range(np.uint64(len(types))):
        for v in range(size):
            digest = 0
            for w in range(size):
                digest += types[row, v, w] * types[row, v, w]
            digests[0, v] = (digest * _ODD ^ digest * _ODD >> 17) & 0xFFFFFF
        for v in range(size):
            digest = 0
            for w in range(size):
                digest += types[row, v, w] * digests[0, w]
            digests[1, v] = digest << 6 | wide(v)
        for v in range(size):
            rank = np.uint64(0)
            for w in range(size):
                rank += np.uint64(digests[1, w] < digests[1, v])
            orders[row, rank], sorted_labels[row, rank] = v, labels[row, v]


@lean_kernel
def _pack_upper_triangles(types: Int32s, orders: Vertices, bits: int, keys: Int32s) -> None:
    """The lower triangle follows from the upper: it has the same links from their other ends.

    There is an order for each row, or one for all.
    """
    size = np.uint64(types.shape[1])
    for place in range(np.uint64(len(types))):
        order = orders[place if len(orders) > 1 else np.uint64(0)]
        word, used, key = 0, 0, 0
        for u in range(size):
            links = types[place, np.uint8(order[u])]
            for v in range(u + np.uint64(1), size):
                if used + bits > 31:
                    keys[place, word] = key
                    word, used, key = word + 1, 0, 0
                key |= links[np.uint8(order[v])] << used
                used += bits
        keys[place, word] = key


@inline_step
def _make_sets(types: Int32s, search: _Search, previous_twin: Vertices) -> int:
    """Describe a matrix to the search. Returns the vertices that have no earlier twin."""
    sets, degree_sets, size = search.type_sets, search.degree_sets, np.uint64(len(types))
    bits, degree_bits, free = sets.shape[1], degree_sets.shape[1], 0
    for bit in range(degree_bits):
        degree_sets[0, bit] = 0
    for v in range(size):
        vertex, linked = 1 << wide(v), 0
        for bit in range(bits):
            members = 0
            for w in range(size):
                members |= (types[v, w] >> (bits - 1 - bit) & 1) << wide(w)
            sets[v, bit] = members
            linked |= members
        degree = count_bits(linked)
        for bit in range(degree_bits):
            degree_sets[0, bit] |= (degree >> (degree_bits - 1 - bit) & 1) * vertex
        twin = -1
        for u in range(v):
            differences = 0
            for bit in range(bits):
                differences |= sets[u, bit] ^ sets[v, bit]
            if not differences & ~(vertex | 1 << wide(u)) and types[u, v] == types[v, u]:
                twin = wide(u)
        previous_twin[v], search.next_twin[v] = twin, 0
        if twin < 0:
            free |= vertex
        else:
            search.next_twin[twin] = vertex
    return free


@inline_step
def _narrow(sets: Int64s, row: int, best: int, key: int) -> tuple[int, int]:
    """Keep the vertices whose number in a row of sets is greatest, and append that to the key."""
    for bit in range(sets.shape[1]):
        ones = best & sets[np.uint8(row), bit]
        best, key = ones or best, 2 * key + (ones != 0)
    return best, key


@inline_step
def _extend_orders(search: _Search, position: int, ties: int, per_key: int) -> int:
    """Give the tied orders their best next vertices. Returns how many tie, or -1 if too many."""
    orders, free, bests, keys = search.orders, search.free, search.best, search.keys
    old, new, first, greatest = position & 1, ~position & 1, 0, 0
    while first <= position:
        stop, last_greatest, greatest = first + per_key, greatest, 0
        for tie in range(ties):
            best = bests[tie] * (keys[tie] == last_greatest) if first else free[old, tie]
            key = wide(0)
            for earlier in range(np.uint64(first), np.uint64(min(stop, position))):
                best, key = _narrow(search.type_sets, wide(orders[old, tie, earlier]), best, key)
            if stop > position:
                best, key = _narrow(search.degree_sets, wide(0), best, key)
            bests[tie], keys[tie], greatest = best, key, max(greatest, key)
        first = stop
    kept = np.uint64(0)
    for tie in range(ties):
        best = bests[tie] * (keys[tie] == greatest)
        while best:
            if wide(kept) == len(bests):
                return -1
            vertex = best & -best
            v = np.uint64(count_bits(vertex - 1))
            for earlier in range(position):
                orders[new, kept, earlier] = orders[old, tie, earlier]
            orders[new, kept, position] = v
            free[new, kept] = free[old, tie] ^ vertex | search.next_twin[v]
            best, kept = best ^ vertex, kept + np.uint64(1)
    return wide(kept)


@lean_kernel
def _find_orders(
    types: Int32s, start: int, known: int, search: _Search, found: _Orders
) -> tuple[int, bool]:
    """Append the orders of the matrices to `found`, as far as there is room.

    Returns where it stopped, and whether that was because `search` is too small.
    """
    size, per_key = types.shape[1], _KEY_BITS // search.type_sets.shape[1]
    for place in range(start, len(types)):
        matrix, ties = known + place, wide(1)
        search.free[0, 0] = _make_sets(types[place], search, found.previous_twin[matrix])
        for position in range(size):
            ties = _extend_orders(search, position, ties, per_key)
            if ties < 0:
                return place, True
        first = found.offsets[matrix]
        if first + ties > len(found.vertices):
            return place, False
        found.offsets[matrix + 1] = first + ties
        for tie in range(ties):
            for v in range(size):
                found.vertices[np.uint64(first + tie), v] = search.orders[size & 1, tie, v]
    return len(types), False


@lean_kernel
def _least_labels(orders: _Orders, matrix_of: Int32s, labels: Int32s, least: Int32s) -> None:
    size = labels.shape[1]
    for row in range(len(labels)):
        matrix = matrix_of[row]
        for vertex in range(size):
            v, twin = vertex, orders.previous_twin[matrix, vertex]
            while twin >= 0:
                one, other = labels[row, twin], labels[row, v]
                labels[row, twin], labels[row, v] = min(one, other), max(one, other)
                v, twin = twin, orders.previous_twin[matrix, twin]
        best = orders.offsets[matrix]
        for order in range(best + 1, orders.offsets[matrix + 1]):
            for position in range(size):
                lead = labels[row, orders.vertices[order, position]]
                lead -= labels[row, orders.vertices[best, position]]
                if lead:
                    best = order if lead < 0 else best
                    break
        for position in range(size):
            least[row, position] = labels[row, orders.vertices[best, position]]
