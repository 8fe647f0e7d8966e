"""What the statistics can say, and when there are too few replicates to say it. Light to import."""

from collections.abc import Sequence
from math import ceil

from motiflow.errors import listing
from motiflow.nulls.settings import KEEPS, TESTS, NullModel
from motiflow.wording import counted

FINDINGS = ("motif", "shape", "labels", "avoided", "none")
# These depend on every class of a size, so a census pruned by labels cannot give them.
ADJUSTED = ("q_value", "p_family", "p_family_under", "fdr", "fdr_under")
SPREAD_COLUMNS = {"vertex_count": "int64", "top_vertex_share": "double", "top_vertex": "string"}
ADJUSTED_COLUMNS = (
    *ADJUSTED,
    *sorted({t.prefix + name for t in TESTS for name in t.statistics if name in ADJUSTED}),
    *sorted({test.verdict for test in TESTS if test.verdict}),
    *("finding", "builds_on", *SPREAD_COLUMNS),
)
USUAL_THRESHOLD = 0.05
_MOST_ABSENT_PER_CLASS = 2
# No run has the replicates that a lesser bound would need.
_LEAST_REACHABLE = 1e-9


def resolution_warning(
    replicates: int, threshold: float, column: str = "p_value", *, classes: int = 1, best: int = 1
) -> str | None:
    """A sentence if `replicates` keeps every value of `column` above `threshold`, or None.

    For `q_value`, ask only when no class passes. Give the number of `classes` of the size, and how
    many of them no replicate reached (`best`): only those can gain from more replicates.
    """
    if 0 < threshold < _LEAST_REACHABLE:
        return (
            f"No class can have {column} <= {threshold:g}: with r replicates it is at least "
            "1 / (r + 1). To tell the strongest motifs apart, bound or sort by z_score."
        )
    if threshold <= 0:
        return f"No class can have {column} <= {threshold:g}: it is always above 0."
    # The least p is 1 / (r + 1), and Benjamini-Hochberg multiplies it by classes / best.
    factor = classes / best if best else 1
    if factor / (replicates + 1) <= threshold:
        return None
    needed = max(ceil(factor / threshold * (1 - 1e-12)) - 1, replicates + 1)
    return (
        f"With {counted(replicates, 'replicate')} no class can have {column} <= {threshold:g}. "
        f"That needs at least {needed:,} replicates: raise null_model.replicates."
    )


def constant_warning(motifs: Sequence[str], null_model: NullModel) -> str | None:
    """For counts that every replicate shares with the network."""
    if not motifs or resolution_warning(null_model.replicates, USUAL_THRESHOLD):
        return None
    model = str(null_model.model)
    mutual = null_model.keep_mutual and any("0>1" in motif and "1>0" in motif for motif in motifs)
    remedy = (
        " To test mutual pairs, set `keep_mutual` to false (--no-keep-mutual), with the model "
        "degree or erdos_renyi."
    )
    return (
        f"The count of {listing(motifs)} is the same in every replicate as in the network, so its "
        f"p-value of 1 says nothing. The model {model} keeps {KEEPS[model]}."
        + (remedy if mutual else "")
    )


def rarity_warning(classes: int, absent_count: int) -> str | None:
    """Only classes that occur get a q-value, which makes it too easy where most do not."""
    if not classes or absent_count <= _MOST_ABSENT_PER_CLASS * classes:
        return None
    return (
        f"Most classes are rare: the network has {classes:,} and its replicates "
        f"{absent_count:,} others. A rare class has a small p-value merely for occurring, so "
        f"q_value can be {1 + absent_count / classes:,.0f} times too small. Use fdr or p_family."
    )
