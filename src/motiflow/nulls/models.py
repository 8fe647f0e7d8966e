"""The ways to draw random networks. Each is a `Sampler`, and `randomize.py` lists them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import fsum, sqrt
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motiflow.arrays import Int64s
from motiflow.graph.links import Links
from motiflow.graph.network import Network
from motiflow.nulls.erdos_renyi import scattered_links, shared_links
from motiflow.nulls.settings import NullModel, seconds_to_draw
from motiflow.nulls.shuffles import (
    LinkPlaces,
    idle_vertices,
    permutation_within,
    trading_groups,
    vertex_labels_can_move,
)
from motiflow.nulls.swaps import rewired

Prepared = Mapping[str, NDArray[Any]]
Record = Sequence[float]  # what a sampler notes of one draw, such as how much moved

# Most moves are refused in a tiny network, and more of them cost next to nothing.
_LEAST_LINKS = 100
_MOST_REMAINING = 0.5
_MOST_DRIFT = 0.02


class Sampler(ABC):
    """Draws one kind of random network. Making one must be quick, and threads share it."""

    revision: ClassVar[int] = 0  # a fix that changes the draws raises it, to have them recounted
    moves_links = True  # if not, it cannot test a count that ignores the labels

    def __init__(self, network: Network, null_model: NullModel) -> None:
        self.network, self.null_model = network, null_model

    def sizes_served(self, sizes: Sequence[int]) -> list[int]:
        """Those of a run's sizes that it tests. With none, it is not drawn at all."""
        return list(sizes)

    def prepare(self) -> Prepared:
        """What every draw needs. It is made once, and the workflow stores it."""
        return {}

    @abstractmethod
    def draw(self, number: int, prepared: Prepared) -> tuple[Links, Record]:
        """In the codes of the network's alphabet. No other draw may affect it."""

    def seconds(self) -> float:
        """Roughly, for one draw."""
        return seconds_to_draw(self.network.edge_count, 0)

    def in_place(self) -> int:
        """How many vertices and links it leaves out. Releases before 0.2 moved them all."""
        return 0

    def can_tell(self, records: Sequence[Record]) -> bool:
        """Whether these draws moved enough for a verdict."""
        return True

    def details(self, records: Sequence[Record]) -> dict[str, Any]:
        """Its entries in null_summary.json."""
        return {}

    def warnings(self, records: Sequence[Record]) -> list[str]:
        """What the user must know before trusting these draws."""
        return []


class Mixing(NamedTuple):
    """Shares. Under `label_shuffle`, what remains is the vertices that kept their label.

    A model that makes no swaps draws afresh: all is accepted, and halfway is as the end.
    """

    accepted: float  # of the swaps tried
    remaining: float  # of the original links, with their direction and label
    remaining_halfway: float  # the same after half of the swaps


def mean_mixing(records: Sequence[Record]) -> Mixing:
    return Mixing(*(fsum(shares) / len(records) for shares in zip(*records, strict=True)))


class Model(Sampler):
    """A null model: its draws are the replicates, and each one's record is its `Mixing`."""

    def draw(self, number: int, prepared: Prepared) -> tuple[Links, Mixing]:
        if not len(self.network.links.neighbours):
            return self.network.links, Mixing(0.0, 1.0, 1.0)
        seeds = np.random.SeedSequence(self.null_model.seed, spawn_key=(number,))
        return self.replicate(seeds, prepared)

    @abstractmethod
    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        """Of a network that has links."""

    def details(self, records: Sequence[Record]) -> dict[str, Any]:
        return {"mixing": mean_mixing(records)._asdict()}

    @property
    def _has_blocks(self) -> bool:
        """Sides do not count: a user could not do without them."""
        return self.network.blocks is not None and not self.network.blocks.are_sides


class Rewiring(Model):
    """`degree`, `label_pairs` and `labelled_degree`, which differ only in their `bucket_keys`."""

    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        links = self.network.links
        swaps = self.swaps_for(len(links.neighbours) // 2)
        links, shares = rewired(links, self.bucket_keys(), swaps, seeds)
        return links, Mixing(*shares)

    def swaps_for(self, link_count: int) -> int:
        return self.null_model.swaps_per_edge * max(link_count, _LEAST_LINKS)

    def bucket_keys(self) -> Int64s:
        """Link ends with one key may trade their neighbours."""
        links, blocks, model = self.network.links, self.network.blocks, self.null_model.model
        keys, degrees = links.types.astype(np.int64), np.diff(links.offsets)
        if model != "degree" and links.label_count > 1:
            keys = keys * links.label_count + np.repeat(links.labels, degrees)
        if model == "labelled_degree":
            keys = keys * links.label_count + links.labels[links.neighbours]
        if blocks is not None:
            keys = keys * len(blocks.names) + np.repeat(blocks.codes, degrees)
        return keys

    def seconds(self) -> float:
        return seconds_to_draw(self.network.edge_count, self.null_model.swaps_per_edge)

    def warnings(self, records: Sequence[Record]) -> list[str]:
        mixing, swaps = mean_mixing(records), self.null_model.swaps_per_edge
        # Each link remains or not, so chance alone moves the difference by less than this.
        noise = 3 / sqrt(max(len(self.network.links.neighbours), 1) * len(records))
        if mixing.remaining_halfway - mixing.remaining > _MOST_DRIFT + noise:
            return [
                "More swaps are needed: the share of original edges was still falling, from "
                f"{mixing.remaining_halfway:.1%} halfway to {mixing.remaining:.1%} at the end. "
                f"Raise swaps_per_edge from {swaps} to {4 * swaps}."
            ]
        if mixing.remaining <= _MOST_REMAINING:
            return []
        # Labels that every vertex of a side shares cost no freedom, so fewer would not help.
        limits = {"labels": vertex_labels_can_move(self.network), "blocks": self._has_blocks}
        named = " or ".join(limit for limit, applies in limits.items() if applies)
        fewer = f"fewer {named}, or " if named else ""
        return [
            f"{_near_the_original(mixing)}, and {mixing.accepted:.1%} of swaps were accepted. The "
            f"{self.null_model.model} model leaves this network little freedom, so motifs can be "
            f"missed. Use {fewer}a model that keeps less, such as erdos_renyi."
        ]


class ErdosRenyi(Model):
    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        links = self._scattered(np.random.PCG64(seeds))
        remaining = shared_links(links, self.network.links)
        return links, Mixing(1.0, remaining, remaining)

    def _scattered(self, bits: np.random.PCG64) -> Links:
        return scattered_links(self.network, bits)

    def in_place(self) -> int:
        return int(idle_vertices(self.network).sum())

    def warnings(self, records: Sequence[Record]) -> list[str]:
        mixing = mean_mixing(records)
        if mixing.remaining <= _MOST_REMAINING:
            return []
        remedy = "Use fewer blocks." if self._has_blocks else "Keep only the stronger edges."
        return [
            f"{_near_the_original(mixing)}, because most of the pairs that could be linked are "
            f"linked. Motifs can be missed. {remedy}"
        ]


class MovingLabels(Sampler):
    """Leaves the wiring as it is."""

    moves_links = False

    @cached_property
    def groups(self) -> Int64s:
        return trading_groups(self.network, self.null_model.fixed_labels)

    def in_place(self) -> int:
        return int(np.sum(self.groups < 0))


class LabelShuffle(MovingLabels, Model):
    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        links = self.network.links
        labels = links.labels[permutation_within(self.groups, np.random.PCG64(seeds))]
        kept = (labels == links.labels)[self.groups >= 0]
        remaining = float(kept.mean()) if len(kept) else 1.0
        return links._replace(labels=labels), Mixing(1.0, remaining, remaining)

    def warnings(self, records: Sequence[Record]) -> list[str]:
        if vertex_labels_can_move(self.network, self.null_model.fixed_labels):
            return []
        cause, remedy = "no two vertices", "Give vertex labels"
        if self.in_place():
            cause, remedy = "no two vertices that may trade places", "Label more, or fix fewer"
        elif len(self.network.label_names) > 1:
            cause, remedy = "no two vertices of one block", "Give blocks that hold several labels"
        return [
            f"label_shuffle has nothing to shuffle, because {cause} differ in label: every "
            f"replicate is the network itself. {remedy}, or choose the degree model."
        ]


class LabelTest(MovingLabels):
    """The shuffles: the network's own wiring, with its vertex labels and edge labels moved."""

    _STREAM = 0x5AFF  # sets their seeds apart from those of the replicates

    @cached_property
    def _places(self) -> LinkPlaces:
        return LinkPlaces(self.network, self.null_model.fixed_labels)

    def sizes_served(self, sizes: Sequence[int]) -> list[int]:
        if self.null_model.model == "label_shuffle":
            return []
        on_vertices = vertex_labels_can_move(self.network, self.null_model.fixed_labels)
        return list(sizes) if on_vertices or self._places.can_move else []

    def draw(self, number: int, prepared: Prepared) -> tuple[Links, Record]:
        seeds = np.random.SeedSequence(self.null_model.seed, spawn_key=(number, self._STREAM))
        links, bits = self.network.links, np.random.PCG64(seeds)
        labels = links.labels[permutation_within(self.groups, bits)]
        return links._replace(labels=labels, types=self._places.shuffled_types(bits)), ()

    def in_place(self) -> int:
        return super().in_place() + self._places.staying

    def details(self, records: Sequence[Record]) -> dict[str, Any]:
        return {"shuffles": len(records)}


def _near_the_original(mixing: Mixing) -> str:
    return f"Replicates stay near the original: {mixing.remaining:.1%} of its edges remain"
