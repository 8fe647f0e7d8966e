report: "../report/workflow.rst"


rule write_report:
    input:
        network=rules.read_network.output,
        statistics=lambda w: statistics_of(w.network),
        counts=count_files,
        batches=lambda w: batches_of(w.network),
        shown=lambda w: item_files(w.network),
    output:
        report(
            NETWORK / "report.html",
            caption="../report/page.rst",
            category=network_name,
            labels={"content": "Full report"},
        ),
        NETWORK / "methods.txt",
    log:
        LOGS / "write_report.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(table_need),
    params:
        job="write_report",
        name=network_name,
        counted=lambda w: w.network in COUNTED,
        names=lambda w: {kind: list(settings_of(w)[kind]) for kind in ANALYSES},
        code=library_code("report.page"),
    script:
        "../scripts/job.py"


rule draw_figures:
    """The figures of `snakemake --report`."""
    input:
        network=rules.read_network.output,
        motifs=STATISTICS["motifs"],
    output:
        report(
            NETWORK / "figures/top_motifs.svg",
            caption="../report/top_motifs.rst",
            category=network_name,
            labels={"content": "Top motifs"},
        ),
        report(
            NETWORK / "figures/enrichment.png",
            caption="../report/enrichment.rst",
            category=network_name,
            labels={"content": "Enrichment"},
        ),
    log:
        LOGS / "draw_figures.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(table_need),
    params:
        job="draw_figures",
        code=library_code("report.figures"),
    script:
        "../scripts/job.py"
