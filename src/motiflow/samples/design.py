"""What a study knows of its subjects, and the other ways in which that could have fallen.

A subject's samples with one value of the variable are one unit. Units trade places within strata:
a subject with several units is a stratum of its own, and the other subjects share the user's.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Floats, Int64s
from motiflow.errors import MotiflowError, listing
from motiflow.samples import cox
from motiflow.settings import option

_MOST_GROUPS = 30
_NOTHING_LEFT = 1e-9


class Sample(NamedTuple):
    name: str
    group: str  # empty in a study without groups
    subject: str
    values: tuple[float, ...] = ()  # the outcome, or the time and the event
    stratum: str = ""
    covariates: tuple[float | str, ...] = ()  # text is a category


class Terms(NamedTuple):
    """The question, in the titles of the sheet's columns."""

    kind: str = "group"  # or "outcome", "survival", or "enriched" where there is no variable
    variable: tuple[str, ...] = ("group",)
    covariates: tuple[str, ...] = ()
    strata: str = ""


class Design:
    def __init__(self, samples: Sequence[Sample], terms: Terms | None = None) -> None:
        self.samples, self.terms = tuple(samples), terms or Terms()
        self.kind = self.terms.kind
        self.groups = tuple(sorted({sample.group for sample in samples} - {""}))
        keys = [(sample.subject, sample.group, sample.values) for sample in samples]
        first_of = dict(zip(keys[::-1], self.samples[::-1], strict=True))
        place = {key: row for row, key in enumerate(sorted(first_of))}
        self.units = tuple(first_of[key] for key in place)  # each by its first sample
        self.unit_of = np.array([place[key] for key in keys])
        levels = {level: code for code, level in enumerate(sorted({key[1:] for key in keys}))}
        self.assignment = np.array([levels[key[1:]] for key in place])
        self.values = np.array([unit.values for unit in self.units], float)
        self.subjects = Counter(unit.subject for unit in self.units)
        self.is_paired = np.array([self.subjects[unit.subject] > 1 for unit in self.units])
        self._check_variable(len(levels))
        self.strata = self._strata()
        self._columns = self._covariate_columns()
        # [sample, column]: a number as it is, and a column for each category but the first.
        self.covariates = np.hstack([np.zeros((len(samples), 0)), *self._columns.values()])
        self.variable = self._variable(self.covariates)
        self._check_confounding()

    @property
    def is_ranked(self) -> bool:
        """Groups with nothing to adjust for need no model, and so are compared by ranks."""
        return self.kind == "group" and not (self.terms.covariates or self.terms.strata)

    def unit_means(self, values: Floats) -> Floats:
        """From a row for each sample to a row for each unit. NaN, no score, is left out."""
        order = np.argsort(self.unit_of, kind="stable")
        if len(order) == len(self.units):
            return values[order].astype(float, copy=False)
        sizes, missing = np.bincount(self.unit_of), np.isnan(values)
        sums, scored = (
            np.add.reduceat(each[order], np.cumsum(sizes) - sizes, dtype=float)
            for each in (np.where(missing, 0, values), ~missing)
        )
        return _ratio(sums, scored)

    def centred(self, values: Floats) -> Floats:
        """Each unit's score less the mean of its stratum. A score that is alone there is lost."""
        result = np.empty(values.shape)
        for rows in self.strata:
            own = values[rows]
            scored = np.count_nonzero(~np.isnan(own), axis=0)
            result[rows] = own - _ratio(np.nansum(own, axis=0), np.where(scored > 1, scored, 0))
        return result

    def group_sizes(self, values: Floats) -> Int64s:
        """A row for each group: its units that have a score."""
        return (self._membership().T @ ~np.isnan(values)).astype(np.int64)

    def group_means(self, values: Floats) -> Floats:
        return _ratio(self._membership().T @ np.nan_to_num(values), self.group_sizes(values))

    def group_effects(self, values: Floats) -> Floats:
        """Each group's mean, up to a constant, with the strata's own levels taken out.

        It is the least-squares fit of a term for each group and one for each stratum.
        """
        centred, member = self.centred(values), self._membership()
        scored, sizes = ~np.isnan(centred), self.group_sizes(centred)
        normal = sizes.T[:, :, None] * np.eye(len(self.groups))
        for rows in self.strata:
            met = scored[rows].T @ member[rows]
            normal -= met[:, :, None] * (met / np.maximum(met.sum(axis=1), 1)[:, None])[:, None]
        sums = np.nan_to_num(centred).T @ member
        effects = np.linalg.pinv(normal, 1e-9, hermitian=True) @ sums[:, :, None]
        return np.where(sizes > 0, effects[:, :, 0].T, np.nan)

    @property
    def event_count(self) -> int:
        return int(self.values[:, 1].sum())

    @property
    def risk_sets(self) -> cox.RiskSets:
        times, events = self.values.T
        return cox.RiskSets(times, events > 0, self.strata)

    @property
    def assignment_count(self) -> int:
        """The ways to deal the variable to the units, or without one the signs to their scores."""
        if self.kind == "enriched":
            return int(2 ** len(self.units))
        return self._count(self.assignment)

    @property
    def least_p(self) -> float:
        """The p-value of the clearest result, which is as clear the other way round."""
        mirrors = {"group": math.factorial(len(self.groups)), "enriched": 1}.get(self.kind, 2)
        return min(1, mirrors / self.assignment_count)

    def other_assignments(self, most: int, seed: int) -> NDArray[np.integer]:
        """Every assignment but the true one, or else `most` drawn at random: a row for each."""
        return self._others(self.assignment, most, seed)

    def other_orders(self, most: int, seed: int) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
        """Likewise for residuals: the unit from which each unit takes its own, and the sign."""
        units = np.arange(len(self.units))
        if self.kind != "enriched":
            orders = self._others(units, most, seed)
            return orders, np.ones(orders.shape, np.int8)
        flipped: NDArray[np.integer]
        if self.assignment_count <= most + 1:
            flipped = np.arange(1, self.assignment_count)[:, None] >> units & 1
        else:
            flipped = np.random.PCG64(seed).random_raw((most, len(units))) >> np.uint64(63)
        return np.broadcast_to(units, flipped.shape), 1 - 2 * flipped.astype(np.int8)

    def is_exact(self, permutations: int) -> bool:
        """Whether so many are all that the plain test could draw."""
        if self.is_ranked or self.kind == "enriched":
            return permutations == self.assignment_count
        return permutations == self._count(np.arange(len(self.units)))

    def overlaps(self) -> dict[str, float]:
        """For each covariate, the share of the variable's variance that it predicts."""
        if self.kind == "enriched":
            return {}
        variable = self._variable(self.covariates[:, :0])
        return {name: 1 - self._left(variable, own) for name, own in self._columns.items()}

    def _count(self, levels: Int64s) -> int:
        return math.prod(
            math.factorial(len(rows))
            // math.prod(map(math.factorial, np.bincount(levels[rows]).tolist()))
            for rows in self.strata
        )

    def _others(self, levels: Int64s, most: int, seed: int) -> NDArray[np.integer]:
        if self._count(levels) <= most + 1:
            ways = [list(_orders(levels[rows].tolist())) for rows in self.strata]
            joined = [list(itertools.chain(*each)) for each in itertools.product(*ways)]
            every = np.array(joined)[:, np.argsort(np.concatenate(self.strata))]
            return every[(every != levels).any(axis=1)]
        # NumPy keeps the stream of a bit generator across versions, but not that of `permutation`.
        bits, drawn = np.random.PCG64(seed), np.empty((most, len(levels)), np.int32)
        for rows in self.strata:
            drawn[:, rows] = levels[rows][np.argsort(bits.random_raw((most, len(rows))))]
        return drawn

    def _membership(self) -> Floats:
        return np.eye(len(self.groups))[self.assignment]

    def _strata(self) -> list[Int64s]:
        if self.kind == "enriched":  # signs are flipped one by one, so its strata are a covariate
            return [np.arange(len(self.units))]
        for sample, unit in zip(self.samples, self.unit_of, strict=True):
            if sample.stratum != self.units[unit].stratum:
                raise MotiflowError(
                    f"The subject {sample.subject!r} has samples with different "
                    f"{self.terms.strata!r}, so it lies in no one stratum. Give that column under "
                    "`covariates` (--covariates) instead."
                )
        strata: dict[tuple[str, str], list[int]] = {}
        for row, unit in enumerate(self.units):
            owner = unit.subject if self.is_paired[row] else ""
            strata.setdefault((owner, unit.stratum), []).append(row)
        return [np.array(rows) for rows in strata.values()]

    def _covariate_columns(self) -> dict[str, Floats]:
        given = {
            name: np.array([sample.covariates[place] for sample in self.samples])
            for place, name in enumerate(self.terms.covariates)
        }
        if self.kind == "enriched" and self.terms.strata:
            given[self.terms.strata] = np.array([sample.stratum for sample in self.samples])
        return {
            name: (own[:, None] == np.unique(own)[1:]).astype(float)
            if own.dtype.kind == "U"
            else own[:, None].astype(float)
            for name, own in given.items()
        }

    def _variable(self, covariates: Floats) -> Floats:
        """[unit, column]: what the scores are regressed on."""
        if self.kind == "survival":
            return cox.martingale_residuals(self.risk_sets, self.unit_means(covariates))[:, None]
        if self.kind == "group":
            return self._membership()[:, 1:]
        return self.values if self.kind == "outcome" else np.ones((len(self.units), 1))

    def _check_variable(self, levels: int) -> None:
        title = self.terms.variable[0] if self.terms.variable else ""
        if self.kind == "group" and levels < 2:
            raise MotiflowError(
                f"Every sample is in the group {listing(self.groups)}, and a comparison needs "
                "two. Choose another column with `group` (--group)."
            )
        if len(self.groups) > _MOST_GROUPS:
            raise MotiflowError(
                f"There are {len(self.groups):,} groups, and a study takes {_MOST_GROUPS}. Choose "
                "a column of categories with `group` (--group), or of numbers with `outcome`."
            )
        if self.kind in ("outcome", "survival") and levels < 2:
            raise MotiflowError(f"Every sample has the same {title!r}. Choose another column.")
        if self.kind == "survival":
            if self.is_paired.any():
                raise MotiflowError(
                    f"The samples of the subject {self.units[self.is_paired.argmax()].subject!r} "
                    f"differ in {listing(self.terms.variable)}. Give each subject one time and one "
                    "event."
                )
            if not self.event_count:
                raise MotiflowError(
                    f"No subject has an event in {self.terms.variable[1]!r}. Mark events with 1, "
                    "and subjects who were censored with 0."
                )

    def _check_confounding(self) -> None:
        if self.kind == "enriched":
            return
        names, nothing = listing(self.terms.variable), self.covariates[:, :0]
        plain = self._variable(nothing)
        if np.linalg.matrix_rank(self._within(plain), tol=_NOTHING_LEFT) < plain.shape[1]:
            if self.terms.strata:
                raise MotiflowError(
                    f"{self.terms.strata!r} is confounded with {names}: the strata leave nothing, "
                    "or not every group, to compare within them. No test can tell the two apart. "
                    "Leave `strata` (--strata) out, and know that a finding may be due to either."
                )
            raise MotiflowError(
                f"The groups {listing(self.groups)} cannot all be compared: some are met only "
                "within subjects, and others only in other subjects. Compare them in separate "
                "studies."
            )
        suspects = {repr(name): own for name, own in self._columns.items()}
        if len(suspects) > 1:
            suspects[f"{', '.join(suspects)}, taken together,"] = self.covariates
        for name, own in suspects.items():
            # A covariate that foretells the order of all events leaves no residuals.
            foretold = self.kind == "survival" and np.abs(self._variable(own)).max() < 1e-3
            if foretold or self._left(plain, own) < _NOTHING_LEFT:
                raise MotiflowError(
                    f"The covariate {name} is confounded with {names}: it predicts that exactly, "
                    "so no test can tell the two apart. Leave it out of `covariates` "
                    "(--covariates), and know that a finding may be due to either."
                )

    def _within(self, values: Floats) -> Floats:
        return np.nan_to_num(self.centred(values))

    def _left(self, variable: Floats, covariates: Floats) -> float:
        """The least share of its variance that any contrast of the variable keeps."""
        basis = np.linalg.qr(self._within(variable))[0]
        whole = self.unit_means(covariates)
        others = self._within(whole)
        lengths = np.linalg.norm(others, axis=0)
        varies = lengths > _NOTHING_LEFT * np.linalg.norm(whole, axis=0)
        others = others[:, varies] / lengths[varies]
        left = basis - others @ np.linalg.lstsq(others, basis, _NOTHING_LEFT)[0]
        return float(np.linalg.svd(left, compute_uv=False).min() ** 2)


def check_score(design: Design, score: str) -> None:
    if design.kind == "enriched" and score != "enrichment":
        raise MotiflowError(
            f"Shares can only be compared with one another. Give {option('group')}, "
            f"{option('outcome')} or {option('survival')}, or leave {option('score')} out."
        )


def _ratio(sums: Floats, counts: Floats | Int64s) -> Floats:
    return np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0)


def _orders(groups: list[int]) -> Iterator[list[int]]:
    """The distinct orders of a list that has repeats."""
    others = [group for group in groups if group != groups[0]]
    if not others:
        yield groups
        return
    for rest in _orders(others):
        for places in itertools.combinations(range(len(groups)), len(groups) - len(others)):
            order = list(rest)
            for place in places:
                order.insert(place, groups[0])
            yield order
