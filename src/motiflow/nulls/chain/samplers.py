"""What runs draw with the chain: the networks of the parts test, and the model `distance`."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import fsum
from typing import Any, ClassVar

import numpy as np

from motiflow.graph.links import Links
from motiflow.nulls.chain import labels, links
from motiflow.nulls.chain.counts import has_too_many_triples
from motiflow.nulls.chain.draws import PILOT_DRAWS, Chain, Start, draw, starting_point
from motiflow.nulls.models import (
    Mixing,
    Prepared,
    Record,
    Rewiring,
    Sampler,
    mean_mixing,
)
from motiflow.nulls.shuffles import idle_vertices, trading_groups, vertex_labels_can_move

LEAST_MOVED = 0.25
_SWAPS_FACTOR = 5  # a chain of links refuses most swaps, so it tries that many more than rewiring
_LEAST_VERTICES = 100
_PREPARING = 0xCE27  # with a stream, it sets the pilot's seed apart from those of the draws


class _Chained(Sampler):
    stream: ClassVar[int]  # sets its seeds apart from those of other kinds

    @property
    @abstractmethod
    def chain(self) -> Chain: ...

    @property
    @abstractmethod
    def steps(self) -> int:
        """The proposals from the network to the starting point, and from there to a draw."""

    def prepare(self) -> Prepared:
        if not len(self.network.links.neighbours):
            return {}
        return starting_point(self.chain, self.steps, self._bits(_PREPARING, 0))._asdict()

    def _bits(self, *key: int) -> np.random.PCG64:
        seeds = np.random.SeedSequence(self.null_model.seed, spawn_key=(*key, self.stream))
        return np.random.PCG64(seeds)


class Distance(_Chained, Rewiring):
    """`label_pairs`, holding also the number of links of each type in each band of length."""

    stream = 0xD157

    @cached_property
    def chain(self) -> Chain:
        network, keys = self.network, self.bucket_keys()
        return links.LinkChain(network.links, keys, triples=False, positions=network.positions)

    @property
    def steps(self) -> int:
        return _SWAPS_FACTOR * self.swaps_for(len(self.network.links.neighbours) // 2)

    def replicate(self, seeds: np.random.SeedSequence, prepared: Prepared) -> tuple[Links, Mixing]:
        chain, start = self.chain, Start(**prepared)
        drawn = draw(chain, start, self.steps, np.random.PCG64(seeds))
        remaining = (1 - chain.moved(place) for place in (drawn.place, start.place))
        return chain.links(drawn.place), Mixing(drawn.accepted, *remaining)

    def seconds(self) -> float:
        return self.steps * links.seconds_per_swap(self.network.links, triples=False)

    def warnings(self, records: Sequence[Record]) -> list[str]:
        # Halfway is the one starting point, so more replicates do not make it less noisy.
        return super().warnings([mean_mixing(records)])


class Parts(_Chained):
    """Holds smaller subgraphs, and moves what the model moves: labels, or else links.

    A draw's record is how much moved, and how far its held counts are from the network's.
    """

    holds: ClassVar[str]

    @property
    def moves_links(self) -> bool:  # type: ignore[override]
        return self.null_model.model != "label_shuffle"

    @abstractmethod
    def tests_size(self, size: int) -> bool: ...

    def sizes_with_parts(self, sizes: Sequence[int]) -> list[int]:
        """Those that it would test, if there were not too many kinds of triple."""
        network, fixed = self.network, self.null_model.fixed_labels
        can_move = self.moves_links or vertex_labels_can_move(network, fixed)
        return list(filter(self.tests_size, sizes)) if can_move and network.edge_count else []

    def sizes_served(self, sizes: Sequence[int]) -> list[int]:
        return [] if has_too_many_triples(self.network.links) else self.sizes_with_parts(sizes)

    @cached_property
    def chain(self) -> Chain:
        network, null_model = self.network, self.null_model
        if not self.moves_links:
            groups = trading_groups(network, null_model.fixed_labels)
            pairs_only, first = self.holds == "pairs", self._first_vertex
            return labels.LabelChain(network.links, groups, pairs_only=pairs_only, first=first)
        positions = network.positions if null_model.model == "distance" else None
        keys = self._rewiring.bucket_keys()
        return links.LinkChain(network.links, keys, triples=True, positions=positions)

    @cached_property
    def _first_vertex(self) -> int:
        """Idle vertices are numbered first. Passing over them, a draw is as it is without them."""
        return int(idle_vertices(self.network).argmin())

    @property
    def _rewiring(self) -> Rewiring:
        """Triples all but fix the spread of the degrees, so under `erdos_renyi` these are kept."""
        model = "degree" if self.null_model.model == "erdos_renyi" else self.null_model.model
        return Rewiring(self.network, replace(self.null_model, model=model))

    @property
    def steps(self) -> int:
        if self.moves_links:
            return _SWAPS_FACTOR * self._rewiring.swaps_for(len(self.network.links.neighbours) // 2)
        vertices = self.network.vertex_count - self._first_vertex
        return self.null_model.swaps_per_edge * max(vertices, _LEAST_VERTICES)

    def draw(self, number: int, prepared: Prepared) -> tuple[Links, Record]:
        drawn = draw(self.chain, Start(**prepared), self.steps, self._bits(number))
        return self.chain.links(drawn.place), (self.chain.moved(drawn.place), drawn.off)

    def seconds(self) -> float:
        """With its share of the preparing."""
        if self.moves_links:
            each = links.seconds_per_swap(self.network.links, triples=True)
        else:
            each = labels.seconds_per_swap(self.network.links)
        return self.steps * each * (1 + PILOT_DRAWS / self.null_model.replicates)

    def in_place(self) -> int:
        if self.moves_links:
            return 0
        return int(np.sum(trading_groups(self.network, self.null_model.fixed_labels) < 0))

    def can_tell(self, records: Sequence[Record]) -> bool:
        return bool(self.summary(records)["can_tell"])

    def summary(self, records: Sequence[Record]) -> dict[str, Any]:
        moved, off = (fsum(each) / len(records) for each in zip(*records, strict=True))
        return {"holds": self.holds, "moved": moved, "off": off, "can_tell": moved >= LEAST_MOVED}


class SamePairs(Parts):
    """Rewiring keeps the pairs by itself, so only given wiring needs this."""

    holds, stream = "pairs", 0x9A12

    def tests_size(self, size: int) -> bool:
        return size == 3 and not self.moves_links


class SameTriples(Parts):
    holds, stream = "triples", 0x9A13

    def tests_size(self, size: int) -> bool:
        return size > 3
