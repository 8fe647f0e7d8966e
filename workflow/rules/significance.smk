from motiflow.nulls.settings import TESTS


rule prepare_draws:
    """Choose the null model that suits the network, and make what all its draws need."""
    input:
        network=rules.read_network.output,
        estimate=rules.estimate.output,
        kernels=expand(rules.compile_kernels.output, stage="statistics"),
    output:
        NETWORK / RESOLVED,
    log:
        LOGS / "prepare_draws.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(lambda w: together(table_need(w), Need(seconds=1200))),
    params:
        job="prepare_draws",
        drawing=lambda w: plan_of(w).drawing,
        sampling=sampling,
    script:
        "../scripts/job.py"


rule count_replicates:
    """Draw the random networks of every kind from `first` to before `stop`, and count every size."""
    input:
        network=rules.read_network.output,
        counts=count_files,
        prepared=rules.prepare_draws.output,
    output:
        NETWORK / "replicates/{draw}/{first}-{stop}.parquet",
    log:
        LOGS / "replicates/{draw}/{first}-{stop}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(batch_need),
        runtime=minutes(batch_need),
    params:
        job="count_replicates",
        null_model=null_model,
    script:
        "../scripts/job.py"


# For stored replicates that were drawn without one of the tests.
use rule count_replicates as count_shuffles with:
    output:
        NETWORK / "replicates/{draw}/{kind}-{first}-{stop}.parquet",
    log:
        LOGS / "replicates/{draw}/{kind}-{first}-{stop}.log",
    wildcard_constraints:
        kind=one_of(test.kind for test in TESTS),


rule aggregate:
    """Compare the counts with the replicates."""
    input:
        network=rules.read_network.output,
        counts=count_files,
        prepared=rules.prepare_draws.output,
        batches=lambda w: batches_of(w.network),
    output:
        **STATISTICS,
    log:
        LOGS / "aggregate.log",
    wildcard_constraints:
        network=one_of(NETWORKS.keys() - WITH_ABSENT),
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(table_need),
    params:
        job="aggregate",
        null_model=null_model,
        code=library_code("pipeline.stages.statistics"),
    script:
        "../scripts/job.py"


use rule aggregate as aggregate_with_absent with:
    output:
        **STATISTICS,
        absent=NETWORK / "absent.parquet",
    wildcard_constraints:
        network=one_of(WITH_ABSENT),


rule significance_profiles:
    """Compare the networks with each other."""
    input:
        motifs=expand(STATISTICS["motifs"], network=COUNTED),
        summaries=expand(STATISTICS["summary"], network=COUNTED),
        networks=expand(rules.read_network.output, network=COUNTED),
        counts=[path for network in COUNTED for path in counts_of(network)],
        batches=lambda w: [path for network in COUNTED for path in batches_of(network)],
    output:
        RESULTS / "significance_profiles.parquet",
    log:
        RESULTS / "logs/significance_profiles.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(profiles_need),
        runtime=minutes(profiles_need),
    params:
        job="significance_profiles",
        names=lambda w: [NETWORK_NAMES[network] for network in COUNTED],
        code=library_code("pipeline.stages.statistics"),
    script:
        "../scripts/job.py"
