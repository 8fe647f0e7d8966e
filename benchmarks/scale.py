"""How a census grows: time and memory of a whole job, beside its estimate, and on two threads."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import motiflow
from benchmarks.harness import argument_parser, best_seconds, load, report, run_process, scale_free
from motiflow.counting.estimate import estimate_cost
from motiflow.graph.network import Network
from motiflow.pipeline.stages.census import compile_kernels
from motiflow.stored.network import save_network

# A process of its own, so that its peak memory is that of one census, names included.
_CENSUS = """
import json, sys, time
from motiflow.counting.census import census_table, count_classes
from motiflow.stored.network import load_network
network = load_network(sys.argv[1])
started = time.process_time()
classes, counts = count_classes(network, int(sys.argv[2]))
census_table(classes, counts, network.alphabet)
print(json.dumps([int(counts.values.sum()), len(counts.values), time.process_time() - started]))
"""


def growth_cases(data: Path, quick: bool) -> Iterator[tuple[str, Network, list[int]]]:
    if not quick:
        yield "yeast, 13 labels", load(data, "yeast", labels=True), [5]
        yield "hprd, 307 labels", load(data, "hprd", labels=True), [4]
    for edges in [10_000] if quick else [1_000_000, 10_000_000]:
        yield f"scale-free, {edges:,} edges, 4 labels", scale_free(edges, labels=4), [4]


def growth_row(name: str, network: Network, folder: str, size: int) -> dict[str, Any]:
    usage = run_process([sys.executable, "-c", _CENSUS, folder, size])
    occurrences, classes, seconds = json.loads(usage.output)
    cost = estimate_cost(network, size)
    return {
        "network": name,
        "size": size,
        "occurrences": occurrences,
        "classes": classes,
        "census (s)": seconds,
        "estimated (s)": cost.seconds,
        "peak (MB)": usage.megabytes,
        "estimated (MB)": cost.megabytes,
    }


def thread_row(name: str, network: Network, size: int) -> dict[str, Any]:
    """Runs alternate, so that a slow spell of the machine falls on both."""
    times = [
        best_seconds(lambda n=n: motiflow.census(network, size, n), 1, time.perf_counter)
        for n in (1, 2) * 4
    ]
    one, two = min(times[0::2]), min(times[1::2])
    return {"network": name, "size": size, "1 thread (s)": one, "2 (s)": two, "gain": one / two}


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    compile_kernels()
    rows = []
    for name, network, sizes in growth_cases(arguments.data, arguments.quick):
        with tempfile.TemporaryDirectory() as folder:
            save_network(network, folder)
            rows += [growth_row(name, network, folder, size) for size in sizes]
    report(rows, arguments.out, "scale")
    edges = 10_000 if arguments.quick else 3_000_000
    rows = [thread_row(f"scale-free, {edges:,} edges, 4 labels", scale_free(edges, labels=4), 4)]
    if not arguments.quick:
        rows.append(thread_row("yeast", load(arguments.data, "yeast"), 6))
        rows.append(
            thread_row("polblogs, 2 labels", load(arguments.data, "polblogs", labels=True), 5)
        )
    report(rows, arguments.out, "threads")


if __name__ == "__main__":
    main()
