"""The census of one sample, with what is needed to say how often each class is expected."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motiflow import memory
from motiflow.arrays import Floats, Int64s
from motiflow.counting.census import count_classes
from motiflow.counting.limits import check_cost
from motiflow.counting.sums import ClassSums
from motiflow.errors import MotiflowError
from motiflow.graph.classes import Classes
from motiflow.graph.links import Alphabet
from motiflow.graph.network import Network
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES, NullModel
from motiflow.nulls.shuffles import idle_vertices, trading_groups
from motiflow.statistics.replicates import Census, census_counter, count_random_networks


class SizeCounts(NamedTuple):
    classes: Classes
    counts: Int64s
    # Only where there is no formula: the mean over shuffles, whose own classes are listed too.
    shuffled: Floats | None = None


class SampleCensus(NamedTuple):
    alphabet: Alphabet
    label_counts: Int64s  # vertices with each label of the alphabet, but for idle ones
    sizes: list[SizeCounts]


def sample_key(network: Network, fixed_labels: Sequence[str] = ()) -> str:
    """Names a sample's counts. It changed where release 0.2 came to leave vertices in place."""
    in_place = int(np.sum(trading_groups(network, fixed_labels) < 0))
    if not in_place:
        return network.checksum[:16]
    return hashlib.sha256(f"{network.checksum} {in_place}".encode()).hexdigest()[:16]


def sample_cost(
    network: Network, sizes: Sequence[int], replicates: int, fixed_labels: Sequence[str] = ()
) -> tuple[float, float]:
    """The seconds and megabytes of `count_sample`, which is refused if it cannot fit."""
    try:
        costs = [check_cost(network, size) for size in sizes]
    except MotiflowError as error:
        remedies = "A study counts exactly, so use a smaller size, fewer labels or fewer edges."
        raise MotiflowError(str(error).replace(memory.REMEDIES, remedies)) from None
    censuses = 1 + (0 if has_formula(network, fixed_labels) else replicates)
    return censuses * sum(cost.seconds for cost in costs), sum(cost.megabytes for cost in costs)


def count_sample(
    network: Network,
    sizes: Sequence[int],
    replicates: int,
    seed: int,
    threads: int = 1,
    fixed_labels: Sequence[str] = (),
) -> SampleCensus:
    """Depends on this sample alone, so it serves whichever others join the study."""
    censuses = [Census(*count_classes(network, size, threads=threads)) for size in sizes]
    if has_formula(network, fixed_labels):
        counted = [SizeCounts(classes, counts.values) for classes, counts, _ in censuses]
    else:
        shuffling = NullModel("label_shuffle", replicates, seed=seed, fixed_labels=fixed_labels)
        # Given as resolved, since a sample may well lack a fixed label.
        counted = _with_shuffles(censuses, Draws(network, shuffling, sizes, shuffling), threads)
    codes = network.label_codes[~idle_vertices(network)]
    label_counts = np.bincount(codes, minlength=len(network.label_names))
    return SampleCensus(network.alphabet, label_counts, counted)


def has_formula(network: Network, fixed_labels: Sequence[str]) -> bool:
    """It takes every label to be free to go anywhere."""
    groups = trading_groups(network, fixed_labels)[~idle_vertices(network)]
    return network.blocks is None and bool(np.all(groups >= 0))


def _with_shuffles(censuses: Sequence[Census], draws: Draws, threads: int) -> list[SizeCounts]:
    totals = {census.classes.size: (census, ClassSums(census.classes.size)) for census in censuses}
    counter = census_counter(draws.network.alphabet, censuses)
    numbers = range(draws.null_model.replicates)
    for recounts, _ in count_random_networks(draws, [REPLICATES], numbers, counter, threads):
        for size, (census, sums) in totals.items():
            sums.add(census.classes, recounts[size].counts)
            sums.add(recounts[size].absent, recounts[size].absent_counts)
    counted = []
    for census, sums in totals.values():
        means = sums.pop_sums() / len(numbers)
        own = np.pad(census.counts.values, (0, len(means) - len(census.counts.values)))
        counted.append(SizeCounts(sums.classes(), own, means))
    return counted
