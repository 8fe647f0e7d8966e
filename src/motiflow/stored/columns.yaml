# The columns of every table that users get: `name: [type, meaning]`. A table `shares` columns with
# those above it. docs/columns.md is made from this file, and tests compare it with real outputs.

Census:
  about: >-
    `census.parquet`, `motiflow census` and `motiflow.census` have a row for each class that occurs.
  columns:
    motif: [text, "The motif id, which is the labelled graph written out."]
    size: [integer, "The number of vertices."]
    labels: [list of text, "The label of each vertex, or empty text without vertex labels."]
    edges:
      - list of edges
      - Each has a `source` and a `target`, which are positions in `labels`, and a `label`, which is
        empty without edge labels. An undirected edge stands once.
    count: [integer, "The number of induced occurrences. Each set of vertices counts once."]
    count_se: [number, "Only with `sample`: the standard error of `count`."]
    estimated: [boolean, "Only with `sample`: whether `count` is an estimate."]

Motifs:
  about: >-
    `motifs.parquet`, `result.motifs` and the answer to a query have a row for each class that
    occurs. `absent.parquet` has one for each class that only replicates have, with a `count` of 0.
    Where the model is `label_shuffle`, `pairs.parquet` and `result.pairs` have those of size 2.
    Below, r is the number of replicates. The classes of one size are one family of tests.
    Start with `finding`; [the statistics](statistics.md) says how to read the rest.
  shares: {Census: all}
  columns:
    finding:
      - text
      - The verdict at the run's false discovery rate. `motif` is in excess under every test that
        was run, `shape` only under rewiring, and `labels` only under shuffled labels. `avoided` is
        lacking under every test. Any other class is `none`.
    builds_on:
      - list of text
      - The ids of the `motif` findings of the next smaller size that this class contains. They may
        explain its excess. Null where no smaller size was tested.
    vertex_count:
      - integer
      - The distinct vertices in its occurrences. Like the next two it is given for the findings and
        the classes that are `beyond_parts`, and is otherwise null.
    top_vertex_share: [number, "The share of its occurrences that hold the busiest vertex."]
    top_vertex: [text, "That vertex's id. Of equally busy ones, the one with the most neighbours."]
    intensity:
      - number
      - "Only with [weights](weights.md): their geometric mean over the edges of all occurrences."
    intensity_mean: [number, "The geometric mean of `intensity` under shuffled weights."]
    intensity_p: [number, "The two-sided p-value of `intensity`. Null if no shuffle changes it."]
    intensity_fdr: [number, "`fdr` for that test."]
    null_mean: [number, "The mean count in the replicates. One without the class counts 0."]
    null_sd: [number, "The sample standard deviation of those counts, with any noise of sampling."]
    ratio: [number, "The fold change, `count` / `null_mean`. Null where `null_mean` is 0."]
    z_score:
      - number
      - (`count` − `null_mean`) / `null_sd`, or null where `null_sd` is 0. Counts are seldom normal,
        so take no p-value from it.
    p_value:
      - number
      - (b + 1) / (r + 1), where b replicates have at least `count`. Ties count against the motif.
        Use it for a class that you named before you saw the data.
    replicates_reaching: [integer, "That b, for comparison with tools that report b / r."]
    p_under: [number, "`p_value` for a lack: it counts the replicates with at most `count`."]
    fdr:
      - number
      - The least false discovery rate at which the class is in excess, from the pooled scores of
        the replicates.
    fdr_under: [number, "`fdr` for a lack."]
    p_family: [number, "`p_value` adjusted for the family-wise error rate (Westfall and Young)."]
    p_family_under: [number, "`p_family` for a lack."]
    q_value:
      - number
      - "`p_value` adjusted by Benjamini and Hochberg's method. It holds only where most classes
        are common, so prefer `fdr`."
    shuffle_mean:
      - number
      - The mean count with shuffled labels. All `shuffle_` columns are null where that test is not
        run.
    shuffle_sd: [number, "`null_sd` with shuffled labels."]
    shuffle_z: [number, "`z_score` against shuffled labels."]
    shuffle_p: [number, "`p_value` against shuffled labels."]
    shuffle_p_family: [number, "`p_family` against shuffled labels."]
    shuffle_fdr: [number, "`fdr` against shuffled labels."]
    shuffle_fdr_under: [number, "`fdr_under` against shuffled labels."]
    beyond_parts:
      - boolean
      - True if `parts_fdr` passes, so that the counts of smaller subgraphs do not explain the
        excess. False means only that this was not shown. Null where the parts test was not run or
        cannot tell.
    parts_mean:
      - number
      - The mean count in random networks that keep the counts of smaller subgraphs. All `parts_`
        columns are null at the sizes where that test is not run.
    parts_sd: [number, "`null_sd` in those networks."]
    parts_z: [number, "`z_score` against those networks."]
    parts_p: [number, "`p_value` against those networks."]
    parts_fdr: [number, "`fdr` against those networks."]
    concentration: [number, "`count` as a share of all occurrences of its size."]
    shape_name: [text, "The common name of the shape, if it has one."]
    triad_code: [text, "The code of a directed shape of size 3, such as `030T`."]
    mfinder_id:
      - integer
      - mfinder's number for the shape, such as 38 for the feed-forward loop. Null above size 8.
    uniqueness:
      - integer
      - Only in a query that asks for it. The number of occurrences in a choice that shares no
        vertex, as in mfinder. The choice is greedy, so the best can be up to `size` times as large.

Shapes:
  about: >-
    `shapes.parquet` and `result.shapes` ignore the labels, and have a row for each shape. No shuffle
    changes the count of a shape, so the `shuffle_` columns are null.
  shares: {Motifs: all}
  lacks: [labels, count_se, uniqueness]

Label sets:
  about: >-
    `label_sets.parquet` and `result.label_sets` ignore the shape, and have a row for each set of
    vertex labels that is connected in some way. Without vertex labels the table is empty.
  shares: {Motifs: all}
  lacks:
    [motif, edges, count_se, builds_on, shape_name, triad_code, mfinder_id, uniqueness,
     vertex_count, top_vertex_share, top_vertex, intensity, intensity_mean, intensity_p,
     intensity_fdr]

Occurrences:
  about: >-
    `occurrences.parquet`, and the listing of a query, a search or a tree, have a row for each
    occurrence.
  columns:
    motif: [text, "The motif id."]
    vertices: [list of text, "The input's ids, in the order of the labels in the motif id."]
    weights: [list of numbers, "Any weights, in the order of the id's edges. Not for a tree."]
    induced: [boolean, "Only for a colourful tree, and always false."]

Roles:
  about: >-
    A query's `roles.parquet`, `result.roles` and `motiflow roles --long` say how often each vertex
    takes each position in a motif, over all occurrences. Rows with a count of 0 are left out. For
    edges, `source` and `target` stand in place of `vertex`, and `positions` numbers the id's edges.
    Without `long`, a table of [roles](roles.md) has `id`, or `source` and `target`, and then a
    column `MOTIF@ORBIT` for each role.
  columns:
    motif: [text, "The motif id."]
    orbit:
      - integer
      - The role's number within the motif, from 0, by first position. It is not [ORCA's](columns.md#orcas-numbers).
    positions: [list of integers, "The positions in the motif id that its symmetries exchange."]
    vertex: [text, "The input's id."]
    count: [integer, "The occurrences that have the vertex in that role."]

Searches:
  about: >-
    A search that counts, and `searches/NAME/motifs.parquet`, have a row for each pattern. A
    wildcard is `*` in `motif`, and null in `labels` and `edges`. The statistics are there only with
    replicates, and the patterns are one family of tests. A pattern that states no label has no
    label test.
  shares: {Motifs: all}
  lacks:
    [count_se, estimated, builds_on, concentration, shape_name, triad_code, mfinder_id, uniqueness,
     vertex_count, top_vertex_share, top_vertex, intensity, intensity_mean, intensity_p,
     intensity_fdr]
  columns:
    pattern: [text, "The pattern as you gave it."]
    induced: [boolean, "Whether `count` is of induced occurrences."]
    analytic_mean:
      - number
      - Only with `analytic`. The mean non-induced count under the expected-degree model.
    analytic_sd: [number, "Its standard deviation."]
    analytic_p:
      - number
      - The approximate chance of at least `count` under that model, from a Polya-Aeppli tail. It is
        not adjusted for many tests.

Significance profiles:
  about: >-
    `significance_profiles.parquet` compares the networks of one config as Milo et al. (2004) do. It
    has a row for each network and each shape that occurs in it or in a replicate. Each network has
    its own null model; choose `degree` to compare with published profiles.
  shares:
    Motifs:
      [motif, size, count, null_mean, null_sd, z_score, shape_name, triad_code, mfinder_id]
  columns:
    network: [text, "The network's name."]
    estimated: [boolean, "Whether the counts come from sampling."]
    z_profile:
      - number
      - "`z_score`, scaled so that the shapes of one network and size form a vector of length 1.
        At size 3 this is the triad significance profile."
    ratio_profile:
      - number
      - (`count` − `null_mean`) / (`count` + `null_mean` + 4), scaled likewise. This subgraph ratio
        profile depends less on the size of a network.

Packed embeddings:
  about: >-
    `embeddings.parquet` and `packing.embeddings` have a row for each chosen embedding, likeliest
    first.
  columns:
    vertices: [list of text, "The input's ids, in the order of the summary's `pattern`."]
    probability: [number, "The chance that all its edges exist."]

Packed vertices:
  about: >-
    A pack's `vertices.parquet` and `packing.vertices` have a row for each vertex of a chosen
    embedding, by falling `expected`.
  columns:
    vertex: [text, "The input's id."]
    embeddings: [integer, "The number of chosen embeddings that hold it."]
    expected: [number, "The sum of their probabilities."]

Summary of a pack:
  about: >-
    A pack's `summary.json` and `packing.summary` have these keys. Those from `draws` on are there
    only with `draws`.
  columns:
    pattern: [text, "The motif id. Its vertices may be in another order than you wrote them."]
    overlap: [text, "What two chosen embeddings may not share."]
    method: [text, "How they were chosen."]
    embeddings: [integer, "The number of chosen embeddings."]
    vertices: [integer, "The number of vertices in them."]
    expected_count: [number, "The sum of their probabilities."]
    upper_bound: [number, "No packing has a greater expected count."]
    proven_optimal: [boolean, "Whether the packing reaches the bound, to one part in 10⁹."]
    all_embeddings: [integer, "The number of all embeddings, overlapping or not."]
    expected_all: [number, "Their expected count (ProMotE's F1)."]
    draws: [integer, "The number of networks drawn from the edge probabilities."]
    exact_draws: [integer, "The draws whose packing was proven to be the largest."]
    expected_maximum: [number, "The mean size of the largest packing found in each draw."]
    expected_maximum_se: [number, "Its standard error."]
    expected_maximum_upper: [number, "The mean of the upper bound on that size."]
    expected_maximum_upper_se: [number, "Its standard error."]

Trees:
  about: >-
    `trees.parquet` and `motiflow.find_trees` have a row for each colourful tree: the largest first,
    then by score and by count.
  shares: {Census: [motif, size, labels, edges]}
  columns:
    count:
      - integer
      - The exact number of occurrences. If one count needs more than 64 bits, a file has the whole
        column as text, and a DataFrame has Python integers.
    expected: [number, "The mean count in random networks with the same density between labels."]
    variance: [number, "The variance of that count."]
    score: [number, "1 less Chebyshev's bound on the chance of so high a count, and at least 0."]
    induced: [boolean, "Always false: the network may have more edges among the vertices."]
    capped: [boolean, "Whether `max_trees` dropped trees of this size or a smaller one."]

Trees by label set:
  about: >-
    The `label_sets.parquet` beside `trees.parquet`, and `by_label_set`, have a row for each set of
    labels. To sum over every shape, set `min_count` to 1 and `min_score` to 0.
  shares: {Trees: [size, labels, induced, capped]}
  columns:
    trees: [integer, "The number of kept trees with these labels."]
    count: [integer, "Their summed count. A set of vertices counts for each tree that spans it."]
    expected: [number, "Their summed `expected`."]
    best_motif: [text, "The id of the best of them."]
    best_score: [number, "Its score."]

Common trees:
  about: >-
    `motiflow common-trees` and `motiflow.common_trees` give a row for each tree that all the
    networks have. Those whose lowest count is highest come first.
  shares: {Trees: [motif, size, labels, edges, induced]}
  columns:
    count_NAME: [integer, "The number of occurrences in the network NAME."]
    complete: [boolean, "False if the search reached its `budget`, so that trees may be missing."]

Comparison:
  about: >-
    A study's `comparison.parquet` and `study.comparison` have a row for each class that was tested,
    strongest first. The classes of all sizes are one family of tests.
  shares: {Census: [motif, size, labels, edges]}
  columns:
    higher_in: [text, "With groups: the one whose scores rank highest, or with covariates or strata are fitted highest."]
    lower_in: [text, "The group at the other end."]
    effect:
      - number
      - The difference of those two groups' mean scores, the slope on an outcome, the natural log of
        the hazard ratio for each unit of score, or without a variable the mean score. Covariates,
        strata and pairing are taken out. For the score `enrichment`, 1 is a doubling.
    p_value: [number, "By permuting the subjects. It is two-sided, but without a variable only enrichment counts."]
    fdr: [number, "The least false discovery rate at which the class is a finding."]
    p_family: [number, "`p_value` adjusted for the family-wise error rate."]
    mean_NAME: [number, "The mean score of the subjects in the group NAME."]
    n_NAME: [integer, "How many of its subjects have a score for the class."]
    mean: [number, "Without groups: the subjects' mean score."]
    n: [integer, "Without groups: how many subjects have a score."]
    adjusted_effect:
      - number
      - "`effect`, also adjusted for the abundance of the class's labels, for density and for its
        parts. This and the next two are null with too few subjects."
    adjusted_p: [number, "Its p-value."]
    adjusted_fdr: [number, "Its false discovery rate. A finding survives if this passes too, and the effect keeps its direction."]
    tracks:
      - text
      - Which of `abundance`, `density` and `parts` accounts for a finding that does not survive.
        Null for other classes, and where none does.
    separated:
      - boolean
      - One of those three all but separates the groups, or predicts the variable, so that adjusting
        can neither find nor clear anything. `adjusted_fdr` is then 1.

Sample counts:
  about: >-
    A study's `sample_counts.parquet` and `study.sample_counts` have a row for each sample and each
    class that any sample has.
  shares: {Census: [motif, size, count]}
  columns:
    sample: [text, "The sample's name."]
    expected: [number, "The mean count when that sample's labels are shuffled."]
    enrichment: [number, "log2((`count` + 1) / (`expected` + 1)) of the whole sample, even if too little is expected for a score."]

Samples:
  about: A study's `samples.parquet` and `study.samples` have a row for each sample.
  shares: {Sample counts: [sample]}
  columns:
    group: [text, "Its group, if the study has groups."]
    subject: [text, "Its subject, or the sample's own name where no subjects were given."]
    outcome: [number, "With `outcome`: its value."]
    time: [number, "With `survival`: the time to the event or to censoring."]
    event: [number, "With `survival`: 1 for an event, 0 for censoring."]
    stratum: [text, "With `strata`: its stratum."]
    covariate_NAME: [number, "The covariate NAME. It is text if it was taken as categories."]
