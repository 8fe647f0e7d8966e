"""From the chosen columns of an edge table to rows of numbers."""

from dataclasses import dataclass

import numpy as np

from motiflow.arrays import Bools, Floats, Int32s
from motiflow.errors import MotiflowError, listing
from motiflow.io.formats.ends import check_ends
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import EDGE_COLUMNS, ReadOptions, option
from motiflow.io.tables import column_names
from motiflow.io.tables.column_names import is_unnamed
from motiflow.io.tables.numeric import numbers, refuse_thousands
from motiflow.io.tables.table import Table, Texts

_TOTALS = ("total", "totals", "grand total", "sum")


@dataclass
class EdgeRows:
    """One entry for each row of the table, of which `is_edge` marks those with two ends."""

    ids: list[str]
    sources: Int32s  # positions in `ids`, or -1
    targets: Int32s
    is_edge: Bools
    declared: Int32s  # vertices that belong to the network even without edges
    labels: Texts | None
    probabilities: Floats | None
    weights: Floats | None


def choose_columns(raw: RawNetwork, options: ReadOptions, journal: Journal) -> dict[str, int]:
    """The column of each role: the user's choice, or else the format's. "" chooses none."""
    table, roles = raw.edges, dict(raw.roles)
    for role in EDGE_COLUMNS:
        column = getattr(options, role)
        if column == "" and role not in ("source", "target"):
            roles.pop(role, None)
        elif column is not None:
            roles[role] = table.find(column, role)
    if roles["source"] == roles["target"]:
        raise MotiflowError(
            f"{table.name}: both ends would come from {table.title(roles['source'])!r}. "
            f"Set {option('source')} and {option('target')} to two columns."
        )
    if options.vertex_label == "":
        roles = {role: index for role, index in roles.items() if role in EDGE_COLUMNS}
    unused = [index for index in range(table.width) if index not in roles.values()]
    spare = [index for index in unused if index > min(roles["source"], roles["target"])]
    if not options.reads_weights:
        roles.pop("weight", None)
    elif options.weight is None and "weight" not in roles:
        candidates = [n for n in (unused if table.header else spare) if not is_unnamed(table, n)]
        if candidates:
            roles["weight"] = _weight_column(table, candidates)
    journal.columns |= {role: table.title(index) for role, index in roles.items()}
    unread = [index for index in unused if index not in roles.values()]
    if raw.format == "table" and None in (options.source, options.target):
        _report_guess(table, roles["source"], roles["target"], unread, journal)
    if raw.format in ("table", "snap"):
        check_ends(table, roles, options, journal)
    unread = [index for index in unread if table.title(index) != journal.columns.get("direction")]
    if unread:
        journal.note(f"Edge columns that were not read: {listing(map(table.title, unread))}.")
    return roles


def _report_guess(
    table: Table, source: int, target: int, unread: list[int], journal: Journal
) -> None:
    """Warn where other named columns were passed over, or the ends are not the first two."""
    if (source, target) == (column_names.end_columns(table.header) if table.header else (0, 1)):
        return
    journal.note(
        f"Took {listing(map(table.title, (source, target)))} for source and target; "
        f"{option('source')} and {option('target')} choose otherwise.",
        warn=any(not is_unnamed(table, index) for index in unread),
    )


def _weight_column(table: Table, unused: list[int]) -> int:
    found = table.named(*column_names.WEIGHTS) if table.header else unused[0]
    if found is None:
        raise MotiflowError(
            f"{table.name}: which of {listing(map(table.title, unused))} holds the weights? "
            f"Set {option('weight')}; an empty name counts each row as 1."
        )
    return found


def edge_rows(
    raw: RawNetwork, roles: dict[str, int], options: ReadOptions, journal: Journal
) -> EdgeRows:
    table = raw.edges
    sources, targets = table.column(roles["source"]), table.column(roles["target"])
    is_edge, is_lone = _kinds_of_rows(raw, roles, journal)
    position = declared_ids(raw)
    declared_count = len(position)
    ends = [_positions(column, position) for column in (sources, targets)]
    ids = list(position)
    if raw.vertices and len(faulty := np.flatnonzero(np.maximum(*ends) >= declared_count)):
        row = faulty[0]
        raise MotiflowError(
            f"{table.place(row)}: the edge ends at {ids[max(ends[0][row], ends[1][row])]!r}, "
            "which the file does not declare as a vertex. Declare it or remove the edge."
        )
    labels = table.column(roles["edge_label"]) if "edge_label" in roles else None
    trimmed = sources.trimmed + targets.trimmed + (labels.trimmed if labels else 0)
    journal.count("spaces_trimmed", trimmed, "Values of edges trimmed of outer spaces")
    weights = None
    if "weight" in roles:
        weights = numbers(
            table, roles["weight"], is_edge, "weight", gaps=options.min_weight is None
        )
        refuse_thousands(table, roles["weight"])
    return EdgeRows(
        ids=ids,
        sources=ends[0],
        targets=ends[1],
        is_edge=is_edge,
        declared=np.concatenate([np.arange(declared_count, dtype=np.int32), ends[0][is_lone]]),
        labels=labels,
        probabilities=_probabilities(raw, roles, is_edge, journal),
        weights=weights,
    )


def _kinds_of_rows(raw: RawNetwork, roles: dict[str, int], journal: Journal) -> tuple[Bools, Bools]:
    """Which rows are edges, and which name a vertex alone. The rest are empty or headers."""
    table = raw.edges
    sources, targets = table.column(roles["source"]), table.column(roles["target"])
    no_source, no_target = sources.equal(""), targets.equal("")
    bad = no_source & ~no_target | (no_target & ~no_source if table.typed else False)
    if (no_source & no_target).any():
        for index in range(table.width):
            bad |= no_source & ~table.column(index).equal("")
    if len(faulty := np.flatnonzero(bad)):
        row = faulty[0]
        hint = " (pandas reads NA and null as missing unless keep_default_na=False)"
        raise MotiflowError(
            f"{table.place(row)}: the {'source' if no_source[row] else 'target'} is missing"
            f"{hint if table.typed else ''}. Fill it in or remove the row."
        )
    is_lone = no_target & ~no_source
    if is_lone[-1:].any() and sources.at(-1).casefold().rstrip(":") in _TOTALS:
        journal.note(f"Skipped the last row, {sources.at(-1)!r}, as a sum.", warn=True)
        is_lone[-1] = False
    if is_lone.any() and raw.format != "adjacency_list":
        example = sources.at(int(is_lone.argmax()))
        what = f"Rows without a target, read as vertices without edges (such as {example!r})"
        journal.count("rows_without_target", int(is_lone.sum()), what, warn=True)
    headers = sources.equal(table.title(roles["source"]))
    headers &= targets.equal(table.title(roles["target"]))
    headers &= table.repeats_header
    journal.count("repeated_headers", int(headers.sum()), "Repeats of the header skipped")
    return ~no_target & ~headers, is_lone


def declared_ids(raw: RawNetwork) -> dict[str, int]:
    """The vertices that the input lists, each with its row."""
    position: dict[str, int] = {}
    if (vertices := raw.vertices) is None:
        return position
    for row, vertex in enumerate(vertices.column(0).rows()):
        if not vertex or position.setdefault(vertex, row) != row:
            raise MotiflowError(
                f"{vertices.place(row)}: the id {vertex!r} is empty or, as text, that of an "
                "earlier vertex. Give each vertex its own."
            )
    return position


def _positions(column: Texts, position: dict[str, int]) -> Int32s:
    known = [position.setdefault(text, len(position)) if text else -1 for text in column.texts]
    return np.array(known, np.int32)[column.codes]


def _probabilities(
    raw: RawNetwork, roles: dict[str, int], is_edge: Bools, journal: Journal
) -> Floats | None:
    if "probability" not in roles:
        return None
    table, index, scale = raw.edges, roles["probability"], raw.probability_scale
    values = numbers(table, index, is_edge, "probability") / scale
    if len(faulty := np.flatnonzero(is_edge & ((values < 0) | (values > 1)))):
        row = faulty[0]
        raise MotiflowError(
            f"{table.place(row)}: the probability {table.column(index).at(row)} is not between 0 "
            f"and {scale}. Rescale {table.title(index)!r}, or choose another column with "
            f"{option('probability')}."
        )
    if scale != 1:
        journal.note(f"Scores from 0 to {scale} were divided by {scale} to give probabilities.")
    return values
