"""Join a vertex table to the network: find its ids, labels and blocks."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from motiflow.arrays import Int64s
from motiflow.errors import MotiflowError, listing
from motiflow.io.cleaning.labels import LabelReader, Labels
from motiflow.io.formats.detect import parse_vertex_table
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import Column, ReadOptions, option
from motiflow.io.tables import column_names
from motiflow.io.tables.column_names import is_unnamed, was_row_counter
from motiflow.io.tables.table import Table, name_key

NETWORKX_NAME = "_nx_name"  # where igraph keeps the ids of a graph that came from networkx
_LEAST_MATCH = 0.1  # of the vertices or of the table's rows, whichever are fewer


class Vertices(NamedTuple):
    ids: list[str]  # those of the edge rows, in order, then any that only the vertex table has
    labels: list[Labels] | None  # empty where a vertex has none
    listed: list[int]  # those that have a row in the vertex table
    blocks: list[str] | None = None  # the column that the option `blocks` names
    tables: Sequence[tuple[Table, Int64s]] = ()  # that describe them, with the vertex of each row


def join_vertex_table(
    nodes: Any,
    raw: RawNetwork,
    ids: list[str],
    keys: list[str],
    reader: LabelReader,
    options: ReadOptions,
    journal: Journal,
) -> Vertices:
    known = {*ids, *keys}
    spelled = _spelling(known) if options.ignore_case else str
    table = parse_vertex_table(nodes, known, options, journal, raw)
    id_column = _id_column(table, known, spelled, options, journal)
    if table.shared:
        column = table.column(id_column)
        rows = np.flatnonzero(np.array([spelled(t) in known for t in column.texts])[column.codes])
        table = table.with_rows(rows) if len(rows) else table
    jobs = [("blocks", options.blocks)] if options.blocks else []
    if raw.positions is None:
        jobs += [("coordinates", axis) for axis in options.coordinates or ()]
    taken = [table.find(each, role) for role, each in jobs if not is_own(raw, table, each)]
    label_column = _label_column(table, (id_column, *taken), options)
    label_of: dict[str, Labels] = {}
    collect_labels(table, id_column, label_column, reader, label_of, spelled)
    journal.columns["vertex_id"] = table.title(id_column)
    trimmed = table.column(id_column).trimmed
    if label_column is not None:
        journal.columns["vertex_label"] = table.title(label_column)
        trimmed += table.column(label_column).trimmed
    journal.count("spaces_trimmed", trimmed, "Values of vertices trimmed of outer spaces")
    # A table may go by the names of the vertices or by the file's numbers for them.
    joined = max(ids, keys, key=lambda names: sum(name in label_of for name in names))
    if (
        raw.vertices and raw.vertices.named(NETWORKX_NAME) is not None
    ):  # igraph's numbers mean nothing there
        joined = ids
    _check_match(table, id_column, joined, label_of)
    if table.width == 1 and options.vertex_label is None and not label_of.keys() >= set(joined):
        journal.note(
            f"{table.name} was read as a list of ids, though it lacks some vertices. If it holds "
            "their labels, put each vertex's id before its label.",
            warn=True,
        )
    in_network = {*ids, *joined}
    extra = [vertex for vertex in label_of if vertex not in in_network]
    if reader.allows_several:
        # Annotations cover whole genomes, and a shuffle would deal their labels into the network.
        what = "Vertices of the label table that are not in the network, left out"
        journal.count("annotated_vertices_left_out", len(extra), what)
        extra = []
    names = joined + extra
    labels = None if label_column is None else [label_of.get(name, ()) for name in names]
    listed = [n for n, name in enumerate(names) if name in label_of]
    number_of, column = {names[n]: n for n in listed}, table.column(id_column)
    owners = np.array([number_of.get(spelled(text), -1) for text in column.texts])[column.codes]
    return Vertices(ids + extra, labels, listed, tables=[(table, owners)])


def is_own(raw: RawNetwork, table: Table, column: Column) -> bool:
    """Whether the network's own file has an attribute of this name, and the table lacks it."""
    own = raw.vertices is not None and raw.vertices.named(str(column)) is not None
    return own and table.named(str(column)) is None


def _spelling(known: set[str]) -> Callable[[str], str]:
    """Gives an id the case that the edges use for it, or else the one that it first had."""
    first_of = {name.casefold(): name for name in sorted(known, reverse=True)}
    return lambda name: first_of.setdefault(name.casefold(), name)


def _id_column(
    table: Table,
    known: set[str],
    spelled: Callable[[str], str],
    options: ReadOptions,
    journal: Journal,
) -> int:
    """The usual one, unless another fits the edges so well that only the user can choose."""
    if options.vertex_id is not None:
        return table.find(options.vertex_id, "vertex_id")
    usual = table.named(*column_names.VERTEX_IDS) or 0
    label = table.find(options.vertex_label, "vertex_label") if options.vertex_label else None
    matches = {
        index: len(known.intersection(map(spelled, table.column(index).texts)))
        for index in range(table.width)
        if index != label or index == usual
    }
    rivals = [index for index in matches if _is_rival(table, index, usual, matches)]
    if len(rivals) == 1 and not matches[usual]:
        return rivals[0]
    if len(rivals) == 1 and _beats_row_numbers(table, rivals[0], usual, matches, len(known)):
        journal.note(
            f"Took {table.title(rivals[0])!r} for the ids: it matches {matches[rivals[0]]:,} "
            f"vertices, and {table.title(usual)!r}, which numbers the rows, {matches[usual]:,}. "
            f"{option('vertex_id')} chooses otherwise.",
            warn=True,
        )
        return rivals[0]
    if rivals:
        raise MotiflowError(
            f"{table.name}: each of {listing(map(table.title, [usual, *rivals]))} could hold the "
            f"ids that the edges use. Choose one with {option('vertex_id')}."
        )
    return usual


def _beats_row_numbers(
    table: Table, index: int, usual: int, matches: dict[int, int], vertex_count: int
) -> bool:
    """Row numbers match small ids by chance, and leave far more vertices without a row."""
    missed, missed_by_usual = (vertex_count - matches[column] for column in (index, usual))
    return 5 * missed < missed_by_usual > vertex_count / 10 and was_row_counter(table, usual)


def _is_rival(table: Table, index: int, usual: int, matches: dict[int, int]) -> bool:
    column, other = table.column(index), table.column(usual)
    distinct = len(column.texts) >= 0.9 * len(other.texts)
    called_id = name_key(table.title(index)).endswith("id")
    after_row_names = is_unnamed(table, usual) and index == usual + 1 < table.width - 1
    enough = matches[usual] / 2 if called_id or after_row_names else matches[usual]
    return distinct and matches[index] > enough and column.rows() != other.rows()


def _label_column(table: Table, taken: Collection[int | None], options: ReadOptions) -> int | None:
    if options.vertex_label is not None:
        return (
            None if options.vertex_label == "" else table.find(options.vertex_label, "vertex_label")
        )
    others = [
        index
        for index in range(table.width)
        if index not in taken
        and (not is_unnamed(table, index) if table.header else any(table.column(index).texts))
    ]
    if (called_label := table.named("label")) in others and not _has_gephi_captions(table):
        return called_label
    if len(others) > 1:
        raise MotiflowError(
            f"{table.name}: which of {listing(map(table.title, others))} holds the labels? "
            f"Set {option('vertex_label')}."
        )
    return others[0] if others else None


def _has_gephi_captions(table: Table) -> bool:
    """Gephi's `Label` is the name that it shows beside a vertex, or is empty."""
    if (table.header or [])[:2] != ["Id", "Label"]:
        return False
    captions = table.column(1)
    return len(captions.texts) == len(captions.codes) or not any(captions.texts)


def collect_labels(
    table: Table,
    id_column: int,
    label_column: int | None,
    reader: LabelReader,
    label_of: dict[str, Labels],
    spelled: Callable[[str], str] = str,
) -> None:
    ids = table.column(id_column)
    labels = ids if label_column is None else table.column(label_column)
    pairs = ids.codes.astype(np.int64) * len(labels.texts) + labels.codes
    header = table.title(id_column) if table.repeats_header else None
    for row in np.sort(np.unique(pairs, return_index=True)[1]).tolist():
        vertex, label = ids.at(row), labels.at(row)
        if label and not vertex:
            raise MotiflowError(f"{table.place(row)}: the label {label!r} has no id. Add it.")
        if not vertex or (vertex == header and label == table.title(label_column or id_column)):
            continue
        vertex, more = spelled(vertex), () if label_column is None else reader.of_cell(label)
        label_of[vertex] = reader.joined(label_of.get(vertex, ()), more, vertex, table, row)


def _check_match(table: Table, id_column: int, ids: list[str], listed: Collection[str]) -> None:
    if not listed:
        raise MotiflowError(f"{table.name} lists no vertices. Check that it is whole.")
    matched = sum(vertex in listed for vertex in ids)
    if matched <= _LEAST_MATCH * min(len(ids), len(listed)):
        raise MotiflowError(
            f"{table.name} matches {matched:,} of the network's {len(ids):,} vertices. "
            f"Its {table.title(id_column)!r} has {listing(list(listed)[:3])}, and the edges have "
            f"{listing(ids[:3])}. Choose the column of ids with {option('vertex_id')}, or spell "
            f"the ids alike; {option('ignore_case')} takes crp for CRP."
        )
