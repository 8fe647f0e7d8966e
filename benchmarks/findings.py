"""How often `finding` is wrong on controls, and how often it finds planted motifs, at size 3."""

import itertools
import logging
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from benchmarks.harness import argument_parser, load, report
from motiflow import Network, Pattern, find_motifs
from motiflow.graph.network import build_network, with_links
from motiflow.nulls.randomize import replicate, shuffle
from motiflow.nulls.settings import NullModel

SIZE, LEVEL = 3, 0.05
NETWORKS = {
    "celegans": {"directed": True, "labels": True},
    "ecoli_transcription": {"directed": True, "edge_label": "label"},
    "yeast": {"labels": True},
    "polblogs": {"directed": True, "labels": True},
}
CONTROL_SEED = 10**6  # apart from the seeds of the tests
PLANTED_CLASSES = 10
TRIANGLE = ((0, 1), (0, 2), (1, 2))


def motifs_of(network: Network, seed: int) -> pd.DataFrame:
    return find_motifs(network, SIZE, seed=seed, progress=False).motifs


def meaningless_labels(network: Network, number: int) -> Network:
    """A control was not read from a table, so its shuffles move unlinked vertices. So must this."""
    network = replace(network, reading={})
    return with_links(network, shuffle(network, NullModel(seed=CONTROL_SEED), number))


def rewired(network: Network, number: int) -> Network:
    null_model = NullModel(seed=CONTROL_SEED, swaps_per_edge=50)
    return with_links(network, replicate(network, null_model, number)[0])


CONTROLS = {"labels": (meaningless_labels, "fdr"), "wiring": (rewired, "shuffle_fdr")}


def controls(network: Network, kind: str, count: int) -> dict[str, Any]:
    """Every `motif` of a control is false. The test that it is meant to fool is shown beside."""
    draw, fooled = CONTROLS[kind]
    tables = [motifs_of(draw(network, number), number) for number in range(count)]
    return {
        "controls": count,
        "median passing one test": np.median([(t[fooled] <= LEVEL).sum() for t in tables]),
        "with any motif": sum((t["finding"] == "motif").any() for t in tables),
    }


def report_controls(arguments: Namespace, count: int) -> None:
    rows = []
    for name in arguments.networks:
        network = load(arguments.data, name, **NETWORKS[name])
        for kind in arguments.kinds:
            case = {"network": name, "control": kind}
            rows.append(case | controls(network, kind, count))
    report(rows, arguments.out, "findings_controls")


def planted(network: Network, copies: int, seed: int) -> tuple[Network, set[str]]:
    """Add `copies` triangles for each of some triples of the ten commonest labels."""
    rng, labels = np.random.default_rng(seed), network.vertices()["label"]
    triples = list(itertools.combinations(labels.value_counts().index[:10], 3))
    edges = set(zip(network.arcs.sources, network.arcs.targets, strict=True))
    ids = set()
    for place in rng.choice(len(triples), PLANTED_CLASSES, replace=False):
        ids.add(Pattern(triples[place], TRIANGLE, directed=False).id)
        corners = [rng.choice(np.flatnonzero(labels == label), copies) for label in triples[place]]
        for triangle in zip(*corners, strict=True):
            edges |= set(itertools.combinations(sorted(triangle), 2))
    ends = np.array(sorted(edges)).T
    return build_network(network.ids, *ends, directed=False, labels=labels.tolist()), ids


def power(bases: list[Network], copies: int) -> dict[str, float]:
    """The share of planted classes that each rule finds, and of its findings that were not."""
    rows = []
    for seed, base in enumerate(bases):
        network, ids = planted(base, copies, seed)
        table = motifs_of(network, seed)
        rules = {
            "finding": table["finding"] == "motif",
            "p_family": table["p_family"] <= LEVEL,
            "q_value": table["q_value"] <= LEVEL,
        }
        is_planted, row = table["motif"].isin(ids), {}
        for name, passed in rules.items():
            row[f"{name}: power"] = (passed & is_planted).sum() / len(ids)
            row[f"{name}: FDR"] = (passed & ~is_planted).sum() / max(passed.sum(), 1)
        rows.append(row)
    return pd.DataFrame(rows).mean().to_dict()


def patchy(seed: int, blocks: bool) -> Network:
    """Near points are linked, and each quarter of the plane favours one label. That is all."""
    rng = np.random.default_rng(seed)
    points = rng.random((1000, 2))
    quarter = (points > 0.5) @ [1, 2]
    codes = np.where(rng.random(len(points)) < 0.6, quarter, rng.integers(4, size=len(points)))
    return build_network(
        list(map(str, range(len(points)))),
        *KDTree(points).query_pairs(0.045, output_type="ndarray").T,
        directed=False,
        labels=[f"L{code}" for code in codes],
        blocks=list(map(str, quarter)) if blocks else None,
    )


def with_any_motif(networks: Iterator[Network]) -> int:
    tables = (motifs_of(network, seed) for seed, network in enumerate(networks))
    return sum((table["finding"] == "motif").any() for table in tables)


def report_power(data: Path, count: int, out: Path) -> None:
    yeast = load(data, "yeast", labels=True)
    real = [meaningless_labels(yeast, number) for number in range(count)]
    wirings = {"rewired": list(map(rewired, real, range(count), strict=True)), "real": real}
    rows = [
        {"wiring": name, "copies": copies, **power(bases, copies)}
        for name, bases in wirings.items()
        for copies in (20, 40, 80)
    ]
    print(f"Means over {count} networks, each with {PLANTED_CLASSES} planted classes:")
    report(rows, out, "findings_power")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=["controls", "power", "clusters"])
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    parser.add_argument("--kinds", nargs="+", choices=CONTROLS, default=list(CONTROLS))
    parser.add_argument("--controls", type=int, default=100, help="how many of each kind")
    arguments = parser.parse_args()
    logging.getLogger("motiflow").setLevel(logging.ERROR)
    count, few = (2, 1) if arguments.quick else (arguments.controls, 20)
    if arguments.only in (None, "controls"):
        report_controls(arguments, count)
    if arguments.only in (None, "power"):
        report_power(arguments.data, few, arguments.out)
    if arguments.only in (None, "clusters"):
        rows = [
            {
                "blocks": blocks,
                f"of {count} with any motif": with_any_motif(
                    patchy(seed, blocks) for seed in range(count)
                ),
            }
            for blocks in (False, True)
        ]
        report(rows, arguments.out, "findings_clusters")


if __name__ == "__main__":
    main()
