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
        code=library_code("stored.indexing"),
    script:
        "../scripts/build_index.py"


rule query:
    input:
        network=rules.read_network.output,
        statistics=lambda w: statistics_of(w.network),
        index=rules.build_index.output,
    output:
        **query_outputs(()),
    log:
        LOGS / "queries/{item}.log",
    wildcard_constraints:
        network=networks_with_queries(()),
    conda:
        "../../envs/motiflow.yaml"
    threads: query_threads
    resources:
        mem_mb=memory(query_need),
        runtime=minutes(query_need),
    params:
        settings=item_settings("queries"),
        code=library_code("pipeline.stages.index"),
    script:
        "../scripts/query.py"


use rule query as query_with_roles with:
    output:
        **query_outputs(("roles",)),
    wildcard_constraints:
        network=networks_with_queries(("roles",)),


use rule query as query_with_graphml with:
    output:
        **query_outputs(("graphml",)),
    wildcard_constraints:
        network=networks_with_queries(("graphml",)),


use rule query as query_with_roles_and_graphml with:
    output:
        **query_outputs(("roles", "graphml")),
    wildcard_constraints:
        network=networks_with_queries(("roles", "graphml")),
