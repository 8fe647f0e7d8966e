"""The one loop over random networks: draw each, and count in it what was counted in the network."""

import pickle
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa

from motiflow.counting.counter import ClassCounter, Counts, Seed
from motiflow.graph.classes import Classes
from motiflow.graph.links import Alphabet, Links
from motiflow.nulls.mutual import wide_codes
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES, TESTS
from motiflow.statistics.recounts import RandomNetwork, Recount, Recounts, Source
from motiflow.threads import in_order, with_bar

if TYPE_CHECKING:
    from motiflow.counting.estimate import Cost

KEPT_BYTES = 2**25  # of each kind of random network, unless the user asks to keep all

# A counter remembers every class that it meets. With many labels, each replicate brings new ones.
_MOST_STALE_CLASSES = 1_000_000


class Census(NamedTuple):
    """The network's own counts of one size."""

    classes: Classes
    counts: Counts
    sample: float | None = None


Counter = Callable[[Links, Seed, Sequence[int]], Recounts]  # counts these sizes
# Makes one thread's counter, given the threads that it may use and the signal to give up.
NewCounter = Callable[[int, threading.Event], Counter]


def recoded(censuses: Sequence[Census], draws: Draws) -> Sequence[Census]:
    """Censuses of the network, in the alphabet of its draws."""
    if draws.network is draws.original:
        return censuses
    codes = wide_codes(draws.original.alphabet)
    return [
        c._replace(classes=c.classes._replace(shapes=codes[c.classes.shapes])) for c in censuses
    ]


def count_random_networks(
    draws: Draws,
    kinds: Sequence[str],
    numbers: range,
    new_counter: NewCounter,
    threads: int = 1,
) -> Generator[RandomNetwork]:
    """Yield these numbers of each kind, in order, whatever the number of threads."""
    total = len(kinds) * len(numbers)
    workers = max(min(threads, total), 1)
    stop, own = threading.Event(), threading.local()

    def count(kind: str, number: int) -> RandomNetwork:
        if not hasattr(own, "counter"):
            own.counter = new_counter(threads // workers, stop)
        links, record = draws.draw(kind, number)
        # The last number keeps a sample's seed apart from any plain one.
        stream = 1 + [REPLICATES, *(test.kind for test in TESTS)].index(kind)
        seed = draws.null_model.seed, number, stream
        return RandomNetwork(own.counter(links, seed, draws.sizes[kind]), record)

    for kind in kinds if numbers else ():
        draws.prepared(kind)  # before the threads, which would each do it
    tasks = ((kind, number) for kind in kinds for number in numbers)
    try:
        yield from in_order(lambda task: count(*task), tasks, workers)
    finally:
        stop.set()


def census_counter(
    alphabet: Alphabet, censuses: Sequence[Census], bag: Sequence[str] = ()
) -> NewCounter:
    """Counts the sizes of `censuses`: with `bag`, only the classes that hold those labels."""
    return partial(_CensusCounter, alphabet, censuses, bag)


class _CensusCounter:
    def __init__(
        self,
        alphabet: Alphabet,
        censuses: Sequence[Census],
        bag: Sequence[str],
        threads: int,
        stop: threading.Event,
    ) -> None:
        self._censuses = {census.classes.size: census for census in censuses}
        self._new_counter = partial(ClassCounter, alphabet, threads=threads, bag=bag, stop=stop)
        self._counters: dict[int, ClassCounter] = {}

    def __call__(self, links: Links, seed: Seed, sizes: Sequence[int]) -> Recounts:
        return {size: self._recount(self._censuses[size], links, seed) for size in sizes}

    def _recount(self, census: Census, links: Links, seed: Seed) -> Recount:
        size, known = census.classes.size, len(census.classes.shape)
        if size not in self._counters:
            self._counters[size] = self._new_counter(
                size, known=census.classes, sample=census.sample
            )
        counts = self._counters[size].count(links, seed).values
        rows = known + np.flatnonzero(counts[known:])
        absent = self._counters[size].classes().take(rows)
        if len(counts) - known - len(rows) > _MOST_STALE_CLASSES:
            del self._counters[size]
        return Recount(counts[:known], counts[rows], absent)


@dataclass
class DrawnCounts:
    """A `Source` without files. It keeps the first `room` bytes, and counts the rest anew."""

    draws: Draws
    kind: str
    new_counter: NewCounter
    threads: int
    room: float
    progress: bool
    _kept: list[tuple[bytes, int]] = field(default_factory=list)

    def __iter__(self) -> Iterator[RandomNetwork]:
        for packed, length in self._kept:
            yield pickle.loads(pa.decompress(packed, length, "zstd"))
        numbers = range(len(self._kept), self.draws.null_model.replicates)
        drawn = count_random_networks(
            self.draws, [self.kind], numbers, self.new_counter, self.threads
        )
        with closing(drawn):
            for counted in with_bar(drawn, self.kind, len(numbers)) if self.progress else drawn:
                if self.room > 0:
                    plain = pickle.dumps(counted)
                    self._kept.append((pa.compress(plain, "zstd", asbytes=True), len(plain)))
                    self.room -= len(self._kept[-1][0])
                yield counted


def drawn_sources(
    draws: Draws,
    new_counter: NewCounter,
    threads: int,
    *,
    room: float | None = None,
    progress: bool = True,
) -> dict[str, Source]:
    """One for each kind of random network. Nothing is drawn until it is read."""
    room = KEPT_BYTES if room is None else room
    return {
        kind: DrawnCounts(draws, kind, new_counter, threads, room, progress) for kind in draws.sizes
    }


def check_run(
    draws: Draws,
    sample: float | None,
    *,
    memory_mb: float | None = None,
    ignore_estimate: bool | None = None,
) -> "dict[int, Cost]":
    """Log what the censuses and the random networks will cost, or refuse, as `check_costs` does."""
    from motiflow.counting.limits import RandomNetworks, check_costs  # spares every replicate job

    sizes = draws.sizes[REPLICATES]
    kinds = max((sum(size in each for each in draws.sizes.values()) for size in sizes), default=1)
    seconds = sum(sampler.seconds() for sampler in draws.samplers.values())
    random = RandomNetworks(draws.null_model.replicates, kinds, seconds)
    return check_costs(
        draws.original, sizes, sample, random, memory_mb=memory_mb, ignore_estimate=ignore_estimate
    )
