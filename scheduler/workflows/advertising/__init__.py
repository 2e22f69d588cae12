"""Advertisements, and which of them each slot carries."""
