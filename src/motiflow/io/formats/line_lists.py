"""Formats with a line for each vertex or edge that are no tables.

These are Cytoscape's SIF, the Trivial Graph Format, lists of neighbours, and the edge lists of
networkx, whose rows end in a dictionary.
"""

import re
from collections import Counter
from collections.abc import Iterator

from motiflow.errors import MotiflowError
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.column_names import end_columns
from motiflow.io.tables.headers import Expected
from motiflow.io.tables.numeric import is_number
from motiflow.io.tables.records import lines, occurs_twice, records, sample
from motiflow.io.tables.table import Table, TableBuilder, with_attributes

_SIF_COMMENT = re.compile(r"#(\s|#|$)")
_SIF_COLUMNS = ("source", "interaction", "target")
_TGF_MIDDLE = re.compile(r"\n#[ \t]*\n")
_METIS_TOP = re.compile(
    r"(?:%.*\n)*+[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)
_NETWORKX_HEADER = re.compile(r"#.*\n# GMT .*\n#")
_ROW = re.compile(r"([^{]+)([\t,; ])\{((?:'.*)?)\}")
_STRING = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_NESTED = r"\[[^\[\]]*+\]|\([^()]*+\)|\{[^{}]*+\}"
_ITEM = re.compile(rf"({_STRING}): (?:np\.\w+\()?({_STRING}|{_NESTED}|[^,)]*)")


def read_sif(name: str, text: str, options: ReadOptions, journal: Journal) -> RawNetwork:
    """A row is a source, a type of interaction and any number of targets."""
    separator = "\t" if "\t" in text else None  # with tabs, spaces are part of names
    edges, columns = TableBuilder(name, _SIF_COLUMNS), None
    for number, line in lines(text):
        cells = [cell for cell in line.split(separator) if cell.strip()]
        if _SIF_COMMENT.match(line):
            continue
        if not edges and not columns and _is_sif_header(text, cells, options.header):
            columns = (*_SIF_COLUMNS, *cells[3:])
        elif len(cells) == 2:
            raise MotiflowError(
                f"{name}, line {number}: {line[:60]!r} lacks a target or a type, so the file may "
                "be truncated. A row of SIF is a source, a type of interaction and its targets."
            )
        elif len(cells) == 1 or (columns and 3 < len(columns) >= len(cells)):
            edges.add(number, zip(columns or _SIF_COLUMNS, cells, strict=False))
        else:
            for target in cells[2:]:
                edges.add(number, zip(_SIF_COLUMNS, (*cells[:2], target), strict=True))
    table = edges.table()
    sources, targets = table.column(0).texts, table.column(2).texts
    is_doubtful = options.format is None and not any(map(is_number, sources))
    if is_doubtful and (cell := next(filter(is_number, targets), None)):
        journal.note(
            f"The number {cell} was read as a target. If the fourth column holds weights, "
            f"set {option('format')} to table, {option('source')} to 1 and "
            f"{option('target')} to 3.",
            warn=True,
        )
    return RawNetwork("sif", table, {"source": 0, "edge_label": 1, "target": 2})


def _is_sif_header(text: str, cells: list[str], stated: bool | None) -> bool:
    """Cytoscape's own example starts `node1 typeA node2`, and these are vertices."""
    if stated is not None or len(cells) < 3 or end_columns(cells) != (0, 2):
        return bool(stated)
    alone = "\n" not in text.strip()
    repeated = any(occurs_twice(text, cell) for cell in cells[:3])
    return "interaction" in cells[1].lower() or not (alone or repeated)


def is_tgf(text: str) -> bool:
    """Whether a lone # parts a list of vertices from the edges between them."""
    if text.startswith(("#", "%")) or "#" not in text or not (middle := _TGF_MIDDLE.search(text)):
        return False
    ids: set[str] = set()
    for _, line in lines(text[: middle.start()]):
        if (vertex := line.split(None, 1)[0]) in ids:
            return False
        ids.add(vertex)
    pairs = [line.split(None, 2)[:2] for _, line in lines(text[middle.end() :])]
    return bool(pairs) and all(len(pair) == 2 and ids.issuperset(pair) for pair in pairs)


def read_tgf(name: str, text: str, options: ReadOptions, journal: Journal) -> RawNetwork:
    """Vertices, a line with #, and edges. The rest of a line is a label."""
    vertices, edges = TableBuilder(name, ("id", "label")), TableBuilder(name, ("source", "target"))
    builder, columns = vertices, ["id", "label"]
    for number, line in lines(text):
        cells = line.split(None, len(columns) - 1)
        if line == "#":
            builder, columns = edges, ["source", "target", "label"]
        elif len(cells) < len(columns) - 1:
            raise MotiflowError(f"{name}, line {number}: the edge has one end. Add the other.")
        else:
            builder.add(number, zip(columns, cells, strict=False))
    return RawNetwork("tgf", edges.table(), vertices=vertices.table(), vertex_names=("label",))


def is_metis(text: str, by_ending: bool) -> bool:
    """Whether line i lists the neighbours of vertex i, below the numbers of vertices and edges."""
    if not (top := _METIS_TOP.match(text)):
        return False
    count, edges, kind = int(top[1]), int(top[2]), (top[3] or "").zfill(3)
    if not count - 1 <= text.count("\n", top.end()) <= 2 * count + 10:
        return False
    widths = [len(line.split()) for _, line in lines(text[top.end() :]) if line[0] != "%"]
    leading, each = int(kind[0]) + int(kind[1]) * int(top[4] or 1), 1 + int(kind[2])
    fits = sum(widths) == count * leading + 2 * edges * each and len(widths) <= count
    # Lines that are all as long as the first may as well be a list of edges, but for `010`.
    is_table = set(widths) == {len(list(filter(None, top.groups())))} and top[3] != kind
    return fits and (by_ending or not is_table)


def read_neighbours(name: str, text: str, separator: str, has_header: bool) -> RawNetwork:
    """A row is a vertex, and then those that it has an edge to."""
    edges = TableBuilder(name, ("source", "target"))
    rows = (row for row in records(name, text, separator) if row.filled and not row.marked)
    if has_header:
        next(rows, None)
    for row in rows:
        source, *targets = row.filled
        for target in targets or [""]:
            edges.add(row.line, [("source", source), ("target", target)])
    return RawNetwork("adjacency_list", edges.table())


def refuse_neighbours(name: str, text: str, separator: str, expected: Expected) -> None:
    """As a table, lists of neighbours would lose every cell after the second."""
    if _NETWORKX_HEADER.match(text):
        problem = "is an adjacency list of networkx"
    elif _lists_neighbours(name, text, separator, expected):
        problem = "could be an edge table, or list each vertex with its neighbours"
    else:
        return
    raise MotiflowError(
        f"{name} {problem}. Set {option('format')} to adjacency_list, or to table if only the "
        "first two cells of a row are ends."
    )


def _lists_neighbours(name: str, text: str, separator: str, expected: Expected) -> bool:
    head = [row.filled for row in sample(name, text, separator) if not row.marked]
    later = [cell for row in head[1:] for cell in row[2:]]
    if len(head) < 3 or not later or any(len(set(row[1:])) < len(row[1:]) for row in head):
        return False
    widths = Counter(map(len, head[1:]))
    numbered = all(map(str.isdecimal, later))
    if len(widths) == 1 and numbered and (len(head[1]) < 4 or len(head) < 10):
        return False  # weights may equal ids
    headed = expected.is_header(head[0]) or (numbered and not all(map(str.isdecimal, head[0])))
    if headed or (not numbered and any(map(is_number, later))):
        return False
    ids: set[str] = set()
    for row in records(name, text, separator):  # an edge list soon repeats a source
        if not row.marked and (cells := row.filled):
            if cells[0] in ids:
                return False
            ids.add(cells[0])
    if len(widths) > 1:
        ids.update(cell for row in head for cell in row[1:2])
    share = sum(cell in ids for cell in later) / len(later)
    uneven = len(widths) > 2 and max(widths.values()) < 0.6 * len(head)
    return share >= (0.9 if len(widths) == 1 else 0.5) or (uneven and numbered)


def has_dictionaries(text: str) -> bool:
    row = next((_ROW.fullmatch(line) for _, line in _rows(text)), None)
    return row is not None and row[2] in row[1]


def read_dictionaries(name: str, text: str) -> Table:
    """`a b {'weight': 2}`. The parser of networkx fails on the `np.float64(0.5)` that it writes."""
    keys = ("source", "target")
    table = TableBuilder(name, keys)
    for number, line in _rows(text):
        row = _ROW.fullmatch(line)
        if row is None or len(ends := row[1].split(row[2])) != len(keys):
            raise MotiflowError(
                f"{name}, line {number}: {line[:60]!r} is not two ids and a dictionary. The file "
                "may be truncated; if ids have spaces, write it with tabs as the delimiter."
            )
        attributes = {_plain(key): _plain(value) for key, value in _ITEM.findall(row[3])}
        table.add(number, with_attributes(dict(zip(keys, ends, strict=True)), attributes))
    return table.table()


def _rows(text: str) -> Iterator[tuple[int, str]]:
    return (row for row in lines(text) if not row[1].startswith("#") or row[1].endswith("}"))


def _plain(literal: str) -> str:
    if literal.startswith(("'", '"')):
        return re.sub(r"\\(['\"\\])", r"\1", literal[1:-1])
    return "" if literal == "None" else literal
