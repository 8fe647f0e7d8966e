"""The g-trie of a set of patterns (Ribeiro and Silva 2010), with gLabTrie's label tables.

A node adds one vertex and its arcs to the vertices above it. Patterns that differ only in their
vertex labels share every node, and are rows of the label table at the last one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from motiflow.arrays import Bools
from motiflow.errors import MotiflowError, unknown
from motiflow.graph.label_sets import AND_OTHERS, edges_having, matching
from motiflow.graph.links import Alphabet
from motiflow.graph.pattern import Edge, Pattern
from motiflow.graph.symmetry import search_order, symmetry_conditions

ANY = -1  # the code of a wildcard, for a vertex or an arc
LARGEST_PATTERN = 62  # sets of positions are bits of an int64

Shape = tuple[tuple[int, ...], ...]  # [source][target]: 0 no arc, 1 + its label, or open (below 0)


class Entry(NamedTuple):
    """A row of a label table. Its tuples run along the path from the root."""

    pattern: int
    labels: tuple[int, ...]
    positions: tuple[int, ...]  # which vertex of the pattern stands at each depth
    after: tuple[int, ...]  # symmetry conditions: the depths that must hold a lesser vertex


@dataclass(eq=False)
class Node:
    """`arcs` has the pair (arc from it, arc to it) for each vertex above this node's."""

    number: int
    arcs: tuple[tuple[int, int], ...]
    children: dict[tuple[tuple[int, int], ...], Node] = field(default_factory=dict)
    table: list[Entry] = field(default_factory=list)

    @property
    def depth(self) -> int:
        return len(self.arcs)


class GTrie:
    """`paths` gives the nodes of each distinct shape, whose vertices are in search order.

    Where vertices have several labels, a pattern's label may fit several label codes. It then has
    a code of its own after theirs, and `choices` says in that order which codes each one fits.
    An edge label such as `north+...` has a code below ANY, and row ANY - code of `arc_choices`.
    """

    def __init__(self, alphabet: Alphabet, patterns: Sequence[Pattern]) -> None:
        self.alphabet = alphabet
        self.node_count = 0
        self.paths: dict[Shape, list[Node]] = {}
        self._root = Node(-1, ())
        self.choices: list[Bools] = []
        self._label_codes = _codes(alphabet.vertex_labels, first=0)
        if alphabet.label_sets is not None:
            self._add_choices(patterns)
        self._arc_codes = _codes(alphabet.edge_labels, first=1)
        self.arc_choices = [np.arange(1 + len(alphabet.edge_labels)) > 0]
        for label in sorted({edge.label or "" for pattern in patterns for edge in pattern.edges}):
            if label not in self._arc_codes and label.endswith(AND_OTHERS):
                self._arc_codes[label] = ANY - len(self.arc_choices)
                self.arc_choices.append(np.append(False, edges_having(label, alphabet.edge_labels)))
        # Thousands of labelled patterns have few shapes and few ways to repeat a label.
        self._placed: dict[tuple[Edge, ...], tuple[Shape, tuple[int, ...]]] = {}
        self._conditions: dict[tuple[Shape, tuple[int, ...]], tuple[int, ...]] = {}
        for index, pattern in enumerate(patterns):
            self._insert(index, pattern)

    @property
    def compression_ratio(self) -> float:
        """1 - nodes / vertices of the stored shapes. The root is not counted."""
        return 1 - self.node_count / sum(map(len, self.paths)) if self.paths else 0.0

    def walk(self) -> Iterator[tuple[Node | None, Node]]:
        """Yield (parent, node) depth first. The first vertex's node has no parent."""
        pending: list[tuple[Node | None, Node]] = [(None, n) for n in self._root.children.values()]
        while pending:
            parent, node = pending.pop()
            yield parent, node
            pending += [(node, node.children[arcs]) for arcs in sorted(node.children)]

    def _add_choices(self, patterns: Sequence[Pattern]) -> None:
        names, sets = self.alphabet.vertex_labels, self.alphabet.label_sets
        for label in sorted({label for pattern in patterns for label in pattern.labels if label}):
            fits = matching(label, names, sets)
            if fits.sum() == 1:
                self._label_codes[label] = int(np.argmax(fits))
            else:
                self._label_codes[label] = len(names) + len(self.choices)
                self.choices.append(fits)

    def _insert(self, index: int, pattern: Pattern) -> None:
        check_pattern(pattern, self.alphabet)
        if pattern.edges not in self._placed:
            self._placed[pattern.edges] = self._insert_shape(pattern)
        shape, positions = self._placed[pattern.edges]
        labels = tuple(_code(self._label_codes, pattern.labels[v], "label") for v in positions)
        key = shape, tuple(map(labels.index, labels))
        if key not in self._conditions:
            self._conditions[key] = tuple(symmetry_conditions(*key))
        self.paths[shape][-1].table.append(Entry(index, labels, positions, self._conditions[key]))

    def _insert_shape(self, pattern: Pattern) -> tuple[Shape, tuple[int, ...]]:
        arcs = [[0] * pattern.size for _ in pattern.labels]
        for source, target, label in pattern.edges:
            arcs[source][target] = _code(self._arc_codes, label, "edge label")
            if not pattern.directed:
                arcs[target][source] = arcs[source][target]
        order = search_order(arcs)
        shape = tuple(tuple(arcs[u][v] for v in order) for u in order)
        path = [self._root]
        for new in range(len(shape)):
            row = tuple((shape[old][new], shape[new][old]) for old in range(new))
            if row not in path[-1].children:
                path[-1].children[row] = Node(self.node_count, row)
                self.node_count += 1
            path.append(path[-1].children[row])
        self.paths[shape] = path[1:]
        return shape, tuple(order)


def _codes(names: tuple[str, ...], first: int) -> dict[str | None, int]:
    codes: dict[str | None, int] = {name: code for code, name in enumerate(names, start=first)}
    return codes | {None: ANY if len(names) > 1 else first}


def _code(codes: Mapping[str | None, int], label: str | None, what: str) -> int:
    if label not in codes:
        raise MotiflowError(unknown(what, str(label), filter(None, codes)))
    return codes[label]


def check_pattern(pattern: Pattern, alphabet: Alphabet) -> None:
    if pattern.directed != alphabet.directed:
        raise MotiflowError(f"Pattern {pattern} and the network must both be directed, or neither.")
    if pattern.size > LARGEST_PATTERN:
        raise MotiflowError(
            f"A pattern has {pattern.size} vertices. Use at most {LARGEST_PATTERN}."
        )
