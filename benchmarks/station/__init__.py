"""A station with a year of history, on PostgreSQL, Redis and gunicorn."""
