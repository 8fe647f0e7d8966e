"""G-Tries and Colored g-tries: their networks, their census times, and a gallery of motifs."""

import threading
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas

from motiflow.api.motifs import find_motifs
from motiflow.counting.census import census_table, count_classes
from motiflow.counting.counter import Seed
from motiflow.graph.links import Links
from motiflow.graph.network import Network, build_network
from motiflow.graph.pattern import Pattern
from motiflow.matching.gtrie import GTrie
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES, NullModel
from motiflow.paper.experiments.stage import Row, Rows, timed
from motiflow.paper.inputs.plan import Settings
from motiflow.paper.inputs.views import coloured, undirected, without_vertex_labels
from motiflow.pipeline.stages import census as counting
from motiflow.pipeline.stages import statistics as significance
from motiflow.statistics.recounts import Recounts
from motiflow.statistics.replicates import Census, Counter, census_counter, count_random_networks

_SWAPS_PER_EDGE = 3  # of G-Tries
PAPER_REPLICATES = 100
_COLUMNS = ["motif", "count", "null_mean", "null_sd", "z_score", "p_value", "p_under"]
_SHOWN = 2
_LEVEL = 0.05


class CensusTimes(NamedTuple):
    motifs: list[str]
    original: float
    census_per_replicate: float
    per_replicate: float  # to draw it as well

    def row(self) -> Row:
        return {
            "classes": len(self.motifs),
            "original_seconds": self.original,
            "replicate_seconds": self.census_per_replicate,
        }


def plain_censuses(networks: Mapping[str, Network], settings: Settings) -> Rows:
    warm_up()
    null_model = NullModel("degree", settings["replicates"], _SWAPS_PER_EDGE, settings["seed"])
    for name, given in networks.items():
        network = undirected(without_vertex_labels(given))
        for size in settings["networks"][name]:
            times = time_censuses(network, size, null_model)
            patterns = [Pattern.from_id(motif) for motif in times.motifs]
            trie, seconds = timed(GTrie, network.alphabet, patterns)
            built = {"compression": 100 * trie.compression_ratio, "trie_seconds": seconds}
            yield {"network": name, "size": size} | times.row() | built


def coloured_censuses(networks: Mapping[str, Network], settings: Settings) -> Rows:
    warm_up()
    null_model = NullModel("labelled_degree", settings["replicates"], seed=settings["seed"])
    for name, network in networks.items():
        for size in settings["networks"][name]:
            times = time_censuses(coloured(network), size, null_model)
            total = times.original + PAPER_REPLICATES * times.census_per_replicate
            yield {"network": name, "size": size} | times.row() | {"total_seconds": total}


def time_censuses(
    network: Network, size: int, null_model: NullModel, bag: Sequence[str] = ()
) -> CensusTimes:
    """The time of the original includes naming its classes, which no replicate has to do."""
    alphabet = network.alphabet
    (classes, counts), counting_seconds = timed(count_classes, network, size, bag=bag)
    table, naming_seconds = timed(census_table, classes, counts, alphabet)
    new_counter = census_counter(alphabet, [Census(classes, counts)], bag)
    census_seconds: list[float] = []

    def new_timed_counter(threads: int, stop: threading.Event) -> Counter:
        counter = new_counter(threads, stop)

        def count(links: Links, seed: Seed, sizes: Sequence[int]) -> Recounts:
            recounts, seconds = timed(counter, links, seed, sizes)
            census_seconds.append(seconds)
            return recounts

        return count

    numbers = range(null_model.replicates)
    replicates = count_random_networks(
        Draws(network, replace(null_model, parts_test=False), [size]),
        [REPLICATES],
        numbers,
        new_timed_counter,
    )
    _, seconds = timed(deque, replicates, maxlen=0)
    motifs, original = table["motif"].to_pylist(), counting_seconds + naming_seconds
    return CensusTimes(motifs, original, fmean(census_seconds), seconds / len(numbers))


def warm_up() -> None:
    """Load the kernels and what names the classes, so that no timing includes that."""
    counting.compile_kernels()
    significance.compile_kernels()
    # Runs compile the formulas for size 5 only when they first need them.
    clique = build_network(list("abcde"), *np.triu_indices(5, 1), directed=False)
    count_classes(clique, 5, engine="formula")
    time_censuses(build_network(["a", "b"], [0], [1], directed=False), 2, NullModel(replicates=1))


def gallery(networks: Mapping[str, Network], settings: Settings) -> Rows:
    for name, network in networks.items():
        result = find_motifs(
            coloured(network),
            settings["networks"][name],
            model="labelled_degree",
            replicates=settings["replicates"],
            seed=settings["seed"],
            label_test=False,
            parts_test=False,
            progress=False,
        )
        for verdict, chosen in _examples(result.motifs.dropna(subset="z_score")).items():
            for _, row in chosen.iterrows():
                yield {"network": name, "verdict": verdict} | {key: row[key] for key in _COLUMNS}


def _examples(motifs: pandas.DataFrame) -> dict[str, pandas.DataFrame]:
    over, under = motifs["p_value"] <= _LEVEL, motifs["p_under"] <= _LEVEL
    neither = motifs[~over & ~under]
    return {
        "over-represented": motifs[over].nlargest(_SHOWN, "z_score"),
        "as expected": neither.sort_values("z_score", key=abs, kind="stable").head(1),
        "under-represented": motifs[under].nsmallest(_SHOWN, "z_score"),
    }


def census_networks(networks: Mapping[str, Network], settings: Settings) -> Rows:
    for name, network in networks.items():
        edges = undirected(network).edge_count
        yield {
            "network": name,
            "vertices": network.vertex_count,
            "edges": edges,
            "edges_per_vertex": edges / network.vertex_count,
        }


def connected_graphs(networks: Mapping[str, Network], settings: Settings) -> Rows:
    """Every connected graph is a smaller one with a vertex added, and a census tells them apart."""
    graphs = np.array([[[False, True], [True, False]]])
    for size in range(3, settings["largest_size"] + 1):
        classes, _ = count_classes(_every_extension(graphs), size)
        graphs = classes.shapes[classes.shape] != 0
        yield {"size": size, "classes": len(graphs)}


def _every_extension(graphs: np.ndarray) -> Network:
    """One network, with a component for each graph and each way to attach a new vertex to it."""
    old = graphs.shape[1]
    attachments = np.arange(1, 2**old)[:, None] >> np.arange(old) & 1
    grown = np.zeros((len(graphs), len(attachments), old + 1, old + 1), bool)
    grown[:, :, :old, :old] = np.triu(graphs)[:, None]
    grown[:, :, :old, old] = attachments
    component, sources, targets = np.nonzero(grown.reshape(-1, old + 1, old + 1))
    ids = list(map(str, range(len(graphs) * len(attachments) * (old + 1))))
    first = component * (old + 1)
    return build_network(ids, first + sources, first + targets, directed=False)
