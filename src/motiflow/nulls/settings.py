"""The null models and the tests, by name and settings. Light enough for the workflow's planning."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from motiflow.errors import MotiflowError, unknown
from motiflow.settings import Settings, declared, option, setting

# What each model keeps, in words for help and reports.
KEEPS = {
    "label_pairs": "the degree of every vertex, by direction and edge label, and the number of "
    "edges between each two vertex labels",
    "labelled_degree": "the degree of every vertex towards each vertex label, by direction and "
    "edge label",
    "degree": "the degree of every vertex, by direction and edge label",
    "label_shuffle": "every edge; only the vertex labels are shuffled",
    "erdos_renyi": "only the number of links of each type",
    "distance": "the degree of every vertex, the number of edges between each two vertex labels, "
    "and about the number of edges of each length",
}
MODELS = tuple(KEEPS)
SWAPPING_MODELS = ("label_pairs", "labelled_degree", "degree", "distance")

REPLICATES, SHUFFLES = "replicates", "shuffles"
SAME_PAIRS, SAME_TRIPLES = "same_pairs", "same_triples"  # the draws of the parts test


class Test(NamedTuple):
    """A comparison with another kind of random network than the model's replicates.

    Entries that serve different sizes may share their columns.
    """

    kind: str  # names its sampler, and its draws in batch files
    switch: str  # the setting that asks for it
    prefix: str  # of its columns
    statistics: tuple[str, ...] = ("mean", "sd", "z", "p", "fdr")
    verdict: str | None = None  # a column that says whether a count passes it


TESTS = [
    Test(
        SHUFFLES, "label_test", "shuffle_", ("mean", "sd", "z", "p", "p_family", "fdr", "fdr_under")
    ),
    Test(SAME_PAIRS, "parts_test", "parts_", verdict="beyond_parts"),
    Test(SAME_TRIPLES, "parts_test", "parts_", verdict="beyond_parts"),
]

# Rounded from the runs in docs/benchmarks.md.
_SECONDS_PER_SWAP = 0.1e-6
_SECONDS_PER_EDGE_DRAWN = 0.4e-6


class _Unchosen(str):
    """A default that reads as its text, and can still be told from a choice of the same text."""


DEFAULT_MODEL: str = _Unchosen("label_pairs")


def seconds_to_draw(edges: int, swaps_per_edge: int) -> float:
    return edges * (_SECONDS_PER_EDGE_DRAWN + swaps_per_edge * _SECONDS_PER_SWAP)


def check_fixed_labels(fixed_labels: Collection[str], known: Collection[str]) -> None:
    for label in fixed_labels:
        if label not in known and label != "unknown":
            raise MotiflowError(f"{option('fixed_labels')}: {unknown('label', label, known)}")


def check_analytic(induced: bool) -> None:
    if induced:
        raise MotiflowError(
            "Analytic p-values are for non-induced counts. Set `induced` to false (--non-induced)."
        )


@dataclass(frozen=True)
class NullModel(Settings):
    """Every setting that the statistics depend on."""

    model: str | None = setting(
        None,
        "What the random networks keep: `label_pairs` by default, `label_shuffle` for points, and "
        "`distance` for given edges whose vertices have positions. "
        + " ".join(f"`{model}` keeps {kept}." for model, kept in KEEPS.items()),
        choices=MODELS,
    )
    # The upper ends keep the numbers of replicates and of swaps inside the integers that hold them.
    replicates: int = setting(
        100,
        "The number r of random networks of each kind. No p-value can be below 1 / (r + 1), so use "
        "1,000 for a publication.",
        least=1,
        most=10**9,
        metavar="R",
        identifies=False,
    )
    swaps_per_edge: int = setting(
        10, "The swaps that rewiring tries for each edge.", least=1, most=10**6
    )
    seed: int = setting(1, "The same seed draws the same random networks.")
    absent_classes: bool = setting(
        False,
        "Also list the classes that only random networks have, in absent.parquet.",
        identifies=False,
    )
    label_test: bool = setting(
        True,
        "Also compare with as many copies of the network whose labels are shuffled. That doubles "
        "the time, and tells a motif of the labels from one of the shape alone.",
        identifies=False,
    )
    fdr: float = setting(
        0.05,
        "The false discovery rate at which the column `finding` is decided.",
        least=0,
        most=1,
        identifies=False,
    )
    fixed_labels: Sequence[str] = setting(
        (),
        "Labels that shuffles leave in place, such as that of a tumour's nests. `unknown` always "
        "stays.",
        metavar="LABEL",
    )
    keep_mutual: bool = setting(
        True,
        "Keep the number of mutual pairs of a directed network. To test that number itself, turn "
        "this off, with the model `erdos_renyi` or `degree`.",
    )
    parts_test: bool | None = setting(
        None,
        "Also compare with random networks that keep the counts of smaller subgraphs, for the "
        "column `beyond_parts`. If unset, it is on where it needs up to about five CPU minutes.",
        identifies=False,
    )

    def check(self) -> None:
        self._store("fixed_labels", sorted(set(self.fixed_labels)))
        if isinstance(self.model, _Unchosen):
            self._store("model", None)
        if not self.keep_mutual and self.model not in ("erdos_renyi", "degree"):
            raise MotiflowError(
                "Only erdos_renyi and degree can let mutual pairs vary. Set `model` (--model) to "
                "one of them, or leave `keep_mutual` (--no-keep-mutual) as it is."
            )

    @property
    def identity(self) -> dict[str, Any]:
        """The settings that a stored random network depends on: all that do not deny it."""
        return {n: getattr(self, n) for n, each in declared(NullModel).items() if each.identifies}

    @classmethod
    def of_run(cls, stored: Mapping[str, Any]) -> NullModel:
        """From the parameters that a run stored. A test that it does not name is newer than it."""
        return cls.of({**{test.switch: False for test in TESTS}, **stored})
