"""Roles on one thread: beside ORCA, with labels, in a large tissue, and as a share of a run."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import orbit_count
import pandas as pd

from benchmarks.harness import argument_parser, best_seconds, load, report, run_process
from motiflow import Network, datasets, find_motifs, role_counts
from motiflow.statistics import spread


def beside_orca(name: str, network: Network, size: int, repeats: int) -> dict[str, object]:
    """ORCA's module takes a networkx graph, which is made before the clock starts."""
    ours = partial(role_counts, network, range(2, size + 1))
    orca = partial(orbit_count.node_orbit_counts, network.to_networkx(), size)
    found = {}
    seconds = best_seconds(lambda: found.update(ours=ours()), repeats + 1)
    peer = best_seconds(lambda: found.update(orca=orca()), repeats)
    # It returns 32-bit counts, and has its own order of columns.
    tables = found["ours"].to_numpy(), found["orca"][:, found["orca"].any(axis=0)]
    if len({frozenset(c.tobytes() for c in each.astype(np.uint32).T) for each in tables}) > 1:
        raise SystemExit(f"ORCA disagrees on {name}.")
    return {
        "all vertex roles of": f"{name}, sizes 2 to {size}",
        "motiflow CPU s": seconds,
        "ORCA CPU s": peer,
        "ORCA / motiflow": peer / seconds,
    }


def as_process(name: str, reading: str, size: int) -> dict[str, object]:
    """Peak memory is that of the whole process, which reads the network too."""
    code = (
        f"import time, motiflow; network = motiflow.read_network({reading}); "
        f"start = time.process_time(); table = motiflow.role_counts(network, {size}); "
        "print(time.process_time() - start, *table.shape)"
    )
    usage = run_process([sys.executable, "-c", code])
    seconds, rows, columns = usage.output.split()[-3:]
    return {
        "labelled roles of": f"{name}, size {size}",
        "vertices": int(rows),
        "roles": int(columns),
        "CPU s": float(seconds),
        "peak MB": usage.megabytes,
    }


def large_tissue(cells: int) -> dict[str, object]:
    """20 types at random, which gives the most roles."""
    random = np.random.default_rng(1)
    table = pd.DataFrame(random.uniform(0, cells**0.5, (cells, 2)), columns=["x", "y"])
    table["type"] = np.char.add("T", random.integers(20, size=cells).astype(str))
    with tempfile.TemporaryDirectory() as folder:
        table.to_parquet(path := Path(folder, "cells.parquet"))
        reading = f"{str(path)!r}, coordinates=['x', 'y'], nearest=6, vertex_label='type'"
        return as_process("a tissue of 20 types, 6 nearest", reading, 3)


def share_of_run(name: str, network: Network, replicates: int) -> dict[str, object]:
    """Without the parts test, which would lengthen the run and so flatter the share."""
    spent, original = [], spread.with_spread

    def timed(*arguments: object) -> object:
        start = time.process_time()
        findings = original(*arguments)
        spent.append(time.process_time() - start)
        return findings

    run = partial(find_motifs, network, replicates=replicates, parts_test=False, progress=False)
    with mock.patch.object(spread, "with_spread", timed):
        seconds = best_seconds(run, repeats=1)
    return {
        "run, sizes 3 and 4": name,
        "CPU s": seconds,
        "of which the spread": sum(spent),
        "added": sum(spent) / (seconds - sum(spent)),
    }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    data, out, quick = arguments.data, arguments.out, arguments.quick
    worm, small = datasets.celegans(), load(data, "dolphins")
    role_counts(small, 5), find_motifs(worm, replicates=19, parts_test=False)  # compile
    cases = [("yeast", 5, 5), ("polblogs", 5, 1), ("github_devs", 4, 1)]
    cases = [("dolphins", 5, 1)] if quick else cases
    report([beside_orca(name, load(data, name), *rest) for name, *rest in cases], out, "roles-orca")

    name = "polblogs" if quick else "github_devs"
    files = ", ".join(repr(str(data / name / each)) for each in ("edges.tsv", "nodes.tsv"))
    rows = [
        as_process(name, f"{files}, directed=False", 4),
        large_tissue(10**4 if quick else 10**6),
    ]
    report(rows, out, "roles-labelled")

    networks = {"celegans": worm}
    if not quick:
        networks["polblogs"] = load(data, "polblogs", labels=True)
    replicates = 19 if quick else 100
    report([share_of_run(*each, replicates) for each in networks.items()], out, "roles-spread")


if __name__ == "__main__":
    main()
