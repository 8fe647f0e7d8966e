"""Warn where a query asks more of the statistics than the run can give."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from motiflow.index.query import AT_MOST, Query
from motiflow.index.selection import whole_numbers
from motiflow.nulls.settings import NullModel
from motiflow.statistics.settings import constant_warning, rarity_warning, resolution_warning

SUMMARY_COLUMNS = ["replicates_reaching", "q_value"]


def summarize(table: pa.Table) -> dict[str, Any]:
    """What `advice` must know of all the classes of one size."""
    return {
        "classes": len(table),
        "unreached": int((whole_numbers(table["replicates_reaching"]) == 0).sum()),
        "least_q": pc.min(table["q_value"]).as_py(),
    }


def advice(query: Query, replicates: int, summary: Mapping[str, Any] | None) -> list[str]:
    """Name each bound that so few replicates keep out of reach, and q-values that mislead.

    `summary`, with the number of `absent` classes, is given only if the query uses q-values.
    """
    sentences = [
        resolution_warning(replicates, query.bounds[name], AT_MOST[name])
        for name in ("max_p", "max_p_under", "max_p_family", "max_fdr")
        if name in query.bounds
    ]
    if query.max_finding_fdr is not None:
        sentences.append(resolution_warning(replicates, query.max_finding_fdr, "fdr"))
    if query.max_fdr is not None and (words := {"avoided", "labels"} & set(query.finding)):
        sentences.append(
            "max_fdr bounds the rate of an excess over the null model, which does not decide the "
            f"finding {min(words)}. Use max_finding_fdr (--max-finding-fdr) to bound those that do."
        )
    if summary:
        sentences.append(rarity_warning(summary["classes"], summary["absent"]))
    if query.max_q is not None and summary and (summary["least_q"] or 0) > query.max_q:
        family = {"classes": summary["classes"], "best": summary["unreached"]}
        sentences.append(resolution_warning(replicates, query.max_q, "q_value", **family))
    return [sentence for sentence in sentences if sentence]


def constant_advice(motifs: pa.Table, run: Mapping[str, Any]) -> list[str]:
    """Where no count in an answer could vary, its p-values must not be taken for a verdict."""
    if not len(motifs) or any(pc.min(motifs[p]).as_py() != 1 for p in ("p_value", "p_under")):
        return []
    sentence = constant_warning(motifs["motif"].to_pylist(), NullModel.of_run(run))
    return [sentence] if sentence else []


def parts_advice(size: int, parts: Mapping[str, Any]) -> list[str]:
    """An empty answer must not be taken for "nothing goes beyond its parts"."""
    if any(each["size"] == size and each["can_tell"] for each in parts.get("sizes", [])):
        return []
    return [f"The parts test gave no verdict at size {size}. {parts.get('note') or ''}".strip()]
