"""From the columns of a sample sheet to a design: numbers, categories, and what is missing."""

import math
import re
from collections.abc import Collection
from typing import Any

from motiflow.errors import MotiflowError, listing
from motiflow.io.cleaning.doubts import report_lookalikes
from motiflow.io.journal import Journal
from motiflow.io.study.sheet import first_rows, natural
from motiflow.io.tables.numeric import amount_of, is_number, number_of, refuse_thousands
from motiflow.io.tables.table import Table
from motiflow.samples.design import Design, Sample, Terms
from motiflow.samples.settings import SheetSettings
from motiflow.settings import option
from motiflow.wording import counted

_MISSING = {"", "NA", "N/A", "NaN", "nan", "#N/A", "null"}
# Among numbers these are missing too. Among categories, "none" may well be one.
_NO_NUMBER = {*map(str.lower, _MISSING), "none", "unknown", "missing", "?", ".", "-"}
_EVENTS = dict.fromkeys(["dead", "died", "deceased", "death", "event"], 1.0)
_EVENTS |= dict.fromkeys(["alive", "living", "censored"], 0.0)
# Whole numbers under such a title are names.
_NAMING = re.compile(
    r"(.*[ ._-])?(batch|site|cent(er|re)|hospital|plate|slide|tma|run|lane|scanner|cohort|litter"
    r"|cage|id)([ ._-]?(id|no|number))?",
    re.IGNORECASE,
)
_FEW_VALUES, _FEW_SUBJECTS = 5, 3

Value = float | str | None


def read_design(
    table: Table,
    index: int,
    settings: SheetSettings,
    journal: Journal,
    *,
    repeats: bool,
    categorical: Collection[str] = (),
) -> tuple[Design, list[str]]:
    """The design, and the names of all samples, with those that a missing value keeps out of it.

    With `repeats`, a sample has many rows, which must agree. `categorical` has the titles of
    columns that are known to hold categories, whatever they look like.
    """
    kind = next(
        (k for k in ("group", "outcome", "survival") if getattr(settings, k) is not None),
        "enriched",
    )
    chosen = {"survival": settings.survival, "enriched": ()}.get(kind)
    variable = [
        table.find(c, kind) for c in ([getattr(settings, kind)] if chosen is None else chosen)
    ]
    covariates = [table.find(column, "covariates") for column in dict.fromkeys(settings.covariates)]
    strata = [] if settings.strata is None else [table.find(settings.strata, "strata")]
    subject = index if settings.subject is None else table.find(settings.subject, "subject")
    used = {column: repr(table.title(column)) for column in (*covariates, *strata, *variable)}
    used |= dict.fromkeys(
        [subject, *variable] if kind == "group" else [subject], "group or subject"
    )
    sheet = _Sheet(table, index, used, repeats, journal)
    groups = sheet.required(variable[0], "group") if kind == "group" else [""] * len(sheet.names)
    subjects = sheet.required(subject, "subject")
    known: dict[int, list[Any]] = {}
    if kind == "outcome":
        known[variable[0]] = sheet.numbers(variable[0], f"For categories, use {option('group')}.")
    elif kind == "survival":
        known = {variable[0]: sheet.times(variable[0]), variable[1]: sheet.events(variable[1])}
    values = list(known.values())
    own = [sheet.covariate(c, table.title(c) in categorical) for c in covariates]
    stratum = sheet.categories(strata[0]) if strata else [""] * len(groups)
    known |= dict(zip([*covariates, *strata], [*own, stratum], strict=False))
    samples = [
        Sample(
            sheet.names[row],
            groups[row],
            subjects[row],
            tuple(column[row] for column in values),
            stratum[row] or "",
            tuple(column[row] for column in own),
        )
        for row in sheet.complete(known)
    ]
    if kind == "group":
        _check_groups(
            samples, table.title(variable[0]), table.title(variable[0]) in categorical, journal
        )
    terms = Terms(
        kind,
        tuple(map(table.title, variable)),
        tuple(map(table.title, covariates)),
        table.title(strata[0]) if strata else "",
    )
    return Design(samples, terms), sheet.names


class _Sheet:
    """The row of each sample, in the natural order of their names. `used` names columns."""

    def __init__(
        self, table: Table, index: int, used: dict[int, str], repeats: bool, journal: Journal
    ) -> None:
        self._table, self._index, self._journal = table, index, journal
        columns = [table.column(each) for each in (index, *used)]
        rows = first_rows(columns).tolist() if repeats else range(len(columns[0].codes))
        found: dict[str, int] = {}
        for row in (row for row in rows if any(column.at(row) for column in columns)):
            name = columns[0].at(row)
            if not name:
                raise MotiflowError(
                    f"{table.place(row)}: no name in {table.title(index)!r}. Fill it in, or remove "
                    "the sample."
                )
            if (first := found.setdefault(name, row)) == row:
                continue
            problem = "is listed twice"
            if repeats:
                other = next(
                    c for c in used if table.column(c).at(row) != table.column(c).at(first)
                )
                problem = f"has another {used[other]} above"
            raise MotiflowError(
                f"{table.place(row)}: the sample {name!r} {problem}. Give each sample its own "
                f"name in {table.title(index)!r}; {option('subject')} ties samples together."
            )
        if not found:
            raise MotiflowError(f"{table.name} lists no samples. Check that it is whole.")
        self.names = sorted(found, key=natural)
        self._rows = [found[name] for name in self.names]

    def required(self, column: int, role: str) -> list[str]:
        texts = self._texts(column)
        for name, text, row in zip(self.names, texts, self._rows, strict=True):
            if column != self._index and text in _MISSING:
                raise MotiflowError(
                    f"{self._table.place(row)}: the sample {name!r} has no {role} in "
                    f"{self._table.title(column)!r}. Fill it in, or remove the sample."
                )
        if column != self._index or role == "group":
            report_lookalikes(sorted(set(texts)), f"{role}s", self._journal)
        return texts

    def categories(self, column: int) -> list[str | None]:
        texts = self._texts(column)
        what = f"values of {self._table.title(column)!r}"
        report_lookalikes(sorted(set(texts) - _MISSING), what, self._journal)
        return [None if text in _MISSING else text for text in texts]

    def numbers(self, column: int, remedy: str = "") -> list[float | None]:
        refuse_thousands(self._table, column)
        values = [amount_of(text) for text in self._texts(column)]
        remedy = f"Correct it, or leave it empty. {remedy}".strip()
        return self._checked(column, values, f"is not a number. {remedy}")

    def times(self, column: int) -> list[float | None]:
        values = [math.nan if time is None or time < 0 else time for time in self.numbers(column)]
        return self._checked(
            column, values, "is negative. Give the time to the event or censoring."
        )

    def events(self, column: int) -> list[float | None]:
        values = [_EVENTS.get(text.lower(), amount_of(text)) for text in self._texts(column)]
        return self._checked(
            column,
            [value if value in (0, 1) else math.nan for value in values],
            f"is neither 1, for an event, nor 0, for censoring. {option('survival')} takes the "
            "time first, and then the event.",
        )

    def covariate(self, column: int, is_categorical: bool) -> list[Any]:
        """Numbers, unless the column is known or named to hold categories, or is largely words."""
        title = self._table.title(column)
        texts = {text for text in self._texts(column) if text.lower() not in _NO_NUMBER}
        numbers = [number_of(text) for text in texts if is_number(text)]
        are_whole = all(number.is_integer() for number in numbers)
        # Stages 1, 2 and 3A are categories, but one ">89" among the ages is a fault.
        mostly = len(numbers) > max(_FEW_VALUES, len(texts) - len(numbers))
        are_numbers = mostly or 0 < len(numbers) == len(texts)
        values: list[Any]
        if are_numbers and not is_categorical and not (are_whole and _NAMING.fullmatch(title)):
            remedy = "If its values are categories, write them as words."
            values, read_as = self.numbers(column, remedy), "a number"
            if are_whole and 2 < len(numbers) <= _FEW_VALUES:
                read_as += f". {remedy[:-1]}"
        else:
            values = self.categories(column)
            read_as = counted(len(set(values) - {None}), "category", "categories")
        if len(set(values) - {None}) == 1:
            self._journal.note(f"The covariate {title!r} never varies, so it is idle.", warn=True)
        else:
            self._journal.note(f"The covariate {title!r} is taken as {read_as}.")
        return values

    def complete(self, known: dict[int, list[Value]]) -> list[int]:
        """The samples that lack none of these values. The others are counted aloud."""
        lacking = {
            column: [row for row, value in enumerate(values) if value is None]
            for column, values in known.items()
        }
        lost = {row for rows in lacking.values() for row in rows}
        counts = ", ".join(
            f"{len(rows):,} without {self._table.title(column)!r}"
            for column, rows in lacking.items()
            if rows
        )
        if len(lost) == len(self.names):
            raise MotiflowError(
                f"{self._table.name}: every sample lacks a value ({counts}). Fill them in, or "
                "choose other columns."
            )
        if lost:
            names = [self.names[row] for row in sorted(lost)]
            rest = " and others" if len(names) > _FEW_VALUES else ""
            self._journal.note(
                f"Left out {len(lost):,} of {counted(len(self.names), 'sample')} for missing "
                f"values ({counts}): {listing(names[:_FEW_VALUES])}{rest}.",
                warn=True,
            )
        return [row for row in range(len(self.names)) if row not in lost]

    def _texts(self, column: int) -> list[str]:
        return list(map(self._table.column(column).at, self._rows))

    def _checked(self, column: int, values: list[float], problem: str) -> list[float | None]:
        for text, value, row in zip(self._texts(column), values, self._rows, strict=True):
            if not math.isfinite(value) and text.lower() not in _NO_NUMBER:
                where = f"{self._table.place(row)}: {text!r} in {self._table.title(column)!r}"
                raise MotiflowError(f"{where} {problem}")
        return [value if math.isfinite(value) else None for value in values]


def _check_groups(samples: list[Sample], title: str, is_meant: bool, journal: Journal) -> None:
    """A measurement, such as age, is no grouping."""
    groups = {sample.group for sample in samples}
    if is_meant or len(groups) < 3 or not all(map(is_number, groups)):
        return
    remedy = f"To test a trend, give it as {option('outcome')}"
    units = len({(sample.subject, sample.group) for sample in samples})
    if len(groups) > _FEW_VALUES and units < _FEW_SUBJECTS * len(groups):
        low, high = (end(groups, key=number_of) for end in (min, max))
        raise MotiflowError(
            f"{title!r} holds {len(groups):,} different numbers, from {low} to {high}, so it is a "
            f"measurement and not a grouping. {remedy} in place of {option('group')}."
        )
    if not _NAMING.fullmatch(title):
        journal.note(
            f"The numbers in {title!r} are taken as {len(groups)} groups without order. {remedy}.",
            warn=True,
        )
