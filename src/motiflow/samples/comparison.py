"""Which classes go with a study's variable, and which of them still do once they are adjusted.

The plain test takes the sheet's covariates. The adjusted one adds the class's own `Nuisances`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.samples.cautions import cautions
from motiflow.samples.density import Makeup
from motiflow.samples.design import Design
from motiflow.samples.nuisances import Nuisances
from motiflow.samples.permutations import Significance, in_chunks, significance
from motiflow.samples.ranks import DECIMALS, RankTest
from motiflow.samples.regression import Regression
from motiflow.samples.settings import StudySettings
from motiflow.samples.table import MotifTable

# The adjusted test needs this many subjects more than it has terms.
LEAST_FREEDOM = 3
# A nuisance that predicts this share of the variable's variance cannot be told from it.
SEPARATING = 0.8
# A nuisance accounts for a finding if it takes this share of what the variable explained.
_ACCOUNTING = 0.25
# Abundance and density change the parts too, so they are named unless the parts do far better.
_PARTS_HANDICAP = 0.25

Columns = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Study:
    design: Design
    table: MotifTable
    settings: StudySettings
    comparison: pa.Table  # the tested classes, strongest first
    columns: Int64s  # of `table`, for each row of `comparison`
    permutations: int  # of the plain test, the true order among them
    makeups: Sequence[Makeup]
    nuisances: Nuisances | None
    doubts: Sequence[str]  # of reading

    @cached_property
    def warnings(self) -> list[str]:
        return [*self.doubts, *cautions(self)]

    @cached_property
    def is_finding(self) -> Bools:
        return self.column("fdr") <= self.settings.fdr

    @cached_property
    def survives(self) -> Bools:
        """The findings that pass the adjusted test too, in the same direction."""
        adjusted = self.column("adjusted_effect")
        agrees = adjusted * (1 if self.design.groups else self.column("effect")) > 0
        return self.is_finding & agrees & (self.column("adjusted_fdr") <= self.settings.fdr)

    @property
    def finding_count(self) -> int:
        return int(self.is_finding.sum())

    @property
    def has_enough_subjects(self) -> bool:
        """Whether the clearest result that the design allows would be a finding."""
        return self.finding_count > 0 or self.design.least_p <= self.settings.fdr

    @property
    def is_exact(self) -> bool:
        return self.design.is_exact(self.permutations)

    def column(self, name: str) -> Any:
        """Of `comparison`, with NaN for a missing number."""
        return self.comparison[name].to_numpy()

    def scores(self, columns: Int64s) -> Floats:
        return self.table.scores(self.settings.score, columns)


def compare(
    counted: MotifTable,
    design: Design,
    settings: StudySettings,
    makeups: Sequence[Makeup] = (),
    doubts: Sequence[str] = (),
) -> Study:
    """`counted` has the parts' sizes too. Without the samples' `makeups`, nothing is adjusted."""
    table = counted.of_sizes(settings.sizes)
    nuisances = Nuisances(counted, makeups, settings.sizes, settings.score) if makeups else None
    tests = _Tests(table, design, settings)
    columns = tests.common_enough()
    plain, permutations = tests.plain(columns)
    found = _joined([tests.effects(chunk) for chunk in in_chunks(columns)])
    kept = found.pop("can_compare")
    columns, plain = columns[kept], Significance(*(each[kept] for each in plain))
    found = {name: values[kept] for name, values in found.items()}
    levels = {name: found.pop(name) for name in list(found) if name.startswith(("mean", "n"))}
    found |= {"p_value": plain.p_value, "fdr": plain.fdr, "p_family": plain.p_family} | levels
    found |= tests.adjusted(columns, found, nuisances)
    strength = np.round(plain.statistic, DECIMALS - 3)
    order = np.lexsort([-found["effect"], -strength, plain.fdr])

    def study_with(found: Columns) -> Study:
        comparison = table.classes.take(columns[order])
        for name, values in found.items():
            comparison = comparison.append_column(name, _arrow(name, values[order], design))
        results = comparison, columns[order], permutations
        return Study(design, table, settings, *results, makeups, nuisances, doubts)

    study = study_with(found)
    found["tracks"][order[~study.is_finding | study.survives]] = None
    return study_with(found)


class _Tests:
    def __init__(self, table: MotifTable, design: Design, settings: StudySettings) -> None:
        self._table, self._design, self._score = table, design, settings.score
        self._drawing = settings.permutations, settings.seed

    def common_enough(self) -> Int64s:
        """The classes that occur, and have a score, in half the units of the smallest group.

        Without groups it is half of all. The choice does not see who has which value.
        """
        table, design = self._table, self._design
        smallest = np.bincount(design.assignment).min() if design.groups else len(design.units)
        enough = min(max(2, smallest / 2), len(design.units))
        occurs = 2 * np.sum([draw.counts > 0 for draw in table.draws], axis=0) >= len(table.draws)
        columns = np.flatnonzero(occurs.sum(axis=0) >= enough)  # far fewer
        in_units = design.unit_means(occurs[:, columns].astype(np.float32)) >= 0.5
        columns = columns[in_units.sum(axis=0) >= enough]
        scored = design.unit_means(table.has_score(self._score, columns).astype(np.float32)) > 0
        return columns[scored.sum(axis=0) >= enough]

    def plain(self, columns: Int64s) -> tuple[Significance, int]:
        design = self._design
        test = RankTest if design.is_ranked else Regression
        others = (design.other_assignments(*self._drawing),) if design.is_ranked else self._orders
        found = significance(
            lambda some: [test(design, scores) for scores in self._draws(some)], columns, others
        )
        is_classic = design.is_ranked and not self._table.thinned
        return found if is_classic else self._floored(found), len(others[0]) + 1

    def effects(self, columns: Int64s) -> Columns:
        """The size and direction of each effect, and the scores' means. Groups are codes."""
        design, samples = self._design, self._table.scores(self._score, columns)
        scores = design.unit_means(samples)
        if design.is_ranked:
            ranks = RankTest(design, samples).ranks
            scores = np.where(np.isnan(ranks), np.nan, scores)
            ranked = np.round(design.group_effects(ranks), DECIMALS - 3)
            # With scores in one group alone there is nothing to compare.
            can_compare = np.count_nonzero(design.group_sizes(ranks), axis=0) > 1
            return self._by_group(scores, ranked, design.group_effects(scores), can_compare)
        fit = Regression(design, samples)
        if design.kind != "enriched":
            scores = np.where(fit.scored.T, scores, np.nan)
        sizes = np.count_nonzero(~np.isnan(scores), axis=0)
        means = np.nansum(scores, axis=0) / np.maximum(sizes, 1)
        # A design that no result could pass still shows what its samples have.
        can_compare = (fit.contrasts > 0) & (fit.freedom > 0) | (design.least_p >= 0.5) & (
            sizes > 0
        )
        if design.groups:
            levels = np.where(design.group_sizes(scores) > 0, _levels(fit), np.nan)
            can_compare &= np.count_nonzero(design.group_sizes(scores), axis=0) > 1
            return self._by_group(scores, levels, levels, can_compare)
        effect = means if design.kind == "enriched" else fit.effects()[:, 0]
        return {"can_compare": can_compare, "effect": effect, "mean": means, "n": sizes}

    def adjusted(self, columns: Int64s, plain: Columns, nuisances: Nuisances | None) -> Columns:
        count = len(columns)
        found: Columns = {name: np.full(count, np.nan) for name in _ADJUSTED}
        found |= {"tracks": np.full(count, None), "separated": np.zeros(count, bool)}
        if nuisances is None or not count:
            return found
        fitted = _joined([self._fitted(chunk, nuisances) for chunk in in_chunks(columns)])
        found |= {"tracks": fitted["tracks"], "separated": fitted["separated"]}
        rows = np.flatnonzero(fitted["freedom"] >= LEAST_FREEDOM)
        if self._design.groups:
            higher, lower = (fitted["levels"][rows, plain[side][rows]] for side in _SIDES)
            found["adjusted_effect"][rows] = higher - lower
        else:
            found["adjusted_effect"][rows] = fitted["effect"][rows]
        found["adjusted_effect"][fitted["contrasts"] == 0] = np.nan

        def tests_of(some: Int64s) -> list[Regression]:
            both = zip(self._draws(some), nuisances.of(some), strict=True)
            return [Regression(self._design, scores, own) for scores, own in both]

        pooled = ~fitted["separated"][rows]
        tested = self._floored(significance(tests_of, columns[rows], self._orders, pooled))
        found["adjusted_p"][rows], found["adjusted_fdr"][rows] = tested.p_value, tested.fdr
        return found

    @cached_property
    def _orders(self) -> tuple[Any, Any]:
        return self._design.other_orders(*self._drawing)

    def _draws(self, columns: Int64s) -> list[Floats]:
        has_score = self._table.has_score(self._score, columns)
        values = (draw.values(self._score, columns) for draw in self._table.draws)
        return [np.where(has_score, each, np.nan) for each in values]

    def _floored(self, found: Significance) -> Significance:
        """Residuals have more orders than the subjects have assignments, but say no more."""
        least = self._design.least_p
        return Significance(found.statistic, *(np.maximum(each, least) for each in found[1:]))

    def _by_group(self, scores: Floats, ranked: Floats, levels: Floats, kept: Bools) -> Columns:
        """The groups that are `ranked` highest and lowest, and the difference of their `levels`."""
        design, classes = self._design, np.arange(scores.shape[1])
        order = np.lexsort([levels, ranked], axis=0)  # groups without scores come last
        highest, lowest = order[np.count_nonzero(~np.isnan(levels), axis=0) - 1, classes], order[0]
        found = {"can_compare": kept, "higher_in": highest, "lower_in": lowest}
        found["effect"] = levels[highest, classes] - levels[lowest, classes]
        for kind, values in (
            ("mean", design.group_means(scores)),
            ("n", design.group_sizes(scores)),
        ):
            found |= {f"{kind}_{group}": values[code] for code, group in enumerate(design.groups)}
        return found

    def _fitted(self, columns: Int64s, nuisances: Nuisances) -> Columns:
        """The adjusted fit, and which nuisance alone leaves the least of the plain one."""
        design, scores = self._design, self._table.scores(self._score, columns)
        draws = nuisances.of(columns)
        own = {name: np.mean([draw[name] for draw in draws], axis=0) for name in draws[0]}
        plain, adjusted = Regression(design, scores), Regression(design, scores, own)
        slopes = plain.slopes()
        if design.kind == "enriched":
            slopes = np.ones(slopes.shape)
        variance, explained = _along(plain, slopes)
        alone = [_along(Regression(design, scores, {name: own[name]}), slopes) for name in own]
        separates = np.array([each[0] < (1 - SEPARATING) * variance for each in alone])
        left = np.array([each[1] for each in alone]) / np.where(explained > 0, explained, np.inf)
        accounts = np.where(separates.any(axis=0), separates, left <= 1 - _ACCOUNTING)
        left[list(own).index("parts")] += _PARTS_HANDICAP
        tracks = np.array(list(own), object)[np.where(accounts, left, np.inf).argmin(axis=0)]
        tracks[~accounts.any(axis=0)] = None
        found = {"levels": _levels(adjusted).T} if design.groups else {}
        return found | {
            "effect": adjusted.effects()[:, 0],
            "freedom": adjusted.freedom,
            "contrasts": adjusted.contrasts,
            "separated": separates.any(axis=0) & (plain.freedom >= LEAST_FREEDOM),
            "tracks": np.where(plain.freedom >= LEAST_FREEDOM, tracks, np.array(None)),
        }


_ADJUSTED = ("adjusted_effect", "adjusted_p", "adjusted_fdr")
_SIDES = ("higher_in", "lower_in")


def _levels(fit: Regression) -> Floats:
    """[group, class]: each group's level, less that of the first."""
    return np.pad(fit.slopes().T, [(1, 0), (0, 0)])


def _along(fit: Regression, slopes: Floats) -> tuple[Floats, Floats]:
    """Sums of squares: of what a fit leaves of one contrast, and of the scores that follow it."""
    contrast = (slopes[:, None] @ fit.variable)[:, 0]
    variance, shared = np.vecdot(contrast, contrast), np.vecdot(contrast, fit.residuals)
    return variance, np.square(shared.clip(0)) / np.where(variance > 0, variance, 1)


def _joined(chunks: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}


def _arrow(name: str, values: Any, design: Design) -> pa.Array:
    if name in _SIDES:
        return pa.array(design.groups).take(values)
    if name == "tracks":
        return pa.array(values, pa.string())
    return pa.array(values, from_pandas=name in _ADJUSTED)  # there NaN is null
