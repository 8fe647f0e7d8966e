"""How a study is counted and tested. Light enough for the workflow to import while it plans."""

from dataclasses import dataclass
from typing import Any

from motiflow.counting.settings import SIZES
from motiflow.errors import MotiflowError
from motiflow.settings import Column, Settings, declared, option, setting

SCORES = ("enrichment", "share")
_VARIABLES = ("group", "outcome", "survival")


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
    group: Column | None = setting(
        None,
        "The column with each sample's group. Without `group`, `outcome` or `survival`, a study "
        "finds the motifs that are enriched across the subjects.",
    )
    outcome: Column | None = setting(
        None, "In place of `group`: the column with a number, such as age."
    )
    survival: tuple[Column, ...] | None = setting(
        None,
        "In place of `group`: the column with each subject's time, and the one with 1 for an event "
        "and 0 for censoring.",
    )
    covariates: tuple[Column, ...] = setting(
        (), "Columns to adjust for, of numbers or of categories, such as age and batch."
    )
    strata: Column | None = setting(
        None, "The column of categories, such as sites, within which subjects are compared."
    )
    subject: Column | None = setting(
        None,
        "The column with each sample's patient, animal or site. Otherwise each is a subject.",
    )

    def check(self) -> None:
        given = [name for name in _VARIABLES if getattr(self, name) is not None]
        if len(given) > 1:
            raise MotiflowError(
                f"A study tests one variable, so give {option(given[0])} or {option(given[1])}. "
                f"To adjust for the other, name it under {option('covariates')}."
            )
        if self.survival is not None and len(self.survival) != 2:
            raise MotiflowError(f"{option('survival')} takes two columns: the time and the event.")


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
        "How many permutations of the subjects to draw. If there are no more, all are used.",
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
        "The shuffles behind each expected count where there are blocks or tiles, and the "
        "thinnings of each sample under `match_density`.",
        least=1,
        most=10**6,
    )
    seed: int = setting(1, "The same seed draws the same permutations, shuffles and thinnings.")
    match_density: bool = setting(
        False, "Thin every sample's edges at random to the mean degree of the sparsest."
    )
    fixed_labels: tuple[str, ...] = setting(
        (),
        "Labels that stay in place when the expected counts are taken. `unknown` always stays.",
        metavar="LABEL",
    )

    def check(self) -> None:
        self._store("sizes", tuple(sorted(set(self.sizes))))
        self._store("fixed_labels", tuple(sorted(set(self.fixed_labels))))

    @property
    def counting(self) -> dict[str, Any]:
        """The keywords of `count_sample`. The adjusted test needs each next smaller size too."""
        sizes = sorted({*self.sizes, *(size - 1 for size in self.sizes if size > 2)})
        # Left out where there are none, so that the counts of release 0.1 still fit.
        fixed = {"fixed_labels": list(self.fixed_labels)} if self.fixed_labels else {}
        return {"sizes": sizes, "replicates": self.replicates, "seed": self.seed, **fixed}
