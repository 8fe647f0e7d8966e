"""stored/columns.yaml names every column of every table, with its type, and no other."""

import json
import re
from contextlib import chdir
from pathlib import Path

import pandas
import pyarrow.parquet as pq
import pytest

import motiflow
from docs.tools.reference import column_tables, columns_of
from motiflow.cli.main import main
from motiflow.pipeline.stages.statistics import write_profiles
from motiflow.stored.study import write_tables
from workflows import write_network

NETWORK = "edges.tsv --nodes nodes.tsv --undirected"
COMMANDS = [
    "query run --size 3 --uniqueness --out query.parquet",
    "query run --size 3 --occurrences 2 --out listed.parquet",
    "query run --size 3 --roles --out roles.parquet",
    f"search {NETWORK} --pattern wedge --non-induced --analytic --replicates 3"
    " --out search.parquet",
    f"pack {NETWORK} --pattern triangle --draws 2 --out embeddings.parquet"
    " --vertices-out vertices.parquet --summary-out pack.json",
    f"trees {NETWORK} --size 3 --min-count 1 --min-score 0 --out trees.parquet",
    f"trees {NETWORK} --size 3 --min-count 1 --min-score 0 --by-label-set --out sets.parquet",
    f"trees {NETWORK} --pattern A,B:0-1 --occurrences 2 --out one_tree.parquet",
    "common-trees edges.tsv other.tsv --nodes nodes.tsv --undirected --size 2 --out common.parquet",
]
# Between them, the files of a table have all its columns.
FILES = {
    "Census": ["run/census.parquet"],
    "Motifs": ["run/motifs.parquet", "run/absent.parquet", "query.parquet"],
    "Shapes": ["run/shapes.parquet"],
    "Label sets": ["run/label_sets.parquet"],
    "Occurrences": ["listed.parquet", "one_tree.parquet"],
    "Roles": ["roles.parquet"],
    "Searches": ["search.parquet"],
    "Significance profiles": ["profiles.parquet"],
    "Packed embeddings": ["embeddings.parquet"],
    "Packed vertices": ["vertices.parquet"],
    "Summary of a pack": ["pack.json"],
    "Trees": ["trees.parquet"],
    "Trees by label set": ["sets.parquet"],
    "Common trees": ["common.parquet"],
    "Comparison": ["study/comparison.parquet", "outcome/comparison.parquet"],
    "Sample counts": ["study/sample_counts.parquet"],
    "Samples": [f"{name}/samples.parquet" for name in ("study", "outcome", "survival")],
}
WORDS = {
    r"str|string": "text",
    r"int\d*": "integer",
    r"float|double": "number",
    r"bool": "boolean",
    r"list<\w+: string>": "list of text",
    r"list<\w+: int\d+>": "list of integers",
    r"list<\w+: double>": "list of numbers",
    r"list<\w+: struct<source: int\d+, target: int\d+, label: string>>": "list of edges",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    network = motiflow.read_network(**write_network(folder, directed=False), keep_weights=True)
    (folder / "other.tsv").write_bytes((folder / "edges.tsv").read_bytes())
    with chdir(folder):
        motiflow.find_motifs(network, 3, replicates=3, sample=0.5, absent_classes=True).save("run")
        sheet = pandas.DataFrame({"sample": ["a", "b"], "group": ["one", "other"]})
        samples = {"a": network, "b": network}
        motiflow.compare_samples(samples, samples=sheet, group="group").save("study")
        sheet = pandas.DataFrame({"sample": list("abc"), "age": [3, 5, 9], "one": [1, 0, 1]})
        given = {"network": dict.fromkeys("abc", network), "samples": sheet.assign(site="s")}
        designs = {
            "outcome": {"outcome": "age", "covariates": "one", "strata": "site"},
            "survival": {"survival": ["age", "one"]},
        }
        for name, design in designs.items():
            study = motiflow.compare_samples(**given, **design)
            Path(name).mkdir()
            write_tables(name, study._study, "")
        write_profiles({"one": "run/motifs.parquet"}, "profiles.parquet")
        for command in COMMANDS:
            assert main(command.split()) == 0, command
    return folder


def types_in(path):
    if path.suffix == ".json":
        return {key: type(value).__name__ for key, value in json.loads(path.read_bytes()).items()}
    return {field.name: str(field.type) for field in pq.read_schema(path)}


def in_words(kind):
    return next((word for pattern, word in WORDS.items() if re.fullmatch(pattern, kind)), kind)


@pytest.mark.parametrize("table", column_tables())
def test_a_table_has_the_columns_that_the_manual_lists(table, outputs):
    found = {
        (re.sub(r"_(edges|one|other)$", "_NAME", name), in_words(kind))
        for file in FILES[table]
        for name, kind in types_in(outputs / file).items()
    }
    assert found == set(columns_of(table).items())
