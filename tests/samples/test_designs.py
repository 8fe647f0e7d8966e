"""Outcomes, survival, covariates and strata: against statsmodels, and every permutation listed."""

import itertools

import numpy as np
import pyarrow as pa
import pytest
import statsmodels.api as sm
from scipy import stats

from motiflow import MotiflowError
from motiflow.samples.comparison import compare
from motiflow.samples.design import Design, Sample, Terms
from motiflow.samples.regression import Regression
from motiflow.samples.settings import StudySettings
from motiflow.samples.table import MotifTable

CHANCE = 10**6


def design_of(kind, values, covariates=(), strata=None, subjects=None):
    """`values` has each sample's group, outcome, or time and event."""
    samples = [
        Sample(
            str(n),
            str(value) if kind == "group" else "",
            str(n if subjects is None else subjects[n]).zfill(3),
            tuple(np.atleast_1d(value).tolist()) if kind in ("outcome", "survival") else (),
            "" if strata is None else str(strata[n]),
            tuple(np.asarray(column)[n].item() for column in covariates),
        )
        for n, value in enumerate(values)
    ]
    names = tuple(f"c{n}" for n in range(len(covariates)))
    return Design(samples, Terms(kind, ("v", "e"), names, "" if strata is None else "site"))


def compared(scores, design, **settings):
    """A study with these scores, of which NaN is none, and its comparison in their order."""
    expected = np.where(np.isnan(scores), 0, CHANCE)
    counts = np.rint(expected * 2 ** np.nan_to_num(scores)).astype(np.int64)
    classes = pa.table({"motif": np.arange(counts.shape[1]), "size": [3] * counts.shape[1]})
    names = tuple(sample.name for sample in design.samples)
    table = MotifTable(names, None, classes, counts, expected, expected)
    study = compare(table, design, StudySettings(**settings))
    return study, study.comparison.to_pandas().set_index("motif").sort_index()


def dummies(values):
    return (np.asarray(values)[:, None] == np.unique(values)).astype(float)


@pytest.fixture
def cohort():
    """40 subjects, with an age, a sex and a site, and scores that follow them and have gaps."""
    rng = np.random.default_rng(0)
    age, sex, site = rng.normal(60, 9, 40), rng.choice(["f", "m"], 40), np.arange(40) % 3
    value = age / 9 + site + rng.normal(size=40)
    scores = (age / 30 - 0.3 * site)[:, None] + rng.normal(0, 0.5, (40, 6))
    scores += np.outer(value - value.mean(), np.linspace(-0.2, 0.2, 6))
    scores[:, 1:][rng.random((40, 5)) < 0.2] = np.nan
    others = np.column_stack([age, sex == "m", dummies(site)])
    return scores, value, {"covariates": [age, sex], "strata": site}, others


def test_an_outcome_is_least_squares(cohort):
    scores, value, terms, others = cohort
    found = compared(scores, design_of("outcome", value, **terms))[1]
    for motif, row in found.iterrows():
        fit = sm.OLS(scores[:, motif], np.column_stack([value, others]), missing="drop").fit()
        assert (row["effect"], row["n"]) == pytest.approx((fit.params[0], fit.nobs), abs=1e-5)
        assert row["p_value"] == pytest.approx(fit.pvalues[0], abs=0.02)
    assert len(found) == 6


def test_groups_with_covariates_are_an_analysis_of_covariance(cohort):
    scores, value, terms, others = cohort
    groups = np.array(list("abc"))[stats.rankdata(value).astype(int) // 14]
    design = design_of("group", groups, **terms)
    found, statistics = compared(scores, design)[1], Regression(design, scores).own
    for motif, row in found.iterrows():
        columns = np.column_stack([dummies(groups)[:, 1:], others])
        fit = sm.OLS(scores[:, motif], columns, missing="drop").fit()
        levels, p_value = [0, *fit.params[:2]], fit.f_test(np.eye(7)[:2]).pvalue
        assert row["higher_in"] == "abc"[np.argmax(levels)]
        assert row["effect"] == pytest.approx(np.ptp(levels), abs=1e-5)
        assert stats.chi2.sf(statistics[motif], 2) == pytest.approx(p_value)


def test_survival_is_a_cox_model(cohort):
    scores, value, terms, others = cohort
    rng = np.random.default_rng(1)
    times = np.ceil(20 * rng.exponential(np.exp((value.mean() - value) / 2)))  # with ties
    events, site = 1.0 * (rng.random(40) < 0.8), terms["strata"]
    design = design_of("survival", np.column_stack([times, events]), **terms)
    risks = np.exp(others[:, :2] @ sm.PHReg(times, others[:, :2], events, strata=site).fit().params)
    at_risk = (times >= times[:, None]) & (site == site[:, None])
    residuals = events - risks * ((events / (at_risk @ risks)) @ at_risk)
    assert design.variable[:, 0] == pytest.approx(residuals, abs=1e-6)
    found = compared(scores, design)[1]
    for motif, row in found.iterrows():
        has = ~np.isnan(scores[:, motif])
        columns = np.column_stack([scores[:, motif], others[:, :2]])[has]
        fit = sm.PHReg(times[has], columns, events[has], strata=site[has]).fit()
        assert row["effect"] == pytest.approx(fit.params[0], abs=1e-4)
        linear = sm.OLS(scores[has, motif], np.column_stack([residuals, others])[has]).fit()
        assert row["p_value"] == pytest.approx(linear.pvalues[0], abs=0.02)
    assert len(found) == 6


def test_a_score_that_foretells_every_event_has_a_large_finite_effect():
    design = design_of("survival", np.column_stack([np.arange(1.0, 13), np.ones(12)]))
    found = compared(-np.arange(12.0)[:, None] / 4, design)[1].iloc[0]
    assert 20 < found["effect"] < np.inf
    assert found["p_value"] < 0.001


def test_without_a_variable_it_is_the_exact_one_sided_test_of_signs():
    scores = np.random.default_rng(0).normal([0.8, 0, -0.8], 1, (10, 3))
    study, found = compared(scores, design_of("enriched", range(10)))
    assert (study.permutations, study.is_exact) == (1024, True)
    exact = stats.permutation_test(
        [scores], np.mean, permutation_type="samples", alternative="greater"
    )
    assert found["p_value"].tolist() == pytest.approx(exact.pvalue)
    assert found["effect"].tolist() == pytest.approx(scores.mean(axis=0), abs=1e-5)


@pytest.mark.parametrize("kind", ["outcome", "group"])
def test_residuals_meet_every_order_of_the_scored_subjects_within_their_strata(kind):
    rng = np.random.default_rng(2)
    scores, value, age = rng.normal(size=(8, 3)), rng.normal(size=8), rng.normal(size=8)
    scores[1, 1] = scores[[0, 7], 2] = np.nan
    site = np.arange(8) // 4
    if kind == "group":
        value = np.array(list("abcabcab"))
    variable = dummies(value)[:, 1:] if kind == "group" else value
    study, found = compared(scores, design_of(kind, value, [age], site))
    assert (study.permutations, study.is_exact) == (24 * 24, True)
    for motif, row in found.iterrows():
        has = ~np.isnan(scores[:, motif])
        others = np.column_stack([age, dummies(site)])[has]
        left = sm.OLS(scores[has, motif], others).fit().resid
        ways = (itertools.permutations(np.flatnonzero(site[has] == each)) for each in (0, 1))
        moved = np.array([left[[*a, *b]] for a, b in itertools.product(*ways)]).T
        reduced = np.linalg.lstsq(others, moved)[1]
        unexplained = np.linalg.lstsq(np.column_stack([variable[has], others]), moved)[1] / reduced
        reaching = np.mean(unexplained <= unexplained[0] + 1e-9)
        assert row["p_value"] == pytest.approx(max(reaching, study.design.least_p))


def test_a_subject_with_several_outcomes_is_compared_with_itself():
    rng, subjects = np.random.default_rng(0), np.repeat(range(8), 3)
    ages = subjects * 10.0 + np.tile([0, 1, 2], 8)
    scores = (0.1 * (ages % 10) - 0.2 * subjects + rng.normal(0, 0.02, 24))[:, None]
    found = compared(scores, design_of("outcome", ages, subjects=subjects))[1].iloc[0]
    assert (found["effect"], found["p_value"] < 0.001) == (pytest.approx(0.1, abs=0.02), True)


@pytest.mark.parametrize("named", ["covariates", "strata"])
@pytest.mark.parametrize("kind", ["group", "outcome", "survival"])
def test_a_batch_fools_no_design_that_names_it_and_hides_nothing_planted(kind, named):
    rng, batch = np.random.default_rng(0), np.arange(40) % 2
    terms = {"covariates": [batch.astype(str)]} if named == "covariates" else {"strata": batch}
    fooled = alarms = caught = 0
    for seed in range(30):
        latent = 2 * batch + rng.normal(size=40)
        values = {
            "group": latent > 1,
            "outcome": latent,
            "survival": np.column_stack([np.exp(-latent), rng.random(40) < 0.8]),
        }[kind]
        scores = batch[:, None] + rng.normal(0, 0.3, (40, 20))
        design, quick = design_of(kind, values, **terms), {"permutations": 200, "seed": seed}
        fooled += compared(scores, design_of(kind, values), **quick)[0].finding_count > 0
        alarms += compared(scores, design, **quick)[0].finding_count > 0
        scores[:, 0] += latent
        caught += compared(scores, design, **quick)[1]["fdr"][0] <= 0.05
    assert alarms <= stats.binom.ppf(0.99, 30, 0.05)
    assert min(fooled, caught) >= 20


@pytest.mark.parametrize(
    ("kind", "values", "terms", "message"),
    [
        ("group", "aabbcc", {"covariates": [list("xxyyyy")]}, "'c0' is confounded with 'v'"),
        ("group", "aaabbb", {"strata": "xxxyyy"}, "'site' is confounded"),
        ("outcome", [1, 2, 4, 8], {"covariates": [[12.0, 24, 48, 96]]}, "'c0' is confounded"),
        (
            "outcome",
            [1, 3, 4, 8, 9],
            {"covariates": [[1.0, 1, 4, 4, 2], [0.0, 2, 0, 4, 7]]},
            "'c0', 'c1', taken together, is confounded",
        ),
        (
            "survival",
            [(t, 1) for t in (1, 2, 4, 8, 9)],
            {"covariates": [[1.0, 2, 4, 8, 9]]},
            "'c0' is confounded",
        ),
        ("outcome", [3, 3, 3], {}, "the same 'v'"),
        ("survival", [(1, 0), (2, 0)], {}, "No subject has an event"),
        ("survival", [(1, 1), (2, 0), (3, 1)], {"subjects": "aab"}, "one time and one event"),
        ("group", "aabb", {"subjects": "ssty", "strata": "xyxy"}, "lies in no one stratum"),
    ],
)
def test_designs_that_cannot_be_fitted(kind, values, terms, message):
    with pytest.raises(MotiflowError, match=message):
        design_of(kind, values, **terms)


def test_covariates_cannot_squeeze_a_finding_from_six_subjects():
    rng = np.random.default_rng(0)
    scores = np.repeat([[0.0], [3.0]], 3, axis=0) + rng.normal(0, 0.01, (6, 1))
    study, found = compared(scores, design_of("group", "aaabbb", [rng.normal(size=6)]))
    assert (found["p_value"].item() >= 0.1, study.has_enough_subjects) == (True, False)
