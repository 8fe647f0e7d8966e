"""The CPU time of one draw of the parts test, beside its estimate and a plain chain's time."""

import logging
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import argument_parser, best_seconds, load, report
from motiflow import Network, read_network
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import SAME_PAIRS, SAME_TRIPLES, NullModel

POINTS = {"coordinates": ["x", "y"], "vertex_label": "cell_type", "delaunay": True}
# The network, the size, and the seconds a draw of the method's prototype on a 2-core AMD EPYC.
Case = tuple[str, Network, int, float | None]


def large_tissue(cells: int) -> Network:
    """Twelve types, of which each region favours two."""
    random = np.random.default_rng(1)
    x, y = random.uniform(0, np.sqrt(cells), (2, cells))
    favoured = (x // 20 + 5 * (y // 20) + random.integers(2, size=cells)) % 12
    types = np.where(random.random(cells) < 0.5, favoured, random.integers(12, size=cells))
    return read_network(pd.DataFrame({"x": x, "y": y, "cell_type": types.astype(int)}), **POINTS)


def cases(data: Path, quick: bool) -> Iterator[Case]:
    controls = data.parent / "controls"
    section = read_network(controls / "potts.tsv.gz", radius=50, **POINTS)
    yield "a section of 5,622 cells", section, 3, 0.13
    yield "celegans", load(data, "celegans", directed=True, labels=True), 4, 0.18
    if quick:
        return
    yield "a section of 5,622 cells", section, 4, 0.11
    yield "yeast", load(data, "yeast", labels=True), 4, 0.6
    yield "polblogs", load(data, "polblogs", directed=True, labels=True), 4, None
    yield "internet_as", load(data, "internet_as", labels=True), 4, None
    tissue = large_tissue(100_000)
    for size in (3, 4):
        yield "a tissue of 100,000 cells", tissue, size, None


def timed(name: str, network: Network, size: int, prototype: float | None) -> dict[str, Any]:
    kind = SAME_PAIRS if size == 3 else SAME_TRIPLES
    Draws(network, NullModel(parts_test=True, swaps_per_edge=1), [size]).draw(kind, 0)  # compiles
    draws = Draws(network, NullModel(parts_test=True), [size])
    started = time.process_time()
    draws.prepared(kind)
    preparing = time.process_time() - started
    seconds = best_seconds(lambda: draws.draw(kind, 0), repeats=3)
    moved, off = draws.draw(kind, 0)[1]
    return {
        "network": name,
        "size": size,
        "a draw (s)": seconds,
        "times as fast as the prototype": prototype and prototype / seconds,
        "preparing and 100 draws (s)": preparing + 100 * seconds,
        "estimated (s)": 100 * draws.samplers[kind].seconds(),
        "moved": moved,
        "off": off,
    }


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    if arguments.data is None:
        raise SystemExit("Give --data, a folder of networks that has controls/ beside it.")
    logging.getLogger("motiflow").setLevel(logging.ERROR)
    rows = [timed(*case) for case in cases(arguments.data, arguments.quick)]
    report(rows, arguments.out, "chain")


if __name__ == "__main__":
    main()
