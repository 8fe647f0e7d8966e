"""A search of the config, from file to file."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.api.search import distinct_patterns, pattern_counts
from motiflow.arrays import to_numpy
from motiflow.io.atomic import PathLike
from motiflow.matching.search import occurrence_batches, occurrence_schema
from motiflow.nulls.settings import NullModel
from motiflow.stored.artifacts import Stamp, write_artifact, write_artifact_parts
from motiflow.stored.network import load_network

logger = logging.getLogger(__name__)


def run_search(
    network_dir: PathLike,
    settings: Mapping[str, Any],
    null_model: Mapping[str, Any],
    out_dir: PathLike,
    threads: int,
) -> None:
    """Write motifs.parquet and occurrences.parquet for one item of `searches`."""
    network = load_network(network_dir)
    given = distinct_patterns(network, settings["patterns"], loosely=True)
    induced, listed = settings.get("induced", True), settings.get("occurrences", 0)
    model = NullModel.of(null_model) if settings.get("significance") else None
    analytic = settings.get("analytic", False)
    table, stamp = pattern_counts(network, given, induced, model, threads, analytic)
    counts = to_numpy(table["count"], np.int64)
    cap = None if listed == "all" else int(listed)
    limits = np.array([count if cap is None else min(count, cap) for count in counts.tolist()])
    capped = int((limits < counts).sum())
    if cap and capped:
        logger.warning(f"{capped:,} patterns have more occurrences than the {cap:,} listed.")
    write_artifact_parts(
        Path(out_dir, "occurrences.parquet"),
        occurrence_schema(network),
        occurrence_batches(network, list(given), induced=induced, limit=limits),
        Stamp(
            "occurrences",
            network.checksum,
            {**stamp.parameters, "cap": cap},
            {"capped_motifs": capped},
        ),
    )
    write_artifact(Path(out_dir, "motifs.parquet"), table, stamp)
