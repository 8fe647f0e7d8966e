"""Statistics and queries where vertices have several labels, or loops."""

import itertools
from collections import Counter

import networkx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from label_reference import annotated, occurrences_of_each
from motiflow import MotiflowError, TopoIndex, find_motifs, randomize, read_network

BAGS = [["a"], ["loop"], ["loop:+", "b+"], ["a", "a", "c"], ["loop", "loop:+"]]


def holds(network, labels, bag):
    def has(name, label):
        parts = network.label_sets.parts_of(name)
        return label in parts or (label == "loop" and any(":" in part for part in parts))

    return any(
        all(map(has, some, bag, strict=True)) for some in itertools.permutations(labels, len(bag))
    )


def planted(seed, triangles):
    """Random edges and two random terms a vertex. The triangles are among genes that have `t0`."""
    rng = np.random.default_rng(seed)
    graph = networkx.gnm_random_graph(150, 450, seed)
    terms = {v: [f"t{term}" for term in rng.choice(5, 2, replace=False)] for v in graph}
    networkx.set_node_attributes(graph, terms, "go")
    for _ in range(triangles):
        networkx.add_cycle(graph, rng.choice([v for v in graph if "t0" in terms[v]], 3, False))
    return read_network(graph, vertex_label="go", several_labels="each")


@pytest.mark.parametrize("choice", ["join", "each"])
def test_a_label_matches_any_vertex_that_has_it(choice, tmp_path):
    network, _ = annotated(1, choice, loops=True)
    result = find_motifs(network, 3, replicates=3, absent_classes=True)
    result.save(tmp_path / "run")
    stored, elsewhere = TopoIndex.open(tmp_path / "run"), find_motifs(network, 2, replicates=3)
    assert stored.labels == ["a", "b+", "c", "loop", "loop:+", "loop:-"]
    everything = result.query(size=3, absent=True)
    for bag in BAGS:
        expected = everything[[holds(network, labels, bag) for labels in everything["labels"]]]
        assert 0 < len(expected) < len(everything)
        for index in (result, stored, elsewhere):
            found = index.query(size=3, labels=bag, absent=True)
            columns = ["motif", "count", "null_mean", "shuffle_mean", "concentration"]
            assert_frame_equal(found[columns], expected[columns].reset_index(drop=True))


def test_joined_labels_ask_for_one_vertex_that_has_both():
    network, _ = annotated(1, "join", loops=True)
    result = find_motifs(network, 2, replicates=1)
    both = {name for name in network.label_names if {"a", "c"} <= set(name.split("+"))}
    expected = [row.motif for row in result.motifs.itertuples() if both & set(row.labels)]
    assert result.query(size=2, labels="c+a")["motif"].tolist() == expected != []
    with pytest.raises(MotiflowError, match="one by one"):
        find_motifs(annotated(1, "each")[0], 2, replicates=1).query(size=2, labels="a+c")


def test_occurrences_are_listed_under_every_class_that_they_make():
    network, given = annotated(1, "each", directed=True)
    result = find_motifs(network, 3, replicates=1)
    found = result.occurrences(result.motifs, limit=None)
    expected = Counter(
        (motif, frozenset(ids)) for motif, ids in occurrences_of_each(network, given, 3)
    )
    assert Counter((motif, frozenset(ids)) for motif, ids in found) == expected


def test_shapes_count_each_occurrence_once():
    each, joined = (find_motifs(annotated(1, c)[0], 3, replicates=5) for c in ("each", "join"))
    columns = ["motif", "count", "null_mean", "null_sd", "p_value", "concentration"]
    assert_frame_equal(each.shapes[columns], joined.shapes[columns])
    assert each.motifs["count"].sum() > each.shapes["count"].sum()


def test_a_planted_motif_is_found_and_random_terms_give_none():
    found = find_motifs(planted(1, 40), 3, replicates=39).query(size=3, finding="motif")
    assert "t0,t0,t0:0-1,0-2,1-2" in set(found["motif"])
    assert find_motifs(planted(1, 0), 3, replicates=39).query(size=3, finding="motif").empty


def test_sets_that_are_all_different_are_rewired_by_degree(caplog):
    graph = networkx.gnm_random_graph(40, 100, 1)
    networkx.set_node_attributes(graph, {v: [f"x{v % 7}", f"y{v % 6}"] for v in graph}, "go")
    network = read_network(graph, vertex_label="go", several_labels="join")
    assert randomize(network).checksum == randomize(network, model="degree").checksum
    assert caplog.text.count("rewired by the model degree") == 1
    few = planted(1, 0)
    assert randomize(few).checksum != randomize(few, model="degree").checksum
    assert randomize(few).label_sets == few.label_sets
