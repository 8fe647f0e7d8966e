"""The chains' running counts against a census, and their distributions against a full listing."""

import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from benchmarks.harness import scale_free
from motiflow.graph.links import end_vertices
from motiflow.graph.network import with_links
from motiflow.graph.pattern import Pattern
from motiflow.nulls.chain import links as link_chain
from motiflow.nulls.chain.counts import HELD, random_bits
from motiflow.nulls.chain.labels import LabelChain
from motiflow.nulls.chain.links import LinkChain
from motiflow.nulls.prefetch import CACHED_ENDS
from support import induced_subgraphs, make_network, random_network

KINDS = [
    {"labels": 3},
    {"labels": 2, "density": 0.5},  # every vertex has more links than there are arms
    {"labels": 3, "directed": True, "density": 0.2},
    {"labels": 2, "edge_labels": 2},
    {"labels": 2, "directed": True, "edge_labels": 2, "density": 0.2},
]


def triples(network, pairs_only=False):
    """The sorted counts of triangles and of wedges, closed or not, from the induced census."""
    counts = Counter()
    for _, pattern in induced_subgraphs(network, 3):
        pairs = {frozenset(edge[:2]) for edge in pattern.edges}
        for left_out in [None, *pairs] if len(pairs) == 3 else [None]:
            edges = [edge for edge in pattern.edges if frozenset(edge[:2]) != left_out]
            for forgotten in range(3) if pairs_only else [None]:
                labels = ["?" if v == forgotten else pattern.labels[v] for v in range(3)]
                counts[Pattern(labels, edges, network.directed).id] += 1
    return sorted(counts.values())


def penalty(gaps, weight):
    held = np.empty(len(gaps), HELD)
    held["gap"], held["weight"] = gaps, weight
    return held


def check_running_counts(network, chain, census):
    own, bits = chain.counts(chain.own_place), np.random.PCG64(1)
    assert sorted(own[own > 0]) == census(network)
    state, held = chain.state(chain.own_place), penalty(np.zeros(len(own)), 0.002)
    for _ in range(3):
        assert 0 < chain.run(state, held, random_bits(bits, 500)) < 500
        running, place = own + held["gap"], chain.place(state)
        assert running.tolist() == chain.counts(place).tolist()
        drawn = with_links(network, chain.links(place))
        assert sorted(running[running > 0]) == census(drawn)
    assert chain.moved(chain.own_place) == 0 < chain.moved(place)
    return drawn


@pytest.mark.parametrize("pairs_only", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_running_counts_as_labels_move(kind, pairs_only):
    network = random_network(1, vertices=13, **kind)
    groups = np.append(-1, np.arange(12) % 2)
    chain = LabelChain(network.links, groups, pairs_only=pairs_only)
    drawn = check_running_counts(network, chain, lambda each: triples(each, pairs_only))
    before, after = network.label_codes, drawn.label_codes
    assert (before == after)[groups < 0].all()
    assert sorted(zip(groups, before, strict=True)) == sorted(zip(groups, after, strict=True))


@pytest.mark.parametrize("row_bytes", [0, 40, 2**20])
@pytest.mark.parametrize("kind", KINDS)
def test_running_counts_as_links_move(kind, row_bytes, monkeypatch):
    monkeypatch.setattr(link_chain, "_ROW_BYTES", row_bytes)
    monkeypatch.setattr(link_chain, "_FEWEST_ROWS", 0)
    monkeypatch.setattr(link_chain, "_LEAST_DEGREE_WITH_ROW", 0)
    network = random_network(2, vertices=13, **kind)
    chain = LinkChain(network.links, network.links.types, triples=True)
    check_running_counts(network, chain, triples)


@pytest.mark.parametrize("moves", ["labels", "links"])
def test_running_counts_where_the_chain_fetches_ahead(moves):
    links = scale_free(CACHED_ENDS, labels=3).links
    if moves == "labels":
        chain = LabelChain(links, np.zeros(len(links.labels), int), pairs_only=False)
    else:
        chain = LinkChain(links, links.types, triples=True)
    own, state = chain.counts(chain.own_place), chain.state(chain.own_place)
    held = penalty(np.zeros(len(own)), 1e-5)
    assert chain.run(state, held, random_bits(np.random.PCG64(1), 5000)) > 100
    assert (own + held["gap"]).tolist() == chain.counts(chain.place(state)).tolist()


@pytest.mark.parametrize("with_triples", [False, True])
def test_running_counts_of_lengths(with_triples):
    network = random_network(3, vertices=14, directed=True, labels=2, density=0.2)
    positions = np.random.default_rng(3).random((14, 3))

    def lengths(each):
        arcs = set(zip(*each.arcs[:2], strict=True))
        return [
            (np.linalg.norm(positions[u] - positions[v]), (v, u) in arcs)
            for u, v in arcs
            if u < v or (v, u) not in arcs
        ]

    own = 2 * [length for length, _ in lengths(network)]
    steps = np.arange(1, 11) / 10
    cuts = np.append(np.quantile(own, steps), steps * max(own)) + 1e-12

    def census(each):
        bands = Counter((np.sum(length > cuts), mutual) for length, mutual in lengths(each))
        return sorted([*bands.values(), *(triples(each) if with_triples else [])])

    chain = LinkChain(network.links, network.links.types, triples=with_triples, positions=positions)
    check_running_counts(network, chain, census)


def check_distribution(chain, places, name_of, weight, steps):
    """`places` has one place for each network that the chain should reach."""
    own, bits, draws = chain.counts(chain.own_place), np.random.PCG64(7), 4000
    centre = own + np.linspace(-0.5, 0.5, len(own))
    chances = np.exp([-weight * np.sum((chain.counts(place) - centre) ** 2) for place in places])
    expected = draws * chances / chances.sum()
    state, held, seen = chain.state(chain.own_place), penalty(own - centre, weight), Counter()
    for _ in range(draws):
        chain.run(state, held, random_bits(bits, steps))
        seen[name_of(chain.place(state))] += 1
    counts = np.array([seen[name_of(place)] for place in places])
    assert counts.sum() == draws
    assert expected.min() > 2
    assert chisquare(counts, expected).pvalue > 0.001
    assert chisquare(counts).pvalue < 1e-20, "the penalty must matter"


@pytest.mark.parametrize("pairs_only", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_distribution_of_labels(directed, pairs_only):
    edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (2, 4)]
    network = make_network(edges, dict(enumerate("aabbbc")), directed)
    chain = LabelChain(network.links, np.zeros(6, int), pairs_only=pairs_only)
    orders = sorted(set(itertools.permutations(network.label_codes)))
    places = [np.array(order, np.int32) for order in orders]
    check_distribution(chain, places, tuple, 0.012 if pairs_only else 0.06, steps=300)


def pairings(ends, links, vertices):
    """Every way to join ends of opposite types, at different vertices."""
    if not ends:
        yield {}
        return
    first, *others = ends
    for second in others:
        fits = links.types[second] == links.reverse[links.types[first]]
        if fits and vertices[first] != vertices[second]:
            for rest in pairings([end for end in others if end != second], links, vertices):
                yield {first: second, second: first, **rest}


@pytest.mark.parametrize(
    ("edges", "directed", "has_triples", "has_positions"),
    [
        ([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)], False, True, False),
        ([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5)], False, False, True),
        ([(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (1, 5)], True, True, True),
    ],
)
def test_distribution_of_links(edges, directed, has_triples, has_positions, monkeypatch):
    monkeypatch.setattr(link_chain, "_NEAREST", 3)  # so that even here partners are drawn nearby
    network = make_network(edges, dict(enumerate("aabbab")), directed)
    links, vertices = network.links, end_vertices(network.links)
    positions = np.random.default_rng(1).random((6, 2)) if has_positions else None
    chain = LinkChain(links, links.types, triples=has_triples, positions=positions)

    def name_of(place):
        return frozenset(zip(vertices, vertices[place], links.types, strict=True))

    places = {}
    for pairing in pairings(list(range(len(vertices))), links, vertices):
        place = np.array([pairing[end] for end in range(len(vertices))], np.int32)
        if len({link[:2] for link in name_of(place)}) == len(vertices):
            places[name_of(place)] = place
    check_distribution(chain, list(places.values()), name_of, 0.1, steps=300)
