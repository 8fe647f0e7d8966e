"""Cox's model of survival, with Breslow's rule for ties, for thousands of classes at once.

The libraries fit one model at a time, which would take longer than all the rest of a study.
"""

from collections.abc import Sequence

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s

_MOST_STEPS = 50
_LONGEST_STEP = 4  # in standard deviations of a covariate
_SETTLED = 1e-7
_RIDGE = 1e-9  # keeps a covariate that does not vary at 0
_LEAST_EXPONENT = -300


class RiskSets:
    def __init__(self, times: Floats, events: Bools, strata: Sequence[Int64s]) -> None:
        stratum = np.empty(len(times), np.int64)
        for code, rows in enumerate(strata):
            stratum[rows] = code
        self.events = events
        at_risk = (times >= times[events, None]) & (stratum == stratum[events, None])
        self.at_risk = at_risk.astype(float)  # [event, unit]


def log_hazard_ratios(sets: RiskSets, covariates: Floats, scored: Bools) -> Floats:
    """[class, covariate], from `covariates[class, covariate, unit]` where `scored[class, unit]`.

    Where a covariate foretells the order of the events, its ratio is merely very large.
    """
    own = np.ma.masked_array(covariates, np.broadcast_to(~scored[:, None], covariates.shape))
    spread = np.ma.filled(own.std(axis=2), 0)
    spread = np.where(spread > _RIDGE * np.ma.filled(np.abs(own).max(axis=2), 0), spread, np.inf)
    standard = (own - own.mean(axis=2)[:, :, None]).filled(0) / spread[:, :, None]
    fitted, step = np.zeros(spread.shape), np.zeros(spread.shape)
    best, active = np.full(len(fitted), -np.inf), np.arange(len(fitted))
    for _ in range(_MOST_STEPS):
        tried = fitted[active] + step[active]
        likelihood, onward = _newton(sets, standard[active], scored[active], tried)
        better = likelihood >= best[active]
        fitted[active[better]], best[active[better]] = tried[better], likelihood[better]
        step[active] = np.where(better[:, None], onward, step[active] / 2)
        active = active[np.abs(step[active]).max(axis=1, initial=0) > _SETTLED]
        if not len(active):
            break
    return fitted / spread


def martingale_residuals(sets: RiskSets, covariates: Floats) -> Floats:
    """Each unit's events less those that `covariates[unit, covariate]` lead one to expect."""
    everyone = np.ones((1, len(covariates)), bool)
    (ratios,) = log_hazard_ratios(sets, covariates.T[None], everyone)
    risks = np.exp(_exponents((covariates @ ratios)[None], everyone))[0]
    return sets.events - risks * (1 / (sets.at_risk @ risks) @ sets.at_risk)


def _exponents(linear: Floats, scored: Bools) -> Floats:
    highest = linear.max(axis=1, where=scored, initial=-np.inf, keepdims=True)
    return np.where(scored, np.maximum(linear - highest, _LEAST_EXPONENT), _LEAST_EXPONENT)


def _newton(sets: RiskSets, columns: Floats, scored: Bools, at: Floats) -> tuple[Floats, Floats]:
    """The log partial likelihood at some coefficients, and the step toward its maximum."""
    exponents = _exponents((at[:, None] @ columns)[:, 0], scored)
    risks, counts = np.exp(exponents) * scored, scored[:, sets.events]
    totals = np.where(counts, risks @ sets.at_risk.T, 1)
    likelihood = ((exponents[:, sets.events] - np.log(totals)) * counts).sum(axis=1)
    expected = risks * (counts / totals @ sets.at_risk)
    slope = columns @ ((sets.events & scored) - expected)[:, :, None]
    means = (columns * risks[:, None]) @ sets.at_risk.T * (counts / totals)[:, None]
    curvature = (columns * expected[:, None]) @ columns.mT - means @ means.mT
    step = np.linalg.solve(curvature + _RIDGE * np.eye(at.shape[1]), slope)[:, :, 0]
    longest = np.abs(step).max(axis=1, initial=_LONGEST_STEP, keepdims=True)
    return likelihood, step * _LONGEST_STEP / longest
