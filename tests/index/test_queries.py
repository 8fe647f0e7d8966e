import operator
import shutil
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from motiflow import MotiflowError, TopoIndex, datasets, find_motifs
from motiflow.index.query import Query, check_settings
from motiflow.index.selection import selected
from motiflow.stored import index as stored
from motiflow.stored.artifacts import read_artifact, write_artifact
from motiflow.stored.indexing import build_index
from motiflow.stored.results import Results
from support import make_network, random_network

BOUNDS = {
    "min_count": ("count", operator.ge),
    "max_p": ("p_value", operator.le),
    "max_q": ("q_value", operator.le),
    "max_p_family": ("p_family", operator.le),
    "max_p_under": ("p_under", operator.le),
    "max_fdr": ("fdr", operator.le),
    "finding": ("finding", operator.eq),
    "min_z": ("z_score", operator.ge),
    "max_z": ("z_score", operator.le),
}


def scan(rows, settings):
    return [
        row
        for row in rows
        if row["size"] == settings["size"]
        and Counter(settings["labels"]) <= Counter(row["labels"])
        and all(
            row[column] is not None and passes(row[column], settings[name])
            for name, (column, passes) in BOUNDS.items()
            if name in settings
        )
    ]


def random_settings(rng, rows):
    """Bounds are values of one row, so that ties are met."""
    row = rows[rng.integers(len(rows))]
    labels = rng.choice(["L0", "L1", "L2"], rng.integers(row["size"] + 1)).tolist()
    bounds = {name: row[column] for name, (column, _) in BOUNDS.items() if rng.random() < 0.3}
    return {"size": row["size"], "labels": labels} | {
        name: value for name, value in bounds.items() if value is not None
    }


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "results" / "copy")


@pytest.mark.parametrize("held", [False, True])
def test_a_query_equals_a_scan(copy, held, monkeypatch):
    monkeypatch.setattr(stored, "_ROWS_PER_GROUP", 40)
    monkeypatch.setattr(stored, "_LEAST_PART", 150)
    table = pq.read_table(copy / "motifs.parquet")
    pq.write_table(table, copy / "motifs.parquet", row_group_size=50)
    build_index(copy)
    results, rng = Results(copy), np.random.default_rng(1)
    if held:
        results.hold()
    rows, absent = table.to_pylist(), pq.read_table(copy / "absent.parquet").to_pylist()
    hits = 0
    for number in range(60):
        settings = random_settings(rng, rows) | {"absent": number % 6 == 0}
        expected = scan(rows + absent if settings["absent"] else rows, settings)
        assert results.answer(Query.of(settings)).motifs.to_pylist() == expected
        hits += bool(expected)
    assert hits > 30


@pytest.mark.parametrize(
    ("settings", "column", "sign"),
    [({"sort": column}, column, -1) for column in ("count", "z_score", "ratio")]
    + [
        ({"sort": column}, column, 1)
        for column in ("p_value", "q_value", "p_family", "p_under", "fdr", "fdr_under")
    ]
    + [({"top": 10**6}, "p_value", 1), ({"top": 10**6, "max_p_under": 1}, "p_under", 1)],
)
def test_a_ranking_has_the_most_remarkable_first_and_nulls_last(folder, settings, column, sign):
    results, plain = Results(folder), {"size": 4, "labels": ["L1"], "absent": True}
    ranked = results.answer(Query.of(plain | settings)).motifs
    keys = [np.inf if value is None else sign * value for value in ranked[column].to_pylist()]
    assert keys == sorted(keys)
    assert ranked.sort_by("motif") == results.answer(Query.of(plain)).motifs.sort_by("motif")
    for top in (1, 7, len(ranked) // 2, len(ranked) - 1):
        assert results.answer(Query.of(plain | settings | {"top": top})).motifs == ranked[:top]


def test_python_gives_a_frame_and_takes_one_label_as_a_bag(folder):
    index = TopoIndex.open(folder)
    rows = pq.read_table(folder / "motifs.parquet")
    frame = index.query(labels="L1", size=3, min_count=2, max_p=0.9)
    expected = scan(rows.to_pylist(), {"labels": ["L1"], "size": 3, "min_count": 2, "max_p": 0.9})
    assert frame["motif"].tolist() == [row["motif"] for row in expected] != []
    assert list(frame) == list(index.query(size=3, min_count=10**9)) == rows.column_names
    assert (index.sizes, index.labels) == ([2, 3, 4], ["L0", "L1", "L2"])


def test_a_moved_folder_opens_and_an_open_index_outlives_its_files(folder, copy):
    moved = copy.rename(copy.with_name("moved elsewhere"))
    index = TopoIndex.open(moved)
    shutil.rmtree(moved)
    assert index.query("L2", size=4).equals(TopoIndex.open(folder).query("L2", size=4))


def test_a_stale_index_is_refused_until_rebuilt(copy):
    table, stamp = read_artifact(copy / "motifs.parquet", "motifs")
    write_artifact(copy / "motifs.parquet", table[::-1], stamp)
    with pytest.raises(MotiflowError, match="stale"):
        TopoIndex.open(copy)
    build_index(copy)
    expected = scan(table[::-1].to_pylist(), {"size": 3, "labels": ["L0"]})
    found = TopoIndex.open(copy).query("L0", size=3)
    assert found["motif"].tolist() == [row["motif"] for row in expected]


def test_files_of_different_runs_are_refused(copy, indexed):
    other = indexed(random_network(1), (3,), replicates=2, absent_classes=True)
    shutil.copy(other / "absent.parquet", copy)
    with pytest.raises(MotiflowError, match="different runs"):
        TopoIndex.open(copy).query(size=3, absent=True)
    shutil.copytree(other / "network", copy / "network", dirs_exist_ok=True)
    with pytest.raises(MotiflowError, match="different runs"):
        TopoIndex.open(copy)


def test_a_wrong_folder_names_the_right_one(copy):
    with pytest.raises(MotiflowError, match=r"Name one network: .*copy"):
        TopoIndex.open(copy.parent)
    with pytest.raises(MotiflowError, match="not a folder"):
        TopoIndex.open(copy / "motifs.parquet")
    (copy / "index" / "edges.parquet").write_text("half a file")
    with pytest.raises(MotiflowError, match=r"edges\.parquet is damaged"):
        TopoIndex.open(copy)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"labels": ["l1"]}, "Unknown label 'l1'.*'L0', 'L1', 'L2'"),
        ({"labels": ["L1"] * 4}, "cannot hold 4 labels"),
        ({"size": 1}, "size is .* whole number from 2 to 12"),
        ({"size": "3"}, "size is .* whole number from 2 to 12"),
        ({"min_count": -1}, "min_count is -1. Give a whole number from 0 up"),
        ({"max_p": 5}, "max_p is 5. Give a number from 0 to 1"),
        ({"min_z": float("nan")}, "min_z is nan"),
        ({"min_z": 2, "max_z": -2}, "both tails"),
        ({"top": 0}, "top is 0"),
        ({"sort": "z"}, "Unknown sort"),
        ({"size": 5, "max_q": 0.1}, "q_value is adjusted"),
        ({"use_index": False, "sort": "p_family"}, "p_family is adjusted"),
        ({"threads": 0}, "threads is 0"),
        ({"threads": 10**9}, "from 1 to 1,024"),
        ({"absent": "no"}, "True or False"),
        ({"use_index": "no"}, "True or False"),
    ],
)
def test_a_bad_query_is_one_error(folder, settings, message):
    with pytest.raises(MotiflowError, match=message):
        TopoIndex.open(folder).query(**{"size": 3} | settings)


def test_no_labels_no_classes_and_no_absent_file(indexed):
    index = TopoIndex.open(indexed(make_network([(1, 2), (2, 3)]), (3, 4), replicates=3))
    assert index.query(size=3)["motif"].tolist() == ["0-1,0-2"]
    assert index.query(size=4, max_q=0.5, top=1).empty
    with pytest.raises(MotiflowError, match="no vertex labels"):
        index.query("A", size=3)
    with pytest.raises(MotiflowError, match="absent_classes: true"):
        index.query(size=3, absent=True)


def test_numbers_match_their_text_and_a_label_in_no_motif_matches_nothing(indexed):
    network = make_network([("a", "b")], {"a": "0", "b": "1", "alone": "2"})
    index = TopoIndex.open(indexed(network, (2,), replicates=1))
    assert index.query([1, 0], size=2)["motif"].tolist() == ["0,1:0-1"]
    assert index.query(2, size=2).empty


@pytest.mark.parametrize("bound", ["max_p", "max_q"])
def test_a_bound_that_no_run_reaches_points_to_the_z_score(folder, caplog, bound):
    assert TopoIndex.open(folder).query(size=3, **{bound: 1e-320}).empty
    assert "sort by z_score" in caplog.text


def test_too_few_replicates_are_named(folder, caplog):
    def warnings(**settings):
        return Results(folder).answer(Query.of({"size": 4} | settings)).stamp.details["warnings"]

    assert warnings(max_p=0.05, max_p_under=0.05, max_p_family=0.05, max_fdr=0.05) == []
    for name in ("max_p", "max_p_under", "max_p_family"):
        [warning] = warnings(**{name: 0.001})
        assert "at least 999 replicates" in warning
        assert warning in caplog.text
    rows = [row for row in pq.read_table(folder / "motifs.parquet").to_pylist() if row["size"] == 4]
    unreached = sum(row["replicates_reaching"] == 0 for row in rows)
    rare, warning = warnings(max_q=0.01)
    assert "Most classes are rare" in rare
    assert f"at least {-(-100 * len(rows) // unreached) - 1:,} replicates" in warning


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"size": 3, "graphml": True}, "set occurrences"),
        ({"size": 3, "absent": True}, "absent_classes"),
        ({"size": 5}, "Size 5 is not counted"),
        ({"size": 5, "labels": ["A"], "max_p_family": 0.05}, "p_family is adjusted"),
    ],
)
def test_a_config_item_is_checked_before_any_work(settings, message):
    check_settings({"size": 5, "labels": ["A"], "absent": True}, [3], absent_classes=False)
    with pytest.raises(MotiflowError, match=message):
        check_settings(settings, [3], absent_classes=False)


def test_the_rates_that_decide_a_finding_can_be_bounded(caplog):
    index = find_motifs(datasets.celegans(), 3, replicates=39)
    rates = {
        "motif": ["fdr", "shuffle_fdr"],
        "labels": ["shuffle_fdr"],
        "avoided": ["fdr_under", "shuffle_fdr_under"],
    }
    for word, columns in rates.items():
        rows = index.query(size=3, finding=word)
        greatest = rows[columns].max(axis=1)
        bounded = index.query(size=3, finding=word, max_finding_fdr=greatest.min())
        assert list(bounded["motif"]) == list(rows["motif"][greatest == greatest.min()]) != []
    assert "max_finding_fdr" not in caplog.text
    assert index.query(size=3, finding="avoided", max_fdr=0.7).empty
    assert "Use max_finding_fdr" in caplog.text


@pytest.mark.parametrize(
    ("settings", "rows"),
    [
        ({"beyond_parts": True}, [0, 1]),
        ({"beyond_parts": False}, [2]),
        ({"beyond_parts": True, "max_finding_fdr": 0.02}, [1]),
        ({"max_finding_fdr": 0.02}, [0, 2, 3]),
    ],
)
def test_a_query_takes_the_verdict_of_the_parts_test(settings, rows):
    untested = ["shuffle_fdr", "fdr_under", "shuffle_fdr_under"]
    table = pa.table(
        {
            "count": [9] * 4,
            "finding": ["motif", "none", "motif", "motif"],
            "fdr": [0.01, 0.9, 0.01, 0.01],
            "parts_fdr": [0.04, 0.01, 0.8, None],
            "beyond_parts": [True, True, False, None],
            **dict.fromkeys(untested, pa.nulls(4, pa.float64())),
        }
    )
    assert selected(table, Query(size=4, **settings), np.arange(4)).tolist() == rows
