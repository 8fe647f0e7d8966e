"""Figures of a network's findings, for papers, notebooks and Snakemake's report."""

import io
import textwrap
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from motiflow.errors import MotiflowError, whole_number
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike
from motiflow.report.findings import SHUFFLED, Summary, summarize_file
from motiflow.report.palette import BAR_COLOURS, INK, KIND_COLOURS, Palette
from motiflow.report.plot import plot_pattern, save_figure
from motiflow.report.triads import triad_profile
from motiflow.report.wording import Row, count_text, mean_text, shape_title
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.network import load_network

_SCREEN_DPI = 150
_USUAL_PANELS, _MOST_PANELS = 6, 60
# Inches. Three panels span the two columns of a journal's page.
_COLUMNS = 3
_PANEL_WIDTH = 2.36
_TITLE, _KIND, _DRAWING, _BAR, _GAP = 0.26, 0.15, 1.55, 0.17, 0.16
_NAMES_WIDTH = 0.92
_FONT = 7.5
_LINE, _PANEL_LETTERS = 0.125, 42


class PaperFigure(Figure):
    """A figure that shows itself in a notebook without pyplot, and keeps a PDF's text editable."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=240, facecolor="white")
        return picture.getvalue(), {"width": round(120 * self.get_figwidth())}


def write_figures(folder: PathLike, out_dir: PathLike) -> None:
    """Write top_motifs.svg and enrichment.png of one network's results, and triads.svg if any."""
    findings = summarize_file(Path(folder, "motifs.parquet"))
    strongest = findings_figure(findings, load_network(Path(folder, "network")), top=9)
    save_figure(strongest, Path(out_dir, "top_motifs.svg"), _SCREEN_DPI)
    save_figure(enrichment_figure(findings), Path(out_dir, "enrichment.png"), _SCREEN_DPI)
    if triad_profile(findings):
        save_figure(triads_figure(findings), Path(out_dir, "triads.svg"), _SCREEN_DPI)
    else:
        Path(out_dir, "triads.svg").unlink(missing_ok=True)  # an earlier run's would be stale


def findings_figure(
    findings: Summary, network: Network, rows: list[Row] | None = None, top: int | None = None
) -> Figure:
    """`rows`, or else the strongest findings, each above its count and the counts expected."""
    if top is not None:
        top = whole_number("top", top, 1, _MOST_PANELS)
    caption = ""
    if rows is None:
        if not (rows := findings.top(top or _USUAL_PANELS)):
            return _words_figure(findings)
        if findings.has_short_list:
            folded = (group.folded for group in findings.groups(1) if group.folded)
            caption = " ".join([f"{findings.headline()}.", *folded])
    elif not 0 < len(rows := rows[:top]) <= _MOST_PANELS:
        raise MotiflowError(
            f"There are {len(rows):,} motifs to draw. Give from 1 to {_MOST_PANELS}, or set `top`."
        )
    palette = Palette.of_network(network)
    bars = _BAR * (1 + max(len(findings.expectations(row)) for row in rows))
    head = _TITLE + (_KIND if any(_verdict(findings, row)[0] for row in rows) else 0)
    remarks = [textwrap.wrap(" ".join(findings.remarks(row)), _PANEL_LETTERS) for row in rows]
    panel_height = head + _DRAWING + bars + _LINE * max(map(len, remarks)) + _GAP
    columns = 2 if len(rows) == 4 else min(len(rows), _COLUMNS)
    captions = textwrap.wrap(caption, _PANEL_LETTERS * columns)
    foot = _LINE * len(captions) + _GAP / 2 if caption else 0
    width, height = columns * _PANEL_WIDTH, -(-len(rows) // columns) * panel_height + foot
    figure = PaperFigure(figsize=(width, height), facecolor="white")
    figure.set_layout_engine("none")

    def add_axes(left: float, above: float, wide: float, tall: float) -> Axes:
        box = left / width, 1 - (above + tall) / height, wide / width, tall / height
        return figure.add_axes(box, facecolor="none")

    def write(lines: list[str], left: float, above: float, colour: str = INK) -> None:
        if any(lines):
            look: dict[str, Any] = {"size": _FONT - 0.5, "va": "top", "parse_math": False}
            figure.text(left / width, 1 - above / height, "\n".join(lines), color=colour, **look)

    write(captions, 0.08, height - foot)
    for place, row in enumerate(rows):
        left, above = place % columns * _PANEL_WIDTH, place // columns * panel_height + head
        drawing = add_axes(left + 0.08, above, _PANEL_WIDTH - 0.16, _DRAWING - 0.06)
        plot_pattern(drawing, Pattern.from_id(row["motif"]), palette)
        letter = f"{ascii_lowercase[place]}   " if 1 < len(rows) <= len(ascii_lowercase) else ""
        heading, pad = letter + shape_title(row), 4 + 72 * (head - _TITLE)
        drawing.set_title(heading, loc="left", pad=pad, size=_FONT + 1, weight="bold", color=INK)
        verdict, colour = _verdict(findings, row)
        write([verdict], left + 0.08, above - _KIND, colour)
        write(remarks[place], left + 0.08, above + _DRAWING + bars + 0.03)
        wide = _PANEL_WIDTH - _NAMES_WIDTH - 0.1
        _plot_counts(add_axes(left + _NAMES_WIDTH, above + _DRAWING, wide, bars), findings, row)
    return figure


def enrichment_figure(findings: Summary) -> Figure:
    """Every class, in a panel for each size: one test against the other, or against the count."""
    ranking = findings.ranking
    sizes = np.unique(ranking.sizes)
    if not len(sizes):
        return _words_figure(findings)
    figure = PaperFigure(figsize=(4.5 * len(sizes), 4.2), layout="constrained")
    rewired, shuffled = (
        np.log2((ranking.counts + 1.0) / (means + 1))
        for means in (ranking.columns["null_mean"], ranking.columns["shuffle_mean"])
    )
    across = shuffled if ranking.shuffled else ranking.counts
    for axes, size in zip(figure.subplots(1, len(sizes), squeeze=False)[0], sizes, strict=True):
        for kind in [*findings.meanings(), "none"]:
            code = FINDINGS.index(kind)
            rows = np.flatnonzero((ranking.kinds == code) & (ranking.sizes == size))
            look = {"color": KIND_COLOURS[kind], "alpha": 0.7, "zorder": 9 - code, "mew": 0}
            axes.plot(across[rows], rewired[rows], ".", label=f"{kind} ({len(rows):,})", **look)
        if size in ranking.judged_sizes:
            rows = np.flatnonzero(ranking.leads & (ranking.sizes == size))
            ring: dict[str, Any] = {"color": INK, "mfc": "none", "mew": 0.6, "ms": 4, "zorder": 10}
            label = f"short list ({len(rows):,})"
            axes.plot(across[rows], rewired[rows], "o", label=label, **ring)
        axes.axhline(0, color="grey", linewidth=0.8)
        axes.set(title=f"Size {size}", ylabel=f"log2 enrichment over {findings.null.networks}")
        if ranking.shuffled:
            axes.axvline(0, color="grey", linewidth=0.8)
            axes.set_xlabel(f"log2 enrichment over {SHUFFLED.networks}")
        else:
            estimated = ranking.estimated[ranking.sizes == size].any()
            axes.set(xscale="log", xlabel="estimated count" if estimated else "count")
        axes.spines[["top", "right"]].set_visible(False)
        if ranking.has_findings:
            axes.legend(loc="lower right", fontsize=8, markerscale=1.6).set_zorder(11)
    return figure


def triads_figure(findings: Summary) -> Figure:
    """Each triad's count over its mean in the random networks, above its drawing."""
    if not (triads := triad_profile(findings)):
        raise MotiflowError(
            "A profile of triads needs a directed network, size 3, and a model that moves edges."
        )
    figure = PaperFigure(figsize=(_COLUMNS * _PANEL_WIDTH, 2.9), facecolor="white")
    figure.set_layout_engine("none")
    left, step = 0.09, 0.9 / len(triads)
    axes = figure.add_axes((left, 0.32, step * len(triads), 0.59))
    for place, triad in enumerate(triads):
        axes.bar(place, triad.height, 0.6, color=KIND_COLOURS[triad.finding])
        axes.plot([place, place], triad.spread, color=INK, lw=0.7)
        below = figure.add_axes((left + place * step, 0.02, step, 0.17))
        plot_pattern(below, Pattern.from_id(triad.motif), Palette((), ()))
    reach = max(triad.reach for triad in triads)
    powers = [power for power in range(-reach, reach + 1) if power % (reach // 4 + 1) == 0]
    signs = "\N{MULTIPLICATION SIGN}\N{DIVISION SIGN}"
    axes.set_yticks(powers, [f"{signs[p < 0]}{2 ** abs(p):,}" for p in powers], size=_FONT)
    names = [f"{triad.code}\n{triad.occurrences:,}" for triad in triads]
    axes.set_xticks(range(len(triads)), names, size=_FONT - 1)
    axes.set(xlim=(-0.5, len(triads) - 0.5), ylim=(-reach, reach))
    axes.set_ylabel(f"against {findings.null.name}", size=_FONT)
    axes.axhline(0, color=INK, lw=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    words = {"motif": "in excess", "avoided": "avoided", "none": "neither"}
    key: list[Artist] = [
        Patch(color=KIND_COLOURS[kind], label=word) for kind, word in words.items()
    ]
    key.append(Line2D([], [], color=INK, marker="|", ls="", ms=9, label="mean ± sd by chance"))
    figure.legend(handles=key, loc="upper right", ncols=len(key), fontsize=_FONT, frameon=False)
    return figure


def _verdict(findings: Summary, row: Row) -> tuple[str, str]:
    """The words under a panel's title, with their colour. A plain motif has none."""
    word = findings.word(row)
    if word in KIND_COLOURS:
        return f"finding: {word}", KIND_COLOURS[word]
    return word or ("beyond its parts" if row.get("beyond_parts") else ""), INK


def _plot_counts(axes: Axes, findings: Summary, row: Row) -> None:
    """Bars from zero: the count, and the mean and standard deviation under each null model."""
    bars = [("observed", float(row["count"]), 0.0, count_text(row), BAR_COLOURS["observed"])]
    for null, mean, spread in findings.expectations(row):
        text = f"{mean_text(mean)} ± {mean_text(spread)}"
        bars.append((null.name, mean, spread, text, BAR_COLOURS[null.look]))
    ends = [mean + spread for _, mean, spread, _, _ in bars]
    # Each bar leaves room for its text, of which a character takes about 4.6% of the axes.
    rooms = [max(0.96 - 0.046 * len(bar[3]), 0.1) for bar in bars]
    axes.set_xlim(0, max(end / room for end, room in zip(ends, rooms, strict=True)) or 1)
    axes.set_ylim(len(bars) - 0.5, -0.5)
    for place, (_, mean, spread, text, colour) in enumerate(bars):
        axes.barh(place, mean, 0.72, color=colour)
        if spread:
            axes.plot([max(mean - spread, 0), mean + spread], [place] * 2, color=INK, lw=0.7)
        look: dict[str, Any] = {"size": _FONT - 0.5, "color": INK, "va": "center"}
        axes.annotate(text, (ends[place], place), (3, 0), textcoords="offset points", **look)
    axes.set_xticks([])
    axes.set_yticks(range(len(bars)), [bar[0] for bar in bars], size=_FONT - 0.5, color=INK)
    axes.tick_params(length=0, pad=3)
    axes.grid(False)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.spines["left"].set(linewidth=0.6, color=INK)


def _words_figure(findings: Summary) -> Figure:
    """Where there is nothing to draw, say so and why."""
    figure = PaperFigure(figsize=(_COLUMNS * _PANEL_WIDTH, 1.3), facecolor="white")
    figure.text(0.02, 0.85, findings.headline(), size=11, weight="bold", color=INK, va="top")
    words = textwrap.fill(" ".join(findings.explanation()), 110)
    figure.text(0.02, 0.62, words, size=_FONT + 0.5, color=INK, va="top")
    return figure
