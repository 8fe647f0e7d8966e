"""From the connected subgraphs around a root to all that hang on it.

Without its root a connected subgraph falls into *branches*: connected pieces, each with a vertex
linked to the root. A census of the network without the root counts the subgraphs of one branch.
The others follow by Kocay's lemma. The counts of A and B, multiplied, count the pairs of a set like
A and a set like B. Where the two neither overlap nor touch, they are a subgraph with the branches
of both. Any other pair covers a subgraph with fewer vertices or fewer branches, whose count is
known by then, and is taken out. A is always a smallest branch.

A vertex's label is its cell here: its own label + `label_count` * its link type from the root.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow import memory
from motiflow.arrays import Bools, Int32s, Int64s, with_room
from motiflow.counting.inversion import link_bits, reaches
from motiflow.counting.sums import Collector
from motiflow.graph.classes import Classes

_BATCH = 2**13


class Level(NamedTuple):
    """Subgraphs of one size."""

    classes: Classes
    counts: NDArray[Any]  # [class, root]

    def take(self, rows: NDArray[Any] | slice) -> Level:
        shapes, shape, labels = self.classes
        return Level(Classes(shapes, shape[rows], labels[rows]), self.counts[rows])

    def types(self) -> Int32s:
        return self.classes.shapes[self.classes.shape]

    def summed(self) -> Level:
        return Level(self.classes, self.counts.sum(axis=1, keepdims=True))

    def batches(self) -> Iterator[tuple[Int32s, Int32s, NDArray[Any]]]:
        """Link types, labels and counts."""
        for first in range(0, len(self.counts), _BATCH):
            some = self.take(slice(first, first + _BATCH))
            yield some.types(), some.classes.labels, some.counts


def with_all_branches(
    connected: Sequence[Level],
    collectors: Sequence[Collector],
    label_count: int,
    pause: Callable[[], None],
) -> Level:
    """The subgraphs of the largest size that hang on the roots, summed over the roots.

    `connected` has the censuses of sizes 1, 2, ..., numbered by the `collectors` of those sizes.
    The last is already summed. Five times each count must fit in their type.
    """
    levels: list[Level] = []
    for level, collector in zip(connected, collectors, strict=True):
        touches = np.asarray((level.classes.labels >= label_count).any(axis=1))
        counts = level.counts * touches[:, None]
        pairs = _Pairs(collector, counts, label_count, pause)
        size = level.classes.size
        for smallest in range(1, size // 2 + 1):
            pairs.add_products(levels[smallest - 1], levels[size - smallest - 1])
        for smaller in levels:
            pairs.take_out(smaller.summed() if level is connected[-1] else smaller)
        levels.append(pairs.solve())
    return levels[-1]


class _Pairs:
    """For each class of several branches, the pairs of a smallest branch and the rest."""

    def __init__(
        self,
        collector: Collector,
        connected: NDArray[Any],
        label_count: int,
        pause: Callable[[], None],
    ) -> None:
        self._collector, self._label_count, self._pause = collector, label_count, pause
        self._size, self._counts = collector.sums.classes().size, connected

    def add_products(self, ones: Level, others: Level) -> None:
        split, size = ones.classes.size, self._size
        is_branch = np.asarray(reaches(split)[link_bits(ones.classes.shapes)].all(axis=(1, 2)))
        ones = ones.take(np.flatnonzero(is_branch[ones.classes.shape]))
        pair_count = len(ones.counts) * len(others.counts)
        for first in range(0, pair_count, _BATCH):
            rows = np.divmod(np.arange(first, min(first + _BATCH, pair_count)), len(others.counts))
            one, other = ones.take(rows[0]), others.take(rows[1])
            types = np.zeros((len(one.counts), size, size), np.int32)
            types[:, :split, :split], types[:, split:, split:] = one.types(), other.types()
            labels = np.hstack([one.classes.labels, other.classes.labels])
            products = one.counts * other.counts
            if self._counts.shape[1] == 1:
                products = products.sum(axis=1, keepdims=True)
            kept = self._is_split(types, labels, split) & (products != 0).any(axis=1)
            self._add(types[kept], labels[kept], products[kept])

    def take_out(self, level: Level) -> None:
        """The pairs that cover the subgraphs of `level`, and overlap or touch there."""
        for types, labels, counts in level.batches():
            for split, covers, within in _covers(level.classes.size, self._size):
                apart = types[:, covers[:, :, None], covers[:, None, :]] * within
                kept = self._is_split(apart, labels[:, covers], split)
                if level.classes.size == self._size:
                    # Sets that lose no link by being set apart did not touch.
                    kept &= (apart > 0).sum(axis=(2, 3)) < (types > 0).sum(axis=(1, 2))[:, None]
                self._add(apart[kept], labels[:, covers][kept], -counts[np.nonzero(kept)[0]])

    def solve(self) -> Level:
        """Classes of fewer branches go first, since their pairs are taken from those of more."""
        for branches in range(1, self._size + 1):
            level = self._level()
            sizes = reaches(self._size)[link_bits(level.classes.shapes)].sum(axis=2)
            smallest = sizes.min(axis=1)
            ways = ((sizes == smallest[:, None]).sum(axis=1) // smallest)[level.classes.shape]
            is_due = np.rint((1 / sizes).sum(axis=1))[level.classes.shape] == branches
            rows = np.flatnonzero(is_due & (level.counts != 0).any(axis=1))
            level.counts[rows] //= ways[rows, None]
            self.take_out(level.take(rows))
        level = self._level()
        return level.take(np.flatnonzero((level.counts != 0).any(axis=1)))

    def _level(self) -> Level:
        classes = self._collector.sums.classes()
        self._make_room()
        return Level(classes, self._counts[: len(classes.shape)])

    def _is_split(self, types: Int32s, labels: Int32s, split: int) -> Bools:
        """Whether the first `split` vertices are a smallest branch, and all hang on the root."""
        flat = types.reshape(-1, self._size, self._size)
        together = reaches(self._size)[link_bits(flat)].reshape(types.shape)
        hangs = (together & (labels >= self._label_count)[..., None, :]).any(axis=-1)
        return np.asarray((hangs & (together.sum(axis=-1) >= split)).all(axis=-1))

    def _add(self, types: Int32s, labels: Int32s, amounts: NDArray[Any]) -> None:
        self._pause()
        numbers = self._collector.number(types, labels)
        self._make_room()
        np.add.at(self._counts, numbers, amounts)

    def _make_room(self) -> None:
        if (needed := len(self._collector.sums)) > len(self._counts):
            memory.require(16 * needed * self._counts.shape[1], "the subgraphs around hubs")
            self._counts = with_room(self._counts, needed)


@cache
def _covers(covered: int, size: int) -> list[tuple[int, Int64s, Bools]]:
    """The ways to cover some vertices with two sets of `size` in all, the smaller set first.

    For each size of that set: the size, [way, place] -> vertex, and which places share a set.
    """
    found = []
    for split in range(max(1, size - covered), size // 2 + 1):
        ways = [
            [*ones, *shared, *(vertex for vertex in range(covered) if vertex not in ones)]
            for ones in combinations(range(covered), split)
            for shared in combinations(ones, size - covered)
        ]
        is_first = np.arange(size) < split
        found.append((split, np.array(ways), is_first[:, None] == is_first))
    return found
