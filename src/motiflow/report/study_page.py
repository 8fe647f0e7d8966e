"""A study's folder: its tables, its figures, and one page that holds its data, script and style."""

import hashlib
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.arrays import Bools
from motiflow.graph.links import end_vertices
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_text
from motiflow.report import html
from motiflow.report import study as words
from motiflow.report.palette import Palette
from motiflow.report.study_charts import charts, heat_bands, heat_is_standardised
from motiflow.report.study_figures import write_figures
from motiflow.report.study_methods import Reading, study_methods
from motiflow.report.wording import Row
from motiflow.samples.comparison import Study
from motiflow.stored.study import samples_table, write_tables

# These bound the page's size.
MOST_MOTIFS = 240
MOST_TISSUE_BYTES = 40_000_000

_NEAREST_MISSES = 12
_GRID = 10_000
_SCRIPTS = ("occurrences", "tissue", "study_charts", "study")
_SIDE_BY_SIDE = 30


def write_study(study: Study, networks: Iterable[Network], folder: PathLike) -> None:
    """`networks` come in the order of the samples, and only one is needed at a time."""
    most = MOST_MOTIFS if study.finding_count else _NEAREST_MISSES
    rows = words.described(
        study, words.strongest(study, most if study.has_enough_subjects else _SIDE_BY_SIDE)
    )
    to_draw = words.typical_samples(study, rows[0]["scores"]) if study.finding_count else []
    palettes, readings, tissues, drawn = [], [], [], {}
    digest, room = hashlib.sha256(), MOST_TISSUE_BYTES
    for place, (sample, network) in enumerate(zip(study.design.samples, networks, strict=True)):
        known = sample if any(sample[3:]) else sample[:3]
        digest.update(repr((*known, network.checksum)).encode())
        palettes.append(Palette.of_network(network))
        readings.append(Reading.of(network, study.settings))
        tissue = html.packed(_tissue(network)) if network.from_points and room > 0 else ""
        room -= len(tissue)
        tissues.append(tissue)
        if network.from_points and any(choice.sample == place for choice in to_draw):
            drawn[place] = network
    palette, methods = words.joint_palette(palettes), study_methods(study, readings)
    write_tables(folder, study, digest.hexdigest())
    panels = [(choice, drawn[choice.sample]) for choice in to_draw if choice.sample in drawn]
    write_figures(study, panels, rows[0]["column"] if rows else 0, palette, Path(folder, "figures"))
    page = html.render(
        "study.html.j2",
        palette,
        name=Path(folder).resolve().name,
        study=study,
        words=words,
        warnings=study.warnings,
        rows=rows,
        labels=sorted({label for row in rows for label in row["labels"] if label}),
        samples=_samples(study),
        tissues=tissues,
        tissues_left_out=room <= 0 and not all(tissues),
        reading=network.reading.get("options", {}),
        methods=methods,
        standardised=heat_is_standardised(study),
        checksum=digest.hexdigest(),
        script=html.script(_SCRIPTS),
        data=html.packed(_data(study, rows, palette, np.array([bool(each) for each in tissues]))),
    )
    write_text(Path(folder, "summary.txt"), words.summary_text(study) + "\n")
    write_text(Path(folder, "methods.txt"), methods + "\n")
    write_text(Path(folder, "report.html"), page)


def _samples(study: Study) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of the table of samples."""
    sheet = samples_table(study)
    rows = [
        [*known.values(), makeup.vertices, makeup.edges, round(makeup.degree, 1)]
        for known, makeup in zip(sheet.to_pylist(), study.makeups, strict=True)
    ]
    headings = [name.removeprefix("covariate_") for name in sheet.column_names]
    return [*headings, "vertices", "edges", "mean degree"], rows


def _data(study: Study, rows: list[Row], palette: Palette, held: Bools) -> dict[str, Any]:
    """`held` are the samples whose tissues the page has."""
    design, table = study.design, study.table
    columns = [name for name in study.comparison.column_names if name not in ("labels", "edges")]
    return {
        "unit": words.SCORE_NAMES[study.settings.score],
        "columns": columns,
        "standardised": heat_is_standardised(study),
        "bands": heat_bands(study),
        "samples": [
            {"name": sample.name, "title": words.sample_title(design, place)}
            for place, sample in enumerate(design.samples)
        ],
        "labels": [
            {"name": name, "colour": palette.vertex(name).colour}
            for name in table.alphabet.vertex_labels
        ],
        "motifs": [
            {key: row[key] for key in ("motif", "title", "size", "labels", "edges", "survives")}
            | {
                "direction": words.direction(study, row),
                "directed": table.alphabet.directed,
                "cells": _plain([row[name] for name in columns], 10),
                "scores": _plain(row["scores"].tolist()),
                "shown": _plain([words.readable(study, score) for score in row["scores"]]),
                "counts": table.counts[:, row["column"]].astype(float).tolist(),
                "expected": _plain(table.expected[:, row["column"]].tolist(), 6),
                "charts": _plain(charts(study, row)),
                "typical": _typical(study, row, held),
            }
            for row in rows
        ],
    }


def _typical(study: Study, row: Row, held: Bools) -> list[words.Choice]:
    """For the page's two panels: of many groups, the highest and the lowest."""
    chosen, samples = words.typical_samples(study, row["scores"], held), study.design.samples
    if study.design.groups:
        sides = {row["higher_in"]: 0, row["lower_in"]: 1}
        chosen.sort(key=lambda choice: sides.get(samples[choice.sample].group, 2))
    return chosen[:2]


def _plain(value: Any, digits: int = 5) -> Any:
    """Nested lists of numbers as short JSON, in which NaN is null."""
    if isinstance(value, list | tuple):
        return [_plain(each, digits) for each in value]
    if isinstance(value, float):
        return float(f"{value:.{digits}g}") if math.isfinite(value) else None
    return value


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
