"""What a job asks of a cluster, scaled to the estimated cost of its network."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from motiflow.nulls.settings import seconds_to_draw

# An interpreter with numba and Arrow loaded, and one that is compiling kernels.
_BASE_MB = 1000
_BASE_MINUTES = 15
_MEMORY_MARGIN = 1.5
_TIME_MARGIN = 3

_MB_PER_EDGE = 4e-4
_MB_PER_CLASS = 2e-3
_SECONDS_PER_EDGE = 1e-6  # to load the network
_SECONDS_PER_CLASS = 1e-4
_MB_PER_FILE_MB = 30
_SECONDS_PER_THREAD = 10
_MOST_THREADS = 8


class Need(NamedTuple):
    """What a job uses beyond its start-up."""

    megabytes: float = 0
    seconds: float = 0

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(_BASE_MB + _MEMORY_MARGIN * self.megabytes) << (attempt - 1)

    def runtime(self, attempt: int) -> int:
        return math.ceil(_BASE_MINUTES + _TIME_MARGIN * self.seconds / 60) << (attempt - 1)

    def threads(self) -> int:
        return min(1 + int(self.seconds / _SECONDS_PER_THREAD), _MOST_THREADS)


class Estimate(NamedTuple):
    """The content of `estimate.json`."""

    edges: int
    sizes: dict[str, dict[str, float]]

    @classmethod
    def read(cls, path: Path) -> "Estimate":
        """Snakemake asks before the file exists too, and again when the job is due."""
        return cls(**json.loads(path.read_bytes())) if path.exists() else cls(0, {})

    def census(self, sizes: Iterable[int | str], parts: int = 1) -> Need:
        costs = [self.sizes[str(size)] for size in sizes if str(size) in self.sizes]
        return Need(
            self.edges * _MB_PER_EDGE + sum(cost["megabytes"] for cost in costs),
            self.edges * _SECONDS_PER_EDGE + sum(cost["seconds"] for cost in costs) / parts,
        )

    def replicates(self, count: int, swaps_per_edge: int) -> Need:
        """Each replicate may come with a shuffle, which is counted too."""
        counting = sum(cost["seconds"] for cost in self.sizes.values())
        each = 2 * counting + seconds_to_draw(self.edges, swaps_per_edge)
        loading = self.edges * _SECONDS_PER_EDGE
        return Need(self.census(self.sizes).megabytes, loading + count * each)

    def tables(self) -> Need:
        """Of a job that holds a row for every class."""
        classes = sum(cost["classes"] for cost in self.sizes.values())
        return Need(
            self.edges * _MB_PER_EDGE + classes * _MB_PER_CLASS, classes * _SECONDS_PER_CLASS
        )


def reading_need(paths: Iterable[str]) -> Need:
    """A file that another rule has yet to make counts once it is there."""
    megabytes = sum(path.stat().st_size for path in map(Path, paths) if path.exists()) / 1e6
    return Need(megabytes * _MB_PER_FILE_MB, seconds=megabytes)


def together(*needs: Need) -> Need:
    return Need(*map(sum, zip(*needs, strict=True)))
