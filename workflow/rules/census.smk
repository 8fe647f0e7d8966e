rule count:
    input:
        network=rules.read_network.output,
        estimate=rules.estimate.output,
    output:
        NETWORK / "counts/size-{size}.parquet",
    log:
        LOGS / "count/size-{size}.log",
    wildcard_constraints:
        network=one_of(NETWORKS.keys() - SPLIT),
    conda:
        "../../envs/motiflow.yaml"
    threads: lambda w: census_need(w).threads()
    resources:
        mem_mb=memory(census_need),
        runtime=minutes(census_need),
    params:
        job="count",
        sampling=sampling,
        ignore_estimate=lambda w: settings_of(w)["ignore_estimate"],
    script:
        "../scripts/job.py"


rule count_part:
    """One share of a census that `census_parts` splits."""
    input:
        network=rules.read_network.output,
        estimate=rules.estimate.output,
    output:
        temp(NETWORK / "counts/parts/size-{size}.{part}-of-{parts}.parquet"),
    log:
        LOGS / "count/size-{size}.{part}-of-{parts}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: lambda w: census_need(w).threads()
    resources:
        mem_mb=memory(census_need),
        runtime=minutes(census_need),
    params:
        job="count",
        sampling=sampling,
        ignore_estimate=lambda w: settings_of(w)["ignore_estimate"],
    script:
        "../scripts/job.py"


rule merge_parts:
    input:
        part_files,
    output:
        NETWORK / "counts/size-{size}.parquet",
    log:
        LOGS / "count/size-{size}.log",
    wildcard_constraints:
        network=one_of(SPLIT),
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(census_need),
        runtime=minutes(census_need),
    params:
        job="merge_parts",
    script:
        "../scripts/job.py"


rule write_census:
    """Name the classes of every size."""
    input:
        network=rules.read_network.output,
        counts=count_files,
    output:
        NETWORK / "census.parquet",
    log:
        LOGS / "write_census.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(table_need),
    params:
        job="write_census",
        code=library_code("stored.counts"),
    script:
        "../scripts/job.py"
