"""From rows to edges: set loops aside, merge repeats and apply the threshold on weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Bools, Floats, Int32s, Int64s
from motiflow.graph.label_sets import JOINER
from motiflow.io.cleaning.edge_rows import EdgeRows
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.table import Texts

UNKNOWN = "unknown"
_ROUNDING = 1e-12  # so that 0.1 + 0.7 reaches 0.8
_MOST_SLIPS = 0.02  # of the arcs


class Edges(NamedTuple):
    sources: Int32s
    targets: Int32s
    labels: NDArray[np.object_] | None
    probabilities: Floats | None
    weights: Floats | None
    loops: dict[int, str]  # the vertices whose loop is to be marked, with its edge label


class _Groups(NamedTuple):
    """Rows sorted by edge. Those of edge i start at `starts[i]`."""

    rows: Int64s
    starts: Int64s
    reversed: Bools  # of each row: it lists an undirected edge from its higher end
    sources: Int32s  # of each edge
    targets: Int32s


def merge_rows(
    raw: RawNetwork, rows: EdgeRows, directed: bool, options: ReadOptions, journal: Journal
) -> Edges:
    chosen, min_weight = rows.is_edge, options.min_weight
    needs_weights = options.keeps_weights or options.weight_bins
    if options.loops != "mark":
        loops = chosen & (rows.sources == rows.targets)
        what = f"Setting {option('loops')} to mark would keep loops. Loops dropped"
        journal.count("loops_dropped", int(loops.sum()), what)
        chosen = chosen & ~loops
    groups = _group(raw, rows, chosen, directed, journal)
    if not len(groups.starts):
        return Edges(groups.sources, groups.targets, None, None, None, {})
    kept = np.ones(len(groups.starts), bool)
    weights = _weights(rows, groups, raw.mirrored, journal) if options.reads_weights else None
    if weights is not None and min_weight is not None:
        kept = weights >= min_weight - _ROUNDING * abs(min_weight)
        what = f"Edges dropped for a weight below {min_weight:g}"
        journal.count("below_min_weight", int((~kept).sum()), what)
    labels = None if rows.labels is None else _labels(rows.labels, groups, journal)
    is_loop = groups.sources == groups.targets
    marked = {
        int(groups.sources[edge]): "" if labels is None else labels[edge]
        for edge in np.flatnonzero(kept & is_loop)
    }
    journal.count("loops_marked", len(marked), "Loops marked in the labels of their vertices")
    kept &= ~is_loop
    labels = None if labels is None else labels[kept]
    chances = rows.probabilities
    chances = None if chances is None else _highest(chances, groups, journal)[kept]
    weights = weights[kept] if weights is not None and needs_weights else None
    if weights is not None:
        what = f"Edges without a weight, which no intensity or bin holds (see {option('weight')})"
        journal.count("edges_without_weight", int(np.isnan(weights).sum()), what, warn=True)
    return Edges(groups.sources[kept], groups.targets[kept], labels, chances, weights, marked)


def _group(
    raw: RawNetwork, rows: EdgeRows, chosen: Bools, directed: bool, journal: Journal
) -> _Groups:
    numbers = np.flatnonzero(chosen)
    sources, targets = rows.sources[numbers], rows.targets[numbers]
    if (
        directed
        and (mutual := (chosen & raw.undirected_rows)[numbers] & (sources != targets)).any()
    ):
        what = "Undirected edges of the input, each read as two arcs"
        journal.count("edges_made_mutual", int(mutual.sum()), what, warn=not raw.directed)
        numbers = np.append(numbers, numbers[mutual])
        sources, targets = np.append(sources, targets[mutual]), np.append(targets, sources[mutual])
    flipped = (sources > targets) & (not directed)
    sources, targets = np.where(flipped, targets, sources), np.where(flipped, sources, targets)
    keys = (sources.astype(np.int64) * len(rows.ids) + targets) * 2 + flipped
    order = np.argsort(keys)
    keys = keys[order]
    listings = np.count_nonzero(np.diff(keys, prepend=-1))
    starts = np.flatnonzero(np.diff(keys >> 1, prepend=-1))
    journal.count("repeats_merged", len(keys) - int(listings), "Repeated edges merged")
    journal.count("listed_both_ways", int(listings) - len(starts), "Edges listed both ways, merged")
    firsts = order[starts]
    groups = _Groups(numbers[order], starts, flipped[order], sources[firsts], targets[firsts])
    if directed and not np.any(raw.undirected_rows) and _all_mutual(groups, len(rows.ids)):
        what = "Every arc has its reverse, so the network may be undirected. Pairs listed both ways"
        pairs = int(np.count_nonzero(groups.sources < groups.targets))
        journal.count("listed_both_ways", pairs, what, warn=True)
    elif directed and raw.is_matrix:
        _report_near_symmetry(groups, len(rows.ids), journal)
    return groups


def _report_near_symmetry(groups: _Groups, vertex_count: int, journal: Journal) -> None:
    """A few slips in a symmetric matrix make all of it directed."""
    sources, targets = groups.sources.astype(np.int64), groups.targets.astype(np.int64)
    one_way = ~np.isin(sources * vertex_count + targets, targets * vertex_count + sources)
    if 0 < one_way.sum() <= _MOST_SLIPS * np.count_nonzero(sources != targets):
        journal.note(
            f"All but {one_way.sum():,} of {len(one_way):,} arcs have their reverse. If the matrix "
            "is meant to be symmetric, give --undirected (or set `directed` to false).",
            warn=True,
        )


def _all_mutual(groups: _Groups, vertex_count: int) -> bool:
    sources, targets = groups.sources.astype(np.int64), groups.targets.astype(np.int64)
    if sources.sum() != targets.sum():  # spares nearly every network the sort
        return False
    backward = np.sort(targets * vertex_count + sources)
    return np.array_equal(sources * vertex_count + targets, backward)


def _weights(rows: EdgeRows, groups: _Groups, mirrored: bool, journal: Journal) -> Floats:
    """Sums over the rows of each edge. A table that mirrors itself does not count double."""
    if rows.weights is None:
        journal.note(f"Each row has weight 1; {option('weight')} chooses a column.")
    weights = np.ones(len(groups.rows)) if rows.weights is None else rows.weights[groups.rows]
    if mirrored:
        return np.fmax.reduceat(weights, groups.starts)
    known = np.logical_or.reduceat(~np.isnan(weights), groups.starts)
    weights = np.nan_to_num(weights)
    forward = np.add.reduceat(weights * ~groups.reversed, groups.starts)
    backward = np.add.reduceat(weights * groups.reversed, groups.starts)
    alike = np.isclose(forward, backward, rtol=_ROUNDING, atol=0)
    if groups.reversed.any() and np.all(alike | (groups.sources == groups.targets)):
        journal.note("Every edge is listed both ways with one weight, which counts once.")
        return np.where(known, forward, np.nan)
    return np.where(known, forward + backward, np.nan)


def _labels(labels: Texts, groups: _Groups, journal: Journal) -> NDArray[np.object_]:
    codes = labels.codes[groups.rows]
    merged = np.array([text or UNKNOWN for text in labels.texts], object)[codes[groups.starts]]
    mixed = np.minimum.reduceat(codes, groups.starts) != np.maximum.reduceat(codes, groups.starts)
    bounds = np.append(groups.starts, len(codes))
    compound = 0
    for edge in np.flatnonzero(mixed):
        parts = {labels.texts[code] for code in codes[bounds[edge] : bounds[edge + 1]]} - {""}
        merged[edge] = JOINER.join(sorted(parts))
        compound += len(parts) > 1
    what = f"Edges with several labels, joined by {JOINER!r}"
    journal.count("compound_labels", compound, what)
    empty = labels.equal("")[groups.rows[groups.starts]] & ~mixed
    what = f"Edges without a label, now {UNKNOWN!r}"
    journal.count("edges_without_label", int(empty.sum()), what, warn=True)
    return merged


def _highest(probabilities: Floats, groups: _Groups, journal: Journal) -> Floats:
    values = probabilities[groups.rows]
    highest = np.maximum.reduceat(values, groups.starts)
    differing = np.count_nonzero(highest != np.minimum.reduceat(values, groups.starts))
    what = "Edges listed with several probabilities, of which the highest is kept"
    journal.count("probabilities_merged", int(differing), what, warn=True)
    return highest
