"""report.html: one file that holds its data, script and style, and asks for nothing else."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_text
from motiflow.report import html, page_data, sections
from motiflow.report.findings import Summary, summarize_file
from motiflow.report.methods import methods_text, model_of
from motiflow.report.palette import Palette
from motiflow.report.triads import triad_profile
from motiflow.report.wording import Row
from motiflow.stored.network import load_network

_SECTIONS = {  # of the analyses that the page shows, by their keys
    "queries": sections.query_section,
    "searches": sections.search_section,
    "roles": sections.roles_section,
    "packs": sections.pack_section,
    "trees": sections.trees_section,
    "common_trees": sections.common_trees_section,
}
_SCRIPTS = (
    *("format", "classes", "drawing", "charts", "cards"),
    *("occurrences", "tissue", "detail", "explorer"),
)


def write_report(
    folder: PathLike, out: PathLike, *, counted: bool = True, **items: Sequence[str]
) -> None:
    """Write the page of one network's results, with a section for each analysis's named `items`.

    A network that is not `counted` has no census, and its page holds only those sections.
    The paragraph on methods is also written beside the page, as methods.txt.
    """
    folder = Path(folder)
    null = sections.read_summary(folder / "null_summary.json") if counted else None
    groups = {
        key.replace("_", " ").capitalize(): [section(folder, name) for name in items.get(key, ())]
        for key, section in _SECTIONS.items()
    }
    groups["Absent"] = [sections.absent_section(folder)] if null and null["absent_classes"] else []
    network = load_network(folder / "network")
    palette = Palette.of_network(network)
    labels = page_data.label_data(network, palette)
    explorer: dict[str, Any] = {"sizes": []}
    findings = None
    if null:
        findings = summarize_file(folder / "motifs.parquet")
        null["model"] = model_of(network, findings)
        explorer = _explorer(folder, network, labels, palette, findings)
    methods = methods_text(network, findings)
    page = html.render(
        "report.html.j2",
        palette,
        name=folder.resolve().name,
        network=network,
        labels=labels,
        warnings=_warnings(network, null),
        null=null,
        methods=methods,
        palette=palette,
        sections={kind: group for kind, group in groups.items() if group},
        script=html.script(_SCRIPTS if explorer["sizes"] else ()),
        **explorer,
    )
    write_text(Path(out).with_name("methods.txt"), methods + "\n")
    write_text(out, page)


def _warnings(network: Network, null: Row | None) -> list[str]:
    texts = [*network.reading.get("warnings", []), *(null["warnings"] if null else [])]
    # Runs of format 1 stored warnings about q-values, which the page does not rest on.
    return [text for text in dict.fromkeys(texts) if "q_value" not in text]


def _explorer(
    folder: Path, network: Network, labels: Row, palette: Palette, findings: Summary
) -> dict[str, Any]:
    two_rows = network.blocks is not None and network.blocks.are_sides
    classes = page_data.class_data(findings, labels, two_rows, folder)
    # Where there are no labels, the table of shapes only repeats that of motifs.
    vertex_labels, edge_labels = len(network.label_names) > 1, len(network.edge_label_names) > 1
    shapes = findings.shapes if vertex_labels or edge_labels else None
    data = {
        "classes": classes,
        "shapes": shapes and page_data.shape_data(shapes, palette, two_rows),
    }
    sets = folder / "label_sets.parquet"
    has_sets = len(network.label_names) > (2 if two_rows else 1) and sets.is_file()
    vertices = page_data.network_data(network)
    return {
        "findings": findings,
        "shapes": shapes,
        "triads": triad_profile(findings),
        "label_sets": summarize_file(sets) if has_sets else None,
        "sizes": _size_summaries(findings, Counter(classes["size"])),
        "drawn": "x" in vertices,
        "class_data": html.packed(data),
        "network_data": html.packed(vertices),
    }


def _size_summaries(findings: Summary, held: Mapping[int, int]) -> list[dict[str, Any]]:
    # An occurrence has one shape, but where labels are taken in turn it is in several classes.
    ranking, shapes = findings.ranking, (findings.shapes or findings).ranking
    summaries = []
    for size in np.unique(ranking.sizes).tolist():
        rows = ranking.sizes == size
        once = shapes if size in shapes.sizes else ranking  # a tissue's pairs have no shapes
        summaries.append(
            {
                "size": size,
                "classes": int(rows.sum()),
                "estimated": bool(ranking.estimated[rows].any()),
                "held": held[size],
                "occurrences": int(once.counts[once.sizes == size].sum(dtype=object)),
            }
        )
    return summaries
