"""The cost of one replicate, at 10 swaps for each edge.

Rewiring stands beside igraph's `rewire` on generated networks. With `--data`, it also stands beside
a size-4 census and a whole job on real ones.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import argument_parser, best_seconds, load, report, run_process, scale_free
from motiflow.api.census import census
from motiflow.graph.network import Network
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.stages.census import count_size
from motiflow.stored.network import save_network

GENERATED_EDGES = (1_000, 10_000, 100_000, 1_000_000, 3_000_000)
_MOST_EDGES_FOR_IGRAPH = 1_000_000
CASES = [
    ("celegans", {"directed": True, "labels": True}),
    ("power", {}),
    ("yeast", {"labels": True}),
    ("polblogs", {"labels": True}),
    ("polblogs", {"directed": True, "labels": True}),
    ("internet_as", {"labels": True}),
    ("foldoc", {"directed": True}),
    ("github_devs", {"labels": True}),
]
JOB = """
from motiflow.pipeline.launch.job import collect_rarely
collect_rarely()  # as every job of the workflow does
from motiflow.pipeline.stages.statistics import NullModel, count_replicates
count_replicates("network", ["counts.parquet"], NullModel(), 0, 1, "batch.parquet")
"""


def igraph_seconds(network: Network, swaps: int) -> float:
    import igraph

    pairs = np.stack([network.arcs.sources, network.arcs.targets], axis=1)
    graph = igraph.Graph(network.vertex_count, pairs.tolist())
    return best_seconds(lambda: graph.rewire(swaps), repeats=3)


def beside_igraph(edges: int) -> dict:
    network, null_model = scale_free(edges), NullModel()
    swaps = null_model.swaps_per_edge * network.edge_count
    ours = best_seconds(lambda: replicate(network, null_model, 0), repeats=3)
    theirs = igraph_seconds(network, swaps) if edges <= _MOST_EDGES_FOR_IGRAPH else None
    return {
        "edges": network.edge_count,
        "randomize (ms)": 1000 * ours,
        "ns a swap": 1e9 * ours / swaps,
        "igraph (ms)": theirs and 1000 * theirs,
        "speed / igraph's": theirs and theirs / ours,
    }


def job_seconds(network: Network) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save_network(network, folder / "network")
        count_size(folder / "network", 4, folder / "counts.parquet", threads=1)
        return min(run_process([sys.executable, "-c", JOB], cwd=folder).cpu for _ in range(3))


def beside_census(name: str, network: Network) -> dict:
    randomizing = best_seconds(lambda: replicate(network, NullModel(), 0))
    counting = best_seconds(lambda: census(network, 4))
    return {
        "network": name + (", directed" if network.directed else ""),
        "edges": network.edge_count,
        "randomize (ms)": 1000 * randomizing,
        "size-4 census (ms)": 1000 * counting,
        "ratio": randomizing / counting,
        "job beyond its census (s)": job_seconds(network) - counting,
    }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    sizes = GENERATED_EDGES[:2] if arguments.quick else GENERATED_EDGES
    report([beside_igraph(edges) for edges in sizes], arguments.out, "rewiring")
    if arguments.data is None:
        return
    cases = CASES[:1] if arguments.quick else CASES
    rows = [beside_census(name, load(arguments.data, name, **options)) for name, options in cases]
    report(rows, arguments.out, "randomizing")


if __name__ == "__main__":
    main()
