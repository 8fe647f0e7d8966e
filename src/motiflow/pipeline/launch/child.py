"""Snakemake as `motiflow run` starts it: it and its jobs end when the command does."""

import json
import logging
import os
import sys
import threading
from contextlib import suppress

import psutil

from motiflow.pipeline.launch.hooks import Run
from motiflow.pipeline.launch.job import EVENT, collect_rarely

_LONGEST_ERROR = 600  # a longer line could be mixed with a job's


def _end_with_parent(lifeline: int) -> None:
    # Nothing is ever written to this pipe, so the read returns when the parent is gone.
    os.read(lifeline, 1)
    for job in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            job.kill()
    os._exit(1)


def _pass_on(record: logging.LogRecord) -> bool:
    """Tell the command of progress and failures, by the fields that logger plugins get."""
    fields = vars(record)
    if fields.get("event") == "progress":
        event = {"done": fields["done"], "total": fields["total"]}
    elif fields.get("event") == "job_error":
        event = {"failed": fields["rule_name"]}
    elif record.levelno >= logging.ERROR:
        event = {"error": record.getMessage()[:_LONGEST_ERROR]}
    else:
        return True
    sys.stderr.write(f"\n{EVENT}{json.dumps(event)}\n")
    return True


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, args=(int(sys.argv[1]),), daemon=True).start()
    collect_rarely()
    Run.is_followed = sys.argv[2] == "followed"
    from snakemake.cli import main
    from snakemake.logging import logger

    if Run.is_followed:
        logger.addFilter(_pass_on)
    main(sys.argv[3:])
