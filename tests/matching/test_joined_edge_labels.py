"""A pattern's edge label fits an edge that has it among others."""

import itertools

import numpy as np
import pytest

from motiflow import MotiflowError, Pattern, census, find_motifs, role_counts, search
from support import ROOT, arcs_by_id, make_network


def brute_count(network, pattern, induced):
    arcs, found = arcs_by_id(network), set()
    for ids in itertools.permutations(network.ids, pattern.size):
        wanted = {(ids[s], ids[t]): label for s, t, label in pattern.edges}
        if not network.directed:
            wanted |= {pair[::-1]: label for pair, label in wanted.items()}
        fits = all(
            pair in arcs and label in (None, *arcs[pair].split("+"))
            for pair, label in wanted.items()
        )
        if fits and (not induced or set(wanted) == arcs.keys() & itertools.permutations(ids, 2)):
            found.add(frozenset(wanted))
    return len(found)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("induced", [False, True])
def test_counts_agree_with_trying_every_assignment(directed, induced):
    rng, total = np.random.default_rng(1), 0
    pairs = (itertools.permutations if directed else itertools.combinations)(range(8), 2)
    labels = ["a", "b", "c", "a+b", "a+b", "a+b+d"]
    edges = [(*pair, rng.choice(labels)) for pair in pairs if rng.random() < 0.5]
    network = make_network(edges, directed=directed)
    shapes = ["01 02", "01 12 20", "01 02 03", "01 12 23", "01 12 23 30"]
    for shape in shapes * 5 + ["01 02", "01 12"] * 10:
        edges = [(int(s), int(t), rng.choice([*"aabbcd", None])) for s, t in shape.split()]
        pattern = Pattern([""] * len(set(shape) - {" "}), edges, directed)
        (count,) = search(network, pattern, induced=induced, count=True)["count"]
        assert count == brute_count(network, pattern, induced), pattern
        total += count
    assert total > 30


def test_a_label_alone_and_the_rows_of_a_census():
    given = {"directed": True, "edge_label": "roi"}
    path = ROOT / "tests/io/cases/by_region.csv"
    found = search(path, ["0>1(north)", "0>1(=north)", "0>1(south)"], count=True, **given)
    assert found["count"].tolist() == [3, 1, 2]
    for table in (found, census(path, 2, **given)):
        assert search(path, table, count=True, **given)["count"].equals(table["count"])
    with pytest.raises(MotiflowError, match="fits several edge labels"):
        search(path, "0>1(north)", induced=False, analytic=True, **given)


def test_outside_a_search_an_id_is_the_class_that_was_counted(caplog):
    path = ROOT / "tests/io/cases/by_region.csv"
    result = find_motifs(path, 2, directed=True, edge_label="roi", replicates=20)
    assert [ends for _, ends in result.occurrences("0>1(north)")] == [["b", "c"]]
    assert result.roles("0>1(north)")["count"].sum() == 2
    assert role_counts(result.network, motifs="0>1(north)").to_numpy().sum() == 2
    assert "=north" not in caplog.text
    assert len(search(result.network, "0>1(north)")) == 3
    assert "write =north" in caplog.text


def test_signs_are_labels_and_not_joints():
    network = make_network([(0, 1, "+"), (1, 2, "-"), (2, 3, "+-"), (3, 4, "++-")], directed=True)
    assert search(network, ["0>1(+)", "0>1(-)", "0>1(+-)"], count=True)["count"].tolist() == [
        2,
        2,
        1,
    ]
