"""Other tools' censuses: how each is given a network, timed, and checked against ours."""

import math
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from benchmarks.harness import run_process
from motiflow.counting.census import count_classes
from motiflow.graph.network import Network


class Task(NamedTuple):
    network: Network
    size: int
    folder: Path
    program: Path | None


class Outcome(NamedTuple):
    seconds: float
    theirs: Any  # must equal `ours`
    ours: Any


def shape_counts(network: Network, size: int) -> list[int]:
    """Our labelled census summed over the labels, sorted: what the unlabelled tools count."""
    classes, counts = count_classes(network, size)
    sums: Counter[int] = Counter()
    for shape, count in zip(classes.shape.tolist(), counts.values.tolist(), strict=True):
        sums[shape] += count
    return sorted(sums.values())


def igraph(task: Task) -> Outcome:
    import igraph

    network = task.network
    graph = igraph.Graph(network.vertex_count, _pairs(network).tolist(), network.directed)
    started = time.process_time()
    counts = graph.motifs_randesu(task.size)
    return _by_shape(task, time.process_time() - started, (n for n in counts if not math.isnan(n)))


def orca(task: Task) -> Outcome:
    from orbit_count._orca import motif_counts  # the wrapper would add a networkx conversion

    pairs = _pairs(task.network).astype(int)
    started = time.process_time()
    orbits = np.array(motif_counts("node", task.size, task.network.vertex_count, pairs))
    seconds = time.process_time() - started
    # Orbits are numbered by size; each occurrence gives one to each of its vertices.
    of_size = orbits[:, {4: slice(4, 15), 5: slice(15, 73)}[task.size]]
    total = sum(shape_counts(task.network, task.size))
    # Its Python module returns 32-bit counts, which wrap at a hub.
    return Outcome(seconds, int(of_size.sum(dtype=np.int64)) % 2**32, total * task.size % 2**32)


def netmode(task: Task) -> Outcome:
    pairs = _pairs(task.network) + 1
    pairs = pairs if task.network.directed else np.concatenate([pairs, pairs[:, ::-1]])
    _write(task.folder / "network", pairs, str(task.network.vertex_count))
    script = f'exec "$0" -k {task.size} -c 0 -t 1 < network'
    usage = run_process(["sh", "-c", script, task.program], task.folder)
    return _by_shape(task, usage.cpu, re.findall(r" freq: *(\d+)", usage.output))


def gtriescanner(task: Task) -> Outcome:
    """The time of its census alone, as it reports it. It is given the network's shapes."""
    arcs = task.network.alphabet.outward[count_classes(task.network, task.size)[0].shapes] > 0
    np.savetxt(task.folder / "shapes", arcs.reshape(len(arcs), -1), fmt="%d", delimiter="")
    _write(task.folder / "network", _pairs(task.network) + 1)
    command = [task.program, "-s", task.size, "-m", "subgraphs", "shapes", "-g", "network"]
    direction = "-d" if task.network.directed else "-u"
    run_process([*command, "-f", "simple", direction, "-o", "out"], task.folder)
    text = (task.folder / "out").read_text()
    seconds = float(re.findall(r"census on original network: ([\d.]+)", text)[0])
    return _by_shape(task, seconds, re.findall(r"^[01]+ +(\d+) \|", text, re.MULTILINE))


def escape(task: Task) -> Outcome:
    """It reports copies, induced or not, and so is checked on the star and on the clique."""
    network, size = task.network, task.size
    _write(task.folder / "network", _pairs(network), f"{network.vertex_count} {network.edge_count}")
    program = Path(str(task.program), {4: "count_four", 5: "count_five"}[size])
    seconds = run_process([program, "network"], task.folder).cpu
    copies = [round(float(line)) for line in (task.folder / "out.txt").read_text().split()]
    theirs = copies[{4: -6, 5: -21}[size]], copies[-1]
    return Outcome(seconds, theirs, _stars_and_cliques(network, size))


def scope(task: Task) -> Outcome:
    """Its time without planning. It counts copies, and so is checked as ESCAPE is."""
    network, size, folder = task.network, task.size, task.folder
    pairs = np.unique(np.sort(_pairs(network)), axis=0)
    _write(folder / "network", pairs, f"{network.vertex_count} {len(pairs)}")
    shapes = [
        graph for graph in nx.graph_atlas_g() if len(graph) == size and nx.is_connected(graph)
    ]
    for name in ("shapes", "counts"):
        (folder / name).mkdir(exist_ok=True)
    for number, shape in enumerate(shapes):
        _write(folder / "shapes" / str(number), np.array(shape.edges), f"{size} {shape.size()}")
    run_process([Path(str(task.program), "preprocess.out"), "network", "sorted", "index"], folder)
    command = [Path(str(task.program), "scope.out"), "-q", "shapes", "-d", "sorted", "-t", "index"]
    output = run_process([*command, "-r", "counts", "-b", "-share"], folder).output
    seconds = float(re.findall(r"total execution time: ([\d.e+-]+)", output)[-1])
    star = next(n for n, shape in enumerate(shapes) if nx.diameter(shape) == 2)
    copies = tuple(int((folder / "counts" / str(n)).read_text()) for n in (star, len(shapes) - 1))
    return Outcome(seconds, copies, _stars_and_cliques(network, size))


def fanmod(task: Task) -> Outcome:
    """With vertex labels. It prints shares, so is checked on occurrences and number of classes."""
    seconds = fanmod_seconds(task, replicates=0)
    text = (task.folder / "out").read_text()
    total = int(re.findall(r"(\d+) subgraphs were enumerated", text)[0])
    classes = len(re.findall(r"^\d+,.*%", text, re.MULTILINE))
    counts = count_classes(task.network, task.size)[1].values
    return Outcome(seconds, (total, classes), (int(counts.sum()), len(counts)))


def fanmod_plus(task: Task) -> Outcome:
    """With vertex labels, by its own clock. It is checked on the count of every class."""
    fanmod_seconds(task, replicates=0)
    text = (task.folder / "out").read_text()
    seconds = float(re.findall(r"Enumeration took ([\d.e+-]+) seconds", text)[0])
    theirs = sorted(map(int, re.findall(r"^\d+,[^,]+,(\d+)$", text, re.MULTILINE)))
    return Outcome(seconds, theirs, sorted(count_classes(task.network, task.size)[1].values))


def fanmod_seconds(task: Task, replicates: int) -> float:
    pairs = _pairs(task.network)
    _write(task.folder / "network", np.hstack([pairs, task.network.label_codes[pairs]]))
    command = [task.program, "-i", "network", "-o", "out", "-V", "-s", task.size, "-r", replicates]
    return run_process([*command, *(["-d"] if task.network.directed else [])], task.folder).cpu


PEERS: dict[str, Callable[[Task], Outcome]] = {
    "igraph": igraph,
    "ORCA": orca,
    "NetMODE": netmode,
    "gtrieScanner": gtriescanner,
    "ESCAPE": escape,
    "FANMOD": fanmod,
    "FANMOD+": fanmod_plus,
    "SCOPE": scope,
}


def installed_peers() -> dict[str, Path | None]:
    """Those of the `peers` extra that are here, with their program if they are one."""
    modules = {"igraph": "igraph", "ORCA": "orbit_count"}
    found: dict[str, Path | None] = {peer: None for peer in modules if find_spec(modules[peer])}
    if program := shutil.which("NetMODE", path=Path(sys.executable).parent):
        found["NetMODE"] = Path(program)
    return found


def time_peer(
    peer: str, network: Network, size: int, program: Path | None, repeats: int = 5
) -> float:
    """The best of the runs that fit in a few seconds. Exits if the counts differ."""
    times: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        while len(times) < repeats and sum(times) < 2:
            seconds, theirs, ours = PEERS[peer](Task(network, size, Path(folder), program))
            if theirs != ours:
                raise SystemExit(f"{peer} counts {theirs}, and motiflow {ours}.")
            times.append(seconds)
    return min(times)


def _stars_and_cliques(network: Network, size: int) -> tuple[int, int]:
    """Their copies, induced or not, by our census."""
    classes, counts = count_classes(network, size)
    centres = ((classes.shapes > 0).sum(axis=2) == size - 1).sum(axis=1)[classes.shape]
    return int(centres @ counts.values), int(counts.values[centres == size].sum())


def _by_shape(task: Task, seconds: float, counts: Iterable[Any]) -> Outcome:
    theirs = sorted(int(count) for count in counts if int(count))
    return Outcome(seconds, theirs, shape_counts(task.network, task.size))


def _pairs(network: Network) -> np.ndarray:
    return np.column_stack([network.arcs.sources, network.arcs.targets])


def _write(path: Path, rows: np.ndarray, header: str = "") -> None:
    np.savetxt(path, rows, fmt="%d", header=header, comments="")
