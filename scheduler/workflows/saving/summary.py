"""What a batch changes, for the preview, the command and the Changes page."""

from dataclasses import dataclass, field


@dataclass
class Summary:
    """What saving a batch did, in a line for each thing."""

    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unchanged: int = 0
    assumed_utc: bool = False  # of a guide's times, which may be on the channel's clock instead
    displaced: list[str] = field(default_factory=list)  # weekly breaks that dated ones replace, by day
    notes: list[str] = field(default_factory=list)  # what else follows from it
    warnings: list[str] = field(default_factory=list)  # what loads, but looks like a mistake
    findings: dict[str, list[str]] = field(default_factory=dict)  # what to look at, under headings
    headline: str = ""  # in place of the counts
    saves_more: bool = False  # than the lines that are added, changed and removed

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.changed or self.removed or self.saves_more)

    def __str__(self) -> str:
        if self.headline:
            return self.headline + "; nothing new" * self.is_empty
        removed = f"{len(self.removed)} removed, " if self.removed else ""
        return f"{len(self.added)} added, {len(self.changed)} changed, {removed}{self.unchanged} unchanged"
