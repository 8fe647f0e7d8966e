include: "analyses_common.smk"


rule build_index:
    input:
        network=rules.read_network.output,
        motifs=STATISTICS["motifs"],
    output:
        multiext(f"{NETWORK}/index/", "nodes.parquet", "edges.parquet", "classes.parquet"),
    log:
        LOGS / "build_index.log",
    conda:
        "../../envs/motiflow.yaml"
    threads: 1
    resources:
        mem_mb=memory(table_need),
        runtime=minutes(table_need),
    params:
        job="build_index",
        code=library_code("stored.indexing"),
    script:
        "../scripts/job.py"


# Optional outputs give a rule for each set of them, such as query_with_roles.
for analysis, switches in VARIANTS:

    rule:
        name:
            rule_name(analysis, switches)
        input:
            unpack(of_item(analysis, item_inputs)),
        output:
            **item_outputs(analysis, switches),
        log:
            LOGS / analysis.key / "{item}.log",
        wildcard_constraints:
            network=networks_asking(analysis, switches),
        conda:
            "../../envs/motiflow.yaml"
        threads: of_item(analysis, item_threads)
        resources:
            mem_mb=memory(of_item(analysis, item_need)),
            runtime=minutes(of_item(analysis, item_need)),
        params:
            job="analyse",
            analysis=analysis.key,
            settings=of_item(analysis, lambda analysis, network, item: item),
            names=of_item(analysis, compared_names),
            more=of_item(analysis, further_arguments),
            checksums=of_item(analysis, pattern_checksums),
            code=library_code(f"pipeline.stages.{analysis.stage.partition(':')[0]}"),
        script:
            "../scripts/job.py"
