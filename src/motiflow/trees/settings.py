"""What is asked of a search for trees, checked before any work starts."""

from collections.abc import Sequence
from dataclasses import dataclass

from motiflow.errors import MotiflowError
from motiflow.settings import REQUIRED, Settings, setting
from motiflow.wording import counted

START_SIZE = 4
EXACT_FLOATS = 2**53  # floats hold every whole number up to here


@dataclass(frozen=True, kw_only=True)
class _Trees(Settings):
    size: int = setting(
        REQUIRED,
        "The number of vertices, and so of different labels, in a tree.",
        least=2,
        metavar="K",
    )
    labels: Sequence[str] | None = setting(
        None, "The vertex labels that trees may use. Otherwise they may use all.", metavar="LABEL"
    )
    ignore_direction: bool = setting(
        False, "Read arcs as undirected edges. Without this a directed network is refused."
    )

    def check(self) -> None:
        if self.labels is None:
            return
        if len(set(self.labels)) < len(self.labels):
            raise MotiflowError(
                f"{max(self.labels, key=self.labels.count)!r} is given twice, but a colourful tree "
                "has each label once. Use `search` for patterns with a repeated label."
            )
        self._store("labels", tuple(self.labels))
        self._check_enough_labels(len(self.labels))

    def _check_enough_labels(self, chosen: int) -> None:
        if chosen < self.size:
            raise MotiflowError(
                f"A colourful tree of size {self.size} needs {self.size} different labels, and "
                f"{chosen} are chosen. Give a list of more labels, or a smaller size."
            )


@dataclass(frozen=True, kw_only=True)
class TreeSettings(_Trees):
    start_size: int | None = setting(
        None,
        "The size at which every tree is tried; larger trees grow from those kept. Otherwise it "
        f"is {START_SIZE}, or `size` if that is smaller.",
        least=2,
    )
    top_labels: int | None = setting(
        None, "Use this many of the most frequent vertex labels, in place of `labels`.", least=2
    )
    min_count: int = setting(
        10, "The fewest occurrences of a kept tree.", least=1, most=EXACT_FLOATS
    )
    min_score: float = setting(0.999, "The lowest score of a kept tree.", least=0, most=1)
    max_trees: int | None = setting(
        None, "Keep only this many of the best trees at each size.", least=1
    )
    all_sizes: bool = setting(False, "Give the trees of the smaller sizes too.")

    def check(self) -> None:
        if self.first_size > self.size:
            raise MotiflowError(
                f"start_size {self.start_size} is above size {self.size}. Trees only grow: "
                "lower start_size."
            )
        if self.top_labels is not None:
            if self.labels is not None:
                raise MotiflowError("Give labels or top_labels, not both.")
            self._check_enough_labels(self.top_labels)
        super().check()

    @property
    def first_size(self) -> int:
        return self.start_size or min(START_SIZE, self.size)


@dataclass(frozen=True, kw_only=True)
class CommonTreeSettings(_Trees):
    budget: int = setting(
        1_000_000,
        "The most trees, of this size and smaller, that the search visits. If it needs more, it "
        "warns that the list is not complete.",
        least=1,
    )


def incomplete_warning(budget: int) -> str:
    return (
        f"The list is not complete: the search stopped at its budget of {counted(budget, 'tree')}. "
        "Raise budget (--budget), choose fewer labels, or lower the size."
    )
