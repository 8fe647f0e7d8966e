"""The chain's draws as jobs: prepared once, stored, and added to a run that lacks them."""

import numpy as np
import pandas as pd

import motiflow
from benchmarks import explained
from workflows import assert_same_tables, jobs_in, snakemake, write_config


def test_the_parts_test_is_added_to_a_finished_run(tmp_path):
    network = explained.wired_by_distance(np.random.default_rng(0))
    vertices = network.vertices()
    vertices.to_csv(tmp_path / "cells.csv", index=False)
    network.edges().to_csv(tmp_path / "edges.csv", index=False)
    both = {"coordinates": ["x", "y"], "vertex_label": "label"}
    networks = {
        "tissue": {"edges": str(tmp_path / "cells.csv"), "delaunay": True, **both},
        "wired": {
            "edges": str(tmp_path / "edges.csv"),
            "nodes": str(tmp_path / "cells.csv"),
            "directed": False,
            **both,
        },
    }
    targets = [f"results/{name}/motifs.parquet" for name in networks]

    def run(**settings):
        null_model = {"replicates": 3, "replicates_per_job": 3, **settings}
        config = {"sizes": [3, 4], "null_model": null_model, "networks": networks}
        write_config(tmp_path / "mine.yaml", config)
        return jobs_in(snakemake(tmp_path, *targets, "--configfile", "mine.yaml"))

    run(parts_test=False)
    jobs = run()
    assert (jobs["prepare_draws"], jobs["count_replicates"], jobs["count"]) == (2, 0, 0)
    for name, reading in networks.items():
        result = motiflow.find_motifs(motiflow.read_network(**reading), [3, 4], replicates=3)
        assert result.motifs["parts_mean"].notna().any()
        assert_same_tables(tmp_path / "results" / name, result)
        if name == "tissue":
            stored = pd.read_parquet(tmp_path / "results/tissue/pairs.parquet")
            pd.testing.assert_frame_equal(stored, result.pairs)
