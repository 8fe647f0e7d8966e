"""Choose the parser for what the user gave, by its content before its name."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from motiflow.errors import MotiflowError
from motiflow.io.files.decode import decode
from motiflow.io.files.limits import check_lines
from motiflow.io.files.unpack import Source, unpack
from motiflow.io.formats import line_lists, matrices
from motiflow.io.formats.adjacency import frame_as_matrix, read_matrix
from motiflow.io.formats.annotations import annotation_format, read_annotations
from motiflow.io.formats.edge_lists import KONECT_KIND, read_edge_list
from motiflow.io.formats.gml import read_gml
from motiflow.io.formats.grid import Grid, is_matrix
from motiflow.io.formats.json_graphs import read_json
from motiflow.io.formats.objects import as_pandas, is_instance, read_object
from motiflow.io.formats.pajek import read_pajek, read_partition
from motiflow.io.formats.raw import RawNetwork
from motiflow.io.formats.xml_graphs import read_xml
from motiflow.io.journal import Journal
from motiflow.io.options import EDGE_COLUMNS, SEPARATORS, VERTEX_COLUMNS, ReadOptions, option
from motiflow.io.tables.databases import DATABASES
from motiflow.io.tables.delimited import read_delimited
from motiflow.io.tables.headers import Expected
from motiflow.io.tables.records import detect_separator
from motiflow.io.tables.table import Table
from motiflow.io.tables.typed_tables import ArrowFile, frame_table
from motiflow.io.tables.workbooks import workbook_text

# For these a line means nothing, and may be of any length.
_NESTED_PARSERS: dict[str, Callable[[str, str], RawNetwork]] = {
    **dict.fromkeys(("XML", "graphml", "gexf", "xgmml"), read_xml),
    **dict.fromkeys(("JSON", "node_link", "cyjs", "cx"), read_json),
    "gml": read_gml,
}
_LINE_PARSERS: dict[str, Callable[[str, str, ReadOptions, Journal], RawNetwork]] = {
    "pajek": read_pajek,
    "matrix_market": matrices.read_matrix_market,
    "sif": line_lists.read_sif,
    "tgf": line_lists.read_tgf,
}
_COMMENTS = r"(?:\s*+[#%].*+)*+"
_V = r"(?:v[ \t]\d+\b.*\n)"  # a vertex of gSpan
_SEARCHED = 20_000  # characters, since a licence may come before a signature
_SPACED_NUMBERS = re.compile(r"\s*+\d+[ \t]+\d")
_SIGNATURES = {
    "matrix_market": r"\s*+%+MatrixMarket",
    "XML": r"\s*+<(\?xml|!--|(!DOCTYPE\s+|\w+:)?(graphml|gexf|graph)\b)",
    "JSON": r'\s*+(\[\s*+)*+(\{\s*+"[^"\n]*+"\s*+:|(?<=\[)["\d][^\n]{0,999}\]\s*+,)',
    "pajek": rf"{_COMMENTS}(\s*+[^*].*+){{0,3}}\s*+\*(network|vertices|partition)\b",
    "gml": rf'{_COMMENTS}(\s*+\w++\s++("[^"]*+"|[\d.]++)){{0,20}}\s*+graph\s*\[',
}
_OTHER_FORMATS = {
    "a web page (a failed download, perhaps)": r"\s*<(!DOCTYPE\s+html|html)",
    "Graphviz DOT": r"(\s*+(/\*(?s:.*?)\*/|//.*|#.*))*+\s*(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
    # These would pass for tables, and give another network.
    "a multiline adjacency list of networkx": r"#.*\n# GMT .*\n#.*\n(.*\n)*?.* \{",
    "a gSpan graph": rf"{_COMMENTS}\s*(t[ \t#\d*-]+\n{_V}|{_V}++e[ \t]\d+[ \t]\d|{_V}{{100}})",
    "a LEDA graph": r"LEDA\.GRAPH",
    "a DIMACS file": r"(c\b.*\n)*p (edge|col|sp|max|min) \d+ \d+\n",
    "a UCINET DL file": r"\s*dl[\s,]+n[rc]?\s*=",
    "a GDF file": r"nodedef>",
    "a Git LFS pointer, not the file itself": r"version https://git-lfs",
}
_ENDINGS = {".sif": "sif", ".gml": "gml", ".graphml": "XML", ".paj": "pajek", ".tgf": "tgf"}


@dataclass(frozen=True)
class _Text:
    name: str
    file_name: str
    text: str
    separator: str | None = None  # where the kind of file fixes it


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def parse_edges(given: Any, options: ReadOptions, journal: Journal) -> RawNetwork:
    if isinstance(given, Table):  # the rows of one sample
        return _parse_typed(given, options, journal)
    if is_instance(given := as_pandas(given), "pandas", "DataFrame"):
        raw = _frame_matrix("The edge frame", given, options, journal)
        return raw or _parse_typed(frame_table(given, of_vertices=False), options, journal)
    sparse = any(is_instance(given, "scipy.sparse", name) for name in ("sparray", "spmatrix"))
    if sparse or isinstance(given, np.ndarray):
        return _parse_array("The matrix", given, options, journal)
    if not is_path(given):
        return read_object(given)
    source = unpack(given, "member", options.member, journal)
    if source.is_array():
        return _parse_array(source.name, matrices.load_array(source), options, journal)
    if not source.data.startswith(ArrowFile.MAGIC):
        content = _text_of(source, options, journal)
        del source  # its bytes are as large as the text
        return _parse_text(content, options, journal)
    file = ArrowFile(source)
    if _may_be_matrix(options):
        frame = file.as_matrix(asked=options.format is not None)
        if frame is not None and (raw := _frame_matrix(file.name, frame, options, journal)):
            return raw
    return _parse_typed(file.table(of_vertices=False), options, journal)


def parse_vertex_table(
    given: Any,
    ids: Collection[str],
    options: ReadOptions,
    journal: Journal,
    network: RawNetwork | None = None,
    headings: Sequence[str] = (),
) -> Table:
    """`ids` are the vertices of the `network`, which the table may be expected to list.

    `headings` tell its header from a title above it.
    """
    if isinstance(given, Table):
        return given
    if is_instance(given := as_pandas(given), "pandas", "DataFrame"):
        return frame_table(given, of_vertices=True)
    if not is_path(given):
        raise MotiflowError(
            f"nodes must be a path or a pandas frame, not a {type(given).__name__}."
        )
    source = unpack(given, "nodes_member", options.nodes_member, journal)
    if source.data.startswith(ArrowFile.MAGIC):
        return ArrowFile(source).table(of_vertices=True)
    content = _text_of(source, options, journal)
    name, text = content.name, content.text
    kind = _format_of(content)
    if kind not in (None, "pajek"):
        remedy = "Give a table of vertices as `nodes`." if network else "Give a table."
        raise MotiflowError(f"{name} holds a network ({kind}). {remedy}")
    check_lines(name, text)
    if kind == "pajek":
        return read_partition(name, text)
    if kind := annotation_format(content.file_name, text):
        return read_annotations(kind, name, text, ids, options, journal)
    if network and (table := matrices.labels_in_order(name, text, network, ids, options, journal)):
        return table
    expected = Expected(options.nodes_header, headings or _names(options, VERTEX_COLUMNS), ids)
    separator = content.separator or detect_separator(
        name, text, expected.is_header, options.separator
    )
    return read_delimited(name, text, separator, expected, journal)


def _text_of(source: Source, options: ReadOptions, journal: Journal) -> _Text:
    if source.is_workbook():
        return _Text(source.name, "", workbook_text(source, journal), ",")
    return _Text(source.name, source.file_name, decode(source, options.encoding, journal))


def _frame_matrix(
    name: str, frame: Any, options: ReadOptions, journal: Journal
) -> RawNetwork | None:
    return frame_as_matrix(name, frame, options, journal) if _may_be_matrix(options) else None


def _parse_typed(table: Table, options: ReadOptions, journal: Journal) -> RawNetwork:
    if options.format in (*_NESTED_PARSERS, *_LINE_PARSERS, "adjacency", "adjacency_list"):
        raise MotiflowError(f"{table.name} is read as a table. Leave out {option('format')}.")
    return read_edge_list(table, "", options, journal)


def _parse_array(name: str, array: Any, options: ReadOptions, journal: Journal) -> RawNetwork:
    if options.format != "table" or not isinstance(array, np.ndarray) or array.ndim != 2:
        return matrices.from_array(name, array, options.bipartite)
    import pandas

    # Libraries for graph learning keep the sources in one row and the targets in another.
    frame = pandas.DataFrame(array.T if len(array) == 2 < array.shape[1] else array)
    return _parse_typed(frame_table(frame, False, name), options, journal)


def _parse_text(content: _Text, options: ReadOptions, journal: Journal) -> RawNetwork:
    name, text = content.name, content.text
    kind = options.format or _format_of(content)
    if kind in _NESTED_PARSERS:
        return _NESTED_PARSERS[kind](name, text)
    kind = kind or ("tgf" if line_lists.is_tgf(text) else None)
    check_lines(name, text, of_table=kind not in _LINE_PARSERS)
    if kind in _LINE_PARSERS:
        return _LINE_PARSERS[kind](name, text, options, journal)
    if kind in (None, "table") and line_lists.has_dictionaries(text):
        return read_edge_list(line_lists.read_dictionaries(name, text), "", options, journal)
    return _parse_table(content, options, journal)


def _parse_table(content: _Text, options: ReadOptions, journal: Journal) -> RawNetwork:
    name, text = content.name, content.text
    comments = match[0] if (match := re.match(_COMMENTS, text)) else ""
    expected = Expected(options.header, _names(options, EDGE_COLUMNS))
    separator = content.separator or SEPARATORS.get(options.separator or "")
    if known := _known_by_rows(text, comments):
        kind, has_header = known
        options, separator = replace(options, format=options.format or kind), "\t"
        expected = replace(expected, header=has_header) if options.header is None else expected
    if is_konect := KONECT_KIND.match(comments) is not None:
        expected = replace(expected, ragged=True)
        separator = separator or (" " if _SPACED_NUMBERS.match(text, len(comments)) else None)
    separator = separator or detect_separator(name, text, expected.is_header, None)
    if options.format == "adjacency_list":
        return line_lists.read_neighbours(name, text, separator, bool(options.header))
    if _may_be_matrix(options) and not is_konect:
        grid = Grid(name, text, separator, is_whole=content.separator is not None)
        if options.format or is_matrix(grid, options.bipartite):
            return read_matrix(grid, options, journal)
        if not options.header:
            line_lists.refuse_neighbours(name, text, separator, expected)
    table = read_delimited(name, text, separator, expected, journal)
    return read_edge_list(table, comments, options, journal)


def _known_by_rows(text: str, comments: str) -> tuple[str, bool | None] | None:
    """The database whose rows these are, however it heads them, and whether there is a header."""
    top = text[len(comments) : len(comments) + (1 << 20)].lstrip("\n").split("\n", 2)[:2]
    for kind, database in DATABASES.items():
        if database.row and re.match(database.row, top[0]):
            return kind, comments.rpartition("\n")[2].count("\t") == top[0].count("\t")
        if database.row and re.match(database.row, top[-1]):
            return kind, None
    return None


def _may_be_matrix(options: ReadOptions) -> bool:
    """Whoever chooses columns has a table. A matrix has only its entries, called `weight`."""
    chosen = {getattr(options, role) for role in EDGE_COLUMNS}
    return options.format == "adjacency" or (not options.format and chosen <= {None, "", "weight"})


def _format_of(content: _Text) -> str | None:
    """None for a table of some kind."""
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, content.text, re.IGNORECASE):
            return kind
    for what, signature in _OTHER_FORMATS.items():
        if re.match(signature, content.text[:_SEARCHED], re.IGNORECASE):
            raise _unsupported(content, what)
    if content.file_name.endswith(".lgl"):  # its vertex lines would pass for comments
        raise _unsupported(content, "an LGL file")
    if line_lists.is_metis(content.text, content.file_name.endswith((".graph", ".metis"))):
        raise _unsupported(content, "a METIS graph")
    return next((k for ending, k in _ENDINGS.items() if content.file_name.endswith(ending)), None)


def _unsupported(content: _Text, what: str) -> MotiflowError:
    return MotiflowError(f"{content.name} is {what}. Give the network as a table, GraphML or GML.")


def _names(options: ReadOptions, roles: tuple[str, ...]) -> list[str]:
    columns = (getattr(options, role) for role in roles)
    return [c for c in columns if isinstance(c, str) and c and not c.removeprefix("-").isdecimal()]
