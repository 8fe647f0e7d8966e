"""What shuffles leave in place: unlinked rows of a vertex table, `unknown`, and fixed labels."""

import itertools
from collections import Counter

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare

import motiflow
from motiflow.graph.network import with_links
from motiflow.nulls.randomize import shuffle
from motiflow.nulls.settings import MODELS, NullModel
from motiflow.nulls.shuffles import idle_vertices, trading_groups
from nulls.blocks import column
from support import arcs_by_id, make_network

RNG = np.random.default_rng(1)
EDGES = networkx.to_pandas_edgelist(networkx.gnm_random_graph(40, 160, seed=1)).astype(str)
OWN = pd.DataFrame({"id": np.arange(40).astype(str), "label": RNG.choice(list("ABC"), 40)})
OTHERS = pd.DataFrame({"id": np.arange(40, 300).astype(str), "label": RNG.choice(list("CD"), 260)})
WHOLE = pd.concat([OWN, OTHERS])
ALONE, AMONG = (motiflow.read_network(EDGES, nodes, directed=False) for nodes in (OWN, WHOLE))


@pytest.mark.parametrize("model", [model for model in MODELS if model != "distance"])
def test_unlinked_rows_change_no_run_search_or_query(model):
    def tables(network):
        result = motiflow.find_motifs(network, 3, model=model, replicates=5)
        tested = motiflow.search_significance(network, "A,B,C:triangle", model=model, replicates=5)
        return result.motifs, result.shapes, tested, result.query(["A", "A", "B"], size=4)

    for alone, among in zip(tables(ALONE), tables(AMONG), strict=True):
        pd.testing.assert_frame_equal(alone, among)


def test_unlinked_rows_change_no_expected_count():
    def analytic(network, pattern):
        return motiflow.search(network, pattern, induced=False, analytic=True)

    pd.testing.assert_frame_equal(
        analytic(ALONE, "A,*,C:triangle"), analytic(AMONG, "A,*,C:triangle")
    )
    assert analytic(AMONG, "A,B,D:triangle")[["analytic_mean", "analytic_p"]].values.tolist() == [
        [0, 1]
    ]


def test_they_are_idle_however_the_network_is_given():
    for network in (motiflow.read_network(AMONG.to_networkx()), motiflow.randomize(AMONG)):
        assert set(network.ids[idle_vertices(network)]) == set(OTHERS["id"])


def test_a_lone_point_and_a_vertex_with_only_a_loop_take_part():
    points = pd.DataFrame({"x": [0, 1, 2, 50], "y": 0, "label": list("ABAB")})
    tissue = motiflow.read_network(points, coordinates=["x", "y"], radius=1.5, vertex_label="label")
    edges = pd.DataFrame({"source": list("abd"), "target": list("bcd")})
    looped = motiflow.read_network(edges, directed=False, loops="mark")
    assert tissue.vertex_count == looped.vertex_count == 4
    assert trading_groups(tissue).tolist() == trading_groups(looped).tolist() == [0] * 4


def test_a_study_is_the_same_from_one_table_and_from_a_file_for_each_sample(tmp_path):
    sheet = pd.DataFrame({"sample": list("pqrs"), "group": list("aabb")})
    parts = {name: EDGES[10 * place :][:30] for place, name in enumerate(sheet["sample"])}
    for name, edges in parts.items():
        edges.to_csv(tmp_path / f"{name}.csv", index=False)
    files = sheet.assign(edges=[str(tmp_path / f"{name}.csv") for name in parts])
    table = pd.concat(edges.assign(sample=name) for name, edges in parts.items())
    shared = {"nodes": WHOLE, "directed": False, "group": "group"}
    split = motiflow.compare_samples(table, samples=sheet, split_by="sample", **shared)
    apart = motiflow.compare_samples(samples=files, **shared)
    pd.testing.assert_frame_equal(split.sample_counts, apart.sample_counts)
    totals = apart.sample_counts.groupby("sample", observed=True)[["count", "expected"]].sum()
    assert totals["expected"].tolist() == pytest.approx(totals["count"].tolist(), rel=0.05)


def spots(outside):
    """A grid with random clusters on its left half."""
    x, y = np.divmod(np.arange(400), 20)
    clusters = np.where(x < 10, np.random.default_rng(2).choice(list("ABC"), 400), outside)
    table = pd.DataFrame({"x": x, "y": y, "label": clusters})
    return motiflow.read_network(table, coordinates=["x", "y"], radius=1.1, vertex_label="label")


@pytest.mark.parametrize(("outside", "fixed"), [("", []), ("glass", ["glass"])])
def test_spots_beside_a_tissue_make_no_motif(outside, fixed):
    result = motiflow.find_motifs(spots(outside), 3, replicates=40, fixed_labels=fixed)
    assert set(result.motifs["finding"]) == {"none"}
    assert result._findings.parameters["model"] == "label_shuffle"


def test_those_spots_do_if_they_may_move():
    assert (
        motiflow.find_motifs(spots("glass"), 3, replicates=40).motifs["finding"] == "motif"
    ).sum() > 5


def test_every_labelling_of_the_rest_is_equally_likely():
    edges = [(0, 1, "+"), (1, 2, "unknown"), (2, 3, "-"), (3, 4, "gap"), (4, 5, "+")]
    labels = dict(enumerate(["A", "unknown", "B", "F", "A", "C"]))
    network, null_model = make_network(edges, labels), NullModel(fixed_labels=["F", "gap"])
    drawn = Counter()
    for number in range(700):
        each = with_links(network, shuffle(network, null_model, number))
        label, arcs = column(each, "label"), arcs_by_id(each)
        drawn[(*(label[v] for v in "012345"), *(arcs[str(u), str(v)] for u, v, _ in edges))] += 1
    assert set(drawn) == {
        (a, "unknown", b, "F", c, d, x, "unknown", y, "gap", z)
        for a, b, c, d in itertools.permutations("ABAC")
        for x, y, z in itertools.permutations("+-+")
    }
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_a_vertex_stays_if_any_of_its_labels_is_fixed():
    nodes = pd.DataFrame({"id": list("0123"), "label": ["a;b", "b", "c", "a"]})
    edges = pd.DataFrame({"source": list("012"), "target": list("123")})
    options = {"directed": False, "label_separator": ";", "several_labels": "each"}
    network = motiflow.read_network(edges, nodes, **options)
    assert set(network.ids[trading_groups(network, ["a"]) < 0]) == {"0", "3"}


def test_a_misspelt_fixed_label_is_refused():
    with pytest.raises(motiflow.MotiflowError, match=r"fixed_labels.*Did you mean 'glass'"):
        motiflow.find_motifs(spots("glass"), 3, fixed_labels=["glas"])


def test_a_result_says_what_was_doubted_and_that_no_label_could_move():
    network = motiflow.read_network(EDGES, OWN, directed=False, keep_labels=["A"])
    result = motiflow.find_motifs(network, 3, replicates=20)
    assert network.warnings
    assert result.warnings[:1] == network.warnings
    assert "The label test was not run" in result.warnings[1]
