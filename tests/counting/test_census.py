import hashlib
import itertools
import math
from functools import cache

import numpy as np
import pandas as pd
import pytest

import motiflow
from motiflow.counting import cells, tally
from motiflow.counting.census import count_classes, occurring
from motiflow.counting.counter import ClassCounter, Counts
from motiflow.counting.sums import ClassSums
from motiflow.graph.class_table import class_table
from motiflow.graph.network import build_network
from motiflow.graph.pattern import Pattern
from support import SHARED, brute_census, make_network, needs_shared, random_network, read_tsv

KINDS = [
    {"directed": directed, "labels": labels, "edge_labels": edge_labels}
    for directed, labels, edge_labels in itertools.product([False, True], [0, 3], [0, 2])
]


def counts_of(network, size, **options):
    table = motiflow.census(network, size, **options)
    assert table["motif"].is_unique
    return dict(zip(table["motif"], table["count"], strict=True))


def engines_for(size):
    return ["formula", "gtrie"] if size <= 6 else ["gtrie"]


@pytest.mark.parametrize("size", range(2, 10))
@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_engines_match_brute_force(kind, size):
    for seed, density in enumerate([0.2, 0.45, 0.85]):
        network = random_network(seed + size, vertices=10, density=density, **kind)
        expected = brute_census(network, size)
        for engine in engines_for(size):
            assert counts_of(network, size, engine=engine) == expected


@pytest.mark.parametrize("size", [3, 4, 5, 7])
@pytest.mark.parametrize("widest_dense_row", [0, 10**6])
def test_full_tables_lose_and_repeat_nothing(monkeypatch, size, widest_dense_row):
    monkeypatch.setattr(tally, "FIRST_NODES", 2)
    monkeypatch.setattr(tally, "FIRST_SPARSE_SLOTS", 2)
    monkeypatch.setattr(tally, "MOST_SPARSE_SLOTS", 8)
    monkeypatch.setattr(tally, "MOST_DENSE_ENTRIES", 3000)
    monkeypatch.setattr(tally, "WIDEST_DENSE_ROW", widest_dense_row)
    network = random_network(size, vertices=11, density=0.4, directed=True, labels=3)
    for engine in engines_for(size):
        assert counts_of(network, size, engine=engine) == brute_census(network, size)


def test_labels_too_many_for_one_word():
    ring = [(v, (v + step) % 400, f"e{v}.{step}") for v in range(400) for step in (1, 2)]
    core = random_network(5, vertices=11, density=0.4, directed=True, labels=4, edge_labels=3)
    edges = ring + [(f"c{s}", f"c{t}", label) for s, t, label in core.edges().to_numpy()]
    labels = {v: f"ring{v}" for v in range(400)} | {
        f"c{v}": x for v, x in core.vertices().to_numpy()
    }
    network = make_network(edges, labels, directed=True)
    assert cells.cell_code(404, len(network.links.reverse), 8).chained
    found = counts_of(network, 8, threads=2)
    assert {m: n for m, n in found.items() if "ring" not in m} == brute_census(core, 8)
    # A set on the ring is a start and seven gaps of one or two, and is a class of its own.
    assert [n for m, n in found.items() if "ring" in m] == [1] * 400 * 2**7


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6])
def test_threads_and_parts_change_nothing(size):
    network = random_network(3, vertices=30, density=0.12, directed=True, labels=2)
    whole = motiflow.census(network, size)
    for engine in engines_for(size):
        pd.testing.assert_frame_equal(motiflow.census(network, size, 3, engine=engine), whole)
        sums = ClassSums(size)
        for part in range(4):
            options = {"threads": 1 + part % 3, "engine": engine, "part": part, "parts": 4}
            classes, counts = count_classes(network, size, **options)
            sums.add(classes, counts.values)
        classes, counts = occurring(sums.classes(), Counts(sums.pop_sums()))
        assert class_table(classes, network.alphabet)["motif"].to_pylist() == list(whole["motif"])
        assert list(counts.values) == list(whole["count"])


@pytest.mark.parametrize("size", [3, 4, 5, 6])
@pytest.mark.parametrize("bag", [["L0"], ["L1", "L1"], ["L0", "L2", "L2"]])
def test_a_bag_keeps_exactly_the_classes_that_hold_it(size, bag):
    network = random_network(8, vertices=18, density=0.25, labels=3)
    expected = {
        motif: count
        for motif, count in counts_of(network, size).items()
        if all(Pattern.from_id(motif).labels.count(label) >= bag.count(label) for label in bag)
    }
    assert expected
    for engine in engines_for(size):
        classes, counts = count_classes(network, size, bag=bag, engine=engine)
        motifs = class_table(classes, network.alphabet)["motif"].to_pylist()
        assert dict(zip(motifs, counts.values, strict=True)) == expected


@pytest.mark.parametrize("bag", ["AAB", "AABB", "AAABB", "CCC", "CCCCC"])
def test_a_bag_that_fixes_every_label(bag):
    edges = random_network(8, vertices=14, density=0.3, directed=True).edges().to_numpy()
    labels = {vertex: "AB"[vertex % 2] for vertex in range(14)} | {5: "C"}
    network = make_network(edges, labels, directed=True)
    expected = {
        motif: count
        for motif, count in brute_census(network, len(bag)).items()
        if sorted(Pattern.from_id(motif).labels) == list(bag)
    }
    assert bool(expected) == ("C" not in bag)
    for engine in engines_for(len(bag)):
        classes, counts = count_classes(network, len(bag), bag=list(bag), engine=engine)
        motifs = class_table(classes, network.alphabet)["motif"].to_pylist()
        assert dict(zip(motifs, counts.values, strict=True)) == expected


@pytest.mark.parametrize(("size", "engine"), [(4, "formula"), (5, "formula"), (5, "gtrie")])
def test_a_reused_counter_stays_aligned(size, engine):
    first, second = (random_network(seed, vertices=12, labels=2) for seed in (1, 2))
    known, counts = count_classes(first, size)
    counter = ClassCounter(first.alphabet, size, known=known, engine=engine)
    values = counter.count(second.links).values
    motifs = class_table(counter.classes(), first.alphabet)["motif"].to_pylist()
    assert {m: n for m, n in zip(motifs, values, strict=True) if n} == brute_census(second, size)
    again = counter.count(first.links).values
    assert list(again[: len(counts.values)]) == list(counts.values)
    assert again.sum() == counts.values.sum()


def test_columns_describe_the_motif():
    network = random_network(4, vertices=18, directed=True, labels=2, edge_labels=2)
    for row in motiflow.census(network, 4).itertuples():
        pattern = Pattern.from_id(row.motif)
        assert (row.size, tuple(row.labels)) == (4, pattern.labels)
        assert [(e["source"], e["target"], e["label"]) for e in row.edges] == list(pattern.edges)


def test_the_frame_survives_parquet(tmp_path):
    table = motiflow.census(random_network(4, vertices=30, directed=True, labels=3), 4)
    table.to_parquet(tmp_path / "census.parquet")
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "census.parquet"), table)


@pytest.mark.parametrize("edges", [[], [(1, 2)]])
@pytest.mark.parametrize("size", [3, 4, 5])
def test_a_network_without_subgraphs_has_an_empty_census(edges, size):
    for engine in ["auto", *engines_for(size)]:
        table = motiflow.census(make_network(edges), size, engine=engine)
        assert (len(table), list(table)) == (0, ["motif", "size", "labels", "edges", "count"])


def star(leaves):
    ids = np.arange(leaves + 1).astype(str).astype(object)
    return build_network(ids, np.zeros(leaves, int), np.arange(leaves) + 1, directed=False)


def test_counts_fill_64_bits_and_then_refuse():
    assert counts_of(star(3_500_000), 4) == {"0-1,0-2,0-3": math.comb(3_500_000, 3)}
    with pytest.raises(motiflow.MotiflowError, match="64-bit"):
        motiflow.census(star(2000), 8)


@pytest.mark.parametrize(
    "options",
    [
        {"size": 1},
        {"size": 13},
        {"size": 3.5},
        {"threads": 0},
        {"engine": "x"},
        {"sample": 0},
        {"size": 7, "engine": "formula"},
        {"size": 5, "engine": "formula", "sample": 0.1},
        {"ignore_estimate": "no"},
    ],
)
def test_bad_requests_are_refused(options):
    with pytest.raises(motiflow.MotiflowError):
        motiflow.census(random_network(1), **{"size": 3, **options})


@cache
def reference_network(name, directed, vertex_labels, edge_labels):
    folder = SHARED / "networks" / name
    return motiflow.read_network(
        folder / "edges.tsv",
        nodes=folder / "nodes.tsv" if vertex_labels else None,
        directed=directed,
        edge_label="label" if edge_labels else None,
    )


def reference_cases():
    """The rows of size5.tsv are beyond the walk."""
    for name, engines in [("census", None), ("size5", ["auto"])] if SHARED.is_dir() else []:
        for row in read_tsv(SHARED / "expected" / f"{name}.tsv"):
            case = "-".join(list(row.values())[:5])
            yield pytest.param(row, engines or engines_for(int(row["size"])), id=case)


@needs_shared
@pytest.mark.parametrize(("row", "engines"), list(reference_cases()))
def test_reference_censuses(row, engines):
    flags = (row[key] == "1" for key in ("directed", "vertex_labels", "edge_labels"))
    network, size = reference_network(row["network"], *flags), int(row["size"])
    for engine in engines:
        counts = np.sort(count_classes(network, size, engine=engine)[1].values)
        fingerprint = hashlib.sha256("".join(f"{n}\n" for n in counts).encode()).hexdigest()[:16]
        assert (counts.sum(), len(counts)) == (int(row["occurrences"]), int(row["classes"]))
        assert fingerprint == row["fingerprint"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "size", "flags"),
    [
        ("polblogs", 4, (False, True, False)),
        ("internet_as", 4, (False, True, False)),
        ("celegans", 3, (True, True, False)),
        ("ecoli_transcription", 3, (True, False, True)),
    ],
)
def test_reference_classes(name, size, flags):
    expected = {}
    for row in read_tsv(SHARED / "expected" / f"{name}.k{size}.tsv"):
        arcs = [arc.replace(">", ":", 1).split(":") for arc in row["arcs"].split(",")]
        edges = [(int(s), int(t), label) for s, t, label in arcs if flags[0] or s < t]
        expected[Pattern(row["labels"].split("|"), edges, flags[0]).id] = int(row["count"])
    assert counts_of(reference_network(name, *flags), size) == expected
