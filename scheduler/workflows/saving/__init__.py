"""Saving a large batch of changes without keeping other writers waiting."""
