"""From copies to induced counts, by inclusion and exclusion over the classes.

Let D delete one link from a class in every way that leaves it connected. The induced counts are
then copies - D copies + D^2 copies / 2! - ..., since D^k deletes each set of k links in k! orders.
That is linear, so parts of a census can be inverted apart. D is kept, for replicates to share.
"""

import math
from functools import cache

import numpy as np

from motiflow.arrays import Bools, Int32s, Int64s, with_room
from motiflow.counting.sums import Collector
from motiflow.counting.team import Team
from motiflow.jit import lean_kernel

_BATCH = 2**13


class Inversion:
    def __init__(self, collector: Collector, size: int) -> None:
        self._collector, self._size = collector, size
        # [class, pair]: 1 + the class without that link, or 0.
        self._deleted = np.zeros((0, math.comb(size, 2)), np.int32)
        self._is_known = np.zeros(0, bool)

    def induced(self, copies: Int64s, team: Team) -> Int64s:
        """Right modulo 2^64, and so exact where the answer fits, even if `copies` have wrapped."""
        low = copies.astype(np.int32).astype(np.int64)
        high = (copies - low) >> 32
        # The terms are divided, and so must not wrap: each half of the bits goes through alone.
        induced = self._series(low, team)
        if high.any():
            upper = self._series(high, team) << 32
            upper[: len(induced)] += induced
            induced = upper
        return induced

    def _series(self, copies: Int64s, team: Team) -> Int64s:
        sums = self._collector.sums
        total = term = np.pad(copies, (0, len(sums) - len(copies)))
        for deleted in range(1, math.comb(self._size - 1, 2) + 1):
            self._learn(term != 0, team)
            previous, term = term, np.zeros(len(sums), np.int64)
            _delete_links(self._deleted, previous, term)
            term //= -deleted
            earlier, total = total, term.copy()
            total[: len(earlier)] += earlier
        return total

    def _learn(self, needed: Bools, team: Team) -> None:
        self._deleted = with_room(self._deleted, len(needed))
        self._is_known = with_room(self._is_known, len(needed))
        new = np.flatnonzero(needed & ~self._is_known[: len(needed)])
        if not len(new):
            return
        classes, (ones, others, spare) = self._collector.sums.classes(), _spare_links(self._size)
        shape_bits = link_bits(classes.shapes)
        for first in range(0, len(new), _BATCH):
            team.pause()
            batch = new[first : first + _BATCH]
            places, pairs = np.nonzero(spare[shape_bits[classes.shape[batch]]])
            rows, each = batch[places], np.arange(len(places))
            types = classes.shapes[classes.shape[rows]]
            types[each, ones[pairs], others[pairs]] = types[each, others[pairs], ones[pairs]] = 0
            self._deleted[rows, pairs] = 1 + self._collector.number(types, classes.labels[rows])
        self._is_known[new] = True


def link_bits(matrices: Int32s | Bools) -> Int64s:
    """Each graph without its types, as a bit for each pair of vertices."""
    ones, others = np.triu_indices(matrices.shape[1], 1)
    return np.asarray((matrices[:, ones, others] > 0) @ (1 << np.arange(len(ones))))


@cache
def reaches(size: int) -> Bools:
    """[graph as bits, u, v]: whether a path leads from u to v."""
    ones, others = np.triu_indices(size, 1)
    steps = np.tile(np.eye(size, dtype=bool), (2 ** len(ones), 1, 1))
    has_link = np.arange(len(steps))[:, None] & 1 << np.arange(len(ones)) > 0
    steps[:, ones, others] = steps[:, others, ones] = has_link
    return np.asarray(np.linalg.matrix_power(steps, size))


@cache
def _spare_links(size: int) -> tuple[Int64s, Int64s, Bools]:
    """The two vertices of each pair, and [graph as bits, pair]: whether that link is no bridge."""
    ones, others = np.triu_indices(size, 1)
    graphs, pairs = np.arange(2 ** len(ones))[:, None], 1 << np.arange(len(ones))
    is_connected = np.asarray(reaches(size).all(axis=(1, 2)))
    return ones, others, (graphs & pairs > 0) & is_connected[graphs & ~pairs]


@lean_kernel
def _delete_links(deleted: Int32s, counts: Int64s, sums: Int64s) -> None:
    for row in range(len(counts)):
        if counts[row]:
            for smaller in deleted[row]:
                if smaller:
                    sums[smaller - 1] += counts[row]
