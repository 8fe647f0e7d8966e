"""From the settings that a user asks for to the random networks of a run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from motiflow.errors import MotiflowError
from motiflow.graph.label_sets import askable
from motiflow.graph.links import Links
from motiflow.graph.network import Network
from motiflow.nulls.chain.parts import PartsTest
from motiflow.nulls.chain.samplers import Distance, SamePairs, SameTriples
from motiflow.nulls.models import (
    ErdosRenyi,
    LabelShuffle,
    LabelTest,
    Mixing,
    Prepared,
    Record,
    Rewiring,
    Sampler,
)
from motiflow.nulls.mutual import RewiredEdges, ScatteredEdges, WideNetwork
from motiflow.nulls.settings import (
    REPLICATES,
    SAME_PAIRS,
    SAME_TRIPLES,
    SHUFFLES,
    TESTS,
    NullModel,
    check_fixed_labels,
)
from motiflow.settings import option

# Of each model, and of each entry of `TESTS`.
SAMPLERS: dict[str, Callable[[Network, NullModel], Sampler]] = {
    "label_pairs": Rewiring,
    "labelled_degree": Rewiring,
    "degree": Rewiring,
    "label_shuffle": LabelShuffle,
    "erdos_renyi": ErdosRenyi,
    "distance": Distance,
    SHUFFLES: LabelTest,
    SAME_PAIRS: SamePairs,
    SAME_TRIPLES: SameTriples,
}
_FREE_OF_MUTUAL = {"degree": RewiredEdges, "erdos_renyi": ScatteredEdges}
_MOST_HELD = 0.2  # of the link ends

Records = Mapping[str, Sequence[Record]]  # of the draws of each kind


def resolve(network: Network, asked: NullModel) -> NullModel:
    """Choose the model that suits the network, and check the settings against it."""
    check_fixed_labels(asked.fixed_labels, label_choices(network))
    model = _asked_model(network, asked)
    if model == "distance" and network.positions is None:
        raise MotiflowError(
            "The model distance needs the positions of the vertices. Name their columns in the "
            f"table of vertices with {option('coordinates')}."
        )
    if model in ("label_pairs", "labelled_degree") and _held_share(network) > _MOST_HELD:
        model = "degree"
    return replace(asked, model=model, keep_mutual=asked.keep_mutual or not network.directed)


def label_choices(network: Network) -> list[str]:
    """What `fixed_labels` may name."""
    names = network.label_names
    return sorted({*names, *askable(names, network.label_sets), *network.edge_label_names} - {""})


class Draws:
    """The random networks of one network. Number i of a kind depends on the seed and on i alone.

    The kinds are the model's replicates, and those of each test that has a size to serve.
    `null_model` has every choice that depends on the network made, and is what a run stores.
    `sample` and `is_census` say how the draws will be counted, which the parts test may not afford.
    """

    def __init__(
        self,
        network: Network,
        asked: NullModel,
        sizes: Sequence[int] = (),
        resolved: NullModel | None = None,
        *,
        sample: float | None = None,
        is_census: bool = True,
    ) -> None:
        self.original, self.asked = network, asked
        null_model = resolved or resolve(network, asked)
        # All draws are in the alphabet of this one.
        self.network = network = network if null_model.keep_mutual else WideNetwork.of(network)
        self._parts = PartsTest(network, null_model, sizes, sample, is_census)
        if not resolved and asked.parts_test is None:
            null_model = replace(null_model, parts_test=self._parts.by_default())
        self.null_model = null_model
        models = SAMPLERS if null_model.keep_mutual else _FREE_OF_MUTUAL
        self.samplers: dict[str, Sampler] = {
            REPLICATES: models[str(null_model.model)](network, null_model)
        }
        self.sizes = {REPLICATES: sorted(sizes)}  # that each kind serves
        for test in TESTS:
            if getattr(null_model, test.switch):
                sampler = SAMPLERS[test.kind](network, null_model)
                if served := sampler.sizes_served(sorted(sizes)):
                    self.samplers[test.kind], self.sizes[test.kind] = sampler, served
        self.made: dict[str, Prepared] = {}  # what each kind has prepared so far

    def serves(self, kind: str, size: int, is_labelled: bool) -> bool:
        """Whether a kind tests a count of this size, which does or does not depend on labels."""
        can_vary = is_labelled or self.samplers[kind].moves_links
        return kind == REPLICATES or (size in self.sizes[kind] and can_vary)

    def prepared(self, kind: str) -> Prepared:
        if kind not in self.made:
            self.made[kind] = self.samplers[kind].prepare()
        return self.made[kind]

    def draw(self, kind: str, number: int) -> tuple[Links, Record]:
        return self.samplers[kind].draw(number, self.prepared(kind))

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that the draws depend on, beside the network. `stored/identity.py` compares it."""
        methods = {}
        for kind, sampler in self.samplers.items():
            some = None if self.sizes[kind] == self.sizes[REPLICATES] else self.sizes[kind]
            method = {"revision": sampler.revision, "in_place": sampler.in_place(), "sizes": some}
            methods[kind] = {name: value for name, value in method.items() if value}
        identity: dict[str, Any] = {"settings": self.null_model.identity, "methods": methods}
        return identity | ({"instead_of": self._instead_of} if self._instead_of else {})

    def details(self, records: Records) -> dict[str, Any]:
        """For null_summary.json."""
        details: dict[str, Any] = {"shuffles": 0}
        for kind, noted in records.items():
            details |= self.samplers[kind].details(noted)
        return details | {"parts": self.parts_summary(records)}

    def parts_summary(self, records: Records) -> dict[str, Any]:
        return self._parts.summary(self.asked.parts_test, self.null_model.parts_test, records)

    def warnings(self, records: Records) -> list[str]:
        """What the user must know before trusting these draws."""
        warnings = []
        if model := self._instead_of:
            warnings.append(
                f"The replicates were rewired by the model degree, and not by {model}: "
                f"{_held_share(self.network):.0%} of the edge ends are at a vertex whose set of "
                "labels no other has, and could not have moved. So an excess may come from pairs "
                "of labels alone. `keep_labels` (--keep-labels) makes fewer sets."
            )
        if self._lacks_shuffles:
            warnings.append(
                "The label test was not run, because only labels that stay in place differ from "
                "the rest: `unknown`, fixed labels, or those of vertices without edges. So a motif "
                "may be one of its shape alone. Label more vertices, or fix fewer labels."
            )
        for kind, noted in records.items():
            warnings += self.samplers[kind].warnings(noted)
        return warnings

    @property
    def _lacks_shuffles(self) -> bool:
        """Whether a user would expect the label test, and does not get it."""
        is_asked = self.null_model.label_test and self.null_model.model != "label_shuffle"
        if not is_asked or not self.sizes[REPLICATES] or SHUFFLES in self.samplers:
            return False
        return LabelTest(self.network, self.null_model).in_place() > 0

    @property
    def _instead_of(self) -> str | None:
        """The model that was asked for, where another took its place."""
        model = _asked_model(self.network, self.asked)
        return None if model == self.null_model.model else model


def replicate(network: Network, null_model: NullModel, number: int) -> tuple[Links, Mixing]:
    """One replicate by itself. For many, make `Draws` once."""
    links, record = Draws(network, null_model).draw(REPLICATES, number)
    return links, Mixing(*record)


def shuffle(network: Network, null_model: NullModel, number: int) -> Links:
    """One draw of the label test by itself."""
    return LabelTest(network, null_model).draw(number, {})[0]


def _asked_model(network: Network, asked: NullModel) -> str:
    """Rewiring would link points that lie far apart, so their labels are shuffled."""
    if asked.model or network.positions is None:
        return asked.model or "label_pairs"
    return "label_shuffle" if network.from_points else "distance"


def _held_share(network: Network) -> float:
    """Swaps that keep labels cannot move the edges of a vertex with a set of labels of its own."""
    sets = network.label_sets
    if sets is None or all(len(set(parts) - set(sets.loops)) < 2 for parts in sets.parts.values()):
        return 0
    degrees = np.diff(network.links.offsets)
    holders = np.bincount(network.label_codes, degrees > 0)
    return float(degrees[holders[network.label_codes] == 1].sum() / max(degrees.sum(), 1))
