"""A pattern as boxes, lines and text, and those as SVG. plot.py puts them on matplotlib axes.

`static/drawing.js` repeats this geometry for the page, and a test holds the two together.
Points are complex numbers, in pixels, with y downwards.
"""

import cmath
import math
from html import escape
from itertools import combinations
from typing import NamedTuple

from motiflow.graph.pattern import Edge, Pattern
from motiflow.report.layout import pattern_layout
from motiflow.report.palette import INK, LINE_SPACING, Look, Palette
from motiflow.report.wording import readable

CORNER_RADIUS = 11.0
EDGE_WIDTH = 1.6
OUTLINE_WIDTH = 0.8
_ARROW = complex(9, 3.6)  # length, and half of the width
_BAR, _BAR_GAP = complex(2, 5), 3.0  # the head of an arc that inhibits stands off its vertex
_SHORTEST_EDGE = 68.0
_LANE = 4.5  # how far each of two opposite arcs with different labels keeps to its side
_MARGIN = 6.0
# A loop, from the rim of its vertex: along the real axis is outwards.
_LOOP_FOOT, _LOOP_CENTRE, _LOOP_RADIUS, _LOOP_DEGREES = 4j, 13.0, 9.0, range(-120, 121, 15)
_LOOP_DIRECTIONS = (-1j, 1j, -1, 1)


class Box(NamedTuple):
    centre: complex
    width: float
    height: float
    fill: str


class Line(NamedTuple):
    start: complex
    end: complex
    colour: str
    heads: list[list[complex]]  # the corners of each arrowhead or bar
    bends: tuple[complex, ...] = ()  # between the ends of a loop

    @property
    def points(self) -> list[complex]:
        return [self.start, *self.bends, self.end]


class Text(NamedTuple):
    centre: complex
    text: str
    size: float
    colour: str
    degrees: float  # clockwise


class Scene(NamedTuple):
    boxes: list[Box]
    lines: list[Line]
    texts: list[Text]
    corner: complex  # the top left
    width: float
    height: float


def build_scene(pattern: Pattern, palette: Palette | None = None) -> Scene:
    palette = palette or Palette.of_pattern(pattern)
    looks = [palette.vertex(label) for label in pattern.labels]
    points = [complex(*xy) for xy in pattern_layout(pattern, two_rows=palette.rows is not None)]
    if palette.rows is not None and _is_upside_down(pattern, points, looks):
        points = [point.conjugate() for point in points]
    boxes = [_box(point, look) for point, look in zip(points, looks, strict=True)]
    edge_looks = {edge: palette.edge(edge.label) for edge in pattern.edges}
    scale = _scale(boxes, edge_looks)
    boxes = [box._replace(centre=box.centre * scale) for box in boxes]
    lines, texts = _edges(pattern, boxes, edge_looks)
    filled = list(boxes)
    for box, loop in ((box, look.loop) for box, look in zip(boxes, looks, strict=True)):
        if loop is not None:
            line, caption = _loop(box, boxes, loop, pattern.directed)
            lines.append(line)
            texts += _text_block(caption.centre, 1, loop, loop.colour)
            filled += [caption, *(Box(point, 0, 0, "") for point in line.bends)]
    for box, look in zip(boxes, looks, strict=True):
        texts += _text_block(box.centre, 1, look, INK)
    margin = max(_MARGIN, *(look.height + 2 for look in edge_looks.values()))
    left = min(box.centre.real - box.width / 2 for box in filled) - margin
    right = max(box.centre.real + box.width / 2 for box in filled) + margin
    top = min(box.centre.imag - box.height / 2 for box in filled) - margin
    bottom = max(box.centre.imag + box.height / 2 for box in filled) + margin
    return Scene(boxes, lines, texts, complex(left, top), right - left, bottom - top)


def _is_upside_down(pattern: Pattern, points: list[complex], looks: list[Look]) -> bool:
    """Labels say which side is the upper row. Where none does, the first arc points down."""
    for point, look in zip(points, looks, strict=True):
        if look.row is not None:
            return (point.imag > 0) != look.row
    return pattern.directed and points[pattern.edges[0].source].imag > 0


def _box(centre: complex, look: Look) -> Box:
    least = 2 * CORNER_RADIUS
    return Box(centre, max(least, look.width + 12), max(least, look.height + 8), look.colour)


def _reach(box: Box, direction: complex) -> float:
    """How many times `direction` leads from the centre of a box to its rim."""
    if box.width == box.height == 2 * CORNER_RADIUS:
        return CORNER_RADIUS / abs(direction)
    return 0.5 / max(abs(direction.real) / box.width, abs(direction.imag) / box.height)


def _scale(boxes: list[Box], edge_looks: dict[Edge, Look]) -> float:
    """The least magnification at which boxes stand apart and edges have room for their text."""
    gaps = [(*pair, 12.0) for pair in combinations(range(len(boxes)), 2)]
    gaps += [(*edge[:2], max(36.0, look.width + 28)) for edge, look in edge_looks.items()]
    scale = _SHORTEST_EDGE
    for u, v, gap in gaps:
        along = boxes[v].centre - boxes[u].centre
        scale = max(scale, _reach(boxes[u], along) + _reach(boxes[v], along) + gap / abs(along))
    return scale


def _edges(
    pattern: Pattern, boxes: list[Box], looks: dict[Edge, Look]
) -> tuple[list[Line], list[Text]]:
    """Opposite arcs are one line with two heads, or two lines where their labels differ."""
    middles = {
        frozenset(edge[:2]): (boxes[edge.source].centre + boxes[edge.target].centre) / 2
        for edge in looks
    }
    centre = sum(box.centre for box in boxes) / len(boxes)
    pairs = {edge[:2] for edge in looks}
    lines, texts = [], []
    for (source, target, label), look in looks.items():
        mutual = Edge(target, source, label) in looks
        if mutual and source > target:
            continue
        paired = not mutual and (target, source) in pairs
        middle = middles[frozenset((source, target))]
        along = boxes[target].centre - boxes[source].centre
        unit = along / abs(along)
        inward = ((middle - centre) / unit).imag < -1
        side = unit * (-1j if inward and not paired else 1j)
        lane = side * _LANE if paired else 0
        start = boxes[source].centre + unit * (_reach(boxes[source], unit) + 1.5) + lane
        end = boxes[target].centre - unit * (_reach(boxes[target], unit) + 1.5) + lane
        lines.append(_line(start, end, look, (mutual, pattern.directed)))
        crossed = sum(abs(other - middle) < 12 for other in middles.values()) > 1
        anchor = start + (end - start) * (0.26 if crossed else 0.5) + side * (look.height / 2 + 3)
        texts += _text_block(anchor, _reading_direction(unit, look), look, look.colour)
    return lines, texts


def _loop(box: Box, boxes: list[Box], look: Look, directed: bool) -> tuple[Line, Box]:
    """A loop on the side that faces away from the other vertices, and the place of its label."""
    towards = [other.centre - box.centre for other in boxes if other is not box]
    out = min(
        _LOOP_DIRECTIONS, key=lambda d: round(max((way / abs(way) / d).real for way in towards), 2)
    )
    rim = box.centre + out * _reach(box, out)
    arc = (_LOOP_CENTRE + cmath.rect(_LOOP_RADIUS, math.radians(angle)) for angle in _LOOP_DEGREES)
    bends = tuple(rim + out * point for point in arc)
    last = _line(bends[-1], rim + out * _LOOP_FOOT, look, (False, directed))
    depth = look.width if out.real else look.height
    caption = rim + out * (_LOOP_CENTRE + _LOOP_RADIUS + 2 + depth / 2)
    line = last._replace(start=rim - out * _LOOP_FOOT, bends=bends)
    return line, Box(caption, look.width, look.height, "")


def _reading_direction(unit: complex, look: Look) -> complex:
    """Words follow their edge and are never upside down; a sign or a digit stays level."""
    if look.width <= look.height:
        return 1
    return -unit if unit.real < -1e-6 or unit.imag > 1 - 1e-6 else unit


def _line(start: complex, end: complex, look: Look, headed: tuple[bool, bool]) -> Line:
    """A line that stops inside its heads, to keep their tips sharp."""
    unit = (end - start) / abs(end - start)
    head = _BAR if look.inhibits else _ARROW
    front = [-1j * head.imag, 1j * head.imag] if look.inhibits else [0j]
    ends, heads = [], []
    for rim, back, has_head in zip((start, end), (unit, -unit), headed, strict=True):
        tip = rim + back * _BAR_GAP * look.inhibits
        ends.append(tip + back * (head.real - 1) if has_head else rim)
        if has_head:
            heads.append([tip + back * corner for corner in (*front, head, head.conjugate())])
    return Line(ends[0], ends[1], look.colour, heads)


def _text_block(centre: complex, along: complex, look: Look, ink: str) -> list[Text]:
    step = along * 1j * look.font * LINE_SPACING
    first = centre - step * (len(look.lines) - 1) / 2
    degrees = math.degrees(cmath.phase(along))
    return [
        Text(first + step * i, line, look.font, ink, degrees) for i, line in enumerate(look.lines)
    ]


def pattern_svg(pattern: Pattern, palette: Palette | None = None) -> str:
    """A drawing with no ids or styles of its own, so that any number can share a page."""
    scene = build_scene(pattern, palette)
    origin = f'x="{scene.corner.real:.1f}" y="{scene.corner.imag:.1f}"'
    extent = f'width="{scene.width:.1f}" height="{scene.height:.1f}"'
    view = f"{scene.corner.real:.1f} {scene.corner.imag:.1f} {scene.width:.1f} {scene.height:.1f}"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}" {extent} role="img" '
        'font-family="Helvetica, Arial, sans-serif" text-anchor="middle">',
        f"<title>{escape(readable(str(pattern)))}</title>",
        # Without a ground the lines would vanish in a dark notebook.
        f'<rect {origin} {extent} rx="6" fill="#FFFFFF"/>',
        *map(_svg_line, scene.lines),
        *map(_svg_box, scene.boxes),
        *map(_svg_text, scene.texts),
        "</svg>",
    ]
    return "\n".join(parts)


def _points(points: list[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)


def _svg_line(line: Line) -> str:
    heads = (f'<polygon points="{_points(head)}" fill="{line.colour}"/>' for head in line.heads)
    return (
        f'<polyline points="{_points(line.points)}" fill="none" stroke="{line.colour}" '
        f'stroke-width="{EDGE_WIDTH}"/>{"".join(heads)}'
    )


def _svg_box(box: Box) -> str:
    return (
        f'<rect x="{box.centre.real - box.width / 2:.1f}" '
        f'y="{box.centre.imag - box.height / 2:.1f}" width="{box.width:.1f}" '
        f'height="{box.height:.1f}" rx="{CORNER_RADIUS}" fill="{box.fill}" stroke="{INK}" '
        f'stroke-width="{OUTLINE_WIDTH}"/>'
    )


def _svg_text(text: Text) -> str:
    # A shifted baseline, since drawing programs ignore `dominant-baseline`.
    return (
        f'<text transform="translate({_points([text.centre])}) rotate({text.degrees:.1f})" '
        f'y="{text.size * 0.33:.1f}" font-size="{text.size}" fill="{text.colour}">'
        f"{escape(text.text)}</text>"
    )


# Notebooks look for this method on the object itself, and `graph` must not know of drawings.
Pattern._repr_svg_ = pattern_svg  # type: ignore[attr-defined]
