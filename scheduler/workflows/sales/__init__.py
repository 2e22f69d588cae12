"""Advertisers and their requests."""
