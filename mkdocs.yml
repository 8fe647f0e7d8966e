site_name: motiflow
site_description: Labelled network motifs, from your files to a finding
strict: true
use_directory_urls: false  # the pages then open from a folder, without a server
hooks: [docs/tools/layout.py]
exclude_docs: tools/
not_in_nav: /resources/
watch: [README.md, config]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: mkdocs

nav:
  - Home: README.md
  - Contents: docs/index.md
  - Tutorials:
      - A connectome: docs/tutorials/connectome.md
      - A gene network: docs/tutorials/gene-network.md
      - A study of tissues: docs/tutorials/tissues.md
  - Guides:
      - Reading files: docs/inputs.md
      - Labels and loops: docs/labels.md
      - Weights: docs/weights.md
      - Choosing a null model: docs/null-models.md
      - Reading the statistics: docs/statistics.md
      - The report: docs/report.md
      - Queries: docs/queries.md
      - Roles and niches: docs/roles.md
      - Comparing samples: docs/studies.md
      - Counting alone: docs/census.md
      - Searching for patterns: docs/search.md
      - Uncertain edges: docs/pack.md
      - Large tree motifs: docs/trees.md
      - The workflow: docs/workflow.md
      - Clusters: docs/clusters.md
      - Coming from FANMOD: docs/migrating.md
  - Reference:
      - Glossary: docs/glossary.md
      - Python: docs/python.md
      - Commands: docs/commands.md
      - Config: config/README.md
      - Columns: docs/columns.md
      - Output files: docs/outputs.md
  - Methods and evidence:
      - Methods: docs/methods.md
      - Evidence: docs/evidence.md
      - Benchmarks: docs/benchmarks.md
      - The papers' experiments: docs/paper.md
      - Architecture: docs/architecture.md
