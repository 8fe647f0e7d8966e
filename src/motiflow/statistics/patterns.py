"""Given patterns against the random networks of a run. They are one family of tests."""

import numpy as np

from motiflow.arrays import Int64s
from motiflow.graph.classes import Classes
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.matching.search import PatternSearch
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import REPLICATES
from motiflow.statistics.compare import ArrowColumns, against, named_columns
from motiflow.statistics.family import Counted
from motiflow.statistics.findings import log_warnings, warnings_of
from motiflow.statistics.recounts import Recount, Recounts
from motiflow.statistics.replicates import Counter, drawn_sources

_NO_COUNTS, _NO_KEYS = np.zeros(0, np.int64), np.zeros((0, 1), np.int32)
_NO_CLASSES = Classes(np.zeros((0, 1, 1), np.int32), _NO_KEYS[:, 0], _NO_KEYS)


class _PatternFamily:
    """Some of the patterns. The counts of all stand under the size 0."""

    key_width = 1

    def __init__(self, observed: Int64s, rows: Int64s) -> None:
        self.observed, self._rows = observed[rows], rows

    def counted(self, recounts: Recounts) -> Counted:
        return Counted(recounts[0].counts[self._rows], _NO_KEYS, _NO_COUNTS)


def pattern_statistics(
    draws: Draws, finder: PatternSearch, observed: Int64s, threads: int
) -> tuple[ArrowColumns, list[str]]:
    """The columns of statistics for the patterns of `finder`, and the warnings.

    No shuffle changes the count of a pattern that states no label. It is judged as a shape is.
    """

    def new_counter(threads: int, _: object) -> Counter:
        return lambda links, *_: {0: Recount(finder.count(links, threads), _NO_COUNTS, _NO_CLASSES)}

    traits = [(each.size, _states_a_label(each, draws.network)) for each in finder.patterns]
    by_kind, records = {}, {}
    for kind, source in drawn_sources(draws, new_counter, threads).items():
        rows = np.flatnonzero([draws.serves(kind, *each) for each in traits])
        if not len(rows):
            continue
        [test], records[kind] = against([_PatternFamily(observed, rows)], source, draws.null_model)
        by_kind[kind] = test.columns
        if len(rows) < len(observed):
            places = np.full(len(observed), -1)
            places[rows] = np.arange(len(rows))
            by_kind[kind] = {n: np.append(v, np.nan)[places] for n, v in test.columns.items()}
    rewired = by_kind[REPLICATES]
    is_constant = (observed > 0) & (rewired["p_value"] == 1) & (rewired["p_under"] == 1)
    constant = [str(finder.patterns[row]) for row in np.flatnonzero(is_constant)]
    warnings = warnings_of(draws, records, constant)
    if note := draws.parts_summary(records)["note"]:  # a search has no summary to say it
        warnings.append(note)
    log_warnings(draws, warnings)
    return named_columns(by_kind, draws, records), warnings


def _states_a_label(pattern: Pattern, network: Network) -> bool:
    on_vertex = len(network.label_names) > 1 and set(pattern.labels) != {None}
    on_edge = len(network.edge_label_names) > 1 and {e.label for e in pattern.edges} != {None}
    return on_vertex or on_edge
