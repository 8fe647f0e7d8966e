"""Point out what is probably a mistake: near twins, damaged ids, and samples that are read as one.

Nothing here changes the network.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Floats, Int64s
from motiflow.errors import MotiflowError
from motiflow.io.cleaning.edge_rows import EdgeRows
from motiflow.io.cleaning.merge import Edges
from motiflow.io.journal import Journal
from motiflow.io.options import option
from motiflow.io.tables.column_names import EDGE_ATTRIBUTES, words_of
from motiflow.io.tables.table import Table, name_key

if TYPE_CHECKING:
    from motiflow.io.cleaning.vertex_table import Vertices

Codes = NDArray[np.integer[Any]]

# 1.23457E+17, 2-Sep, the date that a workbook stores for the gene SEPT2, and failed formulas.
_SPREADSHEET_DAMAGE = re.compile(
    r"\d(?:[.,]\d+)?[eE]\+\d\d|\d\d?-(?:Mar|Sep|Oct|Nov|Dec|Feb|Apr)|\d{4}-\d\d-\d\d 00:00:00"
    r"|#(?:N/A|REF!|DIV/0!|VALUE!|NAME\?)"
)
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\ufeff"))
# Rows in a random order can make an image look just like any attribute. Then its name decides.
_SAMPLE_WORD = re.compile(r"(sample|image|slide|section|fov|roi|library|batch|patient)(id|nb)?")
_ID_NAME = re.compile(r".*(id|number|no|label|barcode|names?|index|cell|object)")
_MOST_COLUMNS = 500
_FEWEST_IN_A_GRID = 16
_PROBED_ROWS = 150
_PROBED_EDGES = 100_000


def plain(text: str) -> str:
    """What near twins have in common."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    return "".join(text.casefold().split()).removesuffix(".0").removesuffix(".")


def report_lookalikes(texts: Collection[str], what: str, journal: Journal) -> None:
    """`texts` are distinct, and `what` names them, as "ids" or "vertex labels" do."""
    first_of: dict[str, str] = {}
    pairs = [
        (first, text) for text in texts if (first := first_of.setdefault(plain(text), text)) != text
    ]
    if pairs:
        one, other = min(sorted(pair) for pair in pairs)
        remedy = "spell them alike if they are one"
        if what == "ids" and any(one.casefold() == other.casefold() for one, other in pairs):
            remedy = f"{option('ignore_case')} joins those that differ in case"
        sentence = (
            f"{what.capitalize()} that differ only in case, spaces or a final . or .0, and are "
            f"kept apart (such as {one!r} and {other!r}; {remedy})"
        )
        journal.count(f"similar_{what.replace(' ', '_')}", len(pairs), sentence, warn=True)


def report_ids(ids: Collection[str], journal: Journal) -> None:
    report_lookalikes(ids, "ids", journal)
    if damaged := list(filter(_SPREADSHEET_DAMAGE.fullmatch, ids)):
        what = f"Ids that a spreadsheet may have changed (such as {min(damaged)!r})"
        journal.count("ids_changed_by_spreadsheet", len(damaged), what, warn=True)


def report_mixed_edges(
    table: Table, roles: dict[str, int], rows: EdgeRows, journal: Journal
) -> None:
    """Warn of a column that cuts an edge table into networks with ids of their own."""
    ends = rows.sources[rows.is_edge], rows.targets[rows.is_edge]
    found = []
    for index, codes in _groupings(table, roles.values()):
        codes, title = codes[rows.is_edge], table.title(index)
        if name_key(title) in EDGE_ATTRIBUTES:
            continue
        # Without a heading, a sorted column after the ends is a weight or a time.
        is_sorted = (table.header or index < roles["source"]) and _in_runs(codes)
        describes_an_end = any(_determines(end, codes) for end in ends)
        if describes_an_end and _determines(np.concatenate(ends), np.tile(codes, 2)):
            fault = "share no vertex"
        elif _names_samples(title) or (is_sorted and not describes_an_end):
            fault = "use the same ids"
        else:
            continue
        # The rows of one weight or one year are mostly edges that lie apart.
        sizes = np.bincount(codes)
        members = np.unique(np.tile(codes, 2) * len(rows.ids) + np.concatenate(ends))
        whole = (np.bincount(members // len(rows.ids)) <= 1.5 * sizes)[sizes > 0]
        if len(whole) > 1 and (whole.mean() >= 0.9 or _names_samples(title)):
            found.append((len(whole), title, fault))
    if found:
        other = f"If they are kinds of edge, name it with {option('edge_label')}."
        _warn_of_samples(*max(found), "read as one network", other, journal)


def report_mixed_vertices(
    vertices: "Vertices", edges: Edges, positions: Floats | None, journal: Journal
) -> None:
    """Warn of a column whose groups share no edge, or lie on each other and are linked."""
    found = []
    for table, owners in vertices.tables:
        row_of = np.full(len(vertices.ids), -1)
        row_of[owners[owners >= 0]] = np.flatnonzero(owners >= 0)
        step = len(edges.sources) // _PROBED_EDGES + 1
        ends = np.stack([edges.sources[::step], edges.targets[::step]])
        ends = ends[:, (row_of[ends] >= 0).all(axis=0)]
        if positions is not None and ends.size:  # a triangulation spans the gaps between images
            lengths = np.linalg.norm(np.subtract(*positions[ends]), axis=1)
            order = np.argsort(lengths, kind="stable")
            ends = ends[:, order[lengths[order] <= 3 * np.median(lengths)]]
        used = [journal.columns.get(role) for role in ("vertex_id", "vertex_label")]
        spent = [index for index in range(table.width) if table.title(index) in used]
        ids = list(_recurring_ids(table)) if positions is not None else []
        for index, codes in _groupings(table, spent):
            groups, title = codes[row_of], table.title(index)
            at_ends = groups[ends]
            count = int(np.count_nonzero(np.bincount(at_ends.ravel())))
            if count < 2:
                continue
            # A cell's number within its image also groups the rows, so the likelier column leads.
            is_likely = _names_samples(title) or _in_runs(codes)
            if np.array_equal(*at_ends):
                blocks = _encoded(vertices.blocks or [""] * len(groups))
                kept_apart = _determines(blocks[ends].ravel(), at_ends.ravel())
                if not kept_apart and ends.shape[1] >= 2 * count:
                    found.append((False, is_likely, count, title))
            elif (
                positions is not None
                and (
                    _names_samples(title)
                    or (_in_runs(codes) and not _follows_labels(groups, vertices))
                    or _pass_through(groups, ends)
                    or _reuse_ids(ids, codes)
                )
                and _overlap(groups[: len(positions)], ends, positions)
            ):
                found.append((True, is_likely, count, title))
    if found:
        overlap, _, count, title = max(found)
        if overlap:
            other = "`motiflow compare` compares them."
            _warn_of_samples(count, title, "overlap", "linked as one tissue", other, journal)
        else:
            key = "blocks" if positions is None else "split_by"
            fate = "mixed by random networks"
            _warn_of_samples(count, title, "share no edge", fate, "", journal, key)


def _warn_of_samples(
    count: int,
    title: str,
    fault: str,
    fate: str,
    other: str,
    journal: Journal,
    key: str = "split_by",
) -> None:
    journal.note(
        f"The {count:,} groups of {title!r} {fault}, yet are {fate}. If they are images or "
        f"samples, that makes false findings: name the column with {option(key)}. {other}".strip(),
        warn=True,
    )


def _groupings(table: Table, spent: Collection[int]) -> Iterator[tuple[int, Int64s]]:
    """The columns whose values recur, each with a code for every row."""
    count = len(table.column(0).codes)
    probes = np.linspace(0, count - 1, _PROBED_ROWS).astype(np.int64)
    probes = np.union1d(probes, np.minimum(probes + 1, count - 1))
    for index in (n for n in range(min(table.width, _MOST_COLUMNS)) if n not in spent):
        with suppress(MotiflowError):  # for a column of lists
            times = np.unique(table.some(index, probes)[0], return_counts=True)[1]
            if len(times) > 1 and 3 * np.count_nonzero(times == 1) <= len(probes):
                yield index, table.codes(index)


def _names_samples(title: str) -> bool:
    return any(map(_SAMPLE_WORD.fullmatch, words_of(title)))


def _in_runs(codes: Codes) -> bool:
    """Whether each group's rows stand together, as when the files of images are joined."""
    return bool(np.count_nonzero(np.diff(codes)) < np.count_nonzero(np.bincount(codes)))


def _determines(keys: Codes, values: Codes) -> bool:
    value_of = np.zeros(keys.max(initial=0) + 1, values.dtype)
    value_of[keys] = values
    return np.array_equal(value_of[keys], values)


def _encoded(values: Collection[Any]) -> Int64s:
    code_of: dict[Any, int] = {}
    return np.array([code_of.setdefault(value, len(code_of)) for value in values], np.int64)


def _follows_labels(groups: Int64s, vertices: "Vertices") -> bool:
    """As a coarser or finer type of cell does, by which a table may well be sorted."""
    labels = _encoded(vertices.labels or ())
    return bool(labels.any()) and (_determines(labels, groups) or _determines(groups, labels))


def _chance_of_same(groups: Int64s) -> float:
    return float(np.square(np.bincount(groups) / len(groups)).sum())


def _overlap(groups: Int64s, ends: Codes, positions: Floats) -> bool:
    """Neighbouring regions are linked only at their borders, and a grid's rows have no area."""
    crossing = np.not_equal(*groups[ends])
    held, leaving = (np.bincount(groups[ends].ravel(), w) for w in (None, np.tile(crossing, 2)))
    some_do = held[leaving > held / 3].sum() >= held.sum() / 10
    if not some_do and crossing.mean() < (1 - _chance_of_same(groups)) / 4:
        return False

    def roundness(codes: Codes) -> float:
        """From 0 for groups that lie on lines to 1 for discs."""
        sizes = np.maximum(np.bincount(codes), 1)
        x, y = (axis - (np.bincount(codes, axis) / sizes)[codes] for axis in positions.T[:2])
        xx, yy, xy = (np.bincount(codes, each) for each in (x * x, y * y, x * y))
        return 2 * np.sqrt(np.maximum(xx * yy - xy * xy, 0)).sum() / ((xx + yy).sum() or 1) + 1e-6

    return len(groups) < _FEWEST_IN_A_GRID or roundness(groups) >= roundness(0 * groups) / 4


def _pass_through(groups: Int64s, ends: Codes) -> bool:
    """Cells of one image keep their distance, so the shortest edges, which come first, join two."""
    chance = _chance_of_same(groups)
    closest = ends[:, : int(20 / chance)]
    return bool(closest.shape[1] * chance >= 15 and np.equal(*groups[closest]).sum() <= 2)


def _recurring_ids(table: Table) -> Iterator[Int64s]:
    for index in range(min(table.width, _MOST_COLUMNS)):
        if _ID_NAME.fullmatch(name_key(table.title(index))):
            with suppress(MotiflowError):  # for a column of lists
                ids = table.codes(index)
                if np.count_nonzero(np.bincount(ids)) < 0.9 * len(ids):
                    yield ids


def _reuse_ids(columns: Collection[Int64s], groups: Int64s) -> bool:
    """Whether one of the columns names each row, but only together with the group."""
    return any(
        np.bincount(groups).max() <= ids.max()
        and len(np.unique(groups * (ids.max() + 1) + ids)) == len(ids)
        for ids in columns
    )
