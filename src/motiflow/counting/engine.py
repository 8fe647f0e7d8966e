"""What a census engine is: it says what it supports and what it will cost, and it counts."""

from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from motiflow.arrays import Int64s
from motiflow.counting.sums import ClassSums
from motiflow.counting.team import Team
from motiflow.errors import MotiflowError
from motiflow.graph.links import Links
from motiflow.wording import roughly

Seed = int | Sequence[int]

BRIEF_SECONDS = 0.01  # of a census for which it does not pay to weigh the engines
SECONDS_PER_ENTRY = 0.2e-6  # to make a subgraph canonical and find its class


class Request(NamedTuple):
    """A census to make, of any network with these numbers of labels and link types."""

    size: int
    label_count: int
    type_count: int  # with type 0, which is no link
    wanted: Int64s  # of each label, how many a class must have
    sample: float | None = None
    engine: str = "auto"
    # As estimated for one network, where engines are weighed and classes may be many; else 0.
    classes: float = 0
    occurrences: float = 0


class Engine(Protocol):
    """One way to count. An instance serves a network and its replicates, and keeps its tables."""

    name: ClassVar[str]  # by which users ask for it; engines may share one
    bytes_per_link_end: ClassVar[int]  # its memory, beside that of the classes

    def __init__(self, request: Request, sums: ClassSums, threads: int) -> None: ...

    @staticmethod
    def supports(request: Request) -> bool: ...

    @staticmethod
    def seconds(request: Request, links: Links) -> float:
        """The estimated time on one thread. It must itself take little time."""

    def count(self, links: Links, team: Team, seed: Seed) -> Iterator[Int64s]:
        """Yield induced counts of the classes in `sums`: once, or for each round of a sample."""


def largest_degree(links: Links) -> int:
    return int(np.diff(links.offsets).max(initial=0))


def refuse_overflow(total: float) -> None:
    if total >= 2**63:
        raise MotiflowError(
            f"The network has about {roughly(total)} subgraphs of this size, too many for 64-bit "
            "counts. Use a smaller size, or remove its largest hubs."
        )
