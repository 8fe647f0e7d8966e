"""A study from file to file: read the samples, count them in batches, and compare the groups.

A sample's network is stored under its checksum, and a batch is named after the checksums in it. So
whatever else changes in the study, a sample that has been counted is not counted again.
"""

import json
import logging
import shutil
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.atomic import PathLike, write_text
from motiflow.pipeline.launch.stamps import artifact_stamp, settings_digest
from motiflow.pipeline.launch.study_plan import (
    BATCHES,
    COUNTS,
    NETWORKS,
    read_json,
    stored_networks,
)
from motiflow.samples.census import count_sample, sample_cost, sample_key
from motiflow.samples.density import Makeup, sparsest, thinnings
from motiflow.samples.design import Design, Sample, Terms
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.stored.identity import revision
from motiflow.stored.network import EDGES, load_network, save_network
from motiflow.stored.study import read_censuses, write_censuses
from motiflow.wording import counted

logger = logging.getLogger(__name__)

# A job takes a second or two to start, and one that is killed loses all its samples.
_SECONDS_PER_JOB = 10


def read_samples(
    reading: Mapping[str, Any],
    files: Mapping[str, str],
    counting: Mapping[str, Any],
    samples_per_job: int | None,
    out: PathLike,
) -> None:
    """Store each sample's network, and plan the batches. `files` are those that the sheet names."""
    from motiflow.io.journal import Journal
    from motiflow.io.options import ReadOptions
    from motiflow.io.study.read import read_study

    folder, settings, journal = (
        Path(out).parent,
        StudySettings.of({**reading, **counting}),
        Journal(),
    )
    design, networks = read_study(
        reading.get("edges"),
        reading.get("nodes"),
        ReadOptions.of(reading),
        samples=reading["samples"],
        sheet_settings=SheetSettings.of(reading),
        locate=lambda text: Path(files[text]) if text in files else None,
        settings=settings,
        journal=journal,
    )
    finished = dict(_finished_batches(folder, counting))
    batches, costs = {}, {}

    def store(network: Network) -> str:
        key = sample_key(network, settings.fixed_labels)
        if key not in costs:
            save_network(network, folder / NETWORKS / key)
        if key in finished:
            batches[finished[key].stem] = read_json(finished[key])
        elif key not in costs:
            sizes, replicates = settings.sizes, settings.replicates
            costs[key] = sample_cost(network, sizes, replicates, settings.fixed_labels)
        return key

    # Samples that a missing value keeps out are counted too, for the next design may have them.
    stored: dict[str, dict[str, Any]] = {
        name: {"key": store(network), "makeup": Makeup.of(network), "thinned": []}
        for name, network in networks
    }
    to_count = counted(len(costs), "sample")
    if settings.match_density:
        degree, whole = (
            sparsest(stored[sample.name]["makeup"] for sample in design.samples),
            len(costs),
        )
        for each in stored.values():
            network = load_network(folder / NETWORKS / each["key"])
            parts = thinnings(network, degree, settings.replicates, settings.seed)
            each["thinned"] = list(map(store, parts))
        to_count += f" and {counted(len(costs) - whole, 'thinning')}"
    for packed in _packed(costs, samples_per_job):
        seconds, megabytes = zip(*map(costs.__getitem__, packed), strict=True)
        batch = {"networks": packed, "seconds": sum(seconds), "megabytes": max(megabytes)}
        name = settings_digest(packed, counting)
        write_text(folder / BATCHES / f"{name}.json", json.dumps(batch))
        batches[name] = batch
    plan = {
        "samples": design.samples,
        "terms": design.terms,
        "networks": stored,
        "batches": sorted(batches),
        "doubts": journal.warnings,
    }
    write_text(out, json.dumps(plan, indent=1) + "\n")
    logger.info("%s to count.", to_count)


def count_batch(batch: PathLike, counting: Mapping[str, Any], out: PathLike, threads: int) -> None:
    """A sample may since have left the study, and its network with it."""
    stored = (Path(batch).parents[1] / NETWORKS / name for name in read_json(batch)["networks"])
    keywords = {name: value for name, value in counting.items() if name not in revision()}
    censuses = {
        folder.name: count_sample(load_network(folder), **keywords, threads=threads)
        for folder in stored
        if (folder / EDGES).is_file()
    }
    write_censuses(out, censuses, counting)


def compare_groups(
    plan_file: PathLike, counts: Sequence[PathLike], settings: Mapping[str, Any]
) -> None:
    """Write the tables, the report and the figures beside the plan."""
    from motiflow.report.study_page import write_study
    from motiflow.samples.comparison import compare
    from motiflow.samples.table import combine

    plan, folder = read_json(plan_file), Path(plan_file).parent
    design = Design(
        [_restored(Sample, each) for each in plan["samples"]], _restored(Terms, plan["terms"])
    )
    stored = dict(census for path in counts for census in read_censuses(path))
    if not stored.keys() >= stored_networks(plan):
        raise MotiflowError(f"Some samples lack their counts. Delete {plan_file} and run again.")
    own = {sample.name: plan["networks"][sample.name] for sample in design.samples}
    table = combine(
        {name: stored[each["key"]] for name, each in own.items()},
        [[stored[key] for key in each["thinned"]] for each in own.values()],
    )
    del stored
    makeups = [Makeup(*each["makeup"]) for each in own.values()]
    study = compare(table, design, StudySettings(**settings), makeups, plan["doubts"])
    for warning in study.warnings[len(study.doubts) :]:  # reading has logged its own
        logger.warning("%s", warning)
    networks = (load_network(folder / NETWORKS / each["key"]) for each in own.values())
    write_study(study, networks, folder)
    _remove_unused(folder, plan)


def _restored(kind: Any, fields: Sequence[Any]) -> Any:
    """A named tuple from JSON, which turned its tuples into lists."""
    return kind._make(tuple(each) if isinstance(each, list) else each for each in fields)


def _finished_batches(folder: Path, counting: Mapping[str, Any]) -> Iterator[tuple[str, Path]]:
    """Each network that has been counted with these settings, and the file of its batch."""
    for batch in sorted((folder / BATCHES).glob("[!.]*.json")):
        stamp = artifact_stamp(folder / COUNTS / f"{batch.stem}.parquet")
        if stamp and stamp["parameters"] == counting:
            yield from ((checksum, batch) for checksum, _ in stamp["details"]["samples"])


def _packed(costs: Mapping[str, tuple[float, float]], per_job: int | None) -> Iterator[list[str]]:
    batch: list[str] = []
    for checksum in costs:
        batch.append(checksum)
        seconds = sum(costs[each][0] for each in batch)
        if len(batch) == per_job or (per_job is None and seconds >= _SECONDS_PER_JOB):
            yield batch
            batch = []
    if batch:
        yield batch


def _remove_unused(folder: Path, plan: Mapping[str, Any]) -> None:
    ours, used = "[0-9a-f]" * 16, stored_networks(plan)
    for network in (folder / NETWORKS).glob(ours):
        if network.name not in used:
            shutil.rmtree(network)
    for kind in (BATCHES, COUNTS, "logs/count_samples"):
        for file in (folder / kind).glob(f"{ours}.*"):
            if file.stem not in plan["batches"]:
                file.unlink()
