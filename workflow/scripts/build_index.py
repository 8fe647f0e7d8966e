"""Index the classes by their labels."""

import logging

from job import running

from motiflow.stored.indexing import build_index

with running(snakemake, shown=logging.WARNING) as job:
    build_index(job.folder)
