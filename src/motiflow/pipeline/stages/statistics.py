"""The workflow's steps from counts to statistics, file to file."""

import hashlib
import logging
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

import pyarrow as pa

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, build_network
from motiflow.io.atomic import PathLike
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import NullModel
from motiflow.statistics.replicates import (
    Census,
    census_counter,
    count_random_networks,
    kinds_to_draw,
)
from motiflow.stored.artifacts import Stamp, open_artifact
from motiflow.stored.batches import Batches, batch_stamp, draws_of, write_batch
from motiflow.stored.counts import read_counts
from motiflow.stored.network import load_network

logger = logging.getLogger(__name__)


def compile_kernels() -> None:
    replicate(build_network(["a", "b"], [0], [1], directed=False), NullModel(), 0)


def count_replicates(
    network_dir: PathLike,
    count_paths: Sequence[PathLike],
    null_model: NullModel,
    first: int,
    stop: int,
    out: PathLike,
    threads: int = 1,
    shuffles_only: bool = False,
) -> None:
    """Write the counts of replicates and shuffles `first` to `stop` - 1 to one batch file."""
    network = load_network(network_dir)
    censuses, stamps = _read_censuses(count_paths, network)
    stamp = batch_stamp(stamps, null_model, first, stop, shuffles_only=shuffles_only)
    kinds = [kind for kind in kinds_to_draw(network, null_model) if kind in draws_of(stamp)]
    counter = census_counter(network.alphabet, censuses)
    counted = count_random_networks(
        network, null_model, kinds, range(first, stop), counter, threads
    )
    write_batch(out, counted, stamp)
    logger.info(f"Counted {' and '.join(kinds) or 'nothing of'} {first} to {stop - 1}.")


def aggregate(
    folder: PathLike,
    count_paths: Sequence[PathLike],
    replicate_paths: Sequence[PathLike],
    null_model: NullModel,
) -> None:
    """Write the tables of statistics and null_summary.json."""
    # Imported here to spare every replicate job the naming of classes.
    from motiflow.statistics.findings import find
    from motiflow.stored.findings import write_findings

    folder = Path(folder)
    network = load_network(folder / "network")
    censuses, stamps = _read_censuses(count_paths, network)
    wanted = batch_stamp(stamps, null_model, 0, null_model.replicates)
    sources = {
        kind: Batches(replicate_paths, wanted, kind) for kind in kinds_to_draw(network, null_model)
    }

    def scratch_file() -> IO[bytes]:
        return tempfile.TemporaryFile(dir=folder)  # a cluster node's own folder can be small

    findings = find(network, censuses, sources, null_model, scratch_file)
    used = dict.fromkeys(path for batches in sources.values() for path in batches.paths)
    write_findings(folder, findings, network.checksum, count_paths, list(used))


def write_profiles(motif_paths: Mapping[str, PathLike], out: PathLike) -> None:
    """Write a row for each network, size and shape, from each network's finished results."""
    from motiflow.statistics.profiles import profiles
    from motiflow.statistics.unlabelled import counts_for_shapes
    from motiflow.stored.export import write_table
    from motiflow.stored.replicates import open_run

    stamps = {name: open_artifact(path, "motifs")[1] for name, path in motif_paths.items()}
    tables: list[pa.Table] = []
    for name, path in motif_paths.items():
        network, run = load_network(Path(path).parent / "network"), open_run(Path(path).parent)
        censuses, _ = _read_censuses(run.count_paths, network)
        counts = counts_for_shapes(network, censuses, run.batches, run.null_model)
        tables += profiles(name, network.alphabet, *counts, run.null_model)
    checksums = " ".join(stamp.input_checksum for stamp in stamps.values())
    parameters = {name: stamp.parameters for name, stamp in stamps.items()}
    stamp = Stamp("profiles", hashlib.sha256(checksums.encode()).hexdigest(), parameters)
    write_table(out, tables[0].schema, tables, stamp)


def _read_censuses(paths: Sequence[PathLike], network: Network) -> tuple[list[Census], list[Stamp]]:
    """The network's own counts by ascending size, and their stamps."""
    censuses, stamps = [], []
    for path in paths:
        classes, counts, stamp = read_counts(path)
        if stamp.input_checksum != network.checksum:
            raise MotiflowError(f"{path} was made from another network. Delete it and run again.")
        censuses.append(Census(classes, counts, stamp.parameters.get("sample")))
        stamps.append(stamp)
    return sorted(censuses, key=lambda census: census.classes.size), stamps
