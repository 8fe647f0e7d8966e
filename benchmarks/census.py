"""Time a warm census beside other tools, on one thread, and check that the counts agree."""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

import motiflow
from benchmarks import peers
from benchmarks.harness import argument_parser, best_seconds, load, report, run_process
from motiflow.counting.census import count_classes
from motiflow.counting.counter import ClassCounter
from motiflow.io.atomic import atomic_path


class Case(NamedTuple):
    name: str
    size: int
    peers: tuple[str, ...]
    directed: bool = False
    labels: bool = False

    def __str__(self) -> str:
        kinds = ["directed"] * self.directed + ["labelled"] * self.labels
        return ", ".join([self.name, *kinds, f"size {self.size}"])


ALL_BUT_FANMOD = ("igraph", "ORCA", "NetMODE", "gtrieScanner", "ESCAPE")
CASES = [
    Case("polblogs", 4, ALL_BUT_FANMOD, labels=True),
    Case("polblogs", 4, ("igraph", "NetMODE", "gtrieScanner", "FANMOD"), True, labels=True),
    Case("internet_as", 4, ("ORCA", "ESCAPE"), labels=True),
    Case("yeast", 5, ALL_BUT_FANMOD),
    Case("yeast", 5, ("FANMOD",), labels=True),
    Case("polblogs", 5, ("ORCA", "ESCAPE")),
    Case("power", 7, ("gtrieScanner",)),
    Case("dolphins", 8, ("gtrieScanner",)),
]
QUICK_CASES = [Case("dolphins", 4, ALL_BUT_FANMOD), Case("dolphins", 5, ALL_BUT_FANMOD)]
REPLICATES_TIMED = 10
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


def replicate_row(data: Path, case: Case, program: Path | None) -> dict[str, Any]:
    """The mean census of the same replicates, as one job counts them in turn."""
    network = load(data, case.name)
    known, _ = count_classes(network, case.size)
    counter, ours, theirs = ClassCounter(network.alphabet, case.size, known=known), 0.0, 0.0
    for seed in range(REPLICATES_TIMED):
        replicate = motiflow.randomize(network, seed=seed)
        started = time.process_time()
        counts = counter.count(replicate.links).values[: len(known.shape)]
        ours += (time.process_time() - started) / REPLICATES_TIMED
        with tempfile.TemporaryDirectory() as folder:
            task = peers.Task(replicate, case.size, Path(folder), program)
            seconds, their_counts = peers.run_gtriescanner(task, shapes_from=network)
        if sorted(filter(None, their_counts)) != sorted(filter(None, counts)):
            raise SystemExit(f"gtrieScanner and motiflow differ on a replicate of {case}.")
        theirs += seconds / REPLICATES_TIMED
    return row(f"{case}, a replicate", ours, "gtrieScanner", theirs)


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


def plot(table: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(8, 0.9 + 0.42 * table["case"].nunique()), layout="constrained")
    axes, cases = figure.subplots(), list(dict.fromkeys(table["case"]))
    colours = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
    for peer, colour, marker in zip((*ALL_BUT_FANMOD, "FANMOD"), colours, "osD^vP", strict=True):
        rows = table[table["peer"] == peer]
        if len(rows):
            places = [cases.index(case) for case in rows["case"]]
            axes.scatter(rows["peer / motiflow"], places, c=colour, marker=marker, label=peer)
    axes.axvline(1, color="0.3", linewidth=1)
    axes.set(xscale="log", xlabel="peer's time / motiflow's time (left of the line, the peer wins)")
    axes.set_yticks(range(len(cases)), cases)
    axes.invert_yaxis()
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=6, frameon=False)
    with atomic_path(path) as scratch:
        figure.savefig(scratch, dpi=110)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--gtriescanner", dest="gtrieScanner", type=Path, help="its program")
    parser.add_argument("--escape", dest="ESCAPE", type=Path, help="its folder of programs")
    parser.add_argument("--fanmod", dest="FANMOD", type=Path, help="a build with the flag -V")
    arguments = parser.parse_args()
    given = {peer: getattr(arguments, peer, None) for peer in peers.PEERS}
    programs = peers.installed_peers() | {p: path.resolve() for p, path in given.items() if path}
    if not programs:
        raise SystemExit("No peer is installed. Install the project with its extra `peers`.")
    cases = QUICK_CASES if arguments.quick else CASES
    rows = [each for case in cases for each in census_rows(arguments.data, case, programs)]
    if "gtrieScanner" in programs:
        rows += [replicate_row(arguments.data, c, programs["gtrieScanner"]) for c in cases[-2:]]
    if "FANMOD" in programs and not arguments.quick:
        rows.append(whole_job_row(arguments.data, programs["FANMOD"]))
    plot(report(rows, arguments.out, "census"), arguments.out / "census.png")


if __name__ == "__main__":
    main()
