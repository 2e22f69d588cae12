"""Telling the operator what a saved batch did beyond its counts."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest

from scheduler.workflows.saving.summary import Summary

MOST_MESSAGES = 5  # of each kind


def tell_consequences(request: HttpRequest, changes: Summary, warnings: Sequence[str] = ()) -> None:
    for level, lines in ((messages.INFO, changes.notes), (messages.WARNING, [*changes.displaced, *warnings])):
        for line in lines[:MOST_MESSAGES]:
            messages.add_message(request, level, line)
        if len(lines) > MOST_MESSAGES:
            messages.add_message(request, level, f"And {len(lines) - MOST_MESSAGES:,} more like these.")
