"""What is counted. Light enough for the workflow to import while it plans."""

from collections.abc import Sequence
from dataclasses import dataclass

from motiflow.errors import MotiflowError
from motiflow.graph.order import LARGEST_BY_SHAPE
from motiflow.settings import Settings, setting

SIZES = {"least": 2, "most": LARGEST_BY_SHAPE, "metavar": "K"}


@dataclass(frozen=True, kw_only=True)
class Counting(Settings):
    sizes: Sequence[int] = setting(
        (3, 4),
        "The numbers of vertices of the motifs to count. With none, a network of a config gets "
        "only its searches, packs and trees.",
        flags=("--size",),
        **SIZES,
    )
    sample: float | None = setting(
        None,
        "Estimate the counts above size 4 from this share of the work, such as 0.01. They are "
        "then unbiased but not exact.",
        above=1e-15,
        most=1,
        metavar="SHARE",
    )
    census_parts: int = setting(
        1,
        "The number of jobs that share the census of one size. It changes no result.",
        least=1,
        most=10_000,
        flags=(),
        identifies=False,
    )
    ignore_estimate: bool = setting(
        False,
        "Start even if the work is expected to outgrow the memory, or to take over a year of CPU "
        "time. Otherwise that is refused.",
        identifies=False,
    )

    def check(self) -> None:
        if self.sample is not None and self.census_parts > 1:
            raise MotiflowError("A sampled census is not split. Remove `census_parts` or `sample`.")
