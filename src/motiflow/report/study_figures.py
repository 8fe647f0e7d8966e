"""A study's figures, sized for a journal's page."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from motiflow.arrays import Int64s
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike
from motiflow.matching.search import PatternSearch
from motiflow.report import study as words
from motiflow.report.figures import PaperFigure
from motiflow.report.palette import INK, Palette, visible
from motiflow.report.plot import plot_pattern, save_figure
from motiflow.report.study_charts import Chart, charts, heat_bands, heat_is_standardised
from motiflow.report.wording import Row, shape_title
from motiflow.samples.comparison import Study
from motiflow.wording import number

# Inches.
_PAGE_WIDTH = 7.1
_COLUMNS = 3
_TITLE, _DRAWING, _CHART, _BELOW, _LINE = 0.42, 1.2, 1.3, 0.42, 0.115
_LETTERS = 46  # of a panel's width
_HEAT_ROW, _HEAT_NAMES = 0.13, 3.3
_FONT = 7
_TEXT: dict[str, Any] = {"size": _FONT, "color": INK, "parse_math": False}
_SMALL: dict[str, Any] = _TEXT | {"size": _FONT - 1}
_MOST_NAMED_SAMPLES, _MANY_DOTS = 60, 100
_HEAT_LIMIT = 2.5
_GREY, _NO_SCORE = "#B4BCC5", "#8C8C8C"
_UNMARKED = 0.3  # of the area of a marked point
_KEYS_PER_INCH, _KEY_LINES, _LETTERS_PER_INCH = 0.9, 3, 17
_DPI = 300
_MOST_MARKED = 2_000_000

Panel = tuple[words.Choice, Network]


def write_figures(
    study: Study, tissues: Sequence[Panel], column: int, palette: Palette, folder: PathLike
) -> None:
    """`tissues` are the samples on which to mark the class in `column`, if there are any."""
    figures = {"differences": differences_figure(study, palette), "heat_map": heat_figure(study)}
    if tissues:
        figures["tissues"] = tissues_figure(study, column, tissues, palette)
    for ending in ("svg", "pdf"):
        Path(folder, f"tissues.{ending}").unlink(missing_ok=True)
        for name, figure in figures.items():
            save_figure(figure, Path(folder, f"{name}.{ending}"), _DPI)


def differences_figure(study: Study, palette: Palette, top: int = 6) -> Figure:
    """The strongest findings, each drawn above its scores and what they track."""
    rows = words.described(study, words.strongest(study, top))
    if not rows:
        return _words_figure(study)
    wide, columns = _PAGE_WIDTH / _COLUMNS, 2 if len(rows) == 4 else min(len(rows), _COLUMNS)
    drawn = [charts(study, row) for row in rows]
    verdicts = [textwrap.wrap(row["verdict"], _LETTERS) for row in rows]
    # A line of panels is as tall as its tallest, and its first charts stand level.
    bands = [slice(first, first + columns) for first in range(0, len(rows), columns)]
    said = [_LINE * max(map(len, verdicts[band])) for band in bands]
    charted = [max(sum(map(_height, own)) for own in drawn[band]) for band in bands]
    tops = np.cumsum([0, *(_TITLE + _DRAWING + np.add(said, charted))])
    figure = _figure(columns * wide, tops[-1])
    for place, row in enumerate(rows):
        band, left = place // columns, place % columns * wide
        above = tops[band] + _TITLE
        drawing = _axes(figure, left + 0.1, above + said[band], wide - 0.2, _DRAWING - 0.08)
        plot_pattern(drawing, Pattern.from_id(row["motif"]), palette)
        letter = f"{ascii_lowercase[place]}   " if 1 < len(rows) <= len(ascii_lowercase) else ""
        _write(figure, left + 0.1, above - 0.32, letter + shape_title(row), weight="bold", **_TEXT)
        _write(figure, left + 0.1, above - 0.17, _test_text(study, row), **_TEXT)
        _write(figure, left + 0.1, above - 0.03, "\n".join(verdicts[place]), **_SMALL)
        above += said[band] + _DRAWING
        for chart in drawn[place]:
            _plot_chart(_axes(figure, left + 0.52, above, wide - 0.66, _CHART), chart)
            above += _height(chart)
    return figure


def heat_figure(study: Study, top: int = 30) -> Figure:
    """Samples by classes. Each class's scores are standardised, so that one scale serves all."""
    rows = words.described(study, words.strongest(study, top))
    if not rows:
        return _words_figure(study)
    rows.sort(key=lambda row: (not row["survives"], words.direction(study, row)))
    samples, order = study.design.samples, words.sample_order(study.design)
    scores = np.transpose([row["scores"] for row in rows])
    spread = np.nanstd(scores, axis=0)
    standard = (scores - np.nanmean(scores, axis=0)) / np.where(spread > 0, spread, 1)
    meaning = "score, in standard deviations from its mean"
    if not heat_is_standardised(study):
        standard, meaning = scores, "log2 of the ratio to chance"
    tall, wide = len(rows) * _HEAT_ROW, _PAGE_WIDTH - _HEAT_NAMES - 0.1
    figure = _figure(_PAGE_WIDTH, tall + 1.3)
    axes = _axes(figure, _HEAT_NAMES, 0.35, wide, tall)
    colours = colormaps["RdBu_r"].with_extremes(bad=_NO_SCORE)
    mesh = axes.pcolormesh(standard[order].T, cmap=colours, vmin=-_HEAT_LIMIT, vmax=_HEAT_LIMIT)
    axes.invert_yaxis()
    axes.set_yticks(np.arange(len(rows)) + 0.5, [_cut(row["title"], 66) for row in rows], **_SMALL)
    for label, row in zip(axes.get_yticklabels(), rows, strict=True):
        label.set_fontweight("bold" if row["survives"] else "normal")
    named = order if len(order) <= _MOST_NAMED_SAMPLES else []
    names = [_cut(samples[sample].name, 18) for sample in named]
    axes.set_xticks(np.arange(len(named)) + 0.5, names, rotation=90, **_SMALL)
    axes.tick_params(length=0, pad=2)
    axes.spines[:].set_visible(False)
    start = 0
    for name, colour, members in heat_bands(study):
        stop = start + len(members)
        axes.plot([start + 0.1, stop - 0.1], [-0.4] * 2, c=colour, lw=3, clip_on=False)
        letters = max(int(_LETTERS_PER_INCH * wide * len(members) / len(samples)), 2)
        axes.text((start + stop) / 2, -0.9, _cut(name, letters), ha="center", **_TEXT)
        axes.axvline(stop, color="white", linewidth=1.5)
        start = stop
    axes.set(xlim=(0, len(samples)), ylim=(len(rows), 0))
    key = _axes(figure, _HEAT_NAMES - 2.2, tall + 0.65, 1.6, 0.08)
    bar = figure.colorbar(mesh, key, orientation="horizontal", extend="both")
    grey = "\n(grey: too few occurrences expected)" if np.isnan(scores).any() else ""
    bar.set_label(meaning + grey, **_TEXT)
    key.tick_params(labelsize=_FONT - 1, length=2)
    note = "Findings in bold survive adjustment."
    if not study.survives.any():
        note = f"None of these {'survives adjustment' if study.finding_count else 'is a finding'}."
    _write(figure, 0.1, 0.1, note, **_TEXT)
    return figure


def tissues_figure(study: Study, column: int, panels: Sequence[Panel], palette: Palette) -> Figure:
    """Some samples, with the occurrences of one class of the table marked."""
    pattern = Pattern.from_id(study.table.classes["motif"][column].as_py())
    columns, heading = min(len(panels), _COLUMNS), _TITLE + 2 * _LINE
    side, lines = min(_PAGE_WIDTH / columns, 4), -(-len(panels) // columns)
    figure = _figure(columns * side, lines * (side + heading) + 0.3)
    for place, ((sample, why), network) in enumerate(panels):
        count = study.table.counts[sample, column]
        left, above = place % columns * side, place // columns * (side + heading)
        axes = _axes(figure, left + 0.1, above + heading, side - 0.2, side - 0.2)
        links = _links_in(network, pattern) if count else np.empty((0, 2), np.int64)
        _plot_tissue(axes, network, links, palette, side)
        part = f"; {_MOST_MARKED:,} are marked" if count > _MOST_MARKED else ""
        told = [words.count_text(study, sample, column) + part, f"Chosen {why}"]
        letters = int(side * _LETTERS_PER_INCH)
        told = [textwrap.fill(text, letters) for text in told]
        axes.set_title("\n".join([words.sample_title(study.design, sample), *told]), pad=3, **_TEXT)
    _add_key(figure, [label or "" for label in pattern.labels], palette)
    return figure


def _add_key(figure: Figure, marked: list[str], palette: Palette) -> None:
    """The motif's labels, and then as many of the others as fit, commonest first."""
    across = max(int(figure.get_figwidth() * _KEYS_PER_INCH), 1)
    labels = list(dict.fromkeys([*marked, *palette.vertex_labels]))[: across * _KEY_LINES]
    keys = [
        Line2D([], [], ls="", marker="o", c=palette.vertex(label).colour, mec=INK)
        if label in marked
        else Line2D([], [], ls="", marker="o", c=palette.vertex(label).colour, mew=0, ms=4)
        for label in labels
    ]
    names = [_cut(label, 18).replace("$", r"\$") for label in labels]
    look = {"fontsize": _FONT - 1, "frameon": False, "handletextpad": 0.1, "columnspacing": 1}
    figure.legend(keys, names, loc="lower center", ncols=across, **look)


def _links_in(network: Network, pattern: Pattern) -> Int64s:
    """The pairs of vertices that are linked within some occurrence."""
    pairs, keys = [edge[:2] for edge in pattern.edges], np.empty(0, np.int64)
    search = PatternSearch(network.alphabet, [pattern])
    for _, occurrences in search.occurrences(network.links, _MOST_MARKED):
        ends = np.sort(occurrences[:, pairs].reshape(-1, 2)).astype(np.int64)
        keys = np.union1d(keys, ends[:, 0] * network.vertex_count + ends[:, 1])
    return np.column_stack(np.divmod(keys, network.vertex_count))


def _plot_tissue(
    axes: Axes, network: Network, links: Int64s, palette: Palette, side: float
) -> None:
    assert network.positions is not None
    flat, marked = network.positions[:, :2], np.unique(links)
    colours = np.array([palette.vertex(n).colour for n in network.label_names])[network.label_codes]
    area = min((side * 72) ** 2 / len(flat) * 0.35, 30)
    (x, y), thin = flat.T, area**0.5 / 10
    axes.scatter(x, y, area * _UNMARKED, colours, linewidths=0, rasterized=True)
    axes.add_collection(LineCollection(list(flat[links]), color=INK, lw=thin, rasterized=True))
    look: dict[str, Any] = {"edgecolors": INK, "linewidths": thin, "zorder": 3, "rasterized": True}
    axes.scatter(x[marked], y[marked], area, colours[marked], **look)
    (left, _), (right, bottom) = flat.min(axis=0), flat.max(axis=0)
    if width := right - left:
        bar, below = 10 ** np.floor(np.log10(width / 3)), bottom + 0.04 * width
        axes.plot([left, left + bar], [below] * 2, color=INK, lw=1.5, solid_capstyle="butt")
        axes.text(left + bar, below, f" {number(bar)}", va="center", **_TEXT)
    axes.set_aspect("equal")
    axes.invert_yaxis()
    axes.set_axis_off()


def _plot_chart(axes: Axes, chart: Chart) -> None:
    looks = {"rule": (_GREY, 0.5, 1), "fit": (INK, 1, 3)}
    for line in chart.lines:
        colour, width, layer = looks.get(line.look, (line.look, 1, 2))
        axes.plot(line.x, line.y, color=colour, lw=width, zorder=layer)
    if chart.dots:
        x, y, _, colours = zip(*chart.dots, strict=True)
        area = 11 if len(x) < _MANY_DOTS else 4
        axes.scatter(x, y, area, list(colours), alpha=0.8, linewidths=0, zorder=2)
    for axis, (title, _, _, ticks) in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        axis.set_ticks([at for at, _ in ticks], [text for _, text in ticks], **_SMALL)
        axis.set_label_text(textwrap.fill(title, _LETTERS - 8), **_SMALL)
        axis.labelpad = 2
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.tick_params(length=2, pad=2)
    axes.grid(False)
    axes.spines[["top", "right"]].set_visible(False)
    for place, (text, colour) in enumerate(chart.key):
        below = -(_height(chart) - _CHART - 0.1 - _LINE * (len(chart.key) - place - 1)) / _CHART
        axes.plot(0, below + 0.03, "o", c=colour, ms=3, transform=axes.transAxes, clip_on=False)
        axes.text(0.04, below, _cut(text, _LETTERS - 10), transform=axes.transAxes, **_SMALL)


def _height(chart: Chart) -> float:
    """With its ticks, title and key."""
    ticks = max((text.count("\n") for _, text in chart.x.ticks), default=0)
    lines = ticks + len(textwrap.wrap(chart.x.title, _LETTERS - 8)) + len(chart.key)
    return _CHART + _BELOW + _LINE * (lines - 1)


def _test_text(study: Study, row: Row) -> str:
    if not study.has_enough_subjects:
        return "too few subjects for a test"
    return f"p = {number(row['p_value'], 2)}, FDR = {number(row['fdr'], 2)}"


def _write(figure: Figure, left: float, above: float, text: str, **look: Any) -> None:
    width, height = figure.get_size_inches()
    figure.text(left / width, 1 - above / height, text, va="top", **look)


def _figure(width: float, height: float) -> Figure:
    figure = PaperFigure(figsize=(width, height), facecolor="white", dpi=_DPI)
    figure.set_layout_engine("none")  # whatever the user's style says
    return figure


def _axes(figure: Figure, left: float, above: float, wide: float, tall: float) -> Axes:
    width, height = figure.get_size_inches()
    box = left / width, 1 - (above + tall) / height, wide / width, tall / height
    return figure.add_axes(box, facecolor="none")


def _cut(text: str, length: int) -> str:
    return visible(text if len(text) <= length else text[: length - 1] + "\N{HORIZONTAL ELLIPSIS}")


def _words_figure(study: Study) -> Figure:
    figure = _figure(_PAGE_WIDTH, 0.6)
    figure.text(0.02, 0.45, f"{words.headline(study)}. {words.overview(study)}", **_TEXT)
    return figure
