# The dependencies in pyproject.toml. The scripts find motiflow beside the workflow.
channels:
  - conda-forge
dependencies:
  - python=3.14
  - defusedxml>=0.7
  - jinja2>=3.1
  - joblib>=1.6
  - jsonschema>=4.26
  - matplotlib-base>=3.11
  - networkx>=3.7
  - numba>=0.65.1
  - numpy>=2.4.6
  - openpyxl>=3.1
  - pandas>=3.0.6
  - psutil>=7.2.2
  - pyarrow>=24
  - pyyaml>=6.0.3
  - scipy>=1.18.1
  - tqdm>=4.70.1
  - c-compiler # these two build pynauty
  - make
  - pip
  - pip: # where conda-forge has no recent build for this Python
      - pynauty>=2.8.8.1
      - python-calamine>=0.12
      - snakemake[reports]>=9.27.2,<10
