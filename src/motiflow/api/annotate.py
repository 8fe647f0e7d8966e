"""Write findings back into the user's AnnData, networkx graph or igraph graph."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas
from scipy import sparse

from motiflow.arrays import Int64s
from motiflow.counting.estimate import HOUR, describe_seconds
from motiflow.errors import MotiflowError, unknown
from motiflow.frames import to_frame
from motiflow.graph.network import Network, arc_numbers
from motiflow.graph.pattern import Pattern
from motiflow.io.formats.objects import is_instance
from motiflow.io.tables.table import text_of
from motiflow.report.findings import Summary
from motiflow.roles.cost import seconds_for
from motiflow.roles.counts import participation, roles_of_motifs
from motiflow.roles.sums import Sum, matrix_of
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.roles import savable, savable_settings
from motiflow.version import __version__
from motiflow.wording import counted

logger = logging.getLogger(__name__)

_ROW_NUMBERS = "row"  # what the reader of points calls the ids that it makes up


class Annotation(NamedTuple):
    """What to write."""

    networks: Mapping[str, Network]  # by sample; that of a run is called ""
    patterns: Sequence[Pattern]  # whose roles are counted
    top: Sequence[Pattern]  # each gets a column or an attribute
    table: pandas.DataFrame
    settings: Mapping[str, Any]
    split_by: str | None = None  # the column that named the samples


class _Target(NamedTuple):
    """The vertices of the user's object, in its own order."""

    ids: list[str]
    attributes: pandas.DataFrame


def annotate(target: Any, annotation: Annotation, key: str) -> None:
    if not isinstance(key, str) or not key or "/" in key:
        raise MotiflowError(f"key is {key!r}. Give a name without a slash.")
    if isinstance(target, Mapping):
        for name in map(str, target):
            if name not in annotation.networks:
                raise MotiflowError(unknown("sample", name, annotation.networks))
        for name, each in target.items():
            own = {str(name): annotation.networks[str(name)]}
            annotate(each, annotation._replace(networks=own), key)
        return
    places = _places(_vertices_of(target), annotation)
    # HDF5 takes a slash for a folder. The id means the same with it escaped.
    names = [f"{key}_{pattern}".replace("/", "%2F") for pattern in annotation.top]
    if is_instance(target, "anndata", "AnnData"):
        _annotate_data(target, annotation, places, names, key)
    else:
        _annotate_graph(target, annotation, places, names)
    if annotation.patterns:
        logger.info(f"Added {counted(len(names), 'column')} of counts: {', '.join(names)}")
    else:
        logger.warning("There is no finding to write. To write other classes, give `motifs`.")


def of_run(
    network: Network, summary: Summary, chosen: Sequence[Pattern] | None, top: int
) -> Annotation:
    ranking = summary.ranking
    is_finding = (ranking.kinds != FINDINGS.index("none")) | (ranking.columns["beyond_parts"] > 0)
    table = to_frame(ranking.rows(ranking.strongest[is_finding[ranking.strongest]]))
    if chosen is not None:
        return Annotation({"": network}, chosen, chosen[:top], table, summary.parameters)
    if not ranking.has_findings:
        raise MotiflowError("An earlier release stored this run, without findings. Give `motifs`.")
    # A sampled run can have findings whose occurrences could never be gone through.
    for size, rows in table.groupby("size"):
        seconds = seconds_for(network, "vertices", int(str(size)), rows["count"].to_numpy())
        if seconds > HOUR:
            raise MotiflowError(
                f"The roles in all findings of size {size} would take roughly "
                f"{describe_seconds(seconds)}. Choose some with `motifs`."
            )
    patterns = list(map(Pattern.from_id, table["motif"]))
    leading = [Pattern.from_id(row["motif"]) for row in summary.top(top)]
    return Annotation({"": network}, patterns, leading, table, summary.parameters)


def _annotate_data(
    data: Any, annotation: Annotation, places: Mapping[str, Int64s], names: list[str], key: str
) -> None:
    columns: dict[str, int] = {}
    roles, totals, is_known = (
        Sum(data.n_obs),
        np.zeros((data.n_obs, len(names)), np.int64),
        np.zeros(data.n_obs, bool),
    )
    for sample, vertices in places.items():
        network, rows = annotation.networks[sample], np.flatnonzero(vertices >= 0)
        patterns = [each for each in annotation.patterns if _can_occur(each, sample, network)]
        found = roles_of_motifs(network, patterns)
        numbers = np.array([columns.setdefault(name, len(columns)) for name in found.names()], int)
        entries = found.counts[vertices[rows]].tocoo()
        roles.add(
            matrix_of(
                rows[entries.row], numbers[entries.col], entries.data, data.n_obs, len(columns)
            )
        )
        totals[rows], is_known[rows] = (
            _totals(sample, network, annotation.top, "vertices")[vertices[rows]],
            True,
        )
    rank = {str(pattern): place for place, pattern in enumerate(annotation.patterns)}
    parts = {name: name.rpartition("@") for name in columns}
    order = sorted(columns, key=lambda name: (rank[parts[name][0]], int(parts[name][2])))

    earlier = data.uns.get(key)
    stale = earlier.get("obs_columns", []) if isinstance(earlier, Mapping) else []
    # scanpy takes SciPy's matrices, and not yet its arrays.
    data.obsm[key] = sparse.csr_matrix(roles.matrix()[:, [columns[name] for name in order]])
    for name in set(stale) & set(data.obs):
        del data.obs[name]
    for name, counts in zip(names, totals.T, strict=True):
        data.obs[name] = counts if is_known.all() else np.where(is_known, counts, np.nan)
    data.uns[key] = {
        "findings": savable(annotation.table.reset_index(drop=True)),
        "roles": order,
        "obs_columns": names,
        "settings": savable_settings(annotation.settings),
        "version": __version__,
    }


def _annotate_graph(
    graph: Any, annotation: Annotation, places: Mapping[str, Int64s], names: list[str]
) -> None:
    """Vertices and edges that the network lacks get no attribute."""
    if is_instance(graph, "networkx", "Graph"):
        number = {vertex: place for place, vertex in enumerate(graph)}
        vertices, edges = (
            [data for _, data in graph.nodes(data=True)],
            [data for *_, data in graph.edges(data=True)],
        )
        pairs = [(number[source], number[target]) for source, target in graph.edges()]
    else:
        vertices, edges, pairs = list(graph.vs), list(graph.es), graph.get_edgelist()
    for sample, numbers in places.items():
        network = annotation.networks[sample]
        sources, targets = numbers[np.array(pairs, int).reshape(-1, 2).T]
        arcs = np.where(
            np.minimum(sources, targets) < 0, -1, arc_numbers(network, sources, targets)
        )
        for of, items, rows in (("vertices", vertices, numbers), ("edges", edges, arcs)):
            totals = _totals(sample, network, annotation.top, of).tolist()
            for place in np.flatnonzero(rows >= 0):
                for name, count in zip(names, totals[rows[place]], strict=True):
                    items[place][name] = count


def _totals(sample: str, network: Network, patterns: Sequence[Pattern], of: str) -> Int64s:
    """[vertex or arc, pattern]: the occurrences that hold it."""
    named = [place for place, each in enumerate(patterns) if _can_occur(each, sample, network)]
    counts = participation(network, [str(patterns[place]) for place in named], of)
    totals = np.zeros((counts.shape[0], len(patterns)), np.int64)
    totals[:, named] = counts.toarray()
    return totals


def _can_occur(pattern: Pattern, sample: str, network: Network) -> bool:
    """A sample may lack a label that others of its study have."""
    return not sample or (
        set(pattern.labels) <= set(network.label_names)
        and {edge.label for edge in pattern.edges} <= set(network.edge_label_names)
    )


def _vertices_of(target: Any) -> _Target:
    if is_instance(target, "anndata", "AnnData"):
        return _Target(list(map(str, target.obs_names)), target.obs)
    if is_instance(target, "networkx", "Graph"):
        rows = [data for _, data in target.nodes(data=True)]
        return _Target(list(map(text_of, target)), pandas.DataFrame(rows, dtype=object))
    if is_instance(target, "igraph", "Graph"):
        columns = {name: target.vs[name] for name in target.vs.attributes()}
        return _Target(
            list(map(str, range(target.vcount()))), pandas.DataFrame(columns, dtype=object)
        )
    raise MotiflowError(
        f"Cannot annotate a {type(target).__name__}. Give an AnnData object, or a "
        "networkx or igraph graph."
    )


def _places(target: _Target, annotation: Annotation) -> dict[str, Int64s]:
    """For each sample that the object has: the vertex that each of its rows is, or -1."""
    networks = annotation.networks
    reading = next(iter(networks.values())).reading.get("columns", {})
    split_by, id_column = annotation.split_by or reading.get("split_by"), reading.get("vertex_id")
    samples = _texts(target, split_by)
    if id_column == _ROW_NUMBERS and id_column not in target.attributes:
        groups = pandas.Series(samples or [""] * len(target.ids))
        choices = [(groups.groupby(groups).cumcount() + 1).astype(str).tolist()]
    else:
        named = [_texts(target, id_column), target.ids, _texts(target, "name")]
        choices = [ids for ids in named if ids]
    found = [_matched(ids, samples, networks, split_by) for ids in choices]
    places = max(
        found, key=lambda each: sum(np.count_nonzero(v >= 0) for v in each.values()), default={}
    )
    if not places:
        example = next(iter(networks.values())).ids[-1]
        raise MotiflowError(
            f"The object has none of the network's vertices, which have ids such as {example!r}. "
            "Give the object that the network was read from, or one with the same ids."
        )
    for sample, vertices in places.items():
        _check_match(target, networks[sample], vertices)
    if lacking := np.count_nonzero(np.max(list(places.values()), axis=0) < 0):
        logger.warning(
            f"{lacking:,} of the object's {len(target.ids):,} vertices are not in the network, "
            "and get no counts."
        )
    return places


def _texts(target: _Target, column: str | None) -> list[str] | None:
    if column not in target.attributes:
        return None
    return [text_of(value).strip() for value in target.attributes[column].tolist()]


def _matched(
    ids: list[str], samples: list[str] | None, networks: Mapping[str, Network], split_by: str | None
) -> dict[str, Int64s]:
    keys, places = pandas.Index(ids, dtype=object).str.strip(), {}
    owners = np.array(samples or [], object)
    for name, network in networks.items():
        known = pandas.Index(network.ids, dtype=object)
        if samples and network.samples:  # one network, whose ids may begin with the sample
            vertices = known.get_indexer(owners + ":" + keys)
            if vertices.max() < 0:
                vertices = known.get_indexer(keys)
        elif samples and name:
            vertices = np.full(len(ids), -1)
            vertices[owners == name] = known.get_indexer(keys[owners == name])
        else:
            vertices = known.get_indexer(keys)
        if vertices.max(initial=-1) >= 0:
            places[name] = vertices
    if len(places) > 1 and np.sum([each >= 0 for each in places.values()], axis=0).max() > 1:
        column = f"the column {split_by!r}, or " if split_by else ""
        raise MotiflowError(
            f"Several samples have the same ids. Give an object with {column}a dict of "
            "objects by sample."
        )
    return places


def _check_match(target: _Target, network: Network, vertices: Int64s) -> None:
    """Ids such as 1, 2, 3 fit any object, so the labels must agree too."""
    rows = np.flatnonzero(vertices >= 0)
    uses = np.bincount(vertices[rows])
    if uses.max() > 1:
        raise MotiflowError(
            f"The object has the id {network.ids[uses.argmax()]!r} twice. Give each vertex its own."
        )
    column = network.reading.get("columns", {}).get("vertex_label")
    if column not in target.attributes or network.label_sets:
        return
    given = np.array(
        [text_of(value) for value in target.attributes[column].iloc[rows].tolist()], object
    )
    read = np.array(network.label_names, object)[network.label_codes[vertices[rows]]]
    differs = (given != read) & pandas.Index(given).isin(network.label_names) & (read != "unknown")
    if differs.any():
        first = differs.argmax()
        raise MotiflowError(
            f"Vertex {network.ids[vertices[rows[first]]]!r} is {read[first]!r} in the network and "
            f"{given[first]!r} in the object's {column!r}, so they are not the same data. Give "
            "the object that the network was read from, in the same order."
        )
