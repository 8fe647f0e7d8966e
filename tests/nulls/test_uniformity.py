"""Each model against an exhaustive list of the graphs that share its invariants."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from motiflow import census, randomize
from motiflow.graph.network import with_links
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import NullModel
from nulls.blocks import column, in_blocks
from support import arcs_by_id, brute_census, make_network, random_network

SWAPPING = ("degree", "label_pairs", "labelled_degree")


def labels_of(network):
    return column(network, "label")


def invariants(arcs, label, block, model):
    """What the docs say that a model keeps, from {(source, target): label}."""
    pairs = {*arcs, *(pair[::-1] for pair in arcs)}
    ends = [(u, v, (arcs.get((u, v)), arcs.get((v, u)))) for u, v in pairs]
    between_blocks = Counter((block[u], block[v], kind) for u, v, kind in ends)
    if model == "erdos_renyi":
        return [between_blocks]
    kept = [Counter((u, kind) for u, _, kind in ends), between_blocks]
    if model != "degree":
        kept.append(Counter((label[u], block[u], label[v], block[v], kind) for u, v, kind in ends))
    if model == "labelled_degree":
        kept.append(Counter((u, label[v], kind) for u, v, kind in ends))
    return kept


def graphs_with_degrees(pairs, spare):
    """Every way to put links on `pairs` that uses up `spare`, a Counter of (vertex, kind)."""
    if not pairs:
        yield from [] if +spare else [{}]
        return
    (u, v), rest = pairs[0], pairs[1:]
    if any(vertex < u for vertex, _ in +spare):
        return
    yield from graphs_with_degrees(rest, spare)
    for kind in [kind for vertex, kind in +spare if vertex == u and spare[v, kind[::-1]]]:
        link = {
            pair: arc for pair, arc in zip([(u, v), (v, u)], kind, strict=True) if arc is not None
        }
        for arcs in graphs_with_degrees(rest, spare - Counter([(u, kind), (v, kind[::-1])])):
            yield arcs | link


def graphs_with_links(pairs, arcs):
    """Every way to put the links of `arcs` on `pairs`."""
    kinds = [(arcs.get((u, v)), arcs.get((v, u))) for u, v in pairs]
    kinds = [kind for kind in kinds if kind != (None, None)]
    for places in itertools.permutations(pairs, len(kinds)):
        for turned in itertools.product(*((pair, pair[::-1]) for pair in places)):
            yield {
                ends: arc
                for pair, kind in zip(turned, kinds, strict=True)
                for ends, arc in zip((pair, pair[::-1]), kind, strict=True)
                if arc is not None
            }


def graph_space(network, model):
    groups = labels_of(network), column(network, "block")
    wanted = invariants(arcs_by_id(network), *groups, model)
    pairs = list(itertools.combinations(sorted(network.ids), 2))
    if model == "erdos_renyi":
        graphs = graphs_with_links(pairs, arcs_by_id(network))
    else:
        graphs = graphs_with_degrees(pairs, wanted[0])
    distinct = {frozenset(arcs.items()) for arcs in graphs}
    return {arcs for arcs in distinct if invariants(dict(arcs), *groups, model) == wanted}


def draws(network, model, count):
    """How often each distinct network was drawn."""
    tally, drawn = Counter(), {}
    for number in range(count):
        links, _ = replicate(network, NullModel(model=model), number)
        key = tuple(part.tobytes() for part in links[:4])
        tally[key] += 1
        drawn[key] = links
    return {with_links(network, drawn[key]): times for key, times in tally.items()}


def ring(size):
    return [(vertex, (vertex + 1) % size) for vertex in range(size)]


def signed_clique():
    return [(u, v, "+" if v - u in (1, 4) else "-") for u, v in itertools.combinations(range(5), 2)]


SPACES = {
    "ring": make_network(ring(6), dict(enumerate("AABABB"))),
    "uneven": make_network([*ring(5), (0, 5), (0, 2)], dict(enumerate("ABAAAB"))),
    "directed ring": make_network(ring(5), dict(enumerate("AAAAB")), directed=True),
    "mutual": make_network(
        [(0, 1), (1, 0), (2, 3), (3, 2), (0, 4), (2, 5), (4, 1)], dict(enumerate("ABABAA")), True
    ),
    "edge labels": make_network(
        [(0, 1, "+"), (2, 3, "+"), (4, 5, "+"), (1, 2, "-"), (3, 4, "-")], dict(enumerate("AAAABA"))
    ),
    "signed clique": make_network(signed_clique(), dict(enumerate("AAAAA"))),
    "tournament": make_network(
        [(u, (u + step) % 5) for u in range(5) for step in (1, 2)], dict(enumerate("AAAAA")), True
    ),
    "two sides": in_blocks(make_network([*ring(6), (6, 1)], dict(enumerate("AAAAAAB"))), "xyxyxyx"),
    "ring in blocks": in_blocks(make_network(ring(6), dict(enumerate("AAAAAB"))), "xxxyyy"),
    "directed blocks": in_blocks(make_network([*ring(5), (5, 0)], directed=True), "xxxyyx"),
}
SCATTERED = {
    "odd": make_network([(0, 1), (2, 3)], dict(enumerate("AABAB"))),
    "even and dense": make_network(ring(4)),
    "edge labels": make_network([(0, 1, "+"), (2, 3, "-")]),
    "mutual": make_network([(0, 1, "+"), (1, 0, "-"), (1, 2, "+")], directed=True),
    "two sides": in_blocks(make_network([(0, 1), (1, 2), (2, 3), (3, 4)]), "xyxyx"),
    "directed blocks": in_blocks(make_network([(0, 1), (1, 2), (3, 0)], directed=True), "xxyy"),
}
CASES = {f"{name}, {model}": (SPACES[name], model) for name in SPACES for model in SWAPPING}
CASES |= {f"{name}, erdos_renyi": (SCATTERED[name], "erdos_renyi") for name in SCATTERED}


@pytest.mark.parametrize(("original", "model"), CASES.values(), ids=CASES)
def test_every_graph_of_the_space_is_equally_likely(original, model):
    space = graph_space(original, model)
    drawn = draws(original, model, 25 * len(space))
    assert len(space) > 1
    assert {frozenset(arcs_by_id(network).items()) for network in drawn} == space
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_every_labelling_is_equally_likely():
    network = make_network([(0, 1), (1, 2), (2, 3), (1, 4)], dict(enumerate("AABBC")))
    drawn = draws(network, "label_shuffle", 1500)
    labellings = {tuple(labels_of(shuffled).values()) for shuffled in drawn}
    assert labellings == set(itertools.permutations("AABBC"))
    assert all(arcs_by_id(shuffled) == arcs_by_id(network) for shuffled in drawn)
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_labels_are_shuffled_within_blocks():
    network = in_blocks(make_network(ring(5), dict(enumerate("ABCAB"))), "xxxyy")
    drawn = draws(network, "label_shuffle", 300)
    labellings = {"".join(labels_of(each)[vertex] for vertex in "01234") for each in drawn}
    in_x = map("".join, itertools.permutations("ABC"))
    assert labellings == {first + second for first in in_x for second in ("AB", "BA")}
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_six_vertices_of_degree_two_have_seventy_graphs_and_two_sevenths_of_a_triangle():
    drawn = draws(make_network(ring(6)), "degree", 5000)
    triangles = [brute_census(network, 3)["0-1,0-2,1-2"] for network in drawn]
    assert len(drawn) == 70
    assert np.average(triangles, weights=list(drawn.values())) == pytest.approx(2 / 7, abs=0.03)


@pytest.mark.parametrize(
    ("model", "labels", "orientations"),
    [
        ("degree", "ABC", 2),
        ("label_pairs", "AAA", 2),
        ("label_pairs", "AAB", 2),
        ("label_pairs", "ABC", 1),
        ("labelled_degree", "AAA", 2),
        ("labelled_degree", "AAB", 1),
    ],
)
def test_a_cycle_is_reversed_half_the_time_where_the_model_allows(model, labels, orientations):
    network = make_network(ring(3), dict(enumerate(labels)), directed=True)
    assert len(graph_space(network, model)) == orientations
    shares = np.array(list(draws(network, model, 600).values())) / 600
    assert shares == pytest.approx([1 / orientations] * orientations, abs=0.06)


def test_a_two_sided_network_stays_two_sided():
    sides = dict(enumerate("AB" * 10))
    network = make_network([*ring(20), (0, 7), (2, 11)], sides)
    for seed in range(20):
        arcs = arcs_by_id(randomize(network, seed=seed))
        assert arcs != arcs_by_id(network)
        assert all(sides[int(u)] != sides[int(v)] for u, v in arcs)


@pytest.mark.parametrize("size", [3, 4, 5])
def test_a_census_needs_no_order_of_degrees(size):
    network = make_network([*ring(9), (0, 4), (2, 6)], dict(enumerate("AAB" * 3)), directed=True)
    drawn = with_links(network, replicate(network, NullModel("erdos_renyi"), 0)[0])
    assert dict(census(drawn, size)[["motif", "count"]].to_numpy()) == brute_census(drawn, size)


@pytest.mark.parametrize("model", [*SWAPPING, "erdos_renyi"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("density", [0.1, 0.5, 0.9])
def test_a_replicate_keeps_what_its_model_promises(model, directed, density):
    for seed in range(4):
        network = random_network(seed, 30, density, directed, labels=1 + seed, edge_labels=seed % 3)
        network = in_blocks(network, "xyzyx" * 6) if seed % 2 else network
        block = column(network, "block")
        links, mixing = replicate(network, NullModel(model=model), seed)
        drawn = with_links(network, links)
        before, after, label = arcs_by_id(network), arcs_by_id(drawn), labels_of(network)
        assert invariants(after, label, block, model) == invariants(before, label, block, model)
        assert labels_of(drawn) == label
        assert all(map(np.array_equal, links, drawn.links, strict=True))
        pairs = {frozenset(pair) for pair in before}
        kept = [
            all(before.get(arc) == after.get(arc) for arc in itertools.permutations(pair))
            for pair in pairs
        ]
        assert mixing.remaining == pytest.approx(np.mean(kept))
