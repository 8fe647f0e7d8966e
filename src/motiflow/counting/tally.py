"""The trie in which the walk and the formulas to size 4 count, and the memory behind it.

A *cell* says what a vertex is to the vertices before it: its label, and its link type from each.
A path of k - 1 cells from the root is a *row*, and a table at the row counts the cell of the last
vertex. Subgraphs that begin alike share a path, and nothing is made canonical until the end.

Kernels allocate nothing. When the trie or a table is full the tally *stalls*: the rest of the
step counts nothing, Python makes room, and the step runs again, skipping what it has added.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from motiflow import memory
from motiflow.arrays import Int32s, Int64s, extended, private_zeros, wide
from motiflow.jit import inline_step, lean_kernel

ROOT = 0
EXCLUDED = 2**62  # added to a cell, which then counts nowhere

# Columns of `nodes`, and of `children` and `sparse`, in which an OWNER of 0 is an empty slot.
PARENT, CELL, BUCKET_SIZE = range(3)
OWNER, KEY, VALUE = range(3)
# Entries of `state`.
NODE_COUNT, ENTRY_COUNT, TURN, RESUME_AT, STALLED, WANTED = range(6)

Sink = Callable[[Int64s, Int64s, Int64s], None]  # takes rows, cells and counts

WIDEST_DENSE_ROW = 1024
MOST_DENSE_ENTRIES = 2**26
MOST_SPARSE_SLOTS = 2**22
FIRST_NODES = 2**11
FIRST_SPARSE_SLOTS = 2**14
_BATCH = 2**14  # entries made canonical at once: their matrices should stay in the CPU's cache

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SPREAD = np.uint64(0xD1B54A32D192ED03)


class Tally(NamedTuple):
    state: Int64s
    nodes: Int64s
    children: Int64s  # hash table: (parent, cell) -> node
    shortcuts: Int32s  # parent * width + cell -> node, or 0: the same, while tables are dense
    dense: Int64s  # row * stride + cell -> count; the last entry of a row takes what is excluded
    sparse: Int64s  # hash table: (row, cell) -> count, used when `stride` is 0
    buckets: Int64s  # the rows that `drop_in_bucket` has met
    stride: int
    width: int


@inline_step
def find_slot(table: Int64s, owner: int, key: int) -> np.uint64:
    """The slot that holds (owner, key), or the empty one where it belongs."""
    mask = np.uint64(len(table) - 1)
    digest = (np.uint64(owner) * _SPREAD + np.uint64(key)) * _GOLDEN
    slot = (digest >> np.uint64(32)) & mask
    while table[slot, OWNER] and (table[slot, OWNER] != owner or table[slot, KEY] != key):
        slot = (slot + np.uint64(1)) & mask
    return slot


@inline_step
def _stall(tally: Tally, wanted: int) -> None:
    if not tally.state[STALLED]:
        tally.state[STALLED] = 1
        tally.state[WANTED] = wanted
        tally.state[RESUME_AT] = max(tally.state[RESUME_AT], tally.state[TURN])


@inline_step
def has_room_for_nodes(tally: Tally, count: int) -> bool:
    if tally.state[NODE_COUNT] + count <= len(tally.nodes):
        return True
    _stall(tally, -count)
    return False


@inline_step
def child(tally: Tally, parent: int, cell: int) -> int:
    """The node below `parent` for `cell`, made if need be. Meaningless once stalled."""
    shortcut = np.uint64(parent * tally.width + cell)
    if tally.stride and tally.shortcuts[shortcut]:
        return wide(tally.shortcuts[shortcut])
    owner = 2 * parent + 1
    slot = find_slot(tally.children, owner, cell)
    if not tally.children[slot, OWNER]:
        if not has_room_for_nodes(tally, wide(1)):
            return ROOT
        node = tally.state[NODE_COUNT]
        tally.state[NODE_COUNT] += 1
        tally.nodes[node, PARENT], tally.nodes[node, CELL] = parent, cell
        tally.children[slot, OWNER], tally.children[slot, KEY] = owner, cell
        tally.children[slot, VALUE] = node
        if tally.stride:
            tally.shortcuts[shortcut] = node
    return tally.children[slot, VALUE]


@inline_step
def admit(tally: Tally, additions: int) -> bool:
    """Whether to make the next `additions` calls of `add`: not if stalled, nor twice."""
    state = tally.state
    due = state[TURN] >= state[RESUME_AT]
    if due and not tally.stride and 2 * (state[ENTRY_COUNT] + additions) > len(tally.sparse):
        _stall(tally, additions)
    state[TURN] += 1
    return due and not state[STALLED]


@inline_step
def add(tally: Tally, row: int, cell: int, amount: int) -> None:
    if tally.stride:
        tally.dense[np.uint64(row * tally.stride + min(cell, tally.stride - 1))] += amount
    elif cell < EXCLUDED:
        slot = find_slot(tally.sparse, row, cell)
        tally.state[ENTRY_COUNT] += tally.sparse[slot, OWNER] == 0
        tally.sparse[slot, OWNER], tally.sparse[slot, KEY] = row, cell
        tally.sparse[slot, VALUE] += amount


@inline_step
def finish_step(tally: Tally) -> bool:
    """False if the step must run again."""
    tally.state[TURN] = 0
    if tally.state[STALLED]:
        return False
    tally.state[RESUME_AT] = 0
    return True


@inline_step
def drop_in_bucket(tally: Tally, count: int, row: int, amount: int) -> int:
    """Note more vertices with the cell of `row`. Takes and returns the number of buckets."""
    node = np.uint64(row)
    size = tally.nodes[node, BUCKET_SIZE]
    tally.buckets[np.uint64(count)], tally.nodes[node, BUCKET_SIZE] = row, size + amount
    return count + (size == 0)


@inline_step
def add_bucket_pairs(tally: Tally, count: int, copies: int) -> None:
    """Count each pair of bucketed vertices `copies` times, as unlinked, and empty the buckets."""
    nodes = tally.nodes
    for first in range(count):
        row = tally.buckets[first]
        node = np.uint64(row)
        cell, size = nodes[node, CELL], nodes[node, BUCKET_SIZE]
        nodes[node, BUCKET_SIZE] = 0
        if not admit(tally, count - first):
            continue
        add(tally, row, cell, (size * (size - 1) >> 1) * copies)
        for second in range(np.uint64(first + 1), np.uint64(count)):
            other = tally.buckets[second]
            other_cell = nodes[np.uint64(other), CELL]
            pairs = copies * size * nodes[np.uint64(other), BUCKET_SIZE]
            # One order for each pair halves the entries that must be made canonical.
            add(tally, row if cell < other_cell else other, max(cell, other_cell), pairs)


class TallyStore:
    """Tables are dense while that is small. Hashed tables are emptied when large, not grown."""

    def __init__(self, cell_count: int, type_count: int) -> None:
        stride = cell_count + 1 if cell_count <= WIDEST_DENSE_ROW else 0
        width = cell_count // type_count if stride else 0  # the cells of all vertices but the last
        state = private_zeros(6)
        state[NODE_COUNT] = 1
        self.tally = Tally(
            state=state,
            nodes=np.zeros((FIRST_NODES, 3), np.int64),
            children=np.zeros((4 * FIRST_NODES, 3), np.int64),
            shortcuts=np.zeros(FIRST_NODES * width, np.int32),
            dense=np.zeros(FIRST_NODES * stride, np.int64),
            sparse=np.zeros((FIRST_SPARSE_SLOTS, 3), np.int64),
            buckets=np.zeros(FIRST_NODES + 1, np.int64),
            stride=stride,
            width=width,
        )

    def make_room(self, sink: Sink) -> None:
        """Resolve a stall, if there is one."""
        state = self.tally.state
        if state[STALLED]:
            if state[WANTED] < 0:
                self._grow_trie(state[NODE_COUNT] - state[WANTED], sink)
            else:
                self._grow_sparse(state[WANTED], sink)
            state[STALLED] = 0

    def drain(self, sink: Sink) -> None:
        """Hand over every count and zero it. The trie stays, for the next replicate to share."""
        tally = self.tally
        rows, cells, counts = np.empty((3, _BATCH + WIDEST_DENSE_ROW), np.int64)
        place, end = 0, tally.state[NODE_COUNT] if tally.stride else len(tally.sparse)
        while place < end:
            place, taken = _take_entries(tally, place, end, rows, cells, counts)
            sink(rows[:taken], cells[:taken], counts[:taken])
        tally.state[ENTRY_COUNT] = 0

    def _grow_trie(self, least: int, sink: Sink) -> None:
        capacity = _capacity(least, len(self.tally.nodes))
        if capacity * self.tally.stride > MOST_DENSE_ENTRIES * 1.05:
            self.drain(sink)
            dense, shortcuts = np.zeros(0, np.int64), np.zeros(0, np.int32)
            self.tally = self.tally._replace(stride=0, width=0, dense=dense, shortcuts=shortcuts)
        old = self.tally
        memory.require(capacity * (8 * (10 + old.stride) + 4 * old.width), "the g-trie")
        self.tally = old._replace(
            nodes=extended(old.nodes, capacity),
            children=_rehashed(old.children, 2 * capacity),
            shortcuts=extended(old.shortcuts, capacity * old.width),
            dense=extended(old.dense, capacity * old.stride),
            buckets=np.zeros(capacity + 1, np.int64),
        )

    def _grow_sparse(self, additions: int, sink: Sink) -> None:
        if len(self.tally.sparse) >= MOST_SPARSE_SLOTS:
            self.drain(sink)
        least = 2 * (self.tally.state[ENTRY_COUNT] + additions)
        if least > len(self.tally.sparse):
            slots = _capacity(least, len(self.tally.sparse))
            self.tally = self.tally._replace(sparse=_rehashed(self.tally.sparse, slots))


def _capacity(least: int, current: int) -> int:
    """A power of two. Small tables grow faster, as each growth copies and repeats a step."""
    return max(1 << int(least - 1).bit_length(), current * (4 if current < 2**16 else 2))


def _rehashed(table: Int64s, slots: int) -> Int64s:
    larger = np.zeros((slots, 3), np.int64)
    _copy_entries(table, larger)
    return larger


@lean_kernel
def _copy_entries(table: Int64s, larger: Int64s) -> None:
    for old in range(len(table)):
        if table[old, OWNER]:
            slot = find_slot(larger, table[old, OWNER], table[old, KEY])
            for column in range(3):
                larger[slot, column] = table[old, column]


@lean_kernel
def _take_entries(
    tally: Tally, place: int, end: int, rows: Int64s, cells: Int64s, counts: Int64s
) -> tuple[int, int]:
    """Move out a batch of counts, from a row or slot on. Returns the next place and how many."""
    taken = 0
    while place < end and taken < _BATCH:
        if tally.stride:
            table = tally.dense[place * tally.stride : (place + 1) * tally.stride]
            for cell in range(tally.stride - 1):
                rows[taken], cells[taken], counts[taken] = place, cell, table[cell]
                taken += table[cell] != 0
                table[cell] = 0
        else:
            entry = tally.sparse[place]
            rows[taken], cells[taken], counts[taken] = entry[OWNER], entry[KEY], entry[VALUE]
            taken += entry[VALUE] != 0
            entry[OWNER] = entry[VALUE] = 0
        place += 1
    return place, taken
