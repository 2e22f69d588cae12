"""What is written: schedules, calendar feeds, playlists, the Rivendell log, statements and tables."""
