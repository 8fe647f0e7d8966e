"""How many swaps for each edge make a replicate forget the network that it started from."""

import numpy as np

from benchmarks.harness import argument_parser, load, report
from motiflow.counting.counter import ClassCounter
from motiflow.graph.network import Network
from motiflow.nulls.models import Mixing, Rewiring, mean_mixing
from motiflow.nulls.randomize import replicate
from motiflow.nulls.settings import SWAPPING_MODELS, NullModel

SWAPS = (1, 2, 5, 10, 20)
MANY_SWAPS = 50
NETWORKS = {
    "dolphins": {},
    "ecoli_transcription": {"directed": True, "edge_label": "label"},
    "celegans": {"directed": True, "labels": True},
    "power": {},
    "yeast": {"labels": True},
    "openflights": {"labels": True},
    "polblogs": {"directed": True, "labels": True},
    "hprd": {"labels": True},
    "internet_as": {"labels": True},
    "dblp_cite": {"directed": True},
}


def draw(network: Network, null_model: NullModel) -> tuple[list[Mixing], np.ndarray]:
    """The mixing of each replicate, and its number of triangles, which is slow to settle."""
    counter, mixings, triangles = ClassCounter(network.alphabet, 3), [], []
    for number in range(null_model.replicates):
        links, mixing = replicate(network, null_model, number)
        counts = counter.count(links._replace(labels=np.zeros_like(links.labels))).values
        classes = counter.classes()
        closed = np.count_nonzero(classes.shapes, axis=(1, 2)) == 6
        mixings.append(mixing)
        triangles.append(counts[closed[classes.shape]].sum())
    return mixings, np.array(triangles)


def measure(name: str, network: Network, model: str, replicates: int) -> tuple[dict, dict]:
    """Rows for the share of edges that remain, and for the bias of the triangle count."""
    settled, reference = draw(network, NullModel(model, replicates, MANY_SWAPS, seed=0))
    remaining, bias = {"network": name}, {"network": name}
    remaining["accepted %"] = 100 * mean_mixing(settled).accepted
    warned = []
    for swaps in SWAPS:
        null_model = NullModel(model, replicates, swaps, seed=swaps)
        mixings, triangles = draw(network, null_model)
        remaining[f"{swaps} swaps"] = 100 * mean_mixing(mixings).remaining
        bias[f"{swaps} swaps"] = round((triangles.mean() - reference.mean()) / reference.std(), 1)
        warned += [str(swaps)] if Rewiring(network, null_model).warnings(mixings) else []
    remaining[f"{MANY_SWAPS} swaps"] = 100 * mean_mixing(settled).remaining
    return remaining | {"warns at": ", ".join(warned)}, bias


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--model", choices=SWAPPING_MODELS, default="label_pairs")
    arguments = parser.parse_args()
    names, replicates = (list(NETWORKS)[:3], 10) if arguments.quick else (NETWORKS, 50)
    rows = [
        measure(name, load(arguments.data, name, **NETWORKS[name]), arguments.model, replicates)
        for name in names
    ]
    print(f"Original edges that remain (%), mean of {replicates} replicates:")
    report([remaining for remaining, _ in rows], arguments.out, "mixing_edges")
    print(
        f"Mean triangles less that at {MANY_SWAPS} swaps, in standard deviations "
        f"(standard error {(2 / replicates) ** 0.5:.1f}):"
    )
    report([bias for _, bias in rows], arguments.out, "mixing_triangles")


if __name__ == "__main__":
    main()
