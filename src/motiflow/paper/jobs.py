"""What the jobs of `snakemake paper` do. Each imports only what it needs."""

import logging
from pathlib import Path

from motiflow.errors import MotiflowError
from motiflow.pipeline.launch.job import Job, step


@step(stamp=None, shown=logging.WARNING)
def download(job: Job) -> None:
    from motiflow.paper.inputs.download import download_all

    download_all(job.params.wanted, job.out, **job.params.retries)


@step(shown=logging.ERROR)
def network(job: Job) -> None:
    from motiflow.paper.inputs.networks import prepare

    if job.params.why_lacking:
        raise MotiflowError(f"{job.wildcards.dataset} cannot be had. {job.params.why_lacking}")
    files = list(map(Path, job.input))
    prepare(job.params.source, files, job.out_dir, downloaded=job.params.downloaded)


@step(shown=logging.ERROR)
def experiment(job: Job) -> None:
    from motiflow.paper.experiments.stage import run_experiment

    folders = {Path(file).parent.name: Path(file).parent for file in job.input}
    run_experiment(job.wildcards.experiment, folders, job.params.settings, job.out)


@step()
def result(job: Job) -> None:
    from motiflow.paper.display.stage import write_result

    table, *figures = map(Path, job.output)
    write_result(job.wildcards.result, Path(job.input[0]), job.params.stand_ins, table, figures)


@step()
def page(job: Job) -> None:
    from motiflow.paper.display.page import write_page
    from motiflow.paper.inputs.plan import Plan

    tables, figures = (list(map(Path, files)) for files in (job.input.tables, job.input.pngs))
    write_page(Plan.from_config(job.config, job.out_dir / "downloads"), tables, figures, job.out)
