"""Read back the counts that a finished run found in its random networks."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from motiflow.arrays import Int64s, to_numpy
from motiflow.errors import MotiflowError
from motiflow.io.atomic import PathLike, user_path
from motiflow.nulls.settings import REPLICATES, SHUFFLES, NullModel
from motiflow.stored.artifacts import open_artifact, read_artifact
from motiflow.stored.batches import Batches, wanted_batches


class StoredRun(NamedTuple):
    batches: Batches
    count_paths: list[Path]
    null_model: NullModel


def read_replicate_counts(folder: PathLike, rows: ArrayLike, *, shuffles: bool = False) -> Int64s:
    """The counts [replicate, i] of the classes in rows `rows[i]` of motifs.parquet."""
    table, _ = read_artifact(Path(folder, "motifs.parquet"), "motifs", ["size"])
    sizes, rows = to_numpy(table["size"], np.int32), np.asarray(rows, np.int64)
    batches = open_run(folder, SHUFFLES if shuffles else REPLICATES).batches
    counts = np.empty((batches.replicates, len(rows)), np.int64)
    for size in np.unique(sizes[rows]).tolist():
        columns = np.flatnonzero(sizes[rows] == size)
        places = rows[columns] - np.searchsorted(sizes, size)
        for number, values in enumerate(batches.counts(size)):
            counts[number, columns] = values[places]
    return counts


def open_run(folder: PathLike, kind: str = REPLICATES) -> StoredRun:
    """The batches and the count files that a folder's motifs.parquet was made from."""
    path = user_path(folder) / "null_summary.json"
    try:
        summary = json.loads(path.read_text(encoding="utf-8"))
        null_model = NullModel.of_run(summary)
        count_paths = [path.parent / name for name in summary["counts"]]
        batch_paths = [path.parent / name for name in summary["batches"]]
    except OSError, ValueError, KeyError, TypeError:
        raise MotiflowError(f"{path} is missing or damaged. Run the workflow to make it.") from None
    if kind == SHUFFLES and not summary.get("shuffles"):
        raise MotiflowError(
            f"The run in {folder} has no shuffles. They need labels, and null_model.label_test."
        )
    stamps = [open_artifact(count_path, "counts")[1] for count_path in count_paths]
    before_format_3 = {"settings": null_model.identity, "methods": {REPLICATES: {}, SHUFFLES: {}}}
    wanted = wanted_batches(stamps, summary.get("draws", before_format_3))
    batches = Batches(batch_paths, wanted, null_model.replicates, kind)
    return StoredRun(batches, count_paths, null_model)
