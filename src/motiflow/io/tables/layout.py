"""Find the title, the header and the first row of a text table."""

import re
from dataclasses import dataclass

from motiflow.errors import listing
from motiflow.io.journal import Journal
from motiflow.io.options import option
from motiflow.io.tables.column_names import VERTEX_IDS, counts_rows
from motiflow.io.tables.headers import Expected, has_header, header_verdict, names_vertices
from motiflow.io.tables.numeric import is_number
from motiflow.io.tables.records import (
    MOST_TITLE_ROWS,
    Record,
    occurs_twice,
    sample,
    usual_width,
    words,
)
from motiflow.io.tables.table import name_key

_FEWEST_COUNTED_ROWS = 10  # with fewer, an edge may equal the sizes by chance
_BLANK_LINE = re.compile(r"\n(?=[ \t]*\n)")


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None
    width: int
    start: int  # of the rows, in the text
    plain_header: bool = False  # there is one, and no comment mark stands before it


def find_layout(
    name: str, text: str, separator: str, expected: Expected, journal: Journal
) -> Layout:
    head = sample(name, text, separator)
    rows = _without_comments(head)
    if not rows:
        header = _comment_header(head, separator, None, expected)
        return Layout(separator, header, len(header) if header else 2, 0)
    width = usual_width(rows)
    first = _first_row(text, rows, width, expected)
    if expected.ids is None and expected.header is None and _states_sizes(text, rows):
        first = _skip_sizes(rows, journal)
    elif first:
        title = listing(row.text.strip(f"{separator} ")[:80] for row in rows[:first])
        full = any(len(row.filled) == width > 1 for row in rows[:first])
        unsure = full or not expected.is_header(rows[first].cells)
        journal.note(f"Skipped as a title: {title}.", warn=unsure)
    top, below = rows[first], rows[first + 1 :]
    above = [row for row in head if row.marked and row.line < top.line]
    sought = expected.header is not False and not expected.is_header(top.cells)
    if (
        sought
        and expected.header
        and above
        and header_verdict(text, top, below, expected) is not False
    ):
        # Any comment has words, so only one that is laid out as the rows are can outrank `top`.
        above = [row for row in above if separator != " " and len(row.cells) == width]
    if sought and (header := _comment_header(above, separator, width, expected)):
        return Layout(separator, header, width, top.start)
    if not has_header(name, text, top, below, expected):
        # An edge that was commented out is counted among the rows, so that it is reported.
        struck = [row for row in above if row.could_be_data(width) and not first]
        return Layout(separator, None, max(width, len(top.cells)), [*struck, top][0].start)
    header = [cell.strip() for cell in top.cells]
    if usual_width(below) == len(header) + 1 and _has_row_names(top, below, expected):
        header.insert(0, "")
    return Layout(separator, header, len(header), top.end + 1, plain_header=True)


def _has_row_names(top: Record, below: list[Record], expected: Expected) -> bool:
    """Whether the cell that each row has too many is its first: R gives row names no heading."""
    names = [row.cells[0].strip() for row in below]
    if len(set(names)) < len(names):
        return False
    if top.text.startswith('"'):
        return True
    if expected.ids is not None:
        headed = any(name_key(cell) in VERTEX_IDS for cell in top.cells)
        if not headed and any(name in expected.ids for name in names):
            return True
    seconds, thirds = ({c.strip() for row in below for c in row.cells[n : n + 1]} for n in (1, 2))
    if any(map(is_number, seconds)):  # or the rows are a chain, with a weight that has no heading
        return counts_rows(names) and not seconds.isdisjoint(thirds)
    return all(map(str.isdecimal, names))


def _without_comments(head: list[Record]) -> list[Record]:
    """A marked line is an edge from an id such as #python, if such ids are targets elsewhere."""
    width, marks = usual_width(head), {row.cells[1][:1] for row in head if len(row.cells) > 1}
    return [
        row for row in head if not row.marked or (row.could_be_data(width) and row.text[0] in marks)
    ]


def _comment_header(
    comments: list[Record], separator: str, width: int | None, expected: Expected
) -> list[str] | None:
    for comment in reversed(comments):
        bare = comment.text.lstrip("#% ")
        for cells in (words(bare) if separator == " " else bare.split(separator), words(bare)):
            if width in (None, len(cells)) and (expected.is_header(cells) or expected.header):
                return [cell.strip(' "') for cell in cells]
    return None


def _first_row(text: str, rows: list[Record], width: int, expected: Expected) -> int:
    """How many rows are a title. None that could be data is taken for one."""
    if expected.header is False:
        return 0
    titles = 0
    while titles < min(len(rows) - 1, MOST_TITLE_ROWS):
        row = rows[titles]
        over_row_names = bool(expected.names) and len(row.cells) == width - 1
        if _is_data(text, row, expected) or (
            expected.is_header(row.cells) and (_fits(row, width) or over_row_names)
        ):
            break
        titles += 1
    above = (cell for row in rows[:titles] if _fits(row, width) for cell in row.cells)
    if expected.is_header(rows[titles].cells) and not names_vertices(rows[titles].cells, above):
        return titles
    full = (n for n, row in enumerate(rows[:titles]) if _fits(row, width) and row.filled[1:])
    return next(full, titles) if width > 1 else 0


def _states_sizes(text: str, rows: list[Record]) -> bool:
    """Whether the first row is the number of vertices and the number of rows that follow."""
    top = rows[0].filled
    ends = [cell for row in rows[1:] for cell in row.filled[:2]]
    if (
        len(top) not in (2, 3)
        or not ends
        or not all(c.isdecimal() and len(c) < 19 for c in top + ends)
    ):
        return False
    *vertices, edges = map(int, top)
    if max(map(int, ends)) > max(vertices) or edges < 2:
        return False
    following = text.count("\n", rows[0].end) - text.endswith("\n")
    if not edges <= following <= 2 * edges + 10:
        return False
    return edges == following - len(_BLANK_LINE.findall(text, rows[0].end))


def _skip_sizes(rows: list[Record], journal: Journal) -> int:
    """How many rows to skip: none where the first may well be an edge."""
    sizes = f"The first row, {rows[0].text.strip()!r},"
    if len(rows) <= _FEWEST_COUNTED_ROWS and len(rows[0].cells) == len(rows[1].cells):
        journal.note(
            f"{sizes} was read as an edge. If it gives the numbers of vertices and edges, skip it "
            f"with {option('header')}.",
            warn=True,
        )
        return 0
    journal.note(
        f"{sizes} was skipped as the numbers of vertices and edges. If it is an edge, give "
        "--no-header.",
        warn=True,
    )
    return 1


def _fits(row: Record, width: int) -> bool:
    return len(row.cells) == width or (len(row.cells) == width - 1 and len(row.filled) > 1)


def _is_data(text: str, row: Record, expected: Expected) -> bool:
    if expected.is_header(row.cells):
        return False
    if expected.ids is not None:
        return row.filled[0] in expected.ids
    ends = row.filled[:2] if len(row.cells) > 1 else words(row.filled[0])
    known = all(is_number(end) or occurs_twice(text, end) for end in ends)
    return known and (len(ends) == 2 or len(row.cells) > 1)
