"""A warm census on one thread, beside the fastest other counter of each size."""

from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import motiflow
from benchmarks import peers
from benchmarks.harness import argument_parser, best_seconds, load, report
from motiflow.graph.network import Network


class Case(NamedTuple):
    name: str
    size: int
    peer: str
    directed: bool = False
    labels: bool = False


CASES = {
    f"{case.name}-{case.size}": case
    for case in [
        Case("polblogs", 4, "ESCAPE", labels=True),
        Case("internet_as", 4, "ESCAPE", labels=True),
        Case("github_devs", 4, "ESCAPE", labels=True),
        Case("tumours", 4, "FANMOD+", labels=True),
        Case("polblogs", 5, "ESCAPE", labels=True),
        Case("internet_as", 5, "ESCAPE", labels=True),
        Case("github_devs", 5, "ESCAPE", labels=True),
        Case("yeast", 6, "SCOPE"),
        Case("polblogs", 6, "SCOPE"),
        Case("power", 8, "gtrieScanner"),
        Case("circuit_s420", 8, "gtrieScanner", directed=True),
        Case("dolphins", 9, "gtrieScanner"),
    ]
}


def tumours(cells: Path, most: int | None = None) -> list[Network]:
    samples = [rows for _, rows in pd.read_csv(cells, sep="\t").groupby("sample")][:most]
    reading = {"coordinates": ["x", "y"], "delaunay": True, "radius": 50, "vertex_label": "label"}
    return [motiflow.read_network(rows.drop(columns="sample"), **reading) for rows in samples]


def census_seconds(network: Network, size: int, engine: str = "auto") -> float:
    """The best of as many runs as fit in half a second, and at least of one after the first."""
    census = partial(motiflow.census, network, size, engine=engine)
    first = best_seconds(census, 1)
    return best_seconds(census, min(10, 1 + int(0.5 / first)))


def row(name: str, case: Case, networks: list[Network], program: Path) -> dict[str, Any]:
    repeats = 5 if len(networks) == 1 else 1
    ours = sum(census_seconds(network, case.size) for network in networks)
    theirs = sum(peers.time_peer(case.peer, each, case.size, program, repeats) for each in networks)
    return {
        "case": name,
        "labels": max(len(network.label_names) for network in networks),
        "motiflow (s)": ours,
        "peer": case.peer,
        "peer (s)": theirs,
        "peer / motiflow": theirs / ours,
    }


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, help="all, unless some are named")
    parser.add_argument("--tumours", type=Path, help="a table of sample, x, y and label")
    parser.add_argument("--escape", dest="ESCAPE", type=Path, help="its folder of programs")
    parser.add_argument("--scope", dest="SCOPE", type=Path, help="its folder of programs")
    parser.add_argument("--gtriescanner", dest="gtrieScanner", type=Path, help="its program")
    parser.add_argument("--fanmod-plus", dest="FANMOD+", type=Path, help="its program")
    arguments, rows = parser.parse_args(), []
    for name in arguments.cases or CASES:
        case = CASES[name]
        program = getattr(arguments, case.peer)
        if not program or (case.name == "tumours" and not arguments.tumours):
            print(f"Left out {name}: its peer, {case.peer}, or its data was not given.")
            continue
        if case.name == "tumours":
            networks = tumours(arguments.tumours, 1 if arguments.quick else None)
        elif arguments.quick:
            networks = [load(arguments.data, "dolphins", directed=case.directed)]
        else:
            networks = [load(arguments.data, case.name, directed=case.directed, labels=case.labels)]
        size = min(case.size, 6) if arguments.quick else case.size
        rows.append(row(name, case._replace(size=size), networks, program.resolve()))
    report(rows, arguments.out, "fastest")


if __name__ == "__main__":
    main()
