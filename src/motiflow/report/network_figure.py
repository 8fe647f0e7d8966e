"""The whole network or tissue, with the occurrences of one motif marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from motiflow.arrays import Floats, Int64s
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.report.figures import PaperFigure
from motiflow.report.network_layout import network_layout
from motiflow.report.palette import INK, Palette, visible
from motiflow.report.plot import plot_pattern
from motiflow.roles.counts import participation
from motiflow.wording import counted

_WIDTH, _MAP_WIDTH, _MARGIN = 7.2, 5.5, 0.1  # inches
_LEAST_HEIGHT, _MOST_HEIGHT = 3.6, 7.0
_FONT = 7.5
_MOST_PLAIN_EDGES = 30_000  # more would be a grey sheet
_MOST_AS_VECTORS = 5_000
_SEGMENTS_PER_PATH = 5_000
_EDGE_STRENGTHS = 4
_MOST_NAMED, _MOST_IN_LEGEND = 8, 20
_PLAIN_EDGE = "#B9C0C8"


def network_figure(network: Network, pattern: Pattern) -> Figure:
    at_vertices, at_edges = (
        participation(network, [str(pattern)], of).toarray()[:, 0] for of in ("vertices", "edges")
    )
    points, palette = network_layout(network), Palette.of_network(network)
    spans = np.ptp(points, axis=0)
    spans = np.maximum(spans, spans.max() / 100 or 1)
    height = float(np.clip(_MAP_WIDTH * spans[1] / spans[0], _LEAST_HEIGHT, _MOST_HEIGHT))
    figure = PaperFigure(figsize=(_WIDTH, height + 2 * _MARGIN), dpi=200, facecolor="white")
    figure.set_layout_engine("none")

    def add_axes(left: float, above: float, wide: float, tall: float) -> Axes:
        whole = figure.get_figheight()
        axes = figure.add_axes(
            (left / _WIDTH, 1 - (above + tall) / whole, wide / _WIDTH, tall / whole)
        )
        axes.set_axis_off()
        return axes

    axes = add_axes(_MARGIN, _MARGIN, _MAP_WIDTH, height)
    low, high = points.min(axis=0) - 0.03 * spans.max(), points.max(axis=0) + 0.03 * spans.max()
    axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), aspect="equal")  # as in an image
    per_unit = 72 * min(_MAP_WIDTH / (high - low)[0], height / (high - low)[1])
    # In points: the distance between vertices, were they spread evenly.
    spacing = min(per_unit * np.sqrt(spans.prod() / len(points)), 25)
    _plot_edges(axes, network, points, at_edges, spacing)
    _plot_vertices(axes, network, palette, points, at_vertices, spacing)
    if not network.from_points:
        _name_busiest(axes, network, points, at_vertices, per_unit)

    left = _MAP_WIDTH + 2 * _MARGIN
    side = _WIDTH - left - _MARGIN
    plot_pattern(add_axes(left, _MARGIN, side, 1.2), pattern, palette)
    _explain(add_axes(left, 1.4, side, height - 1.3), network, palette, pattern, at_vertices)
    return figure


def _plot_edges(
    axes: Axes, network: Network, points: Floats, counts: Int64s, spacing: float
) -> None:
    """An edge is the stronger, the more occurrences hold it."""
    segments = np.stack([points[network.arcs.sources], points[network.arcs.targets]], axis=1)

    def plot(some: Floats, **look: Any) -> None:
        # A few long paths draw many times quicker than a path for each edge.
        paths = [
            Path(part.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(part)))
            for part in np.split(some, range(_SEGMENTS_PER_PATH, len(some), _SEGMENTS_PER_PATH))
            if len(part)
        ]
        is_large = len(some) > _MOST_AS_VECTORS
        axes.add_collection(PathCollection(paths, facecolors="none", rasterized=is_large, **look))

    width = float(np.clip(spacing / 20, 0.15, 1))
    if network.edge_count <= _MOST_PLAIN_EDGES:
        plot(
            segments[counts == 0], edgecolors=_PLAIN_EDGE, linewidths=width / 3, alpha=0.6, zorder=1
        )
    marked = np.flatnonzero(counts)
    strengths = np.ceil(_EDGE_STRENGTHS * np.sqrt(counts[marked] / counts.max(initial=1)))
    # Long edges cross each other, and many of them must each be faint.
    crowding = 1 if network.from_points else max(1, np.sqrt(len(marked) / 400))
    for strength in range(1, _EDGE_STRENGTHS + 1):
        share = strength / _EDGE_STRENGTHS
        alpha = max((0.2 + 0.7 * share) / crowding ** (1 - 0.7 * share), 0.03)
        look = {"edgecolors": INK, "linewidths": width * (0.4 + share), "alpha": alpha}
        plot(segments[marked[strengths == strength]], zorder=3, **look)


def _plot_vertices(
    axes: Axes, network: Network, palette: Palette, points: Floats, counts: Int64s, spacing: float
) -> None:
    """A marked vertex has an outline, and is the larger the more occurrences hold it."""
    colours = to_rgba_array([palette.vertex(name).colour for name in network.label_names])
    colours, plain = colours[network.label_codes], counts == 0
    small = max(spacing * (0.6 if network.from_points else 0.2), 0.6)
    look: dict[str, Any] = {"rasterized": len(points) > _MOST_AS_VECTORS}
    faded = 1 - 0.55 * (1 - colours[plain]) * [1, 1, 1, 0]
    axes.scatter(
        points[plain, 0], points[plain, 1], s=small**2, c=faded, linewidths=0, zorder=2, **look
    )
    marked = np.argsort(counts, kind="stable")[np.count_nonzero(plain) :]
    # A few marks among very many vertices must stand out, and very many must not hide the rest.
    room = spacing * np.sqrt(len(points) / max(len(marked), 1))
    least = max(1.2 * small, min(room / 5, 2.5))
    most = max(1.5 * least, min(room / (4 if network.from_points else 2.5), 12))
    areas = least**2 + (most**2 - least**2) * (counts[marked] - 1) / max(int(counts.max()) - 1, 1)
    look |= {"edgecolors": INK, "linewidths": min(least / 10, 0.5)}
    axes.scatter(points[marked, 0], points[marked, 1], s=areas, c=colours[marked], zorder=4, **look)


def _name_busiest(
    axes: Axes, network: Network, points: Floats, counts: Int64s, per_unit: float
) -> None:
    """Each name goes above or below its vertex, unless it would cover another there."""
    taken: list[tuple[float, float, float]] = []
    for vertex in np.argsort(-counts, kind="stable")[: min(_MOST_NAMED, np.count_nonzero(counts))]:
        name = _short(network.ids[vertex])
        (x, y), half = points[vertex] * per_unit, 0.35 * _FONT * len(name)
        for rise in (10, -11):
            if all(abs(x - u) > half + wide or abs(y - rise - v) > _FONT for u, v, wide in taken):
                taken.append((x, y - rise, half))
                look: dict[str, Any] = {"ha": "center", "va": "center", "size": _FONT, "color": INK}
                halo = [withStroke(linewidth=2, foreground="white")]
                look |= {"path_effects": halo, "parse_math": False, "zorder": 5, "weight": "bold"}
                axes.annotate(name, points[vertex], (0, rise), textcoords="offset points", **look)
                break


def _explain(
    axes: Axes, network: Network, palette: Palette, pattern: Pattern, counts: Int64s
) -> None:
    total, things = (
        sum(counts.tolist()) // pattern.size,
        "cells" if network.from_points else "vertices",
    )
    lines = [
        counted(total, "occurrence"),
        f"in {np.count_nonzero(counts):,} of {len(counts):,} {things}.",
    ]
    if total:
        lines.append(f"Larger marks are in more,\nup to {counts.max():,}.")
    axes.text(0, 1, "\n".join(lines), size=_FONT - 0.5, color=INK, va="top")
    totals = np.bincount(network.label_codes)
    codes = np.argsort(-totals, kind="stable")[: min(_MOST_IN_LEGEND, np.count_nonzero(totals))]
    names = [network.label_names[code] for code in codes]
    if names != [""]:
        dots = [
            Line2D([], [], ls="", marker="o", ms=5, color=palette.vertex(name).colour)
            for name in names
        ]
        look: dict[str, Any] = {
            "frameon": False,
            "handletextpad": 0,
            "labelspacing": 0.25,
            "borderpad": 0,
        }
        anchor = -0.06, 1 - 0.55 / (axes.bbox.height / axes.figure.dpi)
        legend = axes.legend(
            dots,
            [""] * len(dots),
            loc="upper left",
            bbox_to_anchor=anchor,
            fontsize=_FONT - 1,
            **look,
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set(text=_short(name), parse_math=False, color=INK)


def _short(text: str) -> str:
    return visible(text if len(text) <= 24 else f"{text[:23]}…")
