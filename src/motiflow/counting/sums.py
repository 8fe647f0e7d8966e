"""A count for each class, to which several threads add."""

import threading

import numpy as np

from motiflow.arrays import Int32s, Int64s, with_room
from motiflow.graph.canonical import Canonicaliser
from motiflow.graph.classes import Classes
from motiflow.graph.row_set import RowSet


class ClassSums:
    """Classes keep the number that they get when first added.

    Sums wrap, which is harmless: amounts may be negative, and only the totals must fit.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._shapes, self._classes = RowSet(size**2), RowSet(1 + size)
        self._sums = np.zeros(0, np.int64)
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._classes)

    def add(self, classes: Classes, amounts: Int64s) -> Int32s:
        """Add the amounts, and return the number of each class."""
        if len(classes.shapes) > len(amounts):
            classes = classes.take(slice(None))
        shape = self.number_shapes(classes.shapes)[classes.shape]
        return self.add_numbered(shape, classes.labels, amounts)

    def number_shapes(self, shapes: Int32s) -> Int32s:
        with self._lock:
            return self._shapes.number(shapes)

    def add_numbered(self, shape: Int32s, labels: Int32s, amounts: Int64s) -> Int32s:
        """`add`, for shapes that have their numbers from `number_shapes`."""
        rows: Int32s = np.empty((len(amounts), 1 + self._size), np.int32)
        rows[:, 0], rows[:, 1:] = shape, labels
        with self._lock:
            numbers = self._classes.number(rows)
            self._sums = with_room(self._sums, len(self._classes))
            np.add.at(self._sums, numbers, amounts)
        return numbers

    def classes(self) -> Classes:
        shapes = self._shapes.rows.reshape(-1, self._size, self._size)
        return Classes(shapes, self._classes.rows[:, 0], self._classes.rows[:, 1:])

    def pop_sums(self) -> Int64s:
        """The sum of each class. The next ones start from zero."""
        sums = self._sums[: len(self._classes)]
        self._sums = np.zeros(len(sums), np.int64)
        return sums


class Collector:
    """One thread's way into `ClassSums`: it makes subgraphs canonical, and applies the bag."""

    def __init__(self, sums: ClassSums, size: int, type_count: int, wanted: Int64s) -> None:
        self.sums, self._wanted = sums, wanted
        self._canonicalise = Canonicaliser(size, type_count)
        self._shape_numbers = np.empty(0, np.int32)  # in `sums`, of the canonicaliser's shapes

    def add(self, types: Int32s, labels: Int32s, amounts: Int64s) -> None:
        if self._wanted.any():
            holds_bag = np.ones(len(labels), bool)
            for label in np.flatnonzero(self._wanted):
                holds_bag &= (labels == label).sum(axis=1) >= self._wanted[label]
            types, labels, amounts = types[holds_bag], labels[holds_bag], amounts[holds_bag]
        self._add(types, labels, amounts)

    def number(self, types: Int32s, labels: Int32s) -> Int32s:
        """The number of each subgraph's class, whatever the bag."""
        return self._add(types, labels, np.zeros(len(labels), np.int64))

    def _add(self, types: Int32s, labels: Int32s, amounts: Int64s) -> Int32s:
        shapes, shape, least = self._canonicalise(types, labels)
        if len(new := shapes[len(self._shape_numbers) :]):
            self._shape_numbers = np.append(self._shape_numbers, self.sums.number_shapes(new))
        return self.sums.add_numbered(self._shape_numbers[shape], least, amounts)
