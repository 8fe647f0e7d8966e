"""What a network's folder already holds of the work that its settings ask for.

Censuses and replicates are the long part of a run. Their own stamps vouch for them, whatever
wrote them: this release, an older one, or `find_motifs`.
"""

import json
import logging
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from motiflow.errors import MotiflowError
from motiflow.io.atomic import PathLike
from motiflow.nulls.settings import REPLICATES, NullModel
from motiflow.pipeline.config.load import FILE_KEYS, reading_settings
from motiflow.pipeline.launch.layout import is_plain
from motiflow.pipeline.launch.stamps import (
    JobStamp,
    artifact_stamp,
    code_digest,
    file_digest,
    settings_digest,
)
from motiflow.stored.identity import (
    RESOLVED,
    Wanted,
    census_identity,
    drawing_request,
    drawing_settings,
    is_count_of,
    methods_of,
)

if TYPE_CHECKING:
    from motiflow.graph.network import Network

Batch = tuple[int, int]  # the first replicate, and the one after the last

NETWORK_FILES = ("network/vertices.parquet", "network/edges.parquet", "network/reading.json")
READING_LOG = "logs/read_network.log"


class StoredBatch(NamedTuple):
    path: Path
    numbers: Batch
    kinds: list[str]  # of those that are wanted


class NetworkPlan:
    """One network's settings, held against the stamps in its folder."""

    def __init__(
        self,
        name: str,
        folder: Path,
        settings: Mapping[str, Any],
        is_made_by_a_rule: Callable[[str], bool] = lambda path: False,
        is_main_process: bool = True,
    ) -> None:
        self.name, self.folder, self.settings = name, folder, settings
        self.files = {key: settings[key] for key in FILE_KEYS if settings[key]}
        self.declared_files = {key: path for key, path in self.files.items() if is_plain(path)}
        self._is_made_by_a_rule, self._is_main_process = is_made_by_a_rule, is_main_process

    @cached_property
    def reading(self) -> dict[str, Any]:
        """All that the stored network depends on, beside the files that Snakemake can be shown."""
        options = reading_settings(self.settings)
        undeclared = [path for key, path in self.files.items() if key not in self.declared_files]
        return {
            "options": {key: options[key] for key in options if key not in self.declared_files},
            "checksums": list(map(file_digest, undeclared)),
            "code": code_digest("io.read", "stored.network"),
        }

    @property
    def sampling(self) -> dict[str, Any]:
        sample = self.settings["sample"]
        return {} if sample is None else {"sample": sample, "seed": self.null_model["seed"]}

    @property
    def null_model(self) -> dict[str, Any]:
        """Without the packing, which changes no result and so must rerun nothing."""
        settings = self.settings["null_model"]
        return {key: value for key, value in settings.items() if key != "replicates_per_job"}

    @property
    def drawing(self) -> dict[str, Any]:
        """All that resolving the null model depends on, beside the network."""
        settings = drawing_settings(NullModel.of(self.null_model))
        code = code_digest("nulls.randomize")
        return {"sizes": self.settings["sizes"], "settings": settings, "code": code}

    @cached_property
    def checksum(self) -> str | None:
        """Of the network that the run will work on. None if nothing stored can be matched to it."""
        # A cluster job plans again, by which time the stored network is the right one.
        if not self._is_main_process or self._is_read:
            return (artifact_stamp(self.folder / NETWORK_FILES[0]) or {}).get("input_checksum")
        return self._network.checksum if self._network else None

    def check(self, with_costs: bool, is_local: bool) -> None:
        """Refuse a run now if a job would, so that the results which are there stay whole."""
        if self._network:
            from motiflow.pipeline.stages.estimate import check_items, estimate_run

            with self._quietly():
                check_items(self._network, self.settings)
                if with_costs and self._is_main_process:
                    # The memory of a cluster's nodes is not known here.
                    estimate_run(self._network, self.settings, None if is_local else math.inf)

    def is_current_count(self, path: PathLike, size: int) -> bool:
        """Of a whole census, or of a part."""
        stamp = artifact_stamp(path)
        if stamp is None or not is_count_of(stamp, self.checksum, self._census(size)):
            return False
        return "part" not in stamp["details"] or stamp["details"].get("code") == splitting_code()

    def is_current_batch(self, path: PathLike) -> bool:
        return Path(path) in self._stored_batches

    def batch_files(self) -> list[Path]:
        """Stored batches that fit, wherever they lie, and new ones for what they leave out."""
        null_model = self.settings["null_model"]
        total, per_job = null_model["replicates"], null_model["replicates_per_job"]
        digest = settings_digest(NullModel.of(null_model).identity, self._censuses)
        folder = self.folder / "replicates" / digest
        replicates = self._holding(REPLICATES)
        plan = plan_batches(total, per_job, list(replicates))
        new = {batch: folder / _name(batch) for batch in plan if batch not in replicates}
        files = [replicates.get(batch) or new[batch] for batch in plan]
        for kind in self._wanted.kinds[1:] if replicates and self._wanted else ():
            held = self._holding(kind) | new  # a new batch draws every kind
            plan = plan_batches(total, per_job, list(held))
            files += [held.get(batch) or folder / f"{kind}-{_name(batch)}" for batch in plan]
        return list(dict.fromkeys(files))

    def _holding(self, kind: str) -> dict[Batch, Path]:
        stored = self._stored_batches.values()
        return {batch.numbers: batch.path for batch in stored if kind in batch.kinds}

    @cached_property
    def _stored_batches(self) -> dict[Path, StoredBatch]:
        return {
            path: StoredBatch(path, (stamp["details"]["first"], stamp["details"]["stop"]), kinds)
            for path, stamp in _batch_stamps(self.folder)
            if self._wanted and (kinds := self._wanted.kinds_in(stamp))
        }

    @cached_property
    def _wanted(self) -> Wanted | None:
        """That depends on the network, which is loaded only if no job has answered already."""
        if self.checksum is None:
            return None
        asked, sizes = NullModel.of(self.null_model), self.settings["sizes"]
        sample = self.settings["sample"]
        request, stored = drawing_request(self.checksum, sizes, sample, asked), {}
        with suppress(OSError, ValueError):
            stored = json.loads((self.folder / RESOLVED).read_bytes())
        if (stored.get("request"), stored.get("code")) == (request, self.drawing["code"]):
            return Wanted(self.checksum, self._censuses, stored["draws"])
        try:
            from motiflow.nulls.randomize import Draws
            from motiflow.stored.network import load_network
        except ImportError:  # with `--sdm conda`; the last answer serves for more replicates
            earlier = stored.get("request", {})
            if not earlier or NullModel.of(earlier["settings"]).identity != asked.identity:
                return None
            return Wanted(self.checksum, self._censuses, stored["draws"])
        network = self._network or load_network(self.folder / "network")
        with self._quietly():
            draws = Draws(network, asked, sizes, sample=sample)
            return Wanted(self.checksum, self._censuses, draws.identity)

    @property
    def _censuses(self) -> list[dict[str, Any]]:
        return list(map(self._census, self.settings["sizes"]))

    def _census(self, size: int) -> dict[str, Any]:
        return census_identity(size, self.settings["sample"], self.null_model["seed"])

    @cached_property
    def _is_read(self) -> bool:
        outputs = [self.folder / name for name in NETWORK_FILES]
        stamp = JobStamp.of([self.reading], self.declared_files.values(), outputs)
        return stamp.is_in(self.folder / READING_LOG)

    @cached_property
    def _network(self) -> "Network | None":
        """Read ahead of the jobs, but only where there are results to reuse or to protect."""
        has_results = any((self.folder / name).exists() for name in (NETWORK_FILES[0], "counts"))
        # A file that a rule makes may be out of date itself.
        if not has_results or any(map(self._is_made_by_a_rule, self.files.values())):
            return None
        try:
            from motiflow.io.read import read_network
            from motiflow.stored.network import load_network
        except ImportError:  # with `--sdm conda`, only the jobs may have the dependencies
            return None
        with self._quietly():
            if self._is_read:
                return load_network(self.folder / "network")
            return read_network(**reading_settings(self.settings))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """The jobs will say all of this again, but for a refusal."""
        logger = logging.getLogger("motiflow")
        level = logger.level
        logger.setLevel(logging.ERROR)
        try:
            yield
        except MotiflowError as error:
            raise MotiflowError(f"{self.name}: {error}") from None
        finally:
            logger.setLevel(level)


def splitting_code() -> str:
    """The parts of a census add up only if the same code dealt them out."""
    return code_digest("counting.census")


def plan_batches(replicates: int, per_job: int, finished: list[Batch]) -> list[Batch]:
    """Cover the replicates with the finished batches, and fill the gaps with new ones.

    Planning again gives the same list however many of the new ones are finished by then, which a
    cluster job relies on.
    """
    plan: list[Batch] = []
    covered = 0
    longest_first = sorted(finished, key=lambda batch: (batch[0], -batch[1]))
    for first, stop in [*longest_first, (replicates, replicates)]:
        gap_end = min(first, replicates)
        plan += [(i, min(i + per_job, gap_end)) for i in range(covered, gap_end, per_job)]
        covered = max(covered, gap_end)
        if covered < min(stop, replicates):
            plan.append((first, stop))
            covered = stop
    return plan


def remove_other_batches(folder: Path) -> None:
    """Delete the batches, and their logs, that the statistics just written have outdated."""
    summary = json.loads((folder / "null_summary.json").read_bytes())
    used = artifact_stamp(folder / summary["batches"][0]) or {}
    wanted = Wanted(used["input_checksum"], used["parameters"]["censuses"], summary["draws"])
    for path, stamp in list(_batch_stamps(folder)):
        # Those of a test that is off for now are kept.
        is_off = summary["draws"]["methods"].keys().isdisjoint(methods_of(stamp))
        if not (wanted.has_settings_of(stamp) if is_off else wanted.kinds_in(stamp)):
            for file in (path, folder / "logs" / path.relative_to(folder).with_suffix(".log")):
                file.unlink(missing_ok=True)
                with suppress(OSError):
                    file.parent.rmdir()


def _batch_stamps(folder: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted((folder / "replicates").rglob("[!.]*.parquet")):
        stamp = artifact_stamp(path)
        if stamp and stamp["kind"] == "replicates" and is_plain(str(path)):
            yield path, stamp


def _name(batch: Batch) -> str:
    return f"{batch[0]}-{batch[1]}.parquet"
