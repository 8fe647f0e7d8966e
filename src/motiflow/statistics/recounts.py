"""What is counted in a random network. Light to import, for those who only read such counts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from motiflow.arrays import Int64s
from motiflow.graph.classes import Classes


class Recount(NamedTuple):
    """A random network's counts of one size."""

    counts: Int64s  # of the network's classes, in the order of its census
    absent_counts: Int64s  # of the classes that the network lacks
    absent: Classes


Recounts = Mapping[int, Recount]  # by size, ascending


class RandomNetwork(NamedTuple):
    recounts: Recounts
    record: Sequence[float]  # what its sampler noted of the draw


# The counts of all random networks of one kind, in order. Each loop over it starts again.
Source = Iterable[RandomNetwork]
