"""The choice of a null model. Light enough for the workflow to import while it plans."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from motiflow.errors import MotiflowError
from motiflow.settings import Settings, setting

if TYPE_CHECKING:
    from motiflow.graph.network import Network

SWAPPING_MODELS = ("label_pairs", "labelled_degree", "degree")
MODELS = (*SWAPPING_MODELS, "label_shuffle", "erdos_renyi")


class _Unchosen(str):
    """A default that reads as its text, and can still be told from a choice of the same text."""


DEFAULT_MODEL: str = _Unchosen("label_pairs")


def model_for(network: "Network", model: str | None) -> str:
    """The model that was chosen, or else the one that suits the network.

    Rewiring a network of points would link points that lie far apart, so its labels are shuffled.
    """
    if model is not None and not isinstance(model, _Unchosen):
        return model
    return NullModel.model if network.positions is None else "label_shuffle"


def check_analytic(induced: bool) -> None:
    if induced:
        raise MotiflowError(
            "Analytic p-values are for non-induced counts. Set `induced` to false (--non-induced)."
        )


@dataclass(frozen=True)
class NullModel(Settings):
    """Every setting that the statistics depend on."""

    model: str = setting(
        "label_pairs",
        "What the random networks keep. `degree` keeps each vertex's degrees; `label_pairs` also "
        "the number of edges for each pair of labels; `labelled_degree` also each vertex's degree "
        "towards each label; `erdos_renyi` only the number of edges of each kind. `label_shuffle` "
        "keeps every edge and permutes the vertex labels, and is the default for points.",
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

    @property
    def makes_swaps(self) -> bool:
        return self.model in SWAPPING_MODELS

    @classmethod
    def of_run(cls, stored: Mapping[str, Any]) -> "NullModel":
        """From the parameters that a run stored. One in format 1 had no label test."""
        return cls.of({"label_test": False, **stored})
