"""A pattern on matplotlib axes, and figures as files."""

from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Patch, Polygon

from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike, atomic_path
from motiflow.report.drawing import (
    CORNER_RADIUS,
    EDGE_WIDTH,
    OUTLINE_WIDTH,
    Box,
    Scene,
    build_scene,
)
from motiflow.report.palette import INK, Palette

_POINTS_PER_INCH = 72
_POINTS_PER_PIXEL = 0.75
# Text stays editable in a PDF, and the same drawing gives the same bytes.
_SAVING: dict[Any, Any] = {"pdf.fonttype": 42, "svg.hashsalt": "motiflow"}
_WITHOUT_DATE = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def plot_pattern(axes: Axes, pattern: Pattern, palette: Palette | None = None) -> None:
    """Fill `axes` with a drawing. Text is sized for the axes as they are now: lay out first."""
    _plot_scene(axes, build_scene(pattern, palette))


def pattern_figure(pattern: Pattern, palette: Palette | None = None) -> Figure:
    scene = build_scene(pattern, palette)
    inches = _POINTS_PER_PIXEL / _POINTS_PER_INCH
    figure = Figure(figsize=(scene.width * inches, scene.height * inches))
    _plot_scene(figure.add_axes((0, 0, 1, 1)), scene)
    return figure


def save_figure(figure: Figure, path: PathLike, dpi: int) -> None:
    ending = Path(path).suffix.lower()
    with atomic_path(path) as scratch, rc_context(_SAVING):
        figure.savefig(scratch, dpi=dpi, metadata=_WITHOUT_DATE.get(ending))


def _plot_scene(axes: Axes, scene: Scene) -> None:
    zoom = _frame(axes, scene)
    for line in scene.lines:
        xs, ys = zip(*map(_xy, line.points), strict=True)
        axes.plot(xs, ys, color=line.colour, lw=EDGE_WIDTH * zoom, solid_capstyle="butt", zorder=1)
        for head in line.heads:
            axes.add_patch(Polygon(list(map(_xy, head)), facecolor=line.colour, linewidth=0))
    for box in scene.boxes:
        axes.add_patch(_patch(box, zoom))
    for text in scene.texts:
        axes.text(
            *_xy(text.centre),
            text.text,
            color=text.colour,
            fontsize=text.size * zoom * 0.92,  # matplotlib's font is wider than a browser's
            rotation=-text.degrees,
            rotation_mode="anchor",
            ha="center",
            va="center",
            parse_math=False,
            usetex=False,
        )


def _frame(axes: Axes, scene: Scene) -> float:
    """Centre the scene in the axes, never above its natural size. Return points per pixel."""
    width, height = (dots * _POINTS_PER_INCH / axes.figure.dpi for dots in axes.bbox.size)
    zoom = min(width / scene.width, height / scene.height, _POINTS_PER_PIXEL)
    x, y = _xy(scene.corner + complex(scene.width, scene.height) / 2)
    axes.set_xlim(x - width / zoom / 2, x + width / zoom / 2)
    axes.set_ylim(y + height / zoom / 2, y - height / zoom / 2)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return float(zoom)


def _patch(box: Box, zoom: float) -> Patch:
    look: dict[str, Any] = {"fc": box.fill, "ec": INK, "lw": OUTLINE_WIDTH * zoom}
    if box.width == box.height == 2 * CORNER_RADIUS:  # rounded corners do not make a true circle
        return Circle(_xy(box.centre), CORNER_RADIUS, **look)
    return FancyBboxPatch(
        _xy(box.centre - complex(box.width, box.height) / 2),
        box.width,
        box.height,
        boxstyle=f"round,pad=0,rounding_size={CORNER_RADIUS}",
        **look,
    )


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag
