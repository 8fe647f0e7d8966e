"""A pattern as a user gives it: a motif id, which may have wildcards; a name; or a small file."""

import logging
import os
import re
from collections.abc import Iterator
from itertools import compress
from pathlib import Path
from urllib.parse import unquote

from motiflow.errors import MotiflowError, unknown
from motiflow.graph.label_sets import AND_OTHERS, counts_each, edges_having, matching
from motiflow.graph.network import Network
from motiflow.graph.pattern import WILDCARD, Edge, Pattern
from motiflow.graph.shape_names import known_names, named_pattern
from motiflow.io.atomic import PathLike

logger = logging.getLogger(__name__)

PatternSpec = PathLike | Pattern

_LARGEST_FILE = 100_000
_ALONE = "="
_STARTS_AS_EDGE = re.compile(r"[0-9]+\s*(?:-|-?>)\s*[0-9]+\s*(?:[,(]|$)")
_SPACED_MARK = re.compile(r"\s*(?:(\([^()]*\))|(->|[-,>]))\s*")  # an edge label, or a mark
_LABEL_LINE = re.compile(r"([^\s,=]+)\s*=\s*(.+)")
_EDGE_LINE = re.compile(r"([^\s,=]+)[\s,]+([^\s,=]+)(?:[\s,]+(.*))?")
_OTHER_FORMS = {
    None: " or a name",
    True: ", a file, or a shape of a directed network",
    False: ", a file, or a shape of an undirected network",
}


def parse_pattern(spec: PatternSpec, network: Network, *, loosely: bool = False) -> Pattern:
    """The pattern, in its given vertex order. Labels that it does not state become wildcards.

    Read `loosely`, the edge label `north` also fits `north+south`, and `=north` does not.
    """
    if isinstance(spec, Pattern):
        return _fitted(spec, network, str(spec), loosely)
    if not isinstance(spec, str | os.PathLike):
        raise MotiflowError(f"A pattern is text, a path or a Pattern, not {spec!r}.")
    path = pattern_file(spec)
    pattern = (
        _read_file(path, network.directed) if path else parse_text(str(spec), network.directed)
    )
    return _fitted(pattern, network, os.fspath(spec), loosely)


def pattern_file(spec: PathLike) -> Path | None:
    """The file that `spec` stands for. An id or a name is never taken for one."""
    if not isinstance(spec, str):
        return Path(spec)
    shape = spec.rpartition(":")[2].strip()
    if _STARTS_AS_EDGE.match(shape) or named_pattern(shape, True) or named_pattern(shape, False):
        return None
    return Path(spec) if os.path.exists(spec) else None  # noqa: PTH110 (Path's raises on long text)


def parse_text(text: str, directed: bool | None) -> Pattern:
    """An id or a name. Where `directed` is None, a name that fits both kinds is undirected."""
    label_text, colon, shape_text = (part.strip() for part in text.rpartition(":"))
    if _STARTS_AS_EDGE.match(shape_text):
        edges = _SPACED_MARK.sub(lambda mark: mark[1] or mark[2][-1], shape_text)
        return Pattern.from_id(re.sub(r"\s*,\s*", ",", label_text) + colon + edges)
    kinds = [False, True] if directed is None else [directed]
    shape = next(filter(None, (named_pattern(shape_text, kind) for kind in kinds)), None)
    if shape is None:
        names = dict.fromkeys(name for kind in kinds for name in known_names(kind))
        raise MotiflowError(
            f"{text!r} is not a motif id (like 'A,*,B:0-1,0-2'){_OTHER_FORMS[directed]}. "
            + unknown("name", shape_text, names)
        )
    labels = [label.strip() for label in label_text.split(",")] if colon else [""] * shape.size
    if len(labels) != shape.size:
        raise MotiflowError(f"Pattern {text!r} has {shape.size} vertices. Give each one label.")
    stated = tuple(None if label == WILDCARD else unquote(label) for label in labels)
    return Pattern(stated, shape.edges, shape.directed)


def _read_file(path: Path, directed: bool) -> Pattern:
    """Lines are `source target [edge label]` or `vertex = label`."""
    position: dict[str, int] = {}
    labels: dict[int, str | None] = {}
    edges: list[Edge] = []
    for number, line in _lines(path):
        if match := _LABEL_LINE.fullmatch(line):
            vertex = position.setdefault(match[1], len(position))
            if vertex in labels:
                raise MotiflowError(f"{path}, line {number}: give {match[1]!r} only one label.")
            labels[vertex] = _stated(match[2])
        elif match := _EDGE_LINE.fullmatch(line):
            if edges or (match[1].lower(), match[2].lower()) != ("source", "target"):
                source, target = (position.setdefault(v, len(position)) for v in match.groups()[:2])
                edges.append(Edge(source, target, _stated(match[3] or "")))
        else:
            raise MotiflowError(
                f"{path}, line {number}: write 'source target [edge label]' or 'vertex = label'."
            )
    try:
        return Pattern(tuple(labels.get(v, "") for v in position.values()), tuple(edges), directed)
    except MotiflowError as error:
        # The pattern's own text would number the vertices, which the file does not.
        reason = re.sub(r"^Pattern \S+", "The pattern", str(error))
        raise MotiflowError(f"{path}: {reason}") from None


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    try:
        with path.open(encoding="utf-8-sig") as file:
            text = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise MotiflowError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise MotiflowError(f"{path} is not UTF-8 text. Save the pattern as that.") from None
    if len(text) > _LARGEST_FILE:
        raise MotiflowError(f"{path} is too large for a pattern. Is it the network?")
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line.strip()


def _stated(label: str) -> str | None:
    return None if label == WILDCARD else label


def _fitted(pattern: Pattern, network: Network, given: str, loosely: bool) -> Pattern:
    if pattern.directed != network.directed:
        remedy = (
            "undirected, but the network is directed. Write arcs as '0>1', or ignore directions"
            if network.directed
            else "directed, but the network is not. Write edges as '0-1', or keep directions"
        )
        raise MotiflowError(f"Pattern {given!r} is {remedy} when reading the network.")

    def fit(label: str | None, names: tuple[str, ...], what: str) -> str | None:
        if label in names:
            return label
        if not label:
            return "" if names == ("",) else None
        if names == ("",):
            raise MotiflowError(
                f"Pattern {given!r} has the {what} {label!r}, but the network was read without "
                f"{what}s. Read them, or leave them out of the pattern."
            )
        raise MotiflowError(f"Pattern {given!r}: {unknown(what, label, names)}")

    def fit_vertex(label: str | None) -> str | None:
        names, sets = network.label_names, network.label_sets
        if sets is None or not label or label in names:
            return fit(label, names, "vertex label")
        try:
            matching(label, names, sets)
        except MotiflowError as error:
            raise MotiflowError(f"Pattern {given!r}: {error}") from None
        # No vertex has this label alone, so it can only mean those that have it among others.
        return label.removesuffix(AND_OTHERS) + ("" if counts_each(sets) else AND_OTHERS)

    widened: set[str] = set()

    def fit_edge(label: str | None) -> str | None:
        names = network.edge_label_names
        if loosely and label:
            if label not in names and label.startswith(_ALONE):
                return fit(label.removeprefix(_ALONE), names, "edge label")
            if set(compress(names, edges_having(label, names))) - {label}:
                widened.update({label} & set(names))
                return label.removesuffix(AND_OTHERS) + AND_OTHERS
        return fit(label, names, "edge label")

    labels = tuple(map(fit_vertex, pattern.labels))
    edges = tuple(edge._replace(label=fit_edge(edge.label)) for edge in pattern.edges)
    if widened:
        logger.warning(
            f"In {given!r}, {min(widened)!r} also fits edges that have other labels too. For that "
            f"label alone, as a census counts it, write {_ALONE}{min(widened)}."
        )
    return Pattern(labels, edges, pattern.directed)
