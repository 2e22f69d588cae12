"""Planning, reviewing, approving and changing days."""
