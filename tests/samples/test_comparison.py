"""The tests between groups: against SciPy, and where there is nothing to find and something."""

import itertools
import re

import numpy as np
import pyarrow as pa
import pytest
from scipy import stats

from motiflow import MotiflowError, compare_samples, datasets
from motiflow.samples.comparison import compare
from motiflow.samples.design import Design, Sample
from motiflow.samples.settings import StudySettings
from motiflow.samples.table import MotifTable
from support import SHARED, needs_shared

TRIAD = "CD4T,CD8T,Dendritic:0-1,0-2,1-2"
SIMULATED = {"coordinates": ["x", "y"], "radius": 20, "split_by": "image", "group": "response"}


def compared(counts, groups, subjects=None, expected=100.0, **settings):
    """A study of made-up counts, and its comparison in the order of their columns."""
    counts = np.asarray(counts, np.int64).reshape(len(groups), -1)
    names = tuple(map(str, range(len(groups))))
    design = Design(list(map(Sample, names, groups, map(str, subjects or names), strict=True)))
    classes = pa.table({"motif": np.arange(counts.shape[1]), "size": [3] * counts.shape[1]})
    expected = np.broadcast_to(expected, counts.shape)
    table = MotifTable(names, None, classes, counts, expected, expected)
    study = compare(table, design, StudySettings(**settings))
    return study, study.comparison.to_pandas().set_index("motif").sort_index()


def distinct(rows, columns, seed=0):
    return np.random.default_rng(seed).choice(10**5, (rows, columns), replace=False) + 1


def scores_of(counts):
    return np.log2((counts + 1) / 101)


def test_two_groups_are_the_exact_rank_sum_test():
    counts = distinct(11, 6)
    study, found = compared(counts, "aaaaabbbbbb")
    assert (study.permutations, study.is_exact) == (462, True)
    exact = stats.mannwhitneyu(counts[:5], counts[5:], method="exact")
    assert found["p_value"].tolist() == pytest.approx(exact.pvalue)
    lead = scores_of(counts[:5]).mean(axis=0) - scores_of(counts[5:]).mean(axis=0)
    is_untied = exact.statistic != 15
    assert (found["higher_in"] == "a")[is_untied].tolist() == list(exact.statistic[is_untied] > 15)
    assert found["effect"].tolist() == pytest.approx(
        np.where(found["higher_in"] == "a", lead, -lead)
    )


def test_three_groups_and_the_family_agree_with_every_assignment_listed():
    counts, groups = distinct(7, 5) % 9 + 1, "aabbccc"  # with ties
    orders = [np.array(order) for order in set(itertools.permutations(groups))]

    def kruskal(order):
        ranks = stats.rankdata(counts, axis=0) - 4
        between = sum(ranks[order == g].sum(axis=0) ** 2 / groups.count(g) for g in "abc")
        return between / ranks.var(axis=0, ddof=1)

    every, own = np.array(list(map(kruskal, orders))), kruskal(np.array(list(groups))) - 1e-9
    assert own[0] == pytest.approx(stats.kruskal(*np.split(counts[:, 0], [2, 4])).statistic)
    found = compared(counts, groups)[1]
    p_values = (every >= own).mean(axis=0)
    assert found["p_value"].tolist() == pytest.approx(p_values)
    assert found["p_family"].tolist() == pytest.approx((every.max(axis=1)[:, None] >= own).mean(0))
    rates = {t: (every >= t).sum() / len(orders) / (own + 1e-9 >= t).sum() for t in own}
    least = [min(1, *(rates[t] for t in own if t <= mine + 1e-9)) for mine in own]
    assert found["fdr"].tolist() == pytest.approx(np.maximum(least, p_values))


def test_pairs_are_the_exact_signed_rank_test():
    counts = distinct(16, 6)
    study, found = compared(counts, "a" * 8 + "b" * 8, [*range(8)] * 2)
    assert study.permutations == 2**8
    exact = stats.wilcoxon(scores_of(counts[:8]), scores_of(counts[8:]), method="exact")
    assert found["p_value"].tolist() == pytest.approx(exact.pvalue)


def test_pairing_finds_a_small_change_among_large_differences():
    before = 100 * np.arange(1, 9)
    counts, groups = [*before, *(before + 10)], "a" * 8 + "b" * 8
    assert compared(counts, groups)[1]["p_value"].item() > 0.5
    paired = compared(counts, groups, [*range(8)] * 2)[1]
    assert (paired["p_value"].item(), paired["higher_in"].item()) == (2 / 2**8, "b")


def test_an_effect_is_within_subjects_where_some_lack_a_group():
    # Each step from a to b to c doubles the count, but those who reach c start far lower.
    counts = np.array([1024, 2048] * 3 + [16, 32] * 3) - 1
    found = compared(counts, "ababab" + "bcbcbc", np.repeat(range(6), 2).tolist())[1]
    assert found[["higher_in", "lower_in"]].iloc[0].tolist() == ["c", "a"]
    assert found["effect"].item() == pytest.approx(2)


def test_more_samples_of_a_subject_are_no_more_evidence():
    counts, groups = distinct(8, 5), "aaaabbbb"
    rows = [0, 0, 0, 0, 0, *range(8), 7, 7]
    repeated = compared(counts[rows], [groups[row] for row in rows], rows)[1]
    once = compared(counts, groups)[1]
    for column in ("p_value", "fdr", "effect", "n_a", "mean_b"):
        assert repeated[column].tolist() == pytest.approx(once[column].tolist())


def test_drawn_permutations_follow_the_seed_and_approach_the_exact_test():
    counts, groups = distinct(24, 4), "ab" * 12
    (study, first), again, other = (compared(counts, groups, seed=seed) for seed in (1, 1, 2))
    assert (study.permutations, study.is_exact) == (10_001, False)
    assert first.equals(again[1])
    assert not first.equals(other[1])
    exact = stats.mannwhitneyu(counts[::2], counts[1::2], method="exact").pvalue
    assert first["p_value"].tolist() == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize(
    ("groups", "subjects"),
    [
        ("ab" * 10, None),
        ("abc" * 8, None),
        ("ab" * 10, [n // 2 for n in range(20)]),
        ("aaabbb" * 6, [n // 3 for n in range(36)]),
    ],
    ids=["two groups", "three groups", "pairs", "three samples each"],
)
def test_few_studies_find_anything_in_noise_and_most_find_what_is_planted(groups, subjects):
    rng, owners = np.random.default_rng(0), subjects or list(range(len(groups)))
    alarms, caught = 0, 0
    for seed in range(60):
        levels = 100 * np.exp(rng.normal(0, 0.3, (len(groups), 40)))[owners]
        counts = rng.poisson(levels)
        alarms += (
            compared(counts, groups, subjects, permutations=200, seed=seed)[0].finding_count > 0
        )
        counts[np.array(list(groups)) == "a", :4] *= 4
        found = compared(counts, groups, subjects, permutations=200, seed=seed)[1]
        caught += ((found["fdr"] <= 0.05) & (found["higher_in"] == "a"))[:4].sum()
    assert alarms <= stats.binom.ppf(0.99, 60, 0.05)
    assert caught > 0.8 * 4 * 60


def test_samples_that_lack_the_labels_have_no_say():
    """The class is equally avoided everywhere, but most samples of b could not show it."""
    expected = np.array([400.0] * 12 + [0.01] * 9 + [400.0] * 3)[:, None]
    counts = np.array([*range(44, 56), *[0] * 9, 46, 49, 53])
    found = compared(counts, "a" * 12 + "b" * 12, expected=expected)[1].iloc[0]
    assert (found["n_a"], found["n_b"]) == (12, 3)
    assert found["p_value"] > 0.5
    assert found["mean_b"] == pytest.approx(-3, abs=0.3)
    assert compared(counts[:21], "a" * 12 + "b" * 9, expected=expected[:21])[1].empty


def test_a_class_that_chance_never_makes_is_found_where_it_is_common():
    found = compared([20, 30, 25, 21, 22, 0, 0, 0, 0, 0], "aaaaabbbbb", expected=0.001)[1].iloc[0]
    assert (found["higher_in"], found["n_b"], found["p_value"]) == ("a", 5, 2 / 252)


@pytest.mark.parametrize(
    ("groups", "subjects", "classes", "settings", "message"),
    [
        ("aaabbb", None, 1, {}, "too few subjects for any finding.* p-value of 0.1,"),
        ("ab" * 5, [n // 2 for n in range(10)], 1, {}, "for any finding.* 0.0625"),
        ("aaaabbbb", None, 30, {}, "too few subjects to single out one class among the 30"),
        ("ab" * 9 + "B", None, 1, {}, "group 'B' has one subject"),
        ("ab" * 10, None, 1, {"permutations": 5}, "Raise `permutations`"),
        ("ab" * 7 + "a", [n // 2 for n in range(15)], 1, {}, "1 subject with samples only in 'a'"),
    ],
)
def test_designs_that_cannot_answer_say_so(groups, subjects, classes, settings, message):
    study = compared(distinct(len(groups), classes), groups, subjects, **settings)[0]
    assert re.search(message, " ".join(study.warnings))


def test_a_measurement_is_no_grouping():
    with pytest.raises(MotiflowError, match="40 groups"):
        compared(distinct(40, 1), list(map(str, range(40))))


def test_groups_that_never_meet_are_refused():
    with pytest.raises(MotiflowError, match="cannot all be compared"):
        compared(distinct(6, 1), "ababcc", [0, 0, 1, 1, 2, 3])


@pytest.mark.parametrize("tiles", [None, 100])
def test_the_simulated_study_differs_in_threes_and_not_in_pairs(tiles):
    cells = datasets.simulated_tissues()
    study = compare_samples(cells, [2, 3], subject="patient", tiles=tiles, **SIMULATED)
    found = study.comparison.query("fdr <= 0.05")
    assert found[["motif", "higher_in", "n_responder"]].iloc[0].tolist() == [TRIAD, "responder", 10]
    assert set(found["size"]) == {3}


def test_a_mere_change_of_composition_shows_in_shares_and_not_in_enrichment():
    cells, rng = datasets.simulated_tissues(10), np.random.default_rng(0)
    common = np.where(cells["response"] == "responder", 0.7, 0.3)
    cells["cell_type"] = np.where(
        rng.random(len(cells)) < common, "A", rng.choice(["B", "C"], len(cells))
    )
    found = {
        score: compare_samples(cells, score=score, **SIMULATED).comparison.query("fdr <= 0.05")
        for score in ("share", "enrichment")
    }
    assert found["enrichment"].empty
    assert found["share"].set_index("motif").loc["A,A,A:0-1,0-2,1-2", "higher_in"] == "responder"


@needs_shared
def test_the_breast_tumours_differ_as_their_share_of_tumour_cells_does():
    folder = SHARED / "samples" / "tnbc"
    reading = {"coordinates": ["x", "y"], "radius": 40.005, "split_by": "sample"}
    sheet = {"samples": folder / "samples.tsv", "group": "group"}
    study = compare_samples(folder / "cells.tsv.gz", permutations=1000, **reading, **sheet)
    assert (study.wide("count").to_numpy().sum(), study.wide().shape) == (3_342_044, (34, 3266))
    best = study.comparison.iloc[0]
    assert best["motif"] == "Epithelial,Epithelial,Epithelial:0-1,0-2,1-2"
    assert best["p_family"] < 0.05
    means = [best["mean_compartmentalized"], best["mean_mixed"]]
    assert means == pytest.approx([2.02, 0.59], abs=0.005)
    assert (best["tracks"], abs(best["adjusted_effect"]) < 0.1) == ("abundance", True)
    assert not (study.comparison["adjusted_fdr"] <= 0.05).any()
    assert "follows the share of Epithelial cells (24% and 65%)" in repr(study)
