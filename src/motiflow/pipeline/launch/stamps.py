"""Stamps say what a file was made from, and so whether it is current.

A Parquet artifact carries its own. A job's stamp is the last line of its log, and holds digests of
its settings, its code, its inputs and its outputs. Neither depends on a date or on where the files
lie. With `--sdm conda` the planner may have Snakemake alone, and no Arrow to open an artifact with.
So a job's stamp also repeats that of its first output.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from motiflow.io.atomic import STAMP_LINE, PathLike, last_line
from motiflow.sources import PACKAGE, files_of, with_imports

_LENGTH = 16

NamedDigests = list[list[str | None]]


class JobStamp(NamedTuple):
    settings: str
    inputs: NamedDigests
    outputs: NamedDigests
    artifact: dict[str, Any] | None = None

    @classmethod
    def of(
        cls, params: Iterable[Any], inputs: Iterable[PathLike], outputs: Iterable[PathLike]
    ) -> JobStamp:
        return cls(settings_digest(*params), named_digests(inputs), named_digests(outputs))

    @classmethod
    def of_job(cls, job: Any, outputs: Iterable[PathLike]) -> JobStamp:
        """Its param `job` names the work, and is no setting."""
        params = (value for name, value in job.params.items() if name != "job")
        return cls.of(params, job.input, outputs)

    @classmethod
    def left_in(cls, log: PathLike) -> JobStamp | None:
        try:
            return cls(**json.loads(last_line(log).removeprefix(STAMP_LINE)))
        except ValueError, TypeError:
            return None

    def line(self, outputs: Sequence[PathLike], with_details: bool) -> str:
        """The end of the log of a job that has made these outputs."""
        artifact = artifact_stamp(outputs[0]) if Path(outputs[0]).suffix == ".parquet" else None
        if artifact and not with_details:  # which can be long
            artifact["details"] = {}
        whole = self._replace(outputs=named_digests(outputs), artifact=artifact)
        return f"{STAMP_LINE}{json.dumps(whole._asdict())}\n"

    def is_in(self, log: PathLike) -> bool:
        """Whether the job that wrote `log` left this stamp. An input may since be gone."""
        left = JobStamp.left_in(log)
        if left is None or len(left.inputs) != len(self.inputs):
            return False
        inputs = zip(self.inputs, left.inputs, strict=True)
        same_inputs = all(now in (then, [then[0], None]) for now, then in inputs)
        return same_inputs and (self.settings, self.outputs) == (left.settings, left.outputs)


def artifact_stamp(path: PathLike) -> dict[str, Any] | None:
    """The fields of a Parquet file's `Stamp`. None if the file is missing, damaged or not ours."""
    try:
        from motiflow.stored.artifacts import stamp_fields
    except ImportError:
        logs = next(filter(Path.is_dir, (up / "logs" for up in Path(path).parents)), None)
        return _repeated_stamps(logs).get(file_digest(path)) if logs else None
    return stamp_fields(path) or None


@cache
def _repeated_stamps(logs: Path) -> dict[str | None, dict[str, Any]]:
    """The artifacts' stamps that jobs left in these logs, by the digest of each artifact."""
    stamps = filter(None, map(JobStamp.left_in, logs.rglob("*.log")))
    return {stamp.outputs[0][1]: stamp.artifact for stamp in stamps if stamp.artifact}


def settings_digest(*settings: Any) -> str:
    text = json.dumps(settings, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:_LENGTH]


def named_digests(paths: Iterable[PathLike]) -> NamedDigests:
    return [[Path(path).name, file_digest(path)] for path in paths]


def file_digest(path: PathLike) -> str | None:
    """Of a file's content, since a replacement may carry an older date. None if it is no file."""
    if not os.path.isfile(path):  # noqa: PTH113 (pathlib raises for a name that is too long)
        return None
    file = Path(path).absolute()
    status = file.stat()
    return _content_digest(file, (status.st_ino, status.st_size, status.st_ctime_ns))


@cache
def _content_digest(path: Path, _version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:_LENGTH]


@cache
def code_digest(*modules: str) -> str:
    """Of `modules`, all that they import from us, and the templates beside them."""
    found = with_imports(path for module in modules for path in files_of(f"motiflow.{module}"))
    for folder in {source.parent for source in found if source.name != "__init__.py"} - {PACKAGE}:
        found.update(_data_files(folder))
    return settings_digest([file_digest(path) for path in sorted(found)])


@cache
def _data_files(folder: Path) -> list[Path]:
    paths = (path for path in folder.rglob("[!.]*") if "__pycache__" not in path.parts)
    return [path for path in paths if path.suffix != ".py" and path.is_file()]
