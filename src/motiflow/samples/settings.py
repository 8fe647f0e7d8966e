"""How a study is counted and tested. Light enough for the workflow to import while it plans."""

from dataclasses import dataclass

from motiflow.counting.settings import SIZES
from motiflow.settings import REQUIRED, Column, Settings, declared, setting

SCORES = ("enrichment", "share")


@dataclass(frozen=True, kw_only=True)
class SheetSettings(Settings):
    """Where the samples are, and who is in which group."""

    samples: str | None = setting(
        None,
        "The sample sheet. Its first column names the samples, and its columns `edges` and `nodes` "
        "may name their files. Without a sheet, its other columns are those of the table that is "
        "split.",
        filled=True,
        metavar="FILE",
    )
    group: Column = setting(REQUIRED, "The column with each sample's group.")
    subject: Column | None = setting(
        None,
        "The column with each sample's patient, animal or site. Otherwise each is a subject.",
    )


SHEET_KEYS = tuple(declared(SheetSettings))


@dataclass(frozen=True, kw_only=True)
class StudySettings(Settings):
    sizes: tuple[int, ...] = setting(
        (3,),
        "The numbers of vertices of the motifs to count.",
        filled=True,
        flags=("--size",),
        **SIZES,
    )
    score: str = setting(
        "enrichment",
        "What is compared. `enrichment` is a motif's count over its count with shuffled labels, "
        "which takes the sample's mix of labels out. `share` is its part of the sample's census.",
        choices=SCORES,
        identifies=False,
    )
    permutations: int = setting(
        10_000,
        "How many assignments of subjects to groups to draw. If there are no more, all are used.",
        least=1,
        most=10**6,
        identifies=False,
    )
    fdr: float = setting(
        0.05,
        "The false discovery rate at which findings are reported.",
        least=0,
        most=1,
        identifies=False,
    )
    replicates: int = setting(
        20,
        "The shuffles behind each expected count, where there are blocks or tiles. Otherwise the "
        "expected count is exact.",
        least=1,
        most=10**6,
    )
    seed: int = setting(1, "The same seed draws the same permutations and shuffles.")

    def check(self) -> None:
        self._store("sizes", tuple(sorted(set(self.sizes))))
