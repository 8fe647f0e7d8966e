"""Small labelled graphs, their canonical order and their ids."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import unquote

from motiflow.errors import MotiflowError
from motiflow.graph.order import canonical_order

WILDCARD = "*"

# Marks of the id's own syntax, what cannot be seen, and what starts a spreadsheet formula.
_RESERVED = re.compile(r"""[%,:()*"'\s\x00-\x1f\x7f-\x9f]|^[=+\-@]""")
_EDGE = re.compile(r"([0-9]{1,3})([->])([0-9]{1,3})(?:\(([^()]*)\))?")


class Edge(NamedTuple):
    source: int
    target: int
    label: str | None = ""


@dataclass(frozen=True)
class Pattern:
    """A small connected graph, to search for or to draw. A notebook shows it as a drawing.

    Two patterns are the same labelled graph exactly when their ids are equal.

    Parameters
    ----------
    labels : sequence of str or None
        The label of each vertex. A label is "" where there is none, and None matches any label.
    edges : sequence of tuple
        Each is `(source, target)` or `(source, target, label)`, with positions in `labels`.
    directed : bool
        Whether an edge goes from its source to its target.

    Examples
    --------
    >>> import motiflow
    >>> motiflow.Pattern(["B", "A", "A"], [(0, 1), (1, 2)], directed=False).id
    'A,A,B:0-1,0-2'
    """

    labels: tuple[str | None, ...]
    edges: tuple[Edge, ...]
    directed: bool

    def __post_init__(self) -> None:
        edges = [Edge(*edge) for edge in self.edges]
        if not self.directed:
            edges = [Edge(min(edge[:2]), max(edge[:2]), edge.label) for edge in edges]
        object.__setattr__(self, "labels", tuple(self.labels))
        object.__setattr__(self, "edges", tuple(sorted(edges, key=lambda edge: edge[:2])))
        _check(self)

    @classmethod
    def from_id(cls, motif: str) -> Pattern:
        """Parse a motif id. The vertices keep the order in which it gives them.

        Parameters
        ----------
        motif : str
            The vertex labels, a colon, and the edges between their positions. `*` is any label.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.Pattern.from_id("sensory,*,motor:0>1,1>2").labels
        ('sensory', None, 'motor')
        """
        label_text, colon, edge_text = motif.rpartition(":")
        matches = [_EDGE.fullmatch(text) for text in edge_text.split(",")]
        found = [match for match in matches if match]
        if len(found) < len(matches) or len({match[2] for match in found}) > 1:
            raise MotiflowError(
                f"{motif!r} is not a motif id. Ids look like 'A,A,B:0-1,0-2' or '0>1(label),1>2'."
            )
        edges = tuple(Edge(int(m[1]), int(m[3]), _unescape(m[4] or "")) for m in found)
        size = 1 + max(max(edge[:2]) for edge in edges)
        labels = tuple(map(_unescape, label_text.split(","))) if colon else ("",) * size
        return cls(labels, edges, directed=found[0][2] == ">")

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.labels)

    @cached_property
    def id(self) -> str:
        """The motif id: the text of the pattern with its vertices in canonical order."""
        return str(self.canonical())

    def canonical(self) -> Pattern:
        """The same graph with its vertices in the order of its id.

        Examples
        --------
        >>> import motiflow
        >>> motiflow.Pattern.from_id("B,A,A:0-1,1-2").canonical().labels
        ('A', 'A', 'B')
        """
        return reordered(self, canonical_positions(self))

    def __str__(self) -> str:
        mark = ">" if self.directed else "-"
        edges = ",".join(f"{s}{mark}{t}{edge_label_text(label)}" for s, t, label in self.edges)
        if all(label == "" for label in self.labels):
            return edges
        return ",".join(map(escape, self.labels)) + ":" + edges


def canonical_positions(pattern: Pattern) -> list[int]:
    """The vertex of `pattern` that stands at each position of its id."""
    arc_rank = _ranks([edge.label for edge in pattern.edges])
    arcs = [[0] * pattern.size for _ in pattern.labels]
    for source, target, label in pattern.edges:
        arcs[source][target] = arc_rank[label]
        if not pattern.directed:
            arcs[target][source] = arc_rank[label]
    radix = len(arc_rank) + 1
    vertices = range(pattern.size)
    types = [[arcs[u][v] * radix + arcs[v][u] for v in vertices] for u in vertices]
    label_rank = _ranks(list(pattern.labels))
    return canonical_order(types, [label_rank[label] for label in pattern.labels])


def reordered(pattern: Pattern, order: list[int]) -> Pattern:
    """Put vertex `order[i]` at position i."""
    position = {vertex: place for place, vertex in enumerate(order)}
    edges = tuple(Edge(position[s], position[t], label) for s, t, label in pattern.edges)
    return Pattern(tuple(pattern.labels[vertex] for vertex in order), edges, pattern.directed)


def escape(label: str | None) -> str:
    """A label as it stands in an id."""
    if label is None:
        return WILDCARD
    return _RESERVED.sub(lambda mark: "".join(f"%{byte:02X}" for byte in mark[0].encode()), label)


def edge_label_text(label: str | None) -> str:
    return "" if label == "" else f"({escape(label)})"


def _unescape(text: str) -> str | None:
    return None if text == WILDCARD else unquote(text)


def _ranks(labels: list[str | None]) -> Mapping[Any, int]:
    ordered = sorted(set(labels), key=lambda label: (label is None, label or ""))
    return {label: rank for rank, label in enumerate(ordered, start=1)}


def _check(pattern: Pattern) -> None:
    pairs = [edge[:2] for edge in pattern.edges]
    if not pairs:
        raise MotiflowError("A pattern needs at least one edge.")
    if any(not 0 <= vertex < pattern.size for pair in pairs for vertex in pair):
        raise MotiflowError(
            f"Pattern {pattern} has {pattern.size} labels, so number its vertices "
            f"from 0 to {pattern.size - 1}."
        )
    if any(source == target for source, target in pairs):
        raise MotiflowError(
            f"Pattern {pattern} has a loop. Give that vertex the label 'loop' in its place, and "
            "read the network with `loops` (--loops) set to mark."
        )
    if len(set(pairs)) < len(pairs):
        raise MotiflowError(f"Pattern {pattern} has a repeated edge. Remove it.")
    reached = {0}
    while crossing := [pair for pair in pairs if (pair[0] in reached) != (pair[1] in reached)]:
        reached.update(*crossing)
    if len(reached) < pattern.size:
        raise MotiflowError(f"Pattern {pattern} is not connected. Give each part on its own.")
