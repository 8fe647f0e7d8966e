"""The pattern g-trie against a search that tries every assignment of vertices."""

import itertools
from collections import Counter
from math import comb

import networkx as nx
import numpy as np
import pytest

from motiflow.api.census import census
from motiflow.api.search import search
from motiflow.errors import MotiflowError
from motiflow.graph.pattern import Pattern
from motiflow.graph.shape_names import named_pattern
from motiflow.io.read import read_network
from motiflow.matching import search as search_module
from motiflow.matching.gtrie import GTrie
from motiflow.matching.search import PatternSearch
from support import SHARED, arcs_by_id, brute_census, make_network, needs_shared, random_network

KINDS = [
    {"directed": directed, "labels": labels, "edge_labels": edge_labels}
    for directed in (False, True)
    for labels in (0, 2)
    for edge_labels in (0, 2)
]


def matched_edges(network, arcs, pattern, vertices, induced):
    """The edges that this assignment covers, or None if it is no match."""
    labels = [network.label_names[network.label_codes[v]] for v in vertices]
    if any(wanted not in (None, has) for wanted, has in zip(pattern.labels, labels, strict=True)):
        return None
    ids = [network.ids[v] for v in vertices]
    covered = set()
    for source, target, label in pattern.edges:
        pair = ids[source], ids[target]
        if pair not in arcs or label not in (None, arcs[pair]):
            return None
        covered |= {pair} if network.directed else {pair, pair[::-1]}
    if induced and covered != set(itertools.permutations(ids, 2)) & arcs.keys():
        return None
    return frozenset(covered)


def brute_occurrences(network, pattern, induced):
    arcs = arcs_by_id(network)
    assignments = itertools.permutations(range(network.vertex_count), pattern.size)
    return {matched_edges(network, arcs, pattern, v, induced) for v in assignments} - {None}


def listed_edges(network, finder, induced, limit=None):
    arcs, listed = arcs_by_id(network), [[] for _ in finder.patterns]
    for index, rows in finder.occurrences(network.links, limit):
        pattern = finder.patterns[index]
        listed[index] += [matched_edges(network, arcs, pattern, row, induced) for row in rows]
    return listed


def random_pattern(rng, network, wild):
    def label(names):
        return None if rng.random() < wild else names[rng.integers(len(names))]

    size = int(rng.integers(2, 6))
    pairs = {(int(rng.integers(v)), v) for v in range(1, size)}
    pairs |= {pair for pair in itertools.combinations(range(size), 2) if rng.random() < 0.2}
    if network.directed:
        pairs = {pair[::-1] if rng.random() < 0.3 else pair for pair in sorted(pairs)}
        pairs |= {pair[::-1] for pair in sorted(pairs) if rng.random() < 0.2}
    edges = [(*pair, label(network.edge_label_names)) for pair in sorted(pairs)]
    return Pattern([label(network.label_names) for _ in range(size)], edges, network.directed)


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_each_occurrence_is_found_once_whatever_the_wildcards(seed, induced, monkeypatch):
    monkeypatch.setattr(search_module, "_LISTED_AT_ONCE", 7)
    rng = np.random.default_rng(seed)
    network = random_network(seed, vertices=7, density=0.4 if induced else 0.6, **KINDS[seed])
    patterns = [random_pattern(rng, network, wild) for wild in (0, 0.5, 0.8, 1) * 10]
    expected = [brute_occurrences(network, pattern, induced) for pattern in patterns]
    finder = PatternSearch(network.alphabet, patterns, induced=induced)
    assert any(expected)
    for threads in (1, 3):
        assert finder.count(network.links, threads).tolist() == list(map(len, expected))
    listed = listed_edges(network, finder, induced)
    assert list(map(Counter, listed)) == list(map(Counter, expected))
    capped = listed_edges(network, finder, induced, limit=3)
    assert capped == [edges[:3] for edges in listed]


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("directed", [True, False])
def test_a_hub_whose_links_are_looked_up_and_not_marked(directed, induced):
    rng = np.random.default_rng(0)
    pairs = [(0, leaf) for leaf in range(1, 20)] + [(1, 2), (2, 3), (3, 4), (4, 20), (5, 20)]
    pairs = [pair[:: rng.choice([1, -1])] for pair in pairs] + [(20, 4), (4, 20)][: 2 * directed]
    edges = {pair: "xy"[rng.integers(2)] for pair in pairs}
    network = make_network([(*pair, label) for pair, label in edges.items()], directed=directed)
    graph = network.to_networkx()
    matcher = nx.isomorphism.DiGraphMatcher if directed else nx.isomorphism.GraphMatcher
    patterns = [p for p in map(Pattern.from_id, brute_census(network, 4)) if len(p.edges) > 3]
    counts = PatternSearch(network.alphabet, patterns, induced=induced).count(network.links)
    assert counts.all()
    for pattern, count in zip(patterns, counts, strict=True):
        shape = type(graph)([(u, v, {"label": label}) for u, v, label in pattern.edges])
        into = matcher(graph, shape, edge_match=dict.__eq__)
        maps = into.subgraph_isomorphisms_iter() if induced else into.subgraph_monomorphisms_iter()
        symmetries = matcher(shape, shape, edge_match=dict.__eq__).isomorphisms_iter()
        assert count * len(list(symmetries)) == len(list(maps))


@pytest.mark.parametrize("size", [2, 3, 4, 6])
@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_counting_every_class_gives_the_census(seed, size):
    network = random_network(seed, vertices=10, density=0.3, **KINDS[seed])
    expected = brute_census(network, size)
    finder = PatternSearch(network.alphabet, [Pattern.from_id(motif) for motif in expected])
    assert finder.count(network.links).tolist() == list(expected.values())


@needs_shared
@pytest.mark.parametrize(
    ("name", "size", "options"),
    [
        ("dolphins", 7, {"directed": False}),
        ("ecoli_transcription", 5, {"directed": True, "edge_label": "label"}),
        ("openflights", 3, {"directed": False, "edge_label": "label", "nodes": "nodes.tsv"}),
        ("celegans", 4, {"directed": True, "nodes": "nodes.tsv"}),
    ],
)
def test_the_two_engines_agree_on_real_networks(name, size, options, monkeypatch):
    monkeypatch.chdir(SHARED / "networks" / name)
    network = read_network("edges.tsv", **options)
    classes = census(network, size)
    finder = PatternSearch(network.alphabet, list(map(Pattern.from_id, classes["motif"])))
    assert finder.count(network.links, threads=2).tolist() == classes["count"].tolist()


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("name", ["cycle-10", "cycle-12", "path-11"])
def test_long_patterns_agree_with_networkx(name, induced):
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    shape = nx.Graph([edge[:2] for edge in named_pattern(name, False).edges])
    matcher = nx.isomorphism.GraphMatcher(grid, shape)
    maps = matcher.subgraph_isomorphisms_iter if induced else matcher.subgraph_monomorphisms_iter
    symmetries = 2 * len(shape) if name.startswith("cycle") else 2
    found = search(make_network(grid.edges), name, induced=induced, count=True)
    assert found["count"][0] * symmetries == sum(1 for _ in maps()) > 0


def test_patterns_with_millions_of_symmetries():
    labels = {vertex: "AB"[vertex > 3] for vertex in range(15)}
    clique = make_network(itertools.combinations(range(15), 2), labels)
    patterns = ["clique-12", ",".join("AAA" + "*" * 9) + ":clique-12"]
    with_three_a = comb(4, 3) * comb(11, 9) + comb(11, 8)
    assert search(clique, patterns, count=True)["count"].tolist() == [comb(15, 12), with_three_a]
    stars = search(clique, "star-12", induced=False, count=True)
    assert stars["count"][0] == 15 * comb(14, 11)


def test_a_colourful_tree_of_twenty_vertices():
    tree = [(vertex // 2, vertex) for vertex in range(1, 20)]
    copies = {vertex: range(1 + (vertex % 3 == 0)) for vertex in range(20)}
    edges = [(f"{u}.{i}", f"{v}.{j}") for u, v in tree for i in copies[u] for j in copies[v]]
    network = make_network(edges, {end: end.split(".")[0] for edge in edges for end in edge})
    pattern = Pattern(map(str, range(20)), tree, directed=False)
    rows = [tuple(vertices) for vertices in search(network, pattern)["vertices"]]
    assert len(set(rows)) == len(rows) == 2**7
    assert {tuple(v.split(".")[0] for v in row) for row in rows} == {pattern.canonical().labels}


def test_a_limit_ends_a_search_that_could_never_finish():
    labels = dict.fromkeys(range(3000), "A") | {1: "rare", 3000: "far"}
    network = make_network([(0, leaf) for leaf in range(1, 3000)] + [(2, 3000)], labels)
    stars = [f"A,A,A,A,A,A,A,{last}:star-8" for last in ("A", "rare", "far")]
    assert search(network, stars, limit=5)["motif"].value_counts().tolist() == [5, 5]


def test_each_pattern_may_have_its_own_limit():
    network = random_network(0, density=0.5)
    patterns = [named_pattern(name, False) for name in ("edge", "triangle", "path-3")]
    blocks = PatternSearch(network.alphabet, patterns).occurrences(network.links, [4, 0, 2])
    assert [(index, rows.shape) for index, rows in blocks] == [(0, (4, 2)), (2, (2, 3))]


def test_an_arc_may_lie_on_a_mutual_link_unless_induced():
    network = make_network([("a", "b"), ("b", "a"), ("b", "c")], directed=True)
    for induced, arcs in [(True, ["bc"]), (False, ["ab", "ba", "bc"])]:
        assert sorted(map("".join, search(network, "arc", induced=induced)["vertices"])) == arcs


def test_nothing_to_find_gives_empty_results():
    lonely = make_network([], {"a": "A", "b": "B"}, directed=True)
    assert search(lonely, "cascade", count=True)["count"].tolist() == [0]
    for network, patterns in [(lonely, "cascade"), (random_network(0), [])]:
        assert search(network, patterns).shape == (0, 2)
    assert len(search(random_network(0), [], count=True)) == 0


def test_a_pattern_given_twice_is_listed_once(caplog):
    network = make_network([(0, 1), (1, 2)])
    assert len(search(network, ["path-3", "0-1,0-2"])) == 1
    assert "taken once" in caplog.text


def test_shapes_share_their_prefixes_and_labellings_their_nodes():
    network = random_network(0, labels=2)
    shapes = ["clique-4", "diamond", "tailed triangle"]
    patterns = [
        Pattern(labels, named_pattern(name, False).edges, False)
        for name in shapes
        for labels in (["L0"] * 4, ["L1", "L0", "L0", "L0"])
    ]
    trie = GTrie(network.alphabet, patterns)
    walked = list(trie.walk())
    assert [node.depth for _, node in walked] == [0, 1, 2, 3, 3, 3]
    assert [len(node.table) for _, node in walked] == [0, 0, 0, 2, 2, 2]
    assert [parent for parent, _ in walked] == [None] + [walked[i][1] for i in (0, 1, 2, 2, 2)]
    assert (trie.node_count, trie.compression_ratio) == (6, 0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": 0}, "limit is 0"),
        ({"limit": 2.5}, "whole number"),
        ({"limit": 2, "count": True}, "Leave the limit out"),
        ({"threads": 0}, "threads is 0"),
        ({"induced": "no"}, "True or False"),
        ({"patterns": "path-63"}, "at most 62"),
        ({"network": "edges.tsv"}, "Cannot read edges.tsv"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(MotiflowError, match=message):
        search(**{"network": random_network(0), "patterns": "triangle", **options})


def test_a_wildcard_is_null_in_the_table_of_counts():
    network = make_network([(0, 1, "é"), (1, 2, "-")], dict(enumerate("ABB")), directed=True)
    table = search(network, ["A,*:0>1(é)", "B,B:arc"], count=True)
    assert list(map(list, table["labels"])) == [["A", None], ["B", "B"]]
    assert [edges[0]["label"] for edges in table["edges"]] == ["é", None]
    assert table[["size", "count", "induced"]].to_numpy().tolist() == [[2, 1, True]] * 2
