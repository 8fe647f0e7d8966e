"""The test of every other design: least squares, under permuted residuals.

A class's scores are regressed on the covariates, and the residuals trade places within strata
(Freedman and Lane 1983), or without a variable change their signs. The statistic is how much of
them the variable then explains. Each class has its own scored units and may have its own
covariates, so the fits are arrays of [class, column, unit], with 0 for a unit without a score.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Bools, Floats, Int32s
from motiflow.jit import lean_kernel
from motiflow.samples.cox import log_hazard_ratios
from motiflow.samples.design import Design

_NOTHING_LEFT = 1e-9  # of a column's length
_ALL_BUT = 1e-12  # a perfect fit must have a finite statistic


class Regression:
    def __init__(
        self, design: Design, scores: Floats, nuisances: Mapping[str, Floats] | None = None
    ) -> None:
        """`scores` and each of the classes' own `nuisances` have a row for each sample."""
        self._design, nuisances = design, nuisances or {}
        self._scores = design.unit_means(scores)
        given = [column[:, None] for column in design.covariates.T] + list(nuisances.values())
        # A subject's covariates are those of the samples that its score comes from.
        self._covariates = [design.unit_means(np.where(np.isnan(scores), np.nan, c)) for c in given]
        variable = [np.where(np.isnan(self._scores), np.nan, x[:, None]) for x in design.variable.T]
        # Without a variable the question is about 0: the score of a class whose parts are at
        # chance, in a subject who is average in all else.
        has_level = design.kind != "enriched"
        names = [""] * design.covariates.shape[1] + list(nuisances)
        others: list[Floats] = []
        for name, column in zip(names, self._covariates, strict=True):
            others.append(_unit(self._left(column, others, has_level or name != "parts")))
        self.variable = np.stack([self._left(x, others, has_level) for x in variable], axis=1)
        own: list[Floats] = []
        for column in variable:
            own.append(_unit(self._left(column, others + own, has_level)))
        self.residuals = self._left(self._scores, others, has_level)
        self._bases, self._width = np.stack(own + others, axis=1), len(own)
        self.scored = np.ascontiguousarray(~np.isnan(design.centred(self._scores)).T)
        self.contrasts = np.count_nonzero(self._bases[:, : len(own)].any(axis=2), axis=1)
        self.freedom = self.scored.sum(axis=1) - np.count_nonzero(self._bases.any(axis=2), axis=1)
        if has_level:
            self.freedom -= sum(self.scored[:, rows].any(axis=1) for rows in design.strata)
        self._unit_residuals = _unit(self.residuals)
        unmoved = np.arange(len(design.units))[None]
        self.own = self.permuted(unmoved, np.ones_like(unmoved))[:, 0]

    def slopes(self) -> Floats:
        """[class, column of the variable]"""
        normal = np.linalg.pinv(self.variable @ self.variable.mT, _NOTHING_LEFT, hermitian=True)
        return (normal @ self.variable @ self.residuals[:, :, None])[:, :, 0]

    def effects(self) -> Floats:
        """Likewise, as a user reads them: for survival the log hazard ratio of the score."""
        if self._design.kind != "survival":
            return self.slopes()
        columns = np.nan_to_num(np.stack([c.T for c in (self._scores, *self._covariates)], axis=1))
        return log_hazard_ratios(self._design.risk_sets, columns, self.scored)[:, :1]

    def permuted(self, orders: NDArray[np.integer], signs: NDArray[np.integer]) -> Floats:
        """[class, permutation]: the likelihood ratio, with Bartlett's correction.

        That is a chi-square of the same p-value as t or F, so that classes with few scored
        subjects and with many can be pooled. Without a variable, only enrichment counts.
        """
        sources = np.ascontiguousarray(orders.T, np.int32)
        targets = np.ascontiguousarray(np.argsort(orders, axis=1).T, np.int32)
        shares = np.empty((len(self.scored), len(orders)))
        _explain(
            self._unit_residuals,
            self._bases,
            self.scored,
            self._width,
            self._design.kind == "enriched",
            np.stack([sources, targets, sources, targets]),
            np.ascontiguousarray(signs.T, float),
            np.empty((1 + self._bases.shape[1], len(orders))),
            shares,
        )
        weights = np.where(self.freedom > 0, self.freedom + self.contrasts / 2 - 1, 0)
        statistics = np.copysign(shares, -1)
        np.log1p(statistics, out=statistics)
        statistics *= weights[:, None]
        return np.copysign(statistics, shares, out=statistics)

    def _left(self, column: Floats, basis: Sequence[Floats], centre: bool) -> Floats:
        """[class, unit]: what the strata and an orthonormal basis leave of a column."""
        left = np.nan_to_num(self._design.centred(column) if centre else column).T.copy()
        for _ in range(2):  # once more, for what rounding left
            for direction in basis:
                left -= direction * np.vecdot(direction, left)[:, None]
        whole = np.nansum(np.square(column), axis=0)
        left[np.vecdot(left, left) <= _NOTHING_LEFT**2 * whole] = 0
        return left


def _unit(rows: Floats) -> Floats:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return rows / np.where(lengths > 0, lengths, 1)


@lean_kernel
def _explain(
    residuals: Floats,
    bases: Floats,
    scored: Bools,
    width: int,
    is_signed: bool,
    orders: Int32s,
    signs: Floats,
    scratch: Floats,
    shares: Floats,
) -> None:
    """The share that the first `width` bases explain, of what the others leave of the residuals.

    `orders[0]` has the source of each unit in each permutation, and `orders[1]` the inverse. The
    other two are room for their copies. Units without a score are cut out of the cycles, which
    leaves a uniform permutation of the rest that is as like the other classes' as can be.
    """
    classes, columns, units = bases.shape
    count = shares.shape[1]
    sources, targets, moved = orders[2], orders[3], scratch[columns]
    for row in range(classes):
        for side in range(2):
            for unit in range(units):
                given, copy = orders[side, unit], orders[side + 2, unit]
                for draw in range(count):
                    copy[draw] = given[draw]
        for unit in range(units):
            if not scored[row, unit]:
                for draw in range(np.uint64(count)):
                    source, target = np.uint32(sources[unit, draw]), np.uint32(targets[unit, draw])
                    sources[target, draw], targets[source, draw] = source, target
        for column in range(columns):
            for draw in range(count):
                scratch[column, draw] = 0
        for unit in range(units):
            if scored[row, unit]:
                for draw in range(count):
                    moved[draw] = residuals[row, np.uint32(sources[unit, draw])] * signs[unit, draw]
                for column in range(columns):
                    weight, sums = bases[row, column, unit], scratch[column]
                    for draw in range(count):
                        sums[draw] += weight * moved[draw]
        explained, left = shares[row], moved
        for draw in range(count):
            explained[draw], left[draw] = 0, 1
        for column in range(columns):
            total, sign = (explained, 1) if column < width else (left, -1)
            sums = scratch[column]
            for draw in range(count):
                total[draw] += sign * sums[draw] * sums[draw]
        for draw in range(count):
            share = min(explained[draw] / max(left[draw], _ALL_BUT), 1 - _ALL_BUT)
            share *= explained[draw] >= _ALL_BUT
            explained[draw] = -share if is_signed & (scratch[0, draw] < 0) else share
