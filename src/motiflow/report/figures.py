"""Figures of a network's findings, for papers, notebooks and Snakemake's report."""

import io
import textwrap
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from motiflow.errors import MotiflowError, whole_number
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike
from motiflow.report.findings import SHUFFLED, Summary, summarize_file
from motiflow.report.palette import BAR_COLOURS, INK, KIND_COLOURS, Palette
from motiflow.report.plot import plot_pattern, save_figure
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
    """Write top_motifs.svg and enrichment.png of one network's results."""
    findings = summarize_file(Path(folder, "motifs.parquet"))
    strongest = findings_figure(findings, load_network(Path(folder, "network")), top=9)
    save_figure(strongest, Path(out_dir, "top_motifs.svg"), _SCREEN_DPI)
    save_figure(enrichment_figure(findings), Path(out_dir, "enrichment.png"), _SCREEN_DPI)


def findings_figure(
    findings: Summary, network: Network, rows: list[Row] | None = None, top: int | None = None
) -> Figure:
    """`rows`, or else the strongest findings, each above its count and the counts expected."""
    if top is not None:
        top = whole_number("top", top, 1, _MOST_PANELS)
    if rows is None:
        if not (rows := findings.top(top or _USUAL_PANELS)):
            return _words_figure(findings)
    elif not 0 < len(rows := rows[:top]) <= _MOST_PANELS:
        raise MotiflowError(
            f"There are {len(rows):,} motifs to draw. Give from 1 to {_MOST_PANELS}, or set `top`."
        )
    palette = Palette.of_network(network)
    bars = _BAR * (1 + max(len(findings.expectations(row)) for row in rows))
    # The word of `finding` stands under each title, unless all are motifs.
    mixed = any(row.get("finding") not in ("motif", None) for row in rows)
    head = _TITLE + _KIND * mixed
    panel_height = head + _DRAWING + bars + _GAP
    columns = 2 if len(rows) == 4 else min(len(rows), _COLUMNS)
    width, height = columns * _PANEL_WIDTH, -(-len(rows) // columns) * panel_height
    figure = PaperFigure(figsize=(width, height), facecolor="white")
    figure.set_layout_engine("none")

    def add_axes(left: float, above: float, wide: float, tall: float) -> Axes:
        box = left / width, 1 - (above + tall) / height, wide / width, tall / height
        return figure.add_axes(box, facecolor="none")

    for place, row in enumerate(rows):
        left, above = place % columns * _PANEL_WIDTH, place // columns * panel_height + head
        drawing = add_axes(left + 0.08, above, _PANEL_WIDTH - 0.16, _DRAWING - 0.06)
        plot_pattern(drawing, Pattern.from_id(row["motif"]), palette)
        letter = f"{ascii_lowercase[place]}   " if 1 < len(rows) <= len(ascii_lowercase) else ""
        heading, pad = letter + shape_title(row), 4 + 72 * _KIND * mixed
        drawing.set_title(heading, loc="left", pad=pad, size=_FONT + 1, weight="bold", color=INK)
        if mixed and (kind := row.get("finding")):
            where: dict[str, Any] = {"transform": drawing.transAxes, "va": "bottom", "size": _FONT}
            drawing.text(0, 1.01, f"finding: {kind}", color=KIND_COLOURS[kind], **where)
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
        for means in (ranking.null_means, ranking.shuffle_means)
    )
    across = shuffled if ranking.shuffled else ranking.counts
    for axes, size in zip(figure.subplots(1, len(sizes), squeeze=False)[0], sizes, strict=True):
        for kind in [*findings.meanings(), "none"]:
            code = FINDINGS.index(kind)
            rows = np.flatnonzero((ranking.kinds == code) & (ranking.sizes == size))
            look = {"color": KIND_COLOURS[kind], "alpha": 0.7, "zorder": 9 - code, "mew": 0}
            axes.plot(across[rows], rewired[rows], ".", label=f"{kind} ({len(rows):,})", **look)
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
            axes.legend(loc="lower right", fontsize=8, markerscale=1.6).set_zorder(10)
    return figure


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
