"""ProMotE's selection: take the embedding of least loss / gain, drop its overlaps, and repeat.

A pick near a hub lowers the loss of millions of embeddings that are nowhere near being picked.
So costs are evaluated lazily. Each embedding is deferred to its most loaded element, its anchor,
whose load alone bounds its cost from below. It becomes active, and is kept up to date, only once
that bound is the least key.
"""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s, Int64s, offsets_of, wide
from motiflow.jit import inline_step, lean_kernel, step
from motiflow.packing.losses import Losses, expected_loss, loss_through, shift_loads
from motiflow.packing.sets import Sets
from motiflow.threads import bar

# Picks between returns to Python, which alone can notice an interrupt.
_PICKS_PER_CALL = 64


class _Queue(NamedTuple):
    """A tournament among the elements (each for those deferred to it) and then the embeddings."""

    keys: Floats
    winners: Int32s  # node i is the winner of nodes 2i and 2i + 1; the entries are the leaves


class _State(NamedTuple):
    remains: Bools
    chosen: Bools
    deferred: Int32s  # by element, heaviest first
    next_deferred: Int64s
    deferred_end: Int64s
    active: Int32s  # by element, laid out like `Sets.members`
    active_end: Int64s
    changed: Int32s  # the elements whose load the last pick changed
    is_changed: Bools


def select_greedily(sets: Sets, losses: Losses) -> Bools:
    """Which embeddings ProMotE picks. Of equal costs the first wins. Uses up `losses`."""
    state = _all_deferred(sets)
    entries = len(state.changed) + len(sets.weights)
    queue = _Queue(np.full(entries, np.inf), np.tile(np.arange(entries, dtype=np.int32), 2))
    _start(sets, losses, state, queue)
    count = len(sets.weights)
    with bar("Greedy selection", count) as progress:
        while count and _pick_some(sets, losses, state, queue):
            progress.update(count - np.count_nonzero(state.remains) - progress.n)
    return state.chosen


def _all_deferred(sets: Sets) -> _State:
    count, width = sets.elements.shape
    element_count = len(sets.offsets) - 1
    loads = np.bincount(sets.elements.ravel(), np.repeat(sets.weights, width), element_count)
    anchors = sets.elements[np.arange(count), loads[sets.elements].argmax(axis=1)]
    offsets = offsets_of(np.bincount(anchors, minlength=element_count))
    return _State(
        remains=np.ones(count, bool),
        chosen=np.zeros(count, bool),
        deferred=np.lexsort((-sets.weights, anchors)).astype(np.int32),
        next_deferred=offsets[:-1].copy(),
        deferred_end=offsets[1:],
        active=np.empty_like(sets.members),
        active_end=sets.offsets[:-1].copy(),
        changed=np.empty(element_count, np.int32),
        is_changed=np.zeros(element_count, bool),
    )


@lean_kernel
def _start(sets: Sets, losses: Losses, state: _State, queue: _Queue) -> None:
    for row in range(len(sets.weights)):
        shift_loads(sets, losses, row, 1.0)
    for element in range(len(state.changed)):
        queue.keys[element] = _deferred_bound(sets, losses, state, element)
    for node in range(len(queue.keys) - 1, 0, -1):
        queue.winners[node] = _winner(queue, node)


@lean_kernel
def _pick_some(sets: Sets, losses: Losses, state: _State, queue: _Queue) -> bool:
    """Return whether embeddings may remain."""
    picks = 0
    while queue.keys[queue.winners[1]] < np.inf:
        entry = wide(queue.winners[1])
        if entry < len(state.changed):
            _activate(sets, losses, state, queue, entry)
            continue
        state.chosen[entry - len(state.changed)] = True
        for place in range(_drop_overlaps(sets, losses, state, queue, entry - len(state.changed))):
            _refresh(sets, losses, state, queue, wide(state.changed[place]))
        picks += 1
        if picks == _PICKS_PER_CALL:
            return True
    return False


@step
def _activate(sets: Sets, losses: Losses, state: _State, queue: _Queue, anchor: int) -> None:
    row = wide(state.deferred[state.next_deferred[anchor]])
    state.next_deferred[anchor] += 1
    for element in sets.elements[row]:
        state.active[state.active_end[element]] = row
        state.active_end[element] += 1
    cost = expected_loss(sets, losses, state.remains, row) / sets.weights[row]
    _set_key(queue, len(state.changed) + row, cost)
    _set_key(queue, anchor, _deferred_bound(sets, losses, state, anchor))


@step
def _drop_overlaps(sets: Sets, losses: Losses, state: _State, queue: _Queue, picked: int) -> int:
    """Drop an embedding and all that overlap it. Return the length of `state.changed`."""
    changes = 0
    for taken in sets.elements[picked]:
        for place in range(sets.offsets[taken], sets.offsets[taken + 1]):
            row = wide(sets.members[place])
            if state.remains[row]:
                state.remains[row] = False
                shift_loads(sets, losses, row, -1.0)
                _set_key(queue, len(state.changed) + row, np.inf)
                for element in sets.elements[row]:
                    if not state.is_changed[element]:
                        state.is_changed[element] = True
                        state.changed[changes] = element
                        changes += 1
    return changes


@step
def _refresh(sets: Sets, losses: Losses, state: _State, queue: _Queue, element: int) -> None:
    """Update the keys that depend on an element's load, and forget its dropped embeddings."""
    state.is_changed[element] = False
    end = sets.offsets[element]
    for place in range(sets.offsets[element], state.active_end[element]):
        row = wide(state.active[place])
        if state.remains[row]:
            state.active[end] = row
            end += 1
            if not _has_changed_element(sets, state, row):  # else that element's turn will do
                cost = expected_loss(sets, losses, state.remains, row) / sets.weights[row]
                _set_key(queue, len(state.changed) + row, cost)
    state.active_end[element] = end
    _set_key(queue, element, _deferred_bound(sets, losses, state, element))


@inline_step
def _has_changed_element(sets: Sets, state: _State, row: int) -> bool:
    found = False
    for element in sets.elements[row]:
        found |= state.is_changed[element]
    return found


@step
def _deferred_bound(sets: Sets, losses: Losses, state: _State, anchor: int) -> float:
    while state.next_deferred[anchor] < state.deferred_end[anchor]:
        row = state.deferred[state.next_deferred[anchor]]
        if state.remains[row]:
            return loss_through(losses.table, anchor, sets.weights[row]) / sets.weights[row]
        state.next_deferred[anchor] += 1
    return np.inf


@inline_step
def _set_key(queue: _Queue, entry: int, key: float) -> None:
    queue.keys[entry] = key
    node = (len(queue.keys) + entry) // 2
    while node > 0:
        winner = _winner(queue, node)
        if winner == queue.winners[node] and winner != entry:
            break
        queue.winners[node] = winner
        node //= 2


@inline_step
def _winner(queue: _Queue, node: int) -> int:
    left, right = queue.winners[2 * node], queue.winners[2 * node + 1]
    if queue.keys[left] == queue.keys[right]:
        return min(left, right)
    return left if queue.keys[left] < queue.keys[right] else right
