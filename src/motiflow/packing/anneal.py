"""Local search for a heavier packing: insert a set, and evict those that it overlaps.

A packing falls short of the bound by the slack of its sets and the prices of its unused elements.
So only sets of little slack take part, and the search discounts unused elements: otherwise a move
that evicts two sets for one would lose far too much to be taken.
"""

from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s, Int64s
from motiflow.jit import inline_step, lean_kernel
from motiflow.packing.bound import Bound
from motiflow.packing.sets import Sets, best_of_both, subset
from motiflow.threads import with_bar

_MOST_STEPS = 120_000_000
_MOST_SWEEPS = 60_000
_STAGES = 60
_HOT, _COLD = 0.3, 0.08  # temperatures, as shares of the inserted set's reduced weight
_DISCOUNT = 0.9  # the share of a set's cost that its reduced weight leaves out
_CANDIDATES_PER_CHOSEN_SET = 10
_FEWEST_CANDIDATES = 2_000
_RANDOM_NUMBERS = 65_537
_FREE = -1


class _Search(NamedTuple):
    elements: Int32s
    reduced_weights: Floats
    holders: Int32s  # of each element: the chosen set that uses it


def anneal(sets: Sets, start: Bools, bound: Bound, seed: int) -> Bools:
    """A packing that is nowhere lighter than `start`, after a fixed number of steps at most."""
    if not bound.is_open(sets, start).any():
        return start
    rng = np.random.default_rng(seed)
    rows = _candidates(sets, start, bound, rng)
    pool, best, chosen = subset(sets, rows), start[rows], start.copy()
    reduced_weights = pool.weights - _DISCOUNT * (pool.weights + bound.slack[rows])
    search = _Search(pool.elements, reduced_weights, _holders(pool, best))
    sweeps = max(min(_MOST_STEPS // len(rows), _MOST_SWEEPS) // _STAGES, 1)
    temperatures = np.geomspace(_HOT, _COLD, _STAGES)
    for temperature in with_bar(temperatures, "Local search"):
        _sweep(search, sweeps, temperature * rng.standard_exponential(_RANDOM_NUMBERS))
        chosen[rows] = best = _polished(pool, best, search.holders.copy())
        if not bound.is_open(sets, chosen).any():
            break
    return _polished(sets, chosen, _holders(sets, chosen))


def _candidates(sets: Sets, start: Bools, bound: Bound, rng: np.random.Generator) -> Int64s:
    """In the open components, the sets of `start` and those of least slack, in random order."""
    is_open = bound.is_open(sets, start)
    most_chosen = is_open[bound.components.of_element].sum() // sets.elements.shape[1]
    rows = rng.permutation(np.flatnonzero(is_open[bound.components.of_set]))
    kept, wanted = start[rows], max(_CANDIDATES_PER_CHOSEN_SET * most_chosen, _FEWEST_CANDIDATES)
    kept[np.argsort(bound.slack[rows], kind="stable")[:wanted]] = True
    return rows[kept]


def _holders(sets: Sets, chosen: Bools) -> Int32s:
    holders = np.full(len(sets.offsets) - 1, _FREE, np.int32)
    holders[sets.elements[chosen]] = np.flatnonzero(chosen)[:, None]
    return holders


def _polished(sets: Sets, best: Bools, holders: Int32s) -> Bools:
    """Improve the packing in `holders` by moves that lose no weight, and merge it into `best`."""
    _sweep(_Search(sets.elements, sets.weights, holders), 2, np.zeros(1))
    found = np.zeros_like(best)
    found[holders[holders != _FREE]] = True
    return best_of_both(sets, best, found)


@lean_kernel
def _sweep(search: _Search, sweeps: int, tolerances: Floats) -> None:
    """Offer each set in turn. Exponential tolerances make this Metropolis's rule."""
    turn = 0
    for _ in range(sweeps):
        for row in range(len(search.reduced_weights)):
            turn = turn + 1 if turn + 1 < len(tolerances) else 0
            if _evicted_weight(search, row) <= search.reduced_weights[row] * (1 + tolerances[turn]):
                _insert(search, row)


@inline_step
def _evicted_weight(search: _Search, row: int) -> float:
    total = 0.0
    for i in range(search.elements.shape[1]):
        holder = search.holders[search.elements[row, i]]
        is_new = holder != _FREE
        for j in range(i):
            is_new &= search.holders[search.elements[row, j]] != holder
        total += search.reduced_weights[holder] * is_new  # a branch here would be unpredictable
    return total


@inline_step
def _insert(search: _Search, row: int) -> None:
    for element in search.elements[row]:
        holder = search.holders[element]
        if holder != _FREE and holder != row:
            for freed in search.elements[holder]:
                search.holders[freed] = _FREE
        search.holders[element] = row
