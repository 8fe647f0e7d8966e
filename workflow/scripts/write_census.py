"""Write the census of every size as one table."""

from job import running

from motiflow.stored.counts import write_census

with running(snakemake) as job:
    write_census(job.network_dir, list(job.input.counts), job.output[0])
