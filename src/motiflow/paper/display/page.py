"""The one page that sets our results beside the published ones."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from pandas import DataFrame

from motiflow.io.atomic import write_text
from motiflow.paper.display.catalogue import (
    FOLDER,
    PUBLISHED,
    SPREAD,
    Entry,
    catalogue,
    heading,
    is_timing,
)
from motiflow.paper.display.stage import TABLE_KIND
from motiflow.paper.display.tables import comparable
from motiflow.paper.inputs.plan import Plan
from motiflow.report.wording import number
from motiflow.stored.artifacts import read_artifact
from motiflow.version import __version__

_WITH_DECIMALS = ("expected_count", "published_expected_count", "best_count", "upper_bound")


def write_page(plan: Plan, tables: Sequence[Path], figures: Sequence[Path], out: Path) -> None:
    """`tables` and the PNG `figures` are named after their results, and are in the same order."""
    entries = catalogue("results")
    made = {
        table.stem: _result(entries[table.stem], table, figure)
        for table, figure in zip(tables, figures, strict=True)
    }
    used = {name for entry in entries.values() for name in plan.networks(entry["experiment"])}
    environment = Environment(
        loader=FileSystemLoader(FOLDER / "templates"), autoescape=True, undefined=StrictUndefined
    )
    page = environment.get_template("page.html.j2").render(
        plan=plan,
        version=__version__,
        papers=catalogue("papers"),
        entries=entries,
        made=made,
        lacking={name: plan.why_lacking(name) for name in plan.lacking()},
        missed={name: plan.lacking(entry["experiment"]) for name, entry in entries.items()},
        networks={name: each for name, each in plan.settings["networks"].items() if name in used},
        processors=sorted({result["processor"] for result in made.values()} - {""}),
    )
    write_text(out, page)


def _result(entry: Entry, table_path: Path, figure: Path) -> dict[str, Any]:
    table, stamp = read_artifact(table_path, TABLE_KIND)
    rows, frame = table.to_pylist(), table.to_pandas()
    hidden = [*entry.get("hidden", ()), *(name + SPREAD for name in table.column_names)]
    shown = [name for name in table.column_names if name not in hidden]
    ours = [name for name in shown if not name.startswith(PUBLISHED)]
    theirs = [name for name in shown if name.startswith(PUBLISHED)]
    return {
        "text": entry["text"].format_map(stamp.parameters),
        "processor": stamp.details.get("processor", ""),
        "image": base64.b64encode(figure.read_bytes()).decode(),
        "agreeing": sum(_checked(frame, column) for column in entry.get("agree", ())),
        "stand_ins": stamp.details["stand_ins"],
        "ours": list(map(_heading, ours)),
        "theirs": list(map(_heading, theirs)),
        "has_their_times": any(map(is_timing, theirs)),
        "rows": [[_cell(row, name) for name in ours + theirs] for row in rows],
    }


def _checked(table: DataFrame, column: str) -> int:
    """A network's number of edges is one count, though it stands in the row of each pattern."""
    return len(comparable(table, column).filter(["network", "size", column]).drop_duplicates())


def _heading(column: str) -> str:
    return heading(column) + (" (s)" if "seconds" in column else "")


def _cell(row: Mapping[str, Any], column: str) -> str:
    value, spread = row[column], row.get(column + SPREAD)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, str | list):
        return str(value)
    if column in _WITH_DECIMALS and value is not None:
        return f"{value:,.4f}"
    as_quoted = column.startswith(PUBLISHED) and ("seconds" in column or "compression" in column)
    text = "{:,.2f}".format if as_quoted and value is not None else number
    return text(value) + ("" if spread is None else f" ± {text(spread)}")
