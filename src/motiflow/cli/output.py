"""A command's table: written to `--out`, as TSV into a pipe, or in short on a terminal."""

import argparse
import shutil
import sys
from collections.abc import Iterator

import pyarrow as pa

from motiflow.index.query import AT_LEAST, AT_MOST, Query
from motiflow.io.cells import cells, delimited, is_number, small_batches
from motiflow.report.ranking import asks_for_lack, best_of_query
from motiflow.report.wording import readable
from motiflow.stored.artifacts import Stamp
from motiflow.stored.export import write_table
from motiflow.wording import counted, number

_TERMINAL_ROWS = 20
# Beside a motif id, a terminal gets neither what the id spells out nor the rarer statistics.
_NOT_ON_TERMINAL = {
    *("size", "labels", "edges", "mfinder_id", "triad_code", "builds_on", "estimated"),
    *("null_sd", "replicates_reaching", "concentration", "ratio", "q_value"),
    *("p_under", "p_family", "p_family_under", "fdr_under", "analytic_sd"),
    *("shuffle_sd", "shuffle_z", "shuffle_p", "shuffle_p_family", "shuffle_fdr_under"),
    *("parts_sd", "parts_z", "parts_p", "vertex_count", "intensity_p"),
}
_FOR_A_LACK = {"p_value": "p_under", "fdr": "fdr_under", "shuffle_fdr": "shuffle_fdr_under"}
# These go too, one by one, while a line is wider than the terminal.
_FIRST_TO_GO = (
    *("shape_name", "z_score", "p_value", "p_under", "top_vertex", "top_vertex_share"),
    *("parts_fdr", "shuffle_fdr", "shuffle_fdr_under", "intensity_mean", "parts_mean"),
    *("intensity_fdr", "intensity"),
)
_GAP = "  "


def add_out_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", metavar="FILE", help="write .parquet, .tsv or .csv instead of printing a table"
    )


def emit(rows: pa.Table | pa.RecordBatchReader, out: str | None, stamp: Stamp) -> None:
    """Write or print rows as they come."""
    parts = [rows] if isinstance(rows, pa.Table) else rows
    if out is not None:
        write_table(out, rows.schema, parts, stamp)
    elif sys.stdout.isatty():
        sys.stdout.writelines(f"{line}\n" for line in _in_short(rows, stamp))
    else:
        blocks = delimited(rows.schema.names, parts, "\t")
        sys.stdout.writelines(block.decode() for block in blocks)
    sys.stdout.flush()


def _in_short(rows: pa.Table | pa.RecordBatchReader, stamp: Stamp) -> Iterator[str]:
    """The rows and columns that matter, aligned, and a note on what was left out."""
    query = Query(**stamp.parameters["query"]) if stamp.kind == "motifs" else None
    shown, omission = _first_rows(rows, query, stamp.kind)
    columns = _fitting_columns(shown, query)
    for line in zip(*columns.values(), strict=True):
        yield _GAP.join(line).rstrip()
    notes = [omission] if omission else []
    if len(shown) and (hidden := shown.num_columns - len(columns)):
        notes.append(f"{counted(hidden, 'column is', 'columns are')} not shown.")
    if notes:
        yield ""
        yield " ".join(notes)
        yield "For the whole table, add --out FILE.tsv or send it into a pipe, as in | less -S"


def _first_rows(
    rows: pa.Table | pa.RecordBatchReader, query: Query | None, kind: str
) -> tuple[pa.Table, str]:
    """Whoever asks for the `top` rows gets them all."""
    if not isinstance(rows, pa.Table):  # a listing may be endless, so it is not counted
        batches = []
        for batch in small_batches(rows):
            batches.append(batch)
            if sum(map(len, batches)) > _TERMINAL_ROWS:
                note = f"These are the first {_TERMINAL_ROWS} rows, and more follow."
                return pa.Table.from_batches(batches)[:_TERMINAL_ROWS], note
        return pa.Table.from_batches(batches, rows.schema), ""
    which, most = "first", (query and query.top) or _TERMINAL_ROWS
    if query is not None:
        which, shown = "first" if query.ranking else "strongest", best_of_query(rows, query, most)
    elif kind == "census":
        which, shown = "commonest", rows.sort_by([("count", "descending")])[:most]
    else:
        shown = rows[:most]
    left_out = len(rows) - len(shown)
    note = f"These are the {which} {most} rows of {len(rows):,}, leaving out {left_out:,}."
    return shown, note if left_out else ""


def _fitting_columns(table: pa.Table, query: Query | None) -> dict[str, list[str]]:
    """Each column as padded text under its name. What a query bounds or sorts by always stays."""
    names = table.column_names
    if "motif" not in names:
        return {name: _padded(name, table[name]) for name in names}
    hidden, asked = _NOT_ON_TERMINAL, set()
    if query is not None:
        asked = {(AT_LEAST | AT_MOST)[name] for name in query.bounds} | {query.sort}
        asked |= {name for word in query.finding for name in query.deciding.get(word, ())}
        if asks_for_lack(query):
            hidden = (hidden - set(_FOR_A_LACK.values())) | set(_FOR_A_LACK)
    empty = {name for name in names if 0 < len(table) == table[name].null_count}
    kept = [name for name in names if name in asked or name not in hidden | empty]
    columns = {name: _padded(name, table[name]) for name in kept}
    room = shutil.get_terminal_size().columns + len(_GAP)

    def is_too_wide() -> bool:
        return sum(len(texts[0] + _GAP) for texts in columns.values()) > room

    for name in _FIRST_TO_GO:
        if name not in asked and is_too_wide():
            columns.pop(name, None)
    if "motif" in columns and is_too_wide():  # last, a long id wraps without moving the numbers
        columns["motif"] = columns.pop("motif")
    return columns


def _padded(name: str, column: pa.ChunkedArray) -> list[str]:
    if is_number(column.type):
        texts = ["" if value is None else number(value) for value in column.to_pylist()]
    else:
        # Control characters in a user's text must not reach the terminal.
        texts = cells(column.combine_chunks()).to_pylist()
        texts = list(map(readable, texts)) if name == "motif" else texts
        texts = [text if text.isprintable() else repr(text)[1:-1] for text in texts]
    pad = str.rjust if is_number(column.type) else str.ljust
    width = max(map(len, [name, *texts]))
    return [pad(text, width) for text in [name, *texts]]
