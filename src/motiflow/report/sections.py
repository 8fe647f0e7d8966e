"""The parts of the page that show a saved result: a query, a search, a packing, some trees."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from motiflow.graph.pattern import Pattern
from motiflow.index.query import Query
from motiflow.report.findings import PARTS, SHUFFLED
from motiflow.report.ranking import best_of_query
from motiflow.report.wording import Facts, Row, count_text, null_text, setting_facts, shape_title
from motiflow.stored.artifacts import Stamp, open_artifact, read_artifact
from motiflow.trees.settings import incomplete_warning
from motiflow.wording import number

_MOST_CARDS = 10
_MOST_PATTERNS = 50
_MOST_TREES = 6
_MOST_ROWS = 10
_NOT_INDUCED = "Occurrences are not induced: their vertices may have further edges between them."
_BY_FORMULA = (
    "The count by formula is that of the expected-degree model. Degrees vary in it, so it asks "
    "another question than rewiring does, and its p is approximate."
)


class Card(NamedTuple):
    pattern: Pattern
    heading: str
    facts: Facts
    in_census: bool = False  # its count is that of the class with this id
    finding: str | None = None


class Table(NamedTuple):
    caption: str
    headings: list[str]
    rows: list[list[str]]


@dataclass
class Section:
    name: str
    source: str  # where the whole result is, from the page's folder
    settings: Facts
    cards: list[Card]
    total: int
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # those of the cards, for a spreadsheet


def query_section(folder: Path, name: str) -> Section:
    source = f"queries/{name}/motifs.parquet"
    table, stamp = read_artifact(folder / source, "motifs")
    settings = stamp.parameters["query"]
    rows = best_of_query(table, Query(**settings), _MOST_CARDS).to_pylist()
    cards, facts = list(map(_motif_card, rows)), setting_facts(settings)
    if settings.get("beyond_parts") is False:
        facts.append(("beyond_parts", "no"))
    warnings = stamp.details.get("warnings", [])
    return Section(name, source, facts, cards, len(table), warnings=warnings, rows=rows)


def absent_section(folder: Path) -> Section:
    table, _ = read_artifact(folder / "absent.parquet", "motifs")
    rows = table.sort_by([("null_mean", "descending")]).slice(0, _MOST_CARDS).to_pylist()
    cards = [_motif_card(row) for row in rows]
    note = "Classes that random networks hold and this one lacks, the most expected first."
    return Section(
        "Expected but not found", "absent.parquet", [], cards, len(table), [note], rows=rows
    )


def search_section(folder: Path, name: str) -> Section:
    source = f"searches/{name}/motifs.parquet"
    rows, total, stamp = _head(folder / source, "search", _MOST_PATTERNS)
    cards = [
        Card(
            Pattern.from_id(row["motif"]),
            row["pattern"],
            _count_facts(row),
            finding=row.get("finding"),
        )
        for row in rows
    ]
    shown = "model", "replicates", "fdr"
    settings = setting_facts({key: stamp.parameters.get(key) for key in shown})
    notes = ["Occurrences are induced." if stamp.parameters["induced"] else _NOT_INDUCED]
    if stamp.parameters.get("analytic"):
        notes.append(_BY_FORMULA)
    return Section(
        name, source, settings, cards, total, notes, stamp.details["warnings"], rows=rows
    )


def roles_section(folder: Path, name: str) -> Section:
    source = f"roles/{name}/roles.parquet"
    file, stamp = open_artifact(folder / source, "role counts")
    file.close()
    cards = []
    for motif, leaders in stamp.details["leaders"].items():
        pattern = Pattern.from_id(motif)
        joiner = " \N{RIGHTWARDS ARROW} " if pattern.directed else " \N{EN DASH} "
        facts = [(f"role {orbit}", f"{joiner.join(ids)}: {n:,}") for orbit, ids, n in leaders]
        cards.append(Card(pattern, f"{pattern.size} vertices", facts))
    rows, columns = stamp.details["shape"]
    note = (
        f"{columns:,} roles of {rows:,} {stamp.parameters['of']}. The cards are of the commonest "
        "classes, and name who takes each role most often."
    )
    facts = setting_facts(stamp.parameters)
    return Section(name, source, facts, cards, stamp.details["motif_count"], [note])


def pack_section(folder: Path, name: str) -> Section:
    source = f"packs/{name}/"
    summary = read_summary(folder / source / "summary.json")
    facts = [
        ("embeddings chosen", f"{summary['embeddings']:,} of {summary['all_embeddings']:,}"),
        ("vertices", f"{summary['vertices']:,}"),
        ("expected count", f"{summary['expected_count']:,.4f}"),
        ("upper bound", f"{summary['upper_bound']:,.4f}"),
        ("expected with overlaps", f"{summary['expected_all']:,.4f}"),
    ]
    verdict = "proven optimal" if summary["proven_optimal"] else "not proven optimal"
    card = Card(Pattern.from_id(summary["pattern"]), verdict, facts)
    settings = setting_facts({key: summary[key] for key in ("overlap", "method")})
    notes = [f"No two chosen embeddings share any {summary['overlap']}.", _NOT_INDUCED]
    if "draws" in summary:
        facts += _draw_facts(summary)
        notes.append(
            "The expected maximum lets each possible network have a packing of its own. It is the "
            "mean, with its standard error, of the best packings found in drawn networks."
        )
    return Section(name, source, settings, [card], 1, notes, tables=_pack_tables(folder / source))


def trees_section(folder: Path, name: str) -> Section:
    source = f"trees/{name}/trees.parquet"
    rows, total, _ = _head(folder / source, "trees", _MOST_TREES)
    summary = read_summary((folder / source).with_name("summary.json"))
    sizes = summary["sizes"]
    growth = Table(
        "Trees at each size",
        ["size", "found", "kept"],
        [[f"{size[key]:,}" for key in ("size", "found", "kept")] for size in sizes],
    )
    capped = ", ".join(str(size["size"]) for size in sizes if size["capped"])
    warning = f"Only the best trees were kept (sizes: {capped}), so some good trees may be missing."
    warnings = [warning] if capped else []
    settings, cards = setting_facts(summary["settings"]), list(map(_tree_card, rows))
    return Section(name, source, settings, cards, total, [_NOT_INDUCED], warnings, [growth], rows)


def common_trees_section(folder: Path, name: str) -> Section:
    source = f"common_trees/{name}/trees.parquet"
    rows, total, stamp = _head(folder / source, "common_trees", _MOST_TREES)
    networks = stamp.details["networks"]
    cards = [
        Card(
            Pattern.from_id(row["motif"]),
            f"{row['size']} vertices",
            [(f"in {network}", f"{int(row[f'count_{network}']):,}") for network in networks],
        )
        for row in rows
    ]
    settings = setting_facts({"networks": networks, **stamp.parameters})
    notes = ["Each tree occurs in every network. None is tested against chance.", _NOT_INDUCED]
    warnings = [] if stamp.details["complete"] else [incomplete_warning(stamp.parameters["budget"])]
    return Section(name, source, settings, cards, total, notes, warnings, rows=rows)


def read_summary(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8"))


def _head(path: Path, kind: str, most: int) -> tuple[list[Row], int, Stamp]:
    """The first rows of a file that may be huge, its number of rows, and its stamp."""
    file, stamp = open_artifact(path, kind)
    with file:
        first = next(file.iter_batches(most, use_threads=False), None)
        return first.to_pylist() if first else [], file.metadata.num_rows, stamp


def _count_facts(row: Row) -> Facts:
    facts = [("estimate" if row.get("estimated") else "count", count_text(row))]
    if row.get("null_mean") is not None:
        facts.append(("random", null_text(row)))
        if row.get("shuffle_mean") is not None:
            facts.append((SHUFFLED.name, null_text(row, "shuffle")))
        rarer = row["count"] < row["null_mean"]
        name, column = ("p of being rarer", "p_under") if rarer else ("p", "p_value")
        if row["null_sd"] == 0 and row["count"] == row["null_mean"] > 0:
            facts.append(("p", "none: it cannot vary"))
        else:
            facts += [("z", number(row["z_score"])), (name, number(row[column]))]
    if row.get("beyond_parts") is not None:
        verdict = "yes" if row["beyond_parts"] else "not shown"
        facts += [(PARTS.name, null_text(row, "parts")), ("beyond its parts", verdict)]
    if row.get("analytic_mean") is not None:
        facts += [("by formula", null_text(row, "analytic")), ("its p", number(row["analytic_p"]))]
    return facts


def _motif_card(row: Row) -> Card:
    pattern = Pattern.from_id(row["motif"])
    return Card(pattern, shape_title(row), _count_facts(row), True, row.get("finding"))


def _tree_card(row: Row) -> Card:
    facts = [
        ("count", count_text(row)),
        ("expected", number(row["expected"])),
        ("score", f"{row['score']:.6f}"),
    ]
    return Card(Pattern.from_id(row["motif"]), f"{row['size']} vertices", facts)


def _draw_facts(summary: Row) -> Facts:
    def estimate(key: str) -> str:
        return f"{number(summary[key], 4)} ± {number(summary[f'{key}_se'], 2)}"

    is_exact = summary["exact_draws"] == summary["draws"]
    return [
        ("expected maximum", estimate("expected_maximum")),
        *([] if is_exact else [("its upper bound", estimate("expected_maximum_upper"))]),
        ("draws solved exactly", f"{summary['exact_draws']:,} of {summary['draws']:,}"),
    ]


def _pack_tables(folder: Path) -> list[Table]:
    """Both files have their best rows first."""
    embeddings = [
        [", ".join(row["vertices"]), number(row["probability"])]
        for row in _head(folder / "embeddings.parquet", "embeddings", _MOST_ROWS)[0]
    ]
    vertices = [
        [row["vertex"], f"{row['embeddings']:,}", number(row["expected"])]
        for row in _head(folder / "vertices.parquet", "packed_vertices", _MOST_ROWS)[0]
    ]
    return [
        Table("Most probable embeddings", ["vertices", "probability"], embeddings),
        Table("Most involved vertices", ["vertex", "embeddings", "expected"], vertices),
    ]
