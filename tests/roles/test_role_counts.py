"""Both ways to count roles, against trying every order of every set, and against ORCA."""

import itertools
import math
import re
from collections import Counter

import orbit_count
import pytest

from label_reference import annotated, census_of_each, matches
from motiflow import MotiflowError, Pattern, memory
from motiflow.graph.pattern import reordered
from motiflow.roles import bulk, cost, counts, listed
from motiflow.roles.counts import (
    participation,
    role_table,
    roles_of_motifs,
    roles_of_sizes,
)
from support import ROOT, induced_subgraphs, make_network, random_network


def row_names(network, of):
    if of == "vertices":
        return network.ids.tolist()
    pairs = zip(network.ids[network.arcs.sources], network.ids[network.arcs.targets], strict=True)
    return [edge_name(network, *pair) for pair in pairs]


def edge_name(network, source, target):
    return (source, target) if network.directed else frozenset((source, target))


def brute_roles(network, of, fits):
    """{(motif, places, row): count}, from every (motif, vertex ids in the order of its id)."""
    taken, orbits = set(), {}
    for motif, ids in fits:
        pattern = Pattern.from_id(motif)
        if motif not in orbits:
            orders = itertools.permutations(range(pattern.size))
            images = [
                places(network, of, pattern, o)
                for o in orders
                if reordered(pattern, list(o)) == pattern
            ]
            own = places(network, of, pattern, range(pattern.size))
            orbits[motif] = [
                tuple(sorted(set(map(own.index, each)))) for each in zip(*images, strict=True)
            ]
        for orbit, row in zip(orbits[motif], places(network, of, pattern, ids), strict=True):
            taken.add((motif, orbit, row, frozenset(ids)))
    return Counter(each[:3] for each in taken), Counter(
        each[:2] for each in {(m, r, s) for m, _, r, s in taken}
    )


def places(network, of, pattern, ids):
    if of == "vertices":
        return list(ids)
    return [edge_name(network, ids[source], ids[target]) for source, target, _ in pattern.edges]


def plain_fits(network, sizes):
    for size in sizes:
        for ids, pattern in induced_subgraphs(network, size):
            orders = itertools.permutations(range(size))
            order = next(o for o in orders if str(reordered(pattern, list(o))) == pattern.id)
            yield pattern.id, [ids[vertex] for vertex in order]


def as_counter(network, of, roles):
    rows, columns, entries = row_names(network, of), roles.columns.to_pylist(), roles.counts.tocoo()
    assert len(set(roles.names())) == len(columns) == len(set(entries.col))
    for _, group in itertools.groupby(columns, lambda column: column["motif"]):
        own = [(column["orbit"], column["places"]) for column in group]
        assert own == list(enumerate(sorted(places for _, places in own)))
    cells = zip(entries.row, entries.col, entries.data, strict=True)
    return {(columns[c]["motif"], tuple(columns[c]["places"]), rows[r]): n for r, c, n in cells}


def check_every_way(network, of, sizes, fits, monkeypatch, threads=1):
    expected, in_any_role = brute_roles(network, of, fits)
    assert expected
    assert as_counter(network, of, roles_of_sizes(network, sizes, of, threads)) == expected
    motifs = sorted({motif for motif, _, _ in expected})[::2]
    monkeypatch.setattr(counts, "SECONDS_ALWAYS_IN_BULK", 0)
    for seconds in (1e30, 1e-30):  # in bulk, after a listing that is given up; and then listed
        monkeypatch.setattr(cost, "SECONDS_PER_PLACE_LISTED", seconds)
        roles = roles_of_motifs(network, list(map(Pattern.from_id, motifs)), of, threads)
        assert list(dict.fromkeys(roles.columns["motif"].to_pylist())) == motifs
        assert as_counter(network, of, roles) == {
            k: n for k, n in expected.items() if k[0] in motifs
        }
        table = [[in_any_role[motif, row] for motif in motifs] for row in row_names(network, of)]
        assert participation(network, motifs, of, threads).toarray().tolist() == table


@pytest.mark.parametrize("of", ["vertices", "edges"])
@pytest.mark.parametrize(
    ("sizes", "kind"),
    [
        ([2], {"labels": 2, "directed": True}),
        ([3], {"labels": 3, "edge_labels": 2}),
        ([2, 3, 4], {"labels": 2, "edge_labels": 2, "directed": True}),
        ([4], {"labels": 2, "density": 0.6}),
        ([3, 5], {"labels": 2, "density": 0.6, "vertices": 8}),
        ([5], {"directed": True, "edge_labels": 2, "density": 0.45, "vertices": 8}),
        ([4, 6], {"density": 0.5, "vertices": 7}),
    ],
)
def test_roles_agree_with_trying_every_order(of, sizes, kind, monkeypatch):
    # Tables so small that they fill up many times.
    monkeypatch.setattr(bulk, "FIRST_KEYS", 4)
    monkeypatch.setattr(bulk, "ENTRIES_AT_ONCE", 200)
    monkeypatch.setattr(listed, "KEYS_AT_ONCE", 50)
    network = random_network(max(sizes), **kind)
    check_every_way(network, of, sizes, plain_fits(network, sizes), monkeypatch, len(sizes))


@pytest.mark.parametrize("of", ["vertices", "edges"])
@pytest.mark.parametrize(("directed", "size"), [(False, 4), (True, 3), (False, 5)])
def test_a_vertex_takes_every_role_that_its_labels_allow(of, directed, size, monkeypatch):
    network, given = annotated(2, "each", directed, vertices=10 - size + (size == 5))
    fits = [
        (motif, ids)
        for motif in census_of_each(network, given, size)
        for ids in matches(network, Pattern.from_id(motif), lambda label, v: label in given[v])
    ]
    check_every_way(network, of, [size], fits, monkeypatch)


def test_labels_too_many_for_the_keys_are_listed():
    edges = [(f"a{i}", f"b{i}", f"e{i}") for i in range(300)] + [("b0", "a1", "e0")]
    network = make_network(edges, {vertex: vertex for edge in edges for vertex in edge[:2]})
    assert not bulk.supports(network.links, "vertices", 4)
    roles = roles_of_sizes(network, [4])
    assert sorted(network.ids[roles.counts.tocoo().row]) == ["a0", "a1", "b0", "b1"]
    assert roles.counts.sum(axis=0).tolist() == [1] * 4


def orca_numbers(of):
    """{role: ORCA's number}, as the manual has them."""
    page = (ROOT / "docs" / "columns.md").read_text(encoding="utf-8").partition("## ORCA")[2]
    rows = re.findall(r"^\| `(.*)` \|(.*)\|(.*)\|$", page, re.MULTILINE)
    return {
        f"{motif}@{orbit}": int(number)
        for motif, vertices, edges in rows
        for orbit, number in enumerate(re.findall(r"\d+", vertices if of == "vertices" else edges))
    }


@pytest.mark.parametrize(("of", "sizes"), [("vertices", [2, 3, 4, 5]), ("edges", [3, 4, 5])])
def test_all_orbits_agree_with_orca(of, sizes):
    network = random_network(1, vertices=30, density=0.35)
    graph, rows = network.to_networkx(), row_names(network, of)
    orca = orbit_count.node_orbit_counts if of == "vertices" else orbit_count.edge_orbit_counts
    expected = orca(graph, 5, rows if of == "vertices" else list(map(tuple, rows)))
    roles = roles_of_sizes(network, sizes, of)
    numbers = list(map(orca_numbers(of).get, roles.names()))
    assert sorted(numbers) == list(range(73 if of == "vertices" else 68))
    assert roles.counts.toarray().tolist() == expected[:, numbers].tolist()


def test_counts_beyond_32_bits_are_exact():
    leaves = 1500
    network = make_network([("hub", leaf) for leaf in range(leaves)])
    found = roles_of_sizes(network, [5]).counts.toarray()
    assert found[-1].tolist() == [math.comb(leaves, 4), 0]
    assert found[:-1].tolist() == [[0, math.comb(leaves - 1, 3)]] * leaves


def test_counts_near_64_bits_are_refused():
    network = make_network([("hub", leaf) for leaf in range(70_000)])
    with pytest.raises(MotiflowError, match="64 bits"):
        roles_of_sizes(network, [5], ignore_estimate=True)


def test_a_table_that_cannot_fit_is_refused_before_counting(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 100 * memory.MEGABYTE)
    with pytest.raises(MotiflowError, match=r"would fill about .* cells.*--motifs"):
        roles_of_sizes(random_network(0, vertices=300, density=0.1, labels=30), [5])


def test_no_motifs_give_an_empty_table():
    assert role_table(random_network(0), []).shape == (0, 5)
    assert participation(random_network(0), []).shape == (10, 0)


def test_roles_that_wildcards_leave_open_are_refused():
    with pytest.raises(MotiflowError, match="no single role"):
        role_table(random_network(0, labels=2), [Pattern.from_id("L0,*:0-1")])
