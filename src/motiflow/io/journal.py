"""The record of how a network was read and cleaned."""

import logging
from dataclasses import dataclass, field

logger = logging.getLogger(__name__)


@dataclass
class Journal:
    columns: dict[str, str] = field(default_factory=dict)  # by role
    cleaning: dict[str, int] = field(default_factory=dict)
    entries: list[tuple[int, str]] = field(default_factory=list)  # log level and sentence

    def note(self, sentence: str, *, warn: bool = False) -> None:
        """Record a decision. Warn of one that the user may well want to overrule."""
        self.entries.append((logging.WARNING if warn else logging.INFO, sentence))

    def count(self, name: str, number: int, what: str, *, warn: bool = False) -> None:
        """Record a step of cleaning, if it touched anything."""
        if number:
            self.cleaning[name] = self.cleaning.get(name, 0) + int(number)
            self.note(f"{what}: {number:,}.", warn=warn)

    @property
    def warnings(self) -> list[str]:
        return [sentence for level, sentence in self.entries if level >= logging.WARNING]

    def log(self) -> None:
        for level, sentence in self.entries:
            logger.log(level, "%s", sentence)
