"""What a query or a search asks for. Light to import, so that a config is checked before work."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from motiflow.counting.settings import SIZES
from motiflow.errors import MotiflowError
from motiflow.nulls.settings import check_analytic
from motiflow.settings import REQUIRED, Cap, Settings, setting
from motiflow.statistics.settings import ADJUSTED_COLUMNS, FINDINGS

# Each setting is a bound on one column.
AT_LEAST = {"min_count": "count", "min_z": "z_score"}
AT_MOST = {
    "max_p": "p_value",
    "max_q": "q_value",
    "max_p_family": "p_family",
    "max_p_under": "p_under",
    "max_z": "z_score",
    "max_fdr": "fdr",
}
# The rates that decide each word of `finding`. Those of a test that was not run are null.
DECIDING = {
    "motif": ("fdr", "shuffle_fdr"),
    "shape": ("fdr",),
    "labels": ("shuffle_fdr",),
    "avoided": ("fdr_under", "shuffle_fdr_under"),
    "none": ("fdr",),
}
_rate = partial(setting, None, least=0, most=1, metavar="P")

# Permutation p-values tie in droves, so each ranking goes on to finer columns.
_ENRICHED = (("z_score", "descending"), ("count", "descending"))
RANKINGS = {
    "count": (("count", "descending"),),
    "z_score": _ENRICHED,
    "ratio": (("ratio", "descending"), ("count", "descending")),
    "p_value": (("p_value", "ascending"), *_ENRICHED),
    "q_value": (("q_value", "ascending"), ("p_value", "ascending"), *_ENRICHED),
    "p_family": (("p_family", "ascending"), ("p_value", "ascending"), *_ENRICHED),
    "fdr": (("fdr", "ascending"), ("p_value", "ascending"), *_ENRICHED),
    "fdr_under": (("fdr_under", "ascending"), ("p_under", "ascending"), ("z_score", "ascending")),
    "p_under": (("p_under", "ascending"), ("z_score", "ascending")),
}


@dataclass(frozen=True, kw_only=True)
class Query(Settings):
    """Which motifs to return."""

    size: int = setting(
        REQUIRED,
        "The number of vertices in a motif. A size that the run lacks is counted for this query "
        "alone, pruned by its labels.",
        **SIZES,
    )
    labels: tuple[str, ...] = setting(
        (),
        "Vertex labels that a motif must contain. A label given twice must occur twice.",
        metavar="LABEL",
    )
    finding: tuple[str, ...] = setting(
        (), "Keep the classes whose `finding` is one of these words.", choices=FINDINGS
    )
    beyond_parts: bool | None = setting(
        None,
        "Keep the classes that go beyond their parts, or if false those not shown to. Either "
        "leaves out the classes that have no verdict of the parts test.",
    )
    max_finding_fdr: float | None = _rate(
        "The greatest false discovery rate in each test that decides a class's `finding`, and in "
        "the parts test if `beyond_parts` is set."
    )
    max_fdr: float | None = _rate(
        "The greatest `fdr`, which is that of an excess over the null model. For the findings "
        "avoided and labels, use `max_finding_fdr`."
    )
    min_count: int = setting(0, "The least number of occurrences.")
    max_p: float | None = _rate("The greatest `p_value`.")
    max_q: float | None = _rate("The greatest `q_value` (Benjamini-Hochberg).")
    max_p_family: float | None = _rate("The greatest `p_family` (family-wise error rate).")
    max_p_under: float | None = _rate("The greatest `p_under`, which selects anti-motifs.")
    min_z: float | None = setting(None, "The least `z_score`.", metavar="Z")
    max_z: float | None = setting(None, "The greatest `z_score`.", metavar="Z")
    absent: bool = setting(
        False, "Include the classes that only replicates have. The run needs `absent_classes`."
    )
    sort: str | None = setting(
        None, "The column to rank by, most remarkable first.", choices=RANKINGS
    )
    top: int | None = setting(
        None,
        "Keep this many motifs, ranked by `sort`, or else by `p_value` (`p_under` where "
        "`max_p_under` is set or `finding` is avoided).",
        least=1,
    )
    uniqueness: bool = setting(
        False, "Add mfinder's uniqueness: how many occurrences can be chosen that share no vertex."
    )

    def check(self) -> None:
        if self.min_z is not None and self.max_z is not None and self.min_z > self.max_z:
            raise MotiflowError(
                f"No z-score is both at least {self.min_z:g} and at most {self.max_z:g}. "
                "To see both tails, make a query for each."
            )
        if len(self.labels) > self.size:
            raise MotiflowError(
                f"A motif of size {self.size} cannot hold {len(self.labels)} labels. "
                "Give fewer labels or a greater size."
            )

    @property
    def ranking(self) -> tuple[tuple[str, str], ...]:
        """Sort keys, or none where rows keep their stored order."""
        if self.sort is None and self.top is None:
            return ()
        for_lack = self.max_p_under is not None or self.finding == ("avoided",)
        return RANKINGS[self.sort or ("p_under" if for_lack else "p_value")]

    @property
    def bounds(self) -> dict[str, float]:
        """The settings of `AT_LEAST` and `AT_MOST` that are in force."""
        values = {name: getattr(self, name) for name in AT_LEAST | AT_MOST}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def deciding(self) -> dict[str, tuple[str, ...]]:
        """For each word of `finding`, the columns that `max_finding_fdr` bounds."""
        if self.max_finding_fdr is None:
            return {}
        if not self.beyond_parts:
            return DECIDING
        return {word: (*names, "parts_fdr") for word, names in (DECIDING | {"none": ()}).items()}

    @property
    def columns(self) -> list[str]:
        """The columns that decide which rows are returned, and in what order."""
        bounded = [(AT_LEAST | AT_MOST)[name] for name in self.bounds]
        bounded += ["finding"] if self.finding or self.deciding else []
        bounded += [] if self.beyond_parts is None else ["beyond_parts"]
        bounded += [name for names in self.deciding.values() for name in names]
        return list(dict.fromkeys(bounded + [column for column, _ in self.ranking]))


@dataclass(frozen=True, kw_only=True)
class Listing(Settings):
    occurrences: Cap = setting(0, "The most occurrences to list for each motif, or `all`.")

    @property
    def cap(self) -> int | None:
        return None if self.occurrences == "all" else self.occurrences


@dataclass(frozen=True, kw_only=True)
class QueryFiles(Settings):
    graphml: bool = setting(
        False, "Write the listed occurrences as a subnetwork, occurrences.graphml."
    )
    roles: bool = setting(False, "Count how often each vertex takes each position of each motif.")


@dataclass(frozen=True, kw_only=True)
class SearchSettings(Settings):
    patterns: Sequence[str] = setting(
        REQUIRED,
        "Each is a motif id in which `*` matches any label (`A,*,B:0>1,1>2`), a common name "
        "(`feed-forward loop`, `triangle`, `cycle-6`), or a small file.",
        filled=True,
        flags=("--pattern",),
        metavar="P",
    )
    induced: bool = setting(
        True,
        "The vertices of an occurrence must have no other edge among them.",
        flags=("", "--non-induced"),
    )
    significance: bool = setting(
        False,
        "Count the patterns in the random networks of `null_model` too, and add the statistics and "
        "`finding`. The patterns are one family of tests.",
        flags=(),
    )
    analytic: bool = setting(
        False,
        "Count, and test by formula against the expected-degree model, without random networks. "
        "It needs counts that are not induced, and patterns of up to 6 vertices.",
    )

    def check(self) -> None:
        if self.analytic:
            check_analytic(self.induced)


def check_settings(
    settings: Mapping[str, Any], sizes: Collection[int], absent_classes: bool
) -> None:
    """Refuse a config item that is valid by its schema and still cannot be answered."""
    query = Query.of(settings)
    if settings.get("graphml") and Listing.of(settings).cap == 0:
        raise MotiflowError(
            "graphml holds the listed occurrences, so set occurrences to a number or to all."
        )
    if query.size in sizes:
        check_absent(query, absent_classes)
        return
    if not query.labels:
        raise MotiflowError(
            f"Size {query.size} is not counted (sizes: {sorted(sizes)}), and the query has no "
            f"labels to prune a census by. Add {query.size} to sizes, or give labels."
        )
    check_prunable(query)


def check_absent(query: Query, absent_classes: bool) -> None:
    if query.absent and not absent_classes:
        raise MotiflowError(
            "Absent classes were not recorded. Run with null_model.absent_classes: true."
        )


def check_prunable(query: Query) -> None:
    """Refuse a query that a census pruned by its labels cannot answer."""
    adjusted = [column for column in query.columns if column in ADJUSTED_COLUMNS]
    if adjusted:
        raise MotiflowError(
            f"{adjusted[0]} is adjusted over every class of a size, which only the index has. "
            f"Use p_value, or query an index that has size {query.size}."
        )
