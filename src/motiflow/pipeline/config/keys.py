"""The sections of a config, and the settings that only a config has.

The Snakefile imports this, so nothing here may need more than Snakemake itself does.
"""

from dataclasses import dataclass
from functools import cache

from motiflow.analyses import ANALYSES
from motiflow.counting.settings import Counting
from motiflow.io.options import NetworkFiles, ReadOptions
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.config.schema import Schema, by_name, section
from motiflow.samples.settings import SheetSettings, StudySettings
from motiflow.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class TopLevel(Settings):
    results_dir: str = setting(
        "results",
        "The folder that gets a folder of results for each network. Run again to resume or extend "
        "them.",
        filled=True,
        flags=("--out",),
        metavar="DIR",
    )
    paper_scale: str = setting(
        "full", "How much `snakemake paper` runs: `full` or `quick`.", choices=("full", "quick")
    )
    paper_data: str | None = setting(
        None,
        "A folder with the networks of `snakemake paper`, which then downloads none.",
        filled=True,
    )
    paper_download: bool = setting(
        True,
        "Whether `snakemake paper` may download networks. If not, it makes the results that need "
        "none beyond those in `paper_data` and those downloaded earlier.",
    )
    paper_mirror: str | None = setting(
        None,
        "A server that has the downloads of `snakemake paper` under their published names.",
        filled=True,
    )


@dataclass(frozen=True, kw_only=True)
class ReplicateJobs(Settings):
    replicates_per_job: int = setting(
        1, "How many random networks one job counts. It changes no result.", least=1
    )


@dataclass(frozen=True, kw_only=True)
class StudyJobs(Settings):
    edges: str | None = setting(
        None,
        "One table of points or of edges that holds every sample. Leave it out if the sample sheet "
        "names each sample's files.",
        filled=True,
        flags=(),
    )
    working_dir: str = setting(
        ".",
        "Where a path in the sample sheet starts, if it leads nowhere from the sheet's folder.",
        filled=True,
        flags=(),
    )
    samples_per_job: int | None = setting(
        None,
        "How many samples one job counts. Otherwise a job takes about ten seconds' worth. It "
        "changes no result.",
        least=1,
    )


@cache
def config_schema() -> Schema:
    null_model = section(
        "The random networks that the counts are compared with.", NullModel, ReplicateJobs
    )
    network = section(
        "Where a network is, how to read it, and what to do with it. It takes the keys of counting "
        "and `null_model` that it leaves out from the top level.",
        *(NetworkFiles, ReadOptions, Counting),
        null_model=null_model,
        **{key: by_name(each.about, *each.settings) for key, each in ANALYSES.items()},
    )
    study = (NetworkFiles, ReadOptions, StudyJobs, SheetSettings, StudySettings)
    return section(
        "The networks to analyse, and how.",
        *(TopLevel, Counting),
        null_model=null_model,
        studies=by_name("Comparisons of samples, each with a folder of results", *study),
        networks=by_name("The networks, each with a folder of results")
        | {"additionalProperties": network},
    )
