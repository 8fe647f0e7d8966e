"""The three families of one size: its classes, their shapes, and their sets of labels."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from motiflow.arrays import Int32s, Int64s, to_arrow, to_arrow_lists, to_arrow_text
from motiflow.counting.census import census_table
from motiflow.counting.counter import Counts
from motiflow.graph.canonical import Canonicaliser
from motiflow.graph.class_table import class_table
from motiflow.graph.classes import Classes, sort_order
from motiflow.graph.links import Alphabet
from motiflow.graph.pattern import Pattern
from motiflow.graph.row_set import RowSet
from motiflow.graph.shape_names import common_name, mfinder_id, triad_code
from motiflow.statistics.compare import FIRST_COLUMNS, ArrowColumns, Tested
from motiflow.statistics.family import Counted
from motiflow.statistics.recounts import Recounts
from motiflow.statistics.replicates import Census

_MOST_STALE_KEYS = 1_000_000
_LARGEST_WITH_ID = 8  # an mfinder id has size * size bits


class ClassFamily:
    depends_on_labels = True

    def __init__(self, census: Census, alphabet: Alphabet) -> None:
        self.observed, self.key_width = census.counts.values, 1 + census.classes.size
        self.size, self._census, self._alphabet = census.classes.size, census, alphabet
        self._shapes = RowSet(census.classes.size**2)

    def counted(self, recounts: Recounts) -> Counted:
        counts, absent_counts, absent = recounts[self.size]
        shape = self._shapes.number(absent.shapes)[absent.shape]
        return Counted(counts, np.column_stack([shape, absent.labels]), absent_counts)

    def table(self, tested: Tested) -> pa.Table:
        return class_rows(self._census.classes, self._census.counts, self._alphabet, tested.columns)

    def absent(self, tested: Tested) -> tuple[Classes, pa.Table]:
        """The classes that only replicates have, in the order of a census."""
        size, keys = self.size, tested.absent_keys
        classes = Classes(self._shapes.rows.reshape(-1, size, size), keys[:, 0], keys[:, 1:])
        order = sort_order(classes)
        errors = None if self._census.counts.errors is None else np.zeros(len(keys))
        nothing, classes = Counts(np.zeros(len(keys), np.int64), errors), classes.take(order)
        columns = {name: each.take(to_arrow(order)) for name, each in tested.absent_columns.items()}
        return classes, class_rows(classes, nothing, self._alphabet, columns)


class _SummedFamily:
    """Its members are the distinct keys of classes, and their counts the sums over those."""

    def __init__(self, census: Census, key_of: Callable[[Classes], Int32s]) -> None:
        keys = key_of(census.classes)
        self.size, self._census, self._key_of = census.classes.size, census, key_of
        self.key_width = keys.shape[1]
        self._index = RowSet(self.key_width)
        self._member_of = self._index.number(keys)
        self._keys = self._index.rows.copy()
        self.observed = _sums(self._member_of, census.counts.values, len(self._keys))

    def counted(self, recounts: Recounts) -> Counted:
        counts, absent_counts, absent = recounts[self.size]
        known = len(self._keys)
        if len(self._index) > known + _MOST_STALE_KEYS:
            self._index = RowSet(self.key_width)
            self._index.number(self._keys)
        members = self._index.number(self._key_of(absent))
        sums = _sums(members, absent_counts, len(self._index))
        np.add.at(sums, self._member_of, counts)
        others = known + np.flatnonzero(sums[known:])
        return Counted(sums[:known], self._index.rows[others], sums[others])

    def _marked(self, table: pa.Table, alphabet: Alphabet) -> pa.Table:
        """In a sampled run, say whether these are sums of estimates, as the classes do."""
        classes, (values, errors), _ = self._census
        if errors is None:
            return table
        first = census_table(classes.take(slice(1)), Counts(values[:1], errors[:1]), alphabet)
        flags = np.full(len(table), any(first["estimated"].to_pylist()), np.int8)
        place = table.column_names.index("count") + 1
        return table.add_column(place, "estimated", to_arrow(flags).cast(pa.bool_()))

    def _all_members(self, tested: Tested) -> tuple[Int32s, Int64s, ArrowColumns]:
        """The network's own and, where they were listed, those that only replicates have."""
        keys = np.concatenate([self._keys, tested.absent_keys])
        counts = np.pad(self.observed, (0, len(tested.absent_keys)))
        return (
            keys,
            counts,
            {
                name: pa.concat_arrays([column, tested.absent_columns.get(name, column[:0])])
                for name, column in tested.columns.items()
            },
        )


class ShapeFamily(_SummedFamily):
    """No shuffle changes the count of a shape, so these have no label test."""

    depends_on_labels = False

    def __init__(self, census: Census, alphabet: Alphabet) -> None:
        self._alphabet, size = alphabet, census.classes.size
        self._shapes, self._unlabel = RowSet(size**2), Unlabeller(size, alphabet)
        super().__init__(census, self._shape_numbers)

    def _shape_numbers(self, classes: Classes) -> Int32s:
        plain = self._unlabel(classes.shapes)
        return self._shapes.number(plain.shapes)[plain.shape][classes.shape, None]

    def table(self, tested: Tested) -> tuple[Classes, pa.Table]:
        keys, counts, columns = self._all_members(tested)
        shapes = one_of_each(self._shapes.rows[keys[:, 0]].reshape(-1, self.size, self.size))
        order, plain = sort_order(shapes), plain_alphabet(self._alphabet.directed)
        table = class_rows(shapes, Counts(counts), plain, columns).drop_columns("labels")
        return shapes.take(order), self._marked(table, self._alphabet).take(to_arrow(order))


class LabelSetFamily(_SummedFamily):
    """The topology-free motifs of gLabTrie: a bag of vertex labels, connected in any way."""

    def __init__(self, census: Census, alphabet: Alphabet) -> None:
        super().__init__(census, lambda classes: np.sort(classes.labels, axis=1))
        self._alphabet, self._names = alphabet, alphabet.vertex_labels
        self.depends_on_labels = len(self._names) > 1

    def table(self, tested: Tested) -> pa.Table:
        keys, counts, columns = self._all_members(tested)
        names = to_arrow_text(self._names).take(to_arrow(keys.ravel()))
        own = {
            "size": to_arrow(np.full(len(keys), self.key_width, np.int32)),
            "labels": to_arrow_lists(np.arange(len(keys) + 1) * self.key_width, names),
            "count": to_arrow(counts),
        }
        table = _appended(pa.Table.from_arrays(list(own.values()), list(own)), counts, columns, {})
        order = np.lexsort(keys.T[::-1])
        rows = order[:0] if self._names == ("",) else order
        return self._marked(table, self._alphabet).take(to_arrow(rows))


def class_rows(
    classes: Classes, counts: Counts, alphabet: Alphabet, statistics: ArrowColumns
) -> pa.Table:
    """The columns of motifs.parquet in their order, but for `builds_on`."""
    table = census_table(classes, counts, alphabet)
    return _appended(table, counts.values, statistics, shape_columns(classes, alphabet))


def _appended(
    table: pa.Table, counts: Int64s, statistics: ArrowColumns, names: ArrowColumns
) -> pa.Table:
    first = {name: statistics[name] for name in FIRST_COLUMNS}
    shares = {
        "concentration": to_arrow(counts / max(int(counts.sum()), 1)),
        "ratio": statistics["ratio"],
    }
    for name, column in (first | shares | names | statistics).items():
        table = table.append_column(name, column)
    return table


def _sums(members: Int32s, counts: Int64s, length: int) -> Int64s:
    sums = np.zeros(length, np.int64)
    np.add.at(sums, members, counts)
    return sums


def plain_alphabet(directed: bool) -> Alphabet:
    outward, inward = ([0, 0, 1, 1], [0, 1, 0, 1]) if directed else ([0, 1], [0, 1])
    return Alphabet(directed, ("",), ("",), np.array(outward, np.int32), np.array(inward, np.int32))


class Unlabeller:
    """Turns matrices of link types into classes of `plain_alphabet`, remembering those it met."""

    def __init__(self, size: int, alphabet: Alphabet) -> None:
        outward, inward = alphabet.outward > 0, alphabet.inward > 0
        self._plain = (2 * outward + inward if alphabet.directed else outward).astype(np.int32)
        self._canonicalise = Canonicaliser(size, len(plain_alphabet(alphabet.directed).outward))

    def __call__(self, shapes: Int32s) -> Classes:
        return self._canonicalise(self._plain[shapes], np.zeros(shapes.shape[:2], np.int32))


def one_of_each(shapes: Int32s) -> Classes:
    """Canonical matrices as unlabelled classes."""
    labels = np.zeros(shapes.shape[:2], np.int32)
    return Classes(shapes, np.arange(len(shapes), dtype=np.int32), labels)


def shape_columns(classes: Classes, alphabet: Alphabet) -> dict[str, pa.Array]:
    """`mfinder_id`, `shape_name` and `triad_code` of each class, null where it has none."""
    plain = Unlabeller(classes.size, alphabet)(classes.shapes)
    motifs = class_table(one_of_each(plain.shapes), plain_alphabet(alphabet.directed))["motif"]
    patterns = [Pattern.from_id(motif) for motif in motifs.to_pylist()]
    ids = [mfinder_id(shape) if shape.size <= _LARGEST_WITH_ID else None for shape in patterns]
    columns = {
        "mfinder_id": pa.array(ids, pa.int64()),
        "shape_name": pa.array(map(common_name, patterns), pa.string()),
        "triad_code": pa.array(map(triad_code, patterns), pa.string()),
    }
    rows = to_arrow(plain.shape[classes.shape])
    return {name: column.take(rows) for name, column in columns.items()}
