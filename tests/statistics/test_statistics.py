import statistics
from fractions import Fraction

import numpy as np
import pytest

from motiflow.nulls.settings import NullModel
from motiflow.statistics.compare import against, nan_as_null
from motiflow.statistics.family import Counted
from motiflow.statistics.settings import resolution_warning


class Vectors:
    """A replicate's counts may run on past the network's: the rest are classes that it lacks."""

    key_width = 1

    def __init__(self, observed):
        self.observed = np.array(observed)

    def counted(self, counts):
        known = len(self.observed)
        absent = np.flatnonzero(counts[known:])
        return Counted(counts[:known], absent[:, None].astype(np.int32), counts[known + absent])


def columns_of(observed, replicates):
    source = [(np.array(counts), ()) for counts in replicates]
    null_model = NullModel(replicates=len(source))
    [tested], _ = against([Vectors(observed)], source, null_model)
    return {name: nan_as_null(column).to_pylist() for name, column in tested.columns.items()}


@pytest.mark.parametrize("base", [10**15, 4 * 10**18])
@pytest.mark.parametrize("excess", [2, 10**15])
def test_huge_counts_keep_their_last_digit(base, excess):
    counts = [base + int(step) for step in np.random.default_rng(0).integers(-2, 3, 2000)]
    found = columns_of([base + excess, base], [[count, base] for count in counts])
    mean, spread = Fraction(sum(counts), len(counts)), statistics.stdev(counts)
    assert found["null_mean"] == pytest.approx([float(mean), base], rel=3e-16)
    assert found["null_sd"] == [pytest.approx(spread, rel=1e-12), 0]
    assert found["z_score"] == [pytest.approx((base + excess - mean) / spread, rel=1e-12), None]
    assert found["replicates_reaching"] == [sum(c >= base + excess for c in counts), 2000]
    assert found["p_family"] == pytest.approx(found["p_value"])


@pytest.mark.parametrize("column", ["p_family", "p_family_under"])
def test_whichever_of_the_networks_is_the_real_one_few_are_rejected(column):
    """Exchangeability in its exact form: at most k of r + 1 choices give a p of k / (r + 1)."""
    rng = np.random.default_rng(1)
    counts = rng.negative_binomial(0.02, rng.uniform(0.01, 0.9, 400), (20, 400))
    if column == "p_family_under":
        counts[:, :40] = rng.poisson(30, (20, 40))
    least = []
    for number, observed in enumerate(counts):
        order = np.argsort(observed == 0, kind="stable")
        others = np.delete(counts, number, axis=0)[:, order]
        least.append(min(columns_of(observed[observed > 0], others)[column]))
    assert all(np.sort(least) >= np.arange(1, 21) / 20)
    assert min(least) == 1 / 20


def test_stray_classes_do_not_hide_a_strong_one():
    rng = np.random.default_rng(2)
    counts = rng.poisson([20, *[0.01] * 20_000], (101, 20_001))
    counts[0, 0] = 60
    found = columns_of(counts[0], counts[1:])
    assert found["p_family"][0] == 1 / 101
    assert found["p_value"][1:].count(1 / 101) > 20
    assert min(found["p_family"][1:]) > 0.05


@pytest.mark.parametrize(("shift", "column"), [(4, "fdr"), (-4, "fdr_under")])
def test_the_pooled_fdr_finds_many_weak_changes_and_keeps_its_rate(shift, column):
    rng = np.random.default_rng(4)
    counts = rng.poisson(400, (101, 5000))
    assert min(columns_of(counts[0], counts[1:])[column]) > 0.05
    counts[0, :500] += shift * 20
    found = columns_of(counts[0], counts[1:])
    passed = np.array(found[column]) <= 0.05
    assert passed[:500].mean() > 0.8
    assert 0.01 < passed[500:].sum() / passed.sum() < 0.07
    by_family = np.array(found[column.replace("fdr", "p_family")]) <= 0.05
    assert by_family.sum() < passed.sum() / 2


def test_a_common_class_that_no_replicate_has_is_significant():
    rng = np.random.default_rng(3)
    found = columns_of([40, *rng.poisson(5, 500)], rng.poisson([0, *[5] * 500], (100, 501)))
    assert (found["p_family"][0], found["z_score"][0], found["ratio"][0]) == (1 / 101, None, None)


@pytest.mark.parametrize(
    ("threshold", "family", "needed"),
    [(0.05, {}, 19), (0.001, {}, 999), (0.03, {}, 33), (0.05, {"classes": 100, "best": 4}, 499)],
)
def test_the_warning_names_the_least_number_of_replicates(threshold, family, needed):
    assert f"at least {needed} replicates" in resolution_warning(needed - 1, threshold, **family)
    assert resolution_warning(needed, threshold, **family) is None
