"""What is written to files: schedules, calendar feeds, playlists, the Rivendell log, statements and tables."""
