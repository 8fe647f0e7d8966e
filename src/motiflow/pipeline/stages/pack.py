"""A packing, from a stored network to a folder of results."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_json
from motiflow.io.patterns import PatternSpec, parse_pattern
from motiflow.packing.settings import PackSettings
from motiflow.packing.tables import PackTables, pack_tables
from motiflow.stored.artifacts import Stamp, write_artifact
from motiflow.stored.network import load_network


def run_pack(
    network_dir: PathLike, settings: Mapping[str, Any], out_dir: PathLike, threads: int
) -> None:
    """Write `embeddings.parquet`, `vertices.parquet` and `summary.json`."""
    options = PackSettings.of(settings)
    tables, stamp = stamped_packing(
        load_network(network_dir), settings["pattern"], options, threads
    )
    write_artifact(Path(out_dir, "embeddings.parquet"), tables.embeddings, stamp("embeddings"))
    write_artifact(Path(out_dir, "vertices.parquet"), tables.vertices, stamp("packed_vertices"))
    write_json(Path(out_dir, "summary.json"), tables.summary)


def stamped_packing(
    network: Network, pattern: PatternSpec, settings: PackSettings, threads: int
) -> tuple[PackTables, Callable[[str], Stamp]]:
    """The tables, and a function that gives the stamp for each kind of them."""
    tables = pack_tables(
        network, parse_pattern(pattern, network, loosely=True), settings, threads=threads
    )
    parameters = {"pattern": tables.summary["pattern"], **asdict(settings)}
    return tables, lambda kind: Stamp(kind, network.checksum, parameters, tables.summary)
