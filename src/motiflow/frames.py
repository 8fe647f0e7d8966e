"""Arrow tables as the DataFrames that the public functions return."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from motiflow import memory

if TYPE_CHECKING:
    import pandas

_BYTES_PER_ROW = 200
_ROWS_WORTH_SHARING = 500


def to_frame(table: pa.Table) -> "pandas.DataFrame":
    """The frame that `pandas.read_parquet` would give for the table.

    Arrow-backed list columns would be lighter, but pandas cannot read back its own files of them.
    """
    memory.require(len(table) * _BYTES_PER_ROW, "a DataFrame of this length")
    frame: pandas.DataFrame
    if len(table) < _ROWS_WORTH_SHARING or not {"motif", "edges"} <= set(table.column_names):
        frame = table.to_pandas(use_threads=False)
    else:
        frame = table.drop_columns("edges").to_pandas(use_threads=False)
        edges = np.concatenate([_shared_edges(part) for part in table.to_batches() if len(part)])
        frame.insert(table.column_names.index("edges"), "edges", edges)
    return frame


def _shared_edges(batch: pa.RecordBatch) -> NDArray[Any]:
    """Rows of one shape share a list of edges: a dict for each edge would outweigh the census."""
    import pyarrow.compute as pc

    halves = pc.split_pattern(batch["motif"], ":", max_splits=1, reverse=True)
    shapes = halves.values.take(halves.offsets.to_numpy()[1:] - 1).dictionary_encode()
    shape_of = shapes.indices.to_numpy()
    example = np.empty(len(shapes.dictionary), np.int64)
    example[shape_of] = np.arange(len(batch))
    return _lists_of_shared_dicts(batch["edges"].take(example))[shape_of]


def _lists_of_shared_dicts(lists: pa.Array) -> NDArray[Any]:
    """Large sizes have a shape for nearly every row, but few different edges."""
    edges = lists.flatten()
    source, target, label = edges.flatten()
    codes = label.dictionary_encode(null_encoding="encode").indices.to_numpy().astype(np.int64)
    for ends in (source.to_numpy(), target.to_numpy()):
        codes = codes * (ends.max(initial=0) + 1) + ends
    example = np.full(codes.max(initial=0) + 1, -1)
    example[codes] = np.arange(len(codes))
    dicts, used = np.empty(len(example), object), example >= 0
    dicts[used] = edges.take(example[used]).to_pylist()
    flat, offsets = dicts[codes], lists.offsets.to_numpy().tolist()
    return np.fromiter((flat[first:last] for first, last in pairwise(offsets)), object, len(lists))
