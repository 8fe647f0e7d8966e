"""What a class's score may merely follow: its labels' abundance, density, and its own parts."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from motiflow.arrays import Floats, Int64s
from motiflow.graph.canonical import canonical_classes
from motiflow.graph.classes import Classes
from motiflow.samples.density import Makeup
from motiflow.samples.table import MotifTable
from motiflow.statistics.findings import places_among

_LEAST_COUNT = 0.5  # of a label, so that its share has a logarithm


class Nuisances:
    def __init__(
        self, counted: MotifTable, makeups: Sequence[Makeup], sizes: Sequence[int], score: str
    ) -> None:
        """`counted` also has the sizes of the parts. Columns are those of its `sizes` alone."""
        self.counted, self._score = counted, score
        self._places = np.flatnonzero(np.isin(counted.sizes, sizes))
        self._codes = {each.size: each for each in counted.codes}
        labels = counted.alphabet.vertex_labels
        counts = np.array([[each.labels.get(label, 0) for label in labels] for each in makeups])
        totals = np.maximum(counts.sum(axis=1, keepdims=True), 1)
        self.shares = counts / totals  # [sample, label]
        self.log_shares = np.log2(np.maximum(counts, _LEAST_COUNT) / totals)
        self.degrees = np.array([each.degree for each in makeups])
        self.log_degrees = np.log2(np.maximum(self.degrees, 1))

    def of(self, columns: Int64s) -> list[dict[str, Floats]]:
        """For each of the table's `draws`, each nuisance as [sample, class]."""
        labels, parts = self.labels(columns), self.parts(columns)
        shared = {"abundance": (self.log_shares[:, labels] * (labels >= 0)).sum(axis=2)}
        if not self.counted.thinned:
            shared["density"] = np.repeat(self.log_degrees[:, None], len(columns), axis=1)
        used, place = np.unique(parts.clip(0), return_inverse=True)
        return [
            shared
            | {"parts": (draw.values(self._score, used)[:, place] * (parts >= 0)).sum(axis=2)}
            for draw in self.counted.draws
        ]

    def labels(self, columns: Int64s) -> Int64s:
        """[class, vertex]: the code of its label, or -1 past the last vertex."""
        labels = np.full((len(columns), max(self._codes)), -1)
        for rows, classes in self._by_size(columns):
            labels[rows, : classes.size] = classes.labels
        return labels

    def parts(self, columns: Int64s) -> Int64s:
        """[class, vertex]: the column in `counted` of what is left without that vertex.

        It is -1 where that is not connected, or is one vertex.
        """
        parts = np.full((len(columns), max(self._codes)), -1)
        for rows, classes in self._by_size(columns):
            size = classes.size - 1
            if size not in self._codes:
                continue
            subsets = np.array(list(combinations(range(classes.size), size)))
            types = classes.shapes[classes.shape][:, subsets[:, :, None], subsets[:, None, :]]
            labels = classes.labels[:, subsets].reshape(-1, size)
            smaller = self._codes[size]
            found = places_among(canonical_classes(types.reshape(-1, size, size), labels), smaller)
            found = np.where(found < len(smaller.shape), self._first(size) + found, -1)
            parts[rows, : classes.size] = found.reshape(len(rows), -1)
        return parts

    def _by_size(self, columns: Int64s) -> list[tuple[Int64s, Classes]]:
        places = self._places[columns]
        sizes = self.counted.sizes[places]
        groups = ((size, np.flatnonzero(sizes == size)) for size in np.unique(sizes).tolist())
        return [(rows, self._codes[k].take(places[rows] - self._first(k))) for k, rows in groups]

    def _first(self, size: int) -> int:
        return sum(len(each.shape) for each in self._codes.values() if each.size < size)
