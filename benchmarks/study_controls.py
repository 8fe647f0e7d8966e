"""How often a study has a false finding, and how often it finds a planted triple.

Every cell is of 200 studies with 500 permutations. In a null cell at most 18 may have a finding:
a true rate of 5% exceeds that once in 100. The bound is on the plain test where the nuisance is in
the design, and on the adjusted test in all null rows but that of the batch that is not named.

Samples are counted once, in pools, and each study draws its own. `tumours` needs --data, a folder
with cells.tsv.gz (sample, x, y, label) and samples.tsv (sample, group).
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import argument_parser, report
from motiflow import Network, datasets, read_network
from motiflow.graph.network import part_of
from motiflow.samples.census import count_sample
from motiflow.samples.comparison import Study, compare
from motiflow.samples.density import Makeup, sparsest, thinnings
from motiflow.samples.design import Design, Sample, Terms
from motiflow.samples.settings import StudySettings
from motiflow.samples.table import MotifTable, combine

STUDIES, MOST_FALSE, PERMUTATIONS = 200, 18, 500
POOL, IMAGES, WORMS, VERSIONS = 400, 40, 8, 6
DESIGNS = ("groups", "pairs", "outcome", "survival", "enriched")
IMMUNE, TRIAD = ("CD4T", "CD8T", "Dendritic"), "CD4T,CD8T,Dendritic:0-1,0-2,1-2"
LYMPHOCYTES = ("B", "CD4T", "CD8T")
# Each row: what varies between the images, whether the variable goes with it, and how it is named.
ROWS = {
    "nothing goes with the variable": ("nest", False, ""),
    "a batch does, given as a covariate": ("batch", True, "covariates"),
    "a batch does, given as strata": ("batch", True, "strata"),
    "a batch does, and is not given": ("batch", True, ""),
    "the amount of tumour does": ("nest", True, ""),
    "one pair of types does": ("pair", True, ""),
    "a planted triple does (its power)": ("triple", True, ""),
}

Row = dict[str, Any]
Random = np.random.Generator


class Pool:
    def __init__(self, networks: Sequence[Network], degree: float | None = None) -> None:
        """With a `degree`, they are also thinned to it."""
        self._settings = StudySettings(permutations=PERMUTATIONS, match_density=bool(degree))
        count, replicates = (
            partial(count_sample, **self._settings.counting),
            self._settings.replicates,
        )
        self._makeups = list(map(Makeup.of, networks))
        censuses = {str(n): count(each) for n, each in enumerate(networks)}
        thinned = [
            [count(part) for part in thinnings(each, degree, replicates, 1)]
            for each in (networks if degree else [])
        ]
        self._table = combine(censuses, thinned)

    def study(self, rows: np.ndarray, design: Design, seed: int) -> Study:
        def part(table: MotifTable) -> MotifTable:
            arrays = ("counts", "expected", "without_blocks")
            own = {name: getattr(table, name)[rows] for name in arrays}
            names = tuple(sample.name for sample in design.samples)
            return replace(table, samples=names, thinned=tuple(map(part, table.thinned)), **own)

        makeups = [self._makeups[row] for row in rows]
        return compare(part(self._table), design, replace(self._settings, seed=seed), makeups)


def image(rng: Random, varies: str, dose: float, shuffled: bool) -> Network:
    """500 cells of stroma with a nest of tumour, and 120 immune cells that meet in parties.

    The second batch misreads a third of its types, and loses a fifth of its cells.
    """
    stroma = rng.uniform(0, 400, (500, 2))
    nest = {"nest": 70 + 110 * dose, "pair": 0}.get(varies, rng.uniform(110, 140))
    others = rng.choice(["Fibroblast", "Macrophage"], 500, p=[0.7, 0.3])
    types = np.where(np.linalg.norm(stroma - 200, axis=1) < nest, "Tumour", others).tolist()
    positions = [stroma]
    for _ in range(20):
        parties: list[tuple[int, ...]] = [(0, 1), (0, 2), (1, 2)]
        if varies == "triple" and rng.random() < dose:
            parties = [(0, 1, 2), (0,), (1,), (2,)]
        elif varies == "pair":
            parties = ([(0, 1)] if rng.random() < dose else [(0,), (1,)]) * 2 + [(2,), (2,)]
        for party in parties:
            angles = rng.uniform(0, 2 * np.pi) + np.array(party) * 2 * np.pi / 3
            circle = 5 * np.column_stack([np.cos(angles), np.sin(angles)])
            positions.append(rng.uniform(5, 395, 2) + circle)
            types += [IMMUNE[member] for member in party]
    cells = pd.DataFrame(np.concatenate(positions), columns=["x", "y"]).assign(label=types)
    is_second = varies == "batch" and dose > 0
    moved = rng.random(len(cells)) < (1 if shuffled else 1 / 3 if is_second else 0)
    cells.loc[moved, "label"] = rng.permutation(cells.loc[moved, "label"])
    cells = cells[rng.random(len(cells)) < (0.8 if is_second else 1)]
    return read_network(cells, coordinates=["x", "y"], radius=20, vertex_label="label")


def design_of(
    kind: str, latent: np.ndarray, batches: np.ndarray, named: str, rng: Random
) -> Design:
    """Groups, an outcome or a hazard that follow a latent number."""
    count = len(latent)
    groups, subjects, values = [""] * count, list(map(str, range(count))), [()] * count
    terms = Terms("enriched", ())
    if kind == "groups":
        terms, groups = Terms(), np.where(latent > np.median(latent), "b", "a").tolist()
    elif kind == "pairs":
        terms, subjects = Terms(), [str(n // 2) for n in range(count)]
        groups = np.where(latent > latent[np.arange(count) ^ 1], "b", "a").tolist()
    elif kind == "outcome":
        terms, values = Terms("outcome", ("age",)), [(value,) for value in latent.tolist()]
    elif kind == "survival":
        deaths, ends = rng.exponential(np.exp(-latent)), rng.uniform(0, 4, count)
        terms = Terms("survival", ("time", "event"))
        values = list(zip(np.minimum(deaths, ends), 1.0 * (deaths < ends), strict=True))
    samples = list(map(Sample, map(str, range(count)), groups, subjects, values, strict=True))
    batch = dict(zip(samples, map(str, batches), strict=True))
    if named == "covariates":
        terms = terms._replace(covariates=("batch",))
        samples = [each._replace(covariates=(batch[each],)) for each in samples]
    elif named == "strata":
        terms = terms._replace(strata="batch")
        samples = [each._replace(stratum=batch[each]) for each in samples]
    return Design(samples, terms)


def tally(draw: Callable[[int], Study], studies: int, motif: str | None = None) -> str:
    """The studies with a finding, and with a class that passes the adjusted test."""
    plain = adjusted = 0
    for study in map(draw, range(studies)):
        passes = study.survives if motif else study.column("adjusted_fdr") <= study.settings.fdr
        counts = study.column("motif") == motif if motif else True
        plain += bool((study.is_finding & counts).any())
        adjusted += bool((passes & counts).any())
    return f"{plain} / {adjusted}"


def simulated(studies: int, size: int) -> Iterator[Row]:
    """The variable correlates at 0.7 with what varies. Without one, null labels are random."""
    rng, pools = np.random.default_rng(1), {}
    for title, (varies, is_related, named) in ROWS.items():
        row = {"control": title}
        doses = np.arange(size) % 2 if varies == "batch" else np.linspace(0, 1, size)
        standard = (doses - doses.mean()) / doses.std()
        for kind in DESIGNS:
            key = varies, kind == "enriched" and varies in ("nest", "batch")
            if key not in pools:
                pools[key] = Pool([image(rng, varies, dose, key[1]) for dose in doses])
            chosen = pools[key], kind, standard * is_related, doses, named

            def draw(seed: int, chosen: Any = chosen) -> Study:
                pool, kind, signal, doses, named = chosen
                rows = rng.choice(size, IMAGES, replace=False)
                latent = signal[rows] + rng.normal(size=IMAGES)
                return pool.study(rows, design_of(kind, latent, doses[rows], named, rng), seed)

            row[kind] = tally(draw, studies, TRIAD if varies == "triple" else None)
        print(row, flush=True)
        yield row


def thinned_worms(studies: int, size: int) -> Iterator[Row]:
    """Eight copies of one connectome with 35% of its edges, against eight with 90%."""
    rng, worm, networks = np.random.default_rng(2), datasets.celegans(), []
    for share in np.repeat([0.35, 0.9], size):
        kept = rng.random(worm.edge_count) < share
        networks.append(part_of(worm, np.unique([ends[kept] for ends in worm.arcs[:2]]), kept))
    design = design_of("groups", np.arange(2 * WORMS), np.zeros(2 * WORMS), "", rng)
    least = sparsest(map(Makeup.of, networks))
    for title, degree in {"as they are": None, "with match_density": least}.items():
        pool = Pool(networks, degree)

        def draw(seed: int, pool: Pool = pool) -> Study:
            halves = [first + rng.choice(size, WORMS, replace=False) for first in (0, size)]
            return pool.study(np.concatenate(halves), design, seed)

        yield {
            "control": f"one connectome at two densities, {title}",
            "groups": tally(draw, studies),
        }


def thinned_triple(studies: int, size: int) -> Iterator[Row]:
    """What `match_density` costs in power, where it was not needed."""
    rng, doses = np.random.default_rng(4), np.linspace(0, 1, size)
    networks = [image(rng, "triple", dose, False) for dose in doses]
    pool = Pool(networks, sparsest(map(Makeup.of, networks)))

    def draw(seed: int) -> Study:
        rows = rng.choice(size, IMAGES, replace=False)
        latent = doses[rows] / doses.std() + rng.normal(size=IMAGES)
        return pool.study(rows, design_of("groups", latent, rows, "", rng), seed)

    yield {"control": "a planted triple, with match_density", "groups": tally(draw, studies, TRIAD)}


def strong_triple(studies: int, size: int) -> Iterator[Row]:
    """Half the images meet in threes alone, which correlates at 0.95 with the variable."""
    rng, doses = np.random.default_rng(5), np.arange(size) % 2
    networks = [image(rng, "triple", dose, False) for dose in doses]
    few = networks[: max(size // 4, IMAGES)]
    cases = {
        "a strong triple": (networks, None, DESIGNS),
        "a strong triple, with match_density": (few, sparsest(map(Makeup.of, few)), DESIGNS[:1]),
    }
    for title, (own, degree, kinds) in cases.items():
        pool = Pool(own, degree)

        def draw(seed: int, kind: str, pool: Pool = pool, count: int = len(own)) -> Study:
            rows = rng.choice(count, IMAGES, replace=False)
            latent = 3 * (2 * doses[rows] - 1) + rng.normal(size=IMAGES)
            return pool.study(rows, design_of(kind, latent, rows, "", rng), seed)

        found = {kind: tally(partial(draw, kind=kind), studies, TRIAD) for kind in kinds}
        yield {"control": title} | found


def tumours(cells: pd.DataFrame, sheet: pd.DataFrame, studies: int) -> Iterator[Row]:
    rng, count, images = np.random.default_rng(3), len(sheet), cells.groupby("sample")
    reading: dict[str, Any] = {"coordinates": ["x", "y"], "radius": 40.005, "vertex_label": "label"}
    real = [read_network(images.get_group(name), **reading) for name in sheet["sample"]]

    def shuffled(network: Network) -> Network:
        return replace(network, label_codes=rng.permutation(network.label_codes))

    def hidden(name: str) -> Network:
        own = images.get_group(name)
        lost = own["label"].isin(LYMPHOCYTES) & (rng.random(len(own)) < 0.9)
        return read_network(own.assign(label=own["label"].mask(lost, "unknown")), **reading)

    others = [shuffled(each) for _ in range(VERSIONS) for each in real]
    pool = Pool([*real, *map(hidden, sheet["sample"]), *others])
    own, groups = np.arange(count), (sheet["group"] == sheet["group"].iloc[0]).to_numpy()

    def at_random(kind: str, seed: int) -> Study:
        return pool.study(own, design_of(kind, rng.normal(size=count), own, "", rng), seed)

    def in_groups(rows: np.ndarray, first: np.ndarray, seed: int) -> Study:
        names = list(map(str, own))
        design = Design(
            list(map(Sample, names, np.where(first, "a", "b").tolist(), names, strict=True))
        )
        return pool.study(rows, design, seed)

    def with_shuffles(seed: int) -> Study:
        return in_groups(own + count * (2 + rng.integers(VERSIONS, size=count)), groups, seed)

    def with_hiding(seed: int) -> Study:
        first = rng.permutation(groups)
        return in_groups(own + count * first, first, seed)

    yield {"control": "34 tumours, a random variable"} | {
        kind: tally(lambda seed, kind=kind: at_random(kind, seed), studies)
        for kind in ("groups", "outcome", "survival")
    }
    yield {"control": "their real groups, labels shuffled", "groups": tally(with_shuffles, studies)}
    title = "random groups, 90% of B and T cells hidden in one"
    yield {"control": title, "groups": tally(with_hiding, studies)}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("part", choices=["simulated", "strong", "density", "tumours"])
    arguments = parser.parse_args()
    logging.getLogger("motiflow").setLevel(logging.ERROR)
    studies, size = (1, IMAGES) if arguments.quick else (STUDIES, POOL)
    if arguments.part == "simulated":
        rows = simulated(studies, size)
    elif arguments.part == "strong":
        rows = strong_triple(studies, size)
    elif arguments.part == "density":
        rows = chain(
            thinned_worms(studies, max(size // 8, WORMS)),
            thinned_triple(studies, max(size // 4, IMAGES)),
        )
    else:
        if not arguments.data:
            parser.error("Give --data.")
        files = (arguments.data / name for name in ("cells.tsv.gz", "samples.tsv"))
        rows = tumours(*(pd.read_csv(file, sep="\t") for file in files), studies)
    report(list(rows), arguments.out, f"study_controls_{arguments.part}")
    print(f"Plain / adjusted, of {studies}. A null cell may have {MOST_FALSE} of {STUDIES}.")


if __name__ == "__main__":
    main()
