"""What the rules of a study take from its settings, and from the plan that its first job writes.

The Snakefile imports this, so nothing here may need more than Snakemake itself does.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from motiflow.io.atomic import PathLike
from motiflow.io.study.paths import named_files
from motiflow.pipeline.config.load import STUDY_FILE_KEYS, reading_settings
from motiflow.pipeline.launch.layout import is_plain
from motiflow.pipeline.launch.resources import Need, reading_need
from motiflow.pipeline.launch.stamps import file_digest
from motiflow.samples.settings import SHEET_KEYS, StudySettings
from motiflow.stored.identity import revision

PLAN = "plan.json"
NETWORKS, BATCHES, COUNTS = "networks", "batches", "counts"
_MB_PER_COUNTS_MB = 150


def read_json(path: PathLike) -> Any:
    return json.loads(Path(path).read_bytes())


def stored_networks(plan: Mapping[str, Any]) -> set[str]:
    """The keys of all samples' networks, and of their thinnings."""
    return {key for each in plan["networks"].values() for key in (each["key"], *each["thinned"])}


class StudyPlan:
    def __init__(self, folder: Path, settings: Mapping[str, Any]) -> None:
        self.folder, self._settings = folder, settings
        study = StudySettings.of(settings)
        self.testing, self.counting = asdict(study), study.counting | revision()
        self.samples_per_job = settings["samples_per_job"]
        own = {key: settings[key] for key in (*SHEET_KEYS, "score", "match_density")}
        self.reading = reading_settings(settings) | own

    @cached_property
    def sheet_files(self) -> dict[str, str]:
        """The files of the samples, by their text in the sheet."""
        sheet = self._settings["samples"]
        if self._settings["edges"] or not Path(sheet).is_file():
            return {}
        found = named_files(sheet, self._settings["working_dir"])
        return {text: str(path) for text, path in found.items()}

    @property
    def declared_files(self) -> list[str]:
        return list(filter(is_plain, self._files))

    @property
    def other_checksums(self) -> list[str | None]:
        """Of the files whose paths Snakemake cannot be shown."""
        return [file_digest(path) for path in self._files if not is_plain(path)]

    def count_files(self) -> list[Path]:
        batches = read_json(self.folder / PLAN)["batches"]
        return [self.folder / COUNTS / f"{batch}.parquet" for batch in batches]

    def drop_if_broken(self) -> None:
        """The plan vouches for files that are no rule's outputs. Without them it is made again."""
        try:
            plan = read_json(self.folder / PLAN)
            files = [Path(BATCHES, f"{batch}.json") for batch in plan["batches"]]
            for name in ("vertices.parquet", "edges.parquet"):
                files += [Path(NETWORKS, network, name) for network in stored_networks(plan)]
        except OSError, ValueError, KeyError, TypeError, AttributeError:
            return  # its stamp will not fit
        if not all((self.folder / file).is_file() for file in files):
            (self.folder / PLAN).unlink()

    def read_need(self) -> Need:
        sizes = [reading_need([path]) for path in self._files if Path(path).is_file()]
        copies = 1 + (self.testing["replicates"] if self.testing["match_density"] else 0)
        # A table of points makes several edges from each of its rows.
        megabytes = 3 * max((n.megabytes for n in sizes), default=0)
        return Need(megabytes, 10 * copies * sum(n.seconds for n in sizes))

    def batch_need(self, batch: str) -> Need:
        path = self.folder / BATCHES / f"{batch}.json"
        costs = read_json(path) if path.is_file() else {}
        return Need(costs.get("megabytes", 0), costs.get("seconds", 0))

    def compare_need(self) -> Need:
        counts = (self.folder / COUNTS).glob("*.parquet")
        megabytes = sum(path.stat().st_size for path in counts) / 1e6
        return Need(megabytes * _MB_PER_COUNTS_MB, 60 + 5 * megabytes)

    @cached_property
    def _files(self) -> list[str]:
        own = filter(None, map(self._settings.get, STUDY_FILE_KEYS))
        return list(dict.fromkeys([*own, *self.sheet_files.values()]))
