"""Refuse work that cannot fit or would take over a CPU-year, and say what would work."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from motiflow import memory
from motiflow.counting.counter import engines_for, request_for
from motiflow.counting.engine import largest_degree, refuse_overflow
from motiflow.counting.estimate import (
    BASE_MEGABYTES,
    DAY,
    HOUR,
    YEAR,
    Cost,
    describe_seconds,
    estimate_cost,
)
from motiflow.counting.expansion import MOST_COMBINATIONS, refuse_explosion
from motiflow.counting.sampling import is_sampled
from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.wording import counted, roughly

logger = logging.getLogger(__name__)

_MOST_SECONDS = YEAR
_BENEFIT_OF_DOUBT = 2  # for memory, which the census checks again as it grows
_SURE_OVERFLOW = 2**65  # the census itself checks exactly
_MOST_CLASSES_UNCHECKED = 2**32
_ROUGH_PROBES, _ROUGHNESS = 1000, 20  # an estimate from so few is trusted to within this factor
_FEWEST_REPLICATES_ADVISED = 100
_SAMPLES_ADVISED = (1e-2, 1e-4, 1e-6)
_LEAST_SAMPLED_PER_CLASS = 10  # a thinner sample would miss most classes


class RandomNetworks(NamedTuple):
    """What a run counts beside the network itself."""

    replicates: int = 0
    kinds: int = 1  # 2 where each replicate comes with a shuffle
    seconds_to_draw: float = 0  # one replicate

    def seconds(self, census_seconds: float) -> float:
        return self.replicates * (self.kinds * census_seconds + self.seconds_to_draw)


_NETWORK_ALONE = RandomNetworks()


def is_plainly_small(network: Network, size: int, sample: float | None, engine: str) -> bool:
    """Whether a census needs no full estimate, which would outlast many a small one."""
    links, request = network.links, request_for(network.alphabet, size, (), sample, engine)
    classes = request.label_count**size * request.type_count ** math.comb(size, 2)
    if classes <= _MOST_CLASSES_UNCHECKED:
        # At most (e * degree) ** (size - 1) connected sets hold a given vertex.
        sets = len(links.labels) * (math.e * largest_degree(links)) ** (size - 1)
        return sets < 1e9 * HOUR or any(
            each.seconds(request, links) < HOUR for each in engines_for(request)
        )
    rough = estimate_cost(network, size, sample, engine, _ROUGH_PROBES)
    megabytes = _ROUGHNESS * (rough.megabytes - BASE_MEGABYTES)
    return (
        _ROUGHNESS * rough.seconds < min(HOUR, _MOST_SECONDS)
        and _ROUGHNESS * rough.combinations < MOST_COMBINATIONS
        and megabytes * memory.MEGABYTE < _BENEFIT_OF_DOUBT * memory.available_bytes()
    )


def check_cost(
    network: Network,
    size: int,
    sample: float | None = None,
    memory_mb: float | None = None,
    *,
    engine: str = "auto",
    ignore_estimate: bool | None = None,
) -> Cost:
    """`check_costs`, for one census."""
    return check_costs(
        network, [size], sample, memory_mb=memory_mb, engine=engine, ignore_estimate=ignore_estimate
    )[size]


def check_costs(
    network: Network,
    sizes: Sequence[int],
    sample: float | None,
    random: RandomNetworks = _NETWORK_ALONE,
    *,
    memory_mb: float | None = None,
    engine: str = "auto",
    ignore_estimate: bool | None = None,
) -> dict[int, Cost]:
    """Log the estimates, and refuse work that cannot fit or would take over a year of CPU time.

    `ignore_estimate` is None where the caller offers users no such choice.
    """
    costs = {size: estimate_cost(network, size, sample, engine) for size in sizes}
    for size, cost in costs.items():
        logger.info(
            f"Size {size}: about {roughly(cost.occurrences)} occurrences in "
            f"{roughly(cost.classes)} classes; roughly {describe_seconds(cost.seconds)} on one "
            f"thread, and {cost.megabytes:,.0f} MB."
        )
        refuse_overflow(math.comb(largest_degree(network.links), size - 1))
        refuse_overflow(cost.occurrences if cost.occurrences > _SURE_OVERFLOW else 0)
        refuse_explosion(cost.combinations, size)
    free = memory_mb or BASE_MEGABYTES + memory.available_bytes() / memory.MEGABYTE
    work = _Work(costs, random, free)
    if costs and not ignore_estimate and (faults := work.faults()):
        remedies = list(_remedies(network, sample, engine, work))
        if ignore_estimate is not None:
            remedies.append("To go on all the same, set `ignore_estimate` (--ignore-estimate).")
        raise MotiflowError(" ".join([*faults, *remedies]))
    _announce(network, sample, work)
    return costs


class _Work(NamedTuple):
    """The censuses of a run, and the memory that they have."""

    costs: Mapping[int, Cost]
    random: RandomNetworks
    free_megabytes: float

    @property
    def seconds(self) -> float:
        own = sum(cost.seconds for cost in self.costs.values())
        return own + self.random.seconds(own)

    @property
    def megabytes(self) -> float:
        beyond_base = (cost.megabytes - BASE_MEGABYTES for cost in self.costs.values())
        return BASE_MEGABYTES + sum(beyond_base)

    def faults(self) -> list[str]:
        size, faults = max(self.costs), []
        if self.megabytes > _BENEFIT_OF_DOUBT * self.free_megabytes:
            faults.append(
                f"A census of size {size} would find about {roughly(self.costs[size].classes)} "
                f"classes and need about {self.megabytes:,.0f} MB, and "
                f"{self.free_megabytes:,.0f} MB are free."
            )
        if self.seconds > _MOST_SECONDS:
            replicates = self.random.replicates
            also = f" with {counted(replicates, 'replicate')}" if replicates else ""
            faults.append(
                f"Counting size {size}{also} would take roughly {describe_seconds(self.seconds)} "
                "of CPU time, and the limit is one year."
            )
        return faults

    def is_advisable(self) -> bool:
        """Advice gets no benefit of the doubt."""
        countable = all(
            cost.occurrences < 2**63 and cost.combinations <= MOST_COMBINATIONS
            for cost in self.costs.values()
        )
        return countable and self.seconds <= _MOST_SECONDS and self.megabytes <= self.free_megabytes

    def needs(self) -> str:
        return f"{describe_seconds(self.seconds)}, {self.megabytes:,.0f} MB"


def _remedies(network: Network, sample: float | None, engine: str, work: _Work) -> Iterator[str]:
    """For each setting that can bring the work within the limits alone, its nearest value."""
    sizes = sorted(work.costs)
    largest = work.costs[sizes[-1]]

    def changed(sizes: Sequence[int], sample: float | None) -> _Work:
        return work._replace(costs={k: estimate_cost(network, k, sample) for k in sizes})

    smaller = (
        (f"size {most}", changed([*(k for k in sizes if k < most), most], sample))
        for most in range(sizes[-1] - (engine == "auto"), 1, -1)
    )
    sampled = (
        (f"--sample {share:f}".rstrip("0"), changed(sizes, share))
        for share in _SAMPLES_ADVISED
        if share < (sample or 1) and is_sampled(sizes[-1], share)
        if share * largest.occurrences >= _LEAST_SAMPLED_PER_CLASS * largest.classes
    )
    fewer = (
        (counted(count, "replicate"), work._replace(random=work.random._replace(replicates=count)))
        for count in (10**power for power in range(9, 0, -1))
        if _FEWEST_REPLICATES_ADVISED <= count < work.random.replicates
    )
    found = [
        next((f"{name} ({other.needs()})" for name, other in choices if other.is_advisable()), "")
        for choices in (smaller, sampled, fewer)
    ]
    if any(found):
        by_auto = "" if engine == "auto" else ", with the engine 'auto'"
        yield f"What would work{by_auto}: {'; or '.join(filter(None, found))}."
    if work.megabytes > work.free_megabytes:
        labelled = len(network.label_names) > 1 or len(network.edge_label_names) > 1
        yield f"More memory{', or fewer labels,' if labelled else ''} would help."


def _announce(network: Network, sample: float | None, work: _Work) -> None:
    for size, cost in work.costs.items():
        if is_sampled(size, sample) and cost.seconds > 1:
            exact = estimate_cost(network, size)
            if exact.seconds < cost.seconds and exact.megabytes < work.free_megabytes:
                logger.warning(
                    f"Size {size} is quicker to count exactly, in roughly "
                    f"{describe_seconds(exact.seconds)}, than to sample. Leave out `sample`."
                )
        elif cost.seconds > HOUR:
            logger.warning(
                f"Size {size} will take roughly {describe_seconds(cost.seconds)} on one thread, "
                "and so will each replicate. Sampling (--sample), more threads or `census_parts` "
                "would shorten it."
            )
    if work.random.replicates and work.costs:
        seconds = work.random.seconds(sum(cost.seconds for cost in work.costs.values()))
        logger.log(
            logging.WARNING if seconds > DAY else logging.INFO,
            f"The {counted(work.random.replicates, 'replicate')} will take roughly "
            f"{describe_seconds(seconds)} of CPU time, shared among the cores.",
        )
