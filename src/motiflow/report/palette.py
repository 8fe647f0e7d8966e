"""How labels look: their colours, and their text broken into lines."""

import re
import textwrap
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Int32s
from motiflow.graph.label_sets import AND_OTHERS, JOINER, LOOP, NO_LOOP, LabelSets, counts_each
from motiflow.graph.network import Network
from motiflow.graph.pattern import WILDCARD, Pattern

# Paul Tol's colour-blind-safe schemes come first: "light" behind text, and his contrast schemes
# for lines. The other fills lie as far from those as dark text on them allows. Colour only helps:
# every label is also written out, so those beyond the palette are grey.
_FILLS = (
    *("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33", "#AAAA00"),
    *("#CC77DD", "#FFAA11", "#99FFAA", "#CCAAFF", "#BBBB99", "#55AA44", "#44DDCC", "#BB88AA"),
    *("#FF77AA", "#BB8855", "#00BBFF", "#FFEE22"),
)
_STROKES = ("#004488", "#BB5566", "#997700", "#117733", "#AA4499")
OTHER_FILL = "#DDDDDD"
INK = "#26313D"
# The words of `finding`, and the bars of a count. report.css repeats these colours.
KIND_COLOURS = {
    "motif": "#C2500F",
    "shape": "#0072B2",
    "labels": "#008561",
    "avoided": "#8A4F9E",
    "none": "#8D98A4",
}
BAR_COLOURS = {
    "observed": "#C2500F",
    "random": "#8FB0D0",
    "shuffled": "#86C5AE",
    "parts": "#C9B26B",
}

# An arc with such a label, in any case, ends in a bar, as biologists draw it.
_INHIBITING = re.compile("[-\N{MINUS SIGN}]1?|(repress|inhibit)(ion|or|ory|s|es)?", re.IGNORECASE)

LINE_SPACING = 1.15
_LARGE_FONT = 12.0
_SMALL_FONT = 10.0
_LINE_LENGTH = 14
_LONGEST_TEXT = 56


class Look(NamedTuple):
    colour: str
    lines: tuple[str, ...]
    font: float
    width: float  # of the text
    height: float
    loop: Look | None = None  # of a vertex that has one
    row: int | None = None  # 0 or 1, for a label that is found on one side only
    inhibits: bool = False  # of an edge


@dataclass(frozen=True)
class Palette:
    """Labels in the order in which they take colours, and what else the network says of them."""

    vertex_labels: tuple[str, ...]
    edge_labels: tuple[str, ...]
    label_sets: LabelSets | None = None
    rows: Mapping[str, int] | None = None  # of the labels of a bipartite network

    @classmethod
    def of_network(cls, network: Network) -> Palette:
        """The commonest labels get the colours."""
        names, sets = network.label_names, network.label_sets
        totals: Counter[str] = Counter()
        for name, total in zip(names, np.bincount(network.label_codes), strict=False):
            totals.update({_text_and_loop(shown, sets)[0]: total for shown in _shown(name, sets)})
        edge_labels = _commonest_first(network.edge_label_names, network.arcs.labels)
        return cls(tuple(dict(totals.most_common())), edge_labels, sets, _rows(network))

    @classmethod
    def of_pattern(cls, pattern: Pattern) -> Palette:
        return cls(
            tuple(sorted({label for label in pattern.labels if label is not None})),
            tuple(sorted({edge.label for edge in pattern.edges if edge.label})),
        )

    def vertex(self, label: str | None) -> Look:
        if label is None:
            return _look("#FFFFFF", WILDCARD, _LARGE_FONT)
        text, loop = _text_and_loop(label, self.label_sets)
        colours = dict(zip(self.vertex_labels, _FILLS, strict=False))
        look = _look(colours.get(text, OTHER_FILL), text, _LARGE_FONT)
        row = (self.rows or {}).get(label)
        return look._replace(loop=None if loop is None else self.edge(loop), row=row)

    def edge(self, label: str | None) -> Look:
        colours = dict(zip(self.edge_labels, _STROKES, strict=False))
        text = label or ""
        font = _LARGE_FONT if len(text) <= 2 else _SMALL_FONT
        look = _look(colours.get(text, INK) if text else INK, text, font)
        return look._replace(inhibits=bool(_INHIBITING.fullmatch(text)))


def visible(text: str) -> str:
    """Replace what XML forbids or what would reorder the text around it."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]", "\ufffd", text)


def _shown(name: str, sets: LabelSets | None) -> tuple[str, ...]:
    """The labels that a vertex with this name has in drawings."""
    return sets.parts_of(name) if sets and counts_each(sets) else (name,)


def _text_and_loop(label: str, sets: LabelSets | None) -> tuple[str, str | None]:
    """What is written in a vertex, and the edge label of its loop if it has one."""
    if sets is None or not sets.loops:
        return label, None
    stated = label.removesuffix(AND_OTHERS)
    loops = {LOOP: "", **sets.loops}
    parts = [part for part in sets.parts_of(stated) if part != NO_LOOP]
    text = JOINER.join(part for part in parts if part not in loops)
    loop = next((loops[part] for part in parts if part in loops), None)
    return text if stated == label else text + AND_OTHERS if text else WILDCARD, loop


def _rows(network: Network) -> dict[str, int] | None:
    """The upper row is the side where arcs start, or else the first by name."""
    if network.blocks is None or not network.blocks.are_sides:
        return None
    sides = network.blocks.codes
    if network.directed and sides[network.arcs.sources].mean() > 0.5:
        sides = 1 - sides
    upper, lower = (
        {
            shown
            for code in np.unique(network.label_codes[sides == side])
            for shown in _shown(network.label_names[code], network.label_sets)
        }
        for side in (0, 1)
    )
    return dict.fromkeys(upper - lower, 0) | dict.fromkeys(lower - upper, 1)


def _commonest_first(names: tuple[str, ...], codes: Int32s) -> tuple[str, ...]:
    order = np.argsort(-np.bincount(codes, minlength=len(names)), kind="stable")
    return tuple(names[code] for code in order)


def _look(colour: str, label: str, font: float) -> Look:
    lines = _wrapped(visible(label))
    width = max((sum(map(_em_width, line)) for line in lines), default=0) * font
    return Look(colour, lines, font, round(width, 1), round(len(lines) * font * LINE_SPACING, 1))


def _wrapped(text: str) -> tuple[str, ...]:
    if len(text) > _LONGEST_TEXT:  # long labels tend to differ at one of their ends
        text = f"{text[: _LONGEST_TEXT // 2]}…{text[-_LONGEST_TEXT // 2 :]}"
    # NUL cannot be in visible text, so it can mark the places where a line may also break.
    marked = re.sub(r"([+_/|;])", "\\1\0 ", text) if len(text) > _LINE_LENGTH else text
    lines = textwrap.wrap(marked, _LINE_LENGTH + 1)
    return tuple(re.sub("\0 ?", "", line) for line in lines if line != "\0")


def _em_width(character: str) -> float:
    """A generous guess: the font is the reader's."""
    if unicodedata.east_asian_width(character) in "WF" or character in "MW@%…":
        return 1.0
    if character in "iljtfr.,:;!|'() ":
        return 0.38
    return 0.76 if character.isupper() or character in "mw" else 0.6
