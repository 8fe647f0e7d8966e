"""Time and memory of aggregating many replicates of 100,000 classes, with made-up counts."""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import argument_parser, report, run_process, scale_free
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES, NullModel
from motiflow.pipeline.stages.census import count_size
from motiflow.statistics.recounts import RandomNetwork, Recount
from motiflow.stored.batches import wanted_batches, write_batch
from motiflow.stored.counts import read_counts
from motiflow.stored.network import save_network

PER_BATCH = 100
ABSENT_CLASSES = 1000
JOB = """
import glob, sys
from motiflow.pipeline.stages.statistics import NullModel, aggregate
null_model = NullModel(replicates=int(sys.argv[1]), label_test=False)
aggregate(".", ["counts.parquet"], glob.glob("batch-*"), null_model)
"""


def write_run(folder: Path, replicates: int) -> int:
    """Batches of Poisson counts around a real census. Returns the number of classes."""
    network = scale_free(5000, labels=18)
    save_network(network, folder / "network")
    count_size(folder / "network", 4, folder / "counts.parquet", threads=1)
    classes, counts, stamp = read_counts(folder / "counts.parquet")
    rng = np.random.default_rng(1)

    def made_up() -> RandomNetwork:
        # Stand-ins for classes that the network lacks: nothing compares them with its own.
        absent = classes.take(rng.choice(len(counts.values), ABSENT_CLASSES, replace=False))
        rare = np.ones(ABSENT_CLASSES, np.int64)
        return RandomNetwork({4: Recount(rng.poisson(counts.values), rare, absent)}, (1.0, 0, 0))

    censuses = itertools.cycle([made_up() for _ in range(PER_BATCH + 1)])
    wanted = wanted_batches([stamp], Draws(network, NullModel(), [4]).identity)
    for first in range(0, replicates, PER_BATCH):
        batch, numbers = itertools.islice(censuses, PER_BATCH), range(first, first + PER_BATCH)
        write_batch(folder / f"batch-{first}.parquet", batch, wanted, [REPLICATES], numbers)
    return len(counts.values)


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    cases, rows = (100,) if arguments.quick else (100, 10_000), []
    with tempfile.TemporaryDirectory() as folder:
        classes = write_run(Path(folder), max(cases))
        for replicates in cases:
            usage = run_process([sys.executable, "-c", JOB, replicates], cwd=Path(folder))
            measured = {"CPU (s)": usage.cpu, "peak memory (MB)": usage.megabytes}
            rows.append({"classes": classes, "replicates": replicates, **measured})
    report(rows, arguments.out, "aggregation")


if __name__ == "__main__":
    main()
