"""`motiflow inspect`: show how a network file is understood."""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from motiflow.arrays import Int32s
from motiflow.cli.flags import add_network_arguments, network_options_from
from motiflow.counting.counter import check_request
from motiflow.counting.estimate import describe_seconds, estimate_cost
from motiflow.counting.expansion import MOST_COMBINATIONS
from motiflow.graph.label_sets import LabelSets
from motiflow.graph.network import Network
from motiflow.io.options import ReadOptions
from motiflow.io.read import read_quietly
from motiflow.wording import counted, roughly

_SIZES = (3, 4, 5, 6, 7, 8)
_HUBS = 5
_MOST_LABELS = 20


def configure(parser: argparse.ArgumentParser) -> None:
    add_network_arguments(parser)
    parser.add_argument(
        "--size",
        type=int,
        nargs="*",
        default=_SIZES,
        metavar="K",
        help="the sizes to estimate (default: 3 to 8; give none to skip the estimates)",
    )


def run(arguments: argparse.Namespace) -> None:
    for size in arguments.size:
        check_request(size)
    given = network_options_from(arguments)
    edges, nodes = given.pop("edges"), given.pop("nodes", None)
    network, _ = read_quietly(edges, nodes, ReadOptions(**given))
    _show("Network", _summary(network))
    _show("Columns", network.reading["columns"].items())
    if (blocks := network.blocks) is not None:
        title = "Sides" if blocks.are_sides else "Blocks"
        _show(title, _commonest(_totals(blocks.names, blocks.codes)))
    _show("Vertex labels", _commonest(_vertices_with_each_label(network)))
    _show("Edge labels", _commonest(_totals(network.edge_label_names, network.arcs.labels)))
    _show("Hubs", _hubs(network))
    _show("Notes", (("-", note) for note in network.reading["notes"]))
    _show("Estimated occurrences", _estimates(network, arguments.size))


def _show(title: str, rows: Iterable[tuple[str, str]]) -> None:
    printable = [(_printable(name), _printable(value)) for name, value in rows]
    if printable:
        width = max(len(name) for name, _ in printable)
        print(title, *(f"  {name:{width}}  {value}" for name, value in printable), sep="\n")


def _printable(text: str) -> str:
    """Keep control characters in an id away from the terminal."""
    return text if text.isprintable() else repr(text)


def _summary(network: Network) -> Iterator[tuple[str, str]]:
    unstated = "as points are linked" if network.from_points else "as the file says"
    stated = "as given" if "directed" in network.reading["options"] else unstated
    yield "files", ", ".join(network.reading["files"])
    yield "format", network.reading["format"]
    yield "direction", f"{'directed' if network.directed else 'undirected'}, {stated}"
    yield "vertices", f"{network.vertex_count:,}"
    yield "edges", f"{network.edge_count:,}"
    for name, values in (("probabilities", network.probabilities), ("weights", network.weights)):
        if values is not None:
            yield name, f"{np.fmin.reduce(values):g} to {np.fmax.reduce(values):g}"
    cleaning, sets = network.reading["cleaning"], network.label_sets
    for key, fate in (("loops_dropped", "dropped"), ("loops_marked", "marked")):
        if key in cleaning:
            yield "loops", f"{cleaning[key]:,} {fate}"
    if sets is not None and (several := cleaning.get("vertices_with_several_labels")):
        distinct = counted(len(np.unique(network.label_codes)), "distinct set")
        how = "each label is counted in turn" if sets.each else "each set is one label"
        yield "several labels", f"on {counted(several, 'vertex', 'vertices')}; {distinct}; {how}"


def _totals(names: tuple[str, ...], codes: Int32s) -> Counter[str]:
    return Counter(dict(zip(names, np.bincount(codes).tolist(), strict=False)))


def _vertices_with_each_label(network: Network) -> Counter[str]:
    sets, totals = network.label_sets or LabelSets({}, {}), Counter[str]()
    for name, total in _totals(network.label_names, network.label_codes).items():
        totals.update(dict.fromkeys(sets.parts_of(name), total))
    return totals


def _commonest(totals: Counter[str]) -> Iterator[tuple[str, str]]:
    ranked = [(name, total) for name, total in totals.most_common() if name]
    for name, total in ranked[:_MOST_LABELS]:
        yield name, f"{total:,}"
    if rest := ranked[_MOST_LABELS:]:
        yield f"({len(rest):,} more)", f"{sum(total for _, total in rest):,}"


def _hubs(network: Network) -> Iterator[tuple[str, str]]:
    degrees = np.diff(network.links.offsets)
    for vertex in np.argsort(-degrees, kind="stable")[:_HUBS]:
        yield network.ids[vertex], f"degree {degrees[vertex]:,}"


def _estimates(network: Network, sizes: Sequence[int]) -> Iterator[tuple[str, str]]:
    for size in sizes:
        cost = estimate_cost(network, size)
        effort = f"a census takes roughly {describe_seconds(cost.seconds)} on one thread"
        if cost.combinations > MOST_COMBINATIONS:
            effort = f"refused, for about {roughly(cost.combinations)} combinations of labels"
        yield f"size {size}", f"{roughly(cost.occurrences):15} {effort}"
