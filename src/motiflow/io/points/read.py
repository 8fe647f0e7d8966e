"""Turn points into a network as a file would have it, so that it is cleaned like any other."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.errors import MotiflowError, listing
from motiflow.io.formats.detect import is_path, parse_vertex_table
from motiflow.io.formats.objects import as_pandas, is_instance
from motiflow.io.formats.raw import NoEdgesError, RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import VERTEX_COLUMNS, Column, ReadOptions, is_h5ad, option
from motiflow.io.tables import column_names
from motiflow.io.tables.numeric import coordinates, is_missing, numbers
from motiflow.io.tables.table import Table, Values, as_written, numbered_rows
from motiflow.io.tables.typed_tables import frame_table
from motiflow.wording import counted, number

_IDS = ("obs_names", "cell_id", "id", "barcode", "node", "vertex")
_LABELS = ("cell_type", *column_names.VERTEX_LABELS[:4], "phenotype", "cluster")
_MOST_SUBHEADS = 4  # rows of types, short names or units below the header


class Points(NamedTuple):
    table: Table  # one row a point
    positions: Floats
    graph: Any = None  # a sparse matrix that links them already
    spent: tuple[int, ...] = ()  # columns that have another use, and so cannot hold the labels


def holds_points(given: Any, options: ReadOptions) -> bool:
    if isinstance(given, Points) or _is_annotated(given):
        return True
    asks = options.links_points or options.connectivities or options.tiles
    return bool(asks) and not options.places_vertices


def refuse_unlinked_points(given: Any, options: ReadOptions) -> None:
    """For an input that failed as edges: if it has the `coordinates` itself, it is points."""
    if not options.places_vertices or _is_annotated(given):
        return
    table = None
    with suppress(MotiflowError):
        table = read_table(given, "point", options.coordinates or (), options, Journal())
    if table and all(table.named(str(axis)) is not None for axis in options.coordinates or ()):
        raise MotiflowError(
            f"Say which points are neighbours with {option('radius')}, {option('nearest')} "
            f"or {option('delaunay')}."
        ) from None


def read_points(given: Any, options: ReadOptions, journal: Journal) -> Points:
    if isinstance(given, Points):
        return given
    if _is_annotated(given):
        from motiflow.io.points.annotated import read_annotated

        options.refuse_edge_options(bool(options.connectivities) or not options.links_points)
        return Points(*read_annotated(given, options))
    if options.connectivities is not None:
        raise MotiflowError(f"Only AnnData has a graph for {option('connectivities')} to name.")
    table = read_table(given, "point", options.axes(), options, journal)
    axes = tuple(table.find(column, "coordinates") for column in options.axes())
    table = _without_subheads(table, axes, journal)
    positions = np.column_stack([coordinates(table, axis) for axis in axes])
    for axis, values in zip(axes, positions.T, strict=True):
        if not np.isfinite(values).all():
            numbers(table, axis, np.ones(len(values), bool), "coordinate")  # names the row
    journal.columns["coordinates"] = ", ".join(map(table.title, axes))
    return Points(table, positions, spent=axes)


def _without_subheads(table: Table, axes: tuple[int, ...], journal: Journal) -> Table:
    """Skip the rows below the header that have words, such as units, for all coordinates."""
    columns, count = [table.column(axis) for axis in axes], 0
    while count < min(_MOST_SUBHEADS, len(columns[0].codes)):
        cells = [column.at(count) for column in columns]
        if any(is_missing(cell) or re.match(r"\W*\d", cell) for cell in cells):
            break
        count += 1
    journal.count("subheads_skipped", count, "Rows of types or units below the header, skipped")
    return table.with_rows(np.arange(count, len(columns[0].codes))) if count else table


def read_table(
    given: Any, what: str, columns: Iterable[Column], options: ReadOptions, journal: Journal
) -> Table:
    """A table with a row for each `what`. Naming one of its `columns` implies a header."""
    if is_instance(given := as_pandas(given), "pandas", "DataFrame"):
        return frame_table(given, what != "edge", f"The {what} frame").data_rows(journal)
    if not is_path(given):
        raise MotiflowError(
            f"Cannot read a table with a row for each {what} from a {type(given).__name__}. "
            "Give a path or a pandas frame."
        )
    named = [column for column in columns if isinstance(column, str) and not column.isdecimal()]
    as_vertices = ReadOptions(
        nodes_header=True if named and options.header is None else options.header,
        nodes_member=options.member,
        separator=options.separator,
        encoding=options.encoding,
    )
    return parse_vertex_table(given, (), as_vertices, journal, headings=named).data_rows(journal)


def unlinked_network(
    points: Points, has_nodes: bool, options: ReadOptions, journal: Journal
) -> tuple[RawNetwork, ReadOptions]:
    """The points without edges yet, and the options as they apply to its table of vertices.

    With `has_nodes` another table describes the vertices, and the options name that one's columns.
    """
    table = points.table
    id_column = table.named(*_IDS)
    if id_column is None and table.header and column_names.is_unnamed(table, 0):
        id_column = 0  # the row names of pandas or R
    if id_column is None and options.vertex_id is None:
        name = table.named("name")  # which some programs fill with the kind of cell
        id_column = name if name is not None and _names_each_row(table, name) else None
    if options.vertex_id is not None and not (has_nodes and id_column is not None):
        id_column = table.find(options.vertex_id, "vertex_id")
    elif id_column is not None and not has_nodes and not _names_each_row(table, id_column):
        journal.note(f"{table.title(id_column)!r} repeats, so row numbers name the points.")
        id_column = None
    elif id_column is None and has_nodes:
        raise MotiflowError(
            f"{table.name} has no ids by which to find its points in {option('nodes')}. "
            f"Call their column alike in both tables, and name it with {option('vertex_id')}."
        )
    vertices = _with_ids_first(table, id_column, len(points.positions))
    raw = RawNetwork(
        "points",
        table,
        directed=bool(options.directed),
        vertices=vertices,
        positions=points.positions,
        mirrored=True,
    )
    if has_nodes:
        return raw, options
    chosen: dict[str, Any] = {role: getattr(options, role) for role in VERTEX_COLUMNS}
    if chosen["vertex_label"] is None:
        chosen["vertex_label"] = _label_column(points, id_column)
    moved = {role: column and table.find(column, role) + 2 for role, column in chosen.items()}
    chosen |= moved | {"vertex_id": None}
    return raw, replace(options, **chosen)


def _is_annotated(given: Any) -> bool:
    return is_instance(given, "anndata", "AnnData") or (is_path(given) and is_h5ad(given))


def _names_each_row(table: Table, index: int) -> bool:
    column = table.column(index)
    return len(column.texts) == len(column.codes) and "" not in column.texts


def _with_ids_first(table: Table, id_column: int | None, rows: int) -> Table:
    def load(index: int) -> Values:
        if index == 0 and id_column is None:
            return np.arange(rows, dtype=np.int32), list(map(str, range(1, rows + 1)))
        return table.load(index - 1 if index or id_column is None else id_column)

    header = ["row" if id_column is None else table.title(id_column)]
    header += map(table.title, range(table.width))

    def pick(index: int, rows: Int64s) -> Values:
        if index == 0:
            codes, ids = load(0)
            return codes[rows], ids
        return table.some(index - 1, rows)

    return Table(table.name, table.width + 1, header, load, table.place, pick=pick)


def _label_column(points: Points, id_column: int | None) -> Column | None:
    """The number of the column that is called so, or else of the only one left."""
    table = points.table
    if (usual := table.named(*_LABELS)) is not None:
        return usual + 1
    others = [index for index in range(table.width) if index not in (*points.spent, id_column)]
    if len(others) > 1:
        raise MotiflowError(
            f"{table.name}: which of {listing(map(table.title, others))} holds the labels? "
            f"Set {option('vertex_label')}; an empty name reads none."
        )
    return others[0] + 1 if others else None


def linked(
    points: Points, ids: list[str], present: Bools, options: ReadOptions, journal: Journal
) -> Table:
    """The edges among the points that are `present`, with a stored graph's entries as weights."""
    from motiflow.io.points.neighbours import neighbours, usual_spacing, within

    name, rows = points.table.name, np.flatnonzero(present)
    positions = points.positions[rows]
    if len(positions) < 2:
        labelled = "point" if present.all() else "labelled point"
        raise NoEdgesError(f"{name} has {counted(len(positions), labelled)}, too few to link.")
    if points.graph is None:
        pairs = neighbours(positions, options)
        weights = np.ones(len(pairs))
    else:
        graph = points.graph[rows][:, rows].tocoo()
        pairs = np.column_stack([graph.row, graph.col]).astype(np.int64)
        kept = (
            (graph.data != 0) & (graph.row != graph.col) & within(options.radius, pairs, positions)
        )
        pairs, weights = pairs[kept], as_written(graph.data[kept])
    if not len(pairs) and options.radius is not None:
        raise NoEdgesError(
            f"{name} has no two points within {number(options.radius)} of each other. Raise "
            f"{option('radius')}: the nearest point is usually {number(usual_spacing(positions))} "
            "away."
        )
    journal.note(f"Each point is linked to {_rule(options, points.graph is not None)}.")
    coinciding = len(positions) - len(np.unique(positions, axis=0))
    what = "Points at the very position of another, kept"
    journal.count("coinciding_points", coinciding, what, warn=True)
    if not options.directed:  # of the two entries of a pair, the higher stays
        keys = pairs.min(axis=1) * len(positions) + pairs.max(axis=1)
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        pairs, weights = pairs[order[starts]], np.maximum.reduceat(weights[order], starts)

    def load(index: int) -> Values:
        if index < 2:
            return rows[pairs[:, index]].astype(np.int32), ids
        values, codes = np.unique(weights, return_inverse=True)
        return codes.astype(np.int32), values.tolist()

    header = ["source", "target", "weight"][: 3 if options.reads_weights else 2]
    return Table(name, len(header), header, load, numbered_rows(name, "edge"))


def _rule(options: ReadOptions, has_graph: bool) -> str:
    whom = "those"
    if has_graph:
        whom = "its neighbours in the stored graph"
    elif options.delaunay:
        whom = "its neighbours in the Delaunay triangulation"
    elif options.nearest is not None:
        whom = f"the {options.nearest:,} nearest"
    return whom if options.radius is None else f"{whom} within {number(options.radius)}"
