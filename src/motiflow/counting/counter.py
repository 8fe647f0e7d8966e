"""Choose an engine, and count one size in a network and in any number of its replicates."""

import numbers
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Floats, Int64s
from motiflow.counting.bags import among_wanted, wanted_labels
from motiflow.counting.engine import BRIEF_SECONDS, Engine, Request, Seed
from motiflow.counting.expansion import Expansion, needs_expansion, pruning_bag
from motiflow.counting.hubs import Hubs
from motiflow.counting.sampling import is_sampled, mean_and_error
from motiflow.counting.settings import Counting
from motiflow.counting.size5.engine import Size5Formulas
from motiflow.counting.sums import ClassSums
from motiflow.counting.team import Team
from motiflow.counting.trie_engines import Formulas, GTrie, SampledGTrie
from motiflow.counting.variety import with_classes
from motiflow.errors import MotiflowError, thread_count, unknown, whole_number
from motiflow.graph.classes import Classes
from motiflow.graph.links import Alphabet, Links
from motiflow.graph.order import LARGEST_BY_SHAPE

_ENGINES: tuple[type[Engine], ...] = (Formulas, GTrie, Size5Formulas, Hubs, SampledGTrie)
ENGINES = ("auto", *dict.fromkeys(engine.name for engine in _ENGINES))
_MOST_CLASSES_OF_SETS = 2_000_000  # remembered from earlier networks


class Counts(NamedTuple):
    values: Int64s
    errors: Floats | None = None  # standard errors, where sampling was asked for


class ClassCounter:
    """Counts are aligned with `classes()`: the `known` ones, then others in no fixed order.

    The engine is chosen for the first links counted, and serves all later ones. `bag` keeps only
    the classes that contain those labels, and `sample` is the share of the work to do. A counter
    with a `stop` shows no progress bar, and raises `CancelledError` soon after that event is set.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        size: int,
        *,
        known: Classes | None = None,
        threads: int = 1,
        bag: Sequence[str] = (),
        sample: float | None = None,
        engine: str = "auto",
        stop: threading.Event | None = None,
    ) -> None:
        check_request(size, threads, sample)
        self._request = request_for(alphabet, size, bag, sample, engine)
        self._threads, self._stop = int(threads), stop
        self._sums = self._engine_sums = ClassSums(self._request.size)
        self._expand: Expansion | None = None
        if needs_expansion(alphabet, bag):
            self._expand = Expansion(alphabet, self._request.size, bag, self._sums)
        self._engine: Engine | None = None
        if known is not None:
            self._sums.add(known, np.zeros(len(known.shape), np.int64))

    def classes(self) -> Classes:
        return self._sums.classes()

    def count(self, links: Links, seed: Seed = 0, *, part: int = 0, parts: int = 1) -> Counts:
        """The counts of `parts` parts add up to the census. A sample is not split."""
        request = self._request
        if self._expand and (
            self._engine is None or len(self._engine_sums.classes().shape) > _MOST_CLASSES_OF_SETS
        ):
            self._engine, self._engine_sums = None, ClassSums(request.size)
        if self._engine is None:
            engine = cheapest_engine(request, links)
            self._engine = engine(request, self._engine_sums, self._threads)
        with Team(request.size, part, parts, self._stop) as team:
            rounds = self._engine.count(links, team, seed)
            if expand := self._expand:
                rounds = (expand(self._engine_sums.classes(), counts) for counts in rounds)
            if is_sampled(request.size, request.sample):
                means, errors = mean_and_error(rounds)
                return Counts(np.rint(means).astype(np.int64), errors)
            (values,) = rounds
        return Counts(values, None if request.sample is None else np.zeros(len(values)))


def request_for(
    alphabet: Alphabet,
    size: int,
    bag: Sequence[str] = (),
    sample: float | None = None,
    engine: str = "auto",
) -> Request:
    """Refuses an engine that is unknown, or that cannot serve."""
    if engine not in ENGINES:
        raise MotiflowError(unknown("engine", engine, ENGINES))
    # A subgraph of two vertices is a link: there is nothing to walk.
    name = "auto" if size == 2 else engine
    sizes = int(size), len(alphabet.vertex_labels), len(alphabet.outward)
    request = Request(*sizes, wanted_labels(alphabet, pruning_bag(alphabet, bag)), sample, name)
    if not engines_for(request):
        what = "a sample of size" if is_sampled(size, sample) else "these labels at size"
        raise MotiflowError(f"The engine {engine!r} cannot count {what} {size}. Use 'auto'.")
    return request


def engines_for(request: Request) -> list[type[Engine]]:
    named = [engine for engine in _ENGINES if request.engine in ("auto", engine.name)]
    return [engine for engine in named if engine.supports(request)]


def cheapest_engine(request: Request, links: Links) -> type[Engine]:
    engines = engines_for(request)
    if len(engines) == 1:
        return engines[0]
    links = among_wanted(links, request.wanted, request.size)
    first, *others = engines
    seconds = first.seconds(request, links)
    if seconds < BRIEF_SECONDS:
        return first
    request = with_classes(request, links)
    if request.classes:
        seconds = first.seconds(request, links)
    times = {first: seconds} | {engine: engine.seconds(request, links) for engine in others}
    return min(times, key=times.__getitem__)


def check_request(size: int, threads: int = 1, sample: float | None = None, seed: int = 0) -> None:
    if not isinstance(size, numbers.Integral) or not 2 <= size <= LARGEST_BY_SHAPE:
        raise MotiflowError(
            f"A census takes a size from 2 to {LARGEST_BY_SHAPE}, not {size!r}. "
            "For larger patterns, use `search` or `trees`."
        )
    thread_count(threads)
    Counting(sample=sample)
    whole_number("seed", seed, 0)
