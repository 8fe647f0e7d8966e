import itertools

import pytest

from motiflow.pipeline.stages.census import count_size
from motiflow.pipeline.stages.statistics import aggregate, count_replicates
from motiflow.stored.network import save_network


@pytest.fixture
def run(tmp_path):
    """Run the stages on a network as the workflow does, and return its new folder."""
    numbers = itertools.count()

    def run_stages(network, null_model, sizes=(3,), batches=None, threads=1, sample=None):
        folder = tmp_path / f"run-{next(numbers)}"
        save_network(network, folder / "network")
        counts = [folder / "counts" / f"size-{size}.parquet" for size in sizes]
        for size, path in zip(sizes, counts, strict=True):
            count_size(folder / "network", size, path, threads=threads, sample=sample)
        paths = []
        for first, stop in batches or [(0, null_model.replicates)]:
            paths.append(folder / "replicates" / f"{first}-{stop}.parquet")
            count_replicates(
                folder / "network", counts, null_model, first, stop, paths[-1], threads
            )
        aggregate(folder, counts, paths, null_model)
        return folder

    return run_stages
