"""The main job in one call."""

import itertools
import pickle
import signal
import tempfile
import threading
import time
import tracemalloc

import pandas as pd
import pytest

import motiflow
from motiflow import MotiflowError, TopoIndex, find_motifs
from motiflow.cli.main import main
from motiflow.nulls.randomize import Draws
from motiflow.statistics import replicates
from support import make_network, random_network

NETWORK = random_network(3, vertices=16, density=0.2, directed=True, labels=3, edge_labels=2)
SETTINGS = {"replicates": 19, "absent_classes": True, "fdr": 0.95}


@pytest.fixture(scope="module")
def result():
    return find_motifs(NETWORK, [4, 3], **SETTINGS)


def assert_same_tables(one, other):
    for name in ("motifs", "shapes", "label_sets"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


@pytest.mark.parametrize("room", [0, 5000])
def test_threads_and_counting_again_change_no_bit(result, monkeypatch, room):
    monkeypatch.setattr(replicates, "KEPT_BYTES", room)
    assert_same_tables(result, find_motifs(NETWORK, [3, 4], threads=3, **SETTINGS))


def test_kept_counts_are_drawn_once(result, monkeypatch, tmp_path):
    drawn, draw = [], Draws.draw
    monkeypatch.setattr(replicates, "KEPT_BYTES", 0)
    monkeypatch.setattr(Draws, "draw", lambda *given: drawn.append(given[1]) or draw(*given))
    find_motifs(NETWORK, 3, replicates=5, keep_counts=True).save(tmp_path)
    assert drawn.count("replicates") == drawn.count("shuffles") == 5


def test_memory_does_not_follow_the_replicates_and_no_file_is_opened(monkeypatch):
    monkeypatch.setattr(replicates, "KEPT_BYTES", 0)
    monkeypatch.setattr(tempfile, "tempdir", "/no/such/folder")
    network = random_network(1, 150, 0.1, labels=12)

    def peak(count):
        tracemalloc.start()
        find_motifs(network, 3, replicates=count, label_test=False, threads=2)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    few = min(peak(10), peak(10))
    # The counts of 90 more replicates would take 8 bytes a class, or 0.9 MB.
    assert peak(100) - few < 300_000


def test_a_saved_result_is_a_run_like_any_other(result, tmp_path, capsys):
    folder = tmp_path / "worm"
    result.save(folder)
    for name in ("motifs", "shapes", "label_sets"):
        stored = pd.read_parquet(folder / f"{name}.parquet")
        pd.testing.assert_frame_equal(getattr(result, name), stored, check_exact=True)
    assert pd.read_parquet(folder / "census.parquet").equals(result.motifs.iloc[:, :5])
    means = motiflow.replicate_counts(folder, shuffles=True).mean()
    assert list(means) == pytest.approx(list(result.motifs["shuffle_mean"]))
    assert (folder / "report.html").stat().st_size > 10_000
    assert main(["query", str(folder), "--size", "3", "--finding", "motif", "shape"]) == 0
    expected = result.motifs.query("size == 3 and finding in ('motif', 'shape')")["motif"]
    lines = capsys.readouterr().out.splitlines()[1:]
    assert [line.split("\t")[0] for line in lines] == list(expected) != []

    index = TopoIndex.open(folder)
    queries = [{"finding": "motif"}, {"absent": True, "top": 7}, {"max_q": 0.9}, {"min_count": 2}]
    for size, labels, settings in itertools.product((3, 4), ([], ["L1", "L1"]), queries):
        in_memory = result.query(labels, size=size, **settings)
        pd.testing.assert_frame_equal(in_memory, index.query(labels, size=size, **settings))
    hits = result.query(size=3, top=4)
    assert list(result.occurrences(hits)) == list(index.occurrences(hits)) != []
    assert result.roles(hits).equals(index.roles(hits))
    assert result.query(["L0"], size=2).equals(index.query(["L0"], size=2))

    other = find_motifs(NETWORK, 3, replicates=2)
    with pytest.raises(MotiflowError, match="other settings"):
        other.save(folder)
    assert TopoIndex.open(folder).sizes == [3, 4]
    other.save(folder, overwrite=True)
    assert TopoIndex.open(folder).sizes == [3]
    assert not (folder / "absent.parquet").exists()


def test_it_takes_what_read_network_takes(tmp_path):
    expected = find_motifs(NETWORK, 3, replicates=3)
    NETWORK.edges().to_csv(tmp_path / "edges.csv", index=False)
    reading = {"nodes": NETWORK.vertices(), "directed": True, "edge_label": "label"}
    for given in (tmp_path / "edges.csv", NETWORK.edges()):
        assert_same_tables(expected, find_motifs(given, 3, replicates=3, **reading))
    graph = NETWORK.to_networkx()
    labels = {"vertex_label": "label", "edge_label": "label"}
    assert_same_tables(expected, find_motifs(graph, 3, replicates=3, **labels))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"size": "nodes.tsv"}, "goes in as nodes="),
        ({"size": []}, "size is empty"),
        ({"size": [3, 1]}, "size from 2"),
        ({"replicate": 5}, "Did you mean 'replicates'"),
        ({"directed": False}, "Give `directed` to read_network"),
        ({"model": "degrees"}, "Did you mean 'degree'"),
        ({"fdr": 5}, "from 0 to 1"),
        ({"threads": 0}, "threads is 0"),
    ],
)
def test_bad_settings_get_one_clear_error(settings, message):
    with pytest.raises(MotiflowError, match=message):
        find_motifs(NETWORK, **settings)


def test_ctrl_c_ends_the_call_and_its_threads(monkeypatch):
    draw, before = Draws.draw, set(threading.enumerate())

    def interrupting(draws, kind, number):
        if number == 3:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return draw(draws, kind, number)

    monkeypatch.setattr(Draws, "draw", interrupting)
    with pytest.raises(KeyboardInterrupt):
        find_motifs(NETWORK, 3, replicates=10**6, threads=2)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    draw = Draws.draw
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(Draws, "draw", lambda *given: time.sleep(0.4) or draw(*given))
    find_motifs(NETWORK, 3, replicates=4, label_test=False)
    assert "replicates: " in capsys.readouterr().err


def test_the_result_shows_itself_and_can_be_pickled(result):
    found = (result.motifs["finding"] == "motif").sum()
    assert found > 1
    assert f"{found} motifs" in repr(result)
    assert "<svg" in result._repr_html_()
    assert len(result.plot(top=2).axes) >= 2
    assert_same_tables(result, pickle.loads(pickle.dumps(result)))


def test_a_network_without_labels_or_without_classes():
    triangles = [(3 * i + j, 3 * i + (j + 1) % 3) for i in range(20) for j in range(3)]
    plain = find_motifs(make_network(triangles), [3, 4], replicates=20)
    assert plain.motifs[["motif", "finding"]].to_numpy().tolist() == [["0-1,0-2,1-2", "motif"]]
    assert plain.motifs["shuffle_mean"].isna().all()
    assert plain.label_sets.empty
    assert plain.query(size=4).empty


def test_labels_that_mean_nothing_leave_only_the_shape():
    triangles = [(3 * i + j, 3 * i + (j + 1) % 3) for i in range(90) for j in range(3)]
    labels = random_network(1, 270, 0, labels=2).vertices().set_index("id")["label"].to_dict()
    meaningless = find_motifs(make_network(triangles, labels), 3, replicates=39).motifs
    assert set(meaningless["finding"]) == {"shape"}
    one_of_each = {vertex: "ABC"[vertex % 3] for vertex in range(270)}
    meaningful = find_motifs(make_network(triangles, one_of_each), 3, replicates=39).motifs
    assert meaningful["finding"].tolist() == ["motif"]
