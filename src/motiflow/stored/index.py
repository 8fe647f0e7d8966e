"""The index as three Parquet files: the nodes and edges of each size's DAG, and its classes.

The classes are a copy of motifs.parquet in the order of the leaves, so every file records that
file's checksum. None holds a path, so the folder can be moved.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from motiflow.arrays import Int32s, Int64s, offsets_of, to_arrow, to_numpy
from motiflow.errors import MotiflowError
from motiflow.index.dag import Bag, Dag, places_containing
from motiflow.stored.artifacts import Stamp, open_artifact, write_artifact_parts
from motiflow.stored.rows import RowReader

ROW = "row"  # of a class, in motifs.parquet

# A node has numbers of edges and of classes, and these follow in the order of the nodes.
_NODES = pa.schema(dict.fromkeys(["size", "edges", "classes"], pa.int32()))
_EDGES = pa.schema(dict.fromkeys(["size", "label", "child"], pa.int32()))
_ENCODING = {"use_dictionary": False, "column_encoding": "DELTA_BINARY_PACKED"}
_ROWS_PER_GROUP = 4096
# Each part of the copy takes a pass over motifs.parquet.
_LEAST_PART = 2**19
_MOST_PARTS = 8


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_dags(folder: Path, dags: Sequence[Dag], stamp: Stamp) -> None:
    """Write each DAG as row groups of its own, so that a query reads one size only."""
    dags = [dag for dag in dags if dag.class_offsets[-1]]
    nodes = (
        _table(_NODES, d.size, np.diff(d.edge_offsets), np.diff(d.class_offsets)) for d in dags
    )
    edges = (_table(_EDGES, d.size, d.edge_labels, d.edge_children) for d in dags)
    write_artifact_parts(folder / "nodes.parquet", _NODES, nodes, stamp, **_ENCODING)
    write_artifact_parts(folder / "edges.parquet", _EDGES, edges, stamp, **_ENCODING)


def write_classes(folder: Path, motifs: RowReader, rows: Int64s, stamp: Stamp) -> None:
    """Copy these rows of `motifs`, in this order, with only a part of them in memory."""

    def copy(some: Int64s) -> pa.Table:
        return motifs.take(some).append_column(ROW, to_arrow(some))

    def groups() -> Iterator[pa.RecordBatch]:
        for part in np.array_split(rows, min(1 + len(rows) // _LEAST_PART, _MOST_PARTS)):
            yield from copy(part).to_batches(_ROWS_PER_GROUP)

    write_artifact_parts(folder / "classes.parquet", copy(rows[:0]).schema, groups(), stamp)


class StoredIndex:
    """The open files of an index that is known to belong to `motifs`."""

    def __init__(self, folder: Path, motifs: Path) -> None:
        checksum, files = file_checksum(motifs), []
        for name in ("nodes", "edges", "classes"):
            file, stamp = open_artifact(folder / f"{name}.parquet", "index")
            if stamp.details["motifs_checksum"] != checksum:
                raise MotiflowError(
                    f"The index is stale: {motifs} has changed since it was built. "
                    "Run the workflow again, which rebuilds it."
                )
            files.append(file)
        self._nodes, self._edges, self.classes = files[0], files[1], RowReader(files[2])
        self.summaries: Mapping[int, Mapping[str, Any]] = dict(stamp.details["summaries"])
        self._dags: dict[int, Dag] = {}

    def dag(self, size: int) -> Dag:
        if size not in self._dags:
            degrees, class_counts = _read(self._nodes, size)
            labels, children = _read(self._edges, size)
            offsets = offsets_of(degrees), offsets_of(class_counts)
            self._dags[size] = Dag(size, offsets[0], labels, children, offsets[1])
        return self._dags[size]

    def places(self, size: int, bag: Bag) -> Int64s:
        """The rows of `classes` that have this size and contain `bag`."""
        earlier = sum(each["classes"] for other, each in self.summaries.items() if other < size)
        return places_containing(self.dag(size), bag) + int(earlier)


def _table(schema: pa.Schema, size: int, *columns: Int32s | Int64s) -> pa.Table:
    sizes = np.full(len(columns[0]), size, np.int32)
    arrays = [to_arrow(column.astype(np.int32)) for column in (sizes, *columns)]
    return pa.Table.from_arrays(arrays, schema=schema)


def _read(file: pq.ParquetFile, size: int) -> list[Int32s]:
    """The columns after `size`, from the row groups of one size."""
    groups = [
        group
        for group in range(file.num_row_groups)
        if file.metadata.row_group(group).column(0).statistics.min == size
    ]
    table = file.read_row_groups(groups, file.schema_arrow.names[1:])
    return [to_numpy(column, np.int32) for column in table.columns]
