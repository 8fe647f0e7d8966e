"""How a sheet's columns become a design: numbers, categories and missing values."""

import re

import numpy as np
import pandas as pd
import pytest

from motiflow import MotiflowError, compare_samples
from motiflow.report.study import described
from motiflow.report.study_charts import charts
from support import random_network

NETWORKS = {f"s{n}": random_network(n, 20, 0.4, labels=2) for n in range(12)}
SHEET = pd.DataFrame(
    {
        "sample": list(NETWORKS),
        "arm": list("ab") * 6,
        "age": [61, 45, 70, 52, 66, 58, 49, 73, 55, 64, 68, 47],
        "stage": [1, 1, 2, 3, 2, 3, 1, 2, 2, 3, 1, 1],
        "batch": [1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3],
        "days": [90, 400, 35, 800, 120, 640, 900, 15, 300, 220, 77, 510],
        "died": [1, 0, 1, 0, 1, 1, 0, 1, 1, 1, 1, 0],
    }
)


def study_of(sheet=SHEET, **design):
    return compare_samples(NETWORKS, 2, samples=sheet, permutations=99, **design)


def changed(column, values):
    return SHEET.assign(**{column: [values.get(row, x) for row, x in enumerate(SHEET[column])]})


@pytest.mark.parametrize(
    ("sheet", "column", "is_number"),
    [
        (SHEET, "age", True),
        (SHEET, "stage", True),
        (changed("age", {0: "61,5"}), "age", True),
        (SHEET, "batch", False),
        (SHEET.astype({"stage": "category"}), "stage", False),
        (changed("stage", {3: "3A", 5: "3A"}), "stage", False),
    ],
)
def test_numbers_and_categories_are_told_apart(sheet, column, is_number):
    study = study_of(sheet, group="arm", covariates=column)
    assert (study.samples[f"covariate_{column}"].dtype == float) == is_number
    assert f"{column} ({'linear' if is_number else 'categorical'})" in study.methods()


def test_missing_values_are_counted_and_their_samples_left_out():
    sheet = changed("age", {1: None, 4: "unknown"}).assign(batch=[*SHEET["batch"][:-1], np.nan])
    study = study_of(sheet, outcome="age", strata="batch")
    told = "Left out 3 of 12 samples for missing values (2 without 'age', 1 without 'batch'): 's1'"
    assert any(warning.startswith(told) for warning in study.warnings)
    assert told in study.methods()
    without = study_of(SHEET.drop([1, 4, 11]), outcome="age", strata="batch")
    assert study.samples.equals(without.samples)
    assert study.comparison["p_value"].tolist() == without.comparison["p_value"].tolist()


@pytest.mark.parametrize("words", [("dead", "Alive"), (True, False), ("yes", "no")])
def test_events_may_be_words(words):
    sheet = SHEET.assign(died=np.where(SHEET["died"], *words))
    assert study_of(sheet, survival=["days", "died"]).samples["event"].tolist() == list(
        SHEET["died"]
    )


def test_a_few_numbers_may_be_groups_but_their_order_is_said_to_be_lost():
    assert "3 groups without order" in study_of(group="stage").warnings[0]


@pytest.mark.parametrize(
    ("sheet", "design", "message"),
    [
        (SHEET, {"group": "age"}, "12 different numbers, from 45 to 73.*`outcome`"),
        (SHEET, {"outcome": "arm"}, "'a' in 'arm' is not a number.*`group`"),
        (SHEET, {"group": "arm", "outcome": "age"}, "one variable"),
        (SHEET, {"survival": "days"}, "two columns"),
        (SHEET, {"survival": ["died", "days"]}, "'90' in 'days' is neither 1.*time first"),
        (SHEET.assign(died=SHEET["died"] + 1), {"survival": ["days", "died"]}, "'2' in 'died'"),
        (changed("days", {2: -5}), {"survival": ["days", "died"]}, "'-5' in 'days' is negative"),
        (changed("age", {2: ">89"}), {"covariates": "age"}, "'>89' in 'age' is not a number"),
        (SHEET, {"group": "arm", "covariates": ["arm"]}, "'arm' is confounded with 'arm'"),
        (SHEET, {"outcome": "age", "covariates": ["sample"]}, "'sample' is confounded"),
        (SHEET, {"outcome": "age", "covariates": ["aeg"]}, "Did you mean 'age'"),
        (SHEET, {"outcome": "age", "strata": "age"}, "'age' is confounded"),
        (SHEET.assign(stage=None), {"group": "arm", "strata": "stage"}, "every sample lacks"),
        (SHEET, {"score": "share"}, "Shares can only be compared"),
        (SHEET, {"group": "arm", "fixed_labels": ["L7"]}, "Unknown label 'L7'"),
    ],
)
def test_faults(sheet, design, message):
    with pytest.raises(MotiflowError, match=message):
        study_of(sheet, **design)


def test_fixed_labels_stay_in_place():
    study = study_of(group="arm", fixed_labels=["L0"], replicates=2)
    assert study.wide("expected").equals(study.wide("count").astype(float))


@pytest.mark.parametrize("rows", [1, 2, 3, 12])
@pytest.mark.parametrize(
    "design",
    [
        {},
        {"covariates": "age", "strata": "batch"},
        {"outcome": "age", "score": "share"},
        {"outcome": "age", "subject": "batch"},
        {"survival": ["days", "died"]},
        {"group": "arm", "strata": "batch"},
        {"group": "arm", "match_density": True, "replicates": 2},
    ],
)
def test_every_design_has_an_answer_and_charts_however_few_its_samples(design, rows):
    if rows == 1 and design.keys() & {"group", "outcome", "survival"}:
        with pytest.raises(MotiflowError, match="Every sample"):
            study_of(SHEET[:rows], **design)
        return
    study = study_of(SHEET[:rows], fdr=0.9 if rows > 3 else 0.05, **design)
    assert ("cannot be tested" in repr(study)) == (rows <= 3)
    assert ("too few subjects for any test" in study.methods()) == (rows <= 3)
    assert not re.search(r"\bnan\b", repr(study) + study._repr_html_())
    for row in described(study._study, np.arange(len(study.comparison))):
        assert all(
            axis.low < axis.high for chart in charts(study._study, row) for axis in chart[:2]
        )
