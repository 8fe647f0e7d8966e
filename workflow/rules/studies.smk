include: "studies_common.smk"


# It also writes networks/ and batches/, which plan.json lists. They are no outputs, or Snakemake
# would delete them before each run, and with them the record of what is already counted.
checkpoint read_samples:
    """Read each sample's network, and pack those that are not yet counted into batches."""
    input:
        of_study("declared_files"),
        kernels=expand(rules.compile_kernels.output, stage="census"),
    output:
        STUDY / PLAN,
    log:
        STUDY / "logs/read_samples.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(lambda w: STUDY_PLANS[w.study_name].read_need()),
        runtime=minutes(lambda w: STUDY_PLANS[w.study_name].read_need()),
    params:
        job="read_samples",
        reading=of_study("reading"),
        files=of_study("sheet_files"),
        checksums=of_study("other_checksums"),
        counting=of_study("counting"),
        samples_per_job=of_study("samples_per_job"),
        code=library_code("io.study.read"),
        thinning_code=library_code("samples.density"),
    script:
        "../scripts/job.py"


rule count_samples:
    """Count a batch of samples."""
    input:
        STUDY / BATCHES / "{batch}.json",
    output:
        STUDY / COUNTS / "{batch}.parquet",
    log:
        STUDY / "logs/count_samples/{batch}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: lambda w: sample_batch_need(w).threads()
    resources:
        mem_mb=memory(sample_batch_need),
        runtime=minutes(sample_batch_need),
    params:
        job="count_samples",
        counting=of_study("counting"),
        code=library_code("samples.census"),
    script:
        "../scripts/job.py"


# A finding in samples of points adds figures/tissues.*, which cannot be foreseen.
rule compare_groups:
    """Test every motif, and write the report."""
    input:
        plan=STUDY / PLAN,
        counts=sample_count_files,
    output:
        multiext(f"{STUDY}/", "sample_counts.parquet", "comparison.parquet", "samples.parquet"),
        multiext(f"{STUDY}/figures/differences", ".svg", ".pdf"),
        multiext(f"{STUDY}/figures/heat_map", ".svg", ".pdf"),
        STUDY / "summary.txt",
        STUDY / "methods.txt",
        report(STUDY / "report.html", category="{study_name}"),
    log:
        STUDY / "logs/compare_groups.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(lambda w: STUDY_PLANS[w.study_name].compare_need()),
        runtime=minutes(lambda w: STUDY_PLANS[w.study_name].compare_need()),
    params:
        job="compare_groups",
        settings=of_study("testing"),
        code=library_code("pipeline.stages.studies"),
    script:
        "../scripts/job.py"
