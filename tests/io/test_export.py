import csv
import itertools

import networkx
import pyarrow as pa
import pytest

from motiflow import MotiflowError, read_network
from motiflow.stored.artifacts import Stamp, read_artifact
from motiflow.stored.export import write_edge_list, write_table, write_vertex_list
from motiflow.stored.graphml import write_graphml
from support import arcs_by_id, make_network

STAMP = Stamp("rows", "checksum")
AWKWARD = [
    "=1+1",
    "'=x",
    "'a",
    "-1",
    "-",
    "@b",
    "#c",
    'say "hi"',
    "a,b",
    "a\tb",
    "é|ü",
    "NA",
    "007",
]


def written_rows(path, table):
    write_table(path, table.schema, [table], STAMP)
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter="," if path.suffix == ".csv" else "\t"))


@pytest.mark.parametrize("name", ["t.tsv", "t.csv"])
def test_text_cannot_start_a_formula_and_numbers_stay_numbers(tmp_path, name):
    texts = ["=SUM(A1)", "+a", "-1+1", "@a", "\t=a", "\r=a", "'=a", "-1", 'a,"b"\n\tc']
    table = pa.table({"text": texts, "list": [[text, "z"] for text in texts], "z": [-1e-9] * 9})
    header, *rows = written_rows(tmp_path / name, table)
    assert header == table.column_names
    assert [row[0] for row in rows] == ["'" + text for text in texts[:7]] + texts[7:]
    assert [row[1] for row in rows] == [f"'{text}|z" for text in texts[:8]] + [texts[8] + "|z"]
    assert {float(row[2]) for row in rows} == {-1e-9}


def test_lists_nulls_and_large_counts_lose_nothing(tmp_path):
    edges = [{"source": 0, "target": 1, "label": ""}, {"source": 1, "target": 2, "label": "x y"}]
    row = {"labels": ["a|b", "c\\", ""], "edges": edges, "count": 2**63 - 1, "z_score": None}
    table = pa.Table.from_pylist([row | {"labels": ["left out"], "z_score": 0.5}, row]).slice(1)
    rows = written_rows(tmp_path / "t.tsv", table)
    assert rows[1:] == [["a\\|b|c\\\\|", "0 1|1 2 x y", str(2**63 - 1), ""]]


def test_a_long_table_keeps_every_row(tmp_path):
    table = pa.table({"n": [[n, n + 1] for n in range(70_000)]})
    assert written_rows(tmp_path / "t.csv", table)[1:] == [[f"{n}|{n + 1}"] for n in range(70_000)]
    write_table(tmp_path / "t.parquet", table.schema, table.to_batches(999), STAMP)
    assert read_artifact(tmp_path / "t.parquet", "rows") == (table, STAMP)


def test_a_failed_stream_leaves_the_old_file(tmp_path):
    table = pa.table({"n": [1]})

    def batches():
        yield table
        raise MotiflowError("broken")

    (tmp_path / "t.tsv").write_text("old")
    with pytest.raises(MotiflowError, match="broken"):
        write_table(tmp_path / "t.tsv", table.schema, batches(), STAMP)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("t.xlsx", r"\.tsv"), (".", "is a folder"), ("file/t.tsv", "Cannot write")],
)
def test_a_bad_path_is_refused(tmp_path, name, message):
    (tmp_path / "file").touch()
    with pytest.raises(MotiflowError, match=message):
        write_table(tmp_path / name, pa.schema([]), [], STAMP)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("ending", ["tsv", "csv", "parquet", "graphml"])
def test_a_network_reads_back_the_same(tmp_path, ending, directed):
    edges = [(u, v, u) for u, v in itertools.pairwise(AWKWARD)]
    labels = dict(zip(AWKWARD, reversed(AWKWARD), strict=True)) | {"alone": "-"}
    network = make_network(edges, labels, directed, [1 / n for n in range(1, len(AWKWARD))])
    path, nodes = tmp_path / f"edges.{ending}", None
    if ending == "graphml":
        write_graphml(network, path)
    else:
        nodes = tmp_path / f"nodes.{ending}"
        write_edge_list(network, path)
        write_vertex_list(network, nodes)
    columns = {"vertex_label": "label", "edge_label": "label", "probability": "probability"}
    again = read_network(path, nodes, directed=directed, **columns)
    assert arcs_by_id(again) == arcs_by_id(network)
    assert again.checksum == network.checksum


def test_graphml_keeps_markup_as_text_and_refuses_what_xml_cannot_hold(tmp_path):
    path = tmp_path / "g.graphml"
    write_graphml(make_network([("<a>", "b&c", "</data>")]), path)
    assert networkx.read_graphml(path).edges["<a>", "b&c"]["label"] == "</data>"
    with pytest.raises(MotiflowError, match="control character"):
        write_graphml(make_network([("a\x01", "b")]), path)
