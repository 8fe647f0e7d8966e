"""Every rule's script. The rule's param `job` names the function that does the work."""

import sys
from pathlib import Path

# A conda environment holds our dependencies, but not us.
_LIBRARY = Path(__file__).resolve().parents[2] / "src"
if (_LIBRARY / "motiflow").is_dir():
    sys.path.insert(0, str(_LIBRARY))

from motiflow.pipeline.launch.job import collect_rarely, run  # noqa: E402

collect_rarely()
run(snakemake)
