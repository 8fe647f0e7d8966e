"""The statistics of each class by itself, and the scores and tests that pool all classes.

Scores treat the network and its r random networks alike: each of the r + 1 is scored against the
other r, on every class that occurs in any of them. Under the null model they are then exchangeable.
Scoring on the network's classes alone would not do: those were chosen for being in the network, and
a replicate's own rarities would be lost.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Floats, Int32s, Int64s

Columns = dict[str, NDArray[Any]]  # NaN stands for a value that there is not
Rows = slice | Int32s
_ALL = slice(None)

# Scores that differ by rounding alone are ties, and ties count against the motif.
_TIE = 1e-9


class NullTally:
    """Running statistics of each class. Add replicates in order, so that rounding is repeatable."""

    def __init__(self, observed: Int64s) -> None:
        self.observed = observed
        self.replicates = 0
        self._reaching = np.zeros(len(observed), np.int64)
        self._within = np.zeros(len(observed), np.int64)
        # Sums are of integer differences from the first replicate. Those of the counts themselves
        # would lose a spread of 1 beside a mean of 10^15.
        self._first = observed
        self._sums = np.zeros(len(observed))
        self._squares = np.zeros(len(observed))

    def add(self, counts: Int64s) -> None:
        if not self.replicates:
            self._first = counts.copy()
        self.replicates += 1
        self._reaching += counts >= self.observed
        self._within += counts <= self.observed
        differences = (counts - self._first).astype(np.float64)
        self._sums += differences
        self._squares += differences * differences

    def mean(self) -> Floats:
        # Dividing last gives the correctly rounded mean of small counts.
        return (self._first * float(self.replicates) + self._sums) / self.replicates

    def spread(self) -> Floats:
        """The sample standard deviation, or 0 for a single replicate."""
        scatter = self._squares - self._sums * self._sums / self.replicates
        return np.sqrt(np.maximum(scatter, 0) / max(self.replicates - 1, 1))

    def z_scores(self) -> Floats:
        """NaN where the spread is 0."""
        excess = (self.observed - self._first) - self._sums / self.replicates
        return _quotient(excess, self.spread())

    def columns(self) -> Columns:
        return {
            "null_mean": self.mean(),
            "null_sd": self.spread(),
            "z_score": self.z_scores(),
            "p_value": (self._reaching + 1) / (self.replicates + 1),
            "p_under": (self._within + 1) / (self.replicates + 1),
            "replicates_reaching": self._reaching,
            "ratio": _quotient(self.observed, self.mean()),
        }


def benjamini_hochberg(p_values: Floats) -> Floats:
    # SciPy has this too, but importing scipy.stats takes longer than most aggregations.
    falling = np.argsort(p_values)[::-1]
    factors = len(p_values) / np.arange(len(p_values), 0, -1)
    q_values = np.empty_like(p_values)
    q_values[falling] = np.minimum.accumulate(p_values[falling] * factors)
    return q_values


def _quotient(above: Floats | Int64s, below: Floats) -> Floats:
    """NaN where `below` is 0."""
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)


class Scores:
    """Takes two passes over the replicates: `add` each, then ask for the `scores` of each.

    A score is a z-score of square roots, which shortens the long tail of small counts. Its variance
    has a floor that fades as a class grows common: x occurrences of a class that no other network
    has score sqrt(x), so that a stray one or two cannot outrank everything else.
    """

    def __init__(self, observed: Int64s) -> None:
        self._observed = observed
        self._roots = np.sqrt(observed)
        # Roots are summed as differences from the network's, which so adds nothing itself.
        self._sums = np.zeros(len(observed))
        self._squares = np.zeros(len(observed))

    def extend(self, classes: int) -> None:
        """Make room for this many classes. New ones had count 0 in every network so far."""
        if classes > len(self._observed):
            more = (0, max(classes - len(self._observed), classes // 4))
            self._observed, self._roots = np.pad(self._observed, more), np.pad(self._roots, more)
            self._sums, self._squares = np.pad(self._sums, more), np.pad(self._squares, more)

    def add(self, counts: Int64s, rows: Rows = _ALL) -> None:
        """Add one replicate. Only classes that the network lacks may be left out of `rows`."""
        differences = self._differences(counts, rows)
        self._sums[rows] += differences
        self._squares[rows] += differences * differences

    def scores(self, counts: Int64s, replicates: int, rows: Rows = _ALL) -> Floats:
        """Score the network, or a replicate that was added, against all the others."""
        differences = self._differences(counts, rows)
        mean = (self._sums[rows] - differences) / replicates
        variance = (self._squares[rows] - differences * differences) / replicates - mean * mean
        floor = 1 / (1 + (self._roots[rows] + mean) ** 2)
        return (differences - mean) / np.sqrt(np.maximum(variance, 0) + floor)

    def _differences(self, counts: Int64s, rows: Rows) -> Floats:
        # Subtracting counts and not roots stays exact for huge counts.
        roots = np.sqrt(counts) + self._roots[rows]
        return (counts - self._observed[rows]) / np.maximum(roots, 1)


class Tail:
    """The positive scores of all networks, pooled. Give negated scores to test for a lack.

    It holds each replicate's greatest score, and a histogram cut at the network's own scores.
    """

    def __init__(self, replicates: int, own: Floats, times: Int64s | None = None) -> None:
        """`own` are the network's scores, each of `times` classes or else of one."""
        self._thresholds = np.unique(own[own > 0])
        self._cuts = _lowered(self._thresholds)
        self._greatest = np.zeros(replicates)
        self._histogram = np.zeros(len(self._cuts) + 1, np.int64)
        self.add_to_pool(own, 1 if times is None else times)
        self._own = self._reaching()

    def add(self, number: int, scores: Floats) -> None:
        """Add scores of one replicate."""
        ascending = np.sort(scores[scores > 0])  # sorted, they are placed several times faster
        if len(ascending):
            self.add_greatest(number, ascending[-1])
            self.add_to_pool(ascending, 1)

    def add_greatest(self, number: int, score: float) -> None:
        self._greatest[number] = max(self._greatest[number], score)

    def add_to_pool(self, scores: Floats, times: Int64s | int) -> None:
        np.add.at(self._histogram, np.searchsorted(self._cuts, scores, "right"), times)

    def p_family(self, own: Floats) -> Floats:
        """The share of all networks whose greatest score reaches each (Westfall and Young)."""
        below = np.searchsorted(np.sort(self._greatest), _lowered(own))
        return (len(self._greatest) - below + 1) / (len(self._greatest) + 1)

    def fdr(self, own: Floats) -> Floats:
        """The least false discovery rate of a threshold that admits each of the network's scores.

        That rate is the mean number of scores that reach it in a network, over the network's own.
        """
        rates = self._reaching() / ((len(self._greatest) + 1) * self._own)
        least = np.minimum.accumulate(np.concatenate([[1.0], rates]))
        return least[np.searchsorted(self._thresholds, own, "right")]

    def _reaching(self) -> Int64s:
        return np.cumsum(self._histogram[::-1])[::-1][1:]


def _lowered(scores: Floats) -> Floats:
    return scores - _TIE * np.abs(scores)
