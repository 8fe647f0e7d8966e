"""The pattern g-trie on one thread: large patterns, shared prefixes and capped listings."""

import sys
import tempfile
import time
from pathlib import Path

import igraph

from benchmarks.harness import argument_parser, best_seconds, load, report, run_process
from motiflow import Network, Pattern, census
from motiflow.graph.shape_names import named_pattern
from motiflow.matching.search import PatternSearch, occurrence_batches

CAP = 1000


def beside_igraph(network: Network, name: str) -> dict[str, object]:
    pattern = named_pattern(name, directed=False)
    finder = PatternSearch(network.alphabet, [pattern], induced=False)
    count = int(finder.count(network.links)[0])
    seconds = best_seconds(lambda: finder.count(network.links), repeats=3)
    graph = igraph.Graph(list(zip(*(ends.tolist() for ends in network.arcs[:2]), strict=True)))
    shape = igraph.Graph([edge[:2] for edge in pattern.edges])
    started = time.process_time()
    maps = graph.count_subisomorphisms_vf2(shape)
    peer_seconds = time.process_time() - started
    if maps != count * shape.count_automorphisms():
        raise SystemExit(f"igraph disagrees on {name}.")
    return {
        "non-induced, in circuit_s420": name,
        "occurrences": count,
        "motiflow CPU s": seconds,
        "igraph VF2 CPU s": peer_seconds,
        "times faster": peer_seconds / seconds,
    }


def large_pattern(network: Network, name: str) -> dict[str, object]:
    finder = PatternSearch(network.alphabet, [named_pattern(name, directed=False)])
    return {
        "induced, in power": name,
        "occurrences": int(finder.count(network.links)[0]),
        "CPU s": best_seconds(lambda: finder.count(network.links), repeats=2),
    }


def classes_of(network: Network, size: int) -> tuple[list[Pattern], list[int]]:
    table = census(network, size)
    return list(map(Pattern.from_id, table["motif"])), table["count"].tolist()


def beside_one_at_a_time(name: str, network: Network, size: int) -> dict[str, object]:
    patterns, counts = classes_of(network, size)
    finder = PatternSearch(network.alphabet, patterns)
    if finder.count(network.links).tolist() != counts:
        raise SystemExit(f"The census disagrees on {name}.")
    singles = [PatternSearch(network.alphabet, [pattern]) for pattern in patterns]
    seconds = best_seconds(lambda: finder.count(network.links), repeats=3)
    apart = best_seconds(lambda: [single.count(network.links) for single in singles], repeats=1)
    return {
        "all classes of": f"{name}, size {size}",
        "patterns": len(patterns),
        "nodes": finder.trie.node_count,
        "compression": finder.trie.compression_ratio,
        "one g-trie CPU s": seconds,
        "one at a time CPU s": apart,
        "times faster": apart / seconds,
    }


def capped_beside_all(name: str, network: Network) -> dict[str, object]:
    patterns, counts = classes_of(network, 4)
    started = time.process_time()
    listed = sum(map(len, occurrence_batches(network, patterns, limit=CAP)))
    seconds = time.process_time() - started
    if listed != sum(min(count, CAP) for count in counts):
        raise SystemExit(f"The listing of {name} is incomplete.")
    finder = PatternSearch(network.alphabet, patterns)
    return {
        "all labelled classes of": f"{name}, size 4",
        "patterns": len(patterns),
        "occurrences": sum(counts),
        f"listed, {CAP} of each": listed,
        "listing CPU s": seconds,
        "visiting all CPU s": best_seconds(lambda: finder.count(network.links), repeats=1),
    }


def streamed(edges: Path, limit: int) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--pattern", "star-4", "--limit", limit, "--out", Path(folder, "stars.parquet")]
        command = [sys.executable, "-m", "motiflow", "search", edges, "--undirected", *options]
        usage = run_process(command)
    return {"stars written": limit, "process CPU s": usage.cpu, "peak MB": usage.megabytes}


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    data, out, quick = arguments.data, arguments.out, arguments.quick
    power, dolphins = load(data, "power"), load(data, "dolphins")
    # VF2 takes minutes for these on power, so the comparison is on a smaller network.
    circuit = load(data, "circuit_s420")
    shapes = ["cycle-6"] if quick else ["cycle-8", "cycle-10", "path-10"]
    report([beside_igraph(circuit, shape) for shape in shapes], out, "search-igraph")
    shapes = ["cycle-8"] if quick else ["cycle-10", "cycle-12", "path-12", "star-12"]
    report([large_pattern(power, shape) for shape in shapes], out, "search-large")
    cases = [("dolphins", dolphins, 5 if quick else 8), ("power", power, 4 if quick else 7)]
    report([beside_one_at_a_time(*case) for case in cases], out, "search-shared")
    hubs = "openflights" if quick else "internet_as"
    report([capped_beside_all(hubs, load(data, hubs, labels=True))], out, "search-capped")
    limits = [10**4] if quick else [10**6, 3 * 10**7]
    report([streamed(data / hubs / "edges.tsv", n) for n in limits], out, "search-streamed")


if __name__ == "__main__":
    main()
