"""From a folder of tables, or from the published files, to a checked and stored network."""

import csv
import gzip
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas
from defusedxml import ElementTree

from motiflow.errors import MotiflowError
from motiflow.graph.network import Network
from motiflow.io.cleaning.merge import UNKNOWN
from motiflow.io.read import read_network
from motiflow.paper.inputs.plan import Settings
from motiflow.paper.inputs.views import relabelled
from motiflow.stored.network import save_network

# A compound in more reactions than this, such as water or ATP, would join unrelated ones.
_MOST_REACTIONS = 20


def prepare(source: Settings, files: Sequence[Path], folder: Path, *, downloaded: bool) -> None:
    """`source` is the network's entry in config/paper.yaml."""
    remedy = (
        "Check its entry in config/paper.yaml." if downloaded else "Put the right tables there."
    )
    try:
        network = _published(source, files) if downloaded else _tables(source, files)
    except MotiflowError as error:
        raise MotiflowError(f"{files[0]} is not the expected file: {error} {remedy}") from None
    if (network.vertex_count, network.edge_count) != (source["vertices"], source["edges"]):
        raise MotiflowError(
            f"{files[0]} has {network.vertex_count:,} vertices and {network.edge_count:,} edges, "
            f"where {source['vertices']:,} and {source['edges']:,} are expected. {remedy}"
        )
    save_network(network, folder)


def _tables(source: Settings, files: Sequence[Path]) -> Network:
    return read_network(*files, directed=source["directed"], **source["columns"])


def _published(source: Settings, files: Sequence[Path]) -> Network:
    download = source["download"]
    if download["convert"] is None:
        network = read_network(*files, directed=source["directed"], **download["options"])
        names = [download["label_names"].get(name, name) for name in network.label_names]
        return relabelled(network, np.array(names, object)[network.label_codes])
    converters = {
        "countries": _by_country,
        "records": _from_records,
        "reactions": _reaction_graph,
        "votes": _from_votes,
    }
    return converters[download["convert"]](files)


def _by_country(files: Sequence[Path]) -> Network:
    """Airports by continent, and routes as domestic or not.

    The second file gives countries, and continents if it has a column `region`. It lacks some
    airports, whose countries may come from a third file, OpenFlights' own table.
    """
    routes, table, *own_tables = files
    countries: dict[str, str] = {}
    for own_table in own_tables:
        with own_table.open(encoding="utf-8", newline="") as file:
            countries |= {row[0]: row[3] for row in csv.reader(file)}
    separator = "," if table.suffix == ".csv" else " "
    rows = pandas.read_csv(table, sep=separator, dtype=str, keep_default_na=False)
    countries |= zip(rows["Airport ID"], rows["Country"], strict=True)
    continents = dict(zip(rows["Country"], rows.get("region", ()), strict=False))
    network = read_network(routes, directed=False)
    edges = network.edges()
    starts, ends = (edges[end].map(countries) for end in ("source", "target"))
    kinds = (starts == ends).map({True: "domestic", False: "international"})
    edges["label"] = kinds.where(starts.notna() & ends.notna(), UNKNOWN)
    labels = {airport: continents.get(countries.get(airport)) or UNKNOWN for airport in network.ids}
    return read_network(edges, _vertex_table(labels), directed=False, edge_label="label")


def _from_records(files: Sequence[Path]) -> Network:
    """A line is `v`, an id and a label, or `e` and two ids."""
    records = [line.split() for line in files[0].read_text(encoding="utf-8").splitlines()]
    labels = {record[1]: record[2] for record in records if record[:1] == ["v"]}
    return _undirected(
        [(record[1], record[2]) for record in records if record[:1] == ["e"]], labels
    )


def _from_votes(files: Sequence[Path]) -> Network:
    """A line `U` names a candidate, and each `V` after it a vote. The last for or against holds."""
    try:
        lines = gzip.decompress(files[0].read_bytes()).decode("latin-1").splitlines()
    except (OSError, EOFError) as error:
        raise MotiflowError(f"It cannot be unpacked ({error}).") from None
    candidate, signs = "", {}
    for line in lines:
        match line.split("\t"):
            case ["U", user, *_]:
                candidate = user
            case ["V", "1" | "-1" as sign, voter, *_]:
                signs[min(voter, candidate), max(voter, candidate)] = sign
    rows = [(*pair, sign) for pair, sign in signs.items()]
    edges = pandas.DataFrame(rows, columns=["source", "target", "label"])
    return read_network(edges, directed=False, edge_label="label")


def _reaction_graph(files: Sequence[Path]) -> Network:
    """Join two reactions where one can make a compound that the other can use.

    A reaction is labelled by the first three parts of its first EC number that has them, and is
    left out if none has.
    """
    labels: dict[str, str] = {}
    makers: defaultdict[str, set[str]] = defaultdict(set)
    users: defaultdict[str, set[str]] = defaultdict(set)
    reaction_counts: Counter[str] = Counter()
    with gzip.open(files[0]) as file:
        reactions = ElementTree.parse(file).findall(".//{*}reaction")
    for reaction in reactions:
        links = [link for item in reaction.findall(".//{*}li") for link in item.attrib.values()]
        numbers = [link.rpartition("/")[2] for link in links if "/ec-code/" in link]
        classes = [number.rpartition(".")[0] for number in numbers]
        if not (classes := [each for each in classes if "-" not in each]):
            continue
        name = reaction.get("id").removeprefix("R_")
        labels[name] = classes[0]
        used, made = (
            {each.get("species") for each in reaction.findall(f"{{*}}{side}/*")}
            for side in ("listOfReactants", "listOfProducts")
        )
        reaction_counts.update(set(map(_compound, used | made)))
        if reaction.get("reversible") == "true":
            used = made = used | made
        for species_set, holders in ((used, users), (made, makers)):
            for species in species_set:
                holders[species].add(name)
    rare = [species for species in makers if reaction_counts[_compound(species)] <= _MOST_REACTIONS]
    pairs = {(a, b) for species in rare for a in makers[species] for b in users[species] if a != b}
    return _undirected(sorted(pairs), labels)


def _compound(species: str) -> str:
    """A species is a compound in a compartment, as in M_atp_c."""
    return species.rpartition("_")[0]


def _undirected(pairs: Sequence[tuple[str, str]], labels: Mapping[str, str]) -> Network:
    edges = pandas.DataFrame(pairs, columns=["source", "target"])
    return read_network(edges, _vertex_table(labels), directed=False)


def _vertex_table(labels: Mapping[str, str]) -> pandas.DataFrame:
    return pandas.DataFrame({"id": list(labels), "label": list(labels.values())})
