"""How often the parts test and the distance model are wrong, and what the parts test finds.

Each control is made by a rule that has nothing to do with the chain, and is then given to
`find_motifs`. The numbers and the bound below were fixed before any result.
"""

import itertools
import logging
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
import pandas as pd
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import cdist

from benchmarks.harness import argument_parser, report
from motiflow import Network, Pattern, find_motifs, read_network

CONTROLS, PLANTED, LEVEL = 100, 50, 0.05
REPLICATES = 39  # few, for the time; with 39 a rate of exactly 5% can be reached
# At a true rate of 5%, more than this many of 100 come by chance less than 3 times in 100.
# Smooth fields have no bound: a field is more than its pairs, and their rows show how much more.
MOST_WITH_A_FINDING = 9

CELLS, CELL_TYPES, SWEEPS, RADIUS = 800, 5, 100, 1.4  # a cell has an area of 1
FIELD_WIDTHS = (1.5, 3, 6)
TRIPLE_STRENGTHS = (0.3, 0.6)  # the log odds that a planted triangle adds
VERTICES, RANDOM_LINKS, TRIANGLES = 250, 350, 80
SQUARES, SPARSE_VERTICES = (10, 20), 750  # among fewer, the squares' links make many more by chance
POINTS, REACH = 400, 1.0
NAMES = np.array(list("ABCDE"))
TRIPLE = Pattern("ABC", [(0, 1), (0, 2), (1, 2)], directed=False).id
SQUARE = Pattern("ABAB", [(0, 1), (1, 2), (2, 3), (3, 0)], directed=False).id

Random = np.random.Generator


def scattered(random: Random, count: int) -> np.ndarray:
    return random.uniform(0, np.sqrt(count), (count, 2))


def tissue(points: np.ndarray, labels: np.ndarray, **linking: Any) -> Network:
    cells = pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "label": NAMES[labels]})
    return read_network(cells, coordinates=["x", "y"], vertex_label="label", **linking)


def potts(random: Random, pairs: np.ndarray, triangles: np.ndarray, strength: float) -> np.ndarray:
    """Labels whose log odds add up over linked pairs, and over triangles of A, B and C."""
    pulls = random.normal(0, 0.1, (CELL_TYPES, CELL_TYPES))
    pulls = pulls + pulls.T + 0.3 * np.eye(CELL_TYPES)
    # Without this, the label that the others like best would take over.
    pulls = pulls - pulls.mean(axis=0) - pulls.mean(axis=1)[:, None]
    ends = np.concatenate([pairs, pairs[:, ::-1]])
    corners = np.concatenate([np.roll(triangles, turn, axis=1) for turn in range(3)])
    labels = random.integers(CELL_TYPES, size=CELLS)
    noise = random.gumbel(size=(SWEEPS, CELLS, CELL_TYPES))
    _gibbs(labels, *_by_first(ends), *_by_first(corners), pulls, strength, noise)
    return labels


def _by_first(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    rows = rows[np.argsort(rows[:, 0])].astype(np.int64)
    return np.searchsorted(rows[:, 0], np.arange(CELLS + 1)), rows


@numba.njit
def _gibbs(
    labels: np.ndarray,
    end_offsets: np.ndarray,
    ends: np.ndarray,
    corner_offsets: np.ndarray,
    corners: np.ndarray,
    pulls: np.ndarray,
    strength: float,
    noise: np.ndarray,
) -> None:
    for sweep in noise:
        for cell, odds in enumerate(sweep):
            for end in range(end_offsets[cell], end_offsets[cell + 1]):
                odds += pulls[labels[ends[end, 1]]]
            for corner in range(corner_offsets[cell], corner_offsets[cell + 1]):
                first, second = labels[corners[corner, 1]], labels[corners[corner, 2]]
                if first != second and max(first, second) < 3:
                    odds[3 - first - second] += strength
            labels[cell] = np.argmax(odds)


def pairs_on_a_mosaic(random: Random, strength: float = 0) -> Network:
    points = scattered(random, CELLS)
    triangles = Delaunay(points).simplices
    sides = np.concatenate([np.roll(triangles, turn, axis=1)[:, :2] for turn in range(3)])
    pairs = np.unique(np.sort(sides), axis=0)
    return tissue(points, potts(random, pairs, triangles, strength), delaunay=True)


def pairs_within_a_radius(random: Random) -> Network:
    points = scattered(random, CELLS)
    pairs = KDTree(points).query_pairs(RADIUS, output_type="ndarray")
    return tissue(points, potts(random, pairs, np.zeros((0, 3), int), 0), radius=RADIUS)


def smooth_field(random: Random, width: float) -> Network:
    """Each type's log odds are noise, blurred over `width` cells and scaled to a spread of 1.5."""
    points = scattered(random, CELLS)
    blur = np.exp(-cdist(points, points, "sqeuclidean") / (2 * width**2))
    fields = blur @ random.normal(size=(CELLS, CELL_TYPES))
    odds = 1.5 * (fields - fields.mean(axis=0)) / fields.std(axis=0)
    return tissue(points, np.argmax(odds + random.gumbel(size=odds.shape), axis=1), delaunay=True)


def triads(random: Random, directed: bool, squares: int = 0, vertices: int = VERTICES) -> Network:
    """Random links, and triangles (or feed-forward loops) of A, B and C. Squares go A, B, A, B."""
    labels = np.arange(vertices) % 3
    having = [np.flatnonzero(labels == label) for label in range(3)]
    edges = list(random.integers(vertices, size=(RANDOM_LINKS, 2)))
    for _ in range(TRIANGLES):
        edges += itertools.combinations([random.choice(each) for each in having], 2)
    for _ in range(squares):
        edges += itertools.product(*(random.choice(each, 2, replace=False) for each in having[:2]))
    nodes = pd.DataFrame({"id": range(vertices), "label": NAMES[labels]})
    table = pd.DataFrame(np.array(edges), columns=["source", "target"])
    return read_network(table, nodes, directed=directed)


def wired_by_distance(random: Random) -> Network:
    """The chance of a link falls with its length. Labels lie in stripes, and have no effect."""
    points = scattered(random, POINTS)
    is_linked = random.random((POINTS, POINTS)) < np.exp(-cdist(points, points) / REACH)
    edges = pd.DataFrame(np.argwhere(np.triu(is_linked, 1)), columns=["source", "target"])
    labels = NAMES[(3 * points[:, 0] / np.sqrt(POINTS)).astype(int)]
    nodes = pd.DataFrame({"id": range(POINTS), "x": points[:, 0], "y": points[:, 1]})
    return read_network(
        edges,
        nodes.assign(label=labels),
        directed=False,
        coordinates=["x", "y"],
        vertex_label="label",
    )


Maker = Callable[[Random], Network]
NOTHING_BEYOND: dict[str, tuple[Maker, list[int]]] = {
    "pairs, Delaunay": (pairs_on_a_mosaic, [3, 4]),
    "pairs, radius": (pairs_within_a_radius, [3]),
    "triads, undirected": (partial(triads, directed=False), [4]),
    "triads, directed": (partial(triads, directed=True), [4]),
    **{f"field, width {w}": (partial(smooth_field, width=w), [3]) for w in FIELD_WIDTHS},
}
SOMETHING_BEYOND: dict[str, tuple[Maker, int, str]] = {
    **{
        f"triple, strength {each}": (partial(pairs_on_a_mosaic, strength=each), 3, TRIPLE)
        for each in TRIPLE_STRENGTHS
    },
    **{
        f"{each} squares": (
            partial(triads, directed=False, squares=each, vertices=SPARSE_VERTICES),
            4,
            SQUARE,
        )
        for each in SQUARES
    },
}


def tables(make: Maker, sizes: Any, count: int, **settings: Any) -> list[pd.DataFrame]:
    networks = (make(np.random.default_rng(number)) for number in range(count))
    return [
        find_motifs(
            network, sizes, replicates=REPLICATES, seed=number, progress=False, **settings
        ).motifs
        for number, network in enumerate(networks)
    ]


def is_beyond(table: pd.DataFrame) -> pd.Series:
    return table["beyond_parts"].astype("boolean").fillna(False)


def false_findings(name: str, count: int) -> list[dict[str, Any]]:
    """Any class that passes the parts test counts against it, whatever its `finding`."""
    make, sizes = NOTHING_BEYOND[name]
    found, rows = tables(make, sizes, count), []
    for size in sizes:
        each = [table[table["size"] == size] for table in found]
        rows.append(
            {
                "control": name,
                "size": size,
                "median motifs without": np.median([(t["finding"] == "motif").sum() for t in each]),
                "with a finding": sum(is_beyond(t).any() for t in each),
                "most findings": max(is_beyond(t).sum() for t in each),
                "cannot tell": sum(t["beyond_parts"].isna().all() for t in each),
            }
        )
    return rows


def false_under_distance(count: int) -> dict[str, Any]:
    """Any class that beats the model's replicates counts against it, without the label test."""
    held, free = (
        [(t["fdr"] <= LEVEL).sum() for t in tables(wired_by_distance, 3, count, **settings)]
        for settings in ({"label_test": False}, {"label_test": False, "model": "label_pairs"})
    )
    return {
        "control": "distance",
        "size": 3,
        "median motifs without": np.median(free),
        "with a finding": np.count_nonzero(held),
        "most findings": max(held),
    }


def power(name: str, count: int) -> dict[str, Any]:
    make, size, motif = SOMETHING_BEYOND[name]
    found = [table.set_index("motif") for table in tables(make, size, count)]
    planted = pd.concat([table[table.index == motif] for table in found])
    return {
        "planted": name,
        "median count": planted["count"].median(),
        "median parts_mean": planted["parts_mean"].median(),
        "is a motif": (planted["finding"] == "motif").sum(),
        "is beyond its parts": is_beyond(planted).sum(),
        "median other motifs": np.median(
            [(t["finding"][t.index != motif] == "motif").sum() for t in found]
        ),
        "median others beyond": np.median([is_beyond(t[t.index != motif]).sum() for t in found]),
    }


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=["controls", "power"])
    arguments = parser.parse_args()
    logging.getLogger("motiflow").setLevel(logging.ERROR)
    controls, planted = (1, 1) if arguments.quick else (CONTROLS, PLANTED)
    rows = []
    if arguments.only != "power":
        rows = [row for name in NOTHING_BEYOND for row in false_findings(name, controls)]
        rows.append(false_under_distance(controls))
        print(f"Of {controls} controls each:")
        report(rows, arguments.out, "explained_controls")
    if arguments.only != "controls":
        print(f"Of {planted} networks each:")
        report([power(n, planted) for n in SOMETHING_BEYOND], arguments.out, "explained_power")
    for row in rows:
        if row["with a finding"] > MOST_WITH_A_FINDING and not row["control"].startswith("field"):
            raise SystemExit(f"Too many controls have a finding: {row}")


if __name__ == "__main__":
    main()
