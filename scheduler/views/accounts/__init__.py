"""Signing in, and who can."""
