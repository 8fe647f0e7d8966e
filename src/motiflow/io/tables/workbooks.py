"""One sheet of a workbook as text, so that titles and headers are found as in any table.

openpyxl reads xlsx, because calamine would give an empty cell for a failed formula and round long
numbers. calamine reads xls and ods.
"""

import csv
import datetime
import io
import re
import warnings
import zipfile
from contextlib import closing
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.io.files.limits import check_sheet, check_unpacked
from motiflow.io.files.unpack import Source, choose_member
from motiflow.io.journal import Journal
from motiflow.io.tables.table import text_of

_Rows = list[dict[int, str]]  # the cells that are filled, by column
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?/?>")
_ODS_REPEATS = re.compile(rb"number-(?:rows|columns)-repeated\s*=\s*[\"']\+?(\d{1,30})")


def workbook_text(source: Source, journal: Journal) -> str:
    """With commas between the cells."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, not of values
            parts = _checked_parts(source)
            rows = (_xlsx_rows if "xl/workbook.xml" in parts else _other_rows)(source, journal)
    except MotiflowError, KeyboardInterrupt, SystemExit:
        raise
    except BaseException as error:  # a damaged part may raise anything, even a panic of Rust's
        reason = str(error).partition("\n")[0]
        raise MotiflowError(
            f"{source.name} is truncated, damaged or locked ({reason}). Save it as xlsx or CSV."
        ) from None
    used = sorted({index for row in rows for index in row})
    check_sheet(source.name, len(rows), len(used))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [row.get(index, "") for index in used] if row else [] for row in rows
    )
    return text.getvalue()


def _checked_parts(source: Source) -> list[str]:
    if not source.data.startswith(b"PK"):
        return []
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        check_unpacked(source.name, size, source.limit)
        if "content.xml" in archive.namelist():
            _check_repeats(source, archive.read("content.xml"))
        return archive.namelist()


def _check_repeats(source: Source, content: bytes) -> None:
    """In ods a few bytes can repeat a cell without end, and calamine makes room for all at once."""
    height = width = column = 0
    for tag, attributes in (match.groups(b"") for match in _ODS_TAG.finditer(content)):
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(attributes)) else 1
        if tag == b"table":
            height = width = 0
        elif tag == b"table-row":
            height, column = height + count, 0
        else:
            column += count
            if b"value" in attributes:
                width = max(width, column)
                check_sheet(source.name, height, width)


def _xlsx_rows(source: Source, journal: Journal) -> _Rows:
    import openpyxl

    file = io.BytesIO(source.data)
    with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
        sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # some writers state a size that leaves rows out
        filled = [
            title
            for title, sheet in sheets.items()
            if any(value is not None for row in sheet.values for value in row)
        ]
        return [
            {index: text_of(value) for index, value in enumerate(row) if value is not None}
            for row in sheets[choose_member(source, filled, journal)].values
        ]


def _other_rows(source: Source, journal: Journal) -> _Rows:
    from python_calamine import CalamineWorkbook

    with CalamineWorkbook.from_filelike(io.BytesIO(source.data)) as book:
        sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
        filled = [title for title, sheet in sheets.items() if sheet.start is not None]
        sheet = sheets[choose_member(source, filled, journal)]
        check_sheet(source.name, sheet.height, sheet.width)
        return [
            {index: _cell_text(value) for index, value in enumerate(row) if value != ""}
            for row in sheet.to_python(skip_empty_area=False)
        ]


def _cell_text(value: Any) -> str:
    """A date as xlsx gives it, so that a gene which became one is noticed."""
    return f"{value} 00:00:00" if type(value) is datetime.date else text_of(value)
