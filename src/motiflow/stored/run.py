"""Write a result in memory as the folder that the workflow would have made."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path

from motiflow.graph.network import Network
from motiflow.nulls.settings import NullModel
from motiflow.statistics.findings import Findings
from motiflow.statistics.recounts import Source
from motiflow.statistics.replicates import Census
from motiflow.stored.artifacts import stamp_fields
from motiflow.stored.batches import wanted_batches, write_batch
from motiflow.stored.counts import counts_stamp, write_census, write_counts
from motiflow.stored.findings import write_findings
from motiflow.stored.indexing import build_index
from motiflow.stored.network import VERTICES, save_network_and_reading
from motiflow.stored.results import MOTIFS


def holds_another(folder: Path, network: Network, findings: Findings) -> bool:
    """Whether the run there, finished or not, is of another network or with other settings."""
    vertices, motifs = (stamp_fields(folder / name) for name in (f"network/{VERTICES}", MOTIFS))
    if not vertices or vertices["input_checksum"] != network.checksum:
        return True
    ours = {"input_checksum": network.checksum, "parameters": findings.parameters}
    return motifs is not None and any(motifs[key] != ours[key] for key in ours)


def write_run(
    folder: Path,
    network: Network,
    censuses: Sequence[Census],
    sources: Mapping[str, Source],
    findings: Findings,
) -> None:
    """Everything but the report and the figures."""
    null_model = NullModel.of_run(findings.parameters)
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
