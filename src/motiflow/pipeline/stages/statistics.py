"""The workflow's steps from counts to statistics, file to file."""

import hashlib
import json
import logging
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network, build_network
from motiflow.io.atomic import PathLike, write_json
from motiflow.nulls.randomize import Draws, replicate
from motiflow.nulls.settings import NullModel
from motiflow.statistics.replicates import Census, census_counter, count_random_networks, recoded
from motiflow.stored.artifacts import Stamp, open_artifact
from motiflow.stored.batches import (
    Batches,
    read_prepared,
    wanted_batches,
    write_batch,
    write_prepared,
)
from motiflow.stored.counts import read_counts
from motiflow.stored.identity import RESOLVED, drawing_request
from motiflow.stored.network import load_network

logger = logging.getLogger(__name__)


def compile_kernels() -> None:
    replicate(build_network(["a", "b"], [0], [1], directed=False), NullModel(), 0)


def prepare_draws(
    network_dir: PathLike,
    sizes: Sequence[int],
    null_model: NullModel,
    code: str,
    sample: float | None = None,
) -> None:
    """Resolve the null model, and make what its draws need, once for all the jobs that draw.

    Those would come to the same by themselves. `code` tells the planner what did the resolving.
    """
    folder, network = Path(network_dir).parent, load_network(network_dir)
    draws = _with_prepared(folder, Draws(network, null_model, sizes, sample=sample))
    for kind in draws.samplers:
        if kind not in draws.made and draws.prepared(kind):
            write_prepared(*_prepared_file(folder, draws, kind), draws.prepared(kind))
    asked = asdict(null_model)
    resolved = {
        "request": drawing_request(network.checksum, sizes, sample, null_model),
        "code": code,
        "choices": {k: value for k, value in asdict(draws.null_model).items() if value != asked[k]},
        "draws": draws.identity,
        "seconds": sum(sampler.seconds() for sampler in draws.samplers.values()),
    }
    write_json(folder / RESOLVED, resolved)


def count_replicates(
    network_dir: PathLike,
    count_paths: Sequence[PathLike],
    null_model: NullModel,
    first: int,
    stop: int,
    out: PathLike,
    threads: int = 1,
    only: str | None = None,
) -> None:
    """Count the random networks `first` to `stop` - 1, of every kind or of `only` one."""
    network, numbers = load_network(network_dir), range(first, stop)
    censuses, stamps = _read_censuses(count_paths, network)
    draws = _stored_draws(Path(network_dir).parent, network, censuses, null_model)
    kinds = [kind for kind in draws.samplers if only in (None, kind)]
    counter = census_counter(draws.network.alphabet, recoded(censuses, draws))
    counted = count_random_networks(draws, kinds, numbers, counter, threads)
    write_batch(out, counted, wanted_batches(stamps, draws.identity), kinds, numbers)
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
    draws = _stored_draws(folder, network, censuses, null_model)
    wanted, replicates = wanted_batches(stamps, draws.identity), null_model.replicates
    sources = {kind: Batches(replicate_paths, wanted, replicates, kind) for kind in draws.samplers}

    def scratch_file() -> IO[bytes]:
        return tempfile.TemporaryFile(dir=folder)  # a cluster node's own folder can be small

    findings = find(draws, censuses, sources, scratch_file)
    used = dict.fromkeys(path for batches in sources.values() for path in batches.paths)
    write_findings(folder, findings, network.checksum, count_paths, list(used))


def write_profiles(motif_paths: Mapping[str, PathLike], out: PathLike) -> None:
    """Write a row for each network, size and shape, from each network's finished results."""
    from motiflow.statistics.profiles import profiles
    from motiflow.stored.export import write_table
    from motiflow.stored.replicates import open_run

    stamps = {name: open_artifact(path, "motifs")[1] for name, path in motif_paths.items()}
    tables: list[pa.Table] = []
    for name, path in motif_paths.items():
        folder = Path(path).parent
        network, run = load_network(folder / "network"), open_run(folder)
        censuses, _ = _read_censuses(run.count_paths, network)
        null_model = replace(run.null_model, absent_classes=True)
        draws = _stored_draws(folder, network, censuses, null_model)
        tables += profiles(name, draws, censuses, run.batches)
    checksums = " ".join(stamp.input_checksum for stamp in stamps.values())
    parameters = {name: stamp.parameters for name, stamp in stamps.items()}
    stamp = Stamp("profiles", hashlib.sha256(checksums.encode()).hexdigest(), parameters)
    write_table(out, tables[0].schema, tables, stamp)


def _stored_draws(
    folder: Path, network: Network, censuses: Sequence[Census], asked: NullModel
) -> Draws:
    """With all that `prepare_draws` has left for these settings."""
    sizes, resolved = [census.classes.size for census in censuses], None
    sample = censuses[0].sample
    with suppress(OSError, ValueError, KeyError):
        stored: dict[str, Any] = json.loads((folder / RESOLVED).read_bytes())
        if stored["request"] == drawing_request(network.checksum, sizes, sample, asked):
            resolved = replace(asked, **stored["choices"])
    return _with_prepared(folder, Draws(network, asked, sizes, resolved, sample=sample))


def _with_prepared(folder: Path, draws: Draws) -> Draws:
    for kind in draws.samplers:
        if arrays := read_prepared(*_prepared_file(folder, draws, kind)):
            draws.made[kind] = arrays
    return draws


def _prepared_file(folder: Path, draws: Draws, kind: str) -> tuple[Path, Stamp]:
    identity = draws.identity
    parameters = identity["settings"] | identity["methods"][kind] | {"sizes": draws.sizes[kind]}
    path = (folder / RESOLVED).with_name(f"{kind}.parquet")
    return path, Stamp("prepared", draws.network.checksum, parameters)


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
