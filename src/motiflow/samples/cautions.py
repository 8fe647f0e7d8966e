"""What a reader should know of a study's design before trusting its statistics."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtrc

from motiflow.samples.design import Design
from motiflow.samples.regression import Regression
from motiflow.settings import option
from motiflow.wording import counted, number

if TYPE_CHECKING:
    from motiflow.samples.comparison import Study

_MOSTLY = 0.8  # of the variable's variance, predicted by one covariate
_FEW_EVENTS = 10
_DENSER, _DENSITY_P = 1.2, 0.05
_ENOUGH = {
    "group": "two groups of four subjects, or six pairs",
    "outcome": "five subjects",
    "survival": "five subjects",
    "enriched": "five subjects",
}


def cautions(study: "Study") -> Iterator[str]:
    yield from _of_power(study)
    yield from _of_design(study.design)
    yield from _of_density(study)
    for size in study.settings.sizes:
        empty = ~study.table.counts.any(axis=1, where=study.table.sizes == size)
        if empty.any():
            yield (
                f"There is no connected subgraph of size {size} in "
                f"{counted(int(empty.sum()), 'sample')}, such as "
                f"{study.table.samples[empty.argmax()]!r}. Such a sample has no scores."
            )


def _of_power(study: "Study") -> Iterator[str]:
    design, level = study.design, study.settings.fdr
    clearest = "groups that do not overlap at all give" if design.groups else "the clearest gives"
    if not study.has_enough_subjects:
        yield (
            f"There are too few subjects for any finding: {clearest} a p-value of "
            f"{number(design.least_p)}, above the false discovery rate of {number(level)}. The "
            f"scores still describe these samples. At 0.05, it takes {_ENOUGH[design.kind]}."
        )
    elif design.least_p * len(study.comparison) > level and not study.finding_count:
        yield (
            f"There are too few subjects to single out one class among the "
            f"{len(study.comparison):,} tested, however clear it is. Add subjects, or test fewer "
            "classes: a smaller size, or fewer labels."
        )
    if 1 / study.permutations > level and not study.is_exact:
        yield (
            f"{counted(study.settings.permutations, 'permutation')} cannot give a p-value of "
            f"{number(level)}. Raise {option('permutations')}."
        )


def _of_design(design: Design) -> Iterator[str]:
    sizes = np.bincount(design.assignment)
    if design.groups and sizes.min() == 1 and sizes.max() > 1:
        name = design.groups[sizes.argmin()]
        yield f"The group {name!r} has one subject. Check how it is spelled."
    if design.kind == "survival" and (events := design.event_count) < _FEW_EVENTS:
        yield f"Only {counted(events, 'subject')} had an event, so little can be found."
    idle = [rows for rows in design.strata if len(set(design.assignment[rows].tolist())) == 1]
    if idle and design.kind != "enriched":
        units = [design.units[row] for row in np.concatenate(idle)]
        subjects = counted(len({unit.subject for unit in units}), "subject")
        if design.terms.strata:
            yield (
                f"Within {design.terms.strata!r}, {subjects} can be compared with nobody, as in "
                f"{units[0].stratum!r}, and so cannot add to the tests."
            )
        else:
            what = f"in {units[0].group!r}" if design.groups else f"at {number(units[0].values[0])}"
            yield (
                f"The other subjects are paired, so the {subjects} with samples only {what} "
                "cannot add to the tests."
            )
    for name, share in design.overlaps().items():
        if share > _MOSTLY:
            yield (
                f"The covariate {name!r} predicts {share:.0%} of the variance in "
                f"{design.terms.variable[0]!r}. The two can hardly be told apart, so finding "
                "nothing says little."
            )


def _of_density(study: "Study") -> Iterator[str]:
    design, nuisances = study.design, study.nuisances
    if nuisances is None or study.settings.match_density or design.kind == "enriched":
        return
    fit = Regression(design, nuisances.log_degrees[:, None])
    fitted = (fit.slopes()[:, None] @ fit.variable)[0, 0]
    if design.groups:
        levels = design.group_means(design.unit_means(nuisances.degrees[:, None]))[:, 0]
        low, high = (f"{number(levels[c], 2)} in {design.groups[c]!r}" for c in _ends(levels))
        what = f"The groups differ in density: the mean degree is {low} and {high}."
        fitted = np.log2(np.maximum(levels, 1))
    else:
        low, high = (number(nuisances.degrees[row], 2) for row in _ends(nuisances.degrees))
        title = design.terms.variable[0]
        what = f"Density goes with {title!r}: the mean degree ranges from {low} to {high}."
    is_sure = chdtrc(fit.contrasts[0], fit.own[0]) < _DENSITY_P or not study.has_enough_subjects
    if is_sure and np.ptp(fitted) >= np.log2(_DENSER):
        yield (
            f"{what} That alone can make classes differ. {option('match_density')} thins every "
            "sample to one density."
        )


def _ends(values: np.ndarray) -> tuple[int, int]:
    return int(values.argmin()), int(values.argmax())
