"""A motif's charts as points, lines and ticks, which the page and the figures both draw."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from motiflow.arrays import Floats
from motiflow.report import study as words
from motiflow.report.palette import visible
from motiflow.report.wording import Row
from motiflow.samples.comparison import Study
from motiflow.wording import number

# Okabe and Ito's, which are safe for the colour-blind. Groups are always named as well.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#888888")
_LETTERS_ACROSS = 36  # of a chart's width, in its small type
_MARGIN = 0.06


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]  # a tick's text may have several lines


class Line(NamedTuple):
    x: list[float]
    y: list[float]
    look: str  # "rule", "fit", or a colour


class Chart(NamedTuple):
    x: Axis
    y: Axis
    lines: list[Line]
    dots: list[tuple[float, float, int, str]]  # x, y, sample and colour
    key: list[tuple[str, str]]  # text and colour


def group_colour(code: int) -> str:
    return _COLOURS[code % len(_COLOURS)]


def charts(study: Study, row: Row) -> list[Chart]:
    """The score against the study's variable, and then against whatever it tracks."""
    drawn = {"outcome": _scatter, "survival": _survival}.get(study.design.kind, _lanes)(study, row)
    return [drawn, _against_nuisance(study, row)] if row["tracked"] else [drawn]


def heat_bands(study: Study) -> list[tuple[str, str, list[int]]]:
    """The heat map's columns in bands, each with its name, colour and samples."""
    design, order = study.design, words.sample_order(study.design)
    if design.groups:
        return [
            (
                visible(name),
                group_colour(code),
                [s for s in order if design.samples[s].group == name],
            )
            for code, name in enumerate(design.groups)
        ]
    name = "all samples"
    if design.kind != "enriched":
        low, high = (number(end(design.values[:, 0])) for end in (np.min, np.max))
        name = f"{visible(design.terms.variable[0])}, {low} \N{RIGHTWARDS ARROW} {high}"
    return [(name, group_colour(0), order)]


def heat_is_standardised(study: Study) -> bool:
    """So that one scale serves all motifs. Two or three samples would always look far apart."""
    return study.has_enough_subjects or study.settings.score == "share"


def _lanes(study: Study, row: Row) -> Chart:
    """A dot for each sample, and a bar for the mean of each group's subjects."""
    design, scores = study.design, row["scores"]
    lane, across = design.assignment[design.unit_of], np.zeros(len(scores))
    width = 0.12 if design.is_paired.any() else 0.45
    endings = [f"_{group}" for group in design.groups] or [""]
    lines = _subject_lines(study, design.assignment.astype(float), scores)
    for code, ending in enumerate(endings):
        spread = (np.arange(np.count_nonzero(lane == code)) * 0.618 + 0.5) % 1 - 0.5
        across[lane == code] = code + width * spread
        if row[f"n{ending}"]:
            lines.append(Line([code - 0.32, code + 0.32], [row[f"mean{ending}"]] * 2, "fit"))
    names, key = [visible(group) for group in design.groups] or ["all subjects"], []
    letters = _LETTERS_ACROSS // len(names)
    wrapped = [textwrap.wrap(name, letters, break_long_words=False) for name in names]
    if any(len(own) > 2 or max(map(len, own), default=0) > letters for own in wrapped):
        wrapped = [[str(place)] for place in range(1, len(names) + 1)]
        key = [(f"{code + 1}: {name}", group_colour(code)) for code, name in enumerate(names)]
    sizes = [f"n = {row[f'n{ending}']}" if letters > 6 else "" for ending in endings]
    ticks = [(code, "\n".join([*own, sizes[code]]).strip()) for code, own in enumerate(wrapped)]
    return _of_scores(study, scores, across, Axis("", -0.55, len(names) - 0.45, ticks), lines, key)


def _scatter(study: Study, row: Row) -> Chart:
    design, (ends, levels) = study.design, words.fitted_line(study, row)
    outcomes = design.values[:, 0]
    lines = _subject_lines(study, outcomes, row["scores"])
    lines.append(Line(ends.tolist(), levels.tolist(), "fit"))
    axis = _linear(f"{visible(design.terms.variable[0])} (n = {row['n']})", outcomes)
    return _of_scores(study, row["scores"], outcomes[design.unit_of], axis, lines, [])


def _survival(study: Study, row: Row) -> Chart:
    """Kaplan and Meier's curves of the two halves. The test itself makes no such cut."""
    design = study.design
    times, events = design.values.T
    halves = words.high_scorers(design, row["scores"])
    lines, key = [], []
    for members, name, code in zip(halves, ("high", "low"), (1, 0), strict=True):
        if not members.any():
            continue
        own, died = times[members], events[members] > 0
        steps, deaths = np.unique(own[died], return_counts=True)
        alive = np.cumprod([100, *(1 - deaths / (own >= steps[:, None]).sum(axis=1))])
        x, colour = [0, *np.repeat(steps, 2).tolist(), float(own.max())], group_colour(code)
        lines.append(Line(x, np.repeat(alive, 2).tolist(), colour))
        for time in np.unique(own[~died]).tolist():
            level = float(alive[np.searchsorted(steps, time, "right")])
            lines.append(Line([time] * 2, [level - 2, level + 2], colour))
        key.append((f"{name} score (n = {members.sum()})", colour))
    axis = _linear(f"{visible(design.terms.variable[0])}, and at risk: high / low", [0, *times])
    at_risk = [" / ".join(str((times[h] >= at).sum()) for h in halves) for at, _ in axis.ticks]
    ticks = [(at, f"{text}\n{left}") for (at, text), left in zip(axis.ticks, at_risk, strict=True)]
    return Chart(
        axis._replace(ticks=ticks), _linear("% without an event", [0, 100]), lines, [], key
    )


def _against_nuisance(study: Study, row: Row) -> Chart:
    (name, kind, values), scores = row["tracked"], row["scores"]
    name, scored = name.removeprefix("the "), ~np.isnan(scores)
    if kind == "score":
        axis = _score_axis(study, values[scored], f"{name}, ")
    elif kind == "degree":
        axis = _linear(name, values[scored])
    elif values[scored].all():
        values = np.log2(100 * np.where(scored, values, 1))
        axis = _logarithmic(f"{name} (%)", values[scored])
    else:
        axis = _linear(f"{name} (%)", values[scored], 100)
    key = [(visible(name), group_colour(code)) for code, name in enumerate(study.design.groups)]
    return _of_scores(study, scores, values, axis, [], key)


def _of_scores(
    study: Study,
    scores: Floats,
    across: Floats,
    x: Axis,
    lines: list[Line],
    key: list[tuple[str, str]],
) -> Chart:
    design, scored = study.design, np.flatnonzero(~np.isnan(scores))
    codes = design.assignment[design.unit_of] if design.groups else np.zeros(len(scores), int)
    dots = [(float(across[s]), float(scores[s]), int(s), group_colour(codes[s])) for s in scored]
    if study.settings.score == "enrichment":
        lines = [Line([x.low, x.high], [0, 0], "rule"), *lines]
    heights = [*scores[scored], *(y for line in lines for y in line.y)]
    return Chart(x, _score_axis(study, heights), lines, dots, key)


def _subject_lines(study: Study, across: Floats, scores: Floats) -> list[Line]:
    """Through the units of each subject that has several."""
    design = study.design
    units = design.unit_means(scores[:, None])[:, 0]
    paired = (rows[~np.isnan(units[rows])] for rows in design.strata if design.is_paired[rows[0]])
    return [Line(across[r].tolist(), units[r].tolist(), "rule") for r in paired if len(r) > 1]


def _score_axis(study: Study, scores: Sequence[float] | Floats, of: str = "") -> Axis:
    title = of + words.SCORE_NAMES[study.settings.score]
    if study.settings.score == "share":
        return _linear(title, scores, 100)
    return _logarithmic(title, scores)


def _linear(title: str, values: Sequence[float] | Floats, factor: float = 1) -> Axis:
    low, high = _span(values)
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low * factor, high * factor)
    return _axis(title, low, high, [(tick / factor, number(tick, 6)) for tick in ticks])


def _logarithmic(title: str, logs: Sequence[float] | Floats) -> Axis:
    """Positions are log2, and the ticks say what they are the logarithms of."""
    low, high = _span(logs)
    if high - low < 2.5:
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(2**low, 2**high)
        return _axis(title, low, high, [(np.log2(t), number(t, 4)) for t in ticks if t > 0])
    powers = MaxNLocator(6, integer=True).tick_values(low, high)
    return _axis(title, low, high, [(power, _power_text(int(power))) for power in powers])


def _power_text(power: int) -> str:
    return f"{2**power:,}" if power >= 0 else f"1/{2**-power:,}"


def _span(values: Sequence[float] | Floats) -> tuple[float, float]:
    low, high = float(np.min(values)), float(np.max(values))
    margin = _MARGIN * ((high - low) or abs(high) or 1)
    return low - margin, high + margin


def _axis(title: str, low: float, high: float, ticks: list[tuple[float, str]]) -> Axis:
    return Axis(title, low, high, [(float(at), text) for at, text in ticks if low <= at <= high])
