"""A study's folder: its tables, its figures, and one page that holds its data, script and style."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.io.atomic import PathLike, write_text
from motiflow.report import html
from motiflow.report import study as words
from motiflow.report.palette import Palette
from motiflow.report.study_figures import write_figures
from motiflow.report.wording import Row
from motiflow.samples.comparison import Study
from motiflow.samples.table import LEAST_EXCESS, LEAST_EXPECTED
from motiflow.stored.study import write_tables

# These bound the page's size.
MOST_MOTIFS = 240
MOST_TISSUE_BYTES = 40_000_000

_NEAREST_MISSES = 12
_GRID = 10_000
_SCRIPTS = ("format", "occurrences", "tissue", "study")


def write_study(study: Study, networks: Iterable[Network], folder: PathLike) -> None:
    """`networks` come in the order of the samples, and only one is needed at a time."""
    palettes, facts, tissues, drawn = [], [], [], {}
    to_draw = words.middling_samples(study, study.columns[0]) if study.finding_count else []
    digest, room = hashlib.sha256(), MOST_TISSUE_BYTES
    for sample, network in zip(study.design.samples, networks, strict=True):
        digest.update(repr((*sample, network.checksum)).encode())
        palettes.append(Palette.of_network(network))
        facts.append([*sample, f"{network.vertex_count:,}", f"{network.edge_count:,}"])
        tissue = html.packed(_tissue(network)) if network.positions is not None and room > 0 else ""
        room -= len(tissue)
        tissues.append(tissue)
        if sample.name in to_draw and network.positions is not None:
            drawn[sample.name] = network
    palette = words.joint_palette(palettes)
    write_tables(folder, study, digest.hexdigest())
    write_figures(
        study,
        {name: drawn[name] for name in to_draw if name in drawn},
        palette,
        Path(folder, "figures"),
    )
    most = MOST_MOTIFS if study.finding_count else _NEAREST_MISSES
    rows = words.described(study, words.strongest(study, most))
    page = html.render(
        "study.html.j2",
        palette,
        name=Path(folder).resolve().name,
        study=study,
        headline=words.headline(study),
        explanation=words.explanation(study),
        score=words.SCORE_NAMES[study.settings.score],
        rows=rows,
        labels=sorted({label for row in rows for label in row["labels"] if label}),
        samples=facts,
        tissues=tissues,
        tissues_left_out=room <= 0 and not all(tissues),
        reading=network.reading.get("options", {}),
        least_expected=LEAST_EXPECTED,
        least_excess=LEAST_EXCESS,
        has_blocks=network.blocks is not None,
        checksum=digest.hexdigest(),
        script=html.script(_SCRIPTS),
        data=html.packed(_data(study, rows, palette)),
    )
    write_text(Path(folder, "summary.txt"), words.summary_text(study) + "\n")
    write_text(Path(folder, "report.html"), page)


def _data(study: Study, rows: list[Row], palette: Palette) -> dict[str, Any]:
    design, table = study.design, study.table
    columns = np.array([row["column"] for row in rows], np.int64)
    scores, expected = study.scores(columns).T, table.expected[:, columns].T
    return {
        "score": words.SCORE_NAMES[study.settings.score],
        "from_zero": study.settings.score == "enrichment",
        "groups": [
            {"name": name, "colour": words.group_colour(code)}
            for code, name in enumerate(design.groups)
        ],
        "samples": [
            sample._asdict() | {"group": design.groups.index(sample.group)}
            for sample in design.samples
        ],
        "labels": [
            {"name": name, "colour": palette.vertex(name).colour}
            for name in table.alphabet.vertex_labels
        ],
        "motifs": [
            {key: row[key] for key in ("motif", "title", "size", "labels", "edges")}
            | {side: design.groups.index(row[f"{side}_in"]) for side in ("higher", "lower")}
            | {
                "means": [
                    row[f"mean_{group}"] if row[f"n_{group}"] else None for group in design.groups
                ],
                "subjects": [row[f"n_{group}"] for group in design.groups],
                "directed": Pattern.from_id(row["motif"]).directed,
                "scores": [None if np.isnan(s) else float(f"{s:.4g}") for s in scores[place]],
                "counts": table.counts[:, row["column"]].astype(float).tolist(),
                "expected": expected[place].round(2).tolist(),
            }
            for place, row in enumerate(rows)
        ],
    }


def _tissue(network: Network) -> dict[str, Any]:
    """Points in strips, and each link as a step from the last, so that the numbers are small."""
    assert network.positions is not None
    flat = network.positions[:, :2] - network.positions[:, :2].min(axis=0)
    x, y = np.rint(flat * (_GRID / (flat.max() or 1))).astype(np.int64).T
    order = np.lexsort([x, y * int(len(x) ** 0.5 / 2) // _GRID])
    place, links = np.argsort(order), network.links
    starts, ends = place[end_vertices(links)], place[links.neighbours]
    forward = np.flatnonzero(starts < ends)
    forward = forward[np.argsort(starts[forward] * len(x) + ends[forward])]
    starts, ends = starts[forward], ends[forward]
    steps = ends - np.where(np.diff(starts, prepend=-1) > 0, starts, np.roll(ends, 1))
    return {
        "x_steps": np.diff(x[order], prepend=0).tolist(),
        "y_steps": np.diff(y[order], prepend=0).tolist(),
        "labels": network.label_codes[order].tolist(),
        "label_names": network.label_names,
        "edge_label_names": network.edge_label_names,
        "later_links": np.bincount(starts, minlength=len(x)).tolist(),
        "link_steps": steps.tolist(),
        "link_types": links.types[forward].tolist() if len(links.reverse) > 2 else None,
        "reverse": links.reverse.tolist(),
        "outward": network.alphabet.outward.tolist(),
        "inward": network.alphabet.inward.tolist(),
    }
