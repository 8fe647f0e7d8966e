"""Tables and networks as Parquet, TSV or CSV, chosen by the file's ending."""

import os
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

from motiflow.arrays import to_arrow, to_arrow_text
from motiflow.errors import MotiflowError
from motiflow.graph.network import AXES, Network, edge_numbers
from motiflow.io.atomic import PathLike, atomic_path
from motiflow.io.cells import delimited
from motiflow.stored.artifacts import Stamp, write_artifact_parts

_DELIMITERS = {".parquet": None, ".tsv": "\t", ".csv": ","}


def check_table_path(path: PathLike) -> None:
    """Refuse, before any long work, a path that `write_table` would refuse after it."""
    check_output_path(path, _DELIMITERS)


def check_output_path(path: PathLike, endings: Iterable[str]) -> None:
    """Refuse a path that has none of the endings, or that cannot be written."""
    target = Path(path)
    if target.is_dir():
        raise MotiflowError(f"{target} is a folder. Name a file to write.")
    if target.suffix.lower() not in endings:
        raise MotiflowError(
            f"Cannot tell the format of {target}. End its name in {' or '.join(endings)}."
        )
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise MotiflowError(
            f"Cannot write {target}: {folder} is not a writable folder. Choose another place."
        )


def write_table(
    path: PathLike, schema: pa.Schema, batches: Iterable[pa.Table | pa.RecordBatch], stamp: Stamp
) -> None:
    """Stream rows to a file. In TSV and CSV, text that would start a formula gets a leading `'`."""
    check_table_path(path)
    delimiter = _DELIMITERS[Path(path).suffix.lower()]
    if delimiter is None:
        write_artifact_parts(path, schema, batches, stamp)
        return
    with atomic_path(path) as scratch, scratch.open("wb") as file:
        file.writelines(delimited(schema.names, batches, delimiter))


def write_edge_list(network: Network, path: PathLike) -> None:
    """Write `source` and `target`, with any `label`, `probability` and `weight`."""
    ids = to_arrow_text(network.ids.tolist())
    columns = {
        "source": ids.take(to_arrow(network.arcs.sources)),
        "target": ids.take(to_arrow(network.arcs.targets)),
    }
    if network.edge_label_names != ("",):
        names = to_arrow_text(network.edge_label_names)
        columns["label"] = names.take(to_arrow(network.arcs.labels))
    columns |= {name: to_arrow(values) for name, values in edge_numbers(network).items()}
    _write_columns(path, columns, Stamp("edge list", network.checksum))


def write_vertex_list(network: Network, path: PathLike) -> None:
    """Write `id`, with any `label`, `block` and given position: what an edge list cannot hold."""
    columns = {"id": to_arrow_text(network.ids.tolist())}
    if network.label_names != ("",):
        columns["label"] = to_arrow_text(network.label_names).take(to_arrow(network.label_codes))
    if network.blocks is not None:
        columns["block"] = to_arrow_text(network.blocks.names).take(to_arrow(network.blocks.codes))
    if network.given_edges and network.positions is not None:
        columns.update(zip(AXES, map(to_arrow, network.positions.T), strict=False))
    _write_columns(path, columns, Stamp("vertex list", network.checksum))


def _write_columns(path: PathLike, columns: dict[str, pa.Array], stamp: Stamp) -> None:
    table = pa.Table.from_arrays(list(columns.values()), names=list(columns))
    write_table(path, table.schema, [table], stamp)
