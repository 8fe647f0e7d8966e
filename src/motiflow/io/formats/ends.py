"""Choose the source and target columns of a table, and check any choice against the data."""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from motiflow.errors import MotiflowError, listing
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables import column_names
from motiflow.io.tables.column_names import is_row_counter, is_unnamed
from motiflow.io.tables.numeric import amount_of, is_number
from motiflow.io.tables.table import Table, name_key, text_of

_COMPARED_COLUMNS = 6
_CHECKED_COLUMNS = 12
_SAMPLED_ROWS = 4000
_FEWEST_ROWS = 10  # with fewer, the ends may share no id by chance
_ARROW = re.compile("[<|]?[-=]{1,3}[>|]?|[\u2190\u2192\u2194]")


def find_ends(table: Table, options: ReadOptions) -> tuple[int, int]:
    """The source and target columns, of which the user chose at most one."""
    usual = _usual_ends(table)
    for side, role in enumerate(("source", "target")):
        if (column := getattr(options, role)) is not None:
            chosen = table.find(column, role)
            candidates = usual[::-1] if usual and side == 0 else usual or _free(table, options)
            other = next((index for index in candidates if index != chosen), chosen)
            return (chosen, other) if side == 0 else (other, chosen)
    return usual or _first_two(table, _free(table, options), bool(options.bipartite))


def _usual_ends(table: Table) -> tuple[int, int] | None:
    """In `TF, Target, Source` the last column says where a fact is from, and holds no targets."""
    pairs = list(dict.fromkeys(column_names.usual_ends(table.header or ())))
    if len(pairs) < 2 or _share_ids(table, pairs[0]):
        return pairs[0] if pairs else None
    return max(pairs, key=lambda pair: (_share_ids(table, pair), pair[0] < pair[1]))


def _share_ids(table: Table, pair: tuple[int, int]) -> bool:
    first, second = sorted((table.column(index).texts for index in pair), key=len)
    return not (set(first) - {""}).isdisjoint(second)


def arrow_column(table: Table, ends: tuple[int, int]) -> int | None:
    """The column that says of each row which way it points, if not all point forward."""
    others = [index for index in range(min(table.width, _CHECKED_COLUMNS)) if index not in ends]
    for index in others:
        if _holds_arrows(table, index) and any(
            not re.fullmatch("[-=]*[>|\u2192]|", text) for text in table.column(index).texts
        ):
            return index
    return None


def _holds_arrows(table: Table, index: int) -> bool:
    first = table.sample(index, np.arange(min(1, len(table.column(0).codes))))
    if not first or not _ARROW.fullmatch(first[0]):
        return False
    texts = table.column(index).texts
    return all(map(_ARROW.fullmatch, texts)) and any(text.strip("-=") for text in texts)


def _free(table: Table, options: ReadOptions) -> list[int]:
    """The columns that have no other job."""
    jobs = {role: getattr(options, role) for role in ("edge_label", "probability", "weight")}
    taken = {table.find(column, role) for role, column in jobs.items() if column}
    other = ("index", *column_names.EDGE_ATTRIBUTES)
    taken |= {n for n, name in enumerate(table.header or ()) if name_key(name) in other}
    free = [n for n in range(table.width) if n not in taken and not is_unnamed(table, n)]
    free = free[:100]
    if len(free) > 2 and _holds_arrows(table, free[1]):
        del free[1]
    while len(free) > 2 and _is_margin(table, *free[:3]):
        del free[0]
    return free


def _is_margin(table: Table, index: int, *following: int) -> bool:
    """Whether a column is empty, or numbers the rows of two columns that share names."""
    if not any(table.column(index).texts):
        return True
    if not is_row_counter(table, index):
        return False
    second, third = (set(table.column(other).texts) - {""} for other in following)
    return bool(second & third) and not any(map(is_number, second))


def _first_two(table: Table, free: list[int], bipartite: bool) -> tuple[int, int]:
    if len(free) < 2 or (len(free) > 2 and _ends_in_doubt(table, free, bipartite)):
        raise MotiflowError(
            f"{table.name}: cannot tell which of {listing(map(table.title, range(table.width)))} "
            f"are the ends of an edge. Set {option('source')} and {option('target')}, "
            f"or the file's {option('format')}."
        )
    first, second = free[:2]
    backward = column_names.side_of(table.title(first)) == "target"
    backward |= column_names.side_of(table.title(second)) == "source"
    return (second, first) if backward else (first, second)


def _ends_in_doubt(table: Table, free: list[int], bipartite: bool) -> bool:
    """Whether a later column may be an end instead of one of the first two."""
    first, second, *others = (set(table.column(n).texts) - {""} for n in free[:_COMPARED_COLUMNS])
    if table.header and name_key(table.header[free[0]]) in ("id", "edge", "edgeid", "row", "no"):
        return True
    if table.typed and table.width > 5 and abs(len(table.column(0).codes) - table.width) <= 1:
        return True  # a matrix, perhaps
    if len(others[0]) > 2 and others[0] & second and is_row_counter(table, free[0]):
        return True
    if first & second or bipartite:
        return False
    textual = [values for values in others if not all(map(is_number, values))]
    row_count = len(table.column(free[0]).codes)
    if others[0] in textual and len(second) < min(len(others[0]), row_count / 2):
        return True  # the second column may be a type of interaction, as in SIF
    return bool(table.header and textual) or any(values & (first | second) for values in textual)


def check_ends(table: Table, roles: dict[str, int], options: ReadOptions, journal: Journal) -> None:
    """Warn where the data speak against the ends, whatever chose them, or against some rows."""
    ends = roles["source"], roles["target"]
    count = len(table.column(ends[0]).codes)
    spare = [n for n in range(min(table.width, _CHECKED_COLUMNS)) if n not in roles.values()]
    spare = [index for index in spare if not is_unnamed(table, index)] if count else []
    rows = np.linspace(0, count - 1, min(count, _SAMPLED_ROWS)).astype(np.int64)
    cells = {index: table.sample(index, rows) for index in (*ends, *spare)} if spare else {}
    shared = _share_ids(table, ends)
    told = options.source is not None and options.target is not None
    doubts = [] if options.reads_weights else [_absent_edges(table, cells, spare)]
    if not told and options.format is None and _is_grid_of_counts(cells, ends):
        doubts = [
            f"Took {listing(map(table.title, ends))} for the ends, but the table looks like a grid "
            f"of counts. If it is a matrix, set {option('format')} to adjacency."
        ]
    elif options.bipartite is None and not (told and shared):
        doubt = _better_pair(table, cells, ends) if spare else None
        doubts.append(doubt or (None if shared else _no_shared_ids(table, cells, ends, told)))
    for doubt in filter(None, doubts):
        journal.note(doubt, warn=True)


def _is_grid_of_counts(cells: dict[int, list[str]], ends: tuple[int, int]) -> bool:
    """In a list of edges hardly any row has the vertex 0, and in a matrix most columns have 0."""
    sparse = {
        index
        for index, column in cells.items()
        if 10 * column.count("0") >= len(column) and all(map(is_number, filter(None, set(column))))
    }
    return len(sparse) > 3 and sparse.issuperset(ends)


class _Fit(NamedTuple):
    """How well two columns would do as the ends, in a sample of the rows."""

    overlap: float  # the share of their values that both have
    edges: int  # without loops and repeats
    loops: int
    shared: set[str]


def _fit(sources: list[str], targets: list[str]) -> _Fit:
    first, second = set(sources) - {""}, set(targets) - {""}
    pairs = [pair for pair in zip(sources, targets, strict=True) if pair[0] != pair[1]]
    overlap = len(first & second) / max(1, len(first | second))
    return _Fit(overlap, len(set(pairs)), len(sources) - len(pairs), first & second)


def _better_pair(table: Table, cells: dict[int, list[str]], ends: tuple[int, int]) -> str | None:
    """Ends share their ids. So do two columns of small counts, which must do better than that."""
    chosen = _fit(cells[ends[0]], cells[ends[1]])
    if chosen.overlap > 0.5:
        return None
    values = {index: set(column) - {""} for index, column in cells.items()}
    fewest = min(len(values[index]) for index in ends)
    whole = {index: all(map(str.isdecimal, texts)) for index, texts in values.items()}
    columns = [
        index
        for index in sorted(cells)
        if 2 * len(values[index]) >= fewest and (whole[index] or not is_number(cells[index][0]))
    ]
    for pair in combinations(columns, 2):
        if values[pair[0]].isdisjoint(values[pair[1]]) or set(pair) == set(ends):
            continue
        fit = _fit(cells[pair[0]], cells[pair[1]])
        if fit.overlap < max(0.25, 2 * chosen.overlap) or 5 * fit.loops > len(cells[pair[0]]):
            continue
        counts = all(whole[index] for index in (pair if {*pair}.isdisjoint(ends) else pair + ends))
        clear = not counts or (not fit.loops and any(len(text) > 1 for text in fit.shared))
        adjacent = not counts or pair[1] == pair[0] + 1
        apart = 10 * chosen.overlap <= fit.overlap and clear
        if adjacent and (apart or (fit.edges > chosen.edges and 20 * fit.loops <= fit.edges)):
            return (
                f"Took {listing(map(table.title, ends))} for the ends, but "
                f"{listing(map(table.title, pair))} share far more of their ids. If those are the "
                f"ends, set {option('source')} to {pair[0] + 1} and {option('target')} to "
                f"{pair[1] + 1}."
            )
    return None


def _no_shared_ids(
    table: Table, cells: dict[int, list[str]], ends: tuple[int, int], told: bool
) -> str | None:
    sources, targets = (table.column(index) for index in ends)
    if not {*map(str.casefold, sources.texts)}.isdisjoint(
        map(str.casefold, filter(None, targets.texts))
    ):
        return None  # the check of spellings says so
    numeric = [all(map(is_number, filter(None, set(cells[n])))) for n in cells if n != ends[0]]
    start = f"{listing(map(table.title, ends))}, taken for the ends, share no id."
    two_sides = (
        f"If they are two sides, set {option('bipartite')}, or random networks will mix them."
    )
    if not told and len(numeric) > 1 and len(sources.texts) == len(sources.codes) > 2:
        if all(numeric) and table.header and not is_number(sources.at(0)):
            return f"{start} If this is a matrix, set {option('format')} to adjacency."
        if len(numeric) > 2 and all(map(is_number, sources.texts)):
            return (
                f"{start} If the first only numbers the records, choose the ends with "
                f"{option('source')} and {option('target')}. {two_sides}"
            )
    if len(sources.codes) < _FEWEST_ROWS or min(len(sources.texts), len(targets.texts)) < 2:
        return None
    choose = f" {option('source')} and {option('target')} choose other columns."
    return f"{start} {two_sides}{choose if cells and not told else ''}"


def _absent_edges(table: Table, cells: dict[int, list[str]], spare: list[int]) -> str | None:
    """A table may list every pair, with a column that says which of them are edges."""
    for index in spare:
        texts = set(cells[index])
        amounts = {text: amount_of(text) for text in texts} if len(texts) <= 4 else {}
        is_flag = set(amounts.values()) == {0, 1}
        is_weight = len(spare) == 1 or name_key(table.title(index)) in column_names.WEIGHTS
        zeros = sum(map(cells[index].count, ("0", "0.0")))
        if is_flag or (is_weight and len(texts) > 1 and 3 * zeros > len(cells[index])):
            every = map(amount_of, table.column(index).texts)
            least = min((value for value in every if value > 0), default=1)
            return (
                f"Every row was read as an edge, even where {table.title(index)!r} is 0 or false. "
                f"To leave those out, set {option('weight')} to {index + 1} and "
                f"{option('min_weight')} to {text_of(least)}. To tell them apart, set "
                f"{option('edge_label')}."
            )
    return None
