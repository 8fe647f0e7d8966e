"""`motiflow compare` and `studies:`: what they write, and what they count again."""

import json
import shutil

import pandas as pd
import pytest

from motiflow import compare_samples, datasets
from motiflow.cli.main import main
from workflows import MOTIFLOW, contents, jobs_in, run, snakemake, write_config

NAME = "it's {a} study"
READING = {"coordinates": ["x", "y"], "radius": 20}
DESIGN = {"group": "response", "subject": "patient"}
COMMAND = [*MOTIFLOW, "compare", "--samples", "data/sheet.csv", "--size", "2", "3", "--out", "out"]
COMMAND += ["--group", "response", "--subject", "patient", "--name", NAME, "--cores", "2"]
COMMAND += ["--coordinates", "x", "y", "--radius", "20", "--samples-per-job", "10"]


@pytest.fixture(scope="module")
def cells():
    return datasets.simulated_tissues(18).query("image.str.endswith('a')")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory, cells):
    """Each sample has a file, and the sheet lists all but the last."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "data").mkdir()
    for name, rows in cells.groupby("image"):
        rows[["x", "y", "cell_type"]].to_csv(folder / "data" / f"{name} {{1}}.csv", index=False)
    sheet = cells[["image", "patient", "response"]].drop_duplicates()
    sheet = sheet.assign(edges=sheet["image"] + " {1}.csv")
    sheet.to_csv(folder / "data/whole.csv", index=False)
    sheet[:-1].to_csv(folder / "data/sheet.csv", index=False)
    return folder, run(COMMAND, folder)


def assert_same_tables(folder, study):
    for table in ("comparison", "sample_counts", "samples"):
        stored = pd.read_parquet(folder / f"{table}.parquet")
        columns = stored.columns.difference(["labels", "edges"])
        assert stored[columns].to_csv() == getattr(study, table)[columns].to_csv()


def test_the_command_writes_what_python_gives(first_run):
    folder, output = first_run
    study = compare_samples(size=[2, 3], samples=folder / "data/sheet.csv", **DESIGN, **READING)
    assert_same_tables(folder / "out" / NAME, study)
    assert "Subjects: 8 non-responder, 9 responder." in output
    assert repr(study) in output
    assert "triangle of CD4T, CD8T, Dendritic" in output
    assert output.splitlines()[-1].endswith(f"{NAME}/report.html")
    assert len(list((folder / "out" / NAME).glob("counts/*.parquet"))) == 2
    assert len(list((folder / "out" / NAME).glob("figures/*"))) == 6


def test_adding_a_sample_counts_that_one_alone(first_run, tmp_path):
    folder = shutil.copytree(first_run[0], tmp_path / "moved", symlinks=True)
    results = folder / "out" / NAME
    before = contents(results / "counts")
    shutil.copy(folder / "data/whole.csv", folder / "data/sheet.csv")
    assert "1 sample to count" in run(COMMAND, folder)
    after = contents(results / "counts")
    assert before.items() < after.items()
    (new,) = after.keys() - before.keys()
    assert (
        len(json.loads((results / "batches" / new).with_suffix(".json").read_text())["networks"])
        == 1
    )
    study = compare_samples(size=[2, 3], samples=folder / "data/sheet.csv", **DESIGN, **READING)
    assert_same_tables(results, study)
    assert not jobs_in(run([*COMMAND, "--", "--dry-run"], folder))
    assert jobs_in(run([*COMMAND, "--fdr", "0.1", "--", "--dry-run"], folder)) == {
        "compare_groups": 1
    }


def test_another_design_counts_no_sample_again(first_run, tmp_path):
    folder = shutil.copytree(first_run[0], tmp_path / "moved", symlinks=True)
    sheet = pd.read_csv(folder / "data/sheet.csv")
    sheet = sheet.assign(days=sheet.index**2 + 1, died=sheet.index % 4 > 0, age=sheet.index % 7)
    sheet.assign(age=sheet["age"].mask(sheet.index == 3)).to_csv(
        folder / "data/sheet.csv", index=False
    )
    command = [word for word in COMMAND if word not in ("--group", "response")]
    output = run([*command, "--survival", "days", "died", "--covariates", "age"], folder)
    assert "0 samples to count" in output
    results = folder / "out" / NAME
    assert contents(results / "counts") == contents(first_run[0] / "out" / NAME / "counts")
    design = {"survival": ["days", "died"], "covariates": ["age"], "subject": "patient"}
    study = compare_samples(size=[2, 3], samples=folder / "data/sheet.csv", **design, **READING)
    assert_same_tables(results, study)
    assert (results / "methods.txt").read_text() == study.methods() + "\n"
    assert output.count("Left out 1 of 17 samples") == 1
    assert 'class="warning">Left out 1 of 17 samples' in (results / "report.html").read_text()


def test_a_config_with_a_split_table_tiles_and_one_density(tmp_path, cells):
    cells.to_csv(tmp_path / "cells.tsv", sep="\t", index=False)
    settings = {"split_by": "image", "tiles": 100, "replicates": 2, "match_density": True}
    settings |= DESIGN | READING
    config = {"sizes": [3], "studies": {"tumours": {"edges": "cells.tsv", **settings}}}
    write_config(tmp_path / "mine.yaml", config)
    output = snakemake(tmp_path, "--configfile", "mine.yaml")
    assert_same_tables(tmp_path / "results/tumours", compare_samples(cells, 3, **settings))
    assert "Open the report" in output


def test_a_fault_in_the_sheet_is_one_line(first_run, tmp_path):
    shutil.copytree(first_run[0] / "data", tmp_path / "data")
    (tmp_path / "data/P03a {1}.csv").unlink()
    (line,) = run(COMMAND, tmp_path, succeeds=False).splitlines()
    assert "sheet.csv, line 4: there is no file 'P03a {1}.csv'" in line


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "There are no samples"),
        (["--samples", "lost.csv"], "lost.csv does not exist"),
        (["--samples", __file__, "--fdr", "2"], "--fdr"),
    ],
)
def test_bad_flags_are_refused_before_anything_runs(tmp_path, capsys, flags, message):
    assert main(["compare", "--group", "g", "--size", "3", "--out", str(tmp_path), *flags])
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
