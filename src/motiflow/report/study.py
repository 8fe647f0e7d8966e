"""What a study found, in words: for its page, its figures, a notebook and a terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.pattern import Pattern
from motiflow.graph.shape_names import common_name, triad_code
from motiflow.report.methods import listed
from motiflow.report.palette import Palette, visible
from motiflow.report.wording import Row, title
from motiflow.samples.comparison import Study
from motiflow.samples.design import Design
from motiflow.wording import counted, number

SCORE_NAMES = {"enrichment": "times chance", "share": "% of the subgraphs"}
_NUISANCES = {
    "abundance": "how common the labels are",
    "density": "the samples' density",
    "parts": "the smaller parts",
}
_MOST_SIDE_BY_SIDE = 8
_BOUNDLESS = 20  # a log hazard ratio beyond this is a fit that did not end


class Tracked(NamedTuple):
    """The one measure that best stands for a finding's nuisance."""

    name: str
    kind: str  # "share", "degree", or "score"
    values: Floats  # of each sample


class Choice(NamedTuple):
    sample: int
    why: str


def can_be_tested(study: Study) -> bool:
    return study.has_enough_subjects and len(study.comparison) > 0


def headline(study: Study) -> str:
    design, found = study.design, study.finding_count
    if not can_be_tested(study):
        if design.groups:
            return f"The difference {_relation(design)} cannot be tested"
        asked = "Enrichment" if design.kind == "enriched" else "A relation"
        return f"{asked} {_relation(design)} cannot be tested"
    if study.survives.any() or not found:
        return _claim(design, int(study.survives.sum()))
    claim, separated = _claim(design, found), study.is_finding & study.column("separated")
    if 2 * separated.sum() > found:
        nuisance = _NUISANCES[Counter(study.column("tracks")[separated]).most_common(1)[0][0]]
        return f"{claim}, but that cannot be told apart from {nuisance}"
    if np.isnan(study.column("adjusted_fdr")[study.is_finding]).all():
        return f"{claim}, but there are too few subjects to adjust for abundance, density or parts"
    fails = "none survives" if found > 1 else "it does not survive"
    return f"{claim}, but {fails} adjusting for abundance, density and parts"


def overview(study: Study) -> str:
    """What becomes of the findings under the adjusted test."""
    kept, others = int(study.survives.sum()), study.is_finding & ~study.survives
    if not can_be_tested(study):
        if not len(study.comparison):
            return "No class is common enough in enough subjects."
        return "There are too few subjects. The scores describe these samples, and show no more."
    sentences = []
    if kept:
        subject = "It survives" if kept == 1 else "They survive"
        sentences.append(f"{subject} adjusting for abundance, density and parts.")
    if others.any():
        columns = (study.column(name)[others] for name in ("tracks", "separated", "adjusted_fdr"))
        fates = Counter(map(_fate, *columns, strict=True)).most_common()
        told = [f"{times:,} {fate[times > 1]}" for fate, times in fates]
        which, is_plural = counted(int(others.sum()), "more finding"), int(others.sum() > 1)
        if len(fates) > 1:
            sentences.append(f"Of {which if kept else 'these'}, {listed(told)}.")
        elif kept or fates[0][0][0].startswith("follows"):  # the headline has the other fates
            sentences.append(
                f"{which if kept else ('It', 'They')[is_plural]} {fates[0][0][is_plural]}."
            )
    return " ".join(sentences)


def explanation(study: Study) -> str:
    design, settings = study.design, study.settings
    score = {
        "enrichment": "its count over the count that shuffled labels would give, on a log scale",
        "share": "its share of the sample's subgraphs of that size",
    }[settings.score]
    thinned = ", once all are thinned to one density" if settings.match_density else ""
    text = (
        f"In {counted(len(design.samples), 'sample')} from "
        f"{counted(len(design.subjects), 'subject')}, a class's score is {score}{thinned}."
    )
    if not study.has_enough_subjects:
        return text
    terms = [f"adjusted for {listed(design.terms.covariates)}"] if design.terms.covariates else []
    if design.terms.strata:
        terms.append(f"stratified by {design.terms.strata}")
    if design.is_paired.any():
        terms.append("within each subject that was measured more than once")
    return (
        f"{text} Of {counted(len(study.table.classes), 'class', 'classes')} that occur, "
        f"{len(study.comparison):,} were common enough to test{', '.join(['', *terms])}, at a "
        f"false discovery rate of {number(settings.fdr)}."
    )


def summary_text(study: Study, most: int = 5) -> str:
    lines = [f"{headline(study)}. {overview(study)}".strip()]
    if not study.has_enough_subjects and len(study.comparison):
        headings, rows = side_by_side(study, described(study, strongest(study, most)))
        lines.append(f"Each score, as {SCORE_NAMES[study.settings.score]}:")
        for name, *values in rows:
            pairs = list(zip(headings[1:], values, strict=True))[:_MOST_SIDE_BY_SIDE]
            lines.append(f"  {name}: {', '.join(f'{value} in {unit}' for unit, value in pairs)}")
    elif study.finding_count:
        for row in described(study, strongest(study, most)):
            rate, said = number(row["fdr"], 2), row["sentence"][0].lower() + row["sentence"][1:-1]
            lines.append(f"  {row['title']}: {said} (fdr {rate}). {row['verdict']}")
    return "\n".join(lines)


def side_by_side(study: Study, rows: list[Row]) -> tuple[list[str], list[list[str]]]:
    """Headings, and for each class the score of each sample."""
    scores = study.scores(np.array([row["column"] for row in rows], np.int64)).T
    order = sample_order(study.design)
    cells = [[number(readable(study, each), 2) for each in own[order]] for own in scores]
    headings = ["motif", *(sample_title(study.design, sample) for sample in order)]
    return headings, [[row["title"], *own] for row, own in zip(rows, cells, strict=True)]


def strongest(study: Study, most: int) -> Int64s:
    """Rows of the comparison: the findings, survivors first, or else the nearest misses.

    The sizes take turns, since the largest has by far the most classes.
    """
    rows = np.arange(study.finding_count or len(study.comparison))
    sizes, survives = study.column("size")[rows], study.survives[rows]
    turn = np.zeros(len(rows), np.int64)
    for size, fate in set(zip(sizes.tolist(), survives.tolist(), strict=True)):
        alike = (sizes == size) & (survives == fate)
        turn[alike] = np.arange(np.count_nonzero(alike))
    return np.lexsort([turn, ~survives])[:most]


def described(study: Study, rows: Int64s) -> list[Row]:
    """Each row with its `title`, `sentence` and `verdict`, and its `column` and `scores`."""
    found: list[Row] = study.comparison.take(rows).to_pylist()
    columns = study.columns[rows]
    scores, tracked = study.scores(columns).T, _tracked(study, found, columns)
    for place, row in enumerate(found):
        row |= {"column": int(columns[place]), "scores": scores[place], "tracked": tracked[place]}
        row |= {"differs": bool(study.is_finding[rows[place]])}
        row |= {"survives": bool(study.survives[rows[place]])} | _named(row)
        row |= {"sentence": _sentence(study, row), "verdict": _verdict(study, row)}
    times = Counter(row["title"] for row in found)
    return [row | {"title": _spelled(row)} if times[row["title"]] > 1 else row for row in found]


def typical_samples(study: Study, scores: Floats, among: Bools | None = None) -> list[Choice]:
    """The sample with the median score in each group or half, so that none is hand-picked."""
    design, chosen = study.design, []
    sides = _halves(design, scores)
    if design.groups:
        groups = np.array([sample.group for sample in design.samples])
        sides = {f"in {visible(group)}": groups == group for group in design.groups}
    for where, members in sides.items():
        rows = np.flatnonzero(members if among is None else members & among)
        scored = rows[~np.isnan(scores[rows])]
        if len(scored) > 1:
            middle = scored[np.argsort(scores[scored], kind="stable")[len(scored) // 2]]
            chosen.append(
                Choice(int(middle), f"as the median of the {len(scored):,} scores {where}")
            )
        elif len(rows):
            why = "for the only score" if len(scored) else "as the first, for none has a score"
            chosen.append(Choice(int([*scored, *rows][0]), f"{why} {where}"))
    return chosen


def directions(design: Design) -> list[str]:
    """The ways in which a class can go with the variable."""
    if design.kind == "outcome":
        return [f"{way} with {visible(design.terms.variable[0])}" for way in ("rises", "falls")]
    if design.kind == "survival":
        return ["earlier events", "later events"]
    return [f"higher in {visible(group)}" for group in design.groups]


def direction(study: Study, row: Row) -> int:
    groups = study.design.groups
    return groups.index(row["higher_in"]) if groups else int(row["effect"] < 0)


def count_text(study: Study, sample: int, column: int) -> str:
    """A whole sample's count, and its ratio to chance."""
    count, expected = int(study.table.counts[sample, column]), study.table.expected[sample, column]
    ratio = f", {number(count / expected, 2)} times chance" if expected else ""
    return f"{counted(count, 'occurrence')} where {number(expected, 2)} are expected{ratio}"


def sample_title(design: Design, place: int) -> str:
    sample = design.samples[place]
    told = sample.group
    if sample.values:
        told = f"{design.terms.variable[0]} {number(sample.values[0])}"
    if design.kind == "survival":
        told += ", event" if sample.values[1] else ", censored"
    return visible(sample.name if told in ("", sample.name) else f"{sample.name} ({told})")


def sample_order(design: Design) -> list[int]:
    return np.argsort(design.assignment[design.unit_of], kind="stable").tolist()


def readable(study: Study, score: float) -> float:
    """A score in the units of `SCORE_NAMES`."""
    return float(2**score if study.settings.score == "enrichment" else 100 * score)


def fitted_line(study: Study, row: Row) -> tuple[Floats, Floats]:
    """The ends of an outcome's line, which passes through the mean of the scored subjects."""
    scored = ~np.isnan(study.design.centred(study.design.unit_means(row["scores"][:, None])))[:, 0]
    outcomes = study.design.values[scored if scored.any() else slice(None), 0]
    ends = np.array([outcomes.min(), outcomes.max()])
    return ends, row["mean"] + row["effect"] * (ends - outcomes.mean())


def high_scorers(design: Design, scores: Floats) -> tuple[Bools, Bools]:
    """The units above the median score, and the others that have one."""
    units = design.unit_means(scores[:, None])[:, 0]
    middle = np.nan if np.isnan(units).all() else np.nanmedian(units)
    return units > middle, units <= middle


def _relation(design: Design) -> str:
    groups = list(map(visible, design.groups))
    if groups:
        return f"between {listed(groups) if len(groups) == 2 else f'the {len(groups)} groups'}"
    if design.kind == "outcome":
        return f"with {visible(design.terms.variable[0])}"
    return "with survival" if design.kind == "survival" else "across the subjects"


def _claim(design: Design, count: int) -> str:
    verbs = {"group": ("differs", "differ"), "enriched": ("is enriched", "are enriched")}
    verb = verbs.get(design.kind, ("goes", "go"))[count > 1]
    return f"{counted(count, 'motif') if count else 'No motif'} {verb} {_relation(design)}"


def _fate(tracks: str | None, separated: bool, adjusted_fdr: float) -> tuple[str, str]:
    """In the singular and the plural."""
    if tracks and separated:
        return (f"cannot be told apart from {_NUISANCES[tracks]}",) * 2
    if tracks:
        return f"follows {_NUISANCES[tracks]}", f"follow {_NUISANCES[tracks]}"
    if np.isnan(adjusted_fdr):
        return "has too few subjects to adjust", "have too few subjects to adjust"
    return "is too weak to pass once adjusted", "are too weak to pass once adjusted"


def _halves(design: Design, scores: Floats) -> dict[str, Bools]:
    """The samples in two halves: by their outcome, or else by their subjects' scores."""
    if design.kind == "outcome":
        values, name = design.values[:, 0], visible(design.terms.variable[0])
        cut = min(np.median(values), np.unique(values)[-2])
        lower = values[design.unit_of] <= cut
        return {
            f"where {name} is up to {number(cut)}": lower,
            f"where {name} is over {number(cut)}": ~lower,
        }
    high, low = high_scorers(design, scores)
    if not high.any():
        return {"in the study": np.ones(len(scores), bool)}
    return {
        "in the high-scoring half": high[design.unit_of],
        "in the low-scoring half": low[design.unit_of],
    }


def _tracked(study: Study, rows: list[Row], columns: Int64s) -> list[Tracked | None]:
    """Of a class's labels or parts, the one that goes most closely with its score."""
    nuisances, design = study.nuisances, study.design
    found: list[Tracked | None] = [None] * len(rows)
    if nuisances is None:
        return found
    table, scores = nuisances.counted, study.scores(columns)
    points = "cells" if study.makeups[0].from_points else "vertices"
    labels, parts = nuisances.labels(columns), nuisances.parts(columns)
    for place, row in enumerate(rows):
        if row["tracks"] == "density":
            found[place] = Tracked("the mean degree", "degree", nuisances.degrees)
        elif row["tracks"] == "abundance":
            codes = np.unique(labels[place][labels[place] >= 0])
            code = codes[_closest(design, scores[:, place], nuisances.log_shares[:, codes])]
            name = f"the share of {visible(table.alphabet.vertex_labels[code])} {points}"
            found[place] = Tracked(name, "share", nuisances.shares[:, code])
        elif row["tracks"] == "parts":
            codes = np.unique(parts[place][parts[place] >= 0])
            values = np.mean([d.values(study.settings.score, codes) for d in table.draws], axis=0)
            closest = _closest(design, scores[:, place], values)
            part = table.classes.slice(codes[closest], 1).to_pylist()[0]
            found[place] = Tracked(f"its part {_named(part)['title']}", "score", values[:, closest])
    return found


def _closest(design: Design, scores: Floats, candidates: Floats) -> int:
    """The candidate that goes most with the variable, or without one with the scores."""
    scored = ~np.isnan(scores)
    own = candidates[scored] - candidates[scored].mean(axis=0)
    target = scores[:, None] if design.kind == "enriched" else design.variable[design.unit_of]
    basis = np.linalg.qr(target[scored] - target[scored].mean(axis=0))[0]
    return int(np.square(basis.T @ own).sum(axis=0).argmax())


def _verdict(study: Study, row: Row) -> str:
    if not row["differs"]:
        return "It is no finding: chance could give this." if study.has_enough_subjects else ""
    if row["survives"]:
        return f"It survives adjustment (adjusted fdr {number(row['adjusted_fdr'], 2)})."
    if not (tracked := row["tracked"]):
        rate = np.nan if row["adjusted_fdr"] is None else row["adjusted_fdr"]
        return f"It {_fate(None, False, rate)[0]}."
    design = study.design
    has_score = ~np.isnan(row["scores"])
    values = design.unit_means(np.where(has_score, tracked.values, np.nan)[:, None])[
        design.unit_of, 0
    ]
    sides = {"": has_score}
    if design.groups:
        groups = np.array([sample.group for sample in design.samples])
        sides = {side: groups == row[side] for side in ("higher_in", "lower_in")}
    elif design.kind != "enriched":
        sides = _halves(design, row["scores"])
    # Of each side, the median subject's.
    firsts = np.unique(design.unit_of, return_index=True)[1]
    levels = listed(
        _level(study, tracked.kind, np.nanmedian(values[firsts[members[firsts]]]))
        + ("" if design.groups or not where else f" {where}")
        for where, members in sides.items()
        if (members & has_score).any()
    )
    verb = "follows"
    if row["separated"]:
        verb = "cannot be told apart from"
    elif 2 * (row["adjusted_effect"] or 0) * row["effect"] > row["effect"] ** 2:
        verb = "partly follows"  # over half of the effect is left
    return f"It {verb} {tracked.name} ({levels})."


def _level(study: Study, kind: str, value: float) -> str:
    if kind == "degree":
        return number(value, 2)
    if kind == "share" or study.settings.score == "share":
        return f"{number(100 * value, 2)}%"
    return f"{number(2**value, 2)}\N{MULTIPLICATION SIGN} chance"


def _sentence(study: Study, row: Row) -> str:
    design, is_share = study.design, study.settings.score == "share"
    unit, again = ("% of the subgraphs", "%") if is_share else (" times as common as by chance", "")

    def level(score: float) -> str:
        value = readable(study, score)
        # Near chance, two digits would make unlike levels read alike.
        return f"{value:.2f}" if 0.95 <= value < 1.1 and not is_share else number(value, 2)

    if design.kind == "enriched":
        above = np.count_nonzero(design.unit_means(row["scores"][:, None]) > 0)
        subjects = counted(row["n"], "subject")
        return f"{level(row['mean'])}{unit}, and above chance in {above} of {subjects}."
    if design.kind == "outcome":
        (first, last), (start, end) = fitted_line(study, row)
        way, name = "Rises" if row["effect"] > 0 else "Falls", visible(design.terms.variable[0])
        return (
            f"{way} with {name}, from {level(start)}{unit} at {number(first)} to "
            f"{level(end)}{again} at {number(last)}."
        )
    if design.kind == "survival":
        step, effect = "each doubling of its ratio to chance", row["effect"]
        if is_share:
            step, effect = "each percentage point", effect / 100
        way = f"Higher scores go with {'earlier' if effect > 0 else 'later'} events"
        if abs(effect) > _BOUNDLESS:
            return f"{way}, too closely for a hazard ratio."
        return f"{way}: a hazard ratio of {number(np.exp(effect), 2)} for {step}."
    # Both groups' levels, since the higher may be no more than less avoided.
    higher, lower = visible(row["higher_in"]), visible(row["lower_in"])
    high, low = (row[f"mean_{row[side]}"] for side in ("higher_in", "lower_in"))
    if high <= low:  # as outliers or covariates may make it
        first = "Most samples rank" if design.is_ranked else "Among like subjects it is"
        return f"{first} higher in {higher} than in {lower}, but the mean is no higher."
    return f"{level(high)}{unit} in {higher}, against {level(low)}{again} in {lower}."


def _named(row: Row) -> Row:
    pattern = Pattern.from_id(row["motif"])
    names = {"shape_name": common_name(pattern), "triad_code": triad_code(pattern)}
    return names | {"title": _path_title(pattern) or title(row | names)}


def _spelled(row: Row) -> str:
    """Every edge by its ends, for classes whose titles would be the same."""
    pattern = Pattern.from_id(row["motif"])
    labels, mark = [visible(label or "") for label in pattern.labels], "\N{EN DASH}"
    names = [
        label if labels.count(label) == 1 and label else f"{label} {labels[:v].count(label) + 1}"
        for v, label in enumerate(labels)
    ]
    if pattern.directed:
        mark = "\N{RIGHTWARDS ARROW}"
    return ", ".join(
        f"{names[source]}{mark}{names[target]}" + (f" ({visible(label)})" if label else "")
        for source, target, label in pattern.edges
    )


def _path_title(pattern: Pattern) -> str | None:
    """A plain path can be spelled out, which says who is in the middle."""
    ends = Counter(end for edge in pattern.edges for end in edge[:2])
    is_path = len(pattern.edges) == pattern.size - 1 and max(ends.values()) <= 2
    is_plain = not pattern.directed and not any(edge.label for edge in pattern.edges)
    if not (is_path and is_plain and all(pattern.labels)):
        return None
    order = [min(ends, key=ends.__getitem__)]
    while len(order) < pattern.size:
        order += {end for edge in pattern.edges if order[-1] in edge[:2] for end in edge[:2]} - {
            *order
        }
    return " \N{EN DASH} ".join(visible(pattern.labels[vertex] or "") for vertex in order)


def joint_palette(palettes: Iterable[Palette]) -> Palette:
    """Labels that come early in many samples take the first colours."""
    vertex: dict[str, float] = defaultdict(float)
    edge: dict[str, float] = defaultdict(float)
    sets = LabelSets({}, {})
    rows: dict[str, int] = {}
    for palette in palettes:
        for weights, labels in ((vertex, palette.vertex_labels), (edge, palette.edge_labels)):
            for place, label in enumerate(labels, 1):
                weights[label] += 1 / place
        if own := palette.label_sets:
            sets = replace(
                sets, parts={**sets.parts, **own.parts}, loops={**sets.loops, **own.loops}
            )
        rows.update(palette.rows or {})
    vertex_labels, edge_labels = (
        tuple(sorted(weights, key=weights.__getitem__, reverse=True)) for weights in (vertex, edge)
    )
    return Palette(vertex_labels, edge_labels, sets, rows or None)
