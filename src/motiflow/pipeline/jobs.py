"""What each rule's job does: it hands its files and params to a stage.

A job imports only what it needs, since starting is most of a small one.
"""

import logging
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

from motiflow.pipeline.launch.job import Job, step

_STAGES = "motiflow.pipeline.stages"


@step(checks="items")
def read_network(job: Job) -> None:
    from motiflow.io.read import read_network
    from motiflow.stored.network import save_network_and_reading

    options = job.params.reading["options"] | dict(job.input.items())
    save_network_and_reading(read_network(**options), job.out_dir)


@step(stamp=None)
def compile_kernels(job: Job) -> None:
    import_module(f"{_STAGES}.{job.wildcards.stage}").compile_kernels()


@step(checks="costs")
def estimate(job: Job) -> None:
    from motiflow.pipeline.stages.estimate import write_estimate

    # Not among the params: more replicates or another query are no reason to estimate again.
    settings = job.config["networks"][job.params.name]
    write_estimate(job.network_dir, settings, job.out, bool(job.resources.is_local))


@step(stamp="census", checks="costs", shown=logging.WARNING)
def count(job: Job) -> None:
    from motiflow.pipeline.stages.census import count_size

    count_size(
        job.network_dir,
        int(job.wildcards["size"]),
        job.out,
        threads=job.threads,
        part=int(job.wildcards.get("part", 0)),
        parts=int(job.wildcards.get("parts", 1)),
        ignore_estimate=job.params.ignore_estimate,
        **job.params.sampling,
    )


@step(stamp="census", checks="costs")
def merge_parts(job: Job) -> None:
    from motiflow.pipeline.stages.census import merge_parts

    merge_parts(list(job.input), job.out)


@step()
def write_census(job: Job) -> None:
    from motiflow.stored.counts import write_census

    write_census(job.network_dir, list(job.input.counts), job.out)


@step()
def prepare_draws(job: Job) -> None:
    from motiflow.nulls.settings import NullModel
    from motiflow.pipeline.stages.statistics import prepare_draws

    asked, sample = job.params.drawing, job.params.sampling.get("sample")
    prepare_draws(
        job.network_dir, asked["sizes"], NullModel(**asked["settings"]), asked["code"], sample
    )


@step(stamp="batch", checks="costs", shown=logging.WARNING)
def count_replicates(job: Job) -> None:
    from motiflow.nulls.settings import NullModel
    from motiflow.pipeline.stages.statistics import count_replicates

    count_replicates(
        job.network_dir,
        list(job.input.counts),
        NullModel(**job.params.null_model),
        int(job.wildcards.first),
        int(job.wildcards.stop),
        job.out,
        job.threads,
        only=job.wildcards.get("kind"),
    )


@step(may_write=("pairs.parquet",))
def aggregate(job: Job) -> None:
    from motiflow.nulls.settings import NullModel
    from motiflow.pipeline.launch.planning import remove_other_batches
    from motiflow.pipeline.stages.statistics import aggregate

    null_model = NullModel(**job.params.null_model)
    aggregate(job.folder, list(job.input.counts), list(job.input.batches), null_model)
    remove_other_batches(job.folder)


@step()
def significance_profiles(job: Job) -> None:
    from motiflow.pipeline.stages.statistics import write_profiles

    write_profiles(dict(zip(job.params.names, job.input.motifs, strict=True)), job.out)


@step(shown=logging.WARNING)
def build_index(job: Job) -> None:
    from motiflow.stored.indexing import build_index

    build_index(job.folder)


@step(checks="items")
def analyse(job: Job) -> None:
    from motiflow.analyses import ANALYSES

    analysis = ANALYSES[job.params.analysis]
    for switch, name in analysis.optional_files.items():
        if not job.params.settings[switch]:  # earlier settings may have asked for it
            (job.out_dir / name).unlink(missing_ok=True)
    folders = dict.fromkeys(Path(file).parent for file in job.input.network)
    networks = dict(zip(job.params.names, folders, strict=True)) if job.params.names else {}
    source = {"network": job.network_dir, "index": job.folder, "networks": networks}[analysis.reads]
    stage = resolve_name(f"{_STAGES}.{analysis.stage}")
    stage(source, job.params.settings, out_dir=job.out_dir, threads=job.threads, **job.params.more)


@step()
def write_report(job: Job) -> None:
    from motiflow.report.page import write_report

    write_report(job.folder.resolve(), job.out, counted=job.params.counted, **job.params.names)


@step(may_write=("triads.svg",))
def draw_figures(job: Job) -> None:
    from motiflow.report.figures import write_figures

    write_figures(job.folder.resolve(), job.out_dir)


@step()
def read_samples(job: Job) -> None:
    from motiflow.pipeline.stages.studies import read_samples

    logging.getLogger("motiflow.counting").setLevel(logging.WARNING)  # of each sample's cost
    given = job.params
    read_samples(given.reading, given.files, given.counting, given.samples_per_job, job.out)


@step(shown=logging.WARNING)
def count_samples(job: Job) -> None:
    from motiflow.pipeline.stages.studies import count_batch

    count_batch(job.input[0], job.params.counting, job.out, job.threads)


@step(may_write=("figures/tissues.svg", "figures/tissues.pdf"))
def compare_groups(job: Job) -> None:
    from motiflow.pipeline.stages.studies import compare_groups

    compare_groups(job.input.plan, job.input.counts, job.params.settings)
