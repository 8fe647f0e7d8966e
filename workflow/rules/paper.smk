include: "paper_common.smk"


localrules:
    paper_download,


checkpoint paper_download:
    """Fetch the files that are missing. Which results are made depends on which of them arrive.

    The output says why any did not. A cluster's nodes may have no way out, so this runs locally.
    """
    output:
        PAPER / "downloads" / FAILURES,
    log:
        PAPER_LOGS / "download.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(paper_small_need),
        runtime=minutes(paper_small_need),
    params:
        job="paper.download",
        wanted=lambda w: paper_plan().to_download(),
        retries=lambda w: paper_plan().settings["downloads"],
    script:
        "../scripts/job.py"


rule paper_network:
    """Read a network, and check its numbers of vertices and edges."""
    input:
        paper_files,
    output:
        multiext(f"{PAPER}/networks/{{dataset}}/", "vertices.parquet", "edges.parquet"),
    log:
        PAPER_LOGS / "networks/{dataset}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(paper_small_need),
        runtime=minutes(paper_small_need),
    params:
        job="paper.network",
        source=paper_source,
        why_lacking=paper_why_lacking,
        downloaded=lambda w: paper_plan().data is None,
        code=library_code("paper.inputs.networks"),
    script:
        "../scripts/job.py"


rule paper_experiment:
    """Measure. A timed experiment uses one thread, but holds every core so that it runs alone."""
    input:
        paper_experiment_networks,
    output:
        PAPER / "studies/{experiment}.parquet",
    log:
        PAPER_LOGS / "studies/{experiment}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: paper_experiment_threads
    resources:
        mem_mb=memory(paper_experiment_need),
        runtime=minutes(paper_experiment_need),
    params:
        job="paper.experiment",
        settings=lambda w: paper_plan().experiment(w.experiment),
        code=lambda w: code_digest(f"paper.experiments.{EXPERIMENTS[w.experiment].module}"),
    script:
        "../scripts/job.py"


rule paper_result:
    """Write one table and its figure. This fails if a count differs from the paper's."""
    input:
        lambda w: expand(rules.paper_experiment.output, experiment=experiment_behind(w)),
    output:
        table=PAPER / "tables/{result}.parquet",
        pdf=PAPER / "figures/{result}.pdf",
        png=PAPER / "figures/{result}.png",
    log:
        PAPER_LOGS / "results/{result}.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(paper_small_need),
        runtime=minutes(paper_small_need),
    params:
        job="paper.result",
        stand_ins=lambda w: paper_plan().stand_ins(experiment_behind(w)),
        code=lambda w: code_digest("paper.display.stage", "report.plot"),
    script:
        "../scripts/job.py"


rule paper:
    """Rerun the experiments of the five papers, and set the results beside the published ones."""
    input:
        tables=paper_results("table"),
        pdfs=paper_results("pdf"),
        pngs=paper_results("png"),
    output:
        PAPER / "index.html",
    log:
        PAPER_LOGS / "page.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(paper_small_need),
        runtime=minutes(paper_small_need),
    params:
        job="paper.page",
        settings=lambda w: settings_digest(paper_plan().settings),
        lacking=paper_lacking,
        code=library_code("paper.display.page"),
    script:
        "../scripts/job.py"
