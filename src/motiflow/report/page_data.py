"""What the page's script works on: the classes, their layouts and null counts, and the network."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import Bools, Floats, Int64s, offsets_of
from motiflow.graph.label_sets import LabelSets, counts_each
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network
from motiflow.report.findings import SHUFFLED, Null, Summary
from motiflow.report.layout import layouts
from motiflow.report.palette import Look, Palette
from motiflow.report.ranking import NONE, in_turn
from motiflow.report.wording import TRIAD_TITLES
from motiflow.stored.replicates import read_replicate_counts

# These bound the page's size and the time and memory that building it takes.
MOST_CLASSES = 100_000
MOST_OUTLINES = 12_000
MOST_NULL_COUNTS = 10_000_000
MOST_LINKS = 300_000

_BINS = 16
_GRID = 100_000
_EXACT = ("motif", "size", "finding", "p_under", "q_value", "shape_name", "triad_code")
_LONG_INTEGERS = ("count", "mfinder_id")  # as text, since a script's numbers hold 53 bits
# The columns of the test against the null model. Those of the label test are shuffle_KEY.
_TEST_COLUMNS = {
    "mean": "null_mean",
    "sd": "null_sd",
    "z": "z_score",
    "p": "p_value",
    "p_family": "p_family",
    "fdr": "fdr",
    "fdr_under": "fdr_under",
}
_ROUNDED = ("mean", "sd", "z")  # the others are compared with bounds


def class_data(folder: Path, findings: Summary, replicates: int, two_rows: bool) -> dict[str, Any]:
    """Columns for as many of the best classes of each size as a page holds."""
    ranking = findings.ranking
    order = in_turn(ranking.strongest, ranking.sizes)
    table = ranking.rows(order[:MOST_CLASSES])
    outlines = _outlines(table)
    firsts = np.sort(_distinct(outlines)[0])
    held = firsts[MOST_OUTLINES] if len(firsts) > MOST_OUTLINES else len(table)
    firsts, outline_of_class = _distinct(outlines[:held])
    table, order = table.slice(0, held), order[:held]
    tests = [_test(table, findings.null, _TEST_COLUMNS)]
    if ranking.shuffled:
        tests.append(_test(table, SHUFFLED, {key: f"shuffle_{key}" for key in _TEST_COLUMNS}))
    most = MOST_NULL_COUNTS // (replicates * len(tests))
    for test, shuffles in zip(tests, (False, True), strict=False):
        test["histograms"] = _histograms(folder, order[:most], shuffles)
    return {
        **_columns(table),
        "tests": tests,
        "rank": np.argsort(ranking.strongest)[order].tolist(),
        "builds_on": _builds_on(table, np.flatnonzero(ranking.kinds[order] != NONE)),
        "layout": outline_of_class.tolist(),
        "layouts": _layouts(outlines[firsts], two_rows),
        "two_rows": two_rows,
        "triad_titles": TRIAD_TITLES,
        "estimated": ranking.estimated[order].tolist(),
    }


def label_data(network: Network, palette: Palette) -> dict[str, Any]:
    """Every label with its look and its number of vertices or edges, in the order of its code.

    A set of labels counts for each label that it `has`. Those without a code come last.
    """
    sets = network.label_sets or LabelSets({}, {})
    names = list(dict.fromkeys([*network.label_names, *sets.singles(network.label_names)]))
    code_of = {name: code for code, name in enumerate(names)}
    totals: Counter[str] = Counter()
    for name, total in zip(names, np.bincount(network.label_codes).tolist(), strict=False):
        totals.update(dict.fromkeys(sets.answers_to(name), total))
    vertex = [
        _label(name, totals[name], palette.vertex(name))
        | {"has": sorted(map(code_of.__getitem__, sets.answers_to(name)))}
        for name in names
    ]
    edge_totals = np.bincount(network.arcs.labels, minlength=len(network.edge_label_names))
    edge = zip(network.edge_label_names, edge_totals.tolist(), strict=True)
    return {"vertex": vertex, "edge": [_label(name, n, palette.edge(name)) for name, n in edge]}


def _label(name: str, total: int, look: Look) -> dict[str, Any]:
    return {
        "name": name,
        "total": total,
        **look._asdict(),
        "loop": look.loop and look.loop._asdict(),
    }


def network_data(network: Network) -> dict[str, Any]:
    """The links, for the page to list occurrences in; of a large network, only a part.

    The part is an induced subgraph, so whatever occurs in it occurs in the network.
    """
    links = network.links
    vertices, held = end_vertices(links), _held_vertices(network)
    kept, renumbered = held[vertices] & held[links.neighbours], np.cumsum(held) - 1
    degrees = np.bincount(vertices[kept], minlength=network.vertex_count)[held]
    shares = np.bincount(links.labels, minlength=links.label_count) / network.vertex_count
    data = {
        "whole": bool(held.all()),
        "ids": network.ids[held].tolist(),
        "labels": links.labels[held].tolist(),
        "each": counts_each(network.label_sets),
        "label_shares": shares.tolist(),
        "offsets": offsets_of(degrees).tolist(),
        "neighbours": renumbered[links.neighbours[kept]].tolist(),
        "types": links.types[kept].tolist(),
        "outward": network.alphabet.outward.tolist(),
        "inward": network.alphabet.inward.tolist(),
    }
    return data if network.positions is None else data | tissue_data(network.positions[held])


def tissue_data(positions: Floats) -> dict[str, list[int]]:
    """`x` and `y` for static/tissue.js, on a grid that is finer than any screen shows."""
    flat = positions[:, :2] - positions[:, :2].min(axis=0, initial=np.inf)
    x, y = np.rint(flat * (_GRID / (flat.max(initial=0) or 1))).astype(int).T.tolist()
    return {"x": x, "y": y}


def _held_vertices(network: Network) -> Bools:
    """The best-connected vertices, or those in the middle of a tissue, up to MOST_LINKS links."""
    links = network.links
    if len(links.neighbours) <= 2 * MOST_LINKS:
        return np.ones(network.vertex_count, bool)
    remoteness = -np.arange(network.vertex_count)  # they are numbered by degree
    if network.positions is not None:
        flat = network.positions[:, :2]
        remoteness = np.abs(flat - np.median(flat, axis=0)).max(axis=1).argsort().argsort()
    of_ends = np.maximum(remoteness[end_vertices(links)], remoteness[links.neighbours])
    return np.asarray(remoteness < np.partition(of_ends, 2 * MOST_LINKS)[2 * MOST_LINKS])


def _columns(table: pa.Table) -> dict[str, list[Any]]:
    columns = {name: table[name].to_pylist() for name in _EXACT if name in table.column_names}
    columns |= {name: table[name].cast(pa.string()).to_pylist() for name in _LONG_INTEGERS}
    if "count_se" in table.column_names:
        columns["count_se"] = _rounded(table["count_se"])
    return columns


def _test(table: pa.Table, null: Null, names: dict[str, str]) -> dict[str, Any]:
    columns = {
        key: _rounded(table[name]) if key in _ROUNDED else table[name].to_pylist()
        for key, name in names.items()
        if name in table.column_names
    }
    return null._asdict() | columns


def _rounded(column: pa.ChunkedArray) -> list[float | None]:
    values = column.to_numpy().round(6)
    return list(pa.array(values, mask=~np.isfinite(values)).to_pylist())


def _builds_on(table: pa.Table, rows: Int64s) -> dict[int, list[int]]:
    """For each of these rows, the rows of the smaller motifs in it."""
    if not len(rows):
        return {}
    findings = table.select(["motif", "builds_on"]).take(rows).to_pydict()
    row_of = dict(zip(findings["motif"], rows.tolist(), strict=True))
    return {
        row_of[motif]: [row_of[each] for each in smaller if each in row_of]
        for motif, smaller in zip(findings["motif"], findings["builds_on"], strict=True)
        if smaller
    }


def _outlines(table: pa.Table) -> Bools:
    """Which pairs are linked in each class, in matrices as wide as the largest."""
    edges = table["edges"].combine_chunks()
    classes = edges.value_parent_indices().to_numpy()
    sources, targets = (edges.flatten().field(end).to_numpy() for end in ("source", "target"))
    size = table["size"].to_numpy().max(initial=1)
    adjacent = np.zeros((len(table), size, size), bool)
    adjacent[classes, sources, targets] = adjacent[classes, targets, sources] = True
    return adjacent


def _distinct(adjacent: Bools) -> tuple[Int64s, Int64s]:
    """The first class with each outline, and the outline of each class."""
    bits = np.packbits(adjacent.reshape(-1, adjacent.shape[1] ** 2), axis=1)
    keys = bits.view(f"V{bits.shape[1]}").ravel()
    _, firsts, outline_of_class = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, outline_of_class


def _layouts(adjacent: Bools, two_rows: bool) -> list[Any]:
    sizes = adjacent.any(axis=2).sum(axis=1)
    points: dict[int, Any] = {}
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        placed = layouts(adjacent[rows, :size, :size], two_rows)
        points.update(zip(rows, placed.tolist(), strict=True))
    return [points[row] for row in range(len(adjacent))]


def _histograms(folder: Path, rows: Int64s, shuffles: bool) -> dict[str, Any]:
    """For each row's counts in the random networks: their range, and bins of equal whole width."""
    if not len(rows):
        return {"bins": []}
    null_counts = read_replicate_counts(folder, rows, shuffles=shuffles)
    low, high = null_counts.min(axis=0), null_counts.max(axis=0)
    width = (high - low) // _BINS + 1
    classes = np.arange(len(low))
    bins = np.zeros((len(low), _BINS), np.int64)
    for counts in null_counts:
        bins[classes, (counts - low) // width] += 1
    return {
        "low": low.tolist(),
        "high": high.tolist(),
        "width": width.tolist(),
        "bins": bins.tolist(),
    }
