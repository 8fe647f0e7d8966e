"""A study's figures, sized for a journal's page."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from motiflow.arrays import Floats, Int64s
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike
from motiflow.matching.search import PatternSearch
from motiflow.report.figures import PaperFigure
from motiflow.report.palette import INK, Palette, visible
from motiflow.report.plot import plot_pattern, save_figure
from motiflow.report.study import SCORE_NAMES, described, group_colour, headline, strongest
from motiflow.report.wording import shape_title
from motiflow.samples.comparison import Study
from motiflow.wording import counted, number

# Inches.
_PAGE_WIDTH = 7.1
_COLUMNS = 3
_TITLE, _DRAWING, _DOTS, _BELOW = 0.42, 1.2, 1.3, 0.45
_HEAT_ROW, _HEAT_NAMES = 0.13, 3.3
_FONT = 7
_TEXT: dict[str, Any] = {"size": _FONT, "color": INK, "parse_math": False}
_SMALL: dict[str, Any] = _TEXT | {"size": _FONT - 1}
_MOST_NAMED_SAMPLES = 60
_HEAT_LIMIT = 2.5
_GREY, _NO_SCORE = "#B4BCC5", "#8C8C8C"
_FADED = 0.3
_KEYS_PER_INCH, _KEY_LINES = 0.9, 3
_DPI = 300
_MOST_MARKED = 2_000_000


def write_figures(
    study: Study, tissues: Mapping[str, Network], palette: Palette, folder: PathLike
) -> None:
    """`tissues` are the samples on which to mark the strongest difference, if there are any."""
    figures = {"differences": differences_figure(study, palette), "heat_map": heat_figure(study)}
    if tissues:
        figures["tissues"] = tissues_figure(study, study.columns[0], tissues, palette)
    for ending in ("svg", "pdf"):
        Path(folder, f"tissues.{ending}").unlink(missing_ok=True)
        for name, figure in figures.items():
            save_figure(figure, Path(folder, f"{name}.{ending}"), _DPI)


def differences_figure(study: Study, palette: Palette, top: int = 6) -> Figure:
    """The strongest differences, each drawn above its samples' scores."""
    rows = described(study, strongest(study, top))
    if not rows:
        return _words_figure(study)
    wide, tall = _PAGE_WIDTH / _COLUMNS, _TITLE + _DRAWING + _DOTS + _BELOW
    columns = 2 if len(rows) == 4 else min(len(rows), _COLUMNS)
    figure = _figure(columns * wide, -(-len(rows) // columns) * tall)
    scores = study.scores(np.array([row["column"] for row in rows]))
    for place, row in enumerate(rows):
        left, above = place % columns * wide, place // columns * tall + _TITLE
        drawing = _axes(figure, left + 0.1, above, wide - 0.2, _DRAWING - 0.08)
        plot_pattern(drawing, Pattern.from_id(row["motif"]), palette)
        letter = f"{ascii_lowercase[place]}   " if 1 < len(rows) <= len(ascii_lowercase) else ""
        drawing.set_title(letter + shape_title(row), loc="left", pad=14, weight="bold", **_TEXT)
        test = f"p = {number(row['p_value'], 2)}, FDR = {number(row['fdr'], 2)}"
        test += "" if row["differs"] else ", no finding"
        drawing.text(0, 1.03, test, transform=drawing.transAxes, **_TEXT)
        dots = _axes(figure, left + 0.58, above + _DRAWING, wide - 0.72, _DOTS)
        _plot_scores(dots, study, scores[:, place])
    return figure


def heat_figure(study: Study, top: int = 30) -> Figure:
    """Samples by motifs. Each motif's scores are standardised, so that one scale serves all."""
    rows = sorted(described(study, strongest(study, top)), key=lambda row: row["higher_in"])
    if not rows:
        return _words_figure(study)
    samples = study.design.samples
    order = sorted(range(len(samples)), key=lambda sample: samples[sample].group)
    scores = study.scores(np.array([row["column"] for row in rows]))
    spread = np.nanstd(scores, axis=0)
    standard = (scores - np.nanmean(scores, axis=0)) / np.where(spread > 0, spread, 1)
    tall, wide = len(rows) * _HEAT_ROW, _PAGE_WIDTH - _HEAT_NAMES - 0.1
    figure = _figure(_PAGE_WIDTH, tall + 1.3)
    axes = _axes(figure, _HEAT_NAMES, 0.35, wide, tall)
    colours = colormaps["RdBu_r"].with_extremes(bad=_NO_SCORE)
    mesh = axes.pcolormesh(standard[order].T, cmap=colours, vmin=-_HEAT_LIMIT, vmax=_HEAT_LIMIT)
    axes.invert_yaxis()
    axes.set_yticks(np.arange(len(rows)) + 0.5, [_cut(row["title"], 66) for row in rows], **_SMALL)
    named = order if len(order) <= _MOST_NAMED_SAMPLES else []
    names = [_cut(samples[sample].name, 18) for sample in named]
    axes.set_xticks(np.arange(len(named)) + 0.5, names, rotation=90, **_SMALL)
    axes.tick_params(length=0, pad=2)
    axes.spines[:].set_visible(False)
    start = 0
    for code, group in enumerate(study.design.groups):
        stop = start + sum(sample.group == group for sample in samples)
        axes.plot([start + 0.1, stop - 0.1], [-0.4] * 2, c=group_colour(code), lw=3, clip_on=False)
        axes.text((start + stop) / 2, -0.9, _cut(group, 24), ha="center", **_TEXT)
        axes.axvline(stop, color="white", linewidth=1.5)
        start = stop
    axes.set(xlim=(0, len(samples)), ylim=(len(rows), 0))
    key = _axes(figure, _HEAT_NAMES - 2.2, tall + 0.65, 1.6, 0.08)
    bar = figure.colorbar(mesh, key, orientation="horizontal", extend="both")
    grey = "\n(grey: too few occurrences expected)" * bool(np.isnan(scores).any())
    bar.set_label(f"{SCORE_NAMES[study.settings.score]}, standardised{grey}", **_TEXT)
    key.tick_params(labelsize=_FONT - 1, length=2)
    if not study.finding_count:
        figure.text(0.02, 1 - 0.2 / (tall + 1.3), "None of these is a finding.", **_TEXT)
    return figure


def tissues_figure(
    study: Study, column: int, networks: Mapping[str, Network], palette: Palette
) -> Figure:
    """A panel for each of some samples, with the occurrences of one class of the table marked."""
    table, pattern = study.table, Pattern.from_id(study.table.classes["motif"][column].as_py())
    columns = min(len(networks), _COLUMNS)
    side, lines = min(_PAGE_WIDTH / columns, 4), -(-len(networks) // columns)
    figure = _figure(columns * side, lines * (side + _TITLE) + 0.3)
    for place, (name, network) in enumerate(networks.items()):
        row = table.samples.index(name)
        count, expected = int(table.counts[row, column]), table.expected[row, column]
        left, above = place % columns * side, place // columns * (side + _TITLE)
        axes = _axes(figure, left + 0.1, above + _TITLE, side - 0.2, side - 0.2)
        links = _links_in(network, pattern) if count else np.empty((0, 2), np.int64)
        _plot_tissue(axes, network, links, palette, side)
        heading = visible(f"{name} ({study.design.samples[row].group})")
        part = f"; {_MOST_MARKED:,} are marked" * (count > _MOST_MARKED)
        found = f"{counted(count, 'occurrence')}, {number(expected, 2)} expected{part}"
        axes.set_title(f"{heading}\n{found}", pad=3, **_TEXT)
    _add_key(figure, [label or "" for label in pattern.labels], palette)
    return figure


def _add_key(figure: Figure, marked: list[str], palette: Palette) -> None:
    """The motif's labels, and then as many of the faded ones as fit, commonest first."""
    across = max(int(figure.get_figwidth() * _KEYS_PER_INCH), 1)
    labels = list(dict.fromkeys([*marked, *palette.vertex_labels]))[: across * _KEY_LINES]
    keys = [
        Line2D([], [], ls="", marker="o", c=palette.vertex(label).colour, mec=INK)
        if label in marked
        else Line2D([], [], ls="", marker="o", c=palette.vertex(label).colour, mew=0, alpha=_FADED)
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
    axes.scatter(x, y, area, colours, alpha=_FADED, linewidths=0, rasterized=True)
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


def _plot_scores(axes: Axes, study: Study, scores: Floats) -> None:
    """A dot for each sample, a bar for each group's mean, and a line through a subject's means."""
    design = study.design
    units = design.unit_means(scores[:, None])
    tested = np.where(np.isnan(design.centred(units)), np.nan, units)
    means, sizes = design.group_means(tested)[:, 0], design.group_sizes(tested)[:, 0]
    for rows in (rows for rows in design.strata if design.is_paired[rows[0]]):
        axes.plot(design.assignment[rows], units[rows], color=_GREY, lw=0.5, zorder=1)
    for code, group in enumerate(design.groups):
        own = scores[[sample.group == group for sample in design.samples]]
        spread = (np.arange(len(own)) * 0.618 + 0.5) % 1 - 0.5
        across = code + spread * (0.12 if design.is_paired.any() else 0.4)
        axes.scatter(across, own, 11, group_colour(code), alpha=0.8, linewidths=0)
        axes.hlines(means[code], code - 0.3, code + 0.3, INK, lw=1)
    if study.settings.score == "enrichment":
        axes.axhline(0, color=_GREY, lw=0.5, ls=":", zorder=0)
    width = 36 // len(design.groups)
    names = [
        "\n".join([*textwrap.wrap(visible(group), max(width, 4))[:2], f"n = {size}"])
        for group, size in zip(design.groups, sizes, strict=True)
    ]
    axes.set_xticks(range(len(names)), names, **_SMALL)
    axes.set_xlim(-0.55, len(names) - 0.45)
    axes.set_ylabel(SCORE_NAMES[study.settings.score], labelpad=2, **_TEXT)
    axes.tick_params(labelsize=_FONT - 1, length=2, pad=2)
    axes.grid(False)
    axes.spines[["top", "right"]].set_visible(False)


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
    figure.text(0.02, 0.45, f"{headline(study)}: none is common enough to test.", **_TEXT)
    return figure
