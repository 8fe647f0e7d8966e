"""The columns of a count in bulk: which ones a subgraph adds to, and what they are called.

A role is a class in which one vertex, or the two ends of one edge, bear a mark. The mark is made
part of the label, so the census's canonical order tells roles apart as it does classes.
"""

import threading
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from motiflow.arrays import Int32s, Int64s, offsets_of, to_arrow, to_arrow_lists, to_arrow_text
from motiflow.counting.expansion import label_choices, part_codes
from motiflow.counting.sums import ClassSums, Collector
from motiflow.graph.class_table import class_table
from motiflow.graph.classes import sort_order
from motiflow.graph.label_sets import counts_each
from motiflow.graph.links import Alphabet
from motiflow.graph.row_set import RowSet

# `places` are the positions in the motif's id, or the numbers of its edges, that the orbit holds.
COLUMN_SCHEMA = pa.schema(
    [("motif", pa.string()), ("orbit", pa.int32()), ("places", pa.list_(pa.int32()))]
)
_MARKS = 3  # none; a vertex, or an edge's source or either end; an edge's target


class _Numbering:
    """Numbers the classes of some sizes, marked or not, as they come."""

    def __init__(self, alphabet: Alphabet, sizes: Sequence[int]) -> None:
        no_bag = np.zeros(0, np.int64)
        self._collectors = {
            k: Collector(ClassSums(k), k, len(alphabet.outward), no_bag) for k in sizes
        }

    def number(self, types: Int32s, labels: Int32s) -> Int64s:
        return self._collectors[labels.shape[1]].number(types, labels).astype(np.int64)

    def sums(self, size: int) -> ClassSums:
        return self._collectors[size].sums


class MotifColumns:
    """A column for each of some motifs, given by their ids."""

    def __init__(self, alphabet: Alphabet, sizes: Sequence[int], motifs: Sequence[str]) -> None:
        self._alphabet, self._motifs = alphabet, to_arrow_text(motifs)
        self._classes, self._lock = _Numbering(alphabet, sizes), threading.Lock()
        self._column_of = {size: np.zeros(0, np.int64) for size in sizes}

    def __call__(self, types: Int32s, labels: Int32s, _: tuple[int, ...]) -> tuple[Int64s, Int64s]:
        origins, labels = _choices(self._alphabet, labels)
        columns = self.column_of(types[origins], labels)
        return _distinct(self._alphabet, origins[columns >= 0], columns[columns >= 0])

    def column_of(self, types: Int32s, labels: Int32s) -> Int64s:
        """The place of each subgraph's class among the motifs, or -1."""
        size = labels.shape[1]
        with self._lock:
            numbers, known = self._classes.number(types, labels), self._column_of[size]
            new = self._classes.sums(size).classes().take(slice(len(known), None))
            places = pc.index_in(class_table(new, self._alphabet)["motif"], self._motifs)
            self._column_of[size] = np.append(known, places.fill_null(-1).to_numpy())
            return self._column_of[size][numbers]


class RoleColumns:
    """A column for each role that comes up: in any class, or in the motifs that are given."""

    def __init__(
        self, alphabet: Alphabet, of: str, sizes: Sequence[int], motifs: Sequence[str] | None
    ) -> None:
        self._alphabet, self._of, self._sizes = alphabet, of, sorted(sizes)
        self._wanted = None if motifs is None else MotifColumns(alphabet, sizes, motifs)
        self._roles, self._lock = _Numbering(alphabet, sizes), threading.Lock()
        self._columns = RowSet(2)  # of a size, and the number of a role of that size

    def __call__(
        self, types: Int32s, labels: Int32s, marks: tuple[int, ...]
    ) -> tuple[Int64s, Int64s]:
        origins, labels = _choices(self._alphabet, labels)
        if self._wanted is not None:
            is_wanted = self._wanted.column_of(types[origins], labels) >= 0
            origins, labels = origins[is_wanted], labels[is_wanted]
        with self._lock:
            columns = self._column_of(types[origins], labels, dict(enumerate(marks)))
        return _distinct(self._alphabet, origins, columns)

    def named(self, used: Int64s) -> tuple[Int64s, pa.Table]:
        """Some columns in the order of the census and then of their orbits, and their names."""
        sizes, numbers = self._columns.rows[used].T
        parts = [self._named(size, numbers[sizes == size]) for size in self._sizes if size in sizes]
        columns = np.concatenate([np.zeros(0, np.int64), *(columns for columns, _ in parts)])
        names = pa.concat_tables([COLUMN_SCHEMA.empty_table(), *(names for _, names in parts)])
        kept = np.flatnonzero(np.isin(columns, used))
        return columns[kept], names.take(to_arrow(kept))

    def _column_of(self, types: Int32s, labels: Int32s, marks: dict[int, int]) -> Int64s:
        marked = labels * _MARKS
        marked[:, list(marks)] += np.array(list(marks.values()), np.int32)
        numbers = self._roles.number(types, marked)
        rows = np.column_stack([np.full(len(numbers), labels.shape[1]), numbers])
        return self._columns.number(rows).astype(np.int64)

    def _named(self, size: int, numbers: Int32s) -> tuple[Int64s, pa.Table]:
        """Every role of the classes of these roles. Places of one orbit get one column."""
        roles, unmarked = (
            self._roles.sums(size).classes().take(numbers),
            _Numbering(self._alphabet, [size]),
        )
        unmarked.number(roles.shapes[roles.shape], roles.labels // _MARKS)
        classes = unmarked.sums(size).classes()
        classes = classes.take(sort_order(classes))
        types, marks = classes.shapes[classes.shape], self._marks(size)
        # [class, mark]: whether the class has that place
        has = np.ones((len(types), len(marks)), bool)
        if self._of == "edges":
            sources, targets = np.array([list(ends) for ends in marks]).T
            has = self._alphabet.outward[types[:, sources, targets]] > 0
        columns = np.zeros(has.shape, np.int64)
        for place, mark in enumerate(marks):
            rows = has[:, place]
            columns[rows, place] = self._column_of(types[rows], classes.labels[rows], mark)
        owners, places = np.nonzero(has)[0], (np.cumsum(has, axis=1, dtype=np.int32) - 1)[has]
        _, firsts, inverse, lengths = np.unique(
            columns[has], return_index=True, return_inverse=True, return_counts=True
        )
        order = np.argsort(firsts)
        owners = owners[firsts[order]]
        names = [
            class_table(classes, self._alphabet)["motif"].take(to_arrow(owners)),
            to_arrow((np.arange(len(owners)) - np.searchsorted(owners, owners)).astype(np.int32)),
            to_arrow_lists(
                offsets_of(lengths[order]),
                to_arrow(places[np.argsort(firsts[inverse], kind="stable")]),
            ),
        ]
        return columns[has][firsts[order]], pa.table(names, schema=COLUMN_SCHEMA)

    def _marks(self, size: int) -> list[dict[int, int]]:
        """For each vertex, or for each pair in the order of an id's edges."""
        if self._of == "vertices":
            return [{vertex: 1} for vertex in range(size)]
        if self._alphabet.directed:
            return [{source: 1, target: 2} for source, target in permutations(range(size), 2)]
        return [{one: 1, other: 1} for one, other in combinations(range(size), 2)]


def _choices(alphabet: Alphabet, labels: Int32s) -> tuple[Int64s, Int32s]:
    if counts_each(alphabet.label_sets):
        return label_choices(labels, *part_codes(alphabet))
    return np.arange(len(labels)), labels


def _distinct(alphabet: Alphabet, origins: Int64s, columns: Int64s) -> tuple[Int64s, Int64s]:
    """Two choices of labels may give one column, and the subgraph counts for it once."""
    if not counts_each(alphabet.label_sets):
        return origins, columns
    return np.divmod(np.unique(origins << 32 | columns), 1 << 32)
