"""What a job asks of a cluster, scaled to the estimated cost of its network."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from motiflow.nulls.settings import seconds_to_draw

# An interpreter with all our libraries loaded, which may be compiling kernels.
_BASE_MB = 1000
# A job of replicates loads few, and peaks at 320 MB. A cluster adds up those that it groups.
_REPLICATES_BASE_MB = 500
ESTIMATES_BASE_MB = 250  # what each size's estimate allows for the interpreter already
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
    base_mb: int = _BASE_MB

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(self.base_mb + _MEMORY_MARGIN * self.megabytes) << (attempt - 1)

    def runtime(self, attempt: int) -> int:
        return math.ceil(_BASE_MINUTES + _TIME_MARGIN * self.seconds / 60) << (attempt - 1)

    def threads(self) -> int:
        return min(1 + int(self.seconds / _SECONDS_PER_THREAD), _MOST_THREADS)


class Estimate(NamedTuple):
    """The content of `estimate.json`."""

    edges: int
    sizes: dict[str, dict[str, float]]

    @classmethod
    def read(cls, path: Path) -> Estimate:
        """Snakemake asks before the file exists too, and again when the job is due."""
        return cls(**json.loads(path.read_bytes())) if path.exists() else cls(0, {})

    def census(self, sizes: Iterable[int | str], parts: int = 1) -> Need:
        costs = [self.sizes[str(size)] for size in sizes if str(size) in self.sizes]
        return Need(
            self.edges * _MB_PER_EDGE + sum(c["megabytes"] - ESTIMATES_BASE_MB for c in costs),
            self.edges * _SECONDS_PER_EDGE + sum(cost["seconds"] for cost in costs) / parts,
        )

    def replicates(self, count: int, swaps_per_edge: int, resolved: Path | None = None) -> Need:
        """Of `count` random networks of each kind. The file `resolved` knows the kinds."""
        kinds, drawing = 2, seconds_to_draw(self.edges, swaps_per_edge)
        if resolved and resolved.exists():
            draws = json.loads(resolved.read_bytes())
            kinds, drawing = len(draws["draws"]["methods"]), draws["seconds"]
        each = kinds * sum(cost["seconds"] for cost in self.sizes.values()) + drawing
        return Need(
            2 * self.census(self.sizes).megabytes,  # the network's classes, and a replicate's
            self.edges * _SECONDS_PER_EDGE + count * each,
            _REPLICATES_BASE_MB,
        )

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
    return Need(sum(need.megabytes for need in needs), sum(need.seconds for need in needs))
