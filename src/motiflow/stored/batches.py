"""Batch files: the counts of consecutive random networks, a row group for each one and size.

A file holds the numbers from `first` to before `stop` of each kind that its stamp's `draws` lists.
What a kind needs made beforehand has a file of its own.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import DTypeLike, NDArray

from motiflow.arrays import Int64s, to_arrow, to_arrow_lists, to_numpy
from motiflow.errors import MotiflowError
from motiflow.graph.classes import Classes
from motiflow.io.atomic import PathLike
from motiflow.nulls.settings import REPLICATES
from motiflow.statistics.recounts import RandomNetwork, Recount
from motiflow.stored.artifacts import (
    Stamp,
    open_artifact,
    read_artifact,
    write_artifact,
    write_artifact_parts,
)
from motiflow.stored.identity import Wanted, methods_of

_KIND = "replicates"
_ABSENT = ["absent_counts", "absent_shapes", "absent_shape", "absent_labels"]
_SCHEMA = pa.schema(
    [
        ("counts", pa.list_(pa.int64())),  # of the network's classes, in the order of its census
        ("absent_counts", pa.list_(pa.int64())),  # of the classes that the network lacks
        *((name, pa.list_(pa.int32())) for name in _ABSENT[1:]),  # those, as flattened `Classes`
        ("mixing", pa.list_(pa.float64())),  # the record of the draw
    ]
)
_WRITER = {"use_dictionary": False, "use_byte_stream_split": True, "write_statistics": False}


def wanted_batches(counts: Sequence[Stamp], draws: Mapping[str, Any]) -> Wanted:
    """From the stamps of the network's own counts, and `Draws.identity`."""
    censuses = sorted((stamp.parameters for stamp in counts), key=lambda census: census["size"])
    return Wanted(counts[0].input_checksum, censuses, draws)


def write_batch(
    path: PathLike,
    networks: Iterable[RandomNetwork],
    wanted: Wanted,
    kinds: Sequence[str],
    numbers: range,
) -> None:
    """`networks` are these numbers of each kind in turn."""
    methods = {kind: wanted.draws["methods"][kind] for kind in kinds}
    details = {"first": numbers.start, "stop": numbers.stop, "draws": kinds, "methods": methods}
    stamp = Stamp(_KIND, wanted.checksum, wanted.parameters, details)
    rows = (_row(recount, each.record) for each in networks for recount in each.recounts.values())
    write_artifact_parts(path, _SCHEMA, rows, stamp, **_WRITER)


class Batches:
    """A `Source`: numbers 0 to `replicates` - 1 of one kind, however they were packed."""

    def __init__(
        self, paths: Iterable[PathLike], wanted: Wanted, replicates: int, kind: str = REPLICATES
    ) -> None:
        self.replicates = replicates
        every_size = [census["size"] for census in wanted.censuses]
        self._sizes = wanted.draws["methods"][kind].get("sizes", every_size)
        # The file of each random network, and its first row group there.
        places: dict[int, tuple[Path, int]] = {}
        for path in map(Path, paths):
            stamp = _checked_stamp(path, wanted)
            numbers, group = range(stamp["details"]["first"], stamp["details"]["stop"]), 0
            for each, method in methods_of(stamp).items():
                step = len(method.get("sizes", every_size))
                if each == kind and kind in wanted.kinds_in(stamp):
                    for place, number in enumerate(numbers):
                        places.setdefault(number, (path, group + place * step))
                group += len(numbers) * step
        try:
            self._places = [places[number] for number in range(replicates)]
        except KeyError as missing:
            raise MotiflowError(
                f"No batch file holds {kind.removesuffix('s')} {missing}. "
                "Run the workflow again to make it."
            ) from None

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(path for path, _ in self._places))

    def __iter__(self) -> Iterator[RandomNetwork]:
        for file, first in self._first_groups():
            groups = enumerate(self._sizes, first)
            rows = {size: file.read_row_group(group, use_threads=False) for group, size in groups}
            record = _values(rows[self._sizes[0]], "mixing", np.float64).tolist()
            yield RandomNetwork({size: _recount(row, size) for size, row in rows.items()}, record)

    def counts(self, size: int) -> Iterator[Int64s]:
        """Only the counts of the network's own classes of one size, which is quicker."""
        for file, first in self._first_groups():
            group = first + self._sizes.index(size)
            row = file.read_row_group(group, ["counts"], use_threads=False)
            yield _values(row, "counts", np.int64)

    def _first_groups(self) -> Iterator[tuple[pq.ParquetFile, int]]:
        for path, places in groupby(self._places, key=lambda place: place[0]):
            with open_artifact(path, _KIND)[0] as file:
                for _, group in places:
                    yield file, group


def write_prepared(path: PathLike, stamp: Stamp, arrays: Mapping[str, NDArray[Any]]) -> None:
    table = pa.Table.from_arrays(list(map(_as_one_list, arrays.values())), list(arrays))
    layout = {name: [array.dtype.name, array.shape] for name, array in arrays.items()}
    write_artifact(path, table, replace(stamp, details=layout))


def read_prepared(path: PathLike, wanted: Stamp) -> dict[str, NDArray[Any]] | None:
    """None if the file is missing, damaged or for other settings: it can be made again."""
    try:
        table, stamp = read_artifact(path, wanted.kind)
    except MotiflowError:
        return None
    if (stamp.input_checksum, stamp.parameters) != (wanted.input_checksum, wanted.parameters):
        return None
    return {
        name: _values(table, name, dtype).reshape(shape).copy()
        for name, (dtype, shape) in stamp.details.items()
    }


def _checked_stamp(path: Path, wanted: Wanted) -> dict[str, Any]:
    file, stamp = open_artifact(path, _KIND)
    file.close()
    if not wanted.has_settings_of(vars(stamp)):
        raise MotiflowError(
            f"{path} was made from another network or with other settings. Delete it and run again."
        )
    return vars(stamp)


def _row(recount: Recount, record: Sequence[float]) -> pa.RecordBatch:
    counts, absent_counts, absent = recount
    fields: list[NDArray[Any]] = [counts, absent_counts, *absent, np.array(record, np.float64)]
    return pa.RecordBatch.from_arrays(list(map(_as_one_list, fields)), schema=_SCHEMA)


def _as_one_list(array: NDArray[Any]) -> pa.Array:
    return to_arrow_lists(np.array([0, array.size]), to_arrow(array.ravel()))


def _recount(row: pa.Table, size: int) -> Recount:
    shapes, shape, labels = (_values(row, name, np.int32) for name in _ABSENT[1:])
    absent = Classes(shapes.reshape(-1, size, size), shape, labels.reshape(-1, size))
    return Recount(
        _values(row, "counts", np.int64), _values(row, "absent_counts", np.int64), absent
    )


def _values(row: pa.Table, column: str, dtype: DTypeLike) -> NDArray[Any]:
    return to_numpy(row[column].chunk(0).values, dtype)
