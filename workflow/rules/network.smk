rule read_network:
    """Read, clean and renumber the user's network."""
    input:
        unpack(lambda w: plan_of(w).declared_files),
    output:
        [NETWORK / name for name in NETWORK_FILES],
    log:
        NETWORK / READING_LOG,
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(read_need),
        runtime=minutes(read_need),
    params:
        job="read_network",
        reading=lambda w: plan_of(w).reading,
    script:
        "../scripts/job.py"


rule compile_kernels:
    """Fill the cache once, before many jobs want it."""
    output:
        touch(RESULTS / ".compiled/{stage}"),
    log:
        RESULTS / "logs/compile_{stage}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(compile_need),
        runtime=minutes(compile_need),
    params:
        job="compile_kernels",
        code=lambda w: code_digest(f"pipeline.stages.{w.stage}"),
    script:
        "../scripts/job.py"


rule estimate:
    """Log the cost of the run, and stop one that cannot succeed. Sizes the later jobs."""
    input:
        network=rules.read_network.output,
        kernels=expand(rules.compile_kernels.output, stage="census"),
    output:
        NETWORK / "estimate.json",
    log:
        LOGS / "estimate.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(read_need),
        runtime=minutes(read_need),
        # No param, since it changes no result.
        is_local=lambda w: int(workflow.is_main_process and workflow.local_exec),
    params:
        job="estimate",
        name=network_name,
        sizes=lambda w: settings_of(w)["sizes"],
        sampling=sampling,
    script:
        "../scripts/job.py"
