"""P-values without replicates: non-induced counts against the expected-degree model.

Occurrences come in clumps, since they share edges. So the tail is that of a Polya-Aeppli
distribution, a Poisson number of clumps of geometric size, with the count's mean and variance.
"""

import logging
import sys
from collections.abc import Iterable, Mapping, Sequence
from math import sqrt

import numpy as np
from scipy.special import betaincc, gammaln

from motiflow.arrays import Floats, Int64s, to_arrow
from motiflow.errors import listing
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.nulls.expected_degree import ExpectedDegrees
from motiflow.statistics.compare import ArrowColumns
from motiflow.statistics.count_moments import count_moments, fitted_pattern

logger = logging.getLogger(__name__)

_MOST_SURPLUS = 0.02  # of the mean
# Beyond this many standard deviations and clumps more, a Poisson probability rounds to 0.
_REACH_IN_SD, _REACH_IN_CLUMPS = 40, 500


class AnalyticTest:
    """Making one refuses the patterns that it cannot test, before anyone counts them."""

    def __init__(self, network: Network, given: Mapping[Pattern, str]) -> None:
        self._model, self._names = ExpectedDegrees(network), list(given.values())
        self._patterns = [fitted_pattern(self._model, pattern) for pattern in given]

    def statistics(self, observed: Int64s) -> tuple[ArrowColumns, list[str]]:
        """The columns for patterns with these counts, and the warnings, which are logged too."""
        moments = [count_moments(self._model, pattern) for pattern in self._patterns]
        tails = [
            polya_aeppli_tail(count, each.mean, each.variance)
            for count, each in zip(observed.tolist(), moments, strict=True)
        ]
        means, variances, surpluses = np.array(moments, np.float64).reshape(-1, 3).T
        columns = {
            "analytic_mean": to_arrow(means),
            "analytic_sd": to_arrow(np.sqrt(variances)),
            "analytic_p": to_arrow(np.array(tails, np.float64)),
        }
        warnings = [*self._hub_warning(surpluses), *self._mutual_warning(), *self._space_warning()]
        for warning in warnings:
            logger.warning(warning)
        return columns, warnings

    def _hub_warning(self, surpluses: Floats) -> list[str]:
        if not np.any(surpluses > _MOST_SURPLUS):
            return []
        return [
            "Hubs break the expected-degree model, which gives some pairs of them a probability "
            f"above 1 of being linked. That makes up to {surpluses.max():.0%} of analytic_mean for "
            f"{self._those(surpluses > _MOST_SURPLUS)}, so a motif can be missed. "
            "Replicates have no such fault."
        ]

    def _mutual_warning(self) -> list[str]:
        mutual = [_has_mutual_pair(pattern.edges) for pattern in self._patterns]
        if not any(mutual):
            return []
        return [
            "The expected-degree model does not keep the number of mutual pairs, so "
            f"{self._those(mutual)} can get a small analytic_p merely for holding one. "
            "Replicates keep that number."
        ]

    def _space_warning(self) -> list[str]:
        if self._model.network.positions is None:
            return []
        return [
            "The expected-degree model ignores where the points lie, so nearness alone gives a "
            "small analytic_p to any pattern with a cycle. Test against replicates, which allow "
            "for that."
        ]

    def _those(self, chosen: Iterable[object]) -> str:
        return listing(name for name, mark in zip(self._names, chosen, strict=True) if mark)


def _has_mutual_pair(edges: Sequence[tuple[int, int, object]]) -> bool:
    return len({frozenset(edge[:2]) for edge in edges}) < len(edges)


def polya_aeppli_tail(count: int, mean: float, variance: float) -> float:
    """The probability of at least `count`, never quite 0. It is Poisson where variance <= mean.

    Each occurrence ends its clump with one probability. The count is reached if, of its first
    `count - 1` occurrences, fewer end a clump than there are clumps.
    """
    if count <= 0:
        return 1.0
    if mean <= 0:
        return sys.float_info.min
    ending = min(2 * mean / (variance + mean), 1)
    expected = ending * mean
    reach = _REACH_IN_SD * sqrt(expected) + _REACH_IN_CLUMPS
    clumps = np.arange(max(int(expected - reach), 1), int(expected + reach), dtype=np.float64)
    chances = np.exp(clumps * np.log(expected) - expected - gammaln(clumps + 1))
    reached, too_few = np.ones(len(clumps)), clumps < count
    reached[too_few] = betaincc(clumps[too_few], count - clumps[too_few], ending)
    return float(np.clip(np.sum(chances * reached), sys.float_info.min, 1))
