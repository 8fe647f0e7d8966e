"""How embeddings are to be packed, checked before any work starts."""

from dataclasses import dataclass

from motiflow.errors import MotiflowError
from motiflow.settings import REQUIRED, Settings, setting

OVERLAPS = ("edge", "vertex")
METHODS = ("best", "promote", "binary", "threshold", "sampling")


@dataclass(frozen=True, kw_only=True)
class PackedPattern(Settings):
    pattern: str = setting(
        REQUIRED, "A motif id, a common name or a small file.", filled=True, metavar="P"
    )


@dataclass(frozen=True, kw_only=True)
class PackSettings(Settings):
    overlap: str = setting(
        "edge",
        "What two chosen embeddings may not share: an `edge` (F2) or a `vertex` (F3).",
        choices=OVERLAPS,
    )
    method: str = setting(
        "best",
        "`promote` is the greedy selection of ProMotE, and `best` improves on it. `binary`, "
        "`threshold` and `sampling` are that paper's baselines, which take as certain all edges, "
        "those above the threshold, or those of one random draw.",
        choices=METHODS,
    )
    seed: int = setting(1, "The seed of the methods `best` and `sampling`, and of the draws.")
    threshold: float = setting(
        0.2,
        "The method `threshold` keeps the edges whose probability is above this.",
        least=0,
        most=1,
    )
    max_embeddings: int = setting(
        10_000_000,
        "Refuse a pattern with more embeddings than this, since all are held in memory.",
        least=1,
        most=10**9,
    )
    draws: int = setting(
        0,
        "Also draw this many networks, at least 2, and pack each as well as possible. The summary "
        "then holds `expected_maximum`, the mean size of those packings, with its standard error "
        "and an upper bound (ProMotE's Definition 2).",
        most=10**7,
    )

    def check(self) -> None:
        if self.draws == 1:
            raise MotiflowError("draws is 1, which gives no standard error. Give 2 or more.")
