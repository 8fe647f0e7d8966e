"""Arrow columns as the cells and lines of a text table, without a loop over rows."""

from collections.abc import Iterable, Iterator, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from motiflow.arrays import to_arrow_text

_ROWS_AT_ONCE = 65_536
# Apostrophes already there get one more, so that the reader can always undo the guard.
_FORMULA_START = r"^'*[=+\-@\t\r]"
_SIGN_OR_NUMBER = r"^[+\-]([0-9]+(\.[0-9]+)?)?$"
# Beside what breaks a line apart: what a reader could take for a comment or for padding.
_NEEDS_QUOTES = r'["\r\n{delimiter}]|^[#%\s]|\s$'


def cells(column: pa.Array) -> pa.Array:
    """Each value as text. List items stand between `|`, struct fields between spaces."""
    if pa.types.is_list(column.type):
        items = pc.replace_substring_regex(cells(column.values), r"[\\|]", r"\\\0")
        texts = pc.binary_join(pa.ListArray.from_arrays(column.offsets, items), _text("|"))
    elif pa.types.is_struct(column.type):
        *leading, last = map(cells, column.flatten())
        joined = pc.binary_join_element_wise(*leading, _text(" "))
        with_last = pc.binary_join_element_wise(joined, last, _text(" "))
        texts = pc.if_else(pc.equal(last, _text("")), joined, with_last)
    else:
        texts = pc.cast(column, pa.string())
    return pc.coalesce(texts, _text(""))


def delimited(
    names: Sequence[str], parts: Iterable[pa.Table | pa.RecordBatch], delimiter: str
) -> Iterator[bytes]:
    """A header and then blocks of lines, in UTF-8 and quoted as RFC 4180 has it."""
    header = _field(to_arrow_text(names), delimiter).to_pylist()
    yield (delimiter.join(header) + "\n").encode()
    for batch in small_batches(parts):
        columns = [_field(column, delimiter) for column in batch.columns]
        lines = pc.binary_join_element_wise(*columns, _text(delimiter))
        yield ("\n".join(lines.to_pylist()) + "\n").encode()


def small_batches(parts: Iterable[pa.Table | pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The same rows in batches that are neither empty nor too large to hold as text."""
    for part in parts:
        for batch in part.to_batches() if isinstance(part, pa.Table) else [part]:
            for start in range(0, len(batch), _ROWS_AT_ONCE):
                # A slice shares all the items of its lists; a copy holds only its own.
                yield pa.concat_batches([batch.slice(start, _ROWS_AT_ONCE)])


def is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind))


def _field(column: pa.Array, delimiter: str) -> pa.Array:
    texts = cells(column)
    if is_number(column.type):
        return texts
    guarded = pc.replace_substring_regex(texts, _FORMULA_START, r"'\0", max_replacements=1)
    texts = pc.if_else(pc.match_substring_regex(texts, _SIGN_OR_NUMBER), texts, guarded)
    needs_quotes = pc.match_substring_regex(texts, _NEEDS_QUOTES.format(delimiter=delimiter))
    doubled = pc.replace_substring(texts, '"', '""')
    quoted = pc.binary_join_element_wise(_text('"'), doubled, _text('"'), _text(""))
    return pc.if_else(needs_quotes, quoted, texts)


def _text(text: str) -> pa.Scalar:
    # Arrow imports pandas to convert a Python string.
    return to_arrow_text([text])[0]
