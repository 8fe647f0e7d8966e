"""Search where a pattern's label fits every vertex that has it."""

from collections import Counter

import pytest

from label_reference import annotated, census_of_each, matches
from motiflow import MotiflowError, search
from motiflow.io.patterns import parse_pattern


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_each_class_is_found_as_often_as_it_occurs(directed, size):
    network, given = annotated(size, "each", directed, vertices=10 - size, loops=True)
    expected = census_of_each(network, given, size)
    found = search(network, list(expected), count=True, threads=2)
    assert dict(zip(found["motif"], found["count"], strict=True)) == expected
    assert Counter(search(network, list(expected))["motif"]) == expected


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("choice", ["join", "each"])
def test_open_labels_and_wildcards_find_each_set_of_edges_once(choice, induced):
    network, given = annotated(1, choice, loops=True)

    def fits(label, vertex):
        label = label.removesuffix("+...")
        has = given[vertex] | {name.partition(":")[0] for name in given[vertex]}
        return label in has or (label == "a+c" and {"a", "c"} <= has)

    total = 0
    for text in ("a+...,c+...,*:path-3", "*,loop,b++...,a+...:star-4", "a+c+...,a+...,*:triangle"):
        pattern = parse_pattern(text, network)
        expected = {
            frozenset(frozenset((ids[u], ids[v])) for u, v, _ in pattern.edges)
            for ids in matches(network, pattern, fits, induced)
        }
        assert search(network, text, induced=induced, count=True)["count"][0] == len(expected)
        total += len(expected)
    assert total > 10


def test_with_join_the_name_of_a_set_means_that_set_alone():
    network, given = annotated(1, "join")
    assert "a" not in network.label_names
    assert parse_pattern("a,c:edge", network).labels == ("a+...", "c")
    found = search(network, "c,*:edge")
    assert {frozenset(given[vertices[0]]) for vertices in found["vertices"]} == {frozenset("c")}
    with pytest.raises(MotiflowError, match=r"Unknown label 'd'.*Known: 'a', 'b\+', 'c'"):
        search(network, "d,*:edge")
