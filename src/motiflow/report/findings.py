"""What a run found, in words: what is new at each size, and how many other findings there are.

The terminal, the notebook, the figures and the page all say it through `Summary`.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from motiflow.arrays import Floats, Int64s
from motiflow.graph.network import Network
from motiflow.report.ranking import MOTIF, NONE, Ranking, Source, in_turn, rank_motifs
from motiflow.report.wording import Row, mean_text, readable, remarks, shape_title, title
from motiflow.settings import option
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.artifacts import open_artifact, read_artifact
from motiflow.version import __version__
from motiflow.wording import counted, number

if TYPE_CHECKING:
    from motiflow.statistics.findings import Findings

_LINE_WIDTH = 100


class Null(NamedTuple):
    """The words for one kind of random network."""

    name: str  # beside a bar or a number
    phrase: str  # after a mean count
    networks: str  # after "in"
    look: str = "random"  # its key in BAR_COLOURS, and its class in the style sheet


_REWIRED = Null("rewired", "after rewiring", "rewired networks")
SHUFFLED = Null(
    "shuffled labels", "with shuffled labels", "networks with shuffled labels", "shuffled"
)
PARTS = Null("parts kept", "with its parts kept", "networks that keep the parts", "parts")
_NULL_OF_MODEL = {
    "label_shuffle": SHUFFLED,
    "erdos_renyi": Null("random links", "with random links", "networks with random links"),
    "distance": Null("lengths kept", "with lengths kept", "rewired networks that keep lengths"),
}


class Group(NamedTuple):
    """Classes that are shown together: the short list at one size, or failing that some others."""

    heading: str
    rows: list[Row]  # the strongest
    size: int | None = None
    total: int = 0  # on the short list
    folded: str = ""  # a sentence on the other motifs of that size
    failed: int = 0  # how many of those are not shown to go beyond their parts


@dataclass(frozen=True)
class Summary:
    """`parameters` and `details` are those in the stamp of the ranked table."""

    ranking: Ranking
    parameters: Mapping[str, Any]
    details: Mapping[str, Any] = field(default_factory=dict)
    shapes: "Summary | None" = None  # of the same run, with the labels ignored
    version: str = __version__  # that made the run

    @property
    def fixed_labels(self) -> list[str]:
        """Releases that had no such setting shuffled `unknown` too."""
        given = self.parameters.get("fixed_labels")
        return [] if given is None else list(dict.fromkeys([*given, "unknown"]))

    @property
    def null(self) -> Null:
        return _NULL_OF_MODEL.get(self.parameters["model"], _REWIRED)

    @property
    def wiring_given(self) -> bool:
        return self.null is SHUFFLED

    @property
    def has_short_list(self) -> bool:
        """Whether there is more to lead with than the word `motif`."""
        return bool(self.ranking.judged_sizes or self.ranking.pair_count)

    def total(self, kind: str, size: int | None = None) -> int:
        of_kind = self.ranking.kinds == FINDINGS.index(kind)
        return int((of_kind if size is None else of_kind[self.ranking.sizes == size]).sum())

    def meanings(self) -> dict[str, str]:
        """What each word of `finding` says of a class, for the words that this run can give."""
        if not self.ranking.has_findings:
            return {}
        random, shuffled = f"than in {self.null.networks}", f"than {SHUFFLED.phrase}"
        if not self.ranking.shuffled:
            return {"motif": f"more common {random}", "avoided": f"rarer {random}"}
        return {
            "motif": f"more common {random} and {shuffled}",
            "shape": f"more common {random} only, so its shape may explain it",
            "labels": f"more common {shuffled} only, so how its labels link may explain it",
            "avoided": f"rarer {random} and {shuffled}",
        }

    def groups(self, most: int, *, each: bool = False) -> list[Group]:
        """The short list by size, with `most` rows in all or in `each` group.

        Where it is empty, the strongest findings of the other kinds stand in, and in a run without
        the column `finding` the most over-represented classes.
        """
        ranking = self.ranking
        if not ranking.has_findings:
            rows = self._rows(in_turn(ranking.strongest, ranking.sizes)[:most])
            return [Group("The most over-represented classes", rows)] if rows else []
        if not (ranking.leads.any() or self.total("motif")):
            others = ranking.strongest[ranking.kinds[ranking.strongest] != NONE]
            rows = self._rows(in_turn(others, ranking.kinds)[:most])
            return [Group("The strongest other findings", rows)] if rows else []
        leading = in_turn(ranking.strongest[: ranking.leads.sum()], ranking.sizes)
        shown = leading if each else leading[:most]
        return [
            Group(
                heading=_capitalized(self._clause(size)),
                rows=self._rows(shown[ranking.sizes[shown] == size][:most]),
                size=size,
                total=int((ranking.sizes[leading] == size).sum()),
                folded=self._folded(size),
                failed=int((self._verdicts(size) == 0).sum()),
            )
            for size in self._sizes()
        ]

    def top(self, most: int) -> list[Row]:
        return [row for group in self.groups(most) for row in group.rows]

    def of_kind(self, kind: str, most: int) -> list[Row]:
        """The strongest findings of one kind, shared among the sizes, the smaller first."""
        ranking = self.ranking
        rows = ranking.strongest[ranking.kinds[ranking.strongest] == FINDINGS.index(kind)]
        rows = in_turn(rows, ranking.sizes)[:most]
        return self._rows(rows[np.argsort(ranking.sizes[rows], kind="stable")])

    def headline(self) -> str:
        classes = counted(len(self.ranking.sizes), "class", "classes")
        if not len(self.ranking.sizes):
            return "The network has no connected subgraph of these sizes"
        if not self.ranking.has_findings:
            return f"{classes} of subgraphs"
        motifs = self.total("motif")
        if self.has_short_list and (motifs or self.ranking.leads.any()):
            return _capitalized("; ".join(map(self._clause, self._sizes())))
        return f"{counted(motifs, 'motif') if motifs else 'No motif'} among {classes} of subgraphs"

    def explanation(self) -> list[str]:
        """The sentences that follow the headline."""
        if not len(self.ranking.sizes):
            return ["Try a smaller size, and check that the edges were read as you meant."]
        if not self.ranking.has_findings:
            return [
                "An earlier release stored this run, without false discovery rates or the label "
                "test. Run it again to see which classes are findings."
            ]
        each = " in each test" if self.ranking.shuffled else ""
        definition = (
            f"A motif is {self.meanings()['motif']}, at a false discovery rate of "
            f"{number(100 * self.parameters['fdr'])}%{each}."
        )
        found = self.total("motif") or self.ranking.leads.any()
        advice = [] if found or self.ranking.fixed.all() else self._advice()
        return [definition, *self._on_parts(), *self._on_fixed(), *self._on_weights(), *advice]

    def sentence(self, row: Row) -> str:
        """Such as "78 times; 8 after rewiring; 12 with shuffled labels"."""
        count = int(row["count"])
        times = {0: "never", 1: "once"}.get(count, f"{count:,} times")
        parts = [f"about {times}" if row.get("estimated") else times]
        for null, mean, spread in self.expectations(row):
            is_fixed = spread == 0 and mean == count > 0
            parts.append(
                f"cannot vary {null.phrase}" if is_fixed else f"{mean_text(mean)} {null.phrase}"
            )
        return "; ".join(parts)

    def remarks(self, row: Row) -> list[str]:
        return remarks(row, self.parameters.get("fdr", 0))

    def expectations(self, row: Row) -> list[tuple[Null, float, float]]:
        """The mean and standard deviation of a row's count under each test that it faced."""
        tests = [(self.null, "null"), (SHUFFLED, "shuffle")]
        if row.get("beyond_parts") is not None:
            tests.append((PARTS, "parts"))
        return [
            (null, row[f"{test}_mean"], row[f"{test}_sd"])
            for null, test in tests
            if row.get(f"{test}_mean") is not None
        ]

    def word(self, row: Row) -> str | None:
        """What to say beside a row, unless it is a motif that nothing speaks against."""
        finding, beyond = row.get("finding"), row.get("beyond_parts")
        if beyond and self.wiring_given:
            return None
        if finding == "motif":
            return "not shown to go beyond its parts" if beyond is False else None
        return finding

    def others(self) -> list[tuple[str, int, str]]:
        """The other kinds of finding that the run has, each with its number and meaning."""
        kinds = [(kind, self.total(kind), meaning) for kind, meaning in self.meanings().items()]
        return [each for each in kinds[1:] if each[1]]

    def others_heading(self) -> str:
        return "Other findings" + (
            ", which their parts may explain" if self.ranking.judged_sizes else ""
        )

    def text(self, top: int = 5, name: str = "") -> str:
        """All of it as plain lines, for a terminal. `name` is the network's."""
        lines = [f"{name}: {self.headline()}." if name else f"{self.headline()}."]
        lines += textwrap.wrap(" ".join(self.explanation()), _LINE_WIDTH)
        for group in self.groups(top):
            lines += ["", group.heading + (":" if group.rows else ".")]
            for place, row in enumerate(group.rows, start=1):
                word = f" ({self.word(row)})" if self.word(row) else ""
                lines.append(f"{place:>3}. {title(row)}{word}: {self.sentence(row)}")
                lines += [f"     {line}" for line in (readable(row["motif"]), *self.remarks(row))]
            more = group.total - len(group.rows)
            rest = f"And {more:,} more. {group.folded}" if more > 0 and group.rows else group.folded
            lines += textwrap.wrap(rest, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  ")
        if others := self.others():
            width = max(len(f"{total:,}") for _, total, _ in others)
            lines += ["", f"{self.others_heading()}:"]
            lines += [f"  {n:>{width},} {kind:<8} {meaning}" for kind, n, meaning in others]
        return "\n".join(lines)

    def html(self, network: Network, top: int = 6) -> str:
        """The same for a notebook, with drawings."""
        from motiflow.report.html import render  # loads Jinja

        return render("notebook.html.j2", network, findings=self, groups=self.groups(top))

    def _rows(self, rows: Int64s) -> list[Row]:
        return list(self.ranking.rows(rows).to_pylist()) if len(rows) else []

    def _sizes(self) -> list[int]:
        return list(np.unique(self.ranking.sizes).tolist())

    def _parts_of(self, size: int) -> str:
        return "pairs" if size == 3 else "triples"

    def _clause(self, size: int) -> str:
        """The short list at one size."""
        total = int(self.ranking.leads[self.ranking.sizes == size].sum())
        one, many = f"motif of size {size}", f"motifs of size {size}"
        if size in self.ranking.judged_sizes:
            if self.wiring_given:
                one, many = f"class of size {size}", f"classes of size {size}"
                one, many = ("triple", "triples") if size == 3 else (one, many)
            parts = self._parts_of(size)
            one, many = f"{one} goes beyond its {parts}", f"{many} go beyond their {parts}"
        elif size == 2 and self.wiring_given:
            one, many = "pair of labels is in excess", "pairs of labels are in excess"
        return counted(total, one, many) if total else f"no {one}"

    def _verdicts(self, size: int) -> Floats:
        """Those of the parts test on the motifs of one size."""
        ranking = self.ranking
        return ranking.columns["beyond_parts"][(ranking.sizes == size) & (ranking.kinds == MOTIF)]

    def _folded(self, size: int) -> str:
        if size == 2 and (avoided := self.total("avoided", 2)):
            return f"{counted(avoided, 'pair is', 'pairs are')} rarer than by chance."
        if size not in self.ranking.judged_sizes:
            return ""
        sentences, parts, verdicts = [], self._parts_of(size), self._verdicts(size)
        if failed := int((verdicts == 0).sum()):
            one = f"motif of size {size} is not shown to go beyond its {parts}."
            many = f"motifs of size {size} are not shown to go beyond their {parts}."
            other = "other " if failed < len(verdicts) else ""
            sentences.append(counted(failed, other + one, other + many))
        if unknown := int(np.isnan(verdicts).sum()):
            sentences.append(f"For {counted(unknown, 'motif')} the parts test cannot tell.")
        return " ".join(sentences)

    def _on_parts(self) -> list[str]:
        """What the parts test asks, or why it has no verdict on motifs that need one."""
        ranking, parts = self.ranking, self.details.get("parts")
        sentences = []
        if ranking.judged_sizes:
            sentences.append(
                "A class goes beyond its parts if it is in excess over random networks that keep "
                "the counts of smaller subgraphs."
            )
        least = 3 if self.wiring_given else 4
        if parts and parts["note"]:
            sentences.append(parts["note"])
        elif not sentences and (ranking.sizes[ranking.kinds == MOTIF] >= least).any():
            why = "was turned off" if parts else "is newer than this run"
            remedy = f"Set {option('parts_test')}" if parts else "Run it again"
            sentences.append(
                f"The parts test {why}, so smaller parts may explain the motifs of size {least} "
                f"and above. {remedy} to find out."
            )
        return sentences

    def _on_fixed(self) -> list[str]:
        ranking = self.ranking
        if not (total := int(ranking.fixed.sum())) or self.parameters["replicates"] < 2:
            return []
        have, them = ("class has", "it") if total == 1 else ("classes have", "them")
        sentences = [
            f"{total:,} {have} the same count in all {self.null.networks}, so this model cannot "
            f"test {them}."
        ]
        pairs = self._rows(np.flatnonzero(ranking.fixed & (ranking.sizes == 2)))
        if not self.wiring_given and any(row["shape_name"] == "mutual pair" for row in pairs):
            sentences.append("To test mutual pairs, use the model degree with keep_mutual false.")
        return sentences

    def _on_weights(self) -> list[str]:
        columns = self.ranking.columns
        if not self.ranking.weighted:
            return []
        excess = columns["intensity"] - columns["intensity_mean"]
        excess = excess[columns["intensity_fdr"] <= self.parameters["fdr"]]
        if not len(excess):
            return ["No class has stronger or weaker links than with shuffled weights."]
        stronger = counted(int((excess > 0).sum()), "class", "classes")
        return [
            f"The links are stronger than with shuffled weights in {stronger}, and weaker in "
            f"{(excess < 0).sum():,}."
        ]

    def _advice(self) -> list[str]:
        """What may help where there is no motif."""
        replicates, rate = self.parameters["replicates"], self.parameters["fdr"]
        if rate * (replicates + 1) < 1:
            return [
                f"With {counted(replicates, 'replicate')} nothing can reach that rate, because "
                f"the least possible is {number(100 / (replicates + 1))}%. Raise `replicates`."
            ]
        if self.shapes is not None and (total := self.shapes.total("motif")):
            (best,) = self.shapes.of_kind("motif", 1)
            return [
                f"With the labels ignored, {counted(total, 'shape is', 'shapes are')} in excess"
                f"{', led by' if total > 1 else ':'} {shape_title(best)} "
                f"({self.shapes.sentence(best)}). The table of shapes has the details."
            ]
        if self.total("shape") or self.total("labels"):
            return [
                "Some classes pass one test alone, so the wiring or the labels can explain them. "
                "The tables of shapes and of label sets test each of those on its own."
            ]
        # Labels that no test moves, such as the names of two sides, cannot be made broader.
        if not (self.ranking.shuffled or self.wiring_given):
            return ["There may well be none."]
        return [
            "There may well be none. If counts are small, fewer and broader labels or a "
            "smaller size make each class more common, and so easier to test."
        ]


def summarize(findings: "Findings") -> Summary:
    """The findings of a run in memory."""
    stamp = findings.parameters, findings.details
    shapes = _summary(findings.shapes, *stamp)
    return _summary(findings.motifs, *stamp, shapes, findings.pairs)


def summarize_file(path: Path) -> Summary:
    """The findings in motifs.parquet, shapes.parquet or label_sets.parquet."""
    file, stamp = open_artifact(path, path.stem)
    file.close()
    shapes, pairs = None, None
    if path.stem == "motifs":  # older runs lack these two
        if path.with_stem("shapes").is_file():
            shapes = summarize_file(path.with_stem("shapes"))
        if path.with_stem("pairs").is_file():
            pairs = read_artifact(path.with_stem("pairs"), "motifs")[0]
    summary = _summary(path, stamp.parameters, stamp.details, shapes, pairs)
    return replace(summary, version=stamp.product_version)


def _summary(
    motifs: Source,
    parameters: Mapping[str, Any],
    details: Mapping[str, Any],
    shapes: Summary | None = None,
    pairs: pa.Table | None = None,
) -> Summary:
    if 2 in parameters["sizes"]:
        pairs = None  # they are among the motifs
    wiring_given = _NULL_OF_MODEL.get(parameters["model"]) is SHUFFLED
    ranking = rank_motifs(motifs, pairs, wiring_given=wiring_given)
    return Summary(ranking, parameters, details, shapes)


def _capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]
