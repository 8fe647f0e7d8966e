"""The calibration benchmark, made small."""

from benchmarks.calibration import error_rates, power
from benchmarks.harness import scale_free


def test_networks_from_the_null_model_give_few_findings():
    rates = error_rates(scale_free(150, labels=6), "degree", networks=100, replicates=19)
    assert 0.01 < rates["chosen p <= 0.05"] <= 0.05
    assert rates["any p <= 0.05"] > 0.5
    # Where all findings are false, the false discovery rate is the chance of having any.
    for column in ("p_family", "fdr"):
        assert 0 < rates[f"any {column} <= 0.05"] <= 0.05 + 2 * (0.05 * 0.95 / 100) ** 0.5


def test_a_planted_motif_is_found_with_100_replicates():
    assert power(scale_free(2000, labels=10), copies=40, networks=2)["p_family <= 0.05"] == 1
