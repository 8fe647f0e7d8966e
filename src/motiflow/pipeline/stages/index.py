"""One query of the config, from a run's index to files."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from motiflow.index.occurrences import subnetwork
from motiflow.index.query import Listing, Query
from motiflow.io.atomic import PathLike
from motiflow.stored.artifacts import write_artifact
from motiflow.stored.export import write_table
from motiflow.stored.graphml import write_graph
from motiflow.stored.results import MOTIFS, Results

logger = logging.getLogger(__name__)


def run_query(
    folder: PathLike, settings: Mapping[str, Any], out_dir: PathLike, threads: int = 1
) -> None:
    """Write motifs.parquet and occurrences.parquet, and what else `settings` asks for."""
    results = Results(folder)
    answer = results.answer(Query.of(settings), threads=threads)
    logger.info(f"Matching motifs: {len(answer.motifs):,}.")
    write_artifact(Path(out_dir, MOTIFS), *answer)
    cap = Listing.of(settings).cap
    rows, stamp = results.occurrences(answer, cap)
    write_table(Path(out_dir, "occurrences.parquet"), rows.schema, rows, stamp)
    if settings.get("graphml"):
        write_graph(
            subnetwork(results.network, answer.motifs, cap), Path(out_dir, "occurrences.graphml")
        )
    if settings.get("roles"):
        write_artifact(Path(out_dir, "roles.parquet"), *results.roles(answer, threads))
