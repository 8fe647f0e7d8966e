"""From a network's censuses and the counts of its random networks to the tables of a run."""

import logging
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from motiflow.arrays import (
    Int32s,
    Int64s,
    offsets_of,
    to_arrow,
    to_arrow_lists,
    to_arrow_text,
    to_numpy,
)
from motiflow.counting.census import count_classes
from motiflow.graph.canonical import Canonicaliser
from motiflow.graph.classes import Classes
from motiflow.graph.label_sets import counts_each
from motiflow.graph.row_set import RowSet
from motiflow.nulls.randomize import Draws, Records
from motiflow.statistics.absent import Scratch
from motiflow.statistics.compare import compare
from motiflow.statistics.members import ClassFamily, LabelSetFamily, ShapeFamily
from motiflow.statistics.recounts import Source
from motiflow.statistics.replicates import Census, Counter, census_counter, drawn_sources, recoded
from motiflow.statistics.settings import USUAL_THRESHOLD, constant_warning, resolution_warning

logger = logging.getLogger(__name__)

Named = tuple[Classes, pa.Table]  # classes, and their rows
_SUBGRAPHS_AT_ONCE = 2**17


class Findings(NamedTuple):
    """Each table goes by ascending size."""

    motifs: pa.Table
    shapes: pa.Table
    label_sets: pa.Table
    absent: pa.Table | None
    parameters: dict[str, Any]  # the settings, as resolved
    details: dict[str, Any]  # mixing, warnings, and how many classes only replicates have
    draws: dict[str, Any]  # the identity of the random networks
    pairs: pa.Table | None = None  # where the wiring is given: `motifs` of size 2, asked for or not


def find(
    draws: Draws,
    censuses: Sequence[Census],
    sources: Mapping[str, Source],
    scratch: Scratch = tempfile.TemporaryFile,
) -> Findings:
    """Test the classes, shapes and sets of labels of each census, given by ascending size."""
    findings = _test(draws, censuses, sources, scratch)
    log_warnings(draws, findings.details["warnings"])
    if draws.null_model.model != "label_shuffle":
        return findings
    if censuses[0].classes.size == 2:
        return findings._replace(pairs=findings.motifs[: len(censuses[0].counts.values)])
    # Pairs are so quick to count that their shuffles are drawn again, and not stored.
    network, null_model, sample = draws.network, draws.null_model, censuses[0].sample
    pairs = [Census(*count_classes(network, 2, sample=sample, seed=null_model.seed), sample)]
    draws = Draws(network, draws.asked, [2], replace(null_model, absent_classes=False))
    sources = drawn_sources(draws, census_counter(network.alphabet, pairs), 1, progress=False)
    return findings._replace(pairs=_test(draws, pairs, sources, scratch).motifs)


def _test(
    draws: Draws, censuses: Sequence[Census], sources: Mapping[str, Source], scratch: Scratch
) -> Findings:
    alphabet, null_model = draws.network.alphabet, draws.null_model
    censuses = recoded(censuses, draws)
    once, unlabelled = counts_for_shapes(draws, censuses, sources)
    classes = [ClassFamily(census, alphabet) for census in censuses]
    shapes = [ShapeFamily(census, alphabet) for census in once]
    label_sets = [LabelSetFamily(census, alphabet) for census in censuses]
    families: list[Any] = [*classes, *(shapes if once is censuses else ()), *label_sets]
    results, records = compare(families, sources, draws, scratch=scratch)
    tested = dict(zip(families, results, strict=True))
    if once is not censuses:
        results, _ = compare(shapes, unlabelled, draws, scratch=scratch)
        tested.update(zip(shapes, results, strict=True))

    motifs = [(c.classes, f.table(tested[f])) for c, f in zip(censuses, classes, strict=True)]
    if once is not censuses:
        motifs = [_per_occurrence(*pair) for pair in zip(motifs, once, strict=True)]
    named_shapes = [family.table(tested[family]) for family in shapes]
    absent = None
    if null_model.absent_classes:
        absent = _with_builds_on([family.absent(tested[family]) for family in classes], motifs)
    sizes = [census.classes.size for census in censuses]
    details = draws.details(records) | {
        "warnings": warnings_of(draws, records),
        "absent_counts": [tested[family].absent_count for family in classes],
    }
    findings = Findings(
        _with_builds_on(motifs, motifs),
        _with_builds_on(named_shapes, named_shapes),
        pa.concat_tables(family.table(tested[family]) for family in label_sets),
        absent,
        {**asdict(null_model), "sample": censuses[0].sample, "sizes": sizes},
        details,
        draws.identity,
    )
    # These import SciPy, which a job that counts replicates must not pay for.
    from motiflow.statistics.intensity import with_intensity
    from motiflow.statistics.spread import with_spread

    findings = with_spread(findings, draws)
    if draws.original.weights is None:
        return findings
    return with_intensity(findings, draws.original, null_model)


def warnings_of(draws: Draws, records: Records, constant: Sequence[str] = ()) -> list[str]:
    """What to know before trusting these statistics."""
    warnings, replicates = draws.warnings(records), draws.null_model.replicates
    too_few = resolution_warning(replicates, USUAL_THRESHOLD)
    if too_few := too_few or resolution_warning(replicates, draws.null_model.fdr, "fdr"):
        warnings.append(too_few)
    if unvaried := constant_warning(constant, draws.null_model):
        warnings.append(unvaried)
    return [*draws.network.warnings, *warnings]


def log_warnings(draws: Draws, warnings: Sequence[str]) -> None:
    """The reader has logged its own doubts."""
    for warning in warnings:
        if warning not in draws.network.warnings:
            logger.warning(warning)


def counts_for_shapes(
    draws: Draws, censuses: Sequence[Census], sources: Mapping[str, Source]
) -> tuple[Sequence[Census], Mapping[str, Source]]:
    """Counts in which every occurrence stands once.

    Where each label of a vertex is taken in turn, summing the classes would count one many times.
    All is then counted once more without vertex labels, which takes little beside the rest.
    """
    if not counts_each(draws.network.label_sets):
        return censuses, sources
    zeros, seed = np.zeros_like(draws.network.label_codes), draws.null_model.seed
    bare = replace(draws.network, label_names=("",), label_codes=zeros, label_sets=None)
    censuses = [
        Census(*count_classes(bare, classes.size, sample=sample, seed=seed), sample)
        for classes, _, sample in censuses
    ]

    def new_counter(threads: int, stop: threading.Event) -> Counter:
        count = census_counter(bare.alphabet, censuses)(threads, stop)
        return lambda links, *rest: count(links._replace(labels=zeros, label_count=1), *rest)

    drawn = drawn_sources(draws, new_counter, 1, progress=False)
    return censuses, {kind: drawn[kind] for kind in sources}


def _per_occurrence(named: Named, shapes: Census) -> Named:
    """`concentration` as a share of the occurrences, of which each may be in several classes."""
    classes, table = named
    shares = to_arrow(to_numpy(table["count"], np.int64) / max(shapes.counts.values.sum(), 1))
    place = table.column_names.index("concentration")
    return classes, table.set_column(place, "concentration", shares)


def _with_builds_on(sizes: Sequence[Named], motifs: Sequence[Named]) -> pa.Table:
    """Join the sizes, each with the `motif` findings that it holds of the size before it.

    That is null for the least size, since none before it was tested.
    """
    least = sizes[0][1]
    tables = [least.append_column("builds_on", pa.nulls(len(least), pa.list_(pa.string())))]
    for (classes, table), (smaller, rows) in zip(sizes[1:], motifs, strict=False):
        is_motif = pc.equal(rows["finding"], to_arrow_text(["motif"])[0]).cast(pa.uint8())
        found = np.flatnonzero(to_numpy(is_motif, np.uint8))
        ids = pa.concat_arrays([to_arrow_text([]), *rows["motif"].take(to_arrow(found)).chunks])
        column = _builds_on(classes, smaller.take(found), ids)
        tables.append(table.append_column("builds_on", column))
    return pa.concat_tables(tables)


def _builds_on(classes: Classes, smaller: Classes, ids: pa.Array) -> pa.Array:
    """For each class, the `ids` of those of `smaller` that some of its vertices induce."""
    owners, parts = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    if len(ids):
        subsets = np.array(list(combinations(range(classes.size), smaller.size)))
        type_count = 1 + int(max(classes.shapes.max(initial=0), smaller.shapes.max()))
        canonicalise = Canonicaliser(smaller.size, type_count)
        step = max(_SUBGRAPHS_AT_ONCE // len(subsets), 1)
        for first in range(0, len(classes.shape), step):
            rows = slice(first, first + step)
            types = classes.shapes[classes.shape[rows]][:, subsets[:, :, None], subsets[:, None, :]]
            labels = classes.labels[rows][:, subsets].reshape(-1, smaller.size)
            found = places_among(
                canonicalise(types.reshape(-1, *smaller.shapes.shape[1:]), labels), smaller
            )
            hits = np.flatnonzero(found < len(ids))
            owner, part = np.divmod(
                np.unique(hits // len(subsets) * len(ids) + found[hits]), len(ids)
            )
            owners.append(first + owner)
            parts.append(part)
    lengths = np.bincount(np.concatenate(owners), minlength=len(classes.shape))
    return to_arrow_lists(offsets_of(lengths), ids.take(to_arrow(np.concatenate(parts))))


def places_among(classes: Classes, among: Classes) -> Int64s:
    """The place of each class in `among`, or a greater number if it has none."""
    shapes, known = RowSet(among.size**2), RowSet(1 + among.size)

    def number(some: Classes) -> Int32s:
        return known.number(np.column_stack([shapes.number(some.shapes)[some.shape], some.labels]))

    number(among)
    return number(classes).astype(np.int64)
