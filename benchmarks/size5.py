"""Size 5 on one thread: time and memory beside ESCAPE."""

import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import motiflow
from benchmarks import peers
from benchmarks.harness import Usage, argument_parser, best_seconds, load, report, run_process
from motiflow.graph.network import Network, build_network
from motiflow.stored.network import save_network

Case = tuple[str, dict[str, bool]]
LABELLED = {"labels": True}

BESIDE_ESCAPE: list[Case] = [
    ("yeast", {}),
    ("polblogs", LABELLED),
    ("internet_as", LABELLED),
    ("github_devs", LABELLED),
]
STAR_LEAVES = 70_000

_CENSUS = """
import sys, motiflow
from motiflow.stored.network import load_network
motiflow.census(load_network(sys.argv[1]), int(sys.argv[2]), engine="formula")
"""


def describe(name: str, network: Network) -> dict[str, Any]:
    return {"network": name + ", directed" * network.directed, "labels": len(network.label_names)}


def census_seconds(network: Network) -> float:
    """Of a warm census, with the naming of its classes."""
    first = best_seconds(lambda: motiflow.census(network, 5), 1)
    repeats = 1 if first > 3 else 5 if first > 0.1 else 25
    return best_seconds(lambda: motiflow.census(network, 5), repeats)


def own_process(network: Network, size: int) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        save_network(network, folder)
        return run_process([sys.executable, "-c", _CENSUS, folder, size])


def escape_row(name: str, network: Network, program: Path) -> dict[str, Any]:
    ours, theirs = census_seconds(network), peers.time_peer("ESCAPE", network, 5, program)
    return describe(name, network) | {
        "motiflow (s)": ours,
        "peak (MB)": own_process(network, 5).megabytes,
        "ESCAPE, no labels (s)": theirs,
        "ESCAPE / motiflow": theirs / ours,
    }


def star_row() -> dict[str, Any]:
    ids, leaves = np.arange(STAR_LEAVES + 1).astype(str).astype(object), np.arange(STAR_LEAVES) + 1
    star = build_network(ids, 0 * leaves, leaves, directed=False)
    if motiflow.census(star, 5)["count"].tolist() != [math.comb(STAR_LEAVES, 4)]:
        raise SystemExit("The star is miscounted.")
    row = describe(f"a star of {STAR_LEAVES:,} leaves", star)
    return row | {"motiflow (s)": census_seconds(star)}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--escape", type=Path, required=True, help="its folder of programs")
    arguments = parser.parse_args()
    data, out, most = arguments.data, arguments.out, 2 if arguments.quick else None
    rows = [
        escape_row(name, load(data, name, **options), arguments.escape.resolve())
        for name, options in BESIDE_ESCAPE[:most]
    ]
    report([*rows, star_row()], out, "size5")


if __name__ == "__main__":
    main()
