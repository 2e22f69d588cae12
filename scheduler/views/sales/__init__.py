"""Advertisers, what they ask for, and their advertisements."""
