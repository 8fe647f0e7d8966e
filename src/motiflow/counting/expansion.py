"""The census where vertices have several labels.

Engines count with each vertex's set as one label. For `each`, such a class then adds its count,
once, to every distinct class that one label from each of its vertices can make. That is linear, so
it serves the parts of a census and the rounds of a sample alike.
"""

from collections.abc import Sequence

import numpy as np

from motiflow import memory
from motiflow.arrays import Bools, Int32s, Int64s, offsets_of
from motiflow.counting.probes import Probes
from motiflow.counting.sums import ClassSums
from motiflow.errors import MotiflowError
from motiflow.graph.canonical import Canonicaliser
from motiflow.graph.classes import Classes
from motiflow.graph.label_sets import LabelSets, counts_each, having, holding_bag
from motiflow.graph.links import Alphabet
from motiflow.graph.row_set import RowSet
from motiflow.wording import roughly

MOST_COMBINATIONS = 200_000_000  # about a minute, and as long again for each random network
_AT_ONCE = 2**16


class Expansion:
    """Turns counts of whole sets into those of the classes asked for, which it adds to `sums`."""

    def __init__(self, alphabet: Alphabet, size: int, bag: Sequence[str], sums: ClassSums) -> None:
        self._names, self._sets = alphabet.vertex_labels, alphabet.label_sets
        self._size, self._bag, self._sums = size, bag, sums
        self._canonicalise = Canonicaliser(size, len(alphabet.outward))
        self._offsets, self._parts = part_codes(alphabet)

    def __call__(self, classes: Classes, counts: Int64s) -> Int64s:
        rows = np.flatnonzero(counts)
        rows = rows[self._holds_bag(classes.labels[rows])]
        if not counts_each(self._sets):
            self._sums.add(classes.take(rows), counts[rows])
            return self._sums.pop_sums()
        ways = np.diff(self._offsets)[classes.labels[rows]].prod(axis=1, dtype=float)
        refuse_explosion(ways.sum(), self._size)
        memory.require(int(ways.max(initial=0)) * 8 * self._size**2, "combining labels")
        batch = np.cumsum(ways) // _AT_ONCE
        for some in np.split(rows, np.flatnonzero(np.diff(batch)) + 1) if len(rows) else ():
            self._add_choices(classes.take(some), counts[some])
        return self._sums.pop_sums()

    def _add_choices(self, classes: Classes, counts: Int64s) -> None:
        origin, labels = label_choices(classes.labels, self._offsets, self._parts)
        kept = self._holds_bag(labels)
        origin = origin[kept]
        made = self._canonicalise(classes.shapes[classes.shape[origin]], labels[kept])
        distinct = RowSet(2 + self._size)
        distinct.number(np.column_stack([origin, made.shape, made.labels]))
        rows = distinct.rows
        self._sums.add(Classes(made.shapes, rows[:, 1], rows[:, 2:]), counts[rows[:, 0]])

    def _holds_bag(self, labels: Int32s) -> Bools:
        return holding_bag(labels, self._bag, self._names, self._sets)


def label_choices(labels: Int32s, offsets: Int64s, parts: Int32s) -> tuple[Int64s, Int32s]:
    """Every choice of one label from each set of a row, and its row. See `part_codes`."""
    origin = np.arange(len(labels))
    for vertex in range(labels.shape[1]):
        first = offsets[labels[:, vertex]]
        choices = offsets[labels[:, vertex] + 1] - first
        starts = offsets_of(choices)
        origin, labels = np.repeat(origin, choices), np.repeat(labels, choices, axis=0)
        labels[:, vertex] = parts[np.arange(starts[-1]) + np.repeat(first - starts[:-1], choices)]
    return origin, labels


def needs_expansion(alphabet: Alphabet, bag: Sequence[str]) -> bool:
    return counts_each(alphabet.label_sets) or (alphabet.label_sets is not None and bool(bag))


def pruning_bag(alphabet: Alphabet, bag: Sequence[str]) -> Sequence[str]:
    """The labels of `bag` that an engine can prune by: those that only one set has."""
    names, sets = alphabet.vertex_labels, alphabet.label_sets
    if sets is None:
        return bag
    holders = (np.flatnonzero(having(label, names, sets)) for label in bag)
    return [names[codes[0]] for codes in holders if len(codes) == 1]


def estimate_combinations(alphabet: Alphabet, labels: Int32s, probes: Probes) -> float:
    """How many choices of labels the classes of whole sets offer, if labels are independent."""
    found = probes.weights[:, -1] > 0
    if not counts_each(alphabet.label_sets) or not found.any():
        return 0
    weights, codes = probes.weights[found, -1], labels[probes.vertices[found]]
    shares = np.bincount(codes.ravel(), np.repeat(weights, codes.shape[1])) / codes.shape[1]
    class_counts = weights.sum() * (shares[codes] / weights.sum()).prod(axis=1)
    ways = np.diff(part_codes(alphabet)[0])[codes].prod(axis=1, dtype=float)
    return float((weights * ways / np.maximum(class_counts, 1)).sum())


def refuse_explosion(combinations: float, size: int) -> None:
    if combinations > MOST_COMBINATIONS:
        raise MotiflowError(
            f"Taking each label in turn at size {size} means about {roughly(combinations)} "
            f"combinations of labels in every network counted; the most allowed is "
            f"{roughly(MOST_COMBINATIONS)}. Keep fewer labels with `keep_labels` (--keep-labels), "
            "use a smaller size, or set `several_labels` to join."
        )


def part_codes(alphabet: Alphabet) -> tuple[Int64s, Int32s]:
    """The codes of the labels of set s are `parts[offsets[s]:offsets[s + 1]]`."""
    names, sets = alphabet.vertex_labels, alphabet.label_sets
    sets = sets if sets and sets.each else LabelSets({}, {})
    code_of = {name: code for code, name in enumerate(names)}
    parts = [[code_of[part] for part in sets.parts_of(name)] for name in names]
    return offsets_of(np.array(list(map(len, parts)))), np.concatenate(parts, dtype=np.int32)
