"""The census from file to file, for the workflow."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motiflow.counting.census import count_classes, occurring
from motiflow.counting.counter import Counts, cheapest_engine, request_for
from motiflow.counting.engine import refuse_overflow
from motiflow.counting.estimate import estimate_cost
from motiflow.counting.limits import check_cost
from motiflow.counting.sums import ClassSums
from motiflow.errors import MotiflowError
from motiflow.graph.network import build_network
from motiflow.io.atomic import PathLike
from motiflow.pipeline.launch.planning import splitting_code
from motiflow.stored.artifacts import open_artifact
from motiflow.stored.counts import KIND, counts_stamp, read_counts, write_counts
from motiflow.stored.network import load_network


def count_size(
    network_dir: PathLike,
    size: int,
    out: PathLike,
    *,
    threads: int = 1,
    part: int = 0,
    parts: int = 1,
    sample: float | None = None,
    seed: int = 0,
    ignore_estimate: bool = False,
) -> None:
    """Count one size, or one of the `parts` that `merge_parts` adds up."""
    network = load_network(network_dir)
    if parts > 1 and sample is not None:
        raise MotiflowError("A sampled census is not split. Remove `census_parts` or `sample`.")
    check_cost(network, size, sample, ignore_estimate=ignore_estimate)
    classes, counts = count_classes(
        network, size, threads=threads, sample=sample, seed=seed, part=part, parts=parts
    )
    details = {}
    if parts > 1:
        engine = cheapest_engine(request_for(network.alphabet, size), network.links).__name__
        details = {"part": part, "parts": parts, "engine": engine, "code": splitting_code()}
    write_counts(
        out, classes, counts, replace(counts_stamp(network, size, sample, seed), details=details)
    )


def merge_parts(paths: Sequence[PathLike], out: PathLike) -> None:
    stamps = [open_artifact(path, KIND)[1] for path in paths]
    found = sorted(
        (stamp.details.get("part", 0), stamp.details.get("parts", 1)) for stamp in stamps
    )
    # Another engine, or another release of one, may deal the subgraphs out in another way.
    alike = [replace(stamp, details={**stamp.details, "part": 0}) for stamp in stamps]
    is_one_census = alike.count(alike[0]) == len(paths)
    if found != [(part, len(paths)) for part in range(len(paths))] or not is_one_census:
        raise MotiflowError(
            f"The parts of {out} are not those of one census. Delete them and rerun."
        )
    sums, total = ClassSums(stamps[0].parameters["size"]), 0.0
    for path in paths:
        classes, counts, _ = read_counts(path)
        sums.add(classes, counts.values)
        total += counts.values.sum(dtype=float)
    refuse_overflow(total)
    merged = occurring(sums.classes(), Counts(sums.pop_sums()))
    write_counts(out, *merged, replace(stamps[0], details={}))


def compile_kernels() -> None:
    """Fill the compile cache once, so that a thousand jobs do not each do it."""
    sources, targets = np.triu_indices(16, 1)
    names = [str(vertex) for vertex in range(16)]
    # With every vertex labelled apart, the tables must grow, which has a kernel of its own.
    network = build_network(names, sources, targets, directed=False, labels=names)
    estimate_cost(network, 4)
    for size in (4, 7):
        count_classes(network, size)
