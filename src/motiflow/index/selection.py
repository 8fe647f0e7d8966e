"""Apply a query's bag, bounds and ranking to the columns of a table of motifs."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from motiflow.arrays import Bools, Int32s, Int64s, to_arrow, to_arrow_text, to_numpy
from motiflow.index.dag import Bag
from motiflow.index.query import AT_LEAST, AT_MOST, Query


def label_codes(table: pa.Table, size: int, names: Sequence[str]) -> tuple[Int32s, Int64s]:
    """The classes of one size: the places in `names` of their labels, and their rows."""
    rows = np.flatnonzero(whole_numbers(table["size"]) == size)
    labels = pc.list_flatten(table["labels"].take(to_arrow(rows)))
    codes = pc.index_in(labels, value_set=to_arrow_text(names))
    return to_numpy(codes, np.int32).reshape(-1, size), rows


def scan_bag(labels: Int32s, bag: Bag) -> Bools:
    """Which rows of label codes contain `bag`, for classes that have no index."""
    if callable(bag):
        return bag(labels)
    kept = np.ones(len(labels), bool)
    for label, times in Counter(bag).items():
        kept &= (labels == label).sum(axis=1) >= times
    return kept


def selected(table: pa.Table, query: Query, stored_order: Int64s) -> Int64s:
    """The rows that pass, by rank and then in stored order. Needs only `query.columns`."""
    kept = np.ones(len(table), bool)
    for name, bound in query.bounds.items():
        compare = pc.greater_equal if name in AT_LEAST else pc.less_equal
        kept &= _mask(compare(table[(AT_LEAST | AT_MOST)[name]], _scalar(bound)))
    if query.finding:
        kept &= _mask(pc.is_in(table["finding"], value_set=to_arrow_text(query.finding)))
    if query.beyond_parts is not None:
        verdicts = table["beyond_parts"]
        kept &= _mask(verdicts if query.beyond_parts else pc.invert(verdicts))
    if (rate := query.max_finding_fdr) is not None:
        for word, names in query.deciding.items():
            has_word = _mask(pc.is_in(table["finding"], value_set=to_arrow_text([word])))
            for name in names:
                kept &= ~(has_word & _mask(pc.greater(table[name], _scalar(rate))))
    rows = np.flatnonzero(kept)
    if not query.ranking or not len(rows):
        return rows[np.argsort(stored_order[rows])]
    keys = table.select(query.columns).append_column("order", to_arrow(stored_order))
    # Nulls go last. No two rows tie on every key, so an unstable choice has one outcome.
    ranking = [*query.ranking, ("order", "ascending")]
    keys = keys.take(to_arrow(rows)).combine_chunks()
    if query.top is None or query.top >= len(rows):
        return rows[whole_numbers(pc.sort_indices(keys, ranking))]
    return rows[whole_numbers(pc.select_k_unstable(keys, query.top, ranking))]


def whole_numbers(column: pa.Array | pa.ChunkedArray) -> Int64s:
    return to_numpy(column.cast(pa.int64()), np.int64)


def _scalar(bound: float) -> pa.Scalar:
    # Counts are compared as integers, which stays exact above 2^53. pa.scalar would import pandas.
    return to_arrow(np.array([bound]))[0]


def _mask(flags: pa.ChunkedArray) -> Bools:
    """A null does not pass."""
    return to_numpy(pc.and_kleene(flags, pc.is_valid(flags)).cast(pa.uint8()), np.bool_)
