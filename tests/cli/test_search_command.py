import csv
import io

import pytest

from motiflow.cli.main import main
from motiflow.stored.artifacts import read_artifact


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.tsv").write_text("source\ttarget\nx\ty\ny\tz\nx\tz\nz\tw\n")
    (tmp_path / "nodes.tsv").write_text("id\tlabel\nx\tA\ny\tB\nz\tB\nw\tC\n")
    return ["search", "edges.tsv", "--nodes", "nodes.tsv", "--directed", "--pattern"]


def printed(capsys):
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out), delimiter="\t"))


def test_occurrences_are_printed_in_the_order_of_the_motif_id(command, capsys):
    assert main([*command, "C,*,A:2>1,1>0"]) == 0
    assert printed(capsys) == [{"motif": "*,C,A:0>1,2>0", "vertices": "z|w|x"}]


@pytest.mark.parametrize(("flags", "cascades"), [([], "2"), (["--non-induced"], "3")])
def test_counts_with_wildcards_are_printed(command, capsys, flags, cascades):
    assert main([*command, "cascade", "--pattern", "ffl", "A,*:arc", "--count", *flags]) == 0
    rows = printed(capsys)
    assert [(row["pattern"], row["count"]) for row in rows] == [
        ("cascade", cascades),
        ("ffl", "1"),
        ("A,*:arc", "2"),
    ]
    assert rows[2]["motif"] == "A,*:0>1"


def test_a_file_records_its_limit(command):
    assert main([*command, "arc", "--limit", "3", "--out", "arcs.parquet"]) == 0
    table, stamp = read_artifact("arcs.parquet", "occurrences")
    assert (len(table), stamp.parameters["cap"]) == (3, 3)


def test_replicates_add_statistics(command, capsys):
    assert main([*command, "arc", "--replicates", "4", "--model", "degree"]) == 0
    (row,) = printed(capsys)
    assert (float(row["null_mean"]), float(row["p_value"])) == (4, 1)


@pytest.mark.parametrize(("flags", "shuffled"), [([], True), (["--no-label-test"], False)])
def test_the_label_test_and_the_rate_of_findings_can_be_set(command, flags, shuffled):
    flags = [*flags, "--replicates", "4", "--fdr", "0.5", "--out", "found.parquet"]
    assert main([*command, "A,B:arc", *flags]) == 0
    table, stamp = read_artifact("found.parquet", "search")
    assert table["shuffle_mean"][0].is_valid == shuffled
    assert (stamp.parameters["label_test"], stamp.parameters["fdr"]) == (shuffled, 0.5)


@pytest.mark.parametrize("flags", [[], ["--replicates", "4"]])
def test_an_analytic_test_stands_alone_or_beside_replicates(command, capsys, flags):
    assert main([*command, "A,B:arc", "--non-induced", "--analytic", *flags]) == 0
    (row,) = printed(capsys)
    # Two edges, less the draws in which one vertex would have to be both ends.
    assert (row["count"], float(row["analytic_mean"])) == ("2", pytest.approx(2 * 3 / 4))
    assert ("p_value" in row) == bool(flags)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["A,D:arc"], "Unknown vertex label 'D'"),
        (["arc", "--seed", "2"], "--replicates"),
        (["arc", "--no-label-test"], "--replicates"),
        (["arc", "--replicates", "4", "--fdr", "5"], "fdr is 5"),
        (["arc", "--analytic"], "--non-induced"),
        (["arc", "--replicates", "0"], "replicates is 0"),
        (["arc", "--count", "--limit", "2"], "limit"),
        (["arc", "--out", "arcs.txt"], ".parquet"),
    ],
)
def test_bad_input_gives_one_message(command, capsys, arguments, message):
    assert main([*command, *arguments]) == 1
    output = capsys.readouterr()
    assert message in output.err.splitlines()[-1]
    assert not output.out
