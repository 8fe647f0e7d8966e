import csv
import subprocess
import sys
from collections import Counter

import networkx
import pyarrow.parquet as pq
import pytest

from motiflow import MotiflowError, Pattern, TopoIndex, search
from motiflow.cli.main import main
from motiflow.graph.pattern import reordered
from motiflow.pipeline.stages.index import run_query
from motiflow.stored.artifacts import read_artifact
from support import arcs_by_id, induced_subgraphs, random_network


def expected_sets(network, size, label):
    return {
        (pattern.id, frozenset(ids))
        for ids, pattern in induced_subgraphs(network, size)
        if label in pattern.labels
    }


def listed(out):
    table, stamp = read_artifact(out / "occurrences.parquet", "occurrences")
    return [(row["motif"], row["vertices"]) for row in table.to_pylist()], stamp


def test_each_occurrence_is_listed_once_in_the_order_of_the_labels(folder, network, tmp_path):
    run_query(folder, {"size": 4, "labels": ["L1"], "occurrences": "all", "absent": True}, tmp_path)
    rows, stamp = listed(tmp_path)
    found = Counter((motif, frozenset(vertices)) for motif, vertices in rows)
    assert found == Counter(expected_sets(network, 4, "L1"))
    arcs, label = arcs_by_id(network), dict(network.vertices().to_numpy())
    motifs = {row["motif"]: row for row in pq.read_table(tmp_path / "motifs.parquet").to_pylist()}
    for motif, vertices in rows:
        assert [label[vertex] for vertex in vertices] == motifs[motif]["labels"]
        for edge in motifs[motif]["edges"]:
            assert arcs[vertices[edge["source"]], vertices[edge["target"]]] == edge["label"]
    assert (stamp.parameters["cap"], stamp.details["capped_motifs"]) == (None, 0)


@pytest.mark.parametrize("cap", [0, 1, 2])
def test_the_cap_is_for_each_motif_and_is_recorded(folder, network, tmp_path, cap):
    run_query(folder, {"size": 3, "labels": ["L0"], "occurrences": cap}, tmp_path)
    rows, stamp = listed(tmp_path)
    counts = Counter(motif for motif, _ in expected_sets(network, 3, "L0"))
    assert Counter(m for m, _ in rows) == Counter({m: min(n, cap) for m, n in counts.items()})
    assert stamp.parameters["cap"] == cap
    assert stamp.details["capped_motifs"] == sum(n > cap for n in counts.values()) > 0


@pytest.mark.parametrize("directed", [False, True])
def test_graphml_is_the_union_of_the_listed_occurrences(indexed, tmp_path, directed):
    network = random_network(5, 25, 0.12, directed, labels=2, edge_labels=2)
    settings = {"size": 3, "sort": "count", "top": 3, "occurrences": 2, "graphml": True}
    run_query(indexed(network, (3,), replicates=1), settings, tmp_path)
    graph = networkx.read_graphml(tmp_path / "occurrences.graphml")
    sets, arcs = [set(vertices) for _, vertices in listed(tmp_path)[0]], arcs_by_id(network)
    assert graph.is_directed() == directed
    assert dict(graph.nodes(data="occurrences")) == Counter(v for each in sets for v in each)
    assert dict(graph.nodes(data="label")).items() <= dict(network.vertices().to_numpy()).items()
    uses = Counter(pair for each in sets for pair in arcs if set(pair) <= each)
    assert {(u, v): data for u, v, data in graph.to_directed().edges(data=True)} == {
        pair: {"label": arcs[pair], "occurrences": times} for pair, times in uses.items()
    }


def test_roles_count_every_occurrence_whatever_the_cap(folder, network, tmp_path):
    run_query(folder, {"size": 3, "labels": ["L2"], "roles": True, "occurrences": 1}, tmp_path)
    found = Counter()
    for row in read_artifact(tmp_path / "roles.parquet", "roles")[0].to_pylist():
        found[row["motif"], row["vertex"]] += row["count"]
    assert found == Counter((m, v) for m, ids in expected_sets(network, 3, "L2") for v in ids)


def test_a_query_without_hits_writes_every_file(folder, tmp_path):
    extras = {"occurrences": 5, "graphml": True, "roles": True, "uniqueness": True}
    run_query(folder, {"size": 3, "min_count": 10**9} | extras, tmp_path)
    assert [len(pq.read_table(path)) for path in tmp_path.glob("*.parquet")] == [0, 0, 0]
    assert len(networkx.read_graphml(tmp_path / "occurrences.graphml")) == 0


def test_python_streams_occurrences_and_gives_roles_and_uniqueness(folder, network):
    index = TopoIndex.open(folder)
    hits = index.query("L0", size=3, uniqueness=True)
    expected = expected_sets(network, 3, "L0")
    assert {(motif, frozenset(ids)) for motif, ids in index.occurrences(hits)} == expected
    assert len(list(index.occurrences(hits, limit=1))) == len(hits)
    assert list(index.occurrences(hits[:0])) == []
    first = hits["motif"][0]
    assert index.roles(first)["count"].sum() == Pattern.from_id(first).size * hits["count"][0]
    for motif, uniqueness in zip(hits["motif"], hits["uniqueness"], strict=True):
        sets = [ids for each, ids in expected if each == motif]
        if len(sets) <= 2:
            assert uniqueness == 1 + (len(sets) == 2 and sets[0].isdisjoint(sets[1]))


def test_a_motif_in_two_spellings_is_listed_and_tallied_once(folder):
    index = TopoIndex.open(folder)
    hit = index.query(size=3, sort="count", top=1).iloc[0]
    pattern = Pattern.from_id(hit["motif"])
    spellings = [hit["motif"], str(reordered(pattern, [2, 1, 0]))]
    assert len(set(spellings)) == 2
    assert len(list(index.occurrences(spellings))) == hit["count"]
    assert index.roles(spellings, threads=2).equals(index.roles(pattern))
    assert index.roles(pattern)["count"].sum() == 3 * hit["count"]


def test_the_rows_of_a_query_serve_as_the_patterns_of_a_search(folder, network):
    hits = TopoIndex(folder).query("L0", size=3, top=5)
    assert search(network, hits, count=True)[["motif", "count"]].equals(hits[["motif", "count"]])
    with pytest.raises(MotiflowError, match="no column 'motif'"):
        search(network, hits.drop(columns="motif"))
    with pytest.raises(MotiflowError, match="results/<network>, not Network"):
        TopoIndex.open(network)


def test_the_command_prints_what_python_gives(folder, capsys):
    flags = "--labels L0 L1 --size 4 --max-p 0.5 --min-z -1 --sort z_score --top 9"
    assert main(["query", str(folder), *flags.split()]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines(), delimiter="\t"))
    bounds = {"max_p": 0.5, "min_z": -1, "sort": "z_score", "top": 9}
    expected = TopoIndex.open(folder).query(["L0", "L1"], size=4, **bounds)
    assert [row["motif"] for row in rows] == expected["motif"].tolist() != []
    assert [float(row["z_score"]) for row in rows] == expected["z_score"].tolist()


def test_the_command_writes_occurrences_roles_and_graphml(folder, network, tmp_path):
    def query(*flags):
        return main(["query", str(folder), "--size", "2", *map(str, flags)])

    links = len(network.links.neighbours) // 2
    assert query("--occurrences", "all", "--out", tmp_path / "occurrences.parquet") == 0
    assert len(listed(tmp_path)[0]) == links
    assert query("--roles", "--out", tmp_path / "roles.parquet") == 0
    assert sum(pq.read_table(tmp_path / "roles.parquet")["count"].to_pylist()) == 2 * links
    assert query("--occurrences", 99, "--out", tmp_path / "all.graphml") == 0
    assert set(networkx.read_graphml(tmp_path / "all.graphml").edges) == set(arcs_by_id(network))


@pytest.mark.parametrize(
    ("out", "message"),
    [("a.graphml", "--occurrences"), ("a.txt", ".tsv"), ("motifs.parquet", "result of the run")],
)
def test_the_command_refuses_a_bad_out(folder, capsys, out, message):
    assert main(["query", str(folder), "--size", "3", "--out", str(folder / out)]) == 1
    assert message in capsys.readouterr().err


def test_the_command_loads_no_slow_library(folder):
    flags = ["query", str(folder), "--size", "3", "--labels", "L0", "--top", "2", "--absent"]
    script = (
        f"import sys; from motiflow.cli.main import main; assert main({flags}) == 0; "
        "sys.exit(' '.join({'numba', 'pandas', 'scipy', 'networkx'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
