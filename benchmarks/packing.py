"""Packing: every method on the paper's networks, and whole commands on a scale-free network."""

import json
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import argument_parser, load, report, run_process, scale_free
from motiflow import pack
from motiflow.packing.settings import METHODS, OVERLAPS
from motiflow.stored.export import write_edge_list

DISEASES = ("alzheimer", "huntington", "parkinson")
CANCERS = ("thyroid", "bladder", "endometrial", "lung", "colorectal", "pancreatic")
PATTERNS = {"triangle": "0-1,0-2,1-2", "3-vertex path": "0-1,0-2"}


def all_methods(data: Path | None, name: str) -> dict[str, object]:
    """Expected counts of edge-disjoint triangles."""
    network = load(data, f"promote_{name}", probability="probability")
    summaries, seconds = {}, {}
    for method in METHODS:
        started = time.process_time()
        summaries[method] = pack(network, PATTERNS["triangle"], method=method).summary
        seconds[method] = time.process_time() - started
    best = summaries["best"]
    return {
        "network": name,
        "triangles": best["all_embeddings"],
        **{method: f"{summaries[method]['expected_count']:.4f}" for method in reversed(METHODS)},
        "upper bound": "optimal" if best["proven_optimal"] else f"{best['upper_bound']:.4f}",
        "promote CPU s": seconds["promote"],
        "best CPU s": seconds["best"],
    }


def whole_command(edges: Path, pattern: str, overlap: str) -> dict[str, object]:
    """The default method, from the start of the process to the written files."""
    out, summary_path = edges.with_name("out.parquet"), edges.with_name("summary.json")
    command = [sys.executable, "-m", "motiflow", "pack", edges, "--undirected"]
    command += ["--probability", "probability", "--pattern", PATTERNS[pattern]]
    usage = run_process(
        [*command, "--overlap", overlap, "--out", out, "--summary-out", summary_path]
    )
    summary = json.loads(summary_path.read_text())
    return {
        "pattern": pattern,
        "overlap": overlap,
        "embeddings": summary["all_embeddings"],
        "chosen": summary["embeddings"],
        "expected count": f"{summary['expected_count']:,.2f}",
        "upper bound": "optimal" if summary["proven_optimal"] else f"{summary['upper_bound']:,.2f}",
        "wall s": usage.wall,
        "peak MB": usage.megabytes,
    }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    pack(scale_free(300, probabilities=True), PATTERNS["triangle"])  # compiles the kernels
    names = CANCERS[:1] if arguments.quick else DISEASES + CANCERS
    report([all_methods(arguments.data, name) for name in names], arguments.out, "packing_methods")
    with tempfile.TemporaryDirectory() as scratch:
        edges = Path(scratch, "edges.tsv")
        write_edge_list(scale_free(300 if arguments.quick else 100_000, probabilities=True), edges)
        overlaps = OVERLAPS[:1] if arguments.quick else OVERLAPS
        rows = [whole_command(edges, pattern, kind) for pattern in PATTERNS for kind in overlaps]
    report(rows, arguments.out, "packing_scale_free")


if __name__ == "__main__":
    main()
