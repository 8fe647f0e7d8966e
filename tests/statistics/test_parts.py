"""The parts test and the distance model, through `find_motifs`, searches, queries and runs."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import motiflow
from benchmarks import explained
from motiflow import MotiflowError, find_motifs
from motiflow.graph.links import end_vertices
from motiflow.nulls.chain import parts
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import SAME_PAIRS, SAME_TRIPLES, NullModel
from nulls.blocks import in_blocks
from support import SHARED, needs_shared, random_network

COLUMNS = ["parts_mean", "parts_sd", "parts_z", "parts_p", "parts_fdr", "beyond_parts"]


def summary_of(result):
    return result._findings.details["parts"]


def beyond(table):
    return table["motif"][explained.is_beyond(table)].tolist()


@pytest.fixture(scope="module")
def tissue():
    return explained.pairs_on_a_mosaic(np.random.default_rng(0))


@pytest.fixture(scope="module")
def squares():
    network = explained.triads(np.random.default_rng(0), directed=False, squares=25, vertices=750)
    return find_motifs(network, [3, 4], replicates=40)


def test_pairs_explain_a_tissue_of_pairs(tissue):
    result = find_motifs(tissue, [3, 4], replicates=40)
    assert (result.motifs["finding"] == "motif").sum() > 30
    assert not beyond(result.motifs)
    assert result.shapes[COLUMNS].isna().all(axis=None), "no label changes a shape"
    summary = summary_of(result)
    assert (summary["moves"], summary["status"], summary["note"]) == ("labels", "tested", None)
    assert [each["holds"] for each in summary["sizes"]] == ["pairs", "triples"]
    assert all(each["moved"] > 0.5 and each["off"] < 0.05 for each in summary["sizes"])


def test_a_planted_triple_goes_beyond_its_pairs():
    network = explained.pairs_on_a_mosaic(np.random.default_rng(0), strength=0.9)
    assert explained.TRIPLE in beyond(find_motifs(network, 3, replicates=40).motifs)


def test_triads_explain_a_network_of_triads():
    result = find_motifs(explained.triads(np.random.default_rng(0), False), 4, replicates=40)
    assert (result.motifs["finding"] == "motif").sum() > 5
    assert not beyond(result.motifs) + beyond(result.shapes)


def test_planted_squares_go_beyond_their_triads(squares):
    motifs = squares.motifs
    assert explained.SQUARE in beyond(motifs)
    assert motiflow.Pattern([""] * 4, [(0, 1), (1, 2), (2, 3), (3, 0)], False).id in beyond(
        squares.shapes
    )
    assert motifs[motifs["size"] == 3][COLUMNS].isna().all(axis=None)
    assert sorted(squares.query(size=4, beyond_parts=True)["motif"]) == sorted(beyond(motifs))


def test_searches_and_pruned_queries_use_the_draws_of_the_run(squares):
    row = squares.motifs.set_index("motif").loc[explained.SQUARE]
    found = motiflow.search_significance(squares.network, explained.SQUARE, replicates=40).iloc[0]
    smaller = find_motifs(squares.network, 3, replicates=40)
    queried = smaller.query(size=4, labels=list("ABAB")).set_index("motif")
    for other in (found, queried.loc[explained.SQUARE]):
        assert other[COLUMNS[:4]].tolist() == row[COLUMNS[:4]].tolist()
    assert found["beyond_parts"]


def test_the_other_columns_do_not_depend_on_it(squares):
    without = find_motifs(squares.network, [3, 4], replicates=40, parts_test=False)
    assert without.motifs[COLUMNS].isna().all(axis=None)
    assert summary_of(without)["status"] == "off"
    assert without.motifs.drop(columns=COLUMNS).equals(squares.motifs.drop(columns=COLUMNS))


def test_threads_change_nothing(squares):
    assert find_motifs(squares.network, [3, 4], replicates=40, threads=2).motifs.equals(
        squares.motifs
    )


def test_it_cannot_tell_where_labels_cannot_move():
    result = find_motifs(motiflow.datasets.celegans(), 3, model="label_shuffle", replicates=20)
    assert result.motifs["beyond_parts"].isna().all()
    assert summary_of(result)["status"] == "cannot_tell"
    assert "of the labels moved" in summary_of(result)["note"]


def test_it_cannot_tell_with_too_many_labels():
    result = find_motifs(random_network(1, 200, 0.01, labels=1000), 4, replicates=2)
    assert result.motifs[COLUMNS].isna().all(axis=None)
    assert summary_of(result)["status"] == "cannot_tell"
    assert "Merge the labels" in summary_of(result)["note"]


def test_the_default_follows_the_cost(monkeypatch, caplog):
    network = random_network(1, 20, 0.2, labels=2)
    assert Draws(network, NullModel(), [4]).null_model.parts_test
    assert not Draws(network, NullModel(replicates=10**6), [4]).null_model.parts_test
    assert summary_of(find_motifs(network, 3, replicates=2))["status"] == "not_applicable"
    monkeypatch.setattr(parts, "MOST_SECONDS", 0)
    summary = summary_of(find_motifs(network, 4, replicates=2))
    assert summary["status"] == "too_costly"
    assert "of CPU time" in summary["note"]
    motiflow.search_significance(network, "*,*,*,*:0-1,1-2,2-3", replicates=2)
    assert "--parts-test" in caplog.text
    assert summary_of(find_motifs(network, 4, replicates=2, parts_test=True))["sizes"]


@pytest.mark.parametrize("model", ["label_pairs", "labelled_degree", "degree", "erdos_renyi"])
def test_draws_of_links_keep_degrees_and_blocks(model):
    plain = random_network(1, 40, 0.1, directed=True, labels=2, edge_labels=2)
    network = in_blocks(plain, "xy" * 20)
    blocks = network.blocks.codes

    def kept(links):
        here, there = end_vertices(links), links.neighbours
        pairs = [blocks[here], blocks[there], links.types]
        if model in ("label_pairs", "labelled_degree"):
            pairs += [links.labels[here], links.labels[there]]
        ends = [here, links.types, links.labels[there] * (model == "labelled_degree")]
        return [sorted(zip(*each, strict=True)) for each in (pairs, ends)]

    drawn, (moved, _) = Draws(network, NullModel(model), [4]).draw(SAME_TRIPLES, 0)
    assert moved > 0
    assert kept(drawn) == kept(network.links)


@pytest.mark.parametrize("kind", [SAME_PAIRS, SAME_TRIPLES])
def test_draws_of_labels_keep_blocks_and_fixed_labels(kind):
    network = in_blocks(random_network(1, 60, 0.06, labels=3), "xy" * 30)
    null_model = NullModel("label_shuffle", fixed_labels=["L0"])
    before, after = network.label_codes, Draws(network, null_model, [3, 4]).draw(kind, 0)[0].labels
    assert (before != after).any()
    assert np.array_equal(before == 0, after == 0)
    blocks = network.blocks.codes
    assert sorted(zip(blocks, before, strict=True)) == sorted(zip(blocks, after, strict=True))


@pytest.mark.parametrize("settings", [{}, {"model": "label_shuffle"}])
def test_with_several_labels_on_a_vertex(settings):
    network = explained.triads(np.random.default_rng(0), directed=False)
    nodes = network.vertices().replace({"label": {"C": "A;B"}})
    options = {"label_separator": ";", "several_labels": "each", "directed": False}
    result = find_motifs(network.edges(), 4, nodes=nodes, replicates=20, **options, **settings)
    common = result.motifs[result.motifs["count"] > 500]
    assert summary_of(result)["status"] == "tested"
    assert len(common) > 5
    assert np.allclose(common["parts_mean"], common["count"], rtol=0.25)


def test_a_tissue_always_has_its_pairs(tissue, tmp_path):
    result, asked = (find_motifs(tissue, size, replicates=20) for size in (3, [2, 3]))
    assert set(result.motifs["size"]) == {3}
    assert result.pairs.equals(asked.pairs)
    assert result.pairs.equals(asked.motifs[asked.motifs["size"] == 2].infer_objects())
    assert (result.pairs["finding"] == "motif").any()
    result.save(tmp_path)
    assert pd.read_parquet(tmp_path / "pairs.parquet")["fdr"].equals(result.pairs["fdr"])
    assert json.loads((tmp_path / "null_summary.json").read_text())["parts"] == summary_of(result)
    assert find_motifs(tissue, 2, model="degree", replicates=2).pairs is None


def test_distance_explains_a_network_wired_by_distance():
    network = explained.wired_by_distance(np.random.default_rng(0))
    result = find_motifs(network, [3, 4], replicates=40)
    assert result._findings.parameters["model"] == "distance"
    assert not result.warnings
    assert (result.motifs["fdr"] > 0.05).all()
    assert not beyond(result.motifs)
    assert (find_motifs(network, 3, model="label_pairs", replicates=40).motifs["fdr"] < 0.05).any()


def test_distance_keeps_the_lengths():
    network = explained.wired_by_distance(np.random.default_rng(0))

    def lengths(each):
        ends = each.positions[each.arcs.sources] - each.positions[each.arcs.targets]
        return np.quantile(np.linalg.norm(ends, axis=1), [0.1, 0.5, 0.9])

    drawn = motiflow.randomize(network)
    assert np.allclose(lengths(drawn), lengths(network), rtol=0.05)
    assert len(drawn.edges().merge(network.edges())) < network.edge_count / 2


def test_links_of_unknown_length_are_a_band_of_their_own():
    network = explained.wired_by_distance(np.random.default_rng(0))
    positions = np.where(np.arange(network.vertex_count)[:, None] % 10, network.positions, np.nan)
    draws = Draws(replace(network, positions=positions), NullModel())

    def lengths(links):
        return np.linalg.norm(positions[end_vertices(links)] - positions[links.neighbours], axis=1)

    own, drawn = lengths(network.links), lengths(draws.draw("replicates", 0)[0])
    assert np.isnan(drawn).mean() == pytest.approx(np.isnan(own).mean(), rel=0.05)
    assert np.nanmean(drawn) == pytest.approx(np.nanmean(own), rel=0.05)


def test_distance_needs_positions():
    with pytest.raises(MotiflowError, match="needs the positions"):
        find_motifs(random_network(1), 3, model="distance")


@needs_shared
def test_nothing_goes_beyond_the_triads_of_the_annealed_worm():
    files = (SHARED / "controls" / name for name in ("same_triads.tsv", "worm_organs.tsv"))
    motifs = find_motifs(
        motiflow.read_network(*files, directed=True), 4, replicates=25, label_test=False
    ).motifs
    assert (motifs["finding"] == "motif").sum() > 100
    assert not beyond(motifs)
