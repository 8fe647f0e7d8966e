"""Classes that random networks have and the network lacks. They belong to its family of tests.

With many labels all replicates together hold far more of them than fit in memory. They are then
dealt into scratch files by a hash, and taken one share at a time.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import IO

import numpy as np

from motiflow.arrays import Floats, Int32s, Int64s, with_room
from motiflow.graph.row_set import RowSet
from motiflow.statistics.scores import NullTally, Scores, Tail

Scratch = Callable[[], IO[bytes]]  # opens a nameless file

MOST_CLASSES_AT_ONCE = 2**22
_SHARES = 16


class Share:
    """Absent classes that fit in memory. `add` every replicate, `close`, then `score` every one."""

    def __init__(self, width: int, replicates: int, *, tallied: bool) -> None:
        self.keys = RowSet(width)
        self.tally: NullTally | None = None
        self._replicates, self._tallied = replicates, tallied
        self._scores = Scores(np.zeros(0, np.int64))
        self._holders = np.zeros(0, np.int64)  # how many replicates have each class

    @property
    def is_overfull(self) -> bool:
        return len(self.keys) > MOST_CLASSES_AT_ONCE

    def add(self, keys: Int32s, counts: Int64s) -> None:
        if not self.is_overfull:
            rows = self.keys.number(keys)
            self._scores.extend(len(self.keys))
            self._scores.add(counts, rows)
            self._holders = with_room(self._holders, len(self.keys))
            self._holders[rows] += 1

    def close(self) -> None:
        """Work out `lacks`: the negated score that any network without the class has on it."""
        nothing = np.zeros(len(self.keys), np.int64)
        self.lacks: Floats = -self._scores.scores(nothing, self._replicates, slice(len(nothing)))
        falling = np.argsort(-self.lacks)
        self._falling_lacks, self._ranks = self.lacks[falling], np.argsort(falling)
        self.tally = NullTally(nothing) if self._tallied else None

    def score(self, number: int, keys: Int32s, counts: Int64s, excess: Tail, lack: Tail) -> None:
        rows = self.keys.number(keys)
        scores = self._scores.scores(counts, self._replicates, rows)
        excess.add(number, scores)
        lack.add(number, -scores)
        # Of the classes that it lacks too, the first in rank is among the first len(rows) + 1.
        held = np.zeros(len(rows) + 2, bool)
        held[np.minimum(self._ranks[rows], len(rows) + 1)] = True
        if (first := held.argmin()) < len(self.keys):
            lack.add_greatest(number, self._falling_lacks[first])
        if number == 0:
            lack.add_to_pool(self.lacks, self._replicates - self._holders[: len(self.keys)])
        if self.tally is not None:
            every_count = np.zeros(len(self.keys), np.int64)
            every_count[rows] = counts
            self.tally.add(every_count)


class Dealt:
    """Absent classes in scratch files, for when one `Share` cannot hold them."""

    def __init__(self, width: int, scratch: Scratch, stack: ExitStack, depth: int = 0) -> None:
        self._width, self._scratch, self._depth = width, scratch, depth
        self._files = [stack.enter_context(scratch()) for _ in range(_SHARES)]
        self._weights = np.random.PCG64(depth).random_raw(width)
        self._replicates = 0

    def add(self, keys: Int32s, counts: Int64s) -> None:
        self._replicates += 1
        shares = ((keys.astype(np.uint64) @ self._weights) >> np.uint64(48)) % _SHARES
        for share, file in enumerate(self._files):
            rows = np.flatnonzero(shares == share)
            np.save(file, keys[rows])
            np.save(file, counts[rows])

    def shares(self, *, tallied: bool) -> Iterator[tuple[Share, Iterator[tuple[Int32s, Int64s]]]]:
        """Each closed share, with a pass over the replicates for scoring it."""
        for file in self._files:
            share = Share(self._width, self._replicates, tallied=tallied)
            for replicate in self._read(file):
                share.add(*replicate)
            if not share.is_overfull:
                share.close()
                yield share, self._read(file)
                continue
            del share
            with ExitStack() as stack:
                deeper = Dealt(self._width, self._scratch, stack, self._depth + 1)
                for replicate in self._read(file):
                    deeper.add(*replicate)
                yield from deeper.shares(tallied=tallied)

    def _read(self, file: IO[bytes]) -> Iterator[tuple[Int32s, Int64s]]:
        file.seek(0)
        for _ in range(self._replicates):
            yield np.load(file), np.load(file)
