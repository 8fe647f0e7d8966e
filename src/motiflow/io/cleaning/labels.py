"""From the labels that the input gives each vertex, and its loop, to one label for each."""

import ast
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache

from motiflow.errors import MotiflowError, listing, unknown
from motiflow.graph.label_sets import JOINER, LOOP, NO_LOOP, LabelSets, askable
from motiflow.graph.network import Network
from motiflow.io.cleaning.doubts import plain, report_lookalikes
from motiflow.io.cleaning.merge import UNKNOWN
from motiflow.io.journal import Journal
from motiflow.io.options import ReadOptions, option
from motiflow.io.tables.numeric import is_missing
from motiflow.io.tables.table import Table, text_of

Labels = tuple[str, ...]  # of one vertex, sorted

_LONGEST_LIST = 100_000  # characters; Python's parser is not made for more
# An item, perhaps in the name of NumPy's type, and a space that parts it from the next.
_ITEM = re.compile(r"""(?:np\.\w+)?('(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[\d(])(\s+(?=['"\d]))?""")


class LabelReader:
    """Splits cells into labels, keeps the wanted ones, and refuses several unless they may be."""

    def __init__(self, options: ReadOptions, journal: Journal, *, has_lists: bool) -> None:
        """`has_lists` says that the format has lists, which its parser gives as `['a', 'b']`."""
        self._options, self._journal = options, journal
        self.allows_several = options.several_labels in ("join", "each")
        self._splits_lists = has_lists or self.allows_several
        self._wanted = None if options.keep_labels is None else set(options.keep_labels)
        self._unsplit: list[str] = []
        self.of_cell = cache(self._read_cell)

    def joined(self, earlier: Labels, more: Labels, vertex: str, table: Table, row: int) -> Labels:
        """The labels of a vertex, once `row` of `table` has given it `more`."""
        labels = tuple(sorted({*earlier, *more})) if earlier else more
        if len(labels) > 1 and not self.allows_several:
            found = (
                f"the labels {listing(more)}"
                if len(more) > 1
                else f"the label {more[0]!r} here and {earlier[0]!r} elsewhere"
            )
            raise several_refused(table.place(row), vertex, found)
        return labels

    def finish(self) -> None:
        """Say what became of the labels, once every cell is read."""
        if self._unsplit:
            self._journal.note(
                f"Labels that look like lists, such as {min(self._unsplit)}, were taken whole. "
                f"{option('several_labels')} takes them apart.",
                warn=True,
            )

    def _read_cell(self, cell: str) -> Labels:
        texts = [cell]
        if (items := _list_items(cell)) is not None:
            # A tuple is also how networkx names the vertices of a grid.
            if self.allows_several if cell[0] == "(" else self._splits_lists:
                texts = items
            else:
                self._unsplit.append(cell)
        if separator := self._options.label_separator:
            texts = [part for text in texts for part in text.split(separator)]
        labels = {text.strip() for text in texts} - {""}
        self._journal.labels_seen |= labels
        return tuple(sorted(labels if self._wanted is None else labels & self._wanted))


def _list_items(cell: str) -> list[str] | None:
    """The items of a list, tuple or set as Python, NumPy, pandas and JSON write one."""
    if cell.startswith("frozenset("):
        cell = cell[len("frozenset(") : -1]
    if cell[:1] + cell[-1:] in ("[]", "{}", "()") and len(cell) <= _LONGEST_LIST:
        cell = _ITEM.sub(lambda item: item[1] + ("," if item[2] else ""), cell)
        with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            if isinstance(items := ast.literal_eval(cell), list | set | tuple):
                return [text_of(item) for item in items]
    return None


def several_refused(place: str, vertex: str, found: str) -> MotiflowError:
    return MotiflowError(
        f"{place}: the vertex {vertex!r} has {found}. Keep one label for each vertex, or set "
        f"{option('several_labels')} to join or each. If samples reuse ids, set "
        f"{option('split_by')}."
    )


def labels_of(network: Network) -> list[str]:
    """The vertex labels, with compound ones taken apart."""
    return askable(network.label_names, network.label_sets)


def check_labels(
    of_vertices: Collection[str],
    of_edges: Collection[str],
    options: ReadOptions,
    journal: Journal,
) -> None:
    """What can be judged only from the labels of all samples together."""
    seen = journal.labels_seen
    if options.keep_labels is not None:
        for label in sorted(set(options.keep_labels) - seen):
            problem = unknown("vertex label", label, sorted(seen))
            raise MotiflowError(f"{option('keep_labels')}: {problem}")
        what = f"Labels dropped by {option('keep_labels')}"
        journal.count("labels_dropped", len(seen.difference(options.keep_labels)), what)
    kept = set(map(plain, of_vertices))
    twins = {label for label in seen if plain(label) in kept}  # `keep_labels` may have dropped them
    report_lookalikes(sorted(twins.union(of_vertices)), "vertex labels", journal)
    report_lookalikes(sorted(of_edges), "edge labels", journal)
    if missing := sorted(label for label in of_vertices if label and is_missing(label)):
        journal.note(
            f"{missing[0]!r} was read as a label like any other. If it means that a vertex has "
            f"none, empty those cells, or name the real labels with {option('keep_labels')}.",
            warn=True,
        )


def name_labels(
    given: Sequence[Labels] | None,
    loops: Sequence[str | None],
    options: ReadOptions,
    journal: Journal,
) -> tuple[list[str] | None, LabelSets | None]:
    """One label for each vertex, and what the compound ones are made of.

    `loops` has the edge label of each vertex's loop, or None. It is empty where none is marked.
    """
    if given is not None:
        _report(given, journal)
        given = [labels or (UNKNOWN,) for labels in given]
    elif not loops:
        return None, None
    marks = {loop: f"{LOOP}:{loop}" if loop else LOOP for loop in loops if loop is not None}
    if marks:
        _refuse_taken(given or [], {LOOP, *marks.values()})
        given = [
            (labels or (NO_LOOP,)) if loop is None else (*labels, marks[loop])
            for labels, loop in zip(given or [()] * len(loops), loops, strict=True)
        ]
    assert given is not None
    name_of = {labels: JOINER.join(labels) for labels in set(given)}
    parts = {name: labels for labels, name in sorted(name_of.items()) if len(labels) > 1}
    names = [name_of[labels] for labels in given]
    if not parts and not marks:
        return names, None
    _refuse_equal_names(name_of)
    edge_label_of = {mark: loop for loop, mark in sorted(marks.items())}
    return names, LabelSets(parts, edge_label_of, options.several_labels == "each")


def _report(given: Sequence[Labels], journal: Journal) -> None:
    what = f"Vertices without a label, now {UNKNOWN!r}"
    journal.count("vertices_without_label", given.count(()), what, warn=True)
    several = sum(len(labels) > 1 for labels in given)
    journal.count("vertices_with_several_labels", several, "Vertices with several labels")
    names = sorted({label for labels in set(given) for label in labels})
    if not several and len(names) == len(given) > 20:
        journal.note(
            f"No two vertices share a label: these may be names. Check {option('vertex_label')}.",
            warn=True,
        )


def _refuse_taken(given: Iterable[Labels], marks: set[str]) -> None:
    if taken := marks.intersection(label for labels in set(given) for label in labels):
        raise MotiflowError(
            f"{min(taken)!r} is already a vertex label, so it cannot mark loops. Rename that "
            f"label, or set {option('loops')} to drop."
        )


def _refuse_equal_names(name_of: Mapping[Labels, str]) -> None:
    meanings: dict[str, Labels] = {label: (label,) for labels in name_of for label in labels}
    for labels, name in sorted(name_of.items()):
        if meanings.setdefault(name, labels) != labels:
            raise MotiflowError(
                f"{name!r} would be the name both of {listing(labels)} together and of "
                f"{listing(meanings[name])}. Rename a label, or, if {JOINER!r} stands between "
                f"labels, give it as {option('label_separator')}."
            )
