"""Tables on a terminal are short, and in a pipe whole."""

import sys
from dataclasses import asdict

import pyarrow as pa
import pytest

from motiflow.cli.output import emit
from motiflow.index.query import Query
from motiflow.stored.artifacts import Stamp

MOTIFS = pa.table(
    {
        "motif": [f"m{row}" for row in range(50)],
        "size": [3] * 50,
        "count": [50_000 + row for row in range(50)],
        "null_mean": [1 / 3] * 50,
        "null_sd": [1.0] * 50,
        "z_score": [2.0] * 50,
        "p_value": [0.00005] * 50,
        "p_under": [1.0] * 50,
        "q_value": [0.5] * 50,
        "shuffle_mean": pa.nulls(50, pa.float64()),
        "finding": ["motif" if row == 30 else "none" for row in range(50)],
    }
)


def answer(**settings):
    return Stamp("motifs", "", {"query": asdict(Query(size=3, **settings))})


@pytest.fixture
def printed(capsys, monkeypatch):
    def lines(rows, stamp, columns=100):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        monkeypatch.setenv("COLUMNS", str(columns))
        emit(rows, None, stamp)
        return capsys.readouterr().out.splitlines()

    return lines


def test_a_terminal_gets_the_strongest_rows_and_is_told_of_the_rest(printed):
    lines = printed(MOTIFS, answer())
    assert lines[:2] == [
        "motif   count  null_mean  z_score  p_value  finding",
        "m30    50,030      0.333        2  0.00005  motif",
    ]
    assert lines.index("") == 21 and "leaving out 30. 5 columns" in lines[22]
    assert "--out" in lines[23]
    assert printed(MOTIFS, Stamp("census", ""))[1].startswith("m49 ")


def test_what_a_query_asks_for_is_shown_even_on_a_narrow_terminal(printed):
    lines = printed(MOTIFS[:40], answer(max_q=0.5, top=40), columns=45)
    assert lines[0].split() == ["motif", "count", "null_mean", "q_value", "finding"]
    assert lines.index("") == 41 and lines[1].startswith("m0 ")
    assert "p_under" in printed(MOTIFS, answer(finding="avoided"))[0]


def test_an_id_that_does_not_fit_goes_after_the_numbers(printed):
    rows = MOTIFS[:1].set_column(0, "motif", [["m" * 90]])
    assert printed(rows, answer())[1] == "50,000      0.333  none     " + "m" * 90


def test_an_endless_listing_ends_on_a_terminal(printed):
    batch = pa.record_batch({"vertices": [["a\x1b[2J", "b"]] * 7})
    endless = pa.RecordBatchReader.from_batches(batch.schema, iter(lambda: batch, None))
    lines = printed(endless, Stamp("occurrences", ""))
    assert lines[1:21] == ["a\\x1b[2J|b"] * 20 and "more follow" in lines[22]


def test_a_pipe_gets_every_row_and_column_unrounded(capsys):
    emit(MOTIFS, None, answer())
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 51 and lines[0].split("\t") == MOTIFS.column_names
    assert lines[1].split("\t")[2:4] == ["50000", str(1 / 3)]
