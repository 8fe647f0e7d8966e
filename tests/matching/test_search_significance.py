from collections import Counter

import numpy as np
import pytest

from motiflow.api.search import search_significance
from motiflow.frames import to_frame
from motiflow.graph.network import with_links
from motiflow.io.read import read_network
from motiflow.nulls.randomize import replicate, shuffle
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.stages.search import run_search
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.network import save_network
from support import SHARED, brute_census, make_network, needs_shared, random_network

NETWORK = random_network(3, vertices=12, density=0.25, directed=True, labels=2)
TRIANGLE_AND_LINK = (0, 1), (0, 2), (1, 2), (2, 3)


@pytest.mark.parametrize("model", ["label_pairs", "label_shuffle", "erdos_renyi"])
def test_statistics_are_those_of_the_runs_own_replicates(model):
    observed = brute_census(NETWORK, 3)
    null_model = NullModel(model, replicates=9, seed=4)
    drawn = (with_links(NETWORK, replicate(NETWORK, null_model, i)[0]) for i in range(9))
    censuses = [brute_census(network, 3) for network in drawn]
    counts = np.array([[census[motif] for motif in observed] for census in censuses])
    options = {"model": model, "replicates": 9, "seed": 4}
    table = search_significance(NETWORK, observed, **options)
    reaching = (counts >= list(observed.values())).sum(axis=0)
    assert table["null_mean"].tolist() == pytest.approx(counts.mean(axis=0))
    assert table["p_value"].tolist() == pytest.approx((reaching + 1) / 10)
    assert table.equals(search_significance(NETWORK, observed, threads=3, **options))


def test_the_label_test_uses_the_runs_own_shuffles():
    observed = brute_census(NETWORK, 3)
    drawn = (with_links(NETWORK, shuffle(NETWORK, NullModel(), i)) for i in range(9))
    censuses = [brute_census(network, 3) for network in drawn]
    means = [np.mean([census[motif] for census in censuses]) for motif in observed]
    table = search_significance(NETWORK, observed, replicates=9)
    assert table["shuffle_mean"].tolist() == pytest.approx(means)


def test_findings_tell_labels_from_shapes():
    """A ring of triangles, in whose first half each has the labels A, B and C."""
    edges = [(v + a, (v + b) % 180) for v in range(0, 180, 3) for a, b in TRIANGLE_AND_LINK]
    labels = [*"ABC" * 30, *np.random.default_rng(0).choice(list("DE"), 90)]
    network = make_network(edges, dict(enumerate(labels)))
    patterns = ["A,B,C:triangle", "A,B:edge", "triangle", "path-3"]

    def findings(**options):
        return search_significance(network, patterns, replicates=60, **options)["finding"].tolist()

    assert findings() == ["motif", "labels", "motif", "avoided"]
    assert findings(label_test=False) == ["motif", "none", "motif", "avoided"]
    assert findings(fdr=0.001) == ["none"] * 4
    labels = np.random.default_rng(1).permutation(list("ABC" * 60))
    network = make_network(edges, dict(enumerate(labels)))
    assert findings() == ["shape", "none", "motif", "avoided"]


def test_a_pattern_that_states_no_label_has_no_label_test():
    table = search_significance(NETWORK, ["cascade", "L0,*,*:cascade"], replicates=5)
    assert table["shuffle_mean"].isna().tolist() == [True, False]
    assert search_significance(NETWORK, "cascade", replicates=5)["shuffle_p"].isna().all()


def test_the_stage_gives_what_the_function_gives(tmp_path):
    save_network(NETWORK, tmp_path / "network")
    options = {"induced": False, "analytic": True}
    null_model = {"replicates": 5, "label_test": False, "fdr": 0.9}
    settings = {"patterns": ["L0,L1,*:cascade"], "significance": True, **options}
    run_search(tmp_path / "network", settings, null_model, tmp_path / "out", 1)
    written = to_frame(read_artifact(tmp_path / "out/motifs.parquet", "search")[0])
    assert written.equals(search_significance(NETWORK, "L0,L1,*:cascade", **options, **null_model))
    assert written["analytic_mean"][0] > 0


@needs_shared
def test_the_feed_forward_loop_of_e_coli():
    network = read_network(SHARED / "networks/ecoli_transcription/edges.tsv", directed=True)
    row = search_significance(network, "feed-forward loop").iloc[0]
    assert (row["count"], row["replicates_reaching"]) == (40, 0)
    assert row["null_mean"] == pytest.approx(7.6, abs=1)


@pytest.mark.parametrize(("listed", "cap"), [(0, 0), (2, 2), ("all", None)])
def test_the_stage_writes_counts_and_capped_occurrences(tmp_path, listed, cap):
    save_network(NETWORK, tmp_path / "network")
    patterns = ["cascade", "L0,L1:0>1", "clique-5"]
    settings = {"patterns": patterns, "occurrences": listed, "significance": listed == 2}
    run_search(tmp_path / "network", settings, {"replicates": 5}, tmp_path / "out", 2)
    motifs, _ = read_artifact(tmp_path / "out/motifs.parquet", "search")
    occurrences, stamp = read_artifact(tmp_path / "out/occurrences.parquet", "occurrences")
    counts = dict(zip(motifs["motif"].to_pylist(), motifs["count"].to_pylist(), strict=True))
    expected = Counter(
        {m: count if cap is None else min(count, cap) for m, count in counts.items()}
    )
    assert motifs["pattern"].to_pylist() == patterns
    assert ("p_value" in motifs.column_names) == (listed == 2)
    assert Counter(occurrences["motif"].to_pylist()) == expected
    assert (stamp.parameters["cap"], stamp.details["capped_motifs"]) == (cap, 2 * (cap is not None))
