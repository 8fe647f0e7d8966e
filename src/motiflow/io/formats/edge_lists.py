"""Edge tables, and the formats that are edge tables with conventions of their own."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from motiflow.arrays import Bools
from motiflow.errors import MotiflowError
from motiflow.io.formats.ends import arrow_column, find_ends
from motiflow.io.formats.raw import LEFT_AND_RIGHT, RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import EDGE_COLUMNS, ReadOptions, option
from motiflow.io.tables.column_names import end_columns
from motiflow.io.tables.databases import DATABASES, Database
from motiflow.io.tables.numeric import is_number, number_of, numbers
from motiflow.io.tables.table import Table, Values

KONECT_KIND = re.compile(r"\s*%\s*(sym|asym|bip)\b[ \t]*(\w*)", re.I)
_KONECT_SIZES = re.compile(r"^%\s*(\d{1,18})\s+\d+\s+\d+\s*$", re.M)
_SNAP_SIZES = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})", re.I | re.M)
_STATED_DIRECTION = re.compile(
    r"^[#%]\s*(un)?directed(?: graph\b.*| network)?[\s,;]*$", re.I | re.M
)
_NOT_ONE_NAME = re.compile(r"[,;]|^(nan|NA|-)?$")
_FANMOD_ROLES = {
    2: {},
    3: {"edge_label": 2},
    4: {"source_label": 2, "target_label": 3},
    5: {"source_label": 2, "target_label": 3, "edge_label": 4},
}


def read_edge_list(
    table: Table, comments: str, options: ReadOptions, journal: Journal
) -> RawNetwork:
    """`comments` are the comment lines at the top of the file."""
    if table.width < 2:
        raise MotiflowError(
            f"{table.name} has one column, and an edge needs two. Separate them by a tab, comma, "
            f"semicolon or space, or name the file's {option('format')}."
        )
    raw = RawNetwork(options.format or _dialect(table, comments, options), _with_named_ends(table))
    if stated := _STATED_DIRECTION.search(comments):
        raw.directed, raw.undirected_rows = not stated[1], bool(stated[1])
    if raw.format in DATABASES:
        _database(raw, DATABASES[raw.format], options, journal)
    else:
        _DIALECTS.get(raw.format, _plain)(raw, comments, options, journal)
    return raw


def _dialect(table: Table, comments: str, options: ReadOptions) -> str:
    if KONECT_KIND.match(comments):
        return "konect"
    if _SNAP_SIZES.search(comments):
        return "snap"
    for name, database in DATABASES.items():
        fits = database.needs is None or table.named(database.needs) is not None
        if fits and _columns(table, *database.ends):
            return name
    chosen = [getattr(options, role) for role in EDGE_COLUMNS]
    return "fanmod" if not any(chosen) and _has_vertex_colours(table) else "table"


def _columns(table: Table, *pairs: tuple[str, str] | None) -> tuple[int, int] | None:
    """The first of the pairs of headings that the table has."""
    for pair in filter(None, pairs):
        source, target = map(table.named, pair)
        if source is not None and target is not None:
            return source, target
    return None


def _plain(raw: RawNetwork, comments: str, options: ReadOptions, journal: Journal) -> None:
    table = raw.edges
    if options.source is None or options.target is None:
        ends = find_ends(table, options)
    else:
        ends = table.find(options.source, "source"), table.find(options.target, "target")
    raw.roles = {"source": ends[0], "target": ends[1]}
    if labels := _columns(table, ("source_label", "target_label")):
        raw.roles |= {"source_label": labels[0], "target_label": labels[1]}
    if (kind := table.named("type", "direction")) is not None:  # as Gephi and WGCNA write it
        column = table.column(kind)
        kinds = np.array([text.lower() for text in column.texts], object)
        if len(kinds) and set(kinds) <= {"directed", "undirected"}:
            raw.set_direction((kinds == "undirected")[column.codes])
    if options.directed is not False and (arrows := arrow_column(table, ends)) is not None:
        _follow_arrows(raw, arrows, journal)


def _follow_arrows(raw: RawNetwork, index: int, journal: Journal) -> None:
    """A head is `<`, `>` or the bar of an inhibition. With two or none, a row goes both ways."""
    table, column = raw.edges, raw.edges.column(index)
    left, right = (
        np.array([bool(re.search(head, text)) for text in column.texts])
        for head in ("^[<|\u2190\u2194]", "[>|\u2192\u2194]$")
    )
    backward = (left & ~right)[column.codes]
    mirror = str.maketrans("<\u2190", ">\u2192")
    forward = [
        text[::-1].translate(mirror) if turned else text
        for text, turned in zip(column.texts, left & ~right, strict=True)
    ]
    changed: dict[int, Values] = {index: (column.codes, forward)}
    for suffix in ("", "_label"):
        if f"source{suffix}" in raw.roles:
            one, other = raw.roles[f"source{suffix}"], raw.roles[f"target{suffix}"]
            changed[one] = _either(table, one, other, backward)
            changed[other] = _either(table, other, one, backward)
    raw.edges = table.with_columns(changed)
    raw.set_direction((left == right)[column.codes])
    journal.columns["direction"] = table.title(index)
    what = f"Rows turned round, as the arrow in {table.title(index)!r} points back"
    journal.count("rows_turned", int(backward.sum()), what)


def _either(table: Table, usual: int, other: int, chosen: Bools) -> Values:
    """The `usual` column, with the cells of the `other` in the `chosen` rows."""
    first, second = table.column(usual), table.column(other)
    both = np.where(chosen, second.codes + len(first.texts), first.codes)
    used, codes = np.unique(both, return_inverse=True)
    texts = first.texts + second.texts
    return codes.astype(np.int32), [texts[code] for code in used]


def _with_named_ends(table: Table) -> Table:
    """Cytoscape's edge table has the ends only within a name, `crp (pd) araC`: add two columns."""
    names = table.named("shared name")
    kinds = table.named("shared interaction", "interaction")
    if names is None or kinds is None or end_columns(table.header or ()):
        return table
    column = table.column(names)
    # Ids may have brackets too, so a known type of interaction marks the middle.
    middle = re.compile(rf" \((?:{'|'.join(map(re.escape, table.column(kinds).texts))})\) ")
    ends = [middle.split(text) if text else ["", ""] for text in column.texts]
    for text, pair in zip(column.texts, ends, strict=True):
        if len(pair) != 2:
            raise MotiflowError(
                f"{table.place(int(column.equal(text).argmax()))}: {text!r} is not of the form "
                "'source (interaction) target'. Export the network itself, as SIF or GraphML."
            )

    def load(index: int) -> Values:
        if index < table.width:
            return table.load(index)
        return column.codes, [pair[index - table.width] for pair in ends]

    header = [*(table.header or ()), "source", "target"]
    return replace(table, width=len(header), header=header, load=load, pick=None)


def _database(raw: RawNetwork, database: Database, options: ReadOptions, journal: Journal) -> None:
    table = raw.edges
    ends = _columns(table, *database.ends)
    if ends is None and database.row is None and None in (options.source, options.target):
        ends = find_ends(table, options)
    ends = ends or (0, 1)
    if (ids := _columns(table, database.ids)) and not _name_one_each(table, ends, ids):
        ends = ids
    raw.roles = {"source": ends[0], "target": ends[1]}
    if database.causal_width is None or table.width < database.causal_width:
        raw.directed, raw.undirected_rows = database.directed, not database.directed
    raw.mirrored = database.mirrored
    if database.score:
        _take_score(raw, table.named(database.score))
    other = table.named(database.stand_in) if database.stand_in else None
    if other is not None and options.source is None:
        column = table.column(ends[0])
        unclear = np.array([bool(_NOT_ONE_NAME.search(text)) for text in column.texts], bool)
        unclear = unclear[column.codes]
        raw.edges = table.with_columns({ends[0]: _either(table, ends[0], other, unclear)})
        what = f"Rows without one name in {table.title(ends[0])!r}, named by {table.title(other)!r}"
        journal.count("sources_renamed", int(unclear.sum()), what)
    _skip_other_rows(raw, database, journal)


def _name_one_each(table: Table, names: tuple[int, int], ids: tuple[int, int]) -> bool:
    """False if a protein has no symbol, or shares it, as across species."""
    pairs = {
        pair
        for name, number in zip(names, ids, strict=True)
        for pair in zip(table.column(name).rows(), table.column(number).rows(), strict=True)
    }
    symbols = {symbol for symbol, _ in pairs}
    return len(symbols) == len(pairs) and "-" not in symbols


def _take_score(raw: RawNetwork, index: int | None) -> None:
    index = raw.edges.width - 1 if index is None else index
    if index not in raw.roles.values():
        raw.roles |= {"probability": index, "weight": index}
        scores = [number_of(text) for text in raw.edges.column(index).texts if is_number(text)]
        if max(scores, default=0) > 1 and all(value.is_integer() for value in scores):
            raw.probability_scale = 1000


def _skip_other_rows(raw: RawNetwork, database: Database, journal: Journal) -> None:
    table = raw.edges
    sources, targets = (table.column(raw.roles[end]) for end in ("source", "target"))
    skipped = np.zeros(len(sources.codes), bool)
    if (mark := database.no_partner) is not None:
        skipped |= sources.equal(mark) | targets.equal(mark)
        journal.count("rows_without_partner", int(skipped.sum()), "Rows with one molecule, skipped")
    if database.negative:
        index = table.named(database.negative[0]) if table.header else database.negative[1]
        if index is not None and index < table.width:
            column = table.column(index)
            negative = np.array([text.lower() == "true" for text in column.texts], bool)
            negative = negative[column.codes]
            what = "Rows that report a negative result, skipped"
            journal.count("negative_rows", int(negative.sum()), what)
            skipped |= negative
    if skipped.any():
        raw.edges = table.with_rows(np.flatnonzero(~skipped))


def _snap(raw: RawNetwork, comments: str, options: ReadOptions, journal: Journal) -> None:
    if sizes := _SNAP_SIZES.search(comments):
        _check_complete(raw.edges, int(sizes[1]))


def _konect(raw: RawNetwork, comments: str, options: ReadOptions, journal: Journal) -> None:
    """A row has two ends, and may go on with a weight and a time."""
    if (stated := KONECT_KIND.match(comments)) is None:
        return
    kind, weights = stated[1].lower(), stated[2].lower()
    raw.directed, raw.undirected_rows = kind == "asym", kind == "sym"
    # With weights, the stated number of edges may count a row several times.
    if weights == "unweighted" and (sizes := _KONECT_SIZES.search(comments)):
        _check_complete(raw.edges, int(sizes[1]))
    if raw.edges.width > 2:
        raw.edges = raw.edges.with_texts(2, lambda text: text or "1")
        if weights == "dynamic":
            _apply_removals(raw, journal)
    if kind == "bip":  # both sides number from 1, so the side becomes part of the id
        raw.sides = left, right = LEFT_AND_RIGHT
        raw.edges = raw.edges.with_texts(0, lambda text: text and f"{left}:{text}")
        raw.edges = raw.edges.with_texts(1, lambda text: text and f"{right}:{text}")


def _apply_removals(raw: RawNetwork, journal: Journal) -> None:
    """Rows add an edge with +1 and remove it with -1. Keep the network as it is at the end."""
    table = raw.edges
    pairs = list(zip(table.column(0).rows(), table.column(1).rows(), strict=True))
    every = np.ones(len(pairs), bool)
    times = numbers(table, 3, every, "time") if table.width > 3 else every
    last = {
        frozenset(pairs[row]) if raw.undirected_rows else pairs[row]: row
        for row in np.argsort(times, kind="stable").tolist()
    }
    kept = np.zeros_like(every)
    kept[list(last.values())] = True
    kept &= numbers(table, 2, every, "change") > 0
    raw.edges = table.with_rows(np.flatnonzero(kept))
    what = (
        f"The file adds and removes edges, and its last state is read ({option('format')} table "
        "reads every row). Edges that were removed"
    )
    journal.count("edges_removed", len(last) - int(kept.sum()), what, warn=True)


def _check_complete(table: Table, stated: int) -> None:
    rows = len(table.column(0).codes)
    if rows < stated:
        raise MotiflowError(
            f"{table.name} states {stated:,} edges and has {rows:,}, so it may be truncated. "
            f"Get it again, or set {option('format')} to table to read it as it is."
        )


def _fanmod(raw: RawNetwork, comments: str, options: ReadOptions, journal: Journal) -> None:
    if raw.edges.width not in _FANMOD_ROLES:
        raise MotiflowError(
            f"{raw.edges.name} has {raw.edges.width} columns, and FANMOD's format has 2 to 5. "
            f"Leave out {option('format')}."
        )
    raw.roles |= _FANMOD_ROLES[raw.edges.width]


def _has_vertex_colours(table: Table) -> bool:
    """Whether, in rows of integers, columns 3 and 4 give each vertex one of several colours."""
    if table.header or table.width not in (4, 5):
        return False
    columns = [table.column(index) for index in range(table.width)]
    if not all(text.isdecimal() for column in columns for text in column.texts):
        return False
    colour_of: dict[str, str] = {}
    for ends, colours in zip(columns[:2], columns[2:4], strict=True):
        for vertex, colour in zip(ends.rows(), colours.rows(), strict=True):
            if colour_of.setdefault(vertex, colour) != colour:
                return False
    on_both_sides = not set(columns[0].texts).isdisjoint(columns[1].texts)
    return on_both_sides and len(set(colour_of.values())) > 1


_DIALECTS: dict[str, Callable[[RawNetwork, str, ReadOptions, Journal], None]] = {
    "snap": _snap,
    "konect": _konect,
    "fanmod": _fanmod,
}
