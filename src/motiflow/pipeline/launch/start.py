"""Start the workflow on a config, and show its progress and its jobs' messages."""

import json
import logging
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import yaml

from motiflow.errors import MotiflowError
from motiflow.io.atomic import check_room, user_path, write_text
from motiflow.pipeline.config.load import Config, complete
from motiflow.pipeline.config.schema import workflow_folder
from motiflow.pipeline.launch.job import ERROR, EVENT, MESSAGE, WARNING
from motiflow.pipeline.launch.stamps import settings_digest
from motiflow.threads import bar

logger = logging.getLogger(__name__)

_CHILD = "motiflow.pipeline.launch.child"
_LARGEST_QUICK_SIZE = 4
_LARGEST_QUICK_FILE = 2_000_000
_MOST_QUICK_REPLICATES = 250
_SLOW_JOBS_PER_CORE = 10


def run_workflow(config: Config, workdir: Path, cores: int, extra: Sequence[str] = ()) -> None:
    """Run a checked config, without its defaults. `extra` goes to Snakemake, which then speaks."""
    if sys.platform == "win32":
        raise MotiflowError(
            "The workflow does not run on Windows itself. Run it under WSL, or call "
            "motiflow.find_motifs or motiflow.compare_samples in Python."
        )
    config = packed(config, cores)
    config_file = workdir.absolute() / ".snakemake" / f"config-{settings_digest(config)}.yaml"
    write_text(config_file, yaml.safe_dump(config, sort_keys=False))
    arguments = [
        *("--configfile", str(config_file)),
        *("--snakefile", str(workflow_folder() / "Snakefile")),
        *("--directory", str(workdir.absolute())),
        *("--cores", str(cores)),
        *(extra or ("--resources", f"mem_mb={psutil.virtual_memory().total >> 20}")),
    ]
    stderr = None if extra else subprocess.PIPE
    with _snakemake(arguments, stderr, _environment(config_file.parent)) as process:
        failures = _follow(process.stderr or ())
    if process.returncode and extra:
        raise MotiflowError("Snakemake failed. See its messages above.")
    if process.returncode:
        raise MotiflowError(_reason(failures, [Path(complete(config)["results_dir"]), workdir]))


def packed(config: Config, cores: int) -> Config:
    """Choose `replicates_per_job` wherever the config does not."""
    if "replicates_per_job" in config.get("null_model", {}):
        return config
    networks = {}
    for name, network in complete(config)["networks"].items():
        stated = config["networks"][name]
        packing = {"replicates_per_job": _replicates_per_job(network, cores)}
        networks[name] = stated | {"null_model": packing | stated.get("null_model", {})}
    return config | {"networks": networks}


def _replicates_per_job(network: Config, cores: int) -> int:
    """A job takes a second to start, but one that is killed loses all its replicates."""
    replicates = network["null_model"]["replicates"]
    is_small = Path(network["edges"]).stat().st_size <= _LARGEST_QUICK_FILE
    if is_small and max(network["sizes"], default=0) <= _LARGEST_QUICK_SIZE:
        return min(math.ceil(replicates / cores), _MOST_QUICK_REPLICATES)
    return math.ceil(replicates / (cores * _SLOW_JOBS_PER_CORE))


def _environment(records: Path) -> dict[str, str]:
    """Snakemake stops if it cannot write to the user's cache, as under a read-only home."""
    cache = user_path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    sources = cache / "snakemake" / "snakemake" / "source-cache"
    with suppress(OSError):
        sources.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=sources):
            return dict(os.environ)
    return os.environ | {"XDG_CACHE_HOME": str(records / "cache")}


@contextmanager
def _snakemake(
    arguments: list[str], stderr: int | None, environment: dict[str, str]
) -> Iterator[subprocess.Popen[str]]:
    lifeline, held = os.pipe()
    mode = "followed" if stderr else "shown"
    command = [sys.executable, "-P", "-m", _CHILD, str(lifeline), mode, *arguments]
    options: dict[str, Any] = {"stderr": stderr, "text": True, "errors": "replace"}
    try:
        with subprocess.Popen(command, pass_fds=[lifeline], env=environment, **options) as process:
            try:
                yield process
                process.wait()
            except KeyboardInterrupt:
                # Ctrl-C reaches Snakemake too, and it has cluster jobs to cancel.
                if stderr is None:
                    process.wait()
                raise
    finally:
        os.close(held)
        os.close(lifeline)


def _follow(lines: Iterable[str]) -> dict[str, str]:
    """Show the jobs' messages and a bar. Return the first failure of each kind, and the last line.

    Only lines that start with our name are read. Snakemake's events come so from `child.py`.
    """
    failures: dict[str, str] = {}
    layout = "{percentage:3.0f}% |{bar}| {n}/{total} jobs [{elapsed}]"
    with bar("", 0, shown=logger.isEnabledFor(logging.INFO), bar_format=layout, delay=0) as jobs:
        for line in filter(None, map(str.rstrip, lines)):
            if line.startswith(ERROR):
                failures.setdefault("ours", line.removeprefix(ERROR))
            elif line.startswith(MESSAGE):
                with jobs.external_write_mode(sys.stderr):
                    level = logging.WARNING if line.startswith(WARNING) else logging.INFO
                    logger.log(level, "%s", line.removeprefix(MESSAGE))
            elif not line.startswith(EVENT):
                failures["last"] = line
            elif "done" in (event := json.loads(line.removeprefix(EVENT))):
                jobs.n, jobs.total = event["done"], event["total"]
                jobs.refresh()
            else:
                failures = event | failures
    return failures


def _reason(failures: Mapping[str, str], places: list[Path]) -> str:
    """If no job left an error, there was no room for one, it was killed, or Snakemake gave up."""
    if "ours" in failures:
        return failures["ours"]
    for place in places:
        check_room(place)
    if "failed" in failures:
        return (
            f"The job {failures['failed']} ended without a word; it may have been "
            "killed for lack of memory. Run again with fewer --cores, which resumes."
        )
    words = failures.get("error") or failures.get("last", "it was killed.")
    return "Snakemake failed: " + " ".join(words.split())
