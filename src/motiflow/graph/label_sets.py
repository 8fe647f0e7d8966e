"""Vertices that have several labels, a loop among them, and which labels a request matches.

A vertex always has one label code. Where it has several labels, the code is that of their set,
which is called by its parts, as in `kinase+tf`. That name is never taken apart again, because a
part may itself contain `+`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any

import numpy as np

from motiflow.arrays import Bools, Int32s
from motiflow.errors import MotiflowError, unknown

JOINER = "+"
LOOP = "loop"
NO_LOOP = "no_loop"  # of the other vertices, where loops are the only labels
AND_OTHERS = JOINER + "..."  # in a pattern, `tf+...` is any vertex that has `tf`
# A plus that is a sign or a charge joins nothing: `++-` is + and -, and `Na++K+` is Na+ and K+.
_EDGE_JOINT = re.compile(r"(?<=.)\+(?!\+|$)")


@dataclass(frozen=True)
class LabelSets:
    """What the names of a network's vertex labels are made of."""

    parts: Mapping[str, tuple[str, ...]]  # of each name that stands for two labels or more
    loops: Mapping[str, str]  # of each label that marks a loop: the loop's edge label
    each: bool = False  # a class takes one label from each vertex, and not its whole set

    def parts_of(self, name: str) -> tuple[str, ...]:
        return self.parts.get(name, (name,))

    def answers_to(self, name: str) -> set[str]:
        """The labels that a vertex with this name has. Any kind of loop is also `loop`."""
        parts = set(self.parts_of(name))
        return parts if parts.isdisjoint(self.loops) else parts | {LOOP}

    def singles(self, names: Iterable[str]) -> list[str]:
        """Every label that one of `names` answers to, sorted."""
        return sorted({label for name in names for label in self.answers_to(name)})

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | None) -> LabelSets | None:
        if stored is None:
            return None
        parts = {name: tuple(labels) for name, labels in stored["parts"].items()}
        return cls(parts, stored["loops"], stored["each"])


def counts_each(sets: LabelSets | None) -> bool:
    """Whether one occurrence may count towards several classes."""
    return sets is not None and sets.each and bool(sets.parts)


def askable(names: Sequence[str], sets: LabelSets | None) -> list[str]:
    """The labels to offer for a query."""
    return [name for name in names if name] if sets is None else sets.singles(names)


def having(label: str, names: Sequence[str], sets: LabelSets | None) -> Bools:
    """Which of `names` have `label`. Labels joined by `+` must all be on the one vertex."""
    if sets is None:
        wanted = {label} if label in names else None
    elif label in sets.parts:
        wanted = set(sets.parts[label])
    else:
        wanted = _split(label, set(sets.singles(names)))
    if wanted is None:
        raise MotiflowError(unknown("label", label, askable(names, sets)))
    return np.array([wanted <= (sets.answers_to(n) if sets else {n}) for n in names], bool)


def check_bag(bag: Sequence[str], names: Sequence[str], sets: LabelSets | None) -> None:
    """Refuse labels that no motif of this network can have."""
    holding_bag(np.empty((0, len(bag)), np.int32), bag, names, sets)


def _split(text: str, known: set[str]) -> set[str] | None:
    """The known labels that `text` joins, if it is nothing else."""
    if text in known:
        return {text}
    for first in sorted(known, key=lambda label: (-len(label), label)):
        if text.startswith(first + JOINER) and (rest := _split(text[len(first) + 1 :], known)):
            return {first, *rest}
    return None


def matching(label: str, names: Sequence[str], sets: LabelSets | None) -> Bools:
    """Which of `names` a pattern's label stands for.

    A motif id must find what the census counted for it. So where the census takes whole sets, the
    name of a set means that set alone, and `name+...` any set that holds it.
    """
    if label in names and not counts_each(sets):
        return np.array([name == label for name in names], bool)
    exact = sets is None or label in names
    return having(label if exact else label.removesuffix(AND_OTHERS), names, sets)


def edges_having(label: str, names: Sequence[str]) -> Bools:
    """Which edge labels have `label`, alone or among others. `north+south` asks for both."""
    wanted = set(_EDGE_JOINT.split(label.removesuffix(AND_OTHERS)))
    return np.array([wanted.issubset(_EDGE_JOINT.split(name)) for name in names], bool)


def holding_bag(
    labels: Int32s, bag: Sequence[str], names: Sequence[str], sets: LabelSets | None
) -> Bools:
    """Which rows of label codes have a vertex of their own for each label of `bag`.

    By Hall's theorem, those in which every group of the labels has enough vertices to choose from.
    """
    times = Counter(bag)
    fits = {label: having(label, names, sets) for label in times}
    if sets is not None and sets.each and bag:
        for label in sorted(set(bag) - set(sets.singles(names))):
            raise MotiflowError(
                "With several_labels 'each', a motif has one label on each vertex, so none has "
                f"{label!r}. Ask for its labels one by one, or use `search`."
            )
    kept = np.ones(len(labels), bool)
    for count in range(1, len(times) + 1):
        for group in combinations(times, count):
            any_fits = np.any([fits[label] for label in group], axis=0)
            kept &= any_fits[labels].sum(axis=1) >= sum(times[label] for label in group)
    return kept
