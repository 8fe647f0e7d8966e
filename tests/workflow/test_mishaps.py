"""Inputs that lie among the outputs, full disks, and queries that come too early."""

import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import motiflow
from motiflow.cli.main import main
from motiflow.errors import MotiflowError
from motiflow.io.atomic import LOCK, atomic_path, lock
from motiflow.pipeline.jobs import count
from motiflow.pipeline.launch.job import EVENT, run
from motiflow.pipeline.launch.start import _follow, _reason, run_workflow
from motiflow.stored.folder import is_result
from support import ROOT
from workflows import contents

NO_SPACE = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(ROOT / "tests/released/format-1", tmp_path / "net")


@pytest.mark.parametrize(
    "files",
    [
        "net/network/edges.parquet",
        "net/index/../index/edges.parquet",
        "link.parquet",
        "mine.txt --nodes net/network/vertices.parquet",
    ],
)
def test_a_run_does_not_replace_its_own_input(stored, capsys, files):
    (stored.parent / "link.parquet").symlink_to(stored / "network/edges.parquet")
    (stored.parent / "mine.txt").write_text("a b\n")
    before = contents(stored.parent)
    flags = ["--directed", "--size", "3", "--name", "net", "--out", "."]
    assert main(["run", *files.split(), *flags]) == 1
    assert "would replace its own input" in capsys.readouterr().err
    assert contents(stored.parent) == before


def test_every_file_of_a_run_is_known_as_a_result_and_no_file_of_the_user(example_run):
    folder = example_run / "results/celegans"
    assert [name for name in contents(folder) if not is_result(folder / name, folder)] == [LOCK]
    for name in ("edges.parquet", "network/edges.tsv", "queries/mine.json"):
        assert not is_result(folder / name, folder)


def test_a_full_disk_is_named_and_costs_no_old_file(tmp_path):
    (tmp_path / "old.txt").write_text("old")
    with pytest.raises(MotiflowError, match="disk or your quota is full"):  # noqa: SIM117
        with atomic_path(tmp_path / "old.txt"):
            raise NO_SPACE
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")  # noqa: PTH110
def test_a_job_that_cannot_write_its_log_says_why_on_the_console(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("motiflow.pipeline.launch.job._log_to", lambda *_: None)
    monkeypatch.setattr("motiflow.pipeline.jobs.count", count._replace(work=lambda job: None))
    files = {"input": [], "output": [tmp_path / "out"], "log": ["/dev/full"]}
    given = {"wildcards": {}, "threads": 1, "resources": {}, "config": {}}
    with pytest.raises(SystemExit):
        run(SimpleNamespace(**files, **given, params=SimpleNamespace(job="count")))
    assert capsys.readouterr().err.startswith("motiflow: error: There is no room for")


def test_a_silent_job_is_blamed_on_memory_only_if_the_disk_has_room(tmp_path, monkeypatch):
    failures = _follow([f'{EVENT}{{"error": "RuleException"}}', f'{EVENT}{{"failed": "count"}}'])
    assert "job count ended without a word" in _reason(failures, [tmp_path, tmp_path / "absent"])
    assert not list(tmp_path.iterdir())
    for code in (errno.ENOSPC, errno.EDQUOT):
        monkeypatch.setattr(Path, "write_bytes", Mock(side_effect=OSError(code, "")))
        with pytest.raises(MotiflowError, match="no room"):
            _reason(failures, [tmp_path])


def test_a_job_that_is_killed_is_named(tmp_path, monkeypatch):
    """Snakemake's own event says so, and not its words."""
    (tmp_path / "Snakefile").write_text("rule doomed:\n  output: 'out'\n  shell: 'kill -9 $$'\n")
    monkeypatch.setattr("motiflow.pipeline.launch.start.workflow_folder", lambda: tmp_path)
    config = {"null_model": {"replicates_per_job": 1}}
    with pytest.raises(MotiflowError, match="job doomed ended without a word"):
        run_workflow(config, tmp_path, cores=1)
    (tmp_path / "Snakefile").write_text("rule lacking:\n  input: 'lost.txt'\n")
    with pytest.raises(MotiflowError, match=r"Snakemake failed: MissingInput.*lost\.txt"):
        run_workflow(config, tmp_path, cores=1)


@pytest.mark.parametrize("name", ["motifs.parquet", "index/nodes.parquet", "network/edges.parquet"])
def test_a_query_during_a_run_is_told_to_wait(stored, name):
    def query():
        index = motiflow.TopoIndex.open(stored)
        return list(index.occurrences(index.query(size=3)))

    with (stored / LOCK).open("w") as held:
        lock(held)
        assert query()
        (stored / name).unlink()  # as Snakemake does before the job that makes it
        with pytest.raises(MotiflowError, match=r"A run is writing to .* Wait for it to end"):
            query()
    with pytest.raises(MotiflowError, match="Run the workflow"):
        query()
