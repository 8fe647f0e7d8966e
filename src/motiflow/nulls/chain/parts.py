"""Whether a run gets the parts test, and what its summary says of that test."""

from collections.abc import Mapping, Sequence
from typing import Any

from motiflow.graph.network import Network
from motiflow.nulls.chain.counts import has_too_many_triples
from motiflow.nulls.chain.samplers import LEAST_MOVED, Parts, SamePairs, SameTriples
from motiflow.nulls.models import Record
from motiflow.nulls.settings import SAME_PAIRS, SAME_TRIPLES, NullModel
from motiflow.settings import option

MOST_SECONDS = 300  # of CPU time, for the test to be on by default


class PartsTest:
    """`null_model` has its model resolved. Without `is_census`, counting is taken to be free."""

    def __init__(
        self,
        network: Network,
        null_model: NullModel,
        sizes: Sequence[int],
        sample: float | None,
        is_census: bool,
    ) -> None:
        self._network, self._null_model, self._sizes = network, null_model, sorted(sizes)
        self._sample, self._is_census = sample, is_census
        self._samplers: dict[str, Parts] = {
            SAME_PAIRS: SamePairs(network, null_model),
            SAME_TRIPLES: SameTriples(network, null_model),
        }

    def by_default(self) -> bool | None:
        """None where it has no size to test. The rule reads the input, and never a clock."""
        seconds = self.seconds()
        return seconds <= MOST_SECONDS if seconds else None

    def seconds(self) -> float:
        from motiflow.counting.estimate import estimate_cost  # spares every replicate job

        each = 0.0
        for sampler in self._samplers.values():
            if sizes := sampler.sizes_served(self._sizes):
                each += sampler.seconds()
                for size in sizes if self._is_census else ():
                    each += estimate_cost(self._network, size, self._sample).seconds
        return each * self._null_model.replicates

    def summary(
        self, asked: bool | None, chosen: bool | None, records: Mapping[str, Sequence[Record]]
    ) -> dict[str, Any]:
        sizes = [
            {"size": size, **sampler.summary(records[kind])}
            for kind, sampler in self._samplers.items()
            if kind in records
            for size in sampler.sizes_served(self._sizes)
        ]
        moves = "links" if self._samplers[SAME_TRIPLES].moves_links else "labels"
        status, note = self._status(asked, chosen, moves, sizes)
        return {"moves": moves, "status": status, "note": note, "sizes": sizes}

    def _status(
        self,
        asked: bool | None,
        chosen: bool | None,
        moves: str,
        sizes: Sequence[Mapping[str, Any]],
    ) -> tuple[str, str | None]:
        if stuck := [each for each in sizes if not each["can_tell"]]:
            status = "cannot_tell" if len(stuck) == len(sizes) else "tested"
            return status, self._too_little_moved(moves, stuck)
        if sizes:
            return "tested", None
        if not any(each.sizes_with_parts(self._sizes) for each in self._samplers.values()):
            return "not_applicable", None
        if asked is False:
            return "off", None
        if has_too_many_triples(self._network.links):
            return "cannot_tell", (
                "The parts test cannot tell: with so many labels there are millions of kinds of "
                "triple, too many to hold. Merge the labels into fewer."
            )
        if chosen:  # only patterns that no draw could change were given
            return "not_applicable", None
        from motiflow.counting.estimate import describe_seconds

        return "too_costly", (
            f"The parts test was not run: it would take about {describe_seconds(self.seconds())} "
            "of CPU time. So smaller subgraphs may explain these findings. To run it, set "
            f"{option('parts_test')}."
        )

    def _too_little_moved(self, moves: str, stuck: Sequence[Mapping[str, Any]]) -> str:
        sizes = " or ".join(str(each["size"]) for each in stuck)
        held = " or ".join(dict.fromkeys(each["holds"] for each in stuck))
        moved = max(each["moved"] for each in stuck)
        remedy = f"Raising swaps_per_edge from {self._null_model.swaps_per_edge} may help"
        if moves == "labels" and not self._network.from_points:
            remedy += ", as may a model that moves edges"
        return (
            f"The parts test cannot tell at size {sizes}: with the {held} held, only "
            f"{moved:.0%} of the {moves} moved, and it needs {LEAST_MOVED:.0%}. {remedy}."
        )
