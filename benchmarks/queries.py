"""Queries on an index of over a million classes, beside a plain scan, and the gain from pruning."""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from benchmarks.harness import argument_parser, best_seconds, report, run_process, scale_free
from motiflow import TopoIndex, find_motifs
from motiflow.index.query import Query
from motiflow.stored.indexing import build_index
from motiflow.stored.results import Results

SIZE = 5
REPLICATES = 2  # the time of a query on the index does not depend on them
wall_seconds = partial(best_seconds, clock=time.perf_counter)


def scan(table: pa.Table, labels: list[str], min_count: int, max_p: float) -> pa.Table:
    """The peer: Arrow's vectorised filters, the cheap ones first, on a table that is in memory."""
    table = table.filter((pc.field("count") >= min_count) & (pc.field("p_value") <= max_p))
    every_label, kept = pc.list_flatten(table["labels"]), np.ones(len(table), bool)
    for label, times in Counter(labels).items():
        kept &= pc.equal(every_label, label).to_numpy().reshape(-1, SIZE).sum(axis=1) >= times
    return table.filter(kept)


def on_the_index(folder: Path, bag: list[str]) -> Iterator[dict[str, Any]]:
    index, table = TopoIndex.open(folder), pq.read_table(folder / "motifs.parquet")
    for labels, min_count in [(bag, 2), (bag[:4], 2), (bag[:3], 50), (bag[:2], 150), ([], 800)]:
        bounds = {"min_count": min_count, "max_p": 0.4}
        query = partial(index.query, labels, size=SIZE, **bounds)
        peer = partial(scan, table, labels, **bounds)
        if query()["motif"].tolist() != peer()["motif"].to_pylist():
            raise SystemExit(f"The index and the scan disagree on {labels}.")
        command = [sys.executable, "-m", "motiflow", "query", folder, "--size", SIZE]
        command += ["--min-count", min_count, "--max-p", bounds["max_p"]]
        command += ["--labels", *labels] if labels else []
        seconds, scan_seconds = wall_seconds(query), wall_seconds(peer)
        processes = [run_process(command) for _ in range(3)]
        yield {
            "labels": " ".join(labels),
            "min count": min_count,
            "hits": len(query()),
            "open index (ms)": 1000 * seconds,
            "scan in memory (ms)": 1000 * scan_seconds,
            "scan / index": scan_seconds / seconds,
            "motiflow query (s)": min(process.wall for process in processes),
            "its CPU s": min(process.cpu for process in processes),
        }


def beyond_the_index(folder: Path, bag: list[str]) -> Iterator[dict[str, Any]]:
    """The first row has no labels to prune by: it is the full census that the others avoid."""
    results, seconds = Results(folder), []
    queries = [Query(size=SIZE, labels=tuple(bag[:length])) for length in range(SIZE + 1)]
    # Loading and compiling the kernels must not be charged to the first row.
    results.answer(queries[-1], use_index=False)
    for query in queries:
        started = time.process_time()
        hits = results.answer(query, use_index=False).motifs
        seconds.append(time.process_time() - started)
        compared = ["motif", "count", "null_mean", "p_value"]
        if not hits.select(compared).equals(results.answer(query).motifs.select(compared)):
            raise SystemExit(f"The index and the pruned census disagree on {query.labels}.")
        yield {
            "labels": " ".join(query.labels),
            "classes": len(hits),
            "occurrences": int(hits["count"].to_numpy().sum()),
            "without the index (CPU s)": seconds[-1],
            "gain from pruning": seconds[0] / seconds[-1],
        }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    network = scale_free(60, labels=5) if arguments.quick else scale_free(4000, labels=14)
    bag = list(network.label_names[:SIZE])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        find_motifs(network, SIZE, replicates=REPLICATES, progress=False).save(folder)
        costs = {
            "classes": pq.read_metadata(folder / "motifs.parquet").num_rows,
            "build (s)": wall_seconds(partial(build_index, folder), 1),
            "open (s)": wall_seconds(partial(TopoIndex.open, folder), 1),
            "index (MB)": sum(path.stat().st_size for path in folder.glob("index/*")) / 2**20,
            "motifs.parquet (MB)": (folder / "motifs.parquet").stat().st_size / 2**20,
        }
        report([costs], arguments.out, "queries_index")
        report(list(on_the_index(folder, bag)), arguments.out, "queries")
        report(list(beyond_the_index(folder, bag)), arguments.out, "queries_pruning")


if __name__ == "__main__":
    main()
