"""`motiflow run`, and what it shares with plain Snakemake: odd names, failures and kills."""

import fcntl
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

import motiflow
from motiflow.cli.main import main
from motiflow.jit import _cache_root
from motiflow.pipeline.launch import start
from support import ROOT, brute_census
from workflows import (
    MOTIFLOW,
    SECONDS_ALLOWED,
    assert_same_tables,
    jobs_in,
    run,
    snakemake,
    snakemake_command,
    write_config,
    write_network,
)

FLAGS = ["run", "edges.tsv", "--nodes", "nodes.tsv", "--directed", "--name", "net", "--cores", "2"]
ODD = """it's {a} "b" <logs> $HOME"""


def test_flags_give_the_tables_of_snakemake_and_a_run_that_goes_on_elsewhere(example_run, tmp_path):
    folder = shutil.copytree(ROOT / "resources/celegans", tmp_path / ODD)
    flags = [*FLAGS[4:], "--size", "3", "4"]
    # Nothing can be made under this home, even by root.
    homeless = os.environ | {"HOME": os.devnull, "MOTIFLOW_CACHE_DIR": str(_cache_root())}
    homeless.pop("XDG_CACHE_HOME", None)
    output = run([*MOTIFLOW, *FLAGS[:4], *flags, "--out", ODD], folder, env=homeless)
    assert "100 replicates will take" in output
    assert any("with shuffled labels" in line for line in output.splitlines()[-15:])
    assert output.splitlines()[-1].endswith(f"{ODD}/net/report.html")
    results = folder / ODD / "net"
    assert (results / "report.html").exists()
    for name in ("census", "motifs", "shapes", "label_sets"):
        tables = (each / f"{name}.parquet" for each in (results, example_run / "results/celegans"))
        pd.testing.assert_frame_equal(*map(pd.read_parquet, tables), check_exact=True)

    command = [*MOTIFLOW, "run", folder / "edges.tsv", "--nodes", folder / "nodes.tsv", *flags]
    more = ["--out", results.parent, "--replicates", "101", "--", "--dry-run"]
    planned = jobs_in(run([*command, *more], tmp_path))
    assert (planned["count"], planned["count_replicates"]) == (0, 1)


def test_every_kind_of_item_under_odd_names_and_labels(tmp_path):
    write_network(tmp_path / ODD, labels=("1", "01", "no"))
    write_network(tmp_path / "plain", directed=False)
    odd = ODD.replace("'", "''")
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("networks: {example: {edges: absent.tsv}}")
    (tmp_path / "mine.yaml").write_text(f"""
        results_dir: 'out {odd}'
        sizes: [3]
        null_model: {{replicates: 3, replicates_per_job: 3}}
        networks:
          '{odd}':
            edges: '{odd}/edges.tsv'
            nodes: '{odd}/nodes.tsv'
            directed: true
            census_parts: 2
            queries: {{'{odd}': {{size: 3, labels: [1, 01, no]}}}}
            searches: {{found: {{patterns: [cascade], significance: true}}}}
            trees: {{grown: {{size: 3, min_count: 1, min_score: 0, ignore_direction: true}}}}
          two: {{edges: '{odd}/edges.tsv', directed: true}}
          uncounted:
            edges: plain/edges.tsv
            directed: false
            sizes: []
            searches: {{found: {{patterns: [triangle]}}}}
            roles: {{'{odd}': {{sizes: [3], of: edges, h5ad: true}}}}
          uncertain:
            edges: uncertain.tsv
            probability: p
            directed: false
            sizes: []
            packs: {{packed: {{pattern: triangle, draws: 200}}}}
    """)
    (tmp_path / "uncertain.tsv").write_text("source\ttarget\tp\na\tb\t0.5\nb\tc\t0.5\na\tc\t0.5\n")
    assert jobs_in(snakemake(tmp_path, "--configfile", "mine.yaml"))["count_part"] == 2
    results = tmp_path / f"out {ODD}"
    files = (tmp_path / ODD / name for name in ("edges.tsv", "nodes.tsv"))
    motifs = pd.read_parquet(results / ODD / "motifs.parquet")
    counts = dict(zip(motifs["motif"], motifs["count"], strict=True))
    assert counts == brute_census(motiflow.read_network(*files, directed=True), 3)
    hits = pd.read_parquet(results / ODD / "queries" / ODD / "motifs.parquet")
    assert {tuple(sorted(labels)) for labels in hits["labels"]} == {("01", "1", "no")}
    assert "p_value" in pd.read_parquet(results / ODD / "searches/found/motifs.parquet")
    assert len(pd.read_parquet(results / ODD / "trees/grown/trees.parquet"))
    assert len(pd.read_parquet(results / "uncounted/searches/found/motifs.parquet")) == 1
    assert not (results / "uncounted/census.parquet").exists()
    roles = motiflow.role_counts(tmp_path / "plain/edges.tsv", 3, "edges", directed=False)
    stored = pd.read_parquet(results / "uncounted/roles" / ODD / "roles.parquet")
    assert stored.set_index(["source", "target"]).to_dict() == roles.to_dict()
    assert (results / "uncounted/roles" / ODD / "roles.h5ad").exists()
    assert f"roles of {len(roles)} edges" in (results / "uncounted/report.html").read_text("utf-8")
    packed = pd.read_parquet(results / "uncertain/packs/packed/embeddings.parquet")
    assert packed["probability"].tolist() == [0.125]
    summary = json.loads((results / "uncertain/packs/packed/summary.json").read_text())
    assert abs(summary["expected_maximum"] - 0.125) < 3 * summary["expected_maximum_se"] < 0.1
    assert set(pd.read_parquet(results / "significance_profiles.parquet")["network"]) == {
        ODD,
        "two",
    }
    again = run([*MOTIFLOW, "run", "--configfile", "mine.yaml", "--", "-n"], tmp_path)
    assert "Nothing to be done" in again


def test_a_sampled_run_marks_its_estimates(tmp_path):
    write_network(tmp_path)
    flags = ["--size", "5", "--sample", "0.5", "--replicates", "1", "--out", "out"]
    flags += ["--no-label-test", "--fdr", "0.2", "--swaps-per-edge", "3", "--absent-classes"]
    run([*MOTIFLOW, *FLAGS, *flags, "--", "net/census.parquet", "net/motifs.parquet"], tmp_path)
    for name in ("census", "motifs"):
        table = pd.read_parquet(tmp_path / f"out/net/{name}.parquet")
        assert table["estimated"].all()
        assert table["count_se"].max() > 0
    asked = {"label_test": False, "fdr": 0.2, "swaps_per_edge": 3, "absent_classes": True}
    summary = json.loads((tmp_path / "out/net/null_summary.json").read_text())
    assert asked.items() <= summary.items()


def test_a_failed_job_gives_one_line(tmp_path):
    write_network(tmp_path)
    flags = ["--edge-label", "colour", "--size", "3", "--out", "out"]
    (line,) = run([*MOTIFLOW, *FLAGS, *flags], tmp_path, succeeds=False).splitlines()
    assert line.startswith("motiflow: error: net: ")
    assert "colour" in line


def test_an_unknown_label_stops_snakemake_before_any_census(tmp_path):
    network = write_network(tmp_path) | {"queries": {"q": {"size": 3, "labels": ["D"]}}}
    write_config(tmp_path / "mine.yaml", {"networks": {"net": network}})
    output = snakemake(tmp_path, "--configfile", "mine.yaml", succeeds=False)
    assert "motiflow: error: net: q: Unknown label 'D'. Known: 'A', 'B', 'C'." in output
    assert "count" not in jobs_in(output)


def test_a_census_that_cannot_fit_is_refused_before_any_other(tmp_path):
    spokes = range(5000)
    (tmp_path / "edges.tsv").write_text("source\ttarget\n" + "".join(f"h\t{v}\n" for v in spokes))
    labels = "".join(f"{v}\tL{v}\n" for v in ("h", *spokes))
    (tmp_path / "nodes.tsv").write_text("id\tlabel\n" + labels)
    command = [*MOTIFLOW, *FLAGS, "--size", "3", "5", "--out", "out", "--quiet"]
    error = run(command, tmp_path, succeeds=False).splitlines()[-1]
    assert "MB are free" in error
    assert "size 4" not in error  # which would need 2 TB, and so is no remedy
    assert not (tmp_path / "out/net/counts").exists()


def kill_when_a_batch_is_done(command, project, kill):
    def batches():
        return set(project.results.glob("replicates/*/[0-9]*"))

    before = batches()
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": project.folder}
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        deadline = time.monotonic() + SECONDS_ALLOWED
        while batches() <= before and time.monotonic() < deadline:
            assert process.poll() is None
            time.sleep(0.01)
        children = psutil.Process(process.pid).children(recursive=True)
        kill(process.pid, signal.SIGKILL)
    while any(map(is_alive, children)):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_killed_runs_resume_to_the_same_result(project):
    project.config["null_model"] |= {"replicates": 11, "replicates_per_job": 1}
    target, configfile = "résultats/réseau/motifs.parquet", project.arguments()
    kill_when_a_batch_is_done(snakemake_command(target, *configfile), project, os.killpg)
    # The command is killed alone, and must take its jobs with it.
    ours = [*MOTIFLOW, "run", *configfile, "--cores", "2", "--", target]
    kill_when_a_batch_is_done(ours, project, os.kill)
    assert 0 < jobs_in(run(ours, project.folder))["count_replicates"] <= 4
    assert_same_tables(project.results, project.in_memory())


def test_a_second_run_on_the_same_results_is_refused(tmp_path):
    write_network(tmp_path)
    (tmp_path / "out/net").mkdir(parents=True)
    with (tmp_path / "out/net/.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        output = run([*MOTIFLOW, *FLAGS, "--size", "3", "--out", "out"], tmp_path, succeeds=False)
    assert output.startswith("motiflow: error: Another run is writing to")


def test_windows_is_told_what_to_use(tmp_path, monkeypatch):
    monkeypatch.setattr(start, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(motiflow.MotiflowError, match="WSL"):
        start.run_workflow({"networks": {"net": write_network(tmp_path)}}, tmp_path, cores=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "EDGES is missing"),
        ("edges.tsv --out out", "--size K is missing"),
        ("edges.tsv --size 3", "--out DIR is missing"),
        ("lost.tsv --size 3 --out out", "lost.tsv does not exist"),
        ("edges.tsv --size 1 --out out", "--size: Give a number that is at least 2"),
        ("edges.tsv --size 3 --out out --replicates 0", "--replicates: "),
        ("edges.tsv --size 3 --out out --sample nan", "--sample: "),
        ("edges.tsv --size 3 --out out --fdr nan", "--fdr: fdr is nan"),
        ("edges.tsv --size 3 --out out --swaps-per-edge 0", "--swaps-per-edge: "),
        ("--configfile mine.yaml --no-label-test", "does not go with --no-label-test"),
        ("edges.tsv --size 3 --out out --cores 0", "--cores is 0"),
        ("edges.tsv --size 3 --out out --name a/b", "cannot name a folder"),
        ("edges.tsv --size 3 --out nodes.tsv", "is not a folder"),
        ("edges.tsv --configfile mine.yaml", "does not go with EDGES"),
        ("--configfile mine.yaml --seed 2", "does not go with --seed"),
        ("--configfile mine.yaml", "Cannot read mine.yaml"),
    ],
)
def test_bad_arguments_start_nothing(tmp_path, monkeypatch, capsys, arguments, message):
    write_network(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(["run", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges.tsv", "nodes.tsv"]


def test_a_run_loads_pyarrow_before_any_job_can(tmp_path):
    """pyarrow 25.0.0 crashes after the thread that loaded it has ended."""
    script = """
import pathlib, sys
from motiflow.pipeline.launch.hooks import Run
Run(pathlib.Path(), {}).start(verbose=True)
print("pyarrow.lib" in sys.modules)
"""
    assert run([sys.executable, "-c", script], tmp_path).strip() == "True"
