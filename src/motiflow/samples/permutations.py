"""From a statistic to p-values and false discovery rates, over all classes and sizes together.

Every class meets the same permutations. Under `match_density` the study's own statistic is the mean
over the thinnings, and each permutation meets one thinning. A mean varies less than what it is
compared with, so this errs on the side of caution. A test of mean scores would not: they vary less
in dense samples than in the sparsest, which is not thinned.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.samples.ranks import RankTest
from motiflow.samples.regression import Regression
from motiflow.statistics.scores import Tail

_TIE = 1e-9  # statistics that differ by rounding alone are ties, and ties count against the motif
_CLASSES_AT_ONCE, _PERMUTATIONS_AT_ONCE = 2048, 250  # rows of 256 would collide in the cache


class Significance(NamedTuple):
    statistic: Floats
    p_value: Floats
    fdr: Floats
    p_family: Floats


def in_chunks(columns: Int64s) -> list[Int64s]:
    return np.split(columns, np.arange(_CLASSES_AT_ONCE, len(columns), _CLASSES_AT_ONCE))


def significance(
    tests_of: Callable[[Int64s], Sequence[RankTest | Regression]],
    columns: Int64s,
    others: Sequence[NDArray[Any]],
    pooled: Bools | None = None,
) -> Significance:
    """`tests_of` some columns gives a test for each thinning, whose `permuted` takes `others`.

    Classes that are not `pooled` get a p-value, but take no part in the rates, and theirs are 1.
    """
    count, chunks = len(others[0]), in_chunks(np.arange(len(columns)))
    own = np.concatenate([np.mean([t.own for t in tests_of(columns[c])], axis=0) for c in chunks])
    pooled = np.ones(len(own), bool) if pooled is None else pooled
    least, reaching = own - _TIE * np.abs(own), np.ones(len(own))
    entered = np.where(pooled, own, 0)
    tail, greatest = Tail(count, entered), np.zeros(count)
    levels = np.unique(entered[entered > 0])
    cuts, past_cuts = levels * (1 - _TIE), np.zeros(len(levels), np.int64)
    for rows in chunks:
        tests = tests_of(columns[rows])
        for test, draws in zip(tests, np.array_split(np.arange(count), len(tests)), strict=True):
            for first in range(0, len(draws), _PERMUTATIONS_AT_ONCE):
                block = draws[first : first + _PERMUTATIONS_AT_ONCE]
                permuted = test.permuted(*(each[block] for each in others))
                reaching[rows] += np.count_nonzero(permuted >= least[rows, None], axis=1)
                permuted[~pooled[rows]] = 0
                greatest[block] = np.maximum(greatest[block], permuted.max(axis=0, initial=0))
                ascending = permuted.reshape(-1)
                ascending.sort()
                past_cuts += len(ascending) - np.searchsorted(ascending, cuts)
    tail.add_to_pool(levels, -np.diff(past_cuts, append=0))
    for draw, statistic in enumerate(greatest):
        tail.add_greatest(draw, statistic)
    p_values = reaching / (count + 1)
    return Significance(
        own, p_values, np.maximum(tail.fdr(entered), p_values), tail.p_family(entered)
    )
