"""A family of tests against one kind of random network, in memory that does not grow with them.

A family is the classes of one size, their shapes, their sets of labels, or some given patterns.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Floats, Int32s, Int64s
from motiflow.statistics.absent import Dealt, Scratch, Share
from motiflow.statistics.scores import Columns, NullTally, Scores, Tail, benjamini_hochberg
from motiflow.statistics.settings import ADJUSTED


class Counted(NamedTuple):
    """One random network's counts of a family."""

    counts: Int64s  # aligned with the network's own
    absent_keys: Int32s  # a row for each member that the network lacks
    absent_counts: Int64s


Pass = Callable[[int, Counted], None]  # takes each random network in turn, with its number


class FamilyTest:
    """Feed every random network to each of `passes()`, and then read the attributes."""

    def __init__(
        self, observed: Int64s, key_width: int, replicates: int, *, list_absent: bool
    ) -> None:
        self.columns: Columns = {}
        self.absent_count = 0
        self.absent_keys = np.zeros((0, key_width), np.int32)  # these two with `list_absent`
        self.absent_columns: Columns = {}
        self._observed, self._width, self._replicates = observed, key_width, replicates
        self._list_absent = list_absent

    def single_pass(self) -> Iterator[Pass]:
        """Enough where the columns of `ADJUSTED` and the absent members are not wanted."""
        tally = NullTally(self._observed)
        yield lambda _, counted: tally.add(counted.counts)
        self.columns = tally.columns() | dict.fromkeys(
            ADJUSTED, np.full(len(tally.observed), np.nan)
        )

    def passes(self, scratch: Scratch) -> Iterator[Pass]:
        """A score needs the sums over all networks, so it takes a second pass."""
        tally, scores = NullTally(self._observed), Scores(self._observed)
        share = Share(self._width, self._replicates, tallied=self._list_absent)

        def add(_: int, counted: Counted) -> None:
            tally.add(counted.counts)
            scores.add(counted.counts)
            share.add(counted.absent_keys, counted.absent_counts)

        yield add
        with ExitStack() as stack:
            dealt = Dealt(self._width, scratch, stack) if share.is_overfull else None
            if dealt:
                share = Share(self._width, self._replicates, tallied=self._list_absent)
                yield lambda _, counted: dealt.add(counted.absent_keys, counted.absent_counts)
            share.close()
            own = scores.scores(self._observed, self._replicates)
            on_file = (each.lacks for each, _ in dealt.shares(tallied=False)) if dealt else iter([])
            excess, lack = self._tails(own, share.lacks, on_file)

            def score(number: int, counted: Counted) -> None:
                theirs = scores.scores(counted.counts, self._replicates)
                excess.add(number, theirs)
                lack.add(number, -theirs)
                if not dealt and (len(share.keys) or self._list_absent):
                    share.score(number, counted.absent_keys, counted.absent_counts, excess, lack)

            yield score
            listed = [self._noted(share)]
            for each, replicates in dealt.shares(tallied=self._list_absent) if dealt else ():
                for number, (keys, counts) in enumerate(replicates):
                    each.score(number, keys, counts, excess, lack)
                listed.append(self._noted(each))
        self.columns = _adjusted(tally.columns(), own, excess, lack)
        if self._list_absent:
            self._list([each for each in listed if each], excess, lack)

    def _tails(self, own: Floats, lacks: Floats, on_file: Iterator[Floats]) -> tuple[Tail, Tail]:
        # Absent classes are many but their scores few, so each score is held once.
        parts = [np.unique(part, return_counts=True) for part in (-own, lacks)]
        parts += (np.unique(part, return_counts=True) for part in on_file)
        lacks, times = map(np.concatenate, zip(*parts, strict=True))
        return Tail(self._replicates, own), Tail(self._replicates, lacks, times)

    def _noted(self, share: Share) -> tuple[Int32s, Floats, Columns] | None:
        self.absent_count += len(share.keys)
        return (share.keys.rows, share.lacks, share.tally.columns()) if share.tally else None

    def _list(self, shares: list[tuple[Int32s, Floats, Columns]], excess: Tail, lack: Tail) -> None:
        keys, lacks, tallies = zip(*shares, strict=True)
        columns = {name: np.concatenate([each[name] for each in tallies]) for name in tallies[0]}
        self.absent_keys = np.concatenate(keys)
        self.absent_columns = _adjusted(columns, -np.concatenate(lacks), excess, lack)


def _adjusted(columns: Columns, own: Floats, excess: Tail, lack: Tail) -> Columns:
    return columns | {
        "q_value": benjamini_hochberg(columns["p_value"]),
        "p_family": np.maximum(excess.p_family(own), columns["p_value"]),
        "p_family_under": np.maximum(lack.p_family(-own), columns["p_under"]),
        "fdr": excess.fdr(own),
        "fdr_under": lack.fdr(-own),
    }
