"""What the page's script works on: the classes, their layouts and null counts, and the network."""

from collections import Counter
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from motiflow.arrays import Bools, Floats, Int64s, offsets_of
from motiflow.graph.label_sets import LabelSets, counts_each
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network, drawn_positions
from motiflow.graph.shape_names import SYNONYMS
from motiflow.index.query import DECIDING
from motiflow.report.findings import PARTS, SHUFFLED, Null, Summary
from motiflow.report.layout import layouts
from motiflow.report.network_layout import network_layout
from motiflow.report.palette import Look, Palette
from motiflow.report.ranking import NONE, in_turn
from motiflow.report.wording import TRIAD_TITLES, Row, readable
from motiflow.stored.replicates import read_replicate_counts

# These bound the page's size and the time and memory that building it takes.
MOST_CLASSES = 100_000
MOST_OUTLINES = 12_000
MOST_NULL_COUNTS = 10_000_000
MOST_LINKS = 300_000

_MOST_LINKS_DRAWN = 30_000
_BINS = 16
_GRID = 100_000
_EXACT = ("motif", "size", "p_under", "q_value", "shape_name", "triad_code")
# These are left out where the run lacks them, or where they are all null.
_OPTIONAL = (
    *("finding", "beyond_parts", "vertex_count", "top_vertex", "top_vertex_share"),
    *("intensity", "intensity_mean", "intensity_p", "intensity_fdr"),
)
_LONG_INTEGERS = ("count", "mfinder_id")  # as text, since a script's numbers hold 53 bits
# The columns of the test against the null model. The others are shuffle_KEY and parts_KEY.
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


def class_data(findings: Summary, labels: Row, two_rows: bool, folder: Path | None) -> Row:
    """Columns for as many of the best classes of each size as a page holds.

    Without a `folder` they are shapes, whose counts in random networks are not stored.
    """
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
    if folder is not None:
        most = MOST_NULL_COUNTS // (findings.parameters["replicates"] * len(tests))
        for test, shuffles in zip(tests, (False, True), strict=False):
            test["histograms"] = _histograms(folder, order[:most] - ranking.pair_count, shuffles)
    columns = _columns(table)
    if ranking.judged_sizes:
        tests.append(parts := _test(table, PARTS, {key: f"parts_{key}" for key in _TEST_COLUMNS}))
        verdicts = zip(parts["mean"], columns.get("beyond_parts", repeat(None)), strict=False)
        parts["mean"] = [None if verdict is None else mean for mean, verdict in verdicts]
    return {
        **columns,
        "key": "shape" if folder is None else "motif",
        "labels": labels,
        "tests": tests,
        "rank": np.argsort(ranking.strongest)[order].tolist(),
        "leads": ranking.leads[order].tolist(),
        "judged_sizes": ranking.judged_sizes,
        "wiring_given": findings.wiring_given,
        "pairs_apart": ranking.pair_count > 0,
        "builds_on": _builds_on(table, np.flatnonzero(ranking.kinds[order] != NONE)),
        "remarks": _remarks(table, findings),
        "readable_ids": {row: readable(id) for row, id in enumerate(columns["motif"]) if "%" in id},
        "layout": outline_of_class.tolist(),
        "layouts": _layouts(outlines[firsts], two_rows),
        "two_rows": two_rows,
        "estimated": ranking.estimated[order].tolist(),
        "triad_titles": TRIAD_TITLES,
        "synonyms": SYNONYMS,
        "deciding": DECIDING,
    }


def shape_data(shapes: Summary, palette: Palette, two_rows: bool) -> Row:
    vertex = _label("", 0, palette.vertex("")) | {"has": [0]}
    labels = {"vertex": [vertex], "edge": [_label("", 0, palette.edge(""))]}
    return class_data(shapes, labels, two_rows, None)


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
        "part": "most central" if network.from_points else "best-connected",
        "wired": not network.from_points and int(degrees.sum()) <= 2 * _MOST_LINKS_DRAWN,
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
    if network.positions is None and not held.all():
        return data  # a layout of its core would pass for the whole network
    return data | tissue_data(network_layout(network)[held])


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
    if network.from_points:
        flat = drawn_positions(network)
        remoteness = np.abs(flat - np.median(flat, axis=0)).max(axis=1).argsort().argsort()
    of_ends = np.maximum(remoteness[end_vertices(links)], remoteness[links.neighbours])
    return np.asarray(remoteness < np.partition(of_ends, 2 * MOST_LINKS)[2 * MOST_LINKS])


def _columns(table: pa.Table) -> dict[str, list[Any]]:
    columns = {name: table[name].to_pylist() for name in _EXACT}
    held = (name for name in _OPTIONAL if name in table.column_names)
    columns |= {
        name: table[name].to_pylist() for name in held if table[name].null_count < len(table)
    }
    columns |= {name: table[name].cast(pa.string()).to_pylist() for name in _LONG_INTEGERS}
    if "count_se" in table.column_names:
        columns["count_se"] = _rounded(table["count_se"])
    return columns


def _test(table: pa.Table, null: Null, names: dict[str, str]) -> dict[str, Any]:
    names = {key: name for key, name in names.items() if name in table.column_names}
    columns = {
        key: _rounded(table[name]) if key in _ROUNDED else table[name].to_pylist()
        for key, name in names.items()
    }
    return null._asdict() | columns | {"columns": names, "histograms": {"bins": []}}


def _remarks(table: pa.Table, findings: Summary) -> dict[int, list[str]]:
    names = [name for name in ("size", "count", *_OPTIONAL) if name in table.column_names]
    remarks = map(findings.remarks, table.select(names).to_pylist())
    return {row: texts for row, texts in enumerate(remarks) if texts}


def _rounded(column: pa.ChunkedArray) -> list[float | None]:
    values = column.to_numpy().round(6)
    return list(pa.array(values, mask=~np.isfinite(values)).to_pylist())


def _builds_on(table: pa.Table, rows: Int64s) -> dict[int, list[int]]:
    """For each of these rows, the rows of the smaller motifs in it."""
    if not len(rows) or "builds_on" not in table.column_names:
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
    """For each row's counts in the random networks: their range, and bins of equal whole width.

    A tissue's pairs have negative rows, and no stored counts.
    """
    if not (rows >= 0).any():
        return {"bins": []}
    null_counts = read_replicate_counts(folder, rows.clip(0), shuffles=shuffles)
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
        "bins": [each if row >= 0 else None for row, each in zip(rows, bins.tolist(), strict=True)],
    }
