"""The test of groups that have nothing to adjust for: ranks, under permuted groups.

For each class the units are ranked by their score, and the statistic is the spread of the groups'
rank sums. That is Wilcoxon's rank-sum test for two groups, Kruskal and Wallis's for more, and the
signed-rank test for pairs. A unit that has no score for a class has no say in it.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.stats import rankdata

from motiflow.arrays import Floats, Int64s
from motiflow.samples.design import Design

DECIMALS = 12  # scores that differ by rounding alone are ties
_TIE = 1e-9


class RankTest:
    def __init__(self, design: Design, scores: Floats) -> None:
        """`scores` has a row for each sample, and NaN where there is none."""
        self.ranks = _ranks(design.unit_means(scores), design)
        self._scored = (~np.isnan(self.ranks)).astype(np.float32)
        self._filled = np.nan_to_num(self.ranks)
        self.own = self.permuted(design.assignment[None])[:, 0]

    def permuted(self, assignments: NDArray[np.integer]) -> Floats:
        """[class, assignment]: the sum of squares between the groups, as in Kruskal's H."""
        between = np.zeros((self.ranks.shape[1], len(assignments)))
        for group in np.unique(assignments[0]):
            member = (assignments == group).T
            between += np.square(self._filled.T @ member) / np.maximum(self._scored.T @ member, 1)
        between[between < _TIE**2] = 0
        return between


def _ranks(scores: Floats, design: Design) -> Floats:
    """Centred within strata, and scaled to a variance of 1. NaN where a unit has no say."""
    scale = np.maximum(np.nan_to_num(np.abs(scores)).max(axis=0), np.finfo(float).tiny)
    paired, ranks = design.is_paired, np.zeros(scores.shape)
    if not paired.all():
        ranked, count = _ranked(scores[~paired] / scale)
        ranks[~paired] = ranked / (count + 1)
    if paired.any():
        within = np.round(design.centred(scores)[paired] / scale, DECIMALS)
        ranked, count = _ranked(np.abs(within))
        # A pair has two equal deviations, so the half makes their rank twice that of the pair.
        ranks[paired] = np.sign(within) * (ranked + 0.5) / (2 * count + 2)
    ranks = design.centred(ranks)
    scored = ~np.isnan(ranks)
    freedom = scored.sum(axis=0) - sum(scored[rows].any(axis=0) for rows in design.strata)
    spread = np.sqrt(np.nansum(np.square(ranks), axis=0) / np.maximum(freedom, 1))
    return ranks / np.where(spread > _TIE, spread, np.inf)


def _ranked(values: Floats) -> tuple[Floats, Int64s]:
    """The ranks within each column, which pass over NaN, and how many there are."""
    missing = np.isnan(values)
    ranks = rankdata(np.where(missing, np.inf, np.round(values, DECIMALS)), axis=0)
    return np.where(missing, np.nan, ranks), len(values) - missing.sum(axis=0)
