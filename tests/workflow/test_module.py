"""The manual's example of the workflow as a module: in a folder, and on a server."""

import re
import sys
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest

from motiflow.io.atomic import hold
from support import ROOT
from workflows import jobs_in, run

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]


def write_example(folder, place, edges):
    page = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"^```snakemake\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    (folder / "Snakefile").write_text(example.replace('"motiflow/', f'"{place}/'))
    (folder / "raw.txt").write_text(edges)


@pytest.fixture
def address():
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_remote_module_counts_the_edges_that_another_rule_makes(tmp_path, address):
    write_example(tmp_path, address, "a b\nb c\nc a\nc d\n")
    command = [*SNAKEMAKE, "results/net/census.parquet"]
    run(command, tmp_path)
    assert sorted(pd.read_parquet(tmp_path / "results/net/census.parquet")["count"]) == [1, 2]
    assert not jobs_in(run([*command, "--dry-run"], tmp_path))

    # The stamps still fit the edge file, but it is about to be made again.
    (tmp_path / "raw.txt").write_text("a b\nb c\n")
    due = jobs_in(run([*SNAKEMAKE, "--dry-run"], tmp_path))
    assert {"make_edges", "motifs_read_network", "motifs_count", "motifs_write_report"} <= set(due)


def test_a_module_takes_the_lock_that_save_heeds(tmp_path):
    write_example(tmp_path, ROOT, "a b\n")
    with ExitStack() as locks:
        hold(tmp_path / "results/net", locks)
        assert "Another run is writing to" in run(SNAKEMAKE, tmp_path, succeeds=False)


def test_a_local_module_reads_what_another_rule_makes_and_shows_its_error(tmp_path):
    write_example(tmp_path, ROOT, "")
    output = run([*SNAKEMAKE, "results/net/network/edges.parquet"], tmp_path, succeeds=False)
    assert set(jobs_in(output)) == {"make_edges", "motifs_read_network"}
    assert re.search(r"^motiflow: error: net: .*made/edges.txt", output, re.MULTILINE)
