"""Keeping an installation running: the database, backups, health and periodic jobs."""
