"""Setting up the station, its channels and their breaks, and files in and out."""
