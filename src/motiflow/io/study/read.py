"""Read a study: its sample sheet, and a network for each sample."""

import logging
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import counts_each
from motiflow.graph.network import Network
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.points.read import read_table, refuse_unlinked_points
from motiflow.io.samples import SampleInput, Split, read_alike
from motiflow.io.study.design import read_design
from motiflow.io.study.sheet import match_samples, sample_files, warn_of_subjects
from motiflow.nulls.randomize import label_choices
from motiflow.nulls.settings import check_fixed_labels
from motiflow.nulls.shuffles import vertex_labels_can_move
from motiflow.samples.design import Design, check_score
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.wording import counted

logger = logging.getLogger(__name__)


def read_study(
    edges: Any,
    nodes: Any,
    options: ReadOptions,
    *,
    samples: Any,
    sheet_settings: SheetSettings,
    locate: Callable[[str], Path | None],
    settings: StudySettings,
    journal: Journal,
) -> tuple[Design, Iterator[tuple[str, Network]]]:
    """The design, and the networks one at a time. `locate` finds a file that the sheet names.

    The networks include those of samples that a missing value keeps out of this design.
    Once the last network has been taken, `journal.warnings` has all that was doubted.
    """
    split_by, subject = options.split_by, sheet_settings.subject
    if samples is None and split_by is None:
        raise MotiflowError(f"Give a sample sheet with {option('samples')}.")
    sheet = None
    inputs: Callable[[str], SampleInput]
    if samples is not None:
        sheet = read_table(samples, "sample", (), ReadOptions(header=True), journal)
        design, names = read_design(
            sheet, 0, sheet_settings, journal, repeats=False, categorical=_categorical(samples)
        )
        if subject is None:
            warn_of_subjects(sheet, 0, journal)
    if split_by is not None:
        if edges is None or isinstance(edges, Mapping):
            raise MotiflowError(f"{option('split_by')} needs one table that holds all samples.")
        split = Split(edges, nodes, options, journal)
        if sheet is None:
            design, names = read_design(
                split.table,
                split.index,
                sheet_settings,
                journal,
                repeats=True,
                categorical=_categorical(edges),
            )
        if subject is None:
            warn_of_subjects(split.table, split.index, journal)
        match_samples(names, sheet or split.table, split.rows, split.table.name, journal)
        inputs = split.of_sample
    elif isinstance(edges, Mapping):
        assert sheet is not None
        given = {str(name): network for name, network in edges.items()}
        match_samples(names, sheet, given, "the networks", journal)

        def inputs(name: str) -> SampleInput:
            return given[name], nodes, options

    elif edges is None:
        assert sheet is not None
        inputs = sample_files(sheet, nodes, options, locate).__getitem__
    else:
        raise MotiflowError(
            f"Say which column names the sample of each row with {option('split_by')}. Or leave "
            "the network out, and name each sample's file in the sheet's column `edges`."
        )
    check_score(design, settings.score)
    journal.note(_described(design))
    journal.log()

    def networks() -> Iterator[tuple[str, Network]]:
        logged = len(journal.warnings)
        try:
            yield from read_alike(names, inputs, options, journal, as_one=False)
        except MotiflowError:
            refuse_unlinked_points(inputs(names[0])[0] if edges is None else edges, options)
            raise
        for warning in journal.warnings[logged:]:
            logger.warning("%s", warning)

    return design, _checked(networks(), settings)


def _categorical(given: Any) -> list[str]:
    """The columns that a frame, or an AnnData's `obs`, itself declares to be categories."""
    types = getattr(getattr(given, "obs", given), "dtypes", {})
    items = types.items() if hasattr(types, "items") else ()
    return [str(title) for title, kind in items if str(kind) == "category"]


def _described(design: Design) -> str:
    """So that subjects who are paired by a mere likeness of names are noticed."""
    who = f"{len(design.subjects):,}"
    if design.groups:
        sizes = zip(design.groups, np.bincount(design.assignment), strict=True)
        who = ", ".join(f"{size:,} {group}" for group, size in sizes)
    elif design.kind == "survival":
        who += f", with {counted(design.event_count, 'event')}"
    if not (paired := sum(units > 1 for units in design.subjects.values())):
        return f"Subjects: {who}."
    several = "are in several groups" if design.groups else "have several outcomes"
    return f"Subjects: {who}. {paired:,} {several}, and are compared with themselves."


def _checked(
    networks: Iterator[tuple[str, Network]], settings: StudySettings
) -> Iterator[tuple[str, Network]]:
    """Refuse samples that cannot be scored, or whose scores would all be zero."""
    can_move, vertices, edges, count = False, 0, 0, 0
    labels: set[str] = set()
    for count, (name, network) in enumerate(networks, 1):  # noqa: B007
        if counts_each(network.label_sets):
            raise MotiflowError(
                "A study counts each occurrence in one class, so it cannot take the labels of a "
                f"vertex in turn. Set {option('several_labels')} to join."
            )
        can_move = can_move or vertex_labels_can_move(network)
        vertices, edges = vertices + network.vertex_count, edges + network.edge_count
        labels.update(label_choices(network))
        yield name, network
    check_fixed_labels(settings.fixed_labels, sorted(labels))
    if settings.score == "enrichment" and not can_move:
        raise MotiflowError(
            "Enrichment is measured against shuffled vertex labels, and no sample has labels that "
            f"a shuffle could move. Set {option('vertex_label')}, or {option('score')} to share."
        )
    sizes = counted(vertices, "vertex", "vertices"), counted(edges, "edge")
    logger.info("Read %s, with %s and %s.", counted(count, "sample"), *sizes)
