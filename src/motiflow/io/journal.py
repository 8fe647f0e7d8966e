"""The record of how a network was read and cleaned."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from motiflow.graph.network import Network
from motiflow.io.options import ReadOptions
from motiflow.wording import counted

logger = logging.getLogger(__name__)


@dataclass
class Journal:
    columns: dict[str, str] = field(default_factory=dict)  # by role
    cleaning: dict[str, int] = field(default_factory=dict)
    entries: list[tuple[bool, str]] = field(default_factory=list)  # whether it warns, and its text
    labels_seen: set[str] = field(default_factory=set)  # of vertices, whether kept or not

    def note(self, sentence: str, *, warn: bool = False) -> None:
        """Record a decision. Warn of one that the user may well want to overrule."""
        self.entries.append((warn, sentence))

    def count(self, name: str, number: int, what: str, *, warn: bool = False) -> None:
        """Record a step of cleaning, if it touched anything."""
        if number:
            self.cleaning[name] = self.cleaning.get(name, 0) + int(number)
            self.note(f"{what}: {number:,}.", warn=warn)

    @property
    def warnings(self) -> list[str]:
        return [sentence for warns, sentence in self.entries if warns]

    def absorb(self, samples: Mapping[str, Journal]) -> None:
        """Add up the records of samples. What many say, but for numbers and names, is said once."""
        alike: dict[tuple[bool, str], list[str]] = {}
        for name, own in samples.items():
            self.columns = own.columns | self.columns
            self.labels_seen |= own.labels_seen
            for step, number in own.cleaning.items():
                self.cleaning[step] = self.cleaning.get(step, 0) + number
            for warns, sentence in own.entries:
                kind = re.sub(r"[0-9,]+|'[^']*'", "", sentence)
                alike.setdefault((warns, kind), []).append(f"Sample {name!r}: {sentence}")
        for (warns, _), (first, *others) in alike.items():
            likewise = f" Likewise in {counted(len(others), 'more sample')}." if others else ""
            self.note(first + likewise, warn=warns)

    def attached(
        self, network: Network, options: ReadOptions, files: Sequence[str] = ()
    ) -> Network:
        """The network with this record as its `reading`."""
        reading = {
            "files": list(files),
            "format": network.reading["format"],
            "options": options.given(),
            "columns": self.columns,
            "notes": [sentence for _, sentence in self.entries],
            "warnings": self.warnings,
            "cleaning": self.cleaning,
        }
        return replace(network, reading=reading)

    def log(self) -> None:
        for warns, sentence in self.entries:
            logger.log(logging.WARNING if warns else logging.INFO, "%s", sentence)
