"""The adjusted test, what findings track, and matching densities."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from motiflow import Pattern, compare_samples, datasets
from motiflow.samples.density import Makeup, thinnings
from support import SHARED, needs_shared, random_network

TRIAD = "CD4T,CD8T,Dendritic:0-1,0-2,1-2"
POINTS = {"coordinates": ["x", "y"], "split_by": "image", "permutations": 2000}
SIMULATED = {"radius": 20, "subject": "patient", **POINTS}
WORMS = {"directed": True, "nodes": SHARED / "samples/worms/neurons.tsv", "vertex_label": "label"}


def findings(study):
    return study.comparison.query("fdr <= 0.05").set_index("motif")


def parts_of(motif):
    """The ids of what is left without each vertex, where that is connected."""
    pattern = Pattern.from_id(motif)
    for gone in range(pattern.size):
        kept = [vertex for vertex in range(pattern.size) if vertex != gone]
        ends = [edge[:2] for edge in pattern.edges if gone not in edge[:2]]
        if len({end for pair in ends for end in pair}) == len(kept):
            labels = ",".join(pattern.labels[vertex] for vertex in kept)
            edges = ",".join(f"{kept.index(u)}-{kept.index(v)}" for u, v in ends)
            yield Pattern.from_id(f"{labels}:{edges}").id


def test_the_adjusted_effect_is_a_regression_on_shares_degree_and_parts():
    cells = datasets.simulated_tissues(16).query("image.str.endswith('a')")
    cells = cells.assign(age=cells["patient"].str[1:].astype(int) ** 2 % 23)
    given = {"group": "response", "covariates": ["age"], **SIMULATED}
    study, every = compare_samples(cells, [3, 4], **given), compare_samples(cells, [2, 3], **given)
    assert set(study.sample_counts["size"]) == {3, 4}
    smaller = every.sample_counts.pivot(index="sample", columns="motif", values="enrichment")
    shares = np.log(pd.crosstab(cells["image"], cells["cell_type"], normalize="index"))
    edges = [network.edges()[["source", "target"]].stack() for network in study.networks.values()]
    degrees, scores = np.log([len(ends) / ends.nunique() for ends in edges]), study.wide()
    rows = study.comparison.dropna(subset="adjusted_p").groupby("size").head(8)
    for row in rows.itertuples():
        columns = [
            study.samples["group"] == row.higher_in,
            study.samples["covariate_age"],
            shares[list(row.labels)].sum(axis=1),
            degrees,
            smaller[list(parts_of(row.motif))].sum(axis=1),
            np.ones(16),
        ]
        fit = sm.OLS(scores[row.motif].to_numpy(), np.column_stack(columns), missing="drop").fit()
        assert row.adjusted_effect == pytest.approx(fit.params[0])
    assert len(rows) == 16


def test_a_true_triple_survives_and_the_larger_classes_that_hold_it_follow_it():
    study = compare_samples(datasets.simulated_tissues(), [3, 4], group="response", **SIMULATED)
    found = findings(study)
    assert found.query("adjusted_fdr <= 0.05").index.tolist() == [TRIAD]
    assert pd.isna(found.loc[TRIAD, "tracks"])
    holding = [motif for motif in found.index if TRIAD in parts_of(motif)]
    assert set(found.loc[holding, "tracks"]) == {"parts"}
    assert study.comparison.query("fdr > 0.05")["tracks"].isna().all()
    headline, first, second = repr(study).splitlines()[:3]
    assert headline.startswith("1 motif differs between non-responder and responder. It survives")
    assert "It survives adjustment" in first
    assert "its part triangle of CD4T, CD8T, Dendritic" in second


@needs_shared
@pytest.mark.parametrize(
    ("name", "reading", "count", "tracks", "words"),
    [
        (
            "nest_size",
            {"radius": 20, **POINTS},
            50,
            "abundance",
            "cannot be told apart from the share of Tumour cells",
        ),
        (
            "one_pair_cohort",
            {"radius": 50, "delaunay": True, **POINTS},
            32,
            "parts",
            "follows its part Astrocyte \N{EN DASH} Excitatory",
        ),
        (
            "one_worm_thinned",
            {"split_by": "worm", **WORMS},
            29,
            "density",
            "but that cannot be told apart from the samples' density",
        ),
    ],
)
def test_controls_that_fool_the_plain_test(name, reading, count, tracks, words):
    reading = reading | {"permutations": 10_000}
    study = compare_samples(SHARED / f"controls/{name}.tsv.gz", group="group", **reading)
    assert len(findings(study)) == count
    assert not (study.comparison["adjusted_fdr"] <= 0.05).any()
    assert findings(study)["tracks"].mode().item() == tracks
    assert words in repr(study)
    assert ("match_density" in " ".join(study.warnings)) == (tracks == "density")


@needs_shared
def test_matching_densities_clears_the_thinned_worms_whatever_the_seed():
    given = {"group": "group", "split_by": "worm", "match_density": True, "permutations": 500}
    path = SHARED / "controls/one_worm_thinned.tsv.gz"
    first, second = (compare_samples(path, seed=seed, **given, **WORMS) for seed in (1, 2))
    assert findings(first).empty
    assert findings(second).empty
    assert first.warnings == []
    scores = pd.concat([first.wide().stack(), second.wide().stack()], axis=1).dropna()
    assert scores.corr().iloc[0, 1] > 0.95


def test_matching_densities_keeps_a_true_triple():
    cells = datasets.simulated_tissues(24).query("image.str.endswith('a')")
    study = compare_samples(cells, group="response", match_density=True, replicates=5, **SIMULATED)
    assert findings(study).query("adjusted_fdr <= 0.05").index.tolist() == [TRIAD]
    assert "thinned at random 5 times" in study.methods()


@pytest.mark.parametrize("directed", [False, True])
def test_a_thinning_is_a_random_part_with_the_mean_degree_that_was_asked(directed):
    network = random_network(1, 60, 0.2, directed, labels=3, edge_labels=2)

    def edges_of(network):
        rows = network.edges().itertuples(index=False)
        return {(*(row[:2] if directed else sorted(row[:2])), row.label) for row in rows}

    parts = list(thinnings(network, 2.5, 6, seed=1))
    for part in parts:
        assert edges_of(part) < edges_of(network)
        assert 2 * part.edge_count / part.vertex_count == pytest.approx(2.5, abs=0.05)
    checksums = [part.checksum for part in parts]
    assert checksums == [part.checksum for part in thinnings(network, 2.5, 6, seed=1)]
    assert len({*checksums, next(thinnings(network, 2.5, 1, seed=2)).checksum}) == 7
    assert next(thinnings(network, Makeup.of(network).degree, 1, seed=1)) is network


@needs_shared
def test_a_male_and_a_hermaphrodite_cannot_be_tested():
    study = compare_samples(
        SHARED / "samples/worms/sexes.tsv.gz", group="sex", split_by="sex", **WORMS
    )
    headline, _, first, *_ = repr(study).splitlines()
    assert headline.startswith("The difference between herm and male cannot be tested.")
    folds = 2 ** study.wide()[study.comparison["motif"][0]]
    assert first.endswith(f"{folds['herm']:.2g} in herm, {folds['male']:.2g} in male")
    assert study.comparison[["adjusted_p", "tracks"]].isna().all(axis=None)
