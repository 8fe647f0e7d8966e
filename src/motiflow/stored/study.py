"""A study's files: the censuses of a batch of samples, and the tables of results."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import offsets_of, to_arrow, to_arrow_lists, to_numpy
from motiflow.graph.classes import Classes
from motiflow.graph.links import Alphabet
from motiflow.io.atomic import PathLike
from motiflow.samples.census import SampleCensus, SizeCounts
from motiflow.stored.artifacts import Stamp, read_artifact, write_artifact, write_artifact_parts

if TYPE_CHECKING:
    from motiflow.samples.comparison import Study

SAMPLE_COUNTS, COMPARISON, SAMPLES = (
    "sample_counts.parquet",
    "comparison.parquet",
    "samples.parquet",
)
CENSUSES = "sample censuses"
# A row holds one size of one sample, with each of these arrays as a flat list.
_ARRAYS = {
    "shapes": np.int32,
    "shape": np.int32,
    "labels": np.int32,
    "counts": np.int64,
    "shuffled": np.float64,
}


def write_censuses(
    path: PathLike, censuses: Mapping[str, SampleCensus], parameters: Mapping[str, Any]
) -> None:
    """`censuses` go by the checksums of their networks."""
    rows = [
        (*found.classes, found.counts, np.zeros(0) if found.shuffled is None else found.shuffled)
        for census in censuses.values()
        for found in census.sizes
    ]
    lists = [
        to_arrow_lists(
            offsets_of(np.array([array.size for array in arrays])),
            to_arrow(np.concatenate([array.ravel() for array in arrays]).astype(kind)),
        )
        for arrays, kind in zip(zip(*rows, strict=True), _ARRAYS.values(), strict=True)
    ]
    described = {
        checksum: [asdict(census.alphabet), census.label_counts]
        for checksum, census in censuses.items()
    }
    details = {
        "samples": json.loads(json.dumps(list(described.items()), default=np.ndarray.tolist))
    }
    table = pa.Table.from_arrays(lists, names=list(_ARRAYS))
    write_artifact(path, table, Stamp(CENSUSES, "", parameters, details))


def read_censuses(path: PathLike) -> Iterator[tuple[str, SampleCensus]]:
    table, stamp = read_artifact(path, CENSUSES)
    rows = iter(range(len(table)))
    for checksum, (named, label_counts) in stamp.details["samples"]:
        named |= {kind: tuple(named[kind]) for kind in ("vertex_labels", "edge_labels")}
        named |= {way: np.array(named[way], np.int32) for way in ("outward", "inward")}
        sizes = [_size_counts(table, next(rows), size) for size in stamp.parameters["sizes"]]
        yield checksum, SampleCensus(Alphabet(**named), np.array(label_counts), sizes)


def _size_counts(table: pa.Table, row: int, size: int) -> SizeCounts:
    shapes, shape, labels, counts, shuffled = (
        to_numpy(table[name][row].values, kind) for name, kind in _ARRAYS.items()
    )
    classes = Classes(shapes.reshape(-1, size, size), shape, labels.reshape(-1, size))
    return SizeCounts(classes, counts, shuffled if len(shuffled) else None)


def samples_table(study: "Study") -> pa.Table:
    """What the sheet says of each sample, as far as the design uses it."""
    design = study.design
    names, groups, subjects, values, strata, covariates = zip(*design.samples, strict=True)
    columns = {"sample": names, "group": groups, "subject": subjects}
    if not design.groups:
        del columns["group"]
    titles = {"outcome": ["outcome"], "survival": ["time", "event"]}.get(design.kind, [])
    columns.update(zip(titles, zip(*values, strict=True), strict=True))
    if design.terms.strata:
        columns["stratum"] = strata
    titles = [f"covariate_{name}" for name in design.terms.covariates]
    columns.update(zip(titles, zip(*covariates, strict=True), strict=True))
    return pa.table({name: list(column) for name, column in columns.items()})


def write_tables(folder: PathLike, study: "Study", checksum: str) -> None:
    details = {
        "permutations": study.permutations,
        "exact": study.is_exact,
        "design": study.design.terms._asdict(),
        "findings": study.finding_count,
        "survivors": int(study.survives.sum()),
        "warnings": study.warnings,
    }

    def stamp(kind: str) -> Stamp:
        return Stamp(kind, checksum, asdict(study.settings), details)

    schema, parts = next(study.table.by_sample()).schema, study.table.by_sample()
    write_artifact_parts(Path(folder, SAMPLE_COUNTS), schema, parts, stamp("sample_counts"))
    write_artifact(Path(folder, SAMPLES), samples_table(study), stamp("samples"))
    write_artifact(Path(folder, COMPARISON), study.comparison, stamp("comparison"))
