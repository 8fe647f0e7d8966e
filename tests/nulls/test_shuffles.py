"""The label test's draws against an exhaustive list of the labellings that they may give."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from motiflow.graph.network import with_links
from motiflow.nulls.randomize import Draws, replicate, shuffle
from motiflow.nulls.settings import NullModel
from nulls.blocks import column, in_blocks
from support import arcs_by_id, make_network, random_network


def kept_by_shuffling(labels, arcs, block):
    links = [
        sorted([(block[u], arc), (block[v], arcs[v, u])])
        if (v, u) in arcs
        else [block[u], block[v], arc]
        for (u, v), arc in arcs.items()
    ]
    return Counter((block[v], label) for v, label in labels.items()), Counter(map(tuple, links))


def labellings(network):
    labels, arcs, block = column(network, "label"), arcs_by_id(network), column(network, "block")
    wanted = kept_by_shuffling(labels, arcs, block)
    edges = [pair for pair in arcs if network.directed or pair[0] < pair[1]]
    for on_vertices in set(itertools.permutations(labels.values())):
        for on_edges in set(itertools.permutations(arcs[pair] for pair in edges)):
            moved = dict(zip(edges, on_edges, strict=True))
            moved = {pair[::-1]: arc for pair, arc in moved.items() if pair[::-1] in arcs} | moved
            if (
                kept_by_shuffling(dict(zip(labels, on_vertices, strict=True)), moved, block)
                == wanted
            ):
                yield on_vertices, frozenset(moved.items())


PATH = make_network([(0, 1, "+"), (1, 2, "-"), (2, 3, "+"), (3, 4, "+")], dict(enumerate("AABAB")))
MIXED = make_network(
    [(0, 1, "+"), (1, 0, "-"), (2, 3, "+"), (3, 2, "+"), (0, 2, "+"), (1, 3, "-"), (3, 0, "+")],
    directed=True,
)
SPACES = {
    "path": PATH,
    "path in blocks": in_blocks(PATH, "xxxyy"),
    "mutual and one-way": MIXED,
    "mutual within blocks": in_blocks(MIXED, "xxyy"),
    "mutual across blocks": in_blocks(MIXED, "xyxy"),
}


@pytest.mark.parametrize("name", SPACES)
def test_every_labelling_is_equally_likely(name):
    network = SPACES[name]
    space = set(labellings(network))
    drawn = Counter()
    for number in range(20 * len(space)):
        shuffled = with_links(network, shuffle(network, NullModel(), number))
        labels = tuple(shuffled.label_names[code] for code in shuffled.label_codes)
        drawn[labels, frozenset(arcs_by_id(shuffled).items())] += 1
    assert len(space) > 1
    assert set(drawn) == space
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("directed", [False, True])
def test_a_shuffle_is_in_the_codes_of_the_network(directed):
    network = in_blocks(random_network(1, 30, 0.3, directed, labels=3, edge_labels=3), "xyz" * 10)
    links = shuffle(network, NullModel(), 0)
    assert all(map(np.array_equal, links, with_links(network, links).links, strict=True))
    assert not np.array_equal(links.types, network.links.types)


def test_shuffles_have_seeds_of_their_own():
    network = random_network(0, 40, 0.1, labels=4)
    models = [NullModel("label_shuffle", seed=seed) for seed in range(3)]
    drawn = [shuffle(network, model, number) for model in models for number in range(3)]
    drawn += [replicate(network, model, number)[0] for model in models for number in range(3)]
    assert len({links.labels.tobytes() for links in drawn}) == 18
    assert np.array_equal(shuffle(network, NullModel("degree", seed=0), 1).labels, drawn[1].labels)


SIDES = make_network([(0, 1), (1, 2), (2, 3)], dict(enumerate("ABAB")))
LOPSIDED = make_network([(0, 1, "+"), (1, 0, "-")], directed=True)


@pytest.mark.parametrize(
    ("network", "settings", "expected"),
    [
        (SIDES, {}, True),
        (SIDES, {"label_test": False}, False),
        (SIDES, {"model": "label_shuffle"}, False),
        (in_blocks(SIDES, "xyxy"), {}, False),
        (in_blocks(SIDES, "xxyy"), {}, True),
        (make_network([(0, 1), (1, 2)]), {}, False),
        (make_network([(0, 1, "+"), (1, 2, "-")]), {}, True),
        (in_blocks(make_network([(0, 1, "+"), (1, 2, "-")]), "xyz"), {}, False),
        (make_network([(0, 1, "gap"), (1, 0, "gap"), (1, 2, "chem")], directed=True), {}, False),
        (LOPSIDED, {}, True),
        (in_blocks(LOPSIDED, "xy"), {}, False),
    ],
)
def test_the_label_test_runs_where_labels_can_move(network, settings, expected):
    assert ("shuffles" in Draws(network, NullModel(**settings), [3]).samplers) is expected
