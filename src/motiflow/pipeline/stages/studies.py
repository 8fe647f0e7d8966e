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
from motiflow.io.atomic import PathLike, write_text
from motiflow.pipeline.launch.stamps import artifact_stamp, settings_digest
from motiflow.pipeline.launch.study_plan import BATCHES, COUNTS, NETWORKS, read_json
from motiflow.samples.census import count_sample, sample_cost
from motiflow.samples.design import Design, Sample
from motiflow.samples.settings import SHEET_KEYS, StudySettings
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
    from motiflow.io.options import ReadOptions
    from motiflow.io.study.read import read_study

    folder, options = Path(out).parent, dict(reading)
    design, networks = read_study(
        options.pop("edges", None),
        options.pop("nodes", None),
        **{key: options.pop(key, None) for key in (*SHEET_KEYS, "score")},
        options=ReadOptions(**options),
        locate=lambda text: Path(files[text]) if text in files else None,
    )
    finished = dict(_finished_batches(folder, counting))
    checksums, batches, costs = [], {}, {}
    for _, network in networks:
        checksum = network.checksum[:16]
        checksums.append(checksum)
        save_network(network, folder / NETWORKS / checksum)
        if checksum in finished:
            batches[finished[checksum].stem] = read_json(finished[checksum])
        else:
            costs[checksum] = sample_cost(network, counting["sizes"], counting["replicates"])
    for packed in _packed(costs, samples_per_job):
        seconds, megabytes = zip(*map(costs.__getitem__, packed), strict=True)
        batch = {"networks": packed, "seconds": sum(seconds), "megabytes": max(megabytes)}
        name = settings_digest(packed, counting)
        write_text(folder / BATCHES / f"{name}.json", json.dumps(batch))
        batches[name] = batch
    plan = {"samples": design.samples, "networks": checksums, "batches": sorted(batches)}
    write_text(out, json.dumps(plan, indent=1) + "\n")
    logger.info("%s to count.", counted(len(costs), "sample"))


def count_batch(batch: PathLike, counting: Mapping[str, Any], out: PathLike, threads: int) -> None:
    """A sample may since have left the study, and its network with it."""
    stored = (Path(batch).parents[1] / NETWORKS / name for name in read_json(batch)["networks"])
    censuses = {
        folder.name: count_sample(load_network(folder), **counting, threads=threads)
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
    design = Design([Sample(*sample) for sample in plan["samples"]])
    stored = dict(census for path in counts for census in read_censuses(path))
    if not stored.keys() >= set(plan["networks"]):
        raise MotiflowError(f"Some samples lack their counts. Delete {plan_file} and run again.")
    names = (sample.name for sample in design.samples)
    table = combine(dict(zip(names, map(stored.__getitem__, plan["networks"]), strict=True)))
    del stored
    study = compare(table, design, StudySettings(**settings))
    for warning in study.warnings:
        logger.warning("%s", warning)
    write_study(study, (load_network(folder / NETWORKS / n) for n in plan["networks"]), folder)
    _remove_unused(folder, plan)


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
    ours = "[0-9a-f]" * 16
    for network in (folder / NETWORKS).glob(ours):
        if network.name not in plan["networks"]:
            shutil.rmtree(network)
    for kind in (BATCHES, COUNTS, "logs/count_samples"):
        for file in (folder / kind).glob(f"{ours}.*"):
            if file.stem not in plan["batches"]:
                file.unlink()
