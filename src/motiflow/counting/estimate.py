"""What a census will cost, from a few thousand random subgraphs: good to a small factor."""

from typing import NamedTuple

from motiflow import memory
from motiflow.counting.counter import check_request, engines_for, request_for
from motiflow.counting.expansion import estimate_combinations
from motiflow.counting.probes import MOST_PROBES, probe
from motiflow.counting.sampling import is_sampled
from motiflow.counting.variety import estimate_variety
from motiflow.graph.label_sets import askable
from motiflow.graph.network import Network

# Rounded from the runs in docs/benchmarks.md.
_SECONDS_PER_SHAPE, _BYTES_PER_SHAPE = 15e-6, 6000  # each is met in many orders of its vertices
_MOST_BYTES_FOR_SHAPES = 2e9  # past this the orders are forgotten
_SECONDS_PER_CLASS_VERTEX = 0.2e-6
_SECONDS_PER_COMBINATION = 0.3e-6
_BYTES_PER_CLASS_VERTEX = 40
BASE_MEGABYTES = 250

HOUR, DAY, YEAR = 3600, 86_400, 31_557_600


class Cost(NamedTuple):
    occurrences: float
    classes: float
    seconds: float  # on one thread
    megabytes: float
    combinations: float = 0  # of labels, where each label of a vertex is taken in turn


def estimate_cost(
    network: Network,
    size: int,
    sample: float | None = None,
    engine: str = "auto",
    most_probes: int = MOST_PROBES,
) -> Cost:
    check_request(size, sample=sample)
    links = network.links
    if not len(links.neighbours):
        return Cost(0, 0, 0, BASE_MEGABYTES)
    request = request_for(network.alphabet, size, sample=sample, engine=engine)
    probes = probe(links, size, most_probes)
    share = sample if sample and is_sampled(size, sample) else 1
    # Around hubs nearly every subgraph is a tree, and plain probes would meet no other shape.
    dense = probe(links, size, most_probes, seek_cycles=True)
    shapes, classes = estimate_variety(links, [probes, dense], share)
    occurrences = float(probes.weights[:, -1].sum())
    request = request._replace(classes=classes, occurrences=occurrences)
    times = {engine: engine.seconds(request, links) for engine in engines_for(request)}
    chosen = min(times, key=times.__getitem__)
    seconds = times[chosen] + shapes * _SECONDS_PER_SHAPE
    if combinations := share * estimate_combinations(network.alphabet, links.labels, probes):
        singles = len(askable(network.label_names, network.label_sets))
        labellings = float(singles) ** size * (len(links.reverse) - 1.0) ** (size - 1)
        classes = min(combinations, shapes * labellings / 2)
        seconds += combinations * _SECONDS_PER_COMBINATION
    held = classes * size * _BYTES_PER_CLASS_VERTEX
    held += len(links.neighbours) * chosen.bytes_per_link_end
    held += min(shapes * _BYTES_PER_SHAPE, _MOST_BYTES_FOR_SHAPES)
    return Cost(
        occurrences=occurrences,
        classes=classes,
        seconds=seconds + classes * size * _SECONDS_PER_CLASS_VERTEX,
        megabytes=BASE_MEGABYTES + held / memory.MEGABYTE,
        combinations=combinations,
    )


def describe_seconds(seconds: float) -> str:
    for unit, length in (("years", YEAR), ("days", DAY), ("hours", HOUR), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 0.01):.2g} s" if seconds < 10 else f"{seconds:.0f} s"
