"""How often the test of intensity has a finding, on Varshney's worm with made-up weights.

`--data` is the folder that holds varshney_chem.tsv and neurons.tsv.

In the first three rows every finding is false. The number of controls and the bound were fixed
beforehand: at a rate of 5%, 200 controls give over 17 once in a hundred times.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.harness import argument_parser, report
from motiflow import find_motifs, read_network
from motiflow.arrays import Floats
from motiflow.graph.network import Network, arc_numbers
from motiflow.nulls.settings import NullModel
from motiflow.statistics.intensity import COLUMNS, with_intensity

CONTROLS, BOUND = 200, 17


def shuffled(network: Network, rng: np.random.Generator) -> Floats:
    return rng.permutation(network.weights)


def by_labels(network: Network, rng: np.random.Generator) -> Floats:
    """Each pair of labels has its own scale, which would fool a shuffle over all edges."""
    scales = rng.lognormal(size=(len(network.label_names),) * 2)
    ends = network.label_codes[network.arcs.sources], network.label_codes[network.arcs.targets]
    return shuffled(network, rng) * scales[ends]


def alike_both_ways(network: Network, rng: np.random.Generator) -> Floats:
    """The arcs of a mutual pair have one weight, which would fool a shuffle of single arcs."""
    back = arc_numbers(network, network.arcs.targets, network.arcs.sources)
    return shuffled(network, rng)[np.maximum(back, np.arange(network.edge_count))]


def by_degree(network: Network, rng: np.random.Generator) -> Floats:
    """Edges into hubs are stronger. The test does not allow for that."""
    return shuffled(network, rng) * np.sqrt(np.diff(network.links.offsets))[network.arcs.targets]


def main() -> None:
    arguments = argument_parser(__doc__).parse_args()
    files = (arguments.data / name for name in ("varshney_chem.tsv", "neurons.tsv"))
    worm = read_network(*files, directed=True, vertex_label="label", weight="synapses")
    found = find_motifs(worm, 3, replicates=20, progress=False)._findings
    bare = {name: getattr(found, name).drop_columns(list(COLUMNS)) for name in ("motifs", "shapes")}
    rows = []
    for weights in (shuffled, by_labels, alike_both_ways, by_degree):
        tested = []
        for seed in range(3 if arguments.quick else CONTROLS):
            control = replace(worm, weights=weights(worm, np.random.default_rng(seed)))
            tested.append(with_intensity(found._replace(**bare), control, NullModel(seed=seed)))
        for table in bare:
            frames = [getattr(each, table).select(COLUMNS).to_pandas() for each in tested]
            with_finding = sum((frame["intensity_fdr"] <= 0.05).any() for frame in frames)
            share = (pd.concat(frames)["intensity_p"].dropna() <= 0.05).mean()
            row = {"weights": weights.__name__, "table": table, "controls": len(frames)}
            bound = None if weights is by_degree else BOUND
            rows.append(row | {"with a finding": with_finding, "bound": bound, "p <= 0.05": share})
    report(rows, arguments.out, "intensity")


if __name__ == "__main__":
    main()
