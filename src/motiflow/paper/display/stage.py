"""One table and its figure, from the rows of an experiment."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa

from motiflow.paper.display import drawings, tables
from motiflow.paper.display.catalogue import catalogue
from motiflow.paper.display.charts import chart
from motiflow.paper.experiments.stage import KIND
from motiflow.report.plot import save_figure
from motiflow.stored.artifacts import read_artifact, write_artifact

TABLE_KIND = "paper table"
_DPI = 150


def write_result(
    name: str,
    experiment: Path,
    stand_ins: Sequence[str],
    table_path: Path,
    figure_paths: Sequence[Path],
) -> None:
    """Table and figure each name the `stand_ins`, since they may travel without the page."""
    entry = catalogue("results")[name]
    rows, stamp = read_artifact(experiment, KIND)
    table = rows.to_pandas()
    if "summary" in entry:
        table = getattr(tables, entry["summary"])(table)
    table = tables.beside_published(name, table, entry.get("agree", {}))
    written = pa.Table.from_pandas(table, preserve_index=False).replace_schema_metadata()
    details = {**stamp.details, "stand_ins": list(stand_ins)}
    write_artifact(table_path, written, replace(stamp, kind=TABLE_KIND, details=details))
    if "drawing" in entry:
        figure = getattr(drawings, entry["drawing"])(table)
    else:
        figure = chart(table, entry["chart"])
    title = f"After {catalogue('papers')[entry['paper']]['name']}. {entry['title']}"
    if stand_ins:
        title += f"\nNot the paper's own data or labels: {', '.join(stand_ins)}"
    figure.suptitle(title, fontsize=10)
    for path in figure_paths:
        save_figure(figure, path, _DPI)
