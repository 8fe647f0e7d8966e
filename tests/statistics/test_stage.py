"""The stages from a network to motifs.parquet, against brute-force censuses of the replicates."""

import itertools
import json
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from scipy.stats import false_discovery_control

from label_reference import annotated, census_of_each
from motiflow import TopoIndex, replicate_counts
from motiflow.errors import MotiflowError
from motiflow.graph.network import with_links
from motiflow.graph.pattern import Pattern
from motiflow.io.read import read_network
from motiflow.nulls.randomize import Draws, shuffle
from motiflow.nulls.settings import MODELS, SWAPPING_MODELS, NullModel
from motiflow.pipeline.stages.statistics import aggregate, count_replicates, write_profiles
from motiflow.statistics import absent, members, replicates
from motiflow.stored.indexing import build_index
from support import SHARED, brute_census, make_network, needs_shared, random_network, ready_for

FEW = NullModel(replicates=12, absent_classes=True)
TABLES = [f"{name}.parquet" for name in ("motifs", "absent", "shapes", "label_sets")]


def read(folder, name="motifs"):
    return pd.read_parquet(folder / f"{name}.parquet").set_index("motif")


def summary(folder):
    return json.loads((folder / "null_summary.json").read_text())


def brute_counts(network, null_model, size, shuffled=False, census=brute_census):
    """Row 0 is the network and the rest its replicates; a column for every class of any."""
    draws, numbers = Draws(network, null_model), range(null_model.replicates)
    if shuffled:
        drawn = (with_links(network, shuffle(network, null_model, i)) for i in numbers)
    else:
        drawn = (with_links(draws.network, draws.draw("replicates", i)[0]) for i in numbers)
    networks = [network, *drawn]
    return pd.DataFrame([census(each, size) for each in networks]).fillna(0).astype(int)


def brute_scores(counts):
    """Score each network against the others by the documented formula."""
    roots, scores = np.sqrt(counts.to_numpy()), []
    for number, own in enumerate(roots):
        others = np.delete(roots, number, axis=0)
        variance = others.var(axis=0) + 1 / (1 + others.mean(axis=0) ** 2)
        scores.append((own - others.mean(axis=0)) / np.sqrt(variance))
    return np.where(np.abs(scores) < 1e-12, 0, scores)


def brute_tail(scores):
    """The family-wise p and the pooled FDR of row 0, straight from their definitions."""
    greatest = scores[1:].max(axis=1, initial=0)
    p_family = [(1 + (greatest >= own - 1e-8).sum()) / len(scores) for own in scores[0]]
    rates = {
        own: (scores >= own - 1e-8).sum() / len(scores) / (scores[0] >= own - 1e-8).sum()
        for own in scores[0][scores[0] > 0]
    }
    fdr = [min([1, *(rates[at] for at in rates if at <= own + 1e-8)]) for own in scores[0]]
    return np.array(p_family), np.array(fdr)


def brute_statistics(counts):
    observed, null, scores = counts.iloc[0], counts.iloc[1:], brute_scores(counts)
    p_value = ((null >= observed).sum() + 1) / len(counts)
    p_under = ((null <= observed).sum() + 1) / len(counts)
    (p_family, fdr), (p_family_under, fdr_under) = brute_tail(scores), brute_tail(-scores)
    columns = {
        "count": observed,
        "null_mean": null.mean(),
        "null_sd": null.std(),
        "z_score": (observed - null.mean()) / null.std().where(null.std() > 0),
        "replicates_reaching": (null >= observed).sum(),
        "p_value": p_value,
        "p_under": p_under,
        "p_family": np.maximum(p_family, p_value),
        "p_family_under": np.maximum(p_family_under, p_under),
        "fdr": fdr,
        "fdr_under": fdr_under,
        "concentration": observed / observed.sum(),
        "ratio": observed / null.mean().where(null.mean() > 0),
    }
    return pd.DataFrame(columns)


SHUFFLE_COLUMNS = {"mean": "null_mean", "sd": "null_sd", "z": "z_score", "p": "p_value"} | {
    name: name for name in ("p_family", "fdr", "fdr_under")
}


def assert_statistics(rows, rewired, shuffled, level):
    """`shuffled` is None where the label test is not run."""
    assert sorted(rows.index) == sorted(rewired.columns)
    for name, values in brute_statistics(rewired).loc[rows.index].items():
        np.testing.assert_allclose(rows[name], values, atol=1e-12, err_msg=name)
    if shuffled is None:
        assert rows.filter(like="shuffle_").isna().all(axis=None)
    else:
        shuffled = shuffled.reindex(columns=shuffled.columns.union(rows.index), fill_value=0)
        expected = brute_statistics(shuffled).loc[rows.index]
        for name, same in SHUFFLE_COLUMNS.items():
            np.testing.assert_allclose(rows[f"shuffle_{name}"], expected[same], atol=1e-12)
    second = "" if shuffled is None else "shuffle_"
    for row in rows.to_dict("records"):
        word = {(True, True): "motif", (True, False): "shape", (False, True): "labels"}.get(
            (row["fdr"] <= level, row[f"{second}fdr"] <= level)
        )
        lacking = max(row["fdr_under"], row[f"{second}fdr_under"]) <= level
        assert row["finding"] == (word or ("avoided" if lacking else "none"))


def shape_of(motif):
    pattern = Pattern.from_id(motif)
    return Pattern([""] * pattern.size, [edge[:2] for edge in pattern.edges], pattern.directed).id


def labels_of(motif):
    return " ".join(sorted(Pattern.from_id(motif).labels))


def summed(counts, key):
    return None if counts is None else counts.T.groupby(key).sum().T


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("directed", [False, True])
def test_statistics_match_brute_force(run, model, directed):
    network = random_network(MODELS.index(model), 10, 0.3, directed, labels=2, edge_labels=2)
    network = ready_for(model, network)
    null_model = replace(FEW, model=model, fdr=0.6)
    folder = run(network, null_model, sizes=(4, 3))
    table, shapes = pd.concat([read(folder), read(folder, "absent")]), read(folder, "shapes")
    sets = pd.read_parquet(folder / "label_sets.parquet")
    sets.index = sets["labels"].map(" ".join)
    for size, rows in table.groupby("size"):
        counts = brute_counts(network, null_model, size)
        shuffled = None if model == "label_shuffle" else brute_counts(network, FEW, size, True)
        assert_statistics(rows, counts, shuffled, 0.6)
        assert_statistics(shapes[shapes["size"] == size], summed(counts, shape_of), None, 0.6)
        by_labels = summed(counts, labels_of), summed(shuffled, labels_of)
        assert_statistics(sets[sets["size"] == size], *by_labels, 0.6)
        present = rows[rows["count"] > 0]
        np.testing.assert_allclose(present["q_value"], false_discovery_control(present["p_value"]))
        ids = present.index[::-1]
        assert np.array_equal(replicate_counts(folder, ids), counts.loc[1:, ids])
        if shuffled is not None:
            assert np.array_equal(
                replicate_counts(folder, ids, shuffles=True), shuffled.loc[1:, ids]
            )


@pytest.mark.parametrize("model", ["degree", "erdos_renyi"])
def test_draws_with_links_that_the_network_lacks_match_brute_force(run, model):
    edges = [(u, (u + step) % 8, "+-"[u % 2]) for u in range(8) for step in (1, 2)]
    network = make_network(edges, dict(enumerate("AABABBAB")), directed=True)
    null_model = replace(FEW, model=model, fdr=0.6, keep_mutual=False)
    folder = run(network, null_model, sizes=(2, 3))
    table = pd.concat([read(folder), read(folder, "absent")])
    assert table.index.str.contains("0>1.*1>0").any()
    build_index(folder)
    for size, rows in table.groupby("size"):
        counts, shuffled = (brute_counts(network, null_model, size, s) for s in (False, True))
        assert_statistics(rows, counts, shuffled, 0.6)
        shapes = read(folder, "shapes")
        assert_statistics(shapes[shapes["size"] == size], summed(counts, shape_of), None, 0.6)
        afresh = TopoIndex.open(folder).query(size=size, absent=True, use_index=False)
        np.testing.assert_allclose(afresh["null_mean"], rows["null_mean"][afresh["motif"]])


@pytest.mark.parametrize("model", ["label_pairs", "erdos_renyi"])
def test_statistics_of_each_label_in_turn_match_brute_force(run, model):
    def census(network, size):
        names = [network.label_names[code] for code in network.label_codes]
        given = dict(zip(network.ids, map(network.label_sets.parts_of, names), strict=True))
        return census_of_each(network, given, size)

    network = annotated(3, "each", directed=model == "label_pairs", loops=True)[0]
    null_model = replace(FEW, model=model, fdr=0.6, replicates=6)
    folder = run(network, null_model)
    counts, shuffled = (brute_counts(network, null_model, 3, s, census) for s in (False, True))
    once = summed(brute_counts(network, null_model, 3), shape_of)
    rows = pd.concat([read(folder), read(folder, "absent")])
    np.testing.assert_allclose(rows["concentration"], rows["count"] / once.iloc[0].sum())
    assert_statistics(rows.eval("concentration = count / count.sum()"), counts, shuffled, 0.6)
    assert_statistics(read(folder, "shapes"), once, None, 0.6)
    sets = pd.read_parquet(folder / "label_sets.parquet")
    sets.index = sets["labels"].map(" ".join)
    assert_statistics(sets, summed(counts, labels_of), summed(shuffled, labels_of), 0.6)


@pytest.mark.parametrize(("sizes", "each"), [((3, 4), False), ((2, 3, 5), False), ((3, 4), True)])
@pytest.mark.parametrize("name", ["motifs", "absent", "shapes"])
def test_a_class_builds_on_the_motifs_of_the_size_before_that_it_holds(run, sizes, each, name):
    network = random_network(9, 11, 0.3, directed=sizes == (3, 4), labels=2, edge_labels=2)
    if each:
        network = annotated(3, "each", directed=True, vertices=9)[0]
    folder = run(network, replace(FEW, replicates=3, fdr=0.99), sizes)
    found = read(folder, "motifs" if name == "absent" else name).query("finding == 'motif'")
    held = 0
    for motif, row in read(folder, name).iterrows():
        pattern, parts = Pattern.from_id(motif), set()
        before = max([size for size in sizes if size < row["size"]], default=0)
        for kept in itertools.combinations(range(pattern.size), before):
            edges = [
                (kept.index(u), kept.index(v), label)
                for u, v, label in pattern.edges
                if {u, v} <= set(kept)
            ]
            with suppress(MotiflowError):  # not connected
                parts.add(Pattern([pattern.labels[v] for v in kept], edges, pattern.directed).id)
        if not before:
            assert row["builds_on"] is None
            continue
        assert list(row["builds_on"]) == [other for other in found.index if other in parts]
        held += len(row["builds_on"])
    assert held > 0


def test_shuffles_can_be_added_to_replicates_that_have_none(run):
    network = random_network(4, 14, 0.25, labels=3)
    whole, folder = run(network, FEW), run(network, replace(FEW, label_test=False))
    assert read(folder)["shuffle_mean"].isna().all()
    with pytest.raises(MotiflowError, match="has no shuffles"):
        replicate_counts(folder, shuffles=True)
    counts, batches = list(folder.glob("counts/*")), list(folder.glob("replicates/*"))
    with pytest.raises(MotiflowError, match="holds shuffle 0"):
        aggregate(folder, counts, batches, FEW)
    count_replicates(folder / "network", counts, FEW, 0, 12, folder / "more", only="shuffles")
    aggregate(folder, counts, [*batches, folder / "more"], FEW)
    assert (folder / "motifs.parquet").read_bytes() == (whole / "motifs.parquet").read_bytes()


@pytest.mark.parametrize("sample", [None, 0.3])
def test_packing_and_threads_change_no_bit(run, sample):
    network = random_network(1, 16, 0.25, labels=3)
    null_model = replace(FEW, replicates=4)
    whole = run(network, null_model, (3, 5), sample=sample)
    packed = run(network, null_model, (3, 5), [(2, 5), (0, 1), (1, 3)], threads=2, sample=sample)
    for name in TABLES:
        assert (whole / name).read_bytes() == (packed / name).read_bytes()
    assert summary(whole)["mixing"] == summary(packed)["mixing"]


def test_limits_on_memory_change_no_result(run, monkeypatch):
    network = random_network(2, 25, 0.15, directed=True, labels=4)
    roomy = run(network, FEW, (4,))
    monkeypatch.setattr(absent, "MOST_CLASSES_AT_ONCE", 30)
    monkeypatch.setattr(replicates, "_MOST_STALE_CLASSES", 30)
    monkeypatch.setattr(members, "_MOST_STALE_KEYS", 0)
    tight = run(network, FEW, (4,))
    assert len(read(roomy, "absent")) > 300
    for name in TABLES:
        assert pq.read_table(roomy / name) == pq.read_table(tight / name)


def test_listing_absent_classes_changes_no_motif(run):
    network = random_network(3, 14, 0.25, labels=3)
    plain = run(network, replace(FEW, absent_classes=False))
    assert pq.read_table(plain / "motifs.parquet") == pq.read_table(
        run(network, FEW) / "motifs.parquet"
    )
    assert not (plain / "absent.parquet").exists()


def test_a_sampled_run_samples_its_replicates_and_is_marked(run):
    network = random_network(4, 25, 0.2)
    exact, sampled = run(network, FEW, (5,)), run(network, FEW, (5,), sample=0.3)
    assert read(sampled)["estimated"].all()
    assert read(sampled, "absent")["estimated"].all()
    assert read(sampled, "shapes")["estimated"].all()
    assert summary(sampled)["sample"] == 0.3
    common = read(exact)["count"].idxmax()
    ratios = replicate_counts(sampled, common) / replicate_counts(exact, common)
    assert ratios[common].nunique() > 6
    assert ratios[common].mean() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("model", [*SWAPPING_MODELS, "label_shuffle"])
def test_a_star_has_p_of_one_and_no_z_score(run, model):
    star = ready_for(model, make_network([(0, leaf) for leaf in range(1, 7)]))
    folder = run(star, NullModel(model, 20), (3, 4))
    assert (read(folder)[["p_value", "p_under", "q_value", "p_family", "ratio"]] == 1).all(
        axis=None
    )
    assert pq.read_table(folder / "motifs.parquet")["z_score"].to_pylist() == [None, None]
    assert summary(folder)["mixing"]["remaining"] == 1
    assert len(summary(folder)["warnings"]) == 1


def test_sizes_without_classes_and_a_single_replicate(run):
    folder = run(make_network([(0, 1), (2, 3)]), replace(FEW, replicates=1), (2, 3))
    assert read(folder)[["count", "null_mean", "null_sd"]].to_numpy().tolist() == [[2, 2, 0]]
    assert read(folder, "absent").empty
    assert "at least 19 replicates" in summary(folder)["warnings"][-1]


def test_only_a_query_on_q_values_warns_that_they_are_out_of_reach_or_too_easy(run, caplog):
    def said_on_asking(folder):
        assert not [text for text in summary(folder)["warnings"] if "q_value" in text]
        build_index(folder)
        caplog.clear()
        TopoIndex.open(folder).query(size=3, max_fdr=0.5)
        assert not caplog.messages
        TopoIndex.open(folder).query(size=3, max_q=0.05)
        return caplog.messages

    triangles = [(3 * i + j, 3 * i + (j + 1) % 3) for i in range(20) for j in range(3)]
    one_of_two = run(make_network([*triangles, (0, 3)]), NullModel(replicates=20))
    assert "q_value <= 0.05. That needs at least 39" in said_on_asking(one_of_two)[0]
    network = random_network(1, 60, 0.05, labels=50)
    all_rare = run(network, NullModel("degree", 100, label_test=False))
    [warning] = said_on_asking(all_rare)
    assert "Most classes are rare" in warning
    least = read(all_rare)[["q_value", "p_family", "fdr"]].min()
    assert least["q_value"] <= 0.05 < min(least["p_family"], least["fdr"])
    rare, too_few = said_on_asking(run(network, NullModel("degree", 40, label_test=False)))
    assert "Most classes are rare" in rare
    assert "no class can have q_value <= 0.05" in too_few


@pytest.mark.parametrize(("replicates", "fdr", "text"), [(15, 0.05, "p_value"), (20, 0.01, "fdr")])
def test_a_run_warns_when_it_has_too_few_replicates_for_any_finding(run, replicates, fdr, text):
    folder = run(random_network(1, 30, 0.1), NullModel(replicates=replicates, fdr=fdr))
    assert f"no class can have {text} <= {fdr}" in summary(folder)["warnings"][-1]


def test_missing_and_foreign_batches_are_refused(run):
    folder = run(random_network(5), FEW)
    counts, batches = list(folder.glob("counts/*")), list(folder.glob("replicates/*"))
    with pytest.raises(MotiflowError, match="holds replicate 12"):
        aggregate(folder, counts, batches, replace(FEW, replicates=13))
    with pytest.raises(MotiflowError, match="other settings"):
        aggregate(folder, counts, batches, replace(FEW, seed=2))
    with pytest.raises(MotiflowError, match="another network"):
        aggregate(run(random_network(6), FEW), counts, batches, FEW)


def test_replicate_counts_survive_a_move_and_name_an_unknown_motif(run, tmp_path):
    folder = shutil.move(run(random_network(5), FEW, (3, 4)), tmp_path / "moved")
    np.testing.assert_allclose(replicate_counts(folder).mean(), read(folder)["null_mean"])
    assert np.array_equal(replicate_counts(folder, "0-1,1-2"), replicate_counts(folder, "0-1,0-2"))
    with pytest.raises(MotiflowError, match="has no motif '0>1'"):
        replicate_counts(folder, "0>1")


def test_profiles_compare_unlabelled_shapes(run, tmp_path):
    networks = {
        "labelled": random_network(7, 11, 0.25, True, labels=3, edge_labels=2),
        "undirected": random_network(8, 11, 0.4),
    }
    paths = {name: run(network, FEW) / "motifs.parquet" for name, network in networks.items()}
    write_profiles(paths, tmp_path / "profiles.parquet")
    profiles = read(tmp_path, "profiles")

    for name, network in networks.items():
        counts = brute_counts(network, FEW, 3).T.groupby(shape_of).sum().T
        rows = profiles[profiles["network"] == name]
        assert sorted(rows.index) == sorted(counts.columns)
        observed, null = counts.loc[0, rows.index], counts.loc[1:, rows.index]
        z_scores = (observed - null.mean()) / null.std().where(null.std() > 0)
        ratios = (observed - null.mean()) / (observed + null.mean() + 4)
        np.testing.assert_allclose(rows["z_profile"], z_scores / (z_scores**2).sum() ** 0.5)
        np.testing.assert_allclose(rows["ratio_profile"], ratios / (ratios**2).sum() ** 0.5)


def test_a_replicate_job_imports_nothing_heavy(run):
    folder = run(random_network(5), FEW)
    job = """
import sys
from motiflow.pipeline.stages.statistics import NullModel, count_replicates
count_replicates("network", ["counts/size-3.parquet"], NullModel(), 0, 1, "batch.parquet")
print(sorted({"pandas", "scipy.stats", "scipy.sparse", "pyarrow.compute"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", job], cwd=folder, capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr


@needs_shared
def test_the_feed_forward_loop_of_e_coli(run):
    network = read_network(SHARED / "networks/ecoli_transcription/edges.tsv", directed=True)
    folder = run(network, NullModel(replicates=400))
    [loop] = read(folder).query("shape_name == 'feed-forward loop'").itertuples()
    assert (loop.count, loop.mfinder_id, loop.triad_code) == (40, 38, "030T")
    assert (loop.null_mean, loop.null_sd) == pytest.approx((7.6, 3), abs=0.5)
    assert loop.p_value == loop.p_family == 1 / 401
    assert summary(folder)["warnings"] == []
