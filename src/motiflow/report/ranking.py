"""Classes in the order of interest: the short list first, then the other findings, then the rest.

A table in a file is read in batches, and only its numbers are kept, so that millions of classes
can be ranked. Nothing here imports pandas, because every run ends by ranking its motifs.
"""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from motiflow.arrays import Bools, Floats, Int64s, to_arrow, to_arrow_text, to_numpy
from motiflow.index.query import Query
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.artifacts import open_artifact

Numbers = NDArray[Any]
type Source = pa.Table | Path  # a table of statistics, in memory or in a file

MOTIF, SHAPE, LABELS, AVOIDED, NONE = map(
    FINDINGS.index, ("motif", "shape", "labels", "avoided", "none")
)
_COLUMNS = (
    *("size", "count", "estimated", "finding", "p_value", "beyond_parts"),
    *("null_mean", "null_sd", "shuffle_mean", "shuffle_sd", "parts_mean", "parts_sd"),
    *("intensity", "intensity_mean", "intensity_fdr"),
)


class Ranking(NamedTuple):
    """Some numbers of every row of a table of motifs, and the rows in order."""

    sizes: Int64s
    counts: Int64s
    columns: dict[str, Floats]  # NaN for a null, and for a column that an older run lacks
    kinds: Int64s  # places in FINDINGS
    has_findings: bool  # a run of format 1 has no column `finding`
    leads: Bools  # the short list
    fixed: Bools  # the null model never varied the count
    strongest: Int64s
    motifs: Source
    pairs: pa.Table | None  # a tissue's, which come before the rows of `motifs`

    @property
    def shuffled(self) -> bool:
        """Whether the label test was run."""
        return bool(np.isfinite(self.columns["shuffle_mean"]).any())

    @property
    def weighted(self) -> bool:
        return bool(np.isfinite(self.columns["intensity_fdr"]).any())

    @property
    def estimated(self) -> Bools:
        return self.columns["estimated"] > 0

    @property
    def judged_sizes(self) -> list[int]:
        """The sizes at which the parts test gave a verdict."""
        return _judged(self.sizes, self.columns["beyond_parts"])

    @property
    def pair_count(self) -> int:
        return 0 if self.pairs is None else len(self.pairs)

    def rows(self, rows: Int64s) -> pa.Table:
        """Whole rows, in the order asked for."""
        is_pair = rows < self.pair_count
        table = _take(self.motifs, rows[~is_pair] - self.pair_count)
        if self.pairs is None or not is_pair.any():
            return table
        parts = [table, _take(self.pairs, rows[is_pair])]
        joined = pa.concat_tables(parts, promote_options="default")
        return joined.take(to_arrow(np.argsort(is_pair, kind="stable").argsort()))


def in_turn(rows: Int64s, groups: Int64s) -> Int64s:
    """The first of `rows` in each group, then the second in each, and so on."""
    rows = rows[np.argsort(groups[rows], kind="stable")]
    places = np.arange(len(rows)) - np.searchsorted(groups[rows], groups[rows])
    return rows[np.argsort(places, kind="stable")]


def rank_motifs(
    motifs: Source, pairs: pa.Table | None = None, *, wiring_given: bool = False
) -> Ranking:
    """The short list has the motifs, and where the parts test judged a size, those that pass it.

    Where the wiring is given, the parts test alone decides: shuffles miss what it can find.
    """
    parts: dict[str, list[Numbers]] = {name: [np.empty(0, np.int64)] for name in _COLUMNS}
    for batch in chain([] if pairs is None else pairs.to_batches(), _batches(motifs)):
        for name in _COLUMNS:
            parts[name].append(_as_numbers(batch, name))
    values = {name: np.concatenate(parts.pop(name)) for name in _COLUMNS}
    sizes, counts, findings = values.pop("size"), values.pop("count"), values.pop("finding")
    kinds = np.nan_to_num(findings, nan=NONE).astype(np.int64)
    beyond = (values["beyond_parts"] == 1) & ((kinds == MOTIF) | wiring_given)
    is_judged = np.isin(sizes, _judged(sizes, values["beyond_parts"]))
    leads = np.where(is_judged, beyond, kinds == MOTIF)
    fixed = (values["null_sd"] == 0) & (values["null_mean"] == counts)
    p_values = np.where((kinds == NONE) & ~leads, values["p_value"] + fixed, 0)
    strength = _strength(counts, values, kinds, leads & is_judged, wiring_given)
    return Ranking(
        sizes=sizes,
        counts=counts,
        columns=values,
        kinds=kinds,
        has_findings=bool(np.isfinite(findings).any()),
        leads=leads,
        fixed=fixed,
        # Smaller classes come first: they are surer, and easier to interpret.
        strongest=np.lexsort((-strength, p_values, sizes, np.where(leads, -1, kinds) + fixed / 2)),
        motifs=motifs,
        pairs=pairs,
    )


def best_of_query(motifs: pa.Table, query: Query, most: int) -> pa.Table:
    """The rows of a query's answer to show first: in its own order, or else the strongest."""
    if query.ranking:
        return motifs[:most]
    if asks_for_lack(query) and not query.finding:
        return motifs.sort_by([("p_under", "ascending"), ("z_score", "ascending")])[:most]
    ranking = rank_motifs(motifs)
    return ranking.rows(ranking.strongest[:most])


def asks_for_lack(query: Query) -> bool:
    for_lack = query.max_p_under is not None or query.sort in ("p_under", "fdr_under")
    return for_lack or query.finding == ("avoided",)


def _judged(sizes: Int64s, verdicts: Floats) -> list[int]:
    return list(np.unique(sizes[np.isfinite(verdicts)]).tolist())


def _strength(
    counts: Int64s, values: dict[str, Floats], kinds: Int64s, beyond: Bools, wiring_given: bool
) -> Floats:
    """A finding is as strong as its fold change in the weakest test that it passed.

    That is taken one standard deviation from the mean, so that a rare class gains nothing from
    noise. Other classes go by their excess.
    """
    tests = [(values[f"{t}_mean"], values[f"{t}_sd"]) for t in ("null", "shuffle", "parts")]
    null, shuffle, parts = (counts / (mean + spread + 1) for mean, spread in tests)
    under = np.fmin(*((mean - spread) / (counts + 1) for mean, spread in tests[:2]))
    # Like the z-score, but a class that no replicate holds is not infinitely remarkable.
    excess = (counts - values["null_mean"]) / np.fmax(values["null_sd"], 1)
    both = np.fmin(null, shuffle)
    return np.select(
        [beyond, *(kinds == kind for kind in (MOTIF, SHAPE, LABELS, AVOIDED))],
        [parts if wiring_given else np.fmin(both, parts), both, null, shuffle, under],
        excess,
    )


def _batches(motifs: Source) -> Iterator[pa.RecordBatch]:
    if isinstance(motifs, pa.Table):
        yield from motifs.to_batches()
        return
    file, _ = open_artifact(motifs, motifs.stem)
    with file:
        names = [name for name in _COLUMNS if name in file.schema_arrow.names]
        yield from file.iter_batches(columns=names, use_threads=False)


def _as_numbers(batch: pa.RecordBatch, name: str) -> Numbers:
    """A word of `finding` gives its place in FINDINGS, and a null NaN."""
    if name not in batch.column_names or batch[name].null_count == len(batch) > 0:
        return np.full(len(batch), np.nan)
    column = batch[name]
    if name in ("size", "count"):
        return to_numpy(column.cast(pa.int64()), np.int64)
    if name == "finding":
        column = pc.index_in(column.cast(pa.string()), to_arrow_text(FINDINGS))
    numbers = to_numpy(column.cast(pa.float64(), safe=False), np.float64)
    if column.null_count:
        numbers[to_numpy(column.is_null().cast(pa.int8()), np.int8) > 0] = np.nan
    return numbers


def _take(motifs: Source, rows: Int64s) -> pa.Table:
    """Of a file, only the row groups that hold these rows are read."""
    if isinstance(motifs, pa.Table):
        return motifs.take(to_arrow(rows))
    file, _ = open_artifact(motifs, motifs.stem)
    ascending = np.sort(rows)
    parts, start = [file.schema_arrow.empty_table()] if not len(rows) else [], 0
    with file:
        for group in range(file.num_row_groups):
            stop = start + file.metadata.row_group(group).num_rows
            inside = ascending[slice(*np.searchsorted(ascending, (start, stop)))]
            if len(inside):
                whole = file.read_row_group(group, use_threads=False)
                parts.append(whole.take(to_arrow(inside - start)))
            start = stop
    return pa.concat_tables(parts).take(to_arrow(np.searchsorted(ascending, rows)))
