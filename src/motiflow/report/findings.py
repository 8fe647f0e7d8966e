"""What a run found, in words: how many findings of each kind, and the strongest of them.

The terminal, the notebook, the figures and the page all say it through `Summary`.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from motiflow.graph.network import Network
from motiflow.report.palette import visible
from motiflow.report.ranking import MOTIF, NONE, Ranking, in_turn, rank_motifs
from motiflow.report.wording import Row, mean_text, shape_title, title
from motiflow.statistics.settings import FINDINGS
from motiflow.stored.artifacts import open_artifact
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
_NULL_OF_MODEL = {
    "label_shuffle": SHUFFLED,
    "erdos_renyi": Null("random links", "with random links", "networks with random links"),
}


@dataclass(frozen=True)
class Summary:
    """`parameters` are those in the stamp of the ranked table."""

    ranking: Ranking
    parameters: Mapping[str, Any]
    shapes: "Summary | None" = None  # of the same run, with the labels ignored

    @property
    def null(self) -> Null:
        return _NULL_OF_MODEL.get(self.parameters["model"], _REWIRED)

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

    def top(self, most: int) -> list[Row]:
        """The strongest motifs, those that hold no smaller motif first.

        Where there is no motif these are the strongest findings of the other kinds, and in a run
        without the column `finding` the most over-represented classes.
        """
        ranking = self.ranking
        if not ranking.has_findings:
            return list(ranking.rows(in_turn(ranking.strongest, ranking.sizes)[:most]).to_pylist())
        kinds = ranking.kinds[ranking.strongest]
        if MOTIF in kinds:
            rows = ranking.strongest[kinds == MOTIF]
            rows = rows[np.argsort(ranking.builds_on_smaller[rows], kind="stable")]
        else:
            rows = in_turn(ranking.strongest[kinds != NONE], ranking.kinds)
        return list(ranking.rows(rows[:most]).to_pylist())

    def of_kind(self, kind: str, most: int) -> list[Row]:
        """The strongest findings of one kind, shared among the sizes, the smaller first."""
        ranking = self.ranking
        rows = ranking.strongest[ranking.kinds[ranking.strongest] == FINDINGS.index(kind)]
        rows = in_turn(rows, ranking.sizes)[:most]
        return list(ranking.rows(rows[np.argsort(ranking.sizes[rows], kind="stable")]).to_pylist())

    def top_heading(self) -> str:
        if not self.ranking.has_findings:
            return "The most over-represented classes"
        return "The strongest motifs" if self.total("motif") else "The strongest other findings"

    def headline(self) -> str:
        classes = counted(len(self.ranking.sizes), "class", "classes")
        if not len(self.ranking.sizes):
            return "The network has no connected subgraph of these sizes"
        if not self.ranking.has_findings:
            return f"{classes} of subgraphs"
        motifs = self.total("motif")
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
        definition = (
            f"A motif is {self.meanings()['motif']}, at a false discovery rate of "
            f"{number(100 * self.parameters['fdr'])}%{' in each test' * self.ranking.shuffled}."
        )
        return [definition, *(self._by_size() if self.total("motif") else self._advice())]

    def sentence(self, row: Row) -> str:
        """Such as "78 times; 8 after rewiring; 12 with shuffled labels"."""
        count = int(row["count"])
        times = {0: "never", 1: "once"}.get(count, f"{count:,} times")
        parts = [f"about {times}" if row.get("estimated") else times]
        parts += [f"{mean_text(mean)} {null.phrase}" for null, mean, _ in self.expectations(row)]
        return "; ".join(parts)

    def expectations(self, row: Row) -> list[tuple[Null, float, float]]:
        """The mean and standard deviation of a row's count under each test that was run."""
        tests = (self.null, "null"), (SHUFFLED, "shuffle")
        return [
            (null, row[f"{test}_mean"], row[f"{test}_sd"])
            for null, test in tests
            if row.get(f"{test}_mean") is not None
        ]

    def text(self, top: int = 5, name: str = "") -> str:
        """All of it as plain lines, for a terminal. `name` is the network's."""
        lines = [f"{name}: " * bool(name) + f"{self.headline()}."]
        lines += textwrap.wrap(" ".join(self.explanation()), _LINE_WIDTH)
        others = [kind for kind in self.meanings() if kind != "motif" and self.total(kind)]
        if rows := self.top(top):
            lines += ["", f"{self.top_heading()}:"]
        for place, row in enumerate(rows, start=1):
            kind = f" ({row['finding']})" if row.get("finding") in others else ""
            lines.append(f"{place:>3}. {title(row)}{kind}: {self.sentence(row)}")
            lines.append(f"     {visible(row['motif'])}")
        if others:
            lines += ["", "Other findings:"]
            width = len(f"{max(map(self.total, others)):,}")
            for kind in others:
                lines.append(f"  {self.total(kind):>{width},} {kind:<8} {self.meanings()[kind]}")
        return "\n".join(lines)

    def html(self, network: Network, top: int = 6) -> str:
        """The same for a notebook, with drawings."""
        from motiflow.report.html import render  # loads Jinja

        return render("notebook.html.j2", network, findings=self, top=self.top(top))

    def _by_size(self) -> list[str]:
        ranking = self.ranking
        sizes = np.unique(ranking.sizes[ranking.kinds == MOTIF]).tolist()
        if len(sizes) < 2:
            return []
        *first, last = (f"{self.total('motif', size):,} of size {size}" for size in sizes)
        sentences = [f"The network has {', '.join(first)} and {last}."]
        if larger := int(ranking.builds_on_smaller[ranking.kinds == MOTIF].sum()):
            verb, whose = ("contains", "its") if larger == 1 else ("contain", "their")
            sentences.append(
                f"Of these, {larger:,} {verb} a smaller motif, which may explain {whose} excess."
            )
        return sentences

    def _advice(self) -> list[str]:
        """What may help where there is no motif."""
        replicates, rate = self.parameters["replicates"], self.parameters["fdr"]
        if rate * (replicates + 1) < 1:
            return [
                f"With {counted(replicates, 'replicate')} nothing can reach that rate, because "
                f"the least possible is {number(100 / (replicates + 1))}%. Raise `replicates`."
            ]
        if self.shapes is not None and (total := self.shapes.total("motif")):
            (best,) = self.shapes.top(1)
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
        return [
            "There may well be none. If counts are small, fewer and broader labels or a "
            "smaller size make each class more common, and so easier to test."
        ]


def summarize(findings: "Findings") -> Summary:
    """The findings of a run in memory."""
    shapes = Summary(rank_motifs(findings.shapes), findings.parameters)
    return Summary(rank_motifs(findings.motifs), findings.parameters, shapes)


def summarize_file(path: Path) -> Summary:
    """The findings in motifs.parquet, shapes.parquet or label_sets.parquet."""
    file, stamp = open_artifact(path, path.stem)
    file.close()
    beside = path.with_stem("shapes")  # which a run of format 1 lacks
    shapes = summarize_file(beside) if path.stem == "motifs" and beside.is_file() else None
    return Summary(rank_motifs(path), stamp.parameters, shapes)
