"""Motifs in the order of interest: findings first, and the strongest of each kind before the rest.

A table in a file is read in batches, and only its numbers are kept, so that millions of classes
can be ranked. Nothing here imports pandas, because every run ends by ranking its motifs.
"""

from collections.abc import Callable, Iterable
from functools import partial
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

MOTIF, SHAPE, LABELS, AVOIDED, NONE = map(
    FINDINGS.index, ("motif", "shape", "labels", "avoided", "none")
)
_COLUMNS = (
    *("size", "count", "estimated", "finding", "builds_on", "p_value"),
    *("null_mean", "null_sd", "shuffle_mean", "shuffle_sd"),
)


class Ranking(NamedTuple):
    """A few values of every row of a table of motifs, and the rows in order."""

    sizes: Int64s
    counts: Int64s
    null_means: Floats
    shuffle_means: Floats  # NaN without the label test
    estimated: Bools
    kinds: Int64s  # places in FINDINGS
    builds_on_smaller: Bools
    has_findings: bool  # a run of format 1 has no column `finding`
    strongest: Int64s  # by kind, size and strength
    rows: Callable[[Int64s], pa.Table]  # fetches whole rows, in the order asked for

    @property
    def shuffled(self) -> bool:
        """Whether the label test was run."""
        return bool(np.isfinite(self.shuffle_means).any())


def in_turn(rows: Int64s, groups: Int64s) -> Int64s:
    """The first of `rows` in each group, then the second in each, and so on."""
    rows = rows[np.argsort(groups[rows], kind="stable")]
    places = np.arange(len(rows)) - np.searchsorted(groups[rows], groups[rows])
    return rows[np.argsort(places, kind="stable")]


def rank_motifs(motifs: pa.Table | Path) -> Ranking:
    """Rank a table of statistics, in memory or in a file that is named for its kind."""
    if isinstance(motifs, pa.Table):
        names = [name for name in _COLUMNS if name in motifs.column_names]
        return _rank(motifs.to_batches(), names, lambda rows: motifs.take(to_arrow(rows)))
    file, _ = open_artifact(motifs, motifs.stem)
    names = [name for name in _COLUMNS if name in file.schema_arrow.names]
    with file:
        batches = file.iter_batches(columns=names, use_threads=False)
        return _rank(batches, names, partial(_read_rows, motifs))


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


def _rank(
    batches: Iterable[pa.RecordBatch], names: list[str], rows: Callable[[Int64s], pa.Table]
) -> Ranking:
    parts: dict[str, list[Numbers]] = {name: [np.empty(0, np.int64)] for name in names}
    for batch in batches:
        for name in names:
            parts[name].append(_as_numbers(batch[name], name))
    values = {name: np.concatenate(parts.pop(name)) for name in names}
    missing = np.full(len(values["size"]), np.nan)
    values = dict.fromkeys(_COLUMNS, missing) | values
    kinds = np.nan_to_num(values["finding"], nan=NONE).astype(np.int64)
    return Ranking(
        sizes=values["size"],
        counts=values["count"],
        null_means=values["null_mean"],
        shuffle_means=values["shuffle_mean"],
        estimated=values["estimated"] > 0,
        kinds=kinds,
        builds_on_smaller=values["builds_on"] > 0,
        has_findings="finding" in names,
        strongest=_strongest_first(values, kinds),
        rows=rows,
    )


def _strongest_first(values: dict[str, Numbers], kinds: Int64s) -> Int64s:
    """Within a kind, smaller classes come first: they are surer, and easier to interpret.

    A finding is then as strong as its fold change in the weaker test that it passed, taken one
    standard deviation from the mean so that a rare class gains nothing from noise. Other classes
    go by their p-value, and then by their excess.
    """
    counts = values["count"]
    tests = [(values[f"{test}_mean"], values[f"{test}_sd"]) for test in ("null", "shuffle")]
    over = [counts / (mean + spread + 1) for mean, spread in tests]
    under = [(mean - spread) / (counts + 1) for mean, spread in tests]
    # Like the z-score, but a class that no replicate holds is not infinitely remarkable.
    excess = (counts - values["null_mean"]) / np.fmax(values["null_sd"], 1)
    of_kind = [kinds == kind for kind in (MOTIF, SHAPE, LABELS, AVOIDED)]
    effect = np.select(of_kind, [np.fmin(*over), *over, np.fmin(*under)], excess)
    p_values = np.where(kinds == NONE, values["p_value"], 0)
    return np.lexsort((-effect, p_values, values["size"], kinds))


def _as_numbers(column: pa.Array, name: str) -> Numbers:
    """A word of `finding` gives its place in FINDINGS, a list its length, and a null NaN."""
    if name in ("size", "count"):
        return to_numpy(column.cast(pa.int64()), np.int64)
    if name == "finding":
        column = pc.index_in(column.cast(pa.string()), to_arrow_text(FINDINGS))
    elif pa.types.is_list(column.type):
        column = pc.list_value_length(column)
    numbers = to_numpy(column.cast(pa.float64(), safe=False), np.float64)
    if column.null_count:
        numbers[to_numpy(column.is_null().cast(pa.int8()), np.int8) > 0] = np.nan
    return numbers


def _read_rows(path: Path, rows: Int64s) -> pa.Table:
    """Only the row groups that hold these rows are read."""
    file, _ = open_artifact(path, path.stem)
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
