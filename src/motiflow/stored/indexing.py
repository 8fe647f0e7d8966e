"""Build the stored index of a folder of results."""

import logging

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int64s, to_arrow
from motiflow.index.advice import SUMMARY_COLUMNS, summarize
from motiflow.index.dag import Dag, build_dag
from motiflow.index.selection import label_codes
from motiflow.io.atomic import PathLike
from motiflow.stored.artifacts import Stamp
from motiflow.stored.index import file_checksum, write_classes, write_dags
from motiflow.stored.results import MOTIFS, Results

logger = logging.getLogger(__name__)


def build_index(folder: PathLike) -> None:
    """Write index/ in the folder of one network."""
    results = Results(folder)
    statistics = results.file.read(SUMMARY_COLUMNS)
    dags, orders, summaries = [], [], []
    for size in sorted(results.sizes):
        dag, rows = _dag_of(results, size)
        nodes = len(dag.edge_offsets) - 1
        logger.info(f"Size {size}: {len(rows):,} classes under {nodes:,} bags of labels.")
        dags.append(dag)
        orders.append(rows)
        summaries.append((size, summarize(statistics.take(to_arrow(rows)))))
    details = {"motifs_checksum": file_checksum(results.folder / MOTIFS), "summaries": summaries}
    stamp = Stamp("index", results.stamp.input_checksum, results.stamp.parameters, details)
    write_classes(results.folder / "index", results.rows, np.concatenate(orders), stamp)
    write_dags(results.folder / "index", dags, stamp)


def _dag_of(results: Results, size: int) -> tuple[Dag, Int64s]:
    """The DAG, and the row of motifs.parquet that stands at each of its places."""
    # Labels are read in batches, because as text they take many times the room of their codes.
    labels, rows = [np.empty((0, size), np.int32)], [np.empty(0, np.int64)]
    first_row = 0
    for batch in results.file.iter_batches(columns=["size", "labels"], use_threads=False):
        codes, within = label_codes(pa.Table.from_batches([batch]), size, results.label_names)
        labels.append(codes)
        rows.append(within + first_row)
        first_row += len(batch)
    dag, order = build_dag(np.concatenate(labels))
    return dag, np.concatenate(rows)[order]
