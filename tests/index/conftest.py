import pytest

from motiflow.nulls.settings import NullModel
from motiflow.pipeline.stages.census import count_size
from motiflow.pipeline.stages.statistics import aggregate, count_replicates
from motiflow.stored.indexing import build_index
from motiflow.stored.network import save_network
from support import random_network


@pytest.fixture(scope="session")
def indexed(tmp_path_factory):
    """Make the results of a network as the workflow does, and return their folder."""

    def make(network, sizes, sample=None, **settings):
        folder, null_model = tmp_path_factory.mktemp("run"), NullModel(**settings)
        save_network(network, folder / "network")
        counts = [folder / "counts" / f"size-{size}.parquet" for size in sizes]
        for size, path in zip(sizes, counts, strict=True):
            count_size(folder / "network", size, path, sample=sample, seed=null_model.seed)
        batch = folder / "replicates" / "all.parquet"
        count_replicates(folder / "network", counts, null_model, 0, null_model.replicates, batch)
        aggregate(folder, counts, [batch], null_model)
        build_index(folder)
        return folder

    return make


@pytest.fixture(scope="session")
def network():
    return random_network(3, vertices=16, density=0.16, directed=True, labels=3, edge_labels=2)


@pytest.fixture(scope="session")
def folder(indexed, network):
    """Shared by many tests: copy it before changing it."""
    return indexed(network, (2, 3, 4), replicates=19, absent_classes=True, fdr=0.7)
