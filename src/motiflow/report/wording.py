"""The words for one class: its title, its counts, and the facts of its card."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, unquote

from motiflow.graph.label_sets import NO_LOOP
from motiflow.report.palette import visible
from motiflow.wording import number

Row = dict[str, Any]
Facts = list[tuple[str, str]]

# A finding is flagged if one vertex is in this share of its occurrences, or if they crowd into no
# more vertices than this many separate occurrences would take.
_HUB_SHARE, _SMALL_GROUP = 0.5, 5
# The directed triads that have a code but no common name.
TRIAD_TITLES = {
    "111D": "mutual pair with input",
    "111U": "mutual pair with output",
    "201": "two mutual pairs",
    "120C": "cycle with a mutual pair",
    "210": "two mutual pairs, one arc",
}


def mean_text(mean: float) -> str:
    """A mean count, as exactly as a sentence needs it. A half is rounded up, as on the page."""
    return number(mean * (1 + 1e-15), 2)


def shape_title(row: Row) -> str:
    """The name of a row's shape, or failing that a description."""
    if row.get("shape_name") == "edge" and any(row.get("labels") or []):
        return "pair"
    if row.get("shape_name"):
        return str(row["shape_name"])
    if row.get("triad_code"):
        return TRIAD_TITLES[row["triad_code"]]
    edges = row["motif"].rpartition(":")[2].count(",") + 1
    return f"{row['size']}-vertex, {edges}-edge shape"


def title(row: Row) -> str:
    """The shape and the labels, such as "feed-forward loop of inter, motor, sensory"."""
    labels = row.get("labels") or []
    edges = sorted(edge["label"] or "" for edge in row.get("edges") or [])
    words = shape_title(row)
    if set(labels) - {"", None, NO_LOOP}:
        words += f" of {label_set_text(labels)}"
    return f"{words}, linked by {label_set_text(edges)}" if any(edges) else words


def label_set_text(labels: list[str]) -> str:
    names = {label: visible(label) or "unlabelled" for label in labels}
    times = {label: labels.count(label) for label in names}
    return ", ".join(
        name if times[label] == 1 else f"{name} \N{MULTIPLICATION SIGN}{times[label]}"
        for label, name in names.items()
    )


def remarks(row: Row, fdr: float) -> list[str]:
    """What else a reader should know of a class: how narrowly it is spread, and its weights."""
    notes = []
    count, vertices = row["count"], row.get("vertex_count")
    if vertices and row["top_vertex_share"] >= _HUB_SHARE and count > 2:
        notes.append(f"{visible(row['top_vertex'])} is in {row['top_vertex_share']:.0%} of these.")
    if vertices and vertices <= min(_SMALL_GROUP * row["size"], count):
        notes.append(f"They all lie among {int(vertices)} vertices.")
    if row.get("intensity_fdr") is not None and row["intensity_fdr"] <= fdr:
        observed, expected = row["intensity"], row["intensity_mean"]
        notes.append(
            f"Its links are {'stronger' if observed > expected else 'weaker'} than by chance: "
            f"{number(observed)} against {number(expected)} with shuffled weights."
        )
    return notes


def readable(motif: str) -> str:
    """An id with its labels as people write them. It keeps the escapes without which it is no id.

    >>> readable("CD4%28-%29%20T,a%2Cb:0>1(%2B)")
    'CD4(-) T,a%2Cb:0>1(+)'
    """

    def opened(text: str, needed: str) -> str:
        def unescape(escapes: re.Match[str]) -> str:
            return "".join(
                letter if letter.isprintable() and letter not in needed else quote(letter, safe="")
                for letter in unquote(escapes[0])
            )

        return re.sub("(%[0-9A-F]{2})+", unescape, text)

    labels, colon, edges = motif.rpartition(":")
    return visible(opened(labels, "%,*") + colon + opened(edges, "%,*:()"))


def count_text(row: Mapping[str, Any]) -> str:
    return f"{'≈ ' if row.get('estimated') else ''}{int(row['count']):,}"


def null_text(row: Mapping[str, Any], test: str = "null") -> str:
    return f"{number(row[f'{test}_mean'])} ± {number(row[f'{test}_sd'])}"


def setting_facts(settings: Mapping[str, Any]) -> Facts:
    """The settings that are switched on, under their names in the config."""
    given = {key: value for key, value in settings.items() if value not in (None, [])}
    return [(key, _setting_text(value)) for key, value in given.items() if value is not False]


def _setting_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "yes" if value is True else str(value)
