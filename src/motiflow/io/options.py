"""How a network is to be read: the same names in Python, in the config and on the command line."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from motiflow.errors import MotiflowError
from motiflow.settings import REQUIRED, Column, Settings, option, setting

FORMATS = (
    *("table", "adjacency", "graphml", "gml", "pajek", "sif", "matrix_market", "snap", "konect"),
    *("string", "biogrid", "fanmod", "mfinder", "gtriescanner", "gexf", "xgmml", "node_link"),
    *("cyjs", "cx", "tgf", "adjacency_list", "mitab", "regulondb"),
)
SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " "}
EDGE_COLUMNS = ("source", "target", "edge_label", "probability", "weight")
VERTEX_COLUMNS = ("vertex_id", "vertex_label", "blocks")

_LONGEST = 1e150  # its square is still a float
_MOST_BINS = 100

# Each heads its flags in a command's help.
_labels = partial(setting, None, topic="loops and labels")
_points = partial(setting, None, topic="points")
_layout = partial(setting, None, topic="file layout")


@dataclass(frozen=True, kw_only=True)
class NetworkFiles(Settings):
    edges: str = setting(REQUIRED, "The edge table or network file.", filled=True, flags=())
    nodes: str | None = setting(None, "A table of vertices and their labels.", metavar="FILE")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Settings):
    """The keywords of `read_network`. None leaves a choice to the file."""

    directed: bool | None = setting(
        None,
        "Whether edges have a direction. It is needed unless the input itself says.",
        flags=("--directed", "--undirected"),
    )
    source: Column | None = setting(None, "The column where each edge starts.")
    target: Column | None = setting(None, "The column where each edge ends.")
    vertex_id: Column | None = setting(
        None, "The id column of the vertex table, or the attribute that names vertices."
    )
    vertex_label: Column | None = setting(None, "The column with the vertex labels.")
    edge_label: Column | None = setting(
        None, "The column with the edge labels. Without it, edges have none."
    )
    probability: Column | None = setting(
        None, "The column with the edge probabilities, from 0 to 1."
    )
    weight: Column | None = setting(
        None,
        "The column with the edges' weights. Without `min_weight` the network keeps them, and "
        "each motif gets an `intensity`.",
    )
    min_weight: float | None = setting(
        None, "Keep the edges whose weights, summed over repeated rows, reach this."
    )
    keep_weights: bool | None = setting(
        None,
        "Keep the weights, as `weight` does, also with `min_weight`.",
        flags=("--keep-weights",),
    )
    weight_bins: Sequence[float] | None = setting(
        None,
        "Make edge labels of the weights. One whole number is how many bins of about equal size to "
        "make. Anything else gives the cuts: `2 5`, or `3 3` for one cut at 3.",
        filled=True,
    )
    split_by: Column | None = setting(
        None,
        "The column that names each row's image or sample. No edge joins two, each has its own "
        "ids, and random networks keep them apart.",
    )
    format: str | None = _layout("The format of the edges' file.", choices=FORMATS)
    separator: str | None = _layout(
        "What stands between the columns of the edges' file.", choices=SEPARATORS
    )
    encoding: str | None = _layout("The encoding of files that are not Unicode, such as cp1250.")
    header: bool | None = _layout("Whether the edge table names its columns.")
    nodes_header: bool | None = _layout("Whether the vertex table names its columns.")
    member: str | None = _layout("The edges' file in an archive, or their sheet in a workbook.")
    nodes_member: str | None = _layout("The same for the vertex table.")
    bipartite: bool | None = setting(
        None,
        "Whether the rows and columns of a matrix, or the two end columns, are two sides. The "
        "sides are blocks, and label the vertices if nothing else does. Else the file decides.",
    )
    blocks: Column | None = setting(
        None, "A vertex column, such as a region, that every null model respects."
    )
    loops: str | None = _labels(
        "An edge from a vertex to itself is left out (`drop`, the default). With `mark` the vertex "
        "gains the label `loop`, or `loop:X` where the loop has the edge label X.",
        choices=("drop", "mark"),
    )
    several_labels: str | None = _labels(
        "For a vertex with several labels: `refuse` it (the default), `join` its set as one label, "
        "`a+b`, or count `each` of its labels in turn.",
        choices=("refuse", "join", "each"),
    )
    label_separator: str | None = _labels(
        "What stands between the vertex labels in a cell that holds several.", filled=True
    )
    keep_labels: Sequence[str] | None = _labels(
        "The vertex labels to keep. A vertex left without any is labelled `unknown`.",
        filled=True,
        metavar="LABEL",
    )
    unlabelled: str | None = _labels(
        "A vertex without a label is labelled `unknown` (`keep`, the default), or is left out with "
        "its edges (`drop`).",
        choices=("keep", "drop"),
    )
    ignore_case: bool | None = _labels(
        "Take ids that differ only in case, such as crp and CRP, for one vertex.",
        flags=("--ignore-case",),
    )
    coordinates: Sequence[Column] | None = _points(
        "Two or three columns of positions. With a way to link them, the input is a table of "
        "points, such as cells. Otherwise they are the vertex table's, beside given edges. For "
        "AnnData or its h5ad file, a key of `obsm`, which is otherwise `spatial`.",
        filled=True,
    )
    radius: float | None = _points(
        "Link the points that are at most this far apart. With `nearest`, `delaunay` or "
        "`connectivities` it is the longest edge.",
        above=0,
        most=_LONGEST,
    )
    nearest: int | None = _points("Link each point to this many of the nearest.", least=1)
    delaunay: bool | None = _points(
        "Link the points by Delaunay triangulation.", flags=("--delaunay",)
    )
    connectivities: str | None = _points(
        "For AnnData, the key of a graph in `obsp`. Squidpy's is read unless you link the points.",
        metavar="KEY",
    )
    tiles: float | None = _points(
        "Shuffle the labels of points only within squares, or cubes, of this side.",
        above=0,
        most=_LONGEST,
    )

    def check(self) -> None:
        if (count := self.quantile_count) is not None and not 2 <= count <= _MOST_BINS:
            raise MotiflowError(
                f"{option('weight_bins')} asks for {count} bins. Ask for 2 to {_MOST_BINS}, or "
                f"give {count} twice for one cut there."
            )
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.keep_labels is not None:
            self._store("keep_labels", sorted(set(self.keep_labels)))
        self._check_points()

    @property
    def links_points(self) -> bool:
        return bool(self.radius or self.nearest or self.delaunay)

    @property
    def places_vertices(self) -> bool:
        """Whether `coordinates` stand beside given edges, unless the input is AnnData."""
        return bool(self.coordinates) and not (self.links_points or self.connectivities)

    @property
    def keeps_weights(self) -> bool:
        return bool(self.keep_weights or (self.weight and self.min_weight is None))

    @property
    def reads_weights(self) -> bool:
        return self.keeps_weights or self.min_weight is not None or bool(self.weight_bins)

    @property
    def quantile_count(self) -> int | None:
        """The number of bins, unless `weight_bins` gives their cuts."""
        bins = self.weight_bins or ()
        return int(bins[0]) if len(bins) == 1 and bins[0].is_integer() else None

    def axes(self) -> Sequence[Column]:
        """The `coordinates`, where they are columns of a table."""
        axes = self.coordinates or ()
        if len(axes) < 2:
            raise MotiflowError(f"Name the two or three columns of {option('coordinates')}.")
        if len(set(axes)) < len(axes):
            raise MotiflowError(f"{option('coordinates')} names a column twice. Name each once.")
        return axes

    def given(self) -> dict[str, Any]:
        """The options that were set, as plain JSON values."""
        return self.given_in(asdict(self))

    def _check_points(self) -> None:
        if len(axes := self.coordinates or ()) > 3:
            raise MotiflowError(f"coordinates must be two or three columns, not {axes!r}.")
        rules = [name for name in ("nearest", "delaunay", "connectivities") if getattr(self, name)]
        if len(rules) > 1:
            raise MotiflowError(f"Choose one of {' and '.join(map(option, rules))}.")
        if self.directed and (self.delaunay or (self.radius and not rules)):
            raise MotiflowError(
                f"These neighbours are mutual. Leave out `directed`, or use {option('nearest')}."
            )
        if self.links_points or self.connectivities:
            self.refuse_edge_options(has_graph=bool(self.connectivities))

    def refuse_edge_options(self, has_graph: bool) -> None:
        """For points. The entries of a stored graph are weights."""
        of_weights = ("weight", "min_weight", "keep_weights", "weight_bins")
        for name in (*EDGE_COLUMNS, *of_weights, "format", "bipartite"):
            if getattr(self, name) is not None and not (has_graph and name in of_weights):
                raise MotiflowError(f"Points have no table of edges. Leave out {option(name)}.")


def is_h5ad(path: str | os.PathLike[str]) -> bool:
    return os.fspath(path).lower().endswith(".h5ad")


def _check_encoding(name: str) -> None:
    try:
        "".encode(name)
    except LookupError, ValueError:
        raise MotiflowError(
            f"Unknown encoding {name!r}. Try utf-8, utf-16, cp1252 or latin-1."
        ) from None
