"""Search for given patterns: list them, count them, or test them against a null model."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from motiflow.arrays import Int64s
from motiflow.errors import MotiflowError, switch, thread_count, whole_number
from motiflow.frames import to_frame
from motiflow.graph.label_sets import AND_OTHERS
from motiflow.graph.network import Network
from motiflow.graph.pattern import Pattern
from motiflow.index.query import SearchSettings
from motiflow.io.networks import as_network
from motiflow.io.patterns import PatternSpec, parse_pattern
from motiflow.matching.gtrie import check_pattern
from motiflow.matching.search import (
    PatternSearch,
    count_table,
    occurrence_batches,
    occurrence_schema,
)
from motiflow.nulls.randomize import Draws
from motiflow.nulls.settings import DEFAULT_MODEL, NullModel, check_analytic
from motiflow.settings import Threads, takes
from motiflow.statistics.patterns import pattern_statistics
from motiflow.stored.artifacts import Stamp

if TYPE_CHECKING:
    import pandas

logger = logging.getLogger(__name__)

type Patterns = PatternSpec | Iterable[PatternSpec] | pandas.DataFrame


@takes(SearchSettings, Threads)
def search(
    network: Any,
    patterns: Patterns,
    *,
    induced: bool = True,
    count: bool = False,
    analytic: bool = False,
    limit: int | None = None,
    threads: int = 1,
    **reading: Any,
) -> "pandas.DataFrame":
    """List or count the occurrences of given patterns, without a census.

    Parameters
    ----------
    patterns
        One or several. Each is a motif id in which `*` matches any label, a common name, the path
        of a small file, or a `Pattern`. The rows of a census or a query stand for their motifs.
    count
        Give a row for each pattern, and not for each occurrence.
    limit
        List at most this many occurrences of each pattern.

    Returns
    -------
    pandas.DataFrame
        A listing has `motif` and `vertices`, which follow the order of that id. Counts have
        `pattern`, `motif`, `size`, `labels`, `edges`, `count` and `induced`.

    Examples
    --------
    >>> import motiflow
    >>> network = motiflow.datasets.celegans()
    >>> motiflow.search(network, "sensory,inter,motor:cascade", count=True)["count"].tolist()
    [1841]
    >>> tested = motiflow.search(network, "sensory,inter,motor:ffl", induced=False, analytic=True)
    >>> list(tested.columns[-3:])
    ['analytic_mean', 'analytic_sd', 'analytic_p']
    """
    count = switch("count", count) or switch("analytic", analytic)
    check_search(induced=induced, count=count, analytic=analytic, limit=limit, threads=threads)
    network = as_network(network, reading, search)
    given = distinct_patterns(network, patterns, loosely=True)
    if count:
        return to_frame(pattern_counts(network, given, induced, None, threads, analytic)[0])
    batches = occurrence_batches(network, list(given), induced=induced, limit=limit)
    return to_frame(pa.Table.from_batches(batches, occurrence_schema(network)))


@takes(SearchSettings, NullModel, Threads)
def search_significance(
    network: Any,
    patterns: Patterns,
    *,
    induced: bool = True,
    model: str = DEFAULT_MODEL,
    replicates: int = NullModel.replicates,
    swaps_per_edge: int = NullModel.swaps_per_edge,
    seed: int = NullModel.seed,
    label_test: bool = NullModel.label_test,
    fdr: float = NullModel.fdr,
    fixed_labels: Sequence[str] = (),
    keep_mutual: bool = NullModel.keep_mutual,
    parts_test: bool | None = None,
    analytic: bool = False,
    threads: int = 1,
    **reading: Any,
) -> "pandas.DataFrame":
    """Count given patterns, and test them against rewired networks and shuffled labels.

    The random networks are those of a run with the same settings. The patterns are one family of
    tests: `fdr`, `p_family` and `finding` allow for the patterns that you give, and for no others.

    Parameters
    ----------
    patterns
        As for `search`.

    Returns
    -------
    pandas.DataFrame
        A row for each pattern, with its count and the statistics of a run.

    Examples
    --------
    >>> import motiflow
    >>> network = motiflow.datasets.celegans()
    >>> tested = motiflow.search_significance(network, "sensory,inter,motor:cascade", replicates=30)
    >>> tested["finding"].tolist()
    ['motif']
    """
    check_search(induced=induced, count=True, analytic=analytic, limit=None, threads=threads)
    network = as_network(network, reading, search_significance)
    given = distinct_patterns(network, patterns, loosely=True)
    null_model = NullModel(
        model=model,
        replicates=replicates,
        swaps_per_edge=swaps_per_edge,
        seed=seed,
        label_test=label_test,
        fdr=fdr,
        fixed_labels=fixed_labels,
        parts_test=parts_test,
        keep_mutual=keep_mutual,
    )
    return to_frame(pattern_counts(network, given, induced, null_model, threads, analytic)[0])


def pattern_counts(
    network: Network,
    given: Mapping[Pattern, str],
    induced: bool,
    null_model: NullModel | None,
    threads: int,
    analytic: bool = False,
) -> tuple[pa.Table, Stamp]:
    """A row for each pattern, with the statistics of the tests that are asked for."""
    parameters: dict[str, Any] = {"patterns": list(given.values()), "induced": induced}
    tests: list[Callable[[Int64s], tuple[Mapping[str, pa.Array], list[str]]]] = []
    if null_model is not None and given:
        sizes = sorted({pattern.size for pattern in given})
        draws = Draws(network, replace(null_model, absent_classes=False), sizes, is_census=False)
        network = draws.network
        tests.append(lambda seen: pattern_statistics(draws, finder, seen, threads))
        parameters |= asdict(draws.null_model)
        del parameters["absent_classes"]
    if analytic:
        from motiflow.statistics.analytic import AnalyticTest  # SciPy is slow to import

        tests.append(AnalyticTest(network, given).statistics)
        parameters["analytic"] = True
    finder = PatternSearch(network.alphabet, list(given), induced=induced)
    observed = finder.count(network.links, threads)
    table, warnings = count_table(given, observed, induced), network.warnings
    for test in tests:
        columns, own_warnings = test(observed)
        warnings += own_warnings
        for name, column in columns.items():
            table = table.append_column(name, column)
    return table, Stamp(
        "search", network.checksum, parameters, {"warnings": list(dict.fromkeys(warnings))}
    )


def check_search(
    *, induced: bool, count: bool, analytic: bool, limit: int | None, threads: int
) -> None:
    switch("induced", induced)
    thread_count(threads)
    if switch("analytic", analytic):
        check_analytic(induced)
    if limit is not None:
        whole_number("limit", limit, 1)
        if count:
            raise MotiflowError(
                "A limit caps a listing, and counts are exact. Leave the limit out."
            )


def distinct_patterns(
    network: Network, specs: Patterns, *, loosely: bool = False
) -> dict[Pattern, str]:
    """Each pattern once, with its vertices in the order of its id, and how it was given.

    Only a search reads edge labels `loosely`. Elsewhere an id is the class that a census counted.
    """
    given: dict[Pattern, str] = {}
    for spec in _each(specs):
        # The rows of a census stand for just what it counted.
        is_class = hasattr(specs, "columns") and f"{AND_OTHERS})" not in str(spec)
        parsed = parse_pattern(spec, network, loosely=loosely and not is_class)
        check_pattern(parsed, network.alphabet)  # before naming it, which is slow for a huge one
        pattern = parsed.canonical()
        if given.setdefault(pattern, str(spec)) != str(spec):
            logger.warning(f"{str(spec)!r} is the same as {given[pattern]!r}, and is taken once.")
    return given


def _each(specs: Any) -> Iterable[Any]:
    """One pattern, several, or the rows of a DataFrame, which would iterate over its columns."""
    if hasattr(specs, "columns"):
        if "motif" not in specs:
            raise MotiflowError("The table has no column 'motif'. Give the rows of a query.")
        specs = specs["motif"]
    return specs if isinstance(specs, Iterable) and not isinstance(specs, str) else [specs]
