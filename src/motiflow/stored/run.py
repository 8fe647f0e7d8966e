"""Write a result in memory as the folder that the workflow would have made."""

import os
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike
from motiflow.nulls.settings import NullModel
from motiflow.statistics.findings import Findings
from motiflow.statistics.recounts import Source
from motiflow.statistics.replicates import Census
from motiflow.stored.artifacts import open_artifact
from motiflow.stored.batches import wanted_batches, write_batch
from motiflow.stored.counts import counts_stamp, write_census, write_counts
from motiflow.stored.findings import write_findings
from motiflow.stored.indexing import build_index
from motiflow.stored.network import save_network_and_reading
from motiflow.stored.results import MOTIFS


def write_run(
    folder: PathLike,
    network: Network,
    censuses: Sequence[Census],
    sources: Mapping[str, Source],
    findings: Findings,
    *,
    overwrite: bool,
) -> None:
    """Everything but the report and the figures."""
    if not isinstance(folder, str | os.PathLike):
        raise MotiflowError(f"Give the path of a folder, not {type(folder).__name__}.")
    folder, null_model = Path(folder), NullModel.of_run(findings.parameters)
    if not overwrite and (folder / MOTIFS).exists():
        file, stamp = open_artifact(folder / MOTIFS, "motifs")
        file.close()
        if (stamp.input_checksum, stamp.parameters) != (network.checksum, findings.parameters):
            raise MotiflowError(
                f"{folder} holds a run of another network or with other settings. "
                "Choose another folder, or give overwrite=True."
            )
    save_network_and_reading(network, folder / "network")
    count_paths, stamps = [], []
    for classes, counts, sample in censuses:
        count_paths.append(folder / "counts" / f"size-{classes.size}.parquet")
        stamps.append(counts_stamp(network, classes.size, sample, null_model.seed))
        write_counts(count_paths[-1], classes, counts, stamps[-1])
    write_census(folder / "network", count_paths, folder / "census.parquet")
    wanted, numbers = wanted_batches(stamps, findings.draws), range(null_model.replicates)
    batch = folder / "replicates" / "saved" / f"0-{null_model.replicates}.parquet"
    write_batch(batch, chain(*sources.values()), wanted, list(sources), numbers)
    write_findings(folder, findings, network.checksum, count_paths, [batch])
    build_index(folder)
