"""Write the tables of statistics, and the summary that names the files they came from."""

import os
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from motiflow.io.atomic import PathLike, write_json
from motiflow.statistics.findings import Findings
from motiflow.stored.artifacts import Stamp, write_artifact_parts

_ROWS_PER_GROUP = 8192  # a query reads only the row groups that hold its hits


def write_findings(
    folder: Path,
    findings: Findings,
    checksum: str,
    count_paths: Sequence[PathLike],
    batch_paths: Sequence[PathLike],
) -> None:
    """Write motifs, shapes, label_sets, any absent and pairs, and then null_summary.json."""

    def write(name: str, kind: str, table: pa.Table) -> None:
        stamp = Stamp(kind, checksum, findings.parameters, findings.details)
        parts = table.to_batches(_ROWS_PER_GROUP)
        write_artifact_parts(folder / f"{name}.parquet", table.schema, parts, stamp)

    write("motifs", "motifs", findings.motifs)
    write("shapes", "shapes", findings.shapes)
    write("label_sets", "label_sets", findings.label_sets)
    for name, table in {"absent": findings.absent, "pairs": findings.pairs}.items():
        if table is not None:
            write(name, "motifs", table)
        else:
            (folder / f"{name}.parquet").unlink(missing_ok=True)  # an earlier run's would be stale
    files = {"counts": count_paths, "batches": batch_paths}
    relative = {
        key: [Path(os.path.relpath(path, folder)).as_posix() for path in paths]
        for key, paths in files.items()
    }
    summary = findings.parameters | findings.details | {"draws": findings.draws} | relative
    write_json(folder / "null_summary.json", summary)
