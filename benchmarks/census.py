"""Time a warm census on one thread beside the usual tools, and check that the counts agree."""

import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import motiflow
from benchmarks import peers
from benchmarks.harness import argument_parser, best_seconds, load, report, run_process


class Case(NamedTuple):
    name: str
    size: int
    peers: tuple[str, ...]
    directed: bool = False
    labels: bool = False

    def __str__(self) -> str:
        kinds = ["directed"] * self.directed + ["labelled"] * self.labels
        return ", ".join([self.name, *kinds, f"size {self.size}"])


CASES = [
    Case("polblogs", 4, ("igraph", "NetMODE", "gtrieScanner", "FANMOD"), True, labels=True),
    Case("yeast", 5, ("igraph", "NetMODE", "gtrieScanner", "ORCA")),
]
QUICK_CASES = [Case("dolphins", 4, CASES[-1].peers)]
FANMOD_REPLICATES = 2


def row(case: object, ours: float, peer: str, theirs: float) -> dict[str, Any]:
    times = {"motiflow (s)": ours, "peer": peer, "peer (s)": theirs}
    return {"case": str(case), **times, "peer / motiflow": theirs / ours}


def census_rows(data: Path, case: Case, programs: dict[str, Path | None]) -> list[dict[str, Any]]:
    network = load(data, case.name, directed=case.directed, labels=case.labels)
    slow = best_seconds(lambda: motiflow.census(network, case.size), 1) > 3
    ours = best_seconds(lambda: motiflow.census(network, case.size), 1 if slow else 5)
    return [
        row(case, ours, peer, peers.time_peer(peer, network, case.size, programs[peer]))
        for peer in case.peers
        if peer in programs
    ]


def whole_job_row(data: Path, program: Path | None) -> dict[str, Any]:
    """`motiflow run` with 100 replicates; FANMOD's time is extrapolated from a few."""
    network, files = load(data, "polblogs", directed=True, labels=True), data / "polblogs"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "motiflow", "run", files / "edges.tsv", "--directed"]
        command += ["--nodes", files / "nodes.tsv", "--size", 4, "--cores", 1]
        run_process([*command, "--replicates", 2, "--out", Path(folder, "compile")])
        ours = run_process([*command, "--replicates", 100, "--out", Path(folder, "run")]).cpu
        task = peers.Task(network, 4, Path(folder), program)
        theirs = peers.fanmod_seconds(task, FANMOD_REPLICATES) / (FANMOD_REPLICATES + 1) * 101
    return row("polblogs, directed, labelled, size 4, whole run", ours, "FANMOD", theirs)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--gtriescanner", dest="gtrieScanner", type=Path, help="its program")
    parser.add_argument("--fanmod", dest="FANMOD", type=Path, help="a build with the flag -V")
    arguments = parser.parse_args()
    given = {peer: getattr(arguments, peer, None) for peer in peers.PEERS}
    programs = peers.installed_peers() | {p: path.resolve() for p, path in given.items() if path}
    if not programs:
        raise SystemExit("No peer is installed. Install the project with its extra `peers`.")
    cases = QUICK_CASES if arguments.quick else CASES
    rows = [each for case in cases for each in census_rows(arguments.data, case, programs)]
    if "FANMOD" in programs and not arguments.quick:
        rows.append(whole_job_row(arguments.data, programs["FANMOD"]))
    report(rows, arguments.out, "census")


if __name__ == "__main__":
    main()
