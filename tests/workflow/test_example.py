import subprocess
import sys
import zipfile
from collections import Counter

import pandas as pd

import motiflow
from support import ROOT, SHARED, needs_shared, read_tsv
from workflows import assert_same_tables, jobs_in, run, snakemake

WORM = ROOT / "resources/celegans"


def test_the_example_network_is_the_one_described():
    labels = Counter(row["label"] for row in read_tsv(WORM / "nodes.tsv"))
    assert labels == {"motor": 122, "inter": 89, "sensory": 83, "polymodal": 5}
    assert len(read_tsv(WORM / "edges.tsv")) == 3139


@needs_shared
def test_the_example_network_equals_the_reference():
    references = {
        WORM / "edges.tsv": SHARED / "networks/celegans/edges.tsv",
        WORM / "nodes.tsv": SHARED / "controls/worm_organs.tsv",
    }
    for ours, reference in references.items():
        assert sorted(ours.read_text().splitlines()) == sorted(reference.read_text().splitlines())


def test_the_example_counts_what_the_library_does(example_run):
    network = motiflow.read_network(WORM / "edges.tsv", nodes=WORM / "nodes.tsv", directed=True)
    expected = pd.concat([motiflow.census(network, size) for size in (3, 4)])
    for name in ("census", "motifs"):
        table = pd.read_parquet(example_run / f"results/celegans/{name}.parquet")
        assert table["motif"].tolist() == expected["motif"].tolist()
        assert table["count"].tolist() == expected["count"].tolist()
    assert table["p_value"].min() == 1 / 101


def test_one_call_gives_the_tables_of_the_example(example_run):
    result = motiflow.find_motifs(motiflow.datasets.celegans(), size=[3, 4])
    assert_same_tables(example_run / "results/celegans", result)


def test_every_query_of_the_example_finds_motifs(example_run):
    folders = sorted((example_run / "results/celegans/queries").iterdir())
    assert [folder.name for folder in folders] == ["avoided", "sensory_to_motor", "three_layers"]
    assert all(len(pd.read_parquet(folder / "motifs.parquet")) for folder in folders)


def test_the_estimate_is_logged(example_run):
    log = (example_run / "results/celegans/logs/estimate.log").read_text()
    assert "Size 4: about" in log
    assert "100 replicates will take" in log


def test_the_example_is_brief_and_ends_with_its_findings(example_run):
    lines = (example_run / "output.txt").read_text(encoding="utf-8").splitlines()
    batches = [line for line in lines if line.startswith("rule count_replicates: ")]
    assert len(batches) == 2
    assert len(lines) - len(batches) + 100 < 250  # as it is with a job for each replicate
    assert any("with shuffled labels" in line for line in lines[-15:])
    assert lines[-1].endswith("results/celegans/report.html")


def test_snakemake_reports_the_figures_with_captions(example_run, tmp_path):
    snakemake(example_run, "--report", tmp_path / "report.zip")
    with zipfile.ZipFile(tmp_path / "report.zip") as archive:
        names = {name.rpartition("/")[2] for name in archive.namelist()}
        page = archive.read("report/report.html").decode()
    assert {"top_motifs.svg", "enrichment.png"} <= names
    assert "most over-represented motifs" in page


def test_a_clone_plans_the_example_with_a_job_for_each_replicate(tmp_path):
    for name in ("Snakefile", "workflow", "profiles", "config", "resources"):
        (tmp_path / name).symlink_to(ROOT / name)
    command = [sys.executable, "-m", "snakemake"]
    output = run([*command, "-n", "--config", "null_model={replicates: 1000}"], tmp_path)
    assert jobs_in(output)["count_replicates"] == 1000
    assert "profiles/default" in output
    assert subprocess.run([*command, "--lint"], cwd=tmp_path, check=False).returncode == 0
