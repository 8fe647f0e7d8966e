"""A paragraph for a paper's methods, from what a study really did."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from motiflow.graph.network import Network
from motiflow.report.methods import listed, reading_sentences, with_references
from motiflow.samples.census import has_formula
from motiflow.samples.comparison import SEPARATING, Study
from motiflow.samples.density import sparsest
from motiflow.samples.settings import StudySettings
from motiflow.samples.table import LEAST_EXCESS, LEAST_EXPECTED
from motiflow.version import __version__
from motiflow.wording import counted, number

_REFERENCES = {
    "Cox 1972": "Cox DR (1972). Regression models and life-tables. Journal of the Royal "
    "Statistical Society B 34, 187-220.",
    "Freedman and Lane 1983": "Freedman D, Lane D (1983). A nonstochastic interpretation of "
    "reported significance levels. Journal of Business and Economic Statistics 1, 292-298.",
}


class Reading(NamedTuple):
    """What the paragraph needs of one sample's network."""

    notes: list[str]
    is_shuffled: bool  # for want of a formula

    @classmethod
    def of(cls, network: Network, settings: StudySettings) -> Reading:
        return cls(reading_sentences(network), not has_formula(network, settings.fixed_labels))


def study_methods(study: Study, readings: Sequence[Reading]) -> str:
    notes, shuffled = zip(*readings, strict=True)
    sentences = [*_data(study), *_reading(notes), *_scores(study, any(shuffled)), *_tests(study)]
    return with_references(" ".join(sentences), _REFERENCES)


def _data(study: Study) -> Iterator[str]:
    design, makeups = study.design, study.makeups
    who = counted(len(design.subjects), "subject")
    if design.groups:
        sizes = Counter(unit.group for unit in design.units)
        who += f" ({', '.join(f'{sizes[group]:,} {group}' for group in design.groups)})"
    elif design.kind == "survival":
        who += f" ({counted(design.event_count, 'event')})"
    points = "cells" if makeups[0].from_points else "vertices"
    labels = len(study.table.alphabet.vertex_labels)
    yield (
        f"We analysed {counted(len(makeups), 'sample')} from {who}, with "
        f"{sum(each.vertices for each in makeups):,} {points}"
        f"{f' of {labels:,} types' if labels > 1 else ''} and "
        f"{sum(each.edges for each in makeups):,} "
        f"{'directed' if study.table.alphabet.directed else 'undirected'} edges."
    )
    yield from (doubt for doubt in study.doubts if doubt.startswith("Left out"))


def _reading(notes: Sequence[Sequence[str]]) -> Iterator[str]:
    """What was done to every sample alike, and each step of cleaning summed over them."""
    times = Counter(note for own in notes for note in dict.fromkeys(own))
    cleaned: Counter[str] = Counter()
    for note, samples in times.items():
        if step := re.fullmatch(r"(.*): ([0-9,]+)\.", note):
            cleaned[step[1]] += samples * int(step[2].replace(",", ""))
        elif samples == len(notes):
            yield note
    yield from (f"{step}: {total:,} in all." for step, total in cleaned.items())


def _scores(study: Study, shuffled: bool) -> Iterator[str]:
    settings = study.settings
    yield (
        f"With motiflow {__version__} we counted each sample's connected induced subgraphs of "
        f"{listed(map(str, settings.sizes))} vertices exactly, in classes by shape and labels."
    )
    if settings.match_density:
        yield (
            f"To match densities, each sample's edges were thinned at random {settings.replicates} "
            f"times to the mean degree of the sparsest, {number(sparsest(study.makeups))}. Scores "
            "and test statistics were averaged over the thinnings, and each permutation used one."
        )
    if settings.score == "share":
        yield "A class's score in a sample was its share of the subgraphs of its size."
    else:
        mean = "exact mean count over all shuffles of the sample's vertex labels"
        if shuffled:
            staying = {*settings.fixed_labels, "unknown"} & {*study.table.alphabet.vertex_labels}
            kept = f"left {listed(sorted(staying))} in place and " if staying else ""
            mean = (
                f"mean count over {settings.replicates} shuffles of the sample's vertex labels, "
                f"which {kept}kept labels within any blocks or tiles"
            )
        yield (
            "A class's score in a sample was log2((count + 1) / (expected + 1)), where expected is "
            f"the {mean}. A sample had a score if it expected {LEAST_EXPECTED} occurrences, or if "
            f"the enrichment of all samples together would add {LEAST_EXCESS} to what it expected."
        )
    if len(study.design.units) < len(study.design.samples):
        yield "The scores of a subject's like samples were averaged."


def _tests(study: Study) -> Iterator[str]:
    design, settings = study.design, study.settings
    if not study.has_enough_subjects:
        yield "There were too few subjects for any test, so the scores are descriptive."
        return
    half = "as many subjects as half the smallest group" if design.groups else "half the subjects"
    yield (
        f"Of {counted(len(study.table.classes), 'class', 'classes')}, we tested the "
        f"{len(study.comparison):,} that occurred and had a score in {half}."
    )
    yield from _plain_test(study)
    if design.is_paired.any():
        yield "A subject that was measured under several conditions was compared with itself."
    how = "all " if study.is_exact else "the observed and random "
    yield (
        f"P-values and the false discovery rate, pooled over classes and sizes, came from {how}"
        f"permutations, {study.permutations:,} in all (seed {settings.seed}). A finding had a rate "
        f"of at most {number(100 * settings.fdr)}%."
    )
    density = "" if settings.match_density else ", the log mean degree,"
    yield (
        "An adjusted test, by regression with permuted residuals (Freedman and Lane 1983), added "
        f"as covariates the summed log shares of the class's labels{density} and the summed scores "
        "of its parts of the next smaller size. A finding survived if it passed that test at the "
        "same rate and in the same direction. Where one of those predicted over "
        f"{SEPARATING:.0%} of the variable's variance, we took the two to be inseparable."
    )


def _plain_test(study: Study) -> Iterator[str]:
    design, terms = study.design, study.design.terms
    if design.is_ranked:
        test = "rank-sum" if len(design.groups) == 2 else "Kruskal-Wallis"
        test = "signed-rank" if design.is_paired.all() else test
        yield f"Groups were compared by a two-sided {test} test, permuting the subjects' groups."
        return
    given = [
        f"{name} ({'categorical' if isinstance(value, str) else 'linear'})"
        for name, value in zip(terms.covariates, design.samples[0].covariates, strict=True)
    ]
    if design.kind == "enriched":
        given += [f"{terms.strata} (categorical)"] if terms.strata else []
        at = f", at the mean of {listed(given)}" if given else ""
        yield f"We tested whether the mean score exceeds 0{at}, by flipping the subjects' signs."
        return
    variable = terms.variable[0]
    if design.kind == "survival":
        variable = (
            f"the martingale residuals of a Cox model (Cox 1972; Breslow's ties) of {variable} and "
            f"{terms.variable[1]}{' on the covariates' if given else ''}"
        )
    adjusted = f", adjusting for {listed(given)}" if given else ""
    within = f" within levels of {terms.strata}" if terms.strata else ""
    yield (
        f"Scores were regressed on {variable}{adjusted}, in a two-sided test that permutes the "
        f"residuals of the model without that variable{within} (Freedman and Lane 1983)."
    )
    if design.kind == "survival":
        yield "Hazard ratios are those of the same Cox model with the score added."
