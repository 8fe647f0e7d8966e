"""The counts of one size as codes, which replicate jobs load quickly, and by name, for users."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int32s, offsets_of, to_arrow, to_arrow_lists, to_numpy
from motiflow.counting.census import census_table
from motiflow.counting.counter import Counts
from motiflow.graph.classes import Classes
from motiflow.graph.links import Alphabet
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike
from motiflow.stored.artifacts import (
    Stamp,
    open_artifact,
    read_artifact,
    write_artifact,
    write_artifact_parts,
)
from motiflow.stored.identity import census_identity
from motiflow.stored.network import load_network

KIND = "counts"
_ROWS_NAMED_AT_ONCE = 2**18


def counts_stamp(network: Network, size: int, sample: float | None, seed: int) -> Stamp:
    return Stamp(KIND, network.checksum, census_identity(size, sample, seed))


def write_counts(path: PathLike, classes: Classes, counts: Counts, stamp: Stamp) -> None:
    """Classes must be sorted: only the first class of each shape holds its matrix."""
    opens_shape = np.diff(classes.shape, prepend=-1) != 0
    shapes = classes.shapes[classes.shape[opens_shape]]
    columns = {
        "link_types": _lists(shapes, opens_shape * classes.size**2),
        "label_codes": _lists(classes.labels, np.full(len(opens_shape), classes.size)),
        "count": to_arrow(counts.values),
    }
    if counts.errors is not None:
        columns["count_se"] = to_arrow(counts.errors)
    table = pa.Table.from_arrays(list(columns.values()), names=list(columns))
    write_artifact(path, table, replace(stamp, kind=KIND))


def read_counts(path: PathLike) -> tuple[Classes, Counts, Stamp]:
    table, stamp = read_artifact(path, KIND)
    size = stamp.parameters["size"]
    opens_shape = np.concatenate(
        [np.zeros(0, bool)]
        + [np.diff(to_numpy(chunk.offsets, np.int32)) > 0 for chunk in table["link_types"].chunks]
    )
    classes = Classes(
        shapes=_values(table["link_types"]).reshape(-1, size, size),
        shape=np.cumsum(opens_shape, dtype=np.int32) - 1,
        labels=_values(table["label_codes"]).reshape(-1, size),
    )
    errors = to_numpy(table["count_se"], np.float64) if "count_se" in table.column_names else None
    return classes, Counts(to_numpy(table["count"], np.int64), errors), stamp


def write_census(network_dir: PathLike, count_paths: Sequence[PathLike], out: PathLike) -> None:
    """Name the classes of every size, in the order given."""
    network = load_network(network_dir)
    stamps = [open_artifact(path, KIND)[1] for path in count_paths]
    parameters = {"sizes": [stamp.parameters["size"] for stamp in stamps]}
    parameters |= {key: stamps[0].parameters[key] for key in ("sample", "seed")}
    tables = (table for path in count_paths for table in _named_slices(path, network.alphabet))
    first = next(tables)
    stamp = Stamp("census", network.checksum, parameters)
    write_artifact_parts(out, first.schema, chain([first], tables), stamp)


def _named_slices(path: PathLike, alphabet: Alphabet) -> Iterator[pa.Table]:
    classes, (values, errors), _ = read_counts(path)
    for first in range(0, max(len(values), 1), _ROWS_NAMED_AT_ONCE):
        rows = slice(first, first + _ROWS_NAMED_AT_ONCE)
        counts = Counts(values[rows], None if errors is None else errors[rows])
        yield census_table(classes.take(rows), counts, alphabet)


def _lists(values: Int32s, lengths: np.ndarray) -> pa.Array:
    return to_arrow_lists(offsets_of(lengths), to_arrow(values.ravel()))


def _values(column: pa.ChunkedArray) -> Int32s:
    parts = [chunk.values for chunk in column.chunks]
    return to_numpy(pa.chunked_array(parts, pa.int32()), np.int32)
