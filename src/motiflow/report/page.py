"""report.html: one file that holds its data, script and style, and asks for nothing else."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_text
from motiflow.nulls.randomize import resolve
from motiflow.nulls.settings import NullModel
from motiflow.report import html, page_data, sections
from motiflow.report.findings import Summary, summarize_file
from motiflow.report.palette import Palette
from motiflow.report.wording import Row
from motiflow.stored.network import load_network

_SCRIPTS = (
    *("format", "classes", "drawing", "charts", "cards"),
    *("occurrences", "tissue", "detail", "explorer"),
)


def write_report(
    folder: PathLike,
    out: PathLike,
    *,
    counted: bool = True,
    queries: Sequence[str] = (),
    searches: Sequence[str] = (),
    packs: Sequence[str] = (),
    trees: Sequence[str] = (),
    common_trees: Sequence[str] = (),
) -> None:
    """Write the page of one network's results, with a section for each of the named sub-folders.

    A network that is not `counted` has no census, and its page holds only those sections.
    """
    folder = Path(folder)
    null = sections.read_summary(folder / "null_summary.json") if counted else None
    groups = {
        "Queries": [sections.query_section(folder, name) for name in queries],
        "Searches": [sections.search_section(folder, name) for name in searches],
        "Packs": [sections.pack_section(folder, name) for name in packs],
        "Trees": [sections.trees_section(folder, name) for name in trees],
        "Common trees": [sections.common_trees_section(folder, name) for name in common_trees],
        "Absent": [sections.absent_section(folder)] if null and null["absent_classes"] else [],
    }
    network = load_network(folder / "network")
    palette = Palette.of_network(network)
    labels = page_data.label_data(network, palette)
    explorer = _explorer(folder, network, labels, null) if null else {"sizes": []}
    page = html.render(
        "report.html.j2",
        palette,
        name=folder.resolve().name,
        network=network,
        labels=labels,
        warnings=_warnings(network, null),
        # Formats 1 and 2 stored the model that was asked for.
        null=null and null | {"model": resolve(network, NullModel.of_run(null)).model},
        palette=palette,
        sections={kind: group for kind, group in groups.items() if group},
        script=html.script(_SCRIPTS if explorer["sizes"] else ()),
        **explorer,
    )
    write_text(out, page)


def _warnings(network: Network, null: Row | None) -> list[str]:
    texts = [*network.reading.get("warnings", []), *(null["warnings"] if null else [])]
    # Runs of format 1 stored warnings about q-values, which the page does not rest on.
    return [text for text in dict.fromkeys(texts) if "q_value" not in text]


def _explorer(folder: Path, network: Network, labels: Row, null: Row) -> dict[str, Any]:
    findings = summarize_file(folder / "motifs.parquet")
    two_rows = network.blocks is not None and network.blocks.are_sides
    classes = page_data.class_data(folder, findings, null["replicates"], two_rows)
    # Where there are no labels, the table of shapes only repeats that of motifs.
    vertex_labels, edge_labels = len(network.label_names) > 1, len(network.edge_label_names) > 1
    sets = folder / "label_sets.parquet"
    return {
        "findings": findings,
        "shapes": findings.shapes if vertex_labels or edge_labels else None,
        "label_sets": summarize_file(sets) if vertex_labels and sets.is_file() else None,
        "sizes": _size_summaries(findings, Counter(classes["size"])),
        "class_data": html.packed({"classes": classes, "labels": labels}),
        "network_data": html.packed(page_data.network_data(network)),
    }


def _size_summaries(findings: Summary, held: Mapping[int, int]) -> list[dict[str, Any]]:
    # An occurrence has one shape, but where labels are taken in turn it is in several classes.
    ranking, shapes = findings.ranking, (findings.shapes or findings).ranking
    summaries = []
    for size in np.unique(ranking.sizes).tolist():
        rows = ranking.sizes == size
        summaries.append(
            {
                "size": size,
                "classes": int(rows.sum()),
                "estimated": bool(ranking.estimated[rows].any()),
                "held": held[size],
                "occurrences": int(shapes.counts[shapes.sizes == size].sum(dtype=object)),
            }
        )
    return summaries
