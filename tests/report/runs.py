"""Results folders for the report's tests, made by the workflow's own stages."""

import numpy as np

from motiflow import Pattern
from motiflow.nulls.settings import NullModel
from motiflow.pipeline.stages.census import count_size
from motiflow.pipeline.stages.statistics import aggregate, count_replicates
from motiflow.stored.artifacts import read_artifact
from motiflow.stored.network import save_network
from support import ROOT, make_network

FORMAT_1 = ROOT / "tests" / "released" / "format-1"
FORMAT_2 = FORMAT_1.with_name("format-2")
PLANTED = Pattern.from_id("tf,kinase,target:0>1,0>2,1>2").id


def run_stages(folder, network, sizes=(3, 4), sample=None, **null_settings):
    null_model = NullModel(**{"replicates": 19, "parts_test": False} | null_settings)
    save_network(network, folder / "network")
    counts = [folder / "counts" / f"size-{size}.parquet" for size in sizes]
    for size, path in zip(sizes, counts, strict=True):
        count_size(folder / "network", size, path, sample=sample)
    batch = folder / "replicates" / "all.parquet"
    count_replicates(folder / "network", counts, null_model, 0, null_model.replicates, batch)
    aggregate(folder, counts, [batch], null_model)
    return folder


def motif_rows(folder):
    return read_artifact(folder / "motifs.parquet", "motifs")[0].to_pylist()


def saved(page, button):
    """The name and text of the file that a button saves. Firefox's driver reports no downloads."""
    return page.locator(button).first.evaluate(
        """async (button) => {
            let blob, name;
            URL.createObjectURL = (given) => ((blob = given), "");
            HTMLAnchorElement.prototype.click = function () { name = this.download; };
            button.click();
            return [name, await blob.text()];
        }"""
    )


def planted_network(seed=1):
    """Sparse and random, with many feed-forward loops from `tf` through `kinase` to `target`."""
    rng = np.random.default_rng(seed)
    labels = {v: ["tf", "kinase", "target"][v % 3] for v in range(150)}
    edges = {(u, v) for u, v in rng.integers(150, size=(200, 2)).tolist() if u != v}
    for v in range(0, 120, 3):
        edges |= {(v, v + 1), (v, v + 2), (v + 1, v + 2)}
    return make_network(sorted(edges), labels, directed=True)
