"""What is written to files: schedules, calendar feeds, the Rivendell log and tables."""
