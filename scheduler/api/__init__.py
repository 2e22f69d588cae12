"""The HTTP API. Like pages and commands, it changes data only through workflows."""
