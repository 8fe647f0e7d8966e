"""What the main Snakemake process does and says at the start and at the end of a run."""

import atexit
import logging
import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from motiflow.io.atomic import LOCK, hold, last_line
from motiflow.pipeline.launch.job import ERROR, WARNING
from motiflow.stored.folder import RUN, STUDY, check_folder

_REPORTING = ("write_report", "compare_groups")
_ROUTINE = ("Select jobs to execute", "Execute ", "Finished jobid", "Activating conda")


class Run:
    """Guards the folders of the networks, and says what a run found or why it failed."""

    is_followed = False  # by `motiflow run`, which reads Snakemake's lines and has the last word

    def __init__(self, root: Path, networks: Mapping[str, Any]) -> None:
        self.root = root
        self._folders = {root / network: settings for network, settings in networks.items()}
        self._guarded: set[Path] = set()
        self._locks = ExitStack()
        self._old_logs: dict[Path, int] = {}

    def guard(self, names: Iterable[str], will_write: bool) -> None:
        """Call before any job of these folders is judged, so that they stay as they were found.

        Unlike Snakemake's own lock, ours is not left behind by a run that is killed.
        """
        for folder in sorted({self.root / name for name in names} - self._guarded):
            check_folder(folder, STUDY if _is_study(self._folders[folder]) else RUN)
            if will_write and not hold(folder, self._locks):
                print(f"{WARNING}{folder} cannot be locked. Start no second run.", file=sys.stderr)
            self._guarded.add(folder)

    def start(self, verbose: bool) -> None:
        self._old_logs = self._logs()
        # Snakemake would load it on a job's thread. Once that thread has ended, pyarrow 25.0.0
        # crashes in the closing words (apache/arrow#50471).
        with suppress(ImportError):
            import_module("pyarrow")
        if not (verbose or self.is_followed):
            _shorten_console()

    def finish(self) -> None:
        for folder in self._guarded:
            for path in folder.rglob(f".{'[0-9a-f]' * 12}.partial*"):  # of jobs that were killed
                path.unlink(missing_ok=True)
        new_logs = self._new_logs()
        for folder, settings in reversed(self._folders.items()):  # atexit turns them round again
            # A run towards other targets may leave an old report behind.
            last_logs = [folder / "logs" / f"{job}.log" for job in _REPORTING]
            if any(log in new_logs for log in last_logs) and not self.is_followed:
                # Snakemake has lines of its own to print after this hook.
                words = closing_words(folder.resolve(), settings)
                atexit.register(print, f"\n{words}", file=sys.stderr)

    def show_errors(self) -> None:
        for line in dict.fromkeys(map(last_line, self._new_logs())):
            if line.startswith(ERROR):
                print(line, file=sys.stderr)

    def _new_logs(self) -> list[Path]:
        return sorted(log for log, date in self._logs().items() if self._old_logs.get(log) != date)

    def _logs(self) -> dict[Path, int]:
        patterns = ("logs/**/*.log", "*/logs/**/*.log")
        logs = (path for pattern in patterns for path in self.root.glob(pattern))
        return {path: path.stat().st_mtime_ns for path in logs if self._is_ours(path)}

    def _is_ours(self, log: Path) -> bool:
        """Another run may be at work on another network of the same results."""
        folder = self.root / log.relative_to(self.root).parts[0]
        return folder in self._guarded or not (folder / LOCK).exists()


def _is_study(settings: Mapping[str, Any]) -> bool:
    return "samples" in settings


def closing_words(folder: Path, settings: Mapping[str, Any]) -> str:
    """The top findings of a network, and where its report is."""
    words = ""
    if _is_study(settings):
        words = (folder / "summary.txt").read_text(encoding="utf-8")
    elif settings["sizes"]:  # without them, any statistics there are an earlier run's
        with suppress(ImportError):  # with `--sdm conda`, only the jobs may have the dependencies
            from motiflow.report.findings import summarize_file
            from motiflow.report.palette import visible

            findings = summarize_file(folder / "motifs.parquet")
            words = findings.text(5, name=visible(folder.resolve().name)) + "\n\n"
    return f"{words}Open the report: {folder / 'report.html'}"


def _shorten_console() -> None:
    """One line for each job. Snakemake's own log file keeps the fifteen."""
    for handler in logging.getLogger("snakemake.logging").handlers:
        if handler.name == "DefaultStreamHandler" and handler.formatter:
            brief = _Brief(handler.formatter)
            handler.setFormatter(brief)
            handler.addFilter(brief.is_shown)


class _Brief(logging.Formatter):
    def __init__(self, full: logging.Formatter) -> None:
        super().__init__()
        self._full = full

    def format(self, record: logging.LogRecord) -> str:
        fields = vars(record)
        if fields.get("event") == "job_info":
            return " ".join([f"rule {fields['rule_name']}:", *fields["output"][:1]])
        return self._full.format(record)

    def is_shown(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        if fields.get("event") == "progress":  # at each tenth
            done, total = fields["done"], fields["total"]
            return bool(10 * done // total > 10 * (done - 1) // total)
        return not str(record.msg).startswith(_ROUTINE)
