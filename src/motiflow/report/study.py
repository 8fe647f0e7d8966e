"""What a study found, in words: for its page, its figures, a notebook and a terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from motiflow.arrays import Int64s
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.pattern import Pattern
from motiflow.graph.shape_names import common_name, triad_code
from motiflow.report.palette import Palette, visible
from motiflow.report.wording import Row, title
from motiflow.samples.comparison import Study
from motiflow.wording import counted, number

# Okabe and Ito's, which are safe for the colour-blind. Groups are always named as well.
_GROUP_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
SCORE_NAMES = {"enrichment": "log2 enrichment", "share": "share of the census"}


def group_colour(code: int) -> str:
    return _GROUP_COLOURS[code % len(_GROUP_COLOURS)]


def headline(study: Study) -> str:
    groups, found = list(map(visible, study.design.groups)), study.finding_count
    between = " and ".join(groups) if len(groups) == 2 else f"the {len(groups)} groups"
    subject = counted(found, "motif") if found else "No motif"
    return f"{subject} {'differ' if found > 1 else 'differs'} between {between}"


def explanation(study: Study) -> str:
    design, settings = study.design, study.settings
    score = {
        "enrichment": "its count over the count that shuffled labels would give, on a log2 scale",
        "share": "its share of the sample's subgraphs of that size",
    }[settings.score]
    how = "all " * study.is_exact + counted(study.permutations, "assignment")
    where = ", within each subject that is in several groups" if design.is_paired.any() else ""
    return (
        f"In {counted(len(design.samples), 'sample')} from "
        f"{counted(len(design.subjects), 'subject')}, a motif's score is {score}. "
        f"Of {counted(len(study.table.classes), 'motif')} that occur, {len(study.comparison):,} "
        f"were common enough to test. Their ranks were compared under {how} of subjects to groups"
        f"{where}, at a false discovery rate of {number(settings.fdr)}."
    )


def strongest(study: Study, most: int) -> Int64s:
    """Rows of the comparison: the findings, or the nearest misses if there are none.

    The sizes take turns, since the largest has by far the most classes.
    """
    sizes = np.asarray(study.comparison["size"])[: study.finding_count or None]
    turn = np.zeros(len(sizes), np.int64)
    for size in study.settings.sizes:
        turn[sizes == size] = np.arange(np.count_nonzero(sizes == size))
    return np.argsort(turn, kind="stable")[:most]


def described(study: Study, rows: Int64s) -> list[Row]:
    """Each row with its `title`, a `sentence`, and its `column` of the table of samples."""
    found: list[dict[str, Any]] = study.comparison.take(rows).to_pylist()
    for row, column in zip(found, study.columns[rows].tolist(), strict=True):
        pattern = Pattern.from_id(row["motif"])
        row |= {"shape_name": common_name(pattern), "triad_code": triad_code(pattern)}
        row |= {"column": column, "differs": row["fdr"] <= study.settings.fdr}
        row |= {"title": _path_title(pattern) or title(row)}
        row["sentence"] = _sentence(row, study.settings.score)
    times = Counter(row["title"] for row in found)
    return [row | {"title": row["motif"]} if times[row["title"]] > 1 else row for row in found]


def middling_samples(study: Study, column: int) -> list[str]:
    """Of each group, the sample with the median score for a class, so that none is hand-picked."""
    scores, samples = study.scores(np.array([column]))[:, 0], study.design.samples
    chosen = []
    for group in study.design.groups:
        rows = [row for row in np.argsort(scores, kind="stable") if samples[row].group == group]
        scored = np.count_nonzero(~np.isnan(scores[rows]))  # these come first
        chosen.append(samples[rows[scored // 2]].name)
    return chosen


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


def _sentence(row: Row, score: str) -> str:
    """Both groups' levels, since the higher may be no more than less avoided."""
    higher, lower = visible(row["higher_in"]), visible(row["lower_in"])
    high, low = (row[f"mean_{row[side]}"] for side in ("higher_in", "lower_in"))
    if high <= low:  # as outliers may make it
        return f"Most samples rank higher in {higher} than in {lower}, but the mean is no higher."
    if score == "share":
        percents = number(100 * high, 2), number(100 * low, 2)
        return f"{percents[0]}% of the subgraphs in {higher}, against {percents[1]}% in {lower}."
    folds = number(2**high, 2), number(2**low, 2)
    return f"{folds[0]} times as common as by chance in {higher}, against {folds[1]} in {lower}."


def summary_text(study: Study, most: int = 5) -> str:
    rows = described(study, strongest(study, most)) if study.finding_count else []
    lines = [f"  {r['title']}: {r['sentence'][:-1]} (fdr {number(r['fdr'], 2)})" for r in rows]
    return "\n".join([f"{headline(study)}.", *lines])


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
