"""Name and label the vertices, from the network's own file or from a vertex table."""

from dataclasses import replace
from typing import Any

import numpy as np

from motiflow.arrays import Bools, Floats, Int64s
from motiflow.errors import MotiflowError, listing
from motiflow.io.cleaning.edge_rows import EdgeRows
from motiflow.io.cleaning.labels import LabelReader, Labels, several_refused
from motiflow.io.cleaning.merge import Edges
from motiflow.io.cleaning.vertex_table import (
    NETWORKX_NAME,
    Vertices,
    collect_labels,
    is_own,
    join_vertex_table,
)
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import Column, ReadOptions, option
from motiflow.io.tables.numeric import coordinates
from motiflow.io.tables.table import Table

# Here a label such as ['a', 'b'] may be mere text, so it is a list only with `several_labels`.
_FORMATS_WITHOUT_LISTS = ("graphml", "networkx", "igraph", "pajek")


def describe_vertices(
    raw: RawNetwork,
    roles: dict[str, int],
    keys: list[str],
    nodes: Any,
    options: ReadOptions,
    journal: Journal,
) -> Vertices:
    """`keys` are what the edges call the vertices."""
    ids = _names(raw, keys, options, nodes is None, journal)
    has_lists = nodes is None and bool(raw.vertices) and raw.format not in _FORMATS_WITHOUT_LISTS
    reader = LabelReader(options, journal, has_lists=has_lists)
    if nodes is None:
        vertices = Vertices(ids, _labels_in_file(raw, roles, ids, reader, options, journal), [])
    else:
        vertices = join_vertex_table(nodes, raw, ids, keys, reader, options, journal)
    if raw.vertices and not raw.is_matrix:
        own = raw.vertices, np.arange(len(raw.vertices.column(0).codes))
        vertices = vertices._replace(tables=[*vertices.tables, own])
    if options.blocks:
        table, index, rows = _cells(raw, vertices, options.blocks, "blocks")
        journal.columns["blocks"] = table.title(index)
        blocks = np.array([*table.column(index).rows(), ""], object)[rows]
        vertices = vertices._replace(blocks=blocks.tolist())
    if vertices.labels is not None:
        reader.finish()
    elif (
        options.keep_labels
        or options.label_separator
        or reader.allows_several
        or options.unlabelled == "drop"
    ):
        raise MotiflowError(
            f"{raw.edges.name} was read without vertex labels, so there are none to split, keep, "
            f"drop or join. Give them with {option('nodes')} or {option('vertex_label')}."
        )
    return vertices


def join_spellings(
    rows: EdgeRows, vertices: Vertices, options: ReadOptions, journal: Journal
) -> tuple[EdgeRows, Vertices]:
    """For `ignore_case`: ids that differ in case become the one that sorts first, such as CRP."""
    ids, labels = vertices.ids, vertices.labels and list(vertices.labels)
    first_of: dict[str, int] = {}
    for vertex in sorted(range(len(ids)), key=ids.__getitem__):
        first = first_of.setdefault(ids[vertex].casefold(), vertex)
        if labels and first != vertex:
            labels[first] = tuple(sorted({*labels[first], *labels[vertex]}))
            if len(labels[first]) > 1 and options.several_labels not in ("join", "each"):
                found = f"the labels {listing(labels[first])}, counting {ids[vertex]!r}"
                raise several_refused(option("ignore_case"), ids[first], found)
    what = "Ids joined to one that differs only in case"
    journal.count("ids_joined_by_case", len(ids) - len(first_of), what)
    # A row without an end has -1 there, which stays.
    same = np.array([*(first_of[name.casefold()] for name in ids), -1], np.int32)
    sources, targets, declared = same[rows.sources], same[rows.targets], same[rows.declared]
    rows = replace(rows, sources=sources, targets=targets, declared=declared)
    return rows, vertices._replace(labels=labels, listed=same[vertices.listed].tolist())


def _labels_in_file(
    raw: RawNetwork,
    roles: dict[str, int],
    ids: list[str],
    reader: LabelReader,
    options: ReadOptions,
    journal: Journal,
) -> list[Labels] | None:
    if table := raw.vertices:
        index = _own_label_column(table, raw.vertex_label, options, journal)
        if index is None:
            return None
        return [
            reader.joined((), reader.of_cell(cell), ids[row], table, row)
            for row, cell in enumerate(table.column(index).rows())
        ]
    if options.vertex_id or options.vertex_label:
        role = "vertex_id" if options.vertex_id else "vertex_label"
        raise MotiflowError(
            f"{raw.edges.name} has no vertex attributes for {option(role)}. "
            f"Give a vertex table with {option('nodes')}."
        )
    if "source_label" not in roles:
        return None
    label_of: dict[str, Labels] = {}
    for end in ("source", "target"):
        collect_labels(raw.edges, roles[end], roles[f"{end}_label"], reader, label_of)
    return [label_of[vertex] for vertex in ids]


def given_positions(
    raw: RawNetwork,
    vertices: Vertices,
    edges: Edges,
    kept: Bools,
    options: ReadOptions,
    journal: Journal,
) -> tuple[Floats, Bools]:
    """The positions beside given edges, and `kept` less the unlinked vertices that have none."""
    cells = [_cells(raw, vertices, axis, "coordinates") for axis in options.axes()]
    journal.columns["coordinates"] = ", ".join(table.title(index) for table, index, _ in cells)
    positions = np.full((len(kept), len(cells)), np.nan)
    for axis, (table, index, rows) in enumerate(cells):
        placed = kept & (rows >= 0)
        # What is no number matters only where an edge needs it, and is then refused below.
        positions[placed, axis] = coordinates(table, index)[rows[placed]]
    lacking = kept & ~np.isfinite(positions).all(axis=1)
    linked = np.union1d(edges.sources, edges.targets)
    if len(lost := linked[lacking[linked]]):
        table, _, rows = cells[int(np.isfinite(positions[lost[0]]).argmin())]
        place = table.name if rows[lost[0]] < 0 else table.place(rows[lost[0]])
        raise MotiflowError(
            f"{place}: {listing(vertices.ids[vertex] for vertex in lost[:5])} ({len(lost):,} in "
            "all) have edges, but no numbers for a position. Add these, remove the edges, or "
            f"leave out {option('coordinates')}."
        )
    what = "Vertices without edges and without a position, left out"
    journal.count("vertices_without_position", int(lacking.sum()), what)
    return positions, kept & ~lacking


def _cells(
    raw: RawNetwork, vertices: Vertices, column: Column, role: str
) -> tuple[Table, int, Int64s]:
    """A vertex column, and the row in which each vertex has its value, or -1."""
    if not vertices.tables:
        raise MotiflowError(
            f"{raw.edges.name} has no vertex attributes for {option(role)}. "
            f"Give a vertex table with {option('nodes')}."
        )
    table, owners = vertices.tables[-1 if is_own(raw, vertices.tables[0][0], column) else 0]
    index = table.find(column, role)
    cells = table.column(index)
    filled = np.flatnonzero((owners >= 0) & ~cells.equal(""))
    rows = np.full(len(vertices.ids), -1)
    rows[owners[filled[::-1]]] = filled[::-1]
    if len(faulty := filled[cells.codes[filled] != cells.codes[rows[owners[filled]]]]):
        row = faulty[0]
        what = "is in the block" if role == "blocks" else "is at"
        raise MotiflowError(
            f"{table.place(row)}: the vertex {vertices.ids[owners[row]]!r} {what} "
            f"{cells.at(row)!r} here and {what.split()[1]} {cells.at(rows[owners[row]])!r} "
            f"elsewhere. Keep one, or choose another column for {option(role)}."
        )
    return table, index, rows


def _names(
    raw: RawNetwork, keys: list[str], options: ReadOptions, own_options: bool, journal: Journal
) -> list[str]:
    """The attribute that names each declared vertex once, or else the file's own ids."""
    table = raw.vertices
    if table is None:
        return keys
    chosen = options.vertex_id if own_options else None
    label = options.vertex_label if own_options else None
    found = (
        [table.find(chosen, "vertex_id")]
        if chosen
        else map(table.named, (*raw.vertex_names, NETWORKX_NAME))
    )
    for index in found:
        if index is None or (not chosen and label and index == table.find(label, "vertex_label")):
            continue
        texts = table.column(index).texts
        if len(texts) == len(keys) and "" not in texts:
            journal.columns["vertex_id"] = table.title(index)
            return table.column(index).rows()
        problem = f"{table.title(index)!r} is missing or repeated for some vertices"
        if chosen:
            raise MotiflowError(f"{table.name}: {problem}. Choose another {option('vertex_id')}.")
        if any(texts):
            journal.note(f"The attribute {problem}, so it does not name them.")
    journal.columns["vertex_id"] = table.title(0)
    return keys


def _own_label_column(
    table: Table, default: int | None, options: ReadOptions, journal: Journal
) -> int | None:
    chosen = options.vertex_label
    index = table.find(chosen, "vertex_label") if chosen not in (None, "") else default
    if index is None or chosen == "":
        titles = map(table.title, range(1, table.width))
        if unread := [title for title in titles if title != journal.columns["vertex_id"]]:
            journal.note(
                f"Vertex attributes that {option('vertex_label')} can read: {listing(unread)}."
            )
        return None
    journal.columns["vertex_label"] = table.title(index)
    return index
