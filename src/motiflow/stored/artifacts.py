"""Parquet files that say what they hold, which format they are in, and what they came from."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from motiflow.errors import MotiflowError
from motiflow.io.atomic import PathLike, atomic_path
from motiflow.version import __version__

FORMAT_VERSION = 3
_KEY = b"motiflow"


@dataclass(frozen=True)
class Stamp:
    """The JSON under the key `motiflow` in a file's metadata."""

    kind: str
    input_checksum: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)  # found, as opposed to asked for
    format_version: int = FORMAT_VERSION
    product_version: str = __version__


def write_artifact(path: PathLike, table: pa.Table, stamp: Stamp, **options: Any) -> None:
    write_artifact_parts(path, table.schema, [table], stamp, **options)


def write_artifact_parts(
    path: PathLike,
    schema: pa.Schema,
    parts: Iterable[pa.Table | pa.RecordBatch],
    stamp: Stamp,
    **options: Any,
) -> None:
    """Stream parts to a file, each as row groups of its own. `options` go to the writer."""
    schema = schema.with_metadata({_KEY: json.dumps(asdict(stamp), sort_keys=True)})
    options = {"compression": "zstd", **options}
    with atomic_path(path) as scratch, pq.ParquetWriter(scratch, schema, **options) as writer:
        for part in parts:
            writer.write(part)


def open_artifact(path: PathLike, kind: str) -> tuple[pq.ParquetFile, Stamp]:
    """Open a file for reading in parts, once sure that this release understands it."""
    try:
        file = pq.ParquetFile(path)
        fields = json.loads(file.metadata.metadata[_KEY])
    except FileNotFoundError:
        raise MotiflowError(f"{path} does not exist. Run the workflow to make it.") from None
    except OSError, pa.ArrowException, KeyError, TypeError, ValueError:
        raise MotiflowError(
            f"{path} is damaged or was not written by motiflow. Delete it and run again."
        ) from None
    if fields["format_version"] > FORMAT_VERSION:
        raise MotiflowError(
            f"{path} has format {fields['format_version']}, and this motiflow reads up to "
            f"{FORMAT_VERSION}. Upgrade to motiflow {fields['product_version']} or later."
        )
    if fields["kind"] != kind:
        raise MotiflowError(f"{path} holds {fields['kind']}, not {kind}. Check the path.")
    return file, Stamp(**fields)


def stamp_fields(path: PathLike) -> dict[str, Any] | None:
    """A stamp of any kind and format. Empty for another program's table, and None for no table."""
    try:
        with Path(path).open("rb") as file:
            return dict(json.loads((pq.read_metadata(file).metadata or {}).get(_KEY, "{}")))
    except OSError, ValueError, TypeError:
        return None


def read_artifact(
    path: PathLike, kind: str, columns: list[str] | None = None
) -> tuple[pa.Table, Stamp]:
    file, stamp = open_artifact(path, kind)
    with file:
        return file.read(columns, use_threads=False), stamp
