"""The table of samples by motifs: every class that occurs in some sample, under one id."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from motiflow import memory
from motiflow.arrays import Bools, Floats, Int32s, Int64s, to_arrow, to_arrow_text
from motiflow.graph.class_table import class_table
from motiflow.graph.classes import Classes, sort_order
from motiflow.graph.links import Alphabet
from motiflow.graph.row_set import RowSet
from motiflow.samples.census import SampleCensus
from motiflow.samples.expected import ExpectedCounts

VALUES = ("enrichment", "share", "count", "expected")
SAMPLE_COUNTS = pa.schema(
    [
        ("sample", pa.string()),
        ("motif", pa.string()),
        ("size", pa.int32()),
        ("count", pa.int64()),
        ("expected", pa.float64()),
        ("enrichment", pa.float64()),
    ]
)
# Occurrences that a score rests on. Smaller counts are skewed, so their ranks follow composition.
LEAST_EXPECTED, LEAST_EXCESS = 20, 5
_BYTES_PER_ENTRY = 32


@dataclass(frozen=True, eq=False)
class MotifTable:
    samples: tuple[str, ...]
    alphabet: Alphabet
    classes: pa.Table  # `motif`, `size`, `labels` and `edges`
    counts: Int64s  # [sample, class]
    expected: Floats
    without_blocks: Floats  # `expected` for labels that move freely, and so always exact
    codes: tuple[Classes, ...] = ()  # of `classes`, size by size
    thinned: tuple[MotifTable, ...] = ()  # under `match_density`: all samples, in each thinning

    @property
    def sizes(self) -> Int32s:
        return np.asarray(self.classes["size"])

    @property
    def draws(self) -> tuple[MotifTable, ...]:
        """The tables whose scores are tested."""
        return self.thinned or (self,)

    def of_sizes(self, sizes: Sequence[int]) -> MotifTable:
        """Without the sizes that were counted only as the parts of others."""
        kept = np.flatnonzero(np.isin(self.sizes, sizes))
        if len(kept) == len(self.classes):
            return self
        # Mostly the smallest size alone goes, and then no copy is needed.
        is_tail = len(kept) and kept[0] + len(kept) == len(self.classes)
        columns = slice(kept[0], None) if is_tail else kept
        return replace(
            self,
            classes=self.classes.slice(kept[0]) if is_tail else self.classes.take(kept),
            counts=self.counts[:, columns],
            expected=self.expected[:, columns],
            without_blocks=self.without_blocks[:, columns],
            codes=tuple(each for each in self.codes if each.size in sizes),
            thinned=tuple(each.of_sizes(sizes) for each in self.thinned),
        )

    def values(self, kind: str, columns: Int64s | slice = slice(None)) -> Floats:
        """One of `VALUES` for each sample and class. A share is of the census of that size."""
        counts, expected = self.counts[:, columns], self.expected[:, columns]
        if kind != "share":
            as_stored: dict[str, Any] = {"count": counts, "expected": expected}
            return as_stored[kind] if kind in as_stored else enrichment(counts, expected)
        return counts / np.maximum(self._totals(columns), 1)

    def scores(self, kind: str, columns: Int64s | slice = slice(None)) -> Floats:
        """The values that are compared, as a mean over any thinnings. NaN is no score."""
        values = _mean([draw.values(kind, columns) for draw in self.draws])
        return np.where(self.has_score(kind, columns), values, np.nan)

    def has_score(self, kind: str, columns: Int64s | slice) -> Bools:
        """Where a sample can say something about a class.

        A sample with next to none of a class's labels has an enrichment near 0, wherever those
        lie. As a score, that would set it apart from samples that do have the labels. So it must
        expect many occurrences by chance, or some more at the enrichment of all samples together.
        """
        if kind == "share":
            return np.all([draw._totals(columns) > 0 for draw in self.draws], axis=0)
        counts, expected, weights = (
            _mean([getattr(draw, name)[:, columns] for draw in self.draws])
            for name in ("counts", "expected", "without_blocks")
        )
        # A sample's own count must not decide, or only its lucky counts would be scores.
        whole = weights.sum(axis=0)
        fair_share = counts.sum(axis=0) * weights / np.where(whole > 0, whole, 1)
        return (expected >= LEAST_EXPECTED) | (fair_share - expected >= LEAST_EXCESS)

    def by_sample(self) -> Iterator[pa.Table]:
        """The long form, with the columns of `SAMPLE_COUNTS`."""
        named = self.classes["motif"], self.classes["size"]
        for sample, counts, expected in zip(self.samples, self.counts, self.expected, strict=True):
            names = pa.repeat(to_arrow_text([sample])[0], len(counts))
            numbers = map(to_arrow, (counts, expected, enrichment(counts, expected)))
            yield pa.Table.from_arrays([names, *named, *numbers], schema=SAMPLE_COUNTS)

    def _totals(self, columns: Int64s | slice) -> Floats:
        return self._totals_by_size[:, self.sizes[columns]]

    @cached_property
    def _totals_by_size(self) -> Floats:
        sizes = range(self.sizes.max(initial=0) + 1)
        totals = [self.counts.sum(axis=1, where=self.sizes == size, dtype=float) for size in sizes]
        return np.transpose(totals)


def enrichment(counts: Int64s, expected: Floats) -> Floats:
    return np.log2((counts + 1) / (expected + 1))


def _mean(arrays: Sequence[Floats]) -> Floats:
    """Without the copy that stacking them would make."""
    return sum(arrays[1:], arrays[0]) / len(arrays)


def combine(
    censuses: Mapping[str, SampleCensus], thinned: Sequence[Sequence[SampleCensus]] = ()
) -> MotifTable:
    """`thinned` has, for each sample, the censuses of its thinnings."""
    samples = [*censuses.values(), *chain(*zip(*thinned, strict=True))]
    alphabet = _joint_alphabet([sample.alphabet for sample in samples])
    joined = [_joint_classes(samples, place, alphabet) for place in range(len(samples[0].sizes))]
    named = pa.concat_tables(class_table(classes, alphabet) for classes, _ in joined)
    shape = len(samples), len(named)
    memory.require(math.prod(shape) * _BYTES_PER_ENTRY, "the table of samples by motifs")
    counts, expected = np.zeros(shape, np.int64), np.zeros(shape)
    has_blocks = any(sample.sizes[0].shuffled is not None for sample in samples)
    without_blocks = np.zeros(shape) if has_blocks else expected
    span = slice(0, 0)
    for place, (classes, columns_of) in enumerate(joined):
        span, exact = slice(span.stop, span.stop + len(classes.shape)), ExpectedCounts(classes)
        for row, (sample, columns) in enumerate(zip(samples, columns_of, strict=True)):
            own, kept = sample.sizes[place], columns >= 0
            counts[row, span.start + columns[kept]] = own.counts[kept]
            label_counts = np.zeros(len(alphabet.vertex_labels), np.int64)
            label_counts[_recoding(sample.alphabet, alphabet)[0]] = sample.label_counts
            without_blocks[row, span] = exact.of(counts[row, span], label_counts)
            if own.shuffled is None:
                expected[row, span] = without_blocks[row, span]
            else:
                expected[row, span.start + columns[kept]] = own.shuffled[kept]
    codes, copies = tuple(classes for classes, _ in joined), len(samples) // len(censuses)
    arrays = (np.split(each, copies) for each in (counts, expected, without_blocks))
    whole, *others = (
        MotifTable(tuple(censuses), alphabet, named, found, mean, free, codes)
        for found, mean, free in zip(*arrays, strict=True)
    )
    return replace(whole, thinned=tuple(others))


def _joint_classes(
    samples: Sequence[SampleCensus], place: int, alphabet: Alphabet
) -> tuple[Classes, list[Int32s]]:
    """The classes of one size that occur anywhere, and where each sample's own are among them.

    A class that only a shuffle has is at -1.
    """
    size = samples[0].sizes[place].classes.size
    shapes, keys, numbers = RowSet(size**2), RowSet(1 + size), []
    for sample in samples:
        # Codes compare as their texts do in every alphabet, so a class stays in canonical order.
        labels, types = _recoding(sample.alphabet, alphabet)
        own = sample.sizes[place].classes
        shape = shapes.number(types[own.shapes])[own.shape]
        numbers.append(keys.number(np.column_stack([shape, labels[own.labels]])))
    occurs = np.zeros(len(keys), bool)
    for sample, each in zip(samples, numbers, strict=True):
        occurs[each] |= sample.sizes[place].counts > 0
    classes = Classes(shapes.rows.reshape(-1, size, size), keys.rows[:, 0], keys.rows[:, 1:])
    order = sort_order(classes)
    order = order[occurs[order]]
    columns = np.full(len(keys), -1, np.int32)
    columns[order] = np.arange(len(order))
    return classes.take(order), [columns[each] for each in numbers]


def _joint_alphabet(alphabets: Sequence[Alphabet]) -> Alphabet:
    vertex_labels = sorted({name for each in alphabets for name in each.vertex_labels})
    edge_labels = sorted({name for each in alphabets for name in each.edge_labels})
    pairs = sorted({pair for each in alphabets for pair in _link_types(each, edge_labels)})
    outward, inward = np.array(pairs, np.int32).T
    return Alphabet(
        alphabets[0].directed, tuple(vertex_labels), tuple(edge_labels), outward, inward
    )


def _link_types(alphabet: Alphabet, edge_labels: Sequence[str]) -> list[tuple[int, int]]:
    """Each type as its two arcs, coded by `edge_labels`."""
    arc = np.array([0, *(1 + edge_labels.index(name) for name in alphabet.edge_labels)])
    return list(zip(arc[alphabet.outward].tolist(), arc[alphabet.inward].tolist(), strict=True))


def _recoding(own: Alphabet, joint: Alphabet) -> tuple[Int32s, Int32s]:
    """The joint code of each vertex label, and of each link type."""
    label_of = {name: code for code, name in enumerate(joint.vertex_labels)}
    type_of = {pair: code for code, pair in enumerate(_link_types(joint, joint.edge_labels))}
    labels = [label_of[name] for name in own.vertex_labels]
    types = [type_of[pair] for pair in _link_types(own, joint.edge_labels)]
    return np.array(labels, np.int32), np.array(types, np.int32)
