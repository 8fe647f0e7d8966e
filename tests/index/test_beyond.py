import pytest

from label_reference import annotated
from motiflow.index import beyond
from motiflow.index.query import Query
from motiflow.nulls.settings import MODELS
from motiflow.statistics import replicates
from motiflow.statistics.settings import ADJUSTED_COLUMNS
from motiflow.stored.results import Results
from support import random_network, ready_for

ADJUSTED = list(ADJUSTED_COLUMNS)


def assert_same_rows(counted, stored):
    assert counted.schema == stored.schema
    assert counted.drop_columns(ADJUSTED).to_pylist() == stored.drop_columns(ADJUSTED).to_pylist()
    assert {counted[name].null_count for name in ADJUSTED} == {len(counted)}


@pytest.mark.parametrize("labels", [(), ("a",)])
def test_concentration_is_of_the_occurrences_where_each_label_is_taken_in_turn(indexed, labels):
    run, query = (
        Results(indexed(annotated(3, "each")[0], (3,), replicates=2)),
        Query(size=3, labels=labels),
    )
    inside, beyond = (run.answer(query, use_index=use).motifs for use in (True, False))
    assert sum(inside["concentration"].to_pylist()) > 1
    assert beyond["concentration"] == inside["concentration"]


@pytest.mark.parametrize(("seed", "model"), list(enumerate(MODELS)))
def test_a_size_outside_the_index_gives_the_rows_of_a_full_index(indexed, seed, model):
    network = random_network(seed, 13, 0.2, directed=seed % 2 == 0, labels=3, edge_labels=seed)
    network = ready_for(model, network)
    settings = {"model": model, "replicates": 6, "seed": seed, "swaps_per_edge": 3}
    full = Results(indexed(network, (2, 3, 4, 5), absent_classes=True, **settings))
    small = Results(indexed(network, (2,), **settings))
    for size, labels in [(3, ["L0"]), (4, ["L1", "L1"]), (5, ["L0", "L2"]), (5, [])]:
        p_values = full.answer(Query.of({"size": size, "labels": labels})).motifs["p_value"]
        median = sorted(p_values.to_pylist())[len(p_values) // 2]
        for more in ({"absent": True}, {"max_p": median, "top": 5}):
            query = Query.of({"size": size, "labels": labels} | more)
            stored = full.answer(query).motifs
            assert_same_rows(small.answer(query, threads=1 + size % 2).motifs, stored)
            assert len(stored) > 0


def test_no_index_mode_reads_no_index_and_may_forget_foreign_classes(folder, monkeypatch):
    query = Query.of({"size": 4, "labels": ["L2", "L0"]})
    stored = Results(folder).answer(query).motifs
    monkeypatch.delattr(Results, "index")
    monkeypatch.setattr(replicates, "_MOST_STALE_CLASSES", 0)
    assert_same_rows(Results(folder).answer(query, use_index=False).motifs, stored)


def test_a_bag_that_nothing_holds_gives_no_rows(indexed):
    results = Results(indexed(random_network(1, 8, labels=8), (3,), replicates=2))
    query = Query.of({"size": 5, "labels": results.label_names[:1] * 5})
    assert_same_rows(results.answer(query).motifs, results.file.read().slice(0, 0))


def test_concentration_is_left_out_where_it_would_undo_the_pruning(folder, monkeypatch, caplog):
    monkeypatch.setattr(beyond, "_MOST_SECONDS_FOR_TOTAL", 0)
    motifs = Results(folder).answer(Query.of({"size": 5, "labels": ["L0"] * 3})).motifs
    assert motifs["concentration"].null_count == len(motifs) > 0
    assert "concentration is left empty" in caplog.text


def test_a_sampled_run_is_sampled_beyond_the_index_too(indexed):
    network = random_network(2, 30, 0.15, labels=2)
    results = Results(indexed(network, (5,), sample=0.5, replicates=3, absent_classes=True))
    query = Query.of({"size": 5, "absent": True})
    counted = results.answer(query, use_index=False).motifs
    assert_same_rows(counted, results.answer(query).motifs)
    assert all(counted["estimated"].to_pylist())
