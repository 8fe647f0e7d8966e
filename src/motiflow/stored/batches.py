"""Batch files: the counts of consecutive random networks, a row group for each one and size.

A file holds the replicates from `first` to before `stop`, then the shuffles of the same numbers.
Its stamp's `draws` says which of the two it has.
"""

from collections.abc import Iterable, Iterator, Sequence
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
from motiflow.nulls.settings import NullModel
from motiflow.statistics.recounts import REPLICATES, SHUFFLES, RandomNetwork, Recount
from motiflow.stored.artifacts import Stamp, open_artifact, write_artifact_parts

_KIND = "replicates"
_ABSENT = ["absent_counts", "absent_shapes", "absent_shape", "absent_labels"]
_SCHEMA = pa.schema(
    [
        ("counts", pa.list_(pa.int64())),  # of the network's classes, in the order of its census
        ("absent_counts", pa.list_(pa.int64())),  # of the classes that the network lacks
        *((name, pa.list_(pa.int32())) for name in _ABSENT[1:]),  # those, as flattened `Classes`
        ("mixing", pa.list_(pa.float64())),
    ]
)
_WRITER = {"use_dictionary": False, "use_byte_stream_split": True, "write_statistics": False}


def batch_stamp(
    censuses: Sequence[Stamp],
    null_model: NullModel,
    first: int,
    stop: int,
    *,
    shuffles_only: bool = False,
) -> Stamp:
    """`censuses` are the stamps of the network's own counts."""
    censuses = sorted(censuses, key=lambda stamp: stamp.parameters["size"])
    parameters = {
        **{name: getattr(null_model, name) for name in ("model", "swaps_per_edge", "seed")},
        "censuses": [
            {name: stamp.parameters.get(name) for name in ("size", "sample", "seed")}
            for stamp in censuses
        ],
    }
    draws = [REPLICATES] * (not shuffles_only) + [SHUFFLES] * null_model.label_test
    details = {"first": first, "stop": stop, "draws": draws}
    return Stamp(_KIND, censuses[0].input_checksum, parameters, details)


def draws_of(stamp: Stamp) -> list[str]:
    """The kinds of random network in a batch. Where no label can move, its shuffles are none."""
    return list(stamp.details.get("draws", [REPLICATES]))


def write_batch(path: PathLike, networks: Iterable[RandomNetwork], stamp: Stamp) -> None:
    rows = (_row(recount, each.mixing) for each in networks for recount in each.recounts)
    write_artifact_parts(path, _SCHEMA, rows, stamp, **_WRITER)


class Batches:
    """A `Source`: numbers 0 to r - 1 of one kind, however they were packed into files."""

    def __init__(self, paths: Iterable[PathLike], wanted: Stamp, kind: str = REPLICATES) -> None:
        """`wanted` is the stamp that one file of all the replicates would have."""
        self.replicates: int = wanted.details["stop"]
        self._sizes = [census["size"] for census in wanted.parameters["censuses"]]
        self._places = _choose_places(paths, wanted, kind)

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(path for path, _ in self._places))

    def __iter__(self) -> Iterator[RandomNetwork]:
        for file, first in self._first_groups():
            groups = range(first, first + len(self._sizes))
            rows = [file.read_row_group(group, use_threads=False) for group in groups]
            mixing = _values(rows[0], "mixing", np.float64).tolist()
            yield RandomNetwork(list(map(_recount, rows, self._sizes)), mixing)

    def counts(self, size: int) -> Iterator[Int64s]:
        """Only the counts of the network's own classes of one size, which is quicker."""
        for file, first in self._first_groups():
            group = first + self._sizes.index(size)
            row = file.read_row_group(group, ["counts"], use_threads=False)
            yield _values(row, "counts", np.int64)

    def _first_groups(self) -> Iterator[tuple[pq.ParquetFile, int]]:
        for path, places in groupby(self._places, key=lambda place: place[0]):
            with open_artifact(path, _KIND)[0] as file:
                for _, position in places:
                    yield file, position * len(self._sizes)


def _choose_places(paths: Iterable[PathLike], wanted: Stamp, kind: str) -> list[tuple[Path, int]]:
    """The file of each random network, and its position there."""
    places: dict[int, tuple[Path, int]] = {}
    for path in map(Path, paths):
        file, stamp = open_artifact(path, _KIND)
        file.close()
        if (stamp.input_checksum, stamp.parameters) != (wanted.input_checksum, wanted.parameters):
            raise MotiflowError(
                f"{path} was made from another network or with other settings. "
                "Delete it and run again."
            )
        if kind in (draws := draws_of(stamp)):
            numbers = range(stamp.details["first"], stamp.details["stop"])
            for position, number in enumerate(numbers, draws.index(kind) * len(numbers)):
                places.setdefault(number, (path, position))
    try:
        return [places[number] for number in range(wanted.details["stop"])]
    except KeyError as missing:
        raise MotiflowError(
            f"No batch file holds {kind.removesuffix('s')} {missing}. "
            "Run the workflow again to make it."
        ) from None


def _row(recount: Recount, mixing: Sequence[float]) -> pa.RecordBatch:
    counts, absent_counts, absent = recount
    fields: list[NDArray[Any]] = [counts, absent_counts, *absent, np.array(mixing, np.float64)]
    lists = [to_arrow_lists(np.array([0, field.size]), to_arrow(field.ravel())) for field in fields]
    return pa.RecordBatch.from_arrays(lists, schema=_SCHEMA)


def _recount(row: pa.Table, size: int) -> Recount:
    shapes, shape, labels = (_values(row, name, np.int32) for name in _ABSENT[1:])
    absent = Classes(shapes.reshape(-1, size, size), shape, labels.reshape(-1, size))
    return Recount(
        _values(row, "counts", np.int64), _values(row, "absent_counts", np.int64), absent
    )


def _values(row: pa.Table, column: str, dtype: DTypeLike) -> NDArray[Any]:
    return to_numpy(row[column].chunk(0).values, dtype)
