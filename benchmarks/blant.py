"""Sampling beside BLANT: the error in each shape's share of the census, in equal CPU time."""

import math
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import argument_parser, load, report, run_process
from motiflow.counting.census import count_classes
from motiflow.counting.sums import ClassSums
from motiflow.graph.canonical import canonical_classes
from motiflow.graph.classes import Classes
from motiflow.graph.network import Network

CASES = {
    "polblogs-6": ("polblogs", 6, 0.001),
    "celegans-7": ("celegans", 7, 0.02),
    "ecoli_reactions-8": ("ecoli_reactions", 8, 0.05),
}
METHODS = ("MCMC", "NBE", "EBE!")
SEEDS = (1, 2, 3)
FEW_SAMPLES, PILOT_SAMPLES = 1000, 100_000

Estimate = tuple[Classes, np.ndarray]


def blant(
    program: Path, edges: Path, size: int, method: str, samples: int, seed: int = 1
) -> tuple[float, Estimate]:
    command = [program, "-q", "-k", size, "-s", method, "-n", samples, "-r", seed, "-t", 1]
    usage = run_process([*command, "-Fc", "-dd", edges], program.parent)
    lines = [line.split() for line in usage.output.splitlines()]
    shares, codes = np.array([x for x in lines if len(x) == 2 and x[1].isdigit()], float).T
    # A shape is the bits of its lower triangle, row by row.
    bits = codes.astype(np.int64)[:, None] >> np.arange(math.comb(size, 2))[::-1] & 1
    types, (later, earlier) = (
        np.zeros((len(codes), size, size), np.int32),
        np.tril_indices(size, -1),
    )
    types[:, later, earlier] = types[:, earlier, later] = bits
    return usage.cpu, (canonical_classes(types, np.zeros_like(types[:, 0])), shares)


def errors(exact: Estimate, estimates: Sequence[Estimate]) -> dict[str, float]:
    """Over the shapes that occur, and the seeds."""
    sums, truth, misses = ClassSums(exact[0].size), exact[1] / exact[1].sum(), []
    sums.add(exact[0], 0 * exact[1])
    for classes, amounts in estimates:
        numbers = sums.add(classes, np.zeros(len(amounts), np.int64))
        shares = np.bincount(numbers, amounts / amounts.sum(), len(truth))[: len(truth)]
        misses.append(shares / truth - 1)
    return {
        "shapes found (%)": 100 * np.mean(np.array(misses) > -1),
        "median error (%)": 100 * np.median(np.abs(misses)),
        "error, weighted by share (%)": 100 * np.mean(np.abs(misses) @ truth),
    }


def rows_for(
    name: str, network: Network, size: int, sample: float, program: Path
) -> list[dict[str, Any]]:
    """BLANT's time to start, which is that of a few samples, is not held against it."""
    classes, counts = count_classes(network, size)
    exact = classes, counts.values
    count_classes(network, 5, sample=sample)  # compiles
    started = time.process_time()
    ours = [count_classes(network, size, sample=sample, seed=seed) for seed in SEEDS]
    seconds = (time.process_time() - started) / len(SEEDS)
    found = errors(exact, [(classes, counts.values) for classes, counts in ours])
    rows = [{"case": name, "method": f"motiflow, sample {sample}", "CPU (s)": seconds, **found}]
    with tempfile.TemporaryDirectory() as folder:
        edges = Path(folder, "network.el")
        np.savetxt(edges, np.column_stack(network.arcs[:2]), fmt="%d")
        for method in METHODS:
            start, pilot = (
                blant(program, edges, size, method, n)[0] for n in (FEW_SAMPLES, PILOT_SAMPLES)
            )
            samples = max(FEW_SAMPLES, int(PILOT_SAMPLES * seconds / max(pilot - start, 0.01)))
            runs = [blant(program, edges, size, method, samples, seed) for seed in SEEDS]
            times, estimates = zip(*runs, strict=True)
            row = {"case": name, "method": f"BLANT, {method.rstrip('!')}"}
            rows.append(row | {"CPU (s)": np.mean(times) - start, **errors(exact, estimates)})
    return rows


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--blant", type=Path, required=True, help="its program, beside its tables")
    parser.add_argument("--cases", nargs="+", choices=CASES, help="all, unless some are named")
    arguments, rows = parser.parse_args(), []
    for name in arguments.cases or CASES:
        network, size, sample = CASES[name]
        network = load(arguments.data, "dolphins" if arguments.quick else network)
        rows += rows_for(name, network, size, sample, arguments.blant.resolve())
    report(rows, arguments.out, "blant")


if __name__ == "__main__":
    main()
