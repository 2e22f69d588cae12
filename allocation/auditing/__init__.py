"""Judges a schedule from its slots alone. Nothing here is shared with the methods that it judges."""

from allocation.auditing.verdict import Audit, Report, audit

__all__ = ["Audit", "Report", "audit"]
